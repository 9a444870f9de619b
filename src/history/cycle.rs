//! Proves that a run is endless, by finding a whole configuration that has come back.

use super::{Cycle, End, History, Outcome, Pulse, Test};
use crate::semantics::{Interrupted, Machine, Pause, Program};

/// Brent's method, at loop unfoldings: keep one configuration, compare later ones with it, and keep a new one each time
/// the run has doubled. A long run compares for only a part of each round, which finds the same cycles a few rounds later.
pub struct Brent {
    kept: Option<Box<dyn Machine>>,
    start: u64,
    /// Compare up to this step.
    window_end: u64,
    /// Keep the first unfolding from this step on.
    next_round: u64,
    period: Option<u64>,
}

impl Brent {
    pub fn after(start: u64) -> Brent {
        Brent {
            kept: None,
            start,
            window_end: start,
            next_round: start,
            period: None,
        }
    }

    pub fn period(&self) -> Option<u64> {
        self.period
    }

    /// As [`Machine::advance`], which also returns once a period is found.
    pub fn advance(
        &mut self,
        program: &dyn Program,
        machine: &mut dyn Machine,
        until: u64,
    ) -> bool {
        if program.loops().is_empty() {
            return machine.advance(until, Pause::NEVER);
        }
        if (self.window_end..self.next_round).contains(&machine.step()) {
            return machine.advance(until.min(self.next_round), Pause::NEVER);
        }
        let most_work: u64 = machine.work() + (until - machine.step());
        while machine.work() < most_work && self.period.is_none() {
            if !machine.advance(until, Pause::UNFOLD) {
                return false;
            }
            if machine.unfolds().is_none() {
                continue;
            }
            match &self.kept {
                Some(kept) if machine.repeats(&**kept) => {
                    self.period = Some(machine.step() - kept.step())
                }
                _ if machine.step() >= self.next_round => self.keep(program, machine),
                _ => {}
            }
        }
        true
    }

    fn keep(&mut self, program: &dyn Program, machine: &mut dyn Machine) {
        const ALWAYS_COMPARED: u64 = 1 << 18;
        let length: u64 = machine.step() - self.start;
        self.kept
            .get_or_insert_with(|| program.start())
            .restore(&machine.snapshot());
        self.next_round = machine.step() + length;
        self.window_end = machine.step() + length.min(ALWAYS_COMPARED).max(length / 16);
    }
}

impl History {
    /// Finds where the cycle starts, given that the configuration of step `seen` is that of `period` steps before.
    pub(super) fn close_cycle(&mut self, seen: u64, period: u64) {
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
        self.outcome = Some(Outcome {
            steps: high + period,
            end: End::Endless(Cycle { from: high, period }),
        });
    }

    /// Makes sure that a cycle which closes by a known step has been found, unless that would take long.
    pub fn settle(&mut self, step: u64, pulse: Pulse<'_>) -> Result<(), Interrupted> {
        const MOST_COMPARED: u64 = 20_000_000;
        let is_open: bool = matches!(
            self.outcome,
            None | Some(Outcome {
                end: End::StepLimit,
                ..
            })
        );
        if !is_open || step == 0 || step > MOST_COMPARED || self.program.loops().is_empty() {
            return Ok(());
        }
        let (last, mut scratch) = (self.machine_at(step), self.machine_at(step));
        let is_same = &mut Test(Pause::ALWAYS, |at: &dyn Machine| last.repeats(at));
        let floor: u64 = self.checkpoints.last_edit();
        if let Some(&(earlier, ())) = self
            .last_hits(&mut *scratch, floor..step, 1, is_same, pulse)?
            .first()
        {
            self.close_cycle(step, step - earlier);
        }
        Ok(())
    }
}
