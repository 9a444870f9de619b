//! What a redex reads, under a name that the user knows.

use super::stepper::Stepper;
use crate::lang::lama::code::Redex;
use crate::lang::lama::runtime::{BRIEF, Slot};
use crate::lang::lama::show::Term;
use crate::lang::lama::tree::{NodeId, NodeKind};
use crate::lang::lama::value::{Builtin, Form, Std, Value};
use crate::semantics::{Binding, Print, Read, stamp};

impl Stepper {
    pub(super) fn read_by_redex(&self) -> Option<Read> {
        let (tree, state) = (&self.program.tree, &self.state);
        match (self.site().redex, &tree[self.site().node].kind) {
            (Redex::Var(home), &NodeKind::Var(variable)) => {
                self.read(tree.full_name(variable).to_string(), state.read(home))
            }
            (Redex::Elem, _) => self.read_element(0, state.stack.peek(0).value.as_integer()?),
            _ => self.read_element(1, self.called_on_one()?.element()?),
        }
    }

    /// The built-in function that is about to be called with one argument.
    pub fn called_on_one(&self) -> Option<Std> {
        let Redex::Call(1) = self.site().redex else {
            return None;
        };
        match self.state.stack.peek(1).value.form() {
            Form::Builtin(Builtin::Named(function)) => Some(function),
            _ => None,
        }
    }

    /// An element of one of the redex's two operands.
    pub fn read_element(&self, operand: usize, index: i64) -> Option<Read> {
        let container: Value = self.state.stack.peek(1 - operand).value;
        let slot: Slot = self.state.memory.element(container, Value::integer(index)).ok()?;
        let node: NodeId = self.program.tree[self.site().node].children[operand];
        self.read(format!("{}[{index}]", self.container_name(node, container)), slot)
    }

    fn read(&self, place: String, slot: Slot) -> Option<Read> {
        let binding: Binding = stamp::binding(self.datum(slot.value, BRIEF), slot.written);
        (slot.value != Value::UNSET).then_some(Read { place, binding })
    }

    /// `a` or `m[i]` as the source has it, and for anything else the location.
    fn container_name(&self, node: NodeId, container: Value) -> String {
        let tree = &self.program.tree;
        match (&tree[node].kind, self.state.memory.cell_of(container)) {
            (NodeKind::Var(_) | NodeKind::Elem, _) | (_, None) => {
                Term::of(tree.clone(), node).doc(Print::LINE).to_string()
            }
            (_, Some(cell)) => format!("#{}", cell.location),
        }
    }
}
