//! Draws a whole frame.

use super::app::{App, Mode, Tone};
use super::layout::{Areas, Pane, split_rows};
use super::panes::{Scene, status};
use super::text::{self, Row};
use super::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::widgets::{Clear, Widget};

impl App {
    /// Returns where the text cursor is, if anything is being typed.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let (theme, width): (Theme, usize) = (self.settings.theme, usize::from(buffer.area.width));
        let [body, status_line] = split_rows(buffer.area, buffer.area.height.saturating_sub(1));
        self.status_line = status_line;
        let (mut foot_rows, cursor) = self.foot(width);
        let [mut above, foot] =
            split_rows(body, body.height.saturating_sub(foot_rows.len() as u16));
        if let Mode::View(view) = &mut self.mode {
            above = view.draw(theme, &mut self.debugger, above, buffer);
        }
        let is_quiz: bool = matches!(self.mode, Mode::Quiz(_));
        // Only the lowest panes give way to a message or a view, so that the others stay where they are.
        self.areas = match self.is_zoomed && !is_quiz {
            true => Areas::alone(self.focus, above),
            false => Areas::of(body, self.panes.wants(), self.focus).within(above),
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
            Mode::Quiz(quiz) => quiz.draw(&mut self.panes, &mut scene, above, buffer),
            _ => Pane::ALL.into_iter().for_each(|pane| {
                self.panes
                    .draw(pane, &mut scene, self.areas.of_pane(pane), buffer)
            }),
        }

        Clear.render(foot, buffer);
        text::paint(
            buffer,
            foot,
            foot_rows.split_off(foot_rows.len() - usize::from(foot.height)),
        );
        text::paint(buffer, status_line, [status::row(self, width)]);
        theme.restrict(buffer);
        cursor
            .filter(|&column| column < width && foot.height > 0)
            .map(|column| Position::new(column as u16, foot.bottom() - 1))
    }

    /// The message and the prompt, and the column of the prompt's cursor.
    fn foot(&self, width: usize) -> (Vec<Row>, Option<usize>) {
        const MOST_MESSAGE_ROWS: usize = 3;
        let theme: Theme = self.settings.theme;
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
        let Some(prompt) = &self.prompt else {
            return (rows, None);
        };
        let (line, cursor) = prompt.row(theme, width);
        rows.extend(prompt.choices(theme).into_iter().chain([line]));
        (rows, Some(cursor))
    }
}
