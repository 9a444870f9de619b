//! The vocabulary that all languages share, and the traits that a language implements.

mod abstract_machine;
mod annotation;
mod call_stack;
mod calls;
mod cells;
mod configuration;
mod datum;
mod derivation;
mod doc;
mod flow;
mod input;
mod machine;
mod next_step;
mod options;
mod point;
mod program;
mod rule;
pub mod stamp;
mod stuck;
mod verdict;

pub use abstract_machine::{AbstractMachine, Register};
pub use annotation::{Auditor, Breach, Claim, Standing, Unevaluated};
pub use call_stack::{Arrival, CallStack, Crossing};
pub use calls::{Calls, Computed, Contribution, Fate, Invocation, Workings};
pub use cells::{Cell, Cells, Pointer, page};
pub use configuration::{Binding, Configuration, Row, RowKind};
pub use datum::{Abbreviated, Bindings, Datum, Name, abbreviate, counted, grouped, parse_count};
pub use derivation::{
    Arrow, BigStep, Declared, Derivation, Ending, Expansion, Goal, Judgement, JudgementForm,
    Premise,
};
pub use doc::{Doc, Mark, Phrase, Print, Token};
pub use flow::{Assignment, Conditional, Decision, Decisions, Flow, Jump};
pub use input::{Input, Portion};
pub use machine::{Interrupted, Machine, Origin, Pause, Replay, Snapshot, Status};
pub use next_step::{Choice, GoalStack, NextStep, Nondeterminism, Read, Substitution, Thread};
pub use options::{Choices, Options};
pub use point::{Activation, Call, Finishing, ProgramPoint};
pub use program::{BigSteps, Expression, Floor, Loop, Loops, Place, Program, Watcher};
pub use rule::{Figure, Rule, Section, Supplement};
pub use stuck::{Limit, Stuck, StuckKind, closest};
pub use verdict::Verdict;
