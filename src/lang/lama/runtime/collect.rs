//! Drops the cells that nothing reaches, by sliding the others down.
//!
//! Cells keep their order and a slot is written only if it changes, so old data stays in the pages
//! that it shares with checkpoints.

use super::{Cell, MOST_SLOTS, Memory, Paged, Slot};
use crate::lang::lama::value::{Address, Value};

pub struct Collection {
    /// A bit for each slot of a live cell.
    live: Vec<u64>,
    /// How many live slots come before each word of `live`.
    before: Vec<u32>,
}

impl Collection {
    pub fn run(memory: &mut Memory, mut roots: [&mut Paged<Slot>; 2]) -> Collection {
        let mut collection =
            Collection { live: vec![0; memory.size().div_ceil(64)], before: Vec::new() };
        let mut pending: Vec<Cell> = Vec::new();
        for slots in &roots {
            for index in 0..slots.len() {
                collection.mark(memory, slots.get(index).value, &mut pending);
                while let Some(cell) = pending.pop() {
                    for element in memory.elements(cell) {
                        collection.mark(memory, element.value, &mut pending);
                    }
                }
            }
        }
        let mut count: u32 = 0;
        for word in &collection.live {
            collection.before.push(count);
            count += word.count_ones();
        }
        collection.slide(memory);
        for slots in &mut roots {
            for index in 0..slots.len() {
                collection.relocate(slots, index, index);
            }
        }
        memory.full = memory.size() + roots[0].len() + roots[1].len() > MOST_SLOTS;
        collection
    }

    #[inline]
    fn is_live(&self, Address(index): Address) -> bool {
        self.live[index as usize / 64] >> (index % 64) & 1 == 1
    }

    #[inline]
    fn mark(&mut self, memory: &Memory, value: Value, pending: &mut Vec<Cell>) {
        if let Some(address) = value.target().filter(|&address| !self.is_live(address)) {
            let cell: Cell = memory.cell(address);
            for index in address.0..address.0 + cell.len + 1 {
                self.live[index as usize / 64] |= 1 << (index % 64);
            }
            pending.push(cell);
        }
    }

    #[inline]
    fn moved(&self, Address(index): Address) -> Address {
        let word: usize = index as usize / 64;
        let earlier: u64 = self.live[word] & ((1 << (index % 64)) - 1);
        Address(self.before[word] + earlier.count_ones())
    }

    /// Where a cell is now, if it was kept.
    pub fn kept(&self, address: Address) -> Option<Address> {
        self.is_live(address).then(|| self.moved(address))
    }

    /// The first live slot at or after `from`.
    fn next_live(&self, from: usize) -> Option<usize> {
        let mut word: usize = from / 64;
        let mut bits: u64 = self.live.get(word)? & u64::MAX << (from % 64);
        while bits == 0 {
            word += 1;
            bits = *self.live.get(word)?;
        }
        Some(word * 64 + bits.trailing_zeros() as usize)
    }

    fn slide(&self, memory: &mut Memory) {
        let (mut from, mut to): (usize, usize) = (0, 0);
        while let Some(header) = self.next_live(from) {
            let size: usize = memory.cell(Address(header as u32)).len as usize + 1;
            if header != to {
                memory.slots.set(to, memory.slots.get(header));
            }
            for offset in 1..size {
                self.relocate(&mut memory.slots, header + offset, to + offset);
            }
            (from, to) = (header + size, to + size);
        }
        memory.slots.truncate(to);
    }

    #[inline]
    fn relocate(&self, slots: &mut Paged<Slot>, from: usize, to: usize) {
        let slot: Slot = slots.get(from);
        let value: Value = match slot.value.target() {
            Some(address) => slot.value.retargeted(self.moved(address)),
            None => slot.value,
        };
        if from != to || value != slot.value {
            slots.set(to, Slot { value, ..slot });
        }
    }
}
