//! What the built-in binary operators do.

use super::Fault;
use crate::lang::lama::value::{Binop, Value};

impl Binop {
    #[inline(always)]
    pub fn apply(self, left: Value, right: Value) -> Result<Value, Fault> {
        let (Some(a), Some(b)) = (left.as_integer(), right.as_integer()) else {
            return self.compare_locations(left, right);
        };
        Ok(Value::integer(match self {
            Binop::Or => (a != 0 || b != 0).into(),
            Binop::And => (a != 0 && b != 0).into(),
            Binop::Equal => (a == b).into(),
            Binop::Unequal => (a != b).into(),
            Binop::Less => (a < b).into(),
            Binop::AtMost => (a <= b).into(),
            Binop::Greater => (a > b).into(),
            Binop::AtLeast => (a >= b).into(),
            Binop::Add => a + b,
            Binop::Subtract => a - b,
            Binop::Multiply => a.wrapping_mul(b),
            Binop::Divide => a.checked_div(b).ok_or(Fault::DivisionByZero)?,
            Binop::Remainder => a.checked_rem(b).ok_or(Fault::DivisionByZero)?,
        }))
    }

    fn compare_locations(self, left: Value, right: Value) -> Result<Value, Fault> {
        match self {
            _ if left == Value::BOTTOM || right == Value::BOTTOM => Err(Fault::NotInteger),
            Binop::Equal => Ok(Value::integer((left == right).into())),
            Binop::Unequal => Ok(Value::integer((left != right).into())),
            _ => Err(Fault::NotInteger),
        }
    }
}
