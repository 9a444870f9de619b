//! A map as blocks hold it. An entry is found by two numbers, and written in place unless something else holds it too.

use crate::term::{Counter, Term, deep};
use smallvec::SmallVec;
use std::cell::{OnceCell, RefCell};
use std::rc::{Rc, Weak};

/// How many entries are copied together when one of them is written.
pub(super) const CHUNK: usize = 32;

/// A value with holes for its integers and its maps, such as `□` or `array □`.
pub struct Template {
    /// No other template has it, and it is not 0.
    pub number: i64,
    pub(super) term: Term,
    pub(super) has_maps: bool,
}

/// What fills the holes of a term.
#[derive(Clone, Default)]
pub struct Filling {
    pub integers: SmallVec<[i64; 4]>,
    pub maps: Vec<Rc<FlatMap>>,
}

/// A filling, with no allocation for the two that are common. A template with no holes ignores its integer.
#[derive(Clone)]
pub enum Value {
    Integer(i64),
    Map(Rc<FlatMap>),
    Several(Rc<Filling>),
}

impl Value {
    pub(super) fn of(mut filling: Filling) -> Value {
        match (&filling.integers[..], filling.maps.len()) {
            ([], 0) => Value::Integer(0),
            (&[only], 0) => Value::Integer(only),
            ([], 1) => Value::Map(filling.maps.remove(0)),
            _ => Value::Several(Rc::new(filling)),
        }
    }

    #[inline(always)]
    pub fn parts(&self) -> (&[i64], &[Rc<FlatMap>]) {
        match self {
            Value::Integer(only) => (std::slice::from_ref(only), &[]),
            Value::Map(only) => (&[], std::slice::from_ref(only)),
            Value::Several(filling) => (&filling.integers, &filling.maps),
        }
    }
}

#[derive(Clone)]
pub struct Slot {
    /// A slot without one holds no entry.
    pub template: Option<Rc<Template>>,
    pub value: Value,
    pub(super) written: u64,
    /// When its key came to the map.
    pub(super) arrival: u32,
    /// The catalogue's number for its key as that was written, with its place in the source.
    pub(super) spelling: u32,
}

impl Slot {
    pub(super) const EMPTY: Slot =
        Slot { template: None, value: Value::Integer(0), written: 0, arrival: 0, spelling: 0 };

    #[inline(always)]
    pub fn integer(&self) -> Option<i64> {
        if let Value::Integer(only) = self.value { Some(only) } else { None }
    }

    /// At least the size of its value.
    #[inline]
    pub(super) fn size(&self) -> u64 {
        let own: u64 = self.template.as_ref().map_or(0, |it| it.term.size().into());
        self.value.parts().1.iter().fold(own, |size, map| size.saturating_add(map.size))
    }
}

#[derive(Clone, Default)]
pub(super) struct Chunk {
    pub slots: Vec<Slot>,
    bytes: Counter,
}

/// The entries of a map: a column for each kind of key, such as `n@□`, and in that a slot for each index.
#[derive(Clone, Default)]
pub(super) struct Columns {
    pub chunks: Vec<Vec<Rc<Chunk>>>,
    bytes: Counter,
}

impl Columns {
    #[inline(always)]
    pub fn slot_mut(&mut self, column: u32, index: usize) -> &mut Slot {
        let (column, chunk, slot) = (column as usize, index / CHUNK, index % CHUNK);
        let known: Option<&mut Rc<Chunk>> =
            self.chunks.get_mut(column).and_then(|it| it.get_mut(chunk));
        if known.and_then(Rc::get_mut).is_none_or(|it| it.slots.len() <= slot) {
            self.make_room(column, chunk, slot);
        }
        &mut Rc::get_mut(&mut self.chunks[column][chunk]).expect("it is unshared now").slots[slot]
    }

    #[cold]
    fn make_room(&mut self, column: usize, chunk: usize, slot: usize) {
        if let Some(more) = (column + 1).checked_sub(self.chunks.len()) {
            self.bytes.add(more * size_of::<Vec<Rc<Chunk>>>());
            self.chunks.resize(column + 1, Vec::new());
        }
        let chunks: &mut Vec<Rc<Chunk>> = &mut self.chunks[column];
        if chunks.len() <= chunk {
            self.bytes.add((chunk + 1 - chunks.len()) * size_of::<Rc<Chunk>>());
            chunks.resize(chunk + 1, Rc::default());
        }
        let chunk: &mut Chunk = Rc::make_mut(&mut chunks[chunk]);
        if chunk.slots.len() <= slot {
            let length: usize = (slot + 1).next_power_of_two().max(4);
            chunk.bytes.add((length - chunk.slots.len()) * size_of::<Slot>());
            chunk.slots.resize(length, Slot::EMPTY);
        }
    }
}

/// A term, and the chunks that it has the entries of. Writing to a chunk moves it, which these then tell.
pub(super) struct Relative {
    pub term: Term,
    pub chunks: Vec<Vec<Weak<Chunk>>>,
}

impl Relative {
    pub fn new(term: Term, columns: &Columns) -> Rc<Relative> {
        let weak = |chunks: &Vec<Rc<Chunk>>| chunks.iter().map(Rc::downgrade).collect();
        Rc::new(Relative { term, chunks: columns.chunks.iter().map(weak).collect() })
    }
}

#[derive(Clone)]
pub struct FlatMap {
    pub(super) columns: Columns,
    pub len: i64,
    pub(super) arrivals: u32,
    /// At least how many nodes it has as a term.
    pub size: u64,
    /// The same map as a term, once that has been asked for.
    pub(super) term: OnceCell<Term>,
    /// Whichever of the maps that it shares an ancestor with was last made a term. The next is made by editing that.
    pub(super) relative: Rc<RefCell<Rc<Relative>>>,
}

impl FlatMap {
    /// The indices of a column are below this.
    pub const INDICES: i64 = 1 << 22;

    #[inline(always)]
    pub fn slot(&self, column: u32, index: usize) -> Option<&Slot> {
        self.columns.chunks.get(column as usize)?.get(index / CHUNK)?.slots.get(index % CHUNK)
    }

    /// The map itself if nothing else holds it, or else a copy, to be written to.
    #[inline(always)]
    pub(super) fn unshared(map: &mut Rc<FlatMap>) -> &mut FlatMap {
        let map: &mut FlatMap = Rc::make_mut(map);
        if map.term.get().is_some() {
            map.term.take();
        }
        map
    }
}

/// Closures nest environments to any depth.
impl Drop for FlatMap {
    fn drop(&mut self) {
        let columns: Columns = std::mem::take(&mut self.columns);
        deep(move || drop(columns));
    }
}
