//! Reads a trace or a tree as people type it.

pub mod arrows;
mod blanking;
mod configuration;
mod form;
mod glossary;
mod goal;
mod judgements;
mod lexicon;
mod macros;
mod mapped_text;
mod names;
mod notes;
mod pasted;
mod places;
mod prose;
mod question;
mod reasons;
mod scan;
mod sides;
mod signs;
mod store;
mod terms;
mod trace;
pub mod tree;

pub use form::opening;
pub use goal::{JudgementGoal, read_goal};
pub use judgements::Claim;
pub use lexicon::Lexicon;
pub use names::Definition;
pub use notes::{Misreading, Notes};
pub use prose::is_literal;
pub use question::{Question, lacks_tree};
pub use scan::{Steps, Text, separators};
pub use sides::Sides;
pub use trace::{DeadEnd, Line, Written, read};
