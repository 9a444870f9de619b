//! Puts text of our own in the places of some parts of a term, which its notation then prints as if they were names.

use crate::semantics::{Doc, Token};
use crate::syntax::Span;
use crate::term::Term;

/// No name of a program starts with this character, which is for private use.
const SIGN: char = '\u{e000}';

#[derive(Default)]
pub struct StandIns(Vec<Doc>);

impl StandIns {
    /// A term that `spliced` replaces with `doc`.
    pub fn term_for(&mut self, doc: Doc) -> Term {
        self.0.push(doc);
        Term::name(&format!("{SIGN}{}", self.0.len() - 1), Span::default())
    }

    pub fn is_one(token: &Token) -> bool {
        matches!(token, Token::Word(_, word) if word.starts_with(SIGN))
    }

    pub fn spliced(&self, printed: Doc) -> Doc {
        let replacement = |token: &Token| match token {
            Token::Word(_, word) => self.0.get(word.strip_prefix(SIGN)?.parse::<usize>().ok()?),
            _ => None,
        };
        let mut doc = Doc::default();
        for token in printed.tokens {
            match replacement(&token) {
                Some(own) => doc.append(own.clone()),
                None => doc.push(token),
            };
        }
        doc
    }
}
