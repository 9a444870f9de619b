//! Why a term has no value.

use super::goal::Goal;
use super::validity::Counterexample;
use crate::definition::FunctionId;
use crate::term::{Operator, SortId, Term, Terms};

/// Why a term could not be computed.
#[derive(Clone, Debug)]
pub enum Cause {
    /// The key, and the map that lacks it.
    NoEntry(Term, Term),
    /// Two contexts that were to be apart both have this key.
    SharedKey(Term),
    DivisionByZero,
    Operands(Operator, Term, Term),
    NotBoolean(Term),
    NotOfSort(Term, SortId),
    NoEquation(FunctionId, Terms),
    /// An equation has this goal as a premise, and nothing derives it after so many words of the input.
    Underived(Goal, u32),
    /// The index, and the list.
    NoElement(Term, Term),
    /// The term that was looked for, and the list.
    NotAmong(Term, Term),
    /// Two lists that were to be paired.
    Lengths(usize, usize),
    /// The word that was read, if there was one.
    NoInput(Option<String>),
    /// The assertion of a premise `⊨ A` is false under these values.
    Refuted(Counterexample),
    /// A premise `stuck KIND "text"` was reached.
    Declared(&'static str, String),
}
