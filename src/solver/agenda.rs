//! The solver's loop. It takes the job that is most determined, and calls itself only where there is a choice.

use super::facts::slots;
use super::jobs::{Agenda, Equations, Job, Progress, Task};
use super::record::{Event, Fault};
use super::state::{End, Flow, Solver, Stop};
use super::table::Recollection;
use crate::definition::{Computation, Condition, Judgement, RuleId, Schema};
use crate::engine::{Derivation, variables_in};
use crate::term::deep;
use smallvec::{SmallVec, smallvec};
use std::cmp::Reverse;
use std::rc::Rc;

/// One alternative. Those that derive a node have its number first.
pub(super) enum Way<'e> {
    Rule(usize, RuleId),
    Derivation(usize, Rc<Derivation>),
    Answer(usize, Recollection<'e>),
    Equations(Job<'e>, Equations, Event),
    /// There is nothing to choose.
    On,
}

pub(super) type Ways<'e> = SmallVec<[Way<'e>; 1]>;

fn judgement_of<'e>(job: &Job<'e>) -> Option<&'e Judgement> {
    match job.task {
        Task::Premise(premise) if let Condition::Judgement(judgement) = &premise.condition => {
            Some(judgement)
        }
        _ => None,
    }
}

/// Whether a side condition would pick a name or an order, where a judgement before it may yet give one.
fn picks_too_soon(job: &Job, agenda: &Agenda) -> bool {
    let picks: bool = match job.task {
        Task::Premise(premise) => matches!(
            premise.condition,
            Condition::Fresh(_)
                | Condition::Unused { .. }
                | Condition::Match { pattern: Schema::Computed(Computation::Members(_), _), .. }
        ),
        Task::Equation(schema, _) => matches!(schema, Schema::Computed(Computation::Members(_), _)),
        _ => false,
    };
    let is_before = |other: &Job| {
        judgement_of(other).is_some() && (job.place.is_none() || other.place < job.place)
    };
    picks && (agenda.next.is_some() || agenda.frame.jobs.iter().any(is_before))
}

impl<'e> Solver<'e> {
    /// Calls `end` once for each way to finish the agenda. It is for the caller to undo what is left.
    pub fn run(&mut self, mut agenda: Agenda<'e>, end: End<'_, 'e>) -> Flow {
        loop {
            self.spend(1)?;
            let Some(mut ways) = self.next_ways(&mut agenda)? else { return end(self, agenda) };
            if ways.len() != 1 {
                return self.try_each(ways, &agenda, end);
            }
            if !self.take(ways.remove(0), &mut agenda)? {
                return Ok(());
            }
        }
    }

    pub fn try_each(
        &mut self,
        ways: impl IntoIterator<Item = Way<'e>>,
        agenda: &Agenda<'e>,
        end: End<'_, 'e>,
    ) -> Flow {
        let mark = self.mark();
        for (count, way) in ways.into_iter().enumerate() {
            self.has_chosen |= count > 0;
            self.spend(1)?;
            let mut own: Agenda = agenda.clone();
            if self.take(way, &mut own)? {
                deep(|| self.run(own, end))?;
            }
            self.undo(mark);
        }
        Ok(())
    }

    /// Says whether the way leads on.
    fn take(&mut self, way: Way<'e>, agenda: &mut Agenda<'e>) -> Result<bool, Stop> {
        match way {
            Way::On => Ok(true),
            Way::Rule(node, rule) => self.apply(node, rule, agenda),
            Way::Derivation(node, derivation) => self.adopt(node, derivation, agenda),
            Way::Answer(node, answer) => self.recall(node, &answer, agenda),
            Way::Equations(Job { scope, place, .. }, equations, event) => {
                self.heap.node = scope.node as u32;
                if let Err(fault) =
                    equations.into_iter().try_for_each(|(a, b)| self.heap.unify(a, b))
                {
                    return self.fail(scope.node, place.map(|it| it.0), fault).map(|()| false);
                }
                self.take_jobs(scope, place, &mut agenda.frame.jobs);
                self.end_step(scope.node, event);
                Ok(true)
            }
        }
    }

    /// The ways to go on, unless the derivation is finished.
    fn next_ways(&mut self, agenda: &mut Agenda<'e>) -> Result<Option<Ways<'e>>, Stop> {
        if let Some(ways) = self.side_condition(agenda)? {
            return Ok(Some(ways));
        }
        if let Some(node) = agenda.next.take() {
            return self.ways_to_derive(node, agenda).map(Some);
        }
        let jobs: &[Job] = &agenda.frame.jobs;
        let ready = (0..jobs.len())
            .filter(|&at| judgement_of(&jobs[at]).is_some() && !self.is_put_off(&jobs[at], jobs));
        let ready: SmallVec<[usize; 4]> = ready.collect();
        let first = ready.iter().copied().find(|&at| {
            ready.len() == 1 || !self.keeps_to_parts && self.has_ground_subject(&jobs[at])
        });
        if let Some(at) = first.or_else(|| {
            ready.iter().copied().max_by_key(|&at| (self.determinacy(&jobs[at]), Reverse(at)))
        }) {
            let job: Job = agenda.frame.jobs.remove(at);
            let judgement: &Judgement = judgement_of(&job).expect("it is a judgement");
            self.ask_premise(judgement, job, agenda);
            let node: usize = self.nodes.len() - 1;
            if self.keeps_to_parts
                && !self.is_directed(node)
                && let Some(ways) = self.ways_among_parts(judgement, job, node)
            {
                return Ok(Some(ways));
            }
        } else if let Some(at) = jobs.iter().position(|it| self.generalisation_of(it).is_some()) {
            let job: Job = agenda.frame.jobs.remove(at);
            let progress: Progress = self.generalise(job, agenda)?;
            return self
                .ways_of(job, progress, Event::Generalised(job.place.map_or(0, |it| it.0)), agenda)
                .map(Some);
        } else {
            agenda.waiting.append(&mut agenda.frame.jobs);
            let Some(caller) = agenda.frame.caller else { return Ok(None) };
            agenda.frame = self.suspended[caller].clone();
        }
        Ok(Some(smallvec![Way::On]))
    }

    /// Takes the first side condition that need not wait.
    fn side_condition(&mut self, agenda: &mut Agenda<'e>) -> Result<Option<Ways<'e>>, Stop> {
        let own: usize = agenda.frame.jobs.len();
        for at in 0..own + agenda.waiting.len() {
            let job: Job = if at < own { agenda.frame.jobs[at] } else { agenda.waiting[at - own] };
            if judgement_of(&job).is_some()
                || self.generalisation_of(&job).is_some()
                || self.is_put_off(&job, &agenda.frame.jobs)
                || picks_too_soon(&job, agenda)
            {
                continue;
            }
            let mark = self.mark();
            self.heap.node = job.scope.node as u32;
            self.spend(1)?;
            match self.attempt(job)? {
                Progress::Waits => self.undo(mark),
                progress => {
                    let _ = if at < own {
                        agenda.frame.jobs.remove(at)
                    } else {
                        agenda.waiting.remove(at - own)
                    };
                    return self
                        .ways_of(job, progress, Event::Held(job.place.map(|it| it.0)), agenda)
                        .map(Some);
                }
            }
        }
        Ok(None)
    }

    pub fn ways_of(
        &mut self,
        job: Job<'e>,
        progress: Progress,
        event: Event,
        agenda: &mut Agenda<'e>,
    ) -> Result<Ways<'e>, Stop> {
        self.take_jobs(job.scope, job.place, &mut agenda.frame.jobs);
        let fault: Fault = match progress {
            Progress::Waits | Progress::Unfolded => return Ok(smallvec![Way::On]),
            Progress::Holds(ways) if ways.is_empty() => Fault::Condition,
            Progress::Holds(ways) => {
                return Ok(ways
                    .into_iter()
                    .map(|it| Way::Equations(job, it, event.clone()))
                    .collect());
            }
            Progress::Fails(fault) => fault,
        };
        self.fail(job.scope.node, job.place.map(|it| it.0), fault).map(|()| Ways::new())
    }

    fn ways_to_derive(&mut self, node: usize, agenda: &Agenda<'e>) -> Result<Ways<'e>, Stop> {
        let is_directed: bool = self.is_directed(node);
        let ways: Ways = if let Some(plan) = self.approaches[node].plan {
            smallvec![Way::Rule(node, self.table.plans[plan].rule)]
        } else if let Some(found) = self.by_search(node)? {
            found.into_iter().map(|it| Way::Derivation(node, it)).collect()
        } else {
            match self.candidates(node) {
                rules
                    if rules.is_empty()
                        || rules.len() == 1 && (is_directed || self.asks_nothing(&rules)) =>
                {
                    rules.into_iter().map(|it| Way::Rule(node, it)).collect()
                }
                rules => {
                    let answers =
                        self.answers(node, &rules, agenda.room, u32::from(!is_directed))?;
                    answers.into_iter().map(|it| Way::Answer(node, it)).collect()
                }
            }
        };
        if ways.is_empty() {
            self.fail(node, None, Fault::NoRule)?;
        }
        Ok(ways)
    }

    /// Derives a node by these rules alone, apart from the agenda that it is on.
    pub fn derive_apart(
        &mut self,
        node: usize,
        rules: &[RuleId],
        room: u32,
        end: End<'_, 'e>,
    ) -> Flow {
        self.try_each(
            rules.iter().map(|&it| Way::Rule(node, it)),
            &Agenda { room, ..Agenda::default() },
            end,
        )
    }

    fn asks_nothing(&self, rules: &[RuleId]) -> bool {
        rules
            .iter()
            .flat_map(|&it| &self.rule(it).premises)
            .all(|it| it.judgements().next().is_none())
    }

    fn is_ground(&mut self, schema: &Schema, job: &Job) -> bool {
        variables_in(schema).all(|id| self.heap.ground(job.scope.variable(id)).is_some())
    }

    fn has_ground_subject(&mut self, job: &Job<'e>) -> bool {
        let subject =
            judgement_of(job).and_then(|it| it.inputs.get(self.subject_slot(it.relation)?));
        subject.is_some_and(|it| self.is_ground(it, job))
    }

    /// It counts the slots that are ground, and then those that are more than an unknown.
    fn determinacy(&mut self, job: &Job<'e>) -> (usize, usize) {
        let all = || judgement_of(job).into_iter().flat_map(slots);
        let is_begun = |it: &&Schema| !matches!(it, Schema::Variable(id) if self.heap.is_unknown(job.scope.variable(*id)));
        let begun: usize = all().filter(is_begun).count();
        (all().filter(|it| self.is_ground(it, job)).count(), begun)
    }
}
