//! A configuration's type, and how it stands to the type that the program began with.

use crate::engine::Derivation;
use crate::semantics::{Phrase, Verdict};
use crate::syntax::Diagnostic;
use std::rc::Rc;

/// How far the search for a type may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// As far as fits between two frames.
    Frame,
    Command,
}

impl Effort {
    pub fn most_goals(self) -> u64 {
        match self {
            Effort::Frame => 5_000,
            Effort::Command => 500_000,
        }
    }
}

pub struct Type {
    pub derivation: Rc<Derivation>,
    pub phrase: Phrase,
}

pub struct Typed {
    /// A type, a type error, or why neither can be told.
    pub verdict: Verdict<Type, Diagnostic, String>,
    /// The types that the store's entries were given.
    pub assumed: Vec<Phrase>,
    /// What has become of the program's type, with that type. There is nothing to say unless both verdicts are known.
    pub change: Option<(Change, Phrase)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Kept,
    /// The term has the program's type too, as it does if its own is more general.
    Refined,
    Changed,
    Lost,
}

impl Change {
    pub fn breaks_preservation(self) -> bool {
        matches!(self, Change::Changed | Change::Lost)
    }
}
