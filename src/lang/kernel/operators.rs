//! Arithmetic and comparison of unbounded integers.

use super::fault::Cause;
use super::large::{Size, put_off};
use super::{Op, Value};
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use std::borrow::Cow;
use std::cell::Cell;
use std::cmp::Ordering;

pub const MOST_DIGITS: usize = 1_000_000;
/// The length in bits of 10^MOST_DIGITS.
const MOST_BITS: usize = 3_321_929;

/// Charges large arithmetic to a run, so that it gives way to the keyboard and is checkpointed more often.
#[derive(Default)]
pub struct Meter {
    /// The step to run to, which each charge brings nearer.
    pub until: Cell<u64>,
    pub charged: Cell<u64>,
}

impl Meter {
    pub fn charge(&self, work: u64) {
        self.charged.set(self.charged.get() + work);
        self.until.set(self.until.get().saturating_sub(work));
    }
}

/// The common case, if this is one: small operands and a small result.
#[inline(always)]
pub fn apply_quickly(op: Op, left: &Value, right: &Value) -> Option<Value> {
    let (&Value::Small(left), &Value::Small(right)) = (left, right) else {
        return None;
    };
    Some(match op {
        Op::Add => Value::Small(left.checked_add(right)?),
        Op::Subtract => Value::Small(left.checked_sub(right)?),
        Op::Multiply => Value::Small(left.checked_mul(right)?),
        Op::Divide => Value::Small(left.checked_div(right)?),
        Op::Remainder => Value::Small(left.checked_rem(right)?),
        Op::Less => Value::boolean(left < right),
        Op::LessOrEqual => Value::boolean(left <= right),
        Op::Greater => Value::boolean(left > right),
        Op::GreaterOrEqual => Value::boolean(left >= right),
        Op::Equal => Value::boolean(left == right),
        Op::NotEqual => Value::boolean(left != right),
    })
}

#[inline(never)]
pub fn apply(op: Op, left: &Value, right: &Value, meter: &Meter) -> Result<Value, Cause> {
    if let Some(value) = apply_quickly(op, left, right) {
        return Ok(value);
    }
    if let (Op::Equal | Op::NotEqual, Some(left), Some(right)) = (op, left.truth(), right.truth()) {
        return Ok(Value::boolean((left == right) == (op == Op::Equal)));
    }
    let (Some(left_size), Some(right_size)) = (size(left), size(right)) else {
        return Err(Cause::Operands(op, left.clone(), right.clone()));
    };
    // Work that is put off is charged too, since it may be done later where no meter runs.
    meter.charge(cost(op, left_size.most_bits(), right_size.most_bits()));
    if let Some(truth) = left_size.order(right_size).and_then(|it| holds(op, it)) {
        return Ok(Value::boolean(truth));
    }
    if let Some(value) = put_off(op, left, right, MOST_BITS) {
        return Ok(value);
    }
    let (a, b): (&IBig, &IBig) = (&digits(left), &digits(right));
    let result: IBig = match op {
        Op::Add => a + b,
        Op::Subtract => a - b,
        Op::Multiply if a.bit_len() + b.bit_len() > MOST_BITS + 64 => return Err(Cause::TooLarge),
        Op::Multiply => a * b,
        Op::Divide | Op::Remainder if b.is_zero() => return Err(Cause::DivisionByZero),
        Op::Divide => a / b,
        Op::Remainder => a % b,
        _ => return Ok(Value::boolean(holds(op, a.cmp(b)) == Some(true))),
    };
    if is_too_large(&result) {
        Err(Cause::TooLarge)
    } else {
        Ok(Value::integer(result))
    }
}

/// Whether a comparison holds of operands in this order. Arithmetic gives nothing.
fn holds(op: Op, order: Ordering) -> Option<bool> {
    match op {
        Op::Less => Some(order.is_lt()),
        Op::LessOrEqual => Some(order.is_le()),
        Op::Greater => Some(order.is_gt()),
        Op::GreaterOrEqual => Some(order.is_ge()),
        Op::Equal => Some(order.is_eq()),
        Op::NotEqual => Some(order.is_ne()),
        Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Remainder => None,
    }
}

fn size(value: &Value) -> Option<Size> {
    match value {
        Value::Big(number) => Some(number.size()),
        other => other.number().as_ref().map(Size::of),
    }
}

fn digits(integer: &Value) -> Cow<'_, IBig> {
    match integer {
        Value::Big(number) => Cow::Borrowed(number.digits()),
        other => Cow::Owned(other.number().unwrap_or_default()),
    }
}

fn is_too_large(number: &IBig) -> bool {
    thread_local!(static LEAST_REFUSED: UBig = UBig::from(10u8).pow(MOST_DIGITS));
    number.bit_len() >= MOST_BITS && LEAST_REFUSED.with(|least| number.unsigned_abs() >= *least)
}

/// In small steps' worth of time, roughly.
fn cost(op: Op, left_bits: usize, right_bits: usize) -> u64 {
    let longer: u64 = left_bits.max(right_bits) as u64 / 64;
    let shorter: u64 = left_bits.min(right_bits) as u64 / 64;
    match op {
        Op::Multiply | Op::Divide | Op::Remainder => 16 + longer * (1 + 2 * shorter.isqrt()),
        _ => 16 + longer / 2,
    }
}
