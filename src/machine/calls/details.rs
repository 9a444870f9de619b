//! A call's function, its arguments and what it comes to.

use super::crossing::Rewrite;
use super::operands::{NAMELESS, arguments_of, name_in};
use crate::definition::Schema;
use crate::machine::state::State;
use crate::machine::{RuleMachine, Setup};
use crate::semantics::{
    Datum, Fate, Finishing, Interrupted, Invocation, Machine, Name, Print, ProgramPoint, Replay,
};
use crate::term::{Origin, Term};

impl Setup {
    /// An argument or a result. A function goes by its name.
    pub(in crate::machine) fn passed(&self, value: &Term) -> Datum {
        let body: Option<&Term> = value.kids().last().filter(|_| self.engine.is_function(value));
        (body.and_then(|body| self.outline.function_with_body(body.span())))
            .map_or_else(|| self.printer.brief_datum(value), Datum::Text)
    }

    /// What a call that has come to this term has done.
    fn fate(&self, result: Option<&Term>) -> Fate {
        // A statement has finished if a sequence drops it, as `skip; s → s` does.
        let is_dropped = |term: &Term| {
            self.engine.definition.rules.iter().map(|rule| &rule.conclusion).any(|step| {
                matches!(self.engine.subject_pattern(step), Some(Schema::Form(_, operands))
                    if matches!(&operands[..], [Schema::Form(first, none), rest]
                        if Some(*first) == term.form()
                            && none.is_empty()
                            && self.engine.subject_after(step) == Some(rest)))
            })
        };
        match result {
            None => Fate::Returned(Datum::Nothing),
            Some(value @ Term::Constant { is_alias: true, .. })
                if value.as_truth() == Some(false) =>
            {
                Fate::Returned(Datum::Nothing)
            }
            Some(value) if self.engine.is_datum(value) => Fate::Returned(self.passed(value)),
            Some(term) if is_dropped(term) => Fate::Returned(Datum::Nothing),
            // The rules may call their values by another letter than `v`.
            Some(value) if !value.kids().is_empty() && self.engine.is_value(value) => {
                Fate::Returned(self.passed(value))
            }
            Some(term) => Fate::Left(self.printer.doc(term, &[], Print::LINE).to_string()),
        }
    }
}

impl State {
    fn rewrite(&self, program: &Setup) -> Option<Rewrite<'_>> {
        Rewrite::of(program, self.step(program)?, self.focus.innermost.as_deref())
    }

    /// The position of the call that is the redex, if the next step ends it.
    pub(in crate::machine) fn ending_call(
        &self,
        program: &Setup,
        has_threads: bool,
    ) -> Option<usize> {
        let redex: &Term = self.redex(program).filter(|redex| program.is_call(redex.form()))?;
        let rewrite: Rewrite = self.rewrite(program)?;
        let crossing = rewrite.crossing(program, has_threads)?;
        let offset = rewrite.calls_before(program).iter().position(|(it, _)| it.is_same(redex))?;
        Some(crossing.first + offset).filter(|&position| crossing.forward(position).is_none())
    }

    /// The calls of the source that the run has just come into, innermost first.
    fn written_calls(&self, program: &Setup) -> Vec<Term> {
        let new = self.focus.frames().take_while(|frame| frame.depth > self.focus.settled);
        let frames = new.filter(|frame| program.is_call(Some(frame.parent.form)));
        let below = self.below_frames(program).into_iter().rev();
        (below.filter(|term| program.is_call(term.form())).cloned())
            .chain(frames.map(|frame| Term::Node(frame.parent.clone())))
            .take_while(|call| call.origin() == Origin::Written)
            .collect()
    }

    /// The position, the depth and the function of each of `written_calls`.
    pub(super) fn unstarted_calls(&self, program: &Setup) -> Vec<(usize, usize, Name)> {
        let calls: Vec<Term> = self.written_calls(program);
        if calls.is_empty() {
            return Vec::new();
        }
        let path: Vec<usize> =
            self.step(program).map(|step| program.engine.redex_path(step)).unwrap_or_default();
        let way = self.way(program, &path, self.counters.choices > 0);
        let is_redex: bool =
            self.below_frames(program).last().is_some_and(|it| program.is_call(it.form()));
        let place = |(out, call): (usize, &Term)| {
            let from = |count: usize| count + usize::from(is_redex) - out;
            let function: Name = name_in(program, call.kids()).unwrap_or(NAMELESS.into());
            (from(way.count) - 1, from(way.depth), function)
        };
        calls.iter().enumerate().map(place).collect()
    }
}

fn look<T>(
    run: &mut dyn Replay,
    step: u64,
    mut see: impl FnMut(&RuleMachine, &State) -> Option<T>,
) -> Result<Option<T>, Interrupted> {
    let mut seen: Option<T> = None;
    run.find(step, step, &mut |at| {
        seen = RuleMachine::of(at).and_then(|at| see(at, &at.state()));
        true
    })?;
    Ok(seen)
}

/// Where a rule evaluates the arguments as it begins the call, their values are those that it is about to bind.
fn arguments(program: &Setup, written: &Term, call: &Term) -> Vec<Datum> {
    let mut terms: Vec<&Term> = arguments_of(program, written);
    if !terms.iter().all(|term| program.engine.is_datum(term)) {
        let bindings = program.scaffolding(call.kids(), call.span());
        let bindings = bindings.filter(|term| program.binds(term, call.span()));
        let values =
            bindings.filter_map(|it| it.kids().iter().find(|it| program.engine.is_datum(it)));
        let values: Vec<&Term> = values.take(terms.len()).collect();
        if values.len() == terms.len() {
            terms = values;
        }
    }
    terms.into_iter().map(|term| program.passed(term)).collect()
}

pub fn invocation(
    program: &Setup,
    step: u64,
    position: usize,
    run: &mut dyn Replay,
) -> Result<Invocation, Interrupted> {
    let made = |at: &RuleMachine, state: &State| {
        let rewrite: Rewrite = state.rewrite(program)?;
        let offset: usize =
            position.checked_sub(rewrite.way(program, at.may_have_threads()).count)?;
        let (call, _) = *rewrite.calls_after(program).get(offset)?;
        let redex: &Term = state.redex(program)?;
        Some(Invocation {
            function: rewrite.function_of(program, call),
            arguments: arguments(program, redex, call),
            site: state.span(program, redex),
        })
    };
    let written = |_: &RuleMachine, state: &State| {
        let mut calls =
            state.unstarted_calls(program).into_iter().zip(state.written_calls(program));
        let ((.., function), call) = calls.find(|((at, ..), _)| *at == position)?;
        Some(Invocation {
            function,
            arguments: arguments(program, &call, &call),
            site: call.span(),
        })
    };
    match step.checked_sub(1).map(|before| look(run, before, made)).transpose()?.flatten() {
        Some(invocation) => Ok(invocation),
        None => look(run, step, written)?.ok_or(Interrupted),
    }
}

pub fn fate(
    program: &Setup,
    step: u64,
    position: usize,
    run: &mut dyn Replay,
) -> Result<Fate, Interrupted> {
    let fate = |at: &RuleMachine, state: &State| {
        let rewrite: Rewrite = state.rewrite(program)?;
        let offset: usize =
            position.checked_sub(rewrite.way(program, at.may_have_threads()).count)?;
        Some(match *rewrite.calls_before(program).get(offset)? {
            (_, false) => Fate::Dropped,
            (call, _) if call.is_same(rewrite.before) => program.fate(rewrite.after.as_ref()),
            _ => program.fate(program.reduct(program.engine.axiom(rewrite.step)).as_ref()),
        })
    };
    let fate: Fate = look(run, step - 1, fate)?.ok_or(Interrupted)?;
    if fate != Fate::Returned(Datum::Boolean(false)) {
        return Ok(fate);
    }
    // A body that ends in a statement such as `print` hands on a `false` that is no result.
    let is_scope = |at: &dyn Machine| at.finishes() == Some(Finishing::Scope);
    let last: u64 = run.rfind(step - 1, &mut |at| !is_scope(at))?.unwrap_or(0);
    let is_statement = |at: &RuleMachine, _: &State| {
        Some(!at.may_have_threads() && at.finishes() == Some(Finishing::Statement))
    };
    let is_returned = |_: &RuleMachine, state: &State| {
        Some(program.engine.returns(state.redex(program)?.kids().last()?.form()?))
    };
    let is_nothing: bool = look(run, last, is_statement)? == Some(true)
        && look(run, step - 1, is_returned)? != Some(true);
    Ok(if is_nothing { Fate::Returned(Datum::Nothing) } else { fate })
}
