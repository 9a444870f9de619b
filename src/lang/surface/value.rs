//! The literals of the built-in languages.

use crate::semantics::Datum;
use dashu_int::IBig;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Small(i64),
    /// Never one that fits in `Small`.
    Big(Rc<IBig>),
    False,
    True,
    /// Under WHILE's default rules, `false` by another name.
    Skip,
}

impl Value {
    pub fn integer(number: IBig) -> Value {
        i64::try_from(&number).map_or_else(|_| Value::Big(Rc::new(number)), Value::Small)
    }

    pub fn boolean(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }

    pub fn truth(&self) -> Option<bool> {
        match self {
            Value::True => Some(true),
            Value::False | Value::Skip => Some(false),
            _ => None,
        }
    }

    pub fn number(&self) -> Option<IBig> {
        match self {
            Value::Small(number) => Some(IBig::from(*number)),
            Value::Big(number) => Some(IBig::clone(number)),
            _ => None,
        }
    }

    pub fn datum(&self) -> Datum {
        let number = self.number().map(Datum::Integer);
        number.or(self.truth().map(Datum::Boolean)).unwrap_or(Datum::Nothing)
    }
}
