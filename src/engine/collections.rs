//! Computes with maps, sets and sequences. `term` says what each operation gives.

use super::attempt::Attempt;
use super::cause::Cause;
use super::limits::Halt;
use super::prepared::Engine;
use super::search::Search;
use crate::definition::{Computation, FormKind};
use crate::term::{
    Collection, CollectionOperation, Joint, Maker, Sequence, SharedKey, SortId, Term,
};

impl Engine {
    pub(super) fn collection(&self, sort: SortId) -> &Collection {
        self.definition.grammar.collection(sort).expect("only a collection has such a schema")
    }

    /// The sequences that a term of this form may be.
    fn sequences_like(&self, term: &Term) -> impl Iterator<Item = &Sequence> {
        let (form, sorts) = (term.form(), self.definition.grammar.sorts.iter());
        let sequences = sorts.filter_map(|sort| sort.collection.as_ref()?.as_sequence());
        sequences.filter(move |it| form.is_some_and(|form| it.has_form(form)))
    }

    /// The keys and values of a sequence such as `Γ, x: τ` or `(x, v) :: ρ`, the latest first.
    pub fn entries<'t>(&self, environment: &'t Term) -> impl Iterator<Item = (&'t Term, &'t Term)> {
        let sorts = (0..).map(SortId).zip(&self.definition.grammar.sorts);
        let own = sorts.filter(|&(id, _)| self.signature.belongs(environment, id));
        let sequences = own.filter_map(|(_, sort)| sort.collection.as_ref()?.as_sequence());
        let sequence = sequences.max_by_key(|it| (it.is_keyed, it.is_latest_first));
        let sequence = sequence.or_else(|| self.sequences_like(environment).next());
        let items = sequence.into_iter().flat_map(move |it| it.latest_first(environment));
        items.filter_map(|item| item.entry().and_then(|(key, value)| Some((key, value?))))
    }

    /// The unordered sequence that a term is, if it is one.
    pub(super) fn unordered_collection(&self, term: &Term) -> Option<&Collection> {
        let mut all = self.definition.grammar.sorts.iter().filter_map(|it| it.collection.as_ref());
        let form = term.form()?;
        all.find(|it| it.as_sequence().is_some_and(|it| it.is_unordered && it.has_form(form)))
    }

    /// Whether a map, or a sequence of entries, has one for this key.
    pub(super) fn has_key(&self, map: &Term, key: &Term) -> bool {
        match map.as_map() {
            Some(entries) => entries.get(key).is_some(),
            None => self.entries(map).any(|(known, _)| known == key),
        }
    }

    /// Whether a computation on these terms may come out otherwise for some value of a metavariable in them.
    /// A bound name is taken to be free in none.
    #[cold]
    pub(super) fn looks_into_metavariable(
        &self,
        computation: Computation,
        operands: &[Term],
    ) -> bool {
        use CollectionOperation::{FreeNames, Join};
        match (computation, operands) {
            (Computation::Update | Computation::Extend, [_, key, _]) => key.has_metavariable(),
            (Computation::Lookup, [map, key]) => {
                let sort = map.as_map().map(|it| &self.definition.grammar.sorts[it.sort.index()]);
                key.has_metavariable()
                    || sort.is_some_and(|it| {
                        it.is_substitution || it.default.is_some() && !self.has_key(map, key)
                    })
            }
            (Computation::Substitute, [term, pairs @ ..]) => {
                term.has_metavariable()
                    && pairs.iter().any(|it| self.kind_of(it) != FormKind::ListEnd)
            }
            (Computation::Collection(Join(_), _), [left, _]) => left.as_map().is_none(),
            (Computation::Narrow(_) | Computation::Collection(FreeNames, _), _) => false,
            _ => true,
        }
    }

    /// How many items a list or another sequence has.
    pub(super) fn length(&self, sequence: &Term) -> usize {
        if self.kind_of(sequence) != FormKind::Plain {
            return self.elements(sequence).count();
        }
        let lengths = self.sequences_like(sequence).map(|it| it.latest_first(sequence).count());
        lengths.max().unwrap_or(0)
    }
}

impl<'e> Search<'e> {
    pub(super) fn maker(&self, attempt: &Attempt) -> Maker<'e> {
        Maker { signature: &self.engine.signature, span: attempt.span, origin: attempt.origin }
    }

    /// As `evaluate`, but it halts where the value depends on what a goal's metavariable stands for.
    pub fn evaluate_with_care(
        &mut self,
        computation: Computation,
        operands: &[Term],
    ) -> Result<Option<Term>, Halt> {
        match operands.iter().any(Term::has_metavariable)
            && self.engine.looks_into_metavariable(computation, operands)
        {
            true => Err(Halt::AboutMetavariable),
            false => self.evaluate(computation, operands),
        }
    }

    /// Items are compared by their hashes, which say nothing of an integer that the specialiser follows.
    pub(super) fn compare_items_of(&mut self, terms: &[Term]) {
        if let Some(recorder) = &mut self.recorder
            && terms.iter().any(Term::has_followed)
        {
            recorder.give_up();
        }
    }

    pub(super) fn combine(
        &mut self,
        operation: CollectionOperation,
        sort: SortId,
        operands: &[Term],
        attempt: &Attempt,
    ) -> Option<Term> {
        if operation != CollectionOperation::Join(Joint::Plain) {
            self.compare_items_of(operands);
        }
        if operation == CollectionOperation::Collect {
            return Some(self.listed(&operands[0], sort, attempt));
        }
        if let (CollectionOperation::FreeNames, [map]) = (operation, operands)
            && self.recorder.is_none()
            && let Some(names) =
                self.table.free_names.of(map, &self.engine.signature, &mut self.work)
        {
            return Some(names);
        }
        let (collection, maker) = (self.engine.collection(sort), self.maker(attempt));
        match collection.compute(operation, operands, maker, &mut self.work) {
            Ok(term) => Some(term),
            Err(SharedKey(key)) => self.undefined(Cause::SharedKey(key)),
        }
    }
}
