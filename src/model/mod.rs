//! WHILE once more, for the tests: a generator of programs, and a direct interpreter that shares no code with the engine.
//!
//! `generate(seed, &Recipe::under(&["nielson"]))` gives a program's text and its input, and `interpret` says how it must end.

mod generator;
mod interpreter;
mod tests;
mod tree;

pub use generator::{Recipe, Sample, generate};
