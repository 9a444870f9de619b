//! Runs the program further than is known, and notes how it ends and which annotations fail.

use super::audit::{Audit, AuditProbe, BreachWatch};
use super::checkpoints::Checkpoints;
use super::cycle::{CycleFinder, may_repeat};
use super::outcome::{Cycle, End, Outcome};
use super::probe::{Predicate, Probe};
use super::pulse::{Pulse, SLICE, check_pulse};
use super::run::History;
use crate::semantics::{Interrupted, Limit, Machine, Pause, Program, Snapshot, Status};
use std::rc::Rc;

pub const MOST_STEPS: u64 = 2_000_000_000;

/// The most memory that one configuration may take.
const MOST_BYTES: usize = 1 << 30;

impl History {
    pub fn new(program: Rc<dyn Program>, most_steps: u64) -> History {
        let mut frontier: Box<dyn Machine> = program.start();
        let checkpoints = Checkpoints::starting_with(frontier.snapshot());
        let mut history = History {
            program,
            checkpoints,
            frontier,
            cycle_finder: CycleFinder::after(0),
            outcome: None,
            audit: None,
            breach_watch: None,
            most_steps,
        };
        history.note_end();
        history.start_audit();
        history
    }

    /// The run that is the same as this one before `edited`'s step, and goes on from `edited`.
    pub fn branch(&self, edited: Snapshot) -> History {
        let mut frontier: Box<dyn Machine> = self.program.start();
        frontier.restore(&edited);
        let mut history = History {
            program: self.program.clone(),
            cycle_finder: CycleFinder::after(edited.step),
            checkpoints: self.checkpoints.branch(edited),
            frontier,
            outcome: None,
            audit: None,
            breach_watch: None,
            most_steps: self.most_steps,
        };
        history.note_end();
        history.start_audit();
        history
    }

    /// Explores until the run ends or waits for input, or step `to` is known.
    pub fn explore(&mut self, to: u64, pulse: Pulse<'_>) -> Result<(), Interrupted> {
        let mut next_pulse: u64 = self.frontier.work() + SLICE;
        while self.outcome.is_none() && self.known() < to {
            let until: u64 = self.next_stop(to);
            let goes_on: bool =
                self.cycle_finder.advance(&*self.program, &mut *self.frontier, until);
            self.checkpoints.offer(&mut *self.frontier);
            if let Some(period) = self.cycle_finder.period() {
                self.close_cycle(self.known(), period);
            } else if goes_on && self.checkpoints.largest() > MOST_BYTES {
                let message: String =
                    "the configuration has passed the memory limit of 1 GB".to_owned();
                let end =
                    End::Limit(Limit { span: self.frontier.span().unwrap_or_default(), message });
                self.outcome = Some(Outcome { steps: self.known(), end });
            } else if !goes_on || self.known() >= to.min(self.most_steps) {
                self.note_end();
                if matches!(self.outcome, Some(Outcome { end: End::StepLimit, .. })) {
                    let is_brief: bool = self.most_steps <= SLICE;
                    self.settle(self.most_steps, &mut |at| is_brief || pulse(at))?;
                } else if !goes_on {
                    break;
                }
            }
            if self.frontier.work() >= next_pulse {
                next_pulse = self.frontier.work() + SLICE;
                self.audit_to(self.length());
                check_pulse(pulse, &*self.frontier)?;
            }
        }
        self.audit_to(self.length());
        Ok(())
    }

    /// As `explore`, but it also goes on round an endless loop.
    pub fn reach(&mut self, to: u64, pulse: Pulse<'_>) -> Result<(), Interrupted> {
        self.explore(to, pulse)?;
        while self.cycle().is_some() && self.known() < to.min(self.most_steps) {
            let until: u64 = self.next_stop(to);
            // A big step that needs itself has no round to go.
            if !self.frontier.advance(until, Pause::NEVER) {
                break;
            }
            self.checkpoints.offer(&mut *self.frontier);
            check_pulse(pulse, &*self.frontier)?;
        }
        Ok(())
    }

    /// Explores up to so many steps further, and at most one slice, which is never long enough to be waited for.
    pub fn look_ahead(&mut self, steps: u64) {
        // The first pulse ends it.
        let _ = self.explore(self.known().saturating_add(steps), &mut |_| false);
    }

    fn next_stop(&self, to: u64) -> u64 {
        let stride: u64 = self.checkpoints.work_until_due(self.frontier.work()).clamp(1, SLICE);
        (self.known() + stride).min(to).min(self.most_steps)
    }

    fn note_end(&mut self) {
        let end: End = match self.frontier.status() {
            Status::Finished(value) => End::Value(value),
            Status::Stuck(mut stuck) => {
                if stuck.kind.name() == "assertion" && stuck.hint.is_none() {
                    stuck.hint = self.values_in_assertion(stuck.span).unwrap_or_default();
                }
                End::Stuck(stuck)
            }
            Status::Limit(limit) => self
                .frontier
                .goal_stack()
                .and_then(|goals| goals.waits_since())
                .map_or(End::Limit(limit), |from| {
                    End::Endless(Cycle { from, period: self.known() - from })
                }),
            _ if self.known() >= self.most_steps => End::StepLimit,
            Status::Running | Status::NeedsInput => return,
        };
        self.outcome = Some(Outcome { steps: self.known(), end });
    }

    /// As `scan`, exploring as it goes. In an endless loop, one more round has all that there is to find.
    pub fn next_hit<P: Probe>(
        &mut self,
        machine: &mut dyn Machine,
        probe: &mut P,
        pulse: Pulse<'_>,
    ) -> Result<Option<P::Hit>, Interrupted> {
        let from: u64 = machine.step();
        let last = |history: &History| {
            history.cycle().map_or(u64::MAX, |cycle| from.max(cycle.from) + cycle.period)
        };
        loop {
            let stride: u64 = (machine.step() - from).clamp(16, 8 * SLICE);
            self.reach(last(self).min(machine.step() + stride), pulse)?;
            let to: u64 = last(self).min(self.known());
            if machine.step() >= to {
                return Ok(None);
            }
            if let Some(hit) = self.scan(machine, to, probe, pulse)? {
                return Ok(Some(hit));
            }
        }
    }

    /// Finds where the cycle starts, given that the configuration of step `seen` is that of `period` steps before.
    fn close_cycle(&mut self, seen: u64, period: u64) {
        let (mut low, mut high) = (self.checkpoints.last_edit(), seen - period);
        let (mut earlier, mut later) = (self.machine_at(high), self.machine_at(seen));
        // Once one configuration comes back, so does every later one.
        while low < high {
            let middle: u64 = low + (high - low) / 2;
            self.visit(&mut *earlier, middle);
            self.visit(&mut *later, middle + period);
            if later.repeats(&*earlier) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        self.outcome =
            Some(Outcome { steps: high + period, end: End::Endless(Cycle { from: high, period }) });
    }

    /// Makes sure that a cycle which closes by a known step has been found, unless that would take long.
    pub fn settle(&mut self, step: u64, pulse: Pulse<'_>) -> Result<(), Interrupted> {
        const MOST_COMPARED: u64 = 20_000_000;
        let is_open: bool =
            matches!(self.outcome, None | Some(Outcome { end: End::StepLimit, .. }));
        if !is_open || step == 0 || step > MOST_COMPARED || !may_repeat(&*self.program) {
            return Ok(());
        }
        let (last, mut scratch) = (self.machine_at(step), self.machine_at(step));
        let is_same = &mut Predicate(Pause::ALWAYS, |at: &dyn Machine| last.repeats(at));
        let floor: u64 = self.checkpoints.last_edit();
        if let Some(&(earlier, ())) =
            self.last_hits(&mut *scratch, floor..step, 1, is_same, pulse)?.first()
        {
            self.close_cycle(step, step - earlier);
        }
        Ok(())
    }

    fn start_audit(&mut self) {
        let Some(auditor) = self.program.auditor() else {
            return;
        };
        self.breach_watch = Some(BreachWatch { found: Rc::default(), pause: auditor.pause() });
        self.audit =
            Some(Audit { machine: self.machine_at(0), probe: AuditProbe { auditor, last: None } });
        self.audit_to(0);
    }

    /// Checks the annotations up to a known step.
    fn audit_to(&mut self, step: u64) {
        let Some(mut audit) = self.audit.take() else {
            return;
        };
        while let Some(breach) = audit.probe.test(&*audit.machine).or_else(|| {
            self.scan(&mut *audit.machine, step, &mut audit.probe, &mut |_| true).ok().flatten()
        }) {
            if let Some(watch) = &self.breach_watch {
                watch.found.get_or_init(|| breach);
            }
        }
        self.audit = Some(audit);
    }
}
