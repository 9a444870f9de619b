//! Reads and colours SimPL.

use crate::lang::surface::{Parsed, Plain, Reading, Surface};
use crate::syntax::{Class, Diagnostic, Grammar, Source, Span};
use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_simpl() -> *const ();
}

const PLAIN: Plain = Plain {
    grammar: Grammar {
        // SAFETY: the function is the one that tree-sitter generates for the grammar.
        language: unsafe { LanguageFn::from_raw(tree_sitter_simpl) },
        highlights: include_str!("../../queries/simpl/highlights.scm"),
    },
    title: "SimPL",
    keywords: &["let", "in", "if", "then", "else", "true", "false"],
    lacks: &[
        (
            &[":=", "while", "skip"],
            "this looks like WHILE: pass `--lang while`, or give the file the extension `.while`",
        ),
        (
            &["succ", "pred"],
            "this looks like BoolInt*: pass `--lang boolint`, or give the file the extension `.boolint`",
        ),
        (
            &["fun", "rec", "function", "match", "fst", "snd", ","],
            "its forms are `let`, `if`, `+`, `*` and `<=`",
        ),
        (
            &["-", "−", "–"],
            "add a negative number, as in `x + -1`, or multiply by one, as in `x + -1 * y`",
        ),
        (&[">=", "==", "!=", "<>", ">", "≥", "<", "="], "its only comparison is `<=`"),
        (&["&&", "||", "!", "not", "and", "or"], "write it with `if … then … else …`"),
        (&["/", "%", "mod"], "its operators are `+`, `*` and `<=`"),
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
