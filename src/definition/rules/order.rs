//! Puts premises in an order in which each has its inputs.

use super::reader::Reader;
use super::scope::Scope;
use super::variables::{self, Variables, each, given_by, mentioned, needed_by};
use crate::definition::{Computation, Condition, Premise, Schema, VariableId};
use crate::term::SortId;

impl Reader<'_> {
    /// `assume` is asked when no premise can be taken, and says whether to take the missing metavariables as known.
    /// If not, they are the error.
    pub fn order(
        &self,
        mut pending: Vec<Premise>,
        scope: &Scope,
        known: &mut Variables,
        assume: &mut dyn FnMut(Variables) -> bool,
    ) -> Result<Vec<Premise>, Variables> {
        let mut ordered: Vec<Premise> = Vec::new();
        while !pending.is_empty() {
            pending.iter_mut().for_each(|premise| orient(&mut premise.condition, *known));
            let lacks = |index: usize| self.lacks(&pending[index].condition, scope, *known);
            // A negation waits for whatever another premise could still bind.
            let waits = |index: usize| {
                let others = pending.iter().enumerate().filter(|&(other, _)| other != index);
                chooses(&pending[index], *known)
                    && others.into_iter().any(|(_, other)| {
                        mentioned(&other.condition) & mentioned(&pending[index].condition) & !*known
                            != 0
                    })
            };
            let urgency = |&index: &usize| match pending[index].condition {
                Condition::Stuck { .. } => 3,
                _ if waits(index) && !pending[index].condition.has_effects() => 2,
                // It may take a prover seconds.
                Condition::Valid(_) => 2,
                // These keep the order in which they are written, which is that of their effects.
                ref condition if self.has_effects(condition) => 1,
                _ => 0,
            };
            let is_last = |index: usize| {
                !matches!(pending[index].condition, Condition::Stuck { .. })
                    || index + 1 == pending.len() && index == 0
            };
            let Some(next) = (0..pending.len())
                .filter(|&index| lacks(index) == 0 && is_last(index))
                .min_by_key(urgency)
            else {
                let bindable: Variables = pending
                    .iter()
                    .filter(|it| !matches!(it.condition, Condition::Not(_)))
                    .fold(scope.picks, |all, it| all | given_by(&it.condition));
                let blocked = || (0..pending.len()).filter(|&index| lacks(index) != 0);
                let Some(first) = blocked()
                    .find(|&index| lacks(index) & !bindable != 0)
                    .or_else(|| blocked().next())
                else {
                    ordered.append(&mut pending);
                    break;
                };
                let variables: Variables =
                    Some(lacks(first) & !bindable).filter(|&own| own != 0).unwrap_or(lacks(first));
                if !assume(variables) {
                    return Err(variables);
                }
                *known |= variables;
                continue;
            };
            let mut premise: Premise = pending.remove(next);
            premise.condition = self.with_unknowns(premise.condition, scope, *known);
            if !matches!(premise.condition, Condition::Not(_)) {
                *known |= given_by(&premise.condition);
            }
            ordered.push(premise);
        }
        Ok(ordered)
    }

    /// Whether a premise may read, write or derive, itself or in a function.
    pub(super) fn has_effects(&self, condition: &Condition) -> bool {
        let (built, matched) = variables::sides(condition);
        condition.has_effects()
            || built.into_iter().chain(matched).any(|schema| self.calls_with_effects(schema))
    }

    pub(super) fn calls_with_effects(&self, schema: &Schema) -> bool {
        let functions_with_effects = self.functions_with_effects.borrow();
        !functions_with_effects.is_empty() && schema.preorder().any(|part| {
            matches!(part, Schema::Computed(Computation::Call(id), _) if functions_with_effects.contains(id))
        })
    }

    fn lacks(&self, condition: &Condition, scope: &Scope, known: Variables) -> Variables {
        let sort = |id: &VariableId| scope.variables[*id].sort;
        !known
            & match condition {
                Condition::Not(inner) => {
                    mentioned(inner) & scope.awaited
                        | match inner.as_ref() {
                            Condition::Free { name: Schema::Variable(_), term } => {
                                variables::all([term])
                            }
                            // In `x ≠ y`, an unknown `y` would match anything.
                            Condition::Match { pattern: Schema::Variable(pattern), value } if !matches!(value, Schema::Variable(value) if !self.syntax.sorts.within(sort(value)).has(sort(pattern))) => {
                                mentioned(inner)
                            }
                            Condition::Each(_) => self.lacks(inner, scope, known),
                            _ => needed_by(inner),
                        }
                }
                Condition::Each(it) => self.ordered_turn(it, scope, known).err().unwrap_or(0),
                _ => needed_by(condition),
            }
    }

    /// `l ∉ dom(σ)` and `x ∉ fv(e)` pick what is not known yet.
    fn with_unknowns(&self, condition: Condition, scope: &Scope, known: Variables) -> Condition {
        let is_unknown = |id: VariableId| known >> id & 1 == 0;
        match condition {
            Condition::Not(inner) => match *inner {
                Condition::Entry { key: Schema::Variable(key), value: None, map }
                    if is_unknown(key) =>
                {
                    Condition::Unused { key, map }
                }
                Condition::Free { name: Schema::Variable(name), .. } if is_unknown(name) => {
                    Condition::Fresh(name)
                }
                inner @ Condition::Each(_) => {
                    Condition::Not(Box::new(self.with_unknowns(inner, scope, known)))
                }
                inner => Condition::Not(Box::new(inner)),
            },
            Condition::Each(it) => {
                Condition::Each(self.ordered_turn(&it, scope, known).map_or(it, Box::new))
            }
            Condition::Fresh(key)
                if !self.syntax.sorts.meets(scope.variables[key].sort).has(SortId::NAME) =>
            {
                let takes_it = |&id: &VariableId| {
                    self.syntax.sorts.map(scope.variables[id].sort).is_some_and(|[_, keys, _]| {
                        self.syntax.sorts.meets(keys).has(scope.variables[key].sort)
                    })
                };
                match each(known).filter(takes_it).last() {
                    Some(map) => Condition::Unused { key, map: Schema::Variable(map) },
                    None => condition,
                }
            }
            other => other,
        }
    }
}

/// Whether a premise denies something, or picks what it does not know.
fn chooses(premise: &Premise, known: Variables) -> bool {
    premise.conditions().any(|it| match it {
        Condition::Element { index, element, .. } => {
            std::ptr::eq(it, &premise.condition)
                && [index, element].iter().all(|it| variables::all([*it]) & !known != 0)
        }
        _ => matches!(it, Condition::Not(_) | Condition::Fresh(_)),
    })
}

/// Makes the side of an equation that is known its value.
fn orient(condition: &mut Condition, known: Variables) {
    match condition {
        Condition::Not(inner) => orient(inner, known),
        Condition::Match { pattern, value } => {
            let cost = |pattern: &Schema, value: &Schema| {
                let lacking: Variables = (variables::all([value])
                    | variables::all([pattern]) & !variables::bound([pattern]))
                    & !known;
                (lacking.count_ones(), matches!(pattern, Schema::Computed(..)))
            };
            if cost(value, pattern) < cost(pattern, value) {
                std::mem::swap(pattern, value);
            }
        }
        _ => {}
    }
}
