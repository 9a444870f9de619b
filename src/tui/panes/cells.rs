//! Draws an array as a row of cells, and beneath it the indices and the variables that hold them.

use crate::semantics::{Cell, Cells, Pointer, page};
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use ratatui::style::Style;
use std::collections::BTreeMap;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// A longer value is cut.
const WIDEST: usize = 12;
/// Room after the last cell, for an index that has gone past the end.
const MARGIN: usize = 3;

/// Where the cells stand. The rows of a matrix share one, so that their columns line up.
pub struct Grid {
    /// The columns between two walls.
    inner: usize,
    /// The spaces on each side of a value.
    padding: usize,
    shown: Range<usize>,
    /// It is only a page of the array, and has a sign at each end where there is more.
    is_paged: bool,
    width: usize,
}

impl Grid {
    /// The last of `rows` says where the focus is.
    pub fn of(rows: &[&Cells], width: usize) -> Option<Grid> {
        let leading: &Cells = rows.last()?;
        let length: usize = rows.iter().map(|row| row.length).max()?;
        let values = rows.iter().flat_map(|row| &row.near).map(|cell| cell.value.brief().width());
        let widest: usize = values.max().unwrap_or(1).clamp(1, WIDEST);
        let fitting =
            |inner: usize, signs: usize| width.saturating_sub(1 + signs + MARGIN) / (inner + 1);
        let is_whole: bool = rows.iter().all(|row| row.near.len() == row.length);
        let fits = |padding: &usize| is_whole && length <= fitting(widest + 2 * padding, 0);
        if let Some(padding) = [1, 0].into_iter().find(fits) {
            let inner: usize = widest + 2 * padding;
            return Some(Grid { inner, padding, shown: 0..length, is_paged: false, width });
        }
        let count: usize = rows.iter().map(|row| row.near.len()).max()?;
        let on_page = page(leading.focus.saturating_sub(leading.first), fitting(widest, 1), count);
        let shown: Range<usize> = leading.first + on_page.start..leading.first + on_page.end;
        Some(Grid { inner: widest, padding: 0, shown, is_paged: true, width })
    }

    /// The cells, of which those that `is_lit` picks stand out.
    pub fn values(&self, theme: Theme, cells: &Cells, is_lit: impl Fn(&Cell) -> bool) -> Row {
        if cells.length == 0 {
            return theme.span("[]", theme::PLAIN).into();
        }
        let wall = || theme.span("│", theme::BORDER);
        let sign = |is_more: bool| theme.span(if is_more { "…" } else { " " }, theme::FAINT);
        let mut row: Row = self.is_paged.then(|| sign(self.shown.start > 0)).into_iter().collect();
        let cell_at = |index: usize| cells.near.get(index.checked_sub(cells.first)?);
        for cell in self.shown.clone().filter_map(cell_at) {
            let room: usize = self.inner - 2 * self.padding;
            let value: Row =
                text::clipped(theme.span(cell.value.brief(), theme::PLAIN).into(), room);
            let mut inside: Row = text::spaces(self.padding + room - value.width()).into();
            inside.spans.extend(value.spans.into_iter().chain([text::spaces(self.padding)]));
            let style: Style = match cell {
                _ if cell.is_read => theme.redex(),
                _ if is_lit(cell) => theme.changed(),
                _ => theme::of_class(cell.value.class()),
            };
            row.push_span(wall());
            row.spans.extend(text::restyled(inside, style).spans);
        }
        row.push_span(wall());
        row.spans.extend((self.shown.end < cells.length).then(|| sign(true)));
        if !cells.chosen_by.is_empty() {
            row.push_span(theme.span(format!("←{}", cells.chosen_by.join(",")), theme::POINTER));
        }
        row
    }

    /// The line beneath: an arrow for each variable that indexes the array, and the indices that there is room for.
    pub fn indices(&self, theme: Theme, cells: &Cells) -> Row {
        let mut ruler = Ruler { width: self.width, written: BTreeMap::new() };
        let mut by_index: BTreeMap<i64, Vec<&str>> = BTreeMap::new();
        for Pointer { name, index } in &cells.pointers {
            by_index.entry(*index).or_default().push(name);
        }
        let is_inside = |index: i64| usize::try_from(index).is_ok_and(|it| it < cells.length);
        let style = |index: i64| if is_inside(index) { theme::POINTER } else { theme::FAINT };
        let placed: Vec<(usize, String, Style)> = (by_index.iter())
            .filter_map(|(&index, names)| {
                Some((self.column(index, cells.length)?, names.join(","), style(index)))
            })
            .collect();
        for (column, _, style) in &placed {
            ruler.write(*column, if theme.is_ascii { "^" } else { "↑" }, *style);
        }
        for (column, names, style) in &placed {
            let names: String = theme.span(names, *style).content.into_owned();
            let after: usize = ruler.room_from(column + 1);
            let before = column.checked_sub(names.width()).filter(|start| {
                names.width() > after && ruler.room_from(start.saturating_sub(1)) > names.width()
            });
            match before {
                Some(start) => ruler.write(start, &names, *style),
                None => ruler.write(column + 1, text::fitting(&names, after), *style),
            }
        }
        for index in self.shown.clone().filter(|&index| index < cells.length) {
            let number: String = index.to_string();
            let end: usize = self.column(index as i64, cells.length).unwrap_or(0) + 1;
            let start: usize = end.saturating_sub(number.len());
            let apart: usize = start.saturating_sub(1);
            if ruler.room_from(apart) > start - apart + number.len() {
                ruler.write(start, &number, theme::FAINT);
            }
        }
        ruler.row()
    }

    /// The column of the last digit in a cell. An index just outside the array has one too, as mistakes are made there.
    fn column(&self, index: i64, length: usize) -> Option<usize> {
        let wall = |cells: usize| usize::from(self.is_paged) + cells * (self.inner + 1);
        match usize::try_from(index) {
            Err(_) => (index == -1 && self.shown.start == 0).then_some(0),
            Ok(index) if index == length && self.shown.end >= length => {
                Some(wall(length.saturating_sub(self.shown.start)) + 1)
            }
            Ok(index) => (self.shown.contains(&index) && index < length)
                .then(|| wall(index - self.shown.start) + self.inner - self.padding),
        }
    }
}

/// A line that words are written into at their columns.
struct Ruler {
    width: usize,
    written: BTreeMap<usize, (String, Style)>,
}

impl Ruler {
    fn write(&mut self, column: usize, word: &str, style: Style) {
        if !word.is_empty() {
            self.written.insert(column, (word.to_owned(), style));
        }
    }

    /// How many columns are free, from this one on.
    fn room_from(&self, column: usize) -> usize {
        let before = self.written.range(..=column).next_back();
        if before.is_some_and(|(start, (word, _))| start + word.width() > column) {
            return 0;
        }
        let next: Option<usize> = self.written.range(column..).next().map(|(start, _)| *start);
        next.unwrap_or(self.width).saturating_sub(column)
    }

    fn row(self) -> Row {
        let mut row: Row = Row::default();
        for (column, (word, style)) in self.written {
            row.push_span(text::spaces(column.saturating_sub(row.width())));
            row.push_span(ratatui::text::Span::styled(word, style));
        }
        row
    }
}
