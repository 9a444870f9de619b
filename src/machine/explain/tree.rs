//! The engine's derivations, whole and failed, as trees to show.

use super::filling::only_names;
use super::misses::NO_RULE;
use super::printer::{BRIEF, Printer};
use crate::definition::{Premise, Rule, RuleId};
use crate::engine::{self, Failure, Goal, Miss, Reason};
use crate::semantics::{Derivation, Doc, Phrase, Stuck, StuckKind};
use crate::syntax::{Class, Span};
use crate::term::Term;
use std::rc::Rc;

/// How much of a premise's derivation to make.
type Show = fn(&Printer, &engine::Derivation) -> Derivation;

/// Something above the bar, with the position at which its rule has it.
type Placed<T> = (usize, T);

impl Printer {
    pub fn tree(&self, root: &engine::Derivation) -> Derivation {
        // Each open node, with its premises that are still to be made, the next last.
        let mut open: Vec<(Derivation, Vec<&engine::Derivation>)> = vec![self.inference(root)];
        loop {
            let (node, mut waiting) = open.pop().expect("the root is open until it is returned");
            match (waiting.pop(), open.last_mut()) {
                (Some(premise), _) => open.extend([(node, waiting), self.inference(premise)]),
                (None, Some((parent, _))) => parent.premises.push(node),
                (None, None) => return node,
            }
        }
    }

    /// A node under the conclusions of its premises.
    pub fn top_of_tree(&self, node: &engine::Derivation) -> Derivation {
        let (mut top, premises) = self.inference(node);
        top.premises = premises.into_iter().rev().map(|it| self.inference(it).0).collect();
        top
    }

    fn inference<'d>(
        &self,
        node: &'d engine::Derivation,
    ) -> (Derivation, Vec<&'d engine::Derivation>) {
        let rule: &Rule = &self.engine.definition.rules[node.rule];
        let relation = rule.conclusion.relation;
        let mut shown = Derivation {
            rule: rule.shown,
            judgement: self.judgement(relation, &node.inputs, Some(&node.results)),
            premises: Vec::new(),
            goes_on: false,
            conditions: Vec::new(),
            places: Vec::new(),
            complete: true,
            failed_premise: None,
        };
        let conditions = self.conditions(node.rule, rule.premises.len(), &node.bindings);
        let mut premises: Vec<&engine::Derivation> = self.arrange(
            &node.inputs,
            self.as_written(rule, &node.bindings, node.premises()),
            conditions,
            &mut shown,
        );
        if let [_, .., last] = premises[..] {
            let [whole, rest] = [node, last].map(|it| self.engine.subject_of(it));
            shown.goes_on = self.is_rest_of(whole, rest, last.rule == node.rule);
        }
        premises.reverse();
        (shown, premises)
    }

    /// Whether `rest` is the same term as `whole`, or what the same rule is left with of a sequence.
    fn is_rest_of(&self, whole: Option<&Term>, rest: Option<&Term>, is_same_rule: bool) -> bool {
        whole.zip(rest).is_some_and(|(whole, rest)| {
            is_same_rule && self.is_sequence(whole) && whole.kids()[1] == *rest || whole == rest
        })
    }

    /// Gives a node its side conditions, with the premises that are shown as such, and returns the other premises.
    /// Only the store among its `inputs` goes by its letter.
    fn arrange<'d>(
        &self,
        inputs: &[Term],
        mut premises: Vec<Placed<&'d engine::Derivation>>,
        mut conditions: Vec<Placed<Phrase>>,
        node: &mut Derivation,
    ) -> Vec<&'d engine::Derivation> {
        let is_folded = |(_, premise): &mut Placed<&engine::Derivation>| {
            self.is_side_condition(&self.engine.goal_of(premise))
        };
        let phrase = |premise: &engine::Derivation| {
            let relation = self.engine.definition.rules[premise.rule].conclusion.relation;
            let slots: Vec<Term> = premise.inputs.iter().chain(&premise.results).cloned().collect();
            let is_own: bool =
                self.engine.store_in(&premise.inputs) == self.engine.store_in(inputs);
            let printer: Printer = self.clone();
            Phrase::new(move |print| {
                let text =
                    printer.spelled(&printer.engine.definition.relations[relation].text, print);
                printer.fill(&text, |id, _| match slots[id].as_map().filter(|_| is_own) {
                    Some(map) => Doc::letter(Class::Variable, printer.root(map.sort), true),
                    None => printer.doc(&slots[id], &[], print),
                })
            })
        };
        conditions.extend(premises.extract_if(.., is_folded).map(|(at, it)| (at, phrase(it))));
        conditions.sort_by_key(|&(position, _)| position);
        let place = |position: usize| premises.partition_point(|&(other, _)| other < position);
        (node.places, node.conditions) =
            conditions.into_iter().map(|(at, it)| (place(at), it)).unzip();
        premises.into_iter().map(|(_, premise)| premise).collect()
    }

    /// Puts derivations from the order in which a rule takes its premises to that in which it has them.
    fn as_written<'d>(
        &self,
        rule: &Rule,
        bindings: &[Option<Term>],
        taken: impl Iterator<Item = &'d Rc<engine::Derivation>>,
    ) -> Vec<Placed<&'d engine::Derivation>> {
        let taken: Vec<&engine::Derivation> = taken.map(|it| &**it).collect();
        let askers: Vec<&Premise> = self.askers(rule, bindings, taken.len());
        let mut placed: Vec<_> = askers.into_iter().map(|it| it.position).zip(taken).collect();
        placed.sort_by_key(|&(position, _)| position);
        placed
    }

    /// The side conditions among a rule's first `held` premises.
    fn conditions(
        &self,
        id: RuleId,
        held: usize,
        bindings: &[Option<Term>],
    ) -> Vec<Placed<Phrase>> {
        let premises: &[Premise] = &self.engine.definition.rules[id].premises;
        // `0 ≤ i < k` is two premises with one text, which is shown once both have held.
        let is_last = |index: usize| {
            premises[index + 1..].iter().all(|it| it.position != premises[index].position)
        };
        let is_condition = |premise: &Premise| {
            self.side_conditions(premise, bindings).iter().any(|(own, _)| !only_names(own))
        };
        let shown = (0..held).filter(|&it| is_condition(&premises[it]) && is_last(it));
        let phrase = |index: usize| {
            let (printer, bindings) = (self.clone(), bindings.to_vec());
            Phrase::new(move |print| {
                let rule: &Rule = &printer.engine.definition.rules[id];
                printer.premise(rule, &rule.premises[index], &bindings, print)
            })
        };
        shown.map(|index| (premises[index].position, phrase(index))).collect()
    }

    /// What was derived on the way to the goal that failed.
    pub fn failed_tree(&self, failure: &Failure) -> Option<Derivation> {
        let mut tree: Derivation = self.last_attempt(failure, Printer::tree);
        let (way, mut inner, _) = self.shown_way(failure);
        for (goal, miss) in way.iter().rev() {
            let premise =
                std::mem::replace(&mut tree, self.attempt(goal, Some(miss), Printer::tree));
            let [whole, rest] =
                [goal, inner].map(|it| self.engine.subject(it.relation, &it.inputs));
            tree.goes_on = !tree.premises.is_empty()
                && self.is_rest_of(whole, rest, premise.rule == tree.rule);
            tree.premises.push(premise);
            inner = goal;
        }
        Some(tree)
    }

    /// A derivation whose results are not those that were asked for.
    pub fn other_results(
        &self,
        root: &engine::Derivation,
        given: &[Option<Term>],
        span: Span,
    ) -> (Derivation, Stuck) {
        let held = self.judgement_text(&self.engine.goal_of(root), &root.results, BRIEF);
        let differing = |(found, given): (&Term, &Option<Term>)| {
            let given: &Term = given.as_ref().filter(|&given| given != found)?;
            let [found, given] = [found, given].map(|it| self.operand(it, true, BRIEF));
            Some(format!("{found} = {given}"))
        };
        let equations: Vec<String> = root.results.iter().zip(given).filter_map(differing).collect();
        let premise: String = equations.join(" and ");
        let mut tree: Derivation = self.tree(root);
        (tree.complete, tree.failed_premise) = (false, Some(premise.clone()));
        let stuck = Stuck {
            kind: StuckKind::NoRule,
            span,
            rule: tree.rule,
            premise,
            message: "no rule gives that result".to_owned(),
            hint: None,
            closest: vec![format!("{} derives `{held}`", tree.rule.name)],
        };
        (tree, stuck)
    }

    /// The goal that failed, under the conclusions of the premises that held.
    pub fn top_of_failure(&self, failure: &Failure) -> Derivation {
        self.last_attempt(failure, |printer, node| printer.inference(node).0)
    }

    fn last_attempt(&self, failure: &Failure, show: Show) -> Derivation {
        let (_, goal, miss) = self.shown_way(failure);
        let mut tree: Derivation = self.attempt(goal, miss, show);
        tree.failed_premise = Some(match failure.closest.first() {
            _ if failure.is_endless => "this goal is one of those that wait for it".to_owned(),
            Some(_) => self.stuck(failure, Span::default()).premise,
            None if failure.term.as_ref().and_then(Term::as_name).is_some() => {
                "the variable is free".to_owned()
            }
            None => "no rule is about such a term".to_owned(),
        });
        tree
    }

    /// A goal with what the rule that missed it did derive.
    fn attempt(&self, goal: &Goal, miss: Option<&Miss>, show: Show) -> Derivation {
        let mut node = Derivation {
            rule: &NO_RULE,
            judgement: self.judgement(goal.relation, &goal.inputs, None),
            premises: Vec::new(),
            goes_on: false,
            conditions: Vec::new(),
            places: Vec::new(),
            complete: false,
            failed_premise: None,
        };
        if let Some(miss) = miss {
            let rule: &Rule = &self.engine.definition.rules[miss.rule];
            let held: usize = match miss.reason {
                Reason::Part { .. } => 0,
                Reason::Premise { index, .. } => index,
                Reason::Results(_) => rule.premises.len(),
            };
            node.rule = rule.shown;
            let conditions = self.conditions(miss.rule, held, &miss.bindings);
            // The premise that failed is added last, and what is written after it stays there.
            let failed = rule.premises.get(held).filter(|it| it.judgements().next().is_some());
            let later =
                conditions.iter().filter(|(at, _)| failed.is_some_and(|it| it.position < *at));
            let later: usize = later.count();
            let derived =
                self.as_written(rule, &miss.bindings, engine::Support::premises(&miss.supports));
            let derived = self.arrange(&goal.inputs, derived, conditions, &mut node);
            node.places.truncate(node.places.len() - later);
            node.premises = derived.into_iter().map(|it| show(self, it)).collect();
        }
        node
    }
}
