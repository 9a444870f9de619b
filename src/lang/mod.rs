//! The languages. Nothing outside this folder knows which there are.

/// A file of `examples/`, embedded for the picker.
macro_rules! example {
    ($file:literal, $description:literal) => {
        $crate::lang::Example {
            file: $file,
            description: $description,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $file)),
        }
    };
}

pub mod boolint;
pub mod builtin;
mod lama;
mod language;
pub mod library;
#[cfg(test)]
mod reading_tests;
pub mod rule_file;
#[cfg(test)]
mod rule_tests;
pub mod simpl;
pub mod strategies;
pub mod surface;
pub mod while_;

pub use language::{AnyLanguage, Example, Import, Language, RuleSet, Rules, engine_of};

/// The first is the default.
pub const LANGUAGES: &[&dyn Language] =
    &[&builtin::WHILE, &builtin::SIMPL, &builtin::BOOLINT, &lama::Lama];
