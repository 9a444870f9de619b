//! One try of one rule: what its metavariables stand for so far, and what its premises have come to.

use super::derivation::{Derivation, Support};
use super::goal::{Consumed, Goal};
use super::prepared::Engine;
use super::schemas::variables_in;
use super::schemas::variables_of;
use super::sharing::Share;
use crate::definition::{Condition, RuleId, Schema, Variable, VariableId};
use crate::syntax::Span;
use crate::term::{Origin, SortId, Term, Terms};
use smallvec::SmallVec;
use std::rc::Rc;

/// A binder's metavariable, and the name to match with again. With none, any new name will do.
pub(super) type Renaming = (VariableId, Option<Term>);

pub struct Attempt<'a> {
    pub variables: &'a [Variable],
    values: SmallVec<[Term; 8]>,
    /// A bit for each metavariable that has a value. To go back on a match is to put this back.
    pub(super) bound: u64,
    pub supports: SmallVec<[Support; 2]>,
    pub(super) used: Consumed,
    /// A bit for each metavariable that gets its value from a binder, as the `x` of `λx. e` does.
    pub(super) binders: u64,
    /// Those of them that have been in the way. The match that gave them their values is to be tried with others.
    pub(super) renamings: Vec<Renaming>,
    /// The unused keys that earlier turns of a repetition have taken.
    pub(super) taken: Vec<Term>,
    /// The goal's inputs.
    pub(super) inputs: &'a [Term],
    /// What the terms that it builds are said to come from.
    pub(super) span: Span,
    pub(super) origin: Origin,
    /// By metavariable, a sort that its term must have if the rule is to apply; for a context, that its hole's must.
    pub(super) pruning: &'a [(VariableId, SortId)],
    /// Which premises the parts of a split context go to.
    pub(super) shares: &'a [Share],
    /// Whether it leaves out the splits under which a premise is sure to have no derivation.
    pub(super) skips_hopeless_splits: bool,
    /// Whether the rule is `E[e] → E[e′]`.
    pub(super) absorbs: bool,
    /// Whether it is a try of a function's equation, and not of a rule.
    pub(super) is_equation: bool,
    /// Whether the rule has given a derivation.
    pub(super) has_concluded: bool,
}

impl<'a> Attempt<'a> {
    /// With nothing known yet.
    #[inline]
    pub fn new(variables: &'a [Variable]) -> Attempt<'a> {
        Attempt {
            variables,
            values: SmallVec::new(),
            bound: 0,
            supports: SmallVec::new(),
            used: Consumed::default(),
            binders: 0,
            renamings: Vec::new(),
            taken: Vec::new(),
            inputs: &[],
            span: Span::default(),
            origin: Origin::Made,
            pruning: &[],
            shares: &[],
            skips_hopeless_splits: false,
            absorbs: false,
            is_equation: false,
            has_concluded: false,
        }
    }

    #[inline]
    pub fn of_rule(
        engine: &'a Engine,
        id: RuleId,
        goal: &'a Goal,
        read: u32,
        prunes: bool,
    ) -> Attempt<'a> {
        let (rule, table) = (&engine.definition.rules[id], &engine.rules[id]);
        let mut attempt = Attempt::new(&rule.variables);
        (attempt.used.read, attempt.inputs) = (read, &goal.inputs);
        if let Some(subject) = engine.subject(goal.relation, &goal.inputs) {
            attempt.span = subject.span();
            if table.is_context {
                attempt.origin = subject.origin().begun();
            }
        }
        (attempt.shares, attempt.skips_hopeless_splits) = (&table.shares, prunes);
        if prunes {
            (attempt.pruning, attempt.absorbs) = (&table.pruning, table.absorbs);
        }
        attempt
    }

    #[inline]
    pub fn get(&self, id: VariableId) -> Option<&Term> {
        (self.bound >> id & 1 != 0).then(|| &self.values[id])
    }

    /// Whether all the metavariables of a schema have values.
    pub fn knows(&self, schema: &Schema) -> bool {
        variables_in(schema).all(|id| self.get(id).is_some())
    }

    #[inline]
    pub fn set(&mut self, id: VariableId, term: Term) {
        while self.values.len() < id {
            self.values.push(Term::small(0));
        }
        match self.values.get_mut(id) {
            Some(value) => *value = term,
            None => self.values.push(term),
        }
        self.bound |= 1 << id;
    }

    /// Takes back whatever `alternative` reads, writes, draws or derives, so that the next one starts as this one did.
    #[inline(always)]
    pub(super) fn undoing_effects<T>(&mut self, alternative: impl FnOnce(&mut Self) -> T) -> T {
        let (used, supports): (Consumed, usize) = (self.used, self.supports.len());
        let result: T = alternative(self);
        self.used = used;
        self.supports.truncate(supports);
        result
    }

    /// Asks for the rule to be tried again, with new names for those of these metavariables that are a binder's.
    pub(super) fn ask_to_rename(&mut self, ids: impl IntoIterator<Item = VariableId>) {
        for id in ids {
            if (self.binders & self.bound) >> id & 1 != 0 && !self.renamings.contains(&(id, None)) {
                self.renamings.push((id, None));
            }
        }
    }

    /// What it has written so far, in order.
    pub(super) fn output(&self) -> impl Iterator<Item = &Term> {
        self.supports.iter().flat_map(|support| match support {
            Support::Premise(premise) => premise.output(),
            Support::Output(term) => vec![term],
        })
    }

    /// The derivations of the judgements that have held so far.
    #[cold]
    pub(super) fn derived(&self) -> Vec<Rc<Derivation>> {
        Support::premises(&self.supports).cloned().collect()
    }

    /// Whether a premise is about a term that holds a metavariable of the goal. As a rule no term does.
    #[inline]
    pub(super) fn has_metavariable_in(&self, premise: &Condition) -> bool {
        self.values.iter().any(Term::has_metavariable)
            && variables_of(premise)
                .iter()
                .any(|&id| self.get(id).is_some_and(Term::has_metavariable))
    }

    /// How many words of the input have been read.
    pub fn read(&self) -> u32 {
        self.used.read
    }

    pub fn set_read(&mut self, read: u32) {
        self.used.read = read;
    }

    /// The metavariables that got their values from binders, with those.
    pub fn bound_names(&self) -> Vec<(VariableId, Term)> {
        let binders = (0..self.variables.len()).filter(|id| self.binders >> id & 1 != 0);
        binders.filter_map(|id| Some((id, self.get(id)?.clone()))).collect()
    }

    pub fn bindings(&self) -> Box<[Option<Term>]> {
        (0..self.variables.len()).map(|id| self.get(id).cloned()).collect()
    }

    #[inline]
    pub(super) fn pruned_to(&self, id: VariableId) -> Option<SortId> {
        self.pruning.iter().find(|(pruned, _)| *pruned == id).map(|&(_, sort)| sort)
    }

    #[inline]
    pub(super) fn conclude(
        &mut self,
        engine: &Engine,
        rule: RuleId,
        goal: &Goal,
        results: Terms,
    ) -> Derivation {
        self.has_concluded = true;
        let (mut size, mut writes): (u64, bool) = (1, false);
        for support in &self.supports {
            match support {
                Support::Premise(premise) => {
                    (size, writes) = (size.saturating_add(premise.size), writes || premise.writes)
                }
                Support::Output(_) => writes = true,
            }
        }
        Derivation {
            rule,
            inputs: crate::term::copied(&goal.inputs),
            results,
            supports: self.supports.as_slice().into(),
            bindings: if engine.rules[rule].keeps_bindings {
                self.bindings()
            } else {
                Box::default()
            },
            size,
            read: self.used.read,
            drawn: self.used.drawn,
            writes,
        }
    }
}
