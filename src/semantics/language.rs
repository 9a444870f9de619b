//! What a language gives the rest of whilst.

use super::{
    BigStep, Binding, Datum, Expansion, Figure, Flow, Goal, Input, Interrupted, Machine, Name,
    Origin, Replay, Verdict,
};
use crate::syntax::{Class, Diagnostic, Source, Span};
use std::any::Any;
use std::rc::Rc;

pub trait Language: Any {
    /// For `--lang`, and as a file's extension.
    fn name(&self) -> &'static str;

    /// As prose spells it.
    fn title(&self) -> &'static str;

    fn examples(&self) -> &'static [Example];

    /// The files that its examples import.
    fn example_units(&self) -> &'static [Example] {
        &[]
    }

    fn rule_sets(&self) -> &'static [RuleSet];

    /// The user's rule files that define it.
    fn files(&self) -> &[Rc<Source>] {
        &[]
    }

    /// What is doubtful in those.
    fn warnings(&self) -> &[(Rc<Source>, Diagnostic)] {
        &[]
    }

    /// Refuses options that the language has no use for, or that contradict each other.
    /// Each of `options.rules` is known to be one of its rule sets.
    fn check(&self, options: &Options) -> Result<(), String>;

    fn figure(&self, options: &Options) -> Figure;

    /// Coloured spans, in order and apart; also for a source with errors.
    fn highlight(&self, source: &Source) -> Vec<(Span, Class)>;

    /// The units that one file imports.
    fn imports(&self, _file: &Source) -> Result<Vec<Import>, Diagnostic> {
        Ok(Vec::new())
    }

    /// The source holds every file that is imported, each linked to the spans of its imports.
    fn load(&self, source: &Source, options: &Options) -> Result<Rc<dyn Program>, Diagnostic>;
}

pub struct Example {
    pub file: &'static str,
    pub description: &'static str,
    pub text: &'static str,
}

pub struct Import {
    /// The file's name without the language's extension.
    pub unit: String,
    pub span: Span,
}

pub struct RuleSet {
    pub name: &'static str,
    pub description: &'static str,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub rules: Vec<&'static str>,
    /// An unbound variable reads as 0.
    pub unset_zero: bool,
    /// The initial store, of integers and booleans.
    pub set: Vec<(Name, Datum)>,
    /// Print terms in the core spelling, whatever a `Print` asks for.
    pub core_notation: bool,
    pub input: Rc<Input>,
    /// Decides all that is random in a run.
    pub seed: u64,
    pub choices: Choices,
    /// Switches the specialiser off, to measure it and to hold it against the rules.
    pub by_rules_alone: bool,
}

/// Which step a run takes where there are several.
#[derive(Clone, Debug)]
pub enum Choices {
    /// These in turn, each counted from 1, and after them always the first.
    Fixed(Vec<usize>),
    Random,
}

impl Default for Choices {
    fn default() -> Choices {
        Choices::Fixed(Vec::new())
    }
}

impl Choices {
    /// Whether it has more to say after so many choices.
    pub fn goes_past(&self, made: u64) -> bool {
        match self {
            Choices::Fixed(numbers) => made < numbers.len() as u64,
            Choices::Random => true,
        }
    }
}

/// A program that has been read, under one set of rules.
pub trait Program: Any {
    fn warnings(&self) -> &[Diagnostic];

    /// Step 0.
    fn start(&self) -> Box<dyn Machine>;

    /// Ordered by start; of two that start together, the outer is first.
    fn statements(&self) -> &[Span];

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

    /// Its tests and assignments, in a language whose machine answers [`Machine::decides`].
    /// It is asked for once. Without it, `why` follows data alone and `why not LINE` is refused.
    fn flow(&self) -> Option<Flow> {
        None
    }

    /// The term that is labelled so, as in `[x := a]^1`.
    fn labelled(&self, _label: &str) -> Option<Span> {
        None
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

    /// Without them, `big_step`, `root_goal` and `expand` have nothing to give.
    fn has_big_steps(&self) -> bool {
        true
    }

    /// Evaluates by the big-step rules, which share no stepping code with the machine.
    fn big_step(&self, most_nodes: u64) -> BigStep;

    /// The root of the big-step tree of a run that is known as far as step `last`.
    fn root_goal(&self, last: u64, value: Option<Datum>) -> Goal;

    /// Opens one node of the big-step tree.
    fn expand(&self, goal: &Goal, run: &mut dyn Replay) -> Result<Expansion, Interrupted>;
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

    /// As a condition; a stuck one is false. It is undecided if its evaluation was given up.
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
