//! The quiz about a goal, which needs no program and so has the screen to itself.

use super::quiz::{Next, Quiz, Subject};
use crate::exercise::Builder;
use crate::exercise::quiz::Score;
use crate::tui::app::Settings;
use crate::tui::events::{Console, TICK};
use crate::tui::hints::with_hints;
use crate::tui::keys::chord;
use crate::tui::layout::split_rows;
use crate::tui::text::{self, Row};
use crate::tui::theme::Theme;
use crossterm::event::{Event, KeyCode, KeyEventKind, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use std::io;

/// Returns the lines to leave behind in the terminal.
pub fn quiz_tree(builder: Builder, settings: Settings) -> io::Result<Vec<String>> {
    let mut console = Console::open(settings)?;
    let mut quiz = Quiz::new(Subject::Tree(builder), Score::default(), None);
    let mut is_stale: bool = true;
    while !console.must_end() {
        if std::mem::take(&mut is_stale) {
            console.draw(|buffer| draw(&mut quiz, settings.theme, buffer))?;
        }
        let Some(event) = console.next_event(TICK)? else { continue };
        is_stale = true;
        let key: KeyCode = match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => continue,
            Event::Key(key) if chord(key) == Some('c') => break,
            Event::Key(key) if chord(key).is_none() => key.code,
            Event::Paste(text) => {
                text.chars()
                    .filter(|it| !it.is_control())
                    .for_each(|it| quiz.choose(KeyCode::Char(it)));
                continue;
            }
            Event::Mouse(mouse)
                if mouse.kind == MouseEventKind::Down(MouseButton::Left)
                    && quiz.click(Position::new(mouse.column, mouse.row)) =>
            {
                KeyCode::Enter
            }
            _ => continue,
        };
        if let Next::End = quiz.press(key) {
            break;
        }
    }
    Ok(if quiz.score.asked() > 0 { quiz.result() } else { Vec::new() })
}

fn draw(quiz: &mut Quiz, theme: Theme, buffer: &mut Buffer) -> Option<Position> {
    let [body, foot] = split_rows(buffer.area, buffer.area.height.saturating_sub(1));
    quiz.draw_tree(theme, body, buffer);
    let hints: Vec<_> = quiz.hints().iter().map(|&(key, does)| (key.to_owned(), does)).collect();
    text::paint(buffer, foot, [with_hints(theme, Row::default(), &hints, usize::from(foot.width))]);
    theme.restrict(buffer);
    None
}
