//! A rule file: read, checked, extended and printed, with the parser and the printer that its grammar gives.

pub mod library;
mod model;

pub use model::*;

use crate::semantics::{Doc, Print};
use crate::syntax::{Class, Diagnostic, Source, Span};
use crate::term::{Excerpt, Signature, SortId, Term};
use std::rc::Rc;

/// One way of spelling terms: a grammar's own, or that of a file in a built-in language.
pub trait Notation {
    /// With only the brackets that it needs to read back as the same term. Of `print`, the spelling counts, and whether
    /// a huge integer may be abbreviated. A mark covers its part without the brackets around it, and every loop is marked as one.
    fn print(&self, excerpt: &Excerpt, print: Print) -> Doc;
}

/// An error or a warning about a rule file.
pub struct Problem {
    pub source: Rc<Source>,
    pub diagnostic: Diagnostic,
}

/// Finds the file that `extends base.rules` names, given the file that says so.
pub type Open<'a> = dyn FnMut(&Source, &str) -> Result<Rc<Source>, String> + 'a;

/// The definition with its warnings, or else all its errors.
pub fn read(
    source: &Rc<Source>,
    _open: &mut Open,
) -> Result<(Definition, Vec<Problem>), Vec<Problem>> {
    let diagnostic = Diagnostic::new(Span::default(), "rule files cannot be read yet");
    Err(vec![Problem {
        source: source.clone(),
        diagnostic,
    }])
}

impl Definition {
    pub fn parse(&self, _: &Signature, _: &Source, _: SortId) -> Result<Term, Diagnostic> {
        Err(Diagnostic::empty_program())
    }

    pub fn highlight(&self, _: &Source) -> Vec<(Span, Class)> {
        Vec::new()
    }

    /// Whether a program uses a token that the language named by `spellings` lacks.
    pub fn adds_words(&self, _: &Source) -> bool {
        false
    }
}

impl Notation for Definition {
    fn print(&self, _: &Excerpt, _: Print) -> Doc {
        Doc::default()
    }
}
