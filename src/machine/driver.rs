//! Moves a run on: by the rules, or by the specialiser's blocks wherever those pay.

use super::RuleProgram;
use super::direct_steps::Stop;
use super::specialiser::{Cursor, Landing, Rest};
use super::state::{Counters, Next, State};
use super::tallies::Tallies;
use crate::engine::{Halt, Search};
use crate::semantics::Pause;
use crate::term::{Entry, Term};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// The effort after which `advance` gives the keyboard a turn.
const MOST_EFFORT: u64 = 1 << 14;
/// The steps that the rules take before the specialiser is tried. Each try that does not pay doubles them.
const FIRST_WAIT: u64 = if cfg!(test) { 8 } else { 500 };
/// What a try may spend on recording, beyond half its wait and what it saves.
const FIRST_CREDIT: u64 = 3_000;
/// So few steps are quicker by the rules than building the configuration anew.
const NEAR: u64 = if cfg!(test) { 2 } else { 32 };
/// How far the rules may get ahead of the cursor before it is given up.
const FAR: u64 = 50_000;

/// One configuration. It has a `state`, a `cursor` at or before its step, or both.
#[derive(Clone)]
pub struct Driver {
    step: u64,
    state: RefCell<Option<Rc<State>>>,
    cursor: Option<Cursor>,
    /// Whether the state has been asked for since the last move.
    was_viewed: Cell<bool>,
    wait: u64,
    /// The step from which `wait` counts, such as that at which the specialiser was last tried or given up.
    since: u64,
    credit: i64,
    /// What it last cost to make a cursor, in steps' worth of time. Building its state again costs about as much.
    entrance: u64,
    /// The effort that went on steps which were not found at the first try.
    wasted: u64,
}

impl Driver {
    pub fn new(program: &RuleProgram, state: State) -> Driver {
        Driver {
            step: state.counters.step,
            state: RefCell::new(Some(Rc::new(state))),
            cursor: None,
            was_viewed: Cell::new(false),
            wait: FIRST_WAIT,
            // A run that is shorter than its program has repeated too little to gain.
            since: program.term.size().into(),
            credit: 0,
            entrance: 0,
            wasted: 0,
        }
    }

    #[inline]
    pub fn step(&self) -> u64 {
        self.step
    }

    /// Reads the counters as they are now, or at the start of the block that the step is in.
    fn count<T>(&self, read: impl Fn(&Counters) -> T) -> T {
        match (&*self.state.borrow(), &self.cursor) {
            (Some(state), _) => read(&state.counters),
            (None, cursor) => {
                read(cursor.as_ref().expect("a driver has a state or a cursor").counters())
            }
        }
    }

    pub fn work(&self) -> u64 {
        self.step + self.count(|counters| counters.effort) + self.wasted
    }

    pub fn choices_met(&self) -> u64 {
        self.count(|counters| counters.choices)
    }

    pub fn output(&self, program: &RuleProgram, from_byte: usize) -> String {
        match self.resting() {
            Some(cursor) => cursor.counters().output.text(from_byte),
            None => self.state(program).counters.output.text(from_byte),
        }
    }

    /// The cursor, if it is at this very step and there is no state.
    #[inline]
    fn resting(&self) -> Option<&Cursor> {
        self.cursor
            .as_ref()
            .filter(|cursor| cursor.counters().step == self.step && self.state.borrow().is_none())
    }

    #[inline]
    pub fn landing(&self) -> Option<&Landing> {
        Some(&self.resting()?.landing)
    }

    /// Whether it is sure to have a step, or is still looking for one. It builds nothing.
    pub fn is_running(&self) -> bool {
        self.state.borrow().as_ref().is_none_or(|state| matches!(state.next, Next::Undecided(_)))
    }

    pub fn is_specialised(&self) -> bool {
        self.state.borrow().is_none()
    }

    /// The state with its next step found, however long that takes.
    pub fn state(&self, program: &RuleProgram) -> Rc<State> {
        self.was_viewed.set(true);
        let mut state = self.state.borrow_mut();
        let state: &mut Rc<State> = state.get_or_insert_with(|| self.build(program));
        if matches!(state.next, Next::Undecided(_) | Next::Halted(Halt::NeedsInput)) {
            let state: &mut State = Rc::make_mut(state);
            while state.look_further(program) && matches!(state.next, Next::Undecided(_)) {}
        }
        state.clone()
    }

    fn build(&self, program: &RuleProgram) -> Rc<State> {
        let mut state: State =
            self.cursor.as_ref().expect("a driver has a state or a cursor").state(program);
        let mut search: Search = program.search();
        while state.counters.step < self.step
            && (state.advance(program, &mut search) || state.look_further(program))
        {}
        Rc::new(state)
    }

    /// A state that is right in all but its integers, its maps and its counters.
    pub fn position(&self, program: &RuleProgram) -> Rc<State> {
        match self.landing() {
            Some(landing) if landing.is_whole => landing.example.clone(),
            // A cursor within a call could not have answered.
            _ if self.cursor.as_ref().is_some_and(|it| !it.landing.is_whole) => self.state(program),
            _ => self.state_unviewed(program),
        }
    }

    #[inline]
    pub fn entry(&self, program: &RuleProgram, key: &Term) -> Option<Entry> {
        if let Some(entry) = self.resting().and_then(|cursor| cursor.entry(program, key)) {
            return entry;
        }
        let entry: Entry = self.state_unviewed(program).store(program)?.as_map()?.get(key)?.clone();
        // Nor could a cursor have given an array.
        if entry.value.kids().iter().chain([&entry.value]).any(|it| it.as_map().is_some()) {
            self.was_viewed.set(true);
        }
        Some(entry)
    }

    pub fn tallies(&self, program: &RuleProgram) -> Tallies {
        match self.resting() {
            Some(cursor) => cursor.tallies().clone(),
            None => self.state_unviewed(program).tallies.clone(),
        }
    }

    /// The state, for a question that a cursor could have answered too, which is no reason to stay with the rules.
    pub fn state_unviewed(&self, program: &RuleProgram) -> Rc<State> {
        let was_viewed: bool = self.was_viewed.get() || self.resting().is_some();
        let state: Rc<State> = self.state(program);
        self.was_viewed.set(was_viewed);
        state
    }

    pub fn edit(&mut self, program: &RuleProgram, change: impl FnOnce(&mut State)) {
        let mut state: State = State::clone(&self.state(program));
        change(&mut state);
        (*self.state.get_mut(), self.cursor, self.since) = (Some(Rc::new(state)), None, self.step);
    }

    /// A copy to keep, with the bytes that it holds outside terms and frames.
    pub fn frozen(&self) -> (Driver, usize) {
        let cursor: Option<Cursor> = self.cursor.as_ref().map(Cursor::trimmed);
        let bytes: usize = cursor.as_ref().map_or(0, Cursor::bytes)
            + 512
            + self.count(|counters| counters.output.len().min(1024));
        (Driver { cursor, state: self.state.clone(), was_viewed: Cell::new(false), ..*self }, bytes)
    }

    /// About how many nodes its configuration has, and how many bytes its frames and its output take.
    pub fn extent(&self) -> (usize, usize) {
        let output: usize = self.count(|counters| counters.output.len());
        let Some(state) = &*self.state.borrow() else {
            let (nodes, depth) = self.cursor.as_ref().map_or((0, 0), Cursor::extent);
            return (nodes + 4 * depth, output);
        };
        let depth: usize = state.focus.depth() as usize;
        let nodes: usize = state.focus.goal.inputs.iter().map(|term| term.size() as usize).sum();
        (nodes + 4 * depth, depth * size_of::<crate::engine::Frame>() + output)
    }

    /// As [`Machine::advance`](crate::semantics::Machine::advance).
    #[inline]
    pub fn advance(&mut self, program: &RuleProgram, until: u64, pause: Pause) -> bool {
        if self.step >= until {
            return true;
        }
        // Whoever looks at the term at each pause would have it built anew each time.
        let needs_terms: bool =
            (self.was_viewed.take() && pause != Pause::NEVER) || until - self.step < NEAR;
        if let Some(cursor) =
            self.cursor.as_mut().filter(|_| !needs_terms || self.state.get_mut().is_none())
        {
            let rest: Rest = cursor.run(
                program,
                &mut program.shared.specialiser.borrow_mut(),
                self.step,
                until,
                pause,
                &mut self.credit,
            );
            self.credit = self.credit.min((20 * FIRST_CREDIT + self.wait / 2) as i64);
            let reached: u64 = if rest == Rest::Near { until } else { cursor.counters().step };
            if reached > self.step {
                (self.step, *self.state.get_mut()) = (reached, None);
            }
            if rest != Rest::Unfit {
                return true;
            }
            self.give_up(program);
        }
        self.advance_by_rules(program, until, pause)
    }

    fn give_up(&mut self, program: &RuleProgram) {
        self.state_unviewed(program);
        let has_paid: bool = self.credit > 0 && self.step - self.since > 4 * FIRST_WAIT;
        let wait: u64 = if has_paid { FIRST_WAIT } else { self.wait.saturating_mul(2) };
        self.wait = wait.max(self.entrance);
        (self.cursor, self.since) = (None, self.step);
    }

    fn advance_by_rules(&mut self, program: &RuleProgram, until: u64, pause: Pause) -> bool {
        let state: &mut State =
            Rc::make_mut(self.state.get_mut().as_mut().expect("the caller has seen to a state"));
        if state.look_further(program) && matches!(state.next, Next::Undecided(_)) {
            self.wasted += 4 * MOST_EFFORT;
            return true;
        }
        let due: u64 = if self.cursor.is_some() || program.options.by_rules_alone {
            u64::MAX
        } else {
            self.since.saturating_add(self.wait).max(self.step + 1)
        };
        let (mut search, mut goes_on): (Search, bool) = (program.search(), true);
        let most_effort: u64 = state.counters.effort + MOST_EFFORT;
        let stop = Stop { step: until.min(due), effort: most_effort, pause };
        let is_hurried: bool = pause.but(Pause::UNFOLD) == Pause::NEVER && !program.has_lets;
        while state.counters.step < stop.step {
            let before = pause.meets(Pause::CROSSED).then(|| state.surroundings(program));
            let has_moved: bool = match is_hurried {
                true => state.hurry(program, &mut search, stop),
                false => state.advance(program, &mut search),
            };
            if !has_moved {
                goes_on = matches!(state.next, Next::Undecided(_));
                break;
            }
            if state.counters.effort > most_effort
                || (pause != Pause::NEVER && state.meets(program, pause, before))
            {
                break;
            }
        }
        self.step = state.counters.step;
        if self.step >= due {
            let specialiser = &mut program.shared.specialiser.borrow_mut();
            (self.cursor, self.entrance) = Cursor::at(program, specialiser, state);
            if self.cursor.is_none() {
                self.wait = self.wait.max(self.entrance.saturating_mul(4));
            }
            self.since = self.step;
            self.credit = (FIRST_CREDIT + self.wait / 2) as i64;
        }
        self.cursor.take_if(|cursor| cursor.counters().step + FAR < self.step);
        goes_on
    }
}
