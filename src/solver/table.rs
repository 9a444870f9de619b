//! The goals that have been met, up to the renaming of unknowns and of drawn names, and their answers.

use super::heap::{Bounds, Open};
use super::jobs::Job;
use super::record::Place;
use crate::definition::RuleId;
use crate::term::{SortId, Symbol, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The rules of a derivation without its terms, which is enough to find it again without a search.
pub(super) struct Plan {
    pub rule: RuleId,
    /// The number of the plan for each premise that has one.
    pub premises: Vec<(Place, usize)>,
}

/// What kind of name the solver has drawn.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NameKind {
    pub sort: SortId,
    pub is_generalised: bool,
}

/// Frozen terms, which equal those of any renaming.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub terms: Vec<Term>,
    pub bounds: Vec<Bounds>,
    pub names: Vec<NameKind>,
    /// The names that are bound in the terms, since an unknown below a binder may come to hold them.
    pub binders: Vec<Symbol>,
    /// For a goal, its relation; for an answer, the identity of each job that waits.
    pub labels: Vec<usize>,
}

pub(super) struct Answer<'e> {
    /// The values of the goal's unknowns, and then the terms of the jobs.
    pub variant: Variant,
    pub waiting: Vec<Job<'e>>,
    pub plan: usize,
    /// How much room it takes.
    pub size: u32,
}

/// The unknowns and the drawn names of a goal, in the order in which its variant numbers them.
#[derive(Clone, Default)]
pub(super) struct Renaming {
    pub unknowns: Vec<Open>,
    pub names: Vec<Symbol>,
}

/// An answer of the table, for one goal.
pub(super) struct Recollection<'e> {
    pub answer: Rc<Answer<'e>>,
    pub goal: Rc<Renaming>,
    pub size: u32,
}

/// Why the answers so far may not be all.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Dependence {
    /// The number of the outermost open goal that they rest on.
    pub link: usize,
    /// Whether something was left out for lack of room.
    pub is_cut: bool,
}

impl Dependence {
    pub const NONE: Dependence = Dependence { link: usize::MAX, is_cut: false };

    pub fn and(self, other: Dependence) -> Dependence {
        Dependence { link: self.link.min(other.link), is_cut: self.is_cut || other.is_cut }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) enum State {
    #[default]
    Untried,
    Open {
        number: usize,
        is_consumed: bool,
    },
    Tried {
        dependence: Dependence,
        room: u32,
    },
}

#[derive(Default)]
pub(super) struct Row<'e> {
    pub state: State,
    pub answers: Vec<Rc<Answer<'e>>>,
    places: FxHashMap<Variant, usize>,
}

impl<'e> Row<'e> {
    pub fn has(&self, variant: &Variant, size: u32) -> bool {
        self.places.get(variant).is_some_and(|&at| self.answers[at].size <= size)
    }

    /// An answer takes the place of a larger one that says the same.
    pub fn add(&mut self, answer: Answer<'e>) {
        let at: usize = *self.places.entry(answer.variant.clone()).or_insert(self.answers.len());
        match self.answers.get_mut(at) {
            Some(old) => *old = Rc::new(answer),
            None => self.answers.push(Rc::new(answer)),
        }
    }
}

pub(super) struct Table<'e> {
    pub rows: Vec<Row<'e>>,
    places: FxHashMap<Variant, usize>,
    pub plans: Vec<Plan>,
    /// That of the goal that is being derived.
    pub dependence: Dependence,
    /// The rows that have been tried, and rest on one that is still open.
    pub provisional: Vec<usize>,
    pub opened: usize,
    /// How many answers have come after a premise had taken those before them.
    pub late: u64,
}

impl Table<'_> {
    pub fn new() -> Self {
        let (rows, places, plans, provisional) = Default::default();
        Table { rows, places, plans, dependence: Dependence::NONE, provisional, opened: 0, late: 0 }
    }

    pub fn row_of(&mut self, goal: Variant) -> usize {
        *self.places.entry(goal).or_insert_with(|| {
            self.rows.push(Row::default());
            self.rows.len() - 1
        })
    }

    /// Gives the provisional rows from `first` on this dependence, or with none has them tried again.
    pub fn settle(&mut self, first: usize, settled: Option<Dependence>) {
        for at in self.provisional.drain(first..) {
            let state: &mut State = &mut self.rows[at].state;
            *state = match (*state, settled) {
                (State::Tried { room, .. }, Some(dependence)) => State::Tried { dependence, room },
                _ => State::Untried,
            };
        }
    }
}
