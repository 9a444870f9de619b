//! The ways to derive one node, and what it means to apply a rule to it.

use super::facts::{RuleFacts, Variables, slots};
use super::freezing::Holes;
use super::heap::{Open, Opens};
use super::jobs::{Agenda, Frame, Job, Scope, Task};
use super::outcome::Doubt;
use super::record::{Event, Fault, Node, Place};
use super::state::{Approach, Solver, Stop};
use super::table::NameKind;
use crate::definition::{Condition, Judgement, RelationId, RuleId, VariableId};
use crate::engine::{Derivation, Goal};
use crate::semantics::Verdict;
use crate::term::{Symbol, Term, Terms};
use smallvec::SmallVec;
use std::rc::Rc;

pub(super) type Candidates = SmallVec<[RuleId; 4]>;

impl<'e> Solver<'e> {
    pub fn subject_slot(&self, relation: RelationId) -> Option<usize> {
        self.engine.subject_address(relation).map(|it| it.slot)
    }

    pub fn add_node(
        &mut self,
        parent: Option<usize>,
        place: Place,
        relation: RelationId,
        slots: Opens,
        plan: Option<usize>,
    ) -> usize {
        self.nodes.push(Node { parent, place, relation, slots, asked: self.steps.len() });
        self.approaches.push(Approach { plan, size: None });
        self.nodes.len() - 1
    }

    /// Makes the node of a premise.
    pub fn ask_premise(
        &mut self,
        judgement: &'e Judgement,
        Job { scope, place, .. }: Job<'e>,
        agenda: &mut Agenda<'e>,
    ) {
        self.heap.node = scope.node as u32;
        let terms: Opens = slots(judgement)
            .enumerate()
            .map(|(at, it)| self.instance_as(it, scope, place, at >= judgement.inputs.len()))
            .collect();
        self.take_jobs(scope, place, &mut agenda.frame.jobs);
        let place: Place = place.expect("a judgement is a premise");
        let plans = self.approaches[scope.node].plan.map(|it| &self.table.plans[it].premises);
        let plan: Option<usize> =
            plans.and_then(|all| all.iter().find(|it| it.0 == place)).map(|it| it.1);
        agenda.next = Some(self.add_node(Some(scope.node), place, judgement.relation, terms, plan));
    }

    /// Whether a node's subject is ground, and smaller than that of the node below it. There is no endless chain of those.
    pub fn is_directed(&mut self, node: usize) -> bool {
        let Node { parent, relation, .. } = self.nodes[node];
        let subject: Option<Open> =
            self.subject_slot(relation).map(|it| self.nodes[node].slots[it]);
        let size: Option<u32> = subject.and_then(|it| self.heap.ground(it)).map(|it| it.size());
        self.approaches[node].size = size;
        size.is_some_and(|own| {
            parent.is_none_or(|it| self.approaches[it].size.is_some_and(|below| own < below))
        })
    }

    /// The rules whose conclusions may fit a node. If none does, one that fits its subject is there to say why.
    pub fn candidates(&self, node: usize) -> Candidates {
        let Node { relation, slots: terms, parent, .. } = &self.nodes[node];
        let subject: Option<usize> = self.subject_slot(*relation);
        let fits = |id: RuleId, is_subject: bool| {
            let rule = self.rule(id);
            let mut pairs = slots(&rule.conclusion)
                .zip(terms)
                .enumerate()
                .filter(|it| (Some(it.0) == subject) == is_subject);
            pairs.all(|(_, (schema, &term))| {
                self.may_match(schema, term, &|it| rule.variables[it].sort)
            })
        };
        let is_allowed =
            |id: RuleId| parent.is_some() || self.options.root_rule.is_none_or(|it| it == id);
        let all = self.facts.rules_of[*relation].iter().copied();
        let mut rules: Candidates = all.filter(|&it| is_allowed(it) && fits(it, true)).collect();
        if let [first, _, ..] = rules[..] {
            rules.retain(|it| fits(*it, false));
            rules.extend(rules.is_empty().then_some(first));
        }
        rules
    }

    /// What the plain search derives, if the node is one for it and it comes to an end.
    pub fn by_search(&mut self, node: usize) -> Result<Option<Vec<Rc<Derivation>>>, Stop> {
        let Node { relation, parent, slots: terms, .. } = self.nodes[node].clone();
        if !self.is_searched[relation] || parent.is_none() {
            return Ok(None);
        }
        let (inputs, results) =
            terms.split_at(self.engine.definition.relations[relation].signatures[0].inputs.len());
        let Some(inputs) = inputs.iter().map(|&it| self.heap.ground(it)).collect::<Option<Terms>>()
        else {
            return Ok(None);
        };
        let given: Vec<Option<Term>> = results.iter().map(|&it| self.heap.ground(it)).collect();
        let goal = Goal { relation, inputs };
        let found = self.ask(|search| match given.contains(&None) {
            true => search.all(&goal).map(|it| it.into_vec()),
            false => match search.decide(&goal, &given) {
                Verdict::Yes(found) => Ok(vec![found]),
                Verdict::No(other) => Ok(Vec::from_iter(other)),
                Verdict::Undecided(halt) => Err(halt),
            },
        })?;
        self.is_searched[relation] = found.is_ok();
        if found.iter().flatten().any(|it| it.drawn > 0) {
            self.guess(Doubt::Name);
        }
        Ok(found.ok())
    }

    /// Says whether the conclusion fits. If so, the rule's premises are next on the agenda.
    pub fn apply(
        &mut self,
        node: usize,
        id: RuleId,
        agenda: &mut Agenda<'e>,
    ) -> Result<bool, Stop> {
        let (facts, mark, rule) = (self.facts.clone(), self.mark(), self.rule(id));
        let mut renamed: Vec<VariableId> = Vec::new();
        let scope: Scope = loop {
            self.heap.node = node as u32;
            let scope: Scope = self.scope(node, id);
            let mut met: Variables = 0;
            for &name in &renamed {
                met |= 1 << name;
                self.name(scope.variable(name), false);
            }
            let terms = self.nodes[node]
                .slots
                .clone()
                .into_iter()
                .zip((0..).map(|at| at < rule.conclusion.inputs.len()));
            let matched = slots(&rule.conclusion)
                .zip(terms)
                .try_for_each(|(it, term)| self.match_part(it, term, scope, &mut met));
            if matched.is_err()
                && self.heap.has_paired_names
                && renamed.is_empty()
                && !facts.rules[id].binders.is_empty()
            {
                // One side's bound name is free in the other, and a new one is in nothing's way.
                renamed.extend(
                    facts.rules[id]
                        .binders
                        .iter()
                        .filter(|&&it| self.heap.list_parts(rule.variables[it].sort).is_none()),
                );
                renamed.sort();
                renamed.dedup();
                if !renamed.is_empty() {
                    self.heap.has_paired_names = false;
                    self.undo(mark);
                    continue;
                }
            }
            if let Err(fault) = matched {
                self.end_step(node, Event::Applied { rule: id, values: scope.values });
                return self.fail(node, None, fault).map(|()| false);
            }
            match self.name_in_the_way(scope, &facts.rules[id]).filter(|it| !renamed.contains(it)) {
                Some(name) => renamed.push(name),
                None => break scope,
            }
            self.undo(mark);
        };
        for &name in &facts.rules[id].binders {
            let unknown: Open = self.heap.resolve(scope.variable(name));
            if self.heap.is_for_name(unknown)
                && facts.rules[id].generalisations.iter().all(|it| it.names != name)
            {
                if unknown < scope.values {
                    self.guess(Doubt::Name);
                }
                self.name(unknown, false);
            }
        }
        self.end_step(node, Event::Applied { rule: id, values: scope.values });
        let premises = rule
            .premises
            .iter()
            .enumerate()
            .filter(|it| !matches!(it.1.condition, Condition::Open(_)));
        let mut jobs: Vec<Job> = premises
            .map(|(at, it)| Job { task: Task::Premise(it), scope, place: Some((at, 0)) })
            .collect();
        self.take_jobs(scope, None, &mut jobs);
        let caller = Some(self.suspended.len());
        self.suspended.push(std::mem::replace(&mut agenda.frame, Frame { jobs, caller }));
        Ok(true)
    }

    /// Solves an unknown with a new name.
    pub fn name(&mut self, unknown: Open, is_generalised: bool) {
        let bounds = self.heap.bounds(unknown).iter().copied();
        let sort =
            bounds.min_by_key(|&it| self.heap.sorts.width(it)).unwrap_or(crate::term::SortId::NAME);
        let sort = self.heap.list_parts(sort).map_or(sort, |it| it.1);
        let name: Term = self.draw_name(NameKind { sort, is_generalised });
        let name: Open = self.heap.constant(name);
        self.heap.assign(self.heap.resolve(unknown), name);
    }

    /// A bound name that the rule needs to be new, and that is not. Books assume that it is renamed.
    fn name_in_the_way(&mut self, scope: Scope, facts: &RuleFacts) -> Option<VariableId> {
        if facts.binders.is_empty() {
            return None;
        }
        let mut holes = Holes::default();
        let mut value = |id: VariableId| self.heap.freeze(scope.variable(id), &mut holes);
        let denied = facts.apart.iter().find(|(name, others)| {
            let name: Option<Symbol> = value(*name).as_name();
            name.is_some_and(|name| others.iter().any(|&it| value(it).has_free(name)))
        });
        let name: VariableId =
            denied.map(|it| it.0).or_else(|| self.engine.name_to_rename(scope.rule, &mut value))?;
        self.heap.known(scope.variable(name))?.as_name().map(|_| name)
    }

    /// Says whether a derivation by the plain search has the results that the node asks for.
    pub fn adopt(
        &mut self,
        node: usize,
        derivation: Rc<Derivation>,
        agenda: &mut Agenda<'e>,
    ) -> Result<bool, Stop> {
        self.heap.node = node as u32;
        let wanted: Opens = self.nodes[node].slots[derivation.inputs.len()..].into();
        let unified: Result<(), Fault> =
            derivation.results.iter().zip(wanted).try_for_each(|(result, wanted)| {
                let found: Open = self.heap.constant(result.clone());
                self.heap.unify(found, wanted)
            });
        let scope = Scope { node, rule: derivation.rule, values: Open(0) };
        self.end_step(node, Event::Derived(derivation));
        self.take_jobs(scope, None, &mut agenda.frame.jobs);
        unified.map_or_else(|fault| self.fail(node, None, fault).map(|()| false), |()| Ok(true))
    }
}
