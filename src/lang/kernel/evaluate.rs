//! The value of an expression in one go, for rules that take it as a premise and for debugger conditions.

use super::code::{CellId, Code};
use super::fault::Cause;
use super::operators::{Meter, apply, apply_quickly};
use super::{Form, Value, deep};

/// The three ways in which courses evaluate `and` and `or`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    /// The right operand only if needed; that of `or` must be a boolean.
    ShortCircuit,
    /// The right operand only if needed, and then it is the result, whatever it is.
    Conditional,
    Strict,
}

/// The term that has no value, and why.
pub type Failure = (CellId, Cause);

/// `root` must hold no assignment, sequence, loop or `let`.
#[inline(always)]
pub fn evaluate(
    code: &Code,
    root: CellId,
    meter: &Meter,
    read: &mut impl FnMut(u32) -> Option<Value>,
) -> Result<Value, Failure> {
    let cell = &code[root];
    // Most expressions are one operator on two leaves.
    if let (Form::Op(op), 3) = (cell.form, cell.size) {
        let (left, right) = (
            leaf(code, cell.kids[0], read)?,
            leaf(code, cell.kids[1], read)?,
        );
        return match apply_quickly(op, &left, &right) {
            Some(value) => Ok(value),
            None => apply(op, &left, &right, meter).map_err(|cause| (root, cause)),
        };
    }
    if cell.size == 1 {
        leaf(code, root, read)
    } else {
        compound(code, root, meter, read)
    }
}

#[inline(always)]
fn leaf(
    code: &Code,
    id: CellId,
    read: &mut impl FnMut(u32) -> Option<Value>,
) -> Result<Value, Failure> {
    match code[id].form {
        Form::Var => read(code[id].slot).ok_or((id, Cause::Unbound)),
        _ => Ok(code[id].literal.clone()),
    }
}

fn compound(
    code: &Code,
    id: CellId,
    meter: &Meter,
    read: &mut impl FnMut(u32) -> Option<Value>,
) -> Result<Value, Failure> {
    const SHALLOW: u32 = 16;
    let cell = &code[id];
    let mut part = |kid: usize| match cell.size > SHALLOW {
        true => deep(|| evaluate(code, cell.kids[kid], meter, read)),
        false => evaluate(code, cell.kids[kid], meter, read),
    };
    let truth = |value: Value| value.truth().ok_or((id, Cause::NotBoolean(value)));
    let first: Value = part(0)?;
    match (cell.form, code.character.logic) {
        (Form::Op(op), _) => apply(op, &first, &part(1)?, meter).map_err(|cause| (id, cause)),
        (Form::If, _) => part(if truth(first)? { 1 } else { 2 }),
        (Form::Not, _) => Ok(Value::boolean(!truth(first)?)),
        (Form::And, Logic::Strict) => strict_and(&first, &part(1)?).map_err(|cause| (id, cause)),
        (Form::And, _) if truth(first.clone())? => part(1),
        (Form::And, _) => Ok(Value::False),
        (Form::Or, Logic::Strict) => Ok(Value::boolean(truth(first)? | truth(part(1)?)?)),
        (Form::Or, _) if truth(first.clone())? => Ok(Value::True),
        (Form::Or, Logic::Conditional) => part(1),
        (Form::Or, _) => Ok(Value::boolean(truth(part(1)?)?)),
        (form, _) => unreachable!("{form:?} is no expression"),
    }
}

/// False if either is, true if both are.
pub fn strict_and(left: &Value, right: &Value) -> Result<Value, Cause> {
    match (left.truth(), right.truth()) {
        (Some(false), _) | (_, Some(false)) => Ok(Value::False),
        (Some(true), Some(true)) => Ok(Value::True),
        (None, _) => Err(Cause::NotBoolean(left.clone())),
        (_, None) => Err(Cause::NotBoolean(right.clone())),
    }
}

pub fn is_expression(form: Form) -> bool {
    matches!(
        form,
        Form::Value | Form::Var | Form::Op(_) | Form::If | Form::Not | Form::And | Form::Or
    )
}
