//! The text, and what keys, clicks and pastes do to it.

use super::checking::{Checked, Finding, Remark, check};
use crate::lang::Example;
use crate::load::{Loaded, Loader};
use crate::semantics::grouped;
use crate::syntax::{Position as Place, Source, printable};
use crate::tui::app::Tone;
use crate::tui::keys::chord;
use crate::tui::theme;
use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::{Position, Rect};
use ratatui_textarea::{CursorMove, DataCursor, TextArea, WrapMode};
use std::path::{Path, PathBuf};

/// The text area counts rows and columns in 16 bits, and wraps all of its text at every key.
const MOST_BYTES: usize = 60_000;

pub struct Draft {
    pub name: String,
    pub path: Option<PathBuf>,
    pub(super) area: TextArea<'static>,
    /// The text as it was last read or saved.
    pub(super) kept: String,
    pub(super) checked: Checked,
    /// What an empty page shows, to go by.
    pub example: Option<&'static Example>,
    pub message: Option<(Tone, String)>,
    /// Where the text was last drawn.
    pub(super) inside: Rect,
}

/// What a key asks for, beyond a change to the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wish {
    Run,
    Save,
    Back,
    Quit,
}

fn too_long() -> String {
    let most: String = grouped(MOST_BYTES as u64);
    format!(
        "this screen edits up to {most} bytes; a longer program needs a file and your own editor"
    )
}

impl Draft {
    pub fn new(source: &Source, loader: &Loader) -> Result<Draft, String> {
        const MOST_UNDONE: usize = 10_000;
        if source.text().len() > MOST_BYTES {
            return Err(too_long());
        }
        let mut area = TextArea::new(source.text().split('\n').map(str::to_owned).collect());
        area.set_wrap_mode(WrapMode::WordOrGlyph);
        area.set_max_histories(MOST_UNDONE);
        area.set_tab_length(2);
        area.set_line_number_style(theme::FAINT);
        // The terminal's own cursor shows the place.
        area.set_cursor_line_style(theme::PLAIN);
        area.set_cursor_style(theme::PLAIN);
        let (name, path) = (source.name().to_owned(), source.path().map(Path::to_owned));
        Ok(Draft {
            checked: check(placed(&name, path.as_deref(), source.text()), loader).0,
            name,
            path,
            area,
            kept: source.text().to_owned(),
            example: None,
            message: None,
            inside: Rect::default(),
        })
    }

    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    pub fn is_unsaved(&self) -> bool {
        self.text().trim_end() != self.kept.trim_end()
    }

    pub fn is_checked(&self) -> bool {
        self.checked.source.text() == self.text() && self.checked.source.name() == self.name
    }

    /// Gives the program, if the text is one.
    pub fn check(&mut self, loader: &Loader) -> Option<Loaded> {
        let (checked, loaded) =
            check(placed(&self.name, self.path.as_deref(), &self.text()), loader);
        self.checked = checked;
        loaded
    }

    pub fn go_to(&mut self, Place { line, column }: Place) {
        let from_zero = |count: usize| u16::try_from(count - 1).unwrap_or(u16::MAX);
        self.area.cancel_selection();
        self.area.move_cursor(CursorMove::Jump(from_zero(line), from_zero(column)));
    }

    pub fn go_to_end(&mut self) {
        self.go_to(Place { line: usize::MAX, column: usize::MAX });
    }

    pub fn go_to_error(&mut self) {
        if let Finding::Error(Remark { span: Some(span), .. }) = self.checked.finding {
            self.go_to(self.checked.source.position(span.start));
        }
    }

    pub fn handle(&mut self, event: Event) -> Option<Wish> {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.message = None;
                return self.press(key);
            }
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) => self.point(mouse),
            _ => {}
        }
        None
    }

    fn press(&mut self, key: KeyEvent) -> Option<Wish> {
        let area: &mut TextArea<'_> = &mut self.area;
        let with_control: bool = key.modifiers.contains(KeyModifiers::CONTROL);
        match (chord(key), key.code) {
            (Some('r'), _) | (_, KeyCode::F(5)) => return Some(Wish::Run),
            (Some('s'), _) => return Some(Wish::Save),
            (Some('c'), _) if area.is_selecting() => area.copy(),
            (Some('c' | 'q'), _) => return Some(Wish::Quit),
            (_, KeyCode::Esc) if area.is_selecting() => area.cancel_selection(),
            (_, KeyCode::Esc) => return Some(Wish::Back),
            (Some('a'), _) => area.select_all(),
            (Some('z'), _) => drop(area.undo()),
            (Some('y'), _) => drop(area.redo()),
            (Some('v'), _) => {
                let copied: String = area.yank_text();
                self.paste(&copied)
            }
            // A terminal that does not mark a paste sends its line breaks so.
            (Some('j'), _) => area.insert_newline(),
            // Windows reports AltGr as Ctrl and Alt.
            (None, KeyCode::Char(character)) if with_control => area.insert_char(character),
            (None, KeyCode::Char('\u{2028}' | '\u{2029}')) => area.insert_newline(),
            (_, KeyCode::Home) if with_control => self.go_to(Place { line: 1, column: 1 }),
            (_, KeyCode::End) if with_control => self.go_to_end(),
            (_, KeyCode::BackTab) => {}
            _ => drop(area.input(key)),
        }
        None
    }

    fn paste(&mut self, text: &str) {
        // A source has one kind of line break, which a terminal need not send.
        let pasted = Source::new("", text.trim_start_matches('\u{feff}'));
        if self.text().len() + pasted.text().len() > MOST_BYTES {
            return self.message =
                Some((Tone::Error, format!("nothing was pasted: {}", too_long())));
        }
        let visible = |character: char| match character {
            '\n' | '\t' => character.to_string(),
            other => printable(&other.to_string()).into_owned(),
        };
        self.area.insert_str(pasted.text().chars().map(visible).collect::<String>());
    }

    fn point(&mut self, mouse: MouseEvent) {
        let position = Position::new(mouse.column, mouse.row);
        match mouse.kind {
            MouseEventKind::ScrollUp => return self.area.move_cursor(CursorMove::Up),
            MouseEventKind::ScrollDown => return self.area.move_cursor(CursorMove::Down),
            MouseEventKind::Down(MouseButton::Left) if self.inside.contains(position) => {
                self.area.cancel_selection()
            }
            MouseEventKind::Drag(MouseButton::Left) if self.area.is_selecting() => {}
            MouseEventKind::Drag(MouseButton::Left) => self.area.start_selection(),
            _ => return,
        }
        let DataCursor(line, column) = self.place_at(position);
        self.area.move_cursor(CursorMove::Jump(line as u16, column as u16));
    }

    /// The line and the character that are drawn at a place in the window, or nearest to it.
    pub(super) fn place_at(&self, position: Position) -> DataCursor {
        let row: u16 = position.y.saturating_sub(self.inside.y);
        let column: u16 = position.x.saturating_sub(self.inside.x + self.area.line_number_width());
        let top: usize = usize::from(self.area.scroll_offset().0);
        self.area.screen_to_data(top + usize::from(row), usize::from(column))
    }
}

pub(super) fn placed(name: &str, path: Option<&Path>, text: &str) -> Source {
    path.into_iter().fold(Source::new(name, text), Source::read_from)
}
