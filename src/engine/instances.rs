//! Finds what a substitution has put for some names, from the term before it and the term after.

use super::prepared::Engine;
use crate::term::{Symbol, Term, deep};

/// It only proposes terms, and passes over any part that differs otherwise. The caller substitutes them and compares.
pub(super) struct Counterparts<'e> {
    engine: &'e Engine,
    names: &'e [Symbol],
    /// For each name, what stands in its place, if it was met.
    pub found: Vec<Option<Term>>,
    /// Whether it has met a list in which any order will do, so that other terms may be the right ones.
    pub is_unsure: bool,
}

impl<'e> Counterparts<'e> {
    pub fn of(
        engine: &'e Engine,
        names: &'e [Symbol],
        pairs: &[(&Term, &Term)],
    ) -> Counterparts<'e> {
        let mut all =
            Counterparts { engine, names, found: vec![None; names.len()], is_unsure: false };
        pairs.iter().for_each(|(before, after)| all.compare(before, after, &mut Vec::new()));
        all
    }

    fn compare(&mut self, before: &Term, after: &Term, bound: &mut Vec<Symbol>) {
        let is_variable = |form| self.engine.definition.grammar.variable_forms.contains(&form);
        let leaf: &Term =
            if before.form().is_some_and(is_variable) { &before.kids()[0] } else { before };
        if let Some(name) = leaf.as_name() {
            let place = self.names.iter().position(|it| *it == name && !bound.contains(it));
            // A name stays where its replacement cannot stand, so another place may tell more.
            if let Some(known) = place.map(|at| &mut self.found[at])
                && (known.is_none()
                    || after != before
                        && known.as_ref().is_some_and(|it| it == before || it == leaf))
            {
                *known = Some(after.clone());
            }
        } else if let (Some(ours), Some(theirs)) = (before.as_map(), after.as_map()) {
            for (key, entry) in ours.iter() {
                if let Some(other) = theirs.get(key) {
                    deep(|| self.compare(&entry.value, &other.value, bound));
                }
            }
        } else if before.form() == after.form() {
            let unordered = &self.engine.definition.grammar.unordered_forms;
            self.is_unsure |= unordered.iter().any(|(form, _)| Some(*form) == before.form());
            for (operand, (ours, theirs)) in before.kids().iter().zip(after.kids()).enumerate() {
                let (binders, outer) = (before.binders().iter(), bound.len());
                let own = binders.filter(|it| it.names == operand || it.scopes.contains(&operand));
                bound.extend(own.flat_map(|it| it.names_among(before.kids())));
                deep(|| self.compare(ours, theirs, bound));
                bound.truncate(outer);
            }
        }
    }
}
