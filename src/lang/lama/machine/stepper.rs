//! A configuration together with its program, and the values at its redex.

use super::state::State;
use crate::lang::lama::code::{Redex, Site};
use crate::lang::lama::loaded::Loaded;
use crate::lang::lama::runtime::{Fault, Slot, datum};
use crate::lang::lama::tree::NodeId;
use crate::lang::lama::value::Value;
use crate::semantics::{Datum, Machine, Rule};
use std::any::Any;
use std::rc::Rc;

pub struct Stepper {
    pub program: Rc<Loaded>,
    pub state: State,
}

/// The next step, taken on a copy.
pub struct Trial {
    pub rule: &'static Rule,
    pub after: Stepper,
}

impl Stepper {
    /// A debugger gives a program's parts only that program's machines.
    pub fn behind(machine: &dyn Machine) -> &Stepper {
        (machine as &dyn Any).downcast_ref().expect("a Lama machine")
    }

    pub fn site(&self) -> &Site {
        self.program.code.site(self.state.at)
    }

    pub fn trial(&self) -> Result<Trial, Fault> {
        let mut state: State = self.state.clone();
        let rule: &Rule = state.take_step(&self.program)?;
        Ok(Trial { rule, after: Stepper { program: self.program.clone(), state } })
    }

    /// The value of a term of the running call that has just become one.
    pub fn value_of(&self, node: NodeId) -> Slot {
        let height: u32 = self.program.code[node].height;
        self.state.stack.get((self.state.base + height) as usize)
    }

    /// The values inside the redex.
    pub fn operands(&self) -> Vec<Slot> {
        let count: usize = match self.site().redex {
            Redex::Return | Redex::Leave(_) | Redex::Value => 1,
            _ => self.program.tree[self.site().node].operand_count(),
        };
        (0..count).rev().map(|above| self.state.stack.peek(above)).collect()
    }

    pub fn datum(&self, value: Value, most: usize) -> Datum {
        datum(&self.program.tree, &self.state.memory, value, most)
    }
}
