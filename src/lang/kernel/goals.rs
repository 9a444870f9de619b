//! Questions about a recorded run: the premises of a big step, and what a write was computed from.

use super::big_step::{datum, literal_rule, source_phrase};
use super::code::{Arrival, CellId, Code, NONE};
use super::evaluate::evaluate;
use super::machine::KernelMachine;
use super::operators::Meter;
use super::rules::{Plan, Rules};
use super::state::Slot;
use super::table::Frozen;
use super::{Form, Value};
use crate::semantics::{
    Expansion, Goal, Interrupted, Machine, Origin, Premise, Read, Replay, Rule,
};
use std::rc::Rc;

/// The first step in `from..=to` whose configuration gives something.
fn find<T>(
    run: &mut dyn Replay,
    from: u64,
    to: u64,
    mut look: impl FnMut(&KernelMachine) -> Option<T>,
) -> Result<Option<(u64, T)>, Interrupted> {
    let mut seen: Option<T> = None;
    let step: Option<u64> = run.find(from, to, &mut |at: &dyn Machine| {
        seen = KernelMachine::of(at).and_then(&mut look);
        seen.is_some()
    })?;
    Ok(step.zip(seen))
}

pub fn expand(
    code: &Rc<Code>,
    rules: &dyn Rules,
    goal: &Goal,
    run: &mut dyn Replay,
) -> Result<Expansion, Interrupted> {
    let id: CellId = goal.key as CellId;
    let cell = &code[id];
    let mut premises: Vec<Premise> = Vec::new();
    let mut values: Vec<Value> = Vec::new();
    let mut reached: u64 = goal.first;
    loop {
        let (rule, plan): (&'static Rule, Plan) = rules.big_step(cell.form, &values);
        let (part, is_last) = match plan {
            Plan::Premise(kid) => (cell.kids[kid], false),
            Plan::Last(kid) => (cell.kids[kid], true),
            Plan::Body => (cell.kids[1], true),
            Plan::Again => (id, true),
            Plan::Compute(kid) => {
                let compute = |at: &KernelMachine| {
                    evaluate(code, cell.kids[kid], &Meter::default(), &mut |slot| {
                        at.read(slot)
                    })
                    .ok()
                };
                match find(run, goal.first, goal.first, compute)? {
                    Some((_, value)) => values.push(value),
                    None => return Ok(Expansion { rule, premises }),
                }
                continue;
            }
            Plan::Literal => {
                return Ok(Expansion {
                    rule: literal_rule(rules, &cell.literal),
                    premises,
                });
            }
            Plan::Lookup if cell.arrival == Arrival::Substituted => {
                let value: Option<Value> = goal.value.as_ref().and_then(Value::of);
                return Ok(Expansion {
                    rule: value.map_or(rule, |value| literal_rule(rules, &value)),
                    premises,
                });
            }
            Plan::Lookup | Plan::Assign { .. } | Plan::Give(_) | Plan::Fail(_) => {
                return Ok(Expansion { rule, premises });
            }
        };
        let Some((mut premise, value)) =
            locate(code, part, part == id, is_last, reached, goal, run)?
        else {
            return Ok(Expansion { rule, premises });
        };
        reached = premise.last;
        if is_last && value.is_none() {
            premise.value = goal.value.clone();
        }
        let continues: bool =
            is_last && matches!(cell.form, Form::Seq | Form::While) && code[part].form == cell.form;
        premises.push(Premise {
            goal: premise,
            continues,
        });
        match value {
            Some(value) if !is_last => values.push(value),
            _ => return Ok(Expansion { rule, premises }),
        }
    }
}

/// The steps that a premise spans, from `from` on, and its value if that can be seen; none if it is never begun.
fn locate(
    code: &Rc<Code>,
    part: CellId,
    is_again: bool,
    is_last: bool,
    from: u64,
    parent: &Goal,
    run: &mut dyn Replay,
) -> Result<Option<(Goal, Option<Value>)>, Interrupted> {
    let cell = &code[part];
    let takes_no_step: bool = matches!(cell.arrival, Arrival::Literal | Arrival::Substituted);
    let has_begun = |at: &KernelMachine| match cell.arrival {
        _ if is_again => at.unfolds() == Some(cell.in_loop as usize),
        Arrival::Literal | Arrival::Substituted if !is_last => true,
        Arrival::Literal | Arrival::Substituted => at.step() == parent.last,
        _ => at.is_within(part),
    };
    let from: u64 = if takes_no_step && is_last {
        parent.last
    } else {
        from
    };
    let Some((first, slots)) = find(run, from, parent.last, |at| {
        has_begun(at).then(|| at.substitution())
    })?
    else {
        return Ok(None);
    };
    let slots: Frozen<Slot> = slots;
    let (last, value): (u64, Option<Value>) = match cell.arrival {
        Arrival::Literal => (first, Some(cell.literal.clone())),
        Arrival::Substituted => (
            first,
            slots.get(&cell.slot).and_then(|slot| slot.value.clone()),
        ),
        _ if is_last => (parent.last, None),
        _ => {
            let result = |at: &KernelMachine| {
                (!at.is_within(part)).then(|| at.state.values[cell.depth as usize].clone())
            };
            // Outside all loops a term runs once, so its end can be found by halving, however long it takes.
            let (mut low, mut high) = (
                first,
                if code[parent.key as CellId].in_loop == NONE {
                    parent.last
                } else {
                    first
                },
            );
            while high - low > 64 {
                let middle: u64 = low + (high - low) / 2;
                *(if find(run, middle, middle, result)?.is_some() {
                    &mut high
                } else {
                    &mut low
                }) = middle;
            }
            find(run, low, parent.last, result)?
                .map_or((parent.last, None), |(last, value)| (last, Some(value)))
        }
    };
    let goal = Goal {
        key: u64::from(part),
        term: source_phrase(code, part, &slots),
        span: cell.span,
        first,
        last,
        value: value.as_ref().map(|value| datum(code, value)),
    };
    Ok(Some((goal, value)))
}

/// Explains the write that gave `name` its value at step `written`.
pub fn origin(
    code: &Code,
    name: &str,
    written: u64,
    run: &mut dyn Replay,
) -> Result<Origin, Interrupted> {
    let writer = |at: &KernelMachine| {
        let is_named = |slot: u32| &*code.names[slot as usize] == name;
        let binder = code
            .scopes(at.state.focus.at)
            .find(|binder| is_named(binder.slot) && at.state.slots[binder.slot].written == written);
        Some(binder.unwrap_or(&code[at.state.focus.contracted]))
    };
    let Some((_, writer)) = find(run, written, written, writer)? else {
        return Err(Interrupted);
    };
    let is_outside = |at: &KernelMachine| !writer.extent.contains(&at.state.focus.at);
    let outside: Option<u64> = run.rfind(written - 1, &mut |at| {
        KernelMachine::of(at).is_some_and(is_outside)
    })?;
    let mut reads: Vec<Read> = Vec::new();
    let mut seen: std::collections::HashSet<(String, u64)> = std::collections::HashSet::new();
    find(run, outside.map_or(0, |step| step + 1), written - 1, |at| {
        reads.extend(
            at.reads()
                .into_iter()
                .filter(|read| seen.insert((read.place.clone(), read.binding.written))),
        );
        None::<()>
    })?;
    let substituted = |at: &KernelMachine| Some(substituted_reads(at, writer.kids[0]));
    if writer.form == Form::Let
        && let Some((_, substituted)) = find(run, written, written, substituted)?
    {
        reads.extend(substituted);
    }
    Ok(Origin {
        span: writer.span,
        reads,
    })
}

/// The values that substitution put into a term, which no step reads.
fn substituted_reads(at: &KernelMachine, term: CellId) -> Vec<Read> {
    let cells = at.code[term].extent.clone().map(|id| &at.code[id]);
    let mut slots: Vec<u32> = cells
        .filter(|cell| cell.arrival == Arrival::Substituted)
        .map(|cell| cell.slot)
        .collect();
    slots.sort_unstable();
    slots.dedup();
    slots
        .into_iter()
        .filter_map(|slot| at.read_of(slot))
        .collect()
}
