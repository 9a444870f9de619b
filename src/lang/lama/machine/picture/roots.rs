//! What the picture starts from: the variables, and the cells that only the term holds.

use super::{Picture, Root, Section, heading, piece};
use crate::lang::lama::machine::Stepper;
use crate::lang::lama::machine::code::Home;
use crate::lang::lama::machine::scopes::Level;
use crate::lang::lama::runtime::{Address, Cell, Slot, Value};
use crate::lang::lama::show::location;
use crate::lang::lama::tree::VariableId;
use crate::semantics::{Row, grouped};
use crate::syntax::Class;
use std::collections::{HashSet, VecDeque};

impl Picture<'_> {
    /// The running call's variables, outermost first as in the source, and the globals.
    pub(super) fn variables(&self, most: usize) -> [Section; 2] {
        let (stepper, level): (&Stepper, Level) = (self.stepper, self.stepper.level());
        let tree = &stepper.program.tree;
        let last_written: Option<VariableId> = stepper.last_written();
        let groups: Vec<&[VariableId]> = level.groups().take(most).collect();
        // Each open scope is indented under the one around it.
        let scopes: usize =
            groups
                .len()
                .saturating_sub(if level.function().is_some() { 2 } else { 1 });
        let indent = |variable: VariableId| {
            let inner: Option<usize> = groups
                .iter()
                .position(|group| group.binary_search(&variable).is_ok());
            1 + scopes.saturating_sub(inner.unwrap_or(scopes)).min(3)
        };
        let section = |heading: Row, mut variables: Vec<VariableId>, count: usize| {
            if let Some(written) = last_written.filter(|written| !variables.contains(written))
                && variables
                    .first()
                    .is_some_and(|&first| tree.is_global(first) == tree.is_global(written))
            {
                variables.push(written);
            }
            let roots: Vec<Root> = variables
                .iter()
                .map(|&variable| self.variable(level, variable, indent(variable)))
                .collect();
            Section {
                heading: (count > 0).then_some(heading),
                omitted: count.saturating_sub(roots.len()),
                roots,
            }
        };
        let count: usize = groups.iter().map(|group| group.len()).sum();
        let mut locals: Vec<VariableId> = groups
            .iter()
            .flat_map(|group| group.iter().rev())
            .copied()
            .take(most)
            .collect();
        locals.reverse();
        let title: Row = match level.function() {
            Some(function) => heading(
                piece(Class::Function, &*tree[function].label()),
                format!("call {}", grouped(level.depth as u64)),
            ),
            None => heading(piece(Class::Plain, "locals"), String::new()),
        };
        let mut locals: Section = section(title.clone(), locals, count);
        locals.heading = locals.heading.or(level.function().map(|_| title));
        let globals: Vec<VariableId> = (0..tree.global_count.min(most) as u32)
            .map(VariableId)
            .collect();
        [
            locals,
            section(
                heading(piece(Class::Plain, "globals"), String::new()),
                globals,
                tree.global_count,
            ),
        ]
    }

    fn variable(&self, level: Level, variable: VariableId, indent: usize) -> Root {
        let name: &str = &self.stepper.program.tree[variable].name;
        let slot: Slot = level.slot(variable);
        let is_hidden: bool = self.stepper.variable(name) != Some(variable);
        Root {
            indent,
            label: piece(Class::Variable, name),
            value: slot.value,
            place: (!is_hidden).then(|| name.to_owned()),
            changed: slot.written == self.stepper.state.step && slot.value != Value::UNSET,
            is_hidden,
            is_copy: matches!(level.home(variable), Home::Captured(_)),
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
        let cells = slots
            .filter_map(|slot| slot.value.target())
            .filter(|&address| named.insert(address));
        let is_new =
            |cell: Cell| cell.location == state.memory.made() && self.stepper.just_allocated();
        let root = |cell: Cell| Root {
            indent: 1,
            label: vec![location(cell.location)],
            value: Value::cell(cell.address),
            place: None,
            changed: is_new(cell),
            is_hidden: false,
            is_copy: false,
        };
        let mut roots: Vec<Root> = cells
            .take(most.div_ceil(4))
            .map(|address| root(state.memory.cell(address)))
            .collect();
        roots.reverse();
        let heading: Option<Row> =
            (!roots.is_empty()).then(|| heading(piece(Class::Plain, "in the term"), String::new()));
        Section {
            heading,
            roots,
            omitted: 0,
        }
    }

    /// Looks at as many elements as the picture could show, nearest first.
    pub(super) fn find_sharing(&mut self, sections: &[Section], most: usize) {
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
            pending.extend(
                memory
                    .elements(cell)
                    .take(count)
                    .filter_map(|slot| slot.value.as_cell()),
            );
        }
    }
}
