//! The limits on a program's tokens. They are counted before parsing, since a tree takes a hundred times the memory of its text.

use super::{Span, first_word, is_blank};

/// How many words and symbols a program may have.
pub const MOST_TOKENS: usize = 4_000_000;

/// How many one expression may have, where it cannot be parsed or run a piece at a time.
pub const MOST_EXPRESSION_TOKENS: usize = 500_000;

/// The first token past `most`. `wholes` has the two ends of each thing that counts as one, such as a comment or a string.
pub fn first_excess(text: &str, most: usize, wholes: &[(&str, &str)]) -> Option<Span> {
    let mut rest: &str = Some(text).filter(|text| text.len() > most)?;
    for _ in 0..most {
        rest = rest.trim_start_matches(is_blank);
        rest = match wholes.iter().find(|(start, _)| rest.starts_with(start)) {
            Some((start, end)) => rest[start.len()..].split_once(end)?.1,
            None => &rest[first_word(rest).len()..],
        };
    }
    rest = rest.trim_start_matches(is_blank);
    let start: usize = text.len() - rest.len();
    (!rest.is_empty()).then(|| Span::new(start, start + first_word(rest).len()))
}
