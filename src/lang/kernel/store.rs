//! The machine's slots as people see them: a store, an environment or the substitutions made.

use super::machine::KernelMachine;
use super::rules::Names;
use super::state::Slot;
use super::table::Frozen;
use super::{Form, Value};
use crate::semantics::{Bindings, Datum, Name, Row, RowKind, stamp};
use crate::syntax::Class;
use im::ordmap::DiffItem;
use std::cell::RefCell;
use std::collections::HashSet;

/// The store as last asked for, so that the next costs only what has changed.
#[derive(Default)]
pub struct StoreCache(RefCell<(Frozen<Slot>, Bindings)>);

pub fn bindings(machine: &KernelMachine) -> Bindings {
    match machine.code.character.names {
        Names::None | Names::Substitution => Bindings::new(),
        Names::Environment => {
            let slots: Vec<u32> = slots_in_scope(machine).collect();
            slots
                .into_iter()
                .rev()
                .filter_map(|slot| binding(machine, slot))
                .collect()
        }
        Names::Store => {
            let (known, bindings) = &mut *machine.store_cache.0.borrow_mut();
            let now: Frozen<Slot> = machine.state.slots.peek();
            for difference in known.diff(&now) {
                let (DiffItem::Add(&slot, _)
                | DiffItem::Remove(&slot, _)
                | DiffItem::Update {
                    new: (&slot, _), ..
                }) = difference;
                match binding(machine, slot) {
                    Some((name, value)) => bindings.insert(name, value),
                    None => bindings.remove(&machine.code.names[slot as usize]),
                };
            }
            *known = now;
            bindings.clone()
        }
    }
}

fn binding(machine: &KernelMachine, slot: u32) -> Option<(Name, Datum)> {
    let value: &Value = machine.state.slots[slot].value.as_ref()?;
    Some((machine.code.names[slot as usize].clone(), value.datum()))
}

/// Innermost first, and then the names that no `let` binds.
fn slots_in_scope(machine: &KernelMachine) -> impl Iterator<Item = u32> + '_ {
    let mut globals: Vec<u32> = machine.code.globals.values().copied().collect();
    globals.sort_unstable();
    let lets = machine
        .code
        .scopes(machine.state.focus.at)
        .map(|binder| binder.slot);
    lets.chain(globals.into_iter().rev())
        .filter(|&slot| machine.state.slots[slot].value.is_some())
}

pub fn bound_names(machine: &KernelMachine) -> Vec<Name> {
    slots_in_scope(machine)
        .map(|slot| machine.code.names[slot as usize].clone())
        .collect()
}

pub fn picture(machine: &KernelMachine, most: usize) -> Vec<Row> {
    match machine.code.character.names {
        Names::None => vec![remark("This language has no variables.".to_owned())],
        Names::Store => store_rows(machine, most),
        Names::Substitution => {
            let mut rows: Vec<Row> = scope_rows(machine, most);
            let heading: &str = if rows.is_empty() {
                "No store: a let substitutes."
            } else {
                "Substituted here:"
            };
            rows.insert(0, remark(heading.to_owned()));
            rows
        }
        Names::Environment => scope_rows(machine, most),
    }
}

fn store_rows(machine: &KernelMachine, most: usize) -> Vec<Row> {
    let (code, focus) = (&machine.code, machine.state.focus);
    let store: Bindings = bindings(machine);
    // The last two rows may be needed for the changed variable and for the count of the rest.
    let most: usize = if store.len() > most {
        most.saturating_sub(2)
    } else {
        most
    };
    let mut slots: Vec<u32> = store
        .keys()
        .take(most)
        .map(|name| code.globals[name])
        .collect();
    if focus.step > 0
        && code[focus.contracted].form == Form::Assign
        && !slots.contains(&code[focus.contracted].slot)
    {
        slots.push(code[focus.contracted].slot);
    }
    let mut rows: Vec<Row> = slots
        .iter()
        .map(|&slot| row(machine, slot, RowKind::Value))
        .collect();
    if store.len() > rows.len() {
        rows.push(remark(format!("… and {} more", store.len() - rows.len())));
    }
    rows
}

fn scope_rows(machine: &KernelMachine, most: usize) -> Vec<Row> {
    let mut seen: HashSet<&Name> = HashSet::new();
    let mut rows: Vec<Row> = Vec::new();
    for slot in slots_in_scope(machine).take(most) {
        let is_visible: bool = seen.insert(&machine.code.names[slot as usize]);
        rows.push(row(
            machine,
            slot,
            if is_visible {
                RowKind::Value
            } else {
                RowKind::Faint
            },
        ));
    }
    rows.reverse();
    rows
}

fn row(machine: &KernelMachine, slot: u32, kind: RowKind) -> Row {
    let name: String = machine.code.names[slot as usize].to_string();
    let Slot { value, written } = &machine.state.slots[slot];
    Row {
        kind,
        indent: 0,
        label: vec![(Class::Variable, name.clone())],
        value: value
            .iter()
            .map(Value::datum)
            .map(|datum| (datum.class(), datum.brief()))
            .chain((kind == RowKind::Faint).then(|| (Class::Comment, "  hidden".to_owned())))
            .collect(),
        place: (kind == RowKind::Value).then_some(name),
        changed: stamp::step(*written) > 0 && stamp::step(*written) == machine.state.focus.step,
    }
}

fn remark(text: String) -> Row {
    Row {
        kind: RowKind::Faint,
        indent: 0,
        label: Vec::new(),
        value: vec![(Class::Comment, text)],
        place: None,
        changed: false,
    }
}
