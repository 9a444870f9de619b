//! What a program claims about its own run, and how that can fail.

use super::{Machine, Pause};
use crate::syntax::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Invariant,
    Variant,
    Precondition,
    Postcondition,
}

/// A configuration at which a claim does not hold.
#[derive(Clone, Debug)]
pub struct Breach {
    pub step: u64,
    pub warning: Diagnostic,
}

/// Is shown the configurations of one run, in order from step 0 and each at most once.
pub trait Auditor {
    /// Those that it must see, beside the first and the last.
    fn pause(&self) -> Pause;

    fn audit(&mut self, at: &dyn Machine) -> Option<Breach>;
}
