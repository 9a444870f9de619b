//! The languages. Nothing outside this folder knows which there are.

/// A file of `examples/`, embedded for the picker.
macro_rules! example {
    ($file:literal, $description:literal) => {
        $crate::semantics::Example {
            file: $file,
            description: $description,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $file)),
        }
    };
}

pub mod boolint;
pub mod builtin;
mod lama;
pub mod library;
#[cfg(test)]
mod reading_tests;
pub mod rule_file;
#[cfg(test)]
mod rule_tests;
pub mod simpl;
pub mod surface;
pub mod while_;

use crate::semantics::Language;

/// The first is the default.
pub const LANGUAGES: &[&dyn Language] =
    &[&builtin::WHILE, &builtin::SIMPL, &builtin::BOOLINT, &lama::Lama];

/// The rules that a language has under these options, unless it is Lama.
pub fn engine_of(
    language: &dyn Language,
    options: &crate::semantics::Options,
) -> Option<&'static crate::engine::Engine> {
    if let Some(own) = rule_file::RuleLanguage::of(language) {
        return Some(own.engine);
    }
    let mut built_in = [&builtin::WHILE, &builtin::SIMPL, &builtin::BOOLINT].into_iter();
    let built_in = built_in.find(|known| known.name() == language.name())?;
    Some(built_in.reader(options, &[]).ok()?.engine)
}
