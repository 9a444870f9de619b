//! What opens over the panes: a list of rows, one of them selected.

mod calls;
mod column;
mod content;
mod derivation;
mod help;
mod outcomes;
mod outline;
mod solutions;
mod strategies;
mod table;
mod view;
mod why;

pub use content::{Answer, Spotlight};
pub use view::{View, movement};
