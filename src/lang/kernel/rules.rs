//! What a rules file says, and the words it says it in.

use super::code::{Cell, CellId, Code};
use super::evaluate::{Logic, evaluate};
use super::fault::{Cause, Fault};
use super::operators::{Meter, apply, apply_quickly};
use super::state::{Slot, State};
use super::table::Table;
use super::{Form, Op, Value};
use crate::semantics::{Figure, Pause, Rule};

/// One set of rules. The driver finds redexes and keeps the store; all that differs between courses is here.
pub trait Rules: 'static {
    fn character(&self) -> Character;

    /// Which parts of a form have context rules, and what its axiom rewrites it to.
    fn shape(&self, form: Form) -> Shape;

    /// The axioms.
    fn contract(&self, redex: &Redex<'_>) -> Contraction;

    /// The context rule that steps part `kid` of a form. `finishes` says that the part becomes a value.
    fn context(&self, form: Form, kid: usize, finishes: bool) -> &'static Rule;

    /// The big-step rules: what comes next for a form whose premises so far gave `values`.
    /// A literal is given its own value, where that is known.
    fn big_step(&self, form: Form, values: &[Value]) -> (&'static Rule, Plan);

    fn figure(&self) -> Figure;

    /// The driver's loop, compiled anew for each set of rules so that `contract` is inlined in it.
    fn run(&self, state: &mut State, code: &Code, until: u64, pause: Pause) -> bool {
        // A copy of the loop that never asks about pauses is worth its size.
        if pause == Pause::NEVER {
            state.run(self, code, until, Pause::NEVER)
        } else {
            state.run(self, code, until, pause)
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Character {
    pub names: Names,
    /// Statements have no value, and stand apart from expressions.
    pub statements: bool,
    pub logic: Logic,
    /// An unbound variable reads as 0.
    pub unset_zero: bool,
}

impl Character {
    pub const fn expressions(names: Names) -> Character {
        Character {
            names,
            statements: false,
            logic: Logic::ShortCircuit,
            unset_zero: false,
        }
    }
}

/// How a name gets its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Names {
    None,
    Store,
    Substitution,
    Environment,
}

#[derive(Clone, Copy)]
pub enum Shape {
    /// A value, which takes no step.
    Value,
    /// A redex once its first so many parts are values.
    Operands(u8),
    /// As `Operands`, and its axiom gives this term.
    Rewrites(u8, &'static Template),
    /// A sequence that goes on to its second part in the same step that finishes its first.
    FallsThrough,
    /// A `let` whose body steps in place, with the name bound.
    Scope,
}

/// The right side of an axiom, in terms of the parts of its left side.
pub enum Template {
    Part(usize),
    /// The loop itself.
    Again,
    True,
    False,
    Skip,
    Node(Form, &'static [Template]),
}

/// What takes a redex's place.
#[derive(Clone, Debug)]
pub enum Reduct {
    Value(Value),
    /// A value, with the redex's variable set to `stored`.
    Assigned {
        stored: Value,
        result: Value,
    },
    /// A term, and the first cell to come to in it.
    Term(CellId, CellId),
    /// The loop's template.
    Unfolded,
    /// The body of a `let`, with its value for its name.
    Substituted,
}

pub type Contraction = Result<(&'static Rule, Reduct), Box<Fault>>;

/// What a big-step rule asks for next.
pub enum Plan {
    /// A premise about this part.
    Premise(usize),
    /// A premise about this part, whose value is the conclusion's too.
    Last(usize),
    /// The body of a `let`, with the first value for its name.
    Body,
    /// The loop again.
    Again,
    /// A side condition: the value of this part, an expression, in one go.
    Compute(usize),
    Literal,
    Lookup,
    Assign {
        stored: Value,
        result: Value,
    },
    Give(Value),
    Fail(Cause),
}

impl From<Result<Value, Cause>> for Plan {
    fn from(result: Result<Value, Cause>) -> Plan {
        result.map_or_else(Plan::Fail, Plan::Give)
    }
}

/// A term whose operands are values, and the store around it.
///
/// Whatever takes a `Redex` or returns a `Contraction` is inlined into the driver's loop. One call that is not would
/// put them both in memory, which makes every step several times slower.
pub struct Redex<'a> {
    pub(super) id: CellId,
    pub(super) cell: &'a Cell,
    pub(super) code: &'a Code,
    pub(super) values: &'a [Value],
    pub(super) slots: &'a Table<Slot>,
    pub(super) meter: &'a Meter,
}

impl Redex<'_> {
    #[inline(always)]
    pub fn form(&self) -> Form {
        self.cell.form
    }

    #[inline(always)]
    pub fn value(&self, operand: usize) -> &Value {
        &self.values[self.cell.depth as usize + operand]
    }

    #[inline(always)]
    pub fn part(&self, kid: usize) -> Reduct {
        Reduct::Term(self.cell.kids[kid], self.cell.entries[kid])
    }

    /// The term that its shape's template gives.
    #[inline(always)]
    pub fn rewritten(&self) -> Reduct {
        Reduct::Term(self.cell.becomes, self.cell.entries[3])
    }

    /// By `rule`, to the value of its variable.
    #[inline(always)]
    pub fn lookup(&self, rule: &'static Rule) -> Contraction {
        match self
            .code
            .or_unset(self.slots[self.cell.slot].value.as_ref())
        {
            Some(value) => Ok((rule, Reduct::Value(value))),
            None => Err(self.stuck(rule, Cause::Unbound)),
        }
    }

    /// By `rule`, to the result of an operator.
    #[inline(always)]
    pub fn apply(&self, rule: &'static Rule, op: Op, left: &Value, right: &Value) -> Contraction {
        if let Some(value) = apply_quickly(op, left, right) {
            return Ok((rule, Reduct::Value(value)));
        }
        match apply(op, left, right, self.meter) {
            Ok(value) => Ok((rule, Reduct::Value(value))),
            Err(cause) => Err(self.stuck(rule, cause)),
        }
    }

    /// The truth of a value that `rule` needs to be a boolean.
    #[inline(always)]
    pub fn truth(&self, rule: &'static Rule, value: &Value) -> Result<bool, Box<Fault>> {
        match value.truth() {
            Some(truth) => Ok(truth),
            None => Err(self.stuck(rule, Cause::NotBoolean(value.clone()))),
        }
    }

    /// The value of part `kid`, an expression, in one go.
    #[inline(always)]
    pub fn compute(&self, rule: &'static Rule, kid: usize) -> Result<Value, Box<Fault>> {
        let (code, slots) = (self.code, self.slots);
        self.meter.charge(u64::from(code[self.cell.kids[kid]].size));
        match evaluate(code, self.cell.kids[kid], self.meter, &mut |slot| {
            code.or_unset(slots[slot].value.as_ref())
        }) {
            Ok(value) => Ok(value),
            Err((cell, cause)) => Err(fault(rule, cell, cause)),
        }
    }

    #[inline(always)]
    pub fn stuck(&self, rule: &'static Rule, cause: Cause) -> Box<Fault> {
        fault(rule, self.id, cause)
    }
}

#[cold]
#[inline(never)]
fn fault(rule: &'static Rule, cell: CellId, cause: Cause) -> Box<Fault> {
    Box::new(Fault { rule, cell, cause })
}
