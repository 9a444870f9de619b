//! What has just happened and what comes next, as someone who reads the source sees it.

use super::slice;
use crate::debugger::state::Debugger;
use crate::debugger::summary::Write;
use crate::history::{End, Predicate, Pulse};
use crate::semantics::{Datum, Machine, Pause, Status};
use crate::syntax::Span;

impl Debugger {
    /// The last write, unless it is long past.
    pub fn last_write(&mut self) -> Option<Write> {
        let now: u64 = self.step();
        if self.memo.last_write.as_ref().is_none_or(|(step, _)| *step != now) {
            let found: Option<Write> = self.write_at(now).or_else(|| self.write_before(now));
            self.memo.last_write = Some((now, found));
        }
        self.memo.last_write.clone()?.1
    }

    fn write_before(&mut self, step: u64) -> Option<Write> {
        const MOST_STEPS: u64 = 200;
        const MOST_PAUSES: usize = 8;
        /// Replaying dear steps would hold up the frame.
        const MOST_WORK: u64 = 1 << 16;
        let work: u64 = self.at().work();
        let history = &mut self.branches[self.current].history;
        let pauses = history.last_hits(
            &mut *self.scratch,
            step.saturating_sub(MOST_STEPS)..step,
            MOST_PAUSES,
            &mut Predicate(Pause::WROTE, |_: &dyn Machine| true),
            &mut |at| work.saturating_sub(at.work()) < MOST_WORK,
        );
        pauses.ok()?.iter().rev().find_map(|&(step, ())| self.write_at(step))
    }

    fn write_at(&mut self, step: u64) -> Option<Write> {
        if let Some(place) = self.place_set_at(step) {
            return Some(Write { place, step, span: None });
        }
        if step == 0 || !self.loaded.program.has_store() {
            return None;
        }
        let mut changed = self.look_at(step).picture(8, 80).into_iter().filter(|row| row.changed);
        Some(Write {
            place: changed.find_map(|row| row.place)?,
            step,
            span: self.peek(step - 1).span(),
        })
    }

    /// The last write, and where to show it in the source. A parameter's stands at its function's definition, and one to a
    /// variable of another call stands nowhere.
    pub fn write_to_show(&mut self) -> Option<(Write, Span)> {
        let write: Write = self.last_write()?;
        let span: Span = write.span?;
        if self.loaded.program.calls().is_none() {
            return Some((write, span));
        }
        let pulse: Pulse<'_> = &mut |_| true;
        let (then, now) =
            (self.call_at(write.step, pulse).ok()?, self.call_at(self.step(), pulse).ok()?);
        let name: &str = write.place.split(['@', '[']).next()?;
        let seen = self.place(name).ok().and_then(|place| place.read(self.at()));
        let is_element: bool = write.place.contains('[');
        if then != now && !seen.is_some_and(|it| it.written == write.step || is_element) {
            return None;
        }
        match then.filter(|called| called.invocation.site == span) {
            Some(called) => Some((write, self.head_of(&called)?)),
            None => Some((write, span)),
        }
    }

    /// What the next step reads, and the words of the assignment or the test that it is a part of.
    pub fn names_in_use(&self) -> Vec<String> {
        const MOST_WORDS: usize = 16;
        let around = |span: Span| {
            let control = self.control()?;
            control.assignment_around(span).or_else(|| control.condition_around(span))
        };
        let code: &str = self.at().span().map_or("", |span| {
            let code: &str = self.loaded.source.slice(around(span).unwrap_or(span));
            code.lines().next().unwrap_or_default()
        });
        let reads = self.at().reads().into_iter().map(|read| read.place);
        reads.chain(slice::words(code).take(MOST_WORDS).map(str::to_owned)).collect()
    }

    /// Where to point in the source: at the redex, or if that only drops a finished statement, at the one to come.
    /// With `whole_statement`, a statement that is about to run stands for its first redex.
    pub fn pointer(&mut self, whole_statement: bool) -> Option<Span> {
        const MOST_DROPS: u64 = 8;
        let now: u64 = self.step();
        if self.at().status() != Status::Running || !(whole_statement || self.at().discards()) {
            return self.at().span();
        }
        let mut step: u64 = now;
        while step < now + MOST_DROPS
            && self.look_at(step).discards()
            && !self.look_at(step).starts(None)
        {
            let _ = self.history_mut().reach(step + 1, &mut |_| true);
            if self.history().known() == step {
                break;
            }
            step += 1;
        }
        let program = self.loaded.program.clone();
        // The end of a unit's top level leads into another file, which is not shown yet.
        let (source, file) = (self.loaded.source.clone(), self.file());
        let is_shown = |span: &Span| source.file_of(span.start) == file;
        let at: &dyn Machine = self.look_at(step);
        let Some(span) = starting(at, program.statements()).filter(is_shown) else {
            return at.span().filter(is_shown).or(self.at().span());
        };
        let first_line: &str = self.loaded.source.slice(span).lines().next().unwrap_or_default();
        Some(Span { end: span.start + first_line.trim_end().len() as u32, ..span })
    }

    /// Whether the run has ended here with a statement, whose value nobody asked for.
    pub fn has_finished_statements(&mut self) -> bool {
        let Some(End::Value(value)) = self.ending().map(|outcome| outcome.end.clone()) else {
            return false;
        };
        let Some(control) = self.control() else {
            // `⊥` is how a language in which everything has a value writes that of a statement.
            return value == Datum::Nothing || value == Datum::Text("⊥".into());
        };
        if value == Datum::Nothing || self.at().ends_in_statement() {
            return true;
        }
        const MOST_SCOPES: usize = 64;
        let is_false: bool = value == Datum::Boolean(false);
        let mut earlier = (0..self.step()).rev().take(MOST_SCOPES);
        earlier.find_map(|step| control.ends_statement(self.peek(step), is_false)).unwrap_or(false)
    }
}

/// The statement that is about to run, which lies around the redex or within it.
fn starting(at: &dyn Machine, statements: &[Span]) -> Option<Span> {
    const MOST_AROUND: usize = 8;
    const MOST_WITHIN: usize = 2000;
    let redex: Span = at.span().filter(|_| at.starts(None))?;
    let begun: usize = statements.partition_point(|span| span.start <= redex.start);
    let within = (begun..statements.len()).take_while(|&index| statements[index].start < redex.end);
    let mut near = (0..begun).rev().take(MOST_AROUND).chain(within.take(MOST_WITHIN));
    near.find(|&index| at.starts(Some(index))).map(|index| statements[index])
}
