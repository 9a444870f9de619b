//! Marks a derivation tree. Each node is judged by itself, against the premises as they were written.

mod assertions;
mod choices;
mod conditions;
mod fit;
mod fitter;
mod marker;
mod marking;
mod mistakes;
mod nodes;
mod prover;
pub mod quiz;
mod reading;
mod solving;
mod trial;

pub use marking::judge;
