//! What WHILE, SimPL and BoolInt* share: a driver for their rules.

mod big_step;
mod code;
mod compile;
mod conditions;
mod evaluate;
mod expression;
mod fault;
mod goals;
mod language;
mod large;
mod machine;
mod operators;
mod probe;
mod program;
mod readback;
mod rules;
mod state;
mod step_derivation;
mod store;
mod table;
pub mod twin;

pub use super::surface::{
    Atom, Form, Node, NodeId, Notation, Op, Parsed, Reading, Surface, Term, Value,
};
pub use evaluate::{Logic, strict_and};
pub use fault::Cause;
pub use language::KernelLanguage;
pub use large::Large;
pub use machine::KernelMachine;
pub use operators::{Meter, apply};
pub use probe::Configurations;
pub use rules::{Character, Contraction, Names, Plan, Redex, Reduct, Rules, Shape, Template};

/// Makes a recursive call on a stack that grows as needed, since a term can be deeper than any fixed stack.
#[inline]
fn deep<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, call)
}
