//! Follows a written value back to what was read to compute it.
//!
//! Each value on the stack carries the step that worked it out, so this seeks and never scans.

use super::code::Redex;
use super::machine::Stepper;
use super::runtime::Slot;
use super::value::Std;
use crate::semantics::{
    Computed, Contribution, Interrupted, NextStep, ProgramPoint, Read, Replay, Workings,
};
use crate::syntax::Span;
use std::collections::HashSet;

/// A call's result comes from its arguments and, this many calls deep, from what its body read.
const CALLS_FOLLOWED: usize = 1;

/// Looks at the configuration of one step.
pub fn look<T>(
    run: &mut dyn Replay,
    step: u64,
    mut see: impl FnMut(&Stepper) -> T,
) -> Result<Option<T>, Interrupted> {
    let mut seen: Option<T> = None;
    run.find(step, step, &mut |machine| {
        seen = Some(see(Stepper::behind(machine)));
        true
    })?;
    Ok(seen)
}

/// The 2 of `a[2]`.
fn index_in(place: &str) -> Option<usize> {
    place.strip_suffix(']')?.rsplit_once('[')?.1.trim().parse().ok()
}

/// Which operand of a call or a constructor went to `place`, a parameter or an element.
fn operand_for(at: &Stepper, place: &str, operands: &[Slot]) -> Option<Slot> {
    let tree = &at.program.tree;
    let index: usize = match at.site().redex {
        Redex::Call(_) => {
            let function = &tree[at.state.memory.function_of(operands[0].value)?];
            1 + function.parameters.iter().position(|&parameter| &*tree[parameter].name == place)?
        }
        Redex::Build(..) => index_in(place)?,
        _ => return None,
    };
    operands.get(index).copied()
}

/// With `into_calls`, a call counts by what was read for it, and not by its result.
pub fn workings(
    of: Computed,
    written: u64,
    into_calls: bool,
    run: &mut dyn Replay,
) -> Result<Workings, Interrupted> {
    let mut found = Workings { span: Span::default(), step: written, contributions: Vec::new() };
    let mut pending: Vec<(u64, usize)> = vec![(written, 0)];
    let mut listed: HashSet<(String, u64, String)> = HashSet::new();
    // The step that worked a result out, which shows where the result stands.
    let mut result: Option<u64> = None;
    while let Some((step, calls)) = pending.pop() {
        look(run, step - 1, |at| {
            let mut operands: Vec<Slot> = at.operands();
            if step == written || result == Some(step) {
                let is_return: bool = matches!(at.site().redex, Redex::Return) && step != written;
                let call = at.state.frames.last().filter(|_| is_return);
                let site = call.map(|it| at.program.tree[at.program.code.site(it.call).node].span);
                found.span = site.or(at.span()).unwrap_or_default();
            }
            if let (Computed::Write(place), true) = (of, step == written) {
                if let Some(operand) = operand_for(at, place, &operands) {
                    operands = vec![operand];
                } else if at.called_on_one() == Some(Std::Clone)
                    && let Some(read) =
                        index_in(place).and_then(|index| at.read_element(1, index as i64))
                {
                    return found.contributions.push(Contribution::Read { read, at: step - 1 });
                }
            }
            let is_new = |Read { place, binding }: &Read| {
                listed.insert((place.clone(), binding.written, binding.value.to_string()))
            };
            let reads: Vec<Read> = at.reads().into_iter().filter(is_new).collect();
            found.contributions.extend(Contribution::all(reads, step - 1));
            let sources = |slots: &[Slot], calls: usize| -> Vec<(u64, usize)> {
                slots
                    .iter()
                    .rev()
                    .filter(|slot| slot.written > 0)
                    .map(|slot| (slot.written, calls))
                    .collect()
            };
            match (at.site().redex, at.state.frames.last()) {
                (Redex::Return, _) if step == written => {
                    pending = sources(&operands, 0);
                    result = pending.last().map(|&(step, _)| step);
                }
                (Redex::Return, _) if !into_calls => {
                    let position: usize = at.state.frames.len() - 1;
                    found.contributions.push(Contribution::Call { ended: step, position });
                }
                (Redex::Return, Some(frame)) => {
                    if calls < CALLS_FOLLOWED {
                        pending.extend(sources(&operands, calls + 1));
                    }
                    pending.push((frame.entered, calls));
                }
                // Neither a reference nor a container is a source: the element is.
                (Redex::Assign | Redex::Elem, _) => pending.extend(sources(&operands[1..], calls)),
                _ if at.called_on_one().and_then(Std::element).is_some() => {}
                _ => pending.extend(sources(&operands, calls)),
            }
        })?;
    }
    Ok(found)
}
