//! The vocabulary that all languages share, and the traits that a language implements.

mod annotation;
mod datum;
mod derivation;
mod doc;
mod flow;
mod input;
mod language;
mod machine;
mod rule;
pub mod stamp;
mod stuck;
mod verdict;

pub use annotation::{Auditor, Breach, Claim, Standing, Unevaluated};
pub use datum::{Bindings, Datum, Name, abbreviate, counted, grouped, parse_count};
pub use derivation::{
    Arrow, BigStep, Declared, Derivation, Ending, Expansion, Goal, Judgement, Premise,
};
pub use doc::{Doc, Mark, Phrase, Print, Token};
pub use flow::{Assignment, Conditional, Decision, Flow, Jump};
pub use input::{Input, Portion};
pub use language::{
    Choices, Example, Expression, Import, Language, Loop, Options, Place, Program, RuleSet, Watcher,
};
pub use machine::{
    Activation, Binding, Call, Interrupted, Machine, Origin, Pause, Read, Replay, Row, RowKind,
    Snapshot, Status,
};
pub use rule::{Figure, Further, Rule, Section};
pub use stuck::{Limit, Stuck, StuckKind, closest};
pub use verdict::Verdict;
