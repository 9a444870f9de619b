//! Proves that a run is endless, by finding a whole configuration that has come back.

use crate::semantics::{Machine, Pause, Program};
use crate::traversal::Brent;

/// After so many steps with no unfolding, a cycle may be one that has none.
const LONGEST_ITERATION: u64 = 1 << 14;

pub fn may_repeat(program: &dyn Program) -> bool {
    !program.loops().is_empty() || !program.repeats_only_in_loops()
}

/// Shows Brent's method the configurations at which a loop unfolds. A long run does so for only a part of each round,
/// which finds the same cycles a few rounds later.
pub struct CycleFinder {
    brent: Brent<Box<dyn Machine>>,
    /// This round's comparisons end at this step.
    window_end: u64,
    /// How many more configurations this round may compare at which no loop unfolds.
    loopless: u64,
    /// The last step at which a loop was seen to unfold, or none was looked for.
    unfolded: u64,
    /// Whether the machine has taken steps many at a time in this round.
    is_specialised: bool,
    period: Option<u64>,
}

impl CycleFinder {
    pub fn after(start: u64) -> CycleFinder {
        CycleFinder {
            brent: Brent::after(start),
            window_end: start,
            loopless: 0,
            unfolded: start,
            is_specialised: false,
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
        if !may_repeat(program) {
            return machine.advance(until, Pause::NEVER);
        }
        if (self.window_end..self.brent.next_round()).contains(&machine.step()) {
            let goes_on: bool = machine.advance(until.min(self.brent.next_round()), Pause::NEVER);
            self.unfolded = machine.step();
            self.is_specialised |= machine.is_specialised();
            return goes_on;
        }
        let most_work: u64 = machine.work() + (until - machine.step());
        while machine.step() < until && machine.work() < most_work && self.period.is_none() {
            // Where no loop unfolds, as in `(λx. x x) (λx. x x)`, every configuration is compared.
            let is_loopless: bool = !program.repeats_only_in_loops()
                && (program.loops().is_empty()
                    || machine.step() > self.unfolded + LONGEST_ITERATION);
            if !machine.advance(if is_loopless { machine.step() + 1 } else { until }, Pause::UNFOLD)
            {
                return false;
            }
            self.is_specialised |= machine.is_specialised();
            if machine.unfolds().is_some() {
                self.unfolded = machine.step();
            } else if !is_loopless {
                continue;
            }
            self.period = self.brent.period(machine.step(), |kept| machine.repeats(&**kept));
            if self.period.is_none() && machine.step() >= self.brent.next_round() {
                self.start_round(program, machine);
            } else if is_loopless {
                self.loopless = self.loopless.saturating_sub(1);
                if self.loopless == 0 {
                    self.window_end = self.window_end.min(machine.step());
                }
            }
            if (self.window_end..self.brent.next_round()).contains(&machine.step()) {
                break;
            }
        }
        true
    }

    fn start_round(&mut self, program: &dyn Program, machine: &mut dyn Machine) {
        self.brent.keep_if_due(machine.step(), |old| {
            let mut kept: Box<dyn Machine> = old.unwrap_or_else(|| program.start());
            kept.restore(&machine.snapshot());
            kept
        });
        // Comparing at every step costs as much again as the rules do, and a hundred times what blocks do.
        let length: u64 = self.brent.next_round() - machine.step();
        self.window_end = machine.step() + length.min(2 * LONGEST_ITERATION).max(length / 16);
        self.loopless = match std::mem::take(&mut self.is_specialised) {
            true => (length / 1024).max(1 << 6),
            false => (length / 16).max(1 << 10),
        };
    }
}
