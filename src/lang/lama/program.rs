//! A Lama program that has been read.

use super::machine::{Code, State, Stepper};
use super::runtime::{Builtin, Library, Std, Value};
use super::tree::{FunctionId, NodeId, NodeKind, Opener, Tree, VariableId};
use super::typed::Typed;
use super::{goals, loops, lower, origin, recorder};
use crate::semantics::{
    BigStep, Datum, Expansion, Expression, Goal, Interrupted, Loop, Machine, Name, Options, Origin,
    Place, Program, Replay,
};
use crate::syntax::{Diagnostic, Source, Span};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// What all the configurations of a program share.
pub struct Loaded {
    pub source: Source,
    pub tree: Rc<Tree>,
    pub code: Code,
    pub library: Library,
    /// For the name of each function, the inner scopes that define one so.
    pub functions: HashMap<Name, Vec<(FunctionId, NodeId)>>,
    /// The variables of each name, in order of declaration. In a program of several units, a global is also `Unit.name`.
    pub names: BTreeMap<Name, Vec<VariableId>>,
    pub reads: bool,
    pub writes: bool,
}

pub struct LamaProgram {
    loaded: Rc<Loaded>,
    statements: Vec<Span>,
    loops: Vec<Loop>,
}

impl LamaProgram {
    pub fn load(source: &Source, options: &Options) -> Result<LamaProgram, Diagnostic> {
        let tree: Tree = lower::program(source)?;
        let code = Code::of(&tree);
        let nodes = || (0..tree.nodes.len() as u32).map(NodeId);
        let mentions = |functions: [Std; 2]| {
            let wanted: [Value; 2] =
                functions.map(|function| Value::builtin(Builtin::Named(function)));
            tree.nodes.iter().any(
                |node| matches!(node.kind, NodeKind::Const(value, _) if wanted.contains(&value)),
            )
        };
        let mut functions: HashMap<Name, Vec<(FunctionId, NodeId)>> = HashMap::new();
        for function in tree
            .functions
            .iter()
            .filter(|function| function.name.is_some())
        {
            functions.entry(function.label()).or_default();
        }
        for node in nodes().filter(|&node| {
            tree.scope(node)
                .is_some_and(|scope| scope.opener != Opener::Program)
        }) {
            for &function in tree.scope(node).iter().flat_map(|scope| &scope.functions) {
                functions
                    .entry(tree[function].label())
                    .or_default()
                    .push((function, node));
            }
        }
        let mut names: BTreeMap<Name, Vec<VariableId>> = BTreeMap::new();
        for (id, variable) in (0..).zip(&tree.variables) {
            names
                .entry(variable.name.clone())
                .or_default()
                .push(VariableId(id));
        }
        for unit in tree.units.iter().filter(|_| source.has_imports()) {
            for global in unit.own.clone().map(VariableId) {
                let name: String = format!("{}.{}", unit.name, tree[global].name);
                names.insert(name.into(), vec![global]);
            }
        }
        Ok(LamaProgram {
            statements: tree.statements.iter().map(|&(span, _)| span).collect(),
            loops: loops::describe(&tree, |node| code[node].function.is_some()),
            loaded: Rc::new(Loaded {
                source: source.clone(),
                library: Library::new(options.input.clone(), options.seed),
                functions,
                names,
                reads: mentions([Std::Read, Std::ReadLine]),
                writes: mentions([Std::Write, Std::Printf]),
                code,
                tree: Rc::new(tree),
            }),
        })
    }
}

impl Program for LamaProgram {
    fn warnings(&self) -> &[Diagnostic] {
        &self.loaded.tree.warnings
    }

    fn start(&self) -> Box<dyn Machine> {
        Box::new(Stepper {
            program: self.loaded.clone(),
            state: State::start(&self.loaded),
        })
    }

    fn statements(&self) -> &[Span] {
        &self.statements
    }

    fn loops(&self) -> &[Loop] {
        &self.loops
    }

    fn loop_changes(&self, index: usize) -> Vec<Name> {
        loops::changes(&self.loaded.tree, index)
    }

    fn loop_reads(&self, index: usize) -> Vec<Name> {
        loops::reads(&self.loaded.tree, index)
    }

    fn loop_is_stalled(&self, index: usize) -> bool {
        let Loaded { tree, code, .. } = &*self.loaded;
        let function: Option<FunctionId> = code[tree.loops[index]].function;
        loops::is_stalled(tree, index, |variable| {
            !tree.is_global(variable) && tree[variable].owner != function
        })
    }

    fn variables(&self) -> Vec<Name> {
        self.loaded.names.keys().cloned().collect()
    }

    fn has_store(&self) -> bool {
        true
    }

    fn expression(&self, text: &str) -> Result<Rc<dyn Expression>, String> {
        Ok(Rc::new(Typed::expression(&self.loaded, text)?))
    }

    fn place(&self, text: &str) -> Result<Rc<dyn Place>, String> {
        Ok(Rc::new(Typed::place(&self.loaded, text)?))
    }

    fn origin_of(
        &self,
        place: &str,
        written: u64,
        run: &mut dyn Replay,
    ) -> Result<Origin, Interrupted> {
        origin::origin(place, written, run)
    }

    fn big_step(&self, most_nodes: u64) -> BigStep {
        recorder::derive(&self.loaded, most_nodes)
    }

    fn root_goal(&self, last: u64, value: Option<Datum>) -> Goal {
        goals::root(&self.loaded, last, value)
    }

    fn expand(&self, goal: &Goal, run: &mut dyn Replay) -> Result<Expansion, Interrupted> {
        goals::expand(&self.loaded, goal, run)
    }
}
