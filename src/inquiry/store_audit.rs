//! Checks that rules pass stores on, look up in them and update them, and never compare, list or keep one.

use crate::definition::{Computation, Condition, Definition, Premise, Schema, Variable};
use crate::engine::{Engine, variables_in};
use crate::term::{Shape, SortId};

pub fn only_reads_and_writes_stores(engine: &Engine) -> bool {
    Audit::new(engine).is_some_and(|audit| audit.passes(&engine.definition))
}

struct Audit {
    /// By sort, whether a term of it can be or hold a store.
    holds: Vec<bool>,
}

impl Audit {
    fn new(engine: &Engine) -> Option<Audit> {
        let grammar = &engine.definition.grammar;
        let mut holds: Vec<bool> = vec![false; grammar.sorts.len()];
        (holds[SortId::ANY.index()], holds[engine.store_sort()?.index()]) = (true, true);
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
        let mut equations = definition.functions.iter().flat_map(|function| &function.equations);
        equations.all(|it| {
            self.passes_rule(&it.variables, &it.arguments, &it.premises)
                && self.is_allowed(&it.variables, &it.result, false)
        }) && definition.rules.iter().all(|rule| {
            self.passes_rule(&rule.variables, &rule.conclusion.inputs, &rule.premises)
                && rule
                    .conclusion
                    .results
                    .iter()
                    .all(|result| self.is_allowed(&rule.variables, result, true))
        })
    }

    fn passes_rule(&self, variables: &[Variable], inputs: &[Schema], premises: &[Premise]) -> bool {
        let mut patterns: Vec<&Schema> = inputs.iter().collect();
        let mut conditions: Vec<&Condition> =
            premises.iter().map(|premise| &premise.condition).collect();
        let is_plain = |schema: &Schema| self.is_allowed(variables, schema, false);
        while let Some(condition) = conditions.pop() {
            match condition {
                Condition::Not(inner) => conditions.push(inner),
                Condition::Judgement(judgement)
                    if judgement.inputs.iter().all(|it| self.is_allowed(variables, it, true)) =>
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
        let stores: Vec<usize> =
            matched.filter(|&id| self.holds[variables[id].sort.index()]).collect();
        patterns.iter().all(|pattern| self.is_allowed(variables, pattern, true))
            && (0..stores.len()).all(|index| !stores[..index].contains(&stores[index]))
    }

    /// `may_hold` says whether the term itself may be or hold a store.
    fn is_allowed(&self, variables: &[Variable], schema: &Schema, may_hold: bool) -> bool {
        let all = |schemas: &[Schema], may_hold: bool| {
            schemas.iter().all(|it| self.is_allowed(variables, it, may_hold))
        };
        let is_plain = |id: &usize| !self.holds[variables[*id].sort.index()];
        match schema {
            Schema::Variable(id) => may_hold || is_plain(id),
            Schema::Literal(_) => true,
            Schema::EmptyMap(sort) => !self.holds[sort.index()],
            Schema::Stretch(_, id, inner) | Schema::Plug(id, inner) => {
                is_plain(id) && self.is_allowed(variables, inner, false)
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
