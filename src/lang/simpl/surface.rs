//! Reads and colours SimPL.

use crate::lang::kernel::{Parsed, Reading, Surface, read_plain};
use crate::syntax::{Class, Diagnostic, Failure, Grammar, Source, Span};
use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_simpl() -> *const ();
}

const GRAMMAR: Grammar = Grammar {
    // SAFETY: the function is the one that tree-sitter generates for the grammar.
    language: unsafe { LanguageFn::from_raw(tree_sitter_simpl) },
    highlights: include_str!("../../../queries/simpl/highlights.scm"),
};

pub struct Syntax;

impl Surface for Syntax {
    fn read(&self, source: &Source, _: Reading) -> Result<Parsed, Diagnostic> {
        read_plain(&GRAMMAR, source, explain)
    }

    fn highlight(&self, source: &Source) -> Vec<(Span, Class)> {
        GRAMMAR.highlight(source)
    }
}

fn explain(_: &Failure<'_>) -> Option<Diagnostic> {
    None
}
