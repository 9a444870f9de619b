//! A program that is typed on the screen. Nothing here touches the terminal.

mod checking;
mod draw;
mod editing;
mod saving;
mod templates;

pub use editing::{Draft, Wish};
pub use saving::NotSaved;
pub use templates::{Template, file_name, templates};
