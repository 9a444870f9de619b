//! The rows of the Store pane. A variable keeps its row: the program's own come first, and calls grow downward.

use super::RuleMachine;
use super::arrays::Array;
use super::store::{HasStore, bindings};
use crate::semantics::{
    Bindings, Datum, Name, Program, ProgramPoint, Read, Row, RowKind, grouped, stamp,
};
use crate::syntax::{Class, Span, printable};
use crate::term::Term;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// So many variables get rows however few were asked for, and the pane chooses among them.
const ALWAYS_LISTED: usize = 100;

/// The store, and under it the other maps among the `slots` of the judgement at hand.
pub fn picture(machine: &dyn HasStore, changed: &[Name], slots: &[Term], most: usize) -> Vec<Row> {
    if let Some(at) = RuleMachine::of(machine).filter(|at| at.program.has_lets) {
        return super::lets::picture(at, most);
    }
    let (printer, sort) = (&machine.program().printer, machine.program().engine.store_sort());
    let Some(sort) = sort else {
        return vec![Row::remark("These rules have no store.".to_owned())];
    };
    let mut rows: Vec<Row> = match machine.program().has_structure {
        true => Variables::at(machine, most).rows(),
        false => entries(&bindings(machine), machine.program().outline.globals(), changed, most),
    };
    rows.splice(..0, RuleMachine::of(machine).and_then(output_row));
    let mut others: Vec<&Term> = printer.maps_among(slots);
    let sort_of = |map: &Term| map.as_map().map(|map| map.sort);
    if let Some(store) = others.iter().position(|map| sort_of(map) == Some(sort)) {
        others.remove(store);
    }
    let heading = |sort| Row::heading(Class::Variable, printer.root(sort).to_owned());
    if !others.is_empty() {
        rows.insert(0, heading(sort));
    }
    for map in others {
        rows.extend(sort_of(map).map(heading));
        let listed = entries(&printer.bindings(map), &BTreeSet::new(), &[], most).into_iter();
        rows.extend(listed.map(|row| Row { place: None, ..row }));
    }
    rows
}

/// The last line that has been written, if the rules can write.
fn output_row(machine: &RuleMachine) -> Option<Row> {
    const ENOUGH_BYTES: usize = 200;
    let state = machine.state();
    let output = Some(&state.counters.output).filter(|_| machine.program.writes)?;
    let tail: String = output.text(output.len().saturating_sub(ENOUGH_BYTES));
    Some(Row {
        label: vec![(Class::Comment, "output".to_owned())],
        value: vec![match tail.lines().next_back() {
            Some(line) => (Class::String, printable(line).into_owned()),
            None => (Class::Comment, "none yet".to_owned()),
        }],
        ..Row::blank(RowKind::Faint)
    })
}

/// A map's entries, with a row kept for each that is `to_come`.
fn entries(all: &Bindings, to_come: &BTreeSet<Name>, changed: &[Name], most: usize) -> Vec<Row> {
    let mut names: BTreeSet<&Name> = all.keys().take(most.max(ALWAYS_LISTED)).collect();
    names.extend(changed.iter().filter(|name| all.contains_key(*name)));
    let left_out: usize = all.len() - names.len();
    names.extend(Some(to_come).filter(|it| it.len() <= ALWAYS_LISTED).into_iter().flatten());
    let row = |name: &Name| match all.get(name) {
        Some(value) => {
            Row { changed: changed.contains(name), ..Row::variable(name.to_string(), value) }
        }
        None => Row::unset(name.to_string()),
    };
    names.into_iter().map(row).chain(more(left_out, "")).collect()
}

fn more(count: usize, what: &str) -> Option<Row> {
    (count > 0).then(|| Row::remark(format!("… and {} more{what}", grouped(count as u64))))
}

/// A store that may have arrays, blocks and calls.
struct Variables<'a> {
    at: &'a dyn HasStore,
    reads: Vec<Read>,
    most: usize,
}

impl Variables<'_> {
    fn at(at: &dyn HasStore, most: usize) -> Variables<'_> {
        let reads: Vec<Read> = if at.program().engine.has_arrays() { at.reads() } else { vec![] };
        Variables { at, reads, most }
    }

    fn rows(&self) -> Vec<Row> {
        let program = self.at.program();
        match RuleMachine::of(self.at) {
            Some(machine) => {
                let mut rows: Vec<Row> = self.globals(program.variables());
                rows.extend(self.of_other_threads(machine));
                rows.extend(self.locals(machine));
                rows
            }
            // Big steps have no frames to find the local variables in, so those are listed with the rest.
            None => {
                let bound = bindings(self.at).into_iter().map(|(name, _)| name);
                self.globals(bound.chain(program.outline.globals().iter().cloned()).collect())
            }
        }
    }

    fn globals(&self, mut names: Vec<Name>) -> Vec<Row> {
        let program = self.at.program();
        names.sort();
        names.dedup();
        let has_few: bool = names.len() <= ALWAYS_LISTED;
        let (mut rows, mut left_out): (Vec<Row>, usize) = (Vec::new(), 0);
        for (place, name) in names.iter().enumerate() {
            let key: Term = program.engine.variable(name, Span::default());
            match self.at.entry(&key) {
                Some(entry)
                    if place >= self.most.max(ALWAYS_LISTED) && !self.is_new(entry.written) =>
                {
                    left_out += usize::from(!program.engine.is_function(&entry.value))
                }
                Some(_) => rows.extend(self.variable(&key, self.at.key_of(&key) == key)),
                None if has_few && program.outline.globals().contains(name) => {
                    let subscripts = program.outline.subscripts();
                    let is_array: bool =
                        key.as_name().is_some_and(|it| subscripts.contains_key(&it));
                    rows.push(Row::unset(name.to_string()));
                    rows.extend(is_array.then(|| Row::blank(RowKind::Indices)));
                }
                None => {}
            }
        }
        rows.extend(more(left_out, ""));
        rows
    }

    /// The local variables that belong to no block or call around the redex.
    fn of_other_threads(&self, machine: &RuleMachine) -> Vec<Row> {
        let program = self.at.program();
        if !program.has_locals() || !machine.may_have_threads() {
            return Vec::new();
        }
        let own: FxHashSet<Term> =
            machine.scopes(usize::MAX).into_iter().flat_map(|scope| scope.locals).collect();
        let store: Option<Term> = self.at.store_term();
        let keys = store.iter().filter_map(Term::as_map).flat_map(|map| map.iter());
        let others: Vec<&Term> = (keys.map(|(key, _)| key))
            .filter(|key| !own.contains(*key) && program.name_of(key).contains('@'))
            .collect();
        let listed = others.iter().take(ALWAYS_LISTED).flat_map(|key| self.variable(key, false));
        let mut rows: Vec<Row> = listed.collect();
        rows.extend(more(others.len().saturating_sub(ALWAYS_LISTED), ""));
        if !rows.is_empty() {
            rows.insert(0, Row::heading(Class::Comment, "other threads".to_owned()));
        }
        rows
    }

    /// The variables of the blocks outside all calls, and then those of each running call.
    fn locals(&self, machine: &RuleMachine) -> Vec<Row> {
        const MOST_CALLS: usize = 8;
        let scopes = machine.scopes(MOST_CALLS);
        let depth: usize = machine.call().map_or(0, |call| call.depth);
        let mut rows: Vec<Row> =
            more(depth.saturating_sub(scopes.len()), " calls").into_iter().collect();
        for (outward, scope) in scopes.iter().enumerate().rev() {
            match &scope.function {
                Some(function) => rows.push(Row::heading(Class::Function, format!("{function}()"))),
                None if !scope.locals.is_empty() => {
                    rows.push(Row::heading(Class::Comment, "block".to_owned()))
                }
                None => {}
            }
            rows.extend(scope.locals.iter().rev().flat_map(|key| self.variable(key, outward == 0)));
        }
        rows
    }

    fn variable(&self, key: &Term, is_in_scope: bool) -> Vec<Row> {
        let (at, program) = (self.at, self.at.program());
        let Some(entry) = at.entry(key).filter(|entry| !program.engine.is_function(&entry.value))
        else {
            return Vec::new();
        };
        let value: Datum = program.printer.brief_datum(&entry.value);
        let row: Row = Row::variable(program.name_of(key).to_string(), &value);
        let row = Row { changed: self.is_new(entry.written), ..row };
        match program.engine.array(&entry.value) {
            Some(elements) => Array { at, key, elements, reads: &self.reads, is_in_scope }
                .rows(row, self.most.saturating_sub(3).max(2)),
            None => vec![row],
        }
    }

    fn is_new(&self, written: u64) -> bool {
        self.at.step() > 0 && stamp::step(written) == self.at.step()
    }
}
