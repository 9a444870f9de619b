//! When each kind of side condition can be taken, and what it then comes to.

use super::computations::{Value, known};
use super::freezing::Holes;
use super::heap::Open;
use super::jobs::{Job, Progress, Scope, Task};
use super::outcome::Doubt;
use super::state::{Solver, Stop};
use crate::definition::{Computation, Condition, Premise, Schema, VariableId};
use crate::engine::{variables_in, variables_of};
use crate::semantics::Verdict;
use crate::term::{SortId, Term};

/// What a premise `⊨ A` costs. Small values refute most, and a proof starts another process.
const INFERENCES_A_REFUTATION: u64 = 200;
const INFERENCES_A_PROOF: u64 = 20_000;

impl<'e> Solver<'e> {
    /// If it waits, it is for the caller to undo what it has done.
    pub fn attempt(&mut self, job: Job<'e>) -> Result<Progress, Stop> {
        Ok(match job.task {
            Task::Premise(premise) => return self.side_premise(premise, job),
            Task::Equation(schema, term) => return self.equate(schema, term, job),
            Task::Equal(a, b) if self.heap.is_map(a) && self.heap.is_map(b) => {
                self.equate_maps(a, b, false)
            }
            Task::Equal(a, b) => {
                let grounds: [bool; 2] = [a, b].map(|it| self.heap.ground(it).is_some());
                let is_unordered: bool =
                    self.heap.form(a).is_some_and(|it| self.heap.is_unordered(it));
                let is_ready: bool =
                    if is_unordered { !grounds.contains(&false) } else { grounds.contains(&true) };
                if is_ready { Progress::once(a, b) } else { Progress::Waits }
            }
            Task::InSort(term, sort) => match self.heap.constrain(term, sort) {
                Err(fault) => Progress::Fails(fault),
                Ok(()) if self.heap.deferred.is_empty() => Progress::Unfolded,
                Ok(()) => Progress::Waits,
            },
        })
    }

    fn side_premise(&mut self, premise: &'e Premise, job: Job<'e>) -> Result<Progress, Stop> {
        let Job { scope, place, .. } = job;
        let needed: Vec<VariableId> = match &premise.condition {
            Condition::Match { pattern, value } => {
                let wanted: Open = self.instance_as(pattern, scope, place, true);
                return match self.equate(value, wanted, job)? {
                    Progress::Waits
                        if matches!(value, Schema::Computed(..))
                            && self.construction(value, scope).is_none() =>
                    {
                        self.spawned.push(Job { task: Task::Equation(value, wanted), ..job });
                        Ok(Progress::Unfolded)
                    }
                    Progress::Waits => {
                        Ok(Progress::once(self.instance(value, scope, place), wanted))
                    }
                    progress => Ok(progress),
                };
            }
            Condition::Holds(truth) => {
                let wanted: Open = self.heap.constant(Term::truth(true));
                return Ok(match self.equate(truth, wanted, job)? {
                    Progress::Holds(ways)
                        if let [way] = &ways[..]
                            && let [(found, _)] = way[..]
                            && let Some(found) = self.heap.known(found) =>
                    {
                        Progress::of(found.as_truth() == Some(true))
                    }
                    progress => progress,
                });
            }
            Condition::InSort(term, sort) => {
                let term: Open = self.instance(term, scope, place);
                self.spawned.push(Job { task: Task::InSort(term, *sort), ..job });
                return Ok(Progress::Unfolded);
            }
            Condition::Entry {
                key,
                value: None,
                map: Schema::Computed(Computation::Members(sort), whole),
            } => {
                let whole: Open = known!(self.value(&whole[0], scope)?);
                let member: Open = self.instance(key, scope, place);
                return Ok(self.member(member, whole, *sort));
            }
            Condition::Entry { key, value, map } => {
                let map: Open = known!(self.value(map, scope)?);
                let (key, value) = (
                    self.instance(key, scope, place),
                    value.as_ref().map(|it| self.instance(it, scope, place)),
                );
                return self.entry(map, key, value);
            }
            Condition::Element { list, first, index, element } => {
                let (list, first) =
                    (known!(self.value(list, scope)?), known!(self.value(first, scope)?));
                let (Some(all), Some(Term::Integer(first))) =
                    (self.heap.elements(list), self.heap.ground(first))
                else {
                    return Ok(Progress::Waits);
                };
                let [index, element] = [index, element].map(|it| self.instance(it, scope, place));
                let way = |(own, at): (Open, i64)| {
                    vec![(self.heap.constant(Term::small(at)), index), (own, element)]
                };
                return Ok(Progress::Holds(all.into_iter().zip(first..).map(way).collect()));
            }
            Condition::Each(repetition) => return self.unroll(repetition, job),
            Condition::Fresh(id) => return Ok(self.freshen(scope, *id)),
            Condition::Unused { key, map } => return self.unused(scope, *key, map),
            Condition::Not(inner) if let Some(progress) = self.deny_at_a_glance(inner, job)? => {
                return Ok(progress);
            }
            Condition::Not(_) => {
                let affirmed = self.facts.rules[scope.rule].affirmed;
                let is_needed = |&id: &VariableId| affirmed >> id & 1 != 0;
                variables_of(&premise.condition).into_iter().filter(is_needed).collect()
            }
            Condition::Valid(assertion) => {
                let assertion: Open = known!(self.value(assertion, scope)?);
                let Some(assertion) = self.heap.ground(assertion) else {
                    return Ok(Progress::Waits);
                };
                if self.assertions.insert(assertion.clone()) {
                    let is_refuted: bool =
                        matches!(self.engine.validity(&assertion), Verdict::No(_));
                    self.spend(if is_refuted {
                        INFERENCES_A_REFUTATION
                    } else {
                        INFERENCES_A_PROOF
                    })?;
                }
                variables_of(&premise.condition)
            }
            Condition::Steps(steps) => steps.inputs.iter().flat_map(variables_in).collect(),
            Condition::Open(_) | Condition::Output(_) => return Ok(Progress::Unfolded),
            Condition::Input(_) => {
                self.guess(Doubt::Unconfirmed);
                return Ok(Progress::FAILS);
            }
            other => variables_of(other),
        };
        let Some(mut attempt) = self.ground_attempt(scope, needed) else {
            return Ok(Progress::Waits);
        };
        for id in variables_of(&premise.condition) {
            self.heap.ground(scope.variable(id)).into_iter().for_each(|it| attempt.set(id, it));
        }
        let premises: &[Premise] = std::slice::from_ref(premise);
        let progress =
            self.ways_by_search(scope, attempt, &Holes::default(), &|search, attempt, then| {
                search.prove(premises, attempt, then)
            })?;
        // Another bound name might have done. One that the goal had in its way has been renamed already.
        let is_about_binder = |it: &VariableId| {
            self.facts.rules[scope.rule].binders.contains(it)
                && !self.heap.is_unknown(scope.variable(*it))
        };
        let is_drawn = |it: &VariableId| {
            self.heap
                .known(scope.variable(*it))
                .and_then(Term::as_name)
                .is_some_and(|it| self.kind_of_name(it).is_some())
        };
        if matches!((&premise.condition, &progress), (Condition::Not(_), Progress::Holds(ways)) if ways.is_empty())
            && variables_of(&premise.condition)
                .iter()
                .any(|it| is_about_binder(it) && !is_drawn(it))
        {
            self.guess(Doubt::Name);
        }
        Ok(progress)
    }

    /// `A ∈ Γ`, for a list or a set.
    fn member(&mut self, member: Open, whole: Open, sort: SortId) -> Progress {
        if self.heap.is_unknown(whole) || !self.heap.is_listable(whole) {
            return Progress::Waits;
        }
        let mut holes = Holes::default();
        let frozen: Term = self.heap.freeze(whole, &mut holes);
        if frozen.has_metavariable() && self.heap.ground(member).is_none() {
            self.guess(Doubt::Halt(crate::engine::Halt::AboutMetavariable));
        }
        let mut members: Vec<&Term> =
            self.engine.members_beside(&frozen, sort, &|it| self.heap.hole(it).is_some());
        let mut met = rustc_hash::FxHashSet::default();
        members.retain(|&it| met.insert(it));
        Progress::Holds(
            members
                .into_iter()
                .map(|it| vec![(self.heap.thaw(it, &holes.unknowns), member)])
                .collect(),
        )
    }

    /// A negation that the unknowns in it cannot change: two terms that cannot be made equal, or a key that is not there.
    fn deny_at_a_glance(
        &mut self,
        denied: &'e Condition,
        job: Job<'e>,
    ) -> Result<Option<Progress>, Stop> {
        if job.terms().into_iter().all(|it| self.heap.ground(it).is_some()) {
            return Ok(None);
        }
        let (mark, scope) = (self.mark(), job.scope);
        let holds: Option<bool> = match denied {
            Condition::Match { pattern, value } => {
                match (self.value(pattern, scope)?, self.value(value, scope)?) {
                    (Value::Known(a), Value::Known(b))
                        if self.heap.resolve(a) == self.heap.resolve(b) =>
                    {
                        Some(false)
                    }
                    (Value::Known(a), Value::Known(b)) => {
                        self.heap.unify(a, b).is_err().then_some(true)
                    }
                    _ => None,
                }
            }
            Condition::Entry { key, value: None, map } => {
                match (self.value(key, scope)?, self.value(map, scope)?) {
                    (Value::Known(key), Value::Known(map)) if self.heap.ground(key).is_some() => {
                        match self.entry(map, key, None)? {
                            Progress::Holds(ways) => Some(ways.is_empty()),
                            _ => None,
                        }
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        self.undo(mark);
        Ok(holds.map(Progress::of))
    }

    /// `x fresh`. Whether a name that is there already is fresh is left to the judge.
    fn freshen(&mut self, scope: Scope, id: VariableId) -> Progress {
        let term: Open = scope.variable(id);
        if self.heap.is_unknown(term) {
            if !self.heap.may_be(term, SortId::NAME) {
                return Progress::Waits;
            }
            if self.heap.is_older(term, scope.values.0) {
                self.guess(Doubt::Name);
            }
            self.name(term, false);
        }
        Progress::of(true)
    }

    /// `l ∉ dom(σ)`, which picks the key unless that is known.
    fn unused(&mut self, scope: Scope, id: VariableId, map: &'e Schema) -> Result<Progress, Stop> {
        let (key, map) = (scope.variable(id), known!(self.value(map, scope)?));
        let sort: SortId = self.rule(scope.rule).variables[id].sort;
        let kinds: [fn(u32) -> Term; 2] = [Term::Location, |it| Term::small(it.into())];
        let kind = kinds.into_iter().find(|it| self.engine.signature.belongs(&it(0), sort));
        let is_given: bool = self.heap.ground(key).is_some();
        for number in 0.. {
            let offer: Open = match kind {
                _ if is_given => key,
                Some(kind) => self.heap.constant(kind(number)),
                None => return Ok(self.freshen(scope, id)),
            };
            match self.entry(map, offer, None)? {
                Progress::Holds(ways) if ways.is_empty() => {
                    if !is_given {
                        self.guess(Doubt::Name);
                    }
                    return Ok(Progress::once(offer, key));
                }
                Progress::Holds(_) if is_given => break,
                Progress::Holds(_) => {}
                other => return Ok(other),
            }
        }
        Ok(Progress::FAILS)
    }
}
