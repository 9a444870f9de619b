//! Finds calls in the run. Nothing is kept for each: a call's start and end are looked up when it is shown.

use crate::debugger::calls::{CallRow, Called, Followed, Stretch};
use crate::debugger::control::FlowIndex;
use crate::debugger::reply::Refused;
use crate::debugger::state::Debugger;
use crate::history::{History, Probe, Pulse};
use crate::semantics::{Arrival, Calls, Crossing, Interrupted, Machine, Name, Pause, Program};
use crate::syntax::Span;
use std::rc::Rc;

/// How many calls of one caller are listed at a time.
const PAGE: usize = 50;
/// How far past the cursor `calls` runs a program that has not got there yet.
const AHEAD: u64 = 500_000;
const MOST_REMEMBERED: usize = 4096;

pub fn crossing(at: &dyn Machine) -> Option<Crossing> {
    at.call_stack()?.crossing()
}

/// Whether the run has had a choice, without which nothing has run side by side.
pub fn has_threads(at: &dyn Machine) -> bool {
    at.nondeterminism().is_some_and(|at| at.choices_met() > 0)
}

/// Finds the steps that do something to the running calls.
struct Crossings;

impl Probe for Crossings {
    type Hit = Crossing;

    fn pause(&self) -> Pause {
        Pause::CROSSED
    }

    fn test(&mut self, at: &dyn Machine) -> Option<Crossing> {
        crossing(at)
    }
}

/// The positions of the calls that a step has begun within `caller`.
fn begun_in(crossing: &Crossing, caller: Option<usize>) -> impl Iterator<Item = usize> {
    let is_its =
        move |it: &Arrival| matches!(it, Arrival::Begun { caller: of, .. } if *of == caller);
    (crossing.first..).zip(&crossing.after).filter(move |(_, it)| is_its(it)).map(|(at, _)| at)
}

pub fn calls_of(program: &dyn Program) -> &dyn Calls {
    program.calls().expect("only a program that has calls makes one")
}

impl Debugger {
    /// In order, and each once.
    pub fn functions(&self) -> Vec<Name> {
        let all = self.loaded.program.calls().map(Calls::functions).unwrap_or_default();
        let mut names: Vec<Name> = all.into_iter().map(|(name, _)| name).collect();
        names.sort();
        names.dedup();
        names
    }

    /// Of each definition of the functions that are `wanted`, the part up to the end of its parameters.
    pub(super) fn heads(&self, wanted: impl Fn(&Name) -> bool) -> Vec<Span> {
        let all = self.loaded.program.calls().map(Calls::functions).unwrap_or_default();
        let head = |definition: Span| {
            let text: &str =
                self.loaded.source.slice(definition).lines().next().unwrap_or_default();
            let length: usize = text.find(')').map_or(text.len(), |at| at + 1);
            Span { end: definition.start + length as u32, ..definition }
        };
        all.into_iter()
            .filter(|(name, _)| wanted(name))
            .filter_map(|(_, it)| it)
            .map(head)
            .collect()
    }

    /// The head of a call's function, unless several have its name.
    pub(super) fn head_of(&self, called: &Called) -> Option<Span> {
        let mut heads: Vec<Span> = self.heads(|name| *name == called.invocation.function);
        heads.pop().filter(|_| heads.is_empty())
    }

    /// Where functions are called by name that assign a variable, themselves or by further calls.
    pub(super) fn calls_that_write(&self, variable: &str, control: &FlowIndex) -> Vec<Span> {
        let Some(calls) = self.loaded.program.calls() else { return Vec::new() };
        let mut others: Vec<(Name, Option<Span>)> = calls.functions();
        let all: Vec<(Name, Span)> = calls.sites();
        let mut sites: Vec<Span> = Vec::new();
        while let Some(index) = others.iter().position(|(_, definition)| {
            definition.is_some_and(|definition| {
                control.assignment_within(variable, definition).is_some()
                    || sites.iter().any(|&site| definition.holds(site))
            })
        }) {
            let (writer, _) = others.swap_remove(index);
            sites.extend(all.iter().filter(|(name, _)| *name == writer).map(|&(_, site)| site));
        }
        sites
    }

    pub(super) fn need_calls(&self) -> Result<(), String> {
        match (self.loaded.program.calls(), self.loaded.has_own_rules()) {
            (Some(_), _) => Ok(()),
            (None, true) => {
                Err("these rules have no calls; a line `call FORM` declares one".into())
            }
            (None, false) => Err("this program has no functions".to_owned()),
        }
    }

    /// The innermost `most` calls that the redex is in, innermost first.
    pub fn backtrace(
        &mut self,
        most: usize,
        pulse: Pulse<'_>,
    ) -> Result<Vec<Rc<Called>>, Interrupted> {
        let mut frames: Vec<Rc<Called>> = Vec::new();
        let mut next: Option<Rc<Called>> = self.call_at(self.step(), pulse)?;
        while let Some(called) = next.take().filter(|_| frames.len() < most) {
            if frames.len() + 1 < most {
                next = self.caller_of(&called, pulse)?;
            }
            frames.push(called);
        }
        Ok(frames)
    }

    /// The call that the redex of a configuration is in.
    pub fn call_at(
        &mut self,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Option<Rc<Called>>, Interrupted> {
        if self.loaded.program.calls().is_none() {
            return Ok(None);
        }
        let innermost = self.look_at(step).call_stack().and_then(|calls| calls.innermost());
        innermost.map_or(Ok(None), |position| self.running(step, position, pulse))
    }

    /// Whether the redex of a configuration is in a call, however deep.
    pub(super) fn is_running_at(
        &mut self,
        called: &Called,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<bool, Interrupted> {
        if !has_threads(self.look_at(step)) {
            let calls = self.look_at(step).call_stack();
            return Ok(
                calls.and_then(|it| it.running_since(called.position)) == Some(called.entered)
            );
        }
        let mut around: Option<Rc<Called>> = self.call_at(step, pulse)?;
        while let Some(inner) = around.take_if(|it| it.depth > called.depth) {
            around = self.caller_of(&inner, pulse)?;
        }
        Ok(around.as_deref() == Some(called))
    }

    fn caller_of(
        &mut self,
        called: &Called,
        pulse: Pulse<'_>,
    ) -> Result<Option<Rc<Called>>, Interrupted> {
        called.caller.map_or(Ok(None), |position| self.running(called.entered, position, pulse))
    }

    /// The call that has a position at a step. It is followed back to the step that began it.
    pub(super) fn running(
        &mut self,
        step: u64,
        position: usize,
        pulse: Pulse<'_>,
    ) -> Result<Option<Rc<Called>>, Interrupted> {
        let asked: (u64, usize) = (step, position);
        let (mut step, mut position) = asked;
        let called: Rc<Called> = loop {
            if let Some(called) = self.memo.calls.get(&(step, position)) {
                break called.clone();
            }
            let at: &dyn Machine = self.look_at(step);
            let since: Option<u64> =
                at.call_stack().and_then(|calls| calls.running_since(position));
            match (crossing(at).map(|crossing| crossing.backward(position)), since) {
                (Some(Arrival::Begun { depth, caller }), _) => {
                    let (entered, program) = (step, self.loaded.program.clone());
                    let invocation = calls_of(&*program).invocation(
                        step,
                        position,
                        &mut self.recording(pulse),
                    )?;
                    break Rc::new(Called { entered, position, caller, depth, invocation });
                }
                (_, Some(since)) if since < step => step = since,
                (kept, _) => {
                    if let Some(Arrival::Kept(earlier)) = kept {
                        position = earlier;
                    }
                    let history: &mut History = &mut self.branches[self.current].history;
                    let last =
                        history.last_hits(&mut *self.scratch, 0..step, 1, &mut Crossings, pulse)?;
                    let Some(&(earlier, _)) = last.last() else { return Ok(None) };
                    // Just before a call ends, the machine can tell when it began.
                    let is_sure = |at: &dyn Machine| at.call_stack()?.running_since(position);
                    step = is_sure(self.look_at(earlier)).unwrap_or(earlier);
                }
            }
        };
        if self.memo.calls.len() > MOST_REMEMBERED {
            self.memo.calls.clear();
        }
        self.memo.calls.insert(asked, called.clone());
        self.memo.calls.insert((called.entered, called.position), called.clone());
        Ok(Some(called))
    }

    /// The last step that the tree of calls knows of.
    pub fn horizon(&self) -> u64 {
        self.history().length().max(self.step())
    }

    /// The first calls of the top level.
    pub(super) fn calls(&mut self, pulse: Pulse<'_>) -> Result<Vec<CallRow>, Refused> {
        self.need_calls()?;
        let to: u64 = self.step() + AHEAD;
        // An interruption leaves less of the run to show.
        let _ = self.history_mut().explore(to, pulse);
        Ok(self.list(&Stretch { caller: None, from: 0, first: 0, to: self.horizon() }, pulse)?)
    }

    /// The calls that a call made, or those that a row stands for.
    pub fn calls_below(
        &mut self,
        row: &CallRow,
        pulse: Pulse<'_>,
    ) -> Result<Vec<CallRow>, Interrupted> {
        match row {
            CallRow::More(stretch) => self.list(stretch, pulse),
            CallRow::Call(Followed { called, end, .. }) => {
                let to: u64 = end.as_ref().map_or(self.horizon(), |(step, _)| *step);
                let (caller, from) = (Some(called.position), called.entered);
                self.list(&Stretch { caller, from, first: 0, to }, pulse)
            }
        }
    }

    /// The rows of a stretch that holds a call, with those before that call left unopened.
    pub fn calls_from(
        &mut self,
        stretch: &Stretch,
        called: &Called,
        pulse: Pulse<'_>,
    ) -> Result<Vec<CallRow>, Interrupted> {
        let (caller, from, first) = (called.caller, called.entered, called.position);
        let before = (stretch.from < from).then(|| Stretch { to: from - 1, ..stretch.clone() });
        let rest: Vec<CallRow> =
            self.list(&Stretch { caller, from, first, to: stretch.to }, pulse)?;
        Ok(before.map(CallRow::More).into_iter().chain(rest).collect())
    }

    fn list(&mut self, stretch: &Stretch, pulse: Pulse<'_>) -> Result<Vec<CallRow>, Interrupted> {
        let Stretch { mut caller, from: mut step, mut first, to } = *stretch;
        let mut rows: Vec<CallRow> = Vec::new();
        let mut found: Crossing = crossing(self.peek(step)).unwrap_or_default();
        loop {
            let mut resume: u64 = step;
            for position in begun_in(&found, caller).filter(|&position| position >= first) {
                if rows.len() == PAGE {
                    rows.push(CallRow::More(Stretch { caller, from: step, first: position, to }));
                    return Ok(rows);
                }
                let Some(called) = self.running(step, position, pulse)? else { continue };
                let call: Followed = self.follow_call(called, pulse)?;
                // Without threads, a caller does nothing until its call has ended.
                let last: u64 = call.end.as_ref().map_or(to, |(ended, _)| to.min(ended - 1));
                if !has_threads(self.peek(last)) {
                    resume = last;
                }
                rows.push(CallRow::Call(call));
            }
            self.peek(resume);
            let history: &History = &self.branches[self.current].history;
            found = loop {
                let Some(next) = history.scan(&mut *self.scratch, to, &mut Crossings, pulse)?
                else {
                    return Ok(rows);
                };
                caller = match caller.map(|position| next.forward(position)) {
                    Some(None) => return Ok(rows),
                    moved => moved.flatten(),
                };
                if begun_in(&next, caller).next().is_some() {
                    break next;
                }
            };
            (step, first) = (self.scratch.step(), 0);
        }
    }

    /// Follows a call to its end. A long one is found by its checkpoints, and only its first and last steps are replayed.
    fn follow_call(
        &mut self,
        called: Rc<Called>,
        pulse: Pulse<'_>,
    ) -> Result<Followed, Interrupted> {
        const NEAR: u64 = 256;
        let (horizon, mut position) = (self.horizon(), called.position);
        let (mut ready, mut is_leaf): (Option<u64>, bool) = (None, true);
        let mut found: Option<Crossing> = crossing(self.peek(called.entered));
        let mut to: u64 = horizon.min(called.entered + NEAR);
        let history: &History = &self.branches[self.current].history;
        let ended: Option<u64> = loop {
            if let Some(crossing) = &found {
                is_leaf &= begun_in(crossing, Some(position)).next().is_none();
                let is_ready: bool = crossing.ready.iter().any(|(at, _)| *at == position);
                ready = ready.or(is_ready.then(|| self.scratch.step()));
            }
            found = history.scan(&mut *self.scratch, to, &mut Crossings, pulse)?;
            match found.as_ref().map(|crossing| crossing.forward(position)) {
                Some(Some(moved)) => position = moved,
                Some(None) => break Some(self.scratch.step()),
                None if to == horizon => break None,
                None => {
                    let is_running = |at: &dyn Machine| {
                        at.call_stack().and_then(|it| it.running_since(position))
                            == Some(called.entered)
                    };
                    is_leaf &= !history.leap(&mut *self.scratch, horizon, is_running);
                    to = horizon;
                }
            }
        };
        let program = self.loaded.program.clone();
        let mut fate = |step| calls_of(&*program).fate(step, position, &mut self.recording(pulse));
        let end = ended.map(|step| fate(step).map(|fate| (step, fate))).transpose()?;
        Ok(Followed { ready: ready.unwrap_or(called.entered), called, end, is_leaf })
    }
}
