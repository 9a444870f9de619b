//! Which of two forms takes an operand that stands between them.

use super::spelling::{is_word, usual};
use super::symbols::Symbol;
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    Neither,
}

/// The order that is assumed, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// It is for `Γ, x : τ` on a map, and no form has it.
    Comma,
    Binder,
    Sequence,
    Statement,
    Arrow,
    Or,
    And,
    Not,
    Comparison,
    Cons,
    Sum,
    Product,
    /// It has no order with those from `Or` to `Product`.
    OtherInfix,
    Application,
    Postfix,
}

/// A form's line in a `precedence` block.
#[derive(Clone, Copy, Debug)]
pub struct Listing {
    pub block: usize,
    pub line: usize,
    pub side: Side,
}

#[derive(Clone, Debug)]
pub struct Rank {
    pub level: Level,
    pub listings: Vec<Listing>,
}

impl Level {
    pub fn of(symbols: &[Symbol], binds: bool) -> Level {
        let tokens: Vec<&str> = symbols.iter().filter_map(Symbol::as_token).map(usual).collect();
        let is_operand =
            |symbol: Option<&Symbol>| symbol.is_some_and(|symbol| symbol.sort.is_some());
        let operands: usize = symbols.len() - tokens.len();
        match (is_operand(symbols.first()), is_operand(symbols.last()), tokens.as_slice()) {
            (true, false, ["[", "]"])
                if operands == 2 && symbols[0].sort != symbols[2].sort && symbols[1].is_spaced =>
            {
                Level::Application
            }
            (true, false, [";"]) => Level::Sequence,
            (_, false, _) => Level::Postfix,
            (true, ..)
                if symbols.len() > 2
                    && symbols[symbols.len() - 2]
                        .as_token()
                        .is_some_and(|it| matches!(it, "." | ">." | "!." | "?.")) =>
            {
                Level::Application
            }
            // The output prefix of CCS only marks its name.
            (false, _, ["'" | "‾" | "¯" | "~", "."]) if !binds && operands == 2 => {
                Level::Application
            }
            (false, _, ["λ" | "fun" | "fn" | "let", ..]) => Level::Binder,
            _ if binds => Level::Binder,
            (false, _, ["not" | "¬"]) if operands == 1 => Level::Not,
            (false, ..) if operands == 1 => Level::Application,
            (false, ..) => Level::Statement,
            (.., []) => Level::Application,
            (.., [";" | ";;"]) => Level::Sequence,
            _ if tokens
                .iter()
                .any(|token| matches!(*token, ":=" | "←" | "<-" | "+=" | "-=" | "*=")) =>
            {
                Level::Statement
            }
            (.., ["→" | "⊸" | "⇓" | "⊃"]) => Level::Arrow,
            (.., ["or" | "∨" | "‖" | "orelse"]) => Level::Or,
            (.., ["and" | "∧" | "&" | "andalso"]) => Level::And,
            (.., ["<" | "<=" | ">" | ">=" | "=" | "==" | "!=" | "<>"]) => Level::Comparison,
            (.., ["::"]) => Level::Cons,
            (.., ["+" | "-"]) => Level::Sum,
            (.., ["*" | "/" | "%" | "÷" | "mod" | "div"]) => Level::Product,
            (.., ["?", ":"]) => Level::Statement,
            (.., [first, _, ..]) if is_word(first) => Level::Statement,
            _ => Level::OtherInfix,
        }
    }
}

impl Rank {
    pub fn of(level: Level) -> Rank {
        Rank { level, listings: Vec::new() }
    }

    /// Which takes the operand, when this stands left of it and the other right; nothing if that is not settled.
    pub fn against(&self, right: &Rank) -> Option<Side> {
        let winner = |order: Ordering, tie: Side| match order {
            Ordering::Greater => Side::Left,
            Ordering::Less => Side::Right,
            Ordering::Equal => tie,
        };
        for ours in self.listings.iter().rev() {
            if let Some(theirs) = right.listings.iter().find(|theirs| theirs.block == ours.block) {
                return Some(winner(ours.line.cmp(&theirs.line), ours.side));
            }
        }
        let (looser, tighter) = (self.level.min(right.level), self.level.max(right.level));
        if tighter == Level::OtherInfix && (Level::Or..=Level::Product).contains(&looser) {
            return None;
        }
        let goes_right: bool = self.level <= Level::Arrow || self.level == Level::Cons;
        Some(winner(
            self.level.cmp(&right.level),
            if goes_right { Side::Right } else { Side::Left },
        ))
    }
}

/// The key under which `e op e` is listed.
pub const CLASS_KEY: &str = "_ op _ ";
