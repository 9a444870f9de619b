//! `why` for an element of an array: the test that passed over its assignment, and whether it was copied.

use super::decisions::Calls;
use super::slice::words;
use crate::debugger::cause::{Cause, DecidedTest};
use crate::debugger::control::{FlowIndex, as_written};
use crate::debugger::state::Debugger;
use crate::history::Pulse;
use crate::semantics::{Conditional, Interrupted, Machine, Place, Read};
use crate::syntax::Span;
use std::rc::Rc;

/// What an assignment writes to.
struct Target {
    assignment: Span,
    place: Rc<dyn Place>,
    /// The assignments to the variables in its indices.
    moves: Vec<Span>,
}

impl Target {
    /// Whether it would have written the element, had the run gone from `at` into `part`.
    /// If the part first moves an index, that is not known.
    fn would_write(&self, element: &str, part: Span, at: &dyn Machine) -> bool {
        let comes_first = |it: &Span| part.holds(*it) && it.start < self.assignment.start;
        part.holds(self.assignment)
            && !self.moves.iter().any(comes_first)
            && self.place.resolved(at).is_some_and(|place| covers(&place, element))
    }
}

impl Debugger {
    /// The last test that passed over another write to an element, before it was read at `step`.
    pub(super) fn passed_over_element(
        &mut self,
        read: &Read,
        step: u64,
        pulse: Pulse<'_>,
    ) -> Result<Option<DecidedTest>, Interrupted> {
        let (Some(control), Some(array)) = (self.control(), array_of(&read.place)) else {
            return Ok(None);
        };
        let targets: Vec<Target> = self.guarded_targets(&control, array);
        let beside = |at: &dyn Machine, test: &Conditional, value: bool| {
            let part: Span = test.part(!value)?;
            control.assignment_within(array, part)?;
            Some(targets.iter().find(|it| it.would_write(&read.place, part, at))?.assignment)
        };
        let passed_over = |at: &dyn Machine| {
            let passes_over = |test: &Conditional, value: bool| beside(at, test, value).is_some();
            let (test, value, _) = control.decided_so(at, &passes_over)?;
            Some((test.span, beside(at, &test, value)?))
        };
        let is_in_function: bool = control.is_assigned_in_function(array);
        let of_interest = |a_loop: Span| {
            targets.iter().any(|it| a_loop.holds(it.assignment))
                || (is_in_function && control.may_call(a_loop))
        };
        let steps = read.binding.written..if targets.is_empty() { 0 } else { step };
        let found: Option<u64> = self.last_before(
            steps,
            Calls::All,
            of_interest,
            |at| passed_over(at).is_some(),
            pulse,
        )?;
        let Some((before, (span, write))) =
            found.and_then(|before| Some((before, passed_over(self.peek(before))?)))
        else {
            return Ok(None);
        };
        let is_it = |test: &Conditional, _: bool| test.span == span;
        let test: Option<DecidedTest> = self.decided(&control, before, &is_it, pulse)?;
        Ok(test.map(|test| DecidedTest { passed_over: Some(write), ..test }))
    }

    /// The writes to an array, or to its elements, that a test may pass over.
    fn guarded_targets(&mut self, control: &FlowIndex, array: &str) -> Vec<Target> {
        let source = self.loaded.source.clone();
        let mut targets: Vec<Target> = Vec::new();
        for assignment in control.assignments_to(array) {
            for text in left_sides(source.slice(assignment)) {
                if words(text).next() == Some(array)
                    && control.guards(assignment).next().is_some()
                    && let Ok(place) = self.place(text)
                {
                    let moves = words(text).skip(1).flat_map(|name| control.assignments_to(name));
                    targets.push(Target { assignment, place, moves: moves.collect() });
                }
            }
        }
        targets
    }

    /// If a cause is an element that was written in another array and then copied, the array that has it now.
    pub(super) fn copied_into(&mut self, control: &FlowIndex, cause: &Cause) -> Option<String> {
        let Cause::Value(value) = cause else { return None };
        let Read { place, binding } = &value.read;
        let array: &str = array_of(place)?;
        // The elements of `a := [1, 2]` are written a step before `a` is.
        let is_in_literal = |own: Span| {
            !place.contains('@')
                && control.assignments_to(array).any(|it| it != own && it.holds(own))
        };
        let then = self.place(place).ok().and_then(|it| it.read(self.peek(binding.written)));
        let is_own: bool = then.is_some_and(|then| then.written == binding.written)
            || cause.span().is_some_and(is_in_literal);
        (!is_own).then(|| array.to_owned())
    }
}

/// The `a` of `a@3[2]`.
fn array_of(element: &str) -> Option<&str> {
    Some(as_written(element.split_once('[')?.0))
}

/// Whether a place is the element, or an array that has it.
pub(super) fn covers(place: &str, element: &str) -> bool {
    element.strip_prefix(place).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
}

/// The `a[i]` and `b` of `a[i], b := 1, 2`, whichever sign the assignment has.
fn left_sides(assignment: &str) -> Vec<&str> {
    let (mut sides, mut start, mut depth): (Vec<&str>, usize, usize) = Default::default();
    for (at, character) in assignment.char_indices() {
        match character {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            _ if depth > 0 || character.is_whitespace() => {}
            _ if words(&assignment[at..at + character.len_utf8()]).next().is_some() => {}
            _ => {
                sides.push(assignment[start..at].trim());
                start = at + 1;
                if character != ',' {
                    break;
                }
            }
        }
    }
    sides
}
