//! Mends the lexemes of a rule where the lexer alone cannot tell an index or an overbar: `en`, `vi-1`, `ē`, `^i∈1..n`.

mod marks;

use super::phrases::{MOST_LEXEMES, Phrase};
use super::reader::Reader;
use super::scope::Scope;
use crate::definition::Piece;
use crate::definition::dots;
use crate::definition::indices::{
    Bounds, Index, Indexed, LETTERS, Quantifier, barred, from_superscript,
};
use crate::definition::outline::Text;
use crate::definition::parser::{Leaf, Lexeme, WordKind};
use crate::definition::spelling::{intern, is_bar, is_greek, is_suffix};
use crate::definition::symbols::Symbol;
use crate::syntax::{Span, continues_name};
use crate::term::{SortId, Term};

impl Reader<'_> {
    /// The lexemes of a text with its dots still in it. Some may be unknown.
    pub(super) fn plain_lexemes(&self, text: &Text) -> Vec<Lexeme> {
        let words = WordKind::Metavariables(&self.syntax.roots);
        let mut lexemes: Vec<Lexeme> = self.lexicon.lex(text.str(), text.span.start, words).lexemes;
        lexemes.iter_mut().for_each(|lexeme| self.unquote(lexeme, text));
        // Enough are kept for `finished` to refuse them, also once some have been joined.
        lexemes.truncate(16 * MOST_LEXEMES);
        self.read_backslashes(&mut lexemes, text);
        self.with_indices(lexemes, text)
    }

    /// A text as it is shown, with no metavariable to fill in.
    pub(super) fn as_written(&self, text: &Text) -> Vec<Piece> {
        self.pieces(&Scope::default(), Phrase(&self.plain_lexemes(text)), text)
    }

    pub(super) fn with_indices(&self, lexemes: Vec<Lexeme>, text: &Text) -> Vec<Lexeme> {
        let lexemes: Vec<Lexeme> = self.with_marks(lexemes, text);
        let is_plain = |it: &Lexeme| {
            !it.is_unknown()
                && !it.is("∈")
                && !it.is(".")
                && (it.is_spaced || !it.is("-") && !it.is("+"))
        };
        if lexemes.iter().all(|it| is_plain(it) && self.greek_indexed(it, text).is_none()) {
            return lexemes;
        }
        let (roots, symbols) = (&self.syntax.roots, symbols_of(&lexemes, text));
        let has_lists: bool = has_ellipsis(paragraph(text));
        let (mut done, mut at): (Vec<Lexeme>, usize) = (Vec::new(), 0);
        while let Some(next) = lexemes.get(at) {
            let word: &str = text.source().slice(next.span);
            let mark = symbols
                .get(at + 1)
                .filter(|it| it.text.starts_with(is_bar) && lexemes[at + 1].is_unknown());
            let marked: String = [word, mark.map_or("", |it| it.text)].concat();
            let with_offset = dots::with_offset(&symbols[at..], roots).filter(|_| {
                has_lists
                    && word.ends_with(|it: char| it.is_ascii_alphabetic())
                    && next.spelling.is_empty()
            });
            let (mended, length): (Lexeme, usize) = if let Some(end) =
                self.superscript(&done, next, text)
            {
                let length: usize =
                    lexemes[at..].iter().take_while(|it| it.span.start < end).count();
                (Lexeme { spelling: "…", ..Lexeme::default() }, length)
            } else if next.is(".")
                && lexemes.get(at + 1).is_some_and(|it| it.is(".") && !it.is_spaced)
            {
                (Lexeme { spelling: "…", ..Lexeme::default() }, 2)
            } else if let Some((own, end)) = self.greek_indexed(next, text).filter(|_| has_lists) {
                let length: usize =
                    lexemes[at..].iter().take_while(|it| it.span.start < end).count();
                (metavariable(own.name(), own.sort, false), length)
            } else if let Some(own) = with_offset {
                (metavariable(own.name(), own.sort, false), 3)
            } else if let Some((sort, _)) =
                barred(&marked, roots).filter(|_| next.is_unknown() || mark.is_some())
            {
                (metavariable(intern(&marked), sort, true), 1 + usize::from(mark.is_some()))
            } else if next.is_unknown() && is_substituted_for(word, text) {
                (
                    Lexeme {
                        leaf: Some(Leaf::Literal(Term::name(word, Span::default()))),
                        ..Lexeme::default()
                    },
                    1,
                )
            } else if !next.is_unknown() || !has_lists {
                (next.clone(), 1)
            } else if let Some(own) = Indexed::read(word, roots) {
                (metavariable(own.name(), own.sort, false), 1)
            } else if LETTERS.contains(&word) {
                (metavariable(intern(word), SortId::INTEGER, false), 1)
            } else {
                (next.clone(), 1)
            };
            at += length;
            done.push(Lexeme {
                span: next.span.to(lexemes[at - 1].span),
                is_spaced: next.is_spaced,
                ..mended
            });
        }
        done
    }

    /// The `αn` that starts here, and its end.
    fn greek_indexed(&self, next: &Lexeme, text: &Text) -> Option<(Indexed, u32)> {
        let rest: &str =
            text.source().text().get(next.span.start as usize..text.span.end as usize)?;
        rest.starts_with(is_greek).then_some(())?;
        let (own, length) = Indexed::read_greek(rest, paragraph(text), &self.syntax.roots)?;
        Some((own, next.span.start + length as u32))
    }

    /// The end of the `^i∈1..n` that starts here. Without its caret it follows an element with that index.
    fn superscript(&self, before: &[Lexeme], next: &Lexeme, text: &Text) -> Option<u32> {
        let rest: Text = text.at(Span { start: next.span.start, end: text.span.end });
        if let Some((.., length)) = superscript_without(rest.str()) {
            return Some(next.span.start + length as u32);
        }
        let Some((quantifier, length)) = superscript(rest.str()) else {
            // One that cannot be read is still one lexeme, which is refused as a whole.
            let range: &str =
                rest.str().strip_prefix('^').filter(|it| it.chars().take(3).any(|it| it == '∈'))?;
            let length: usize = range.find([' ', ']', '\n']).unwrap_or(range.len());
            return next.is_unknown().then_some(next.span.start + 1 + length as u32);
        };
        let last: Option<Indexed> = self.indexed(before.last()?);
        (rest.str().starts_with(|it| it == '^' || from_superscript(it) != it)
            || last?.index.letter == quantifier.letter)
            .then_some(next.span.start + length as u32)
    }

    pub(super) fn indexed(&self, lexeme: &Lexeme) -> Option<Indexed> {
        match lexeme.leaf {
            Some(Leaf::Metavariable { name, is_stretch: false, .. }) => {
                Indexed::read(name, &self.syntax.roots)
            }
            _ => None,
        }
    }

    /// Whether some metavariable in the rule around a text has this letter for its index.
    pub(super) fn is_index(&self, letter: &str, text: &Text) -> bool {
        let mut words = paragraph(text).split(|it| !continues_name(it) && !is_suffix(it));
        has_ellipsis(paragraph(text))
            && words.any(|word| {
                Indexed::read(word, &self.syntax.roots).is_some_and(|it| it.index.letter == letter)
            })
    }
}

/// The `^i∈1..n` that a text starts with, and its length.
pub fn superscript(text: &str) -> Option<(Quantifier, usize)> {
    let rest: &str = text.strip_prefix('^').unwrap_or(text);
    let (quantifier, length) = Quantifier::read(rest).filter(|(it, _)| it.bounds.is_some())?;
    let is_range: bool = rest.len() < text.len()
        || rest[..length].contains("..")
        || !rest.starts_with(|it| from_superscript(it) == it);
    is_range.then_some((quantifier, length + text.len() - rest.len()))
}

/// The `^i∈(1..n)-{j}` that a text starts with: its letter, the bounds on both sides of the gap, and its length.
pub fn superscript_without(text: &str) -> Option<(&'static str, [Bounds; 2], usize)> {
    const LONGEST: usize = 40;
    let range: &str = text.strip_prefix('^')?;
    let (before, after) = range[..range.floor_char_boundary(LONGEST)].split_once('{')?;
    let (left_out, _) = after.split_once('}')?;
    let whole: String =
        before.trim_end().strip_suffix(['-', '−', '∖', '\\'])?.replace(['(', ')'], "");
    let (Quantifier { letter, bounds }, _) =
        Quantifier::read(&whole).filter(|(_, length)| *length == whole.trim_end().len())?;
    let (bounds, gap) = (bounds?, Index::letter(LETTERS.into_iter().find(|it| *it == left_out)?));
    let sides = [Bounds { last: gap.plus(-1), ..bounds }, Bounds { first: gap.plus(1), ..bounds }];
    Some((letter, sides, "^{}".len() + before.len() + left_out.len()))
}

pub fn metavariable(name: &'static str, sort: SortId, is_stretch: bool) -> Lexeme {
    Lexeme { leaf: Some(Leaf::Metavariable { sort, name, is_stretch }), ..Lexeme::default() }
}

/// Lexemes as the symbols of a production, so that one search finds the elements of both.
pub fn symbols_of(lexemes: &[Lexeme], text: &Text) -> Vec<Symbol> {
    let symbol = |lexeme: &Lexeme| {
        let (text, sort) = match lexeme.leaf {
            Some(Leaf::Metavariable { sort, name, .. }) => (name, Some(sort)),
            _ if lexeme.spelling.is_empty() => (intern(text.source().slice(lexeme.span)), None),
            _ => (lexeme.spelling, None),
        };
        Symbol { text, sort, span: lexeme.span, is_spaced: lexeme.is_spaced, is_quoted: false }
    };
    lexemes.iter().map(symbol).collect()
}

/// A word that the file substitutes for, as in `[v/this]e`, is that very name. A letter or two is a metavariable that lacks its sort.
fn is_substituted_for(word: &str, text: &Text) -> bool {
    const NEAR: usize = 20_000;
    let (all, at) = (text.source().text(), text.span.start as usize);
    let file: &str =
        &all[all.floor_char_boundary(at.saturating_sub(NEAR))..all.floor_char_boundary(at + NEAR)];
    let places = ["/_]", "/_,", "/ _]", "_ ↦", "_↦", "_ |->"];
    word.len() > 2
        && word.chars().all(|it| it.is_ascii_lowercase())
        && crate::definition::synonyms(word).is_empty()
        && places.iter().any(|it| file.contains(&it.replace('_', word)))
}

fn has_ellipsis(text: &str) -> bool {
    ["…", "..", "⋯", "‥", "∈¹", "for each", "for all", "∀i"].iter().any(|it| text.contains(it))
        || text.contains(|it| is_bar(it) || "āēīōūȳḡĀĒᾱ".contains(it))
}

/// The lines around a text, up to the blank ones.
fn paragraph(text: &Text) -> &str {
    const MOST_LINES: usize = 40;
    let all: &str = text.source().text();
    let (before, after) = (&all[..text.span.start as usize], &all[text.span.end as usize..]);
    let length = |lines: &mut dyn Iterator<Item = &str>| -> usize {
        let own =
            lines.enumerate().take_while(|(index, line)| *index == 0 || !line.trim().is_empty());
        own.take(MOST_LINES).map(|(_, line)| line.len() + 1).sum::<usize>() - 1
    };
    let (up, down) = (length(&mut before.rsplit('\n')), length(&mut after.split('\n')));
    &all[before.len() - up..all.len() - after.len() + down]
}
