//! The operations that a recording is made of. They only read, so a block can be left at any of them.

use crate::term::Operator;

/// The sum of a register and a constant, which is known to fit. Register 0 holds 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    pub register: u32,
    pub constant: i64,
}

impl Operand {
    pub const fn constant(constant: i64) -> Operand {
        Operand { register: 0, constant }
    }

    pub const fn register(register: u32) -> Operand {
        Operand { register, constant: 0 }
    }

    #[inline(always)]
    pub fn read(self, registers: &[i64]) -> i64 {
        registers[self.register as usize].wrapping_add(self.constant)
    }
}

/// Integers go to the registers from `into` on. Maps are numbered in the order in which they are met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Its outcome is 0.
    Compute { operator: Operator, left: Operand, right: Operand, into: u32 },
    /// Its outcome is 0 or 1.
    Compare { operator: Operator, left: Operand, right: Operand },
    /// Its outcome is the integer itself, whose very value decided what happened.
    Fix(Operand),
    /// Takes the integers and the maps out of an entry. Its outcome is the number of their template, or 0 for no entry.
    Load { map: u32, column: u32, index: Operand, into: u32 },
    /// Its outcome is 0.
    Length { map: u32, into: u32 },
    /// Takes the integers and the maps out of the next caller. Its outcome is the number of that caller's frames.
    Return { into: u32 },
}

/// What follows it holds only if the action comes out the same again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operation {
    pub action: Action,
    pub outcome: i64,
}
