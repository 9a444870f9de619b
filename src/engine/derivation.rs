//! A goal, derived: the rule, the results, and what the premises came to.

use super::table::Used;
use super::{Engine, Goal};
use crate::definition::{RuleId, Schema};
use crate::term::{Term, Terms};
use smallvec::SmallVec;
use std::rc::Rc;

pub type Derivations = SmallVec<[Rc<Derivation>; 1]>;

/// The operand to go into at each level of a term.
pub type Path = SmallVec<[usize; 4]>;

#[derive(Clone)]
pub enum Support {
    Premise(Rc<Derivation>),
    Output(Term),
}

pub struct Derivation {
    pub rule: RuleId,
    pub inputs: Terms,
    pub results: Terms,
    /// In the order in which the premises were taken.
    pub supports: Box<[Support]>,
    /// By metavariable. Empty unless the rule has a side condition, or a pattern that can match in several ways.
    pub bindings: Box<[Option<Term>]>,
    /// How many nodes it has, up to `u64::MAX`.
    pub size: u64,
    /// How many words of the input have been read after it.
    pub read: u32,
    /// The number of the last fresh name that has been drawn after it.
    pub drawn: u32,
    pub writes: bool,
}

impl Derivation {
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = &Rc<Derivation>> {
        self.supports.iter().filter_map(|support| match support {
            Support::Premise(premise) => Some(premise),
            Support::Output(_) => None,
        })
    }

    pub(super) fn used(&self) -> Used {
        Used { read: self.read, drawn: self.drawn }
    }

    /// What it writes, in order.
    pub fn output(&self) -> Vec<&Term> {
        let mut written: Vec<&Term> = Vec::new();
        let mut pending: Vec<&Support> =
            self.supports.iter().rev().filter(|_| self.writes).collect();
        while let Some(support) = pending.pop() {
            match support {
                Support::Output(term) => written.push(term),
                Support::Premise(premise) => {
                    pending.extend(premise.supports.iter().rev().filter(|_| premise.writes))
                }
            }
        }
        written
    }

    pub fn ends_as(&self, other: &Derivation) -> bool {
        self.results == other.results && self.read == other.read && self.output() == other.output()
    }
}

/// Without recursion, since a loop's tree is as deep as it has iterations.
impl Drop for Derivation {
    #[inline]
    fn drop(&mut self) {
        if self.size < 8 {
            return;
        }
        let mut pending: Vec<Support> = std::mem::take(&mut self.supports).into_vec();
        while let Some(support) = pending.pop() {
            if let Support::Premise(premise) = support
                && let Some(mut last) = Rc::into_inner(premise)
            {
                pending.extend(std::mem::take(&mut last.supports));
            }
        }
    }
}

impl Engine {
    pub fn goal_of(&self, derivation: &Derivation) -> Goal {
        Goal {
            relation: self.definition.rules[derivation.rule].conclusion.relation,
            inputs: derivation.inputs.clone(),
        }
    }

    /// The context rules of a small step from the root down, and last its axiom.
    pub fn spine<'d>(&self, step: &'d Derivation) -> impl Iterator<Item = &'d Derivation> {
        std::iter::successors(Some(step), |node| {
            let is_step = |premise: &&Rc<Derivation>| self.rules[premise.rule].is_step;
            self.rules[node.rule]
                .is_context
                .then(|| node.premises().find(is_step))
                .flatten()
                .map(|premise| &**premise)
        })
    }

    #[inline]
    pub fn axiom<'d>(&self, step: &'d Derivation) -> &'d Derivation {
        self.spine(step).last().unwrap_or(step)
    }

    /// The term that a node of a derivation is about: what its judgement has in the program's place.
    pub fn subject_of<'d>(&self, node: &'d Derivation) -> Option<&'d Term> {
        self.subject(self.definition.rules[node.rule].conclusion.relation, &node.inputs)
    }

    /// The way from a small step's subject to its redex.
    pub fn redex_path(&self, step: &Derivation) -> Vec<usize> {
        self.path_through(self.spine(step))
    }

    /// The way from the term after a small step to what the step put there.
    pub fn result_path(&self, step: &Derivation) -> Vec<usize> {
        self.path_through(self.spine(step).take_while(|node| {
            self.rules[node.rule].congruence.is_some() || self.rules[node.rule].is_in_place
        }))
    }

    fn path_through<'d>(&self, spine: impl Iterator<Item = &'d Derivation>) -> Vec<usize> {
        let mut path: Vec<usize> = Vec::new();
        for node in spine {
            let (table, rule) = (&self.rules[node.rule], &self.definition.rules[node.rule]);
            let pattern: Option<&Schema> = self.subject_pattern(&rule.conclusion);
            match (pattern, table.hole) {
                (Some(pattern), Some(hole)) if table.is_context => path.extend(
                    self.locate(pattern, hole, &rule.variables, &|id| node.bindings[id].as_ref())
                        .unwrap_or_default(),
                ),
                (Some(Schema::Plug(context, _)), _) => {
                    path.extend(
                        node.bindings[*context]
                            .iter()
                            .flat_map(|bound| self.hole_path(rule.variables[*context].sort, bound)),
                    );
                    break;
                }
                _ => break,
            }
        }
        path
    }

    #[inline]
    pub fn redex<'d>(&self, step: &'d Derivation) -> Option<&'d Term> {
        let subject: &Term = self.subject_of(step)?;
        match &self.rules[step.rule] {
            table if !table.is_context && !table.searches => Some(subject),
            _ => Some(follow(subject, &self.redex_path(step)).last().unwrap_or(subject)),
        }
    }

    pub(super) fn redex_depth(&self, derivation: &Derivation) -> usize {
        if self.rules[derivation.rule].is_step { self.redex_path(derivation).len() } else { 0 }
    }
}

/// A term, and each term on a path into it, for as far as the path leads.
pub fn follow<'t>(term: &'t Term, path: &[usize]) -> impl Iterator<Item = &'t Term> {
    let mut operands = path.iter();
    std::iter::successors(Some(term), move |term| term.kids().get(*operands.next()?))
}
