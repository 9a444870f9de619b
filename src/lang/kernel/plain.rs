//! The surface of a language that its grammar alone can read.

use super::Parsed;
use super::lowering::{Parse, lower};
use crate::syntax::{Diagnostic, Failure, Grammar, Source};
use std::rc::Rc;

/// `explain` has the first word on a syntax error.
pub fn read_plain(
    grammar: &Grammar,
    source: &Source,
    explain: fn(&Failure<'_>) -> Option<Diagnostic>,
) -> Result<Parsed, Diagnostic> {
    let text: &str = source.text();
    let tree = grammar.parse_or(text, |failure| {
        explain(failure).unwrap_or_else(|| failure.diagnostic())
    })?;
    let (term, spelling) = lower(Parse {
        tree,
        parsed: text,
        written: text,
        place: &|offset| offset,
    })?;
    Ok(Parsed {
        term,
        notation: Rc::new(spelling),
        warnings: Vec::new(),
        equals_assigns: false,
    })
}
