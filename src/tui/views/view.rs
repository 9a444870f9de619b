//! Opens, scrolls and draws a view, whatever it lists.

use super::content::{Answer, Content, Spotlight};
use super::{calls, derivation, help, solutions, strategies, table, why};
use crate::debugger::{CallRow, Called, Cause, Debugger, LoopTable, Outcomes};
use crate::history::Pulse;
use crate::machine::inference::Inference;
use crate::semantics::Goal;
use crate::tui::layout::split_rows;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use std::rc::Rc;

struct Page {
    title: &'static str,
    lines: Vec<String>,
}

impl Content for Page {
    fn title(&self) -> (&str, String) {
        (self.title, String::new())
    }

    fn count(&self) -> usize {
        self.lines.len()
    }

    fn row(&self, index: usize, theme: Theme, _: &Debugger, _: usize) -> Row {
        theme.span(&self.lines[index], theme::PLAIN).into()
    }
}

pub struct View {
    content: Box<dyn Content>,
    selected: usize,
    top: usize,
    list: Rect,
    /// Whether `q` quits from the view, and does not just close it.
    is_last: bool,
}

/// How far a key moves in a list.
pub fn movement(key: KeyCode, page: usize) -> Option<isize> {
    let page: isize = page.saturating_sub(1).max(1) as isize;
    Some(match key {
        KeyCode::Up | KeyCode::Char('k') => -1,
        KeyCode::Down | KeyCode::Char('j') => 1,
        KeyCode::PageUp => -page,
        KeyCode::PageDown => page,
        KeyCode::Home | KeyCode::Char('g') => isize::MIN,
        KeyCode::End | KeyCode::Char('G') => isize::MAX,
        _ => return None,
    })
}

impl View {
    fn of(content: impl Content + 'static, selected: usize) -> View {
        View { content: Box::new(content), selected, top: 0, list: Rect::default(), is_last: false }
    }

    pub fn last(self) -> View {
        View { is_last: true, ..self }
    }

    pub fn page(title: &'static str, lines: Vec<String>) -> View {
        View::of(Page { title, lines }, 0)
    }

    /// A page whose lines are broken to fit the window.
    pub fn prose(title: &'static str, lines: &[String], window: Rect) -> View {
        let (theme, width) =
            (Theme { has_colour: false, is_ascii: false }, Frame::inside(window).width);
        let rows = lines.iter().flat_map(|it| text::wrapped(theme, it, theme::PLAIN, width.into()));
        View::page(title, rows.map(|row| row.to_string()).collect())
    }

    pub fn solutions(inference: Rc<Inference>, unknown: usize, step: u64) -> View {
        View::of(solutions::Solutions::new(inference, unknown, step), 0)
    }

    pub fn help() -> View {
        View::of(help::Help::new(), 0)
    }

    pub fn outcomes(outcomes: Rc<Outcomes>) -> View {
        View::of(outcomes, 0)
    }

    pub fn strategies(debugger: &Debugger) -> View {
        let list = strategies::Strategies::new(debugger);
        let selected: usize = list.current(debugger);
        View::of(list, selected)
    }

    pub fn table(table: LoopTable, debugger: &Debugger) -> View {
        let table = table::Table::new(table, debugger);
        let selected: usize = table.current(debugger).unwrap_or(0);
        View::of(table, selected)
    }

    pub fn why(
        title: (&'static str, String),
        roots: Vec<Cause>,
        window: Rect,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> View {
        let body: u16 = window.height.saturating_sub(1);
        View::of(why::Why::new(title, roots, body, debugger, pulse), 0)
    }

    pub fn calls(
        rows: Vec<CallRow>,
        window: Rect,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> View {
        let (tree, selected) =
            calls::Calls::new(rows, window.height.saturating_sub(1), debugger, pulse);
        View::of(tree, selected)
    }

    pub fn backtrace(frames: Vec<Rc<Called>>) -> View {
        View::of(calls::Backtrace(frames), 0)
    }

    pub fn derivation(root: Goal, debugger: &mut Debugger, pulse: Pulse<'_>) -> Option<View> {
        derivation::open(root, debugger, pulse).map(|(tree, selected)| View::of(tree, selected))
    }

    pub fn hints(&self) -> &'static [(&'static str, &'static str)] {
        self.content.hints()
    }

    pub fn spotlight(&self) -> Option<Spotlight> {
        self.content.spotlight(self.selected)
    }

    fn selects(&self) -> bool {
        self.content.count() > 0 && self.content.step(0).is_some()
    }

    pub fn scroll(&mut self, by: isize) -> Answer {
        let (last, selects) = (self.content.count().saturating_sub(1), self.selects());
        let moved: &mut usize = if selects { &mut self.selected } else { &mut self.top };
        *moved = moved.saturating_add_signed(by).min(last);
        Answer::Used
    }

    pub fn press(&mut self, key: KeyCode, debugger: &mut Debugger, pulse: Pulse<'_>) -> Answer {
        if let Some(by) = movement(key, usize::from(self.list.height)) {
            return self.scroll(by);
        }
        match key {
            KeyCode::Char('q') if self.is_last => Answer::Unused,
            KeyCode::Esc | KeyCode::Char('q' | '?') => Answer::Close,
            KeyCode::Enter if self.selects() => self.content.enter(self.selected),
            KeyCode::Enter => Answer::Close,
            KeyCode::Right | KeyCode::Left | KeyCode::Char('l' | 'h' | ' ') if self.selects() => {
                self.selected = self.content.unfold(
                    self.selected,
                    !matches!(key, KeyCode::Left | KeyCode::Char('h')),
                    debugger,
                    pulse,
                );
                Answer::Used
            }
            KeyCode::Char('s' | 'S' | 'n' | 'N' | 'i' | 'I') if self.selects() => Answer::PassOn,
            _ => self.content.press(key, self.selected).unwrap_or(Answer::Unused),
        }
    }

    /// A click selects and opens a row, and a second jumps to its step.
    pub fn click(
        &mut self,
        position: Position,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> Answer {
        let row: usize = self.top + usize::from(position.y.saturating_sub(self.list.y));
        if !self.list.contains(position) || row >= self.content.count() || !self.selects() {
            return Answer::Close;
        }
        if std::mem::replace(&mut self.selected, row) == row {
            return self.press(KeyCode::Enter, debugger, pulse);
        }
        self.content.unfold(row, true, debugger, pulse);
        Answer::Used
    }

    /// Draws the view at the bottom of `body`, and no taller than it needs, so that the source stays in view.
    /// Returns what it leaves for the panes.
    pub fn draw(
        &mut self,
        theme: Theme,
        debugger: &mut Debugger,
        body: Rect,
        buffer: &mut Buffer,
    ) -> Rect {
        const LEAST_FOR_PANES: u16 = 5;
        let (width, count) = (usize::from(Frame::inside(body).width), self.content.count());
        let head: Vec<Row> = self.content.head(self.selected, theme, debugger, width);
        let wanted: usize =
            (head.len() + count + 2).min(usize::from(self.content.most_height(body.height)));
        let left: u16 = body.height - wanted as u16;
        let [above, area] = split_rows(body, if left < LEAST_FOR_PANES { 0 } else { left });
        let [head_area, list] = split_rows(Frame::inside(area), head.len() as u16);
        let height: usize = usize::from(list.height);
        if self.list.is_empty() {
            self.top = self.top.max(self.selected.saturating_sub(height / 2));
        }
        self.top = if self.selects() {
            text::scrolled_to(self.top, self.selected, height, count)
        } else {
            self.top.min(count.saturating_sub(height))
        };
        self.list = list;
        let (name, detail) = self.content.title();
        let mut frame = Frame::new(theme, name, true);
        frame.detail = (!detail.is_empty()).then(|| theme.span(detail, theme::PLAIN));
        frame.footer = text::hidden_rows(theme, self.top, height, count);
        frame.draw(theme, area, buffer);
        text::paint(buffer, head_area, head);
        let rows = (self.top..count).take(height).map(|index| {
            match self.content.row(index, theme, debugger, width) {
                row if index == self.selected && self.selects() => {
                    text::restyled(text::padded(row, width), theme.selected())
                }
                row => row,
            }
        });
        text::paint(buffer, list, rows);
        above
    }
}
