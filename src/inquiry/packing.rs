//! A set of configurations that takes a few bytes for each.
//!
//! The runs of one program meet few different terms and many different stores. So a term is kept once and known by its
//! number, and a store is written out.

use crate::term::Term;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// A larger map shares more with its neighbours than writing it out would save.
const MOST_ENTRIES: usize = 48;

#[derive(Default)]
pub struct Packed {
    bytes: Vec<u8>,
    /// By configuration, where its bytes end.
    ends: Vec<u32>,
    /// Each configuration's hash, so that growing reads no bytes, and its number.
    table: HashTable<(u32, u32)>,
    numbers: FxHashMap<Term, u32>,
}

/// What the low bits of a written number say that it is.
#[derive(Clone, Copy)]
enum Tag {
    Integer,
    Name,
    Numbered,
    Map,
    Wrapper,
}

impl Packed {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
        self.table.clear();
        self.numbers.clear();
    }

    /// Without the terms themselves.
    pub fn bytes(&self) -> usize {
        self.bytes.len()
            + 4 * self.ends.len()
            + self.table.allocation_size()
            + 28 * self.numbers.capacity()
    }

    /// The configuration's number, counting from 0 as they come. `effects` is what its run has read and written.
    pub fn insert(&mut self, inputs: &[Term], effects: [u32; 2]) -> u32 {
        let start: usize = self.bytes.len();
        effects.iter().for_each(|&count| self.write(count.into()));
        inputs.iter().for_each(|input| self.pack(input));
        let (bytes, ends): (&[u8], &[u32]) = (&self.bytes, &self.ends);
        let hash: u32 = FxBuildHasher.hash_one(&bytes[start..]) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |&(other, number): &(u32, u32)| {
            let from = || {
                number
                    .checked_sub(1)
                    .map_or(0, |before| ends[before as usize])
            };
            other == hash
                && bytes[from() as usize..ends[number as usize] as usize] == bytes[start..]
        };
        if let Some(&(_, number)) = self.table.find(spread(hash), is_same) {
            self.bytes.truncate(start);
            return number;
        }
        let number: u32 = self.ends.len() as u32;
        self.table
            .insert_unique(spread(hash), (hash, number), |&(hash, _)| spread(hash));
        self.ends.push(self.bytes.len() as u32);
        number
    }

    fn pack(&mut self, input: &Term) {
        match input {
            Term::Map(map) if map.len() <= MOST_ENTRIES => {
                self.tagged(Tag::Map, map.len() as u64);
                for (key, entry) in map.iter() {
                    self.pack_whole(key);
                    self.pack_whole(&entry.value);
                }
            }
            // Such as `⟨S, s⟩`.
            Term::Node(node) if node.kids().iter().any(|kid| kid.as_map().is_some()) => {
                self.tagged(Tag::Wrapper, node.form.0.into());
                for kid in node.kids() {
                    if kid.as_map().is_some() {
                        self.pack(kid)
                    } else {
                        self.pack_whole(kid)
                    }
                }
            }
            _ => self.pack_whole(input),
        }
    }

    #[inline]
    fn pack_whole(&mut self, term: &Term) {
        match term {
            Term::Integer { value, .. } if value.unsigned_abs() >> 59 == 0 => self.tagged(
                Tag::Integer,
                value.unsigned_abs() << 1 | u64::from(*value < 0),
            ),
            Term::Name { symbol, .. } => self.tagged(Tag::Name, symbol.index().into()),
            _ => {
                let next: u32 = self.numbers.len() as u32;
                let known: Option<u32> = self.numbers.get(term).copied();
                if known.is_none() {
                    self.numbers.insert(term.clone(), next);
                }
                self.tagged(Tag::Numbered, known.unwrap_or(next).into());
            }
        }
    }

    #[inline]
    fn tagged(&mut self, tag: Tag, number: u64) {
        self.write(number << 3 | tag as u64);
    }

    /// Seven bits to a byte.
    #[inline]
    fn write(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }
}
