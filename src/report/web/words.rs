//! The text of a page. A run repeats itself, so each word and each line is kept once and known by its number.

use crate::report::flow::{self, Piece};
use crate::report::formula;
use crate::semantics::{Doc, Mark, Token};
use crate::syntax::{Class, Source, Span, printable};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::hash::Hash;

/// Gives each different item a number, from 0.
pub struct Numbering<T>(FxHashMap<T, usize>);

impl<T> Default for Numbering<T> {
    fn default() -> Numbering<T> {
        Numbering(FxHashMap::default())
    }
}

impl<T: Hash + Eq> Numbering<T> {
    pub fn number(&mut self, item: T) -> usize {
        let next: usize = self.0.len();
        *self.0.entry(item).or_insert(next)
    }

    pub fn into_items(self) -> impl Iterator<Item = T> {
        let mut items: Vec<(T, usize)> = self.0.into_iter().collect();
        items.sort_unstable_by_key(|(_, number)| *number);
        items.into_iter().map(|(item, _)| item)
    }
}

/// Its CSS classes, and its text.
pub type Word = (String, String);

#[derive(Default)]
pub struct Words {
    words: Numbering<Word>,
    lines: Numbering<Vec<usize>>,
}

pub fn word(class: Class, text: &str) -> Word {
    const LOCATION_COLOURS: u32 = 4;
    let class: &str = match class {
        Class::Plain | Class::Variable | Class::Operator => "",
        Class::Keyword => "keyword",
        Class::Function => "function",
        Class::Tag => "tag",
        Class::Number | Class::Constant => "number",
        Class::String => "string",
        Class::Punctuation | Class::Elision => "faint",
        Class::Comment => "comment",
        Class::Location(address) => &format!("location-{}", address % LOCATION_COLOURS),
    };
    (class.to_owned(), text.to_owned())
}

/// A term on one line.
pub fn words_of(doc: &Doc) -> impl Iterator<Item = Word> {
    doc.tokens.iter().filter_map(|token| match token {
        Token::Word(class, text) => Some(word(*class, text)),
        Token::Space | Token::Break => Some(word(Class::Plain, " ")),
        _ => None,
    })
}

/// Control characters become visible ones, one for one. Only a tab and a line break stay.
pub fn visible(text: &str) -> String {
    let line = |line: &str| line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
    text.split('\n').map(line).collect::<Vec<String>>().join("\n")
}

impl Words {
    pub(super) fn line(&mut self, words: impl IntoIterator<Item = Word>) -> usize {
        let mut joined: Vec<Word> = Vec::new();
        for (classes, text) in words.into_iter().filter(|(_, text)| !text.is_empty()) {
            match joined.last_mut() {
                Some(last) if last.0 == classes && classes != "defined" => last.1 += &text,
                _ => joined.push((classes, text)),
            }
        }
        let number = |(classes, text): Word| self.words.number((classes, visible(&text)));
        let line: Vec<usize> = joined.into_iter().map(number).collect();
        self.lines.number(line)
    }

    pub(super) fn doc(&mut self, doc: &Doc) -> usize {
        self.line(words_of(doc))
    }

    pub(in crate::report) fn formula(&mut self, formula: &[formula::Piece]) -> usize {
        self.line(formula.iter().map(|piece| match piece {
            formula::Piece::Word(class, text) => word(*class, text),
            formula::Piece::Defined(_, name) => ("defined".to_owned(), name.clone()),
            other => word(Class::Plain, other.text()),
        }))
    }

    /// The lines of a term, as the screen breaks them at this width. The tokens at `numbers` are those of choices.
    pub(super) fn term(&mut self, doc: &Doc, numbers: &[usize], width: usize) -> Vec<usize> {
        let marked = |piece: &Piece| -> Word {
            let (class, text) = word(piece.class, &piece.text);
            let part: Option<&str> = match piece.part {
                Some(Mark::Bound) => Some("bound"),
                Some(Mark::Argument) => Some("argument"),
                Some(Mark::Renamed) => Some("renamed"),
                _ => None,
            };
            let marks =
                [piece.in_redex.then_some("redex"), piece.is_produced.then_some("produced"), part];
            let marks: Vec<&str> = match piece.token.is_some_and(|token| numbers.contains(&token)) {
                true => vec!["choice"],
                false => marks.into_iter().flatten().collect(),
            };
            (format!("{class} {}", marks.join(" ")).trim().to_owned(), text)
        };
        let lines: Vec<Vec<Piece>> = flow::lay_out(false, doc, width, false);
        lines.iter().map(|line| self.line(line.iter().map(marked))).collect()
    }

    /// The lines of one file. `colours` are in order and apart.
    pub fn source(&mut self, file: &Source, colours: &[(Span, Class)]) -> Vec<usize> {
        let line = |number: usize| {
            let line: Span = file.line_span(number);
            let first: usize = colours.partition_point(|(span, _)| span.end <= line.start);
            let (mut words, mut start): (Vec<Word>, u32) = (Vec::new(), line.start);
            let mut up_to = |end: u32, class: Class| {
                let end: u32 = end.clamp(start, line.end);
                words.push(word(class, &file.text()[Span { start, end }.range()]));
                start = end;
            };
            for (span, class) in colours[first..].iter().take_while(|it| it.0.start < line.end) {
                up_to(span.start, Class::Plain);
                up_to(span.end, *class);
            }
            up_to(line.end, Class::Plain);
            self.line(words)
        };
        (1..=file.line_count()).map(line).collect()
    }

    /// What `web/page.js` calls a `Lexicon`.
    pub fn into_json(self) -> Value {
        let words: Vec<Word> = self.words.into_items().collect();
        json!({"words": words, "lines": self.lines.into_items().collect::<Vec<Vec<usize>>>()})
    }
}
