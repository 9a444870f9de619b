//! An array as the Store pane draws it: a row of cells, with the variables that index it.

use super::{Datum, Name};
use std::ops::Range;

/// The part of an array that is near its `focus`.
#[derive(Clone, Debug)]
pub struct Cells {
    /// How many elements the whole array has.
    pub length: usize,
    /// The index of the first of `near`.
    pub first: usize,
    pub near: Vec<Cell>,
    /// The index that is to be in view.
    pub focus: usize,
    pub pointers: Vec<Pointer>,
    /// In a row of a matrix, the variables that index this row.
    pub chosen_by: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub value: Datum,
    /// The step that wrote it.
    pub written: u64,
    /// The next step reads it.
    pub is_read: bool,
}

/// A variable that the program uses as an index. It may be outside the array.
#[derive(Clone, Debug)]
pub struct Pointer {
    pub name: Name,
    pub index: i64,
}

/// Of so many items in pages of `size`, the page that has `item`. The last page is full, and overlaps the one before.
///
/// A view that turns pages holds still while its focus moves, as one that slides would not.
pub fn page(item: usize, size: usize, count: usize) -> Range<usize> {
    let size: usize = size.max(1);
    let first: usize = (item / size * size).min(count.saturating_sub(size));
    first..count.min(first + size)
}
