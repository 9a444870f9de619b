//! Expressions and variables typed into the debugger.

use super::code::{CellId, Code};
use super::evaluate::{evaluate, is_expression};
use super::fault::{Cause, Fault};
use super::machine::KernelMachine;
use super::operators::Meter;
use super::rules::{Names, Rules};
use super::state::Slot;
use super::{Form, Op, Value, store};
use crate::semantics::{
    Binding, Datum, Expression, Machine, Name, Pause, Place, Status, grouped, stamp,
};
use std::any::Any;
use std::rc::Rc;

/// Work enough for any question, and little enough not to be waited for.
const MOST_WORK: u64 = 1_000_000;

const NUMBER: &str = "it is a number, and never true; compare it with another";

pub struct KernelExpression {
    code: Rc<Code>,
    rules: Rc<dyn Rules>,
    /// By its own slot, the program's slot of the same name, where that never depends on the redex.
    fixed_slots: Vec<Option<u32>>,
    unknown: Vec<Name>,
    is_pure: bool,
}

impl KernelExpression {
    pub fn new(code: Code, rules: Rc<dyn Rules>, program: &Code) -> KernelExpression {
        let is_fixed: bool = program.character.names == Names::Store;
        let mut unknown: Vec<Name> = code
            .globals
            .keys()
            .filter(|name| !program.names.contains(name))
            .cloned()
            .collect();
        unknown.sort();
        KernelExpression {
            fixed_slots: code
                .names
                .iter()
                .map(|name| program.globals.get(name).copied().filter(|_| is_fixed))
                .collect(),
            unknown,
            is_pure: is_pure(&code, code.root),
            code: Rc::new(code),
            rules,
        }
    }

    fn read(&self, slot: u32, at: &KernelMachine) -> Option<Value> {
        let theirs = self.fixed_slots[slot as usize].or_else(|| {
            at.code
                .resolve(&self.code.names[slot as usize], at.state.focus.at)
        });
        at.code
            .or_unset(theirs.and_then(|slot| at.state.slots[slot].value.as_ref()))
    }

    fn in_one_go(&self, at: &KernelMachine) -> Result<Value, (CellId, Cause)> {
        evaluate(&self.code, self.code.root, &Meter::default(), &mut |slot| {
            self.read(slot, at)
        })
    }

    /// Runs it on a machine of its own, so that what it assigns is forgotten.
    fn by_small_steps(&self, at: &KernelMachine) -> Result<Datum, String> {
        let known = self
            .code
            .globals
            .values()
            .filter_map(|&slot| Some((slot, self.read(slot, at)?)));
        let mut machine = KernelMachine::start(
            self.code.clone(),
            self.rules.clone(),
            &known.collect::<Vec<(u32, Value)>>(),
        );
        while machine.work() < MOST_WORK
            && machine.advance(machine.step() + MOST_WORK - machine.work(), Pause::NEVER)
        {}
        match machine.status() {
            Status::Finished(value) => Ok(value),
            Status::Stuck(stuck) => Err(stuck.message),
            Status::Limit(limit) => Err(limit.message),
            Status::Running | Status::NeedsInput => Err(format!(
                "it has no value after {} steps",
                grouped(machine.step())
            )),
        }
    }

    fn describe(&self, cell: CellId, cause: Cause, at: &KernelMachine) -> String {
        let rule = self.rules.big_step(self.code[cell].form, &[]).0;
        match (Fault { rule, cell, cause }).explain(&self.code, || store::bound_names(at)) {
            Ok(stuck) => match stuck.hint.as_deref().and_then(|hint| hint.split_once('?')) {
                Some((question, _)) => format!("{}: {question}?", stuck.message),
                None => stuck.message,
            },
            Err(limit) => limit.message,
        }
    }
}

fn is_pure(code: &Code, term: CellId) -> bool {
    code[term]
        .extent
        .clone()
        .all(|id| is_expression(code[id].form))
}

impl Expression for KernelExpression {
    fn evaluate(&self, at: &dyn Machine) -> Result<Datum, String> {
        let at: &KernelMachine = KernelMachine::of(at).ok_or("the program has changed")?;
        match self.is_pure {
            true => self
                .in_one_go(at)
                .map(|value| value.datum())
                .map_err(|(cell, cause)| self.describe(cell, cause, at)),
            false => self.by_small_steps(at),
        }
    }

    fn holds(&self, at: &dyn Machine) -> bool {
        KernelMachine::of(at).is_some_and(|at| match self.is_pure {
            true => matches!(self.in_one_go(at), Ok(Value::True)),
            false => self.by_small_steps(at) == Ok(Datum::Boolean(true)),
        })
    }

    fn misfit_as_condition(&self) -> Option<&'static str> {
        let root = &self.code[self.code.root];
        match root.form {
            Form::Assign => Some("it assigns; to compare, write `==`"),
            Form::Op(Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Remainder)
            | Form::Succ
            | Form::Pred => Some(NUMBER),
            Form::Value if root.literal.truth().is_none() => Some(NUMBER),
            _ => None,
        }
    }

    fn unknown_names(&self) -> Vec<Name> {
        self.unknown.clone()
    }
}

/// What the condition of the loop that is about to unfold will give.
pub fn condition_value(at: &KernelMachine) -> Option<Datum> {
    let condition: CellId = at.redex_cell().kids[0];
    if is_pure(&at.code, condition) {
        return evaluate(&at.code, condition, &Meter::default(), &mut |slot| {
            at.read(slot)
        })
        .ok()
        .map(|value| value.datum());
    }
    let mut ahead: KernelMachine = at.duplicate();
    let end: u64 = at.work() + MOST_WORK;
    while ahead.advance(ahead.step() + 1, Pause::NEVER)
        && ahead.is_within(condition)
        && ahead.work() < end
    {}
    (!ahead.is_within(condition))
        .then(|| ahead.state.values[at.code[condition].depth as usize].datum())
}

pub struct Variable {
    pub name: Name,
    /// Its slot, where that never depends on the redex.
    pub fixed_slot: Option<u32>,
    pub is_known: bool,
}

impl Variable {
    fn slot(&self, at: &KernelMachine) -> Option<u32> {
        self.fixed_slot
            .or_else(|| at.code.resolve(&self.name, at.state.focus.at))
    }
}

impl Place for Variable {
    fn variable(&self) -> Option<&str> {
        Some(&self.name)
    }

    fn read(&self, at: &dyn Machine) -> Option<Binding> {
        let at: &KernelMachine = KernelMachine::of(at)?;
        let Slot { value, written } = &at.state.slots[self.slot(at)?];
        Some(stamp::binding(value.as_ref()?.datum(), *written))
    }

    fn write(&self, at: &mut dyn Machine, value: &dyn Expression) -> Result<(), String> {
        let value: Value =
            Value::of(&value.evaluate(at)?).ok_or("a variable holds an integer or a boolean")?;
        let at: &mut KernelMachine = (at as &mut dyn Any)
            .downcast_mut()
            .ok_or("the program has changed")?;
        if at.code.character.names == Names::Substitution {
            return Err(
                "substitution leaves no store to change: run with `--rules environment`".to_owned(),
            );
        }
        let slot: u32 = self
            .slot(at)
            .ok_or_else(|| format!("there is no variable `{}` here", self.name))?;
        if let Some(binder) = at
            .code
            .scopes(at.state.focus.at)
            .find(|binder| binder.slot == slot)
        {
            at.state.values[binder.depth as usize] = value.clone();
        }
        *at.state.slots.get_mut(slot) = Slot {
            value: Some(value),
            written: stamp::by_user(at.state.focus.step),
        };
        Ok(())
    }

    fn unknown_names(&self) -> Vec<Name> {
        if self.is_known {
            Vec::new()
        } else {
            vec![self.name.clone()]
        }
    }
}
