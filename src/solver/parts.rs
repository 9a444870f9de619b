//! A second search, which takes what a premise leaves open from the parts of its conclusion.
//!
//! The `A` of `Γ ⊢ A ⊃ B` could be any formula, and the first search goes through them all by size. But a normal proof has only
//! subformulas of its conclusion, and the middle term of a transitivity is often a part too. This search never gives a no.

use super::agenda::{Way, Ways};
use super::facts::slots;
use super::heap::Open;
use super::jobs::Job;
use super::record::Event;
use super::state::Solver;
use crate::definition::{Judgement, Schema, VariableId};
use crate::engine::variables_in;
use crate::term::Term;
use rustc_hash::FxHashSet;

const MOST_PARTS: usize = 1_000;

impl<'e> Solver<'e> {
    /// The ways to make a part of the conclusion of what a premise leaves open, if it leaves anything so.
    pub fn ways_among_parts(
        &mut self,
        judgement: &'e Judgement,
        job: Job<'e>,
        node: usize,
    ) -> Option<Ways<'e>> {
        let terms = self.nodes[node].slots.clone();
        let open: Open =
            slots(judgement).zip(terms).find_map(|(it, term)| self.left_open(it, term, job))?;
        let mut ways = Ways::new();
        for part in self.parts_of(job.scope.node) {
            let part: Open = self.heap.constant(part);
            let (mark, deferred) = (self.mark(), self.heap.deferred.len());
            let fits: bool = self.heap.unify(part, open).is_ok();
            self.undo(mark);
            self.heap.deferred.truncate(deferred);
            ways.extend(fits.then(|| Way::Equations(job, vec![(part, open)], Event::Guessed)));
        }
        Some(ways)
    }

    /// A slot that has an unknown which the conclusion lacks. Of a context such as `Γ, A`, it is that unknown alone.
    fn left_open(&mut self, schema: &Schema, term: Open, Job { scope, .. }: Job) -> Option<Open> {
        let rule = self.rule(scope.rule);
        let concluded: Vec<VariableId> = slots(&rule.conclusion).flat_map(variables_in).collect();
        let own: VariableId = variables_in(schema).find(|&id| {
            !concluded.contains(&id) && self.heap.ground(scope.variable(id)).is_none()
        })?;
        let is_context: bool = variables_in(schema).any(|id| {
            let sort = rule.variables[id].sort;
            self.engine.definition.grammar.collection(sort).is_some()
                || self.heap.sorts.map(sort).is_some()
        });
        Some(if is_context { scope.variable(own) } else { term })
    }

    /// The different parts of a node's ground slots, the smallest first.
    fn parts_of(&mut self, node: usize) -> Vec<Term> {
        let slots = self.nodes[node].slots.clone();
        let mut pending: Vec<Term> = slots.iter().filter_map(|&it| self.heap.ground(it)).collect();
        let (mut parts, mut met): (Vec<Term>, FxHashSet<Term>) = Default::default();
        while let Some(part) = pending.pop().filter(|_| parts.len() < MOST_PARTS) {
            if met.insert(part.clone()) {
                let entries = part.as_map().into_iter().flat_map(|it| it.in_order());
                pending.extend(entries.map(|(_, entry)| entry.value.clone()));
                pending.extend(part.kids().iter().cloned());
                parts.push(part);
            }
        }
        self.heap.work += 2 * parts.len() as u64;
        parts.sort_by_key(Term::size);
        parts
    }
}
