//! What WHILE, SimPL and BoolInt* share: a term type, a printer and a driver for their rules.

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
mod lowering;
mod machine;
mod operators;
mod plain;
mod printer;
mod probe;
mod program;
mod readback;
mod rules;
mod spelling;
mod state;
mod step_derivation;
mod store;
mod surface;
mod table;
mod term;
mod value;

pub use evaluate::{Logic, strict_and};
pub use fault::Cause;
pub use language::KernelLanguage;
pub use lowering::Lowering;
pub use machine::KernelMachine;
pub use operators::{Meter, apply};
pub use plain::{Plain, unclosed_comment};
pub use probe::Configurations;
pub use rules::{Character, Contraction, Names, Plan, Redex, Reduct, Rules, Shape, Template};
pub use spelling::{Body, CLOSERS, Spelling, operator};
pub use surface::{Notation, Parsed, Reading, Surface};
pub use term::{Atom, Form, Node, NodeId, Op, Term};
pub use value::Value;

/// Makes a recursive call on a stack that grows as needed, since a term can be deeper than any fixed stack.
#[inline]
fn deep<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, call)
}
