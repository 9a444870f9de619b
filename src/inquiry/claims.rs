//! The claims that a rule file writes down.

use super::cases::{Case, Notes, Shapes, hunt};
use super::inferred::{self, Continuation, Inferrer};
use super::likeness::makes_up_names;
use super::runs::{MOST_GOALS, input};
use super::{Answer, Effort, Examined, NoFinding};
use crate::definition::{Claim, Condition, Premise, RelationKind, Schema, VariableId};
use crate::engine::{
    Attempt, Cut, Derivation, Derivations, Engine, Failure, Flow, Goal, Halt, Search, Support,
    had_enough, is_map, schemas_of, variables_in,
};
use crate::semantics::Verdict;
use crate::term::{SortId, Symbol, Term};
use std::rc::Rc;

pub struct Counterexample<'c> {
    /// By metavariable, all that the premises came to.
    pub bindings: Box<[Option<Term>]>,
    /// The derivations of the premises that are judgements.
    pub derived: Vec<Rc<Derivation>>,
    /// What each alternative of the conclusion lacks.
    pub lacks: Vec<FailedPart<'c>>,
}

/// The first part of an alternative that does not hold.
pub struct FailedPart<'c> {
    pub premise: &'c Premise,
    pub bindings: Box<[Option<Term>]>,
    /// If the part is a judgement: its goal, and the derivations which that has instead, or else why it has none.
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
    let search = || {
        let mut search: Search = Search::new(engine);
        (search.input, search.most_goals) = (Some(&input), MOST_GOALS);
        search
    };
    let inferrer: &Inferrer = &Inferrer::new(engine, &shapes);
    let conclusions = Conclusions {
        search: search(),
        inferrer,
        draws: makes_up_names(engine),
        written: Vec::new(),
    };
    let mut trial = Trial { claim, given: &given, search: search(), conclusions };
    let (case, coverage): (Option<Case>, _) =
        hunt(&shapes, &sorts, effort, &mut |case, notes| trial.judge(case, notes));
    // It is derived anew, with room to explain why the conclusion fails. A relation with endless results takes all that it gets.
    trial.conclusions.search.most_goals = 2 * MOST_GOALS;
    let explained = |case: Case| {
        trial.explain(&case).ok().flatten().map_or(Verdict::Undecided(()), Verdict::Yes)
    };
    Answer::of(case.map(explained), coverage)
}

struct Trial<'c, 't> {
    claim: &'c Claim,
    given: &'t [VariableId],
    search: Search<'t>,
    conclusions: Conclusions<'t>,
}

/// Decides what stands below the bar. It has a search of its own, so that a halt there leaves the premises' intact.
struct Conclusions<'t> {
    search: Search<'t>,
    inferrer: &'t Inferrer,
    /// Whether the rules make up names.
    draws: bool,
    /// The names of the case, if the rules make up others.
    written: Vec<Symbol>,
}

impl<'c> Trial<'c, '_> {
    fn attempt(&mut self, case: &[Term]) -> Attempt<'c> {
        self.search.clear();
        self.conclusions.search.clear();
        if self.conclusions.draws {
            self.conclusions.written = case.iter().flat_map(Term::names).collect();
        }
        let mut attempt: Attempt = Attempt::new(&self.claim.variables);
        self.given.iter().zip(case).for_each(|(&id, term)| attempt.set(id, term.clone()));
        attempt
    }

    fn judge(&mut self, case: &[Term], notes: &mut Notes) -> Examined {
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
        let conclusions: &mut Conclusions = &mut self.conclusions;
        let inferrer: &Inferrer = conclusions.inferrer;
        let mut prove = |search: &mut Search| {
            had_enough(inferrer.prove(search, first, &mut attempt, &mut |search, attempt| {
                inferrer.prove(search, rest, attempt, &mut |_, attempt| {
                    let is_first: bool = !std::mem::replace(&mut is_met, true);
                    let mut held = |attempt: &Attempt| {
                        if is_first {
                            note(attempt);
                        }
                    };
                    match conclusions.any_holds(&claim.alternatives, attempt, &mut held)? {
                        true => Ok(()),
                        false => Err(Cut::Enough),
                    }
                })?;
                if !is_met {
                    note(attempt);
                }
                Ok(())
            }))
        };
        match wholly_or_in_part(&mut self.search, &mut prove) {
            Err(_) => Verdict::Undecided(()),
            Ok(true) => Verdict::Yes(()),
            Ok(false) => Verdict::No(if is_met { NoFinding::Passed } else { NoFinding::Vacuous }),
        }
    }

    fn explain(&mut self, case: &[Term]) -> Result<Option<Counterexample<'c>>, Halt> {
        let (claim, mut attempt) = (self.claim, self.attempt(case));
        let mut found: Option<Counterexample> = None;
        let conclusions: &mut Conclusions = &mut self.conclusions;
        let inferrer: &Inferrer = conclusions.inferrer;
        wholly_or_in_part(&mut self.search, &mut |search| {
            had_enough(inferrer.prove(search, &claim.premises, &mut attempt, &mut |_, attempt| {
                let lacks = claim.alternatives.iter().map(|parts| conclusions.lack(parts, attempt));
                let Some(lacks) = lacks.collect::<Result<Option<Vec<FailedPart>>, Halt>>()? else {
                    return Ok(());
                };
                found = Some(Counterexample {
                    bindings: attempt.bindings(),
                    derived: derived(attempt).cloned().collect(),
                    lacks,
                });
                Err(Cut::Enough)
            }))
        })?;
        Ok(found)
    }
}

/// A premise may have endless results. Then one of those with small derivations may still refute the claim.
fn wholly_or_in_part(
    search: &mut Search,
    refutes: &mut dyn FnMut(&mut Search) -> Result<bool, Halt>,
) -> Result<bool, Halt> {
    refutes(search).or_else(|halt| {
        let is_refuted: bool = [4, 9].into_iter().any(|bound| {
            search.clear();
            search.bound = Some(bound);
            refutes(search) == Ok(true)
        });
        search.bound = None;
        if is_refuted { Ok(true) } else { Err(halt) }
    })
}

fn derived<'a>(attempt: &'a Attempt) -> impl Iterator<Item = &'a Rc<Derivation>> {
    attempt.supports.iter().filter_map(|support| match support {
        Support::Premise(derivation) => Some(derivation),
        Support::Output(_) => None,
    })
}

impl Conclusions<'_> {
    /// Calls `held` if an alternative holds by a plain search, as most do.
    fn any_holds(
        &mut self,
        alternatives: &[Vec<Premise>],
        attempt: &mut Attempt,
        held: &mut dyn FnMut(&Attempt),
    ) -> Result<bool, Halt> {
        for parts in alternatives {
            match self.inferrer.prove(&mut self.search, parts, attempt, &mut |_, attempt| {
                held(attempt);
                Err(Cut::Enough)
            }) {
                Err(Cut::Enough) => return Ok(true),
                Err(Cut::Halt(_)) => self.search.clear(),
                Ok(()) => {}
            }
        }
        let mut outcome: Result<bool, Halt> = Ok(false);
        for parts in alternatives {
            match self.holds(parts, attempt) {
                Ok(true) => return Ok(true),
                Ok(false) => {}
                Err(halt) => outcome = Err(halt),
            }
        }
        outcome
    }

    fn holds(&mut self, parts: &[Premise], attempt: &mut Attempt) -> Result<bool, Halt> {
        had_enough(self.each_way(parts, attempt, &mut |_, _| Err(Cut::Enough)))
    }

    fn each_way(&mut self, parts: &[Premise], attempt: &mut Attempt, then: Continuation) -> Flow {
        self.search.clear();
        let written: Option<&[Symbol]> = self.draws.then_some(&self.written);
        each_way(&mut self.search, self.inferrer, written, parts, attempt, then)
    }

    /// The first part of an alternative that fails. It gives nothing if the alternative holds.
    fn lack<'c>(
        &mut self,
        parts: &'c [Premise],
        attempt: &mut Attempt,
    ) -> Result<Option<FailedPart<'c>>, Halt> {
        let mut held: usize = parts.len();
        while !self.holds(&parts[..held], attempt)? {
            held -= 1;
        }
        let Some(premise) = parts.get(held) else {
            return Ok(None);
        };
        let mut lack = FailedPart {
            premise,
            bindings: Box::default(),
            goal: None,
            instead: Derivations::new(),
            failure: None,
        };
        had_enough(self.each_way(&parts[..held], attempt, &mut |search, attempt| {
            lack.bindings = attempt.bindings();
            if let Condition::Judgement(judgement) = &premise.condition {
                lack.goal = search
                    .build_all(&judgement.inputs, attempt)?
                    .map(|inputs| Goal { relation: judgement.relation, inputs });
            }
            Err(Cut::Enough)
        }))?;
        // What the rules give instead only explains, so the counterexample stands without it.
        if let Some(goal) = &lack.goal
            && let Ok(instead) = self.search.all(goal)
        {
            lack.failure = instead.is_empty().then(|| self.search.failure(goal).ok()).flatten();
            lack.instead = instead;
        } else if let Some(goal) =
            lack.goal.as_ref().filter(|_| self.inferrer.judgement(premise).is_some())
        {
            lack.instead.extend(inferred::derive(&self.search, goal, &[]).ok().flatten());
        }
        Ok(Some(lack))
    }
}

/// As `Search::prove`, but a judgement whose results are known is decided, even among endless others and up to fresh names.
/// It halts where a part may fail only for its fresh names, which are those that are not `written`.
fn each_way(
    search: &mut Search,
    inferrer: &Inferrer,
    written: Option<&[Symbol]>,
    parts: &[Premise],
    attempt: &mut Attempt,
    then: Continuation,
) -> Flow {
    let [part, rest @ ..] = parts else { return then(search, attempt) };
    if let Some(judgement) = inferrer.judgement(part) {
        let go_on: Continuation =
            &mut |search, attempt| each_way(search, inferrer, written, rest, attempt, then);
        let is_all: bool = inferrer.answer(search, judgement, attempt, go_on)?;
        return if is_all { Ok(()) } else { Err(Halt::NeedsSolver.into()) };
    }
    if let Condition::Judgement(judgement) = &part.condition
        && judgement.results.iter().all(|it| attempt.knows(it))
        && let Some(inputs) = search.build_all(&judgement.inputs, attempt)?
        && let Some(results) = search.build_all(&judgement.results, attempt)?
    {
        let mut own: Search = Search::new(search.engine);
        (own.input, own.most_goals) = (search.input, search.most_goals);
        own.read = derived(attempt).last().map_or(0, |derivation| derivation.read);
        let given: Vec<Option<Term>> = results.into_iter().map(Some).collect();
        return match own.decide(&Goal { relation: judgement.relation, inputs }, &given) {
            Verdict::Yes(_) => each_way(search, inferrer, written, rest, attempt, then),
            Verdict::No(_) => Ok(()),
            Verdict::Undecided(halt) => Err(halt.into()),
        };
    }
    let mut has_held: bool = false;
    search.prove(std::slice::from_ref(part), attempt, &mut |search, attempt| {
        has_held = true;
        each_way(search, inferrer, written, rest, attempt, then)
    })?;
    match written.filter(|_| !has_held) {
        Some(written) if may_turn_on_names(search, written, part, attempt)? => {
            Err(Halt::FreshNames.into())
        }
        _ => Ok(()),
    }
}

/// Whether a part that fails might hold with other fresh names.
fn may_turn_on_names(
    search: &mut Search,
    written: &[Symbol],
    part: &Premise,
    attempt: &mut Attempt,
) -> Result<bool, Halt> {
    let fresh_in = |term: &Term| {
        let mut names: Vec<Symbol> = term.names();
        names.retain(|&name| !written.contains(&name) && term.has_free(name));
        names
    };
    let compared: Vec<&Schema> = match &part.condition {
        Condition::Judgement(judgement) | Condition::Steps(judgement) => {
            judgement.results.iter().collect()
        }
        Condition::Match { .. } | Condition::Holds(_) | Condition::Entry { .. } => {
            schemas_of(&part.condition)
        }
        _ => Vec::new(),
    };
    let ids: Vec<VariableId> = compared.into_iter().flat_map(variables_in).collect();
    let fresh: Vec<Symbol> =
        ids.iter().filter_map(|&id| attempt.get(id)).flat_map(fresh_in).collect();
    let Some(&symbol) = fresh.first() else { return Ok(false) };
    if !matches!(part.condition, Condition::Match { .. }) {
        return Ok(true);
    }
    // An equation that fails even if all fresh names are one fails for another reason.
    let one = Term::Name { symbol, span: Default::default() };
    let merged: Vec<(Symbol, &Term)> = fresh.iter().map(|&name| (name, &one)).collect();
    let mut other: Attempt = Attempt::new(attempt.variables);
    for (id, term) in
        attempt.bindings().iter().enumerate().filter_map(|(id, it)| Some((id, it.as_ref()?)))
    {
        other.set(id, search.engine.signature.substitute(term, &merged, &mut 0));
    }
    search.holds(std::slice::from_ref(part), &mut other)
}
