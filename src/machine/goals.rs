//! The big-step tree of a recorded run, opened a node at a time.
//!
//! To open `e₁; e₂`, each big-step rule is tried with its premises answered from the run: `e₁` begins at the step
//! that comes to it, ends at the step that leaves it, and gives what then stands in its place. So a node costs little,
//! however many steps it spans.

use super::explain::NO_RULE;
use super::extent::Extent;
use super::goal_nodes::{Node, Outcome};
use super::typing::Type;
use super::{RuleMachine, RuleProgram};
use crate::definition::{Condition, RelationKind, Rule, RuleId};
use crate::engine::{self, Attempt, Derivation, Engine, MOST_GOALS, Search};
use crate::semantics::{Datum, Expansion, Goal, Interrupted, Premise, Replay};
use crate::term::{Term, Terms};
use std::cell::RefCell;
use std::rc::Rc;

pub fn root(program: &RuleProgram, last: u64, value: Option<Datum>) -> Goal {
    let goal = program.big_start();
    Goal {
        key: program.shared.nodes.key(goal.map_or(Node::None, |goal| Node::Run(goal, 0, None))),
        term: program.printer.phrase(&program.term),
        span: program.term.span(),
        first: 0,
        last,
        value,
    }
}

impl RuleProgram {
    /// The root of the tree that gives a term its type. It spans no step.
    pub fn root_of_type(&self, found: &Type, step: u64) -> Goal {
        derived(self, &found.derivation, &root(self, step, None), step).goal
    }
}

pub fn expand(
    program: &RuleProgram,
    parent: &Goal,
    run: &mut dyn Replay,
) -> Result<Expansion, Interrupted> {
    let engine: &Engine = &program.engine;
    let mut expansion =
        Expansion { rule: &NO_RULE, premises: Vec::new(), form: Default::default() };
    let node: Option<Node> = program.shared.nodes.get(parent.key);
    match &node {
        Some(Node::Run(goal, depth, outcome)) => {
            let mut opening = Opening::new(program, parent, goal, *depth, outcome.clone(), run)?;
            let results: Option<Terms> =
                opening.outcome.as_ref().and_then(|it| it.results(program, goal));
            expansion.form = program.printer.form(&opening.goal, &results.unwrap_or_default());
            let mut best: Option<Trial> = None;
            for id in 0..engine.definition.rules.len() {
                let trial: Option<Trial> = opening.try_rule(id)?;
                best = [trial, best].into_iter().flatten().max_by_key(Trial::merit);
            }
            if let Some(trial) = best {
                (expansion.rule, expansion.premises) = (trial.rule.shown, trial.premises);
            }
        }
        Some(Node::Derived(node)) => {
            expansion.rule = engine.definition.rules[node.rule].shown;
            expansion.form = program.printer.form(&engine.goal_of(node), &node.results);
            let shown = node
                .premises()
                .filter(|it| !program.printer.is_side_condition(&engine.goal_of(it)));
            let premise = |node: &Rc<Derivation>| derived(program, node, parent, parent.first);
            expansion.premises = shown.map(premise).collect();
        }
        Some(Node::None) | None => {}
    }
    Ok(expansion)
}

fn derived(program: &RuleProgram, node: &Rc<Derivation>, parent: &Goal, step: u64) -> Premise {
    let key = Node::Derived(node.clone());
    let goal = program.engine.goal_of(node);
    premise(program, key, &goal, parent, [step; 2], Some(&node.results))
}

fn premise(
    program: &RuleProgram,
    key: Node,
    goal: &engine::Goal,
    parent: &Goal,
    [first, last]: [u64; 2],
    results: Option<&[Term]>,
) -> Premise {
    let printer = &program.printer;
    let subject: Term = (program.engine.subject(goal.relation, &goal.inputs).cloned())
        .unwrap_or_else(|| program.term.clone());
    let value = |results: &[Term]| {
        (program.engine.value_among(goal.relation, results))
            .map_or(Datum::Nothing, |value| printer.datum(value))
    };
    let goal = Goal {
        key: program.shared.nodes.key(key),
        term: printer.phrase(&subject),
        span: Some(subject.span()).filter(super::outline::is_spelled).unwrap_or(parent.span),
        first,
        last,
        value: results.map(value),
    };
    Premise { goal, continues: false }
}

/// One rule, tried on a node.
struct Trial<'a> {
    rule: &'a Rule,
    premises: Vec<Premise>,
    /// How many judgements it came to, side conditions too.
    asked: usize,
    /// Whether it gives what the run gave.
    agrees: bool,
    /// Whether the run takes none of the steps of some premise, which thus had to be derived by itself.
    strays: bool,
    /// The step that its premises have come to.
    reached: u64,
}

impl Trial<'_> {
    /// Of two that fail at one premise, the one that would have gone on is the closer.
    fn merit(&self) -> impl Ord + use<> {
        (self.agrees, !self.strays, self.asked, self.rule.premises.len())
    }
}

/// A node that is being opened.
struct Opening<'a> {
    program: &'a RuleProgram,
    parent: &'a Goal,
    goal: engine::Goal,
    depth: usize,
    /// A node that has not finished has none.
    outcome: Option<Outcome>,
    run: &'a mut dyn Replay,
    /// Several rules ask the same from the same step.
    found: Vec<(Term, u64, Option<Extent>)>,
}

impl<'a> Opening<'a> {
    fn new(
        program: &'a RuleProgram,
        parent: &'a Goal,
        goal: &engine::Goal,
        depth: usize,
        mut outcome: Option<Outcome>,
        run: &'a mut dyn Replay,
    ) -> Result<Opening<'a>, Interrupted> {
        let (engine, mut goal) = (&program.engine, goal.clone());
        if outcome.is_none() && parent.value.is_some() {
            outcome = super::extent::look(run, parent.last, |at| Outcome::at(at, &[]))?;
        }
        // `set` may have changed the store since the rule above worked it out.
        if !program.has_lets
            && let Some(store) =
                super::extent::look(run, parent.first, RuleMachine::store_term)?.flatten()
        {
            engine.put_store(&mut goal.inputs, store);
        }
        Ok(Opening { program, parent, goal, depth, outcome, run, found: Vec::new() })
    }

    /// Gives nothing if the rule is about other terms.
    fn try_rule(&mut self, id: RuleId) -> Result<Option<Trial<'a>>, Interrupted> {
        let (program, goal) = (self.program, self.goal.clone());
        let rule: &'a Rule = &program.engine.definition.rules[id];
        if rule.conclusion.relation != goal.relation {
            return Ok(None);
        }
        let expected: Option<Terms> =
            self.outcome.as_ref().and_then(|it| it.results(program, &goal));
        let trial = RefCell::new(Ok(Trial {
            rule,
            premises: Vec::new(),
            asked: 0,
            agrees: false,
            strays: false,
            reached: self.parent.first,
        }));
        let mut search: Search = program.search();
        search.oracle = Some(Box::new(|asked| {
            let trial: &mut Result<Trial, Interrupted> = &mut trial.borrow_mut();
            let answer = (trial.as_mut().map_err(|_| Interrupted))
                .and_then(|trial| self.answer(asked, trial));
            let answer = answer.inspect_err(|_| *trial = Err(Interrupted));
            answer.into_iter().flatten().collect()
        }));
        let mut attempt = Attempt::of_rule(&program.engine, id, &goal, search.read, false);
        let mut results: Vec<Terms> = Vec::new();
        let matches: bool = search.try_rule(id, &mut attempt, &mut results) != Ok(false);
        drop(search);
        let agrees = results.iter().any(|found| expected.as_ref().is_none_or(|it| it == found));
        Ok(matches.then_some(Trial { agrees, ..trial.into_inner()? }))
    }

    /// The results of a premise, which it adds to the trial.
    fn answer(
        &mut self,
        goal: &engine::Goal,
        trial: &mut Trial,
    ) -> Result<Option<Terms>, Interrupted> {
        let (program, engine, parent) = (self.program, &self.program.engine, self.parent);
        trial.asked += 1;
        let is_side_condition: bool = program.printer.is_side_condition(goal);
        let is_big: bool =
            engine.definition.relations[goal.relation].kind == RelationKind::BigSteps;
        let takes_steps = |subject: &&Term| {
            let start: Option<engine::Goal> = engine.start(subject, None);
            is_big
                && !is_side_condition
                && engine.program_sort().is_some_and(|sort| engine.signature.belongs(subject, sort))
                && start.is_some_and(|start| engine.finish(&start).is_none())
        };
        if let Some(subject) = engine.subject(goal.relation, &goal.inputs).filter(takes_steps) {
            match self.extent(subject, trial.reached)? {
                Some(extent) => return Ok(self.in_run(goal, subject, extent, trial)),
                None if self.outcome.is_none() => return Ok(None),
                None => trial.strays = true,
            }
        }
        let mut search: Search = program.search();
        search.most_goals = MOST_GOALS / 16;
        let Ok(Some(node)) = search.first(goal) else {
            return Ok(None);
        };
        if !is_side_condition {
            let step: u64 = match gives_the_results(trial.rule, trial.asked) {
                true => parent.last,
                false => trial.reached,
            };
            trial.premises.push(derived(program, &node, parent, step));
        }
        Ok(Some(node.results.clone()))
    }

    fn extent(&mut self, subject: &Term, from: u64) -> Result<Option<Extent>, Interrupted> {
        let is_it = |(term, step, _): &&(Term, u64, Option<Extent>)| {
            *step == from && term.span() == subject.span() && term == subject
        };
        if let Some((.., extent)) = self.found.iter().find(is_it) {
            return Ok(extent.clone());
        }
        let around = Extent {
            first: self.parent.first,
            last: self.parent.last,
            depth: self.depth,
            outcome: self.outcome.clone(),
        };
        let extent: Option<Extent> = around.of_part(self.program, subject, from, self.run)?;
        self.found.push((subject.clone(), from, extent.clone()));
        Ok(extent)
    }

    fn in_run(
        &self,
        goal: &engine::Goal,
        subject: &Term,
        extent: Extent,
        trial: &mut Trial,
    ) -> Option<Terms> {
        let (program, engine) = (self.program, &self.program.engine);
        let results: Option<Terms> =
            extent.outcome.as_ref().and_then(|it| it.results(program, goal));
        let own: Option<&Term> = engine.subject(self.goal.relation, &self.goal.inputs);
        let is_chain: bool = (program.outline.roles(subject))
            .is_some_and(|roles| roles.is_sequence || roles.is_loop);
        let continues: bool =
            is_chain && extent.depth == self.depth && own.and_then(Term::form) == subject.form();
        let key = Node::Run(goal.clone(), extent.depth, extent.outcome);
        let steps: [u64; 2] = [extent.first, extent.last];
        trial.reached = extent.last;
        trial.premises.push(Premise {
            continues,
            ..premise(program, key, goal, self.parent, steps, results.as_deref())
        });
        results
    }
}

/// Whether a rule's `count`th judgement is its last, and the conclusion only passes its results on.
fn gives_the_results(rule: &Rule, count: usize) -> bool {
    let judgements = rule.premises.iter().filter_map(|premise| match &premise.condition {
        Condition::Judgement(judgement) => Some(judgement),
        _ => None,
    });
    judgements
        .enumerate()
        .last()
        .is_some_and(|(index, last)| index + 1 == count && last.results == rule.conclusion.results)
}
