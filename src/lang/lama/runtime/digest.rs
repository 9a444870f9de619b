//! A hash of all that a value holds, by which a watch tells that it has changed.

use super::{Cell, Contents, Memory};
use crate::lang::lama::value::Value;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Follows one run, and hashes again only what may have changed since it last looked.
#[derive(Default)]
pub struct Digests {
    cells: HashMap<u64, Seen>,
    assignments: u64,
    /// In a cycle, a cell's hash depends on where the walk came in, which was at this location.
    cyclic_from: Option<u64>,
}

#[derive(Clone, Copy)]
enum Seen {
    /// The walk is inside it, at this depth.
    Open(usize),
    Hashed(u64),
}

impl Digests {
    /// Locations do not count, and a closure counts by its function, as in a value's text.
    pub fn of(&mut self, memory: &Memory, value: Value) -> u64 {
        let Some(root) = memory.cell_of(value) else {
            return value.0;
        };
        self.forget_stale(memory, root);
        let mut open: Vec<(Cell, u32, DefaultHasher)> = Vec::new();
        let mut found: Option<u64> = self.enter(root, root, &mut open);
        while let Some((cell, index, hasher)) = open.last_mut() {
            if let Some(hash) = found.take() {
                hasher.write_u64(hash);
            }
            if *index == cell.len || cell.is_closure() {
                let hash: u64 = hasher.finish();
                self.cells.insert(cell.location, Seen::Hashed(hash));
                found = Some(hash);
                open.pop();
                continue;
            }
            let element: Value = memory.get(cell.address, *index).value;
            *index += 1;
            found = match memory.cell_of(element) {
                Some(inner) => self.enter(inner, root, &mut open),
                None => Some(element.0),
            };
        }
        found.unwrap_or_default()
    }

    /// The hash of a cell that has been seen. Any other is opened.
    fn enter(
        &mut self,
        cell: Cell,
        root: Cell,
        open: &mut Vec<(Cell, u32, DefaultHasher)>,
    ) -> Option<u64> {
        match self.cells.get(&cell.location) {
            Some(&Seen::Hashed(hash)) => Some(hash),
            Some(&Seen::Open(depth)) => {
                self.cyclic_from = Some(root.location);
                // No value has these low bits.
                Some(((open.len() - depth) as u64) << 4 | 14)
            }
            None => {
                self.cells.insert(cell.location, Seen::Open(open.len()));
                let mut hasher = DefaultHasher::new();
                let (kind, number): (u8, u32) = match cell.contents {
                    Contents::Array => (0, 0),
                    Contents::String => (1, 0),
                    Contents::Sexp(tag) => (2, tag.0),
                    Contents::Closure(function) => (3, function.0),
                };
                (kind, number).hash(&mut hasher);
                open.push((cell, 0, hasher));
                None
            }
        }
    }

    fn forget_stale(&mut self, memory: &Memory, root: Cell) {
        let is_changed: bool = match memory.assignments.checked_sub(self.assignments) {
            Some(0) => false,
            Some(1) => self.cells.contains_key(&memory.last_assigned),
            _ => true,
        };
        let is_mostly_dead: bool = self.cells.len() > memory.size();
        if is_changed
            || is_mostly_dead
            || self.cyclic_from.is_some_and(|from| from != root.location)
        {
            *self = Digests::default();
        }
        self.assignments = memory.assignments;
    }
}
