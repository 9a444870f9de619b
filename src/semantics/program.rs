//! A program that has been read, and what the debugger can ask about it.

use super::{
    BigStep, Binding, Calls, Computed, Datum, Expansion, Flow, Goal, Interrupted, Machine, Name,
    Origin, Replay, Verdict, Workings,
};
use crate::syntax::{Diagnostic, Span};
use std::any::Any;
use std::rc::Rc;

/// A program that has been read, under one set of rules.
pub trait Program: Loops + Any {
    fn warnings(&self) -> &[Diagnostic];

    /// Step 0.
    fn start(&self) -> Box<dyn Machine>;

    /// Ordered by start; of two that start together, the outer is first.
    fn statements(&self) -> &[Span];

    /// Its tests and assignments, in a language whose machine has [`Decisions`](super::Decisions).
    /// It is asked for once. Without it, `why` follows data alone and `why not LINE` is refused.
    fn flow(&self) -> Option<Flow> {
        None
    }

    /// The term that is labelled so, as in `[x := a]^1`.
    fn labelled(&self, _label: &str) -> Option<Span> {
        None
    }

    /// The variables whose going below 0 is a sign that it was written for natural numbers.
    fn floors(&self) -> &[Floor] {
        &[]
    }

    /// What checks its annotations, if it has any.
    fn auditor(&self) -> Option<Box<dyn super::Auditor>> {
        None
    }

    /// Every variable that it mentions or starts with.
    fn variables(&self) -> Vec<Name>;

    /// Whether the rules' configurations have a store beside the term.
    fn has_store(&self) -> bool;

    /// Reads an expression that was typed into the debugger.
    fn expression(&self, text: &str) -> Result<Rc<dyn Expression>, String>;

    /// Reads a variable, or an element such as `a[2]`.
    fn place(&self, text: &str) -> Result<Rc<dyn Place>, String>;

    /// Explains the write that step `written` made to `place`, since one step can bind several. `written` is at least 1.
    fn origin_of(
        &self,
        place: &str,
        written: u64,
        run: &mut dyn Replay,
    ) -> Result<Origin, Interrupted>;

    /// As `origin_of`, for anything that `step` finished working out, and with each call standing for all that it did.
    /// It is asked about a test only if it has a [`Flow`], and about a result only if it has calls.
    fn workings(
        &self,
        of: Computed,
        step: u64,
        run: &mut dyn Replay,
    ) -> Result<Workings, Interrupted>;

    fn calls(&self) -> Option<&dyn Calls>;

    fn big_steps(&self) -> Option<&dyn BigSteps>;
}

/// What a program's text says about its loops.
pub trait Loops {
    /// Ordered by start.
    fn loops(&self) -> &[Loop];

    /// Whether a configuration can come back only by way of one of its loops.
    fn repeats_only_in_loops(&self) -> bool {
        true
    }

    /// The variables that one of its loops may assign, in order and each once.
    fn loop_changes(&self, index: usize) -> Vec<Name>;

    /// The variables that one of its loops reads in its condition, in order and each once.
    fn loop_reads(&self, index: usize) -> Vec<Name>;

    /// Whether that loop's condition reads variables, and nothing in the loop can change what it gives.
    fn loop_is_stalled(&self, index: usize) -> bool;
}

/// The big-step tree of a program whose language has big-step rules.
pub trait BigSteps {
    /// Evaluates by the big-step rules, which share no stepping code with the machine.
    fn big_step(&self, most_nodes: u64) -> BigStep;

    /// The root of the big-step tree of a run that is known as far as step `last`.
    fn root_goal(&self, last: u64, value: Option<Datum>) -> Goal;

    /// Opens one node of the big-step tree.
    fn expand(&self, goal: &Goal, run: &mut dyn Replay) -> Result<Expansion, Interrupted>;
}

/// A variable that is not meant to go below 0.
pub struct Floor {
    pub variable: Name,
    /// A loop that waits for it to be 0, or else an assignment that subtracts from it.
    pub span: Span,
    pub is_loop: bool,
}

pub struct Loop {
    pub span: Span,
    pub condition: Span,
    /// Whether it can be entered more than once, as one in another loop or in a function can.
    pub reentered: bool,
}

pub trait Expression: Any {
    /// Changes nothing, and gives up with a message rather than run for long.
    fn evaluate(&self, at: &dyn Machine) -> Result<Datum, String>;

    /// Evaluates it as a condition; a stuck one is false. It is undecided if its evaluation was given up.
    fn holds(&self, at: &dyn Machine) -> Verdict<(), (), ()>;

    /// Why it can never serve as a condition, if that shows without running it.
    fn misfit_as_condition(&self) -> Option<&'static str> {
        None
    }

    /// The variables that it reads and the program does not have.
    fn unknown_names(&self) -> Vec<Name>;
}

/// Is shown the configurations of one run, in any order, and gives what differs just when a value does.
pub type Watcher = Box<dyn FnMut(&dyn Machine) -> Option<Datum>>;

pub trait Place: 'static {
    /// The name without the brackets or the comment that it was typed with. An element has none.
    fn variable(&self) -> Option<&str>;

    /// What a read of it is called at this step, as `a@3[2]` is for `a[j]`, in a language that can tell.
    fn resolved(&self, _at: &dyn Machine) -> Option<String> {
        None
    }

    fn read(&self, at: &dyn Machine) -> Option<Binding>;

    /// What `print` gives for it. That is not what is stored under its name, if that is only a location.
    fn value(&self, at: &dyn Machine) -> Option<Datum> {
        Some(self.read(at)?.value)
    }

    /// A language in which `read` cuts a long value short needs its own.
    fn watcher(self: Rc<Self>) -> Watcher {
        Box::new(move |at| self.value(at))
    }

    /// Sets it to the value of an expression of the same program, stamped with the current step.
    fn write(&self, at: &mut dyn Machine, value: &dyn Expression) -> Result<(), String>;

    /// The variables in it that the program does not have.
    fn unknown_names(&self) -> Vec<Name>;
}
