//! A run by big steps alone. The whole tree is found first; a step then finishes one of its nodes.

mod calls;
mod decisions;
mod machine;
mod questions;
mod walk;

pub use calls::{fate, invocation, workings};
pub use machine::BigStepMachine;
pub use questions::{big_step, derive, expand, origin};
