//! Reads the values that a rule leaves open off a written inference: its results, and its premises.
//!
//! Take `Γ ⊢ e : [τ/α]σ` from `Γ ⊢ e : ∀α. σ`. The premise gives `α` and `σ`, and `τ` is what stands in the conclusion
//! where `σ` has `α`. Such values are only proposed. The rule is then tried with them as any other is, so all that
//! counts here is that the right ones are among them, or else that the search says that they may not be.

use super::attempt::Attempt;
use super::instances::Counterparts;
use super::limits::Halt;
use super::schemas::{parts, schemas_of, variables_in, variables_of};
use super::search::{Cut, Flow, Search, had_enough};
use crate::definition::{
    Computation, Condition, FormKind, LIST_END, Premise, RelationId, Rule, Schema, VariableId,
};
use crate::syntax::Span;
use crate::term::{Binder, Operator, Symbol, Term, deep};

/// So many sets of values are proposed for one rule, from so many steps.
const MOST_PROPOSED: usize = 64;
const MOST_STEPS: usize = 20_000;

/// A judgement with all its terms.
#[derive(Clone, Copy)]
pub struct Stated<'t> {
    pub relation: RelationId,
    pub inputs: &'t [Term],
    /// There are none if they were left open.
    pub results: &'t [Term],
}

/// What an inference says beyond its goal.
#[derive(Clone, Copy)]
pub struct Evidence<'t> {
    pub results: &'t [Term],
    pub premises: &'t [Stated<'t>],
    /// Whether a premise or a part of one may have been left out, and rightly so.
    pub is_partial: bool,
}

pub(super) struct Witnesses {
    pub proposed: Vec<Vec<(VariableId, Term)>>,
    /// Whether no other values can make the inference right.
    pub are_all: bool,
}

type Equations<'r> = Vec<(&'r Schema, Term)>;

/// One way of pairing a rule's premises with those that are written, part of the way through.
#[derive(Clone)]
struct Pairing<'r> {
    equations: Equations<'r>,
    /// The premises of the rule that have not been looked at.
    premises: Vec<&'r Premise>,
    is_taken: Vec<bool>,
    /// Whether something has failed to fit. The values are then only for the wording of the mistake.
    is_wrong: bool,
}

/// What an equation between a schema and a term comes to.
enum Reduction<'r> {
    Parts(Equations<'r>),
    Mismatch,
    /// The schema is a pattern that may match in several ways.
    Match,
    Wait,
}

struct WitnessSearch<'r> {
    rule: &'r Rule,
    evidence: Evidence<'r>,
    wanted: &'r [VariableId],
    found: Witnesses,
    steps: usize,
}

/// Whether all that a pattern computes is known.
fn is_matchable(pattern: &Schema, attempt: &Attempt) -> bool {
    let computes = |it: &&Schema| matches!(it, Schema::Computed(..)) && !it.can_be_matched();
    parts(pattern).filter(computes).all(|it| attempt.knows(it))
}

fn paired<'r>(schemas: &'r [Schema], terms: &[Term]) -> Equations<'r> {
    schemas.iter().zip(terms.iter().cloned()).collect()
}

fn any_term(name: &str) -> Term {
    Term::unknown(&format!("?{name}"))
}

impl Search<'_> {
    /// Values for the `wanted` metavariables, given those that `known` has.
    pub(super) fn witnesses(
        &mut self,
        rule: &Rule,
        evidence: Evidence,
        known: &Attempt,
        wanted: &[VariableId],
    ) -> Result<Witnesses, Halt> {
        let mut attempt = Attempt::new(known.variables);
        attempt.inputs = known.inputs;
        for (id, value) in known.bindings().into_iter().enumerate() {
            value.into_iter().for_each(|it| attempt.set(id, it));
        }
        let found = Witnesses { proposed: Vec::new(), are_all: true };
        let mut search = WitnessSearch { rule, evidence, wanted, found, steps: 0 };
        let pairing = Pairing {
            equations: paired(&rule.conclusion.results, evidence.results),
            premises: rule.premises.iter().collect(),
            is_taken: vec![false; evidence.premises.len()],
            is_wrong: false,
        };
        let is_cut_short: bool = had_enough(search.go_on(pairing, self, &mut attempt))?;
        search.found.are_all &= !is_cut_short;
        Ok(search.found)
    }
}

impl<'r> WitnessSearch<'r> {
    fn go_on(&mut self, pairing: Pairing<'r>, search: &mut Search, attempt: &mut Attempt) -> Flow {
        self.steps += 1;
        if self.steps > MOST_STEPS || self.found.proposed.len() >= MOST_PROPOSED {
            return Err(Cut::Enough);
        }
        let bound: u64 = attempt.bound;
        let flow: Flow = deep(|| self.step(pairing, search, attempt));
        attempt.bound = bound;
        flow
    }

    /// Takes whatever tells most surely: an equation, a premise, a side condition, and last an equation that leaves a choice.
    fn step(
        &mut self,
        mut pairing: Pairing<'r>,
        search: &mut Search,
        attempt: &mut Attempt,
    ) -> Flow {
        let is_done: bool = self.wanted.iter().all(|&id| attempt.get(id).is_some());
        pairing.equations.retain(|(schema, _)| !is_done && !attempt.knows(schema));
        pairing.premises.retain(|premise| {
            !is_done && variables_of(&premise.condition).iter().any(|&id| attempt.get(id).is_none())
        });
        if self.take_equation(&mut pairing, false, search, attempt)?
            || self.take_judgement(&mut pairing, search, attempt)?
            || self.take_condition(&mut pairing, search, attempt)?
            || self.take_equation(&mut pairing, true, search, attempt)?
        {
            return Ok(());
        }
        self.found.are_all &= is_done || pairing.is_wrong;
        let value = |&id: &VariableId| {
            let own = &self.rule.variables[id];
            let any = || match search.engine.definition.grammar.collection(own.sort) {
                Some(collection) => collection.of(&[], search.maker(attempt)),
                None => any_term(&own.name),
            };
            (id, attempt.get(id).cloned().unwrap_or_else(any))
        };
        let values: Vec<(VariableId, Term)> = self.wanted.iter().map(value).collect();
        if !self.found.proposed.contains(&values) {
            self.found.proposed.push(values);
        }
        Ok(())
    }

    /// This and the next two say whether there was one to take.
    fn take_equation(
        &mut self,
        pairing: &mut Pairing<'r>,
        may_choose: bool,
        search: &mut Search,
        attempt: &mut Attempt,
    ) -> Result<bool, Cut> {
        for at in 0..pairing.equations.len() {
            let (schema, term) = pairing.equations[at].clone();
            let reduction: Reduction = self.reduce(schema, &term, may_choose, search, attempt)?;
            if matches!(reduction, Reduction::Wait) {
                continue;
            }
            let mut rest: Pairing = pairing.clone();
            rest.equations.remove(at);
            match reduction {
                Reduction::Parts(parts) => drop(rest.equations.splice(at..at, parts)),
                Reduction::Match => {
                    let mut fits: bool = false;
                    search.match_one(schema, &term, attempt, &mut |search, attempt| {
                        fits = true;
                        self.go_on(rest.clone(), search, attempt)
                    })?;
                    if fits {
                        return Ok(true);
                    }
                    rest.is_wrong = true;
                }
                _ => rest.is_wrong = true,
            }
            return self.go_on(rest, search, attempt).map(|()| true);
        }
        Ok(false)
    }

    fn take_judgement(
        &mut self,
        pairing: &mut Pairing<'r>,
        search: &mut Search,
        attempt: &mut Attempt,
    ) -> Result<bool, Cut> {
        let found = pairing.premises.iter().enumerate().find_map(|(at, it)| match &it.condition {
            Condition::Judgement(judgement) => Some((at, judgement)),
            _ => None,
        });
        let Some((at, judgement)) = found else { return Ok(false) };
        pairing.premises.remove(at);
        self.found.are_all &= !self.evidence.is_partial;
        let written = self.evidence.premises.iter().enumerate();
        let fitting: Vec<(usize, &Stated)> = written
            .filter(|(place, it)| it.relation == judgement.relation && !pairing.is_taken[*place])
            .collect();
        for &(place, stated) in &fitting {
            let mut next: Pairing = pairing.clone();
            next.is_taken[place] = true;
            next.equations.extend(paired(&judgement.inputs, stated.inputs));
            next.equations.extend(paired(&judgement.results, stated.results));
            self.go_on(next, search, attempt)?;
        }
        if fitting.is_empty() || self.evidence.is_partial {
            self.go_on(Pairing { is_wrong: true, ..pairing.clone() }, search, attempt)?;
        }
        Ok(true)
    }

    fn take_condition(
        &mut self,
        pairing: &mut Pairing<'r>,
        search: &mut Search,
        attempt: &mut Attempt,
    ) -> Result<bool, Cut> {
        let is_ready = |premise: &&Premise| match &premise.condition {
            Condition::Match { pattern, value } => attempt.knows(pattern) || attempt.knows(value),
            Condition::Entry { map: whole, .. } | Condition::Element { list: whole, .. } => {
                attempt.knows(whole)
                    && schemas_of(&premise.condition).iter().all(|it| is_matchable(it, attempt))
            }
            Condition::Each(it) => {
                premise.is_implied() && it.columns.iter().any(|it| attempt.get(it.list).is_some())
            }
            _ => false,
        };
        let Some(at) = pairing.premises.iter().position(is_ready) else { return Ok(false) };
        let premise: &'r Premise = pairing.premises.remove(at);
        let mut holds: bool = false;
        if let Condition::Match { pattern, value } = &premise.condition {
            let (known, open) =
                if attempt.knows(value) { (value, pattern) } else { (pattern, value) };
            pairing.equations.extend(search.build(known, attempt)?.map(|term| (open, term)));
        } else {
            search.prove(std::slice::from_ref(premise), attempt, &mut |search, attempt| {
                holds = true;
                self.go_on(pairing.clone(), search, attempt)
            })?;
        }
        if holds { Ok(true) } else { self.go_on(pairing.clone(), search, attempt).map(|()| true) }
    }

    fn reduce(
        &mut self,
        schema: &'r Schema,
        term: &Term,
        may_choose: bool,
        search: &mut Search,
        attempt: &mut Attempt,
    ) -> Result<Reduction<'r>, Halt> {
        let signature = &search.engine.signature;
        Ok(match schema {
            Schema::Form(form, operands) if term.form() != Some(*form) => match signature
                .is_scheme(*form)
            {
                true => {
                    Reduction::Parts(paired(operands, &[Term::constant(LIST_END), term.clone()]))
                }
                false => Reduction::Mismatch,
            },
            Schema::Form(_, operands) => match term.binders() {
                [] => Reduction::Parts(paired(operands, term.kids())),
                binders
                    if binders.iter().all(|it| attempt.knows(&operands[it.names]))
                        && is_matchable(schema, attempt) =>
                {
                    Reduction::Match
                }
                [only]
                    if only.column.is_none()
                        && only.scopes.iter().all(|&it| attempt.knows(&operands[it])) =>
                {
                    bound_names(only, operands, term, search, attempt)?
                }
                _ if may_choose => {
                    self.found.are_all = false;
                    Reduction::Parts(paired(operands, term.kids()))
                }
                _ => Reduction::Wait,
            },
            Schema::Computed(Computation::Narrow(_), inner) => {
                Reduction::Parts(vec![(&inner[0], term.clone())])
            }
            Schema::Computed(how, operands)
                if how.is_update()
                    && attempt.knows(&operands[1])
                    && let Some(found) = entries(schema, term, search, attempt)? =>
            {
                found
            }
            Schema::Computed(Computation::Substitute, operands) => {
                self.replacements(operands, term, may_choose, search, attempt)?
            }
            Schema::Computed(
                Computation::Operator(sign @ (Operator::Add | Operator::Subtract)),
                operands,
            ) if attempt.knows(&operands[1]) => {
                let inverse =
                    if *sign == Operator::Add { Operator::Subtract } else { Operator::Add };
                let right: Option<Term> = search.build(&operands[1], attempt)?;
                match right.and_then(|it| inverse.apply(term, &it, &mut 0).ok()) {
                    Some(left) => Reduction::Parts(vec![(&operands[0], left)]),
                    None => Reduction::Wait,
                }
            }
            _ if is_matchable(schema, attempt) => Reduction::Match,
            _ => Reduction::Wait,
        })
    }

    /// `[τ/α]σ`, where `σ` and `α` are known.
    fn replacements(
        &mut self,
        operands: &'r [Schema],
        term: &Term,
        may_choose: bool,
        search: &mut Search,
        attempt: &mut Attempt,
    ) -> Result<Reduction<'r>, Halt> {
        let (engine, pairs) = (search.engine, operands[1..].chunks_exact(2));
        let given = [&operands[0]].into_iter().chain(pairs.clone().map(|it| &it[0]));
        let given: Vec<Schema> = given.cloned().collect();
        let Some(given) = search.build_all(&given, attempt)? else { return Ok(Reduction::Wait) };
        let names: Vec<Symbol> = given[1..].iter().flat_map(Term::names).collect();
        let Counterparts { found, is_unsure, .. } =
            Counterparts::of(engine, &names, &[(&given[0], term)]);
        if (found.contains(&None) || is_unsure) && !may_choose {
            return Ok(Reduction::Wait);
        }
        // Any term may be put for a name that is not there, but the rest of the rule may ask more of it.
        let is_vacuous: bool = names.iter().any(|&name| !given[0].has_free(name));
        let is_shared: bool =
            pairs.clone().flat_map(|it| variables_in(&it[1])).any(|id| self.uses(id) > 1);
        self.found.are_all &= !(is_unsure || is_vacuous && is_shared);
        let mut found = found
            .into_iter()
            .zip(&names)
            .map(|(it, name)| it.unwrap_or_else(|| any_term(name.text())));
        let mut equations: Equations = Vec::new();
        for (pair, names) in pairs.zip(&given[1..]) {
            let own: Vec<Term> = found.by_ref().take(names.names().len()).collect();
            let sort = variables_in(&pair[1]).next().map(|id| attempt.variables[id].sort);
            let value: Option<Term> = match (engine.kind_of(names), own.first(), sort) {
                (FormKind::ListCell | FormKind::ListEnd, _, Some(sort)) => {
                    engine.list(sort, own.iter(), attempt.span, attempt.origin)
                }
                // A name takes the place of only the `x` in `Var x`.
                (_, Some(whole), Some(sort))
                    if matches!(pair[1], Schema::Variable(_))
                        && !engine.signature.belongs(whole, sort) =>
                {
                    whole.kids().first().or(Some(whole)).cloned()
                }
                (_, only, _) => only.cloned(),
            };
            equations.extend(value.map(|it| (&pair[1], it)));
        }
        Ok(Reduction::Parts(equations))
    }

    /// How often a metavariable stands in the rule.
    fn uses(&self, id: VariableId) -> usize {
        let (conclusion, premises) = (&self.rule.conclusion, self.rule.premises.iter());
        let schemas = premises.flat_map(|it| schemas_of(&it.condition));
        let all = schemas.chain(&conclusion.inputs).chain(&conclusion.results);
        all.flat_map(variables_in).filter(|&it| it == id).count()
    }
}

/// `∀α. σ`, where `σ` is known. The term may call its bound names anything, and `α` is what `σ` calls them.
fn bound_names<'r>(
    binder: &Binder,
    operands: &'r [Schema],
    term: &Term,
    search: &mut Search,
    attempt: &mut Attempt,
) -> Result<Reduction<'r>, Halt> {
    let scopes: Vec<Schema> = binder.scopes.iter().map(|&it| operands[it].clone()).collect();
    let Some(scopes) = search.build_all(&scopes, attempt)? else { return Ok(Reduction::Mismatch) };
    let (engine, names) = (search.engine, binder.names_among(term.kids()));
    let pairs: Vec<(&Term, &Term)> =
        binder.scopes.iter().map(|&it| &term.kids()[it]).zip(&scopes).collect();
    let is_new = search.new_names(attempt);
    let name = |(&own, found): (&Symbol, Option<Term>)| {
        let found: Option<Symbol> = found.and_then(|it| it.kids().first().unwrap_or(&it).as_name());
        // A name that binds nothing may be any, so it is one that is in nothing's way.
        let unused = || [own].into_iter().chain(own.primed()).find(&is_new).unwrap_or(own);
        Term::Name { symbol: found.unwrap_or_else(unused), span: Span::default() }
    };
    let new: Vec<Term> =
        names.iter().zip(Counterparts::of(engine, &names, &pairs).found).map(name).collect();
    let renaming: Vec<(Symbol, &Term)> = names.iter().copied().zip(&new).collect();
    let mut kids: Vec<Term> = term.kids().to_vec();
    kids[binder.names] = engine.signature.substitute(&kids[binder.names], &renaming, &mut 0);
    Ok(Reduction::Parts(paired(operands, &kids)))
}

/// `Γ, x : τ`, where `Γ` and `x` are known. It looks each such key up, and does not take the map apart.
fn entries<'r>(
    mut schema: &'r Schema,
    term: &Term,
    search: &mut Search,
    attempt: &mut Attempt,
) -> Result<Option<Reduction<'r>>, Halt> {
    let (mut equations, mut keys): (Equations, Vec<Term>) = Default::default();
    while let Schema::Computed(how, operands) = schema
        && how.is_update()
    {
        let key: Option<Term> = search.build(&operands[1], attempt)?;
        let Some(key) = key.filter(|it| search.engine.kind_of(it) == FormKind::Plain) else {
            return Ok(None);
        };
        let Some(entry) = term.as_map().and_then(|map| map.get(&key)) else {
            return Ok(Some(Reduction::Mismatch));
        };
        equations.extend((!keys.contains(&key)).then(|| (&operands[2], entry.value.clone())));
        keys.push(key);
        schema = &operands[0];
    }
    Ok(attempt.knows(schema).then_some(Reduction::Parts(equations)))
}
