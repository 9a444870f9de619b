//! Words that are written on an arrow: `--RULE-->`, `RULE →`, `→_{RULE}`, `→ (RULE)`.

use crate::exercise::written::lexicon::{Annotation, Lexicon, RuleNames, is_in_list};
use crate::exercise::written::scan::{self, Text, bracket_balance, starts_configuration};
use crate::exercise::written::store;
use crate::syntax::Span;

const SHAFT: [char; 7] = ['-', '–', '—', '−', '─', '‑', '='];

/// Looking further would take time in the square of the length of a line.
const MOST_BYTES: usize = 1_000;

pub struct Label<'a> {
    /// The length includes the part of the arrow that the label leaves over.
    pub length: usize,
    pub words: Text<'a>,
    pub meaning: Annotation,
}

/// What stands just before the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preceding {
    LineBreak,
    /// This is a closing bracket, or a line's number.
    Bracket,
    Term,
}

/// The label that `rest`, the rest of a line, starts with, if an arrow's head follows it.
pub fn before_head<'a>(rest: Text<'a>, after: Preceding, rules: &Lexicon) -> Option<Label<'a>> {
    let rest: Text = nearby(rest);
    let shaft: &str = &rest.text[..rest.text.len() - rest.text.trim_start_matches(SHAFT).len()];
    if shaft.is_empty() && after != Preceding::LineBreak {
        return None;
    }
    let is_in_label = |it: char| is_in_list(it) || SHAFT.contains(&it) || "[]".contains(it);
    let mut inside = rest.text.char_indices();
    let (end, _) = inside.find(|&(_, it)| !is_in_label(it))?;
    let tail: usize = rest.text[..end].trim_end_matches(SHAFT).len();
    let mut places = (tail..=end).filter(|&at| rest.text.is_char_boundary(at));
    let (length, arrow) = places.find_map(|at| Some((at, scan::arrow(&rest.text[at..])?.1)))?;
    let words: Text = rest.before(tail).after(shaft.len().min(tail));
    let next: Text = rest.after(length + arrow);
    let meaning: Annotation = rules.read(words);
    // One dash before a number or a name is a minus sign.
    let is_long: bool = shaft.chars().count() > 1
        || ["—", "─"].contains(&shaft)
        || (shaft == "–" && words.start > rest.start + shaft.len());
    let is_label: bool = match &meaning {
        // A shaft that is merely long.
        _ if tail == 0 => length > 0,
        _ if store::binds(words) && words.text.contains('[') => false,
        _ if bracket_balance(words.text) != 0 => false,
        _ if shaft.is_empty() && next.is_empty() => false,
        Annotation::Rules(names) if !names.is_empty() && has_no_term(words) => {
            are_unmistakable(names, rules)
                || words.bracketed('[', ']').is_some_and(|it| it.1.is_empty())
                || (after != Preceding::Term && is_long)
                || (after != Preceding::Term
                    && !shaft.is_empty()
                    && starts_configuration(next.text))
        }
        // `-- 1 + 2 --> 3` is a comment, and `-x -> <3, σ>` has a term.
        _ => {
            let head: &str = &rest.text[tail..length + arrow];
            after != Preceding::Term && is_long && head != "->" && starts_configuration(next.text)
        }
    };
    is_label.then_some(Label { length, words, meaning })
}

/// The label that `rest`, the rest of a line after an arrow, starts with.
pub fn after_head<'a>(rest: Text<'a>, rules: &Lexicon) -> Option<Label<'a>> {
    let rest: Text = nearby(rest);
    let is_lowered: bool = rest.text.starts_with('_');
    let from: Text = rest.after(usize::from(is_lowered));
    let bracketed = (from.bracketed('{', '}')).or_else(|| from.bracketed('(', ')'));
    let (words, next) = bracketed.or_else(|| {
        let mut inside = from.text.char_indices();
        let ends = |it: char| it == ':' || !is_in_list(it) || (is_lowered && it == ' ');
        let (end, _) = inside.find(|&(_, it)| ends(it))?;
        Some((from.before(end), from.after(end)))
    })?;
    let next: Text = (next.strip(&[":"])).filter(|it| !it.text.starts_with('=')).unwrap_or(next);
    let Annotation::Rules(names) = rules.read(words) else {
        return None;
    };
    let is_label: bool = !names.is_empty()
        && !next.is_empty()
        && has_no_term(words)
        && (are_unmistakable(&names, rules) || starts_configuration(next.text));
    is_label.then_some(Label {
        length: next.start - rest.start,
        words,
        meaning: Annotation::Rules(names),
    })
}

fn nearby(rest: Text<'_>) -> Text<'_> {
    let text: &str = &rest.text[..rest.text.floor_char_boundary(MOST_BYTES)];
    Text { text, ..rest }
}

fn are_unmistakable(names: &RuleNames, rules: &Lexicon) -> bool {
    names.iter().any(|(name, _)| rules.is_unmistakable(name))
}

/// A list of names may hold counts, which in `3 [RULE]` or `x by RULE` are terms.
fn has_no_term(words: Text) -> bool {
    let inside: &str = words.text.trim_matches(['[', ']', '(', ')']);
    let uncounted = inside.split([',', ';']).filter_map(|it| it.split('×').next());
    let is_count = |word: &str| word.trim_start_matches('x').bytes().all(|it| it.is_ascii_digit());
    inside.chars().all(is_in_list)
        && !uncounted
            .flat_map(str::split_whitespace)
            .flat_map(|it| scan::words(it).next())
            .any(is_count)
}

/// Takes what each arrow carries out of a trace of a labelled transition system, as the `a` of `─a→` or `--a-->`.
pub fn take_carried(text: &mut String) -> Vec<Span> {
    let mut found: Vec<(Span, Span)> = Vec::new();
    let mut at: usize = 0;
    while let Some(offset) = text[at..].find(['-', '─', '—']) {
        let start: usize = at + offset;
        if let Some(length) = scan::dead_end(&text[start..]) {
            at = start + length;
            continue;
        }
        let rest: Text = nearby(Text { text: &text[start..], start });
        let inside: &str = rest.text.trim_start_matches(SHAFT).lines().next().unwrap_or_default();
        let shaft: &str = &rest.text[..rest.text.len() - rest.text.trim_start_matches(SHAFT).len()];
        at = start + shaft.len();
        let is_first: bool = text[..start].trim_end_matches([' ', '\t']).ends_with('\n');
        let head = inside
            .find('→')
            .into_iter()
            .chain(inside.find("->"))
            .min()
            .filter(|_| (shaft != "-" || is_first) && !inside.starts_with('>'));
        let label: Option<Text> = head.map(|head| {
            rest.before(shaft.len() + inside[..head].trim_end_matches(SHAFT).len())
                .after(shaft.len())
        });
        if let Some((head, label)) = head.zip(label.filter(|it| !it.is_empty())) {
            at += head;
            found.push((
                Span::new(start, at),
                label
                    .bracketed('[', ']')
                    .filter(|it| it.1.is_empty())
                    .map_or(label, |it| it.0)
                    .span(),
            ));
        }
    }
    let blank = |(whole, label): (Span, Span)| {
        text.replace_range(whole.range(), &" ".repeat(whole.range().len()));
        label
    };
    found.into_iter().map(blank).collect()
}
