//! Names for terms, in any language with binders: a program's definitions, and numerals.
//!
//! The engine never meets one. `reading` parts a program into definitions and its term, `expansion` puts each definition
//! in the place of its name, and `abbreviation` puts the names back when a term is printed.

mod abbreviation;
mod dialects;
mod entries;
mod expansion;
mod free_names;
mod items;
mod numerals;
mod occurrences;
mod reading;
mod run_together;

pub use abbreviation::{Opening, class_of_name};
pub use entries::{Glossary, NamedTerm};
