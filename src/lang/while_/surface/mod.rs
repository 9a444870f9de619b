//! Reads WHILE in any course's spelling.
//!
//! What a word means and how far a body runs depend on the whole file. So a pass over the tokens
//! decides those first, and tree-sitter parses a copy in which the decisions are written out.

mod colours;
mod dialect;
mod foreign;
mod layout;
mod mistakes;
mod notation;
mod pairing;
mod pasted;
mod rewrite;
mod slips;
mod tokens;

use crate::lang::surface::{Lowering, Parsed, Reading, Spelling, Surface, Term};
use crate::syntax::{Class, Diagnostic, Grammar, Source, Span};
use dialect::Dialect;
use pairing::Pairs;
use rewrite::Rewritten;
use std::rc::Rc;
use tokens::Tokens;
use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_while() -> *const ();
}

const GRAMMAR: Grammar = Grammar {
    // SAFETY: the function is the one that tree-sitter generates for the grammar.
    language: unsafe { LanguageFn::from_raw(tree_sitter_while) },
    highlights: include_str!("../../../../queries/while/highlights.scm"),
};

/// The query colours a file of up to this many bytes. It takes as long again as reading does.
const MOST_QUERIED: usize = 64 << 10;

pub struct Syntax;

impl Surface for Syntax {
    fn read(&self, source: &Source, reading: Reading) -> Result<Parsed, Diagnostic> {
        let mut tokens = Tokens::of(source);
        let dialect = Dialect::decide(&mut tokens, reading);
        let paired: Result<Pairs, Diagnostic> = pairing::pair(&mut tokens, &dialect);
        // A lone `begin` or `esle` is the cause of whatever else goes wrong.
        if let Some(lone) = dialect
            .is_program
            .then(|| foreign::lone_keyword(&tokens))
            .flatten()
        {
            return Err(foreign::comment_or(&tokens, lone));
        }
        let pairs: Pairs = paired.map_err(|error| foreign::comment_or(&tokens, error))?;
        let spelling: Spelling = notation::of(&tokens, &dialect, &pairs);
        let mut warnings: Vec<Diagnostic> = slips::in_tokens(&tokens, &pairs);
        let copy = Rewritten::new(&tokens, pairs.edits, &pairs.cuts);
        drop(tokens);
        let term: Term = lower(source, copy)?;
        slips::in_term(source, &term, &spelling, &mut warnings);
        Ok(Parsed {
            term,
            notation: Rc::new(spelling),
            warnings,
            equals_assigns: dialect.equals_assigns,
            further: Default::default(),
        })
    }

    fn highlight(&self, source: &Source) -> Vec<(Span, Class)> {
        let mut tokens = Tokens::of(source);
        let dialect = Dialect::decide(&mut tokens, Reading::Program);
        // The grammar colours unpaired words too, but pairing tells more names from keywords.
        let _ = pairing::pair(&mut tokens, &dialect);
        if source.text().len() > MOST_QUERIED {
            return colours::of(&tokens);
        }
        let copy = Rewritten::new(&tokens, Vec::new(), &[]);
        drop(tokens);
        let mut spans: Vec<(Span, Class)> = GRAMMAR.highlight_text(&copy.text);
        spans.retain_mut(|(span, _)| {
            *span = copy.written(*span);
            span.start < span.end
        });
        spans
    }
}

fn lower(source: &Source, copy: Rewritten) -> Result<Term, Diagnostic> {
    let place = |offset: u32| copy.place(offset);
    let mut lowering = Lowering::new(source.text(), &copy.text, &place);
    for piece in copy.cuts.windows(2) {
        let (start, end) = (piece[0], piece[1]);
        let tree = GRAMMAR.parse_or(&copy.text[start..end], |failure| {
            let found = failure.found.range();
            Diagnostic {
                span: copy.written(Span::new(start + found.start, start + found.end)),
                ..failure.diagnostic()
            }
        })?;
        lowering.add(tree, start)?;
    }
    Ok(lowering.finish()?.0)
}
