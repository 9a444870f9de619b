//! The panes, a file each.

mod all;
mod cells;
mod fitting;
mod frames;
mod inference;
mod output;
mod registers;
mod rule;
mod scene;
mod source;
mod store;
mod term;
mod timeline;
mod typing;
mod variables;

pub use all::{Click, Panes};
pub use scene::Scene;
pub use typing::TypePane;
