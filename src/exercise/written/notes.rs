//! What the reader left aside, and what it may have misread.

use crate::syntax::{Diagnostic, Span};

/// The most warnings that one trace gets.
const MOST_WARNINGS: usize = 20;

/// Text that can be read in two ways. It is read as a program would be, and a verdict against the
/// student that may rest on that is not given.
pub struct Doubt {
    pub about: Misreading,
    /// What is said in place of the verdict.
    pub error: Diagnostic,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Misreading {
    /// Taken for a term or a part of one, it may be a remark.
    Extra,
    /// Taken for a comment, it may be a step.
    Hidden,
    /// A `whilst:` comment that comes too late to count.
    Settings,
}

#[derive(Default)]
pub struct Notes {
    pub warnings: Vec<Diagnostic>,
    /// Once all is read, in order of kind and then of place.
    pub doubts: Vec<Doubt>,
}

impl Notes {
    pub fn warn(&mut self, span: Span, message: &str, hint: &str) {
        if self.warnings.len() < MOST_WARNINGS {
            (self.warnings).push(Diagnostic::new(span, message).with_hint(hint));
        }
    }

    pub fn doubt(&mut self, about: Misreading, span: Span, message: &str, hint: &str) {
        let error: Diagnostic = Diagnostic::new(span, message).with_hint(hint);
        self.doubts.push(Doubt { about, error });
    }

    pub fn skip_prose(&mut self, span: Span) {
        let hint: &str = "start a heading or a remark with `//`, and put rule names in `[ ]`";
        self.warn(span, "this is read as a remark, and is not checked", hint);
    }
}

pub fn mixed_words(span: Span) -> Diagnostic {
    Diagnostic::new(span, "a rule's name stands among other words here")
        .with_hint("put rule names in `[ ]`, and a remark after `//`")
}
