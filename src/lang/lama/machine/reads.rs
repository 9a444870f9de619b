//! What a redex reads, under a name that the user knows.

use super::Stepper;
use super::code::Redex;
use crate::lang::lama::runtime::{BRIEF, Slot, Value};
use crate::lang::lama::show::Term;
use crate::lang::lama::tree::{Kind, NodeId};
use crate::semantics::{Binding, Print, Read, stamp};

impl Stepper {
    pub(super) fn read_by_redex(&self) -> Option<Read> {
        let (tree, state) = (&self.program.tree, &self.state);
        let node = &tree[self.site().node];
        let (place, slot): (String, Slot) = match (self.site().redex, &node.kind) {
            (Redex::Var(home), &Kind::Var(variable)) => {
                (tree.full_name(variable).to_string(), state.read(home))
            }
            (Redex::Elem, _) => {
                let [container, index] = [1, 0].map(|above| state.stack.peek(above).value);
                let (cell, index) = state.memory.locate(container, index).ok()?;
                let name: String = self.container_name(node.children[0], container);
                (format!("{name}[{index}]"), state.memory.get(cell, index))
            }
            _ => return None,
        };
        let binding: Binding = stamp::binding(self.datum(slot.value, BRIEF), slot.written);
        (slot.value != Value::UNSET).then_some(Read { place, binding })
    }

    /// `a` or `m[i]` as the source has it, and for anything else the location.
    fn container_name(&self, node: NodeId, container: Value) -> String {
        let tree = &self.program.tree;
        match (&tree[node].kind, self.state.memory.cell_of(container)) {
            (Kind::Var(_) | Kind::Elem, _) | (_, None) => {
                Term::of(tree.clone(), node).doc(Print::LINE).to_string()
            }
            (_, Some(cell)) => format!("#{}", cell.location),
        }
    }
}
