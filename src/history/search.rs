//! Finds the steps at which something holds, in either direction, by one and the same forward scan.

use super::probe::{Predicate, Probe};
use super::pulse::{Pulse, SLICE, check_pulse};
use super::run::History;
use crate::semantics::{Interrupted, Machine, Pause, Replay};
use std::collections::VecDeque;
use std::ops::Range;

/// A backward search was interrupted, with this step and all later ones searched.
pub struct InterruptedAt(pub u64);

impl From<InterruptedAt> for Interrupted {
    fn from(_: InterruptedAt) -> Interrupted {
        Interrupted
    }
}

impl History {
    /// Moves a machine on to the next hit, or else to the known step `to`. The probe must have been primed.
    pub fn scan<P: Probe>(
        &self,
        machine: &mut dyn Machine,
        to: u64,
        probe: &mut P,
        pulse: Pulse<'_>,
    ) -> Result<Option<P::Hit>, Interrupted> {
        // A probe can cost far more than a step, so tests count toward the next pulse too.
        const MOST_TESTS: u32 = 64;
        let pause: Pause = probe.pause();
        while machine.step() < to {
            let edit = self.checkpoints.edit_after(machine.step());
            let until: u64 = to.min(machine.step() + SLICE).min(edit.map_or(to, |edit| edit.step));
            let most_work: u64 = machine.work() + SLICE;
            for _ in 0..MOST_TESTS {
                let goes_on: bool = machine.advance(until, pause);
                assert!(goes_on || machine.step() == until, "a replay ended before the run did");
                let step: u64 = machine.step();
                if let Some(edit) = edit.filter(|edit| edit.step == step) {
                    machine.restore(edit);
                }
                if let Some(hit) = probe.test(machine) {
                    return Ok(Some(hit));
                }
                if step == until || machine.work() > most_work {
                    break;
                }
            }
            check_pulse(pulse, machine)?;
        }
        Ok(None)
    }

    /// Takes a machine on to the last checkpoint up to `to` that passes a test, which must hold up to some step and
    /// not after. Returns whether it moved.
    pub fn leap(
        &self,
        machine: &mut dyn Machine,
        to: u64,
        test: impl Fn(&dyn Machine) -> bool,
    ) -> bool {
        let (from, mut best) = (machine.step(), machine.snapshot());
        let (mut low, mut high) = (from, to);
        while low < high {
            let middle: u64 = high - (high - low) / 2;
            let checkpoint = self.checkpoints.spaced_at_or_before(middle);
            if checkpoint.step > best.step {
                machine.restore(checkpoint);
                if !test(machine) {
                    high = checkpoint.step - 1;
                    continue;
                }
                best = checkpoint.clone();
            }
            low = middle;
        }
        machine.restore(&best);
        best.step > from
    }

    /// The last `most` hits among known steps, in order. Replays ever longer stretches, from the latest back.
    pub fn last_hits<P: Probe>(
        &mut self,
        machine: &mut dyn Machine,
        steps: Range<u64>,
        most: usize,
        probe: &mut P,
        pulse: Pulse<'_>,
    ) -> Result<Vec<(u64, P::Hit)>, InterruptedAt> {
        let mut hits: VecDeque<(u64, P::Hit)> = VecDeque::new();
        let (mut end, mut width) = (steps.end, 64u64);
        while end > steps.start && hits.len() < most {
            let mut stretch: VecDeque<(u64, P::Hit)> = VecDeque::new();
            // The configuration before the stretch, to prime the probe with.
            let checkpoint: u64 = self.checkpoints.spaced_at_or_before(end.saturating_sub(2)).step;
            let before: u64 =
                (end - 1).saturating_sub(width).max(checkpoint).max(steps.start.saturating_sub(1));
            self.seek(machine, before);
            probe.prime(machine);
            if end == 1 {
                stretch.extend(probe.test(machine).map(|hit| (0, hit)));
            }
            while let Some(hit) =
                self.scan(machine, end - 1, probe, pulse).map_err(|_| InterruptedAt(end))?
            {
                stretch.push_back((machine.step(), hit));
                if stretch.len() + hits.len() > most {
                    stretch.pop_front();
                }
            }
            stretch.append(&mut hits);
            hits = stretch;
            (end, width) = (if end == 1 { 0 } else { before + 1 }, width.saturating_mul(8));
        }
        Ok(hits.into())
    }
}

/// A run as a language may look things up in it.
pub struct Recording<'a> {
    pub history: &'a mut History,
    pub machine: &'a mut dyn Machine,
    pub pulse: Pulse<'a>,
}

impl Replay for Recording<'_> {
    fn find(
        &mut self,
        from: u64,
        to: u64,
        test: &mut dyn FnMut(&dyn Machine) -> bool,
    ) -> Result<Option<u64>, Interrupted> {
        let to: u64 = to.min(self.history.known());
        if from > to {
            return Ok(None);
        }
        self.history.seek(self.machine, from);
        // A search made of many seeks, and no scan, can be interrupted too.
        check_pulse(self.pulse, self.machine)?;
        let is_found: bool = test(self.machine)
            || self
                .history
                .scan(self.machine, to, &mut Predicate(Pause::ALWAYS, test), self.pulse)?
                .is_some();
        Ok(is_found.then(|| self.machine.step()))
    }

    fn rfind(
        &mut self,
        to: u64,
        test: &mut dyn FnMut(&dyn Machine) -> bool,
    ) -> Result<Option<u64>, Interrupted> {
        let steps: Range<u64> = 0..to.min(self.history.known()) + 1;
        let hits = self.history.last_hits(
            self.machine,
            steps,
            1,
            &mut Predicate(Pause::ALWAYS, test),
            self.pulse,
        )?;
        Ok(hits.first().map(|&(step, ())| step))
    }
}
