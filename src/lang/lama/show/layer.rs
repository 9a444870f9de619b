//! One node of a term that is being evaluated, with the values that it holds so far.

use super::value::PrintableValue;
use crate::lang::lama::tree::{FunctionId, NodeId};
use crate::semantics::Mark;

/// How far a term has got.
#[derive(Clone, Copy)]
pub enum Stage {
    /// Its first operands are values, and the layer inside it stands for the next.
    Operands,
    /// A `case` on a value, with the arms from this one on left to try.
    Arms(usize),
    /// A scope that has been entered.
    Open,
    /// A call that has been entered.
    Body(FunctionId),
    Value,
    /// The rest of the term, which is not shown.
    Folded {
        calls: usize,
    },
}

#[derive(Clone)]
pub struct Layer {
    pub node: NodeId,
    pub stage: Stage,
    pub values: Vec<PrintableValue>,
    /// Outermost first.
    pub marks: Vec<Mark>,
    pub produced_value: Option<usize>,
}

impl Layer {
    pub fn new(node: NodeId, stage: Stage, values: Vec<PrintableValue>) -> Layer {
        Layer { node, stage, values, marks: Vec::new(), produced_value: None }
    }

    /// A term that has taken no step.
    pub fn fresh(node: NodeId) -> Layer {
        Layer::new(node, Stage::Operands, Vec::new())
    }
}
