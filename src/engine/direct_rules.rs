//! A rule that asks no other goal and matches in at most one way, as a list of checks and the terms that it builds.
//!
//! `x := v, σ → v, σ[x := v]` needs no check, since its trigger has made them all. Its results are operand 1 of the subject and
//! an update of input 1. Nothing is bound, and nothing is copied that the results do not hold.

use super::congruence::is_told_by_sorts;
use super::layout::Layout;
use super::schemas::{conditions_within, looks_beyond_rule};
use crate::definition::{Computation, Condition, Definition, Rule, Schema, Variable};
use crate::term::{FormId, SortId, Term};

/// Where a term is: what holds it, and then the operand to go into at each level.
#[derive(Clone)]
pub(super) struct Place {
    pub root: Root,
    pub path: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Root {
    /// The input that is the subject. Its form and its operands can be had even when it has been taken apart.
    Subject(usize),
    Operand(usize),
    Input(usize),
    /// The value of a premise.
    Value(usize),
}

#[derive(Clone)]
pub(super) enum Expression {
    At(Place),
    /// The `+` of a term `_ + _`.
    OperatorOf(Place),
    Literal(Term),
    Form(FormId, Vec<Expression>),
    Computed(Computation, Vec<Expression>),
}

pub(super) enum Check {
    /// Computes the next value of a premise.
    Value(Expression),
    HasForm(Place, FormId),
    InSort(Expression, SortId),
    Equal(Expression, Place),
    Holds(Expression),
}

pub(super) struct DirectRule {
    pub checks: Vec<Check>,
    /// The next configuration.
    pub after: Vec<Expression>,
    pub needs_whole_subject: bool,
}

struct Compiler<'d> {
    definition: &'d Definition,
    variables: &'d [Variable],
    values: Vec<Option<Expression>>,
    checks: Vec<Check>,
    /// How many premises have had values.
    premises: usize,
    /// A rule that takes a binder apart and compares terms may have to be tried again with other names.
    has_binder: bool,
}

impl DirectRule {
    /// Gives nothing for a rule with any kind of premise or pattern that is not listed here.
    pub fn new(definition: &Definition, layout: &Layout, rule: &Rule) -> Option<DirectRule> {
        let reaches_out = |it: &&Condition| it.has_effects() || looks_beyond_rule(it);
        let (inputs, results) = (&rule.conclusion.inputs, &rule.conclusion.results);
        let subject: usize = layout.subject.filter(|it| it.within.is_none())?.slot;
        // A label is built too, and may be undefined.
        let has_label = |result: usize| !layout.successors.contains(&Some(result));
        if conditions_within(definition, rule).iter().any(reaches_out)
            || (0..results.len()).any(has_label)
        {
            return None;
        }
        let mut compiler = Compiler {
            definition,
            variables: &rule.variables,
            values: vec![None; rule.variables.len()],
            checks: Vec::new(),
            premises: 0,
            has_binder: false,
        };
        for (root, pattern) in inputs.iter().enumerate() {
            match root == subject {
                true => compiler.pattern(
                    pattern,
                    Place::of(Root::Subject(root)),
                    is_told_by_sorts(pattern),
                ),
                false => compiler.pattern(pattern, Place::of(Root::Input(root)), false),
            }?;
        }
        for premise in &rule.premises {
            compiler.premise(&premise.condition)?;
        }
        let after = layout.successors.iter().enumerate().map(|(root, result)| match *result {
            Some(result) => compiler.expression(&results[result]),
            None => (root != subject).then(|| Expression::At(Place::of(Root::Input(root)))),
        });
        let after: Vec<Expression> = after.collect::<Option<_>>()?;
        let needs_whole_subject: bool =
            !matches!(inputs[subject], Schema::Form(..) | Schema::Infix(..));
        let compares: bool = compiler.checks.iter().any(|it| matches!(it, Check::Equal(..)));
        (!(compiler.has_binder && compares)).then_some(DirectRule {
            checks: compiler.checks,
            after,
            needs_whole_subject,
        })
    }
}

impl Place {
    fn of(root: Root) -> Place {
        Place { root, path: Vec::new() }
    }

    fn operand(&self, operand: usize) -> Place {
        match self.root {
            Root::Subject(_) => Place::of(Root::Operand(operand)),
            root => Place { root, path: [&self.path[..], &[operand]].concat() },
        }
    }
}

impl Compiler<'_> {
    fn form(&mut self, form: FormId, place: &Place, fits: bool) -> Option<()> {
        let grammar = &self.definition.grammar;
        self.has_binder |= !grammar.forms[usize::from(form.0)].binders.is_empty();
        self.checks.extend((!fits).then(|| Check::HasForm(place.clone(), form)));
        (!grammar.schemes.contains(&form)).then_some(())
    }

    /// `fits` says that the term is known to have the pattern's forms and sorts.
    fn pattern(&mut self, pattern: &Schema, place: Place, fits: bool) -> Option<()> {
        let operands: &[Schema] = match pattern {
            &Schema::Variable(id) => {
                let (own, sort) = (Expression::At(place.clone()), self.variables[id].sort);
                match self.values[id].clone() {
                    Some(known) => self.checks.push(Check::Equal(known, place)),
                    None => {
                        self.checks.extend((!fits).then(|| Check::InSort(own.clone(), sort)));
                        self.values[id] = Some(own);
                    }
                }
                return Some(());
            }
            Schema::Literal(literal) => {
                self.checks.push(Check::Equal(Expression::Literal(literal.clone()), place));
                return Some(());
            }
            Schema::Form(form, operands) => self.form(*form, &place, fits).map(|()| operands)?,
            Schema::Infix(id, operands) if fits && self.values[*id].is_none() => {
                self.values[*id] = Some(Expression::OperatorOf(place.clone()));
                operands
            }
            _ => return None,
        };
        (operands.iter().enumerate())
            .try_for_each(|(at, it)| self.pattern(it, place.operand(at), fits))
    }

    fn premise(&mut self, condition: &Condition) -> Option<()> {
        let check: Check = match condition {
            Condition::Match { pattern, value } => {
                self.checks.push(Check::Value(self.expression(value)?));
                self.premises += 1;
                return self.pattern(pattern, Place::of(Root::Value(self.premises - 1)), false);
            }
            Condition::Holds(truth) => Check::Holds(self.expression(truth)?),
            Condition::InSort(term, sort) => Check::InSort(self.expression(term)?, *sort),
            _ => return None,
        };
        self.checks.push(check);
        Some(())
    }

    fn expression(&self, schema: &Schema) -> Option<Expression> {
        let all =
            |them: &[Schema]| them.iter().map(|it| self.expression(it)).collect::<Option<_>>();
        match schema {
            Schema::Variable(id) => self.values[*id].clone(),
            Schema::Literal(literal) => Some(Expression::Literal(literal.clone())),
            Schema::Form(form, operands) => Some(Expression::Form(*form, all(operands)?)),
            // A list that is made of a set depends on the whole goal.
            Schema::Computed(Computation::Collection(..), _) => None,
            Schema::Computed(it, operands) => Some(Expression::Computed(*it, all(operands)?)),
            _ => None,
        }
    }
}
