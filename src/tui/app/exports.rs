//! `export`, which on the screen can also take a picture of it.

use super::state::{App, Settings, Tone};
use crate::debugger::Debugger;
use crate::history::Pulse;
use crate::load::Loader;
use crate::report::export;
use crate::tui::picture;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::io::Write;

impl App {
    pub(super) fn export(&mut self, file: &str, overwrite: bool, pulse: Pulse<'_>) {
        let is_ascii: bool = self.settings.theme.is_ascii;
        let written: Result<String, String> = match export::is_picture(file) {
            true => self.write_picture(file, overwrite),
            false => export::to_file(&mut self.debugger, file, overwrite, is_ascii, pulse),
        };
        match written {
            Ok(message) => self.say(Tone::Plain, message),
            Err(message) => self.say(Tone::Error, message),
        }
    }

    pub(super) fn frame(&mut self) -> Buffer {
        let mut buffer = Buffer::empty(self.window);
        self.draw(&mut buffer);
        buffer
    }

    fn write_picture(&mut self, file: &str, overwrite: bool) -> Result<String, String> {
        self.message = None;
        self.panes.timeline.survey(&mut self.debugger);
        let frame: Buffer = self.before_prompt.take().unwrap_or_else(|| self.frame());
        export::write_file(file, overwrite, |mut out| {
            out.write_all(picture::svg(&frame).as_bytes())
        })?;
        Ok(format!("wrote the screen to {file}"))
    }
}

/// Writes the screen that a terminal so wide would show. Returns what to tell the user.
pub fn export_screen(
    debugger: &mut Debugger,
    settings: Settings,
    columns: u16,
    file: &str,
    overwrite: bool,
) -> Result<String, String> {
    /// With the usual 100 columns, this is about the shape of a slide.
    const ROWS: u16 = 28;
    const MOST_COLUMNS: u16 = 1000;
    let mut app = App::new(debugger.loaded().clone(), Loader::default(), settings);
    app.window = Rect::new(0, 0, columns.min(MOST_COLUMNS), ROWS);
    debugger.look_ahead(u64::MAX);
    std::mem::swap(&mut app.debugger, debugger);
    // The timeline surveys the run for the width at which it was last drawn.
    app.frame();
    let written: Result<String, String> = app.write_picture(file, overwrite);
    std::mem::swap(&mut app.debugger, debugger);
    written
}
