//! Judges a student's work: a written trace or tree, and the answers of a quiz.

mod check;
mod diagnosis;
mod doubts;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod inferring;
mod naming;
mod notation;
mod parts;
mod paths;
mod proof;
pub mod quiz;
mod redex;
mod setting;
mod slips;
mod steps;
#[cfg(test)]
mod tests;
mod verdict;
mod walk;
mod work;
mod written;

pub use inferring::infer;
pub use notation::check;
pub use proof::quiz::{Builder, Row};
pub use setting::{Assignment, Requirement, covers};
use verdict::move_places;
pub use verdict::{Expected, Inference, Mistake, Verdict};
pub use work::{check_goal, read_question};
pub use written::{JudgementGoal, Question};
