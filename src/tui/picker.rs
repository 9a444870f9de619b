//! Offers the built-in examples, and a new program in any language.

use super::draft::{Template, templates};
use super::events::{Console, TICK};
use super::hints::with_hints;
use super::keys::chord;
use super::layout::split_rows;
use super::listing::coloured_line;
use super::text::{self, Frame, Row};
use super::theme::{self, Theme};
use crate::lang::library::{LIBRARY, LibraryLanguage};
use crate::lang::{Example, LANGUAGES, Language};
use crate::load::Flags;
use crate::syntax::Source;
use crossterm::event::{Event, KeyCode, KeyEventKind, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use std::io;

const NEW: &str = "New program";

pub struct Picker {
    examples: Vec<&'static Example>,
    templates: Vec<Template>,
    /// The row that is selected among the examples, which come after the row for a new program.
    selected: usize,
    /// The language that is selected, while those are listed.
    language: Option<usize>,
    top: usize,
    list: Rect,
    pub error: Option<String>,
}

pub enum Picked {
    Run(Source),
    /// A text to start from, with an example to show while it is empty.
    Edit(Source, Option<&'static Example>),
    /// A file, which has yet to be named.
    File,
}

/// The examples of the language that the flags name, or else all.
fn offered(flags: &Flags) -> Vec<&'static Example> {
    let is_wanted = |language: &&'static dyn Language| {
        flags.lang.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(language.name()))
    };
    let is_named = |entry: &&LibraryLanguage| {
        flags.rules.iter().any(|name| name.eq_ignore_ascii_case(entry.name))
    };
    let named: bool = LIBRARY.iter().any(|entry| is_named(&entry));
    let built_in = LANGUAGES.iter().copied().filter(|language| !named && is_wanted(language));
    let built_in = built_in.flat_map(|language| language.examples());
    let library = LIBRARY
        .iter()
        .filter(|entry| is_named(entry) || (flags.rules.is_empty() && flags.lang.is_none()));
    built_in.chain(library.flat_map(|entry| entry.examples)).collect()
}

fn source_of(example: &Example) -> Source {
    Source::new(example.file, example.text)
}

impl Picker {
    pub fn new(flags: &Flags) -> Picker {
        let examples: Vec<&Example> = offered(flags);
        Picker {
            selected: examples.len().min(1),
            examples,
            templates: templates(flags),
            language: None,
            top: 0,
            list: Rect::default(),
            error: None,
        }
    }

    /// Gives nothing if the user leaves.
    pub fn pick(&mut self, console: &mut Console) -> io::Result<Option<Picked>> {
        let (theme, mut is_stale): (Theme, bool) = (console.theme, true);
        while !console.must_end() {
            if std::mem::take(&mut is_stale) {
                console.draw(|buffer| self.draw(theme, buffer))?;
            }
            let Some(event) = console.next_event(TICK)? else {
                continue;
            };
            let key: KeyCode = match event {
                Event::Key(key) if key.kind == KeyEventKind::Release => continue,
                Event::Key(key) if chord(key) == Some('c') => break,
                Event::Key(key) => key.code,
                Event::Mouse(mouse) => match mouse.kind {
                    MouseEventKind::ScrollUp => KeyCode::Up,
                    MouseEventKind::ScrollDown => KeyCode::Down,
                    MouseEventKind::Down(MouseButton::Left) => {
                        self.click(Position::new(mouse.column, mouse.row))
                    }
                    _ => continue,
                },
                _ => KeyCode::Null,
            };
            (is_stale, self.error) = (true, None);
            match key {
                KeyCode::Esc | KeyCode::Left if self.language.is_some() => self.language = None,
                KeyCode::Esc | KeyCode::Char('q') => break,
                key => {
                    if let Some(picked) = self.press(key) {
                        return Ok(Some(picked));
                    }
                }
            }
        }
        Ok(None)
    }

    fn press(&mut self, key: KeyCode) -> Option<Picked> {
        let opens: bool = matches!(key, KeyCode::Enter | KeyCode::Right | KeyCode::Char(' '));
        let edits: bool = matches!(key, KeyCode::Char('e' | 'E'));
        match (self.language, self.example()) {
            (Some(language), _) if opens => return Some(self.start(language)),
            (None, Some(example)) if opens => return Some(Picked::Run(source_of(example))),
            (None, Some(example)) if edits => {
                return Some(Picked::Edit(source_of(example), Some(example)));
            }
            (None, _) if opens || edits || key == KeyCode::Char('n') => {
                match self.templates.len() {
                    1 => return Some(self.start(0)),
                    _ => self.language = Some(0),
                }
            }
            (None, _) if matches!(key, KeyCode::Char('o' | 'F')) => return Some(Picked::File),
            _ => {
                let page: usize = usize::from(self.list.height);
                let by: isize = super::views::movement(key, page).unwrap_or(0);
                let last: usize = self.count() - 1;
                let row: &mut usize = self.row();
                *row = row.saturating_add_signed(by).min(last);
            }
        }
        None
    }

    fn start(&mut self, language: usize) -> Picked {
        self.language = None;
        let Template { source, example, .. } = &self.templates[language];
        Picked::Edit(source.clone(), *example)
    }

    fn count(&self) -> usize {
        self.language.map_or(1 + self.examples.len(), |_| self.templates.len())
    }

    fn row(&mut self) -> &mut usize {
        self.language.as_mut().unwrap_or(&mut self.selected)
    }

    /// The example that is selected, or one in the language that is.
    fn example(&self) -> Option<&'static Example> {
        match self.language {
            Some(language) => self.templates[language].example,
            None => Some(self.examples[self.selected.checked_sub(1)?]),
        }
    }

    /// A click selects a row, and a second opens it.
    fn click(&mut self, position: Position) -> KeyCode {
        let row: usize = self.top + usize::from(position.y.saturating_sub(self.list.y));
        let is_on_row: bool = self.list.contains(position) && row < self.count();
        if is_on_row && std::mem::replace(self.row(), row) == row {
            KeyCode::Enter
        } else {
            KeyCode::Null
        }
    }

    /// The name and the description of each row.
    fn entries(&self) -> Vec<(&'static str, &'static str)> {
        let examples = self.examples.iter().map(|example| (example.file, example.description));
        match self.language {
            Some(_) => self.templates.iter().map(|it| (it.name, it.title)).collect(),
            None => [(NEW, "Type or paste your own")].into_iter().chain(examples).collect(),
        }
    }

    fn draw(&mut self, theme: Theme, buffer: &mut Buffer) -> Option<Position> {
        let (entries, selected): (Vec<(&str, &str)>, usize) = (self.entries(), *self.row());
        let [body, foot] = split_rows(buffer.area, buffer.area.height.saturating_sub(1));
        let [list, preview] = split_rows(
            body,
            (entries.len() as u16 + 2)
                .min(body.height.saturating_sub(10).max(body.height / 2).max(3)),
        );
        self.list = Frame::inside(list);
        let (width, height) = (usize::from(self.list.width), usize::from(self.list.height));
        self.top = text::scrolled_to(self.top, selected, height, entries.len());
        let (name, detail, hints): (&str, &str, &[(&str, &str)]) = match self.language {
            Some(_) => (
                NEW,
                "in which language?",
                &[("↑↓", "choose"), ("Enter", "start"), ("Esc", "back")],
            ),
            None => (
                "whilst",
                "choose a program to step through",
                &[
                    ("↑↓", "choose"),
                    ("Enter", "run"),
                    ("n", "new"),
                    ("e", "edit"),
                    ("o", "open a file"),
                    ("q", "quit"),
                ],
            ),
        };
        let mut frame = Frame::new(theme, name, true);
        frame.detail = Some(theme.span(detail, theme::PLAIN));
        frame.footer = text::hidden_rows(theme, self.top, height, entries.len());
        frame.draw(theme, list, buffer);
        let name_width: usize = entries.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let rows = entries.iter().enumerate().skip(self.top).map(|(index, (name, description))| {
            let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
            let extension: String = format!("{extension:<0$}", name_width + 1 - stem.len());
            let row: Row = vec![
                theme.span(stem, if *name == NEW { theme::HEADING } else { theme::STRONG }),
                theme.span(extension, theme::FAINT),
                theme.span(description, theme::PLAIN),
            ]
            .into();
            if index == selected {
                text::restyled(text::padded(row, width), theme.selected())
            } else {
                row
            }
        });
        text::paint(buffer, self.list, rows);
        match self.example() {
            Some(example) => draw_example(theme, example, preview, buffer),
            None => self.draw_languages(theme, preview, buffer),
        }
        let lead: Row = match &self.error {
            Some(error) => theme.span(format!(" {error}"), theme::BAD).into(),
            None => Row::default(),
        };
        let hints: Vec<_> = hints.iter().map(|&(key, does)| (key.to_owned(), does)).collect();
        text::paint(buffer, foot, [with_hints(theme, lead, &hints, usize::from(foot.width))]);
        theme.restrict(buffer);
        None
    }

    fn draw_languages(&self, theme: Theme, area: Rect, buffer: &mut Buffer) {
        Frame::new(theme, NEW, false).draw(theme, area, buffer);
        let names: Vec<&str> = self.templates.iter().map(|it| it.name).collect();
        let about: String = format!(
            "An empty page, on which errors show as you type and Ctrl-R runs the program. Languages: {}.",
            names.join(", ")
        );
        let inside: Rect = Frame::inside(area);
        text::paint(
            buffer,
            inside,
            text::wrapped(theme, &about, theme::PLAIN, inside.width.into()),
        );
    }
}

fn draw_example(theme: Theme, example: &Example, area: Rect, buffer: &mut Buffer) {
    let (source, inside): (Source, Rect) = (source_of(example), Frame::inside(area));
    let named = Flags::default().resolve(&source).ok().map(|(language, _)| language);
    let language: &dyn Language = named.as_deref().unwrap_or(LANGUAGES[0]);
    let mut frame = Frame::new(theme, source.name(), false);
    frame.detail = Some(theme.span(language.title(), theme::FAINT));
    frame.footer = text::hidden_rows(theme, 0, usize::from(inside.height), source.line_count());
    frame.draw(theme, area, buffer);
    let colours = language.highlight(&source);
    let lines = (1..=source.line_count()).map(|line| coloured_line(&source, &colours, line));
    text::paint(buffer, inside, lines);
}
