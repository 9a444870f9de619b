//! The commands that move. Each is one question about configurations, asked forward or backward.

use crate::debugger::breakpoint::BreakpointProbe;
use crate::debugger::command::{Direction, Motion};
use crate::debugger::reply::Stop;
use crate::debugger::state::Debugger;
use crate::history::{AlsoAtBreach, History, InterruptedAt, Predicate, Probe, Pulse};
use crate::semantics::{Activation, Call, Interrupted, Machine, Pause};

/// More loops than a real program nests.
pub const MOST_LOOPS: usize = 256;

pub fn is_same_run(ours: &Activation, theirs: &Activation) -> bool {
    (ours.index, ours.entered, ours.call_depth) == (theirs.index, theirs.entered, theirs.call_depth)
}

fn call_depth(at: &dyn Machine) -> usize {
    at.call().map_or(0, |call| call.depth)
}

fn is_running(at: &dyn Machine, run: &Activation) -> bool {
    let is_in_its_calls =
        || at.call().is_some_and(|call| call.depth > run.call_depth && call.entered > run.entered);
    let loops: Vec<Activation> = at.loops(MOST_LOOPS);
    loops.iter().any(|other| is_same_run(other, run))
        || (loops.len() == MOST_LOOPS && is_in_its_calls())
}

/// What `finish` leaves.
enum Enclosure {
    Loop(Activation),
    Call(Call),
    Program,
}

impl Debugger {
    pub(super) fn make_move(
        &mut self,
        motion: Motion,
        direction: Direction,
        count: u64,
        pulse: Pulse<'_>,
    ) -> Stop {
        match (motion, direction) {
            _ if !self.hidden.0.is_empty() => {}
            (Motion::Step, Direction::Forward) => {
                return self.goto(Some(self.step() + count), pulse);
            }
            (Motion::Step, Direction::Backward) => {
                return self.goto(Some(self.step().saturating_sub(count)), pulse);
            }
            _ => {}
        }
        let mut stop: Stop = Stop::Step;
        for _ in 0..count {
            stop = self.move_once(motion, direction, pulse).unwrap_or(Stop::Interrupted);
            if !matches!(stop, Stop::Step | Stop::Breakpoint(_) | Stop::Watch(_)) {
                break;
            }
            if count > 1 && !pulse(self.at()) {
                return Stop::Interrupted;
            }
        }
        self.arrive(stop)
    }

    pub(super) fn goto(&mut self, step: Option<u64>, pulse: Pulse<'_>) -> Stop {
        let history: &mut History = self.history_mut();
        let explored: Result<(), Interrupted> = match step {
            Some(step) => history.reach(step, pulse),
            None => history.explore(u64::MAX, pulse),
        };
        let target: u64 = step.map_or(history.length(), |step| step.min(history.known()));
        self.seek(target);
        match explored {
            Err(Interrupted) => Stop::Interrupted,
            Ok(()) if step == Some(target) => self.arrive(Stop::Step),
            Ok(()) => self.short_of_goal(),
        }
    }

    fn short_of_goal(&self) -> Stop {
        if self.history().needs_input() { Stop::NeedsInput } else { Stop::End }
    }

    /// Tells a stop at either end of the run from any other.
    fn arrive(&mut self, stop: Stop) -> Stop {
        // An endless loop is proved some way past where it closes.
        if self.history().known() < 4 * self.step().min(1 << 12) + 16 {
            self.history_mut().look_ahead(u64::MAX);
        }
        match stop {
            Stop::Step if self.step() == 0 => Stop::Start,
            Stop::Step if self.ending().is_some() => Stop::End,
            other => other,
        }
    }

    fn move_once(
        &mut self,
        motion: Motion,
        direction: Direction,
        pulse: Pulse<'_>,
    ) -> Result<Stop, Interrupted> {
        let arrived = |()| Stop::Step;
        let runs_freely: bool = self.breakpoints.iter().all(|each| !each.is_enabled);
        match motion {
            Motion::Step => {
                let hidden = self.hidden.clone();
                let test = Predicate(Pause::ALWAYS, |at: &dyn Machine| !hidden.covers(at));
                self.search(direction, test, arrived, pulse)
            }
            Motion::Next => {
                let depth: usize = call_depth(self.at());
                let test = Predicate(Pause::STATEMENT, |at: &dyn Machine| {
                    at.starts(None) && call_depth(at) <= depth
                });
                self.search(direction, test, arrived, pulse)
            }
            Motion::Iteration => {
                let innermost: Option<Activation> = self.at().loops(1).pop();
                if let Some(run) = innermost
                    .filter(|run| direction == Direction::Backward && run.unfolded < self.step())
                {
                    self.seek(run.unfolded);
                    return Ok(Stop::Step);
                }
                // Loops within this one are passed over; once it has ended, any loop will do.
                let is_within = |at: &dyn Machine, run: &Activation| {
                    is_running(at, run) && !at.loops(1).iter().any(|own| is_same_run(own, run))
                };
                let test = Predicate(Pause::UNFOLD, |at: &dyn Machine| {
                    at.unfolds().is_some() && !innermost.is_some_and(|run| is_within(at, &run))
                });
                self.search(direction, test, arrived, pulse)
            }
            Motion::Finish => self.finish(direction, pulse),
            Motion::Continue if let Some(watch) = self.history().breach_watch() => {
                let probe = AlsoAtBreach {
                    probe: BreakpointProbe::over(&self.breakpoints),
                    hit: Stop::Breach,
                    watch,
                };
                self.search(direction, probe, |stop| stop, pulse)
            }
            Motion::Continue if runs_freely && direction == Direction::Backward => {
                Ok(self.goto(Some(0), pulse))
            }
            Motion::Continue if runs_freely && self.step() < self.history().length() => {
                Ok(self.goto(None, pulse))
            }
            Motion::Continue if runs_freely && self.history().outcome().is_none() => {
                Ok(self.goto(None, pulse))
            }
            Motion::Continue => {
                self.search(direction, BreakpointProbe::over(&self.breakpoints), |stop| stop, pulse)
            }
        }
    }

    fn finish(&mut self, direction: Direction, pulse: Pulse<'_>) -> Result<Stop, Interrupted> {
        let (step, call) = (self.step(), self.at().call());
        let has_begun = |run: &Activation| direction == Direction::Forward || run.entered < step;
        let innermost: Option<Activation> = self.at().loops(2).into_iter().find(has_begun);
        let enclosure: Enclosure = match (innermost, call) {
            (Some(run), _) if run.call_depth == call_depth(self.at()) => Enclosure::Loop(run),
            (_, Some(call)) => Enclosure::Call(call),
            _ => Enclosure::Program,
        };
        match (direction, enclosure) {
            (Direction::Backward, Enclosure::Loop(run)) => Ok(self.goto(Some(run.entered), pulse)),
            (Direction::Backward, Enclosure::Call(call)) => {
                Ok(self.goto(Some(call.entered.saturating_sub(1)), pulse))
            }
            (Direction::Backward, Enclosure::Program) => Ok(self.goto(Some(0), pulse)),
            (Direction::Forward, Enclosure::Loop(run)) => self.search(
                direction,
                Predicate(Pause::CROSSED, |at: &dyn Machine| !is_running(at, &run)),
                |()| Stop::Step,
                pulse,
            ),
            (Direction::Forward, Enclosure::Call(call)) => {
                let has_returned = |at: &dyn Machine| {
                    at.call().is_none_or(|now| {
                        now.depth < call.depth
                            || (now.depth == call.depth && now.entered != call.entered)
                    })
                };
                self.search(
                    direction,
                    Predicate(Pause::CROSSED, has_returned),
                    |()| Stop::Step,
                    pulse,
                )
            }
            (Direction::Forward, Enclosure::Program) => Ok(self.goto(None, pulse)),
        }
    }

    fn search<P: Probe>(
        &mut self,
        direction: Direction,
        mut probe: P,
        stop: fn(P::Hit) -> Stop,
        pulse: Pulse<'_>,
    ) -> Result<Stop, Interrupted> {
        if direction == Direction::Forward {
            let history: &mut History = &mut self.branches[self.current].history;
            let from: u64 = self.cursor.step();
            probe.prime(&*self.cursor);
            if let Some(hit) = history.next_hit(&mut *self.cursor, &mut probe, pulse)? {
                return Ok(stop(hit));
            }
            self.seek(self.history().length().max(from));
            return Ok(self.short_of_goal());
        }
        let (history, before) = (&mut self.branches[self.current].history, self.cursor.step());
        let (step, stop) =
            match history.last_hits(&mut *self.scratch, 1..before, 1, &mut probe, pulse) {
                Ok(mut hits) => {
                    hits.pop().map_or((0, Stop::Start), |(step, hit)| (step, stop(hit)))
                }
                Err(InterruptedAt(step)) => (step, Stop::Interrupted),
            };
        self.seek(step);
        Ok(stop)
    }
}
