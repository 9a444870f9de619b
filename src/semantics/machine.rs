//! A running configuration.

use super::{Bindings, Datum, Decision, Derivation, Doc, Jump, Limit, Print, Rule, Stuck};
use crate::syntax::{Class, Span};
use std::any::Any;
use std::rc::Rc;

/// One configuration of a [`Program`](super::Program), which small steps change in place.
///
/// Everything but `advance` is off the hot path, but the screen calls much of it for each frame:
/// nothing may cost time in proportion to the program, the call depth or the memory unless it was
/// asked for whole.
pub trait Machine: Any {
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

    fn status(&self) -> Status;

    fn snapshot(&mut self) -> Snapshot;

    /// Becomes a configuration of the same program, at a cost in proportion to what differs.
    fn restore(&mut self, snapshot: &Snapshot);

    /// Whether the whole configuration equals `earlier`'s, write stamps and iteration counts aside.
    fn repeats(&self, earlier: &dyn Machine) -> bool;

    /// Where big steps have come to a goal that needs itself, the step after which it was first asked.
    fn waits_since(&self) -> Option<u64> {
        None
    }

    /// Where in the source the redex, or the stuck term, came from.
    fn span(&self) -> Option<Span>;

    /// The axiom of the next step.
    fn rule(&self) -> Option<&'static Rule>;

    /// The innermost `most` context rules of the next step, outermost first.
    fn context(&self, most: usize) -> Vec<&'static Rule>;

    /// The whole term, with the redex and what the last step produced marked.
    fn term(&self, print: Print) -> Doc;

    /// All of the configuration, marked as `term` is, unless it is just `⟨term, store⟩` or one of the two.
    fn configuration(&self, _print: Print) -> Option<Doc> {
        None
    }

    /// What the next step's arrow carries, in a labelled transition system.
    fn label(&self, _print: Print) -> Option<Doc> {
        None
    }

    /// With big steps alone, the innermost `most` goals that have no result yet, innermost first.
    fn open_goals(&self, _most: usize, _print: Print) -> Option<Vec<Doc>> {
        None
    }

    /// Why a rule is not the one that comes next, in a language whose rules are data.
    fn why_not(&self, _rule: &'static Rule) -> Option<String> {
        None
    }

    /// The redex and what the next step makes of it.
    fn reduction(&self, print: Print) -> Option<(Doc, Doc)>;

    /// The next step's derivation, cut off below the innermost `contexts` context rules.
    /// When stuck, the partial derivation.
    fn derivation(&self, contexts: usize) -> Option<Derivation>;

    /// The store as JSON and traces show it.
    fn store(&self) -> Bindings;

    /// What has been written, in a language that can write.
    fn output(&self, _from_byte: usize) -> Option<String> {
        None
    }

    /// The rows of the Store pane: about `most`, with what the last step changed among them.
    fn picture(&self, most: usize, width: usize) -> Vec<Row>;

    /// Whether that one of the program's statements is about to run; with `None`, whether any is.
    fn starts(&self, statement: Option<usize>) -> bool;

    /// Which of the program's loops the next step unfolds.
    fn unfolds(&self) -> Option<usize>;

    /// At an unfolding, what the loop's condition is about to give.
    fn loop_condition(&self) -> Option<Datum>;

    /// The choice that the next step makes between the parts of a conditional, if it makes one.
    /// A step that only unfolds a loop into an `if` makes none; the step that reduces that `if` does.
    /// Searches ask this of every configuration, so it must be cheap where the answer is none.
    fn decides(&self) -> Option<Decision> {
        None
    }

    /// The choices that are made on the way to the next step and take none of their own, innermost first. Each comes
    /// with what its condition read.
    fn decides_in_passing(&self) -> Vec<(Decision, Vec<Read>)> {
        Vec::new()
    }

    /// The jump that the next step carries outward, where that is known.
    fn jumps(&self) -> Option<Jump> {
        None
    }

    /// Whether the run has ended in a statement that stands for a value, as WHILE's `skip` does for `false`.
    fn ends_in_statement(&self) -> bool {
        false
    }

    /// Whether the next step only drops a finished statement from a sequence, as `skip; s → s` does.
    fn discards(&self) -> bool {
        false
    }

    /// The innermost `most` running loops, innermost first. A loop about to unfold is running.
    fn loops(&self, most: usize) -> Vec<Activation>;

    /// The innermost running call.
    fn call(&self) -> Option<Call> {
        None
    }

    /// The values that the next step reads from variables or memory.
    fn reads(&self) -> Vec<Read>;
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
    /// The last step may have left a loop, or entered or left a call.
    pub const CROSSED: Pause = Pause(8);
    /// Every configuration. It has a bit of its own, for a machine to set everywhere.
    pub const ALWAYS: Pause = Pause(16);

    #[must_use]
    pub const fn or(self, other: Pause) -> Pause {
        Pause(self.0 | other.0)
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
    pub function: super::Name,
    /// The first configuration inside the call.
    pub entered: u64,
    /// 1 for a call from the top level.
    pub depth: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub value: Datum,
    /// The step that wrote it; 0 for the initial store.
    pub written: u64,
    /// `set` wrote it at that step, and not the program.
    pub is_by_user: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Read {
    /// A variable, or an element such as `a[2]`.
    pub place: String,
    pub binding: Binding,
}

/// Where a write stands in the source, and what was read to compute its value.
pub struct Origin {
    pub span: Span,
    pub reads: Vec<Read>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Heading,
    Value,
    /// A binding that an inner one hides, or a remark.
    Faint,
}

/// A line of the Store pane.
#[derive(Clone, Debug)]
pub struct Row {
    pub kind: RowKind,
    pub indent: usize,
    /// The left column, aligned among the rows under one heading.
    pub label: Vec<(Class, String)>,
    pub value: Vec<(Class, String)>,
    /// What `why`, `watch` and `set` take to mean this row, if anything does.
    pub place: Option<String>,
    /// The last step wrote it.
    pub changed: bool,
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
