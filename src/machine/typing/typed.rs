//! A configuration's type, and how it stands to the type that the program began with.

use super::contexts::Question;
use super::judgement::Typing;
use crate::engine::{Goal, Search};
use crate::machine::{RuleMachine, RuleProgram};
use crate::semantics::{Machine, Phrase, Verdict};
use crate::syntax::Diagnostic;
use crate::term::Term;
use std::rc::Rc;

/// How far the search for a type may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// As far as fits between two frames.
    Frame,
    Command,
}

impl Effort {
    pub(in crate::machine) fn most_goals(self) -> u64 {
        match self {
            Effort::Frame => 5_000,
            Effort::Command => 500_000,
        }
    }
}

pub struct Type {
    term: Term,
    pub phrase: Phrase,
}

pub struct Typed {
    /// A type, a type error, or why neither can be told.
    pub verdict: Verdict<Type, Diagnostic, String>,
    /// The types that the store's entries were given.
    pub assumed: Vec<Phrase>,
    /// What has become of the program's type, with that type. There is nothing to say unless both verdicts are known.
    pub change: Option<(Change, Phrase)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Kept,
    /// The term has the program's type too, or one of the two types is an instance of the other.
    Refined,
    Changed,
    Lost,
}

impl Change {
    pub fn breaks_preservation(self) -> bool {
        matches!(self, Change::Changed | Change::Lost)
    }
}

impl RuleProgram {
    pub fn typing(&self) -> Result<&Typing, &'static str> {
        let typing = self.shared.typing.get_or_init(|| Typing::of(&self.engine, &self.first));
        typing.as_ref().map_err(|reason| *reason)
    }

    /// The type of the program as it is written.
    pub fn first_type(&self, effort: Effort) -> Option<Rc<Typed>> {
        let typing: &Typing = self.typing().ok()?;
        let find = || Rc::new(self.typed(typing, Some(&self.first), None, effort));
        let known: &Rc<Typed> = self.shared.first_types[effort as usize].get_or_init(find);
        Some(known.clone())
    }

    /// There is none if the rules have no types, or if the run has left only a store.
    pub fn type_at(&self, at: &dyn Machine, effort: Effort) -> Option<Rc<Typed>> {
        let (typing, first) = (self.typing().ok()?, self.first_type(effort)?);
        let configuration: Option<Goal> = self.configuration_within(at, effort);
        match &configuration {
            Some(it) if at.step() == 0 && *it == self.first || self.engine.runs_by_big_steps() => {
                Some(first)
            }
            Some(it) if self.engine.subject(it.relation, &it.inputs).is_none() => None,
            _ => {
                let earlier: Option<&Type> = first.verdict.evidence();
                Some(Rc::new(self.typed(typing, configuration.as_ref(), earlier, effort)))
            }
        }
    }

    /// A run by big steps has only its program. Nothing is built of a configuration that is too large to be typed.
    fn configuration_within(&self, at: &dyn Machine, effort: Effort) -> Option<Goal> {
        let Some(machine) = RuleMachine::of(at) else {
            return Some(self.first.clone());
        };
        (u64::from(machine.focus().depth()) < effort.most_goals()).then(|| machine.configuration())
    }

    fn question(&self, typing: &Typing, configuration: &Goal, effort: Effort) -> Option<Question> {
        // The cells share one effort, so that a large store costs no more than a large term.
        let mut left: u64 = effort.most_goals();
        typing.question(&self.engine, configuration, |goal| {
            self.ask(goal, None, &mut left).evidence().cloned()
        })
    }

    fn typed(
        &self,
        typing: &Typing,
        configuration: Option<&Goal>,
        earlier: Option<&Type>,
        effort: Effort,
    ) -> Typed {
        let undecided = |reason: &str| Typed {
            verdict: Verdict::Undecided(reason.to_owned()),
            assumed: Vec::new(),
            change: None,
        };
        let is_small = |it: &&Goal| {
            let term: Option<&Term> = self.engine.subject(it.relation, &it.inputs);
            term.is_none_or(|term| u64::from(term.size()) < effort.most_goals())
        };
        let Some(configuration) = configuration.filter(is_small) else {
            return undecided(TOO_LARGE);
        };
        let Some(Question { goal, is_forced }) = self.question(typing, configuration, effort)
        else {
            return undecided(NO_TERM);
        };
        let is_filled = |slot: &&Term| slot.as_map().is_some_and(|map| map.len() > 0);
        let assumed = goal.inputs.iter().filter(is_filled).map(|it| self.printer.phrase(it));
        let verdict = match self.ask(&goal, None, &mut effort.most_goals()) {
            Verdict::No(error) if !is_forced => Verdict::Undecided(format!(
                "the types of the store's entries are not known, and with those that its values suggest, {}",
                error.message
            )),
            verdict => verdict.map(|term| Type { phrase: self.printer.phrase(&term), term }),
        };
        let change = earlier.and_then(|earlier| {
            let change: Change = match &verdict {
                Verdict::Yes(now) if now.term == earlier.term => Change::Kept,
                Verdict::Yes(_) => {
                    match self.ask(&goal, Some(&earlier.term), &mut effort.most_goals()) {
                        Verdict::Yes(_) => Change::Refined,
                        Verdict::No(_) if is_forced => Change::Changed,
                        _ => return None,
                    }
                }
                Verdict::No(_) => Change::Lost,
                Verdict::Undecided(_) => return None,
            };
            Some((change, earlier.phrase.clone()))
        });
        Typed { verdict, assumed: assumed.collect(), change }
    }

    /// The type that a goal gives, which must be `wanted` if one is. It takes what it has used from `left`.
    fn ask(
        &self,
        goal: &Goal,
        wanted: Option<&Term>,
        left: &mut u64,
    ) -> Verdict<Term, Diagnostic, String> {
        let mut search: Search = Search::new(&self.engine);
        search.most_goals = *left;
        let verdict = match search.decide(goal, &[wanted.cloned()]) {
            Verdict::Yes(derivation) => Verdict::Yes(derivation.results[0].clone()),
            Verdict::No(_) if wanted.is_some() => Verdict::No(Diagnostic::empty_program()),
            Verdict::No(_) => match search.failure(goal) {
                Ok(failure) => {
                    let stuck = self.printer.stuck(&failure, self.term.span());
                    Verdict::No(
                        Diagnostic::new(stuck.span, stuck.message)
                            .with_hint(stuck.closest.join("; ")),
                    )
                }
                Err(halt) => Verdict::Undecided(halt.message()),
            },
            Verdict::Undecided(halt) => Verdict::Undecided(halt.message()),
        };
        *left = left.saturating_sub(search.goals());
        verdict
    }
}

const TOO_LARGE: &str = "the term is too large";
const NO_TERM: &str = "the typing judgement is not about such a term";
