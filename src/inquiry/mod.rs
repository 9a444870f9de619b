//! Questions about rules and programs: every outcome, the smallest counterexample, and where two things differ.
//! Finding nothing proves nothing, so each answer says how far it looked.

mod cases;
pub mod claims;
pub mod comparison;
pub mod equivalence;
pub mod graph;
pub mod needed;
mod packing;
pub mod properties;
pub mod runs;
mod shortcuts;
mod store_audit;
mod translation;

use crate::engine::Engine;
use crate::term::{Symbol, Term};
use cases::Verdict;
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
    /// And how many met a limit.
    pub undecided: u64,
    /// Every case of this size or less was tried.
    pub all_up_to: u32,
    /// The size of the largest case that met the premises.
    pub largest: u32,
}

impl Reach {
    fn count(&mut self, verdict: Verdict, size: u32) {
        self.tried += 1;
        match verdict {
            Verdict::Idle => {}
            Verdict::Undecided => self.undecided += 1,
            _ => (self.met, self.largest) = (self.met + 1, self.largest.max(size)),
        }
    }
}

pub struct Answer<F> {
    pub finding: Option<F>,
    pub reach: Reach,
}

/// Whether two grammars' terms are the same tree.
pub fn is_same_program(engines: [&Engine; 2], terms: [&Term; 2]) -> bool {
    Translation::new(engines[0], engines[1]).of(terms[0]).as_ref() == Some(terms[1])
}

/// Each once, in the alphabet's order.
pub fn free_names(terms: [&Term; 2]) -> Vec<Term> {
    let mut names: Vec<Symbol> = terms.iter().flat_map(|term| term.names()).collect();
    names.sort_by_key(|name| name.text());
    names.dedup();
    names.retain(|&name| terms.iter().any(|term| term.has_free(name)));
    let term = |symbol: Symbol| Term::Name { symbol, span: Default::default() };
    names.into_iter().map(term).collect()
}
