//! From bytes to syntax trees: sources, spans, diagnostics and colours.

mod arrows;
mod ascii;
mod characters;
mod decode;
mod diagnostic;
mod failure;
mod grammar;
mod highlight;
mod latex;
mod length;
mod lookalikes;
mod parsing;
mod pipeline;
mod printable;
mod source;
#[cfg(test)]
mod tests;

pub use arrows::ArrowKind;
pub use ascii::{ASCII_LOCATION, ascii_spelling, ascii_token};
pub use characters::{continues_name, first_word, is_blank, quoted, starts_name};
pub use decode::{MOST_BYTES, decode};
pub use diagnostic::{Diagnostic, MOST_NESTING};
pub use failure::Failure;
pub use grammar::Grammar;
pub use highlight::Class;
pub use latex::{LATEX_LABELLED_ARROW, latex_character, latex_command};
pub use length::{MOST_EXPRESSION_TOKENS, MOST_TOKENS, first_excess};
pub use lookalikes::{lookalike, pasted_signs};
pub use pipeline::in_order_on_two_threads;
pub use printable::printable;
pub use source::{Position, Source, Span};
