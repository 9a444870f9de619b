//! Whether an inference whose terms are all given is an instance of its rule.
//!
//! The rule is tried as `trial` tries any, with the written premises as the answers to its judgements. Where it leaves a
//! metavariable open, `witnesses` reads values off the inference. `check` and the solver both go this way.

use super::attempt::Attempt;
use super::derivation::Derivation;
use super::goal::Goal;
use super::limits::Halt;
use super::schemas::variables_in;
use super::search::{Cut, Flow, Search};
use super::trial::{Examiner, Stage};
use super::witnesses::{Evidence, Stated};
use crate::definition::{Computation, Condition, Rule, RuleId, Schema, VariableId};
use crate::semantics::Verdict;
use crate::term::{Term, Terms, copied};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// One node of a tree.
struct Inference<'t> {
    pub rule: RuleId,
    pub conclusion: Stated<'t>,
    /// They may be in any order.
    pub premises: &'t [Stated<'t>],
    /// Values for some of the rule's metavariables, which are tried first.
    pub hints: &'t [Option<Term>],
}

/// An inference that is right comes with the value of each metavariable.
pub type Ruling = Verdict<Box<[Option<Term>]>, (), Halt>;

/// The metavariables that are the writer's to choose at this stage. Those of `{α₁, …, αₙ} = A` may come in any order.
fn choices(rule: &Rule, stage: Stage, attempt: &Attempt) -> Vec<VariableId> {
    let lacks = |id: &VariableId| attempt.get(*id).is_none();
    match stage.premise(rule).map(|it| &it.condition) {
        Some(Condition::Open(id)) if lacks(id) => vec![*id],
        Some(Condition::Match {
            pattern: Schema::Computed(Computation::Members(_), list), ..
        }) if let [Schema::Variable(id)] = list[..]
            && lacks(&id) =>
        {
            vec![id]
        }
        _ => Vec::new(),
    }
}

impl<'e> Search<'e> {
    /// Whether [`Search::try_written_stage`] has any use for its evidence here.
    pub fn leaves_choice(&self, stage: Stage, attempt: &Attempt) -> bool {
        !choices(&self.engine.definition.rules[stage.rule], stage, attempt).is_empty()
    }

    /// As `try_stage`, with each value that the evidence has for what the rule leaves open here.
    /// If other values might do too, it halts once it has tried those.
    pub fn try_written_stage(
        &mut self,
        stage: Stage,
        evidence: Evidence,
        attempt: &mut Attempt,
        examiner: &mut impl Examiner<'e>,
    ) -> Flow {
        let rule: &Rule = &self.engine.definition.rules[stage.rule];
        let wanted: Vec<VariableId> = choices(rule, stage, attempt);
        if wanted.is_empty() {
            return self.try_stage(stage, attempt, examiner);
        }
        let is_open: bool = rule.is_open() && rule.open().any(|id| wanted.contains(&id));
        if !is_open {
            self.try_stage(stage, attempt, examiner)?;
        }
        let (witnesses, bound) = (self.witnesses(rule, evidence, attempt, &wanted)?, attempt.bound);
        for values in witnesses.proposed {
            values.into_iter().for_each(|(id, value)| attempt.set(id, value));
            let flow: Flow = self.try_stage(stage, attempt, examiner);
            attempt.bound = bound;
            flow?;
        }
        if is_open && !witnesses.are_all { Err(Halt::NotShown.into()) } else { Ok(()) }
    }

    /// The results that the evidence asks of the judgement at this stage, and whether it is sure that no others will do.
    pub fn wanted_results(
        &mut self,
        stage: Stage,
        evidence: Evidence,
        attempt: &mut Attempt,
    ) -> Result<(Vec<Terms>, bool), Halt> {
        let rule: &Rule = &self.engine.definition.rules[stage.rule];
        let Some(Condition::Judgement(judgement)) = stage.premise(rule).map(|it| &it.condition)
        else {
            return Ok((Vec::new(), false));
        };
        let wanted = judgement.results.iter().flat_map(variables_in);
        let wanted: Vec<VariableId> = wanted.filter(|&id| attempt.get(id).is_none()).collect();
        let (mut found, bound): (Vec<Terms>, u64) = (Vec::new(), attempt.bound);
        for values in self.witnesses(rule, evidence, attempt, &wanted)?.proposed {
            values.into_iter().for_each(|(id, value)| attempt.set(id, value));
            let results = self.build_all(&judgement.results, attempt);
            attempt.bound = bound;
            found.extend(results?);
        }
        Ok((found, wanted.is_empty()))
    }

    fn judge(&mut self, inference: &Inference) -> Ruling {
        let rule: &Rule = &self.engine.definition.rules[inference.rule];
        if rule.conclusion.relation != inference.conclusion.relation {
            return Verdict::No(());
        }
        if inference.hints.iter().any(Option::is_some)
            && let ruling @ Verdict::Yes(_) = self.judge_with(inference, inference.hints)
        {
            return ruling;
        }
        // Any other name might be the fresh one, or be the bound one, and only some have been tried.
        let brings_in_names = || {
            let (conclusion, premises) = (inference.conclusion, inference.premises.iter());
            let known: FxHashSet<_> = conclusion.inputs.iter().flat_map(Term::names).collect();
            let others = premises.flat_map(|it| it.inputs).chain(conclusion.results);
            let draws =
                |it: &Condition| matches!(it, Condition::Fresh(_) | Condition::Unused { .. });
            rule.premises.iter().flat_map(|it| it.conditions()).any(draws)
                || conclusion
                    .inputs
                    .iter()
                    .flat_map(Term::preorder)
                    .any(|it| !it.binders().is_empty())
                    && others.flat_map(Term::names).any(|it| !known.contains(&it))
        };
        match self.judge_with(inference, &[]) {
            Verdict::No(()) if brings_in_names() => Verdict::Undecided(Halt::FreshNames),
            ruling => ruling,
        }
    }

    fn judge_with(&mut self, inference: &Inference, hints: &[Option<Term>]) -> Ruling {
        let (engine, Stated { relation, inputs, .. }) = (self.engine, inference.conclusion);
        let (goal, rule) =
            (Goal { relation, inputs: copied(inputs) }, &engine.definition.rules[inference.rule]);
        let mut attempt = Attempt::of_rule(engine, inference.rule, &goal, self.read, false);
        let locals: u64 =
            rule.premises.iter().flat_map(|it| it.conditions()).fold(0, |all, it| match it {
                Condition::Each(it) => all | it.locals,
                _ => all,
            });
        for ((id, variable), hint) in rule.variables.iter().enumerate().zip(hints) {
            if let Some(value) = hint
                .as_ref()
                .filter(|it| locals >> id & 1 == 0 && engine.signature.belongs(it, variable.sort))
            {
                attempt.set(id, value.clone());
            }
        }
        let is_taken: Vec<bool> = vec![false; inference.premises.len()];
        let mut judge = Judge { inference, rule, is_taken, bindings: None, doubt: None };
        let halt: Option<Halt> = self.try_rule(inference.rule, &mut attempt, &mut judge).err();
        match (judge.bindings, judge.doubt.or(halt)) {
            (Some(bindings), _) => Verdict::Yes(bindings),
            (None, Some(halt)) => Verdict::Undecided(halt),
            (None, None) => Verdict::No(()),
        }
    }

    /// Whether these results follow from the premises of a derivation, by its rule.
    pub fn judge_node(&mut self, node: &Derivation, results: &[Term]) -> Ruling {
        let relation = |it: &Derivation| self.engine.definition.rules[it.rule].conclusion.relation;
        let premises = node.premises().map(|it| Stated {
            relation: relation(it),
            inputs: &it.inputs,
            results: &it.results,
        });
        let premises: Vec<Stated> = premises.collect();
        let conclusion = Stated { relation: relation(node), inputs: &node.inputs, results };
        self.judge(&Inference {
            rule: node.rule,
            conclusion,
            premises: &premises,
            hints: &node.bindings,
        })
    }

    /// Judges each node once, however often it is used. A verdict other than yes comes with its node.
    pub fn judge_tree(
        &mut self,
        root: &Rc<Derivation>,
    ) -> Verdict<(), Rc<Derivation>, (Rc<Derivation>, Halt)> {
        let (mut pending, mut seen) = (vec![root], FxHashSet::default());
        while let Some(node) = pending.pop() {
            self.clear();
            match self.judge_node(node, &node.results) {
                Verdict::Yes(_) => {}
                Verdict::No(()) => return Verdict::No(node.clone()),
                Verdict::Undecided(halt) => return Verdict::Undecided((node.clone(), halt)),
            }
            pending.extend(node.premises().rev().filter(|it| seen.insert(Rc::as_ptr(it))));
        }
        Verdict::Yes(())
    }
}

struct Judge<'t> {
    inference: &'t Inference<'t>,
    rule: &'t Rule,
    /// For each written premise, whether it answers one of the rule's already.
    is_taken: Vec<bool>,
    bindings: Option<Box<[Option<Term>]>>,
    doubt: Option<Halt>,
}

impl<'e> Examiner<'e> for Judge<'_> {
    fn reach(&mut self, stage: Stage, search: &mut Search<'e>, attempt: &mut Attempt) -> Flow {
        let Inference { conclusion, premises, .. } = self.inference;
        let evidence = Evidence { results: conclusion.results, premises, is_partial: false };
        let flow: Flow = match stage.premise(self.rule).map(|it| &it.condition) {
            // A run takes the least key that is unused, and a tree may take any.
            Some(Condition::Unused { key, map }) if let Some(key) = attempt.get(*key).cloned() => {
                match search.build(map, attempt)? {
                    Some(map) if map.has_metavariable() => Err(Halt::AboutMetavariable.into()),
                    Some(map) if !search.engine.has_key(&map, &key) => {
                        self.reach(stage.next(), search, attempt)
                    }
                    _ => Ok(()),
                }
            }
            _ => search.try_written_stage(stage, evidence, attempt, self),
        };
        if let Err(Cut::Halt(halt)) = flow {
            self.doubt.get_or_insert(halt);
            return Ok(());
        }
        flow
    }

    fn answer(
        &mut self,
        stage: Stage,
        goal: Goal,
        search: &mut Search<'e>,
        attempt: &mut Attempt,
    ) -> Flow {
        let mut tried: Vec<&[Term]> = Vec::new();
        for (place, stated) in self.inference.premises.iter().enumerate() {
            if self.is_taken[place]
                || stated.relation != goal.relation
                || *stated.inputs != *goal.inputs
                || tried.contains(&stated.results)
            {
                continue;
            }
            tried.push(stated.results);
            self.is_taken[place] = true;
            let taken = search.try_answer(stage, stated.results, attempt, self);
            self.is_taken[place] = false;
            taken?;
        }
        Ok(())
    }

    fn conclude(&mut self, results: Terms, attempt: &Attempt) -> Flow {
        if self.is_taken.contains(&false) || *results != *self.inference.conclusion.results {
            return Ok(());
        }
        self.bindings = Some(attempt.bindings());
        Err(Cut::Enough)
    }
}
