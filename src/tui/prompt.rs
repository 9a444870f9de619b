//! The line at which commands and input are typed, with history and completion.

use super::keys::chord;
use super::text::Row;
use super::theme::{self, Theme};
use crate::debugger::usage_of;
use crossterm::event::{Event, KeyEvent, KeyModifiers};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Command,
    /// A number for the program to read.
    Input,
    /// A line of text for it to read.
    Line,
    /// The name of a file.
    File,
}

pub struct Prompt {
    pub purpose: Purpose,
    pub(super) line: Input,
    /// The start of a command, and the word that Enter takes to end it if nothing more is typed.
    pub(super) suggestion: Option<(String, String)>,
    /// How far back in the history the line is from.
    pub(super) recalled: usize,
    pub(super) completion: Option<Completion>,
}

pub(super) struct Completion {
    pub(super) before: String,
    pub(super) words: Vec<String>,
    pub(super) chosen: usize,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Prompt {
        Prompt { purpose, line: text.into(), suggestion: None, recalled: 0, completion: None }
    }

    pub fn suggesting(text: &str, word: Option<String>) -> Prompt {
        Prompt {
            suggestion: word.map(|word| (text.to_owned(), word)),
            ..Prompt::new(Purpose::Command, text)
        }
    }

    pub fn press(&mut self, key: KeyEvent) {
        // Windows reports AltGr as Ctrl and Alt.
        let is_alt_gr: bool = key.code.as_char().is_some()
            && chord(key).is_none()
            && key.modifiers.contains(KeyModifiers::CONTROL);
        self.line.handle_event(&Event::Key(if is_alt_gr { key.code.into() } else { key }));
    }

    pub fn paste(&mut self, text: &str) {
        let (typed, cursor): (&str, usize) = (self.line.value(), self.line.cursor());
        let pasted: String = text.trim().replace(char::is_control, " ");
        let before = typed.chars().take(cursor);
        let line: String = before.chain(pasted.chars()).chain(typed.chars().skip(cursor)).collect();
        self.line = Input::new(line).with_cursor(cursor + pasted.chars().count());
    }

    pub(super) fn suggested(&self) -> Option<&str> {
        self.suggestion
            .as_ref()
            .filter(|(start, _)| start == self.line.value())
            .map(|(_, word)| word.as_str())
    }

    /// The line, and the column of the cursor in it.
    pub fn row(&self, theme: Theme, width: usize) -> (Row, usize) {
        let lead: &str = match self.purpose {
            Purpose::Command => " :",
            Purpose::Input | Purpose::Line => " read: ",
            Purpose::File => " file: ",
        };
        let room: usize = width.saturating_sub(lead.len() + 1).max(1);
        let scroll: usize = self.line.visual_scroll(room);
        let typed: &str = self.line.value();
        let shown: &str = &typed[super::text::fitting(typed, scroll).len()..];
        let hint: String = match (self.purpose, self.suggested(), usage_of(typed.trim())) {
            (Purpose::Input, ..) if typed.is_empty() => {
                "type an integer; Ctrl-D ends the input".to_owned()
            }
            (Purpose::Line, ..) if typed.is_empty() => {
                "type a line; Ctrl-D ends the input".to_owned()
            }
            (_, Some(word), _) if typed == "set " => format!("{word} = EXPR"),
            (_, Some(word), _) => word.to_owned(),
            (Purpose::Command, _, Some(usage)) if typed.ends_with(' ') => {
                usage.arguments.to_owned()
            }
            _ => String::new(),
        };
        let verbatim = Theme { is_ascii: false, ..theme };
        let row: Row = vec![
            theme.span(lead, theme::HEADING),
            verbatim.span(shown, theme::PLAIN),
            theme.span(hint, theme::FAINT),
        ]
        .into();
        (row, lead.len() + self.line.visual_cursor().saturating_sub(scroll))
    }

    /// The completions that Tab goes through, from about the chosen one on.
    pub fn choices(&self, theme: Theme) -> Option<Row> {
        let Completion { words, chosen, .. } = self.completion.as_ref()?;
        let shown = words.iter().enumerate().skip(chosen.saturating_sub(2)).take(40);
        Some(
            shown
                .map(|(index, word)| {
                    theme.span(
                        format!(" {word} "),
                        if index == *chosen { theme.selected() } else { theme::FAINT },
                    )
                })
                .collect(),
        )
    }
}
