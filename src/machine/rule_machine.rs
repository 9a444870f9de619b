//! A run by small steps: its configuration, and why it has ended.

use super::RuleProgram;
use super::driver::Driver;
use super::explain::StoreCache;
use super::state::{Next, State};
use super::window::Window;
use crate::engine::{Derivations, Failure, Focus, Goal, Halt, Search};
use crate::semantics::{Limit, Machine, ProgramPoint, Status};
use crate::term::{Entry, Term, live_bytes};
use std::any::Any;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub struct RuleMachine {
    pub program: RuleProgram,
    pub(super) driver: Driver,
    /// Why there is no step, once that has been asked.
    pub(super) ending: OnceCell<Ending>,
    pub(super) store_cache: StoreCache,
    /// The bytes of all terms, and of this run's frames and output, at the last snapshot.
    pub(super) bytes_before: usize,
    /// The variables that lately told two configurations apart, which most likely will again.
    pub(super) differed: RefCell<Vec<Term>>,
}

pub(super) enum Ending {
    Final(Option<Term>),
    Stuck(Box<Failure>),
    Halted(Halt),
}

impl RuleMachine {
    pub(super) fn new(program: &RuleProgram, state: State) -> RuleMachine {
        RuleMachine {
            program: program.clone(),
            driver: Driver::new(program, state),
            ending: OnceCell::new(),
            store_cache: StoreCache::default(),
            bytes_before: live_bytes(),
            differed: RefCell::default(),
        }
    }

    pub fn of(machine: &dyn Machine) -> Option<&RuleMachine> {
        (machine as &dyn Any).downcast_ref()
    }

    pub(super) fn of_mut(machine: &mut dyn Machine) -> Option<&mut RuleMachine> {
        (machine as &mut dyn Any).downcast_mut()
    }

    /// The state with its next step found, however long that takes.
    pub(super) fn state(&self) -> Rc<State> {
        self.driver.state(&self.program)
    }

    /// The state, for questions that no integer affects.
    pub(super) fn position(&self) -> Rc<State> {
        self.driver.position(&self.program)
    }

    /// The store's entry for a key. It is quick whatever the machine is doing.
    #[inline]
    pub fn entry(&self, key: &Term) -> Option<Entry> {
        self.driver.entry(&self.program, key)
    }

    pub fn store_term(&self) -> Option<Term> {
        self.state().store(&self.program).cloned()
    }

    /// The whole configuration.
    pub fn configuration(&self) -> Goal {
        self.state().focus.whole(&self.program.engine)
    }

    pub fn focus(&self) -> Focus {
        self.state().focus.clone()
    }

    /// Every step from here, as derivations of the focus's goal, in the order in which they are numbered.
    pub fn choices(&self) -> Derivations {
        match &self.state().next {
            Next::Steps(steps) => steps.clone(),
            _ => Derivations::new(),
        }
    }

    pub(super) fn edit(&mut self, change: impl FnOnce(&mut State)) {
        self.driver.edit(&self.program, change);
        self.ending.take();
    }

    pub fn window(&self, budget: usize) -> Window {
        Window::new(
            &self.program,
            &self.state(),
            budget,
            self.failure().map(|failure| &failure.path[..]),
        )
    }

    /// Why it is stuck, if it is.
    pub fn failure(&self) -> Option<&Failure> {
        match self.ending()? {
            Ending::Stuck(failure) => Some(failure),
            _ => None,
        }
    }

    pub(super) fn ending(&self) -> Option<&Ending> {
        if self.driver.is_specialised() {
            return None;
        }
        let state: Rc<State> = self.position();
        matches!(&state.next, Next::Steps(steps) if steps.is_empty()).then(|| {
            self.ending.get_or_init(|| {
                match self.program.engine.finish(&state.focus.whole(&self.program.engine)) {
                    Some(value) => Ending::Final(value),
                    None => self
                        .search()
                        .failure(&state.focus.goal)
                        .map_or_else(Ending::Halted, |failure| Ending::Stuck(Box::new(failure))),
                }
            })
        })
    }

    /// A search that derives what the next step would.
    pub fn search(&self) -> Search<'_> {
        let mut search: Search = self.program.search();
        let counters = &self.state().counters;
        (search.stamp, search.read) = (counters.step + 1, counters.read);
        search
    }

    pub(super) fn limit(&self, message: String) -> Status {
        Status::Limit(Limit { span: self.span().unwrap_or_default(), message })
    }
}

impl RuleProgram {
    pub fn machine(&self) -> RuleMachine {
        let start: &State = self.shared.start.get_or_init(|| State::start(self));
        RuleMachine::new(self, start.clone())
    }
}
