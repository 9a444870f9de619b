//! A program after lowering. Nodes live in one vector, so no depth of term is dropped by recursion.

pub use super::ids::{FunctionId, LevelId, NodeId, PatternId, VariableId};
pub use super::tags::{Tag, Tags, tag_number};
use super::value::{Binop, Std, Value};
use crate::semantics::Name;
use crate::syntax::{Diagnostic, Span};
use std::collections::HashMap;
use std::ops::{Index, Range};
use std::rc::Rc;

macro_rules! indexed_by {
    ($id:ty, $field:ident, $item:ty) => {
        impl Index<$id> for Tree {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    };
}

indexed_by!(NodeId, nodes, Node);
indexed_by!(VariableId, variables, Variable);
indexed_by!(FunctionId, functions, Function);
indexed_by!(PatternId, patterns, Pattern);
indexed_by!(LevelId, levels, Level);

#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub root: NodeId,
    /// The globals come first.
    pub variables: Vec<Variable>,
    pub global_count: usize,
    pub functions: Vec<Function>,
    pub patterns: Vec<Pattern>,
    pub levels: Vec<Level>,
    /// The operators that the top level ends with, for expressions typed into the debugger.
    pub operators: HashMap<Name, Operator>,
    pub tags: Rc<Tags>,
    /// Ordered by start, the outer first.
    pub statements: Vec<(Span, NodeId)>,
    /// Ordered by start.
    pub loops: Vec<NodeId>,
    /// In a typed expression, the names that it does not declare.
    pub free: Vec<VariableId>,
    /// One for each file of the source. A typed expression has none.
    pub units: Vec<Unit>,
    /// What `sysargs` holds.
    pub file_name: Name,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Unit {
    pub name: Name,
    pub imports: Vec<Name>,
    /// The globals that it declares.
    pub own: Range<u32>,
    /// Those, and then the ones that it imports.
    pub globals: Vec<VariableId>,
    /// All that its top level can name.
    pub names: HashMap<Name, Meaning>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Variable(VariableId),
    Function(FunctionId),
}

impl Meaning {
    pub fn variable(self) -> Option<VariableId> {
        match self {
            Meaning::Variable(variable) => Some(variable),
            Meaning::Function(_) => None,
        }
    }
}

pub struct Node {
    pub kind: NodeKind,
    pub children: Box<[NodeId]>,
    pub span: Span,
    /// A link of a list that was written `{a, b}`.
    pub is_braced: bool,
}

/// Each comment lists the children.
pub enum NodeKind {
    /// With its spelling, where that is not the number.
    Const(Value, Option<Name>),
    String(Name),
    /// A function's name, or the whole of an anonymous one.
    Function(FunctionId),
    Var(VariableId),
    Ref(VariableId),
    Skip,
    /// Left, right.
    Binop(Binop),
    /// Left, right.
    Assign,
    /// First, rest.
    Seq,
    /// Condition, then, else.
    If,
    /// What it unfolds to.
    Loop(LoopParts),
    /// A loop, inside its own unfolding.
    Again(NodeId, LoopParts),
    /// What it unfolds to.
    For(Box<ForParts>),
    /// The elements.
    Array,
    /// The elements.
    Sexp(Tag),
    /// Container, index.
    Elem,
    /// Container, index.
    ElemRef,
    /// The function, the arguments. A defined operator has its level.
    Call(Option<LevelId>),
    /// The value, the arms' bodies. An arm that binds has a `Scope` for its body.
    Case {
        patterns: Vec<PatternId>,
        is_let: bool,
    },
    /// The body.
    Scope(Box<Scope>),
    /// The initial value, the rest of the scope.
    Init(VariableId),
}

#[derive(Clone, Copy)]
pub struct LoopParts {
    pub condition: NodeId,
    pub body: NodeId,
    /// `do … while … od`
    pub body_first: bool,
}

pub struct ForParts {
    pub start: NodeId,
    pub condition: NodeId,
    pub step: NodeId,
    pub body: NodeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opener {
    /// The top level, which never closes.
    Program,
    Definitions,
    /// A match, which also gives the variables their values.
    Pattern,
}

pub struct Scope {
    pub opener: Opener,
    pub variables: Vec<VariableId>,
    pub functions: Vec<FunctionId>,
}

pub struct Variable {
    pub name: Name,
    pub span: Span,
    /// The function that declares it.
    pub owner: Option<FunctionId>,
    pub has_initialiser: bool,
}

#[derive(Default)]
pub struct Function {
    pub name: Option<Name>,
    pub span: Span,
    pub line: usize,
    /// The imported unit that it stands in.
    pub unit: Option<Name>,
    pub parameters: Vec<VariableId>,
    pub body: NodeId,
    /// The outer locals that its closures copy, in order of declaration.
    pub captures: Vec<VariableId>,
}

pub struct Pattern {
    pub test: Test,
    pub children: Vec<PatternId>,
    pub span: Span,
}

pub enum Test {
    Any,
    /// `x`, or with a child `x@p`.
    Bind(VariableId),
    Const(Value, Option<Name>),
    String(Name),
    Sexp(Tag),
    Array,
    Shape(Shape),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Box,
    Val,
    Str,
    Array,
    Sexp,
    Fun,
}

impl Shape {
    pub const ALL: [(Shape, &str); 6] = [
        (Shape::Box, "#box"),
        (Shape::Val, "#val"),
        (Shape::Str, "#str"),
        (Shape::Array, "#array"),
        (Shape::Sexp, "#sexp"),
        (Shape::Fun, "#fun"),
    ];
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Copy)]
pub struct Level {
    /// Higher binds tighter.
    pub rank: u32,
    pub grouping: Grouping,
}

#[derive(Clone, Copy)]
pub struct Operator {
    pub level: LevelId,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    Assign,
    Cons,
    Binop(Binop),
    Builtin(Std),
    Defined(FunctionId),
}

impl Tree {
    pub fn is_global(&self, variable: VariableId) -> bool {
        (variable.0 as usize) < self.global_count
    }

    /// Its name in a store. A global that the program's own file cannot name goes by `Unit.name`.
    pub fn full_name(&self, variable: VariableId) -> Name {
        let name: &Name = &self[variable].name;
        let unit: usize = self.units.partition_point(|unit| unit.own.end <= variable.0);
        match self.units.get(unit) {
            Some(unit) if self.units[0].names.get(name) != Some(&Meaning::Variable(variable)) => {
                format!("{}.{name}", unit.name).into()
            }
            _ => name.clone(),
        }
    }

    /// The value of a term that takes no step.
    pub fn constant(&self, node: NodeId) -> Option<Value> {
        match self[node].kind {
            NodeKind::Const(value, _) => Some(value),
            NodeKind::Function(id) if self[id].captures.is_empty() => Some(Value::function(id)),
            _ => None,
        }
    }

    pub fn scope(&self, node: NodeId) -> Option<&Scope> {
        match &self[node].kind {
            NodeKind::Scope(scope) => Some(scope),
            _ => None,
        }
    }

    /// The scope of an arm's pattern, if the pattern binds anything.
    pub fn pattern_scope(&self, arm: NodeId) -> Option<&Scope> {
        self.scope(arm).filter(|scope| scope.opener == Opener::Pattern)
    }

    /// An arm's body as it was written.
    pub fn arm_body(&self, arm: NodeId) -> NodeId {
        self.pattern_scope(arm).map_or(arm, |_| self[arm].children[0])
    }

    pub fn loop_index(&self, looped: NodeId) -> usize {
        let span: Span = self[looped].span;
        self.loops.partition_point(|&other| self[other].span < span)
    }

    /// Whether an `if` is the one that a loop unfolds to.
    pub fn is_loop_test(&self, test: NodeId) -> bool {
        let is_again = |node: NodeId| matches!(self[node].kind, NodeKind::Again(..));
        let branch: NodeId = self[test].children[1];
        is_again(branch) || self[branch].children.last().copied().is_some_and(is_again)
    }

    /// `root` and all below it, parents first and from left to right, but not the bodies of functions.
    pub fn descendants(&self, root: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending: Vec<NodeId> = vec![root];
        std::iter::from_fn(move || {
            let next: NodeId = pending.pop()?;
            pending.extend(self[next].children.iter().rev());
            Some(next)
        })
    }
}

impl Node {
    /// How many of its first children become values before it takes a step.
    pub fn operand_count(&self) -> usize {
        match self.kind {
            NodeKind::Loop(_) | NodeKind::For(_) | NodeKind::Scope(_) => 0,
            NodeKind::Seq | NodeKind::If | NodeKind::Case { .. } | NodeKind::Init(_) => 1,
            _ => self.children.len(),
        }
    }
}

impl Function {
    /// An anonymous function goes by its line.
    pub fn label(&self) -> Name {
        match &self.name {
            Some(name) if name.starts_with(char::is_alphabetic) => name.clone(),
            Some(symbol) => format!("infix {symbol}").into(),
            None => match &self.unit {
                Some(unit) => format!("fun@{unit}:{}", self.line).into(),
                None => format!("fun@{}", self.line).into(),
            },
        }
    }
}

/// Runs a recursive step with room on the stack.
#[inline]
pub fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
