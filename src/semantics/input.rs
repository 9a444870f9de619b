//! What a program reads.

use std::cell::{Cell, RefCell};

/// A log of the input in whole lines, shared by all configurations, so that a replay never asks twice.
/// A configuration keeps only how many bytes or words of it have been read.
#[derive(Debug, Default)]
pub struct Input {
    text: RefCell<String>,
    /// It counts as far as [`Input::word`] has been asked.
    word_ends: RefCell<Vec<usize>>,
    closed: Cell<bool>,
    awaited: Cell<Portion>,
    exhausted: Cell<bool>,
}

/// How much one read takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Portion {
    /// With the rest of its line, if that is blank.
    #[default]
    Word,
    Line,
}

impl Input {
    pub fn supply(&self, text: &str) {
        let mut log = self.text.borrow_mut();
        log.push_str(text);
        if !text.is_empty() && !text.ends_with('\n') {
            log.push('\n');
        }
    }

    /// All that has been supplied.
    pub fn text(&self) -> String {
        self.text.borrow().clone()
    }

    /// Says that no more will come: a read past the end is stuck, where before it waited.
    pub fn close(&self) {
        self.closed.set(true);
    }

    pub fn is_closed(&self) -> bool {
        self.closed.get()
    }

    /// What a program reads at a byte, and the byte at which its next read starts.
    pub fn take(&self, portion: Portion, at: usize) -> Option<(String, usize)> {
        let found: Option<(String, usize)> = match portion {
            Portion::Word => self.word_at(at),
            Portion::Line => self.text.borrow()[at..].split_once('\n').map(|(line, _)| {
                (line.strip_suffix('\r').unwrap_or(line).to_owned(), at + line.len() + 1)
            }),
        };
        if found.is_none() {
            self.awaited.set(portion);
            self.exhausted.set(true);
        }
        found
    }

    /// Whether a read has found nothing, and nothing more will come.
    pub fn was_exhausted(&self) -> bool {
        self.exhausted.get() && self.is_closed()
    }

    /// What the last read that found nothing was for.
    pub fn awaited(&self) -> Portion {
        self.awaited.get()
    }

    /// The words from a byte on, to be shown.
    pub fn words(&self, at: usize) -> impl Iterator<Item = String> {
        std::iter::successors(self.word_at(at), |&(_, next)| self.word_at(next))
            .map(|(word, _)| word)
    }

    /// The word that follows `index` others, for a language that reads nothing but words.
    pub fn word(&self, index: usize) -> Option<String> {
        let word: Option<String> = self.nth_word(index);
        self.exhausted.set(self.exhausted.get() || word.is_none());
        word
    }

    fn nth_word(&self, index: usize) -> Option<String> {
        let mut ends = self.word_ends.borrow_mut();
        while ends.len() < index {
            let (_, end) = self.word_at(ends.last().copied().unwrap_or(0))?;
            ends.push(end);
        }
        let start: usize = index.checked_sub(1).map_or(0, |before| ends[before]);
        Some(self.word_at(start)?.0)
    }

    fn word_at(&self, at: usize) -> Option<(String, usize)> {
        let text = self.text.borrow();
        let rest: &str = text[at..].trim_start();
        let (word, rest) = rest.split_at(rest.find(char::is_whitespace)?);
        let blank_end: Option<&str> = rest.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n');
        Some((word.to_owned(), text.len() - blank_end.unwrap_or(rest).len()))
    }
}
