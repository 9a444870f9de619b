//! The big-step rules. They share the primitives with the machine, and none of its stepping.

use super::recorder::Recorder;
use crate::lang::lama::loaded::Loaded;
use crate::lang::lama::machine::State;
use crate::lang::lama::rules::{self, Steps, big};
use crate::lang::lama::runtime::{
    Application, Contents, Fault, MOST_CALLS, Memory, Paged, Slot, World, matches,
};
use crate::lang::lama::show::Facts;
use crate::lang::lama::stuck::{NoStep, Situation};
use crate::lang::lama::tree::{
    FunctionId, LoopParts, NodeId, NodeKind, Opener, PatternId, Tree, VariableId, deeper,
};
use crate::lang::lama::value::{Address, Builtin, Form, Std, Value};
use crate::semantics::{Name, Phrase, Rule, stamp};
use std::collections::HashMap;
use std::rc::Rc;

pub enum Halt {
    Stopped(Box<NoStep>),
    TooManyNodes,
}

type Evaluated<T = Value> = Result<T, Halt>;

/// The scopes of one call.
#[derive(Default)]
pub struct Environment {
    /// Innermost last.
    pub locals: Vec<(VariableId, Slot)>,
    pub closure: Option<(FunctionId, Address)>,
}

pub struct Evaluator<'a> {
    pub program: &'a Loaded,
    /// Whose nodes are being evaluated: the program's, or a typed expression's.
    pub tree: &'a Rc<Tree>,
    pub environment: Environment,
    pub globals: Paged<Slot>,
    pub memory: Memory,
    pub world: World,
    pub calls: usize,
    pub nodes_left: u64,
    /// The stamp for what it writes.
    pub step: u64,
    /// `time ()` counts small steps, so only a machine that follows along can tell it. Without one, it is `step`.
    pub clock: Option<State>,
    pub recorder: Option<Recorder>,
}

impl<'a> Evaluator<'a> {
    pub fn evaluate(&mut self, node: NodeId) -> Evaluated {
        self.begin(node, None)?;
        let value: Evaluated = deeper(|| self.apply_rule(node));
        self.end(value.as_ref().map(std::slice::from_ref));
        value
    }

    fn apply_rule(&mut self, node: NodeId) -> Evaluated {
        let tree: &'a Tree = self.tree;
        let children: &[NodeId] = &tree[node].children;
        if let Some(value) = tree.constant(node) {
            self.name_rule(&big::CONST);
            return Ok(value);
        }
        match tree[node].kind {
            NodeKind::Seq => {
                self.evaluate(children[0])?;
                self.evaluate(children[1])
            }
            NodeKind::Init(variable) => {
                let value: Value = self.evaluate(children[0])?;
                self.write(variable, value);
                self.evaluate(children[1])
            }
            NodeKind::If => {
                let holds: bool = self.test(node, children[0])?;
                self.evaluate(children[if holds { 1 } else { 2 }])
            }
            NodeKind::Loop(parts) | NodeKind::Again(_, parts) => self.repeat(node, parts),
            NodeKind::For(_) => self.evaluate(children[0]),
            NodeKind::Scope(ref scope) => {
                let locals: &[VariableId] =
                    if scope.opener == Opener::Program { &[] } else { &scope.variables };
                self.within(locals.iter().map(|&variable| (variable, Slot::default())), children[0])
            }
            NodeKind::Case { ref patterns, .. } => self.case(node, patterns),
            NodeKind::Var(_)
            | NodeKind::Ref(_)
            | NodeKind::Skip
            | NodeKind::String(_)
            | NodeKind::Function(_) => self.conclude(node, &[]),
            _ => {
                let mut operands: Vec<Value> = Vec::with_capacity(children.len());
                self.list(node, &mut operands)?;
                self.name_rule(rules::closest(Steps::Big, &tree[node].kind, &operands));
                match (
                    &tree[node].kind,
                    operands.first().and_then(|&callee| self.memory.function_of(callee)),
                ) {
                    (NodeKind::Call(_), Some(function)) => self.call(node, function, &operands),
                    _ => self.conclude(node, &operands),
                }
            }
        }
    }

    /// Expr*: the children of `node` that `values` does not hold yet.
    fn list(&mut self, node: NodeId, values: &mut Vec<Value>) -> Evaluated<()> {
        let from: usize = values.len();
        self.begin(node, Some(from))?;
        let done: Evaluated<()> = match self.tree[node].children.get(from) {
            None => Ok(()),
            Some(&head) => self.evaluate(head).and_then(|value| {
                values.push(value);
                deeper(|| self.list(node, values))
            }),
        };
        self.end(done.as_ref().map(|()| &values[from..]));
        done
    }

    /// The rules whose only premise is their list of operands, or that have none.
    fn conclude(&mut self, node: NodeId, operands: &[Value]) -> Evaluated {
        let value: Value =
            self.result(node, operands).map_err(|fault| self.stop(node, operands, fault))?;
        self.note(|facts| facts.of(node, operands, value));
        Ok(value)
    }

    fn result(&mut self, node: NodeId, operands: &[Value]) -> Result<Value, Fault> {
        let (tree, written): (&'a Tree, u64) = (self.tree, self.step);
        let elements = operands.iter().map(|&value| Slot { value, written });
        match (&tree[node].kind, operands) {
            (&NodeKind::Var(variable), _) => Some(self.read(variable).value)
                .filter(|&value| value != Value::UNSET)
                .ok_or(Fault::Unset),
            (&NodeKind::Ref(variable), _) => Ok(Value::reference(variable)),
            (NodeKind::String(text), _) => self.memory.allocate_string(text.as_bytes(), written),
            (&NodeKind::Function(function), _) => {
                let copies: Vec<Slot> =
                    tree[function].captures.iter().map(|&variable| self.read(variable)).collect();
                self.memory.allocate_closure(function, copies, written)
            }
            (NodeKind::Binop(binop), &[left, right]) => binop.apply(left, right),
            (NodeKind::Assign, &[left, value]) => {
                match left.form() {
                    Form::Ref(variable) => self.write(variable, value),
                    Form::ElemRef(cell, index) => {
                        self.memory.assign(cell, index, Slot { value, written })?
                    }
                    _ => return Err(Fault::NotContainer),
                }
                self.state_changed();
                Ok(value)
            }
            (NodeKind::Array, _) => self.memory.allocate(Contents::Array, operands.len(), elements),
            (&NodeKind::Sexp(tag), _) => {
                self.memory.allocate(Contents::Sexp(tag), operands.len(), elements)
            }
            (NodeKind::Elem, &[container, index]) => {
                Ok(self.memory.element(container, index)?.value)
            }
            (NodeKind::ElemRef, &[container, index]) => {
                let (cell, index) = self.memory.locate(container, index)?;
                Ok(Value::element(cell, index))
            }
            (NodeKind::Call(_), [callee, arguments @ ..]) => match callee.form() {
                Form::Builtin(builtin) => {
                    let time: u64 =
                        if builtin == Builtin::Named(Std::Time) { self.time() } else { 0 };
                    let mut application = Application {
                        tree: &self.program.tree,
                        library: &self.program.library,
                        memory: &mut self.memory,
                        world: &mut self.world,
                        arguments,
                        written,
                        time,
                        work: 0,
                    };
                    Ok(application.apply(builtin)?)
                }
                _ => Err(Fault::NotFunction),
            },
            _ => Ok(Value::BOTTOM),
        }
    }

    fn time(&mut self) -> u64 {
        let Some(clock) = &mut self.clock else {
            return stamp::step(self.step);
        };
        while clock.world.clock_readings <= self.world.clock_readings
            && clock.take_step(self.program).is_ok()
        {}
        clock.step.saturating_sub(1)
    }

    fn test(&mut self, node: NodeId, condition: NodeId) -> Evaluated<bool> {
        let value: Value = self.evaluate(condition)?;
        self.name_rule(rules::closest(Steps::Big, &self.tree[node].kind, &[value]));
        let number: i64 =
            value.as_integer().ok_or_else(|| self.stop(node, &[value], Fault::NotInteger))?;
        self.note(|facts| facts.of(node, &[value], value));
        Ok(number != 0)
    }

    fn repeat(
        &mut self,
        node: NodeId,
        LoopParts { condition, body, body_first }: LoopParts,
    ) -> Evaluated {
        if body_first {
            self.evaluate(body)?;
        }
        if !self.test(node, condition)? {
            return Ok(Value::BOTTOM);
        }
        if !body_first {
            self.evaluate(body)?;
        }
        self.evaluate(node)
    }

    fn case(&mut self, node: NodeId, patterns: &[PatternId]) -> Evaluated {
        let tree: &'a Tree = self.tree;
        let subject: Value = self.evaluate(tree[node].children[0])?;
        for (&pattern, &arm) in patterns.iter().zip(&tree[node].children[1..]) {
            let mut values: Vec<Value> = Vec::new();
            if matches(tree, &self.memory, pattern, subject, &mut |value| values.push(value)) {
                self.note(|facts| vec![facts.matched(subject, pattern)]);
                let variables: &[VariableId] =
                    tree.pattern_scope(arm).map_or(&[], |scope| &scope.variables);
                let written: u64 = self.step;
                let slots = values.into_iter().map(|value| Slot { value, written });
                return self.within(variables.iter().copied().zip(slots), tree.arm_body(arm));
            }
        }
        Err(self.stop(node, &[subject], Fault::NoMatch))
    }

    fn within(
        &mut self,
        scope: impl Iterator<Item = (VariableId, Slot)>,
        body: NodeId,
    ) -> Evaluated {
        let outer: usize = self.environment.locals.len();
        self.environment.locals.extend(scope);
        self.state_changed();
        let value: Evaluated = self.evaluate(body);
        self.environment.locals.truncate(outer);
        self.state_changed();
        value
    }

    fn call(&mut self, node: NodeId, id: FunctionId, operands: &[Value]) -> Evaluated {
        let program: &'a Loaded = self.program;
        let function = &program.tree[id];
        if function.parameters.len() + 1 != operands.len() {
            return Err(self.stop(node, operands, Fault::ArgumentCount));
        } else if self.calls == MOST_CALLS {
            return Err(self.stop(node, operands, Fault::CallLimit));
        }
        let closure = operands[0].as_cell().map(|address| (id, address));
        let caller: Environment =
            std::mem::replace(&mut self.environment, Environment { locals: Vec::new(), closure });
        let callers_tree: &Rc<Tree> = std::mem::replace(&mut self.tree, &program.tree);
        self.calls += 1;
        let written: u64 = self.step;
        let arguments = operands[1..].iter().map(|&value| Slot { value, written });
        let value: Evaluated =
            self.within(function.parameters.iter().copied().zip(arguments), function.body);
        self.calls -= 1;
        (self.environment, self.tree) = (caller, callers_tree);
        value
    }

    /// Where the running closure keeps its copy of a variable.
    fn copy(&self, variable: VariableId) -> Option<(Address, u32)> {
        let (function, closure) = self.environment.closure?;
        Some((closure, self.tree[function].captures.binary_search(&variable).ok()? as u32 + 1))
    }

    fn local(&self, variable: VariableId) -> Option<usize> {
        self.environment.locals.iter().rposition(|&(local, _)| local == variable)
    }

    pub fn read(&self, variable: VariableId) -> Slot {
        if self.tree.is_global(variable) {
            self.globals.get(variable.0 as usize)
        } else if let Some((closure, index)) = self.copy(variable) {
            self.memory.get(closure, index)
        } else {
            self.local(variable).map_or(Slot::default(), |index| self.environment.locals[index].1)
        }
    }

    fn write(&mut self, variable: VariableId, value: Value) {
        let slot = Slot { value, written: self.step };
        if self.tree.is_global(variable) {
            self.globals.set(variable.0 as usize, slot);
        } else if let Some((closure, index)) = self.copy(variable) {
            self.memory.set(closure, index, slot);
        } else if let Some(index) = self.local(variable) {
            self.environment.locals[index].1 = slot;
        }
        self.state_changed();
    }

    pub fn assigned_globals(&self) -> impl Iterator<Item = VariableId> {
        let globals = (0..self.tree.global_count as u32).map(VariableId);
        globals.filter(|&global| self.read(global).value != Value::UNSET)
    }

    fn stop(&mut self, node: NodeId, operands: &[Value], fault: Fault) -> Halt {
        let Evaluator { program, tree, memory, world, .. } = &*self;
        let situation = Situation { program, tree, memory, world, node, operands };
        let rule: &Rule = rules::closest(Steps::Big, &tree[node].kind, operands);
        Halt::Stopped(Box::new(situation.explain(fault, rule)))
    }

    fn begin(&mut self, node: NodeId, list_from: Option<usize>) -> Evaluated<()> {
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(Halt::TooManyNodes)?;
        self.record_state();
        if let Some(recorder) = &mut self.recorder {
            recorder.begin(self.tree, node, list_from);
        }
        Ok(())
    }

    fn end(&mut self, result: Result<&[Value], &Halt>) {
        self.record_state();
        if let Some(recorder) = &mut self.recorder {
            let result = result.map_err(|halt| match halt {
                Halt::Stopped(stop) => Some(&**stop),
                Halt::TooManyNodes => None,
            });
            recorder.end(self.tree, &self.memory, result);
        }
    }

    fn name_rule(&mut self, rule: &'static Rule) {
        if let Some(recorder) = &mut self.recorder {
            recorder.name_rule(rule);
        }
    }

    fn state_changed(&mut self) {
        if let Some(recorder) = &mut self.recorder {
            recorder.is_stale = true;
        }
    }

    /// Tells the recorder the visible variables, if they may have changed.
    fn record_state(&mut self) {
        if let Some(mut recorder) = self.recorder.take_if(|recorder| recorder.is_stale) {
            recorder.set_state(self.tree, &self.memory, self.visible_variables());
            self.recorder = Some(recorder);
        }
    }

    fn visible_variables(&self) -> HashMap<Name, Value> {
        let Environment { locals, closure } = &self.environment;
        let copies =
            closure.iter().flat_map(|&(function, _)| self.tree[function].captures.iter().copied());
        let variables =
            self.assigned_globals().chain(copies).chain(locals.iter().map(|&(local, _)| local));
        let mut visible: HashMap<Name, Value> = variables
            .map(|variable| (self.tree.full_name(variable), self.read(variable).value))
            .collect();
        visible.retain(|_, value| *value != Value::UNSET);
        visible
    }

    fn note(&mut self, conditions: impl FnOnce(Facts) -> Vec<Phrase>) {
        if let Some(recorder) = &mut self.recorder {
            recorder.note(conditions(Facts { tree: self.tree, memory: &self.memory }));
        }
    }
}
