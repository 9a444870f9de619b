//! A goal, derived: the rule, the results, and what the premises came to.

use super::goal::Consumed;
use crate::definition::RuleId;
use crate::term::{Term, Terms};
use smallvec::SmallVec;
use std::rc::Rc;

pub type Derivations = SmallVec<[Rc<Derivation>; 1]>;

/// The operand to go into at each level of a term.
pub type Path = SmallVec<[usize; 4]>;

#[derive(Clone)]
pub enum Support {
    Premise(Rc<Derivation>),
    Output(Term),
}

impl Support {
    /// The derivations among some supports.
    pub fn premises(supports: &[Support]) -> impl Iterator<Item = &Rc<Derivation>> {
        supports.iter().filter_map(|support| match support {
            Support::Premise(premise) => Some(premise),
            Support::Output(_) => None,
        })
    }
}

pub struct Derivation {
    pub rule: RuleId,
    pub inputs: Terms,
    pub results: Terms,
    /// What the premises derived and wrote, in the order in which they were taken.
    pub supports: Box<[Support]>,
    /// Each metavariable's value. The list is empty unless the rule has a side condition, or a pattern that can match in several ways.
    pub bindings: Box<[Option<Term>]>,
    /// How many nodes it has, up to `u64::MAX`.
    pub size: u64,
    /// How many words of the input have been read after it.
    pub read: u32,
    /// The number of the last fresh name that has been drawn after it.
    pub drawn: u32,
    pub writes: bool,
}

impl Derivation {
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = &Rc<Derivation>> {
        self.supports.iter().filter_map(|support| match support {
            Support::Premise(premise) => Some(premise),
            Support::Output(_) => None,
        })
    }

    pub(super) fn used(&self) -> Consumed {
        Consumed { read: self.read, drawn: self.drawn }
    }

    /// What it writes, in order.
    pub fn output(&self) -> Vec<&Term> {
        let mut written: Vec<&Term> = Vec::new();
        let mut pending: Vec<&Support> =
            self.supports.iter().rev().filter(|_| self.writes).collect();
        while let Some(support) = pending.pop() {
            match support {
                Support::Output(term) => written.push(term),
                Support::Premise(premise) => {
                    pending.extend(premise.supports.iter().rev().filter(|_| premise.writes))
                }
            }
        }
        written
    }

    pub fn ends_as(&self, other: &Derivation) -> bool {
        self.results == other.results && self.read == other.read && self.output() == other.output()
    }
}

/// A derivation is dropped without recursion, since a loop's tree is as deep as it has iterations.
impl Drop for Derivation {
    #[inline]
    fn drop(&mut self) {
        if self.size < 8 {
            return;
        }
        let mut pending: Vec<Support> = std::mem::take(&mut self.supports).into_vec();
        while let Some(support) = pending.pop() {
            if let Support::Premise(premise) = support
                && let Some(mut last) = Rc::into_inner(premise)
            {
                pending.extend(std::mem::take(&mut last.supports));
            }
        }
    }
}

/// A term, and each term on a path into it, for as far as the path leads.
pub fn follow<'t>(term: &'t Term, path: &[usize]) -> impl Iterator<Item = &'t Term> {
    let mut operands = path.iter();
    std::iter::successors(Some(term), move |term| term.kids().get(*operands.next()?))
}
