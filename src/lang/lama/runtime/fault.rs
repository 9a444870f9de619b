//! The ways in which a step can fail.

use crate::lang::lama::value::{Sort, Value};
use crate::semantics::StuckKind;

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
    /// A built-in function has failed, with a [`BuiltinError`].
    BuiltinFailed,
    InputPending,
    InputEnded,
    InputMalformed,
    CallLimit,
    MemoryLimit,
    OutputLimit,
}

/// Why a built-in function gives nothing.
pub enum BuiltinError {
    Fault(Fault),
    /// The argument at this index is not of this sort. A directive of a format may be what asks for it.
    WrongSort(usize, Sort, Option<String>),
    Stuck(Box<StuckReason>),
    Limit(&'static str),
}

pub struct StuckReason {
    pub kind: StuckKind,
    pub premise: String,
    pub message: String,
    pub hint: Option<String>,
}

impl BuiltinError {
    pub(super) fn stuck(
        kind: StuckKind,
        premise: impl Into<String>,
        message: String,
        hint: &str,
    ) -> BuiltinError {
        BuiltinError::Stuck(Box::new(StuckReason {
            kind,
            premise: premise.into(),
            message,
            hint: (!hint.is_empty()).then(|| hint.to_owned()),
        }))
    }
}

impl From<Fault> for BuiltinError {
    fn from(fault: Fault) -> BuiltinError {
        BuiltinError::Fault(fault)
    }
}

impl From<BuiltinError> for Fault {
    fn from(error: BuiltinError) -> Fault {
        match error {
            BuiltinError::Fault(fault) => fault,
            _ => Fault::BuiltinFailed,
        }
    }
}

pub type BuiltinResult<T = Value> = Result<T, BuiltinError>;
