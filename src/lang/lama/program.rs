//! A Lama program that has been read.

use super::loaded::Loaded;
use super::machine::{State, Stepper};
use super::tree::FunctionId;
use super::typed::Typed;
use super::{big_step, goals, loops, lower, origin};
use crate::semantics::{
    BigStep, BigSteps, Calls, Computed, Datum, Expansion, Expression, Goal, Interrupted, Loop,
    Loops, Machine, Name, Options, Origin, Place, Program, Replay, Workings,
};
use crate::syntax::{Diagnostic, Source, Span};
use std::rc::Rc;

pub struct LamaProgram {
    loaded: Rc<Loaded>,
    statements: Vec<Span>,
    loops: Vec<Loop>,
}

impl LamaProgram {
    pub fn load(source: &Source, options: &Options) -> Result<LamaProgram, Diagnostic> {
        let loaded = Loaded::new(lower::program(source)?, source, options);
        let Loaded { tree, code, .. } = &loaded;
        Ok(LamaProgram {
            statements: tree.statements.iter().map(|&(span, _)| span).collect(),
            loops: loops::describe(tree, |node| code[node].function.is_some()),
            loaded: Rc::new(loaded),
        })
    }
}

impl Program for LamaProgram {
    fn warnings(&self) -> &[Diagnostic] {
        &self.loaded.tree.warnings
    }

    fn start(&self) -> Box<dyn Machine> {
        Box::new(Stepper { program: self.loaded.clone(), state: State::start(&self.loaded) })
    }

    fn statements(&self) -> &[Span] {
        &self.statements
    }

    fn variables(&self) -> Vec<Name> {
        self.loaded.names.keys().cloned().collect()
    }

    fn has_store(&self) -> bool {
        true
    }

    fn expression(&self, text: &str) -> Result<Rc<dyn Expression>, String> {
        Ok(Rc::new(Typed::expression(&self.loaded, text)?))
    }

    fn place(&self, text: &str) -> Result<Rc<dyn Place>, String> {
        Ok(Rc::new(Typed::place(&self.loaded, text)?))
    }

    fn origin_of(
        &self,
        place: &str,
        written: u64,
        run: &mut dyn Replay,
    ) -> Result<Origin, Interrupted> {
        Ok(origin::workings(Computed::Write(place), written, true, run)?.origin())
    }

    fn workings(
        &self,
        of: Computed,
        step: u64,
        run: &mut dyn Replay,
    ) -> Result<Workings, Interrupted> {
        origin::workings(of, step, false, run)
    }

    fn calls(&self) -> Option<&dyn Calls> {
        Some(&*self.loaded)
    }

    fn big_steps(&self) -> Option<&dyn BigSteps> {
        Some(self)
    }
}

impl Loops for LamaProgram {
    fn loops(&self) -> &[Loop] {
        &self.loops
    }

    fn loop_changes(&self, index: usize) -> Vec<Name> {
        loops::changes(&self.loaded.tree, index)
    }

    fn loop_reads(&self, index: usize) -> Vec<Name> {
        loops::reads(&self.loaded.tree, index)
    }

    fn loop_is_stalled(&self, index: usize) -> bool {
        let Loaded { tree, code, .. } = &*self.loaded;
        let function: Option<FunctionId> = code[tree.loops[index]].function;
        loops::is_stalled(tree, index, |variable| {
            !tree.is_global(variable) && tree[variable].owner != function
        })
    }
}

impl BigSteps for LamaProgram {
    fn big_step(&self, most_nodes: u64) -> BigStep {
        big_step::derive(&self.loaded, most_nodes)
    }

    fn root_goal(&self, last: u64, value: Option<Datum>) -> Goal {
        goals::root(&self.loaded, last, value)
    }

    fn expand(&self, goal: &Goal, run: &mut dyn Replay) -> Result<Expansion, Interrupted> {
        goals::expand(&self.loaded, goal, run)
    }
}
