//! Values, with small integers unboxed.

use crate::lang::kernel::Large;
use crate::semantics::Datum;
use dashu_int::IBig;
use std::rc::Rc;

#[derive(Debug, PartialEq, Eq)]
pub enum Value {
    Small(i64),
    /// Never one that fits in `Small`.
    Big(Rc<Large>),
    False,
    True,
    /// Under WHILE's default rules, `false` by another name.
    Skip,
    /// No term at all: what is left of a statement under rules that finish in a store alone.
    Gone,
}

/// As derived, but with the common case a plain test and not a jump through a table.
impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        if let Value::Small(number) = self {
            return Value::Small(*number);
        }
        std::hint::cold_path();
        match self {
            Value::Small(number) => Value::Small(*number),
            Value::Big(number) => Value::Big(number.clone()),
            Value::False => Value::False,
            Value::True => Value::True,
            Value::Skip => Value::Skip,
            Value::Gone => Value::Gone,
        }
    }
}

impl Value {
    pub fn integer(number: IBig) -> Value {
        i64::try_from(&number)
            .map_or_else(|_| Value::Big(Rc::new(Large::new(number))), Value::Small)
    }

    #[inline]
    pub fn boolean(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }

    #[inline]
    pub fn truth(&self) -> Option<bool> {
        match self {
            Value::True => Some(true),
            Value::False | Value::Skip => Some(false),
            _ => None,
        }
    }

    /// As a variable holds it: `skip` loses its name.
    #[inline]
    pub fn stored(&self) -> Value {
        match self {
            Value::Skip => Value::False,
            other => other.clone(),
        }
    }

    pub fn number(&self) -> Option<IBig> {
        match self {
            Value::Small(number) => Some(IBig::from(*number)),
            Value::Big(number) => Some(number.digits().clone()),
            _ => None,
        }
    }

    pub fn datum(&self) -> Datum {
        let number = self.number().map(Datum::Integer);
        number
            .or(self.truth().map(Datum::Boolean))
            .unwrap_or(Datum::Nothing)
    }

    pub fn of(datum: &Datum) -> Option<Value> {
        match datum {
            Datum::Integer(number) => Some(Value::integer(number.clone())),
            Datum::Boolean(truth) => Some(Value::boolean(*truth)),
            Datum::Array(_) | Datum::Text(_) | Datum::Nothing => None,
        }
    }
}
