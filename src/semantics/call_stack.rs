//! The calls that are running, and what a step does to them.
//!
//! The calls that are running are numbered from 0, in the order in which they stand in the term. In
//! `within f { within g { … } } par within h { … }` the *position* of `f` is 0, of `g` 1 and of `h` 2. Without threads a
//! position is one less than a depth, and never changes.

use super::{Doc, Name, Print};

/// A run in a language that has calls.
pub trait CallStack {
    /// What the last step did to the running calls, if anything. [`Pause::CROSSED`](super::Pause::CROSSED) stops at each.
    fn crossing(&self) -> Option<Crossing>;

    /// The position of the call that the redex, or the stuck term, is in.
    fn innermost(&self) -> Option<usize>;

    /// A step since which the call at that position has been running, if that can be told at once. As a rule it is
    /// the step that began it.
    fn running_since(&self, position: usize) -> Option<u64>;

    /// The part of the term that is left of the innermost call, in a language whose whole term grows with each call.
    fn body(&self, _print: Print) -> Option<Doc> {
        None
    }
}

/// The calls at `before` positions from `first` on have given way to those of `after`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Crossing {
    pub first: usize,
    pub before: usize,
    pub after: Vec<Arrival>,
    /// The calls whose parameters are now all bound, by their new positions and their functions.
    pub ready: Vec<(usize, Name)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    /// It was running before, at this position.
    Kept(usize),
    /// It has just begun, within the call at the position `caller`.
    Begun { depth: usize, caller: Option<usize> },
}

impl Crossing {
    /// Where a call is after the step, unless it has ended.
    pub fn forward(&self, position: usize) -> Option<usize> {
        match position.checked_sub(self.first) {
            None => Some(position),
            Some(offset) if offset >= self.before => {
                Some(position - self.before + self.after.len())
            }
            Some(_) => {
                Some(self.first + self.after.iter().position(|it| *it == Arrival::Kept(position))?)
            }
        }
    }

    /// How a call came to its position.
    pub fn backward(&self, position: usize) -> Arrival {
        match position.checked_sub(self.first) {
            None => Arrival::Kept(position),
            Some(offset) => (self.after.get(offset).copied())
                .unwrap_or_else(|| Arrival::Kept(position - self.after.len() + self.before)),
        }
    }
}
