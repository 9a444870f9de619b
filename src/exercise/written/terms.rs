//! Reads the terms of a trace, and puts named ones in place of their names.

use super::layout::Definition;
use super::scan::{self, Text, is_one_of, words};
use super::{defined_twice, spelled_plainly};
use crate::exercise::tree;
use crate::lang::kernel::{Form, Notation, Parsed, Reading, Surface, Term};
use crate::syntax::{Diagnostic, Source, Span};
use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// Names can double a term on each line, so what they add to a whole trace is bounded.
const MOST_NAMED_NODES: usize = 4_000_000;

/// Putting definitions in order takes time in proportion to the square of their number.
const MOST_DEFINITIONS: usize = 1000;

pub struct Terms<'a> {
    reader: Reader<'a>,
    reading: Reading,
    notation: Rc<dyn Notation>,
    named: HashMap<String, Term>,
    named_nodes: Cell<usize>,
    opening_words: HashSet<&'a str>,
}

struct Reader<'a> {
    surface: &'a dyn Surface,
    names: HashSet<&'a str>,
    /// The first term has `WHILE` or `IF`, so `SKIP` is a keyword on a line that has neither.
    upper_case: bool,
}

impl<'a> Terms<'a> {
    /// The first term and the named ones decide how all are spelled.
    pub fn new(
        surface: &'a dyn Surface,
        definitions: &[&Definition<'a>],
        opening: Text<'a>,
    ) -> Result<Terms<'a>, Diagnostic> {
        if let Some(extra) = definitions.get(MOST_DEFINITIONS) {
            return Err(Diagnostic::new(
                extra.name.span(),
                "a trace may name at most 1,000 terms",
            ));
        }
        let deciding: Vec<Text> = definitions
            .iter()
            .map(|it| it.body)
            .chain([opening])
            .collect();
        let opening_words: HashSet<&str> = deciding.iter().flat_map(|it| words(it.text)).collect();
        let has = |keywords: [&str; 2]| keywords.iter().all(|it| opening_words.contains(it));
        let reader = Reader {
            surface,
            names: definitions.iter().map(|it| it.name.text).collect(),
            upper_case: has(["WHILE", "DO"]) || has(["IF", "THEN"]),
        };
        let mut parsed: Parsed = reader.parse(opening, Reading::Program)?;
        let mut equals_assigns: bool = parsed.equals_assigns;
        for definition in definitions {
            let named: Parsed = reader.parse(definition.body, Reading::Program)?;
            equals_assigns |= named.equals_assigns;
            if named.term.node_count() > parsed.term.node_count() {
                parsed = named;
            }
        }
        equals_assigns &= !deciding.iter().any(|it| it.text.contains(":="));
        let mut terms = Terms {
            reader,
            reading: Reading::Decided { equals_assigns },
            notation: parsed.notation,
            named: HashMap::new(),
            named_nodes: Cell::new(0),
            opening_words,
        };
        // A definition may use any other, so each waits for those that it mentions.
        let mut waiting: Vec<&Definition> = definitions.to_vec();
        while !waiting.is_empty() {
            let is_known = |word: &str| {
                !terms.reader.names.contains(word)
                    || terms.named.contains_key(&spelled_plainly(word))
            };
            let Some(ready) = waiting
                .iter()
                .position(|it| words(it.body.text).all(is_known))
            else {
                let name: Text = waiting[0].name;
                let message: String =
                    format!("the definition of `{}` goes round in a circle", name.text);
                return Err(Diagnostic::new(name.span(), message)
                    .with_hint("choose a name that the term does not use"));
            };
            let Definition { name, body } = *waiting.remove(ready);
            let term: Term = terms.read(body)?;
            if terms
                .named
                .insert(spelled_plainly(name.text), term)
                .is_some()
            {
                return Err(defined_twice(name));
            }
        }
        Ok(terms)
    }

    pub fn notation(&self) -> Rc<dyn Notation> {
        Rc::clone(&self.notation)
    }

    pub fn equals_assigns(&self) -> bool {
        self.reading
            == Reading::Decided {
                equals_assigns: true,
            }
    }

    pub fn has_variable(&self, word: &str) -> bool {
        self.opening_words.contains(word)
    }

    pub fn read(&self, text: Text) -> Result<Term, Diagnostic> {
        let parsed: Term = self.reader.parse(text, self.reading)?.term;
        let mut term = Term::default();
        let is_room = || self.named_nodes.get() <= MOST_NAMED_NODES;
        tree::rebuild(&parsed, parsed.root, |node, kids| {
            let span: Span = if node.span.range().is_empty() {
                text.span()
            } else {
                shifted(node.span, text)
            };
            let name = node.name().filter(|_| node.form == Form::Var && is_room());
            match name.and_then(|name| self.named.get(&**name)) {
                Some(named) => {
                    self.named_nodes
                        .set(self.named_nodes.get() + named.node_count());
                    tree::copy(named, named.root, &mut term, Some(span))
                }
                None => term.add(node.form, node.atom.clone(), kids, span),
            }
        });
        let message: &str = "the names of this trace stand for more than 4,000,000 nodes";
        is_room()
            .then_some(term)
            .ok_or_else(|| Diagnostic::new(text.span(), message))
    }
}

impl Reader<'_> {
    fn parse(&self, text: Text, reading: Reading) -> Result<Parsed, Diagnostic> {
        if text.is_empty() {
            return Err(Diagnostic::new(text.span(), "expected a term"));
        }
        let decides_itself: bool = words(text.text).any(|word| ["DO", "THEN"].contains(&word));
        let respell = |piece: &str| {
            let word: &str = words(piece).next().unwrap_or_default();
            let is_keyword: bool = is_one_of(word, "skip true false not and or")
                && word.bytes().all(|byte| byte.is_ascii_uppercase());
            if self.names.contains(word) {
                piece.replacen(word, &spelled_plainly(word), 1)
            } else if self.upper_case && !decides_itself && is_keyword {
                piece.to_ascii_lowercase()
            } else {
                piece.to_owned()
            }
        };
        let pieces = text
            .text
            .split_inclusive(|character| !scan::is_in_word(character));
        let source = Source::new("", &pieces.map(respell).collect::<String>());
        self.surface
            .read(&source, reading)
            .map_err(|error| Diagnostic {
                span: shifted(error.span, text),
                ..error
            })
    }
}

fn shifted(span: Span, text: Text) -> Span {
    Span::new(
        text.start + span.start as usize,
        text.start + span.end as usize,
    )
}
