//! The screen.

mod app;
mod editor;
mod events;
mod flow;
mod input;
mod keys;
mod layout;
mod listing;
mod panes;
mod picker;
mod prompt;
mod quiz;
mod reload;
mod screen;
mod terminal;
mod text;
mod theme;
mod views;

pub use app::Settings;
pub use layout::Layout;
pub use theme::Theme;

use crate::load::{Loaded, Loader};
use app::App;
use events::Console;
use std::io;
use std::path::Path;

/// Runs `commands`, and then the debugger until the user quits. With no program, offers the examples first.
/// Returns the lines to leave behind in the terminal.
pub fn open(
    program: Option<(Loaded, Option<&Path>)>,
    loader: Loader,
    settings: Settings,
    commands: &[String],
) -> io::Result<Vec<String>> {
    let mut console = Console::open(settings)?;
    let (loaded, path) = match program {
        Some(program) => program,
        None => match picker::pick(&mut console, &loader, settings.theme)? {
            Some(loaded) => (loaded, None),
            None => return Ok(Vec::new()),
        },
    };
    let mut app = App::new(loaded, loader, path, settings);
    console.debug(&mut app, commands)?;
    Ok(app.quiz_result)
}

#[cfg(test)]
mod tests;
