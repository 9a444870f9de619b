//! Which test let something run, and which passed it over.

use super::motion::MOST_LOOPS;
use super::{Cause, Debugger, Refused};
use crate::history::{Pulse, Recording, Test};
use crate::semantics::{
    Activation, Assignment, Conditional, Flow, Interrupted, Machine, Name, Pause, Read, Replay,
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
    by_variable: HashMap<Name, Vec<Span>>,
}

impl Control {
    fn new(mut flow: Flow) -> Control {
        let outer_first = |span: Span| (span.start, Reverse(span.end));
        flow.conditionals.sort_by_key(|each| outer_first(each.span));
        flow.assignments.sort_by_key(|each| outer_first(each.span));
        let mut control = Control {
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
        for Assignment { variable, span } in flow.assignments {
            control.by_variable.entry(variable).or_default().push(span);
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

    pub fn assignments_to(&self, variable: &str) -> &[Span] {
        self.by_variable.get(variable).map_or(&[], Vec::as_slice)
    }

    /// The first assignment to a variable within a part of the source.
    fn assignment_within(&self, variable: &str, part: Span) -> Option<Span> {
        let all: &[Span] = self.assignments_to(variable);
        let first: usize = all.partition_point(|each| each.start < part.start);
        all.get(first).copied().filter(|&each| part.holds(each))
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
        let found: Option<u64> = self.last_before(0..step, is_around, admits, pulse)?;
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
        let Some(before) = self.last_before(
            read.binding.written..step,
            |a_loop| write_in(a_loop).is_some(),
            |at| control.decided_so(at, &passes_over).is_some() && still_holds(at),
            pulse,
        )?
        else {
            return Ok(None);
        };
        let decided: Option<Decided> = self.decided(&control, before, &passes_over, pulse)?;
        Ok(decided.map(|it| Decided { passed_over: write_beside(&it.conditional, it.value), ..it }))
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
        let passes_over = |test: &Conditional, value: bool| leads_to(test, !value, span);
        let (mut causes, mut steps): (Vec<Cause>, Range<u64>) = (Vec::new(), 0..self.step());
        while let Some(before) = self.last_before(
            steps,
            |a_loop| a_loop.holds(span),
            |at| at.starts(Some(statement)) || control.decided_so(at, &passes_over).is_some(),
            pulse,
        )? {
            let Some(decided) = self.decided(&control, before, &passes_over, pulse)? else {
                causes.push(Cause::Ran(span, before + 1));
                break;
            };
            steps = decided.of_loop.map_or(before, |run| run.entered)..before;
            causes.push(Cause::Test(Decided { passed_over: Some(span), ..decided }));
        }
        Ok(causes)
    }

    /// The last configuration among `steps` that passes `test`, in the call that the last of them is in.
    /// It leaps over the runs of loops that are not `of_interest`, however long they were.
    fn last_before(
        &mut self,
        steps: Range<u64>,
        of_interest: impl Fn(Span) -> bool,
        test: impl Fn(&dyn Machine) -> bool,
        pulse: Pulse<'_>,
    ) -> Result<Option<u64>, Interrupted> {
        const WIDEST_STRETCH: u64 = 1 << 16;
        if steps.is_empty() {
            return Ok(None);
        }
        let call = self.peek(steps.end - 1).call();
        let (entered, depth) = call.as_ref().map_or((0, 0), |call| (call.entered, call.depth));
        let mut probe = Test(Pause::ALWAYS, |at: &dyn Machine| test(at) && at.call() == call);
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
