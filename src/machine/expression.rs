//! Expressions and variables typed into the debugger.

use super::big_steps::{self, BigStepMachine};
use super::state::Next;
use super::store::{self, HasStore};
use super::{RuleMachine, RuleProgram};
use crate::engine::{Attempt, MOST_GOALS};
use crate::semantics::{
    Binding, Datum, Expression, Machine, Name, Pause, Place, Program, Status, closest, grouped,
    stamp,
};
use crate::syntax::Span;
use crate::term::{Entry, Operator, Symbol, Term, Undefined, deep};
use std::any::Any;

/// Work enough for any question, and little enough not to be waited for.
const MOST_WORK: u64 = 200_000;

/// WHILE's arithmetic and logic over the store, which the debugger understands in every language.
pub enum Formula {
    Value(Term),
    /// The store's value for this key.
    Variable(Term),
    Not(Box<Formula>),
    Binary(Operator, Box<[Formula; 2]>),
    /// An array, and an index.
    Element(Box<[Formula; 2]>),
}

/// What was typed, read in each way that it can be.
#[derive(Default)]
pub struct Question {
    pub formula: Option<Formula>,
    /// As a program, to be run where it is no formula or has no value as one.
    pub term: Option<Term>,
}

/// Why a formula has no value.
enum Fault {
    Unbound(Term),
    NotBoolean(Term),
    NoElement(Term, Term),
    Undefined(Undefined, Operator, Term, Term),
}

impl Formula {
    /// If the term is made of nothing but the usual operators.
    fn of(term: &Term, program: &RuleProgram) -> Option<Formula> {
        let key: &str = term
            .form()
            .map_or("", |form| &program.engine.definition.grammar.forms[usize::from(form.0)].key);
        let word: Vec<&str> =
            key.split(' ').filter(|word| !["_", "(", ")"].contains(word)).collect();
        let operand = |term: &Term| deep(|| Formula::of(term, program));
        Some(match (term, &word[..], term.kids()) {
            (Term::Name { .. } | Term::Location(_), ..) => Formula::Variable(term.clone()),
            (_, ["@"], _) => Formula::Variable(term.clone()),
            (_, ["[", "]"], [array, index]) => {
                Formula::Element(Box::new([operand(array)?, operand(index)?]))
            }
            (_, ["not" | "¬"], [only]) => Formula::Not(Box::new(operand(only)?)),
            (_, ["!"], [only]) if only.as_name().is_some() || matches!(only, Term::Location(_)) => {
                operand(only)?
            }
            (_, [word], [left, right]) => Formula::Binary(
                Operator::spelled(word)?,
                Box::new([operand(left)?, operand(right)?]),
            ),
            _ => program.engine.is_value(term).then(|| Formula::Value(term.clone()))?,
        })
    }

    /// Its value, or none if one of its variables is not set. `given` stands for one of them.
    pub(super) fn checked(
        &self,
        at: &dyn HasStore,
        given: Option<&(Term, Term)>,
    ) -> Result<Option<Term>, String> {
        match self.value_given(at, given) {
            Err(Fault::Unbound(_)) => Ok(None),
            other => other.map(Some).map_err(|fault| fault.message(at)),
        }
    }

    fn value(&self, at: &dyn HasStore) -> Result<Term, Fault> {
        self.value_given(at, None)
    }

    fn value_given(&self, at: &dyn HasStore, given: Option<&(Term, Term)>) -> Result<Term, Fault> {
        let variable = |key: &Term| {
            (given.filter(|(name, _)| name == key))
                .map(|(_, value)| value.clone())
                .or_else(|| Some(at.entry_named(key)?.value))
                .or_else(|| at.program().unset_value())
                .ok_or_else(|| Fault::Unbound(key.clone()))
        };
        let operand = |formula: &Formula| match formula {
            Formula::Value(value) => Ok(value.clone()),
            Formula::Variable(key) => variable(key),
            _ => deep(|| formula.value_given(at, given)),
        };
        let truth = |term: Term| term.as_truth().ok_or(Fault::NotBoolean(term));
        match self {
            Formula::Value(_) | Formula::Variable(_) => operand(self),
            Formula::Element(operands) => {
                let (array, index) = (operand(&operands[0])?, operand(&operands[1])?);
                let element = at.program().engine.array(&array).and_then(|map| map.get(&index));
                let element: Option<Term> = element.map(|entry| entry.value.clone());
                element.ok_or(Fault::NoElement(array, index))
            }
            Formula::Not(inner) => Ok(Term::truth(!truth(operand(inner)?)?)),
            Formula::Binary(operator @ (Operator::And | Operator::Or), operands) => {
                match truth(operand(&operands[0])?)? {
                    decides if decides == (*operator == Operator::Or) => Ok(Term::truth(decides)),
                    _ => operand(&operands[1]),
                }
            }
            Formula::Binary(operator, operands) => {
                let (left, right) = (operand(&operands[0])?, operand(&operands[1])?);
                operator
                    .apply(&left, &right, &mut 0)
                    .map_err(|why| Fault::Undefined(why, *operator, left, right))
            }
        }
    }

    pub(super) fn names(&self) -> Vec<Name> {
        let (mut names, mut pending): (Vec<Name>, Vec<&Formula>) = (Vec::new(), vec![self]);
        while let Some(formula) = pending.pop() {
            match formula {
                Formula::Value(_) => {}
                Formula::Variable(key) => {
                    names.extend(key.as_name().map(|name| name.text().into()))
                }
                Formula::Not(inner) => pending.push(inner),
                Formula::Binary(_, operands) | Formula::Element(operands) => {
                    pending.extend(operands.iter())
                }
            }
        }
        names
    }
}

/// A long sum is as deep as it is long.
impl Drop for Formula {
    fn drop(&mut self) {
        let leaf = || Formula::Value(Term::small(0));
        match self {
            Formula::Not(inner) => deep(|| **inner = leaf()),
            Formula::Binary(_, operands) | Formula::Element(operands) => {
                deep(|| **operands = [leaf(), leaf()])
            }
            _ => {}
        }
    }
}

impl Fault {
    fn message(self, at: &dyn HasStore) -> String {
        let brief = |term: &Term| at.program().printer.datum(term).brief();
        match self {
            Fault::Unbound(key) => {
                let (name, bound) = (at.program().name_of(&key), at.store());
                let slip: String = closest(&name, bound.keys().map(|name| &**name))
                    .map_or(String::new(), |meant| format!(": did you mean `{meant}`?"));
                format!("`{name}` is unbound{slip}")
            }
            Fault::NoElement(array, index) => {
                format!("{} has no element {}", brief(&array), brief(&index))
            }
            Fault::NotBoolean(value) => format!("{} is not a boolean", brief(&value)),
            Fault::Undefined(Undefined::DivisionByZero, ..) => "division by zero".to_owned(),
            Fault::Undefined(Undefined::TooManyDigits, ..) => {
                crate::engine::Halt::TooManyDigits.message()
            }
            Fault::Undefined(Undefined::Operands, operator, left, right) => {
                at.program().printer.operands(operator, &left, &right)
            }
        }
    }
}

impl RuleProgram {
    /// What a variable with no value reads as, if anything.
    fn unset_value(&self) -> Option<Term> {
        let default = self.engine.definition.grammar.sorts[self.engine.store_sort()?.index()]
            .default
            .as_ref()?;
        self.search().build(default, &mut Attempt::new(&[])).ok()?
    }
}

/// What a term of the program would come to with the store as it is. It changes nothing.
pub(super) fn value_of(term: &Term, at: &dyn HasStore) -> Result<Term, String> {
    match Formula::of(term, at.program()) {
        Some(formula) => formula.value(at).map_err(|fault| fault.message(at)),
        None => run(term, at),
    }
}

/// With the values of the `let`s around the redex put in, where those are the variables.
fn with_lets(term: &Term, at: &dyn HasStore) -> Term {
    let names = term.names().into_iter().filter(|_| at.program().has_lets);
    let entry = |symbol: Symbol| at.entry(&Term::name(symbol.text(), Span::default()));
    let entries: Vec<(Symbol, Entry)> =
        names.filter_map(|name| Some((name, entry(name)?))).collect();
    let values: Vec<(Symbol, &Term)> =
        entries.iter().map(|(name, entry)| (*name, &entry.value)).collect();
    at.program().engine.signature.substitute(term, &values, &mut 0)
}

/// On a machine of its own, so that what it assigns is forgotten.
fn run(term: &Term, at: &dyn HasStore) -> Result<Term, String> {
    let locals: Vec<Term> = RuleMachine::of(at).map(RuleMachine::locals).unwrap_or_default();
    let named = locals.iter().filter_map(|key| Some((key.kids().first()?.as_name()?, key)));
    let term: Term =
        at.program().engine.signature.substitute(term, &named.collect::<Vec<_>>(), &mut 0);
    let program: RuleProgram = at
        .program()
        .sibling(with_lets(&term, at), at.store_term())
        .map_err(|error| error.message)?;
    let engine = program.engine;
    // Under rules for statements, an expression has only big steps.
    let is_program = |sort| engine.signature.belongs(&term, sort);
    let no_value = || "it is a statement, and has no value".to_owned();
    if engine.runs_by_big_steps()
        || (!engine.program_sort().is_some_and(is_program) && program.has_big_steps())
    {
        return big_steps::value(&program, MOST_WORK)?.ok_or_else(no_value);
    }
    let mut machine: RuleMachine = program.machine();
    while machine.work() < MOST_WORK
        && machine.advance(machine.step() + MOST_WORK - machine.work(), Pause::NEVER)
    {}
    match machine.status() {
        Status::Finished(_) => {
            program.engine.finish(&machine.configuration()).flatten().ok_or_else(no_value)
        }
        Status::Stuck(stuck) => Err(stuck.message),
        Status::Limit(limit) => Err(limit.message),
        Status::Running | Status::NeedsInput => {
            Err(format!("it has no value after {} steps", grouped(machine.step())))
        }
    }
}

pub struct Asked {
    question: Question,
    assigns: bool,
    unknown: Vec<Name>,
}

impl Question {
    pub(super) fn about(self, program: &RuleProgram) -> Asked {
        let mut unknown: Vec<Name> = match (&self.formula, &self.term) {
            (Some(formula), _) => formula.names(),
            (None, term) => term
                .iter()
                .flat_map(|term| term.names().into_iter().filter(|&name| term.has_free(name)))
                .map(|name| name.text().into())
                .collect(),
        };
        unknown.sort();
        unknown.dedup();
        unknown.retain(|name| !program.knows(name));
        let key = |term: &Term| {
            term.form().map(|form| {
                program.engine.definition.grammar.forms[usize::from(form.0)].key.as_str()
            })
        };
        Asked {
            assigns: self.formula.is_none() && self.term.as_ref().and_then(key) == Some("_ := _"),
            question: self,
            unknown,
        }
    }
}

impl Asked {
    fn value(&self, at: &dyn Machine) -> Result<Term, String> {
        let at: &dyn HasStore = store::of(at).ok_or("the program has changed")?;
        match (self.question.formula.as_ref().map(|formula| formula.value(at)), &self.question.term)
        {
            (Some(Ok(value)), _) => Ok(value),
            (Some(Err(fault)), term) => {
                term.as_ref().and_then(|term| run(term, at).ok()).ok_or_else(|| fault.message(at))
            }
            (None, Some(term)) => run(term, at),
            (None, None) => Err("it is no expression".to_owned()),
        }
    }
}

impl Expression for Asked {
    fn evaluate(&self, at: &dyn Machine) -> Result<Datum, String> {
        let value: Term = self.value(at)?;
        Ok(store::of(at).map_or(Datum::Nothing, |at| at.program().printer.datum(&value)))
    }

    fn holds(&self, at: &dyn Machine) -> bool {
        let value: Option<Term> = match (&self.question, store::of(at)) {
            (Question { formula: Some(formula), term: None }, Some(at)) => formula.value(at).ok(),
            _ => self.value(at).ok(),
        };
        value.is_some_and(|value| value.as_truth() == Some(true))
    }

    fn misfit_as_condition(&self) -> Option<&'static str> {
        const NUMBER: &str = "it is a number, and never true; compare it with another";
        match &self.question.formula {
            Some(Formula::Binary(operator, _))
                if !operator.compares() && !matches!(operator, Operator::And | Operator::Or) =>
            {
                Some(NUMBER)
            }
            Some(Formula::Value(value)) if value.as_truth().is_none() => Some(NUMBER),
            _ => self.assigns.then_some("it assigns; to compare, write `==`"),
        }
    }

    fn unknown_names(&self) -> Vec<Name> {
        self.unknown.clone()
    }
}

pub struct Variable {
    key: Term,
    name: Name,
    /// Of an element, outermost first.
    indices: Vec<Formula>,
    is_known: bool,
}

impl Variable {
    pub(super) fn named(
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
        let values = self.indices.iter().map(|index| index.value(at));
        values.collect::<Result<_, Fault>>().map_err(|fault| fault.message(at))
    }
}

impl Place for Variable {
    fn variable(&self) -> Option<&str> {
        self.indices.is_empty().then_some(&self.name)
    }

    fn read(&self, at: &dyn Machine) -> Option<Binding> {
        let at: &dyn HasStore = store::of(at)?;
        let element = |array: Entry, index: &Term| {
            at.program().engine.array(&array.value)?.get(index).cloned()
        };
        let entry: Entry =
            (self.indices(at).ok()?.iter()).try_fold(at.entry_named(&self.key)?, element)?;
        Some(stamp::binding(at.program().printer.datum(&entry.value), entry.written))
    }

    fn write(&self, at: &mut dyn Machine, value: &dyn Expression) -> Result<(), String> {
        let value: Term = (value as &dyn Any)
            .downcast_ref::<Asked>()
            .ok_or("the program has changed")?
            .value(at)?;
        let before: &dyn HasStore = store::of(at).ok_or("the program has changed")?;
        let program: RuleProgram = before.program().clone();
        let engine = program.engine;
        if program.store.is_none() {
            return Err(
                "substitution leaves no store to change: run with `--rules environment`".to_owned()
            );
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
