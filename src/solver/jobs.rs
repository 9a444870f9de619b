//! What is left to do in a derivation.

use super::heap::Open;
use super::record::{Fault, Place};
use crate::definition::{Premise, RuleId, Schema, VariableId};
use crate::engine::{variables_in, variables_of};
use crate::term::SortId;

/// One use of a rule, or one turn of a premise that it repeats.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub node: usize,
    pub rule: RuleId,
    pub values: Open,
}

impl Scope {
    pub fn variable(self, id: VariableId) -> Open {
        self.values.variable(id)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Task<'e> {
    Premise(&'e Premise),
    /// A part of a rule that is computed, or can match in several ways, is to be this term.
    Equation(&'e Schema, Open),
    Equal(Open, Open),
    InSort(Open, SortId),
}

#[derive(Clone, Copy)]
pub(super) struct Job<'e> {
    pub task: Task<'e>,
    pub scope: Scope,
    /// The premise that it comes of. A part of the conclusion has none.
    pub place: Option<Place>,
}

impl Job<'_> {
    pub fn variables(&self) -> Vec<VariableId> {
        match self.task {
            Task::Premise(premise) => variables_of(&premise.condition),
            Task::Equation(schema, _) => variables_in(schema).collect(),
            Task::Equal(..) | Task::InSort(..) => Vec::new(),
        }
    }

    /// The terms that it has beside its metavariables.
    pub fn terms_mut(&mut self) -> Vec<&mut Open> {
        match &mut self.task {
            Task::Premise(_) => Vec::new(),
            Task::Equation(_, term) | Task::InSort(term, _) => vec![term],
            Task::Equal(a, b) => vec![a, b],
        }
    }

    /// All that it is about: its metavariables, and then its own terms.
    pub fn terms(mut self) -> Vec<Open> {
        let variables =
            self.variables().into_iter().map(|id| self.scope.variable(id)).collect::<Vec<Open>>();
        variables.into_iter().chain(self.terms_mut().into_iter().map(|it| *it)).collect()
    }

    /// Two jobs with one identity differ only in their terms.
    pub fn identity(&self) -> usize {
        match self.task {
            Task::Premise(premise) => std::ptr::from_ref(premise).addr(),
            Task::Equation(schema, _) => std::ptr::from_ref(schema).addr() + 1,
            Task::Equal(..) => 0,
            Task::InSort(_, sort) => 1 + sort.index(),
        }
    }
}

pub(super) type Equations = Vec<(Open, Open)>;

/// What comes of trying a side condition.
pub(super) enum Progress {
    /// It is not ground enough yet.
    Waits,
    /// Other jobs have taken its place.
    Unfolded,
    /// It holds in each of these ways, once the terms of each pair are equal.
    Holds(Vec<Equations>),
    Fails(Fault),
}

impl Progress {
    pub const FAILS: Progress = Progress::Fails(Fault::Condition);

    pub fn of(holds: bool) -> Progress {
        if holds { Progress::Holds(vec![Vec::new()]) } else { Progress::FAILS }
    }

    pub fn once(found: Open, wanted: Open) -> Progress {
        Progress::Holds(vec![vec![(found, wanted)]])
    }
}

/// The rule that is being worked on.
#[derive(Clone, Default)]
pub(super) struct Frame<'e> {
    pub jobs: Vec<Job<'e>>,
    /// The frame to go back to, among those that are suspended.
    pub caller: Option<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Agenda<'e> {
    pub frame: Frame<'e>,
    /// The node to derive as soon as no side condition can be taken.
    pub next: Option<usize>,
    /// The side conditions of finished rules that still wait.
    pub waiting: Vec<Job<'e>>,
    /// How many more nodes there may be that the syntax does not direct.
    pub room: u32,
}
