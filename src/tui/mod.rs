//! The screen.

mod app;
mod editor;
mod events;
mod hints;
mod keys;
mod launch;
mod layout;
mod listing;
mod panes;
mod picker;
mod prompt;
mod quiz;
mod terminal;
mod text;
mod theme;
mod views;
mod watcher;

pub use app::Settings;
pub use launch::open;
pub use layout::Layout;
pub use theme::Theme;

#[cfg(test)]
mod tests;
