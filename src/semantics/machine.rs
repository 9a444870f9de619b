//! A running configuration.

use super::{
    CallStack, Configuration, Datum, Decisions, GoalStack, Limit, NextStep, Nondeterminism,
    ProgramPoint, Read, Stuck,
};
use crate::syntax::Span;
use std::any::Any;
use std::rc::Rc;

/// One configuration of a [`Program`](super::Program), which small steps change in place.
///
/// Everything but `advance` is off the hot path, but the screen calls much of it for each frame:
/// nothing may cost time in proportion to the program, the call depth or the memory unless it was
/// asked for whole.
pub trait Machine: ProgramPoint + Configuration + NextStep + Any {
    /// How many steps have been taken.
    fn step(&self) -> u64;

    /// The steps taken, plus a step's worth for each few nanoseconds that dear steps cost.
    /// It spaces the checkpoints, and is about the same on every replay.
    fn work(&self) -> u64;

    /// Takes steps up to step `until`. Returns false if it came to a configuration with no step.
    ///
    /// It returns early after a step to a configuration that `pause` names, and after a dear step,
    /// so that the caller can look at the keyboard. It may return early at any other step too.
    fn advance(&mut self, until: u64, pause: Pause) -> bool;

    /// Whether it is taking its steps many at a time, so that a stop at each would cost far more than they do.
    fn is_specialised(&self) -> bool {
        false
    }

    fn status(&self) -> Status;

    fn snapshot(&mut self) -> Snapshot;

    /// Becomes a configuration of the same program, at a cost in proportion to what differs.
    fn restore(&mut self, snapshot: &Snapshot);

    /// Whether the whole configuration equals `earlier`'s, write stamps and iteration counts aside.
    fn repeats(&self, earlier: &dyn Machine) -> bool;

    fn decisions(&self) -> Option<&dyn Decisions> {
        None
    }

    fn call_stack(&self) -> Option<&dyn CallStack> {
        None
    }

    fn goal_stack(&self) -> Option<&dyn GoalStack> {
        None
    }

    fn nondeterminism(&self) -> Option<&dyn Nondeterminism> {
        None
    }

    fn nondeterminism_mut(&mut self) -> Option<&mut dyn Nondeterminism> {
        None
    }
}

/// Kinds of configuration at which [`Machine::advance`] returns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pause(u8);

impl Pause {
    pub const NEVER: Pause = Pause(0);
    /// A statement is about to run.
    pub const STATEMENT: Pause = Pause(1);
    /// A loop is about to unfold.
    pub const UNFOLD: Pause = Pause(2);
    /// The last step may have changed what a name or an element reads as.
    pub const WROTE: Pause = Pause(4);
    /// The last step may have left a loop, or done something to the running calls.
    pub const CROSSED: Pause = Pause(8);
    /// Every configuration. It has a bit of its own, for a machine to set everywhere.
    pub const ALWAYS: Pause = Pause(16);

    #[must_use]
    pub const fn or(self, other: Pause) -> Pause {
        Pause(self.0 | other.0)
    }

    #[must_use]
    pub const fn but(self, other: Pause) -> Pause {
        Pause(self.0 & !other.0)
    }

    #[inline]
    pub const fn meets(self, other: Pause) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Running,
    Finished(Datum),
    Stuck(Stuck),
    Limit(Limit),
    /// The next step reads a word that the [`Input`](super::Input) does not hold yet.
    NeedsInput,
}

/// A frozen configuration, which shares what it can with the others of its run.
#[derive(Clone)]
pub struct Snapshot {
    pub step: u64,
    pub work: u64,
    /// About how many bytes it does not share with the snapshot that the machine last took or restored.
    pub fresh_bytes: usize,
    /// About how many bytes it would hold if it shared none.
    pub total_bytes: usize,
    pub state: Rc<dyn Any>,
}

/// Where a write stands in the source, and what was read to compute its value.
pub struct Origin {
    pub span: Span,
    pub reads: Vec<Read>,
}

/// The user pressed Esc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interrupted;

/// The recorded run, for a language to look things up in.
pub trait Replay {
    /// The first step in `from..=to` whose configuration passes `test`, which sees them in order.
    fn find(
        &mut self,
        from: u64,
        to: u64,
        test: &mut dyn FnMut(&dyn Machine) -> bool,
    ) -> Result<Option<u64>, Interrupted>;

    /// The last step in `0..=to` whose configuration passes `test`, which sees them in no set order.
    fn rfind(
        &mut self,
        to: u64,
        test: &mut dyn FnMut(&dyn Machine) -> bool,
    ) -> Result<Option<u64>, Interrupted>;
}
