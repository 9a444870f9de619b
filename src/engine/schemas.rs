//! Questions about the text of a rule.

use crate::definition::{Computation, Condition, Definition, FunctionId, Rule, Schema, VariableId};
use crate::term::{FormId, Production, Shape, SortId};

/// A schema and all that it holds.
pub fn parts(schema: &Schema) -> impl Iterator<Item = &Schema> {
    let mut pending: Vec<&Schema> = vec![schema];
    std::iter::from_fn(move || {
        let part: &Schema = pending.pop()?;
        match part {
            Schema::Form(_, operands)
            | Schema::Infix(_, operands)
            | Schema::Computed(_, operands) => pending.extend(operands.iter().rev()),
            Schema::Stretch(_, _, inner) | Schema::Plug(_, inner) => pending.push(inner),
            Schema::Variable(_) | Schema::Literal(_) | Schema::EmptyMap(_) => {}
        }
        Some(part)
    })
}

/// A schema's metavariables, each as often as it stands there.
pub fn variables_in(schema: &Schema) -> impl Iterator<Item = VariableId> {
    parts(schema).filter_map(|part| match part {
        Schema::Variable(id)
        | Schema::Infix(id, _)
        | Schema::Stretch(_, id, _)
        | Schema::Plug(id, _) => Some(*id),
        _ => None,
    })
}

/// The terms and the patterns that a premise has.
pub fn schemas_of(condition: &Condition) -> Vec<&Schema> {
    match condition {
        Condition::Judgement(judgement) | Condition::Steps(judgement) => {
            judgement.inputs.iter().chain(&judgement.results).collect()
        }
        Condition::NoStep(_, inputs) => inputs.iter().collect(),
        Condition::Not(inner) => schemas_of(inner),
        Condition::Match { pattern: a, value: b } | Condition::Free { name: a, term: b } => {
            vec![a, b]
        }
        Condition::Holds(schema)
        | Condition::InSort(schema, _)
        | Condition::Output(schema)
        | Condition::Valid(schema) => {
            vec![schema]
        }
        Condition::Entry { key, value, map } => [key, map].into_iter().chain(value).collect(),
        Condition::Unused { map, .. } => vec![map],
        Condition::Element { list, first, index, element } => vec![list, first, index, element],
        Condition::Each(it) => {
            it.starts().chain(it.all().flat_map(|it| schemas_of(&it.condition))).collect()
        }
        Condition::Fresh(_)
        | Condition::Input(_)
        | Condition::Stuck { .. }
        | Condition::Open(_) => Vec::new(),
    }
}

pub fn variables_of(condition: &Condition) -> Vec<VariableId> {
    let alone: Option<VariableId> = match condition {
        Condition::Not(inner) => return variables_of(inner),
        Condition::Each(it) => {
            let within = it.all().flat_map(|it| variables_of(&it.condition));
            return it.starts().flat_map(variables_in).chain(it.ends()).chain(within).collect();
        }
        Condition::Unused { key: id, .. }
        | Condition::Fresh(id)
        | Condition::Input(id)
        | Condition::Open(id) => Some(*id),
        _ => None,
    };
    schemas_of(condition).into_iter().flat_map(variables_in).chain(alone).collect()
}

/// A rule's premises, and then those that they repeat and those of every function that it may call.
pub fn conditions_within<'d>(definition: &'d Definition, rule: &'d Rule) -> Vec<&'d Condition> {
    let mut conditions: Vec<&Condition> = rule.premises.iter().map(|it| &it.condition).collect();
    let mut pending: Vec<&Schema> = conditions.iter().flat_map(|it| schemas_of(it)).collect();
    conditions.extend(rule.premises.iter().flat_map(|it| it.conditions().skip(1)));
    pending.extend(rule.conclusion.inputs.iter().chain(&rule.conclusion.results));
    let mut called: Vec<FunctionId> = Vec::new();
    while let Some(schema) = pending.pop() {
        for part in parts(schema) {
            if let Schema::Computed(Computation::Call(function), _) = part
                && !called.contains(function)
            {
                called.push(*function);
                for equation in &definition.functions[*function].equations {
                    let premises = equation.premises.iter().map(|it| &it.condition);
                    pending.extend(premises.flat_map(|it| schemas_of(it)));
                    pending.extend(equation.arguments.iter().chain([&equation.result]));
                    conditions.extend(equation.premises.iter().flat_map(|it| it.conditions()));
                }
            }
        }
    }
    conditions
}

/// Whether a condition asks for another goal to be derived, or for a name that the whole derivation lacks.
pub(super) fn looks_beyond_rule(condition: &Condition) -> bool {
    match condition {
        Condition::Judgement(_)
        | Condition::Steps(_)
        | Condition::NoStep(..)
        | Condition::Fresh(_)
        | Condition::Unused { .. } => true,
        Condition::Not(inner) => {
            looks_beyond_rule(inner)
                || matches!(**inner, Condition::Free { .. } | Condition::Entry { .. })
        }
        _ => false,
    }
}

/// Whether a pattern can match in several ways.
pub(super) fn searches(pattern: &Schema) -> bool {
    parts(pattern)
        .any(|part| matches!(part, Schema::Stretch(..) | Schema::Plug(..)) || part.can_be_matched())
}

/// The sort of a list's elements, or `ANY` if the grammar gives several.
pub(super) fn element_sort(productions: &[Production], list: SortId, cell: FormId) -> SortId {
    let mut elements = productions.iter().filter_map(|production| match &production.shape {
        Shape::Form(form, kids) if production.sort == list && *form == cell => Some(kids[0]),
        _ => None,
    });
    match (elements.next(), elements.next()) {
        (Some(only), None) => only,
        _ => SortId::ANY,
    }
}
