//! Applies [direct rules](super::direct_rules), and builds no derivation. In any doubt it leaves the step to the search.

use super::attempt::Attempt;
use super::candidates::Candidates;
use super::direct_rules::{Check, DirectRule, Expression, Place, Root};
use super::prepared::Engine;
use super::search::Search;
use crate::definition::{Computation, FormKind, RuleId};
use crate::syntax::Span;
use crate::term::{Entry, FormId, Origin, Term, Terms};
use std::cell::Cell;

/// A goal whose subject may have been taken apart. Among the inputs it is then out of date.
#[derive(Clone, Copy)]
pub(super) struct Redex<'g> {
    pub inputs: &'g [Term],
    pub form: Option<FormId>,
    pub operands: &'g [Term],
    pub span: Span,
}

/// The terms that places start from.
struct Roots<'g> {
    redex: Redex<'g>,
    values: Terms,
    /// Whether a computation has met a limit.
    is_halted: Cell<bool>,
}

impl Roots<'_> {
    #[inline(always)]
    fn at(&self, Place { root, path }: &Place) -> &Term {
        let root: &Term = match *root {
            Root::Subject(at) | Root::Input(at) => &self.redex.inputs[at],
            Root::Operand(at) => &self.redex.operands[at],
            Root::Value(at) => &self.values[at],
        };
        path.iter().fold(root, |term, &operand| &term.kids()[operand])
    }

    #[inline(always)]
    fn form_at(&self, place: &Place) -> Option<FormId> {
        if matches!(place.root, Root::Subject(_)) { self.redex.form } else { self.at(place).form() }
    }
}

impl Engine {
    #[inline]
    fn direct_rule(&self, id: RuleId) -> Option<&DirectRule> {
        let (facts, rule) = (&self.rules[id], &self.definition.rules[id]);
        let compile = || {
            let renames: bool = !facts.extensions.is_empty()
                || !facts.list_extensions.is_empty()
                || !facts.held_keys.is_empty();
            let layout = &self.layouts[rule.conclusion.relation];
            DirectRule::new(&self.definition, layout, rule).filter(|_| !renames)
        };
        facts.direct.get_or_init(compile).as_ref()
    }

    /// Whether one of these rules takes its subject as it is. It gives nothing unless they are all direct.
    #[inline(always)]
    pub(super) fn needs_whole_subject(&self, candidates: &Candidates) -> Option<bool> {
        let needs = |any: bool, &id: &RuleId| Some(any | self.direct_rule(id)?.needs_whole_subject);
        candidates.all.iter().try_fold(false, needs)
    }
}

impl Search<'_> {
    /// The inputs that a step leads to, if all these rules are direct and just one applies.
    #[inline(always)]
    pub(super) fn step_directly(&mut self, rules: &[RuleId], redex: Redex) -> Option<Terms> {
        let (engine, mut found): (&Engine, Option<Terms>) = (self.engine, None);
        for &rule in rules {
            let mut roots = Roots { redex, values: Terms::new(), is_halted: false.into() };
            match self.apply_directly(engine.direct_rule(rule)?, &mut roots) {
                Some(inputs) if found.is_none() => found = Some(inputs),
                None if !roots.is_halted.get() => {}
                _ => return None,
            }
        }
        found.filter(|it| !self.orders.has_chosen && !self.are_too_large(it))
    }

    /// What a direct step has cost beyond a plain one, if anything has been counted since the search was cleared.
    #[inline(always)]
    pub fn direct_effort(&self) -> Option<u64> {
        (self.goals | self.work | self.arithmetic != 0).then(|| self.effort() + self.goals.min(1))
    }

    #[inline(always)]
    fn apply_directly(&mut self, rule: &DirectRule, roots: &mut Roots) -> Option<Terms> {
        for check in &rule.checks {
            let holds: bool = match check {
                Check::Value(value) => {
                    let value: Term = self.value(value, roots)?;
                    roots.values.push(value);
                    true
                }
                Check::HasForm(place, form) => roots.form_at(place) == Some(*form),
                Check::InSort(Expression::At(place), sort) => {
                    self.engine.signature.belongs(roots.at(place), *sort)
                }
                Check::InSort(it, sort) => {
                    self.engine.signature.belongs(&self.value(it, roots)?, *sort)
                }
                Check::Equal(known, place) => self.value(known, roots)? == *roots.at(place),
                Check::Holds(truth) => self.value(truth, roots)?.as_truth() == Some(true),
            };
            if !holds {
                return None;
            }
        }
        self.values(&rule.after, roots)
    }

    #[inline(always)]
    fn values(&mut self, expressions: &[Expression], roots: &Roots) -> Option<Terms> {
        if let [first, second] = expressions {
            let pair = [self.value(first, roots)?, self.value(second, roots)?, Term::small(0)];
            return Some(Terms::from_buf_and_len(pair, 2));
        }
        let mut terms: Terms = Terms::new();
        for expression in expressions {
            terms.push(self.value(expression, roots)?);
        }
        Some(terms)
    }

    #[inline(always)]
    fn value(&mut self, expression: &Expression, roots: &Roots) -> Option<Term> {
        match expression {
            Expression::At(place) => Some(roots.at(place).clone()),
            _ => self.built(expression, roots),
        }
    }

    fn built(&mut self, expression: &Expression, roots: &Roots) -> Option<Term> {
        let engine: &Engine = self.engine;
        match expression {
            Expression::At(place) => Some(roots.at(place).clone()),
            Expression::Literal(literal) => Some(literal.clone()),
            Expression::OperatorOf(place) => {
                Some(Term::constant(engine.operator_of(roots.form_at(place)?)?))
            }
            Expression::Form(form, operands) => {
                let kids: Terms = self.values(operands, roots)?;
                Some(engine.signature.node(*form, kids, roots.redex.span, Origin::Made))
            }
            Expression::Computed(computation, operands) => {
                if let Some(found) = self.on_places(*computation, operands, roots) {
                    return Some(found);
                }
                let operands: Terms = self.values(operands, roots)?;
                let mut attempt: Attempt = Attempt::new(&[]);
                (attempt.span, attempt.used) = (roots.redex.span, self.used());
                let found = self.compute(*computation, &operands, &mut attempt);
                found.inspect_err(|_| roots.is_halted.set(true)).ok()?
            }
        }
    }

    /// The commonest computations, on operands that need not be copied. It gives nothing where there is more to them.
    #[inline(always)]
    fn on_places(
        &self,
        computation: Computation,
        operands: &[Expression],
        roots: &Roots,
    ) -> Option<Term> {
        use Expression::{At, OperatorOf};
        let engine: &Engine = self.engine;
        match (computation, operands) {
            (Computation::Lookup, [At(map), At(key)]) => {
                let map = roots.at(map).as_map()?;
                let is_plain: bool =
                    !engine.definition.grammar.sorts[map.sort.index()].is_substitution;
                map.get(roots.at(key)).filter(|_| is_plain).map(|entry| entry.value.clone())
            }
            (Computation::Update, [At(map), At(key), At(value)]) => {
                let key: &Term = Some(roots.at(key)).filter(|key| key.as_name().is_some())?;
                let entry = Entry { value: engine.stored(roots.at(value)), written: self.stamp };
                Some(roots.at(map).as_map()?.with(key.clone(), entry))
            }
            (Computation::ClassOperator, [OperatorOf(applied), At(left), At(right)]) => {
                let operator = Term::constant(engine.operator_of(roots.form_at(applied)?)?);
                let (
                    FormKind::Operator { computes: Some(operator), .. },
                    left @ Term::Integer(_),
                    right @ Term::Integer(_),
                ) = (engine.kind_of(&operator), roots.at(left), roots.at(right))
                else {
                    return None;
                };
                operator.apply(left, right, &mut 0).ok()
            }
            _ => None,
        }
    }
}
