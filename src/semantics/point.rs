//! Where in its program a run has got to.

use super::{Datum, Name};
use crate::syntax::Span;

/// What stepping commands and breakpoints ask of a configuration.
pub trait ProgramPoint {
    /// Where in the source the redex, or the stuck term, came from.
    fn span(&self) -> Option<Span>;

    /// Whether that one of the program's statements is about to run; with `None`, whether any is.
    fn starts(&self, statement: Option<usize>) -> bool;

    /// Which of the program's loops the next step unfolds.
    fn unfolds(&self) -> Option<usize> {
        None
    }

    /// At an unfolding, what the loop's condition is about to give.
    fn loop_condition(&self) -> Option<Datum> {
        None
    }

    /// The innermost `most` running loops, innermost first. A loop about to unfold is running.
    fn loops(&self, _most: usize) -> Vec<Activation> {
        Vec::new()
    }

    /// The innermost running call.
    fn call(&self) -> Option<Call> {
        None
    }

    /// Whether the next step only drops a finished statement from a sequence, as `skip; s → s` does.
    fn discards(&self) -> bool {
        false
    }

    /// What the next step brings to an end, where that tells whether its value means anything.
    fn finishes(&self) -> Option<Finishing> {
        None
    }

    /// Whether the run has ended in a statement that stands for a value, as WHILE's `skip` does for `false`.
    fn ends_in_statement(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finishing {
    /// A statement that is there for what it does, as `print` and a loop are.
    Statement,
    /// A block or a call, which hands on the value of its body.
    Scope,
}

/// One run of a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Activation {
    /// An index into the program's loops.
    pub index: usize,
    /// The configuration that was about to unfold it for the first time.
    pub entered: u64,
    /// The configuration that was about to unfold it most lately.
    pub unfolded: u64,
    /// 1 from the first unfolding on.
    pub iteration: u64,
    /// How many calls deep the loop is.
    pub call_depth: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub function: Name,
    /// The first configuration inside the call.
    pub entered: u64,
    /// 1 for a call from the top level.
    pub depth: usize,
}
