//! Where a program's tests and assignments are, and which tests guard which code.

use crate::semantics::{Assignment, Conditional, Finishing, Flow, Machine, Name, Read};
use crate::syntax::Span;
use std::cmp::Reverse;
use std::collections::HashMap;

/// A program's [`Flow`], indexed.
pub struct FlowIndex {
    /// The conditionals, ordered by start, each with the one that it lies in.
    conditionals: Vec<(Conditional, Option<usize>)>,
    by_span: HashMap<Span, usize>,
    /// The assignments, ordered by start, as are those of each variable.
    assignments: Vec<Span>,
    by_variable: HashMap<Name, Vec<Assignment>>,
    functions: Vec<Span>,
    returns: Vec<Span>,
    /// The constructs that may do more than run their operands, as calls and jumps do, ordered by start.
    pub opaque: Vec<Span>,
}

impl FlowIndex {
    pub fn new(mut flow: Flow) -> FlowIndex {
        let outer_first = |span: Span| (span.start, Reverse(span.end));
        flow.conditionals.sort_by_key(|each| outer_first(each.span));
        flow.assignments.sort_by_key(|each| outer_first(each.span));
        flow.opaque.sort_by_key(|each| each.start);
        let mut control = FlowIndex {
            functions: flow.functions,
            returns: flow.returns,
            opaque: flow.opaque,
            conditionals: Vec::new(),
            by_span: HashMap::new(),
            assignments: flow.assignments.iter().map(|each| each.span).collect(),
            by_variable: HashMap::new(),
        };
        let mut open: Vec<usize> = Vec::new();
        for (index, conditional) in flow.conditionals.iter().enumerate() {
            let has_closed =
                |outer: &mut usize| !flow.conditionals[*outer].span.holds(conditional.span);
            while open.pop_if(has_closed).is_some() {}
            control.conditionals.push((*conditional, open.last().copied()));
            control.by_span.insert(conditional.span, index);
            open.push(index);
        }
        for assignment in flow.assignments {
            control.by_variable.entry(assignment.variable.clone()).or_default().push(assignment);
        }
        control
    }

    /// The conditional that the next step decides, and which way.
    pub fn decided(&self, at: &dyn Machine) -> Option<(Conditional, bool)> {
        let decision = at.decisions()?.decides()?;
        let index: usize = *self.by_span.get(&decision.conditional)?;
        Some((self.conditionals[index].0, decision.value))
    }

    /// Whether the next step's result, which may be `false`, is only that of a statement.
    /// A block or a call hands on a statement's `false`, so there the step before has the answer.
    pub fn ends_statement(&self, at: &dyn Machine, is_false: bool) -> Option<bool> {
        match at.finishes().filter(|_| is_false) {
            Some(Finishing::Scope) => None,
            Some(Finishing::Statement) => Some(true),
            None => Some(match self.decided(at) {
                Some((test, value)) => test.part(value).is_none(),
                None => {
                    at.span().is_some_and(|span| self.assignment_around(span) == Some(span))
                        && !at.discards()
                }
            }),
        }
    }

    /// The innermost conditional that is decided here in a way that is `wanted`. With it come its reads, if it took no step.
    pub fn decided_so(
        &self,
        at: &dyn Machine,
        wanted: Wanted<'_>,
    ) -> Option<(Conditional, bool, Option<Vec<Read>>)> {
        let in_passing =
            at.decisions()?.decides_in_passing().into_iter().filter_map(|(decision, reads)| {
                let index: usize = *self.by_span.get(&decision.conditional)?;
                Some((self.conditionals[index].0, decision.value, Some(reads)))
            });
        let by_step = self.decided(at).map(|(test, value)| (test, value, None));
        by_step.into_iter().chain(in_passing).find(|(test, value, _)| wanted(test, *value))
    }

    /// The conditionals that choose whether a part of the source runs, innermost first.
    pub fn guards(&self, span: Span) -> impl Iterator<Item = &Conditional> {
        (self.begun_by(span))
            .filter(move |each| leads_to(each, true, span) || leads_to(each, false, span))
    }

    pub fn condition_around(&self, span: Span) -> Option<Span> {
        self.begun_by(span).map(|each| each.condition).find(|condition| condition.holds(span))
    }

    /// The last conditional to start at or before a part of the source, and those that it lies in.
    fn begun_by(&self, span: Span) -> impl Iterator<Item = &Conditional> {
        let begun: usize =
            (self.conditionals).partition_point(|(each, _)| each.span.start <= span.start);
        std::iter::successors(begun.checked_sub(1), |&index| self.conditionals[index].1)
            .map(|index| &self.conditionals[index].0)
    }

    pub fn assignments_to(&self, variable: &str) -> impl Iterator<Item = Span> {
        self.by_variable.get(variable).into_iter().flatten().map(|each| each.span)
    }

    /// The first assignment to a variable within a part of the source. One that the part declares is another variable.
    pub fn assignment_within(&self, variable: &str, part: Span) -> Option<Span> {
        let all: &[Assignment] = self.by_variable.get(variable)?;
        let first: usize = all.partition_point(|each| each.span.start < part.start);
        let mut within = all[first..].iter().take_while(|each| part.holds(each.span));
        Some(within.find(|each| !each.declaration.is_some_and(|it| part.holds(it)))?.span)
    }

    pub fn return_within(&self, part: Span) -> Option<Span> {
        self.returns.iter().copied().find(|&each| part.holds(each))
    }

    pub fn is_in_function(&self, span: Span) -> bool {
        self.functions.iter().any(|function| function.holds(span))
    }

    pub fn is_assigned_in_function(&self, variable: &str) -> bool {
        self.assignments_to(variable).any(|each| self.is_in_function(each))
    }

    pub fn may_call(&self, part: Span) -> bool {
        let first: usize = self.opaque.partition_point(|each| each.start < part.start);
        self.opaque.get(first).is_some_and(|each| each.start < part.end)
    }

    pub fn assignment_around(&self, span: Span) -> Option<Span> {
        let begun: usize = self.assignments.partition_point(|each| each.start <= span.start);
        self.assignments[..begun].last().copied().filter(|each| each.holds(span))
    }
}

/// Which decisions a search is for: of a conditional, and which way.
pub type Wanted<'w> = &'w dyn Fn(&Conditional, bool) -> bool;

pub fn leads_to(conditional: &Conditional, value: bool, span: Span) -> bool {
    conditional.part(value).is_some_and(|part| part.holds(span))
}

/// A variable as the source has it. In a run, a local one has a number too, as in `x@3`.
pub fn as_written(variable: &str) -> &str {
    variable.split_once('@').filter(|_| !variable.contains('[')).map_or(variable, |(name, _)| name)
}
