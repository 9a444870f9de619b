//! The line at which commands and input are typed, with history and completion.

use super::app::App;
use super::input::chord;
use super::text::Row;
use super::theme::{self, Theme};
use crate::debugger::usage_of;
use crate::history::Pulse;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Command,
    /// A number for the program to read.
    Input,
    /// A line of text for it to read.
    Line,
}

pub struct Prompt {
    pub purpose: Purpose,
    line: Input,
    /// The start of a command, and the word that Enter takes to end it if nothing more is typed.
    suggestion: Option<(String, String)>,
    /// How far back in the history the line is from.
    recalled: usize,
    completion: Option<Completion>,
}

struct Completion {
    before: String,
    words: Vec<String>,
    chosen: usize,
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

    pub fn paste(&mut self, text: &str) {
        let (typed, cursor): (&str, usize) = (self.line.value(), self.line.cursor());
        let pasted: String = text.trim().replace(char::is_control, " ");
        let before = typed.chars().take(cursor);
        let line: String = before.chain(pasted.chars()).chain(typed.chars().skip(cursor)).collect();
        self.line = Input::new(line).with_cursor(cursor + pasted.chars().count());
    }

    fn suggested(&self) -> Option<&str> {
        self.suggestion
            .as_ref()
            .filter(|(start, _)| start == self.line.value())
            .map(|(_, word)| word.as_str())
    }

    /// The line, and the column of the cursor in it.
    pub fn row(&self, theme: Theme, width: usize) -> (Row, usize) {
        let lead: &str = if self.purpose == Purpose::Command { " :" } else { " read: " };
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

impl App {
    pub fn type_at_prompt(&mut self, key: KeyEvent, pulse: Pulse<'_>) {
        let Some(mut prompt) = self.prompt.take() else {
            return;
        };
        let completion: Option<Completion> = prompt.completion.take();
        let typed: String =
            format!("{}{}", prompt.line.value(), prompt.suggested().unwrap_or_default())
                .trim()
                .to_owned();
        match (key.code, prompt.purpose) {
            (KeyCode::Esc, _) => return,
            // The variable that `set` offers still needs a value.
            (KeyCode::Enter | KeyCode::Tab | KeyCode::Right | KeyCode::Char('='), _)
                if prompt.suggested().is_some() && typed.starts_with("set ") =>
            {
                prompt.line = format!("{typed} = ").into()
            }
            (_, Purpose::Input | Purpose::Line) if chord(key) == Some('d') => {
                return self.supply("", pulse);
            }
            (KeyCode::Enter, Purpose::Line) => return self.supply(&(typed + "\n"), pulse),
            (KeyCode::Enter, Purpose::Input) if typed.is_empty() => {}
            (KeyCode::Enter, Purpose::Input) => return self.supply(&typed, pulse),
            (KeyCode::Enter | KeyCode::Backspace, Purpose::Command)
                if prompt.line.value().is_empty() =>
            {
                return;
            }
            (KeyCode::Enter, Purpose::Command) => {
                self.typed_before.retain(|earlier| *earlier != typed);
                self.typed_before.push(typed.clone());
                return self.run_typed(&typed, pulse);
            }
            (KeyCode::Up | KeyCode::Down, Purpose::Command) => {
                let by: isize = if key.code == KeyCode::Up { 1 } else { -1 };
                prompt.recalled =
                    prompt.recalled.saturating_add_signed(by).min(self.typed_before.len());
                prompt.line = self
                    .typed_before
                    .get(self.typed_before.len() - prompt.recalled)
                    .map_or("", String::as_str)
                    .into();
            }
            (KeyCode::Tab | KeyCode::BackTab, Purpose::Command) => {
                self.complete(&mut prompt, completion, key.code == KeyCode::Tab)
            }
            (KeyCode::Char(_), _)
                if chord(key).is_none() && key.modifiers.contains(KeyModifiers::CONTROL) =>
            {
                prompt.line.handle_event(&Event::Key(key.code.into()));
            }
            _ => drop(prompt.line.handle_event(&Event::Key(key))),
        }
        self.prompt = Some(prompt);
    }

    fn complete(&self, prompt: &mut Prompt, earlier: Option<Completion>, goes_forward: bool) {
        let completion: Completion = match earlier {
            Some(earlier) => {
                let count: usize = earlier.words.len();
                Completion {
                    chosen: (earlier.chosen + if goes_forward { 1 } else { count - 1 }) % count,
                    ..earlier
                }
            }
            None => {
                let (start, words) = self.debugger.complete(prompt.line.value());
                Completion { before: prompt.line.value()[..start].to_owned(), words, chosen: 0 }
            }
        };
        match &completion.words[..] {
            [] => {}
            // A file's name is followed by its line.
            [only] if only.ends_with(':') => {
                prompt.line = format!("{}{only}", completion.before).into()
            }
            [only] => prompt.line = format!("{}{only} ", completion.before).into(),
            words => {
                prompt.line = format!("{}{}", completion.before, words[completion.chosen]).into();
                prompt.completion = Some(completion);
            }
        }
    }
}
