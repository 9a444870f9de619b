//! `n+1` as a pattern. It matches a number that is 1 more than some `n` of that letter's sort, so under `n ∈ ℕ` not 0.

use super::scope::Scope;
use super::variables::{self, Variables};
use crate::definition::spelling::{class, intern};
use crate::definition::{Computation, Condition, Piece, Premise, Schema, VariableId};
use crate::syntax::{Class, Span};
use crate::term::{Operator, SortId, Term};

/// Puts a new metavariable for each such sum among the inputs and the premises' results, and adds the premise that finds its
/// `n`. A sum whose `n` a pattern binds is only compared, and stays. It says whether there was any other.
pub fn undo_sums(inputs: &mut [Schema], premises: &mut Vec<Premise>, scope: &mut Scope) -> bool {
    let matched = premises.iter().flat_map(|it| variables::sides(&it.condition).1);
    let bound: Variables = variables::bound(inputs.iter().chain(matched));
    let written = premises.iter().filter(|it| !it.is_implied());
    let first: usize = written.map(|it| it.position + 1).max().unwrap_or(0);
    let results = premises.iter_mut().flat_map(|it| match &mut it.condition {
        Condition::Judgement(judgement) => judgement.results.as_mut_slice(),
        _ => &mut [],
    });
    let mut pending: Vec<&mut Schema> = inputs.iter_mut().chain(results).collect();
    let mut added: Vec<Premise> = Vec::new();
    while let Some(part) = pending.pop() {
        let Some((smaller, step)) = as_sum(part).filter(|(id, _)| bound >> id & 1 == 0) else {
            if let Schema::Form(_, kids) | Schema::Infix(_, kids) = part {
                pending.extend(kids);
            }
            continue;
        };
        let Some(digits) = step.as_integer().map(|it| intern(&it.to_string())) else { continue };
        let name: &'static str = intern(&format!("{}+{digits}", scope.variables[smaller].name));
        let span: Span = scope.variables[smaller].spans.first().copied().unwrap_or_default();
        let Ok(sum) = scope.unnamed(name, SortId::INTEGER, false, span) else { continue };
        *part = Schema::Variable(sum);
        let value = Schema::Computed(
            Computation::Operator(Operator::Subtract),
            vec![Schema::Variable(sum), Schema::Literal(step)],
        );
        added.push(Premise {
            condition: Condition::Match { pattern: Schema::Variable(smaller), value },
            position: first + added.len(),
            text: equation(sum, smaller, digits),
        });
    }
    let has_any: bool = !added.is_empty();
    premises.extend(added);
    has_any
}

/// The `n` and the 1 of `n + 1` or `1 + n`.
fn as_sum(schema: &Schema) -> Option<(VariableId, Term)> {
    let Schema::Computed(Computation::Operator(Operator::Add), operands) = schema else {
        return None;
    };
    match operands.as_slice() {
        [Schema::Variable(id), Schema::Literal(step)]
        | [Schema::Literal(step), Schema::Variable(id)] => Some((*id, step.clone())),
        _ => None,
    }
}

/// The pieces of `3 = n + 1`.
fn equation(sum: VariableId, smaller: VariableId, digits: &'static str) -> Vec<Piece> {
    let variable = |id: VariableId| Piece::Variable { id, is_operand: false };
    let sign = |sign: &'static str| [Piece::Space, Piece::Word(class(sign), sign), Piece::Space];
    let step = Piece::Word(Class::Plain, digits);
    [&[variable(sum)][..], &sign("="), &[variable(smaller)], &sign("+"), &[step]].concat()
}
