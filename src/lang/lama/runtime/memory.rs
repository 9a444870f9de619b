//! The memory: arrays, strings, S-expressions and closures, each a header followed by its elements.

use super::{Fault, Footprint, Paged};
use crate::lang::lama::tree::{FunctionId, Tag};
use crate::lang::lama::value::{Address, Value};

/// 512 MB.
pub const MOST_SLOTS: usize = (512 << 20) / size_of::<Slot>();

/// A variable, an element, or a value that waits in the term.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub value: Value,
    /// The step that wrote it or worked it out; 0 for a constant.
    pub written: u64,
}

impl Slot {
    pub fn same_value(self, other: Slot) -> bool {
        self.value == other.value
    }
}

impl Address {
    #[inline]
    fn element(self, index: u32) -> usize {
        (self.0 + 1 + index) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    Array,
    String,
    Sexp(Tag),
    Closure(FunctionId),
}

/// A header.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub address: Address,
    pub contents: Contents,
    pub len: u32,
    /// Counts from 1, and is never used again.
    pub location: u64,
}

impl Cell {
    pub fn is_cons(self) -> bool {
        self.contents == Contents::Sexp(Tag::CONS)
    }

    pub fn is_closure(self) -> bool {
        matches!(self.contents, Contents::Closure(_))
    }
}

#[derive(Clone, Default)]
pub struct Memory {
    pub(super) slots: Paged<Slot>,
    /// How many cells have ever been made.
    made: u64,
    /// The last collection left more than the limit.
    pub(super) full: bool,
    /// How many times an element has been assigned, and the location of the last one's cell.
    pub(super) assignments: u64,
    pub(super) last_assigned: u64,
}

impl Memory {
    #[inline]
    pub fn size(&self) -> usize {
        self.slots.len()
    }

    /// The location of the newest cell.
    pub fn made(&self) -> u64 {
        self.made
    }

    /// Whether a copy of `original` has since made no cell and assigned no element.
    pub fn is_untouched_from(&self, original: &Memory) -> bool {
        (self.made, self.assignments) == (original.made, original.assignments)
    }

    /// `elements` gives exactly `len`.
    #[inline]
    pub fn allocate(
        &mut self,
        contents: Contents,
        len: usize,
        elements: impl Iterator<Item = Slot>,
    ) -> Result<Value, Fault> {
        if self.full || self.size() + len > MOST_SLOTS + MOST_SLOTS / 2 {
            return Err(Fault::MemoryLimit);
        }
        let address = Address(self.size() as u32);
        let description: u32 = match contents {
            Contents::Array => 0,
            Contents::String => 1,
            Contents::Sexp(Tag(tag)) => tag << 2 | 2,
            Contents::Closure(FunctionId(function)) => function << 2 | 3,
        };
        self.made += 1;
        self.slots.push(Slot {
            value: Value(u64::from(description) << 32 | len as u64),
            written: self.made,
        });
        elements.for_each(|element| self.slots.push(element));
        Ok(Value::cell(address))
    }

    pub fn allocate_string(&mut self, bytes: &[u8], written: u64) -> Result<Value, Fault> {
        let elements =
            bytes.iter().map(|&byte| Slot { value: Value::integer(byte.into()), written });
        self.allocate(Contents::String, bytes.len(), elements)
    }

    /// Its elements are its code and then its copies.
    pub fn allocate_closure(
        &mut self,
        function: FunctionId,
        copies: Vec<Slot>,
        written: u64,
    ) -> Result<Value, Fault> {
        let value = Value::integer(Value::function(function).code().unwrap_or(0));
        let len: usize = 1 + copies.len();
        let elements = std::iter::once(Slot { value, written }).chain(copies);
        self.allocate(Contents::Closure(function), len, elements)
    }

    #[inline]
    pub fn cell(&self, address: Address) -> Cell {
        let header: Slot = self.slots.get(address.0 as usize);
        let description = (header.value.0 >> 32) as u32;
        Cell {
            address,
            contents: match description & 3 {
                0 => Contents::Array,
                1 => Contents::String,
                2 => Contents::Sexp(Tag(description >> 2)),
                _ => Contents::Closure(FunctionId(description >> 2)),
            },
            len: header.value.0 as u32,
            location: header.written,
        }
    }

    #[inline]
    pub fn cell_of(&self, value: Value) -> Option<Cell> {
        value.as_cell().map(|address| self.cell(address))
    }

    /// The code of a function or a closure.
    #[inline(always)]
    pub fn function_of(&self, value: Value) -> Option<FunctionId> {
        value.as_function().or_else(|| match self.cell_of(value)?.contents {
            Contents::Closure(function) => Some(function),
            _ => None,
        })
    }

    #[inline]
    pub fn get(&self, address: Address, index: u32) -> Slot {
        self.slots.get(address.element(index))
    }

    #[inline]
    pub fn set(&mut self, address: Address, index: u32, slot: Slot) {
        self.slots.set(address.element(index), slot);
    }

    pub fn elements(&self, cell: Cell) -> impl Iterator<Item = Slot> {
        (0..cell.len).map(move |index| self.get(cell.address, index))
    }

    pub fn bytes(&self, string: Cell) -> impl Iterator<Item = u8> {
        self.bytes_from(string, 0)
    }

    pub fn bytes_from(&self, string: Cell, from: i64) -> impl Iterator<Item = u8> {
        let indices = from.clamp(0, string.len.into()) as u32..string.len;
        indices
            .map(move |index| self.get(string.address, index).value.as_integer().unwrap_or(0) as u8)
    }

    /// A function that copies nothing has its code for its one element.
    pub fn length(&self, value: Value) -> Option<u32> {
        let of_cell: Option<u32> = self.cell_of(value).map(|cell| cell.len);
        of_cell.or_else(|| value.code().map(|_| 1))
    }

    /// What Elem reads. A closure's copy of a variable that had no value is 0.
    #[inline]
    pub fn element(&self, container: Value, index: Value) -> Result<Slot, Fault> {
        match self.locate(container, index) {
            Ok((cell, index)) => Ok(match self.get(cell, index) {
                slot if slot.value == Value::UNSET => Slot { value: Value::NIL, ..slot },
                slot => slot,
            }),
            Err(Fault::FixedCode) => {
                Ok(Slot { value: Value::integer(container.code().unwrap_or(0)), written: 0 })
            }
            Err(fault) => Err(fault),
        }
    }

    /// Why a value that is no cell has no element to assign.
    #[cold]
    fn locate_outside(container: Value, index: Value) -> Fault {
        match (container.code(), index.as_integer()) {
            (None, _) => Fault::NotContainer,
            (_, None) => Fault::NotInteger,
            (_, Some(0)) => Fault::FixedCode,
            _ => Fault::OutOfRange,
        }
    }

    /// The side conditions of ElemRef.
    #[inline]
    pub fn locate(&self, container: Value, index: Value) -> Result<(Address, u32), Fault> {
        let cell: Cell =
            self.cell_of(container).ok_or_else(|| Memory::locate_outside(container, index))?;
        let index: i64 = index.as_integer().ok_or(Fault::NotInteger)?;
        if !(0..i64::from(cell.len)).contains(&index) {
            return Err(Fault::OutOfRange);
        }
        Ok((cell.address, index as u32))
    }

    /// A string keeps only the lowest byte of an integer.
    pub fn assign(&mut self, address: Address, index: u32, mut slot: Slot) -> Result<(), Fault> {
        let cell: Cell = self.cell(address);
        if cell.contents == Contents::String {
            let number: i64 = slot.value.as_integer().ok_or(Fault::NotInteger)?;
            slot.value = Value::integer(number & 0xff);
        } else if cell.is_closure() && index == 0 {
            return Err(Fault::FixedCode);
        }
        self.set(address, index, slot);
        (self.assignments, self.last_assigned) = (self.assignments + 1, cell.location);
        Ok(())
    }

    pub fn freeze(&mut self) {
        self.slots.freeze();
    }

    /// Only allocation starts a collection, so two memories of one run that have made as many cells
    /// have them at the same addresses.
    pub fn equals(&self, other: &Memory) -> bool {
        self.slots.equals(&other.slots, Slot::same_value)
    }

    pub fn add_footprint(&self, footprint: &mut Footprint) {
        self.slots.add_footprint(footprint);
    }
}
