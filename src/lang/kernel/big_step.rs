//! Evaluation by the big-step rules, which builds the whole tree. It shares no stepping with the machine.

use super::code::{CellId, Code};
use super::evaluate::evaluate;
use super::fault::{Cause, Fault, blame};
use super::operators::Meter;
use super::readback::Window;
use super::rules::{Names, Plan, Rules};
use super::state::Slot;
use super::table::Frozen;
use super::{Value, conditions, deep};
use crate::semantics::{
    Arrow, BigStep, Bindings, Datum, Derivation, Ending, Judgement, Name, Phrase, Rule,
};
use std::rc::Rc;

pub fn big_step(
    code: &Rc<Code>,
    rules: &dyn Rules,
    initial: &[(u32, Value)],
    most_nodes: u64,
) -> BigStep {
    let mut evaluator = Evaluator {
        code,
        rules,
        slots: Frozen::new(),
        store: Bindings::new(),
        nodes_left: most_nodes,
        ending: None,
    };
    for (slot, value) in initial {
        evaluator.bind(*slot, value.clone());
    }
    let (tree, value) = evaluator.derive(code.root);
    let ending: Ending = match value {
        Some(value) => Ending::Value(datum(code, &value)),
        None => evaluator.ending.take().unwrap_or(Ending::TooManyNodes),
    };
    let tree: Option<Derivation> =
        matches!(ending, Ending::Value(_) | Ending::Stuck(_)).then_some(tree);
    let store: Bindings = evaluator.shown_store().unwrap_or_default();
    BigStep {
        tree,
        ending,
        store,
        output: None,
    }
}

pub fn datum(code: &Code, value: &Value) -> Datum {
    if code.character.statements {
        Datum::Nothing
    } else {
        value.datum()
    }
}

/// A term of the source, with the substitutions among `slots` made.
pub fn source_phrase(code: &Rc<Code>, id: CellId, slots: &Frozen<Slot>) -> Phrase {
    let substitution: Frozen<Slot> = if code.character.names == Names::Substitution {
        slots.clone()
    } else {
        Frozen::new()
    };
    let code: Rc<Code> = code.clone();
    Phrase::new(move |print| {
        Window::of_source(&code, id, &substitution, print.budget).print(&code, print)
    })
}

struct Evaluator<'a> {
    code: &'a Rc<Code>,
    rules: &'a dyn Rules,
    slots: Frozen<Slot>,
    /// The same bindings by name, without those that are hidden or out of scope.
    store: Bindings,
    nodes_left: u64,
    ending: Option<Ending>,
}

impl Evaluator<'_> {
    fn bind(&mut self, slot: u32, value: Value) {
        self.store
            .insert(self.code.names[slot as usize].clone(), value.datum());
        self.slots.insert(
            slot,
            Slot {
                value: Some(value),
                written: 0,
            },
        );
    }

    fn read(&self, slot: u32) -> Option<Value> {
        self.code
            .or_unset(self.slots.get(&slot).and_then(|slot| slot.value.as_ref()))
    }

    fn shown_store(&self) -> Option<Bindings> {
        matches!(self.code.character.names, Names::Store | Names::Environment)
            .then(|| self.store.clone())
    }

    /// The tree of a term, and its value unless evaluation stopped.
    fn derive(&mut self, id: CellId) -> (Derivation, Option<Value>) {
        let code: &Rc<Code> = self.code;
        let term: Phrase = source_phrase(code, id, &self.slots);
        let mut tree = Derivation {
            rule: self.rules.big_step(code[id].form, &[]).0,
            judgement: Judgement {
                term,
                before: self.shown_store(),
                arrow: Arrow::Big,
                declared: None,
                result: None,
                value: None,
                after: None,
            },
            premises: Vec::new(),
            conditions: Vec::new(),
            leading: 0,
            complete: false,
            failed_premise: None,
        };
        if self.nodes_left == 0 {
            return (tree, None);
        }
        self.nodes_left -= 1;
        let value: Option<Value> = deep(|| self.conclude(id, &mut tree));
        // A rule that says `⟨e, σ⟩ ⇓ v` of an expression says so first.
        let first: Option<&&str> = tree.rule.premises.first();
        if tree.rule.when.is_empty() && first.is_some_and(|first| first.contains('⇓')) {
            tree.leading = tree.conditions.len();
        }
        if let Some(value) = &value {
            tree.complete = true;
            tree.judgement.value = Some(datum(code, value));
            tree.judgement.result =
                (!code.character.statements).then(|| conditions::value_phrase(code, value));
            tree.judgement.after = self
                .shown_store()
                .filter(|_| code.character.names == Names::Store);
        }
        (tree, value)
    }

    fn premise(&mut self, id: CellId, tree: &mut Derivation) -> Option<Value> {
        let (premise, value) = self.derive(id);
        tree.premises.push(premise);
        value
    }

    fn conclude(&mut self, id: CellId, tree: &mut Derivation) -> Option<Value> {
        let code: &Rc<Code> = self.code;
        let cell = &code[id];
        let mut values: Vec<Value> = Vec::new();
        loop {
            let plan: Plan;
            (tree.rule, plan) = self.rules.big_step(cell.form, &values);
            let result: Value = match plan {
                Plan::Premise(kid) => {
                    values.push(self.premise(cell.kids[kid], tree)?);
                    continue;
                }
                Plan::Compute(kid) => {
                    match evaluate(code, cell.kids[kid], &Meter::default(), &mut |slot| {
                        self.read(slot)
                    }) {
                        Ok(value) => values.push(value),
                        Err((cell, cause)) => return self.fail(tree, cell, cause),
                    }
                    tree.conditions.extend(
                        values
                            .last()
                            .map(|value| conditions::computed(code, cell.kids[kid], value)),
                    );
                    continue;
                }
                Plan::Last(kid) => return self.premise(cell.kids[kid], tree),
                Plan::Again => return self.premise(id, tree),
                Plan::Body => {
                    let around: Bindings = self.store.clone();
                    self.bind(cell.slot, values.swap_remove(0));
                    let value: Value = self.premise(cell.kids[1], tree)?;
                    self.store = around;
                    return Some(value);
                }
                Plan::Literal => {
                    tree.rule = literal_rule(self.rules, &cell.literal);
                    return Some(cell.literal.clone());
                }
                Plan::Assign { stored, result } => {
                    self.bind(cell.slot, stored);
                    return Some(result);
                }
                Plan::Lookup => match self.read(cell.slot) {
                    Some(value) if code.character.names == Names::Substitution => {
                        tree.rule = literal_rule(self.rules, &value);
                        return Some(value);
                    }
                    Some(value) => value,
                    None => return self.fail(tree, id, Cause::Unbound),
                },
                Plan::Give(value) => value,
                Plan::Fail(cause) => return self.fail(tree, id, cause),
            };
            tree.conditions
                .extend(conditions::of_result(code, id, &values, &result));
            return Some(result);
        }
    }

    fn fail(&mut self, tree: &mut Derivation, cell: CellId, cause: Cause) -> Option<Value> {
        let bound = || self.store.keys().cloned().collect::<Vec<Name>>();
        self.ending = Some(
            match (Fault {
                rule: tree.rule,
                cell,
                cause,
            })
            .explain(self.code, bound)
            {
                Ok(stuck) => {
                    let (rule, premise) = blame(self.code, &stuck);
                    (tree.rule, tree.failed_premise) = (rule, Some(premise));
                    Ending::Stuck(stuck)
                }
                Err(limit) => Ending::Limit(limit),
            },
        );
        None
    }
}

/// The rule for a term that is this value.
pub fn literal_rule(rules: &dyn Rules, value: &Value) -> &'static Rule {
    rules
        .big_step(super::Form::Value, std::slice::from_ref(value))
        .0
}
