//! Chooses the rows of the Store pane.

use super::fitting::variable_of;
use crate::debugger::{Debugger, natural_key};
use crate::semantics::{Bindings, Datum, Name, Row};
use std::cell::OnceCell;

/// A store that is only names with values.
#[derive(Default)]
pub struct Variables {
    /// All of the program's variables, in order, so that a large store is not sorted for each frame.
    all: OnceCell<Vec<Name>>,
}

impl Variables {
    /// At most `most` rows, with those `in_use` among them; and how many are left out.
    pub fn rows(&self, debugger: &Debugger, in_use: &[String], most: usize) -> (Vec<Row>, usize) {
        const QUICK_TO_SORT: usize = 1000;
        let store: Bindings = debugger.at().store();
        if let Some(rows) = with_those_to_come(debugger, &store, most) {
            return (rows, 0);
        }
        let sorted = |mut names: Vec<Name>| {
            names.sort_by_cached_key(|name| natural_key(name));
            names
        };
        let few: Vec<Name>;
        let all: &[Name] = if store.len() <= QUICK_TO_SORT {
            few = sorted(store.keys().cloned().collect());
            &few
        } else {
            self.all.get_or_init(|| sorted(debugger.loaded().program.variables()))
        };
        let pinned = || in_use.iter().map(String::as_str);
        let others = all.iter().map(|name| &**name).filter(|name| pinned().all(|it| it != *name));
        let bound = pinned().chain(others).filter_map(|name| Some((name, store.get(name)?)));
        let mut shown: Vec<(&str, &Datum)> = bound.take(most).collect();
        shown.sort_by_cached_key(|(name, _)| natural_key(name));
        let rows: Vec<Row> =
            shown.iter().map(|(name, value)| Row::variable((*name).to_owned(), value)).collect();
        (rows, store.len() - shown.len())
    }
}

/// If there is room, each variable has its row from the start, so that a new one moves no other.
fn with_those_to_come(debugger: &Debugger, store: &Bindings, most: usize) -> Option<Vec<Row>> {
    let program = debugger.loaded().rule_program().filter(|_| (1..=most).contains(&store.len()))?;
    let to_come = program.outline.globals().iter().filter(|name| !store.contains_key(*name));
    let mut names: Vec<&Name> = store.keys().chain(to_come).take(most + 1).collect();
    names.sort_by_cached_key(|name| natural_key(name));
    let row = |name: &&Name| match store.get(*name) {
        Some(value) => Row::variable(name.to_string(), value),
        None => Row::unset(name.to_string()),
    };
    (names.len() <= most).then(|| names.iter().map(row).collect())
}

/// The language's own picture, and the places that are `read` and that it leaves out.
pub fn pictured(debugger: &mut Debugger, read: &[String], most: usize, width: usize) -> Vec<Row> {
    let mut rows: Vec<Row> = debugger.at().picture(most, width);
    let mut added: Vec<Row> = Vec::new();
    // Making room for one can push out another.
    while let Some(missing) = read.iter().find_map(|place| {
        // An element is in view with its array.
        let is_it = |row: &Row| {
            let shown: Option<&str> = row.place.as_deref();
            shown == Some(place)
                || shown == Some(variable_of(place))
                || (row.cells.is_some() && shown.map(variable_of) == Some(variable_of(place)))
        };
        let is_missing: bool = added.len() < most / 2 && !rows.iter().chain(&added).any(is_it);
        let value = is_missing.then(|| debugger.value_at(place, debugger.step()))??;
        Some(Row::variable(place.clone(), &value))
    }) {
        added.push(missing);
        if rows.len() + added.len() > most {
            rows = debugger.at().picture(most - added.len(), width);
        }
    }
    added.extend(rows);
    added
}
