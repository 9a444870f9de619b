//! How the terms of WHILE, SimPL and BoolInt* are read and written: one tree, and a printer for each file's spelling.

mod lowering;
mod plain;
mod printer;
mod spelling;
mod term;
mod value;

pub use lowering::Lowering;
pub use plain::{Plain, unclosed_comment};
pub use spelling::{Body, CLOSERS, Spelling, operator};
pub use term::{Atom, Form, Node, NodeId, Op, Term};
pub use value::Value;

use crate::semantics::{Doc, Mark, Print};
use crate::syntax::{Class, Diagnostic, Source, Span};
use std::rc::Rc;

pub trait Surface: Sync {
    fn read(&self, source: &Source, reading: Reading) -> Result<Parsed, Diagnostic>;

    /// Coloured spans, in order and apart; also for a source with errors.
    fn highlight(&self, source: &Source) -> Vec<(Span, Class)>;
}

/// What the text is, which decides whether WHILE's `x = e` assigns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// The text decides for itself.
    Program,
    /// A debugger condition, or a later line of a trace.
    Decided { equals_assigns: bool },
}

pub struct Parsed {
    pub term: Term,
    pub notation: Rc<dyn Notation>,
    pub warnings: Vec<Diagnostic>,
    /// Whether `x = e` was read as an assignment.
    pub equals_assigns: bool,
}

/// One file's way of spelling terms.
pub trait Notation {
    /// Prints all of `term`, with only the brackets it needs, so that it reads back as the same term.
    ///
    /// Of `print`, the spelling counts, and whether a huge integer may be abbreviated; the caller has
    /// already folded what is over budget. A mark covers its node without the brackets around it,
    /// and every loop is marked as one.
    fn print(&self, term: &Term, print: Print, marks: &[(NodeId, Mark)]) -> Doc;
}
