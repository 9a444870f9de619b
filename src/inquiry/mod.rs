//! Questions about rules and programs: every outcome, the smallest counterexample, and where two things differ.
//! Finding nothing proves nothing, so each answer says how far it looked.

pub mod annotations;
mod cases;
pub mod claims;
pub mod comparison;
pub mod equivalence;
pub mod expectation;
pub mod graph;
mod likeness;
pub mod needed;
pub mod observation;
mod packing;
pub mod properties;
pub mod runs;
mod shortcuts;
mod store_audit;
pub mod traces;
mod translation;

use crate::engine::Engine;
use crate::semantics::Verdict;
use crate::term::Term;
use translation::Translation;

/// How hard to look.
pub struct Effort<'p> {
    pub seed: u64,
    pub most_cases: u64,
    /// So many are tried even if the time is up.
    pub least_cases: u64,
    /// Is told how many cases have been tried.
    pub pulse: &'p mut dyn FnMut(u64) -> Beat,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Beat {
    InTime,
    Late,
    Interrupted,
}

impl Effort<'_> {
    fn goes_on(&mut self, tried: u64) -> bool {
        tried < self.most_cases
            && match (self.pulse)(tried) {
                Beat::InTime => true,
                Beat::Late => tried < self.least_cases,
                Beat::Interrupted => false,
            }
    }
}

/// How far a search went.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reach {
    pub tried: u64,
    /// Of those, how many met the premises.
    pub met: u64,
    /// How many got stuck in every run, which shows nothing.
    pub stuck: u64,
    /// And how many met a limit.
    pub undecided: u64,
    /// Every case of this size or less was tried.
    pub all_up_to: u32,
    /// The size of the largest case that met the premises.
    pub largest: u32,
}

/// Whether one case is a finding.
pub type Examined<F = ()> = Verdict<F, Cleared, ()>;

/// Why a case is no finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cleared {
    /// It does not meet the premises.
    Idle,
    /// Every run of it is stuck.
    Stuck,
    Passed,
}

impl Reach {
    fn count<F>(&mut self, examined: &Examined<F>, size: u32) {
        self.tried += 1;
        match examined {
            Verdict::No(Cleared::Idle) => {}
            Verdict::No(Cleared::Stuck) => self.stuck += 1,
            Verdict::Undecided(()) => self.undecided += 1,
            _ => (self.met, self.largest) = (self.met + 1, self.largest.max(size)),
        }
    }
}

pub struct Answer<F> {
    /// Whether there is a finding among the cases that were decided. If none was, it is undecided.
    pub verdict: Verdict<F, (), ()>,
    pub reach: Reach,
}

impl<F> Answer<F> {
    /// `found` is what came of examining the smallest finding again, if the search had one.
    fn of(found: Option<Examined<F>>, reach: Reach) -> Answer<F> {
        let verdict = match found {
            Some(Verdict::Yes(finding)) => Verdict::Yes(finding),
            None if reach.met > 0 => Verdict::No(()),
            _ => Verdict::Undecided(()),
        };
        Answer { verdict, reach }
    }

    pub fn finding(&self) -> Option<&F> {
        self.verdict.evidence()
    }
}

/// A term of the first grammar as one of the second, if that has its forms.
pub fn translated(engines: [&Engine; 2], term: &Term) -> Option<Term> {
    Translation::new(engines[0], engines[1]).of(term)
}

/// Whether two grammars' terms are the same tree.
pub fn is_same_program(engines: [&Engine; 2], terms: [&Term; 2]) -> bool {
    translated(engines, terms[0]).as_ref() == Some(terms[1])
}
