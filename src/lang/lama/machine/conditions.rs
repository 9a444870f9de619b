//! The side conditions of the next step, filled in.

use super::stepper::{Stepper, Trial};
use crate::lang::lama::code::Redex;
use crate::lang::lama::rules::small;
use crate::lang::lama::runtime::Slot;
use crate::lang::lama::show::Facts;
use crate::lang::lama::tree::{NodeId, VariableId};
use crate::lang::lama::value::Value;
use crate::semantics::Phrase;

impl Stepper {
    pub(super) fn conditions(&self, trial: &Trial) -> Vec<Phrase> {
        let (tree, after) = (&self.program.tree, &trial.after);
        let facts = Facts { tree, memory: &after.state.memory };
        let node: NodeId = self.site().node;
        let operands: Vec<Value> = self.operands().iter().map(|slot: &Slot| slot.value).collect();
        let bound = |variables: &[VariableId]| {
            let values =
                variables.iter().map(|&variable| (variable, after.level().slot(variable).value));
            facts.bindings(values)
        };
        match (self.site().redex, after.just_called()) {
            (_, Some(function)) => bound(&tree[function].parameters).into_iter().collect(),
            (Redex::Arm { pattern, index, .. }, _) if trial.rule == &small::CASE_MATCH => {
                let scope = tree.pattern_scope(tree[node].children[index as usize + 1]);
                let bindings: Option<Phrase> = scope.and_then(|scope| bound(&scope.variables));
                std::iter::once(facts.matched(operands[0], pattern)).chain(bindings).collect()
            }
            (Redex::Arm { pattern, .. }, _) => vec![facts.unmatched(operands[0], pattern)],
            (
                Redex::Return
                | Redex::Leave(_)
                | Redex::Enter(_)
                | Redex::Unfold { .. }
                | Redex::For
                | Redex::Seq,
                _,
            ) => Vec::new(),
            (Redex::If { .. } | Redex::Init(_), _) => facts.of(node, &operands, Value::BOTTOM),
            _ => facts.of(node, &operands, after.value_of(node).value),
        }
    }
}
