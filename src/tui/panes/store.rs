//! The store, with what the last step changed and each variable's past.

use super::cells::Grid;
use super::fitting::{fitted, variable_of};
use super::scene::Scene;
use super::variables::{self, Variables};
use crate::debugger::{Debugger, Write};
use crate::load::Loaded;
use crate::semantics::{self, Cell, Cells, RowKind, grouped};
use crate::syntax::Class;
use crate::tui::layout::{Pane, split_rows};
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Span;
use std::rc::Rc;
use unicode_width::UnicodeWidthStr;

pub struct StorePane {
    title: String,
    pub rows_wanted: usize,
    /// Names are bound and hidden, and never change, so they have no past.
    only_binds: bool,
    /// The variables to list. There are none where the language draws its own picture.
    variables: Option<Variables>,
    rows: Vec<semantics::Row>,
    /// How many variables have no row.
    left_out: usize,
    /// The names of those, where they are known.
    names_left_out: Vec<String>,
    /// The last write stays lit until the next. Otherwise the language says what is lit.
    keeps_last_write: bool,
    selected: usize,
    top: usize,
    area: Rect,
}

/// How the rows under one heading line up.
struct Columns {
    label: usize,
    value: usize,
}

impl StorePane {
    pub fn new(loaded: &Loaded) -> StorePane {
        // Lama has a memory to show, and a rule file may have further maps.
        let (start, program) = (loaded.program.start(), loaded.rule_program());
        let has_world: bool = match program {
            Some(program) if program.has_structure || program.writes => true,
            Some(_) => start.picture(1, 1).iter().any(|row| row.kind == RowKind::Heading),
            None => start.output(0).is_some(),
        };
        let letter: Option<&str> =
            program.and_then(|it| Some(it.printer.root(it.engine.store_sort()?)));
        let rows_wanted: usize = if has_world {
            usize::MAX
        } else if loaded.has_own_rules() {
            // Its keys may be locations, which the program does not name.
            loaded.program.variables().len().max(4)
        } else {
            loaded.program.variables().len() + usize::from(!loaded.program.has_store())
        };
        StorePane {
            title: format!("Store {}", letter.unwrap_or("σ")),
            rows_wanted,
            only_binds: !has_world && !loaded.program.has_store(),
            variables: (!has_world && loaded.program.has_store()).then(Variables::default),
            rows: Vec::new(),
            left_out: 0,
            names_left_out: Vec::new(),
            keeps_last_write: program.is_some() && loaded.program.has_store(),
            selected: 0,
            top: 0,
            area: Rect::default(),
        }
    }

    pub fn scroll(&mut self, by: isize) {
        self.selected = self.selected.saturating_add_signed(by);
    }

    pub fn click(&mut self, position: Position) {
        self.selected = self.top + usize::from(position.y.saturating_sub(self.area.y));
    }

    /// The selected variable; away from this pane, the one that has just changed.
    pub fn chosen_place(&self, is_focused: bool) -> Option<String> {
        let changed = self.rows.iter().filter(|row| row.changed && !is_focused);
        let selected: usize = self.selected.min(self.rows.len().saturating_sub(1));
        changed.chain(&self.rows[selected..]).find_map(|row| row.place.clone())
    }

    /// Looks at the store again, for keys that come before the next frame.
    pub fn refresh(&mut self, debugger: &mut Debugger, is_focused: bool) {
        let height: usize = usize::from(self.area.height);
        // Asked for few rows, a language packs what matters into them.
        let most: usize =
            if is_focused { self.selected.saturating_add(height).max(4 * height) } else { height };
        let (most, width) = (most.clamp(1, 100_000), usize::from(self.area.width).max(20));
        let written: Option<String> =
            debugger.last_write().filter(|_| self.keeps_last_write).map(|write| write.place);
        let mut in_use: Vec<String> = Vec::new();
        for name in written.iter().cloned().chain(debugger.names_in_use()) {
            if !is_focused && !in_use.contains(&name) {
                in_use.push(name);
            }
        }
        (self.rows, self.left_out) = match &self.variables {
            Some(variables) => variables.rows(debugger, &in_use, most),
            None => {
                let reads = debugger.at().reads().into_iter().filter(|_| !is_focused);
                let places: Vec<String> = reads.map(|read| read.place).collect();
                (variables::pictured(debugger, &places, most, width), 0)
            }
        };
        let is_plain: bool = self.variables.is_some();
        for row in self.rows.iter_mut().filter(|row| row.place.is_some()) {
            row.changed = (row.changed && !is_plain) || row.place == written;
        }
        super::frames::name(&mut self.rows, debugger, width);
        // Lama fits its own picture.
        let room: usize = if is_focused || !self.keeps_last_write { usize::MAX } else { height };
        (self.rows, self.names_left_out) = fitted(std::mem::take(&mut self.rows), &in_use, room);
        self.left_out += self.names_left_out.len();
    }

    /// Says what has no row, by name as far as there is room.
    fn sign_of_more(&self, theme: Theme) -> Span<'static> {
        let mut sign: String = format!("… {} more", grouped(self.left_out as u64));
        let mut joint: &str = ": ";
        for name in &self.names_left_out {
            if sign.width() + joint.len() + name.width() > usize::from(self.area.width) {
                break;
            }
            sign.extend([std::mem::replace(&mut joint, ", "), name]);
        }
        theme.span(sign, theme::FAINT)
    }

    pub fn draw(&mut self, scene: &mut Scene<'_>, area: Rect, buffer: &mut Buffer) {
        let (theme, is_focused) = (scene.theme, scene.focus == Some(Pane::Store));
        let displayed: Vec<Row> = displayed(theme, scene.debugger);
        let room: u16 = Frame::inside(area).height.div_ceil(2);
        let [display_area, rest] =
            split_rows(Frame::inside(area), room.min(displayed.len() as u16));
        self.area = rest;
        let (width, height) = (usize::from(self.area.width), usize::from(self.area.height));
        self.refresh(scene.debugger, is_focused);
        self.selected = self.selected.min(self.rows.len().saturating_sub(1));
        let changed: Option<usize> = self.rows.iter().position(|row| row.changed);
        self.top = match (is_focused, changed) {
            (true, _) => text::scrolled_to(self.top, self.selected, height, self.rows.len()),
            (false, Some(changed)) => text::scrolled_to(0, changed, height, self.rows.len()),
            (false, None) if self.rows_wanted == usize::MAX => 0,
            (false, None) => self.top.min(self.rows.len().saturating_sub(height)),
        };
        let mut frame: Frame =
            scene.frame(Pane::Store, if theme.is_ascii { "Store" } else { &self.title });
        frame.footer = match self.left_out {
            1.. if !is_focused && self.rows.len() <= height => Some(self.sign_of_more(theme)),
            _ => text::hidden_rows(theme, self.top, height, self.rows.len() + self.left_out),
        };
        frame.draw(theme, area, buffer);
        text::paint(buffer, display_area, displayed);
        if self.rows.iter().all(|row| matches!(row.kind, RowKind::Unset | RowKind::Indices)) {
            return text::paint(buffer, self.area, [theme.span("empty", theme::FAINT).into()]);
        }

        let visible: &[semantics::Row] =
            &self.rows[self.top..self.rows.len().min(self.top + height)];
        let samples: usize = (width / 4).clamp(4, 32);
        // Within a call, a name meant other variables at other times.
        let have_pasts: bool = scene.debugger.at().call().is_none() && !self.only_binds;
        let places: Vec<&str> = visible
            .iter()
            .filter(|row| have_pasts && is_scalar(row))
            .filter_map(|row| row.place.as_deref())
            .collect();
        let mut pasts = scene.debugger.samples(&places, samples).into_iter();
        let written: u64 = match scene.debugger.last_write() {
            Some(Write { step, .. }) if self.keeps_last_write => step,
            _ => scene.debugger.step(),
        };
        let mut rows: Vec<Row> = Vec::new();
        for section in visible.chunk_by(|_, next| next.kind != RowKind::Heading) {
            let columns: Columns = columns(theme, section, width);
            let grids: Vec<Option<Rc<Grid>>> =
                grids(section, width.saturating_sub(columns.label + 2));
            for (row, grid) in section.iter().zip(grids) {
                let is_watched: bool = row.place.is_some()
                    && scene
                        .debugger
                        .breakpoints()
                        .iter()
                        .any(|watch| watch.watched() == row.place.as_deref());
                let mut line: Row = label(
                    theme,
                    row,
                    &columns,
                    is_focused && self.top + rows.len() == self.selected,
                    is_watched,
                );
                if let Some((grid, cells)) = grid.zip(row.cells.as_ref()) {
                    line.spans.extend(array(scene, row, cells, &grid, written).spans);
                    rows.push(line);
                    continue;
                }
                line.spans.extend(value(theme, row, &columns).spans);
                let old = row
                    .place
                    .as_deref()
                    .filter(|_| row.changed && is_scalar(row))
                    .map(|place| scene.debugger.value_at(place, written.saturating_sub(1)));
                let was: String = old.map_or(String::new(), |old| {
                    old.filter(|_| !self.only_binds)
                        .map_or("  new".to_owned(), |old| format!("  was {}", old.brief()))
                });
                let past: Option<Vec<Option<f64>>> =
                    (is_scalar(row) && row.place.is_some()).then(|| pasts.next()).flatten();
                if let Some(past) = past.filter(|_| line.width() + 2 + samples + was.len() <= width)
                {
                    line.push_span(
                        theme.span(format!("  {:<samples$}", sparkline(&past)), theme::ACCENT),
                    );
                }
                if line.width() + was.len() <= width {
                    line.push_span(theme.span(was, theme::FAINT));
                }
                rows.push(line);
            }
        }
        text::paint(buffer, self.area, rows);
    }
}

pub(super) fn displayed(theme: Theme, debugger: &Debugger) -> Vec<Row> {
    let rows = debugger.displayed().map(|(expression, value)| {
        let value = match value {
            Ok(value) => theme.span(value.brief(), theme::of_class(value.class())),
            Err(_) => theme.span("no value here", theme::FAINT),
        };
        vec![theme.span(expression, theme::ACCENT), theme.span(" = ", theme::FAINT), value].into()
    });
    rows.collect()
}

fn is_scalar(row: &semantics::Row) -> bool {
    matches!(row.value[..], [(Class::Number | Class::Constant, _)])
}

fn words(theme: Theme, words: &[(Class, String)]) -> Row {
    words.iter().map(|(class, word)| theme.span(word, theme::of_class(*class))).collect()
}

fn columns(theme: Theme, section: &[semantics::Row], width: usize) -> Columns {
    let entries = || section.iter().filter(|row| row.kind != RowKind::Heading);
    let value: usize = entries()
        .filter(|row| is_scalar(row))
        .map(|row| words(theme, &row.value).width())
        .max()
        .unwrap_or(0)
        .max(3);
    let label: usize =
        entries().map(|row| row.indent + words(theme, &row.label).width()).max().unwrap_or(0);
    Columns {
        label: label.min(width.saturating_sub(value + 2).max(width / 2)),
        value: value.min(width),
    }
}

fn label(
    theme: Theme,
    row: &semantics::Row,
    columns: &Columns,
    is_selected: bool,
    is_watched: bool,
) -> Row {
    let style: Style = match row.kind {
        RowKind::Heading => theme::HEADING,
        RowKind::Faint | RowKind::Unset | RowKind::Indices => theme::FAINT,
        RowKind::Value if row.changed => theme::GOOD,
        RowKind::Value => theme::PLAIN,
    };
    let label: Row = match &row.label[..] {
        [(Class::Variable, name)] if row.kind != RowKind::Heading => theme
            .span(without_middle(name, columns.label.saturating_sub(row.indent)), theme::PLAIN)
            .into(),
        label => words(theme, label),
    };
    let mut line: Row = text::restyled(label, if is_selected { theme.selected() } else { style });
    line.spans.insert(0, text::spaces(row.indent));
    let is_in_columns: bool = !row.label.is_empty() || row.kind == RowKind::Indices;
    if row.kind != RowKind::Heading && is_in_columns {
        line = text::padded(line, columns.label);
    }
    if is_in_columns && !(row.kind == RowKind::Heading && row.value.is_empty()) {
        line.push_span(theme.span(if is_watched { "◉ " } else { "  " }, theme::BAD));
    }
    line
}

fn value(theme: Theme, row: &semantics::Row, columns: &Columns) -> Row {
    let value: Row = words(theme, &row.value);
    let value: Row = match (row.kind, row.changed) {
        (RowKind::Faint, _) => text::restyled(value, theme::FAINT),
        (_, true) if is_scalar(row) => text::restyled(value, theme.changed()),
        (_, true) => text::restyled(value, theme::STRONG.patch(theme::PRODUCED)),
        (_, false) => value,
    };
    if is_scalar(row) { text::padded(value, columns.value) } else { value }
}

/// For each row that is a part of an array, where its cells stand.
fn grids(section: &[semantics::Row], width: usize) -> Vec<Option<Rc<Grid>>> {
    let variable = |row: &semantics::Row| row.place.as_deref().map(variable_of).map(str::to_owned);
    let arrays = section
        .chunk_by(|above, row| row.kind == RowKind::Indices || variable(above) == variable(row));
    let each_row = |rows: &[semantics::Row]| {
        let cells: Vec<&Cells> = rows.iter().filter_map(|row| row.cells.as_deref()).collect();
        vec![Grid::of(&cells, width).map(Rc::new); rows.len()]
    };
    arrays.flat_map(each_row).collect()
}

/// An array's cells or its indices. The last write was at step `written`.
fn array(scene: &Scene<'_>, row: &semantics::Row, cells: &Cells, grid: &Grid, written: u64) -> Row {
    if row.kind == RowKind::Indices {
        return grid.indices(scene.theme, cells);
    }
    // No element of an array that is assigned whole has the step of that assignment.
    let is_replaced: bool = cells.near.iter().all(|cell| cell.written != written);
    let is_whole: bool = cells.near.len() == cells.length;
    let is_lit =
        |cell: &Cell| row.changed && (cell.written == written || (is_replaced && is_whole));
    grid.values(scene.theme, cells, is_lit)
}

/// Long names tend to differ at their ends.
fn without_middle(name: &str, width: usize) -> String {
    const END: usize = 4;
    match name.char_indices().nth_back(END - 1) {
        Some((end, _)) if name.width() > width && width > 2 * END => {
            format!("{}…{}", text::fitting(name, width - END - 1), &name[end..])
        }
        _ => name.to_owned(),
    }
}

fn sparkline(samples: &[Option<f64>]) -> String {
    const LEVELS: [char; 6] = ['▁', '▂', '▃', '▄', '▅', '▆'];
    let (low, high) = samples
        .iter()
        .flatten()
        .fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    let level = |value: f64| {
        if high > low {
            ((value - low) / (high - low) * (LEVELS.len() - 1) as f64).round() as usize
        } else {
            0
        }
    };
    samples.iter().map(|sample| sample.map_or(' ', |value| LEVELS[level(value)])).collect()
}
