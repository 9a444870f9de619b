//! Makes an ordinary derivation of what the solver has found, and has the judge pass it.

use super::heap::Open;
use super::outcome::Doubt;
use super::record::{Event, Place, UnknownNames};
use super::state::{Solver, Stop};
use crate::engine::{Derivation, Halt, MOST_GOALS, Support};
use crate::semantics::Verdict;
use crate::term::{Term, Terms};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl Solver<'_> {
    /// The derivation that the steps make up, unless the judge cannot pass it.
    pub fn judged_derivation(&mut self) -> Result<Option<Rc<Derivation>>, Stop> {
        let derivation: Rc<Derivation> = self.derivation();
        self.search.most_goals = MOST_GOALS;
        let doubt: Doubt = match self.search.judge_tree(&derivation) {
            Verdict::Yes(()) => return Ok(Some(derivation)),
            Verdict::Undecided((_, halt @ Halt::Interrupted)) => return Err(Stop::Halt(halt)),
            Verdict::Undecided((_, halt)) => Doubt::Halt(halt),
            Verdict::No(_) => Doubt::Unconfirmed,
        };
        self.guess(doubt);
        self.spend(derivation.size.min(self.nodes.len() as u64) * 8).map(|()| None)
    }

    fn derivation(&mut self) -> Rc<Derivation> {
        let mut names = UnknownNames::default();
        self.named_unknowns
            .iter()
            .for_each(|&(it, name)| names.reserve(self.heap.resolve(it), name));
        let (heap, mut done) = (&self.heap, FxHashMap::default());
        // Any context would do where one is still unknown, and the empty one can be extended.
        let mut constant =
            |unknown: Open| heap.empty_for(unknown).unwrap_or_else(|| names.constant(unknown));
        let mut ground = |term: Open| heap.term_at(term, u32::MAX, &mut done, &mut constant);
        let mut slots: Vec<Terms> =
            self.nodes.iter().map(|it| it.slots.iter().map(|&it| ground(it)).collect()).collect();
        let mut premises: Vec<Vec<(Place, Rc<Derivation>)>> = vec![Vec::new(); self.nodes.len()];
        for step in self.steps.iter().rev() {
            let derivation: Rc<Derivation> = match step.event {
                Event::Derived(ref derivation) => derivation.clone(),
                Event::Applied { rule: id, values } => {
                    let (rule, shared) = (self.rule(id), self.facts.rules[id].shared);
                    let bindings = (0..rule.variables.len())
                        .map(|it| (shared >> it & 1 != 0).then(|| ground(values.variable(it))));
                    let mut own: Vec<(Place, Rc<Derivation>)> =
                        std::mem::take(&mut premises[step.node]);
                    own.sort_by_key(|it| it.0);
                    let mut inputs: Terms = std::mem::take(&mut slots[step.node]);
                    let results: Terms = inputs.drain(rule.conclusion.inputs.len()..).collect();
                    Rc::new(Derivation {
                        rule: id,
                        inputs,
                        results,
                        bindings: bindings.collect::<Box<[Option<Term>]>>(),
                        size: own.iter().fold(1, |sum, it| it.1.size.saturating_add(sum)),
                        supports: own.into_iter().map(|it| Support::Premise(it.1)).collect(),
                        read: 0,
                        drawn: 0,
                        writes: false,
                    })
                }
                _ => continue,
            };
            match self.nodes[step.node].parent {
                Some(parent) => premises[parent].push((self.nodes[step.node].place, derivation)),
                None => return derivation,
            }
        }
        unreachable!("some step derives the goal")
    }
}
