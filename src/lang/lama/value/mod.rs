//! A value in one machine word, as Lama's own runtime keeps it.

mod binop;
mod builtins;

pub use binop::Binop;
pub use builtins::{Builtin, Sort, Std};

use super::ids::{FunctionId, VariableId};

/// Where a cell's header is. Collection changes it, so users see the cell's `location` instead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Address(pub u32);

/// An integer has its lowest bit set. Anything else is told by its lowest four bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Integer(i64),
    /// What a variable holds before it is given a value.
    Unset,
    Bottom,
    Cell(Address),
    /// A function that copies no variables.
    Function(FunctionId),
    Builtin(Builtin),
    Ref(VariableId),
    ElemRef(Address, u32),
}

const BOTTOM: u64 = 2;
const CELL: u64 = 4;
const FUNCTION: u64 = 6;
const BUILTIN: u64 = 8;
const REF: u64 = 10;
const ELEM_REF: u64 = 12;

impl Value {
    pub const UNSET: Value = Value(0);
    pub const BOTTOM: Value = Value(BOTTOM);
    pub const NIL: Value = Value::integer(0);
    pub const LARGEST: i64 = i64::MAX >> 1;

    /// Wraps around at 63 bits.
    #[inline]
    pub const fn integer(number: i64) -> Value {
        Value((number as u64) << 1 | 1)
    }

    /// A numeral that fits in 63 bits.
    pub fn parse(text: &str) -> Option<Value> {
        let number: i64 = text.parse().ok()?;
        Some(Value::integer(number)).filter(|value| value.as_integer() == Some(number))
    }

    #[inline]
    const fn tagged(tag: u64, payload: u32) -> Value {
        Value((payload as u64) << 32 | tag)
    }

    #[inline]
    pub fn cell(address: Address) -> Value {
        Value::tagged(CELL, address.0)
    }

    pub fn function(id: FunctionId) -> Value {
        Value::tagged(FUNCTION, id.0)
    }

    pub fn builtin(builtin: Builtin) -> Value {
        Value::tagged(BUILTIN, builtin.number())
    }

    pub fn reference(variable: VariableId) -> Value {
        Value::tagged(REF, variable.0)
    }

    /// No cell has as many as 2²⁸ elements.
    pub fn element(address: Address, index: u32) -> Value {
        Value::tagged(ELEM_REF | u64::from(index) << 4, address.0)
    }

    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    #[inline]
    pub fn as_cell(self) -> Option<Address> {
        (self.0 & 15 == CELL).then_some(Address((self.0 >> 32) as u32))
    }

    #[inline]
    pub fn as_function(self) -> Option<FunctionId> {
        (self.0 & 15 == FUNCTION).then_some(FunctionId((self.0 >> 32) as u32))
    }

    /// The number that stands for a function's code, as its element 0.
    pub fn code(self) -> Option<i64> {
        const FIRST_DEFINED: i64 = 1000;
        match self.form() {
            Form::Function(FunctionId(id)) => Some(FIRST_DEFINED + i64::from(id)),
            Form::Builtin(builtin) => Some(builtin.number().into()),
            _ => None,
        }
    }

    pub fn is_reference(self) -> bool {
        matches!(self.0 & 15, REF | ELEM_REF)
    }

    /// The cell that it keeps alive.
    #[inline]
    pub fn target(self) -> Option<Address> {
        matches!(self.0 & 15, CELL | ELEM_REF).then_some(Address((self.0 >> 32) as u32))
    }

    #[inline]
    pub fn retargeted(self, address: Address) -> Value {
        Value::tagged(u64::from(self.0 as u32), address.0)
    }

    #[inline]
    pub fn form(self) -> Form {
        let payload = (self.0 >> 32) as u32;
        match self.0 & 15 {
            0 => Form::Unset,
            BOTTOM => Form::Bottom,
            CELL => Form::Cell(Address(payload)),
            FUNCTION => Form::Function(FunctionId(payload)),
            BUILTIN => Form::Builtin(Builtin::numbered(payload)),
            REF => Form::Ref(VariableId(payload)),
            ELEM_REF => Form::ElemRef(Address(payload), self.0 as u32 >> 4),
            _ => Form::Integer(self.0 as i64 >> 1),
        }
    }
}
