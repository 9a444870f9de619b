//! Cuts a text at the tokens of a judgement, before any term in it is read.

use super::scan::{Text, bracket_balance, is_in_word};
use crate::definition::{Piece, Relation, synonyms};
use crate::syntax::ArrowKind::{self, Double, Down, Single};
use crate::syntax::ascii_token;
use crate::term::Symbol;

/// The ways of cutting one text that are tried.
const MOST_CUTS: usize = 32;

/// A judgement's form: slots that only commas and angle brackets join, and the tokens between those.
pub struct JudgementForm {
    /// There is one group of slots more than there are tokens.
    pub(super) groups: Vec<Vec<usize>>,
    pub tokens: Vec<&'static str>,
}

impl JudgementForm {
    pub fn of(relation: &Relation) -> JudgementForm {
        let inputs: usize = relation.signatures[0].inputs.len();
        let cut = |joiners: &[&str]| {
            let mut form = JudgementForm { groups: vec![Vec::new()], tokens: Vec::new() };
            for piece in &relation.text {
                match *piece {
                    Piece::Variable { id, .. } => {
                        form.groups.last_mut().into_iter().for_each(|it| it.push(id))
                    }
                    Piece::Word(_, word) if !joiners.contains(&word) => {
                        form.tokens.push(word);
                        form.groups.push(Vec::new());
                    }
                    _ => {}
                }
            }
            form
        };
        let has = |token: &str| {
            relation.text.iter().any(|it| matches!(it, Piece::Word(_, word) if *word == token))
        };
        let form: JudgementForm =
            cut(if has("<") && has(">") { &["<", ">", ","] } else { &["⟨", "⟩", ","] });
        let is_mixed = |group: &Vec<usize>| {
            group.iter().any(|&id| id < inputs) && group.iter().any(|&id| id >= inputs)
        };
        if form.groups.iter().any(is_mixed) { cut(&[]) } else { form }
    }

    /// Each token, and whether it is the first and the last thing in the judgement.
    pub fn placed_tokens(&self) -> impl Iterator<Item = (&'static str, bool, bool)> {
        self.tokens.iter().enumerate().map(|(index, &token)| {
            let is_first: bool = index == 0 && self.groups[0].is_empty();
            let is_last: bool = index + 1 == self.tokens.len() && self.groups[index + 1].is_empty();
            (token, is_first, is_last)
        })
    }

    /// Whether a text has its tokens, whatever stands between them.
    pub fn fits(&self, text: Text) -> bool {
        !self.cuts(text).is_empty()
    }

    /// The part of it that has the inputs, which is a configuration.
    pub(super) fn left(mut self, inputs: usize) -> JudgementForm {
        let count: usize = 1 + self
            .groups
            .iter()
            .rposition(|group| group.iter().any(|&id| id < inputs))
            .unwrap_or(0);
        self.groups.truncate(count);
        self.tokens.truncate(count - 1);
        self
    }

    /// The ways to cut a text at its tokens, each token as late as it can be first.
    pub(super) fn cuts<'t>(&self, text: Text<'t>) -> Vec<Vec<Text<'t>>> {
        let mut found: Vec<Vec<Text>> = Vec::new();
        let mut pending: Vec<(Vec<Text>, Text)> = vec![(Vec::new(), text)];
        let mut tries: usize = 0;
        while let Some((pieces, rest)) =
            pending.pop().filter(|_| found.len() < MOST_CUTS && tries < MOST_CUTS * MOST_CUTS)
        {
            tries += 1;
            let is_empty: bool = self.groups[pieces.len()].is_empty();
            let Some(token) = self.tokens.get(pieces.len()) else {
                found.extend((!is_empty || rest.is_empty()).then(|| [pieces, vec![rest]].concat()));
                continue;
            };
            let mut places: Vec<(usize, usize)> = occurrences(rest, token);
            places.retain(|&(at, _)| at == 0 || !is_empty);
            let longer = |&(at, end): &(usize, usize)| {
                ([&pieces[..], &[rest.before(at)]].concat(), rest.after(end))
            };
            pending.extend(places[places.len().saturating_sub(MOST_CUTS)..].iter().map(longer));
        }
        found
    }
}

/// Gives all the ways to write a judgement's token, longer ones first.
pub fn spellings(token: &'static str) -> Vec<&'static str> {
    let mut all: Vec<&str> = [&[token], synonyms(token)].concat();
    if all.contains(&"⇓") {
        all.extend(ArrowKind::spellings(&[Down]));
    } else if all.contains(&"→") {
        all.extend(ArrowKind::spellings(&[Single, Double]));
    } else if token.chars().all(|it| "-─—".contains(it)) {
        all.extend(["--", "─", "-"]);
    }
    let in_ascii = ascii_token(token).filter(|it| !it.starts_with(is_in_word) && all.len() == 1);
    all.extend(in_ascii.map(|it| Symbol::new(&it).text()));
    all.sort_by_key(|it| std::cmp::Reverse(it.len()));
    all
}

/// Where a token stands with no bracket open, from its start to its end.
fn occurrences(text: Text, token: &'static str) -> Vec<(usize, usize)> {
    let all: Vec<&str> = spellings(token);
    let (mut found, mut depth, mut end): (Vec<(usize, usize)>, isize, usize) = (Vec::new(), 0, 0);
    for (at, character) in text.text.char_indices() {
        let (before, ahead) = text.text.split_at(at);
        let stands = |spelling: &&&str| {
            ahead.strip_prefix(**spelling).is_some_and(|rest| {
                match spelling.starts_with(is_in_word) {
                    true => !before.ends_with(is_in_word) && !rest.starts_with(is_in_word),
                    false => {
                        !(before.ends_with('|') && spelling.ends_with('>')
                            || spelling.ends_with([':', '-']) && rest.starts_with(['=', '>']))
                    }
                }
            })
        };
        if let Some(spelling) = all.iter().filter(|_| depth == 0 && at >= end).find(stands) {
            end = at + spelling.len();
            found.push((at, end));
        }
        depth += bracket_balance(&ahead[..character.len_utf8()]) + isize::from(character == '⟨')
            - isize::from(character == '⟩');
    }
    found
}

/// The text before its first arrow, which decides how a built-in language's tree is spelled.
pub fn opening(text: Text<'_>) -> Text<'_> {
    let arrows = ["⇓", "→"].into_iter().flat_map(|token| occurrences(text, token));
    text.before(arrows.map(|(at, _)| at).min().unwrap_or(text.text.len()))
}
