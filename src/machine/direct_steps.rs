//! Takes steps that nobody looks at without their derivations.

use super::Setup;
use super::state::{FIRST_GOALS, State, limit_met};
use super::tallies::Tally;
use crate::engine::{MOST_ARITHMETIC, Runner, Search};
use crate::semantics::Pause;
use crate::term::Origin;

/// After a step that costs more than this, the next is left to the search, so that it is seldom found twice.
const DEAR: u64 = 64;
/// The most steps that the search takes alone, where the runner has kept finding none.
const LONGEST_REST: u64 = 32;

/// How far to go.
#[derive(Clone, Copy)]
pub struct Stop {
    pub step: u64,
    /// It stops soon after the effort has passed this.
    pub effort: u64,
    /// Only an unfolding is paused at.
    pub pause: Pause,
}

impl State {
    /// As many of [`State::advance`] as lead to the stop. Returns whether there was a step. It keeps no tallies of `let`s.
    pub fn hurry(&mut self, program: &Setup, search: &mut Search, stop: Stop) -> bool {
        let first: u64 = self.counters.step;
        let (mut rest, mut rests_until): (u64, u64) = (0, 0);
        while let Some(step) = self.step(program).cloned() {
            let (calls, effort): (u32, u64) = (self.calls(program), self.counters.effort);
            self.write_and_take(step, program);
            let mut before: Option<State> = None;
            let mut calls_now: u32 = calls;
            // The last step is left to the search, since its derivation is kept.
            if (rests_until..stop.step - 1).contains(&self.counters.step) && effort <= stop.effort {
                let start: State = self.clone();
                calls_now = self.run(program, search, calls, Stop { step: stop.step - 1, ..stop });
                before = Some(start).filter(|start| start.counters.step < self.counters.step);
                rest = if before.is_some() { 0 } else { (2 * rest + 1).min(LONGEST_REST) };
                rests_until = self.counters.step + rest / 2;
            }
            let effort: u64 = self.counters.effort;
            self.arrive(program, search, calls_now);
            if self.counters.effort > effort + DEAR {
                rests_until = self.counters.step + 2;
            }
            let must_stop: bool = self.step(program).is_none()
                || (stop.pause.meets(Pause::UNFOLD) && self.unfolding(program).is_some());
            match before {
                // It has come to a stop that it could not foresee, so the last step is found again.
                Some(mut again) if must_stop => {
                    let until = Stop { step: self.counters.step - 1, ..stop };
                    again.run(program, search, calls, until);
                    again.look(search, FIRST_GOALS);
                    self.last = again.step(program).cloned().map(|it| (it, again.focus.innermost));
                    break;
                }
                None if must_stop
                    || self.counters.step >= stop.step
                    || self.counters.effort > stop.effort =>
                {
                    break;
                }
                _ => {}
            }
        }
        self.counters.step > first
    }

    /// Has a runner take what steps it can, each counted as `arrive` would. It takes and gives the calls of the configuration before.
    fn run(&mut self, program: &Setup, search: &mut Search, mut calls: u32, stop: Stop) -> u32 {
        let Some(mut runner) = Runner::new(&program.engine, &self.focus) else { return calls };
        let (first, counters) = (self.counters.step, &mut self.counters);
        (search.most_goals, search.read) = (FIRST_GOALS, counters.read);
        search.clear();
        while counters.step < stop.step {
            search.stamp = counters.step + 1;
            let Some(found) = runner.find(search) else { break };
            let unfolds: Option<(usize, bool)> = (found.form)
                .and_then(|form| program.outline.loop_unfolded(form, found.span))
                .map(|index| (index, found.origin == Origin::Made));
            let tally = Tally { calls_before: calls, calls: runner.calls(), unfolds };
            if (unfolds.is_some() && stop.pause.meets(Pause::UNFOLD))
                || limit_met(program, tally.calls, runner.depth()).is_some()
                || counters.arithmetic + search.arithmetic > MOST_ARITHMETIC
            {
                break;
            }
            if !tally.is_empty() {
                self.tallies.note(tally, counters.step);
            }
            runner.take(found);
            (counters.step, calls) = (counters.step + 1, tally.calls);
            if let Some(effort) = search.direct_effort() {
                counters.effort += effort;
                counters.arithmetic += search.arithmetic;
                search.clear();
                if effort > DEAR || counters.effort > stop.effort {
                    break;
                }
            }
        }
        if counters.step > first {
            self.focus = runner.into_focus();
        }
        calls
    }
}
