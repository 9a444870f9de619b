//! A rule file: read, checked, extended and printed, with the parser and the printer that its grammar gives.

mod model;

pub use model::*;

use crate::semantics::{Doc, Print};
use crate::term::Excerpt;

/// One way of spelling terms: a grammar's own, or that of a file in a built-in language.
pub trait Notation {
    /// With only the brackets that it needs to read back as the same term. Of `print`, the spelling counts, and whether
    /// a huge integer may be abbreviated. A mark covers its part without the brackets around it, and every loop is marked as one.
    fn print(&self, excerpt: &Excerpt, print: Print) -> Doc;
}
