//! Terms and values as documents.

mod facts;
mod forms;
mod layer;
mod patterns;
mod printer;
mod sketch;
mod value;

pub use facts::Facts;
pub use layer::{Layer, Stage};
pub use patterns::pattern_doc;
pub use sketch::{Drawing, Pieces, Sketch, Style, width_of, wrapped};
pub use value::{PrintableValue, location, value_list};

use super::tree::{NodeId, Tree};
use crate::semantics::{Doc, Phrase, Print};
use printer::Printer;
use std::rc::Rc;

/// A term part of the way through its evaluation.
#[derive(Clone)]
pub struct Term {
    tree: Rc<Tree>,
    /// Innermost first.
    layers: Rc<[Layer]>,
    count: usize,
}

impl Term {
    pub fn new(tree: Rc<Tree>, layers: Vec<Layer>) -> Term {
        Term { tree, count: layers.len(), layers: layers.into() }
    }

    pub fn of(tree: Rc<Tree>, node: NodeId) -> Term {
        Term::new(tree, vec![Layer::fresh(node)])
    }

    /// Without its outermost layers.
    pub fn inside(&self, outside: usize) -> Term {
        Term { count: self.count - outside, ..self.clone() }
    }

    pub fn doc(&self, print: Print) -> Doc {
        Printer::new(&self.tree, print).term(&self.layers[..self.count])
    }
}

impl From<Term> for Phrase {
    fn from(term: Term) -> Phrase {
        Phrase::new(move |print| term.doc(print))
    }
}

/// The operands of `node` from one on, as the subject of Expr*.
pub fn operand_list(tree: &Rc<Tree>, node: NodeId, from: usize) -> Phrase {
    let tree: Rc<Tree> = tree.clone();
    Phrase::new(move |print| Printer::new(&tree, print).list(&tree[node].children[from..]))
}
