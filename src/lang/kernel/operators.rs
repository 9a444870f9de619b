//! Arithmetic and comparison of unbounded integers.

use super::fault::Cause;
use super::{Op, Value};
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use std::cell::Cell;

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
    let (mut small_left, mut small_right) = (IBig::ZERO, IBig::ZERO);
    let (Some(a), Some(b)) = (
        borrow(left, &mut small_left),
        borrow(right, &mut small_right),
    ) else {
        return Err(Cause::Operands(op, left.clone(), right.clone()));
    };
    meter.charge(cost(op, bits(a), bits(b)));
    let result: IBig = match op {
        Op::Add => a + b,
        Op::Subtract => a - b,
        Op::Multiply if bits(a) + bits(b) > MOST_BITS + 64 => return Err(Cause::TooLarge),
        Op::Multiply => a * b,
        Op::Divide | Op::Remainder if b.is_zero() => return Err(Cause::DivisionByZero),
        Op::Divide => a / b,
        Op::Remainder => a % b,
        Op::Less => return Ok(Value::boolean(a < b)),
        Op::LessOrEqual => return Ok(Value::boolean(a <= b)),
        Op::Greater => return Ok(Value::boolean(a > b)),
        Op::GreaterOrEqual => return Ok(Value::boolean(a >= b)),
        Op::Equal => return Ok(Value::boolean(a == b)),
        Op::NotEqual => return Ok(Value::boolean(a != b)),
    };
    if is_too_large(&result) {
        Err(Cause::TooLarge)
    } else {
        Ok(Value::integer(result))
    }
}

fn borrow<'a>(value: &'a Value, spare: &'a mut IBig) -> Option<&'a IBig> {
    match value {
        Value::Small(number) => {
            *spare = IBig::from(*number);
            Some(spare)
        }
        Value::Big(number) => Some(number),
        _ => None,
    }
}

pub fn bits(number: &IBig) -> usize {
    number.bit_len()
}

fn is_too_large(number: &IBig) -> bool {
    thread_local!(static LEAST_REFUSED: UBig = UBig::from(10u8).pow(MOST_DIGITS));
    bits(number) >= MOST_BITS && LEAST_REFUSED.with(|least| number.unsigned_abs() >= *least)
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
