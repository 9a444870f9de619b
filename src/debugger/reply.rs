//! What a command gives back.

use super::calls::{CallRow, Called};
use super::cause::Cause;
use super::command::Effect;
use super::shared::Shared;
use crate::history::Outcome;
use crate::inquiry::graph::{Ending, Schedule};
use crate::machine::inference::Inference;
use crate::machine::typing::Typed;
use crate::semantics::{Bindings, Datum, Goal, Interrupted, Name, Rule};
use crate::syntax::Span;
use std::rc::Rc;

/// Why a move stopped where it did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Step,
    Start,
    End,
    Breakpoint(usize),
    Watch(usize),
    /// The run is at the first annotation that fails.
    Breach,
    Interrupted,
    /// Supply or close the input, and call `Debugger::resume`.
    NeedsInput,
}

pub enum Reply {
    Moved(Stop),
    Added {
        id: usize,
        warning: Option<String>,
    },
    Deleted(usize),
    /// So many breakpoints have been switched on, or off.
    Enabled(usize, bool),
    Hidden,
    /// Innermost first.
    Backtrace(Vec<Rc<Called>>),
    Calls(Vec<CallRow>),
    Breakpoints,
    Value(Datum),
    Displays,
    Origin(Cause),
    /// What became of a statement, latest first.
    WhyNot(Span, Vec<Cause>),
    /// Why the next step is not by this rule.
    WhyNotRule(&'static Rule, String),
    RuleSets,
    /// Whether terms are now shown with their names.
    Names(bool),
    /// The program has started again under other rules, without these commands' breakpoints and displays.
    Switched(Vec<String>),
    Table(LoopTable),
    Branched,
    Branches,
    Choices,
    /// A move by `choose` or `outcomes`, which may have made a branch.
    Chosen(Stop),
    Outcomes(Rc<Outcomes>),
    Diff(Comparison),
    Derivation(Goal),
    Type(TypeHere),
    /// An inference's tree as far as it has grown.
    Tree(Rc<Inference>),
    /// Why one of an inference's unknowns has its value.
    Solutions(Rc<Inference>, usize),
    Effect(Effect),
    /// What the caller made of `Effect::Export`.
    Exported {
        file: String,
        message: String,
    },
    /// What the caller made of `Effect::Share`.
    Shared(Shared),
}

/// Why a command did nothing.
#[derive(Debug, PartialEq, Eq)]
pub struct Refused(pub String);

impl From<String> for Refused {
    fn from(message: String) -> Refused {
        Refused(message)
    }
}

impl From<Interrupted> for Refused {
    fn from(_: Interrupted) -> Refused {
        Refused("interrupted".to_owned())
    }
}

#[derive(Clone)]
pub struct TypeHere {
    pub typed: Rc<Typed>,
    /// The last step's rule, if that is the step that changed or lost the program's type.
    pub broken_by: Option<&'static Rule>,
}

pub struct Comparison {
    pub branches: [usize; 2],
    /// The first step at which the branches differ, unless they never do.
    pub parted: Option<u64>,
    /// The current step, or a branch's last if it ends sooner.
    pub steps: [u64; 2],
    pub now: Vec<Difference>,
    /// How each branch ends, where that is known.
    pub outcomes: Box<[Option<Outcome>; 2]>,
    /// The differences between the final stores, if both are known.
    pub at_end: Option<Vec<Difference>>,
}

pub struct Difference {
    pub name: Name,
    pub values: [Option<Datum>; 2],
}

/// All that the run can come to from one of its steps.
pub struct Outcomes {
    pub(super) branch: usize,
    pub from: u64,
    /// Each ending, with the run to it from that step. A run without an ending goes once round a cycle.
    pub runs: Vec<(Option<Ending>, Schedule)>,
    pub configurations: u64,
    pub transitions: u64,
    /// Why there may be more outcomes.
    pub incomplete: Option<String>,
}

pub struct LoopTable {
    /// Where the loop is, as in `line 3`.
    pub line: String,
    pub condition: Span,
    /// The variables that the condition reads, and then those that the loop changes.
    pub columns: Vec<Name>,
    pub rows: Vec<Unfolding>,
}

impl LoopTable {
    /// The rows of each run of the loop. One that is in another loop, or in a function, can have many.
    pub fn runs(&self) -> Vec<&[Unfolding]> {
        self.rows.chunk_by(|a, b| a.entered == b.entered).collect()
    }
}

pub struct Unfolding {
    /// The configuration that is about to unfold.
    pub step: u64,
    pub iteration: u64,
    /// The step at which this run of the loop began.
    pub entered: u64,
    pub condition: Option<Datum>,
    pub values: Vec<Option<Datum>>,
    pub store: Bindings,
}
