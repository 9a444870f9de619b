//! How far a search or a run may go, and what is said when it has gone that far.

use crate::definition::Grammar;
use crate::semantics::grouped;
use crate::term::{MOST_DIGITS, Production, Shape, SortId};

/// The goals, calls of functions and steps of `→*` that one search may try.
pub const MOST_GOALS: u64 = 4_000_000;
/// The goals and calls that may be open at once: enough for 100,000 calls of three rules each, in under 2 GB.
pub const MOST_DEPTH: usize = 310_000;
/// The work on large integers that a run may do, which is several seconds' worth.
pub const MOST_ARITHMETIC: u64 = 50_000_000;
/// Of the terms that one search builds.
pub const MOST_BYTES: usize = 1 << 30;

/// The symbols that a result may have when it is written out, as it would be in about 1 GB. Sharing can hide far more.
const MOST_SYMBOLS: u32 = 1 << 24;
/// The calls that a run may be within, which take about 500 MB.
pub const MOST_CALLS: u32 = if cfg!(test) { 5_000 } else { 250_000 };
/// How much deeper than its program is large a redex may lie.
pub const MOST_FRAMES: u32 = 1_000_000;

/// Why a search gave no answer, neither yes nor no.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    TooManyGoals,
    TooDeep,
    TooManyCalls,
    TooManyFrames,
    TooManyDigits,
    TooMuchArithmetic,
    TooMuchMemory,
    /// A rule asks that a goal have no derivation, and that goal rests on the rule's own.
    NeedsOwnFailure,
    /// The results asked for are those that were derived but for their fresh names, and no derivation was found with those.
    FreshNames,
    /// The steps of a premise `C →* C′` can go round a loop that writes, and each round may give another result.
    EndlessOutputs,
    /// Only the elements of a list determine a metavariable, and the list is empty.
    Undetermined,
    /// An unordered context has two entries for the name that a rule asks for.
    TwoEntries,
    /// A rule has an open metavariable, and only the solver can find a value for it.
    NeedsSolver,
    /// A written inference does not show what an open metavariable of its rule stands for.
    NotShown,
    /// The assertion of a premise `⊨ A` is neither proved nor refuted.
    Unproved,
    /// A negation or a computation depends on what a goal's metavariable stands for.
    AboutMetavariable,
    Interrupted,
    /// A rule reads a word that the input does not hold yet.
    NeedsInput,
}

impl Halt {
    pub fn message(self) -> String {
        match self {
            Halt::TooManyGoals => format!(
                "the derivation has passed the limit of {} goals, and may never end",
                grouped(MOST_GOALS)
            ),
            Halt::TooDeep => format!(
                "the derivation has passed the limit of {} levels, and may never end",
                grouped(MOST_DEPTH as u64)
            ),
            Halt::TooManyCalls => format!(
                "the run has passed the limit of {} calls within one another, and may never end",
                grouped(MOST_CALLS.into())
            ),
            Halt::TooManyFrames => format!(
                "the term has grown past the limit of {} levels, and the run may never end",
                grouped(MOST_FRAMES.into())
            ),
            Halt::TooManyDigits => format!(
                "this integer would pass the limit of {} digits",
                grouped(MOST_DIGITS as u64)
            ),
            Halt::TooMuchArithmetic => {
                "the run has passed the limit of work on large integers".to_owned()
            }
            Halt::TooMuchMemory => {
                "the configuration has passed the memory limit of 1 GB".to_owned()
            }
            Halt::NeedsOwnFailure => "a rule asks that a goal have no derivation, and whether it has one depends on that rule: give the negation a judgement of its own".to_owned(),
            Halt::FreshNames => "a derivation differs from this one only in its fresh names, and whilst cannot tell whether these would do too".to_owned(),
            Halt::EndlessOutputs => "the steps of a `→*` can go round a loop that writes, so there may be no end to its results".to_owned(),
            Halt::Undetermined => "a rule takes one of its metavariables from the elements of a list, and here the list is empty, so any term might do: give the empty list a rule of its own, and this one the premise `n ≥ 1`".to_owned(),
            Halt::TwoEntries => "an `unordered` context has two entries for one name, and with no order neither hides the other: rename one, or declare the context as a map".to_owned(),
            Halt::NeedsSolver => "this needs a rule with a metavariable that nothing determines: a run does not search for such values, and `derive --goal` does".to_owned(),
            Halt::NotShown => "its rule has a metavariable that nothing determines, and what is written does not show its value".to_owned(),
            Halt::Unproved => "a premise `⊨ …` is neither proved nor refuted".to_owned(),
            Halt::AboutMetavariable => "a negation or a computation depends on what a metavariable stands for".to_owned(),
            Halt::Interrupted => "the search was interrupted".to_owned(),
            Halt::NeedsInput => "the derivation needs input".to_owned(),
        }
    }
}

/// A closure holds its environment, and that the closures before it. Written out, a few dozen would pass any limit,
/// so where a map of names can hold another such map, only the memory that is really used counts.
pub(super) fn most_symbols(grammar: &Grammar) -> u32 {
    let reached = |from: SortId| {
        let (mut sorts, mut next): (Vec<SortId>, usize) = (vec![from], 0);
        while let Some(&sort) = sorts.get(next) {
            next += 1;
            for Production { shape, .. } in grammar.productions.iter().filter(|it| it.sort == sort)
            {
                let parts: &[SortId] = match shape {
                    Shape::Sort(part) | Shape::Map { value: part, .. } => {
                        std::slice::from_ref(part)
                    }
                    Shape::Form(_, parts) => parts,
                    Shape::Both(..) | Shape::Literal(_) => &[],
                };
                for part in parts {
                    if !sorts.contains(part) {
                        sorts.push(*part);
                    }
                }
            }
        }
        sorts
    };
    let has_closures: bool = grammar.productions.iter().any(|production| match production.shape {
        Shape::Map { key, value } => {
            reached(key).contains(&SortId::NAME) && reached(value).contains(&production.sort)
        }
        _ => false,
    });
    if has_closures { u32::MAX } else { MOST_SYMBOLS }
}
