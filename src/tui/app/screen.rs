//! Draws a whole frame.

use super::state::{App, Mode, Tone};
use super::status;
use crate::history::End;
use crate::semantics::Status;
use crate::tui::layout::{Areas, Pane, split_rows};
use crate::tui::panes::{Scene, TypePane};
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use crate::tui::views::Spotlight;
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::widgets::{Clear, Widget};

impl App {
    /// Returns where the text cursor is, if anything is being typed.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let (theme, width): (Theme, usize) = (self.settings.theme, usize::from(buffer.area.width));
        let [body, status_line] = split_rows(buffer.area, buffer.area.height.saturating_sub(1));
        self.window = buffer.area;
        self.has_finished_statements = self.debugger.has_finished_statements();
        let (status, more_hints) = status::rows(self);
        // A message or a prompt takes the place of the second row of hints.
        let [for_panes, hint_line] =
            split_rows(body, body.height - u16::from(status::has_second_row(buffer.area)));
        let (mut foot_rows, cursor) = self.foot(width);
        let [mut above, foot] =
            split_rows(body, body.height.saturating_sub(foot_rows.len() as u16));
        let mut spotlight: Option<Spotlight> = None;
        if let Mode::View(view) = &mut self.mode {
            spotlight = view.spotlight();
            above = view.draw(theme, &mut self.debugger, above, buffer);
        }
        let is_quiz: bool = matches!(self.mode, Mode::Quiz(_));
        let (layout, space_wanted) = (self.settings.layout, self.space_wanted());
        self.areas = match self.mode {
            Mode::View(_) => Areas::above_view(above, layout, space_wanted).within(above),
            Mode::Panes if self.is_zoomed => {
                Areas::alone(self.focus, for_panes.intersection(above))
            }
            // Only the lowest panes give way to a long message, so that the others stay where they are.
            _ => Areas::of(for_panes, layout, space_wanted, self.focus).within(above),
        };
        let typed: Option<TypePane> = (!is_quiz)
            .then(|| TypePane::among(&mut self.areas, &mut self.debugger, theme))
            .flatten();
        let focus: Option<Pane> = matches!(self.mode, Mode::Panes).then_some(self.focus);
        let mut scene = Scene {
            theme,
            status: match self.debugger.ending().map(|outcome| &outcome.end) {
                // The history knows more of a failed assertion than its last configuration does.
                Some(End::Stuck(stuck)) => Status::Stuck(stuck.clone()),
                _ => self.debugger.at().status(),
            },
            has_finished_statements: self.has_finished_statements,
            points_at_statements: self.moves_by_statements(),
            spotlight,
            debugger: &mut self.debugger,
            focus,
            hides_redex: is_quiz,
        };
        match &mut self.mode {
            Mode::Quiz(quiz) => quiz.draw(&mut self.panes, &mut scene, above, buffer),
            _ => Pane::ALL.into_iter().for_each(|pane| {
                self.panes.draw(pane, &mut scene, self.areas.of_pane(pane), buffer)
            }),
        }
        typed.into_iter().for_each(|pane| pane.draw(theme, buffer));

        text::paint(buffer, hint_line, more_hints);
        Clear.render(foot, buffer);
        text::paint(buffer, foot, foot_rows.split_off(foot_rows.len() - usize::from(foot.height)));
        text::paint(buffer, status_line, [status]);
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
