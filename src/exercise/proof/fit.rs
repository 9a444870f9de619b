//! How near a rule comes to one node of a tree.

use super::prover::InputPosition;
use crate::definition::RuleId;
use crate::engine::{Cause, Goal};
use crate::term::{Term, Terms};

/// Where a node departs from a rule. An index is into the fit's premises, unless it says otherwise.
#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    /// Another premise stands in its place.
    Wrong(usize),
    Missing(usize),
    /// The premise gives results that the rule cannot take.
    Unfit(usize),
    /// The rule's own premise with this index does not hold.
    Condition(usize),
    /// The conclusion's results cannot be computed.
    Undefined,
    /// This node is a premise that the rule has no use for.
    Extra(usize),
    Results,
}

/// A judgement that a rule asks for.
#[derive(Clone)]
pub struct Premise {
    /// The judgement's place among the rule's premises.
    pub index: usize,
    pub goal: Goal,
    pub read: InputPosition,
    /// The node that answers it.
    pub given: Option<usize>,
    pub results: Option<Terms>,
}

#[derive(Clone, Default)]
pub struct Fit {
    pub rule: RuleId,
    pub faults: Vec<Fault>,
    pub premises: Vec<Premise>,
    /// Whether the last fault kept it from getting to its results.
    pub is_stopped: bool,
    pub results: Option<Terms>,
    pub bindings: Box<[Option<Term>]>,
    /// Where the input stands after it.
    pub read: InputPosition,
    /// The fresh names that the node shows, and that its rule or a part that it leaves out draws.
    pub drawn: Vec<Term>,
    /// The assertions of its premises `⊨ A` that are taken to hold, and are not proved.
    pub unproved: Vec<Term>,
    /// The values that refute the premise `⊨ A` at which it stopped.
    pub counterexample: Option<Cause>,
}

impl Fit {
    /// The less, the closer.
    pub fn distance(&self) -> (usize, bool, std::cmp::Reverse<usize>) {
        // Wrong results are to be expected after any other fault.
        let cost: usize =
            self.faults.iter().map(|&it| if it == Fault::Results { 1 } else { 2 }).sum();
        (
            cost + usize::from(self.is_stopped),
            self.is_stopped,
            std::cmp::Reverse(self.premises.len()),
        )
    }
}
