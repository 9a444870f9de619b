//! A variable or an element that was typed into the debugger, to be watched, explained or set.

use super::environment::Environment;
use super::typed::{TypedExpression, with_store};
use crate::engine::MOST_GOALS;
use crate::machine::big_steps::BigStepMachine;
use crate::machine::formula::{Formula, Question};
use crate::machine::state::Next;
use crate::machine::store::HasStore;
use crate::machine::{RuleMachine, RuleProgram};
use crate::semantics::{Binding, Datum, Expression, Machine, Name, Place, stamp};
use crate::syntax::Span;
use crate::term::{Entry, Symbol, Term};
use std::any::Any;

pub struct Variable {
    key: Term,
    name: Name,
    /// The indices of an element, outermost first.
    indices: Vec<Formula>,
    is_known: bool,
}

impl Variable {
    pub fn named(
        program: &RuleProgram,
        text: &str,
        read: &dyn Fn(&str) -> Result<Question, String>,
    ) -> Result<Variable, String> {
        if program.store.is_none() && !program.has_lets {
            return Err("these rules have no store, and so no variables".to_owned());
        }
        let location = || Some(Term::Location(text.strip_prefix(['ℓ', 'l'])?.parse().ok()?));
        let mut indices: Vec<Formula> = Vec::new();
        let typed = || {
            let mut formula: Formula = read(text).ok()?.formula?;
            while let Formula::Element(operands) = &mut formula {
                let leaves = [0, 0].map(|zero| Formula::Value(Term::small(zero)));
                let [array, index] = std::mem::replace(&mut **operands, leaves);
                indices.insert(0, index);
                formula = array;
            }
            match &formula {
                Formula::Variable(key) | Formula::Value(key @ Term::Integer(_)) => {
                    Some(key.clone())
                }
                _ => None,
            }
        };
        let key: Option<Term> = program
            .knows(text)
            .then(|| Term::name(text, Span::default()))
            .or_else(location)
            .or_else(typed);
        let key: Term = key.ok_or_else(|| format!("`{text}` is not a variable"))?;
        let name: Name = program.name_of(&key);
        Ok(Variable {
            is_known: key.as_name().is_none() || program.knows(&name),
            key,
            name,
            indices,
        })
    }

    fn indices(&self, at: &dyn HasStore) -> Result<Vec<Term>, String> {
        self.indices.iter().map(|index| Environment::at(at).value(index)).collect()
    }
}

impl Place for Variable {
    fn variable(&self) -> Option<&str> {
        self.indices.is_empty().then_some(&self.name)
    }

    fn resolved(&self, at: &dyn Machine) -> Option<String> {
        let at: &dyn HasStore = with_store(at)?;
        let name: String = at.program().name_of(&at.key_of(&self.key)).to_string();
        let indexed =
            |name: String, index: &Term| format!("{name}[{}]", at.program().name_of(index));
        Some(self.indices(at).ok()?.iter().fold(name, indexed))
    }

    fn read(&self, at: &dyn Machine) -> Option<Binding> {
        let at: &dyn HasStore = with_store(at)?;
        let element = |array: Entry, index: &Term| {
            at.program().engine.array(&array.value)?.get(index).cloned()
        };
        let entry: Entry =
            (self.indices(at).ok()?.iter()).try_fold(at.entry_named(&self.key)?, element)?;
        Some(stamp::binding(at.program().printer.datum(&entry.value), entry.written))
    }

    fn value(&self, at: &dyn Machine) -> Option<Datum> {
        let (machine, name) = (with_store(at)?, Formula::Variable(self.key.clone()));
        match self.indices.is_empty() && machine.program().has_several_maps {
            true => {
                Some(machine.program().printer.datum(&Environment::at(machine).value(&name).ok()?))
            }
            false => Some(self.read(at)?.value),
        }
    }

    fn write(&self, at: &mut dyn Machine, value: &dyn Expression) -> Result<(), String> {
        let value: Term = (value as &dyn Any)
            .downcast_ref::<TypedExpression>()
            .ok_or("the program has changed")?
            .value(at)?;
        let before: &dyn HasStore = with_store(at).ok_or("the program has changed")?;
        let program: RuleProgram = before.program().clone();
        let engine = &program.engine;
        if program.store.is_none() {
            return Err(
                "substitution leaves no store to change: run with `--rules environment`".to_owned()
            );
        }
        if before.argument(&self.key).is_some() {
            return Err(format!("the call has yet to bind `{}`: `step` until it has", self.name));
        }
        let is_never_free = |name: Symbol| program.has_lets && !program.term.has_free(name);
        let must_exist: bool = self.key.as_name().is_none_or(is_never_free);
        if !self.is_known || (must_exist && before.entry(&self.key).is_none()) {
            return Err(format!("there is no variable `{}` here", self.name));
        }
        let (key, indices) = (before.key_of(&self.key), self.indices(before)?);
        let written: u64 = stamp::by_user(before.step());
        let value: Term = match before.entry(&key) {
            _ if indices.is_empty() => value,
            whole => whole
                .and_then(|whole| {
                    engine.with_element(&whole.value, &indices, Entry { value, written })
                })
                .ok_or_else(|| format!("`{}` has no such element here", self.name))?,
        };
        if !engine.may_store(&key, &value) {
            return Err(format!(
                "these rules' store cannot hold {} for `{}`",
                program.printer.datum(&value).brief(),
                self.name
            ));
        }
        if let Some(at) = BigStepMachine::of_mut(at) {
            return at.write(&self.key, value);
        }
        let at: &mut RuleMachine = RuleMachine::of_mut(at).ok_or("the program has changed")?;
        let entry = Entry { value, written };
        let bound = at.bound(&key);
        at.edit(|state| {
            match bound.and_then(|bound| bound.binder) {
                Some(binder) => state.rebind(engine, &binder, entry),
                None => state.focus.write(engine, &key, entry),
            }
            state.next = Next::Undecided(MOST_GOALS);
            state.picked = None;
            state.look_further(&program);
        });
        Ok(())
    }

    fn unknown_names(&self) -> Vec<Name> {
        if self.is_known { Vec::new() } else { vec![self.name.clone()] }
    }
}
