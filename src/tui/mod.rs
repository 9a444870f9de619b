//! The screen.

mod app;
mod dialog;
mod draft;
mod editor;
mod events;
mod hints;
mod keys;
mod layout;
mod listing;
mod panes;
mod picker;
mod picture;
mod prompt;
mod quiz;
mod session;
mod terminal;
mod text;
mod theme;
mod tree_quiz;
mod views;
mod watcher;

pub use app::{Settings, export_screen};
pub use layout::Layout;
pub use session::open;
pub use theme::Theme;
pub use tree_quiz::quiz_tree;

#[cfg(test)]
mod tests;
