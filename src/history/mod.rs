//! Any step of a run by its number: checkpoints, and replay between them.

mod audit;
mod checkpoints;
mod cycle;
mod outcome;
mod search;

pub use audit::AlsoAtBreach;
pub use outcome::{Cycle, End, Outcome};
pub use search::{Probe, Reached, Recording, Test};

use crate::semantics::{Interrupted, Limit, Machine, Pause, Program, Snapshot, Status};
use checkpoints::Checkpoints;
use cycle::Brent;
use std::rc::Rc;

/// Called between the slices of anything long, with where it has got to. It returns false to interrupt.
pub type Pulse<'a> = &'a mut dyn FnMut(&dyn Machine) -> bool;

pub const MOST_STEPS: u64 = 2_000_000_000;

/// Of one configuration.
const MOST_BYTES: usize = 1 << 30;

/// The work between two pulses: well under a millisecond of cheap steps, and a few of dear ones.
const SLICE: u64 = 1 << 15;

/// One run of a program, known as far as it has been explored.
pub struct History {
    program: Rc<dyn Program>,
    checkpoints: Checkpoints,
    /// The furthest configuration.
    frontier: Box<dyn Machine>,
    brent: Brent,
    outcome: Option<Outcome>,
    most_steps: u64,
    /// Absent if the program has no annotation.
    audit: Option<audit::Audit>,
    breach_watch: Option<audit::BreachWatch>,
}

impl History {
    pub fn new(program: Rc<dyn Program>, most_steps: u64) -> History {
        let mut frontier: Box<dyn Machine> = program.start();
        let checkpoints = Checkpoints::starting_with(frontier.snapshot());
        let mut history = History {
            program,
            checkpoints,
            frontier,
            brent: Brent::after(0),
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
            brent: Brent::after(edited.step),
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

    /// The last step explored. In an endless loop it can lie beyond the outcome's.
    pub fn known(&self) -> u64 {
        self.frontier.step()
    }

    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    pub fn cycle(&self) -> Option<Cycle> {
        match self.outcome {
            Some(Outcome { end: End::Endless(cycle), .. }) => Some(cycle),
            _ => None,
        }
    }

    /// The step at which the run ends, or else the last that is known.
    pub fn length(&self) -> u64 {
        self.outcome.as_ref().map_or(self.known(), |outcome| outcome.steps)
    }

    pub fn needs_input(&self) -> bool {
        self.outcome.is_none() && self.frontier.status() == Status::NeedsInput
    }

    pub fn frontier(&self) -> &dyn Machine {
        &*self.frontier
    }

    /// Explores until the run ends or waits for input, or step `to` is known.
    pub fn explore(&mut self, to: u64, pulse: Pulse<'_>) -> Result<(), Interrupted> {
        let mut next_pulse: u64 = self.frontier.work() + SLICE;
        while self.outcome.is_none() && self.known() < to {
            let until: u64 = self.next_stop(to);
            let goes_on: bool = self.brent.advance(&*self.program, &mut *self.frontier, until);
            self.checkpoints.offer(&mut *self.frontier);
            if let Some(period) = self.brent.period() {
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
                beat(pulse, &*self.frontier)?;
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
            beat(pulse, &*self.frontier)?;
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
            Status::Stuck(stuck) => End::Stuck(stuck),
            Status::Limit(limit) => self.frontier.waits_since().map_or(End::Limit(limit), |from| {
                End::Endless(Cycle { from, period: self.known() - from })
            }),
            _ if self.known() >= self.most_steps => End::StepLimit,
            Status::Running | Status::NeedsInput => return,
        };
        self.outcome = Some(Outcome { steps: self.known(), end });
    }

    /// A machine at a known step.
    pub fn machine_at(&mut self, step: u64) -> Box<dyn Machine> {
        let mut machine: Box<dyn Machine> = self.program.start();
        self.adopt(&mut *machine, step);
        machine
    }

    /// Takes a machine of any run of the program to a known step of this one.
    pub fn adopt(&mut self, machine: &mut dyn Machine, step: u64) {
        machine.restore(self.checkpoints.at_or_before(step));
        self.seek(machine, step);
    }

    /// Takes a machine of this run to a known step, and leaves checkpoints ever closer together on the way,
    /// so that the steps just before it are quick to reach too.
    pub fn seek(&mut self, machine: &mut dyn Machine, step: u64) {
        const NEAR: u64 = 256;
        self.rewind(machine, step);
        while step - machine.step() > NEAR {
            let waypoint: u64 = step - (step - machine.step()) / 8;
            replay(machine, waypoint);
            self.checkpoints.keep_nearby(machine.snapshot());
        }
        replay(machine, step);
    }

    /// As `seek`, for a step whose neighbours are of no interest.
    pub fn visit(&self, machine: &mut dyn Machine, step: u64) {
        self.rewind(machine, step);
        replay(machine, step);
    }

    /// Goes to `step`, or to the checkpoint before it if that is within `slack`, or if the replay would hold up a frame.
    pub fn visit_near(&self, machine: &mut dyn Machine, step: u64, slack: u64) {
        const TRIFLING_WORK: u64 = 1 << 10;
        const MOST_WORK: u64 = 1 << 20;
        let checkpoint: u64 = self.checkpoints.at_or_before(step).step;
        let work_a_step: u64 = (self.frontier.work() / self.known().max(1)).max(1);
        let work: u64 = (step - checkpoint).saturating_mul(work_a_step);
        let is_spared: bool =
            work > MOST_WORK || (work > TRIFLING_WORK && step - checkpoint <= slack);
        self.visit(machine, if is_spared { checkpoint } else { step });
    }

    fn rewind(&self, machine: &mut dyn Machine, step: u64) {
        debug_assert!(step <= self.known());
        const CHEAPER_THAN_RESTORING: u64 = 8;
        let checkpoint: &Snapshot = self.checkpoints.at_or_before(step);
        let is_behind: bool = machine.step() + CHEAPER_THAN_RESTORING < checkpoint.step
            || self.checkpoints.edit_after(machine.step()).is_some_and(|edit| edit.step <= step);
        if is_behind || machine.step() > step {
            machine.restore(checkpoint);
        }
    }
}

/// No edit may lie between the machine and `step`.
fn replay(machine: &mut dyn Machine, step: u64) {
    while machine.step() < step && machine.advance(step, Pause::NEVER) {}
    assert_eq!(machine.step(), step, "a replay ended before the run did");
}

fn beat(pulse: Pulse<'_>, at: &dyn Machine) -> Result<(), Interrupted> {
    if pulse(at) { Ok(()) } else { Err(Interrupted) }
}

#[cfg(test)]
mod tests;
