//! What a write was computed from: all that was read since the run came to the term that wrote it.

use super::outline::is_spelled;
use super::position::Enclosing;
use super::{RuleMachine, RuleProgram};
use crate::semantics::{Interrupted, Machine, Origin, Read, Replay};
use crate::term::Term;
use rustc_hash::FxHashSet;

pub fn origin(
    program: &RuleProgram,
    written: u64,
    run: &mut dyn Replay,
) -> Result<Origin, Interrupted> {
    let mut writer: Option<(Enclosing, Option<Term>)> = None;
    let mut span = Default::default();
    run.find(written - 1, written - 1, &mut |at: &dyn Machine| {
        span = at.span().unwrap_or_default();
        writer = RuleMachine::of(at).and_then(|at| {
            let position = at.position();
            // A parameter is declared by a term that no source has, so it is the call that wrote it.
            let call = position.enclosing(program).find(|term| is_spelled(&term.span));
            let own: Enclosing = position.enclosing(program).next()?;
            let is_parameter: bool = own.calls > 0 && !is_spelled(&own.span);
            let writer: Enclosing =
                call.filter(|_| is_parameter).map_or(own, |call| Enclosing { form: None, ..call });
            Some((writer, at.store_term()))
        });
        true
    })?;
    let Some((writer, store)) = writer else {
        return Err(Interrupted);
    };
    // An abstract machine rewrites the whole of its code at each step, so there it is all since the write before.
    let has_parts: bool =
        (0..program.engine.definition.rules.len()).any(|rule| program.engine.looks_inside(rule));
    let is_within = |at: &RuleMachine| match has_parts {
        true => {
            let position = at.position();
            let mut enclosing =
                position.enclosing(program).take_while(|term| term.calls >= writer.calls);
            enclosing.any(|term| {
                (term.span, term.calls) == (writer.span, writer.calls)
                    && writer.form.is_none_or(|form| term.form == Some(form))
            })
        }
        false => at.store_term().zip(store.as_ref()).is_some_and(|(now, then)| now == *then),
    };
    let outside: Option<u64> = match writer.is_unstarted && has_parts {
        true => (written - 1).checked_sub(1),
        false => run.rfind(written - 1, &mut |at| !RuleMachine::of(at).is_some_and(is_within))?,
    };
    let (mut reads, mut seen): (Vec<Read>, FxHashSet<(String, u64)>) = Default::default();
    run.find(outside.map_or(0, |step| step + 1), written - 1, &mut |at| {
        reads.extend(
            at.reads()
                .into_iter()
                .filter(|read| seen.insert((read.place.clone(), read.binding.written))),
        );
        false
    })?;
    Ok(Origin { span, reads })
}
