//! Spares `explore` most derivations.
//!
//! Rules that only look up and update the store give `x := t + 1 par …` the same steps in every store that has the same `t`.
//! So the steps are derived once, from a store with nothing else in it, and what they write is laid over each real one.

use crate::definition::{Computation, Condition, Definition, Premise, Schema, Variable};
use crate::engine::{Engine, Goal, Search, variables_in};
use crate::term::{Entry, Map, Shape, SortId, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const MOST_ENTRIES: usize = 48;
/// After so many derivations, it gives up unless it has saved more.
const PATIENCE: usize = 20_000;

pub type Goals = SmallVec<[Goal; 2]>;
type Values = SmallVec<[Option<Term>; 4]>;
/// Where a step leads, and what it writes.
type Step = (Goal, Vec<(Term, Option<Entry>)>);

/// What is known of one term's steps.
#[derive(Default)]
struct Known {
    /// The keys of the stores that this holds of. A lookup that fails leaves no other trace.
    domain: Vec<Term>,
    /// Every key that its derivations have looked up.
    read: Vec<Term>,
    steps: FxHashMap<Values, Vec<Step>>,
}

#[derive(Default)]
pub struct Shortcuts {
    by_term: FxHashMap<Term, Known>,
    derived: usize,
    saved: usize,
}

impl Shortcuts {
    /// Gives nothing for rules that do more with a store.
    pub fn new(engine: &Engine) -> Option<Shortcuts> {
        Audit::new(engine)?
            .passes(&engine.definition)
            .then(Shortcuts::default)
    }

    /// Where its steps lead, by choice. Gives nothing if they are to be derived in the plain way.
    pub fn successors(&mut self, search: &mut Search, goal: &Goal) -> Option<Goals> {
        let engine: &Engine = search.engine;
        let (term, store) = (
            engine.subject(goal.relation, &goal.inputs)?,
            engine.store_in(&goal.inputs)?,
        );
        let map: &Map = store.as_map().filter(|map| map.len() <= MOST_ENTRIES)?;
        if self.derived > PATIENCE + self.saved
            || !engine.beside(goal).all(|part| part.is_same(store))
        {
            return None;
        }
        let known: &mut Known = self.by_term.entry(term.clone()).or_default();
        if !known.domain.iter().eq(map.iter().map(|(key, _)| key)) {
            *known = Known {
                domain: map.iter().map(|(key, _)| key.clone()).collect(),
                ..Known::default()
            };
        }
        let lay_over = |steps: &[Step]| {
            let mut goals: Goals = Goals::new();
            for (goal, writes) in steps {
                let mut next: Goal = goal.clone();
                let written: Term = if writes.is_empty() {
                    store.clone()
                } else {
                    map.edited(writes.iter().cloned())
                };
                engine.put_store(&mut next.inputs, written);
                // Writing what a variable already holds can make two steps one.
                if !goals.contains(&next) {
                    goals.push(next);
                }
            }
            goals
        };
        if let Some(steps) = known.steps.get(&known.values(map)) {
            self.saved += 1;
            return Some(lay_over(steps));
        }
        self.derived += 1;
        let steps: Vec<Step> = known.derive(search, goal, map)?;
        let goals: Goals = lay_over(&steps);
        known.steps.insert(known.values(map), steps);
        Some(goals)
    }
}

impl Known {
    fn values(&self, store: &Map) -> Values {
        self.read
            .iter()
            .map(|key| Some(store.get(key)?.value.clone()))
            .collect()
    }

    fn derive(&mut self, search: &mut Search, goal: &Goal, store: &Map) -> Option<Vec<Step>> {
        let engine: &Engine = search.engine;
        search.clear();
        search.lookups = Some(Vec::new());
        let (whole, lookups) = (search.all(goal), search.lookups.take());
        whole.ok()?;
        for (_, key, _) in lookups? {
            if !self.read.contains(&key) {
                self.read.push(key);
                self.steps.clear();
            }
        }
        let entries = self
            .read
            .iter()
            .filter_map(|key| Some((key.clone(), store.get(key)?.value.clone())));
        let (least, mut small): (Term, Goal) = (engine.store_of(entries)?, goal.clone());
        engine.put_store(&mut small.inputs, least.clone());
        search.clear();
        let mut steps: Vec<Step> = Vec::new();
        for step in search.all(&small).ok()? {
            let next: Goal = engine.after(&step);
            let after: &Map = engine.store_in(&next.inputs)?.as_map()?;
            let writes = after
                .differences(least.as_map()?)
                .into_iter()
                .map(|key| (key.clone(), after.get(&key).cloned()));
            steps.push((next.clone(), writes.collect()));
        }
        Some(steps)
    }
}

/// Checks that rules pass stores on, look up in them and update them, and never compare, list or keep one.
struct Audit {
    /// By sort, whether a term of it can be or hold a store.
    holds: Vec<bool>,
}

impl Audit {
    fn new(engine: &Engine) -> Option<Audit> {
        let grammar = &engine.definition.grammar;
        let mut holds: Vec<bool> = vec![false; grammar.sorts.len()];
        (
            holds[SortId::ANY.index()],
            holds[engine.store_sort()?.index()],
        ) = (true, true);
        let mut has_grown: bool = true;
        while std::mem::take(&mut has_grown) {
            for production in &grammar.productions {
                let is_holder: bool = match &production.shape {
                    Shape::Sort(sort) | Shape::Both(sort, _) => holds[sort.index()],
                    Shape::Form(_, operands) => operands.iter().any(|sort| holds[sort.index()]),
                    Shape::Map { key, value } if holds[key.index()] || holds[value.index()] => {
                        return None;
                    }
                    Shape::Map { .. } | Shape::Literal(_) => false,
                };
                has_grown |=
                    is_holder && !std::mem::replace(&mut holds[production.sort.index()], true);
            }
        }
        (!holds[engine.program_sort()?.index()]).then_some(Audit { holds })
    }

    fn passes(&self, definition: &Definition) -> bool {
        let mut equations = definition
            .functions
            .iter()
            .flat_map(|function| &function.equations);
        equations.all(|it| {
            self.passes_rule(&it.variables, &it.arguments, &it.premises)
                && self.is_fair(&it.variables, &it.result, false)
        }) && definition.rules.iter().all(|rule| {
            self.passes_rule(&rule.variables, &rule.conclusion.inputs, &rule.premises)
                && rule
                    .conclusion
                    .results
                    .iter()
                    .all(|result| self.is_fair(&rule.variables, result, true))
        })
    }

    fn passes_rule(&self, variables: &[Variable], inputs: &[Schema], premises: &[Premise]) -> bool {
        let mut patterns: Vec<&Schema> = inputs.iter().collect();
        let mut conditions: Vec<&Condition> =
            premises.iter().map(|premise| &premise.condition).collect();
        let is_plain = |schema: &Schema| self.is_fair(variables, schema, false);
        while let Some(condition) = conditions.pop() {
            match condition {
                Condition::Not(inner) => conditions.push(inner),
                Condition::Judgement(judgement)
                    if judgement
                        .inputs
                        .iter()
                        .all(|it| self.is_fair(variables, it, true)) =>
                {
                    patterns.extend(&judgement.results)
                }
                Condition::Match { pattern, value } if is_plain(pattern) && is_plain(value) => {}
                Condition::Holds(term) | Condition::InSort(term, _) if is_plain(term) => {}
                Condition::Stuck { .. } => {}
                _ => return false,
            }
        }
        // A store that is matched twice is compared.
        let matched = patterns.iter().flat_map(|pattern| variables_in(pattern));
        let stores: Vec<usize> = matched
            .filter(|&id| self.holds[variables[id].sort.index()])
            .collect();
        patterns
            .iter()
            .all(|pattern| self.is_fair(variables, pattern, true))
            && (0..stores.len()).all(|index| !stores[..index].contains(&stores[index]))
    }

    /// `may_hold` says whether the term itself may be or hold a store.
    fn is_fair(&self, variables: &[Variable], schema: &Schema, may_hold: bool) -> bool {
        let all = |schemas: &[Schema], may_hold: bool| {
            schemas
                .iter()
                .all(|it| self.is_fair(variables, it, may_hold))
        };
        let is_plain = |id: &usize| !self.holds[variables[*id].sort.index()];
        match schema {
            Schema::Variable(id) => may_hold || is_plain(id),
            Schema::Literal(_) => true,
            Schema::EmptyMap(sort) => !self.holds[sort.index()],
            Schema::Stretch(_, id, inner) | Schema::Plug(id, inner) => {
                is_plain(id) && self.is_fair(variables, inner, false)
            }
            Schema::Form(_, operands) | Schema::Computed(Computation::Narrow(_), operands) => {
                all(operands, may_hold)
            }
            Schema::Computed(Computation::Lookup, operands) => {
                all(&operands[..1], true) && all(&operands[1..], false)
            }
            Schema::Computed(Computation::Update, operands) => {
                all(&operands[..1], may_hold) && all(&operands[1..], false)
            }
            Schema::Computed(Computation::Call(_), operands) => all(operands, true),
            Schema::Infix(_, operands) | Schema::Computed(_, operands) => all(operands, false),
        }
    }
}
