//! The panes of an inference: its tree in the place of the term, its unknowns in that of the store, and the next rule.

mod bars;
mod claims;
mod panes;
mod rule;
mod tree;
mod unknowns;

pub use panes::InferencePanes;
