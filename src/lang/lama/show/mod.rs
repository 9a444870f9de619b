//! Terms and values as documents.

mod facts;
mod forms;
mod patterns;
mod printer;
mod sketch;

pub use facts::Facts;
pub use patterns::pattern_doc;
pub use sketch::{Drawing, Pieces, Sketch, Style, width_of, wrapped};

use super::runtime::{Form, Memory, Value, function_name};
use super::tree::{FunctionId, NodeId, Tree};
use crate::semantics::{Doc, Mark, Phrase, Print};
use crate::syntax::Class;
use printer::Printer;
use std::rc::Rc;

/// A value that can be printed without its memory.
#[derive(Clone, Copy)]
pub struct Shown {
    value: Value,
    location: u64,
}

impl Shown {
    pub fn of(value: Value, memory: &Memory) -> Shown {
        let location: u64 = value
            .target()
            .map_or(0, |address| memory.cell(address).location);
        Shown { value, location }
    }

    pub fn doc(self, tree: &Tree) -> Doc {
        let mut doc = Doc::default();
        let (class, name): (Class, String) = location(self.location);
        match self.value.form() {
            Form::Integer(number) => doc.word(Class::Number, number.to_string()),
            Form::Unset => doc.word(Class::Comment, "unset"),
            Form::Bottom => doc.word(Class::Constant, "⊥"),
            Form::Cell(_) => doc.word(class, name),
            Form::Function(_) | Form::Builtin(_) => doc.word(
                Class::Function,
                function_name(tree, self.value).unwrap_or_default(),
            ),
            Form::Ref(variable) => doc
                .word(Class::Keyword, "ref")
                .space()
                .word(Class::Variable, tree[variable].name.to_string()),
            Form::ElemRef(_, index) => {
                doc.word(Class::Keyword, "elemRef")
                    .space()
                    .word(class, name);
                doc.space().word(Class::Number, index.to_string())
            }
        };
        doc
    }
}

pub fn location(number: u64) -> (Class, String) {
    (Class::Location(number as u32), format!("#{number}"))
}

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
    pub values: Vec<Shown>,
    /// Outermost first.
    pub marks: Vec<Mark>,
    pub produced_value: Option<usize>,
}

impl Layer {
    pub fn new(node: NodeId, stage: Stage, values: Vec<Shown>) -> Layer {
        Layer {
            node,
            stage,
            values,
            marks: Vec::new(),
            produced_value: None,
        }
    }

    /// A term that has taken no step.
    pub fn fresh(node: NodeId) -> Layer {
        Layer::new(node, Stage::Operands, Vec::new())
    }
}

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
        Term {
            tree,
            count: layers.len(),
            layers: layers.into(),
        }
    }

    pub fn of(tree: Rc<Tree>, node: NodeId) -> Term {
        Term::new(tree, vec![Layer::fresh(node)])
    }

    /// Without its outermost layers.
    pub fn inside(&self, outside: usize) -> Term {
        Term {
            count: self.count - outside,
            ..self.clone()
        }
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

/// The result of Expr*.
pub fn value_list(tree: &Tree, values: &[Shown], print: Print) -> Doc {
    if values.is_empty() {
        return Doc::of(Class::Constant, "ε");
    }
    let mut doc = Doc::of(Class::Punctuation, "(");
    for (index, value) in values.iter().enumerate() {
        if index > 0 {
            doc.word(Class::Punctuation, ",").space();
        }
        if index == print.budget {
            doc.word(Class::Elision, "…");
            break;
        }
        doc.append(value.doc(tree));
    }
    doc.word(Class::Punctuation, ")");
    doc
}
