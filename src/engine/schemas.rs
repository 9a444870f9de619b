//! Questions about the text of a rule.

use super::Engine;
use crate::definition::{Condition, Schema, VariableId};

/// A schema and all that it holds.
pub(super) fn parts(schema: &Schema) -> impl Iterator<Item = &Schema> {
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

/// Each as often as it stands there.
pub fn variables_in(schema: &Schema) -> impl Iterator<Item = VariableId> {
    parts(schema).filter_map(|part| match part {
        Schema::Variable(id)
        | Schema::Infix(id, _)
        | Schema::Stretch(_, id, _)
        | Schema::Plug(id, _) => Some(*id),
        _ => None,
    })
}

pub fn variables_of(condition: &Condition) -> Vec<VariableId> {
    let (schemas, alone): (Vec<&Schema>, Option<VariableId>) = match condition {
        Condition::Judgement(judgement) | Condition::Steps(judgement) => {
            (judgement.inputs.iter().chain(&judgement.results).collect(), None)
        }
        Condition::NoStep(_, inputs) => (inputs.iter().collect(), None),
        Condition::Not(inner) => return variables_of(inner),
        Condition::Match { pattern: a, value: b } | Condition::Free { name: a, term: b } => {
            (vec![a, b], None)
        }
        Condition::Holds(schema) | Condition::InSort(schema, _) | Condition::Output(schema) => {
            (vec![schema], None)
        }
        Condition::Entry { key, value, map } => {
            ([key, map].into_iter().chain(value).collect(), None)
        }
        Condition::Unused { key, map } => (vec![map], Some(*key)),
        Condition::Fresh(id) | Condition::Input(id) => (Vec::new(), Some(*id)),
        Condition::Stuck { .. } => (Vec::new(), None),
    };
    schemas.into_iter().flat_map(variables_in).chain(alone).collect()
}

/// Whether a pattern can match in several ways.
pub(super) fn searches(pattern: &Schema) -> bool {
    parts(pattern).any(|part| matches!(part, Schema::Stretch(..) | Schema::Plug(..)))
}

impl Engine {
    /// If the patterns have this metavariable as a binder's name, the metavariables in which it is bound.
    pub(super) fn scopes_of(
        &self,
        name: VariableId,
        patterns: &[Schema],
    ) -> Option<Vec<VariableId>> {
        patterns.iter().flat_map(parts).find_map(|part| {
            let Schema::Form(form, operands) = part else {
                return None;
            };
            let binder = self
                .signature
                .binders(*form)
                .iter()
                .find(|binder| operands[binder.names] == Schema::Variable(name))?;
            Some(binder.scopes.iter().flat_map(|&scope| variables_in(&operands[scope])).collect())
        })
    }
}
