//! What the declarations of a rule file say about its syntax.

mod binders;
mod collection_rows;
mod collections;
mod complements;
mod contexts;
mod declarations;
mod declared;
mod judgements;
mod lists;
mod notation;
mod patterns;
mod productions;
mod reading;
mod rows;
mod signs;
mod syntax;
mod unordered;

pub use collection_rows::SET_WORDS;
pub use declared::{
    DeclaredFunction, DeclaredJudgement, DerivedForm, after_last_word, later_files_first,
};
pub use syntax::{BOOLEAN, LIST_END, PseudoSort, Syntax};
