//! Cuts a derivation tree into its nodes, in any layout, without reading a term.

mod annotations;
mod bars;
mod because;
mod braces;
mod cutting;
mod definitions;
mod drawing;
mod ebproof;
mod numbered;
mod outline;
mod page;
mod reader;

pub use drawing::{Drawing, Layout, Node};
pub use reader::Reader;
