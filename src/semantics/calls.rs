//! What `backtrace`, `calls`, `break FUNCTION` and `why` need to know of calls. `call_stack.rs` says what a position is.

use super::{Datum, Interrupted, Name, Origin, Read, Replay};
use crate::syntax::Span;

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
