//! What a write, a test or a call's result was computed from: all that was read since the run came to its term.

use super::outline::is_spelled;
use super::position::Enclosing;
use super::trail::{Trail, depth};
use super::{RuleMachine, RuleProgram, extent, store};
use crate::semantics::{
    CallStack, Computed, Contribution, Interrupted, Machine, NextStep, ProgramPoint, Read, Replay,
    Workings,
};
use crate::syntax::Span;
use crate::term::Term;
use rustc_hash::FxHashSet;

/// With `into_calls`, a call counts by all that it read, and not by its result.
pub fn workings(
    program: &RuleProgram,
    of: Computed,
    step: u64,
    into_calls: bool,
    run: &mut dyn Replay,
) -> Result<Workings, Interrupted> {
    let writer = |at: &RuleMachine| {
        let position = at.position();
        // A parameter is declared by a term that no source has, so it is the call that wrote it.
        let call = position.enclosing(program).find(|term| is_spelled(&term.span));
        let own: Enclosing = position.enclosing(program).next()?;
        let call = call.filter(|_| own.calls > 0 && !is_spelled(&own.span));
        let entered = call.and_then(|call| at.running_since(call.calls as usize));
        let term: Enclosing = call.map_or(own, |call| Enclosing { form: None, ..call });
        Some((term, at.span().unwrap_or_default(), entered.unwrap_or(step)))
    };
    let (term, span, own) = extent::look(run, step - 1, writer)?.flatten().ok_or(Interrupted)?;
    let mut gathered = Gathered { into_calls, ..Gathered::default() };
    match of {
        Computed::Result => return result(program, term, step, run),
        Computed::Write(place) if program.has_locals() => {
            let argument = |at: &RuleMachine| Argument::bound_to(place, term, at);
            gathered.argument = extent::look(run, step, argument)?.flatten();
        }
        Computed::Write(_) | Computed::Test => {}
    }
    if (0..program.engine.definition.rules.len()).any(|rule| program.engine.looks_inside(rule)) {
        Trail::of(program, term, step - 1, run)?.visit(into_calls, run, |at| gathered.see(at))?;
    } else {
        // An abstract machine rewrites the whole of its code at each step, so there it is all since the write before.
        let store: Option<Term> = extent::look(run, step - 1, RuleMachine::store_term)?.flatten();
        let is_same = |at: &RuleMachine| store.is_some() && at.store_term() == store;
        let outside = run.rfind(step - 1, &mut |at| !RuleMachine::of(at).is_some_and(is_same))?;
        run.find(outside.map_or(0, |step| step + 1), step - 1, &mut |at| {
            RuleMachine::of(at).into_iter().for_each(|at| gathered.see(at));
            false
        })?;
    }
    Ok(Workings { span, step: own, contributions: gathered.contributions() })
}

/// A result comes from the `return` that the call has come to, or else from the last term that it worked out.
fn result(
    program: &RuleProgram,
    call: Enclosing,
    ended: u64,
    run: &mut dyn Replay,
) -> Result<Workings, Interrupted> {
    let jump = |at: &RuleMachine| {
        let state = at.state();
        let body: &Term = state.redex(program)?.kids().last()?;
        let is_jump: bool = is_spelled(&body.span()) && !program.engine.is_datum(body);
        let (form, span) = (body.form(), body.span());
        is_jump.then_some(Enclosing { form, span, is_unstarted: false, calls: call.calls + 1 })
    };
    let jump: Option<Enclosing> = extent::look(run, ended - 1, jump)?.flatten();
    let is_jump = |form, span| jump.is_some_and(|jump| (jump.form, jump.span) == (form, span));
    let hands_on = |at: &RuleMachine| {
        let state = at.state();
        let reduct = state.step(program).and_then(|it| program.reduct(program.engine.axiom(it)));
        program.is_local(state.redex(program).and_then(Term::form))
            || reduct.is_some_and(|term| is_jump(term.form(), term.span()))
    };
    let whole: Trail = Trail::of(program, call, ended - 1, run)?;
    let mut last_own = |test: &dyn Fn(&RuleMachine) -> bool| {
        let is_own = |at: &RuleMachine| at.step() + 1 < ended && !whole.passes_over(at.step());
        run.rfind(ended - 1, &mut |at| RuleMachine::of(at).is_some_and(|at| is_own(at) && test(at)))
    };
    let step: u64 = last_own(&|_| true)?.map_or(0, |step| step + 1);
    let last: u64 = last_own(&|at| depth(at) <= call.calls || !hands_on(at))?.unwrap_or(0);
    let source = |at: &RuleMachine| {
        let position = at.position();
        let mut in_call = position.enclosing(program).take_while(|term| term.calls > call.calls);
        let term: Enclosing = match jump {
            Some(_) => in_call.find(|term| is_jump(term.form, term.span))?,
            None => in_call.next().filter(|_| !at.discards())?,
        };
        Some((term, at.span()?))
    };
    let source: Option<(Enclosing, Span)> = extent::look(run, last, source)?.flatten();
    let mut gathered = Gathered::default();
    if let Some((term, _)) = source {
        Trail::of(program, term, last, run)?.visit(false, run, |at| gathered.see(at))?;
    }
    let span: Option<Span> = jump.map(|jump| jump.span).or(source.map(|(_, span)| span));
    Ok(Workings { span: span.unwrap_or(call.span), step, contributions: gathered.contributions() })
}

/// What the steps of a trail have read and called, each with where it stands.
#[derive(Default)]
struct Gathered {
    into_calls: bool,
    argument: Option<Argument>,
    all: Vec<(Span, Contribution)>,
}

impl Gathered {
    fn see(&mut self, at: &RuleMachine) {
        let program: &RuleProgram = &at.program;
        let span: Span = at.span().unwrap_or_default();
        let reads: Vec<Read> = self.argument.as_ref().map_or_else(|| at.reads(), |it| it.reads(at));
        let step: u64 = at.step();
        self.narrow(at, span);
        self.all
            .extend(reads.into_iter().map(|read| (span, Contribution::Read { read, at: step })));
        let is_wanted: bool =
            !self.into_calls && self.argument.as_ref().is_none_or(|it| it.spans.contains(&span));
        let ending = is_wanted.then(|| at.state().ending_call(program, at.may_have_threads()));
        if let Some(position) = ending.flatten() {
            // The arguments count by way of the parameters, where those are variables.
            while self.all.pop_if(|(own, _)| program.has_locals() && span.holds(*own)).is_some() {}
            self.all.push((span, Contribution::Call { ended: step + 1, position }));
        }
    }

    /// `m[i][j]` reads the row `m[i]`, and in a later step takes the one element of it that counts.
    fn narrow(&mut self, at: &RuleMachine, span: Span) -> Option<()> {
        let (program, state) = (&at.program, at.state());
        let redex: &Term = state.redex(program)?;
        let [row, index] = redex.kids() else { return None };
        let entry = program.engine.array(row)?.get(index)?;
        redex.form().filter(|form| program.engine.subscript_forms().contains(form))?;
        let (_, last) = self.all.iter_mut().rfind(|(own, _)| own.start == span.start)?;
        if let Contribution::Read { read, .. } = last
            && read.binding.value == program.printer.datum(row)
        {
            let Read { place: index, binding } = program.read_of(index, entry);
            *read = Read { place: format!("{}[{index}]", read.place), binding };
        }
        Some(())
    }

    /// Each value once.
    fn contributions(self) -> Vec<Contribution> {
        let mut seen: FxHashSet<(String, u64)> = FxHashSet::default();
        let mut is_new = |read: &Read| seen.insert((read.place.clone(), read.binding.written));
        let all = self.all.into_iter().map(|(_, contribution)| contribution);
        all.filter(|it| it.read().is_none_or(&mut is_new)).collect()
    }
}

/// One argument of a call, which is all that its parameter comes from.
struct Argument {
    call: Enclosing,
    index: usize,
    /// Where it and its parts stand.
    spans: FxHashSet<Span>,
}

impl Argument {
    /// The argument for `place`, if that is a parameter and `writer` is its call. `at` is just after the write.
    fn bound_to(place: &str, writer: Enclosing, at: &RuleMachine) -> Option<Argument> {
        let (program, engine) = (&at.program, &at.program.engine);
        at.call().filter(|call| call.depth > writer.calls as usize)?;
        let name: Term = Term::name(place.split('@').next()?, Span::default());
        let parameters: Vec<Term> = at.parameters(&at.scopes(1).pop()?);
        let index: usize = parameters.iter().rposition(|it| *it == name)?;
        let mut calls = program.term.preorder().filter(|term| term.span() == writer.span);
        let argument: &Term =
            calls.find_map(|call| engine.elements(call.kids().last()?).nth(index))?;
        let spans = argument.preorder().map(Term::span).filter(is_spelled).collect();
        Some(Argument { call: writer, index, spans })
    }

    /// What the next step reads for it.
    fn reads(&self, at: &RuleMachine) -> Vec<Read> {
        let (program, state) = (&at.program, at.state());
        let is_in_caller =
            |term: &Enclosing| term.calls == self.call.calls && is_spelled(&term.span);
        match state.enclosing(program).find(is_in_caller) {
            Some(term) if term.span == self.call.span => {
                let call: Option<Term> =
                    state.redex(program).and_then(|it| self.alone(program, it));
                call.map_or_else(Vec::new, |call| store::reads_of(at, Some(call)))
            }
            Some(term) if self.spans.contains(&term.span) => at.reads(),
            _ => Vec::new(),
        }
    }

    /// The call with this argument in the place of each, for a rule that evaluates them all in one step.
    fn alone(&self, program: &RuleProgram, call: &Term) -> Option<Term> {
        let engine = &program.engine;
        let [function, list] = call.kids() else { return None };
        let argument: &Term = engine.elements(list).nth(self.index)?;
        let copies = std::iter::repeat_n(argument, engine.elements(list).count());
        let end: &Term = std::iter::successors(Some(list), |cell| cell.kids().get(1)).last()?;
        let list: Term =
            engine.prepend(list.form()?, copies, end.clone(), list.span(), list.origin());
        Some(program.engine.node(call.form()?, &[function.clone(), list]))
    }
}
