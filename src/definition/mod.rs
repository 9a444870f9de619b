//! A rule file: read, checked, extended and printed, with the parser and the printer that its grammar gives.
//!
//! `outline` parts the text into declarations and rules. `grammar` reads the declarations, and makes tables of them for
//! `parser`. With those, `rules` reads the rest of the file, and `programs` reads programs.

mod alias;
mod bits;
mod configurations;
mod dots;
mod figure;
mod flatten;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod glossary;
mod goals;
mod grammar;
mod indices;
pub mod library;
mod metavariables;
mod model;
mod outline;
mod parser;
mod precedence;
mod print;
mod problem;
mod programs;
mod reading;
mod rules;
mod shorthands;
mod slips;
mod sorts;
mod spelling;
mod symbols;
#[cfg(test)]
mod tests;
mod typesetting;
mod typography;
mod unmentioned;
mod whole;
mod written_collections;

pub use glossary::{Glossary, NamedTerm, Opening, class_of_name};
pub use grammar::LIST_END;
pub use model::{
    Claim, Column, Computation, Condition, Equation, Form, FormKind, Function, FunctionId, Grammar,
    Judgement, MOST_VARIABLES, MapSpelling, Passed, Piece, Place, Premise, Relation, RelationId,
    RelationKind, Repetition, Rule, RuleId, Run, Schema, Sign, Slots, Sort, Variable, VariableId,
};
pub use print::Notation;
pub use problem::Problem;
pub use programs::WrittenJudgement;
pub use reading::read;
pub use rules::Query;
pub use sorts::Sorts;
pub use spelling::{operator, synonyms};
pub use typography::TextKind;
pub use whole::Definition;
