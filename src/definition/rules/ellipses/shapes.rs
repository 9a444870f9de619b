//! Tells apart the ways to write dots: `e₁, …, eₙ`, `v₁, …, eᵢ, …, eₙ`, `(…, eᵢ, …)`, `eᵢ ^i∈1..n` and `e…`.

use super::{Line, is_stretch};
use crate::definition::Problem;
use crate::definition::dots::{self, Ends, Progression, end_of_element, start_of_element};
use crate::definition::indices::{Bounds, Index, Indexed};
use crate::definition::outline::Text;
use crate::definition::parser::{Leaf, Lexeme};
use crate::definition::rules::families::Ellipsis;
use crate::definition::rules::indexing::{metavariable, superscript, superscript_without};
use crate::definition::rules::phrases::Phrase;
use crate::definition::spelling::{intern, usual};
use crate::definition::symbols::Symbol;
use crate::syntax::quoted;
use crate::term::{Shape, SortId};
use std::ops::Range;

impl Line<'_> {
    pub(super) fn read_dots(&mut self, at: usize) -> Result<(), Problem> {
        let dots: Text = self.text.at(self.lexemes[at].span);
        let hint: &str = "write it after one element of a list, as in `{lᵢ = tᵢ ^i∈1..n}`";
        if let Some((letter, [before, after], _)) = superscript_without(dots.str()) {
            return self
                .read_around_gap(at, letter, [before, after])
                .ok_or_else(|| dots.error("this follows no element that has its index", hint));
        }
        if let Some((quantifier, _)) = superscript(dots.str()) {
            return self
                .read_superscript(at, quantifier.letter, quantifier.bounds)
                .ok_or_else(|| dots.error("this follows no element that has its index", hint));
        }
        if dots.str().starts_with('^') {
            let hint: &str = "for all but the element at `j`, write `^i∈(1..n)-{j}`";
            return Err(dots.error(
                "the range of an index runs from one bound to another, as in `^i∈1..n`",
                hint,
            ));
        }
        if self
            .read_body(at)
            .or_else(|| self.read_gaps(at))
            .or_else(|| self.read_middle(at))
            .is_some()
        {
            return Ok(());
        }
        if let Some(ends) = dots::ends(&self.symbols, at, &self.reader.syntax.roots) {
            let element: Text = self.text.at(Phrase(&self.lexemes[ends.first.clone()]).span());
            let separator: String = ends
                .separator
                .map_or(String::new(), |at| format!(" parted by `{}`", self.symbols[at].text));
            return self.read_ends(ends).ok_or_else(|| {
                element.error(
                    format!(
                        "the grammar has no list of elements like {}{separator}",
                        quoted(&element.tidy())
                    ),
                    "a production has one as in `f(e, …)` or `{l = e, …}`",
                )
            });
        }
        self.read_uneven(at).or_else(|| self.read_postfix(at)).ok_or_else(|| {
            dots.error(
                "these dots stand between no first and last element",
                "write two that differ only in their indices, as in `l₁ = e₁, …, lₙ = eₙ`",
            )
        })
    }

    /// `e₁, …, eₙ`
    fn read_ends(&mut self, Ends { first, last, separator, progression }: Ends) -> Option<()> {
        let Progression { bounds, varying, .. } = progression;
        let mut ellipsis: Ellipsis = self.ellipsis(first.clone(), &varying, Some(bounds));
        ellipsis.separator = separator.map(|at| self.lexemes[at].clone());
        // The first of `eᵢ, …, eₙ` is the one that the rule is about.
        if !bounds.first.letter.is_empty()
            && bounds.first.offset == 0
            && separator == Some(first.end)
        {
            ellipsis.bounds = Some(Bounds { first: bounds.first.plus(1), ..bounds });
            return self.put_beside(first.end..last.end, ellipsis, true);
        }
        let name: &'static str = self.name(&ellipsis);
        self.put(first.start..last.end, ellipsis, name)
    }

    /// `v₁, …, eᵢ, …, eₙ`
    fn read_middle(&mut self, at: usize) -> Option<()> {
        let (first, middle) = self.neighbours(at)?;
        let second: usize = middle.end + 1;
        let (_, last) = self.neighbours(second).filter(|(own, _)| own.start == middle.start)?;
        let place: Index = self.index_of(middle).unwrap_or(Index::letter("i"));
        let bounds =
            Bounds { first: self.index_of(first.clone())?, last: self.index_of(last.clone())? };
        if place.letter.is_empty() || bounds.last.letter.is_empty() {
            return None;
        }
        let before: Ellipsis =
            self.like(first.clone(), at - 1, Bounds { last: place.plus(-1), ..bounds })?;
        let after: Ellipsis =
            self.like(last.clone(), at - 1, Bounds { first: place.plus(1), ..bounds })?;
        self.put_beside(second - 1..last.end, after, true)?;
        self.put_beside(first.start..at + 2, before, false)
    }

    /// `eᵢ′, …, eₙ` and `v₁, …, eᵢ`, where one end is no element like the rest.
    fn read_uneven(&mut self, at: usize) -> Option<()> {
        let (first, last) = self.neighbours(at)?;
        let bounds =
            Bounds { first: self.index_of(first.clone())?, last: self.index_of(last.clone())? };
        let primes = |part: &Range<usize>| -> usize {
            self.symbols[part.clone()].iter().map(|it| it.text.matches('′').count()).sum()
        };
        if bounds.last.letter.is_empty() || bounds.last.letter == bounds.first.letter {
            return None;
        }
        let is_first_apart: bool = match primes(&first).cmp(&primes(&last)) {
            std::cmp::Ordering::Equal => !bounds.first.letter.is_empty(),
            order => order.is_gt(),
        };
        if is_first_apart {
            let rest =
                self.like(last.clone(), at - 1, Bounds { first: bounds.first.plus(1), ..bounds })?;
            return self.put_beside(at - 1..last.end, rest, true);
        }
        // In `x₁ = e₁, …, xₙ = eₘ` an index is wrong, and no element stands apart.
        let mut indices = self.lexemes[last].iter().filter_map(|it| self.reader.indexed(it));
        indices.all(|it| it.index == bounds.last).then_some(())?;
        let rest =
            self.like(first.clone(), at - 1, Bounds { last: bounds.last.plus(-1), ..bounds })?;
        self.put_beside(first.start..at + 2, rest, false)
    }

    /// `(…, eᵢ, …)`, where the dots are whatever stands before and after that element.
    fn read_gaps(&mut self, at: usize) -> Option<()> {
        let is_open = |it: &Symbol| it.nesting() > 0 || it.is("<");
        self.symbols
            .get(at + 1)
            .filter(|it| it.is(",") && at > 0 && is_open(&self.symbols[at - 1]))?;
        let element: Range<usize> = at + 2..end_of_element(&self.symbols, at + 2, "");
        let sorts = self.reader.syntax.lists.iter().map(|list| list.element);
        let fitting = sorts
            .filter(|&sort| self.reader.fit_of(&self.lexemes[element.clone()], sort).is_some());
        let sort: SortId = fitting.max_by_key(|&sort| self.reader.syntax.sorts.width(sort))?;
        let place: &str = self.index_of(element.clone()).map_or("", |it| it.of(""));
        let gap = |side: &str| {
            vec![metavariable(intern(format!("… {side} {place}").trim_end()), sort, true)]
        };
        let comma: Lexeme = self.lexemes[at + 1].clone();
        if self.symbols.get(element.end + 1).is_some_and(|it| it.is("…"))
            && self.symbols[element.end].is(",")
        {
            self.replace(
                element.end..element.end + 2,
                [vec![comma.clone()], gap("after")].concat(),
            );
        }
        self.replace(at..at + 2, [gap("before"), vec![comma]].concat());
        Some(())
    }

    /// `class C extends D {…}`, where the dots are all that the form has between its braces.
    fn read_body(&mut self, at: usize) -> Option<()> {
        let [open, _, close] = self.symbols.get(at.checked_sub(1)?..at + 2)? else { return None };
        (open.is("{") && close.is("}")).then_some(())?;
        let body = |form: &[Symbol]| {
            let start: usize = form.iter().position(|it| it.is("{"))?;
            let inside: &[Symbol] = &form
                [start + 1..form.iter().rposition(|it| it.is("}")).filter(|&end| end > start)?];
            let first: usize =
                (at - 1).checked_sub(start).filter(|_| form[0].sort.is_none() && start > 0)?;
            let words: Vec<&str> = inside.iter().map(|it| it.as_token().unwrap_or("_")).collect();
            (self.symbols[first].text == form[0].text && !words.is_empty()).then(|| words.join(" "))
        };
        let words: String = self.declared().find_map(body)?;
        self.replace(at..at + 1, self.reader.spell(&words, self.lexemes[at].span));
        Some(())
    }

    /// `lᵢ = tᵢ ^i∈1..n`
    fn read_superscript(&mut self, at: usize, letter: &str, bounds: Option<Bounds>) -> Option<()> {
        self.superscripted(at, letter, bounds).into_iter().find_map(|(start, ellipsis)| {
            let name: &'static str = self.name(&ellipsis);
            self.put(start..at + 1, ellipsis, name)
        })
    }

    /// `lᵢ = tᵢ ^i∈(1..n)-{j}` is two lists.
    fn read_around_gap(&mut self, at: usize, letter: &str, sides: [Bounds; 2]) -> Option<()> {
        self.superscripted(at, letter, None).into_iter().find_map(|(start, ellipsis)| {
            let [before, after] = sides.map(|bounds| {
                let side = Ellipsis { bounds: Some(bounds), ..ellipsis.clone() };
                let name: &'static str = self.name(&side);
                self.stretch(side, name, false)
            });
            self.replace(start..at + 1, vec![before?, ellipsis.separator?, after?]);
            Some(())
        })
    }

    /// Where the element before a superscript may start, the likeliest place first, with the list that it then makes.
    fn superscripted(
        &self,
        at: usize,
        letter: &str,
        bounds: Option<Bounds>,
    ) -> Vec<(usize, Ellipsis)> {
        let own = |it: &Lexeme| self.reader.indexed(it).filter(|it| it.index.letter == letter);
        let edge: usize = start_of_element(&self.symbols, at, "");
        let Some(first) = (edge..at).find(|&at| own(&self.lexemes[at]).is_some()) else {
            return Vec::new();
        };
        let mut starts: Vec<usize> = (edge..=first).rev().collect();
        starts.sort_by_key(|&start| !self.opens_list(start));
        let with_start = |start: usize| {
            let member = |(at, it)| Some((at, own(it)?));
            let varying: Vec<_> =
                self.lexemes[start..at].iter().enumerate().filter_map(member).collect();
            let separator: Option<Lexeme> = self.reader.spell(",", self.lexemes[at].span).pop();
            (start, Ellipsis { separator, ..self.ellipsis(start..at, &varying, bounds) })
        };
        starts.into_iter().map(with_start).collect()
    }

    /// `e…`, `e, …`, `l = e…` and `f(e)…`
    fn read_postfix(&mut self, at: usize) -> Option<()> {
        let has_separator: bool =
            at > 0 && (self.symbols[at - 1].is(",") || self.symbols[at - 1].is(";"));
        let end: usize = at - usize::from(has_separator);
        let marked: Option<(SortId, &'static str)> = match self.lexemes[..end].last()?.leaf {
            Some(Leaf::Metavariable { sort, name, is_stretch: false }) => Some((sort, name)),
            _ => None,
        };
        let is_shaped: bool =
            marked.is_none_or(|(sort, _)| end > 2 && self.ends_entry(end - 1, sort));
        let edge: usize = start_of_element(&self.symbols, end, "");
        for start in (edge..end.saturating_sub(1)).rev().filter(|_| is_shaped) {
            if !self.opens_list(start) || self.lexemes[start..end].iter().any(is_stretch) {
                continue;
            }
            let member = marked.map(|(sort, family)| {
                (end - 1 - start, Indexed { sort, family, index: Index::number(0) })
            });
            let ellipsis =
                Ellipsis { is_postfix: true, ..self.ellipsis(start..end, member.as_slice(), None) };
            let name: &'static str = intern(&format!("{}…", self.shown(&self.lexemes[start..end])));
            if self.put(start..at + 1, ellipsis, name).is_some() {
                return Some(());
            }
        }
        let (sort, name) = marked?;
        // `e, …, eₙ` has no first index, and so no length.
        let last = self.lexemes.get(at + 2).and_then(|it| self.reader.indexed(it));
        let is_closed: bool = has_separator
            && last.is_some_and(|it| it.sort == sort && ["n", "k", "m"].contains(&it.index.letter))
            && self.symbols[at + 1].text == self.symbols[end].text;
        let stretch: Lexeme = metavariable(intern(&format!("{name}…")), sort, true);
        self.replace(end - 1..at + if is_closed { 3 } else { 1 }, vec![stretch]);
        Some(())
    }

    /// Whether the metavariable here is the second half of `l = e` or `C f`, and could be no list by itself.
    fn ends_entry(&self, at: usize, sort: SortId) -> bool {
        let (before, syntax) = (&self.symbols[at - 1], self.reader.syntax);
        let is_own = |pair: &[Symbol]| {
            let list = pair[1].sort.and_then(|it| syntax.list(it));
            let is_after: bool = pair[0].sort.is_some() && before.sort.is_some()
                || usual(pair[0].text) == usual(before.text);
            is_after && list.is_some_and(|list| syntax.sorts.meets(sort).has(list.element))
        };
        let is_entry = |list: SortId| {
            let mut shapes = syntax.sorts.shapes(list);
            matches!((shapes.next(), shapes.next()), (Some(Shape::Form(form, _)), None) if syntax.symbols(*form).iter().all(|it| it.sort.is_some()))
        };
        (dots::is_sign(before)
            || before.is("→")
            || before.is("/")
            || before.sort.is_some() && syntax.lists.iter().any(|it| is_entry(it.element)))
            && !self.declared().any(|symbols| symbols.windows(2).any(is_own))
    }

    /// The symbols of all forms, functions and judgements.
    fn declared(&self) -> impl Iterator<Item = &[Symbol]> {
        let syntax = self.reader.syntax;
        (syntax.forms.iter().map(|(symbols, _)| symbols.as_slice()))
            .chain(syntax.functions.iter().map(|it| it.symbols.as_slice()))
            .chain(syntax.judgements.iter().map(|it| it.symbols.as_slice()))
    }

    /// Whether an element of a list may start here, to judge by the token before it.
    fn opens_list(&self, start: usize) -> bool {
        let Some(before) = self.symbols[..start].last() else { return false };
        let is_own = |pair: &[Symbol]| {
            pair[0].as_token().map(usual) == Some(usual(before.text))
                && pair[1].sort.is_some_and(|it| self.reader.syntax.list(it).is_some())
        };
        before.nesting() > 0
            || before.sort.is_none() && self.is_separator(before.text)
            || self.declared().any(|symbols| symbols.windows(2).any(is_own))
    }

    /// The elements on both sides of `, …,`.
    fn neighbours(&self, at: usize) -> Option<(Range<usize>, Range<usize>)> {
        let [before, dots, after] = self.symbols.get(at.checked_sub(1)?..at + 2)? else {
            return None;
        };
        if !dots.is("…")
            || before.sort.is_some()
            || before.text != after.text
            || !self.is_separator(before.text)
        {
            return None;
        }
        let is_element =
            |part: &Range<usize>| self.element_sort(&self.lexemes[part.clone()]).is_some();
        let starts = (start_of_element(&self.symbols, at - 1, before.text)..at - 1).rev();
        let ends = (at + 3..=end_of_element(&self.symbols, at + 2, before.text)).rev();
        let mut firsts = starts.filter(|&start| self.opens_list(start)).map(|start| start..at - 1);
        Some((firsts.find(is_element)?, ends.map(|end| at + 2..end).find(is_element)?))
    }

    fn index_of(&self, element: Range<usize>) -> Option<Index> {
        self.lexemes[element].iter().find_map(|it| Some(self.reader.indexed(it)?.index))
    }

    /// The list of elements like this one, of which only one end is written.
    fn like(&self, element: Range<usize>, separator: usize, bounds: Bounds) -> Option<Ellipsis> {
        let own: Index = self.index_of(element.clone())?;
        let member = |(at, lexeme): (usize, &Lexeme)| {
            let it: Indexed = self.reader.indexed(lexeme).filter(|it| it.index == own)?;
            Some((at, Indexed { index: Index::number(0), ..it }))
        };
        let varying: Vec<_> =
            self.lexemes[element.clone()].iter().enumerate().filter_map(member).collect();
        Some(Ellipsis {
            separator: Some(self.lexemes[separator].clone()),
            ..self.ellipsis(element, &varying, Some(bounds))
        })
    }
}
