//! Expressions and places typed into the debugger. They are evaluated by big steps, on a copy.

use super::big_step::{Environment, Evaluator, Halt};
use super::loaded::Loaded;
use super::lower;
use super::machine::{LONGEST_TEXT, Stepper};
use super::runtime::{Digests, Fault, Memory, Slot, datum};
use super::stuck::{FIXED_CODE, NoStep};
use super::tree::{NodeId, NodeKind, Tree, VariableId};
use super::value::{Address, Builtin, Value};
use crate::semantics::{
    Binding, Datum, Expression, Machine, Name, Place, Verdict, Watcher, closest, grouped, stamp,
};
use crate::syntax::Source;
use std::any::Any;
use std::borrow::Cow;
use std::rc::Rc;

const MOST_NODES: u64 = 200_000;

/// How much of a place's text is shown, as in a row of the loop table.
const LONGEST_READ: usize = 4 << 10;

pub struct Typed {
    program: Rc<Loaded>,
    tree: Rc<Tree>,
}

/// Why an expression has no value.
struct NoValue {
    message: String,
    is_given_up: bool,
}

impl From<NoValue> for String {
    fn from(cause: NoValue) -> String {
        cause.message
    }
}

impl Typed {
    pub fn expression(program: &Rc<Loaded>, text: &str) -> Result<Typed, String> {
        let lowered = lower::typed(&Source::new("", text), &program.tree, &|name| {
            program.names.contains_key(name)
        });
        let tree: Tree = lowered.map_err(|error| match error.hint {
            _ if text.trim().is_empty() => "an expression is missing".to_owned(),
            Some(hint) => format!("{}; {hint}", error.message),
            None => error.message,
        })?;
        Ok(Typed { program: program.clone(), tree: Rc::new(tree) })
    }

    pub fn place(program: &Rc<Loaded>, text: &str) -> Result<Typed, String> {
        let place: Typed = Typed::expression(program, text)?;
        match place.tree[place.tree.root].kind {
            NodeKind::Var(_) | NodeKind::Elem => Ok(place),
            _ => Err(format!("`{text}` is no variable, nor an element such as `a[2]`")),
        }
    }

    /// Gives the values of `nodes`, and `memory` as they leave it.
    fn run(
        &self,
        at: &Stepper,
        memory: Memory,
        nodes: &[NodeId],
    ) -> Result<(Vec<Value>, Memory), NoValue> {
        let mut locals: Vec<(VariableId, Slot)> = Vec::new();
        for &free in &self.tree.free {
            let name: &str = &self.tree[free].name;
            let unknown = || NoValue { message: self.out_of_reach(name), is_given_up: false };
            locals.push((free, at.meaning(name).ok_or_else(unknown)?));
        }
        let mut evaluator = Evaluator {
            program: &self.program,
            tree: &self.tree,
            environment: Environment { locals, closure: None },
            globals: at.state.globals.clone(),
            memory,
            world: at.state.world.clone(),
            calls: 0,
            nodes_left: MOST_NODES,
            step: stamp::by_user(at.state.step),
            clock: None,
            recorder: None,
        };
        let values: Result<Vec<Value>, Halt> =
            nodes.iter().map(|&node| evaluator.evaluate(node)).collect();
        let message = |halt: Halt| match halt {
            Halt::TooManyNodes => {
                format!("it has no value after {} rules, so it was given up", grouped(MOST_NODES))
            }
            Halt::Stopped(stop) => match *stop {
                NoStep::Stuck(stuck) => stuck.message,
                NoStep::Limit(limit) => limit.message,
                NoStep::NeedsInput => "it would read input that has not been given yet".to_owned(),
            },
        };
        let cause = |halt: Halt| NoValue {
            is_given_up: !matches!(&halt, Halt::Stopped(stop) if matches!(**stop, NoStep::Stuck(_))),
            message: message(halt),
        };
        Ok((values.map_err(cause)?, evaluator.memory))
    }

    fn value(&self, at: &Stepper) -> Result<(Value, Memory), String> {
        let (values, memory) = self.run(at, at.state.memory.clone(), &[self.tree.root])?;
        Ok((values[0], memory))
    }

    fn out_of_reach(&self, name: &str) -> String {
        if self.program.names.contains_key(name) {
            return format!("`{name}` is not in scope at this step");
        } else if self.program.functions.contains_key(name) {
            return format!(
                "`{name}` is not in scope, or needs a closure, which only the program can make"
            );
        }
        let known = self.program.names.keys().chain(self.program.functions.keys());
        match closest(name, known.map(|known| &**known)) {
            Some(other) => format!("the program has no `{name}`; did you mean `{other}`?"),
            None => format!("the program has no `{name}`"),
        }
    }

    /// The name, if this place is a variable.
    fn name(&self) -> Option<&str> {
        match self.tree[self.tree.root].kind {
            NodeKind::Var(variable) => Some(&self.tree[variable].name),
            _ => None,
        }
    }

    fn element(&self, at: &Stepper, memory: Memory) -> Result<(Address, u32, Memory), String> {
        let (operands, memory) = self.run(at, memory, &self.tree[self.tree.root].children)?;
        match memory.locate(operands[0], operands[1]) {
            Ok((cell, index)) => Ok((cell, index, memory)),
            Err(Fault::FixedCode) => Err(FIXED_CODE.to_owned()),
            // Reading it fails in the same way, with an explanation.
            Err(_) => {
                Err(self.value(at).err().unwrap_or_else(|| "there is no such element".to_owned()))
            }
        }
    }

    /// What this place holds, and the memory that finding it has left.
    fn slot<'a>(&self, at: &'a Stepper) -> Option<(Slot, Cow<'a, Memory>)> {
        if let Some(name) = self.name() {
            let slot: Slot = at.level().slot(at.variable(name)?);
            return (slot.value != Value::UNSET).then_some((slot, Cow::Borrowed(&at.state.memory)));
        }
        let (cell, index, memory) = self.element(at, at.state.memory.clone()).ok()?;
        Some((
            memory.element(Value::cell(cell), Value::integer(index.into())).ok()?,
            Cow::Owned(memory),
        ))
    }

    fn unknown(&self) -> Vec<Name> {
        let Loaded { names, functions, .. } = &*self.program;
        let is_known = |name: &Name| {
            names.contains_key(name)
                || functions.contains_key(name)
                || Builtin::named(name).is_some()
        };
        self.tree
            .free
            .iter()
            .map(|&free| self.tree[free].name.clone())
            .filter(|name| !is_known(name))
            .collect()
    }
}

impl Expression for Typed {
    fn evaluate(&self, at: &dyn Machine) -> Result<Datum, String> {
        let (value, memory) = self.value(Stepper::behind(at))?;
        Ok(datum(&self.program.tree, &memory, value, LONGEST_TEXT))
    }

    fn holds(&self, at: &dyn Machine) -> Verdict<(), (), ()> {
        let at: &Stepper = Stepper::behind(at);
        match self.run(at, at.state.memory.clone(), &[self.tree.root]) {
            Ok((values, _)) if values[0].as_integer().is_some_and(|number| number != 0) => {
                Verdict::Yes(())
            }
            Err(NoValue { is_given_up: true, .. }) => Verdict::Undecided(()),
            _ => Verdict::No(()),
        }
    }

    fn unknown_names(&self) -> Vec<Name> {
        self.unknown()
    }
}

impl Place for Typed {
    fn variable(&self) -> Option<&str> {
        self.name()
    }

    fn read(&self, at: &dyn Machine) -> Option<Binding> {
        let (slot, memory) = self.slot(Stepper::behind(at))?;
        Some(stamp::binding(
            datum(&self.program.tree, &memory, slot.value, LONGEST_READ),
            slot.written,
        ))
    }

    fn watcher(self: Rc<Self>) -> Watcher {
        let mut digests = Digests::default();
        Box::new(move |at| {
            let at: &Stepper = Stepper::behind(at);
            let (slot, memory) = self.slot(at)?;
            // The run will give other cells the locations that were made on a copy.
            let digest: u64 = if memory.is_untouched_from(&at.state.memory) {
                digests.of(&memory, slot.value)
            } else {
                Digests::default().of(&memory, slot.value)
            };
            Some(Datum::Integer(digest.into()))
        })
    }

    fn write(&self, at: &mut dyn Machine, value: &dyn Expression) -> Result<(), String> {
        let at: &mut Stepper = (at as &mut dyn Any).downcast_mut().expect("a Lama machine");
        let value: &Typed = (value as &dyn Any).downcast_ref().expect("a Lama expression");
        let (value, memory) = value.value(at)?;
        let slot = Slot { value, written: stamp::by_user(at.state.step) };
        if let Some(name) = self.name() {
            let home = at.level().home(at.variable(name).ok_or_else(|| self.out_of_reach(name))?);
            at.state.memory = memory;
            at.state.write(home, slot);
        } else {
            let (cell, index, mut memory) = self.element(at, memory)?;
            memory.assign(cell, index, slot).map_err(|fault| match fault {
                Fault::FixedCode => FIXED_CODE,
                _ => "a string holds only integers",
            })?;
            (at.state.memory, at.state.assigned) = (memory, Some((cell, index)));
        }
        at.state.freeze();
        Ok(())
    }

    fn unknown_names(&self) -> Vec<Name> {
        self.unknown()
    }
}
