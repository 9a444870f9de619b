//! What a program means, by recursion on its tree. It has no rules, no substitution and no steps.
//!
//! A thread runs to its end as soon as it starts, which is right for threads that share no variable that they write.

use super::tree::{Form, Name, Tree};
use dashu_int::IBig;
use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

/// The rule sets in force, as far as they change what a run ends with.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meaning {
    pub is_strict: bool,
    /// Whether a difference stops at 0.
    pub truncates: bool,
    pub unset_is_zero: bool,
    /// Whether any integer but 0 is a condition that holds.
    pub numbers_hold: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Integer(IBig),
    Truth(bool),
    Text(&'static str),
    Array(Vec<Value>),
    /// A definition, and the scope that it stands in.
    Function(Rc<(Tree, Scope)>),
}

/// The value of `skip`, and of most statements.
const NOTHING: Value = Value::Truth(false);

/// Why a term has no value.
#[derive(Clone, Debug, PartialEq)]
pub enum Exit {
    Break,
    Continue,
    Return(Value),
    Halt,
    /// What `try` catches, with the kind of stuck term that it is if nothing does.
    Exception(&'static str),
    Stuck(&'static str),
    /// A thread did not come to a value, so the ending depends on how far the others had got.
    Race,
    OutOfFuel,
}

const ILL_TYPED: Exit = Exit::Stuck("type");

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scope {
    /// The names that the program's top level assigns, and then those declared, innermost last.
    /// One with no cell is in the store.
    names: Vec<(Name, Option<usize>)>,
    /// In a function or a thread, every declaration gets a cell.
    is_private: bool,
}

/// A call that was made.
pub struct Record {
    /// As in `f(1, 2)`.
    pub call: String,
    /// 1 for a call from the top level.
    pub depth: usize,
    pub result: Option<Value>,
}

pub struct Run<'a> {
    /// In the order in which they began.
    pub calls: Vec<Record>,
    depth: usize,
    pub store: BTreeMap<Name, Value>,
    pub output: String,
    /// How many more nodes may be evaluated.
    pub fuel: u32,
    /// Whether it met a form that has no big-step rule.
    pub needs_small_steps: bool,
    meaning: Meaning,
    cells: Vec<Value>,
    input: std::slice::Iter<'a, i64>,
    choices: std::slice::Iter<'a, usize>,
    line_end: &'static str,
}

/// Each of `choices` is 1 for the left of a choice or 2 for the right. After them it goes left.
pub fn interpret<'a>(
    program: &Tree,
    meaning: Meaning,
    input: &'a [i64],
    choices: &'a [usize],
    fuel: u32,
) -> (Result<Value, Exit>, Run<'a>) {
    let ends_own_lines = program.has(&|form| matches!(form, Form::Text(it) if it.contains('\n')));
    let mut run = Run {
        calls: Vec::new(),
        depth: 0,
        store: BTreeMap::new(),
        output: String::new(),
        fuel,
        needs_small_steps: false,
        meaning,
        cells: Vec::new(),
        input: input.iter(),
        choices: choices.iter(),
        line_end: if ends_own_lines { "" } else { "\n" },
    };
    let globals = program.kids.iter().filter_map(|statement| match &statement.form {
        Form::Assign(name) => Some((name.clone(), None)),
        _ => None,
    });
    (run.value(program, &Scope { names: globals.collect(), is_private: false }), run)
}

impl Run<'_> {
    fn value(&mut self, tree: &Tree, scope: &Scope) -> Result<Value, Exit> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Exit::OutOfFuel)?;
        self.needs_small_steps |= {
            use Form::*;
            matches!(
                tree.form,
                Break | Continue | Halt | Abort | Throw | Return | Try | Par | Spawn
            )
        };
        Ok(match (&tree.form, &tree.kids[..]) {
            (Form::Integer(number), _) => Value::Integer(number.clone()),
            (Form::Truth(truth), _) => Value::Truth(*truth),
            (Form::Text(text), _) => Value::Text(text),
            (Form::Skip, _) => NOTHING,
            (Form::Variable(name), _) => self.get(name, scope)?,
            (Form::Operator(word), [left, right]) => {
                match operate(word, self.value(left, scope)?, self.value(right, scope)?)? {
                    Value::Integer(number) if self.meaning.truncates && *word == "-" => {
                        Value::Integer(number.max(0.into()))
                    }
                    value => value,
                }
            }
            (Form::Not, [operand]) => Value::Truth(!self.truth(operand, scope)?),
            (Form::And | Form::Or, [left, right]) => {
                let decisive: bool = tree.form == Form::Or;
                let left: bool = self.truth(left, scope)?;
                if left && !decisive && self.meaning.numbers_hold {
                    return self.value(right, scope);
                }
                let right: bool = match self.meaning.is_strict {
                    true => self.truth(right, scope).map_err(held_back)?,
                    false => left == decisive || self.truth(right, scope)?,
                };
                Value::Truth(if left == decisive { left } else { right })
            }
            (Form::If | Form::Conditional, [test, branches @ ..]) => {
                match branches.get(usize::from(!self.truth(test, scope)?)) {
                    Some(branch) => self.value(branch, scope)?,
                    None => NOTHING,
                }
            }
            (Form::Effect, [inner]) => self.value(inner, scope)?,
            (Form::Read, _) => self.read()?,
            (Form::ReadInto(name), _) => {
                let value: Value = self.read()?;
                self.set(name, value, scope)
            }
            (Form::Print, parts) => {
                let text: String =
                    self.values(parts, scope)?.iter().map(Value::to_string).collect();
                self.output += &(text + self.line_end);
                NOTHING
            }
            (Form::Array, elements) => Value::Array(self.values(elements, scope)?),
            (Form::NewArray, [size, each]) => {
                match (self.value(size, scope)?, self.value(each, scope)?) {
                    (Value::Integer(size), each) => {
                        Value::Array(vec![each; size.try_into().map_err(|_| Exit::Stuck("index"))?])
                    }
                    _ => return Err(ILL_TYPED),
                }
            }
            (Form::Length, [array]) => match self.value(array, scope)? {
                Value::Array(elements) => Value::Integer(elements.len().into()),
                _ => return Err(ILL_TYPED),
            },
            // A variable that is indexed is looked up after its index.
            (Form::Element, [array @ Tree { form: Form::Variable(_), .. }, index]) => {
                let index: Value = self.value(index, scope)?;
                element(&mut self.value(array, scope)?, &index)?.clone()
            }
            (Form::Element, [array, index]) => {
                element(&mut self.value(array, scope)?, &self.value(index, scope)?)?.clone()
            }
            (Form::Assign(name), [value]) => {
                let value: Value = self.value(value, scope)?;
                self.set(name, value, scope)
            }
            (Form::Assign(name), [indices @ .., value]) => {
                let (indices, value) = (self.values(indices, scope)?, self.value(value, scope)?);
                let mut whole: Value = self.get(name, scope)?;
                *indices.iter().try_fold(&mut whole, element)? = value.clone();
                self.set(name, whole, scope);
                value
            }
            (Form::AssignAll(names), values) => {
                for (name, value) in names.iter().zip(self.values(values, scope)?) {
                    self.set(name, value, scope);
                }
                NOTHING
            }
            (Form::Block, statements) => self.block(statements, scope.clone())?,
            (Form::Call(name), arguments) => self.call(name, arguments, scope)?,
            (Form::While, [test, body]) => {
                while self.truth(test, scope)? && self.turn(body, scope)? {}
                NOTHING
            }
            (Form::Repeat | Form::DoWhile, [test, body]) => {
                let again: bool = tree.form == Form::DoWhile;
                while self.turn(body, scope)? && self.truth(test, scope)? == again {}
                NOTHING
            }
            (Form::For, [test, body, next, first]) => {
                let mut scope: Scope = scope.clone();
                self.statement(first, &mut scope)?;
                while self.truth(test, &scope)? && self.turn(body, &scope)? {
                    self.value(next, &scope)?;
                }
                NOTHING
            }
            (Form::Count(name, by), [first, last, body]) => {
                let bounds = (self.value(first, scope)?, self.value(last, scope)?);
                let (Value::Integer(mut at), Value::Integer(last)) = bounds else {
                    return Err(ILL_TYPED);
                };
                while (&last - &at) * by >= IBig::ZERO {
                    self.set(name, Value::Integer(at.clone()), scope);
                    if !self.turn(body, scope)? {
                        break;
                    }
                    at += by;
                }
                NOTHING
            }
            (Form::Loop, [count, body]) => {
                let Value::Integer(mut left) = self.value(count, scope)? else {
                    return Err(ILL_TYPED);
                };
                while left > IBig::ZERO && self.turn(body, scope)? {
                    left -= 1;
                }
                NOTHING
            }
            (Form::Break, _) => return Err(Exit::Break),
            (Form::Continue, _) => return Err(Exit::Continue),
            (Form::Halt, _) => return Err(Exit::Halt),
            (Form::Abort, _) => return Err(Exit::Stuck("abort")),
            (Form::Throw, _) => return Err(Exit::Exception("exception")),
            (Form::Return, [value]) => return Err(Exit::Return(self.value(value, scope)?)),
            (Form::Try, [body, handler]) => match self.value(body, scope) {
                Err(Exit::Exception(_)) => self.value(handler, scope)?,
                other => other?,
            },
            (Form::Claim(_), [test]) => {
                self.truth(test, scope)?.then_some(NOTHING).ok_or(Exit::Stuck("assertion"))?
            }
            (Form::Either, sides) => {
                let side: usize = self.choices.next().map_or(0, |choice| choice - 1);
                self.value(&sides[side], scope)?
            }
            (Form::Par | Form::Spawn, threads) => {
                let scope = Scope { is_private: true, ..scope.clone() };
                let race = |exit: Exit| if exit == Exit::OutOfFuel { exit } else { Exit::Race };
                self.values(threads, &scope).map_err(race)?.into_iter().nth(1).unwrap_or(NOTHING)
            }
            _ => panic!("`{tree}` cannot stand here"),
        })
    }

    fn values(&mut self, trees: &[Tree], scope: &Scope) -> Result<Vec<Value>, Exit> {
        trees.iter().map(|tree| self.value(tree, scope)).collect()
    }

    fn truth(&mut self, tree: &Tree, scope: &Scope) -> Result<bool, Exit> {
        match self.value(tree, scope)? {
            Value::Truth(truth) => Ok(truth),
            Value::Integer(number) if self.meaning.numbers_hold => Ok(number != IBig::ZERO),
            _ => Err(ILL_TYPED),
        }
    }

    /// Runs a loop's body, and gives whether the loop goes on.
    fn turn(&mut self, body: &Tree, scope: &Scope) -> Result<bool, Exit> {
        match self.value(body, scope) {
            Ok(_) | Err(Exit::Continue) => Ok(true),
            Err(Exit::Break) => Ok(false),
            Err(other) => Err(other),
        }
    }

    fn block(&mut self, statements: &[Tree], mut scope: Scope) -> Result<Value, Exit> {
        statements.iter().try_fold(NOTHING, |_, statement| self.statement(statement, &mut scope))
    }

    fn statement(&mut self, tree: &Tree, scope: &mut Scope) -> Result<Value, Exit> {
        match &tree.form {
            Form::Declare(name) => {
                let value: Value = self.value(&tree.kids[0], scope)?;
                self.declare(name, scope);
                self.set(name, value, scope);
            }
            Form::Define(name, _) => {
                self.declare(name, scope);
                self.set(name, Value::Function(Rc::new((tree.clone(), scope.clone()))), scope);
            }
            _ => return self.value(tree, scope),
        }
        Ok(NOTHING)
    }

    /// A declaration that hides nothing leaves its variable in the store.
    fn declare(&mut self, name: &Name, scope: &mut Scope) {
        let hides: bool = scope.names.iter().any(|(outer, _)| outer == name);
        let cell: Option<usize> = (hides || scope.is_private).then_some(self.cells.len());
        self.cells.push(NOTHING);
        scope.names.push((name.clone(), cell));
    }

    fn call(&mut self, name: &Name, arguments: &[Tree], scope: &Scope) -> Result<Value, Exit> {
        let arguments: Vec<Value> = self.values(arguments, scope)?;
        let Value::Function(function) = self.get(name, scope)? else { return Err(ILL_TYPED) };
        let (Tree { form: Form::Define(_, parameters), kids }, outer) = &*function else {
            unreachable!("a function is made of a definition")
        };
        if parameters.len() != arguments.len() {
            return Err(Exit::Stuck("call"));
        }
        let shown: Vec<String> = arguments.iter().map(Value::named).collect();
        let name: String = Value::Function(function.clone()).named();
        let (index, call) = (self.calls.len(), format!("{name}({})", shown.join(", ")));
        self.depth += 1;
        self.calls.push(Record { call, depth: self.depth, result: None });
        let mut scope = Scope { is_private: true, ..outer.clone() };
        for (parameter, argument) in parameters.iter().zip(arguments) {
            self.declare(parameter, &mut scope);
            self.set(parameter, argument, &scope);
        }
        let ending = match stacker::maybe_grow(1 << 18, 1 << 22, || self.value(&kids[0], &scope)) {
            Err(Exit::Return(value)) => Ok(value),
            other => other,
        };
        self.depth -= 1;
        self.calls[index].result = ending.clone().ok();
        ending
    }

    fn get(&self, name: &Name, scope: &Scope) -> Result<Value, Exit> {
        let value: Option<&Value> = match scope.cell(name) {
            Some(cell) => Some(&self.cells[cell]),
            None => self.store.get(name),
        };
        let zero: Option<Value> = self.meaning.unset_is_zero.then_some(Value::Integer(IBig::ZERO));
        value.cloned().or(zero).ok_or(Exit::Stuck("unbound-variable"))
    }

    /// Gives the value back, as an assignment does.
    fn set(&mut self, name: &Name, value: Value, scope: &Scope) -> Value {
        match scope.cell(name) {
            Some(cell) => self.cells[cell] = value.clone(),
            None => _ = self.store.insert(name.clone(), value.clone()),
        }
        value
    }

    fn read(&mut self) -> Result<Value, Exit> {
        self.input.next().map(|&number| Value::Integer(number.into())).ok_or(Exit::Stuck("input"))
    }
}

impl Value {
    /// As it is shown in a call, where a function goes by the name that it was defined with.
    pub fn named(&self) -> String {
        match self {
            Value::Function(it) if let Form::Define(name, _) = &it.0.form => name.to_string(),
            other => other.to_string(),
        }
    }
}

impl Scope {
    fn cell(&self, name: &Name) -> Option<usize> {
        self.names.iter().rfind(|(declared, _)| declared == name)?.1
    }
}

/// Under `strict-and`, no jump leaves the right operand of `and` or `or`.
fn held_back(exit: Exit) -> Exit {
    match exit {
        Exit::Exception(kind) => Exit::Stuck(kind),
        Exit::Stuck(_) | Exit::Race | Exit::OutOfFuel => exit,
        _ => Exit::Stuck("no-rule"),
    }
}

fn element<'v>(array: &'v mut Value, index: &Value) -> Result<&'v mut Value, Exit> {
    let (Value::Array(elements), Value::Integer(index)) = (array, index) else {
        return Err(ILL_TYPED);
    };
    usize::try_from(index).ok().and_then(|at| elements.get_mut(at)).ok_or(Exit::Stuck("index"))
}

fn operate(word: &str, left: Value, right: Value) -> Result<Value, Exit> {
    use Value::{Integer, Truth};
    Ok(match (left, word, right) {
        (Integer(_), "/" | "%", Integer(divisor)) if divisor == IBig::ZERO => {
            return Err(Exit::Exception("division-by-zero"));
        }
        (Integer(a), "+", Integer(b)) => Integer(a + b),
        (Integer(a), "-", Integer(b)) => Integer(a - b),
        (Integer(a), "*", Integer(b)) => Integer(a * b),
        (Integer(a), "/", Integer(b)) => Integer(a / b),
        (Integer(a), "%", Integer(b)) => Integer(a % b),
        (Integer(a), "<", Integer(b)) => Truth(a < b),
        (Integer(a), "<=", Integer(b)) => Truth(a <= b),
        (Integer(a), ">", Integer(b)) => Truth(a > b),
        (Integer(a), ">=", Integer(b)) => Truth(a >= b),
        (Integer(a), "==" | "!=", Integer(b)) => Truth((a == b) == (word == "==")),
        (Truth(a), "==" | "!=", Truth(b)) => Truth((a == b) == (word == "==")),
        _ => return Err(ILL_TYPED),
    })
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Integer(number) => number.fmt(out),
            Value::Truth(truth) => truth.fmt(out),
            Value::Text(text) => text.fmt(out),
            Value::Array(elements) => {
                let shown: Vec<String> = elements.iter().map(Value::to_string).collect();
                write!(out, "[{}]", shown.join(", "))
            }
            Value::Function(function) => function.0.fmt(out),
        }
    }
}
