//! Where a run starts, what its store is, and where it has finished.

use super::search::{Cut, Search, had_enough};
use super::{Attempt, Engine, Goal, is_map, variables_in};
use crate::definition::{RelationId, RelationKind, Run, Schema};
use crate::syntax::Span;
use crate::term::{Entry, Origin, Shape, SortId, Term, Terms};

impl Engine {
    /// The sort of a program.
    pub fn program_sort(&self) -> Option<SortId> {
        self.definition.run.as_ref().map(|run| run.variables[run.program].sort)
    }

    pub fn store_sort(&self) -> Option<SortId> {
        self.definition.run.as_ref().and_then(|run| Some(run.variables[run.store?].sort))
    }

    /// Whether the store's sort has room for this entry.
    pub fn may_store(&self, key: &Term, value: &Term) -> bool {
        self.definition.grammar.productions.iter().any(|production| match production.shape {
            Shape::Map { key: keys, value: values }
                if Some(production.sort) == self.store_sort() =>
            {
                self.signature.belongs(key, keys) && self.signature.belongs(value, values)
            }
            _ => false,
        })
    }

    /// Whether programs run by big steps alone.
    pub fn runs_by_big_steps(&self) -> bool {
        self.definition.run.as_ref().is_some_and(|run| {
            self.definition.relations[run.relation].kind != RelationKind::SmallSteps
        })
    }

    /// A store with these keys and values, none of which a step has written.
    pub fn store_of(&self, entries: impl IntoIterator<Item = (Term, Term)>) -> Option<Term> {
        let empty: Term = self.signature.empty_map(self.store_sort()?);
        Some(empty.as_map()?.edited(
            entries.into_iter().map(|(key, value)| (key, Some(Entry { value, written: 0 }))),
        ))
    }

    /// Step 0. Without a store it has an empty one.
    pub fn start(&self, program: &Term, store: Option<&Term>) -> Option<Goal> {
        let run: &Run = self.definition.run.as_ref()?;
        let mut attempt: Attempt = Attempt::new(&run.variables);
        for id in run.start.iter().flat_map(variables_in) {
            attempt.set(
                id,
                match store {
                    _ if id == run.program => program.clone(),
                    Some(store) if Some(id) == run.store => store.clone(),
                    _ => self.signature.empty_map(run.variables[id].sort),
                },
            );
        }
        Search::new(self).goal(run.relation, &run.start, &attempt).ok()?
    }

    /// The goal that gives a program its meaning by big steps, if there is a judgement for that.
    pub fn big_start(&self, program: &Term, store: Option<&Term>) -> Option<Goal> {
        let start: Goal = self.start(program, store)?;
        if self.runs_by_big_steps() {
            return Some(start);
        }
        let relations = self
            .definition
            .relations
            .iter()
            .enumerate()
            .filter(|(_, relation)| relation.kind == RelationKind::BigSteps);
        let mut declarations = relations
            .flat_map(|(id, relation)| relation.signatures.iter().map(move |slots| (id, slots)));
        declarations.find_map(|(relation, slots): (RelationId, _)| {
            let parts: Vec<&Term> =
                [program].into_iter().chain(self.beside(&start)).chain(&start.inputs).collect();
            let input = |&sort: &SortId| {
                let given: Option<Term> = parts
                    .iter()
                    .find(|part| self.signature.belongs(part, sort))
                    .map(|&part| part.clone());
                given.or_else(|| {
                    is_map(&self.definition, sort).then(|| self.signature.empty_map(sort))
                })
            };
            let inputs: Terms = slots.inputs.iter().map(input).collect::<Option<Terms>>()?;
            let has_program: bool = inputs.iter().any(|input| {
                input.is_same(program) || input.kids().iter().any(|kid| kid.is_same(program))
            });
            has_program.then_some(Goal { relation, inputs })
        })
    }

    /// The store among the inputs or the results of a judgement, or directly within one of them.
    #[inline]
    pub fn store_in<'t>(&self, slots: &'t [Term]) -> Option<&'t Term> {
        let sort: SortId = self.store_sort()?;
        let is_store = |term: &&Term| term.as_map().is_some_and(|map| map.sort == sort);
        let is_wrapping = |slot: &&Term| {
            slot.origin() == Origin::Made
                || !self.program_sort().is_some_and(|sort| self.signature.belongs(slot, sort))
        };
        slots
            .iter()
            .find(is_store)
            .or_else(|| slots.iter().filter(is_wrapping).flat_map(Term::kids).find(is_store))
    }

    /// Puts another store where `store_in` finds one.
    pub fn put_store(&self, slots: &mut Terms, store: Term) {
        let Some(old) = self.store_in(slots).cloned() else {
            return;
        };
        let swapped = |term: &Term| {
            if term.is_same(&old) { store.clone() } else { term.clone() }
        };
        for slot in slots {
            *slot = match slot.form() {
                Some(form) if slot.kids().iter().any(|kid| kid.is_same(&old)) => {
                    self.signature.node(
                        form,
                        slot.kids().iter().map(swapped).collect(),
                        Span::default(),
                        Origin::Made,
                    )
                }
                _ => swapped(slot),
            };
        }
    }

    /// If a configuration is final, its value: what the pattern's first metavariable that is no map matched.
    pub fn finish(&self, configuration: &Goal) -> Option<Option<Term>> {
        let run: &Run = self.definition.run.as_ref()?;
        run.finals.iter().find_map(|pattern: &Vec<Schema>| {
            let mut value: Option<Term> = None;
            let flow = Search::new(self).match_all(
                pattern,
                &configuration.inputs,
                &mut Attempt::new(&run.variables),
                &mut |_, attempt| {
                    value = pattern
                        .iter()
                        .flat_map(variables_in)
                        .filter_map(|id| attempt.get(id))
                        .find(|term| term.as_map().is_none())
                        .cloned();
                    Err(Cut::Enough)
                },
            );
            had_enough(flow).ok()?.then_some(value)
        })
    }

    /// Whether a term has nothing more to do: it is a `v`, or is final in the program's place.
    pub fn is_value(&self, term: &Term) -> bool {
        let sorts = self.definition.grammar.sorts.iter().enumerate();
        let is_v: bool = sorts
            .filter(|(_, sort)| sort.roots.iter().any(|root| root == "v"))
            .any(|(index, _)| self.signature.belongs(term, SortId(index as u32)));
        is_v || matches!(term, Term::Integer { .. } | Term::Large(_) | Term::String(_))
            || term.as_truth().is_some()
            || self.start(term, None).is_some_and(|start| self.finish(&start).is_some())
    }
}
