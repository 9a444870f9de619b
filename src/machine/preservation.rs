//! Finds the type of each configuration of a run, and holds it against the program's.

use super::typing::{Change, Effort, Question, Type, Typed, Typing};
use super::{RuleMachine, RuleProgram};
use crate::engine::{Derivation, Goal, Search};
use crate::semantics::{Machine, Stuck, Verdict};
use crate::solver::{self, Options, Refutation};
use crate::syntax::Diagnostic;
use crate::term::Term;
use std::rc::Rc;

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
            self.ask(goal, None, &mut left).evidence().map(|it| it.results[0].clone())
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
            verdict => verdict
                .map(|it| Type { phrase: self.printer.phrase(&it.results[0]), derivation: it }),
        };
        let change = earlier.and_then(|earlier| {
            let change: Change = match &verdict {
                Verdict::Yes(now) if now.derivation.results == earlier.derivation.results => {
                    Change::Kept
                }
                Verdict::Yes(_) => {
                    let first: Term = self.rigid(typing, &earlier.derivation.results[0]);
                    match self.ask(&goal, Some(&first), &mut effort.most_goals()) {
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

    /// A term has the type `?a → ?a` only if it has it whatever `?a` is, so each unknown becomes a metavariable.
    fn rigid(&self, typing: &Typing, found: &Term) -> Term {
        let signature = &self.engine.signature;
        let mut fixed = |leaf: &Term| match *leaf {
            Term::Opaque { symbol, .. } => {
                Some(signature.metavariable(symbol, typing.types, false))
            }
            _ => None,
        };
        solver::with_leaves(signature, found, &mut Default::default(), &mut fixed)
            .unwrap_or_else(|| found.clone())
    }

    /// The derivation of a goal, whose type must be `wanted` if one is. It takes what it has used from `left`.
    fn ask(
        &self,
        goal: &Goal,
        wanted: Option<&Term>,
        left: &mut u64,
    ) -> Verdict<Rc<Derivation>, Diagnostic, String> {
        let (given, whole) = ([wanted.cloned()], self.term.span());
        let error = |stuck: Stuck| {
            Verdict::No(
                Diagnostic::new(stuck.span, stuck.message).with_hint(stuck.closest.join("; ")),
            )
        };
        match solver::solve(
            &self.engine,
            goal,
            &given,
            Options { most_inferences: *left, ..Options::default() },
        ) {
            Verdict::Yes(mut answers) => {
                *left = left.saturating_sub(answers.derivations[0].size);
                Verdict::Yes(answers.derivations.swap_remove(0))
            }
            Verdict::No(Refutation::BySolver(record)) => {
                error(self.printer.underivable(&record, &mut record.names(), whole))
            }
            Verdict::No(Refutation::BySearch) if wanted.is_some() => {
                Verdict::No(Diagnostic::empty_program())
            }
            Verdict::No(Refutation::BySearch) => {
                let mut search: Search = Search::new(&self.engine);
                search.most_goals = *left;
                match search.failure(goal) {
                    Ok(failure) => error(self.printer.stuck(&failure, whole)),
                    Err(halt) => Verdict::Undecided(halt.message()),
                }
            }
            Verdict::Undecided(extent) => {
                *left = 0;
                Verdict::Undecided(extent.message())
            }
        }
    }
}

const TOO_LARGE: &str = "the term is too large";
const NO_TERM: &str = "the typing judgement is not about such a term";
