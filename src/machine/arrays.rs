//! An array as rows of the Store pane: one row of cells, or one for each row of a matrix, and the indices beneath.

use super::store::HasStore;
use crate::semantics::{Cell, Cells, Pointer, Read, Row, RowKind, grouped, page, stamp};
use crate::term::{Entry, Map, Symbol, Term};
use std::cmp::Reverse;
use std::rc::Rc;

/// More than the widest pane shows.
const MOST_CELLS: usize = 128;

/// A variable that indexes an array, and the step that wrote it.
type Index = (Pointer, u64);

pub struct Array<'a> {
    pub at: &'a dyn HasStore,
    pub key: &'a Term,
    pub elements: &'a Map,
    /// What the next step reads.
    pub reads: &'a [Read],
    /// It can be named at the redex, so that the variables there are those that index it.
    pub is_in_scope: bool,
}

impl Array<'_> {
    /// `whole` is the row that it would have as any other value. A matrix keeps to about `most` rows.
    pub fn rows(&self, whole: Row, most: usize) -> Vec<Row> {
        let [outer, inner] = self.indices();
        let (name, count) = (self.at.program().name_of(self.key), self.elements.len());
        let read: Option<usize> = self.reads.iter().find_map(|read| {
            read.place.strip_prefix(&*name)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok()
        });
        let focus: usize = read.unwrap_or_else(|| self.focus(self.elements, &outer));
        let row_at = |index: usize| {
            let entry: &Entry = element(self.elements, index)?;
            Some((index, entry, self.at.program().engine.array(&entry.value)?))
        };
        let matrix: Option<Vec<(usize, &Entry, &Map)>> =
            page(focus, most, count).map(row_at).collect();
        let Some((matrix, (.., in_focus))) = matrix.zip(row_at(focus)) else {
            let cells: Rc<Cells> = Rc::new(self.cells(self.elements, focus, read, &outer));
            return vec![Row { cells: Some(cells.clone()), ..whole }, indices_row(cells)];
        };
        let column: usize = self.focus(in_focus, &inner);
        let is_new = |entry: &Entry| self.written(entry) == self.at.step();
        let is_replaced: bool = !matrix.iter().any(|(_, entry, _)| is_new(entry));
        let mut rows: Vec<Row> = Vec::new();
        for &(index, entry, elements) in &matrix {
            let choosing = outer.iter().filter(|(it, _)| it.index == index as i64);
            let cells = Cells {
                chosen_by: choosing.map(|(it, _)| it.name.clone()).collect(),
                ..self.cells(elements, column, None, &[])
            };
            let value = self.at.program().printer.brief_datum(&entry.value);
            rows.push(Row {
                cells: Some(Rc::new(cells)),
                changed: whole.changed && (is_replaced || is_new(entry)),
                ..Row::variable(format!("{name}[{index}]"), &value)
            });
        }
        rows.push(indices_row(Rc::new(self.cells(in_focus, column, None, &inner))));
        if matrix.len() < count {
            let remark: Row = Row::remark(format!("… of {} rows", grouped(count as u64)));
            rows.push(Row { indent: 1, ..remark });
        }
        rows
    }

    /// The variables of its first index and of its second that are integers now.
    fn indices(&self) -> [Vec<Index>; 2] {
        let name: Option<Symbol> = self.key.kids().first().unwrap_or(self.key).as_name();
        let subscripts = self.at.program().outline.subscripts();
        let Some(names) = name.and_then(|it| subscripts.get(&it)).filter(|_| self.is_in_scope)
        else {
            return Default::default();
        };
        let index = |name: &Symbol| {
            let entry: Entry = self.at.entry_named(&Term::name(name.text(), Default::default()))?;
            let index: i64 = entry.value.as_integer()?.try_into().ok()?;
            Some((Pointer { name: name.text().into(), index }, stamp::step(entry.written)))
        };
        names.each_ref().map(|names| names.iter().filter_map(index).collect())
    }

    /// Where the program has last been busy: at the element that it wrote, or where it moved an index to.
    fn focus(&self, elements: &Map, indices: &[Index]) -> usize {
        let written = elements.iter().map(|(_, entry)| self.written(entry)).enumerate();
        let pointed = indices.iter().filter_map(|(pointer, written)| {
            Some((usize::try_from(pointer.index).ok().filter(|it| *it < elements.len())?, *written))
        });
        written.chain(pointed).min_by_key(|&(_, step)| Reverse(step)).map_or(0, |(index, _)| index)
    }

    fn cells(&self, elements: &Map, focus: usize, read: Option<usize>, indices: &[Index]) -> Cells {
        let near = page(focus, MOST_CELLS, elements.len());
        let cell = |index: usize| {
            let entry: &Entry = element(elements, index)?;
            Some(Cell {
                value: self.at.program().printer.brief_datum(&entry.value),
                written: self.written(entry),
                is_read: read == Some(index),
            })
        };
        Cells {
            length: elements.len(),
            first: near.start,
            near: near.map_while(cell).collect(),
            focus,
            pointers: indices.iter().map(|(pointer, _)| pointer.clone()).collect(),
            chosen_by: Vec::new(),
        }
    }

    fn written(&self, element: &Entry) -> u64 {
        stamp::step(self.at.stamp_of(element))
    }
}

fn element(elements: &Map, index: usize) -> Option<&Entry> {
    elements.get(&Term::small(index as i64))
}

fn indices_row(cells: Rc<Cells>) -> Row {
    Row { cells: Some(cells), ..Row::blank(RowKind::Indices) }
}
