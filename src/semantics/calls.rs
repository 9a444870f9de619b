//! What `backtrace`, `calls`, `break FUNCTION` and `why` need to know of calls.
//!
//! The calls that are running are numbered from 0, in the order in which they stand in the term. In
//! `within f { within g { … } } par within h { … }` the *position* of `f` is 0, of `g` 1 and of `h` 2. Without threads a
//! position is one less than a depth, and never changes.

use super::{Datum, Doc, Interrupted, Name, Origin, Print, Read, Replay};
use crate::syntax::Span;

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

/// A program that can make calls.
pub trait Calls {
    /// The names that a call may go by, each with its definition where that is known.
    fn functions(&self) -> Vec<(Name, Option<Span>)>;

    /// Where functions are called by their names, in a language that has a [`Flow`](super::Flow).
    fn sites(&self) -> Vec<(Name, Span)> {
        Vec::new()
    }

    /// The call that `step` began at that position.
    fn invocation(
        &self,
        step: u64,
        position: usize,
        run: &mut dyn Replay,
    ) -> Result<Invocation, Interrupted>;

    /// How `step` ended the call that was at that position.
    fn fate(&self, step: u64, position: usize, run: &mut dyn Replay) -> Result<Fate, Interrupted>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invocation {
    pub function: Name,
    /// A long one is cut short.
    pub arguments: Vec<Datum>,
    /// Where the call is written.
    pub site: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fate {
    Returned(Datum),
    /// It came to this term, which is no value, as `throw` is none.
    Left(String),
    /// A step elsewhere threw it away, as a jump out of another thread does.
    Dropped,
}

/// What a step has finished working out.
#[derive(Clone, Copy)]
pub enum Computed<'a> {
    /// The value that it writes to this place.
    Write(&'a str),
    /// The result of the call that it ends.
    Result,
    /// The condition that it decides on.
    Test,
}

/// How something was worked out, without going into the calls that it made.
pub struct Workings {
    /// The code that did it.
    pub span: Span,
    /// The last step that was taken in the same call as that code.
    pub step: u64,
    pub contributions: Vec<Contribution>,
}

impl Workings {
    /// Those of a write by `step` that made no call.
    pub fn of(Origin { span, reads }: Origin, step: u64) -> Workings {
        Workings { span, step, contributions: Contribution::all(reads, step - 1) }
    }

    pub fn origin(self) -> Origin {
        let reads = self.contributions.iter().filter_map(Contribution::read);
        Origin { span: self.span, reads: reads.cloned().collect() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Contribution {
    /// A value that was read in the configuration `at`, or if that is not known, no later.
    Read { read: Read, at: u64 },
    /// The result of the call that this step ended, which was at that position.
    Call { ended: u64, position: usize },
}

impl Contribution {
    pub fn all(reads: Vec<Read>, at: u64) -> Vec<Contribution> {
        reads.into_iter().map(|read| Contribution::Read { read, at }).collect()
    }

    pub fn read(&self) -> Option<&Read> {
        match self {
            Contribution::Read { read, .. } => Some(read),
            Contribution::Call { .. } => None,
        }
    }
}
