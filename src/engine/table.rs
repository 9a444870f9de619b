//! What a search knows of each goal that it has asked.

mod free_names;

use super::derivation::{Derivation, Derivations};
use super::goal::{Consumed, Goal, Question, RuleFilter};
use super::limits::Halt;
use super::prepared::Engine;
use crate::syntax::Span;
use crate::term::Term;
use free_names::FreeNames;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::rc::Rc;

/// When to stop looking for a goal's derivations.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'w> {
    Count(usize),
    OneThat(&'w dyn Fn(&Derivation) -> bool),
}

impl Wanted<'_> {
    pub const ALL: Wanted<'static> = Wanted::Count(usize::MAX);

    /// `new` says how many at the end have not been looked at.
    #[inline]
    pub fn is_met(self, derivations: &[Rc<Derivation>], new: usize) -> bool {
        match self {
            Wanted::Count(count) => derivations.len() >= count,
            Wanted::OneThat(fits) => derivations.iter().rev().take(new).any(|it| fits(it)),
        }
    }
}

pub(super) struct Found {
    pub derivations: Derivations,
    pub rest: Rest,
}

/// What is known of a goal's further derivations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rest {
    None,
    /// Further derivations have not been looked for.
    OnRequest,
    /// The goal is in a cycle, or was cut short. The goals around it know, and will not pass for complete.
    Pending,
}

/// Why the derivations that have been found may not be all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Doubt {
    /// The least number of an unfinished goal that they rest on.
    pub link: u64,
    pub cut: Option<Halt>,
}

impl Doubt {
    pub const NONE: Doubt = Doubt { link: u64::MAX, cut: None };

    #[inline]
    pub fn or(self, other: Doubt) -> Doubt {
        Doubt { link: self.link.min(other.link), cut: self.cut.or(other.cut) }
    }
}

#[derive(Clone, Copy)]
pub(super) enum State {
    /// Not every rule has been tried, or not in this round.
    Partial,
    /// Goals are numbered as they are opened. `is_consumed` says that a premise within it has asked it again.
    Open { number: u64, is_consumed: bool },
    /// Every rule has been tried, with so many levels left above the bound.
    Tried { doubt: Doubt, room: usize },
}

/// A derivation for each different ending, in the order in which they were found.
#[derive(Default)]
pub(super) struct Answers {
    pub derivations: Derivations,
    /// Places by the hash of their results, once there are many.
    pub places: Option<Box<HashTable<u32>>>,
}

impl Answers {
    /// Returns whether it is new. Of two steps that end alike, the one with the innermost redex is kept.
    #[inline]
    pub fn add(&mut self, engine: &Engine, new: Derivation) -> bool {
        const FEW: usize = 8;
        let Answers { derivations, places } = self;
        let hash = |derivation: &Derivation| FxBuildHasher.hash_one(&derivation.results);
        let known: Option<usize> = if derivations.len() < FEW {
            derivations.iter().position(|known| known.ends_as(&new))
        } else {
            let places: &mut HashTable<u32> = places.get_or_insert_default();
            let hash_at = |&at: &u32| hash(&derivations[at as usize]);
            for at in places.len() as u32..derivations.len() as u32 {
                places.insert_unique(hash_at(&at), at, hash_at);
            }
            let is_it = |&at: &u32| derivations[at as usize].ends_as(&new);
            places.find(hash(&new), is_it).map(|&at| at as usize)
        };
        match known.map(|at| &mut derivations[at]) {
            Some(known) if engine.redex_depth(&new) > engine.redex_depth(known) => {
                *known = Rc::new(new)
            }
            Some(_) => {}
            None => derivations.push(Rc::new(new)),
        }
        known.is_none()
    }
}

pub(super) struct Row {
    pub hash: u64,
    pub goal: Goal,
    /// An equal term from elsewhere in the source has its own bound names and spans, which a tree must show.
    pub place: Span,
    pub used: Consumed,
    pub among: RuleFilter,
    pub answers: Answers,
    pub state: State,
}

pub(super) struct Table {
    pub rows: Vec<Row>,
    pub places: HashTable<u32>,
    /// The rows that have been tried in the present round of a cycle that is not finished.
    pub provisional: Vec<usize>,
    /// How many goals have been opened, and how many still are.
    pub opened: u64,
    pub open: usize,
    /// How many derivations have come after their goal was consumed.
    pub late: u64,
    /// The doubt of the innermost open goal.
    pub doubt: Doubt,
    pub free_names: FreeNames,
}

impl Table {
    pub fn new() -> Table {
        let (rows, places, provisional, free_names) = Default::default();
        Table {
            rows,
            places,
            provisional,
            opened: 0,
            open: 0,
            late: 0,
            doubt: Doubt::NONE,
            free_names,
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        const WORTH_KEEPING: usize = 256;
        if self.rows.capacity() > WORTH_KEEPING {
            *self = Table::new();
        } else if !self.rows.is_empty() {
            self.rows.clear();
            self.places.clear();
        }
    }

    pub fn row_of(&mut self, engine: &Engine, Question { goal, used, among }: Question) -> usize {
        let place: Span =
            engine.subject(goal.relation, &goal.inputs).map(Term::span).unwrap_or_default();
        let hash: u64 = FxBuildHasher.hash_one((goal, place.start, used));
        let Table { rows, places, .. } = self;
        // The hash comes first, so that goals which only share a slot are never compared.
        let is_it = |&at: &u32| {
            let row: &Row = &rows[at as usize];
            (row.hash, row.place, row.used, row.among) == (hash, place, used, among)
                && row.goal == *goal
        };
        let entry = places.entry(hash, is_it, |&at| rows[at as usize].hash);
        let at: usize = *entry.or_insert(rows.len() as u32).get() as usize;
        if at == rows.len() {
            let (goal, answers, state) = (goal.clone(), Answers::default(), State::Partial);
            rows.push(Row { hash, goal, place, used, among, answers, state });
        }
        at
    }

    /// Has the provisional rows from `first` on tried anew when they are next asked.
    pub fn reopen(&mut self, first: usize) {
        self.provisional.drain(first..).for_each(|at| self.rows[at].state = State::Partial);
    }

    /// Ends the cycle that the provisional rows from `first` on belong to, and gives the doubt that is left of it.
    pub fn complete(&mut self, first: usize) -> Doubt {
        let cut_of = |&at: &usize| match self.rows[at].state {
            State::Tried { doubt, .. } => doubt.cut,
            _ => None,
        };
        let left = Doubt { cut: self.provisional[first..].iter().find_map(cut_of), ..Doubt::NONE };
        for at in self.provisional.drain(first..) {
            if let State::Tried { doubt, .. } = &mut self.rows[at].state {
                *doubt = left;
            }
        }
        left
    }
}
