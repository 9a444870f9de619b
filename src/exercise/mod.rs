//! Judges a student's steps: those of a written trace, and those picked in a quiz.

mod check;
mod diagnosis;
mod doubts;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod naming;
mod other_rules;
pub mod quiz;
mod redex;
mod search;
mod setting;
mod slips;
#[cfg(test)]
mod tests;
mod tree;
mod verdict;
mod written;

pub use check::{check, covers};
pub use setting::{Assignment, Requirement};
pub use verdict::{Expected, Mistake, Verdict};
