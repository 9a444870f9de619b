//! Reads and colours BoolInt*.

use crate::lang::surface::{Parsed, Plain, Reading, Surface};
use crate::syntax::{Class, Diagnostic, Grammar, Source, Span};
use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_boolint() -> *const ();
}

const PLAIN: Plain = Plain {
    grammar: Grammar {
        // SAFETY: the function is the one that tree-sitter generates for the grammar.
        language: unsafe { LanguageFn::from_raw(tree_sitter_boolint) },
        highlights: include_str!("../../queries/boolint/highlights.scm"),
    },
    title: "BoolInt*",
    keywords: &["if", "then", "else", "succ", "pred", "true", "false"],
    lacks: &[
        (
            &[":=", "while", "skip"],
            "this looks like WHILE: pass `--lang while`, or give the file the extension `.while`",
        ),
        (
            &["let"],
            "this looks like SimPL: pass `--lang simpl`, or give the file the extension `.simpl`",
        ),
        (&["+", "-", "*", "/"], "count up with `succ` and down with `pred`"),
        (
            &["iszero", "<=", "<", ">", "="],
            "it has no tests on integers: a condition is `true`, `false` or an `if`",
        ),
        (&["&&", "||", "!", "not", "and", "or"], "write it with `if … then … else …`"),
        (&["."], "numbers are integers, written with digits alone"),
    ],
};

pub struct Syntax;

impl Surface for Syntax {
    fn read(&self, source: &Source, _: Reading) -> Result<Parsed, Diagnostic> {
        PLAIN.read(source)
    }

    fn highlight(&self, source: &Source) -> Vec<(Span, Class)> {
        PLAIN.grammar.highlight(source)
    }
}
