//! What the picture starts from: the variables, and the cells that only the term holds.

use super::{Picture, Root, Section, heading, piece};
use crate::lang::lama::code::Home;
use crate::lang::lama::machine::scopes::Level;
use crate::lang::lama::runtime::{Cell, Slot};
use crate::lang::lama::show::location;
use crate::lang::lama::tree::{Unit, VariableId};
use crate::lang::lama::value::{Address, Value};
use crate::semantics::{Row, grouped, stamp};
use crate::syntax::Class;
use std::collections::{HashSet, VecDeque};

impl Picture<'_> {
    /// A call's variables in the order of the source, each scope indented under the one around it.
    pub(super) fn locals(&self, level: Level, most: usize) -> Section {
        let tree = &self.stepper.program.tree;
        let groups: Vec<&[VariableId]> = level.groups().take(most + 2).collect();
        let outermost: usize =
            groups.len().saturating_sub(if level.function().is_some() { 2 } else { 1 });
        let indented = groups.iter().enumerate().flat_map(|(index, group)| {
            group
                .iter()
                .rev()
                .map(move |&variable| (variable, 1 + outermost.saturating_sub(index).min(3)))
        });
        let mut variables: Vec<(VariableId, usize)> = indented.take(most).collect();
        variables.reverse();
        let is_running: bool = level.depth == self.stepper.state.frames.len();
        let title: Option<Row> = match level.function() {
            _ if !is_running => Some(heading(self.caller_label(level), String::new())),
            Some(function) => {
                let state = &self.stepper.state;
                let closure: Option<Cell> =
                    state.memory.cell_of(state.stack.get(level.base as usize - 1).value);
                let owner: String = closure.map_or(String::new(), |cell| {
                    format!(", closure {}", location(cell.location).1)
                });
                let depth = format!("depth {}{owner}", grouped(level.depth as u64));
                Some(heading(piece(Class::Function, &*tree[function].label()), depth))
            }
            None => (!variables.is_empty())
                .then(|| heading(piece(Class::Plain, "locals"), String::new())),
        };
        let count: usize = groups.iter().map(|group| group.len()).sum();
        let written =
            self.stepper.last_written().filter(|&written| is_running && !tree.is_global(written));
        self.gathered(level, title, (variables, count), written)
    }

    pub(super) fn globals(&self, most: usize) -> Section {
        let tree = &self.stepper.program.tree;
        let unit: &Unit = self.stepper.unit();
        let count: usize = unit.globals.len();
        let variables = unit.globals.iter().take(most).map(|&global| (global, 1));
        let owner: String = match std::ptr::eq(unit, &tree.units[0]) {
            true => String::new(),
            false => format!("of {}", unit.name),
        };
        let title: Option<Row> =
            (count > 0).then(|| heading(piece(Class::Plain, "globals"), owner));
        let written = self.stepper.last_written().filter(|&written| tree.is_global(written));
        self.gathered(self.stepper.level(), title, (variables.collect(), count), written)
    }

    /// Some of `count` variables with their indents, and the one just `written` if it is not among them.
    fn gathered(
        &self,
        level: Level,
        heading: Option<Row>,
        (mut variables, count): (Vec<(VariableId, usize)>, usize),
        written: Option<VariableId>,
    ) -> Section {
        let missing =
            written.filter(|&written| variables.iter().all(|&(shown, _)| shown != written));
        variables.extend(missing.map(|written| (written, 1)));
        let roots =
            variables.iter().map(|&(variable, indent)| self.variable(level, variable, indent));
        Section { heading, roots: roots.collect(), omitted: count.saturating_sub(variables.len()) }
    }

    fn variable(&self, level: Level, variable: VariableId, indent: usize) -> Root {
        let name: &str = &self.stepper.program.tree[variable].name;
        let slot: Slot = level.slot(variable);
        let is_running: bool = level.depth == self.stepper.state.frames.len();
        let is_hidden: bool = is_running && self.stepper.variable(name) != Some(variable);
        Root {
            indent,
            label: match level.home(variable) {
                Home::Captured(_) => piece(Class::Variable, format!("⟨{name}⟩")),
                _ => piece(Class::Variable, name),
            },
            value: slot.value,
            place: (is_running && !is_hidden).then(|| name.to_owned()),
            changed: stamp::step(slot.written) == self.stepper.state.step
                && slot.value != Value::UNSET,
            is_hidden,
        }
    }

    /// The cells that the running call's term names and no variable holds.
    pub(super) fn held_by_term(&self, sections: &[&Section], most: usize) -> Section {
        let state = &self.stepper.state;
        let roots = sections.iter().flat_map(|section| &section.roots);
        let mut named: HashSet<Address> = roots.filter_map(|root| root.value.as_cell()).collect();
        let slots = (state.base as usize..state.stack.len())
            .rev()
            .take(4 * most)
            .map(|index| state.stack.get(index));
        let cells =
            slots.filter_map(|slot| slot.value.target()).filter(|&address| named.insert(address));
        let is_new =
            |cell: Cell| cell.location == state.memory.made() && self.stepper.just_allocated();
        let root = |cell: Cell| Root {
            indent: 1,
            label: vec![location(cell.location)],
            value: Value::cell(cell.address),
            place: None,
            changed: is_new(cell),
            is_hidden: false,
        };
        let mut roots: Vec<Root> =
            cells.take(most.div_ceil(4)).map(|address| root(state.memory.cell(address))).collect();
        roots.reverse();
        let heading: Option<Row> =
            (!roots.is_empty()).then(|| heading(piece(Class::Plain, "in the term"), String::new()));
        Section { heading, roots, omitted: 0 }
    }

    /// Looks at as many elements as the picture could show, nearest first.
    pub(super) fn find_sharing(&mut self, sections: &[&Section], most: usize) {
        let memory = &self.stepper.state.memory;
        let roots = sections.iter().flat_map(|section| &section.roots);
        let mut pending: VecDeque<Address> =
            roots.filter_map(|root| root.value.as_cell()).collect();
        self.sketch.drawn.extend(&pending);
        let mut seen: HashSet<Address> = HashSet::new();
        let mut left: usize = most;
        while let Some(address) = pending.pop_front() {
            if !seen.insert(address) {
                self.sketch.shared.insert(address);
                continue;
            }
            let cell: Cell = memory.cell(address);
            let count: usize = (cell.len as usize).min(left).min(most / 4);
            left -= count;
            pending
                .extend(memory.elements(cell).take(count).filter_map(|slot| slot.value.as_cell()));
        }
    }
}
