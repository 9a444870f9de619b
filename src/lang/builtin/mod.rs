//! WHILE, SimPL and BoolInt*: rule files from `rules/`, with readers of their own that know every course's spelling.

mod advice;
mod catalogue;
mod courses;
mod floors;
mod forms;
mod language;
mod misfit;
mod questions;
mod reader;
mod store;

pub use catalogue::{BOOLINT, SIMPL, WHILE};
#[cfg(test)]
pub use courses::COURSES;
pub use language::with_values;
pub use questions::formula;
pub use reader::Reader;
