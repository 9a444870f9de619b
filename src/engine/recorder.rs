//! Follows the integers of a search, and notes all that they were used for.
//!
//! The search is the ordinary one, on real values. But an integer may name the register that it came from, and each
//! operation and test on such a one is noted. With other values that pass the same tests, the same rules would apply.

use super::Engine;
use crate::definition::Definition;
use crate::term::{Operator, Shape, SortId, Term};

/// The sum of a register and a constant. Register 0 holds 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub register: u32,
    pub constant: i64,
}

impl Operand {
    pub fn of(term: &Term) -> Option<Operand> {
        match *term {
            Term::Integer { value, register: 0 } => Some(Operand { register: 0, constant: value }),
            Term::Integer { register, .. } => Some(Operand { register, constant: 0 }),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operation {
    pub operator: Operator,
    pub left: Operand,
    pub right: Operand,
    pub result: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Arithmetic, whose result is put in this register.
    Into(u32),
    /// A comparison, which came out so.
    Was(bool),
}

pub struct Recorder {
    pub operations: Vec<Operation>,
    /// The first that is unused.
    pub registers: u32,
    /// Whether an integer was used in a way that no operation describes.
    pub is_spoiled: bool,
}

impl Recorder {
    pub fn new(registers: u32) -> Recorder {
        Recorder { operations: Vec::new(), registers, is_spoiled: false }
    }

    /// Notes that an operator gave `result`, and gives that with its register.
    #[cold]
    pub(super) fn operate(
        &mut self,
        engine: &Engine,
        operator: Operator,
        left: &Term,
        right: &Term,
        result: Option<Term>,
    ) -> Option<Term> {
        match (Operand::of(left).zip(Operand::of(right)), &result) {
            (Some((left, right)), &Some(Term::Integer { value, .. })) => {
                let register: u32 = self.registers;
                self.registers += 1;
                self.note(Operation { operator, left, right, result: Outcome::Into(register) });
                let result = Term::Integer { value, register };
                for &(operator, constant) in &engine.integer_tests {
                    self.test(operator, &result, &Term::small(constant));
                }
                return Some(result);
            }
            (Some(_), Some(truth)) if truth.as_truth().is_some() => {
                self.test(operator, left, right)
            }
            _ => {
                self.is_spoiled |= left.has_registers()
                    || right.has_registers()
                    || matches!(result, Some(Term::Large(_)))
            }
        }
        result
    }

    /// Notes that two terms were compared, and gives whether they are equal.
    #[cold]
    pub(super) fn compare(&mut self, a: &Term, b: &Term) -> bool {
        match (a, b) {
            (Term::Integer { value: left, .. }, Term::Integer { value: right, .. }) => {
                self.test(Operator::Equal, a, b);
                left == right
            }
            _ => {
                let differ_anyway: bool =
                    a.form() != b.form() || a.as_map().is_some() != b.as_map().is_some();
                self.is_spoiled |=
                    (a.has_registers() || b.has_registers()) && !a.is_same(b) && !differ_anyway;
                a == b
            }
        }
    }

    /// Notes that the very value of a term matters, and gives it with no register.
    #[cold]
    pub(super) fn fix(&mut self, term: &Term) -> Term {
        if let &Term::Integer { value, .. } = term {
            self.test(Operator::Equal, term, &Term::small(value));
            return Term::small(value);
        }
        self.is_spoiled |= term.has_registers();
        term.clone()
    }

    /// What follows a use that no operation describes might not follow with other values.
    fn note(&mut self, operation: Operation) {
        if !self.is_spoiled {
            self.operations.push(operation);
        }
    }

    fn test(&mut self, operator: Operator, a: &Term, b: &Term) {
        if let (
            &Term::Integer { value: x, .. },
            &Term::Integer { value: y, .. },
            Some(left),
            Some(right),
        ) = (a, b, Operand::of(a), Operand::of(b))
            && (left.register, right.register) != (0, 0)
        {
            self.note(Operation {
                operator,
                left,
                right,
                result: Outcome::Was(operator.on_small(x, y) == Some(1)),
            });
        }
    }
}

pub(super) fn integer_tests(definition: &Definition) -> Vec<(Operator, i64)> {
    let mut tests: Vec<(Operator, i64)> = Vec::new();
    let equations = definition
        .functions
        .iter()
        .flat_map(|function| &function.equations)
        .map(|equation| &equation.variables);
    let variables = definition.rules.iter().map(|rule| &rule.variables).chain(equations).flatten();
    let mut sorts: Vec<SortId> = variables.map(|variable| variable.sort).collect();
    for production in &definition.grammar.productions {
        match &production.shape {
            Shape::Literal(Term::Integer { value, .. }) => tests.push((Operator::Equal, *value)),
            Shape::Sort(sort) | Shape::Map { value: sort, .. } => sorts.push(*sort),
            Shape::Form(_, operands) => sorts.extend(operands),
            _ => {}
        }
    }
    tests.extend(sorts.contains(&SortId::NATURAL).then_some((Operator::Less, 0)));
    tests
}

impl Engine {
    /// One integer for all that have the same sorts as this one.
    pub fn representative(&self, value: i64) -> i64 {
        match (
            self.integer_tests.contains(&(Operator::Equal, value)),
            self.integer_tests.contains(&(Operator::Less, 0)),
        ) {
            (true, _) => value,
            (_, true) if value < 0 => i64::MIN,
            _ => i64::MAX,
        }
    }
}
