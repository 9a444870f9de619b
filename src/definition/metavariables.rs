//! The metavariables of a goal or of a written tree, such as the `Γ` of `Γ ⊢ true : bool`. Each is an opaque constant.

use super::RelationKind;
use super::parser::{Leaf, Lexeme};
use super::whole::Definition;
use crate::term::{Signature, SortId, Symbol, Term};

impl Definition {
    /// Whether these are maps that a run has. Written work may name one by a letter that it never defines, which is then empty.
    pub fn is_store(&self, sort: SortId) -> bool {
        let sorts = &self.syntax.sorts;
        let Some([own, ..]) = sorts.map(sort) else { return false };
        let steps = self.relations.iter().filter(|it| it.kind != RelationKind::Other);
        let slots =
            steps.flat_map(|it| &it.signatures).flat_map(|it| it.inputs.iter().chain(&it.results));
        let has_it =
            |part: usize| sorts.within(own).has(SortId(part as u32)) && part != SortId::ANY.index();
        self.grammar.sorts[own.index()].default.is_some()
            || slots.into_iter().any(|&slot| sorts.reachable(slot).iter().any(has_it))
    }

    /// The lexemes, where each word that is spelled as a metavariable may be one. It gives nothing if there is no such word.
    pub(super) fn with_metavariables(&self, lexemes: &[Lexeme]) -> Option<Vec<Lexeme>> {
        let (mut lexemes, mut has_one): (Vec<Lexeme>, bool) = (lexemes.to_vec(), false);
        for lexeme in &mut lexemes {
            if let Some(Leaf::Literal(Term::Name { symbol, .. })) = lexeme.leaf
                && let Some((sort, _)) = self.syntax.roots.metavariable(symbol.text())
                && !self.syntax.sorts.within(SortId::NAME).has(sort)
                && !self.grammar.sorts[sort.index()].is_context
                && !self.is_store(sort)
            {
                (lexeme.leaf, has_one) = (Some(Leaf::Literal(Term::Opaque { symbol, sort })), true);
            }
        }
        has_one.then_some(lexemes)
    }

    /// What such a word is where a term of the `expected` sort is due. Nothing means that it is a name there.
    pub(super) fn metavariable(
        &self,
        signature: &Signature,
        word: Symbol,
        expected: SortId,
    ) -> Option<Term> {
        let (sorts, (sort, name)) =
            (&self.syntax.sorts, self.syntax.roots.metavariable(word.text())?);
        let is_name: bool = sorts.within(SortId::NAME).has(expected)
            && (expected != SortId::ANY || self.grammar.collection(sort).is_none());
        let map: Option<SortId> = sorts.map(sort).map(|[own, ..]| own);
        (!is_name)
            .then(|| signature.metavariable(Symbol::new(name), map.unwrap_or(sort), map.is_some()))
    }
}
