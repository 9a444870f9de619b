//! Runs the programs of a language that a rule file defines.

pub mod explain;
