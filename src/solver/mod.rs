//! Derives goals that have unknowns, under rules that need be no algorithm. `solving` is the way in.
//!
//! It has terms of its own (`heap`), which `unification` makes equal. `agenda` is its loop, and `table` keeps it from going
//! round in circles. Nothing here is trusted: `answers` makes an ordinary derivation of what it finds, for the engine to judge.

mod agenda;
mod answers;
mod appearances;
mod computations;
mod conditions;
mod contexts;
mod deepening;
mod facts;
mod freezing;
mod generalisation;
mod guesses;
mod heap;
mod instances;
mod jobs;
mod outcome;
mod parts;
mod record;
mod repetition;
mod rules;
mod solving;
mod sorts;
mod state;
mod table;
mod tabling;
#[cfg(test)]
mod tests;
mod unification;

pub use freezing::with_leaves;
pub use heap::Open;
pub use outcome::{Answers, Doubt, Extent, Options, Refutation, Solution};
pub use record::{Event, Fault, Record, UnknownNames};
pub use solving::{infer, needs_solver, solve};
