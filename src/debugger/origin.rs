//! `why`: where a value came from.

use super::{Debugger, Decided, Refused};
use crate::history::{Pulse, Recording};
use crate::semantics::{Interrupted, Origin, Read};
use crate::syntax::Span;

/// A node of the answer to `why` or `why not`. [`Debugger::causes`] gives the nodes below it.
#[derive(Clone)]
pub enum Cause {
    Value(Box<Provenance>),
    Test(Decided),
    /// The statement that `why not` asked about did start, with this step.
    Ran(Span, u64),
    /// A jump passed over the statement that `why not` asked about, and no test is known to have chosen it.
    Jumped {
        jump: Span,
        step: u64,
        passed_over: Span,
    },
}

#[derive(Clone)]
pub struct Provenance {
    pub read: Read,
    pub writer: Writer,
    /// What was read to compute the value.
    pub reads: Vec<Read>,
    /// The test that let the write run.
    pub because: Option<Decided>,
    /// The last test since then that passed over another write to the variable.
    pub despite: Option<Decided>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writer {
    /// It was there before the first step.
    Start,
    /// The `set` command.
    User,
    Program(Span),
}

impl Cause {
    pub fn step(&self) -> u64 {
        match self {
            Cause::Value(value) => value.read.binding.written,
            Cause::Test(Decided { step, .. })
            | Cause::Ran(_, step)
            | Cause::Jumped { step, .. } => *step,
        }
    }

    pub fn span(&self) -> Option<Span> {
        match self {
            Cause::Value(value) => match value.writer {
                Writer::Program(span) => Some(span),
                Writer::Start | Writer::User => None,
            },
            Cause::Test(test) => Some(test.conditional.condition),
            Cause::Ran(span, _) | Cause::Jumped { jump: span, .. } => Some(*span),
        }
    }

    pub fn reads(&self) -> &[Read] {
        match self {
            Cause::Value(value) => &value.reads,
            Cause::Test(test) => &test.reads,
            Cause::Ran(..) | Cause::Jumped { .. } => &[],
        }
    }

    /// The tests that a value names.
    pub fn tests(&self) -> Vec<Cause> {
        let Cause::Value(value) = self else {
            return Vec::new();
        };
        let tests = value.because.iter().chain(&value.despite);
        tests.cloned().map(Cause::Test).collect()
    }

    /// That a loop went round again is true of nearly every write, and seldom the news.
    pub fn is_routine(&self) -> bool {
        matches!(self, Cause::Test(test) if test.of_loop.is_some() && test.passed_over.is_none())
    }
}

impl Debugger {
    pub(super) fn why(&mut self, text: &str, pulse: Pulse<'_>) -> Result<Cause, Refused> {
        let place = self.place(text)?;
        let Some(binding) = place.read(self.at()) else {
            return Err(self
                .unknown(&place.unknown_names())
                .unwrap_or_else(|| format!("`{text}` has no value at this step"))
                .into());
        };
        let place: String = place.variable().unwrap_or(text).to_owned();
        Ok(self.provenance(Read { place, binding }, self.step(), pulse)?)
    }

    /// The tests that a cause names and the values that it read, with the routine last.
    pub fn causes(&mut self, of: &Cause, pulse: Pulse<'_>) -> Result<Vec<Cause>, Interrupted> {
        let mut causes: Vec<Cause> = of.tests();
        for read in of.reads() {
            causes.push(self.trace_back(read.clone(), of.step() - 1, pulse)?);
        }
        causes.sort_by_key(Cause::is_routine);
        Ok(causes)
    }

    /// Explains a value that was read in the configuration at `step`, or just before.
    pub fn trace_back(
        &mut self,
        read: Read,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Cause, Interrupted> {
        let step: u64 = self.last_read(&read, step, pulse)?;
        self.provenance(read, step, pulse)
    }

    /// Explains a value, as of `step`.
    fn provenance(
        &mut self,
        read: Read,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Cause, Interrupted> {
        let written: u64 = read.binding.written;
        let (writer, reads, because) = if read.binding.is_by_user {
            (Writer::User, Vec::new(), None)
        } else if written == 0 {
            (Writer::Start, Vec::new(), None)
        } else {
            let mut run = Recording {
                history: &mut self.branches[self.current].history,
                machine: &mut *self.scratch,
                pulse,
            };
            let Origin { span, reads } =
                (self.loaded.program).origin_of(&read.place, written, &mut run)?;
            (Writer::Program(span), reads, self.because(span, written, pulse)?)
        };
        Ok(Cause::Value(Box::new(Provenance {
            despite: self.despite(&read, step, pulse)?,
            read,
            writer,
            reads,
            because,
        })))
    }
}
