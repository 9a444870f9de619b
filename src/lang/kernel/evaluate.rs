//! The value of an expression in one go, for rules that take it as a premise and for debugger conditions.

use super::code::{CellId, Code};
use super::fault::Cause;
use super::operators::{Meter, apply};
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
pub fn evaluate(
    code: &Code,
    root: CellId,
    meter: &Meter,
    read: &mut impl FnMut(u32) -> Option<Value>,
) -> Result<Value, Failure> {
    const SHALLOW: u32 = 16;
    let size: u32 = code[root].size;
    meter.charge(2 * u64::from(size));
    value_of(code, root, meter, read, size > SHALLOW)
}

fn value_of(
    code: &Code,
    id: CellId,
    meter: &Meter,
    read: &mut impl FnMut(u32) -> Option<Value>,
    may_be_deep: bool,
) -> Result<Value, Failure> {
    let cell = &code[id];
    match cell.form {
        Form::Value => return Ok(cell.literal.clone()),
        Form::Var => return read(cell.slot).ok_or((id, Cause::Unbound)),
        _ => {}
    }
    let mut part = |kid: usize| match may_be_deep {
        true => deep(|| value_of(code, cell.kids[kid], meter, read, true)),
        false => value_of(code, cell.kids[kid], meter, read, false),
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
