//! Asks the solver about a judgement of a written tree, where `?a` is a constant.

use super::assertions;
use crate::engine::{Derivation, Goal, Halt};
use crate::exercise::setting::Setting;
use crate::semantics::Verdict;
use crate::solver::{self, Doubt, Options};
use crate::term::Term;
use std::rc::Rc;

/// A verdict that is undecided comes with the words for how far the search went.
pub fn solve(
    setting: &Setting,
    goal: &Goal,
    given: &[Option<Term>],
    options: Options,
) -> Verdict<Rc<Derivation>, (), String> {
    match solver::solve(
        &setting.engine,
        goal,
        given,
        Options { takes_unknowns_as_constants: true, ..options },
    ) {
        Verdict::Yes(answers) => Verdict::Yes(answers.derivations[0].clone()),
        Verdict::No(_) => Verdict::No(()),
        Verdict::Undecided(extent)
            if extent.doubt == Doubt::Halt(Halt::Unproved) && !extent.unproved.is_empty() =>
        {
            let unproved: Vec<_> =
                extent.unproved.into_iter().map(|it| (it, String::new())).collect();
            Verdict::Undecided(assertions::left_to_prove(setting, &unproved))
        }
        Verdict::Undecided(extent) => Verdict::Undecided(extent.message()),
    }
}
