//! Draws a whole frame.

use super::app::{App, Mode, Tone};
use super::layout::{Areas, Pane, split_rows};
use super::panes::{Scene, status};
use super::text::{self, Row};
use super::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::{Clear, Widget};

impl App {
    /// Returns where the text cursor is, if anything is being typed.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let theme: Theme = self.settings.theme;
        let [body, status_line] = split_rows(buffer.area, buffer.area.height.saturating_sub(1));
        self.status_line = status_line;
        let is_quiz: bool = matches!(self.mode, Mode::Quiz(_));
        self.areas = match self.is_zoomed && !is_quiz {
            true => Areas::alone(self.focus, body),
            false => Areas::of(body, self.panes.wants(), self.focus),
        };
        let focus: Option<Pane> = matches!(self.mode, Mode::Panes).then_some(self.focus);
        let mut scene = Scene {
            theme,
            status: self.debugger.at().status(),
            debugger: &mut self.debugger,
            focus,
            hides_redex: is_quiz,
        };
        match &mut self.mode {
            Mode::Quiz(quiz) => quiz.draw(&mut self.panes, &mut scene, body, buffer),
            _ => Pane::ALL.into_iter().for_each(|pane| {
                self.panes
                    .draw(pane, &mut scene, self.areas.of_pane(pane), buffer)
            }),
        }
        if let Mode::View(view) = &mut self.mode {
            view.draw(theme, &mut self.debugger, body, buffer);
        }
        text::paint(
            buffer,
            status_line,
            [status::row(self, usize::from(status_line.width))],
        );
        let cursor: Option<Position> = self.draw_foot(body, buffer);
        theme.restrict(buffer);
        cursor
    }

    /// The message and the prompt, over the bottom of the panes.
    fn draw_foot(&self, body: Rect, buffer: &mut Buffer) -> Option<Position> {
        const MOST_MESSAGE_ROWS: usize = 4;
        let (theme, width) = (self.settings.theme, usize::from(body.width));
        let mut rows: Vec<Row> = Vec::new();
        if let Some((tone, message)) = &self.message {
            let (bar, style) = match tone {
                Tone::Plain => (theme::ACCENT, theme::STRONG),
                Tone::Warning => (theme::WARNING, theme::WARNING),
                Tone::Error => (theme::BAD, theme::BAD),
            };
            for mut row in text::wrapped(theme, message, style, width.saturating_sub(3))
                .into_iter()
                .take(MOST_MESSAGE_ROWS)
            {
                row.spans.insert(0, theme.span("▌ ", bar));
                rows.push(row);
            }
        }
        let mut column: Option<usize> = None;
        if let Some(prompt) = &self.prompt {
            let (line, cursor) = prompt.row(theme, width);
            rows.extend(prompt.choices(theme).into_iter().chain([line]));
            column = Some(cursor);
        }
        let [_, foot] = split_rows(body, body.height.saturating_sub(rows.len() as u16));
        Clear.render(foot, buffer);
        text::paint(
            buffer,
            foot,
            rows.split_off(rows.len() - usize::from(foot.height)),
        );
        column
            .filter(|&column| column < width && foot.height > 0)
            .map(|column| Position::new(column as u16, foot.bottom() - 1))
    }
}
