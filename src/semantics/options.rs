//! What the flags decide about a run.

use super::{Datum, Input, Name};
use std::rc::Rc;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub rules: Vec<&'static str>,
    /// The file's extension chose the rules.
    pub is_by_extension: bool,
    /// An unbound variable reads as 0.
    pub unset_zero: bool,
    /// In WHILE, a body with no brackets and no closer runs on past `;`.
    pub bodies_run_on: bool,
    /// The initial store, of integers and booleans.
    pub set: Vec<(Name, Datum)>,
    /// Print terms in the core spelling, whatever a `Print` asks for.
    pub core_notation: bool,
    pub input: Rc<Input>,
    /// Decides all that is random in a run.
    pub seed: u64,
    pub choices: Choices,
    /// Switches the specialiser off, to measure it and to hold it against the rules.
    pub by_rules_alone: bool,
}

/// Which step a run takes where there are several.
#[derive(Clone, Debug)]
pub enum Choices {
    /// These in turn, each counted from 1, and after them always the first.
    Fixed(Vec<usize>),
    Random,
}

impl Default for Choices {
    fn default() -> Choices {
        Choices::Fixed(Vec::new())
    }
}

impl Choices {
    /// Whether it has more to say after so many choices.
    pub fn goes_past(&self, made: u64) -> bool {
        match self {
            Choices::Fixed(numbers) => made < numbers.len() as u64,
            Choices::Random => true,
        }
    }
}
