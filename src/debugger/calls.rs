//! The answers to `backtrace` and `calls`.

use crate::semantics::{Fate, Invocation};
use std::rc::Rc;

/// One call, known by the step that began it and the position that it had then.
#[derive(Debug, PartialEq, Eq)]
pub struct Called {
    pub entered: u64,
    pub(super) position: usize,
    /// The position, at that step, of the call that made it.
    pub(super) caller: Option<usize>,
    /// 1 for a call from the top level.
    pub depth: usize,
    pub invocation: Invocation,
}

/// A call, followed to its end or as far as the run is known.
#[derive(Clone)]
pub struct Followed {
    pub called: Rc<Called>,
    /// The step that bound its last parameter.
    pub ready: u64,
    /// The step that ended it, and how.
    pub end: Option<(u64, Fate)>,
    /// Whether it is sure to have made no calls.
    pub is_leaf: bool,
}

/// The calls that one call, or the top level, has made in a stretch of the run.
#[derive(Clone)]
pub struct Stretch {
    /// The position of that call at step `from`.
    pub(super) caller: Option<usize>,
    pub from: u64,
    /// The first position that counts at that step, where one step begins several calls.
    pub(super) first: usize,
    /// The last step that counts.
    pub(super) to: u64,
}

/// A row of the tree of calls. `Debugger::calls_below` gives the rows that it opens into.
#[derive(Clone)]
pub enum CallRow {
    Call(Followed),
    /// Further calls of the same caller, of which the first begins at the stretch's first step.
    More(Stretch),
}

impl CallRow {
    pub fn is_leaf(&self) -> bool {
        matches!(self, CallRow::Call(call) if call.is_leaf)
    }

    /// The step to go to for it.
    pub fn step(&self) -> u64 {
        match self {
            CallRow::Call(call) => call.ready,
            CallRow::More(stretch) => stretch.from,
        }
    }
}
