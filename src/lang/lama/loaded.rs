//! A program, made ready for a machine.

use super::code::Code;
use super::runtime::Library;
use super::tree::{FunctionId, NodeId, NodeKind, Opener, Tree, VariableId};
use super::value::{Builtin, Std, Value};
use crate::semantics::{Name, Options};
use crate::syntax::Source;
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

impl Loaded {
    pub fn new(tree: Tree, source: &Source, options: &Options) -> Loaded {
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
        for function in tree.functions.iter().filter(|function| function.name.is_some()) {
            functions.entry(function.label()).or_default();
        }
        for node in nodes()
            .filter(|&node| tree.scope(node).is_some_and(|scope| scope.opener != Opener::Program))
        {
            for &function in tree.scope(node).iter().flat_map(|scope| &scope.functions) {
                functions.entry(tree[function].label()).or_default().push((function, node));
            }
        }
        let mut names: BTreeMap<Name, Vec<VariableId>> = BTreeMap::new();
        for (id, variable) in (0..).zip(&tree.variables) {
            names.entry(variable.name.clone()).or_default().push(VariableId(id));
        }
        for unit in tree.units.iter().filter(|_| source.has_imports()) {
            for global in unit.own.clone().map(VariableId) {
                let name: String = format!("{}.{}", unit.name, tree[global].name);
                names.insert(name.into(), vec![global]);
            }
        }
        Loaded {
            source: source.clone(),
            library: Library::new(options.input.clone(), options.seed),
            functions,
            names,
            reads: mentions([Std::Read, Std::ReadLine]),
            writes: mentions([Std::Write, Std::Printf]),
            code,
            tree: Rc::new(tree),
        }
    }
}
