//! The premise `⊨ A`, which holds if `A` is true for all integers. Small values may refute it, and z3 may settle it.

mod assertion;
mod smt;

use crate::definition::Grammar;
use crate::semantics::Verdict;
use crate::term::{Symbol, Term};
use assertion::{Assertion, Valuation};
use smt::{Reply, Sought};

/// The largest assertion that is looked at, in symbols.
const MOST_SYMBOLS: u32 = 5_000;
/// The parts that may be worked out in the search for small values.
const FUEL: u64 = 100_000;
/// The small values are the first so many of 0, 1, -1, 2, -2, …
const MOST_VALUES: usize = 41;

/// Values that make an assertion false.
pub type Counterexample = Vec<(Symbol, Term)>;

pub type Validity = Verdict<(), Counterexample, Unproved>;

/// Why an assertion is neither proved nor refuted.
#[derive(Clone, Debug, PartialEq)]
pub enum Unproved {
    NoProver,
    GaveUp,
    MayDivideByZero,
    TooLarge,
    /// This part is no arithmetic, comparison or logic.
    Foreign(Term),
}

pub(super) fn validity(grammar: &Grammar, term: &Term) -> Validity {
    if term.size() > MOST_SYMBOLS {
        return Verdict::Undecided(Unproved::TooLarge);
    }
    // This holds whatever its parts mean, even if they divide by zero.
    if assertion::implication(grammar, term).is_some_and(|sides| sides[0] == sides[1]) {
        return Verdict::Yes(());
    }
    match Assertion::read(grammar, term) {
        Ok(assertion) => on_small_values(&assertion).unwrap_or_else(|| by_z3(&assertion)),
        Err(part) => Verdict::Undecided(Unproved::Foreign(part)),
    }
}

/// The truth under these values of the free variables.
fn truth_under(assertion: &Assertion, values: &[Term], fuel: &mut u64) -> Option<bool> {
    let mut valuation =
        Valuation { values: vec![Term::small(0); assertion.names.len()], fuel: *fuel };
    for (id, value) in assertion.free().into_iter().zip(values) {
        valuation.values[id] = value.clone();
    }
    let truth: Option<bool> = valuation.truth(&assertion.formula);
    *fuel = valuation.fuel;
    truth
}

fn refuted(assertion: &Assertion, values: Vec<Term>) -> Validity {
    Verdict::No(assertion.names.iter().flatten().copied().zip(values).collect())
}

/// Tries values in order of the largest among them. They prove only an assertion that has no free variable.
fn on_small_values(assertion: &Assertion) -> Option<Validity> {
    let (count, mut fuel): (usize, u64) = (assertion.free().len(), FUEL);
    if count == 0 {
        let holds: bool = truth_under(assertion, &[], &mut fuel)?;
        return Some(if holds { Verdict::Yes(()) } else { Verdict::No(Vec::new()) });
    }
    let value = |&place: &usize| {
        Term::small(place.div_ceil(2) as i64 * if place % 2 == 1 { 1 } else { -1 })
    };
    for last in 0..MOST_VALUES {
        let mut places: Vec<usize> = vec![0; count];
        loop {
            fuel = fuel.checked_sub(1)?;
            if places.contains(&last) {
                let values: Vec<Term> = places.iter().map(value).collect();
                if truth_under(assertion, &values, &mut fuel) == Some(false) {
                    return Some(refuted(assertion, values));
                }
            }
            let Some(next) = places.iter().rposition(|&it| it < last) else { break };
            places[next] += 1;
            places[next + 1..].fill(0);
        }
    }
    None
}

fn by_z3(assertion: &Assertion) -> Validity {
    let why: Unproved = match smt::ask(assertion, Sought::False) {
        // Whilst's own arithmetic has the last word on a counterexample, wherever it can tell.
        Reply::Satisfied(values) => match truth_under(assertion, &values, &mut { FUEL }) {
            Some(false) => return refuted(assertion, values),
            None if assertion.has_quantifier() => return refuted(assertion, values),
            _ => Unproved::GaveUp,
        },
        Reply::Unsatisfiable if !assertion.divides => return Verdict::Yes(()),
        Reply::Unsatisfiable => match smt::ask(assertion, Sought::NotTrue) {
            Reply::Unsatisfiable => return Verdict::Yes(()),
            Reply::Satisfied(_) => Unproved::MayDivideByZero,
            Reply::GaveUp | Reply::NotInstalled => Unproved::GaveUp,
        },
        Reply::GaveUp => Unproved::GaveUp,
        Reply::NotInstalled => Unproved::NoProver,
    };
    Verdict::Undecided(why)
}

impl Unproved {
    /// A clause that says why. `shown` prints a term.
    pub fn message(&self, shown: impl FnOnce(&Term) -> String) -> String {
        match self {
            Unproved::NoProver => {
                "small values give no counterexample, and z3 is not on the path".to_owned()
            }
            Unproved::GaveUp => format!("z3 gave no answer within {} seconds", smt::SECONDS),
            Unproved::MayDivideByZero => "a divisor may be 0".to_owned(),
            Unproved::TooLarge => "an assertion may have at most 5,000 symbols".to_owned(),
            Unproved::Foreign(part) => {
                format!("`{}` is not arithmetic, comparison or logic on integers", shown(part))
            }
        }
    }
}
