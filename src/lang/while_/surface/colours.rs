//! Colours for a file that is too long to parse a second time.

use super::tokens::{Kind, Tokens};
use crate::syntax::{Class, Span, is_blank};

/// What the query gives, but from the tokens alone. Comments with only blanks between them are one.
pub fn of(tokens: &Tokens<'_>) -> Vec<(Span, Class)> {
    let text: &str = tokens.source.text();
    let mut spans: Vec<(Span, Class)> = Vec::with_capacity(tokens.list.len());
    let mut reached: usize = 0;
    for token in &tokens.list {
        let start: usize = match token.kind {
            Kind::End => text.len(),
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
            Kind::Unknown | Kind::End => continue,
            Kind::Name => Class::Variable,
            Kind::Number => Class::Number,
            Kind::Constant => Class::Constant,
            Kind::Open | Kind::Close | Kind::Semicolon | Kind::Comma => Class::Punctuation,
            _ if text[start..].starts_with(char::is_alphabetic) => Class::Keyword,
            _ => Class::Operator,
        };
        spans.push((token.span, class));
    }
    spans
}
