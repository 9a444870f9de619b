//! The claims that a rule file writes down.

use super::cases::{Case, Notes, Shapes, Verdict, hunt};
use super::runs::{MOST_GOALS, input};
use super::{Answer, Effort};
use crate::definition::{Claim, Condition, Premise, RelationKind, VariableId};
use crate::engine::{
    Attempt, Cut, Derivation, Derivations, Engine, Failure, Goal, Halt, Search, Support,
    had_enough, is_map,
};
use crate::term::{SortId, Term};
use std::rc::Rc;

pub struct Counterexample<'c> {
    /// By metavariable, all that the premises came to.
    pub bindings: Box<[Option<Term>]>,
    /// Of the premises that are judgements.
    pub derived: Vec<Rc<Derivation>>,
    /// One for each alternative.
    pub lacks: Vec<Lack<'c>>,
}

/// The first part of an alternative that does not hold.
pub struct Lack<'c> {
    pub premise: &'c Premise,
    pub bindings: Box<[Option<Term>]>,
    /// If it is a judgement: its goal, and the derivations which that has instead, or else why it has none.
    pub goal: Option<Goal>,
    pub instead: Derivations,
    pub failure: Option<Failure>,
}

pub fn test<'c>(
    engine: &Engine,
    claim: &'c Claim,
    effort: &mut Effort,
) -> Answer<Counterexample<'c>> {
    // A map takes its keys from the terms before it.
    let mut given: Vec<VariableId> = claim.given.clone();
    given.sort_by_key(|&id| is_map(&engine.definition, claim.variables[id].sort));
    let sorts: Vec<SortId> = given.iter().map(|&id| claim.variables[id].sort).collect();
    let (shapes, input) = (Shapes::of_terms(engine), input());
    let mut trial = Trial { claim, given: &given, search: Search::new(engine) };
    (trial.search.input, trial.search.most_goals) = (Some(&input), MOST_GOALS);
    let (case, reach): (Option<Case>, _) =
        hunt(&shapes, &sorts, effort, &mut |case, notes| trial.judge(case, notes));
    // Derived anew, and with room to spare.
    trial.search.most_goals = 100 * MOST_GOALS;
    Answer { finding: case.and_then(|case| trial.explain(&case).ok()?), reach }
}

struct Trial<'c, 't> {
    claim: &'c Claim,
    given: &'t [VariableId],
    search: Search<'t>,
}

impl<'c> Trial<'c, '_> {
    fn attempt(&mut self, case: &[Term]) -> Attempt<'c> {
        self.search.clear();
        let mut attempt: Attempt = Attempt::new(&self.claim.variables);
        self.given.iter().zip(case).for_each(|(&id, term)| attempt.set(id, term.clone()));
        attempt
    }

    fn judge(&mut self, case: &[Term], notes: &mut Notes) -> Verdict {
        let (claim, given, mut attempt) = (self.claim, self.given, self.attempt(case));
        let (engine, mut is_met): (&Engine, bool) = (self.search.engine, false);
        let mut note = |attempt: &Attempt| {
            let made = (0..claim.variables.len()).filter(|id| !given.contains(id));
            made.filter_map(|id| attempt.get(id)).for_each(|term| notes.offer(term));
            for derivation in derived(attempt) {
                if engine.definition.relations[engine.goal_of(derivation).relation].kind
                    == RelationKind::SmallSteps
                {
                    notes.mark(("step", engine.axiom(derivation).rule));
                } else {
                    notes.mark(&derivation.results);
                    notes.offer_parts(engine, derivation);
                }
                notes.mark_rules(derivation);
            }
            notes.mark(case.first().map(Term::form));
        };
        // A case that meets only the first premise, such as a value that has a type, is still a good part.
        let (first, rest) = claim.premises.split_at(claim.premises.len().min(1));
        let flow = self.search.prove(first, &mut attempt, &mut |search, attempt| {
            search.prove(rest, attempt, &mut |search, attempt| {
                let is_first: bool = !std::mem::replace(&mut is_met, true);
                for alternative in &claim.alternatives {
                    let holds = search.prove(alternative, attempt, &mut |_, attempt| {
                        if is_first {
                            note(attempt);
                        }
                        Err(Cut::Enough)
                    });
                    if had_enough(holds)? {
                        return Ok(());
                    }
                }
                Err(Cut::Enough)
            })?;
            if !is_met {
                note(attempt);
            }
            Ok(())
        });
        match had_enough(flow) {
            Err(_) => Verdict::Undecided,
            Ok(true) => Verdict::Found,
            Ok(false) if is_met => Verdict::Passed,
            Ok(false) => Verdict::Idle,
        }
    }

    fn explain(&mut self, case: &[Term]) -> Result<Option<Counterexample<'c>>, Halt> {
        let (claim, mut attempt) = (self.claim, self.attempt(case));
        let mut found: Option<Counterexample> = None;
        had_enough(self.search.prove(&claim.premises, &mut attempt, &mut |search, attempt| {
            let lacks = claim.alternatives.iter().map(|parts| lack(search, parts, attempt));
            let Some(lacks) = lacks.collect::<Result<Option<Vec<Lack>>, Halt>>()? else {
                return Ok(());
            };
            found = Some(Counterexample {
                bindings: attempt.bindings(),
                derived: derived(attempt).cloned().collect(),
                lacks,
            });
            Err(Cut::Enough)
        }))?;
        Ok(found)
    }
}

fn derived<'a>(attempt: &'a Attempt) -> impl Iterator<Item = &'a Rc<Derivation>> {
    attempt.supports.iter().filter_map(|support| match support {
        Support::Premise(derivation) => Some(derivation),
        Support::Output(_) => None,
    })
}

/// Gives nothing if the alternative holds.
fn lack<'c>(
    search: &mut Search,
    parts: &'c [Premise],
    attempt: &mut Attempt,
) -> Result<Option<Lack<'c>>, Halt> {
    let mut held: usize = parts.len();
    while !search.holds(&parts[..held], attempt)? {
        held -= 1;
    }
    let Some(premise) = parts.get(held) else {
        return Ok(None);
    };
    let mut lack = Lack {
        premise,
        bindings: Box::default(),
        goal: None,
        instead: Derivations::new(),
        failure: None,
    };
    had_enough(search.prove(&parts[..held], attempt, &mut |search, attempt| {
        lack.bindings = attempt.bindings();
        if let Condition::Judgement(judgement) = &premise.condition {
            lack.goal = search
                .build_all(&judgement.inputs, attempt)?
                .map(|inputs| Goal { relation: judgement.relation, inputs });
        }
        Err(Cut::Enough)
    }))?;
    if let Some(goal) = &lack.goal {
        lack.instead = search.all(goal)?;
        lack.failure = lack.instead.is_empty().then(|| search.failure(goal)).transpose()?;
    }
    Ok(Some(lack))
}
