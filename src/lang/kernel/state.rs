//! A configuration, and the loop that steps it.

use super::code::{Arrival, Cell, CellId, Code, DONE, NONE};
use super::operators::Meter;
use super::rules::{Redex, Reduct, Rules};
use super::table::Table;
use super::{Form, Value};
use crate::semantics::Pause;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Slot {
    pub value: Option<Value>,
    /// The step that wrote it.
    pub written: u64,
}

/// How far a loop's latest run has got. No rule reads it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub entered: u64,
    pub unfolded: u64,
    pub iteration: u64,
}

impl Tally {
    /// The tally once the loop has unfolded at `step`.
    #[inline(always)]
    pub fn unfolding(self, step: u64, is_first: bool) -> Tally {
        match is_first {
            true => Tally {
                entered: step,
                unfolded: step,
                iteration: 1,
            },
            false => Tally {
                unfolded: step,
                iteration: self.iteration + 1,
                ..self
            },
        }
    }
}

/// Where a run stands.
#[derive(Clone, Copy, Debug)]
pub struct Focus {
    pub step: u64,
    /// Work beyond one unit a step.
    pub charged: u64,
    /// The redex, the stuck term or `DONE`.
    pub at: CellId,
    /// The last step's redex; `NONE` at step 0.
    pub contracted: CellId,
    /// The term that took its place; `NONE` if a value did.
    pub became: CellId,
}

pub struct State {
    pub focus: Focus,
    /// The values to the left of the redex and in it. Those beyond are leftovers.
    pub values: Vec<Value>,
    pub slots: Table<Slot>,
    /// By loop. Only those of the running loops mean anything.
    pub tallies: Vec<Tally>,
}

impl State {
    pub fn start(code: &Code, store: &[(u32, Value)]) -> State {
        let mut state = State {
            focus: Focus {
                step: 0,
                charged: 0,
                at: DONE,
                contracted: NONE,
                became: code.root,
            },
            values: vec![Value::Gone; code.deepest + 2],
            slots: Table::new(code.names.len()),
            tallies: vec![Tally::default(); code.loops.len()],
        };
        for (slot, value) in store {
            state.slots.get_mut(*slot).value = Some(value.clone());
        }
        state.focus.at = refocus(
            &code.cells,
            code[code.root].entry,
            &mut state.values,
            &mut state.slots,
            0,
        )
        .0;
        state
    }

    pub fn live_values(&self, code: &Code) -> &[Value] {
        let cell: &Cell = &code[self.focus.at];
        let count: usize = if self.focus.at == DONE {
            1
        } else {
            cell.depth as usize + usize::from(cell.operands)
        };
        &self.values[..count]
    }

    pub fn redex<'a>(&'a self, code: &'a Code, meter: &'a Meter) -> Option<Redex<'a>> {
        let id: CellId = self.focus.at;
        (id != DONE).then(|| Redex {
            id,
            cell: &code[id],
            code,
            values: &self.values,
            slots: &self.slots,
            meter,
        })
    }

    /// As [`Machine::advance`](crate::semantics::Machine::advance).
    #[inline(always)]
    pub fn run<R: Rules + ?Sized>(
        &mut self,
        rules: &R,
        code: &Code,
        until: u64,
        pause: Pause,
    ) -> bool {
        let meter = Meter {
            until: until.into(),
            ..Meter::default()
        };
        let (cells, values, slots) = (&code.cells[..], &mut self.values[..], &mut self.slots);
        let Focus {
            mut step,
            mut at,
            mut contracted,
            mut became,
            charged,
        } = self.focus;
        let mut cell: &Cell = &cells[at as usize];
        let mut is_stuck: bool = false;
        // `DONE` is known by its form, so that this test joins the rules' dispatch.
        while step < meter.until.get() && cell.form != Form::Elided {
            let Ok((_, reduct)) = rules.contract(&Redex {
                id: at,
                cell,
                code,
                values,
                slots,
                meter: &meter,
            }) else {
                is_stuck = true;
                break;
            };
            step += 1;
            contracted = at;
            let onward: CellId;
            (became, onward) = match reduct {
                Reduct::Value(value) => {
                    put(&mut values[cell.depth as usize], value);
                    (NONE, cell.onward(at))
                }
                Reduct::Assigned { stored, result } => {
                    put(&mut values[cell.depth as usize], result);
                    let slot: &mut Slot = slots.get_mut(cell.slot);
                    slot.written = step;
                    put(slot.value.get_or_insert(Value::Gone), stored);
                    (NONE, cell.next)
                }
                Reduct::Term(term, entry) => (term, entry),
                Reduct::Unfolded => {
                    let is_first: bool = code.loop_cells[cell.in_loop as usize].0 == at;
                    let tally: &mut Tally = &mut self.tallies[cell.in_loop as usize];
                    *tally = tally.unfolding(step - 1, is_first);
                    (cell.becomes, cell.entries[3])
                }
                Reduct::Substituted => {
                    *slots.get_mut(cell.slot) = Slot {
                        value: Some(values[cell.depth as usize].clone()),
                        written: step,
                    };
                    (cell.kids[1], cell.entries[1])
                }
            };
            let after: Pause = cell.after;
            (at, cell) = refocus(cells, onward, values, slots, step);
            if pause.meets(after.or(cell.before)) {
                break;
            }
        }
        self.focus = Focus {
            step,
            at,
            contracted,
            became,
            charged: charged + meter.charged.get(),
        };
        at != DONE && !is_stuck
    }

    /// The cells that the last step came by on its way to the redex, that included.
    pub fn approach<'a>(&self, code: &'a Code) -> impl Iterator<Item = CellId> + 'a {
        let Focus {
            at,
            contracted,
            became,
            ..
        } = self.focus;
        let first: CellId = if became == NONE {
            code[contracted].next
        } else {
            code[became].entry
        };
        std::iter::successors(Some(first), move |&id| (id != at).then(|| code[id].next))
    }
}

/// As `*place = value`, but it writes before it drops, so the new value need not wait in memory.
#[inline(always)]
fn put(place: &mut Value, value: Value) {
    if let Value::Big(old) = std::mem::replace(place, value) {
        drop(old);
    }
}

/// Passes over what takes no step, to the next redex.
#[inline(always)]
fn refocus<'a>(
    cells: &'a [Cell],
    mut id: CellId,
    values: &mut [Value],
    slots: &mut Table<Slot>,
    step: u64,
) -> (CellId, &'a Cell) {
    loop {
        let cell: &Cell = &cells[id as usize];
        if cell.arrival == Arrival::Stop {
            return (id, cell);
        }
        let value: &mut Value = &mut values[cell.depth as usize];
        if cell.arrival == Arrival::Literal {
            put(value, cell.literal.clone());
        } else if !pass_name(cell, value, slots, step) {
            return (id, cell);
        }
        id = cell.onward(id);
    }
}

/// False at a free variable.
#[inline(never)]
fn pass_name(cell: &Cell, value: &mut Value, slots: &mut Table<Slot>, step: u64) -> bool {
    match (cell.arrival, &slots[cell.slot].value) {
        (Arrival::Bind, _) => {
            *slots.get_mut(cell.slot) = Slot {
                value: Some(value.clone()),
                written: step,
            }
        }
        (_, Some(substituted)) => *value = substituted.clone(),
        (_, None) => return false,
    }
    true
}
