//! The derivation of one small step: its axiom, under a context rule for each context.

use super::code::Code;
use super::evaluate::evaluate;
use super::fault::blame;
use super::machine::KernelMachine;
use super::operators::Meter;
use super::readback::View;
use super::rules::{Names, Reduct};
use super::state::{Focus, Slot};
use super::table::Frozen;
use super::{Form, Value, conditions};
use crate::semantics::{Arrow, Bindings, Derivation, Judgement, Machine, Phrase, Rule, Status};
use std::rc::Rc;

/// A configuration that outlives the machine, for phrases to print from.
struct Kept {
    code: Rc<Code>,
    focus: Focus,
    values: Vec<Value>,
    substitution: Frozen<Slot>,
}

fn phrase(kept: &Rc<Kept>, reduct: Option<Reduct>, contexts: usize) -> Phrase {
    let kept: Rc<Kept> = kept.clone();
    Phrase::new(move |print| {
        let view = View {
            code: &kept.code,
            focus: kept.focus,
            values: &kept.values,
            substitution: &kept.substitution,
        };
        view.within(reduct.as_ref(), contexts, print.budget)
            .print(&kept.code, print)
    })
}

pub fn derive(machine: &KernelMachine, contexts: usize) -> Option<Derivation> {
    let code: &Rc<Code> = &machine.code;
    let (axiom, reduct) = match machine.contraction()? {
        Ok((rule, reduct)) => (rule, Some(reduct)),
        Err(fault) => (fault.rule, None),
    };
    let values: Vec<Value> = machine.state.live_values(code).to_vec();
    let kept = Rc::new(Kept {
        code: code.clone(),
        focus: machine.state.focus,
        values,
        substitution: machine.substitution(),
    });
    let node = |rule: &'static Rule, level: usize, before: Option<Bindings>| {
        let is_gone: bool = level == 0
            && matches!(
                reduct,
                Some(
                    Reduct::Value(Value::Gone)
                        | Reduct::Assigned {
                            result: Value::Gone,
                            ..
                        }
                )
            );
        let after: Option<Bindings> = match (&reduct, &before) {
            (Some(Reduct::Assigned { stored, .. }), Some(before)) => Some(before.update(
                code.names[machine.redex_cell().slot as usize].clone(),
                stored.datum(),
            )),
            (Some(_), _) if code.character.names == Names::Store => before.clone(),
            _ => None,
        };
        let result: Option<Phrase> = reduct
            .clone()
            .filter(|_| !is_gone)
            .map(|reduct| phrase(&kept, Some(reduct), level));
        Derivation {
            rule,
            judgement: Judgement {
                term: phrase(&kept, None, level),
                before,
                arrow: Arrow::Small,
                declared: None,
                result,
                value: None,
                after,
            },
            premises: Vec::new(),
            conditions: Vec::new(),
            leading: 0,
            complete: reduct.is_some(),
            failed_premise: None,
        }
    };
    let mut store: Option<Bindings> =
        matches!(code.character.names, Names::Store | Names::Environment).then(|| machine.store());
    let mut tree: Derivation = node(axiom, 0, store.clone());
    match (&reduct, machine.status()) {
        (Some(reduct), _) => tree.conditions.extend(side_condition(machine, reduct)),
        (None, Status::Stuck(stuck)) => {
            let (rule, premise) = blame(code, &stuck);
            (tree.rule, tree.failed_premise) = (rule, Some(premise));
        }
        (None, _) => {}
    }
    let rules = machine.context(contexts).into_iter().rev();
    for (level, (rule, (context, kid))) in
        rules.zip(code.contexts(machine.state.focus.at)).enumerate()
    {
        if let (Form::Let, 1, Some(store)) = (code[context].form, kid, &mut store) {
            unbind(machine, context, store);
        }
        let premise: Derivation =
            std::mem::replace(&mut tree, node(rule, level + 1, store.clone()));
        tree.premises.push(premise);
    }
    Some(tree)
}

/// Takes an environment out of a `let`, to what it is around it.
fn unbind(machine: &KernelMachine, binder: u32, environment: &mut Bindings) {
    let name = &machine.code.names[machine.code[binder].slot as usize];
    match machine
        .code
        .resolve(name, binder)
        .and_then(|slot| machine.read(slot))
    {
        Some(hidden) => environment.insert(name.clone(), hidden.datum()),
        None => environment.remove(name),
    };
}

fn side_condition(machine: &KernelMachine, reduct: &Reduct) -> Option<Phrase> {
    let code: &Rc<Code> = &machine.code;
    if let Some(part) = machine.computed_part() {
        let value: Value = evaluate(code, part, &Meter::default(), &mut |slot| {
            machine.read(slot)
        })
        .ok()?;
        return Some(conditions::computed(code, part, &value));
    }
    let Reduct::Value(result) = reduct else {
        return None;
    };
    let operands: &[Value] = &machine.state.values[machine.redex_cell().depth as usize..];
    conditions::of_result(code, machine.state.focus.at, operands, result)
}
