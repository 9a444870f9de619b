//! Writes down the derivation as the big-step rules go.

use super::{Environment, Evaluator, Halt};
use crate::lang::lama::machine::Loaded;
use crate::lang::lama::machine::{LONGEST_STORED, LONGEST_TEXT, State};
use crate::lang::lama::rules::{self, Steps, big};
use crate::lang::lama::runtime::{BRIEF, Memory, Paged, Slot, Value, World, datum};
use crate::lang::lama::show::{Shown, Term, operand_list, value_list};
use crate::lang::lama::stuck::NoStep;
use crate::lang::lama::tree::{NodeId, Tree, VariableId};
use crate::semantics::{
    Arrow, BigStep, Bindings, Datum, Derivation, Ending, Judgement, Name, Phrase, Print, Rule,
};
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Recorder {
    /// From the root to the node in hand.
    open: Vec<Derivation>,
    root: Option<Derivation>,
    /// The visible variables when last asked for, which the next ones share what they can with.
    state: Bindings,
    is_stale: bool,
    has_failed: bool,
}

impl Recorder {
    pub fn note(&mut self, conditions: Vec<Phrase>) {
        if let Some(node) = self.open.last_mut() {
            node.conditions = conditions;
        }
    }
}

/// The first evaluation only counts, so that a tree that is too large is never built.
pub fn derive(program: &Loaded, most_nodes: u64) -> BigStep {
    let evaluate = |recorder: Option<Recorder>| {
        let mut globals: Paged<Slot> = Paged::default();
        (0..program.tree.global_count).for_each(|_| globals.push(Slot::default()));
        let mut evaluator = Evaluator {
            program,
            tree: &program.tree,
            environment: Environment::default(),
            globals,
            memory: Memory::default(),
            world: World::default(),
            calls: 0,
            nodes_left: most_nodes,
            step: 0,
            clock: Some(State::start(program)),
            recorder,
        };
        (evaluator.evaluate(program.tree.root), evaluator)
    };
    let (result, evaluator) = evaluate(None);
    let text = |value: Value, most: usize| datum(&program.tree, &evaluator.memory, value, most);
    let ending: Ending = match result {
        Ok(value) => Ending::Value(text(value, LONGEST_TEXT)),
        Err(Halt::TooManyNodes) => Ending::TooManyNodes,
        Err(Halt::Stopped(stop)) => match *stop {
            NoStep::Stuck(stuck) => Ending::Stuck(stuck),
            NoStep::Limit(limit) => Ending::Limit(limit),
            NoStep::NeedsInput => Ending::NeedsInput,
        },
    };
    let globals = evaluator.assigned_globals();
    BigStep {
        tree: matches!(ending, Ending::Value(_) | Ending::Stuck(_))
            .then(|| evaluate(Some(Recorder::default())).1.recorder?.root)
            .flatten(),
        store: globals
            .map(|global| {
                (
                    program.tree.full_name(global),
                    text(evaluator.read(global).value, LONGEST_STORED),
                )
            })
            .collect(),
        output: Some(
            evaluator
                .world
                .output_from(0, matches!(ending, Ending::Value(_))),
        ),
        ending,
    }
}

/// The result of a node and its value for JSON; a list has several values or none.
pub fn outcome(
    tree: &Rc<Tree>,
    memory: &Memory,
    values: &[Value],
    is_list: bool,
) -> (Phrase, Datum) {
    /// Each node of a list repeats the rest of it.
    const LONGEST_LIST: usize = 100;
    let shown: Vec<Shown> = values
        .iter()
        .take(LONGEST_LIST + 1)
        .map(|&value| Shown::of(value, memory))
        .collect();
    let owned: Rc<Tree> = tree.clone();
    let phrase = Phrase::new(move |print| {
        if !is_list {
            return shown[0].doc(&owned);
        }
        value_list(
            &owned,
            &shown,
            Print {
                budget: print.budget.min(LONGEST_LIST),
                ..print
            },
        )
    });
    let value: Datum = match values {
        &[value] if !is_list && !value.is_reference() => datum(tree, memory, value, BRIEF),
        _ => Datum::Text(phrase.doc(Print::WHOLE).to_string().into()),
    };
    (phrase, value)
}

impl Evaluator<'_> {
    fn assigned_globals(&self) -> impl Iterator<Item = VariableId> {
        let globals = (0..self.tree.global_count as u32).map(VariableId);
        globals.filter(|&global| self.read(global).value != Value::UNSET)
    }

    /// Starts the node for a term, or for its operands from one on.
    pub(super) fn begin(&mut self, node: NodeId, list_from: Option<usize>) -> Result<(), Halt> {
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(Halt::TooManyNodes)?;
        let Some(before) = self.visible_state() else {
            return Ok(());
        };
        let (rule, term): (&Rule, Phrase) = match list_from {
            Some(from) if from == self.tree[node].children.len() => {
                (&big::LIST_EMPTY, operand_list(self.tree, node, from))
            }
            Some(from) => (&big::LIST, operand_list(self.tree, node, from)),
            None => (
                rules::closest(Steps::Big, &self.tree[node].kind, &[]),
                Term::of(self.tree.clone(), node).into(),
            ),
        };
        let judgement = Judgement {
            term,
            before: Some(before),
            arrow: Arrow::Evaluates,
            declared: None,
            result: None,
            value: None,
            after: None,
        };
        let derivation = Derivation {
            rule,
            judgement,
            premises: Vec::new(),
            conditions: Vec::new(),
            leading: 0,
            complete: false,
            failed_premise: None,
        };
        if let Some(recorder) = &mut self.recorder {
            recorder.open.push(derivation);
        }
        Ok(())
    }

    pub(super) fn end(&mut self, result: Result<&[Value], &Halt>) {
        let after: Option<Bindings> = self.visible_state();
        let Some(recorder) = &mut self.recorder else {
            return;
        };
        let Some(mut node) = recorder.open.pop() else {
            return;
        };
        match result {
            Ok(values) => {
                let is_list: bool = [&big::LIST, &big::LIST_EMPTY].contains(&node.rule);
                let (result, value) = outcome(self.tree, &self.memory, values, is_list);
                (
                    node.judgement.result,
                    node.judgement.value,
                    node.judgement.after,
                ) = (Some(result), Some(value), after);
                node.complete = true;
            }
            Err(Halt::Stopped(stop)) if !recorder.has_failed => {
                recorder.has_failed = true;
                if let NoStep::Stuck(stuck) = &**stop {
                    node.failed_premise = Some(stuck.premise.clone());
                }
            }
            Err(_) => {}
        }
        match recorder.open.last_mut() {
            Some(parent) => parent.premises.push(node),
            None => recorder.root = Some(node),
        }
    }

    pub(super) fn name_rule(&mut self, rule: &'static Rule) {
        if let Some(node) = self
            .recorder
            .as_mut()
            .and_then(|recorder| recorder.open.last_mut())
        {
            node.rule = rule;
        }
    }

    pub(super) fn state_changed(&mut self) {
        if let Some(recorder) = &mut self.recorder {
            recorder.is_stale = true;
        }
    }

    /// Absent when nothing is being recorded.
    fn visible_state(&mut self) -> Option<Bindings> {
        let recorder: &Recorder = self.recorder.as_ref()?;
        let mut state: Bindings = recorder.state.clone();
        if !recorder.is_stale {
            return Some(state);
        }
        let Environment { locals, closure } = &self.environment;
        let copies = closure
            .iter()
            .flat_map(|&(function, _)| self.tree[function].captures.iter().copied());
        let variables = self
            .assigned_globals()
            .chain(copies)
            .chain(locals.iter().map(|&(local, _)| local));
        let mut visible: HashMap<Name, Value> = variables
            .map(|variable| (self.tree.full_name(variable), self.read(variable).value))
            .collect();
        visible.retain(|_, value| *value != Value::UNSET);
        for name in recorder
            .state
            .keys()
            .filter(|name| !visible.contains_key(*name))
        {
            state.remove(name);
        }
        for (name, value) in visible {
            let value: Datum = datum(self.tree, &self.memory, value, BRIEF);
            if state.get(&name) != Some(&value) {
                state.insert(name, value);
            }
        }
        let recorder: &mut Recorder = self.recorder.as_mut()?;
        (recorder.state, recorder.is_stale) = (state.clone(), false);
        Some(state)
    }
}
