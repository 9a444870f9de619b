//! The lists of a production or a declaration, in each of their spellings.

use super::declared::WrittenProduction;
use super::syntax::{MOST_SYMBOLS, Syntax};
use crate::definition::Problem;
use crate::definition::dots::{self, end_of_element, is_sign, start_of_element};
use crate::definition::indices::{Indexed, Quantifier, barred};
use crate::definition::outline::Text;
use crate::definition::spelling::{Roots, intern, is_bar};
use crate::definition::symbols::{self, Symbol};
use crate::syntax::{Span, quoted};
use crate::term::{FormId, Shape, SortId};
use std::ops::Range;

/// One list as it is written.
struct WrittenList {
    /// All the symbols that spell it.
    whole: Range<usize>,
    element: Vec<Symbol>,
    separator: Option<Symbol>,
}

impl Syntax {
    /// Makes one operand of each `e, …`, `e…`, `e₁, …, eₙ`, `eᵢ ^i∈1..n` and `ē`. An element may be compound: `{l = e, …}`.
    pub(super) fn with_lists(
        &mut self,
        symbols: &[Symbol],
        text: &Text,
    ) -> Result<Vec<Symbol>, Problem> {
        let mut symbols: Vec<Symbol> = respelled(symbols, &self.roots);
        let is_complement = |it: &&Symbol| {
            it.sort.is_none() && !it.is_quoted && barred(it.text, &self.roots).is_some()
        };
        if let Some(word) = symbols.iter().find(is_complement) {
            let hint: &str = "a co-name stands beside its name, as in `α ::= a | ā`; for a list write `a, …`; for a keyword, quote it";
            return Err(text.at(word.span).error(
                format!("the bar of {} may make a list or a complement", quoted(word.text)),
                hint,
            ));
        }
        let mut shapes: Vec<String> = Vec::new();
        while let Some(list) = next_list(&mut symbols, &shapes, &self.roots) {
            let span: Span = symbols::span_of(&symbols[list.whole.clone()]).unwrap_or(text.span);
            let Some(first) = list.element.iter().find(|symbol| symbol.sort.is_some()) else {
                let hint: &str = "a list is written as in `f(e, …)`, and dots that stand for inherited productions have a `|` beside them";
                let dots: Span = symbols[list.whole.end - 1].span;
                return Err(text.at(dots).error("these dots follow no operand", hint));
            };
            let sort: SortId = match list.element.as_slice() {
                [Symbol { sort: Some(sort), .. }] => *sort,
                element => {
                    let form: FormId = self.form(element, Some(text));
                    self.grammar.sort_of([Shape::Form(form, symbols::operands(element))])
                }
            };
            // An overbar shows no separator, so `L̄ ⊢ e` has that of `P ::= L̄ e`.
            let is_enclosed: bool =
                symbols[..list.whole.start].last().is_some_and(|it| it.nesting() > 0)
                    && symbols.get(list.whole.end).is_some_and(|it| it.nesting() < 0);
            let is_free: bool = dots::is_barred(&symbols[list.whole.start], &self.roots)
                && !is_enclosed
                && list.separator.is_some();
            let known: Option<SortId> =
                self.lists.iter().find(|it| is_free && it.element == sort).map(|it| it.sort);
            let operand = Symbol {
                text: intern(&format!("{}…", first.text)),
                sort: Some(known.unwrap_or_else(|| self.list_sort(sort, list.separator.as_ref()))),
                span,
                ..symbols[list.whole.start].clone()
            };
            shapes.push(symbols::key(&list.element));
            symbols.splice(list.whole, [operand]);
        }
        Ok(symbols)
    }

    /// Makes one operand of each list, which has the name of its element's first.
    pub(super) fn without_dots(&self, symbols: &[Symbol]) -> Vec<Symbol> {
        self.with_elements(symbols).into_iter().map(|(symbol, _)| symbol).collect()
    }

    /// As `without_dots`, with the element of each list. Any other symbol has none.
    pub(super) fn with_elements(&self, symbols: &[Symbol]) -> Vec<(Symbol, Vec<Symbol>)> {
        // What is longer is no form, even with each list written out.
        let mut symbols: Vec<Symbol> =
            respelled(&symbols[..symbols.len().min(4 * MOST_SYMBOLS)], &self.roots);
        let (mut shapes, mut elements): (Vec<String>, Vec<Vec<Symbol>>) = Default::default();
        while let Some(list) = next_list(&mut symbols, &shapes, &self.roots) {
            let first = list.element.iter().find(|symbol| symbol.sort.is_some()).cloned();
            symbols.splice(list.whole, first);
            shapes.push(symbols::key(&list.element));
            elements.push(list.element);
        }
        let with_element = |symbol: Symbol| {
            let is_own = |element: &&Vec<Symbol>| element.iter().any(|it| it.span == symbol.span);
            let element: Vec<Symbol> = elements.iter().rfind(is_own).cloned().unwrap_or_default();
            (symbol, element)
        };
        symbols.into_iter().map(with_element).collect()
    }

    /// Beside `(e e…)`, whose first operand is no part of its list, `(v… E e…)` is `(E e…)` or `(v v… E e…)`.
    pub(super) fn part_leading_lists(&self, all: &mut Vec<WrittenProduction>) {
        let is_list = |symbol: &Symbol| symbol.sort.is_some_and(|it| self.list(it).is_some());
        let others: Vec<Vec<Symbol>> = all.iter().map(|it| it.symbols.clone()).collect();
        for index in 0..others.len() {
            let symbols: &[Symbol] = &others[index];
            let Some(at) = symbols.iter().position(is_list) else { continue };
            let Some(list) = symbols[at].sort.and_then(|it| self.list(it)) else { continue };
            let separator: Vec<Symbol> = self.symbols(list.cell)[1..2]
                .iter()
                .filter(|it| it.sort.is_none())
                .cloned()
                .collect();
            let next: usize = at + 1 + separator.len();
            let starts_alike = |other: &&Vec<Symbol>| {
                other.len() > at && symbols::key(&other[..=at]) == symbols::key(&symbols[..=at])
            };
            let has_head = |other: &Vec<Symbol>| {
                !is_list(&other[at])
                    && other.get(next).is_some_and(is_list)
                    && other.len() < symbols.len()
            };
            let is_all = |other: &Vec<Symbol>| is_list(&other[at]) && other.len() < symbols.len();
            if symbols.get(next).is_some_and(|it| it.sort.is_some() && !is_list(it))
                && others.iter().filter(starts_alike).any(has_head)
                && !others.iter().filter(starts_alike).any(is_all)
            {
                let head = Symbol { sort: Some(list.element), ..symbols[at].clone() };
                let longer: Vec<Symbol> =
                    [&symbols[..at], &[head], &separator, &symbols[at..]].concat();
                all.push(WrittenProduction { symbols: longer, ..all[index].clone() });
                all[index].symbols.drain(at..next);
            }
        }
    }

    /// In `case e of p₁ → e₁ | … | pₙ → eₙ` the bars part the elements of a list, and not productions.
    pub(super) fn quote_bars_in_lists(&self, symbols: &mut [Symbol]) {
        for at in 1..symbols.len().saturating_sub(1) {
            if symbols[at].is("…")
                && symbols[at - 1].is("|")
                && symbols[at + 1].is("|")
                && let start = at.saturating_sub(MOST_SYMBOLS)
                && dots::ends(
                    &symbols[start..symbols.len().min(at + MOST_SYMBOLS)],
                    at - start,
                    &self.roots,
                )
                .is_some()
            {
                (symbols[at - 1].is_quoted, symbols[at + 1].is_quoted) = (true, true);
            }
        }
    }
}

/// Makes operands of `vi-1` and of the letters with an overbar.
fn respelled(mut rest: &[Symbol], roots: &Roots) -> Vec<Symbol> {
    let has_dots: bool = rest.iter().any(|it| it.is("…") || it.text.contains(".."));
    let mut done: Vec<Symbol> = Vec::new();
    while let [next, after @ ..] = rest {
        let mark = after.first().and_then(|it| it.text.chars().next()).filter(|&it| is_bar(it));
        let word: String = next.text.chars().chain(mark).collect();
        let operand = |text: &str, sort: SortId| Symbol {
            text: intern(text),
            sort: Some(sort),
            ..next.clone()
        };
        if let Some(own) = dots::with_offset(rest, roots).filter(|_| has_dots) {
            done.push(operand(own.name(), own.sort));
            rest = &rest[3..];
        } else if let Some((sort, _)) = barred(&word, roots)
            && (mark.is_some() || next.sort.is_none() && !next.is_quoted)
            && (!done.is_empty() || starts_list(&word, &after[usize::from(mark.is_some())..]))
        {
            done.push(operand(&word, sort));
            let sign =
                mark.map(|mark| &after[0].text[mark.len_utf8()..]).filter(|it| !it.is_empty());
            done.extend(sign.map(|text| Symbol { text, ..after[0].clone() }));
            rest = &after[usize::from(mark.is_some())..];
        } else {
            done.push(next.clone());
            rest = after;
        }
    }
    // Two dots are a token of the grammar, unless they stand between the ends of a list.
    for at in 0..done.len() {
        if done[at].is("..") && dots::ends(&done, at, roots).is_some() {
            done[at].text = "…";
        }
    }
    done
}

/// Whether an overbar at the start of a form makes a list, to judge by what follows. The `ā` of `ā.P` is a name's complement,
/// and so may a small letter be that stands alone.
pub(super) fn starts_list(word: &str, after: &[Symbol]) -> bool {
    after.first().map_or(word.starts_with(char::is_uppercase), |next| {
        !next.is(".") && (next.is_spaced || is_sign(next) || next.is(";") || next.is(","))
    })
}

/// The next list to make an operand of, innermost first. `shapes` has the keys of the elements so far.
fn next_list(symbols: &mut [Symbol], shapes: &[String], roots: &Roots) -> Option<WrittenList> {
    if let Some(list) = overbarred(symbols, roots).or_else(|| quantified(symbols, roots)) {
        return Some(list);
    }
    let at: usize = dots::innermost_dots(symbols, |_| true)?;
    let separator: Option<Symbol> =
        symbols[..at].last().filter(|last| last.sort.is_none() && last.nesting() == 0).cloned();
    let (end, between) =
        (at - usize::from(separator.is_some()), separator.as_ref().map(|it| it.text));
    let is_separator =
        |at: usize| between.is_some() && symbols.get(at).and_then(Symbol::as_token) == between;
    let start: usize = start_of_element(symbols, end, between.unwrap_or_default());
    let next: Range<usize> = match is_separator(at + 1) {
        true => at + 2..end_of_element(symbols, at + 2, between.unwrap_or_default()),
        false => 0..0,
    };
    // In `v₁, …, E, …, eₙ` the second dots go with what follows them.
    let follows_list: bool = start >= 2 && symbols[start - 2].text.ends_with('…');
    let is_last =
        |it: &Symbol| Indexed::read(it.text, roots).is_some_and(|it| !it.index.letter.is_empty());
    let ends = dots::ends(symbols, at, roots);
    if follows_list && ends.is_none() && symbols[next.clone()].iter().any(is_last) {
        symbols[start..next.end].iter_mut().for_each(|it| as_operand(it, roots));
        return Some(WrittenList {
            whole: at..next.end,
            element: symbols[next].to_vec(),
            separator,
        });
    }
    if let Some(ends) = ends {
        let mut element: Vec<Symbol> = symbols[ends.first.clone()].to_vec();
        ends.progression.varying.iter().for_each(|&(at, _)| as_operand(&mut element[at], roots));
        // `l₁ = e₁, l₂ = e₂, …, lₙ = eₙ` only shows one element more.
        let earlier = (ends.first.start.checked_sub(element.len() + 1)).filter(|&start| {
            let first: &[Symbol] = &symbols[start..start + element.len()];
            element.len() > 1
                && dots::progression(first, &symbols[ends.last.clone()], roots).is_some()
        });
        let whole: Range<usize> = earlier.unwrap_or(ends.first.start)..ends.last.end;
        return Some(WrittenList {
            whole,
            element,
            separator: ends.separator.map(|at| symbols[at].clone()),
        });
    }
    // `<` and `>` are brackets around entries such as `l : T`.
    let is_angled = |&open: &usize| {
        symbols[open].is("<")
            && is_sign(&symbols[open + 2])
            && symbols.get(at + 1).is_some_and(|it| it.is(">"))
    };
    let angle: Option<usize> = end.checked_sub(4).filter(is_angled);
    let start: usize = angle.map_or(start, |open| open + 1);
    let is_bracketed: bool = angle.is_some() || start > 0 && symbols[start - 1].nesting() > 0;
    let is_entry: bool = separator.is_none()
        && (angle.is_some()
            || dots::opening(symbols, at).is_some() && end_of_element(symbols, at, "") == at + 1)
        && matches!(&symbols[start..end], [key, sign, _] if key.sort.is_some() && is_sign(sign));
    let is_whole: bool = is_entry
        || separator.is_some()
            && (is_bracketed || shapes.contains(&symbols::key(&symbols[start..end])));
    let start: usize = if is_whole { start } else { end.saturating_sub(1) };
    let element: Vec<Symbol> = symbols[start..end].to_vec();
    let again: usize = at + 1 + usize::from(separator.is_some());
    let is_repeated = |last: &[Symbol]| {
        let is_alike =
            |(a, b): (&Symbol, &Symbol)| a.sort == b.sort && (a.sort.is_some() || a.text == b.text);
        (separator.is_none() || is_separator(at + 1))
            && last.iter().zip(&element).all(is_alike)
            && (last.iter().any(|symbol| symbol.text.contains(['ₙ', 'ₖ', 'ₘ']))
                || separator.is_some() && symbols::written(last) == symbols::written(&element))
    };
    let last = symbols.get(again..again + element.len()).filter(|last| is_repeated(last));
    let whole: Range<usize> = start..last.map_or(at + 1, |last| again + last.len());
    Some(WrittenList { whole, element, separator: separator.or(is_entry.then(comma)) })
}

fn comma() -> Symbol {
    Symbol { is_spaced: false, ..Symbol::token(",") }
}

/// `ln` is no keyword where it is known to be an element of a list.
fn as_operand(symbol: &mut Symbol, roots: &Roots) {
    if let Some(own) = Indexed::read(symbol.text, roots).filter(|_| !symbol.is_quoted) {
        (symbol.text, symbol.sort) = (own.name(), Some(own.sort));
    }
}

/// Commas part the elements, unless each ends in `;`, or the list follows an operand as in `K M̄`.
fn overbarred(symbols: &[Symbol], roots: &Roots) -> Option<WrittenList> {
    let at: usize = symbols.iter().position(|it| dots::is_barred(it, roots))?;
    let whole: Range<usize> = dots::barred_element(symbols, at, roots);
    let unbarred = |symbol: &Symbol| Symbol {
        text: barred(symbol.text, roots).map_or(symbol.text, |(_, name)| name),
        ..symbol.clone()
    };
    let is_operand = |at: Option<usize>| at.and_then(|at| symbols.get(at)?.sort).is_some();
    let is_juxtaposed: bool = symbols[whole.end - 1].is(";")
        || is_operand(whole.start.checked_sub(1))
        || is_operand(Some(whole.end));
    let element: Vec<Symbol> = symbols[whole.clone()].iter().map(unbarred).collect();
    Some(WrittenList { whole, element, separator: (!is_juxtaposed).then(comma) })
}

/// `lᵢ = tᵢ ^i∈1..n`. The element starts at its first index, or at the bracket that is open there and closes in it.
fn quantified(symbols: &[Symbol], roots: &Roots) -> Option<WrittenList> {
    if !symbols.iter().any(|it| it.text.contains("..") || it.text.contains('∈') || it.is("…")) {
        return None;
    }
    (1..symbols.len()).find_map(|at| {
        let text: String = symbols::written(&symbols[at..]);
        let (Quantifier { letter, bounds }, length) =
            Quantifier::read(text.trim_start_matches('^'))?;
        let length: usize = length + usize::from(text.starts_with('^'));
        let end: usize = (at + 1..=symbols.len())
            .find(|&end| symbols::written(&symbols[at..end]).len() >= length)
            .filter(|_| bounds.is_some())?;
        let has_index =
            |it: &Symbol| Indexed::read(it.text, roots).is_some_and(|it| it.index.letter == letter);
        let edge: usize = start_of_element(symbols, at, "");
        let first: usize = (edge..at).find(|&at| has_index(&symbols[at]))?;
        let closes_angle: bool = symbols[first..at].iter().any(|it| it.text.starts_with('>'));
        let is_whole = |&start: &usize| {
            dots::is_balanced(&symbols[start..at]) && (!closes_angle || symbols[start].is("<"))
        };
        let start: usize = (edge..=first).rev().find(is_whole)?;
        let mut element: Vec<Symbol> = symbols[start..at].to_vec();
        element.iter_mut().filter(|it| has_index(it)).for_each(|it| as_operand(it, roots));
        Some(WrittenList { whole: start..end, element, separator: Some(comma()) })
    })
}
