//! An integer that the specialiser follows. The term holds no number, so only the recorder, which does, can decide by it.
//! In the same way a [followed map](super::Map::follow) holds no entries.
//!
//! A question whose answer depends on the number, such as whether two terms are equal, gets an arbitrary answer here and
//! leaves a mark. The recorder sees the mark and gives its block up, so code that has never heard of registers stays right.

use super::ids::SortSet;
use std::cell::Cell;

/// Made by [`Signature::follow`](super::Signature::follow).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Followed {
    pub register: u32,
    /// The recorder has noted the tests that these depend on.
    pub(super) sorts: SortSet,
}

thread_local!(static WAS_NEEDED: Cell<bool> = const { Cell::new(false) });

impl Followed {
    /// The same integer, as another register holds it.
    pub fn moved_to(self, register: u32) -> Followed {
        Followed { register, ..self }
    }

    /// Marks that an answer has been given without a number that it depends on.
    #[cold]
    pub(super) fn note_need() {
        WAS_NEEDED.set(true);
    }

    /// Whether any such answer has been given since this was last asked.
    pub fn take_need() -> bool {
        WAS_NEEDED.take()
    }
}
