//! A terminal debugger for operational semantics.
//!
//! The product is the `whilst` command; `docs/usage.md` describes what scripts can rely on.

mod cli;
mod debugger;
mod definition;
mod engine;
mod exercise;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod history;
mod inquiry;
mod lang;
mod load;
mod machine;
#[cfg(test)]
mod model;
mod report;
#[cfg(test)]
mod seeded;
mod semantics;
mod solver;
mod syntax;
mod term;
mod traversal;
mod tui;

/// Runs the `whilst` command on this process's arguments.
pub fn main() -> std::process::ExitCode {
    cli::main()
}
