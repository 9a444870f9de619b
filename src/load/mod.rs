//! From a source and the flags that go with it to a program.

#[cfg(test)]
mod calculus_tests;
mod flags;
mod handout;
mod imports;
mod loader;
mod refusal;
mod resolution;
mod rule_files;

pub use flags::{Flags, Initial, Unset, language_named};
pub use handout::opening_comments_end;
#[cfg(test)]
pub use loader::load_text;
pub use loader::{GOAL, Loaded, Loader};
pub use refusal::Refusal;
pub use rule_files::{defines_language, language as rule_language};
