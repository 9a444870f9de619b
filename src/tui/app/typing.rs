//! What a key does at the prompt.

use super::state::App;
use crate::history::Pulse;
use crate::tui::keys::chord;
use crate::tui::prompt::{Completion, Prompt, Purpose};
use crossterm::event::{KeyCode, KeyEvent};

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
            _ => prompt.press(key),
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
