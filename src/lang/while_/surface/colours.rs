//! Colours from the tokens, which know what is a keyword in this file. The query gives editors the same for plain cases.

use super::tokens::{Token, TokenKind, Tokens};
use crate::lang::surface::Word;
use crate::syntax::{Class, Span, is_blank};

/// Comments with only blanks between them are one.
pub fn of(tokens: &Tokens<'_>) -> Vec<(Span, Class)> {
    let text: &str = tokens.source.text();
    let mut spans: Vec<(Span, Class)> = Vec::with_capacity(tokens.list.len());
    let mut reached: usize = 0;
    let (end, kept) = tokens.list.split_last().expect("the list has an end");
    let mut all: Vec<&Token> = kept.iter().chain(&tokens.asides).collect();
    all.sort_by_key(|token| token.span);
    for token in all.into_iter().chain(tokens.refusal.is_none().then_some(end)) {
        let start: usize = match token.kind {
            TokenKind::End => text.len(),
            _ => token.span.start as usize,
        };
        let gap: &str = text[reached..start].trim_start_matches(is_blank);
        if !gap.is_empty() {
            let from: usize = start - gap.len();
            spans.push((
                Span::new(from, from + gap.trim_end_matches(is_blank).len()),
                Class::Comment,
            ));
        }
        reached = token.span.end as usize;
        let class: Class = match token.kind {
            TokenKind::Unknown if ["(*", "/*"].iter().any(|it| text[start..].starts_with(it)) => {
                Class::Comment
            }
            TokenKind::Unknown | TokenKind::End => continue,
            TokenKind::Aside => Class::Comment,
            TokenKind::Text => Class::String,
            TokenKind::Word(Word::True | Word::False) => Class::Constant,
            TokenKind::Name => Class::Variable,
            TokenKind::Number => Class::Number,
            TokenKind::Constant => Class::Constant,
            TokenKind::Open | TokenKind::Close | TokenKind::Semicolon | TokenKind::Comma => {
                Class::Punctuation
            }
            _ if text[start..].starts_with(char::is_alphabetic) => Class::Keyword,
            _ => Class::Operator,
        };
        spans.push((token.span, class));
    }
    spans
}
