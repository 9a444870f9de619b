//! The configuration as the rows of the Store pane.
//!
//! Each variable has one row, with its value drawn in place as far as it fits. Rows that are left
//! over go to the cells that did not fit, each under the row that names it. When rows are short, the
//! variables that matter least move up into their heading.

mod cells;
mod roots;
mod summaries;

use super::state::Applied;
use super::stepper::Stepper;
use crate::lang::lama::code::Redex;
use crate::lang::lama::runtime::Cell;
use crate::lang::lama::show::{Pieces, Sketch, location, width_of};
use crate::lang::lama::tree::{NodeKind, VariableId};
use crate::lang::lama::value::{Address, Value};
use crate::semantics::{Row, RowKind, grouped, stamp};
use crate::syntax::Class;
use std::collections::HashMap;

/// A variable, or a cell that only the term holds.
struct Root {
    indent: usize,
    label: Pieces,
    value: Value,
    place: Option<String>,
    changed: bool,
    is_hidden: bool,
}

struct Section {
    heading: Option<Row>,
    roots: Vec<Root>,
    /// How many more there are.
    omitted: usize,
}

impl Section {
    fn height(&self) -> usize {
        usize::from(self.heading.is_some()) + self.roots.len() + self.omitted.min(1)
    }
}

struct Picture<'a> {
    stepper: &'a Stepper,
    sketch: Sketch<'a>,
    width: usize,
    rows: Vec<Row>,
    /// The first variable that holds each cell.
    owners: HashMap<Address, Pieces>,
    /// The element that the last step assigned, until it has been drawn.
    assigned: Option<(Address, u32)>,
}

fn row(kind: RowKind, indent: usize, label: Pieces, value: Pieces) -> Row {
    Row { indent, label, value, ..Row::blank(kind) }
}

fn piece(class: Class, text: impl Into<String>) -> Pieces {
    vec![(class, text.into())]
}

fn heading(label: Pieces, remark: String) -> Row {
    row(RowKind::Heading, 0, label, piece(Class::Comment, remark))
}

fn more(count: usize, what: &str) -> Row {
    let text = format!("… {} more{what}", grouped(count as u64));
    row(RowKind::Faint, 1, Vec::new(), piece(Class::Elision, text))
}

pub fn rows(stepper: &Stepper, most: usize, width: usize) -> Vec<Row> {
    let (most, width): (usize, usize) = (most.max(1), width.clamp(16, 400));
    let state = &stepper.state;
    let mut picture = Picture {
        stepper,
        sketch: Sketch::new(&stepper.program.tree, &state.memory),
        width,
        rows: Vec::new(),
        owners: HashMap::new(),
        assigned: state.assigned.filter(|&(cell, index)| {
            stamp::step(state.memory.get(cell, index).written) == state.step
        }),
    };
    let (locals, globals) = (picture.locals(stepper.level(), most), picture.globals(most));
    let term: Section = picture.held_by_term(&[&locals, &globals], most);
    let mut sections: [Section; 3] = [locals, term, globals];
    let world: Vec<Row> = picture.world();
    let waiting: usize = picture.waiting_calls().take(most).count();
    let fixed: usize = world.len() + usize::from(picture.assigned.is_some());
    picture.squeeze(&mut sections, most.saturating_sub(fixed + waiting.min(1)));

    let mut spare: usize =
        most.saturating_sub(sections.iter().map(Section::height).sum::<usize>() + fixed);
    // The nearest waiting calls are drawn in full, while a row is left for each of the others.
    let mut opened: Vec<Section> = Vec::new();
    for level in picture.waiting_calls().take(waiting) {
        let section: Section = picture.locals(level, most);
        if section.height() + (waiting - opened.len() - 1) > spare {
            break;
        }
        spare -= section.height();
        opened.push(section);
    }
    let all: Vec<&Section> = sections.iter().chain(&opened).collect();
    picture.find_sharing(&all, most.saturating_mul(width));
    let roots = all.iter().flat_map(|section| &section.roots);
    let large: usize = roots.filter(|root| picture.is_large(root)).count();
    let callers: usize =
        (waiting - opened.len()).min(if large == 0 { spare } else { spare.div_ceil(2) });
    let mut spare = Spare { rows: spare - callers, claimants: large };
    let [locals, term, globals] = sections;
    let skipped: usize = opened.len();
    picture.label_held_by_callers(skipped..skipped + callers);
    for section in [locals, term].into_iter().chain(opened) {
        picture.section(section, &mut spare);
    }
    picture.callers(skipped, callers);
    picture.section(globals, &mut spare);
    if let Some((address, _)) = picture.assigned {
        let cell: Cell = state.memory.cell(address);
        let label: Pieces = vec![location(cell.location)];
        let column: usize = width_of(&label) + 1;
        picture.cell_rows(row(RowKind::Value, 1, label, Vec::new()), cell, column, 0);
    }
    picture.rows.extend(world);
    picture.rows
}

/// The rows that are left over, and how many values would like some.
struct Spare {
    rows: usize,
    claimants: usize,
}

impl Picture<'_> {
    fn section(&mut self, section: Section, spare: &mut Spare) {
        self.rows.extend(section.heading);
        let widths = section.roots.iter().map(|root| root.indent + width_of(&root.label));
        let mut column: usize = widths.max().unwrap_or(0);
        if spare.rows > 0 && section.roots.iter().any(|root| self.is_large(root)) {
            let newest: usize = location(self.stepper.state.memory.made()).1.len();
            column = column.max(newest + 2 + self.width / 32);
        }
        for root in section.roots {
            let mut share: usize = 0;
            if self.is_large(&root) {
                share = spare.rows.div_ceil(spare.claimants.max(1));
                spare.claimants = spare.claimants.saturating_sub(1);
            }
            let before: usize = self.rows.len();
            self.root(root, column.min(self.width / 2), share);
            spare.rows = spare.rows.saturating_sub(self.rows.len() - before - 1);
        }
        self.rows.extend((section.omitted > 0).then(|| more(section.omitted, "")));
    }
}

impl Stepper {
    fn last_redex(&self) -> Option<Redex> {
        (self.state.step > 0).then(|| self.program.code.site(self.state.last).redex)
    }

    fn last_written(&self) -> Option<VariableId> {
        let last = &self.program.tree[self.program.code.site(self.state.last).node];
        match (self.last_redex()?, &last.kind) {
            (Redex::Assign, _) => self.state.wrote,
            (Redex::Init(_), &NodeKind::Init(variable)) => Some(variable),
            _ => None,
        }
    }

    fn just_allocated(&self) -> bool {
        matches!(self.last_redex(), Some(Redex::Build(..) | Redex::String | Redex::Closure(_)))
            || self.just_applied().is_some_and(|applied| applied.has_allocated)
    }

    fn just_applied(&self) -> Option<Applied> {
        self.state.applied.filter(|applied| applied.step == self.state.step)
    }
}
