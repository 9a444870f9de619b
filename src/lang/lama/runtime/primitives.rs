//! The operators on integers, and the ways in which a step can fail.

use super::Value;
use crate::lang::lama::tree::LevelId;

pub const MOST_CALLS: usize = 1_000_000;

/// Why a term has no step. The details are worked out again when it is explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Finished,
    Unset,
    NotInteger,
    DivisionByZero,
    NotContainer,
    OutOfRange,
    NoMatch,
    NotFunction,
    ArgumentCount,
    NotStrings,
    /// Element 0 of a closure is assigned.
    FixedCode,
    /// A built-in function has an [`Objection`](super::Objection) of its own.
    Objected,
    InputPending,
    InputEnded,
    InputMalformed,
    CallLimit,
    MemoryLimit,
    OutputLimit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binop {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Binop {
    /// In the order of the variants.
    pub const ALL: [(Binop, &str, LevelId); 13] = [
        (Binop::Or, "!!", LevelId::OR),
        (Binop::And, "&&", LevelId::AND),
        (Binop::Equal, "==", LevelId::COMPARE),
        (Binop::Unequal, "!=", LevelId::COMPARE),
        (Binop::Less, "<", LevelId::COMPARE),
        (Binop::AtMost, "<=", LevelId::COMPARE),
        (Binop::Greater, ">", LevelId::COMPARE),
        (Binop::AtLeast, ">=", LevelId::COMPARE),
        (Binop::Add, "+", LevelId::SUM),
        (Binop::Subtract, "-", LevelId::SUM),
        (Binop::Multiply, "*", LevelId::PRODUCT),
        (Binop::Divide, "/", LevelId::PRODUCT),
        (Binop::Remainder, "%", LevelId::PRODUCT),
    ];

    pub fn symbol(self) -> &'static str {
        Binop::ALL[self as usize].1
    }

    pub fn level(self) -> LevelId {
        Binop::ALL[self as usize].2
    }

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
