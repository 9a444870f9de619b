//! The loop table.

use super::column::{Change, Column};
use super::content::Content;
use crate::debugger::{Debugger, LoopTable};
use crate::history::Pulse;
use crate::report::reply::words;
use crate::semantics::Datum;
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use ratatui::style::Style;

/// The columns that never scroll: the iteration, the step and the condition.
const FIXED: usize = 3;

pub struct Table {
    line: String,
    steps: Vec<u64>,
    /// For each line, which cell of the columns it has. The line that parts two runs of the loop has none.
    lines: Vec<Option<usize>>,
    columns: Vec<Column>,
    /// How many variables have been scrolled off to the left.
    skipped: usize,
}

impl Table {
    pub fn new(table: LoopTable, debugger: &Debugger) -> Table {
        let rows = || table.rows.iter();
        let condition: String = words::excerpt(&debugger.loaded().source, table.condition);
        let shown = |value: &Option<Datum>| value.as_ref().map_or("–".to_owned(), Datum::brief);
        let mut columns: Vec<Column> = vec![
            Column::plain("iteration".to_owned(), rows().map(|row| row.iteration.to_string())),
            Column::plain("step".to_owned(), rows().map(|row| row.step.to_string())),
            Column::plain(condition, rows().map(|row| shown(&row.condition))),
        ];
        let above = |index: usize| {
            let above = &table.rows[index.checked_sub(1)?];
            (above.entered == table.rows[index].entered).then_some(above)
        };
        for (column, name) in table.columns.iter().enumerate() {
            let values: Vec<(Option<&Datum>, Option<&Datum>)> = (rows().enumerate())
                .map(|(index, row)| {
                    let above = above(index).and_then(|it| it.values[column].as_ref());
                    (row.values[column].as_ref(), above)
                })
                .collect();
            columns.push(Column::of(name, &values));
        }
        let (mut lines, mut steps): (Vec<Option<usize>>, Vec<u64>) = Default::default();
        for (index, row) in rows().enumerate() {
            lines.extend((index > 0 && above(index).is_none()).then_some(None));
            lines.push(Some(index));
            steps.resize(lines.len(), row.step);
        }
        Table { line: table.line.clone(), steps, lines, columns, skipped: 0 }
    }

    pub fn current(&self, debugger: &Debugger) -> Option<usize> {
        self.steps.partition_point(|&step| step <= debugger.step()).checked_sub(1)
    }

    /// `cell` draws what a column has in this line.
    fn line(&self, theme: Theme, marker: &str, cell: impl Fn(usize, &Column) -> Row) -> Row {
        let mut row: Row = theme.span(marker, theme::POINTER).into();
        for index in (0..FIXED).chain(FIXED + self.skipped..self.columns.len()) {
            let column: &Column = &self.columns[index];
            let cell: Row = text::clipped(cell(index, column), column.width);
            let gap: usize = if index == 0 { 1 } else { 3 };
            row.push_span(text::spaces(column.width.saturating_sub(cell.width()) + gap));
            row.spans.extend(cell.spans);
        }
        row
    }

    fn heading(&self, theme: Theme) -> Row {
        self.line(theme, " ", |index, column| {
            theme
                .span(&column.heading, if index < 2 { theme::FAINT } else { theme::HEADING })
                .into()
        })
    }
}

impl Content for Table {
    fn title(&self) -> (&str, String) {
        (
            "Loop",
            format!(
                "{}{}",
                self.line,
                if self.steps.is_empty() {
                    ", which this run does not reach".to_owned()
                } else {
                    format!(": {}", words::ON_ENTRY)
                }
            ),
        )
    }

    fn count(&self) -> usize {
        self.steps.len()
    }

    fn head(&self, _: usize, theme: Theme, _: &mut Debugger, _: usize) -> Vec<Row> {
        vec![self.heading(theme)]
    }

    /// A value that the iteration before left as it was is faint.
    fn row(&self, index: usize, theme: Theme, debugger: &Debugger, _: usize) -> Row {
        let Some(row) = self.lines[index] else {
            let is_first = |row: usize| self.columns[0].cells[row][0].0 == "1";
            let words: &str = match self.lines[index + 1].is_some_and(is_first) {
                true => " entered again ",
                false => " another call ",
            };
            let width: usize = self.heading(theme).width().saturating_sub(4);
            return theme.span(format!("  ──{words:─<width$}"), theme::BORDER).into();
        };
        let style = |column: usize, text: &str, change: Change| -> Style {
            match (column, change) {
                (0 | 1, _) | (_, Change::Same) => theme::FAINT,
                (2, _) if matches!(text, "false" | "0") => theme::WARNING,
                (2, _) => theme::GOOD,
                (_, Change::New) => theme::PLAIN,
                (_, Change::Element) => theme.changed(),
            }
        };
        let is_current: bool = self.current(debugger) == Some(index);
        self.line(theme, if is_current { "▶" } else { " " }, |index, column| {
            let words = column.cells[row].iter();
            words.map(|(text, change)| theme.span(text, style(index, text, *change))).collect()
        })
    }

    fn step(&self, index: usize) -> Option<u64> {
        self.steps.get(index).copied()
    }

    fn unfold(&mut self, index: usize, goes_right: bool, _: &mut Debugger, _: Pulse<'_>) -> usize {
        self.skipped = self
            .skipped
            .saturating_add_signed(if goes_right { 1 } else { -1 })
            .min(self.columns.len().saturating_sub(FIXED + 1));
        index
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "row"), ("←→", "columns"), ("Enter", "jump"), ("Esc", "close")]
    }
}
