//! Finds the forms that give a store its structure, by what the rules do with them and not by how they are spelled.

use super::prepared::{Engine, StoreForms};
use super::schemas::{parts, schemas_of, variables_in};
use crate::definition::{Computation, Condition, Equation, Premise, Rule, Schema};
use crate::term::{FormId, Shape, SortId, Term};

impl Engine {
    pub fn store_forms(&self) -> StoreForms {
        *self.store_forms.get_or_init(|| {
            let rules = || self.definition.rules.iter();
            let equations = || self.definition.functions.iter().flat_map(|it| &it.equations);
            let local: Option<FormId> = rules().find_map(|rule| self.block_ended_by(rule));
            // Only blocks number their variables, and a stored function needs those for its parameters.
            let numbered = local.and_then(|_| equations().find_map(|it| self.numbered_by(it)));
            StoreForms {
                local,
                numbered,
                function: numbered
                    .and_then(|_| rules().find_map(|it| self.function_defined_by(it))),
                array: equations().find_map(|it| self.array_filled_by(it)),
            }
        })
    }

    /// The forms such as `a[i]` and `a[i] := e`, whose second operand a rule hands to a function on arrays as its second argument.
    pub fn subscript_forms(&self) -> Vec<FormId> {
        let Some(array) = self.store_forms().array else { return Vec::new() };
        let takes_array = |equation: &Equation| {
            equation.arguments.first().and_then(built).is_some_and(|(form, _)| form == array)
        };
        let indexed_by = |rule: &Rule| {
            let (form, [_, index, ..]) = built(self.subject_pattern(&rule.conclusion)?)? else {
                return None;
            };
            let looks_up = |part: &Schema| {
                let Schema::Computed(Computation::Call(function), arguments) = part else {
                    return false;
                };
                let mut given = arguments.get(1).into_iter().flat_map(variables_in);
                self.definition.functions[*function].equations.iter().any(takes_array)
                    && given.any(|it| variables_in(index).any(|own| own == it))
            };
            let premises = rule.premises.iter().flat_map(|it| schemas_of(&it.condition));
            premises.chain(&rule.conclusion.results).flat_map(parts).any(looks_up).then_some(form)
        };
        self.definition.rules.iter().filter_map(indexed_by).collect()
    }

    /// Recognises `local x { v }, σ → v, σ ∖ x`.
    fn block_ended_by(&self, rule: &Rule) -> Option<FormId> {
        self.definition.run.as_ref().filter(|run| run.relation == rule.conclusion.relation)?;
        let Schema::Form(form, operands) = self.subject_pattern(&rule.conclusion)? else {
            return None;
        };
        let [variable, _] = &operands[..] else { return None };
        let removes = |part: &Schema| matches!(part, Schema::Computed(Computation::Remove, it) if it[1] == *variable);
        rule.conclusion.results.iter().flat_map(parts).any(removes).then_some(*form)
    }

    /// Recognises `unused(y, n, σ) = y @ n  when y @ n ∉ dom(σ)`.
    fn numbered_by(&self, equation: &Equation) -> Option<FormId> {
        let (form, [Schema::Variable(name), Schema::Variable(number)]) = built(&equation.result)?
        else {
            return None;
        };
        let admits =
            |id: usize, term: Term| self.signature.belongs(&term, equation.variables[id].sort);
        let is_unused = |premise: &Premise| {
            matches!(&premise.condition, Condition::Not(held)
                if matches!(&**held, Condition::Entry { key, .. } if built(key) == built(&equation.result)))
        };
        (admits(*name, Term::name("x", Default::default()))
            && admits(*number, Term::small(0))
            && equation.premises.iter().any(is_unused))
        .then_some(form)
    }

    /// Recognises `fun x(y…) { e }, σ → false, σ[x ↦ fun (y…) { e }]`.
    fn function_defined_by(&self, rule: &Rule) -> Option<FormId> {
        let (_, [name, definition @ ..]) = built(self.subject_pattern(&rule.conclusion)?)? else {
            return None;
        };
        rule.conclusion.results.iter().flat_map(parts).find_map(|part| {
            let Schema::Computed(Computation::Update, update) = part else { return None };
            let (form, operands) = built(&update[2])?;
            let binds: bool = !self.signature.binders(form).is_empty();
            let is_definition: bool =
                operands.len() == 2 && operands.iter().map(bare).eq(definition);
            (binds && bare(&update[1]) == name && is_definition).then_some(form)
        })
    }

    /// Recognises `m[|m| ↦ v]`, which keeps a map's keys at 0, 1, 2 and so on, and gives the form that wraps such a map.
    fn array_filled_by(&self, equation: &Equation) -> Option<FormId> {
        let sort: SortId = parts(&equation.result).find_map(|part| {
            let Schema::Computed(Computation::Update, update) = part else { return None };
            let Schema::Variable(map) = bare(&update[0]) else { return None };
            let appends: bool = matches!(bare(&update[1]), Schema::Computed(Computation::Length, of) if of[0] == update[0]);
            appends.then(|| equation.variables[*map].sort)
        })?;
        self.definition.grammar.productions.iter().find_map(|it| match &it.shape {
            Shape::Form(form, operands) if operands[..] == [sort] => Some(*form),
            _ => None,
        })
    }
}

/// The schema without the check of its sort.
fn bare(schema: &Schema) -> &Schema {
    match schema {
        Schema::Computed(Computation::Narrow(_), inner) => bare(&inner[0]),
        other => other,
    }
}

fn built(schema: &Schema) -> Option<(FormId, &[Schema])> {
    match bare(schema) {
        Schema::Form(form, operands) => Some((*form, operands)),
        _ => None,
    }
}
