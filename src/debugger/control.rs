//! Which test let something run, and which passed it over.

use super::motion::MOST_LOOPS;
use super::{Cause, Debugger, Refused};
use crate::history::{Pulse, Recording, Test};
use crate::semantics::{
    Activation, Assignment, Call, Conditional, Flow, Interrupted, Jump, Machine, Name, Pause, Read,
    Replay,
};
use crate::syntax::Span;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

/// A program's [`Flow`], indexed.
pub struct Control {
    /// Ordered by start, each with the one that it lies in.
    conditionals: Vec<(Conditional, Option<usize>)>,
    by_span: HashMap<Span, usize>,
    /// Ordered by start, as are those of each variable.
    assignments: Vec<Span>,
    by_variable: HashMap<Name, Vec<Assignment>>,
    functions: Vec<Span>,
    /// Ordered by start.
    pub opaque: Vec<Span>,
}

impl Control {
    fn new(mut flow: Flow) -> Control {
        let outer_first = |span: Span| (span.start, Reverse(span.end));
        flow.conditionals.sort_by_key(|each| outer_first(each.span));
        flow.assignments.sort_by_key(|each| outer_first(each.span));
        flow.opaque.sort_by_key(|each| each.start);
        let mut control = Control {
            functions: flow.functions,
            opaque: flow.opaque,
            conditionals: Vec::new(),
            by_span: HashMap::new(),
            assignments: flow.assignments.iter().map(|each| each.span).collect(),
            by_variable: HashMap::new(),
        };
        let mut open: Vec<usize> = Vec::new();
        for (index, conditional) in flow.conditionals.iter().enumerate() {
            let has_closed =
                |outer: &mut usize| !flow.conditionals[*outer].span.holds(conditional.span);
            while open.pop_if(has_closed).is_some() {}
            control.conditionals.push((*conditional, open.last().copied()));
            control.by_span.insert(conditional.span, index);
            open.push(index);
        }
        for assignment in flow.assignments {
            control.by_variable.entry(assignment.variable.clone()).or_default().push(assignment);
        }
        control
    }

    /// The conditional that the next step decides, and which way.
    pub fn decided(&self, at: &dyn Machine) -> Option<(Conditional, bool)> {
        let decision = at.decides()?;
        let index: usize = *self.by_span.get(&decision.conditional)?;
        Some((self.conditionals[index].0, decision.value))
    }

    /// The innermost conditional that is decided here in a way that is `wanted`. With it come its reads, if it took no step.
    fn decided_so(
        &self,
        at: &dyn Machine,
        wanted: Wanted<'_>,
    ) -> Option<(Conditional, bool, Option<Vec<Read>>)> {
        let in_passing = at.decides_in_passing().into_iter().filter_map(|(decision, reads)| {
            let index: usize = *self.by_span.get(&decision.conditional)?;
            Some((self.conditionals[index].0, decision.value, Some(reads)))
        });
        let by_step = self.decided(at).map(|(test, value)| (test, value, None));
        by_step.into_iter().chain(in_passing).find(|(test, value, _)| wanted(test, *value))
    }

    /// The conditionals that choose whether a part of the source runs, innermost first.
    pub fn guards(&self, span: Span) -> impl Iterator<Item = &Conditional> {
        let begun: usize =
            (self.conditionals).partition_point(|(each, _)| each.span.start <= span.start);
        std::iter::successors(begun.checked_sub(1), |&index| self.conditionals[index].1)
            .map(|index| &self.conditionals[index].0)
            .filter(move |each| leads_to(each, true, span) || leads_to(each, false, span))
    }

    pub fn assignments_to(&self, variable: &str) -> impl Iterator<Item = Span> {
        self.by_variable.get(variable).into_iter().flatten().map(|each| each.span)
    }

    /// The first assignment to a variable within a part of the source. One that the part declares is another variable.
    fn assignment_within(&self, variable: &str, part: Span) -> Option<Span> {
        let all: &[Assignment] = self.by_variable.get(variable)?;
        let first: usize = all.partition_point(|each| each.span.start < part.start);
        let mut within = all[first..].iter().take_while(|each| part.holds(each.span));
        Some(within.find(|each| !each.declaration.is_some_and(|it| part.holds(it)))?.span)
    }

    fn is_in_function(&self, span: Span) -> bool {
        self.functions.iter().any(|function| function.holds(span))
    }

    fn is_assigned_in_function(&self, variable: &str) -> bool {
        self.assignments_to(variable).any(|each| self.is_in_function(each))
    }

    fn may_call(&self, part: Span) -> bool {
        let first: usize = self.opaque.partition_point(|each| each.start < part.start);
        self.opaque.get(first).is_some_and(|each| each.start < part.end)
    }

    pub fn assignment_around(&self, span: Span) -> Option<Span> {
        let begun: usize = self.assignments.partition_point(|each| each.start <= span.start);
        self.assignments[..begun].last().copied().filter(|each| each.holds(span))
    }
}

/// Which decisions a search is for: of a conditional, and which way.
type Wanted<'w> = &'w dyn Fn(&Conditional, bool) -> bool;

fn leads_to(conditional: &Conditional, value: bool, span: Span) -> bool {
    conditional.part(value).is_some_and(|part| part.holds(span))
}

/// The jump that the next step carries past a part that is `wanted`, with that part.
fn jump_past(at: &dyn Machine, wanted: impl Fn(Span) -> bool) -> Option<(Span, Span)> {
    let Jump { span, passed_over } = at.jumps()?;
    Some((span, passed_over.into_iter().rfind(|&part| wanted(part))?))
}

/// Where a search looks.
enum Calls {
    All,
    /// In one call, or at the top level, and not in the calls that are made from there.
    Only(Option<Call>),
}

/// One time that a test was decided.
#[derive(Clone)]
pub struct Decided {
    pub conditional: Conditional,
    /// The step that chose.
    pub step: u64,
    pub value: bool,
    pub reads: Vec<Read>,
    /// The run of the loop whose test it is.
    pub of_loop: Option<Activation>,
    /// Whether it chose a jump out of the loop that holds `passed_over`.
    pub leaves_loop: bool,
    /// What it kept from running, if that is why it is of interest.
    pub passed_over: Option<Span>,
}

impl Debugger {
    pub(super) fn control(&self) -> Option<Rc<Control>> {
        let index = || Some(Rc::new(Control::new(self.loaded.program.flow()?)));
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
    ) -> Result<Option<Decided>, Interrupted> {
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
    ) -> Result<Option<Decided>, Interrupted> {
        let (Some(control), Ok(place)) = (self.control(), self.place(&read.place)) else {
            return Ok(None);
        };
        let write_in = |part: Span| control.assignment_within(&read.place, part);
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
        let mut leaving: Option<Decided> = None;
        while let Some(before) = self.last_before(
            steps.clone(),
            Calls::All,
            |a_loop| write_in(a_loop).is_some() || (is_in_function && control.may_call(a_loop)),
            |at| {
                (control.decided_so(at, &passes_over).is_some() || jumps_past(at).is_some())
                    && still_holds(at)
            },
            pulse,
        )? {
            if let Some(test) = self.decided(&control, before, &passes_over, pulse)? {
                let passed_over: Option<Span> = write_beside(&test.conditional, test.value);
                return Ok(Some(Decided { passed_over, ..test }));
            }
            steps.end = before;
            if let Some((jump, part)) = jumps_past(self.peek(before))
                && let Some(test) = self.chooser(jump, part, before, pulse)?
            {
                let test = Decided { passed_over: write_in(part), ..test };
                if !test.leaves_loop {
                    return Ok(Some(test));
                }
                steps.start = steps.start.max(test.step - 1);
                leaving = Some(test);
            }
        }
        Ok(leaving)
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
    ) -> Result<Option<Decided>, Interrupted> {
        // A jump can leave calls, and its test is in the one where it set out.
        let mut is_earlier = |at: &dyn Machine| {
            at.decides().is_some() || at.jumps().is_none_or(|other| other.span != jump)
        };
        let mut run = Recording {
            history: &mut self.branches[self.current].history,
            machine: &mut *self.scratch,
            pulse,
        };
        let set_out: u64 = run.rfind(before, &mut is_earlier)?.map_or(0, |step| step + 1);
        let test: Option<Decided> = self.because(jump, set_out, pulse)?;
        let leaves_loop: bool = self.loaded.program.loops().iter().any(|each| each.span == part);
        // A test that has the part in its own branch did not keep it from running.
        Ok((test.filter(|test| !test.conditional.span.holds(part))).map(|test| Decided {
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
        let control: Rc<Control> = self.control().ok_or_else(|| {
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
        control: &Control,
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
            let (decided, ended): (Option<Decided>, Option<Activation>) = match jumped {
                Some((jump, part)) => {
                    let loops = self.loaded.program.loops();
                    let is_left =
                        |run: &Activation| loops[run.index].span == part && part.holds(jump);
                    let ended: Option<Activation> = running.into_iter().find(is_left);
                    let test: Option<Decided> = self.chooser(jump, part, before, pulse)?;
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
                causes.push(Cause::Test(Decided { passed_over: Some(span), ..test }));
            }
            steps = ended.map_or(before, |run| run.entered)..before;
        }
        Ok(causes)
    }

    /// The last configuration among `steps` and `calls` that passes `test`.
    /// It leaps over the runs of loops that are not `of_interest`, however long they were.
    fn last_before(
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
        let mut probe = Test(Pause::ALWAYS, |at: &dyn Machine| test(at) && is_among(at));
        let (start, mut end, mut width) = (steps.start.max(entered), steps.end, 64);
        while start < end {
            let running: Vec<Activation> = self.peek(end - 1).loops(MOST_LOOPS);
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
    fn decided(
        &mut self,
        control: &Control,
        before: u64,
        wanted: Wanted<'_>,
        pulse: Pulse<'_>,
    ) -> Result<Option<Decided>, Interrupted> {
        let at: &dyn Machine = self.peek(before);
        let (Some((conditional, value, known)), innermost) =
            (control.decided_so(at, wanted), at.loops(1).pop())
        else {
            return Ok(None);
        };
        let loops = self.loaded.program.loops();
        let of_loop = innermost.filter(|run| loops[run.index].span == conditional.span);
        let reads: Vec<Read> = match known {
            Some(reads) => reads,
            None => self.reads_within(conditional.condition, before, pulse)?,
        };
        Ok(Some(Decided {
            conditional,
            step: before + 1,
            value,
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
        let mut run = Recording {
            history: &mut self.branches[self.current].history,
            machine: &mut *self.scratch,
            pulse,
        };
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
