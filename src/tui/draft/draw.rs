//! Draws the text in its colours, with what is wrong with it below.

use super::checking::{Finding, Remark};
use super::editing::Draft;
use crate::syntax::{Source, Span, printable};
use crate::tui::app::Tone;
use crate::tui::hints::with_hints;
use crate::tui::layout::split_rows;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::Widget;
use ratatui_textarea::DataCursor;
use std::borrow::Cow;

/// They are kept free, so that the text stays still as errors come and go.
const REMARK_ROWS: u16 = 4;

const HINTS: [(&str, &str); 5] = [
    ("Ctrl-R", "run"),
    ("Ctrl-S", "save"),
    ("Ctrl-Z", "undo"),
    ("Esc", "back"),
    ("Ctrl-Q", "quit"),
];

impl Draft {
    /// Returns where the cursor is.
    pub fn draw(&mut self, theme: Theme, buffer: &mut Buffer) -> Option<Position> {
        let [body, foot] = split_rows(buffer.area, buffer.area.height.saturating_sub(1));
        let [page, below] = split_rows(body, body.height - REMARK_ROWS.min(body.height / 3));
        let name: &str = self.name.rsplit(std::path::is_separator).next().unwrap_or_default();
        let mut frame = Frame::new(theme, name, true);
        frame.detail = Some(theme.span(self.checked.title, theme::FAINT));
        frame.footer = self.is_unsaved().then(|| theme.span("not saved", theme::WARNING));
        frame.draw(theme, page, buffer);
        self.inside = Frame::inside(page);
        let has_room: bool = self.inside.height > 0 && self.inside.width > 8;
        let cursor: Option<Position> = has_room.then(|| self.draw_text(theme, buffer)).flatten();
        text::paint(buffer, below, self.remarks(theme, usize::from(below.width)));
        let DataCursor(line, column) = self.area.cursor();
        let lead: Row = theme.span(format!(" {}:{}", line + 1, column + 1), theme::FAINT).into();
        let hints = HINTS.map(|(key, does)| (key.to_owned(), does));
        text::paint(buffer, foot, [with_hints(theme, lead, &hints, usize::from(foot.width))]);
        theme.restrict(buffer);
        cursor
    }

    fn draw_text(&mut self, theme: Theme, buffer: &mut Buffer) -> Option<Position> {
        self.area.set_selection_style(theme.selected());
        self.area.render(self.inside, buffer);
        let margin: u16 = self.area.line_number_width();
        let area =
            Rect { x: self.inside.x + margin, width: self.inside.width - margin, ..self.inside };
        let is_checked: bool = self.is_checked();
        let mut previous: Option<DataCursor> = None;
        for position in area.positions() {
            let place: DataCursor = self.place_at(position);
            let cell = &mut buffer[position];
            if let Cow::Owned(visible) = printable(cell.symbol()) {
                cell.set_symbol(&visible);
            }
            // The cells past the end of a line all give its end, and only the first is that.
            let is_new: bool = previous.replace(place) != Some(place);
            let is_past_text: bool = place.0 + 1 == self.area.lines().len()
                && position.y > area.y
                && self.place_at(Position { y: position.y - 1, ..position }) == place;
            let is_selected: bool = (self.area.selection_range())
                .is_some_and(|(start, end)| (start..end).contains(&(place.0, place.1)));
            if is_checked && is_new && !is_past_text && !is_selected {
                cell.set_style(self.style_at(theme, place));
            }
        }
        let (cursor, top) = (self.area.screen_cursor(), self.area.scroll_offset().0);
        let row: u16 = (cursor.row as u16).checked_sub(top)?;
        if let (Finding::Empty, Some(example)) = (&self.checked.finding, self.example) {
            let [_, free] = split_rows(area, (self.area.lines().len() as u16 + 1).min(area.height));
            let lines = example.text.lines().filter(|line| !line.contains("whilst:"));
            let lines = ["For example:", ""].into_iter().chain(lines);
            text::paint(buffer, free, lines.map(|line| theme.span(line, theme::FAINT).into()));
        }
        Some(Position::new(area.x + (cursor.col as u16).min(area.width), area.y + row))
    }

    fn style_at(&self, theme: Theme, DataCursor(line, column): DataCursor) -> Style {
        let source: &Source = &self.checked.source;
        let whole: Span = source.line_span(line + 1);
        let before = source.slice(whole).chars().take(column);
        let offset: u32 = whole.start + before.map(char::len_utf8).sum::<usize>() as u32;
        let holds = |span: Span| (span.start..span.end.max(span.start + 1)).contains(&offset);
        let colours = &self.checked.colours;
        let colour = colours.get(colours.partition_point(|(span, _)| span.end <= offset));
        let style: Style = (colour.filter(|(span, _)| holds(*span)))
            .map_or(theme::PLAIN, |(_, class)| theme::of_class(*class));
        style.patch(match self.checked.finding {
            Finding::Error(Remark { span: Some(span), .. }) if holds(span) => theme.stuck(),
            Finding::Warning(Remark { span: Some(span), .. }) if holds(span) => theme::PRODUCED,
            _ => theme::PLAIN,
        })
    }

    fn remarks(&self, theme: Theme, width: usize) -> Vec<Row> {
        let (style, message, hint): (Style, &str, Option<&str>) =
            match (&self.message, &self.checked.finding) {
                (Some((Tone::Plain, message)), _) => (theme::STRONG, message, None),
                (Some((_, message)), _) => (theme::BAD, message, None),
                (_, Finding::Empty) if self.example.is_some_and(|it| it.text.contains('λ')) => {
                    (theme::FAINT, "type or paste a program; \\ stands for λ", None)
                }
                (_, Finding::Empty) => (theme::FAINT, "type or paste a program", None),
                (_, Finding::Sound) => (theme::GOOD, "no errors: Ctrl-R runs it", None),
                (_, Finding::Warning(it)) => (theme::WARNING, &it.message, it.hint.as_deref()),
                (_, Finding::Error(it)) => (theme::BAD, &it.message, it.hint.as_deref()),
            };
        let wrapped =
            |words: &str, style| text::wrapped(theme, words, style, width.saturating_sub(3));
        let mut rows: Vec<Row> = wrapped(message, style);
        rows.extend(hint.into_iter().flat_map(|hint| wrapped(hint, theme::PLAIN)));
        rows.iter_mut().for_each(|row| row.spans.insert(0, theme.span("▌ ", style)));
        rows
    }
}
