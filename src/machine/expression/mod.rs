//! Expressions and variables that are typed into the debugger, given as flags or written as annotations.

mod environment;
mod splitting;
mod variable;

pub use environment::Environment;
pub use splitting::read;
pub use variable::Variable;

use super::RuleProgram;
use super::store::{self, HasStore};
use crate::semantics::{Datum, Expression, Machine, Name, Verdict};
use crate::term::{Operator, Term, deep};

/// Terms of the language, joined by WHILE's operators, which the debugger understands in every language.
pub enum Formula {
    Term(Term),
    Value(Term),
    /// The store's value for this key.
    Variable(Term),
    Not(Box<Formula>),
    Binary(Operator, Box<[Formula; 2]>),
    /// An array, and an index.
    Element(Box<[Formula; 2]>),
}

/// What was typed, read in each way that it can be.
pub struct Question {
    pub formula: Option<Formula>,
    /// As a term of the language, which is what counts if the rules give it a meaning.
    pub term: Option<Term>,
}

impl Formula {
    /// Its free variables, in order and each once.
    pub(super) fn names(&self) -> Vec<Name> {
        let (mut names, mut pending): (Vec<Name>, Vec<&Formula>) = (Vec::new(), vec![self]);
        while let Some(formula) = pending.pop() {
            match formula {
                Formula::Value(_) => {}
                Formula::Term(term) | Formula::Variable(term) => {
                    let free = term.names().into_iter().filter(|&name| term.has_free(name));
                    names.extend(free.map(|name| Name::from(name.text())))
                }
                Formula::Not(inner) => pending.push(inner),
                Formula::Binary(_, operands) | Formula::Element(operands) => {
                    pending.extend(operands.iter())
                }
            }
        }
        names.sort();
        names.dedup();
        names
    }
}

/// A long sum is as deep as it is long.
impl Drop for Formula {
    fn drop(&mut self) {
        let leaf = || Formula::Value(Term::small(0));
        match self {
            Formula::Not(inner) => deep(|| **inner = leaf()),
            Formula::Binary(_, operands) | Formula::Element(operands) => {
                deep(|| **operands = [leaf(), leaf()])
            }
            _ => {}
        }
    }
}

pub struct Asked {
    formula: Formula,
    misfit: Option<&'static str>,
    unknown: Vec<Name>,
}

impl Question {
    /// The reading that counts under a program's rules.
    pub(super) fn meaning(self, program: &RuleProgram) -> Result<Formula, String> {
        // Where `x = 1` is a statement, it is the comparison that is asked for.
        let is_statement = |term: &Term| {
            program.is_assignment(term)
                && term
                    .form()
                    .is_some_and(|form| !program.engine.signature.may_stand(term, form, 1))
        };
        match (self.term, self.formula) {
            (Some(name @ Term::Name { .. }), _) => Ok(Formula::Variable(name)),
            (Some(term), Some(formula)) if !program.gives_meaning(&term) || is_statement(&term) => {
                Ok(formula)
            }
            (Some(term), _) => Ok(Formula::Term(term)),
            (None, formula) => formula.ok_or_else(|| "it is no expression".to_owned()),
        }
    }

    pub(super) fn about(self, program: &RuleProgram) -> Result<Asked, String> {
        let is_number: bool = match &self.formula {
            Some(Formula::Binary(operator, _)) => {
                !operator.compares() && !matches!(operator, Operator::And | Operator::Or)
            }
            Some(Formula::Value(value)) => value.as_truth().is_none(),
            _ => false,
        };
        let tests_numbers =
            || matches!(program.evaluation(&[]).branch(&Term::small(1)), Some(Ok(_)));
        let formula: Formula = self.meaning(program)?;
        let misfit: Option<&'static str> = match &formula {
            Formula::Term(term) if program.is_assignment(term) => {
                Some("it assigns; to compare, write `==`")
            }
            _ if is_number && !tests_numbers() => {
                Some("it is a number, and never true; compare it with another")
            }
            _ => None,
        };
        let mut unknown: Vec<Name> = formula.names();
        unknown.retain(|name| !program.knows(name));
        Ok(Asked { formula, misfit, unknown })
    }
}

impl Asked {
    fn value(&self, at: &dyn Machine) -> Result<Term, String> {
        let at: &dyn HasStore = store::of(at).ok_or("the program has changed")?;
        Environment::at(at).value(&self.formula)
    }
}

impl Expression for Asked {
    fn evaluate(&self, at: &dyn Machine) -> Result<Datum, String> {
        let value: Term = self.value(at)?;
        Ok(store::of(at).map_or(Datum::Nothing, |at| at.program().printer.datum(&value)))
    }

    fn holds(&self, at: &dyn Machine) -> Verdict<(), (), ()> {
        store::of(at).map_or(Verdict::No(()), |at| Environment::at(at).holds(&self.formula))
    }

    fn misfit_as_condition(&self) -> Option<&'static str> {
        self.misfit
    }

    fn unknown_names(&self) -> Vec<Name> {
        self.unknown.clone()
    }
}
