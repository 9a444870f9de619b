//! Where in its term a derivation of a small step has its redex.

use super::derivation::{Derivation, follow};
use super::goal::Goal;
use super::prepared::Engine;
use crate::definition::{Judgement, Schema};
use crate::term::Term;
use std::rc::Rc;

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

    /// The configuration that a rule's small step leads to.
    pub fn schemas_after(&self, step: &Judgement) -> Vec<Schema> {
        self.layouts[step.relation].schemas_after(step)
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
