//! Side conditions with a step's own terms filled in.

use super::code::{CellId, Code};
use super::readback::Window;
use super::table::Frozen;
use super::{Atom, Form, NodeId, Op, Value};
use crate::semantics::{Doc, Phrase, Print};
use crate::syntax::{Class, Span};
use std::rc::Rc;

pub fn value_phrase(code: &Rc<Code>, value: &Value) -> Phrase {
    let (code, value) = (code.clone(), value.clone());
    Phrase::new(move |print| Window::of_value(&value).print(&code, print))
}

/// `σ(x) = 5`, or `20 = 5 * 4`, for a cell that gave `result` from `operands`.
pub fn of_result(
    code: &Rc<Code>,
    id: CellId,
    operands: &[Value],
    result: &Value,
) -> Option<Phrase> {
    let (code, result) = (code.clone(), value_phrase(code, result));
    let (op, right) = match code[id].form {
        Form::Var => {
            return Some(Phrase::new(move |print| {
                lookup(&code, id, result.doc(print))
            }));
        }
        Form::Op(op) => (op, operands[1].clone()),
        Form::Succ => (Op::Add, Value::Small(1)),
        Form::Pred => (Op::Subtract, Value::Small(1)),
        _ => return None,
    };
    let left: Value = operands[0].clone();
    Some(Phrase::new(move |print| {
        let mut doc: Doc = result.doc(print);
        doc.space().word(Class::Operator, "=").space();
        let is_comparison: bool = !matches!(
            op,
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Remainder
        );
        if is_comparison {
            doc.word(Class::Punctuation, "(");
        }
        doc.append(operation(&code, op, [&left, &right], print));
        if is_comparison {
            doc.word(Class::Punctuation, ")");
        }
        doc
    }))
}

fn operation(code: &Code, op: Op, operands: [&Value; 2], print: Print) -> Doc {
    let mut window = Window::default();
    let kids: [NodeId; 2] = operands.map(|value| {
        window.term.add(
            Form::Value,
            Atom::Value(value.clone()),
            &[],
            Span::default(),
        )
    });
    if code.character.names == super::Names::None {
        // BoolInt* has no operators of its own to spell these with.
        let [left, right] = operands.map(|value| Window::of_value(value).print(code, print));
        let mut doc: Doc = left;
        doc.space()
            .word(Class::Operator, op.symbol())
            .space()
            .append(right);
        return doc;
    }
    window
        .term
        .add(Form::Op(op), Atom::None, &kids, Span::default());
    window.print(code, print)
}

fn lookup(code: &Code, variable: CellId, result: Doc) -> Doc {
    let mut doc = Doc::of(Class::Variable, "σ");
    doc.word(Class::Punctuation, "(").word(
        Class::Variable,
        code.names[code[variable].slot as usize].to_string(),
    );
    doc.word(Class::Punctuation, ")")
        .space()
        .word(Class::Operator, "=")
        .space()
        .append(result);
    doc
}

/// `⟨e, σ⟩ ⇓ v`, for an expression that a rule evaluates in one go.
pub fn computed(code: &Rc<Code>, expression: CellId, result: &Value) -> Phrase {
    let (code, result) = (code.clone(), value_phrase(code, result));
    Phrase::new(move |print| {
        let mut doc = Doc::of(Class::Punctuation, "⟨");
        doc.append(
            Window::of_source(&code, expression, &Frozen::new(), print.budget).print(&code, print),
        );
        doc.word(Class::Punctuation, ",")
            .space()
            .word(Class::Variable, "σ")
            .word(Class::Punctuation, "⟩");
        doc.space()
            .word(Class::Operator, "⇓")
            .space()
            .append(result.doc(print));
        doc
    })
}
