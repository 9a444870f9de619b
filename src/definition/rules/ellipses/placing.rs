//! Puts a list, the pairs of a substitution or a fold in the place of an ellipsis that has been read.

use super::{Line, in_place_of, is_named};
use crate::definition::dots::{self, start_of_element};
use crate::definition::grammar::BOOLEAN;
use crate::definition::indices::{Bounds, Index};
use crate::definition::parser::{Fit, Leaf, Lexeme};
use crate::definition::rules::families::Ellipsis;
use crate::definition::rules::indexing::metavariable;
use crate::definition::rules::phrases::Phrase;
use crate::definition::spelling::{intern, usual};
use crate::syntax::Span;
use crate::term::SortId;
use std::ops::Range;
use std::rc::Rc;

impl Line<'_> {
    /// The list written out with both its ends, so that all its spellings have one name.
    pub(super) fn name(&self, ellipsis: &Ellipsis) -> &'static str {
        let Some(Bounds { first, last }) = ellipsis.bounds else {
            return intern(&format!("{}…", self.element_at(ellipsis, None)));
        };
        let dots: String = match ellipsis.separator.as_ref().map(|it| it.spelling) {
            None => " … ".to_owned(),
            Some(mark @ ("," | ";")) => format!("{mark} …{mark} "),
            Some(sign) => format!(" {sign} … {sign} "),
        };
        intern(
            &[self.element_at(ellipsis, Some(first)), &dots, self.element_at(ellipsis, Some(last))]
                .concat(),
        )
    }

    fn element_at(&self, ellipsis: &Ellipsis, index: Option<Index>) -> &'static str {
        let renamed =
            |lexeme: &Lexeme| match ellipsis.members.iter().find(|it| is_named(lexeme, it.name)) {
                Some(it) => {
                    let name: &'static str =
                        index.map_or(it.family, |index| index.plus(it.offset).of(it.family));
                    in_place_of(lexeme, metavariable(name, it.sort, false))
                }
                None => lexeme.clone(),
            };
        self.shown(&ellipsis.element.iter().map(renamed).collect::<Vec<Lexeme>>())
    }

    /// The narrowest element of a list that this surely is, or else the widest that it may be.
    pub(super) fn element_sort(&self, element: &[Lexeme]) -> Option<SortId> {
        if let [Lexeme { leaf: Some(Leaf::Metavariable { sort, is_stretch: false, .. }), .. }] =
            element
        {
            return Some(*sort);
        }
        let syntax = self.reader.syntax;
        let rank = |sort: SortId| {
            let width: i64 = syntax.sorts.width(sort) as i64;
            let is_sure: bool = self.reader.fit_of(element, sort)?.sure.has(sort);
            Some((!is_sure, if is_sure { width } else { -width }, sort))
        };
        syntax.lists.iter().filter_map(|list| rank(list.element)).min().map(|(.., sort)| sort)
    }

    /// With `is_any`, the elements need be those of no list of the grammar.
    pub(super) fn stretch(
        &self,
        ellipsis: Ellipsis,
        name: &'static str,
        is_any: bool,
    ) -> Option<Lexeme> {
        let sorts = &self.reader.syntax.sorts;
        let narrowest = || {
            let fit: Fit = self.reader.fit_of(&ellipsis.element, SortId::ANY).filter(|_| is_any)?;
            sorts.all().skip(1).filter(|&it| fit.sure.has(it)).min_by_key(|&it| sorts.width(it))
        };
        let sort: SortId = narrowest()
            .filter(|_| ellipsis.element.len() > 1)
            .or_else(|| self.element_sort(&ellipsis.element))?;
        self.reader.ellipses.borrow_mut().insert((name, true), Rc::new(ellipsis));
        Some(metavariable(name, sort, true))
    }

    /// Puts a list in the place of some lexemes, whose first or last is the separator beside it.
    pub(super) fn put_beside(
        &mut self,
        old: Range<usize>,
        ellipsis: Ellipsis,
        follows: bool,
    ) -> Option<()> {
        let (separator, name) = (ellipsis.separator.clone()?, self.name(&ellipsis));
        let stretch: Lexeme = self.stretch(ellipsis, name, false)?;
        self.replace(
            old,
            if follows { vec![separator, stretch] } else { vec![stretch, separator] },
        );
        Some(())
    }

    /// Puts a fold, the pairs of a substitution or a list in the place of some lexemes.
    pub(super) fn put(
        &mut self,
        old: Range<usize>,
        ellipsis: Ellipsis,
        name: &'static str,
    ) -> Option<()> {
        let is_parted: bool =
            ellipsis.separator.as_ref().is_none_or(|it| self.is_separator(it.spelling));
        let is_list: bool = is_parted && self.element_sort(&ellipsis.element).is_some();
        if let Some(pairs) = self.pairs(old.start, &ellipsis) {
            self.replace(old, pairs);
        } else if self.put_fold(old.clone(), &ellipsis, name, is_list).is_none() {
            let is_in_set: bool =
                dots::opening(&self.symbols, old.start).is_some_and(|it| it.is("{"));
            let stretch: Lexeme =
                self.stretch(ellipsis, name, is_in_set && !is_list).filter(|_| is_parted)?;
            self.replace(old, vec![stretch]);
        }
        Some(())
    }

    /// `x₁ ↦ v₁, …, xₙ ↦ vₙ` is `x… ↦ v…`, unless the grammar has a list of just such entries.
    fn pairs(&self, start: usize, ellipsis: &Ellipsis) -> Option<Vec<Lexeme>> {
        let syntax = self.reader.syntax;
        dots::opening(&self.symbols, start).filter(|it| it.is("[") || it.is("{"))?;
        let is_pair = |it: &Lexeme| ["↦", ":=", "/", "→"].iter().any(|sign| it.is(sign));
        let mut splits = Phrase(&ellipsis.element).splits(is_pair);
        let (left, sign, right) = splits
            .find(|(left, sign, right)| if sign.is("/") { right } else { left }.0.len() == 1)?;
        let key: Fit =
            self.reader.fit_of(if sign.is("/") { right.0 } else { left.0 }, SortId::ANY)?;
        let is_key: bool =
            [SortId::NAME, SortId::LOCATION].iter().any(|&it| key.sure.has(it)) || sign.is("↦");
        let edge: usize = start_of_element(&self.symbols, start, "").saturating_sub(2);
        let follows_map: bool = self.symbols[edge].sort.is_some_and(|it| syntax.is_map(it));
        let is_entry = |sort: SortId| syntax.sorts.shapes(sort).count() == 1 || sign.is("→");
        if !is_key || !follows_map && self.element_sort(&ellipsis.element).is_some_and(is_entry) {
            return None;
        }
        let side = |side: Phrase| {
            let members = ellipsis
                .members
                .iter()
                .filter(|it| side.0.iter().any(|own| is_named(own, it.name)));
            let mut own = Ellipsis {
                element: side.0.to_vec(),
                members: members.copied().collect(),
                ..ellipsis.clone()
            };
            match side.0 {
                [Lexeme { leaf: Some(Leaf::Metavariable { sort, .. }), .. }]
                    if ellipsis.is_postfix =>
                {
                    return Some(metavariable(self.name(&own), *sort, true));
                }
                // Each name gets the same term, as many times as there are names.
                _ if own.members.is_empty() => own.members = ellipsis.members.clone(),
                _ => {}
            }
            let name: &'static str = self.name(&own);
            let is_number: bool = matches!(side.0, [Lexeme { leaf: Some(Leaf::Literal(_)), .. }]);
            let number = is_number.then(|| {
                self.reader.ellipses.borrow_mut().insert((name, true), Rc::new(own.clone()));
                metavariable(name, SortId::INTEGER, true)
            });
            number.or_else(|| self.stretch(own, name, true))
        };
        Some(vec![side(left)?, sign.clone(), side(right)?])
    }

    /// `Γ, x₁:τ₁, …, xₙ:τₙ` and `n₁ + … + nₖ` add an element at a time. It gives the place of the lexeme that it has made.
    pub(super) fn put_fold(
        &mut self,
        old: Range<usize>,
        ellipsis: &Ellipsis,
        name: &'static str,
        is_list: bool,
    ) -> Option<usize> {
        let (reader, sorts) = (self.reader, &self.reader.syntax.sorts);
        let separator: &str = ellipsis.separator.as_ref().map_or(",", |it| usual(it.spelling));
        let grows = |&sort: &SortId| {
            let so_far: Lexeme =
                in_place_of(&self.lexemes[old.start], metavariable("_", sort, false));
            reader.fit_of(&reader.one_more(so_far, ellipsis), sort).is_some()
        };
        let span: Span = self.lexemes[old.start].span;
        let from = |sort: SortId, unit: &str| {
            Some((sort, old.start, reader.spell(unit, span))).filter(|_| !is_list && grows(&sort))
        };
        let is_context = |&sort: &SortId| {
            let is_chained = |(form, kids): (_, &[SortId])| {
                kids.first() == Some(&sort) && reader.syntax.symbols(form)[1].is(",")
            };
            reader.syntax.root(sort).is_some()
                && (reader.syntax.is_map(sort) || sorts.forms(sort).any(is_chained))
        };
        let (sort, start, first): (SortId, usize, Vec<Lexeme>) = match separator {
            "+" => from(SortId::INTEGER, "0")?,
            "*" => from(SortId::INTEGER, "1")?,
            "∧" | "and" => from(BOOLEAN, "0 = 0")?,
            "∨" | "or" => from(BOOLEAN, "0 = 1")?,
            "∪" => {
                let fit: Fit = reader.fit_of(&ellipsis.element, SortId::ANY)?;
                let own = sorts.all().skip(1).filter(|&it| fit.sure.has(it)).filter(grows);
                from(own.min_by_key(|&it| sorts.width(it))?, "∅")?
            }
            "," => {
                let contexts: Vec<SortId> = sorts.all().filter(is_context).filter(grows).collect();
                let comma = old.start.checked_sub(1).filter(|&at| self.symbols[at].is(","));
                let after = |start: usize| {
                    let before: &[Lexeme] = &self.lexemes[start..comma?];
                    let is_one = |&&sort: &&SortId| {
                        reader.fit_of(before, sort).is_some_and(|it| it.sure.has(sort))
                    };
                    Some((*contexts.iter().find(is_one)?, start, before.to_vec()))
                };
                let is_outside = |at: &usize| {
                    dots::depth_at(&self.symbols, *at) == dots::depth_at(&self.symbols, old.start)
                };
                let is_before_turnstile: bool = dots::depth_at(&self.symbols, old.start) == 0
                    && (old.end..self.symbols.len())
                        .filter(is_outside)
                        .any(|at| self.symbols[at].is("⊢"));
                let is_subject: bool =
                    self.symbols[..old.start].last().is_some_and(|it| it.is("⊢"));
                let alone = || {
                    Some((*contexts.first()?, old.start, Vec::new())).filter(|_| {
                        !is_subject
                            && (!is_list || is_before_turnstile && ellipsis.element.len() > 1)
                    })
                };
                (0..comma.unwrap_or(0)).find_map(after).or_else(alone)?
            }
            _ => return None,
        };
        let name: &'static str = match start < old.start {
            true => intern(&format!("{}, {name}", self.shown(&first))),
            false => name,
        };
        reader
            .ellipses
            .borrow_mut()
            .insert((name, false), Rc::new(Ellipsis { start: Some(first), ..ellipsis.clone() }));
        self.replace(start..old.end, vec![metavariable(name, sort, false)]);
        Some(start)
    }
}
