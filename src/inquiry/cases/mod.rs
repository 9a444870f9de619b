//! The hunt for a smallest case: all the small ones in order, beside random ones that are bred from what got furthest.
//! Which cases are tried depends on the seed alone; a clock only says when to stop.

mod breeding;
mod editing;
mod enumeration;
mod shapes;
mod shrinking;

pub use shapes::{Shapes, Way};

use super::{Effort, Examined, Reach};
use crate::engine::{Derivation, Engine};
use crate::semantics::Verdict;
use crate::term::{SortId, Term, Terms};
use breeding::Breeder;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::ops::ControlFlow::{self, Break, Continue};

/// A term for each of the sorts that are hunted.
pub type Case = Terms;

/// So many cases are enumerated before the first random one.
const ORDERLY: u64 = 2000;
/// After that, so many are random for each that is enumerated.
const RANDOM_TO_ONE: usize = 3;
/// So many more are tried after a random finding, in search of a smaller.
const POLISHING: u64 = 40_000;
/// Of a case, in symbols.
pub const LARGEST: u32 = 48;

pub fn size_of_case(case: &[Term]) -> u32 {
    case.iter().map(Term::size).fold(0, u32::saturating_add)
}

/// What a judge saw of a case. Only one with traits is bred from.
#[derive(Default)]
pub struct Notes {
    /// What sets it apart, such as its type and its rules. The first counts most.
    traits: Vec<u64>,
    /// Terms that may serve in other cases.
    terms: Vec<Term>,
    parts: Vec<Part>,
    /// The judge has all that it wants.
    pub is_enough: bool,
}

/// A term that a judgement was derived for.
struct Part {
    term: Term,
    /// Stands for the results, such as its type. One part can take the place of another that has the same.
    class: u64,
    /// A bit for each rule in its derivation.
    rules: u64,
}

impl Notes {
    pub fn mark(&mut self, what: impl Hash) {
        self.traits.push(FxBuildHasher.hash_one(what));
    }

    pub fn append(&mut self, other: Notes) {
        self.traits.extend(other.traits);
    }

    pub fn offer(&mut self, term: &Term) {
        self.terms.push(term.clone());
    }

    /// Notes what each node of a derivation is about, and returns a bit for each of its rules.
    pub fn offer_parts(&mut self, engine: &Engine, derivation: &Derivation) -> u64 {
        const LARGEST_TREE: u64 = 200;
        let premises = derivation.premises().filter(|_| derivation.size <= LARGEST_TREE);
        let rules: u64 = premises.fold(1 << (derivation.rule % 64), |rules, premise| {
            rules | self.offer_parts(engine, premise)
        });
        let class: u64 = FxBuildHasher.hash_one(&derivation.results);
        let part = |term: &Term| Part { term: term.clone(), class, rules };
        self.parts.extend(engine.subject_of(derivation).map(part));
        rules
    }

    /// Marks which rule stands on which, near the root.
    pub fn mark_rules(&mut self, derivation: &Derivation) {
        const MOST: usize = 40;
        for (place, premise) in derivation.premises().enumerate() {
            if self.traits.len() < MOST {
                self.mark((derivation.rule, place, premise.rule));
                self.mark_rules(premise);
            }
        }
    }
}

pub type Judge<'j> = &'j mut dyn FnMut(&[Term], &mut Notes) -> Examined;

struct Hunt<'h, 'p> {
    shapes: &'h Shapes<'h>,
    sorts: &'h [SortId],
    judge: Judge<'h>,
    effort: &'h mut Effort<'p>,
    breeder: Breeder<'h>,
    notes: Notes,
    reach: Reach,
    best: Option<Case>,
    /// The count of cases at which it ends, once it has a finding.
    last: u64,
}

/// The smallest case that it could find for which the judge says yes, and how far it looked.
pub fn hunt<'h>(
    shapes: &'h Shapes<'h>,
    sorts: &'h [SortId],
    effort: &'h mut Effort,
    judge: Judge<'h>,
) -> (Option<Case>, Reach) {
    let mut hunt = Hunt {
        breeder: Breeder::new(shapes, sorts, effort.seed),
        shapes,
        sorts,
        judge,
        effort,
        notes: Notes::default(),
        reach: Reach::default(),
        best: None,
        last: u64::MAX,
    };
    let _ = hunt.run();
    (hunt.best, hunt.reach)
}

impl Hunt<'_, '_> {
    fn run(&mut self) -> ControlFlow<()> {
        let (shapes, sorts) = (self.shapes, self.sorts);
        for size in 0..=LARGEST {
            shapes.each_case(sorts, size, &mut |case| {
                self.attempt(case)?;
                let turns: usize = if self.reach.tried > ORDERLY { RANDOM_TO_ONE } else { 0 };
                (0..turns).try_for_each(|_| self.attempt_random())?;
                if self.size_to_beat() <= size { Break(()) } else { Continue(()) }
            })?;
            self.reach.all_up_to = size;
            if self.size_to_beat() <= size + 1 {
                return Break(());
            }
        }
        // Few cases are left to try, but they may need other numbers than 0 and 1.
        if !sorts.is_empty() && self.reach.tried > 0 {
            (0..POLISHING).try_for_each(|_| self.attempt_random())?;
        }
        Continue(())
    }

    fn size_to_beat(&self) -> u32 {
        self.best.as_ref().map_or(LARGEST + 2, |best| size_of_case(best))
    }

    fn attempt_random(&mut self) -> ControlFlow<()> {
        let largest: u32 = LARGEST.min(self.size_to_beat() + 4);
        match self.breeder.breed().filter(|case| size_of_case(case) <= largest) {
            Some(case) => self.attempt(&case),
            None => Continue(()),
        }
    }

    fn attempt(&mut self, case: &[Term]) -> ControlFlow<()> {
        if self.reach.tried >= self.last || !self.effort.goes_on(self.reach.tried) {
            return Break(());
        }
        self.notes.traits.clear();
        self.notes.terms.clear();
        self.notes.parts.clear();
        let verdict: Examined = (self.judge)(case, &mut self.notes);
        self.reach.count(&verdict, size_of_case(case));
        match verdict {
            _ if self.notes.is_enough => return Break(()),
            Verdict::Yes(()) => self.improve(case),
            Verdict::No(_) if !self.notes.traits.is_empty() => self.breeder.keep(case, &self.notes),
            Verdict::No(_) | Verdict::Undecided(()) => {}
        }
        Continue(())
    }

    fn improve(&mut self, case: &[Term]) {
        self.notes.mark("found");
        self.breeder.keep(case, &self.notes);
        if size_of_case(case) < self.size_to_beat() {
            let mut is_finding =
                |case: &[Term]| (self.judge)(case, &mut Notes::default()) == Verdict::Yes(());
            self.best = Some(self.shapes.shrink(
                self.sorts,
                case.iter().cloned().collect(),
                &mut is_finding,
            ));
            self.last = self.reach.tried + POLISHING;
        }
    }
}
