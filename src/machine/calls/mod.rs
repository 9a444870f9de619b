//! The calls of a run by small steps, under any rules that declare a `call`.

mod binding;
mod crossing;
mod details;
mod operands;

pub use details::{fate, invocation};
pub use operands::{NAMELESS, arguments_of, name_in};

use super::state::State;
use super::{RuleMachine, Setup};
use crate::engine::{Frame, follow};
use crate::semantics::{CallStack, Crossing, Doc, Print};
use crate::term::{FormId, Origin, Term};
use crossing::Way;

impl Setup {
    pub(super) fn has_calls(&self) -> bool {
        !self.engine.definition.calls.is_empty()
    }

    pub(super) fn is_call(&self, form: Option<FormId>) -> bool {
        form.is_some_and(|form| self.engine.definition.calls.contains(&form))
    }

    /// The terms within a term that steps have been taken in or have made, outer and left ones first, each with its depth.
    /// Nothing runs within a value.
    pub(super) fn started<'t>(&self, term: &'t Term) -> impl Iterator<Item = (&'t Term, usize)> {
        let mut pending: Vec<(&Term, usize)> = vec![(term, 0)];
        std::iter::from_fn(move || {
            let is_started = |(term, _): &(&Term, usize)| {
                !term.kids().is_empty()
                    && term.origin() != Origin::Written
                    && !self.engine.is_datum(term)
            };
            let (term, depth) = std::iter::from_fn(|| pending.pop()).find(is_started)?;
            pending.extend(term.kids().iter().rev().map(|kid| (kid, depth + 1)));
            Some((term, depth))
        })
    }
}

impl RuleMachine {
    /// Whether calls may be running side by side. They cannot be until the run has had a choice.
    pub(super) fn may_have_threads(&self) -> bool {
        self.driver.choices_met() > 0
    }
}

impl State {
    /// The way down to the end of a path from the goal's subject.
    fn way(&self, program: &Setup, path: &[usize], has_threads: bool) -> Way {
        let goal = &self.focus.goal;
        let frames: Option<&Frame> = self.focus.innermost.as_deref();
        let subject: Option<&Term> = program.engine.subject(goal.relation, &goal.inputs);
        let terms = subject.into_iter().flat_map(|subject| follow(subject, path));
        Way::through(program, frames, terms.zip(path.iter().copied()), has_threads)
    }
}

impl CallStack for RuleMachine {
    fn crossing(&self) -> Option<Crossing> {
        self.position().crossing(&self.program, self.may_have_threads())
    }

    fn innermost(&self) -> Option<usize> {
        let (program, state) = (&self.program, self.position());
        let path: Vec<usize> = match state.step(program) {
            Some(step) => program.engine.redex_path(step),
            None => self.failure().map(|failure| failure.path.to_vec()).unwrap_or_default(),
        };
        state.way(program, &path, self.may_have_threads()).caller
    }

    /// It leaves out the blocks that only hold the call's variables, which the store lists.
    fn body(&self, print: Print) -> Option<Doc> {
        /// A window takes a frame for each so many nodes of its budget.
        const NODES: usize = 4;
        let (program, state) = (&self.program, self.state());
        let forms = state.focus.frames().map(|frame| Some(frame.parent.form));
        let forms: Vec<Option<FormId>> = forms.take(print.budget / NODES).collect();
        let within: usize = forms.iter().position(|&form| program.is_call(form))?;
        let last = forms[..within].iter().rposition(|&form| !program.is_local(form));
        let frames: usize = last.map_or(0, |last| last + 1);
        Some(self.window(NODES * (frames + 1) - 1).term(program, print))
    }

    fn running_since(&self, position: usize) -> Option<u64> {
        let state = Some(self.state()).filter(|_| !self.may_have_threads())?;
        let depth: u32 = u32::try_from(position + 1).ok()?;
        (depth <= state.calls(&self.program)).then(|| state.tallies.call_began(depth))
    }
}
