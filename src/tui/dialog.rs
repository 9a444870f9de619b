//! A question at the foot of whatever is on the screen.

use super::events::{Console, TICK};
use super::hints::hint_row;
use super::keys::{chord, name};
use super::prompt::{Prompt, Purpose};
use super::text::{self, Row};
use super::theme::{self, Theme};
use crossterm::event::{Event, KeyCode, KeyEventKind};
use std::io;

fn rows(theme: Theme, question: &str, keys: &[(KeyCode, &'static str)], width: usize) -> Vec<Row> {
    let style = theme::WARNING.patch(theme::STRONG);
    let mut rows: Vec<Row> = text::wrapped(theme, question, style, width.saturating_sub(3));
    rows.iter_mut().for_each(|row| row.spans.insert(0, theme.span("▌ ", style)));
    let keys = keys.iter().chain(&[(KeyCode::Esc, "cancel")]);
    rows.push(keys.flat_map(|&(key, does)| hint_row(theme, &(name(key), does)).spans).collect());
    rows
}

/// The next event, or nothing if the user cancels or whilst must end.
fn answer(console: &mut Console) -> io::Result<Option<Event>> {
    while !console.must_end() {
        match console.next_event(TICK)? {
            Some(Event::Key(key)) if key.kind == KeyEventKind::Release => {}
            Some(Event::Key(key)) if key.code == KeyCode::Esc => break,
            Some(Event::Mouse(_)) | None => {}
            event => return Ok(event),
        }
    }
    Ok(None)
}

/// Waits for one of the keys. Ctrl-C is no answer, since it is often pressed twice.
pub fn choose(
    console: &mut Console,
    question: &str,
    keys: &[(KeyCode, &'static str)],
) -> io::Result<Option<KeyCode>> {
    let theme: Theme = console.theme;
    loop {
        console.draw_over(|width| (rows(theme, question, keys, width), None))?;
        match answer(console)? {
            None => return Ok(None),
            Some(Event::Key(key))
                if chord(key).is_none() && keys.iter().any(|it| it.0 == key.code) =>
            {
                return Ok(Some(key.code));
            }
            Some(_) => {}
        }
    }
}

/// Asks for a file's name. Enter alone takes the one that is offered.
pub fn file_name(
    console: &mut Console,
    question: &str,
    offered: Option<&str>,
) -> io::Result<Option<String>> {
    let mut prompt = Prompt::suggesting("", offered.map(str::to_owned));
    prompt.purpose = Purpose::File;
    let theme: Theme = console.theme;
    loop {
        console.draw_over(|width| {
            let mut rows: Vec<Row> = rows(theme, question, &[(KeyCode::Enter, "accept")], width);
            let (line, column) = prompt.row(theme, width);
            rows.insert(rows.len() - 1, line);
            (rows, Some(column))
        })?;
        match answer(console)? {
            None => return Ok(None),
            Some(Event::Key(key)) if chord(key) == Some('c') => return Ok(None),
            Some(Event::Key(key)) if key.code == KeyCode::Enter => {
                let typed: &str = prompt.suggested().unwrap_or(prompt.line.value()).trim();
                if !typed.is_empty() {
                    return Ok(Some(typed.trim_matches(['"', '\'']).to_owned()));
                }
            }
            Some(Event::Key(key)) => prompt.press(key),
            Some(Event::Paste(text)) => prompt.paste(&text),
            Some(_) => {}
        }
    }
}
