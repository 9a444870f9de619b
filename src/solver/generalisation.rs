//! `{α…} = fv(τ) ∖ fv(Γ)`, where `τ` has unknowns: each of those that `Γ` lacks becomes a new name.
//!
//! It comes after the premises that give `τ`, and before those that use `α…`. Any earlier, it would fix what is not known yet.

use super::computations::{Value, known};
use super::facts::Generalisation;
use super::freezing::Holes;
use super::heap::{Open, Opens};
use super::jobs::{Agenda, Equations, Job, Progress, Task};
use super::outcome::Doubt;
use super::state::{Solver, Stop};
use super::table::NameKind;
use crate::term::{SortId, Symbol, Term};

impl<'e> Solver<'e> {
    /// The generalisation that a job is, unless its names have come from elsewhere.
    pub fn generalisation_of(&self, job: &Job) -> Option<&Generalisation<'e>> {
        let is_it = |it: &&Generalisation| {
            matches!(job.task, Task::Premise(_))
                && job.place == Some((it.premise, 0))
                && it.holders.iter().all(|&id| self.heap.is_unknown(job.scope.variable(id)))
        };
        self.facts.rules[job.scope.rule].generalisations.iter().find(is_it)
    }

    /// Whether a job uses names that one of these is still to generalise.
    pub fn is_put_off(&self, job: &Job, others: &[Job]) -> bool {
        !self.facts.rules[job.scope.rule].generalisations.is_empty()
            && job.place.is_some_and(|(index, _)| {
                let own = others.iter().filter(|it| {
                    it.scope.node == job.scope.node && it.scope.rule == job.scope.rule
                });
                own.filter_map(|it| self.generalisation_of(it)).any(|it| it.is_later[index])
            })
    }

    pub fn generalise(&mut self, job: Job<'e>, agenda: &Agenda<'e>) -> Result<Progress, Stop> {
        let (facts, scope) = (self.facts.clone(), job.scope);
        let mut all = facts.rules[scope.rule].generalisations.iter();
        let own: &Generalisation =
            all.find(|it| job.place == Some((it.premise, 0))).expect("the job is one");
        self.heap.node = scope.node as u32;
        let mut terms = Opens::new();
        for schema in own.bodies.iter().copied().chain(own.contexts) {
            terms.push(match self.value(schema, scope)? {
                Value::Waits => {
                    self.guess(Doubt::Generalisation);
                    return Ok(Progress::FAILS);
                }
                value => known!(value),
            });
        }
        let (bodies, contexts) = terms.split_at(own.bodies.len());
        let (names, whole) =
            (scope.variable(own.names), self.rule(scope.rule).variables[own.names].sort);
        let (list, sort) =
            self.heap.list_parts(whole).map_or((None, whole), |(cell, sort)| (Some(cell), sort));
        let taken: Vec<Open> = self.generalisable(own, job, bodies, contexts, sort);
        let waits: Vec<Open> = agenda.waiting.iter().flat_map(|it| it.terms()).collect();
        if self.heap.unknowns(&waits).iter().any(|it| taken.contains(it)) {
            self.guess(Doubt::Generalisation);
        }
        let mut equations = Equations::new();
        for term in taken {
            let name: Open = match self.heap.is_unknown(term) {
                true => {
                    let name: Term = self.draw_name(NameKind { sort, is_generalised: true });
                    self.heap.constant(name)
                }
                false => term,
            };
            equations.push((name, term));
        }
        let Some(cell) = list else {
            // The name might also be one that binds nothing.
            self.guess(Doubt::Generalisation);
            let unused: Term = self.draw_name(NameKind { sort, is_generalised: true });
            let vacuous = equations.is_empty().then(|| vec![(self.heap.constant(unused), names)]);
            return Ok(Progress::Holds(
                equations.into_iter().map(|it| vec![it, (it.0, names)]).chain(vacuous).collect(),
            ));
        };
        let all: Vec<Open> = equations.iter().map(|it| it.0).collect();
        equations.push((self.heap.list(cell, &all), names));
        Ok(Progress::Holds(vec![equations]))
    }

    /// The unknowns and the free names of the bodies that the contexts lack, from left to right.
    fn generalisable(
        &mut self,
        own: &Generalisation,
        Job { scope, .. }: Job,
        bodies: &[Open],
        contexts: &[Open],
        sort: SortId,
    ) -> Vec<Open> {
        let mut holes = Holes::default();
        let frozen: Vec<Term> = bodies.iter().map(|&it| self.heap.freeze(it, &mut holes)).collect();
        let mut unknowns: Vec<Open> = holes.unknowns.clone();
        unknowns.retain(|&it| self.heap.may_be(it, sort));
        // An unknown that is older than the rule came in by its conclusion. As a rule only the context can have brought it.
        let mut inlets =
            (0..u64::BITS as usize).filter(|id| own.inlets.is_some_and(|it| it >> id & 1 != 0));
        if own.inlets.is_some() && inlets.all(|id| self.heap.ground(scope.variable(id)).is_some()) {
            unknowns.retain(|&it| !self.heap.is_older(it, scope.values.0));
        } else {
            let held: Opens = self.heap.unknowns(contexts);
            unknowns.retain(|it| !held.contains(it));
            if unknowns.iter().any(|&it| self.heap.is_older(it, scope.values.0)) {
                self.guess(Doubt::Generalisation);
            }
        }
        let mut names: Vec<Symbol> = self.free_names(&frozen);
        if !names.is_empty() {
            let contexts: Vec<Term> =
                contexts.iter().map(|&it| self.heap.freeze(it, &mut holes)).collect();
            names.retain(|&name| !contexts.iter().any(|it| it.has_free(name)));
        }
        // A name that the goal has might have been left free.
        if !own.takes_all && !names.is_empty() {
            self.guess(Doubt::Generalisation);
        }
        let names = names
            .into_iter()
            .map(|symbol| self.heap.constant(Term::Name { symbol, span: Default::default() }));
        names.chain(unknowns).collect()
    }

    /// It meets each shared part once, since a type may be vast when it is written out.
    fn free_names(&mut self, terms: &[Term]) -> Vec<Symbol> {
        let (mut names, mut done): (Vec<Symbol>, _) = Default::default();
        for term in terms {
            super::freezing::with_leaves(&self.engine.signature, term, &mut done, &mut |leaf| {
                names.extend(leaf.as_name().filter(|it| !names.contains(it) && term.has_free(*it)));
                None
            });
        }
        names
    }
}
