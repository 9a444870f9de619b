//! Finds the texts that together make one premise, as `P₁`, `…` and `Pₙ` do.

use super::worded::enumeration;
use super::{DOTS, Group, after_keyword, heading};
use crate::definition::dots::{self, Progression};
use crate::definition::indices::LETTERS;
use crate::definition::outline::Text;
use crate::definition::rules::indexing::symbols_of;
use crate::definition::rules::reader::Reader;
use crate::syntax::{Span, is_blank};

/// How many of the premises before it a repetition may take in.
const MOST_JOINED: usize = 8;

impl Reader<'_> {
    /// Joins the texts that wide gaps have parted, where dots or `for each i` make one premise of them.
    pub(in crate::definition::rules) fn groups(&self, texts: &[Text]) -> Vec<Group> {
        let parts: Vec<Text> = texts.iter().flat_map(|text| self.around_dots(text)).collect();
        let joined = |parts: &[Text]| {
            let is_next = |pair: &[Text]| {
                let gap = Span { start: pair[0].span.end, end: pair[1].span.start };
                gap.start <= gap.end
                    && pair[0].at(gap).str().chars().all(|it| is_blank(it) || it == ',')
            };
            Some(parts.first()?.to(parts.last()?)).filter(|_| parts.windows(2).all(is_next))
        };
        let (mut groups, mut at): (Vec<(usize, Group)>, usize) = (Vec::new(), 0);
        while let Some(part) = parts.get(at) {
            let (mut start, mut end, mut ends): (usize, usize, Option<[Text; 2]>) =
                (at, at + 1, None);
            let free: usize = groups
                .iter()
                .rev()
                .zip((0..at).rev())
                .take(MOST_JOINED)
                .take_while(|((own, _), at)| own == at)
                .count();
            if DOTS.contains(&part.str()) && free > 0 {
                let sides = |width: usize| {
                    Some([
                        joined(&parts[at - width..at])?,
                        joined(parts.get(at + 1..=at + width)?)?,
                    ])
                };
                let fits = |[first, last]: &[Text; 2]| self.progression(first, last).is_some();
                start = at - 1;
                if let Some((width, found)) =
                    (1..=free.min(4)).rev().find_map(|it| Some((it, sides(it).filter(fits)?)))
                {
                    (start, end, ends) = (at - width, at + width + 1, Some(found));
                    // `P₁   P₂   …   Pₙ` only shows one premise more.
                    while let Some([first, last]) = &ends
                        && start > at - free
                        && let Some(next) = self.progression(first, last)
                        && self
                            .progression(&parts[start - 1], last)
                            .is_some_and(|it| it.bounds.first == next.bounds.first.plus(-1))
                        && next.bounds.first.offset > 1
                    {
                        start -= 1;
                        ends = Some([parts[start].clone(), last.clone()]);
                    }
                } else if let Some(found) = sides(1).filter(|[first, last]| {
                    self.has_index(first, "") && LETTERS.iter().any(|it| self.has_index(last, it))
                }) {
                    (end, ends) = (at + 2, Some(found));
                }
            } else if let Some((letter, _)) = enumeration(part.str())
                && free > 0
                && self.has_index(&parts[at - 1], letter)
                && self.lex(part).is_err()
            {
                start = at - 1;
            } else if let Some((quantifier, _)) = heading(part).filter(|(_, body)| body.is_empty())
            {
                let has_index = |it: &&Text| self.has_index(it, quantifier.letter);
                end += parts[at + 1..].iter().take_while(has_index).count();
                start -= parts[at - free..at].iter().rev().take_while(has_index).count()
                    * usize::from(end == at + 1);
            } else if after_keyword(part).is_some()
                && part.str().ends_with(['.', ':'])
                && !part.str().ends_with("..")
            {
                end = parts.len().min(at + 2);
            }
            let Some(whole) = joined(&parts[start..end]) else {
                groups.push((at, Group { whole: part.clone(), ends: None }));
                at += 1;
                continue;
            };
            while groups.pop_if(|(own, _)| *own >= start).is_some() {}
            groups.push((start, Group { whole, ends }));
            at = end;
        }
        groups.into_iter().map(|(_, group)| group).collect()
    }

    /// Parts a text at dots that stand at its edge, or between two premises.
    fn around_dots(&self, text: &Text) -> Vec<Text> {
        let places = DOTS.iter().flat_map(|dots| text.str().match_indices(dots).take(9));
        let bare = |part: Text| {
            part.split(|_| false).pop().map(|it| {
                let start: usize = it.str().len() - it.str().trim_start_matches(',').len();
                it.part(start..it.str().trim_end_matches(',').len().max(start))
            })
        };
        let split = |(at, dots): (usize, &str)| {
            let (before, after) = (bare(text.part(0..at)), bare(text.from(at + dots.len())));
            let is_between: bool = match (&before, &after) {
                (Some(first), Some(last)) => {
                    self.plain_lexemes(first).len() > 1 && self.progression(first, last).is_some()
                }
                (Some(first), None) => {
                    text.str()[..at].ends_with(is_blank)
                        && self.has_index(first, "")
                        && !text.str()[..at].trim_end().ends_with(',')
                }
                (None, _) => true,
            };
            is_between.then(|| {
                before.into_iter().chain([text.part(at..at + dots.len())]).chain(after).collect()
            })
        };
        places.into_iter().find_map(split).unwrap_or_else(|| vec![text.clone()])
    }

    pub(super) fn progression(&self, first: &Text, last: &Text) -> Option<Progression> {
        let [first, last] = [first, last].map(|text| symbols_of(&self.plain_lexemes(text), text));
        dots::progression(&first, &last, &self.syntax.roots).filter(|_| dots::is_balanced(&first))
    }

    /// The empty letter is that of a number.
    pub(super) fn has_index(&self, text: &Text, letter: &str) -> bool {
        self.plain_lexemes(text)
            .iter()
            .filter_map(|it| self.indexed(it))
            .any(|it| it.index.letter == letter)
    }
}
