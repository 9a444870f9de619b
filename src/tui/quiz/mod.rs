//! The quiz: the student picks the redex and names the rule, or builds a tree from its rules and results.

mod draw;
mod state;
mod tree;

pub use state::{Next, Quiz, Subject};
