//! The [`Program`] of every language that rules define.

use super::big_steps::{self, BigStepMachine};
use super::expression::{self, Variable};
use super::program::RuleProgram;
use super::{annotations, calls, goals, lets, origin};
use crate::semantics::{
    self, BigStep, BigSteps, Calls, Computed, Datum, Expansion, Expression, Fate, Flow,
    Interrupted, Invocation, Loop, Loops, Machine, Name, Origin, Place, Program, Replay, Workings,
};
use crate::syntax::{Diagnostic, Span};
use std::rc::Rc;

impl Program for RuleProgram {
    fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    fn start(&self) -> Box<dyn Machine> {
        match self.engine.runs_by_big_steps() {
            true => Box::new(BigStepMachine::new(self)),
            false => Box::new(self.machine()),
        }
    }

    fn statements(&self) -> &[Span] {
        self.outline.statements()
    }

    fn variables(&self) -> Vec<Name> {
        let mentioned: &[Name] = self.outline.variables();
        let set =
            self.options.set.iter().map(|(name, _)| name).filter(|name| !mentioned.contains(name));
        set.chain(mentioned).cloned().collect()
    }

    fn floors(&self) -> &[semantics::Floor] {
        &self.remarks.floors
    }

    fn labelled(&self, label: &str) -> Option<Span> {
        let found = self.remarks.labels.iter().find(|(known, _)| **known == *label);
        found.map(|&(_, span)| span)
    }

    fn auditor(&self) -> Option<Box<dyn semantics::Auditor>> {
        Some(Box::new(annotations::Checker::of(self)?))
    }

    fn has_store(&self) -> bool {
        self.store.is_some() && !self.has_lets
    }

    fn flow(&self) -> Option<Flow> {
        self.has_store().then(|| self.outline.flow())
    }

    fn expression(&self, text: &str) -> Result<Rc<dyn Expression>, String> {
        Ok(Rc::new(expression::read(text, &*self.read_question)?.about(self)?))
    }

    fn place(&self, text: &str) -> Result<Rc<dyn Place>, String> {
        Ok(Rc::new(Variable::named(self, text, &*self.read_question)?))
    }

    fn origin_of(
        &self,
        place: &str,
        written: u64,
        run: &mut dyn Replay,
    ) -> Result<Origin, Interrupted> {
        match self.engine.runs_by_big_steps() {
            true => big_steps::origin(written, run),
            false if self.has_lets => lets::origin(self, place, written, run),
            false => {
                Ok(origin::workings(self, Computed::Write(place), written, true, run)?.origin())
            }
        }
    }

    fn workings(
        &self,
        of: Computed,
        step: u64,
        run: &mut dyn Replay,
    ) -> Result<Workings, Interrupted> {
        match (self.engine.runs_by_big_steps(), of) {
            (true, _) => big_steps::workings(of, step, run),
            (false, Computed::Write(place)) if self.has_lets => {
                Ok(Workings::of(lets::origin(self, place, step, run)?, step))
            }
            (false, _) => origin::workings(self, of, step, false, run),
        }
    }

    fn calls(&self) -> Option<&dyn Calls> {
        self.has_calls().then_some(self)
    }

    fn big_steps(&self) -> Option<&dyn BigSteps> {
        self.big_start().map(|_| self as &dyn BigSteps)
    }
}

impl Calls for RuleProgram {
    fn functions(&self) -> Vec<(Name, Option<Span>)> {
        self.outline.functions()
    }

    fn sites(&self) -> Vec<(Name, Span)> {
        self.outline.call_sites()
    }

    fn invocation(
        &self,
        step: u64,
        position: usize,
        run: &mut dyn Replay,
    ) -> Result<Invocation, Interrupted> {
        match self.engine.runs_by_big_steps() {
            true => big_steps::invocation(step, position, run),
            false => calls::invocation(self, step, position, run),
        }
    }

    fn fate(&self, step: u64, position: usize, run: &mut dyn Replay) -> Result<Fate, Interrupted> {
        match self.engine.runs_by_big_steps() {
            true => big_steps::fate(step, run),
            false => calls::fate(self, step, position, run),
        }
    }
}

impl Loops for RuleProgram {
    fn loops(&self) -> &[Loop] {
        // A run by big steps unfolds no loop.
        if self.engine.runs_by_big_steps() { &[] } else { &self.outline.loops }
    }

    fn repeats_only_in_loops(&self) -> bool {
        self.engine.runs_by_big_steps()
    }

    fn loop_changes(&self, index: usize) -> Vec<Name> {
        self.outline.loop_changes(index)
    }

    fn loop_reads(&self, index: usize) -> Vec<Name> {
        self.outline.loop_reads(index)
    }

    fn loop_is_stalled(&self, index: usize) -> bool {
        self.outline.loop_is_stalled(index)
    }
}

impl BigSteps for RuleProgram {
    fn big_step(&self, most_nodes: u64) -> BigStep {
        big_steps::big_step(self, most_nodes).expect("only a program that has big steps is asked")
    }

    fn root_goal(&self, last: u64, value: Option<Datum>) -> semantics::Goal {
        goals::root(self, last, value)
    }

    fn expand(
        &self,
        goal: &semantics::Goal,
        run: &mut dyn Replay,
    ) -> Result<Expansion, Interrupted> {
        if self.engine.runs_by_big_steps() {
            return big_steps::expand(goal, run);
        }
        goals::expand(self, goal, run)
    }
}
