//! The configuration as the rows of the Store pane.
//!
//! Each variable has one row, with its value drawn in place as far as it fits. Rows that are left
//! over go to the cells that did not fit, each under the row that names it.

mod cells;
mod roots;
mod summaries;

use super::Stepper;
use super::code::Redex;
use crate::lang::lama::runtime::{Address, Builtin, Cell, Value};
use crate::lang::lama::show::{Pieces, Sketch, location, width_of};
use crate::lang::lama::tree::{Kind, VariableId};
use crate::semantics::{Row, RowKind, grouped};
use crate::syntax::Class;
use std::collections::HashMap;

/// A variable, or a cell that only the term holds.
struct Root {
    label: Pieces,
    value: Value,
    place: Option<String>,
    changed: bool,
    is_hidden: bool,
    is_copy: bool,
}

struct Section {
    heading: Option<Row>,
    roots: Vec<Root>,
    /// How many more there are.
    omitted: usize,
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
    Row {
        kind,
        indent,
        label,
        value,
        place: None,
        changed: false,
    }
}

fn piece(class: Class, text: impl Into<String>) -> Pieces {
    vec![(class, text.into())]
}

fn heading(label: Pieces, remark: String) -> Row {
    row(RowKind::Heading, 0, label, piece(Class::Comment, remark))
}

fn more(count: usize, what: &str) -> Row {
    let text = format!("… {} more{what}", grouped(count as u64));
    row(RowKind::Faint, 0, Vec::new(), piece(Class::Elision, text))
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
        assigned: state
            .assigned
            .filter(|&(cell, index)| state.memory.get(cell, index).written == state.step),
    };
    let [locals, globals] = picture.variables(most);
    let term: Section = picture.held_by_term(&[&locals, &globals], most);
    let sections: [Section; 3] = [locals, term, globals];
    picture.find_sharing(&sections, most.saturating_mul(width));
    let world: Vec<Row> = picture.world();
    let needed = |section: &Section| {
        section.roots.len() + usize::from(section.heading.is_some()) + section.omitted.min(1)
    };
    let mut spare: usize =
        most.saturating_sub(sections.iter().map(needed).sum::<usize>() + world.len());
    let mut large: usize = sections
        .iter()
        .flat_map(|section| &section.roots)
        .filter(|root| picture.is_large(root))
        .count();
    let callers: usize =
        (if large == 0 { spare } else { spare.div_ceil(2) }).min(state.frames.len());
    spare -= callers;
    for (index, section) in sections.into_iter().enumerate() {
        if index == 2 {
            picture.callers(callers);
        }
        picture.rows.extend(section.heading);
        let column: usize = section
            .roots
            .iter()
            .map(|root| width_of(&root.label))
            .max()
            .unwrap_or(0);
        for root in section.roots {
            let (before, is_large) = (picture.rows.len(), picture.is_large(&root));
            picture.root(
                root,
                column,
                if is_large {
                    spare.div_ceil(large.max(1))
                } else {
                    0
                },
            );
            large = large.saturating_sub(is_large.into());
            spare = spare.saturating_sub(picture.rows.len() - before - 1);
        }
        picture
            .rows
            .extend((section.omitted > 0).then(|| more(section.omitted, "")));
    }
    if let Some((address, _)) = picture.assigned {
        let cell: Cell = state.memory.cell(address);
        picture.cell_rows(
            row(RowKind::Value, 0, vec![location(cell.location)], Vec::new()),
            cell,
            12,
            0,
        );
    }
    picture.rows.extend(world);
    picture.rows
}

impl Stepper {
    fn last_redex(&self) -> Option<Redex> {
        (self.state.step > 0).then(|| self.program.code.site(self.state.last).redex)
    }

    fn last_written(&self) -> Option<VariableId> {
        let last = &self.program.tree[self.program.code.site(self.state.last).node];
        match (self.last_redex()?, &last.kind) {
            (Redex::Assign, _) => self.state.wrote,
            (Redex::Init(_), &Kind::Init(variable)) => Some(variable),
            _ => None,
        }
    }

    fn just_allocated(&self) -> bool {
        matches!(
            self.last_redex(),
            Some(Redex::Build(..) | Redex::String | Redex::Closure(_))
        ) || [Builtin::String, Builtin::Stringcat, Builtin::Cons]
            .into_iter()
            .any(|builtin| self.just_applied(builtin))
    }

    fn just_applied(&self, builtin: Builtin) -> bool {
        self.state.applied == Some((builtin, self.state.step))
    }
}
