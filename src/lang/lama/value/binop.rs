//! The built-in binary operators by symbol and level. `runtime/arithmetic.rs` carries them out.

use crate::lang::lama::ids::LevelId;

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
}
