//! From bytes to syntax trees: sources, spans, diagnostics and colours.

mod diagnostic;
mod grammar;
mod printable;
mod source;

pub use diagnostic::Diagnostic;
pub use grammar::{Class, Grammar};
pub use printable::printable;
pub use source::{Position, Source, Span};
