//! The tokens that show a line to be a judgement.

use super::prose::continues;
use super::scan::{self, Text, is_in_word};
use crate::syntax::ArrowKind::{self, Down};

/// Arrows, and the tokens of a rule file's own judgements.
#[derive(Default)]
pub struct Signs {
    pub declared: Vec<Sign>,
    /// The brackets of each judgement that has no other token, as `{P} c {Q}` has none. The last of them is its sign.
    pub bracketed: Vec<String>,
}

/// A token of one judgement, and whether nothing comes before it and after it there.
pub struct Sign {
    pub text: &'static str,
    pub is_first: bool,
    pub is_last: bool,
}

impl Signs {
    /// The length of the sign that `text` has at that place.
    fn at(&self, text: &str, at: usize) -> Option<usize> {
        let (before, ahead) = text.split_at(at);
        let is_whole = |sign: &&str| {
            let rest: Option<&str> = ahead.strip_prefix(*sign);
            rest.is_some_and(|rest| match sign.starts_with(is_in_word) {
                true => !before.ends_with(is_in_word) && !rest.starts_with(is_in_word),
                false => !rest.starts_with(['=', ':', '>']) && !before.ends_with(':'),
            })
        };
        let arrow = scan::arrow(ahead).filter(|_| !before.ends_with(['|', '<']));
        let mut signs = ArrowKind::spellings(&[Down]).chain(self.declared.iter().map(|it| it.text));
        (arrow.map(|(_, length)| length)).or_else(|| signs.find(is_whole).map(str::len))
    }

    /// Where a line has come to the end of a judgement that has only brackets.
    pub fn last_bracket(&self, line: Text) -> Option<usize> {
        self.bracketed.iter().find_map(|brackets| {
            let mut outermost = line.outermost();
            brackets.chars().try_fold(0, |_, it| Some(outermost.find(|found| found.1 == it)?.0))
        })
    }

    /// Where each sign outside brackets starts and ends.
    pub fn find<'a>(&'a self, line: Text<'a>) -> impl Iterator<Item = (usize, usize)> + 'a {
        let (mut end, last_bracket): (usize, Option<usize>) = (0, self.last_bracket(line));
        line.outermost().filter_map(move |(at, character)| {
            let bracket: Option<usize> = (Some(at) == last_bracket).then(|| character.len_utf8());
            end = at + bracket.or_else(|| self.at(line.text, at)).filter(|_| at >= end)?;
            Some((at, end))
        })
    }

    /// Whether some judgement ends in this sign, as `e val` does.
    pub fn may_end(&self, sign: &str) -> bool {
        self.declared.iter().any(|it| it.text == sign && it.is_last)
            || self.bracketed.iter().any(|it| it.ends_with(sign))
    }

    /// Whether the judgements have this sign, and only in such a place.
    fn is_always(&self, sign: &str, is_placed: impl Fn(&Sign) -> bool) -> bool {
        let mut uses = self.declared.iter().filter(|it| it.text == sign).peekable();
        uses.peek().is_some() && uses.all(is_placed)
    }

    pub fn are_in(&self, line: Text) -> bool {
        self.find(line).next().is_some()
    }

    /// Whether a piece of text can only go on with a judgement that began before it.
    pub fn goes_on(&self, piece: Text) -> bool {
        let is_turnstile: bool = piece.strip(&["⊢", "|-"]).is_some();
        let (word, rest) = piece.word();
        let is_inner = |length: usize| !self.is_always(&piece.text[..length], |it| it.is_first);
        (self.at(piece.text, 0).is_some_and(is_inner) && !is_turnstile)
            || (scan::is_one_of(word.text, "by from since because") && !rest.is_empty())
            || piece.text.starts_with("=[")
            || piece.bracketed('[', ']').is_some_and(|(_, rest)| rest.is_empty())
            || continues(piece)
    }

    /// Whether a judgement cannot end as this text does.
    pub fn needs_more(&self, text: Text) -> bool {
        let count = |brackets: [char; 4]| text.text.matches(brackets).count();
        count(['(', '[', '{', '⟨']) > count([')', ']', '}', '⟩'])
            || text.text.ends_with([',', ';'])
            || self.find(text).last().is_some_and(|(at, end)| {
                end == text.text.len()
                    && !text.text[at..].starts_with(is_in_word)
                    && !self.is_always(&text.text[at..], |it| it.is_last)
                    && Some(at) != self.last_bracket(text)
            })
    }
}

pub fn has_turnstile(line: &Text) -> bool {
    line.text.contains('⊢') || line.text.contains("|- ")
}
