//! Questions about rules and programs: every outcome, the smallest counterexample, and where two things differ.
//! Finding nothing proves nothing, so each answer says how far it looked.

pub mod annotations;
mod cases;
pub mod claims;
pub mod comparison;
mod effort;
pub mod equivalence;
pub mod expectation;
pub mod graph;
mod inferred;
mod likeness;
pub mod needed;
pub mod observation;
mod packing;
pub mod properties;
pub mod runs;
mod shortcuts;
mod store_audit;
pub mod traces;
mod translation;

pub use effort::{Answer, Coverage, Effort, Examined, NoFinding, Timeliness};
pub use translation::{is_same_program, translated};
