//! The parts of the source that had a share in a value.

use crate::debugger::cause::{Cause, Provenance};
use crate::debugger::control::{FlowIndex, as_written};
use crate::debugger::state::Debugger;
use crate::history::Pulse;
use crate::syntax::{Source, Span};
use std::collections::{BTreeSet, HashSet, VecDeque};
use std::mem::{Discriminant, discriminant};

/// Causes beyond these are not looked up in the run.
const MOST_CAUSES: usize = 500;

impl Debugger {
    /// The writes and conditions behind some causes, and the writes that those conditions passed over.
    /// Past the nearest causes it takes in whatever could have had a share, so what it leaves out had none.
    /// Nothing if interrupted, or if the language does not list its tests.
    pub fn slice(&mut self, roots: &[Cause], pulse: Pulse<'_>) -> Option<BTreeSet<Span>> {
        let control = self.control()?;
        let mut pending: VecDeque<Cause> = roots.iter().cloned().collect();
        let mut parts: BTreeSet<Span> = BTreeSet::new();
        let mut seen: HashSet<(Discriminant<Cause>, Option<Span>, u64)> = HashSet::new();
        let mut unexplored: Vec<Span> = Vec::new();
        let mut variables: HashSet<String> = HashSet::new();
        let mut calls: HashSet<(u64, usize)> = HashSet::new();
        let mut budget: usize = MOST_CAUSES;
        while let Some(cause) = pending.pop_front() {
            parts.extend(cause.span());
            pending.extend(cause.named());
            budget = budget.saturating_sub(1);
            match &cause {
                Cause::Test(test) => parts.extend(test.passed_over),
                Cause::Value(value) if budget == 0 => {
                    variables.insert(as_written(&value.read.place).to_owned());
                }
                // Each test that passed over a write had a share, and not only the last.
                Cause::Value(value) if let Some(last) = &value.despite => {
                    let despite = self.despite(&value.read, last.step - 1, pulse).ok()?;
                    pending.push_back(Cause::Value(Box::new(Provenance {
                        despite,
                        because: None,
                        kept_by: None,
                        within: None,
                        stale: None,
                        ..(**value).clone()
                    })));
                }
                _ => {}
            }
            if !seen.insert((discriminant(&cause), cause.span(), cause.step())) {
                continue;
            }
            // An element keeps its stamp when its array is copied, so the run does not name the copies.
            variables.extend(self.copied_into(&control, &cause));
            if budget == 0 {
                unexplored.extend(cause.span());
                continue;
            }
            if let Cause::Value(value) = &cause {
                let mut before: u64 = value.kept_by.as_ref().map_or(0, |test| test.step);
                while budget > pending.len()
                    && let Some(test) = self.passed_over_call(&value.read, before, pulse).ok()?
                {
                    before = test.step - 1;
                    pending.push_back(Cause::Test(test));
                }
            }
            for contribution in cause.contributions() {
                pending.push_back(self.trace_back(contribution, &cause, pulse).ok()?);
            }
            // What happened in a call needed that call to be made, and not to have returned sooner.
            let (called, step) = match &cause {
                Cause::Returned(call) => (Some(call.called.clone()), call.last),
                _ => (self.call_at(cause.step().saturating_sub(1), pulse).ok()?, cause.step()),
            };
            if let Some(called) = called.filter(|_| cause.span().is_some()) {
                let is_test: bool = matches!(cause, Cause::Test(_));
                let earlier = self.passed_over_return(step - u64::from(is_test), pulse).ok()?;
                pending.extend(earlier.map(Cause::Test));
                if calls.insert((called.entered, called.position)) {
                    parts.extend(self.head_of(&called));
                    pending.push_back(self.within(called, pulse).ok()?);
                }
            }
            if let Cause::Test(test) = &cause {
                let outer = self.because(test.conditional.span, test.step, pulse).ok()?;
                pending.extend(outer.map(Cause::Test));
            }
        }
        unexplored.extend(variables.iter().flat_map(|name| control.assignments_to(name)));
        // A parameter is written by a call.
        if !variables.is_empty() && self.loaded.program.calls().is_some() {
            unexplored.extend(&control.opaque);
        }
        // A test that guards a jump has a share in whatever follows it.
        if !unexplored.is_empty() {
            let guards = control.opaque.iter().filter_map(|&part| control.guards(part).next());
            unexplored.extend(guards.map(|guard| guard.condition));
        }
        // So has any call, with whatever it may return.
        if !unexplored.is_empty() && self.loaded.program.calls().is_some() {
            unexplored.extend(&control.opaque);
            parts.extend(self.heads(|_| true));
        }
        parts.extend(could_affect(&control, &self.loaded.source, unexplored));
        Some(parts)
    }
}

/// These parts, the tests around them, the assignments to any name in them, and so on.
fn could_affect(control: &FlowIndex, source: &Source, mut pending: Vec<Span>) -> HashSet<Span> {
    let (mut parts, mut names): (HashSet<Span>, HashSet<&str>) = Default::default();
    while let Some(part) = pending.pop() {
        if parts.insert(part) {
            pending.extend(control.guards(part).next().map(|guard| guard.condition));
            for name in words(source.slice(part)).filter(|name| names.insert(name)) {
                pending.extend(control.assignments_to(name));
            }
        }
    }
    parts
}

/// Whatever in some code could be a name.
pub fn words(code: &str) -> impl Iterator<Item = &str> {
    let is_in_name = |it: char| unicode_ident::is_xid_continue(it) || "'′’".contains(it);
    code.split(move |it| !is_in_name(it)).filter(|word| !word.is_empty())
}
