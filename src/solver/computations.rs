//! Works out the computed parts of a rule. The plain search does the computing, once enough is known.

use super::freezing::Holes;
use super::heap::{Head, Open, Opens};
use super::jobs::{Job, Progress, Scope};
use super::outcome::Doubt;
use super::record::Fault;
use super::state::{Solver, Stop};
use crate::definition::{Computation, FormKind, Schema, VariableId};
use crate::engine::{Attempt, Flow, Search, had_enough, parts, variables_in};
use crate::term::{CollectionOperation, FormId, Operator, SortId, Term};

#[derive(Clone, Copy)]
pub(super) enum Value {
    Known(Open),
    Waits,
    Undefined,
}

/// Gives the term, or leaves with what it lacks.
macro_rules! known {
    ($value:expr) => {
        match $value {
            Value::Known(term) => term,
            lacking => return Ok(lacking.into()),
        }
    };
}
pub(super) use known;

impl From<Value> for Progress {
    fn from(lacking: Value) -> Progress {
        if matches!(lacking, Value::Undefined) { Progress::FAILS } else { Progress::Waits }
    }
}

/// Hands each way in which something holds to the function that it is given.
pub(super) type Enumeration<'t, 'e> = &'t dyn Fn(
    &mut Search<'e>,
    &mut Attempt<'e>,
    &mut dyn FnMut(&mut Search<'e>, &mut Attempt<'e>) -> Flow,
) -> Flow;

fn is_computed(part: &Schema) -> bool {
    matches!(part, Schema::Computed(..)) && !part.can_be_matched()
}

impl<'e> Solver<'e> {
    pub fn value(&mut self, schema: &'e Schema, scope: Scope) -> Result<Value, Stop> {
        if let Some(leaf) = self.leaf(schema, scope) {
            return Ok(Value::Known(leaf));
        }
        let construction: Option<(Head, &[Schema])> = self.construction(schema, scope);
        let operands: &[Schema] = match (construction, schema) {
            (Some((_, operands)), _) => operands,
            (_, Schema::Computed(_, operands)) => operands,
            (_, Schema::Stretch(_, _, inner) | Schema::Plug(_, inner)) => {
                std::slice::from_ref(inner)
            }
            _ => return Ok(Value::Waits),
        };
        let mut kids = Opens::new();
        for operand in operands {
            kids.push(known!(self.value(operand, scope)?));
        }
        match (construction, schema) {
            (Some((head, _)), _) => Ok(Value::Known(self.heap.compound(head, kids))),
            (_, Schema::Computed(computation, _)) => self.compute(*computation, &kids),
            (_, Schema::Stretch(cell, id, _)) => {
                Ok(self.heap.elements(scope.variable(*id)).map_or(Value::Waits, |all| {
                    let link = |rest: Open, it: Open| {
                        self.heap.compound(Head::Form(*cell), smallvec::smallvec![it, rest])
                    };
                    Value::Known(all.into_iter().rfold(kids[0], link))
                }))
            }
            _ => {
                let Some(mut attempt) = self.ground_attempt(scope, variables_in(schema)) else {
                    return Ok(Value::Waits);
                };
                let built: Option<Term> =
                    self.ask_or_doubt(|search| search.build(schema, &mut attempt))?;
                Ok(built.map_or(Value::Undefined, |it| Value::Known(self.heap.constant(it))))
            }
        }
    }

    /// An attempt that has these metavariables, if they are all ground.
    pub fn ground_attempt(
        &mut self,
        scope: Scope,
        ids: impl IntoIterator<Item = VariableId>,
    ) -> Option<Attempt<'e>> {
        let mut attempt = Attempt::new(&self.rule(scope.rule).variables);
        for id in ids {
            attempt.set(id, self.heap.ground(scope.variable(id))?);
        }
        Some(attempt)
    }

    pub fn compute(&mut self, computation: Computation, operands: &[Open]) -> Result<Value, Stop> {
        use CollectionOperation::{Domain, Join, Override};
        let is_ready: bool = match (computation, operands) {
            (Computation::Lookup, &[map, key]) => return self.look_up(map, key),
            (Computation::Substitute, _) => return self.substitute(operands),
            (Computation::Narrow(sort), &[term]) => {
                return Ok(self
                    .heap
                    .constrain(term, sort)
                    .map_or(Value::Undefined, |()| Value::Known(term)));
            }
            (Computation::Length, &[list]) if let Some(all) = self.heap.elements(list) => {
                return Ok(Value::Known(self.heap.constant(Term::small(all.len() as i64))));
            }
            _ if operands.iter().all(|&it| self.heap.ground(it).is_some()) => true,
            // These look at no more than the keys and the places of items.
            (Computation::Update | Computation::Extend, &[map, key, value]) => {
                self.heap.is_listable(map)
                    && self.heap.ground(key).is_some()
                    && self.heap.is_listable(value)
            }
            (Computation::Remove | Computation::Element, &[whole, key]) => {
                self.heap.is_listable(whole) && self.heap.ground(key).is_some()
            }
            (Computation::Collection(Join(_) | Override | Domain, _) | Computation::Length, _) => {
                operands.iter().all(|&it| !self.heap.is_unknown(it) && self.heap.is_listable(it))
            }
            _ => false,
        };
        if is_ready { self.compute_frozen(computation, operands) } else { Ok(Value::Waits) }
    }

    /// Computes as if each unknown were a constant.
    pub fn compute_frozen(
        &mut self,
        computation: Computation,
        operands: &[Open],
    ) -> Result<Value, Stop> {
        let mut holes = Holes::default();
        let frozen: Vec<Term> =
            operands.iter().map(|&it| self.heap.freeze(it, &mut holes)).collect();
        let result: Option<Term> =
            self.ask_or_doubt(|search| search.evaluate_with_care(computation, &frozen))?;
        Ok(result.map_or(Value::Undefined, |it| Value::Known(self.heap.thaw(&it, &holes.unknowns))))
    }

    /// An unknown may yet come to hold a name, but never one that was generalised. So only those pass over unknowns.
    fn substitute(&mut self, operands: &[Open]) -> Result<Value, Stop> {
        let mut names: Vec<crate::term::Symbol> = Vec::new();
        let mut has_keyword: bool = false;
        for pair in operands[1..].chunks_exact(2) {
            let Some(own) = self.heap.ground(pair[0]) else { return Ok(Value::Waits) };
            let is_list: bool = self.engine.kind_of(&own) != FormKind::Plain;
            if is_list && self.stretch_to(pair[1], self.engine.elements(&own).count()).is_err() {
                return Ok(Value::Undefined);
            }
            has_keyword |= !is_list && own.as_name().is_none();
            names.extend(own.names());
        }
        let are_generalised =
            names.iter().all(|&it| self.kind_of_name(it).is_some_and(|it| it.is_generalised));
        if names.is_empty() && !has_keyword {
            Ok(Value::Known(operands[0]))
        } else if are_generalised && !has_keyword || self.heap.ground(operands[0]).is_some() {
            self.compute_frozen(Computation::Substitute, operands)
        } else {
            Ok(Value::Waits)
        }
    }

    /// Makes a list have so many elements, and gives those.
    pub fn stretch_to(&mut self, list: Open, length: usize) -> Result<Vec<Open>, Fault> {
        let (mut rest, mut elements): (Open, Vec<Open>) = (list, Vec::new());
        while self.heap.form(rest).is_some_and(|it| self.heap.kind(it) == FormKind::ListCell) {
            let kids: Opens = self.heap.kids(rest);
            elements.push(kids[0]);
            rest = kids[1];
        }
        let lacking: usize = length.checked_sub(elements.len()).ok_or(Fault::Condition)?;
        let parts: Option<(FormId, SortId)> =
            self.heap.bounds(rest).iter().find_map(|&it| self.heap.list_parts(it));
        let (cell, sort) = parts
            .or((lacking == 0).then_some((FormId::HOLE, SortId::ANY)))
            .ok_or(Fault::Condition)?;
        let new: Vec<Open> = (0..lacking).map(|_| self.heap.unknown(sort)).collect();
        let tail: Open = self.heap.list(cell, &new);
        self.heap.unify(tail, rest)?;
        Ok([elements, new].concat())
    }

    /// A computed part is built if it can be. Otherwise the term may tell what it is made of.
    pub fn equate(
        &mut self,
        schema: &'e Schema,
        term: Open,
        job: Job<'e>,
    ) -> Result<Progress, Stop> {
        let scope: Scope = job.scope;
        let is_unsolved =
            |solver: &Self, id: VariableId| solver.heap.is_unknown(scope.variable(id));
        let is_pattern: bool = matches!(schema, Schema::Computed(Computation::Members(_), _))
            && variables_in(schema).any(|it| is_unsolved(self, it));
        match if is_pattern { Value::Waits } else { self.value(schema, scope)? } {
            Value::Known(own) => return Ok(Progress::once(own, term)),
            Value::Undefined => return Ok(Progress::FAILS),
            Value::Waits => {}
        }
        let number: Option<Term> =
            self.heap.known(term).filter(|it| it.as_integer().is_some()).cloned();
        match (schema, number) {
            (Schema::Computed(Computation::Lookup, operands), _) => {
                let map: Open = known!(self.value(&operands[0], scope)?);
                let key: Open = self.instance(&operands[1], scope, job.place);
                self.entry(map, key, Some(term))
            }
            (Schema::Computed(Computation::Length, list), Some(Term::Integer(length))) => {
                let list: Open = known!(self.value(&list[0], scope)?);
                if self.heap.bounds(list).iter().all(|&it| self.heap.list_parts(it).is_none()) {
                    return Ok(Progress::Waits);
                }
                self.spend(length.max(0) as u64)?;
                Ok(Progress::of(
                    usize::try_from(length).is_ok_and(|it| self.stretch_to(list, it).is_ok()),
                ))
            }
            (Schema::Computed(Computation::Operator(sign), operands), Some(result)) => {
                self.invert(*sign, operands, &result, job)
            }
            (Schema::Infix(id, operands), _) if let Some(form) = self.heap.form(term) => {
                let forms = (0..).map(FormId).zip(&self.engine.definition.grammar.forms);
                let mut signs = forms.filter(
                    |it| matches!(it.1.kind, FormKind::Operator { applied, .. } if applied == form),
                );
                let Some((sign, _)) = signs.next() else { return Ok(Progress::FAILS) };
                let kids: Opens =
                    operands.iter().map(|it| self.instance(it, scope, job.place)).collect();
                let sign: Open = self.heap.constant(Term::constant(sign));
                let pairs = kids.into_iter().zip(self.heap.kids(term));
                Ok(Progress::Holds(vec![pairs.chain([(sign, scope.variable(*id))]).collect()]))
            }
            _ => self.match_by_search(schema, term, scope),
        }
    }

    /// Finds the one operand of a sum, a difference or a product that is not known.
    fn invert(
        &mut self,
        sign: Operator,
        operands: &'e [Schema],
        result: &Term,
        job: Job<'e>,
    ) -> Result<Progress, Stop> {
        let mut known: [Option<Term>; 2] = [None, None];
        for (own, operand) in known.iter_mut().zip(operands) {
            if let Value::Known(term) = self.value(operand, job.scope)? {
                *own = self.heap.ground(term);
            }
        }
        let apply = |sign: Operator, a: &Term, b: &Term| sign.apply(a, b, &mut 0).ok();
        let found: Option<Term> = match (sign, &known) {
            (Operator::Add, [Some(other), None] | [None, Some(other)]) => {
                apply(Operator::Subtract, result, other)
            }
            (Operator::Subtract, [None, Some(right)]) => apply(Operator::Add, result, right),
            (Operator::Subtract, [Some(left), None]) => apply(Operator::Subtract, left, result),
            (Operator::Multiply, [Some(other), None] | [None, Some(other)])
                if *other != Term::small(0) =>
            {
                apply(Operator::Divide, result, other)
                    .filter(|it| apply(sign, it, other).as_ref() == Some(result))
            }
            _ => return Ok(Progress::Waits),
        };
        let Some(found) = found else { return Ok(Progress::FAILS) };
        let operand: Open =
            self.instance(&operands[usize::from(known[0].is_some())], job.scope, job.place);
        Ok(Progress::once(self.heap.constant(found), operand))
    }

    /// Has the plain search take a term apart, in each way that a pattern such as `Γ, Δ` or `E[e]` allows.
    fn match_by_search(
        &mut self,
        schema: &'e Schema,
        term: Open,
        scope: Scope,
    ) -> Result<Progress, Stop> {
        let needed: Vec<VariableId> =
            parts(schema).filter(|it| is_computed(it)).flat_map(variables_in).collect();
        let is_ground: bool = self.heap.ground(term).is_some();
        let is_ready: bool = is_ground
            || !matches!(schema, Schema::Plug(..))
                && !self.heap.is_unknown(term)
                && self.heap.is_listable(term);
        let Some(mut attempt) = self.ground_attempt(scope, needed).filter(|_| is_ready) else {
            return Ok(Progress::Waits);
        };
        let ids: Vec<VariableId> = variables_in(schema).collect();
        // A set gives a list its elements in just one order.
        if matches!(schema, Schema::Computed(Computation::Members(_), _))
            && self.heap.known(term).and_then(Term::as_map).is_none_or(|it| it.len() > 1)
        {
            self.guess(Doubt::Pairing);
        }
        if is_ground {
            ids.iter().for_each(|&id| {
                self.heap.ground(scope.variable(id)).into_iter().for_each(|it| attempt.set(id, it))
            });
        } else {
            // The search would take an unknown for a constant that fits no form and equals nothing else.
            let sequences = || {
                self.engine
                    .definition
                    .grammar
                    .sorts
                    .iter()
                    .filter_map(|it| it.collection.as_ref()?.as_sequence())
            };
            let is_spine = |form: FormId| {
                sequences().any(|it| {
                    it.links.contains(&form) || it.end == form || it.wrapper == Some(form)
                })
            };
            let looks_inside = |part: &Schema| {
                matches!(part, Schema::Form(form, _) if !is_spine(*form))
                    || matches!(part, Schema::Literal(_) | Schema::Infix(..))
            };
            if parts(schema).any(looks_inside)
                || (1..ids.len()).any(|at| ids[..at].contains(&ids[at]))
            {
                self.guess(Doubt::Pairing);
            }
        }
        let mut holes = Holes::default();
        let frozen: Term = self.heap.freeze(term, &mut holes);
        self.ways_by_search(scope, attempt, &holes, &|search, attempt, then| {
            search.match_one(schema, &frozen, attempt, then)
        })
    }

    /// The values that the plain search gives to the metavariables which `attempt` lacks.
    pub fn ways_by_search(
        &mut self,
        scope: Scope,
        mut attempt: Attempt<'e>,
        holes: &Holes,
        each: Enumeration<'_, 'e>,
    ) -> Result<Progress, Stop> {
        let lacking: Vec<VariableId> =
            (0..attempt.variables.len()).filter(|&it| attempt.get(it).is_none()).collect();
        let mut found: Vec<Vec<(VariableId, Term)>> = Vec::new();
        self.ask_or_doubt(|search| {
            had_enough(each(search, &mut attempt, &mut |_, attempt| {
                found.push(
                    lacking.iter().filter_map(|&id| Some((id, attempt.get(id)?.clone()))).collect(),
                );
                Ok(())
            }))
        })?;
        found.dedup();
        let mut equation = |(id, term): (VariableId, Term)| {
            (self.heap.thaw(&term, &holes.unknowns), scope.variable(id))
        };
        Ok(Progress::Holds(
            found.into_iter().map(|way| way.into_iter().map(&mut equation).collect()).collect(),
        ))
    }
}
