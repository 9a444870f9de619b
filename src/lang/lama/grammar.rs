//! The parser that tree-sitter generated, and its colours.

use crate::syntax::Grammar;
use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_lama() -> *const ();
}

pub static GRAMMAR: Grammar = Grammar {
    // SAFETY: the function is the one that tree-sitter generated.
    language: unsafe { LanguageFn::from_raw(tree_sitter_lama) },
    highlights: include_str!("../../../queries/lama/highlights.scm"),
};
