//! Prints a part that equals a definition or a numeral by that name.

use super::entries::{Glossary, is_digits};
use crate::semantics::Mark;
use crate::syntax::Class;
use crate::term::{Excerpt, Signature, Symbol, Term};
use rustc_hash::FxHashSet;

/// Which parts are written out, although they have a name.
#[derive(Clone, Copy)]
pub enum Opening<'a> {
    /// All that the program does not write as a name.
    AsWritten,
    /// Those that hold the part at the end of this path.
    Toward(&'a [usize]),
}

impl Glossary {
    /// The program's term is shown as it was written. In any other, a name lasts until the redex lies within it.
    pub fn opening<'a>(&self, term: &Term, marks: &[(&'a [usize], Mark)]) -> Opening<'a> {
        if self.written.as_ref().is_some_and(|it| it.is_same(term)) {
            return Opening::AsWritten;
        }
        let redex = marks.iter().find(|(_, mark)| *mark == Mark::Redex);
        Opening::Toward(redex.map_or(&[], |(path, _)| path))
    }

    /// As [`Excerpt::new`], with names in it.
    pub fn excerpt(
        &self,
        signature: &Signature,
        term: &Term,
        budget: usize,
        marks: &[(&[usize], Mark)],
        opening: Opening,
    ) -> Excerpt {
        let Opening::Toward(path) = opening else {
            return Excerpt::with_names(term, budget, marks, &[], |it| {
                self.written_as(signature, it)
            });
        };
        // A name that is also in view as a variable could be taken for that, or be captured by its binder.
        let mut variables: FxHashSet<Symbol> = FxHashSet::default();
        loop {
            let excerpt = Excerpt::with_names(term, budget, marks, path, |part| {
                self.name_of(signature, part, &variables)
            });
            let names = |are_abbreviations: bool| {
                let parts = excerpt.parts.iter();
                parts
                    .filter(move |it| it.is_abbreviated == are_abbreviations)
                    .filter_map(|it| it.term.as_name())
            };
            variables.extend(names(false));
            if !names(true).any(|name| variables.contains(&name)) {
                return excerpt;
            }
        }
    }

    /// The name that stands in the program where this term does, if the term is still what that name means.
    fn written_as(&self, signature: &Signature, term: &Term) -> Option<Symbol> {
        /// Looking up the text of every part would take time in the square of a term's size.
        const LONGEST: usize = 200;
        let word: &str = self.text.get(term.span().range()).filter(|it| it.len() <= LONGEST)?;
        let is_meant: bool = match self.meaning(word) {
            Some(meaning) => meaning.term == *term,
            None => {
                self.is_numeral(word)
                    && self.numerals.as_ref()?.value_of(signature, term) == Some(word.parse().ok()?)
            }
        };
        is_meant.then(|| Symbol::new(word))
    }

    /// Of several definitions of one term, the one that was written here wins, and then one with the same bound names.
    fn name_of(
        &self,
        signature: &Signature,
        term: &Term,
        variables: &FxHashSet<Symbol>,
    ) -> Option<Symbol> {
        let is_free = |name: &Symbol| !variables.contains(name);
        let is_defined = |name: &Symbol| !self.is_numeral(name.text());
        let defined = || {
            let names = self.names.get(term)?.iter().copied().filter(is_free);
            names.min_by_key(|name| {
                self.meaning(name.text())
                    .is_none_or(|it| !leading_names(&it.term).eq(leading_names(term)))
            })
        };
        let numeral = || {
            let numerals = self.numerals.as_ref()?;
            let value: usize = numerals.value_of(signature, term)?;
            // Someone who has written no number would not know `λx. λy. y` as 0.
            if self.is_plain
                && value < 2
                && !leading_names(term).eq(leading_names(&numerals.term(signature, value)))
            {
                return None;
            }
            let digits: String = value.to_string();
            self.is_numeral(&digits).then(|| Symbol::new(&digits)).filter(is_free)
        };
        // A name that is put for another takes over its place, which then says nothing of how it was written.
        let kept: Option<Symbol> =
            term.form().and_then(|_| self.written_as(signature, term)).filter(is_defined);
        kept.filter(is_free).or_else(defined).or_else(numeral)
    }
}

/// The `f` and `x` of `λf. λx. e`.
fn leading_names(term: &Term) -> impl Iterator<Item = Symbol> {
    std::iter::successors(Some(term), |it| it.kids().last())
        .map_while(|it| it.kids()[it.binders().first()?.names].as_name())
}

/// The colour of a name that stands for a term.
pub fn class_of_name(name: Symbol) -> Class {
    if is_digits(name.text()) { Class::Number } else { Class::Function }
}
