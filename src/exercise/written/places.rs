//! Where each part of a term was written. An integer does not know, so it is looked for between its neighbours.

use super::scan::{Text, is_in_word};
use crate::exercise::parts::Stated;
use crate::syntax::Span;
use crate::term::Term;

impl Stated {
    /// Adds a term or a map that stands at `text`. Its own spans count from `offset`.
    pub(super) fn add(&mut self, part: &Term, text: Text, offset: usize) {
        if part.as_map().is_some() {
            self.parts.maps.push(part.clone());
            self.map_places.push(text.span());
        } else {
            self.parts.terms.push(part.clone());
            self.term_places.push(places(part, text, offset));
        }
    }

    pub(super) fn move_places(&mut self, moved: impl Fn(Span) -> Span) {
        let parts = self.term_places.iter_mut().flatten().chain(&mut self.map_places);
        parts.chain([&mut self.span]).for_each(|place| *place = moved(*place));
    }
}

/// The places come in pre-order. The term's own spans count from `offset`, and lie in `text`.
pub fn places(term: &Term, text: Text, offset: usize) -> Vec<Span> {
    let mut found: Vec<Span> = Vec::new();
    // Each open node's place, where its next operand may start, and its operands that are left.
    let mut open: Vec<(Span, u32, &[Term])> =
        vec![(text.span(), text.span().start, std::slice::from_ref(term))];
    while let Some((around, from, rest)) = open.last_mut() {
        let Some((part, more)) = rest.split_first() else {
            open.pop();
            continue;
        };
        // The parts of a definition have their places in another text.
        let here = (around.start as usize)
            .checked_sub(text.start)
            .zip((around.end as usize).checked_sub(text.start));
        let here: Option<&str> = here.and_then(|(start, end)| text.text.get(start..end));
        let own: Option<Span> = match part.as_integer() {
            None if here.is_some_and(|it| it.chars().all(is_in_word)) => None,
            Some(number) => number_at(text, Span { start: *from, ..*around }, &number.to_string()),
            None => Some(part.span().moved(offset as u32))
                .filter(|it| it.start < it.end && text.span().holds(*it)),
        };
        let start: u32 = own.map_or(*from, |own| own.start);
        (*from, *rest) = (own.map_or(*from, |own| own.end), more);
        let place: Span = own.unwrap_or(*around);
        found.push(place);
        open.push((place, start, part.kids()));
    }
    found
}

/// The first number within `span`, if it is this one.
fn number_at(text: Text, span: Span, number: &str) -> Option<Span> {
    /// Looking further would take time in the square of the length of a term.
    const MOST_BYTES: usize = 1_000;
    let (start, end) = (span.start as usize - text.start, span.end as usize - text.start);
    let ahead: &str = text.text.get(start..end)?;
    let is_first = |&(at, character): &(usize, char)| {
        character.is_ascii_digit() && !ahead[..at].ends_with(is_in_word)
    };
    let (at, _) = ahead.char_indices().take(MOST_BYTES).find(is_first)?;
    let rest: &str = ahead[at..].trim_start_matches(|it: char| it.is_ascii_digit());
    let digits: &str = &ahead[at..ahead.len() - rest.len()];
    let signed: Option<&str> =
        ahead[..at].strip_suffix(['-', '−', '–']).filter(|_| number.starts_with('-'));
    let first: usize = span.start as usize + signed.map_or(at, str::len);
    (digits.trim_start_matches('0') == number.trim_start_matches(['-', '0']))
        .then(|| Span::new(first, span.start as usize + at + digits.len()))
}
