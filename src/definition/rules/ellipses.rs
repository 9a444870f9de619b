//! Makes one metavariable of each part of a term that has an ellipsis, such as `l₁ = e₁, …, lₙ = eₙ`.
//!
//! The metavariable is named by that text. So the parser and the engine see an ordinary stretch, and `implied.rs` later
//! says how its elements are made up.

mod placing;
mod shapes;

use super::families::{Ellipsis, Member};
use super::indexing::{metavariable, symbols_of};
use super::phrases::{Misparse, Phrase, shown};
use super::reader::Reader;
use super::scope::Scope;
use crate::definition::Problem;
use crate::definition::dots;
use crate::definition::grammar::PseudoSort;
use crate::definition::indices::{Bounds, Index, Indexed, LETTERS, barred};
use crate::definition::outline::Text;
use crate::definition::parser::{Fit, Leaf, Lexeme, WordKind};
use crate::definition::spelling::usual;
use crate::definition::symbols::Symbol;
use crate::syntax::{Span, quoted};
use crate::term::SortId;
use std::ops::Range;
use std::rc::Rc;

/// The lexemes of one text, while its ellipses are read.
struct Line<'a> {
    reader: &'a Reader<'a>,
    text: &'a Text,
    lexemes: Vec<Lexeme>,
    /// The same, as a production would have them.
    symbols: Vec<Symbol>,
}

impl Reader<'_> {
    /// Dots outside brackets that belong to no term are left, since they may repeat a premise.
    /// `joins_bars` says whether `C̄ f̄` is one list.
    pub(super) fn with_ellipses(
        &self,
        lexemes: Vec<Lexeme>,
        text: &Text,
        joins_bars: bool,
    ) -> Result<Vec<Lexeme>, Problem> {
        if !lexemes.iter().any(|it| it.is("…") || is_stretch(it)) {
            return Ok(lexemes);
        }
        let mut line = Line { reader: self, text, symbols: symbols_of(&lexemes, text), lexemes };
        let mut at: usize = 0;
        while at < line.lexemes.len() {
            if is_stretch(&line.lexemes[at])
                && dots::is_barred(&line.symbols[at], &self.syntax.roots)
            {
                at = line.read_bars(at, joins_bars);
            }
            at += 1;
        }
        let mut left: Vec<Span> = Vec::new();
        while let Some(at) = dots::innermost_dots(&line.symbols, |it| !left.contains(&it.span)) {
            let (span, is_token) = (line.lexemes[at].span, !line.lexemes[at].tokens.is_empty());
            match line.read_dots(at) {
                Err(problem) if !is_token && dots::depth_at(&line.symbols, at) > 0 => {
                    return Err(problem);
                }
                _ => left.push(span),
            }
        }
        Ok(line.lexemes)
    }

    pub(super) fn ellipsis(&self, name: &'static str, is_stretch: bool) -> Option<Rc<Ellipsis>> {
        self.ellipses.borrow().get(&(name, is_stretch)).cloned()
    }

    /// Explains a phrase that could be read if one of its ellipses were a single term, or that has dots left over.
    pub(super) fn misplaced_ellipsis(&self, miss: &Misparse, text: &Text) -> Option<Problem> {
        const MOST_TRIED: usize = 8;
        let &Misparse::ParseError(ref error, Phrase(lexemes)) = miss else { return None };
        let hint: &str = "dots stand for a list that a production has, as in `e ::= f(e, …)`; over nested forms such as `e e`, write a function";
        if let Some(dots) = lexemes.get(error.stopped_at()?).filter(|it| it.is("…")) {
            return Some(
                text.at(dots.span).error("the grammar has no list of what these dots repeat", hint),
            );
        }
        let goals = [self.syntax.pseudo_sort(PseudoSort::Judgement), SortId::ANY];
        let mut stretches =
            (0..lexemes.len()).filter(|&at| is_stretch(&lexemes[at])).take(MOST_TRIED);
        stretches.find_map(|at| {
            let Some(Leaf::Metavariable { sort, name, .. }) = lexemes[at].leaf else { return None };
            self.ellipsis(name, true)?.bounds?;
            let mut single: Vec<Lexeme> = lexemes.to_vec();
            single[at] = in_place_of(&lexemes[at], metavariable(name, sort, false));
            let message: String =
                format!("the grammar has one term where {} stands, and no list", quoted(name));
            goals
                .iter()
                .any(|&goal| self.fit_of(&single, goal).is_some())
                .then(|| text.at(lexemes[at].span).error(message, hint))
        })
    }

    /// The sorts that some lexemes have where this one is due.
    pub(super) fn fit_of(&self, lexemes: &[Lexeme], sort: SortId) -> Option<Fit> {
        let mut lexemes: Vec<Lexeme> = Some(lexemes.to_vec()).filter(|it| !it.is_empty())?;
        self.parser.fit_leaves(&mut lexemes, |leaf| self.syntax.fit(leaf));
        let tree = self.parser.parse(&lexemes, sort).ok()?;
        Some(tree.root().fit().clone())
    }

    /// What a fold makes of the term so far and one more element.
    pub(super) fn one_more(&self, so_far: Lexeme, ellipsis: &Ellipsis) -> Vec<Lexeme> {
        let separator: Lexeme =
            ellipsis.separator.clone().unwrap_or_else(|| self.spell(",", so_far.span).remove(0));
        [so_far, separator].into_iter().chain(ellipsis.element.iter().cloned()).collect()
    }

    /// The lexemes of some words that are not in the file.
    pub(super) fn spell(&self, words: &str, span: Span) -> Vec<Lexeme> {
        let lexed = self.lexicon.lex(words, 0, WordKind::Metavariables(&self.syntax.roots));
        lexed.lexemes.into_iter().map(|it| Lexeme { span, ..it }).collect()
    }

    /// Gives the metavariables that change in an element an index that nothing else in it has.
    pub(super) fn with_members(
        &self,
        element: &[Lexeme],
        varying: &[(usize, Indexed)],
    ) -> (Vec<Lexeme>, Vec<Member>) {
        let is_taken = |letter: &str| {
            let fixed = (0..element.len()).filter(|at| varying.iter().all(|(own, _)| own != at));
            fixed.filter_map(|at| self.indexed(&element[at])).any(|it| it.index.letter == letter)
        };
        let letter: &'static str = LETTERS.into_iter().find(|it| !is_taken(it)).unwrap_or("h");
        let (mut element, mut members): (Vec<Lexeme>, Vec<Member>) = (element.to_vec(), Vec::new());
        for &(at, Indexed { sort, family, index }) in varying {
            let name: &'static str = Index { letter, offset: index.offset }.of(family);
            element[at] = in_place_of(&element[at], metavariable(name, sort, false));
            if members.iter().all(|known| known.name != name) {
                members.push(Member { name, sort, family, offset: index.offset });
            }
        }
        (element, members)
    }
}

pub fn is_stretch(lexeme: &Lexeme) -> bool {
    matches!(lexeme.leaf, Some(Leaf::Metavariable { is_stretch: true, .. }))
}

pub fn in_place_of(old: &Lexeme, new: Lexeme) -> Lexeme {
    Lexeme { span: old.span, is_spaced: old.is_spaced, ..new }
}

impl Line<'_> {
    /// The new lexemes share one span, so that they are shown as what was written there.
    fn replace(&mut self, old: Range<usize>, new: Vec<Lexeme>) {
        let place = Lexeme {
            span: Phrase(&self.lexemes[old.clone()]).span(),
            ..self.lexemes[old.start].clone()
        };
        self.lexemes.splice(old, new.into_iter().map(|it| in_place_of(&place, it)));
        self.symbols = symbols_of(&self.lexemes, self.text);
    }

    fn shown(&self, lexemes: &[Lexeme]) -> &'static str {
        let scope = Scope::default();
        shown(&self.reader.pieces(&scope, Phrase(lexemes), self.text), &scope)
    }

    fn ellipsis(
        &self,
        element: Range<usize>,
        varying: &[(usize, Indexed)],
        bounds: Option<Bounds>,
    ) -> Ellipsis {
        let (element, members) = self.reader.with_members(&self.lexemes[element], varying);
        Ellipsis { element, members, bounds, separator: None, is_postfix: false, start: None }
    }

    /// Gives the place of the lexeme that it has made.
    fn read_bars(&mut self, at: usize, joins: bool) -> usize {
        let roots = &self.reader.syntax.roots;
        let joined: Range<usize> = dots::barred_element(&self.symbols, at, roots);
        let unterminated: Range<usize> =
            at..joined.end - usize::from(self.symbols[joined.end - 1].is(";"));
        let alone: Range<usize> = at..at + 1;
        for element in [joined, unterminated, alone].into_iter().skip(if joins { 0 } else { 2 }) {
            let member = |(place, symbol): (usize, &Symbol)| {
                let (sort, family) = barred(symbol.text, roots)?;
                Some((place, Indexed { sort, family, index: Index::number(0) }))
            };
            let varying: Vec<_> =
                self.symbols[element.clone()].iter().enumerate().filter_map(member).collect();
            let ellipsis: Ellipsis = self.ellipsis(element.clone(), &varying, None);
            let is_entry = |sort: SortId| {
                self.reader.fit_of(&ellipsis.element, sort).is_some_and(|fit| fit.sure.has(sort))
                    && self.reader.syntax.sorts.shapes(sort).count() == 1
            };
            let is_list: bool = element.len() == 1
                || self.reader.syntax.lists.iter().any(|it| is_entry(it.element));
            let name: &'static str = self.shown(&self.lexemes[element.clone()]);
            if joins && let Some(start) = self.put_fold(element.clone(), &ellipsis, name, is_list) {
                return start;
            }
            if is_list && let Some(stretch) = self.stretch(ellipsis, name, false) {
                self.replace(element.clone(), vec![stretch]);
                return element.start;
            }
        }
        at
    }

    fn is_separator(&self, token: &str) -> bool {
        let syntax = self.reader.syntax;
        matches!(token, "," | ";")
            || syntax.lists.iter().any(|list| {
                syntax.symbols(list.cell)[1].as_token().map(usual) == Some(usual(token))
            })
    }
}

pub fn is_named(lexeme: &Lexeme, name: &str) -> bool {
    matches!(lexeme.leaf, Some(Leaf::Metavariable { name: own, .. }) if own == name)
}
