//! What a search has found, as a run would have it.

use super::output::Output;
use super::state::State;
use super::tallies::Tallies;
use super::{RuleMachine, RuleProgram};
use crate::engine::{Focus, Goal};
use crate::semantics::{Machine, Pause};
use crate::term::Term;

impl RuleProgram {
    /// One that has this store, to ask questions of.
    pub fn machine_with(&self, store: &Term) -> RuleMachine {
        let mut goal: Goal = self.first.clone();
        self.engine.put_store(&mut goal.inputs, store.clone());
        RuleMachine::new(
            self,
            State::before_looking(Focus::new(goal), Tallies::new(self.engine)),
        )
    }

    /// The text that a run makes of these terms.
    pub fn written(&self, terms: &[Term]) -> String {
        let mut output = Output::default();
        terms.iter().for_each(|term| self.write(term, &mut output));
        output.text(0)
    }

    /// After so many steps with these choices, each from 1.
    pub fn machine_after(&self, steps: u64, choices: &[usize]) -> RuleMachine {
        let mut machine: RuleMachine = self.machine();
        machine.plan(choices);
        while machine.step() < steps && machine.advance(steps, Pause::NEVER) {}
        machine
    }
}
