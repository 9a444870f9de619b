//! The rows of a root and of the memory that it reaches.

use super::{Picture, Root, piece, row};
use crate::lang::lama::runtime::Cell;
use crate::lang::lama::show::{Drawing, Pieces, Style, location, width_of, wrapped};
use crate::lang::lama::value::{Address, Value};
use crate::semantics::{Row, RowKind};
use crate::syntax::Class;

impl Picture<'_> {
    pub(super) fn is_large(&self, root: &Root) -> bool {
        root.value.as_cell().is_some_and(|address| !self.owners.contains_key(&address))
            && !self
                .sketch
                .fitted(root.value, self.width.saturating_sub(width_of(&root.label) + 8))
                .is_whole
    }

    pub(super) fn root(&mut self, root: Root, column: usize, spare: usize) {
        let kind: RowKind = if root.is_hidden { RowKind::Faint } else { RowKind::Value };
        let mut first = Row {
            place: root.place,
            changed: root.changed,
            ..row(kind, root.indent, root.label, Vec::new())
        };
        match self.stepper.state.memory.cell_of(root.value) {
            None => {
                first.value = self.sketch.fitted(root.value, self.width).pieces;
                self.rows.push(first);
            }
            Some(cell) => {
                if first.label[0].0 == Class::Variable {
                    first.value = vec![location(cell.location), (Class::Plain, " ".to_owned())];
                }
                if let Some(owner) = self.owners.get(&cell.address).filter(|_| cell.len > 0) {
                    first.value.push((Class::Comment, "same as ".to_owned()));
                    first.value.extend(owner.clone());
                    self.rows.push(first);
                } else {
                    self.owners.insert(cell.address, first.label.clone());
                    self.cell_rows(first, cell, column, spare);
                }
            }
        }
    }

    /// Completes `first` with the contents of `cell`, and adds up to `spare` rows for what does not fit.
    pub(super) fn cell_rows(&mut self, first: Row, cell: Cell, column: usize, mut spare: usize) {
        let value = Value::cell(cell.address);
        let room: usize = self.width.saturating_sub(column + 2 + width_of(&first.value)).max(8);
        let mut drawing: Drawing = self.sketch.fitted(value, room);
        let mut lines: Vec<Pieces> = vec![drawing.pieces.clone()];
        if !drawing.is_whole && spare > 0 {
            (drawing, lines) = self.spread(value, room, spare);
            spare = spare.saturating_sub(lines.len() - 1);
        }
        for (index, line) in lines.into_iter().enumerate() {
            let mut next: Row = first.clone();
            if index > 0 {
                next.changed = false;
                let padding: String = " ".repeat(width_of(&first.value));
                (next.label, next.value) = (piece(Class::Plain, " "), piece(Class::Plain, padding));
            }
            next.value.extend(line);
            self.rows.push(next);
        }
        let assigned = self.assigned.take_if(|(address, _)| drawing.opened.contains(address));
        self.sketch.drawn.extend(drawing.opened);
        let mut referred: Vec<(Cell, String)> = drawing.referred;
        if let Some((address, index)) = assigned {
            self.assigned_row(&first, address == cell.address, (address, index));
        }
        referred.retain(|(cell, _)| self.sketch.drawn.insert(cell.address));
        referred.truncate(spare);
        let count: usize = referred.len();
        for (done, (inner, path)) in referred.into_iter().enumerate() {
            let label: Pieces = vec![location(inner.location)];
            let (before, column) = (self.rows.len(), column.max(width_of(&label) + 1));
            let place: Option<String> = first
                .place
                .as_ref()
                .filter(|_| !cell.is_closure())
                .map(|place| format!("{place}{path}"));
            let indent: usize = (first.indent + 1).min(column - width_of(&label));
            let share: usize = spare.saturating_sub(count - done).div_ceil(count - done);
            self.cell_rows(
                Row { place, ..row(first.kind, indent, label, Vec::new()) },
                inner,
                column,
                share,
            );
            spare = spare.saturating_sub(self.rows.len() - before);
        }
    }

    /// One cell over several lines, leaving rows for the cells that it holds.
    fn spread(&self, value: Value, room: usize, spare: usize) -> (Drawing, Vec<Pieces>) {
        const MOST_LINES: usize = 8;
        let style = Style { depth: 0, refers: true, count: u32::MAX };
        let holds_cells: bool = !self.sketch.shortened(value, style, room).0.referred.is_empty();
        let most: usize = (if holds_cells { spare / 4 } else { spare } + 1).min(MOST_LINES);
        // Each line wastes the room of the element that did not fit on it.
        let mut total: usize = most * room;
        loop {
            let drawing: Drawing = self.sketch.shortened(value, style, total).0;
            let lines: Vec<Pieces> = wrapped(drawing.pieces.clone(), room);
            if lines.len() <= most || total <= room {
                return (drawing, lines);
            }
            total = (total - total / 16 - 1).max(room);
        }
    }

    fn assigned_row(&mut self, above: &Row, is_own: bool, (address, index): (Address, u32)) {
        let memory = &self.stepper.state.memory;
        let mut value = Pieces::new();
        value.extend((!is_own).then(|| location(memory.cell(address).location)));
        value.extend([(Class::Number, format!("[{index}]")), (Class::Operator, " ← ".to_owned())]);
        value.extend(self.brief(memory.get(address, index).value, self.width / 2));
        let place: Option<String> =
            above.place.as_ref().filter(|_| is_own).map(|place| format!("{place}[{index}]"));
        self.rows.push(Row {
            place,
            changed: true,
            ..row(RowKind::Value, 0, piece(Class::Plain, " "), value)
        });
    }

    /// An atom, or a location with its contents if they have no row and there is `room` for them.
    pub(super) fn brief(&self, value: Value, room: usize) -> Pieces {
        let Some(cell) = self.stepper.state.memory.cell_of(value) else {
            return self.sketch.fitted(value, room).pieces;
        };
        let mut pieces: Pieces = vec![location(cell.location)];
        if room >= 7 && !self.owners.contains_key(&cell.address) {
            let contents: Pieces = self.sketch.fitted(value, room - 1).pieces;
            if width_of(&contents) < room {
                pieces.push((Class::Plain, " ".to_owned()));
                pieces.extend(contents);
            }
        }
        pieces
    }
}
