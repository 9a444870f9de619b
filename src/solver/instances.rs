//! Makes open terms of a rule's schemas, and matches those against open terms.

use super::facts::Variables;
use super::heap::{Cell, Deferred, Edit, Head, Open, Opens};
use super::jobs::{Job, Scope, Task};
use super::record::Place;
use super::state::Solver;
use super::unification::Unified;
use crate::definition::{Computation, FormKind, Schema};
use crate::engine::variables_in;
use crate::term::{SortId, Term};

impl<'e> Solver<'e> {
    /// The sort of the map, if a schema adds just one entry to a map that the grammar declares.
    fn extended_sort(&self, schema: &Schema, scope: Scope) -> Option<SortId> {
        let variables = &self.rule(scope.rule).variables;
        let is_list = |key: &Schema| match key {
            Schema::Variable(id) => self.heap.list_parts(variables[*id].sort).is_some(),
            Schema::Form(form, _) => self.heap.kind(*form) != FormKind::Plain,
            _ => matches!(key, Schema::Stretch(..)),
        };
        match schema {
            Schema::Computed(how, operands) if how.is_update() && !is_list(&operands[1]) => {
                match &operands[0] {
                    Schema::Variable(id) => {
                        self.heap.sorts.map(variables[*id].sort).map(|[own, ..]| own)
                    }
                    Schema::EmptyMap(sort) => Some(*sort).filter(|&it| it != SortId::ANY),
                    inner => self.extended_sort(inner, scope),
                }
            }
            _ => None,
        }
    }

    /// What a schema builds at its top and of which operands, if that takes no computing.
    pub fn construction(&self, schema: &'e Schema, scope: Scope) -> Option<(Head, &'e [Schema])> {
        match schema {
            Schema::Form(form, operands) => Some((Head::Form(*form), operands)),
            Schema::Infix(id, operands) => {
                match self.heap.kind(self.heap.form(scope.variable(*id))?) {
                    FormKind::Operator { applied, .. } => Some((Head::Form(applied), operands)),
                    _ => None,
                }
            }
            Schema::Computed(how, operands) => Some((
                Head::Extension(
                    if *how == Computation::Update { Edit::Update } else { Edit::Extend },
                    self.extended_sort(schema, scope)?,
                ),
                operands,
            )),
            _ => None,
        }
    }

    pub fn leaf(&mut self, schema: &Schema, scope: Scope) -> Option<Open> {
        match schema {
            Schema::Variable(id) => Some(scope.variable(*id)),
            Schema::Literal(literal) => Some(self.heap.constant(literal.clone())),
            Schema::EmptyMap(sort) => {
                Some(self.heap.constant(self.engine.signature.empty_map(*sort)))
            }
            _ => None,
        }
    }

    /// Each part that is computed becomes an unknown, and a job that is to solve it.
    pub fn instance(&mut self, schema: &'e Schema, scope: Scope, place: Option<Place>) -> Open {
        self.instance_as(schema, scope, place, false)
    }

    /// A schema `is_pattern` where the plain search would match it, and not build it.
    pub fn instance_as(
        &mut self,
        schema: &'e Schema,
        scope: Scope,
        place: Option<Place>,
        is_pattern: bool,
    ) -> Open {
        if let Some(leaf) = self.leaf(schema, scope) {
            return leaf;
        }
        if let Some((head, operands)) = self.construction(schema, scope) {
            let kids: Opens =
                operands.iter().map(|it| self.instance_as(it, scope, place, is_pattern)).collect();
            let head: Head = match head {
                Head::Extension(Edit::Extend, sort) if is_pattern => {
                    Head::Extension(Edit::Split, sort)
                }
                other => other,
            };
            return self.heap.compound(head, kids);
        }
        let (term, task) = match schema {
            Schema::Computed(Computation::Narrow(sort), inner) => {
                let term: Open = self.instance(&inner[0], scope, place);
                (term, Task::InSort(term, *sort))
            }
            _ => {
                let term: Open = self.heap.unknown(SortId::ANY);
                (term, Task::Equation(schema, term))
            }
        };
        self.spawned.push(Job { task, scope, place });
        term
    }

    /// Unifies a part of a rule's conclusion with a term. A metavariable that has not been `met` is in no term yet,
    /// so it takes its value with no occurs check. Without that, each rule would walk its context.
    pub fn match_part(
        &mut self,
        schema: &'e Schema,
        (term, is_pattern): (Open, bool),
        scope: Scope,
        met: &mut Variables,
    ) -> Unified {
        let is_new =
            |schema: &Schema| matches!(schema, Schema::Variable(id) if *met >> id & 1 == 0);
        match schema {
            Schema::Variable(id) if is_new(schema) => {
                *met |= 1 << id;
                self.heap.constrain(term, self.rule(scope.rule).variables[*id].sort)?;
                // An unknown that each `let` hands to its body would otherwise be at the end of an ever longer chain.
                let unknown: Option<Open> =
                    self.heap.is_unknown(term).then(|| self.heap.resolve(term));
                self.heap.assign(scope.variable(*id), unknown.unwrap_or(term));
                Ok(())
            }
            Schema::Form(form, operands)
                if self.heap.form(term) == Some(*form)
                    && !self.heap.is_unordered(*form)
                    && self
                        .engine
                        .signature
                        .binders(*form)
                        .iter()
                        .all(|it| is_new(&operands[it.names])) =>
            {
                let kids: Opens = self.heap.kids(term);
                operands.iter().zip(kids).try_for_each(|(operand, kid)| {
                    self.match_part(operand, (kid, is_pattern), scope, met)
                })
            }
            _ => {
                variables_in(schema).for_each(|id| *met |= 1 << id);
                let own: Open = self.instance_as(schema, scope, None, is_pattern);
                self.heap.unify(own, term)
            }
        }
    }

    /// Whether a schema may match a term, as far as a glance at their forms can tell.
    pub fn may_match(&self, schema: &Schema, term: Open, sorts: &dyn Fn(usize) -> SortId) -> bool {
        let term: Open = self.heap.resolve(term);
        match (schema, self.heap.cell(term)) {
            (_, Cell::Ground(ground)) => self.may_match_ground(schema, ground, sorts),
            (Schema::Variable(id), _) => self.heap.may_be(term, sorts(*id)),
            (Schema::Form(form, _), Cell::Unknown { bounds, .. }) => {
                bounds.iter().all(|&it| self.heap.has_form(it, *form))
            }
            (Schema::Form(form, operands), Cell::Compound { head: Head::Form(own), kids, .. }) => {
                let signature = &self.engine.signature;
                signature.is_scheme(*form)
                    || signature.is_scheme(*own)
                    || form == own
                        && (!signature.binders(*form).is_empty()
                            || self.heap.is_unordered(*form)
                            || operands
                                .iter()
                                .zip(kids)
                                .all(|(it, &kid)| self.may_match(it, kid, sorts)))
            }
            _ => true,
        }
    }

    fn may_match_ground(
        &self,
        schema: &Schema,
        term: &Term,
        sorts: &dyn Fn(usize) -> SortId,
    ) -> bool {
        match schema {
            Schema::Variable(id) => self.engine.signature.belongs(term, sorts(*id)),
            Schema::Literal(literal) => literal == term,
            Schema::Form(form, _) if term.form() != Some(*form) => {
                self.engine.signature.is_scheme(*form)
            }
            Schema::Form(form, operands) => {
                self.heap.is_unordered(*form)
                    || operands
                        .iter()
                        .zip(term.kids())
                        .all(|(it, kid)| self.may_match_ground(it, kid, sorts))
            }
            Schema::Infix(_, operands) => term.kids().len() == operands.len(),
            _ => true,
        }
    }

    /// The jobs that have come up, with those that unification has left.
    pub fn take_jobs(&mut self, scope: Scope, place: Option<Place>, jobs: &mut Vec<Job<'e>>) {
        self.doubt_pairing();
        let task = |deferred: Deferred| match deferred {
            Deferred::Equal(a, b) => Task::Equal(a, b),
            Deferred::InSort(term, sort) => Task::InSort(term, sort),
        };
        jobs.append(&mut self.spawned);
        jobs.extend(self.heap.deferred.drain(..).map(|it| Job { task: task(it), scope, place }));
    }
}
