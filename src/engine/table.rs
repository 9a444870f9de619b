//! What a search knows of each goal that it has asked, and the loop that makes that a least fixed point.
//!
//! Take `A reach ?`, under a rule whose first premise asks `A reach ?` again. The goal is open then, so the premise gets the
//! derivations that have been found so far. If more turn up later, it has missed them, and the outermost goal of the cycle
//! tries its rules again, until a round finds nothing new. Only then are the goals of the cycle complete.

use super::derivation::{Derivation, Derivations};
use super::limits::Halt;
use super::search::{Among, Cut, Flow, Search, had_enough};
use super::{Engine, Goal};
use crate::semantics::Verdict;
use crate::syntax::Span;
use crate::term::Term;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::rc::Rc;

/// How much a derivation has used up of what can be used only once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Used {
    /// Words of the input.
    pub read: u32,
    /// The number of the last fresh name.
    pub drawn: u32,
}

/// A goal, and all else that its derivations depend on.
#[derive(Clone, Copy)]
pub(super) struct Question<'g> {
    pub goal: &'g Goal,
    pub used: Used,
    pub among: Among,
}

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
    fn is_met(self, derivations: &[Rc<Derivation>], new: usize) -> bool {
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
    /// They have not been looked for.
    OnRequest,
    /// The goal is in a cycle, or was cut short. The goals around it know, and will not pass for complete.
    Pending,
}

/// Why the derivations that have been found may not be all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Doubt {
    /// The least number of an unfinished goal that they rest on.
    link: u64,
    cut: Option<Halt>,
}

impl Doubt {
    const NONE: Doubt = Doubt { link: u64::MAX, cut: None };

    #[inline]
    fn or(self, other: Doubt) -> Doubt {
        Doubt { link: self.link.min(other.link), cut: self.cut.or(other.cut) }
    }
}

#[derive(Clone, Copy)]
enum State {
    /// Not every rule has been tried, or not in this round.
    Partial,
    /// Goals are numbered as they are opened. `is_consumed` says that a premise within it has asked it again.
    Open { number: u64, is_consumed: bool },
    /// Every rule has been tried, with so many levels left above the bound.
    Tried { doubt: Doubt, room: usize },
}

/// A derivation for each different ending, in the order in which they were found.
#[derive(Default)]
struct Answers {
    derivations: Derivations,
    /// Places by the hash of their results, once there are many.
    places: Option<Box<HashTable<u32>>>,
}

impl Answers {
    /// Returns whether it is new. Of two steps that end alike, the one with the innermost redex is kept.
    #[inline]
    fn add(&mut self, engine: &Engine, new: Derivation) -> bool {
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

struct Row {
    hash: u64,
    goal: Goal,
    /// An equal term from elsewhere in the source has its own bound names and spans, which a tree must show.
    place: Span,
    used: Used,
    among: Among,
    answers: Answers,
    state: State,
}

pub(super) struct Table {
    rows: Vec<Row>,
    places: HashTable<u32>,
    /// The rows that have been tried in the present round of a cycle that is not finished.
    provisional: Vec<usize>,
    /// How many goals have been opened, and how many still are.
    opened: u64,
    open: usize,
    /// How many derivations have come after their goal was consumed.
    late: u64,
    /// Of the innermost open goal.
    doubt: Doubt,
}

impl Table {
    pub fn new() -> Table {
        let (rows, places, provisional) = Default::default();
        Table { rows, places, provisional, opened: 0, open: 0, late: 0, doubt: Doubt::NONE }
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

    fn row_of(&mut self, engine: &Engine, Question { goal, used, among }: Question) -> usize {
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
    fn reopen(&mut self, first: usize) {
        self.provisional.drain(first..).for_each(|at| self.rows[at].state = State::Partial);
    }

    /// Ends the cycle that the provisional rows from `first` on belong to, and gives the doubt that is left of it.
    fn complete(&mut self, first: usize) -> Doubt {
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

impl Search<'_> {
    /// The derivations of a goal but the first `skipped`: as many as are wanted, if it has them.
    #[inline]
    pub(super) fn ask(
        &mut self,
        question: Question,
        wanted: Wanted,
        skipped: usize,
    ) -> Result<Found, Halt> {
        if self.engine.candidates(question.goal).need_table {
            return self
                .rooted(&question.goal.inputs, |it| it.look_up_goal(question, wanted, skipped));
        }
        self.count_goal()?;
        let mut answers: Answers = Answers::default();
        let is_partial: bool = had_enough(self.try_rules(question, &mut |search, new| {
            let is_enough =
                answers.add(search.engine, new) && wanted.is_met(&answers.derivations, 1);
            if is_enough { Err(Cut::Enough) } else { Ok(()) }
        }))?;
        if skipped > 0 {
            answers.derivations.drain(..skipped);
        }
        let rest: Rest = if is_partial { Rest::OnRequest } else { Rest::None };
        Ok(Found { derivations: answers.derivations, rest })
    }

    fn look_up_goal(
        &mut self,
        question: Question,
        wanted: Wanted,
        skipped: usize,
    ) -> Result<Found, Halt> {
        let at: usize = self.table.row_of(self.engine, question);
        let room: usize = self.bound.map_or(1, |bound| bound.saturating_sub(self.table.open));
        let row: &mut Row = &mut self.table.rows[at];
        let known: &[Rc<Derivation>] = &row.answers.derivations;
        let doubt: Option<Doubt> = match &mut row.state {
            State::Tried { doubt: Doubt::NONE, .. } => Some(Doubt::NONE),
            _ if wanted.is_met(known, known.len()) => None,
            State::Open { number, is_consumed } => {
                *is_consumed = true;
                Some(Doubt { link: *number, cut: None })
            }
            State::Tried { doubt, room: had } if doubt.cut.is_none() || *had >= room => {
                Some(*doubt)
            }
            _ if room == 0 => Some(Doubt { cut: Some(Halt::TooDeep), ..Doubt::NONE }),
            _ => self.nested(|search| search.solve(at, question, wanted, room))?,
        };
        let derivations: &[Rc<Derivation>] =
            self.table.rows[at].answers.derivations.get(skipped..).unwrap_or_default();
        let rest: Rest = match doubt {
            None => Rest::OnRequest,
            Some(Doubt::NONE) => Rest::None,
            // No goal is around this one to carry the doubt, so it is told once its derivations have been used.
            Some(Doubt { cut: Some(halt), .. }) if self.table.open == 0 => match derivations {
                [] => return Err(halt),
                _ => Rest::OnRequest,
            },
            Some(doubt) => {
                self.table.doubt = self.table.doubt.or(doubt);
                Rest::Pending
            }
        };
        Ok(Found { derivations: derivations.iter().cloned().collect(), rest })
    }

    /// Tries a goal's rules, and again for as long as it heads a cycle that finds more. Gives nothing if it found enough first.
    fn solve(
        &mut self,
        at: usize,
        question: Question,
        wanted: Wanted,
        room: usize,
    ) -> Result<Option<Doubt>, Halt> {
        let (number, first, outer) =
            (self.table.opened, self.table.provisional.len(), self.table.doubt);
        (self.table.opened, self.table.open) = (number + 1, self.table.open + 1);
        let flow: Flow = loop {
            let late: u64 = self.table.late;
            self.table.doubt = Doubt::NONE;
            self.table.rows[at].state = State::Open { number, is_consumed: false };
            let flow: Flow =
                self.try_rules(question, &mut |search, new| search.keep(at, new, wanted));
            if flow.is_err() || self.table.doubt.link != number || self.table.late == late {
                break flow;
            }
            self.table.reopen(first);
        };
        let table: &mut Table = &mut self.table;
        let doubt: Doubt = std::mem::replace(&mut table.doubt, outer);
        table.open -= 1;
        table.rows[at].state = State::Tried { doubt, room };
        table.provisional.push(at);
        match had_enough(flow) {
            Ok(false) if doubt.link < number => Ok(Some(doubt)),
            Ok(false) => Ok(Some(table.complete(first))),
            stopped => {
                table.reopen(first);
                stopped.map(|_| None)
            }
        }
    }

    fn keep(&mut self, at: usize, new: Derivation, wanted: Wanted) -> Flow {
        if self.bound.is_some_and(|bound| new.size > bound as u64) {
            return Ok(self.leave_undecided(Halt::TooDeep)?);
        }
        let row: &mut Row = &mut self.table.rows[at];
        if !row.answers.add(self.engine, new) {
            return Ok(());
        }
        self.table.late += u64::from(matches!(row.state, State::Open { is_consumed: true, .. }));
        if wanted.is_met(&row.answers.derivations, 1) { Err(Cut::Enough) } else { Ok(()) }
    }

    /// Notes that an alternative could be neither taken nor ruled out. The others go on, and may yet give what is wanted.
    pub(super) fn leave_undecided(&mut self, halt: Halt) -> Result<(), Halt> {
        if self.table.open == 0 {
            return Err(halt);
        }
        self.table.doubt.cut.get_or_insert(halt);
        Ok(())
    }

    /// Whether `attempt` succeeds, for a caller that acts on its failure. That is unknown if it rests on an unfinished goal.
    pub(super) fn settle(
        &mut self,
        attempt: impl FnOnce(&mut Self) -> Flow,
    ) -> Result<Verdict<(), (), Halt>, Halt> {
        let outer: Doubt = std::mem::replace(&mut self.table.doubt, Doubt::NONE);
        let has_succeeded: Result<bool, Halt> = had_enough(attempt(self));
        let own: Doubt = self.table.doubt;
        self.table.doubt = outer.or(own);
        Ok(match has_succeeded? {
            true => Verdict::Yes(()),
            false if own == Doubt::NONE => Verdict::No(()),
            false => Verdict::Undecided(own.cut.unwrap_or(Halt::NeedsOwnFailure)),
        })
    }
}
