//! What the solver is asked to do, and what comes of it.

use super::record::Record;
use crate::definition::RuleId;
use crate::engine::{Derivation, Halt};
use crate::semantics::{Input, Verdict, counted};
use crate::term::Term;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

/// The inferences that one search may make, beyond those that the size of its goal allows for. They take a second or two.
const MOST_INFERENCES: u64 = 2_000_000;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub most_inferences: u64,
    pub most_answers: usize,
    /// If present, the only rule that may stand at the root.
    pub root_rule: Option<RuleId>,
    /// Whether the first answer comes with a record, in which the solver has applied every rule itself.
    pub keeps_record: bool,
    /// Whether a `?a` in the goal is a constant, as it is in a written tree.
    pub takes_unknowns_as_constants: bool,
    pub input: Option<&'a Input>,
    /// If present, the search halts as soon as it is set.
    pub interrupt: Option<&'a AtomicBool>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            most_inferences: MOST_INFERENCES,
            most_answers: 1,
            root_rule: None,
            keeps_record: false,
            takes_unknowns_as_constants: false,
            input: None,
            interrupt: None,
        }
    }
}

pub type Solution = Verdict<Answers, Refutation, Extent>;

pub struct Answers {
    /// There is at least one, and no two have the same conclusion. What stays unknown is a constant such as `?a`.
    pub derivations: Vec<Rc<Derivation>>,
    /// Whether it is sure that there are no others.
    pub are_all: bool,
    pub record: Option<Box<Record>>,
}

pub enum Refutation {
    /// The plain search has tried everything, and `Search::failure` can say why.
    BySearch,
    /// The attempt that got furthest, whose last step is what went wrong.
    BySolver(Box<Record>),
}

/// How far a search went that is undecided.
pub struct Extent {
    pub doubt: Doubt,
    pub inferences: u64,
    /// The assertions of premises `⊨ A` that were neither proved nor refuted.
    pub unproved: Vec<Term>,
}

/// Why a failure is not a no.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It has met its limit, having tried every derivation with so many nodes that the syntax does not direct.
    Limit(u32),
    SmallValues,
    Name,
    Generalisation,
    Pairing,
    /// The judge has not passed a tree that was found.
    Unconfirmed,
    Halt(Halt),
}

impl Extent {
    /// What follows "undecided, since".
    pub fn message(&self) -> String {
        match self.doubt {
            Doubt::Limit(0) => format!("the search has stopped after {}", counted(self.inferences, "inference")),
            Doubt::Limit(size) => format!(
                "the search has stopped after {}, having tried every derivation with up to {} that the syntax does not direct",
                counted(self.inferences, "inference"),
                counted(size.into(), "node")
            ),
            Doubt::SmallValues => "a side condition waits for a term that nothing determines, and no small one will do".to_owned(),
            Doubt::Name => "whilst had to choose a name, and another might do".to_owned(),
            Doubt::Generalisation => "whilst had to choose what to generalise, and another choice might do".to_owned(),
            Doubt::Pairing => "whilst had to choose how the items of a collection pair up, and another way might do".to_owned(),
            Doubt::Unconfirmed => "a tree was found that could not be confirmed node by node".to_owned(),
            Doubt::Halt(halt) => halt.message(),
        }
    }
}

impl Options<'_> {
    /// For a goal on which the plain search has spent its time already.
    pub fn briefly(self) -> Self {
        Options { most_inferences: self.most_inferences / 10, ..self }
    }
}
