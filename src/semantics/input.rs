//! What a program reads.

use std::cell::{Cell, RefCell};

/// A log of the words of the input, shared by all configurations, so that a replay never asks twice.
#[derive(Debug, Default)]
pub struct Input {
    words: RefCell<Vec<String>>,
    closed: Cell<bool>,
}

impl Input {
    pub fn supply(&self, text: &str) {
        self.words
            .borrow_mut()
            .extend(text.split_whitespace().map(str::to_owned));
    }

    /// Says that no more will come: a read past the end is stuck, where before it waited.
    pub fn close(&self) {
        self.closed.set(true);
    }

    pub fn is_closed(&self) -> bool {
        self.closed.get()
    }

    pub fn word(&self, index: usize) -> Option<String> {
        self.words.borrow().get(index).cloned()
    }
}
