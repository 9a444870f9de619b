//! Arithmetic and comparison of unbounded integers.

use super::tree::Term;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use std::borrow::Cow;
use std::hash::Hash;

pub const MOST_DIGITS: usize = 1_000_000;
/// The length in bits of 10^MOST_DIGITS.
const MOST_BITS: usize = 3_321_929;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Division rounds toward zero.
    Divide,
    /// A remainder has the sign of the left operand.
    Remainder,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

/// Why an operator gives nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    /// An operand is of a kind that the operator does not take.
    Operands,
    DivisionByZero,
    TooManyDigits,
}

impl Operator {
    /// The operator that a word usually spells.
    pub fn spelled(word: &str) -> Option<Operator> {
        Some(match word {
            "+" => Operator::Add,
            "-" => Operator::Subtract,
            "*" => Operator::Multiply,
            "/" => Operator::Divide,
            "%" => Operator::Remainder,
            "<" => Operator::Less,
            "<=" | "≤" => Operator::LessOrEqual,
            ">" => Operator::Greater,
            ">=" | "≥" => Operator::GreaterOrEqual,
            "=" | "==" => Operator::Equal,
            "!=" | "≠" => Operator::NotEqual,
            "and" | "∧" | "&&" => Operator::And,
            "or" | "∨" | "||" => Operator::Or,
            _ => return None,
        })
    }

    /// How an operator is shown where no file has given it a spelling.
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
            Operator::Less => "<",
            Operator::LessOrEqual => "<=",
            Operator::Greater => ">",
            Operator::GreaterOrEqual => ">=",
            Operator::Equal => "==",
            Operator::NotEqual => "!=",
            Operator::And => "∧",
            Operator::Or => "∨",
        }
    }

    pub fn compares(self) -> bool {
        use Operator::*;
        matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
    }

    /// The common case, if this is one: small operands and a small result. A truth is 0 or 1.
    #[inline(always)]
    pub fn on_small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            Operator::Remainder => left.checked_rem(right),
            Operator::And | Operator::Or => None,
            _ => Some(self.holds(left, right).into()),
        }
    }

    /// Whether it is a comparison that holds. It takes no branch.
    #[inline(always)]
    pub fn holds(self, left: i64, right: i64) -> bool {
        let [less, equal, greater]: [u8; 3] = [1, 2, 4];
        let orders: u8 = match self {
            Operator::Less => less,
            Operator::LessOrEqual => less | equal,
            Operator::Greater => greater,
            Operator::GreaterOrEqual => greater | equal,
            Operator::Equal => equal,
            Operator::NotEqual => less | greater,
            _ => 0,
        };
        orders >> (left.cmp(&right) as i8 + 1) & 1 != 0
    }

    /// `work` grows by what large operands cost, in steps' worth of time.
    #[inline]
    pub fn apply(self, left: &Term, right: &Term, work: &mut u64) -> Result<Term, Undefined> {
        if let (Term::Integer(left), Term::Integer(right)) = (left, right)
            && let Some(result) = self.on_small(*left, *right)
        {
            return Ok(if self.compares() {
                Term::truth(result == 1)
            } else {
                Term::small(result)
            });
        }
        match (digits(left), digits(right)) {
            (Some(left), Some(right)) => self.on_large(&left, &right, work),
            (None, None) => self.on_others(left, right).ok_or(Undefined::Operands),
            _ => Err(Undefined::Operands),
        }
    }

    /// Logic, the joining of strings, and the equality of two terms of one kind.
    fn on_others(self, left: &Term, right: &Term) -> Option<Term> {
        let is_one_kind: bool = left.as_truth().is_some() == right.as_truth().is_some();
        Some(match (self, left, right) {
            (Operator::And, ..) => Term::truth(left.as_truth()? & right.as_truth()?),
            (Operator::Or, ..) => Term::truth(left.as_truth()? | right.as_truth()?),
            (Operator::Equal, ..) if is_one_kind => Term::truth(left == right),
            (Operator::NotEqual, ..) if is_one_kind => Term::truth(left != right),
            (Operator::Add, Term::String(left), Term::String(right)) => {
                Term::string([left.value.as_str(), &right.value].concat())
            }
            _ => return None,
        })
    }

    fn on_large(self, a: &IBig, b: &IBig, work: &mut u64) -> Result<Term, Undefined> {
        let longer: u64 = a.bit_len().max(b.bit_len()) as u64 / 64;
        let shorter: u64 = a.bit_len().min(b.bit_len()) as u64 / 64;
        *work += match self {
            Operator::Multiply | Operator::Divide | Operator::Remainder => {
                longer * (1 + shorter.isqrt()) / 48
            }
            _ if self.compares() => shorter / 256,
            _ => longer / 16,
        };
        let result: IBig = match self {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply if a.bit_len() + b.bit_len() > MOST_BITS + 64 => {
                return Err(Undefined::TooManyDigits);
            }
            Operator::Multiply => a * b,
            Operator::Divide | Operator::Remainder if b.is_zero() => {
                return Err(Undefined::DivisionByZero);
            }
            Operator::Divide => a / b,
            Operator::Remainder => a % b,
            comparison => {
                let holds: i64 =
                    comparison.on_small(a.cmp(b) as i64, 0).ok_or(Undefined::Operands)?;
                return Ok(Term::truth(holds == 1));
            }
        };
        if is_too_large(&result) {
            Err(Undefined::TooManyDigits)
        } else {
            Ok(Term::integer(result))
        }
    }
}

fn digits(term: &Term) -> Option<Cow<'_, IBig>> {
    match term {
        Term::Large(number) => Some(Cow::Borrowed(&number.value)),
        other => other.as_integer().map(Cow::Owned),
    }
}

fn is_too_large(number: &IBig) -> bool {
    thread_local!(static LEAST_REFUSED: UBig = UBig::from(10u8).pow(MOST_DIGITS));
    number.bit_len() >= MOST_BITS && LEAST_REFUSED.with(|least| number.unsigned_abs() >= *least)
}
