//! What `why` needs to follow control: which tests guard which parts of the source, and where variables are assigned.

use super::{Name, Read};
use crate::syntax::Span;

/// The lists are of the source as written, in any order.
#[derive(Default)]
pub struct Flow {
    pub conditionals: Vec<Conditional>,
    pub assignments: Vec<Assignment>,
    /// The code that is kept to be run from elsewhere.
    pub functions: Vec<Span>,
    /// The constructs that end a call with a result.
    pub returns: Vec<Span>,
    /// The constructs that may do more than run their operands and assign, as calls and jumps do.
    pub opaque: Vec<Span>,
}

/// A construct whose test chooses what runs next. No two have the same span.
///
/// | Source | `if_true` | `if_false` |
/// |---|---|---|
/// | `if c then a else b` | `a` | `b` |
/// | `if c then a`, `while c do a` | `a` | none |
/// | `repeat a until c` | none | `a` |
///
/// A loop's span is that of its [`Loop`](super::Loop). While the condition is being evaluated,
/// [`span`](super::ProgramPoint::span) lies within `condition`; the test's reads are those of
/// these steps and of the step that decides it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conditional {
    pub span: Span,
    pub condition: Span,
    pub if_true: Option<Span>,
    pub if_false: Option<Span>,
}

impl Conditional {
    /// The part that runs when the condition has this value.
    pub fn part(&self, value: bool) -> Option<Span> {
        if value { self.if_true } else { self.if_false }
    }
}

/// A construct that writes a variable. Its span is the one that [`Origin`](super::Origin) gives for the write.
pub struct Assignment {
    pub variable: Name,
    pub span: Span,
    /// The construct that binds the variable, if it is local.
    pub declaration: Option<Span>,
}

/// A step that takes a term out of what is around it, as it does a `break` or a `return`.
pub struct Jump {
    /// Where that term stands in the source.
    pub span: Span,
    /// What was to run after it, and now will not. The rest of a loop's run has the span of the loop.
    pub passed_over: Vec<Span>,
}

/// A step that chooses between the parts of a conditional.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    /// The span of the construct in the source: for the `if` that a loop unfolds into, the loop's.
    /// A construct that [`Flow`] does not list is ignored.
    pub conditional: Span,
    /// The value of the condition as it is written.
    pub value: bool,
}

/// A run that says which way its tests go. Its program has a [`Flow`].
pub trait Decisions {
    /// The choice that the next step makes between the parts of a conditional, if it makes one.
    /// A step that only unfolds a loop into an `if` makes none; the step that reduces that `if` does.
    /// Searches ask this of every configuration, so it must be cheap where the answer is none.
    fn decides(&self) -> Option<Decision>;

    /// The choices that are made on the way to the next step and take none of their own, innermost first. Each comes
    /// with what its condition read.
    fn decides_in_passing(&self) -> Vec<(Decision, Vec<Read>)> {
        Vec::new()
    }

    /// The jump that the next step carries outward, where that is known.
    fn jumps(&self) -> Option<Jump> {
        None
    }
}
