//! Any step of a run by its number: checkpoints, and replay between them.

mod assertion;
mod audit;
mod checkpoints;
mod cycle;
mod exploration;
mod outcome;
mod probe;
mod pulse;
mod run;
mod search;

pub use audit::AlsoAtBreach;
pub use exploration::MOST_STEPS;
pub use outcome::{Cycle, End, Outcome};
pub use probe::{Predicate, Probe};
pub use pulse::Pulse;
pub use run::History;
pub use search::{InterruptedAt, Recording};

#[cfg(test)]
mod tests;
