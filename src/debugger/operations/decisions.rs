//! Which test let something run, and which passed it over.

use super::calls::has_threads;
use super::motion::MOST_LOOPS;
use crate::debugger::cause::{Cause, DecidedTest};
use crate::debugger::control::{FlowIndex, Wanted, as_written, leads_to};
use crate::debugger::reply::Refused;
use crate::debugger::state::Debugger;
use crate::history::{Predicate, Pulse};
use crate::semantics::{
    Activation, Call, Computed, Conditional, Contribution, Datum, Interrupted, Jump, Machine,
    Pause, Read, Replay,
};
use crate::syntax::Span;
use std::ops::Range;
use std::rc::Rc;

/// The jump that the next step carries past a part that is `wanted`, with that part.
fn jump_past(at: &dyn Machine, wanted: impl Fn(Span) -> bool) -> Option<(Span, Span)> {
    let Jump { span, passed_over } = at.decisions()?.jumps()?;
    Some((span, passed_over.into_iter().rfind(|&part| wanted(part))?))
}

/// Where a search looks.
#[derive(Clone)]
pub(super) enum Calls {
    All,
    /// In one call, or at the top level, and not in the calls that are made from there.
    Only(Option<Call>),
}

impl Debugger {
    pub(super) fn control(&self) -> Option<Rc<FlowIndex>> {
        let index = || Some(Rc::new(FlowIndex::new(self.loaded.program.flow()?)));
        self.control.get_or_init(index).clone()
    }

    pub fn knows_tests(&self) -> bool {
        self.control().is_some()
    }

    /// The test that let `step` run in that part of the source.
    pub(super) fn because(
        &mut self,
        span: Span,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Option<DecidedTest>, Interrupted> {
        let Some(control) = self.control().filter(|it| it.guards(span).next().is_some()) else {
            return Ok(None);
        };
        let leads_there = |test: &Conditional, value: bool| leads_to(test, value, span);
        let admits = |at: &dyn Machine| control.decided_so(at, &leads_there).is_some();
        let is_around = |a_loop: Span| a_loop != span && a_loop.holds(span);
        let calls = Calls::Only(self.peek(step.saturating_sub(1)).call());
        let found: Option<u64> = self.last_before(0..step, calls, is_around, admits, pulse)?;
        found.map_or(Ok(None), |before| self.decided(&control, before, &leads_there, pulse))
    }

    /// The last test that passed over another write to a variable, before it was read at `step`.
    pub(super) fn despite(
        &mut self,
        read: &Read,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Option<DecidedTest>, Interrupted> {
        let (Some(control), Ok(place)) = (self.control(), self.place(&read.place)) else {
            return Ok(None);
        };
        let variable: &str = as_written(&read.place);
        let write_in = |part: Span| control.assignment_within(variable, part);
        // Another call of the same function has variables of its own.
        let calls: Calls = match variable == read.place {
            true => Calls::All,
            false => Calls::Only(self.peek(read.binding.written).call()),
        };
        let write_beside = |test: &Conditional, value: bool| write_in(test.part(!value)?);
        let passes_over = |test: &Conditional, value: bool| write_beside(test, value).is_some();
        // An expression can assign a variable after reading it.
        let still_holds = |at: &dyn Machine| {
            (place.read(at)).is_some_and(|now| now.written == read.binding.written)
        };
        let jumps_past = |at: &dyn Machine| jump_past(at, |part| write_in(part).is_some());
        let is_in_function: bool = control.is_assigned_in_function(&read.place);
        let mut steps: Range<u64> = read.binding.written..step;
        // The test that left a loop, while the search goes on for a write that its jump passed over on the way.
        let mut leaving: Option<DecidedTest> = None;
        while let Some(before) = self.last_before(
            steps.clone(),
            calls.clone(),
            |a_loop| write_in(a_loop).is_some() || (is_in_function && control.may_call(a_loop)),
            |at| {
                (control.decided_so(at, &passes_over).is_some() || jumps_past(at).is_some())
                    && still_holds(at)
            },
            pulse,
        )? {
            if let Some(test) = self.decided(&control, before, &passes_over, pulse)? {
                let passed_over: Option<Span> = write_beside(&test.conditional, test.value);
                return Ok(Some(DecidedTest { passed_over, ..test }));
            }
            steps.end = before;
            if let Some((jump, part)) = jumps_past(self.peek(before))
                && let Some(test) = self.chooser(jump, part, before, pulse)?
            {
                let test = DecidedTest { passed_over: write_in(part), ..test };
                if !test.leaves_loop {
                    return Ok(Some(test));
                }
                steps.start = steps.start.max(test.step - 1);
                leaving = Some(test);
            }
        }
        Ok(leaving)
    }

    /// The last test before `step` that passed over a `return` of the call that the step is in.
    pub(super) fn passed_over_return(
        &mut self,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Option<DecidedTest>, Interrupted> {
        let (Some(control), Some(call)) =
            (self.control(), self.peek(step.saturating_sub(1)).call())
        else {
            return Ok(None);
        };
        let beside = |test: &Conditional, value: bool| control.return_within(test.part(!value)?);
        let is_around = |a_loop: Span| control.return_within(a_loop).is_some();
        self.last_passing_over(0..step, Calls::Only(Some(call)), is_around, beside, pulse)
    }

    /// The last test that passed over a call which may write a variable, before that was read at `step`.
    pub(super) fn passed_over_call(
        &mut self,
        read: &Read,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Option<DecidedTest>, Interrupted> {
        let Some(control) = self.control().filter(|it| it.is_assigned_in_function(&read.place))
        else {
            return Ok(None);
        };
        let sites: Vec<Span> = self.calls_that_write(&read.place, &control);
        let beside = |test: &Conditional, value: bool| {
            let part: Span = test.part(!value)?;
            sites.iter().copied().find(|&site| part.holds(site))
        };
        let steps: Range<u64> = read.binding.written..if sites.is_empty() { 0 } else { step };
        self.last_passing_over(steps, Calls::All, |a_loop| control.may_call(a_loop), beside, pulse)
    }

    /// The last test that went one way, where `beside` finds something in the other.
    fn last_passing_over(
        &mut self,
        steps: Range<u64>,
        calls: Calls,
        is_of_interest: impl Fn(Span) -> bool,
        beside: impl Fn(&Conditional, bool) -> Option<Span>,
        pulse: Pulse<'_>,
    ) -> Result<Option<DecidedTest>, Interrupted> {
        let Some(control) = self.control() else { return Ok(None) };
        let passes_over = |test: &Conditional, value: bool| beside(test, value).is_some();
        let admits = |at: &dyn Machine| control.decided_so(at, &passes_over).is_some();
        let found: Option<u64> = self.last_before(steps, calls, is_of_interest, admits, pulse)?;
        let test = found.map_or(Ok(None), |at| self.decided(&control, at, &passes_over, pulse))?;
        Ok(test
            .map(|test| DecidedTest { passed_over: beside(&test.conditional, test.value), ..test }))
    }

    /// Where the search for `despite` ends. In `g + f()`, the tests in `f` come too late to bear on `g`.
    pub(super) fn last_read(
        &mut self,
        read: &Read,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<u64, Interrupted> {
        if !self.control().is_some_and(|it| it.is_assigned_in_function(&read.place)) {
            return Ok(step);
        }
        let steps: Range<u64> = read.binding.written..step + 1;
        let reads = |at: &dyn Machine| at.reads().contains(read);
        Ok(self.last_before(steps, Calls::All, |_| true, reads, pulse)?.unwrap_or(step))
    }

    /// The test that chose a jump, which the configuration `before` is about to carry past `part`.
    fn chooser(
        &mut self,
        jump: Span,
        part: Span,
        before: u64,
        pulse: Pulse<'_>,
    ) -> Result<Option<DecidedTest>, Interrupted> {
        // A jump can leave calls, and its test is in the one where it set out.
        let mut is_earlier = |at: &dyn Machine| {
            at.decisions().is_none_or(|at| {
                at.decides().is_some() || at.jumps().is_none_or(|other| other.span != jump)
            })
        };
        let mut run = self.recording(pulse);
        let set_out: u64 = run.rfind(before, &mut is_earlier)?.map_or(0, |step| step + 1);
        let test: Option<DecidedTest> = self.because(jump, set_out, pulse)?;
        let leaves_loop: bool = self.loaded.program.loops().iter().any(|each| each.span == part);
        // A test that has the part in its own branch did not keep it from running.
        Ok((test.filter(|test| !test.conditional.span.holds(part))).map(|test| DecidedTest {
            leaves_loop: leaves_loop && part.holds(jump),
            of_loop: None,
            ..test
        }))
    }

    /// What last became of a statement. If a loop ended, also what became of it within that run of the loop, and so on inward.
    pub(super) fn why_not(
        &mut self,
        statement: usize,
        pulse: Pulse<'_>,
    ) -> Result<Vec<Cause>, Refused> {
        let title: &str = self.loaded.language.title();
        let control: Rc<FlowIndex> = self.control().ok_or_else(|| {
            format!("`why not` does not cover {title}; `break LINE` and `reverse-continue` find where a line last ran")
        })?;
        let span: Span = self.loaded.program.statements()[statement];
        let call: Option<Call> = self.at().call();
        let (steps, here) = (0..self.step(), Calls::Only(call.clone()));
        if call.is_some() {
            let causes: Vec<Cause> = self.fate(&control, statement, steps.clone(), here, pulse)?;
            if !causes.is_empty() {
                return Ok(causes);
            }
        }
        let mut causes: Vec<Cause> = self.fate(&control, statement, steps, Calls::All, pulse)?;
        // What one call passed over, another may have run.
        if let Some(last) = causes.last().filter(|it| !matches!(it, Cause::Ran(..)))
            && control.is_in_function(span)
        {
            let of_interest = |a_loop: Span| a_loop.holds(span) || control.may_call(a_loop);
            let starts = |at: &dyn Machine| at.starts(Some(statement));
            let ran = self.last_before(0..last.step(), Calls::All, of_interest, starts, pulse)?;
            causes.extend(ran.map(|before| Cause::Ran(span, before + 1)));
        }
        Ok(causes)
    }

    fn fate(
        &mut self,
        control: &FlowIndex,
        statement: usize,
        mut steps: Range<u64>,
        mut calls: Calls,
        pulse: Pulse<'_>,
    ) -> Result<Vec<Cause>, Interrupted> {
        let span: Span = self.loaded.program.statements()[statement];
        let passes_over = |test: &Conditional, value: bool| leads_to(test, !value, span);
        let jumps_past = |at: &dyn Machine| jump_past(at, |part| part.holds(span));
        let is_in_function: bool = control.is_in_function(span);
        let mut causes: Vec<Cause> = Vec::new();
        while let Some(before) = self.last_before(
            steps,
            calls,
            |a_loop| a_loop.holds(span) || (is_in_function && control.may_call(a_loop)),
            |at| {
                at.starts(Some(statement))
                    || control.decided_so(at, &passes_over).is_some()
                    || jumps_past(at).is_some()
            },
            pulse,
        )? {
            let at: &dyn Machine = self.peek(before);
            let (jumped, running) = (jumps_past(at), at.loops(MOST_LOOPS));
            calls = Calls::Only(at.call());
            let (decided, ended): (Option<DecidedTest>, Option<Activation>) = match jumped {
                Some((jump, part)) => {
                    let loops = self.loaded.program.loops();
                    let is_left =
                        |run: &Activation| loops[run.index].span == part && part.holds(jump);
                    let ended: Option<Activation> = running.into_iter().find(is_left);
                    let test: Option<DecidedTest> = self.chooser(jump, part, before, pulse)?;
                    if test.is_none() && ended.is_none() {
                        causes.push(Cause::Jumped { jump, step: before + 1, passed_over: span });
                    }
                    (test, ended)
                }
                None => {
                    let test = self.decided(control, before, &passes_over, pulse)?;
                    if test.is_none() {
                        causes.push(Cause::Ran(span, before + 1));
                    }
                    let ended: Option<Activation> = test.as_ref().and_then(|test| test.of_loop);
                    (test, ended)
                }
            };
            if let Some(test) = decided {
                // The test that left a loop may be the one that passed over the statement within it.
                causes.pop_if(|last| matches!(last, Cause::Test(it) if it.step == test.step));
                causes.push(Cause::Test(DecidedTest { passed_over: Some(span), ..test }));
            }
            steps = ended.map_or(before, |run| run.entered)..before;
        }
        Ok(causes)
    }

    /// The last configuration among `steps` and `calls` that passes `test`.
    /// It leaps over the runs of loops that are not `of_interest`, however long they were.
    pub(super) fn last_before(
        &mut self,
        steps: Range<u64>,
        calls: Calls,
        of_interest: impl Fn(Span) -> bool,
        test: impl Fn(&dyn Machine) -> bool,
        pulse: Pulse<'_>,
    ) -> Result<Option<u64>, Interrupted> {
        const WIDEST_STRETCH: u64 = 1 << 16;
        if steps.is_empty() {
            return Ok(None);
        }
        let (entered, depth) = match &calls {
            Calls::Only(Some(call)) => (call.entered, call.depth),
            _ => (0, 0),
        };
        let is_among = |at: &dyn Machine| match &calls {
            Calls::All => true,
            Calls::Only(call) => at.call() == *call,
        };
        let mut probe = Predicate(Pause::ALWAYS, |at: &dyn Machine| test(at) && is_among(at));
        let (start, mut end, mut width) = (steps.start.max(entered), steps.end, 64);
        while start < end {
            let at: &dyn Machine = self.peek(end - 1);
            // The calls that are made from the one searched are leapt over too.
            let is_leapt: bool = matches!(calls, Calls::Only(_)) && !has_threads(at);
            let inner = at.call_stack().filter(|_| is_leapt).and_then(|it| it.running_since(depth));
            if let Some(entered) = inner.filter(|entered| entered + 1 < end) {
                end = entered + 1;
                continue;
            }
            let running: Vec<Activation> = at.loops(MOST_LOOPS);
            let is_idle = |run: &&Activation| {
                run.call_depth >= depth && !of_interest(self.loaded.program.loops()[run.index].span)
            };
            if let Some(outermost) = running.iter().rfind(is_idle) {
                end = outermost.entered;
                continue;
            }
            let from: u64 = end.saturating_sub(width).max(start);
            let history = &mut self.branches[self.current].history;
            if let Some((step, ())) =
                history.last_hits(&mut *self.scratch, from..end, 1, &mut probe, pulse)?.pop()
            {
                return Ok(Some(step));
            }
            (end, width) = (from, (4 * width).min(WIDEST_STRETCH));
        }
        Ok(None)
    }

    /// The decision that the configuration `before` is about to make.
    pub(super) fn decided(
        &mut self,
        control: &FlowIndex,
        before: u64,
        wanted: Wanted<'_>,
        pulse: Pulse<'_>,
    ) -> Result<Option<DecidedTest>, Interrupted> {
        let at: &dyn Machine = self.peek(before);
        let (Some((conditional, value, known)), innermost) =
            (control.decided_so(at, wanted), at.loops(1).pop())
        else {
            return Ok(None);
        };
        let (has_threads, program) = (has_threads(at), self.loaded.program.clone());
        let of_loop = innermost.filter(|run| program.loops()[run.index].span == conditional.span);
        let took_steps: bool = known.is_none();
        let mut reads: Vec<Read> = match known {
            Some(reads) => reads,
            None => self.reads_within(conditional.condition, before, pulse)?,
        };
        // Of a row of a matrix, the workings tell which element was taken.
        let is_row = |read: &Read| {
            read.place.ends_with(']') && matches!(read.binding.value, Datum::Array(_))
        };
        let has_rows: bool = reads.iter().any(is_row);
        let is_plain: bool =
            !took_steps || !(has_threads || has_rows || control.may_call(conditional.condition));
        let contributions: Vec<Contribution> = match is_plain {
            true => Contribution::all(reads.clone(), before),
            false => {
                program
                    .workings(Computed::Test, before + 1, &mut self.recording(pulse))?
                    .contributions
            }
        };
        if has_threads || has_rows {
            reads = contributions.iter().filter_map(Contribution::read).cloned().collect();
        }
        Ok(Some(DecidedTest {
            conditional,
            step: before + 1,
            value,
            contributions,
            reads,
            of_loop,
            leaves_loop: false,
            passed_over: None,
        }))
    }

    /// What has been read since the run came into a condition, up to the step after `before`.
    fn reads_within(
        &mut self,
        condition: Span,
        before: u64,
        pulse: Pulse<'_>,
    ) -> Result<Vec<Read>, Interrupted> {
        let mut run = self.recording(pulse);
        let mut is_outside =
            |at: &dyn Machine| !at.span().is_some_and(|span| condition.holds(span));
        let outside: Option<u64> = match before {
            0 => None,
            _ => run.rfind(before - 1, &mut is_outside)?,
        };
        let mut reads: Vec<Read> = Vec::new();
        run.find(outside.map_or(0, |step| step + 1), before, &mut |at| {
            const MOST_READS: usize = 1000;
            for read in at.reads() {
                if !reads.contains(&read) {
                    reads.push(read);
                }
            }
            reads.len() >= MOST_READS
        })?;
        Ok(reads)
    }
}
