//! The answer to `why` and `why not`.

use super::calls::Called;
use crate::semantics::{Activation, Conditional, Contribution, Fate, Read};
use crate::syntax::Span;
use std::rc::Rc;

/// A node of the answer to `why` or `why not`. `Debugger::causes` gives the nodes below it.
#[derive(Clone)]
pub enum Cause {
    Value(Box<Provenance>),
    Test(DecidedTest),
    Returned(Box<Returned>),
    /// The call in which something happened, with the test that let that call be made.
    Within(Rc<Called>, Option<DecidedTest>),
    Stale(Box<Stale>),
    /// The statement that `why not` asked about did start, with this step.
    Ran(Span, u64),
    /// A jump passed over the statement that `why not` asked about, and no test is known to have chosen it.
    Jumped {
        jump: Span,
        step: u64,
        passed_over: Span,
    },
}

/// The writes that a value went into, nearest first, each by its place and its step.
pub(super) type Feeds = Vec<(String, u64)>;

#[derive(Clone)]
pub struct Provenance {
    pub read: Read,
    pub writer: Writer,
    /// What was read, and called, to compute the value.
    pub contributions: Vec<Contribution>,
    /// The test that let the write run.
    pub because: Option<DecidedTest>,
    /// The last test since then that passed over another write to the variable.
    pub despite: Option<DecidedTest>,
    /// The last test that passed over a call which makes such a write, or over the write within a loop that `despite` ended.
    /// For an element that was asked about, the last that passed over a write to it.
    pub kept_by: Option<DecidedTest>,
    /// The call that wrote it, if that was over when the value was read. It is a [`Cause::Within`].
    pub within: Option<Cause>,
    pub stale: Option<Stale>,
    pub(super) feeds: Feeds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writer {
    /// The value was there before the first step.
    Start,
    /// The `set` command.
    User,
    Program(Span),
}

/// What a call came to.
#[derive(Clone)]
pub struct Returned {
    pub called: Rc<Called>,
    pub ended: u64,
    pub fate: Fate,
    /// The `return`, or the last term of the body.
    pub span: Span,
    /// The last step that the call itself took.
    pub(super) last: u64,
    pub contributions: Vec<Contribution>,
    /// The test that let that code run.
    pub because: Option<DecidedTest>,
    /// Where there is none, the tests that last passed over another `return`, as for a value.
    pub despite: Option<DecidedTest>,
    pub kept_by: Option<DecidedTest>,
    pub(super) feeds: Feeds,
}

/// A variable was written after it had been read, and before what was read had been used.
#[derive(Clone)]
pub struct Stale {
    /// The step that read it.
    pub read_at: u64,
    /// What it became, as one contribution, and the code that wrote that.
    pub(super) newer: Contribution,
    pub span: Span,
    /// The step that wrote over the newer value, which nothing had read.
    pub lost_at: Option<u64>,
}

impl Stale {
    pub fn newer(&self) -> &Read {
        self.newer.read().expect("it is made from a read")
    }
}

/// One time that a test was decided.
#[derive(Clone)]
pub struct DecidedTest {
    pub conditional: Conditional,
    /// The step that chose.
    pub step: u64,
    pub value: bool,
    pub contributions: Vec<Contribution>,
    /// What was read in the condition itself, since the last call in it ended.
    pub(super) reads: Vec<Read>,
    /// The run of the loop whose test this is.
    pub of_loop: Option<Activation>,
    /// Whether the test chose a jump out of the loop that holds `passed_over`.
    pub leaves_loop: bool,
    /// What the test kept from running, if that is why it is of interest.
    pub passed_over: Option<Span>,
}

impl DecidedTest {
    /// Whether it kept something from running by ending a loop that had gone round.
    pub fn ends_loop(&self) -> bool {
        self.passed_over.is_some()
            && (self.leaves_loop || self.of_loop.is_some_and(|run| run.iteration > 1))
    }
}

impl Cause {
    pub fn step(&self) -> u64 {
        match self {
            Cause::Value(value) => value.read.binding.written,
            Cause::Returned(call) => call.ended,
            Cause::Within(called, _) => called.entered,
            Cause::Stale(stale) => stale.newer().binding.written,
            Cause::Test(DecidedTest { step, .. })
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
            Cause::Returned(call) => Some(call.span),
            Cause::Within(called, _) => Some(called.invocation.site),
            Cause::Stale(stale) => Some(stale.span),
            Cause::Ran(span, _) | Cause::Jumped { jump: span, .. } => Some(*span),
        }
    }

    pub fn contributions(&self) -> &[Contribution] {
        match self {
            Cause::Value(value) => &value.contributions,
            Cause::Test(test) => &test.contributions,
            Cause::Returned(call) => &call.contributions,
            Cause::Stale(stale) => std::slice::from_ref(&stale.newer),
            Cause::Within(..) | Cause::Ran(..) | Cause::Jumped { .. } => &[],
        }
    }

    /// Its `because`, `kept_by` and `despite`.
    pub fn tests(&self) -> [Option<&DecidedTest>; 3] {
        match self {
            Cause::Value(it) => [&it.because, &it.kept_by, &it.despite].map(Option::as_ref),
            Cause::Returned(it) => [&it.because, &it.kept_by, &it.despite].map(Option::as_ref),
            Cause::Within(_, because) => [because.as_ref(), None, None],
            _ => [None; 3],
        }
    }

    /// The causes below it that need no looking up.
    pub fn named(&self) -> Vec<Cause> {
        let tests = self.tests().into_iter().flatten().cloned().map(Cause::Test);
        let Cause::Value(value) = self else {
            return tests.collect();
        };
        let stale = value.stale.clone().map(|stale| Cause::Stale(Box::new(stale)));
        stale.into_iter().chain(tests).chain(value.within.clone()).collect()
    }

    /// How many causes it has below it.
    pub fn breadth(&self) -> usize {
        self.named().len() + self.contributions().len()
    }

    /// That a loop went round again, or that a call was made, is true of nearly every write, and seldom the news.
    pub fn is_routine(&self) -> bool {
        match self {
            Cause::Test(test) => test.of_loop.is_some() && test.passed_over.is_none(),
            Cause::Within(..) => true,
            _ => false,
        }
    }

    /// The writes that what it read went into.
    pub(super) fn feeds(&self) -> Feeds {
        match self {
            Cause::Value(value) => {
                let further = value.feeds.iter().filter(|(place, _)| *place != value.read.place);
                [(value.read.place.clone(), self.step())]
                    .into_iter()
                    .chain(further.cloned())
                    .collect()
            }
            Cause::Returned(call) => call.feeds.clone(),
            _ => Feeds::new(),
        }
    }
}
