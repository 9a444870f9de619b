//! What the debugger remembers between commands.

use super::branch::Branch;
use super::breakpoint::Breakpoint;
use super::command::Command;
use super::control::FlowIndex;
use super::hidden::Hidden;
use super::reply::Outcomes;
use super::summary::Memo;
use crate::history::{History, Outcome, Pulse, Recording};
use crate::load::Loaded;
use crate::machine::RuleProgram;
use crate::semantics::{
    BigSteps, Datum, Expansion, Expression, Goal, Interrupted, Machine, Name, Place, closest,
};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

pub struct Debugger {
    pub(super) loaded: Loaded,
    pub(super) most_steps: u64,
    pub(super) branches: Vec<Branch>,
    pub(super) current: usize,
    pub(super) cursor: Box<dyn Machine>,
    /// A second machine, which looks at other steps of the current branch.
    pub(super) scratch: Box<dyn Machine>,
    pub(super) breakpoints: Vec<Breakpoint>,
    pub(super) last_id: usize,
    pub(super) displays: Vec<Display>,
    pub(super) hidden: Hidden,
    /// A command that is waiting for input, and the step that it started from.
    pub(super) waiting: Option<(Command, u64)>,
    pub(super) places: HashMap<String, Rc<dyn Place>>,
    pub(super) control: OnceCell<Option<Rc<FlowIndex>>>,
    /// The list that `outcomes` last gave.
    pub(super) outcomes: Option<Rc<Outcomes>>,
    pub(super) memo: Memo,
    pub(super) prelude: Option<Prelude>,
}

impl Debugger {
    pub fn new(loaded: Loaded, most_steps: u64) -> Debugger {
        Debugger {
            branches: vec![Branch::first(History::new(loaded.program.clone(), most_steps))],
            current: 0,
            cursor: loaded.program.start(),
            scratch: loaded.program.start(),
            breakpoints: Vec::new(),
            last_id: 0,
            displays: Vec::new(),
            hidden: Hidden::default(),
            control: OnceCell::new(),
            waiting: None,
            places: HashMap::new(),
            outcomes: None,
            memo: Memo::default(),
            prelude: None,
            loaded,
            most_steps,
        }
    }

    pub fn loaded(&self) -> &Loaded {
        &self.loaded
    }

    pub fn most_steps(&self) -> u64 {
        self.most_steps
    }

    pub fn at(&self) -> &dyn Machine {
        &*self.cursor
    }

    pub fn step(&self) -> u64 {
        self.cursor.step()
    }

    pub fn history(&self) -> &History {
        &self.branches[self.current].history
    }

    pub(super) fn history_mut(&mut self) -> &mut History {
        &mut self.branches[self.current].history
    }

    /// The outcome, if the run ends at this step.
    pub fn ending(&self) -> Option<&Outcome> {
        self.history().outcome().filter(|outcome| outcome.steps == self.step())
    }

    /// Learns up to so many steps more of the run, and at most a slice. Returns whether there may be more to learn.
    pub fn look_ahead(&mut self, steps: u64) -> bool {
        self.history_mut().look_ahead(steps);
        self.history().outcome().is_none() && !self.history().needs_input()
    }

    pub fn expand(&mut self, goal: &Goal, pulse: Pulse<'_>) -> Result<Expansion, Interrupted> {
        let program = self.loaded.program.clone();
        // A type's tree is opened as one of big steps is.
        let typed: Option<RuleProgram> = self.loaded.rule_program.clone();
        (program.big_steps().or(typed.as_ref().map(|it| it as &dyn BigSteps)))
            .expect("only big steps have goals")
            .expand(goal, &mut self.recording(pulse))
    }

    /// The current branch, to be searched without moving the cursor.
    pub(super) fn recording<'a>(&'a mut self, pulse: Pulse<'a>) -> Recording<'a> {
        let history: &mut History = &mut self.branches[self.current].history;
        Recording { history, machine: &mut *self.scratch, pulse }
    }

    /// Looks at a known step without moving there.
    pub fn peek(&mut self, step: u64) -> &dyn Machine {
        self.branches[self.current].history.seek(&mut *self.scratch, step);
        &*self.scratch
    }

    /// As `peek`, and it costs nothing at the cursor.
    pub(super) fn look_at(&mut self, step: u64) -> &dyn Machine {
        if step == self.step() { self.at() } else { self.peek(step) }
    }

    pub(super) fn seek(&mut self, step: u64) {
        self.branches[self.current].history.seek(&mut *self.cursor, step);
    }

    pub(super) fn place(&mut self, text: &str) -> Result<Rc<dyn Place>, String> {
        if let Some(place) = self.places.get(text) {
            return Ok(place.clone());
        }
        let place: Rc<dyn Place> = self.loaded.program.place(text)?;
        self.places.insert(text.to_owned(), place.clone());
        Ok(place)
    }

    /// What a variable, an element or an expression gives at a known step.
    pub fn value_at(&mut self, text: &str, step: u64) -> Option<Datum> {
        match self.place(text) {
            Ok(place) => place.value(self.peek(step)),
            Err(_) => self.loaded.program.expression(text).ok()?.evaluate(self.peek(step)).ok(),
        }
    }

    /// Says that the first of these names is not the program's.
    pub(super) fn unknown(&self, names: &[Name]) -> Option<String> {
        let (name, known): (&Name, Vec<Name>) = (names.first()?, self.loaded.program.variables());
        let meant: Option<&str> = closest(name, known.iter().map(|name| &**name));
        Some(format!(
            "the program has no variable `{name}`{}",
            meant.map_or(String::new(), |meant| format!(": did you mean `{meant}`?"))
        ))
    }
}

/// How a run came to its first term, if it goes on from one under other rules.
pub(super) struct Prelude {
    /// Those that the program was first loaded under.
    pub(super) rules: Vec<&'static str>,
    pub(super) commands: Vec<String>,
}

pub struct Display {
    pub text: String,
    pub(super) expression: Rc<dyn Expression>,
}
