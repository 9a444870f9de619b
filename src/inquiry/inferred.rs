//! The premises of a claim, under rules that are no algorithm.

use super::cases::Shapes;
use crate::definition::{Condition, Judgement, Premise, Rule, Schema};
use crate::engine::{
    Attempt, Cut, Derivation, Engine, Flow, Goal, Halt, Search, Support, parts, variables_in,
};
use crate::semantics::Verdict;
use crate::solver::{self, Options};
use crate::syntax::Span;
use crate::term::{Instantiation, SortId, Symbol, Term};
use std::rc::Rc;

/// A case whose search needs more is undecided.
const MOST_INFERENCES: u64 = 5_000;

pub type Continuation<'t> = &'t mut dyn FnMut(&mut Search, &mut Attempt) -> Flow;

/// Has the solver derive the judgements that the plain search cannot.
pub struct Inferrer {
    /// By relation, whether it needs the solver.
    is_open: Vec<bool>,
    /// Small terms of every sort, to put for what an answer leaves unknown.
    small_terms: Vec<Term>,
}

impl Inferrer {
    pub fn new(engine: &Engine, shapes: &Shapes) -> Inferrer {
        let definition = &engine.definition;
        let is_open = |relation| {
            solver::needs_solver(engine, &Goal { relation, inputs: Default::default() }, &[])
        };
        let sorts = (0..).map(SortId).zip(&definition.grammar.sorts);
        let sorts = sorts.filter(|(_, it)| {
            !it.roots.is_empty() && !it.is_context && definition.rules.iter().any(Rule::is_open)
        });
        Inferrer {
            is_open: (0..definition.relations.len()).map(is_open).collect(),
            small_terms: sorts.flat_map(|(sort, _)| shapes.smallest(sort, 2)).collect(),
        }
    }

    /// The judgement of a premise, if the solver has to derive it.
    pub fn judgement<'p>(&self, premise: &'p Premise) -> Option<&'p Judgement> {
        match &premise.condition {
            Condition::Judgement(it) if self.is_open[it.relation] => Some(it),
            _ => None,
        }
    }

    /// As `Search::prove`, but a judgement that needs the solver gives just one of its results.
    pub fn prove(
        &self,
        search: &mut Search,
        premises: &[Premise],
        attempt: &mut Attempt,
        then: Continuation,
    ) -> Flow {
        let found =
            premises.iter().enumerate().find_map(|(at, it)| Some((at, self.judgement(it)?)));
        let Some((at, judgement)) = found else {
            return search.prove(premises, attempt, &mut |search, attempt| then(search, attempt));
        };
        search.prove(&premises[..at], attempt, &mut |search, attempt| {
            let rest: Continuation =
                &mut |search, attempt| self.prove(search, &premises[at + 1..], attempt, then);
            self.answer(search, judgement, attempt, rest).map(drop)
        })
    }

    /// Goes on with one result of a judgement. It gives whether there can be no other.
    pub fn answer(
        &self,
        search: &mut Search,
        judgement: &Judgement,
        attempt: &mut Attempt,
        then: Continuation,
    ) -> Result<bool, Cut> {
        let Some(inputs) = search.build_all(&judgement.inputs, attempt)? else { return Ok(true) };
        // A case may be bred from a part of a tree in which something was left unknown.
        if inputs.iter().any(|it| !it.unknowns().is_empty()) {
            return Ok(true);
        }
        let goal = Goal { relation: judgement.relation, inputs };
        let given: Result<Vec<Option<Term>>, Halt> =
            judgement.results.iter().map(|it| outline(search, it, attempt)).collect();
        let Some(mut found) = derive(search, &goal, &given?)? else { return Ok(true) };
        if found.results.iter().any(|it| !it.unknowns().is_empty()) {
            let results: Vec<Option<Term>> =
                self.instance(search.engine, &found).ok_or(Halt::NeedsSolver)?;
            found = derive(search, &goal, &results)?.ok_or(Halt::NeedsSolver)?;
        }
        attempt.supports.push(Support::Premise(found.clone()));
        let flow: Flow = search.match_all(
            &judgement.results,
            &found.results,
            attempt,
            &mut |search, attempt| then(search, attempt),
        );
        attempt.supports.pop();
        flow.map(|()| judgement.results.iter().all(|it| attempt.knows(it)))
    }

    /// A claim is about terms, so each unknown of the results becomes one: a new name if it can, since that is the most general.
    fn instance(&self, engine: &Engine, found: &Derivation) -> Option<Vec<Option<Term>>> {
        let (signature, mut results) = (&engine.signature, found.results.to_vec());
        let declared = &engine.definition.relations[engine.goal_of(found).relation].signatures;
        let used: Vec<Symbol> =
            found.inputs.iter().chain(&found.results).flat_map(Term::names).collect();
        for number in 0.. {
            let Some(unknown) = results.iter().flat_map(Term::unknowns).next() else { break };
            let letter = Symbol::new(unknown.text().trim_start_matches('?'));
            let symbol: Symbol =
                [letter].into_iter().chain(letter.primed()).find(|it| !used.contains(it))?;
            let with = |value: &Term| {
                let values: Instantiation = vec![(unknown, value.clone())];
                let new: Vec<Term> =
                    results.iter().map(|it| signature.instantiate(it, &values)).collect();
                let fit = |sorts: &[SortId]| {
                    new.iter().zip(sorts).all(|(it, &sort)| signature.belongs(it, sort))
                };
                declared.iter().any(|it| fit(&it.results)).then_some(new)
            };
            let small = || self.small_terms.iter().filter_map(with).cycle().nth(number);
            results = with(&Term::Name { symbol, span: Span::default() }).or_else(small)?;
        }
        Some(results.into_iter().map(Some).collect())
    }
}

/// A result as far as a pattern tells it, with an unknown for each metavariable that has no value.
fn outline(
    search: &mut Search,
    pattern: &Schema,
    attempt: &mut Attempt,
) -> Result<Option<Term>, Halt> {
    if attempt.knows(pattern) {
        return search.build(pattern, attempt);
    }
    if !parts(pattern)
        .all(|it| matches!(it, Schema::Form(..) | Schema::Variable(_) | Schema::Literal(_)))
    {
        return Ok(None);
    }
    let mut own = Attempt::new(attempt.variables);
    for id in variables_in(pattern) {
        own.set(id, attempt.get(id).cloned().unwrap_or_else(|| Term::unknown(&format!("?m{id}"))));
    }
    Ok(search.build(pattern, &mut own)?.filter(|it| it.as_unknown().is_none()))
}

pub fn derive(
    search: &Search,
    goal: &Goal,
    given: &[Option<Term>],
) -> Result<Option<Rc<Derivation>>, Halt> {
    let options =
        Options { most_inferences: MOST_INFERENCES, input: search.input, ..Options::default() };
    match solver::solve(search.engine, goal, given, options) {
        Verdict::Yes(answers) => Ok(answers.derivations.into_iter().next()),
        Verdict::No(_) => Ok(None),
        Verdict::Undecided(_) => Err(Halt::NeedsSolver),
    }
}
