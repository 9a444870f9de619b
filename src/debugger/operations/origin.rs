//! `why`: where a value came from.

use super::calls::calls_of;
use crate::debugger::calls::Called;
use crate::debugger::cause::{Cause, DecidedTest, Feeds, Provenance, Returned, Writer};
use crate::debugger::reply::Refused;
use crate::debugger::state::Debugger;
use crate::history::Pulse;
use crate::semantics::{Computed, Contribution, Interrupted, Read, Workings};
use std::rc::Rc;

impl Debugger {
    pub(super) fn why(&mut self, text: &str, pulse: Pulse<'_>) -> Result<Cause, Refused> {
        let place = self.place(text)?;
        let Some(binding) = place.read(self.at()) else {
            return Err(self
                .unknown(&place.unknown_names())
                .unwrap_or_else(|| format!("`{text}` has no value at this step"))
                .into());
        };
        let name: Option<String> = place.variable().map(str::to_owned);
        let place: String = name.or_else(|| place.resolved(self.at())).unwrap_or(text.to_owned());
        let (read, step) = (Read { place, binding }, self.step());
        // This search is not made for each of the many elements that lie behind a value.
        let last: Option<DecidedTest> = self.passed_over_element(&read, step, pulse)?;
        let in_loop = within_loops(&last, |before| self.passed_over_element(&read, before, pulse))?;
        let mut value: Box<Provenance> = self.provenance(read, step, pulse)?;
        value.kept_by = value.kept_by.take().or(in_loop).or(last);
        Ok(Cause::Value(value))
    }

    /// The tests that a cause names, the values that it read and the results that it used, with the routine last.
    pub fn causes(&mut self, of: &Cause, pulse: Pulse<'_>) -> Result<Vec<Cause>, Interrupted> {
        let mut causes: Vec<Cause> = of.named();
        for contribution in of.contributions() {
            causes.push(self.trace_back(contribution, of, pulse)?);
        }
        // What a call read for its result says more than the way that it took there.
        let is_result: bool = matches!(of, Cause::Returned(_));
        causes.sort_by_key(|it| (it.is_routine(), is_result && matches!(it, Cause::Test(_))));
        Ok(causes)
    }

    /// All that was read for a cause, within the calls that it made too.
    pub fn all_reads(
        &mut self,
        of: &Cause,
        pulse: Pulse<'_>,
    ) -> Result<Vec<Contribution>, Interrupted> {
        let program = self.loaded.program.clone();
        let reads: Vec<Read> = match of {
            Cause::Value(value) if program.calls().is_some() && of.span().is_some() => {
                program.origin_of(&value.read.place, of.step(), &mut self.recording(pulse))?.reads
            }
            Cause::Test(test) => test.reads.clone(),
            _ => of.contributions().iter().filter_map(Contribution::read).cloned().collect(),
        };
        let placed = |read: Read| {
            let own = of.contributions().iter().find(|it| it.read() == Some(&read));
            own.cloned().unwrap_or(Contribution::Read { read, at: of.step() - 1 })
        };
        Ok(reads.into_iter().map(placed).collect())
    }

    /// Explains one thing that went into a cause.
    pub fn trace_back(
        &mut self,
        contribution: &Contribution,
        of: &Cause,
        pulse: Pulse<'_>,
    ) -> Result<Cause, Interrupted> {
        match *contribution {
            Contribution::Call { ended, position } => {
                self.returned(ended, position, of.feeds(), pulse)
            }
            Contribution::Read { ref read, at } => {
                let is_step: bool = matches!(of, Cause::Value(_) | Cause::Test(_));
                let step: u64 =
                    self.last_read(read, if is_step { of.step() - 1 } else { at }, pulse)?;
                let mut value: Box<Provenance> = self.provenance(read.clone(), step, pulse)?;
                (value.stale, value.feeds) = (self.stale(read, at, of, pulse)?, of.feeds());
                Ok(Cause::Value(value))
            }
        }
    }

    /// Explains a value, as of `step`.
    fn provenance(
        &mut self,
        read: Read,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Box<Provenance>, Interrupted> {
        let despite: Option<DecidedTest> = self.despite(&read, step, pulse)?;
        let in_loop = within_loops(&despite, |before| self.despite(&read, before, pulse))?;
        let of_call: Option<DecidedTest> = self.passed_over_call(&read, step, pulse)?;
        let of_call = within_loops(&of_call, |before| self.passed_over_call(&read, before, pulse))?
            .or(of_call)
            .filter(|test| despite.as_ref().is_none_or(|named| named.step != test.step));
        let written: u64 = read.binding.written;
        let mut value = Box::new(Provenance {
            kept_by: in_loop.into_iter().chain(of_call).max_by_key(|it| (!it.ends_loop(), it.step)),
            despite,
            writer: if read.binding.is_by_user { Writer::User } else { Writer::Start },
            read,
            contributions: Vec::new(),
            because: None,
            within: None,
            stale: None,
            feeds: Feeds::new(),
        });
        if value.writer == Writer::User || written == 0 {
            return Ok(value);
        }
        let (program, of) = (self.loaded.program.clone(), Computed::Write(&value.read.place));
        let Workings { span, step: own, contributions } =
            program.workings(of, written, &mut self.recording(pulse))?;
        (value.writer, value.contributions) = (Writer::Program(span), contributions);
        value.because = self.because(span, own, pulse)?;
        if let Some(called) = self.call_at(own.saturating_sub(1), pulse)?
            && !self.is_running_at(&called, step, pulse)?
        {
            value.within = Some(self.within(called, pulse)?);
        }
        Ok(value)
    }

    pub(super) fn within(
        &mut self,
        called: Rc<Called>,
        pulse: Pulse<'_>,
    ) -> Result<Cause, Interrupted> {
        let because = self.because(called.invocation.site, called.entered, pulse)?;
        Ok(Cause::Within(called, because))
    }

    /// Explains the result of the call that a step ended.
    fn returned(
        &mut self,
        ended: u64,
        position: usize,
        feeds: Feeds,
        pulse: Pulse<'_>,
    ) -> Result<Cause, Interrupted> {
        let program = self.loaded.program.clone();
        let called: Rc<Called> = self.running(ended - 1, position, pulse)?.ok_or(Interrupted)?;
        let fate = calls_of(&*program).fate(ended, position, &mut self.recording(pulse))?;
        let Workings { span, step: last, contributions } =
            program.workings(Computed::Result, ended, &mut self.recording(pulse))?;
        let has_steps: bool = last > called.entered;
        let because = if has_steps { self.because(span, last, pulse)? } else { None };
        let despite = match because {
            None if has_steps => self.passed_over_return(last, pulse)?,
            _ => None,
        };
        Ok(Cause::Returned(Box::new(Returned {
            kept_by: within_loops(&despite, |before| self.passed_over_return(before, pulse))?,
            called,
            ended,
            fate,
            span,
            last,
            contributions,
            because,
            despite,
            feeds,
        })))
    }
}

/// If a test ended a loop, the last one within that loop that did not. `earlier` finds the one before a step.
fn within_loops(
    test: &Option<DecidedTest>,
    mut earlier: impl FnMut(u64) -> Result<Option<DecidedTest>, Interrupted>,
) -> Result<Option<DecidedTest>, Interrupted> {
    /// More than real programs nest.
    const MOST_LOOPS: usize = 16;
    let Some(last) = test.as_ref().filter(|test| test.ends_loop()) else { return Ok(None) };
    let (entered, mut step) = (last.of_loop.map_or(0, |run| run.entered), last.step);
    for _ in 0..MOST_LOOPS {
        match earlier(step - 1)?.filter(|test| test.step > entered) {
            Some(inner) if inner.ends_loop() => step = inner.step,
            found => return Ok(found),
        }
    }
    Ok(None)
}
