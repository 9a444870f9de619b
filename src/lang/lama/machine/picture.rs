//! The configuration as the rows of the Store pane.
//!
//! Each variable has one row, with its value drawn in place as far as it fits. Rows that are left
//! over go to the cells that did not fit, each under the row that names it.

use super::Stepper;
use super::code::{Home, Redex};
use super::scopes::Level;
use crate::lang::lama::runtime::{Address, Builtin, Cell, Slot, Value};
use crate::lang::lama::show::{Pieces, Sketch, Style, location, width_of};
use crate::lang::lama::tree::{Kind, VariableId};
use crate::semantics::{Row, RowKind, grouped};
use crate::syntax::Class;
use std::collections::{HashMap, HashSet, VecDeque};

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

impl Picture<'_> {
    /// The running call's variables, outermost first as in the source, and the globals.
    fn variables(&self, most: usize) -> [Section; 2] {
        let (stepper, level): (&Stepper, Level) = (self.stepper, self.stepper.level());
        let tree = &stepper.program.tree;
        let last_written: Option<VariableId> = stepper.last_written();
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
                .map(|&variable| self.variable(level, variable))
                .collect();
            Section {
                heading: (count > 0).then_some(heading),
                omitted: count.saturating_sub(roots.len()),
                roots,
            }
        };
        let groups: Vec<&[VariableId]> = level.groups().take(most).collect();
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

    fn variable(&self, level: Level, variable: VariableId) -> Root {
        let name: &str = &self.stepper.program.tree[variable].name;
        let slot: Slot = level.slot(variable);
        let is_hidden: bool = self.stepper.variable(name) != Some(variable);
        Root {
            label: piece(Class::Variable, name),
            value: slot.value,
            place: (!is_hidden).then(|| name.to_owned()),
            changed: slot.written == self.stepper.state.step && slot.value != Value::UNSET,
            is_hidden,
            is_copy: matches!(level.home(variable), Home::Captured(_)),
        }
    }

    /// The cells that the running call's term names and no variable holds.
    fn held_by_term(&self, sections: &[&Section], most: usize) -> Section {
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
    fn find_sharing(&mut self, sections: &[Section], most: usize) {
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

    fn is_large(&self, root: &Root) -> bool {
        root.value
            .as_cell()
            .is_some_and(|address| !self.owners.contains_key(&address))
            && !self
                .sketch
                .fitted(
                    root.value,
                    self.width.saturating_sub(width_of(&root.label) + 8),
                )
                .is_whole
    }

    fn root(&mut self, root: Root, column: usize, spare: usize) {
        let kind: RowKind = if root.is_hidden {
            RowKind::Faint
        } else {
            RowKind::Value
        };
        let mut first = Row {
            place: root.place,
            changed: root.changed,
            ..row(kind, 1, root.label, Vec::new())
        };
        let index: usize = self.rows.len();
        match self.stepper.state.memory.cell_of(root.value) {
            None => {
                first.value = self.sketch.fitted(root.value, self.width).pieces;
                self.rows.push(first);
            }
            Some(cell) => {
                if first.label[0].0 == Class::Variable {
                    first.value = vec![location(cell.location), (Class::Plain, " ".to_owned())];
                }
                if let Some(owner) = self.owners.get(&cell.address) {
                    first.value.push((Class::Comment, "same as ".to_owned()));
                    first.value.extend(owner.clone());
                    self.rows.push(first);
                } else {
                    self.owners.insert(cell.address, first.label.clone());
                    self.cell_rows(first, cell, column, spare);
                }
            }
        }
        let remark: (Class, String) = (Class::Comment, "  in closure".to_owned());
        let value: &mut Pieces = &mut self.rows[index].value;
        if root.is_copy && column + 3 + width_of(value) + remark.1.len() <= self.width {
            value.push(remark);
        }
    }

    /// Completes `first` with the contents of `cell`, and adds up to `spare` rows for what does not fit.
    fn cell_rows(&mut self, first: Row, cell: Cell, column: usize, mut spare: usize) {
        let value = Value::cell(cell.address);
        let room: usize = self
            .width
            .saturating_sub(first.indent + column + 2 + width_of(&first.value))
            .max(8);
        let mut drawings = vec![(0, self.sketch.fitted(value, room))];
        if !drawings[0].1.is_whole && spare > 0 {
            let style = |from: u32| Style {
                depth: 0,
                refers: true,
                from,
                count: u32::MAX,
            };
            let mut from: u32 = 0;
            drawings.clear();
            while from != u32::MAX && drawings.len() <= spare {
                let (drawing, count) = self.sketch.shortened(value, style(from), room);
                let has_cells: bool = !drawing.referred.is_empty();
                drawings.push((from, drawing));
                from = if has_cells {
                    u32::MAX
                } else {
                    from.saturating_add(count)
                };
            }
            spare -= drawings.len() - 1;
        }
        let mut referred: Vec<(Cell, String)> = Vec::new();
        let mut assigned: Option<(Address, u32)> = None;
        for (from, drawing) in drawings {
            let mut next: Row = first.clone();
            if from > 0 {
                let padding: String = " ".repeat(width_of(&first.value));
                (next.label, next.value) = (Vec::new(), piece(Class::Plain, padding));
            }
            assigned = assigned.or(self
                .assigned
                .take_if(|(address, _)| drawing.opened.contains(address)));
            next.value.extend(drawing.pieces);
            self.rows.push(next);
            self.sketch.drawn.extend(drawing.opened);
            referred.extend(drawing.referred);
        }
        if let Some((address, index)) = assigned {
            self.assigned_row(&first, address == cell.address, (address, index));
        }
        referred.retain(|(cell, _)| self.sketch.drawn.insert(cell.address));
        referred.truncate(spare);
        let count: usize = referred.len();
        for (done, (inner, path)) in referred.into_iter().enumerate() {
            let label: Pieces = vec![location(inner.location)];
            let (before, column) = (self.rows.len(), column.max(width_of(&label)));
            let place: Option<String> = first
                .place
                .as_ref()
                .filter(|_| !cell.is_closure())
                .map(|place| format!("{place}{path}"));
            let indent: usize = (first.indent + 1).min(self.width / 4);
            let share: usize = spare.saturating_sub(count - done).div_ceil(count - done);
            self.cell_rows(
                Row {
                    place,
                    ..row(first.kind, indent, label, Vec::new())
                },
                inner,
                column,
                share,
            );
            spare = spare.saturating_sub(self.rows.len() - before);
        }
    }

    fn assigned_row(&mut self, above: &Row, is_own: bool, (address, index): (Address, u32)) {
        let memory = &self.stepper.state.memory;
        let mut label: Pieces = if is_own {
            Vec::new()
        } else {
            vec![location(memory.cell(address).location)]
        };
        label.push((Class::Number, format!("[{index}]")));
        let mut value: Pieces = piece(Class::Operator, "← ");
        value.extend(self.brief(memory.get(address, index).value, self.width / 2));
        let place: Option<String> = above
            .place
            .as_ref()
            .filter(|_| is_own)
            .map(|place| format!("{place}[{index}]"));
        self.rows.push(Row {
            place,
            changed: true,
            ..row(RowKind::Value, above.indent + 1, label, value)
        });
    }

    /// An atom, or a location with its contents if they have no row and there is room.
    fn brief(&self, value: Value, room: usize) -> Pieces {
        let Some(cell) = self.stepper.state.memory.cell_of(value) else {
            return self.sketch.fitted(value, room).pieces;
        };
        let mut pieces: Pieces = vec![location(cell.location)];
        let room: usize = room.saturating_sub(width_of(&pieces) + 1);
        if room >= 8 && !self.owners.contains_key(&cell.address) {
            pieces.push((Class::Plain, " ".to_owned()));
            pieces.extend(self.sketch.fitted(value, room).pieces);
        }
        pieces
    }

    /// A row for each waiting call, nearest first, with its variables.
    fn callers(&mut self, count: usize) {
        let tree = &self.stepper.program.tree;
        let levels = std::iter::successors(self.stepper.level().caller(), |level| level.caller());
        let levels =
            levels.filter(|level| level.function().is_some() || level.site.scope.is_some());
        for (index, level) in levels.take(count).enumerate() {
            if index + 1 == count && level.depth > 1 {
                self.rows.push(Row {
                    indent: 1,
                    ..more(level.depth, " calls")
                });
                break;
            }
            let name: String = level.function().map_or("locals".to_owned(), |function| {
                tree[function].label().to_string()
            });
            let label: Pieces = vec![(Class::Comment, "↑ ".to_owned()), (Class::Function, name)];
            let mut variables: Vec<VariableId> = level
                .groups()
                .flat_map(|group| group.iter().rev())
                .copied()
                .take(self.width / 2)
                .collect();
            variables.reverse();
            let room: usize = self.width.saturating_sub(width_of(&label) + 2);
            let mut value = Pieces::new();
            for &variable in &variables {
                if !value.is_empty() {
                    value.push((Class::Punctuation, ", ".to_owned()));
                }
                let name: &str = &tree[variable].name;
                let shown: Pieces = self.brief(
                    level.slot(variable).value,
                    (room / variables.len()).saturating_sub(name.len() + 3),
                );
                if width_of(&value) + name.len() + 1 + width_of(&shown) > room {
                    value.push((Class::Elision, "…".to_owned()));
                    break;
                }
                value.push((Class::Variable, format!("{name} ")));
                value.extend(shown);
            }
            self.rows.push(row(RowKind::Heading, 0, label, value));
        }
    }

    /// The input left and the end of the output, for a program that has them.
    fn world(&self) -> Vec<Row> {
        let Stepper { program, state } = self.stepper;
        let room: usize = self.width.saturating_sub(9);
        let line = |name: &str, words: &mut dyn Iterator<Item = String>, builtin: Builtin| {
            let mut pieces = Pieces::new();
            for word in words {
                if width_of(&pieces) + word.len() + 2 > room {
                    pieces.push((Class::Elision, "… ".to_owned()));
                    break;
                }
                pieces.push((Class::Number, format!("{word} ")));
            }
            let changed: bool = self.stepper.just_applied(builtin);
            Row {
                changed,
                ..row(RowKind::Heading, 0, piece(Class::Plain, name), pieces)
            }
        };
        let mut rows: Vec<Row> = Vec::new();
        if program.reads {
            let mut words = (state.world.consumed..).map_while(|index| program.input.word(index));
            let mut input: Row = line("input ", &mut words, Builtin::Read);
            if input.value.is_empty() {
                input.value = piece(
                    Class::Comment,
                    if program.input.is_closed() {
                        "none left"
                    } else {
                        "asked for when needed"
                    },
                );
            }
            rows.push(input);
        }
        if program.writes {
            let output = &state.world.output;
            let mut words = (0..output.len()).map(|above| output.peek(above).number.to_string());
            let mut output: Row = line("output", &mut words, Builtin::Write);
            output.value.reverse();
            if output.value.is_empty() {
                output.value = piece(Class::Comment, "none yet");
            }
            rows.push(output);
        }
        rows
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
