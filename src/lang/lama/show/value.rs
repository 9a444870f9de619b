//! How values are written in a term.

use crate::lang::lama::runtime::{Memory, function_name};
use crate::lang::lama::tree::Tree;
use crate::lang::lama::value::{Form, Value};
use crate::semantics::{Doc, Print};
use crate::syntax::Class;

/// A value that can be printed without its memory.
#[derive(Clone, Copy)]
pub struct PrintableValue {
    pub(super) value: Value,
    pub(super) location: u64,
}

impl PrintableValue {
    pub fn of(value: Value, memory: &Memory) -> PrintableValue {
        let location: u64 = value.target().map_or(0, |address| memory.cell(address).location);
        PrintableValue { value, location }
    }

    pub fn doc(self, tree: &Tree) -> Doc {
        let mut doc = Doc::default();
        let (class, name): (Class, String) = location(self.location);
        match self.value.form() {
            Form::Integer(number) => doc.word(Class::Number, number.to_string()),
            Form::Unset => doc.word(Class::Comment, "unset"),
            Form::Bottom => doc.word(Class::Constant, "⊥"),
            Form::Cell(_) => doc.word(class, name),
            Form::Function(_) | Form::Builtin(_) => {
                doc.word(Class::Function, function_name(tree, self.value).unwrap_or_default())
            }
            Form::Ref(variable) => doc
                .word(Class::Keyword, "ref")
                .space()
                .word(Class::Variable, tree[variable].name.to_string()),
            Form::ElemRef(_, index) => {
                doc.word(Class::Keyword, "elemRef").space().word(class, name);
                doc.space().word(Class::Number, index.to_string())
            }
        };
        doc
    }
}

pub fn location(number: u64) -> (Class, String) {
    (Class::Location(number as u32), format!("#{number}"))
}

/// The result of Expr*.
pub fn value_list(tree: &Tree, values: &[PrintableValue], print: Print) -> Doc {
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
