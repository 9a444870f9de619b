//! The state of lowering: the tree so far, and the names and operators in force.

use super::operator_table::OperatorTable;
use super::symbol_table::SymbolTable;
use super::syntax::Syntax;
use crate::lang::lama::tree::{FunctionId, Node, NodeId, NodeKind, Tree, deeper};
use crate::syntax::{Diagnostic, MOST_NESTING, Source, Span};

pub type Lowered<T = NodeId> = Result<T, Diagnostic>;

pub struct Lowerer<'a> {
    pub source: &'a Source,
    /// The file that is being lowered.
    pub file: usize,
    pub tree: Tree,
    pub names: SymbolTable,
    pub operators: OperatorTable,
    /// The function whose body is being lowered.
    pub function: Option<FunctionId>,
    /// This is an expression typed into the debugger, whose free names are looked up when it runs.
    pub typed: bool,
    /// For a typed expression, whether the program has a variable of some name.
    pub is_known: Option<&'a dyn Fn(&str) -> bool>,
    nesting: usize,
}

impl<'a> Lowerer<'a> {
    pub fn new(source: &'a Source, mut tree: Tree, typed: bool) -> Lowerer<'a> {
        Lowerer {
            source,
            file: 0,
            operators: OperatorTable::of(&mut tree),
            tree,
            names: SymbolTable::default(),
            function: None,
            typed,
            is_known: None,
            nesting: 0,
        }
    }

    pub fn text(&self, syntax: Syntax) -> &'a str {
        self.source.slice(Span::of(syntax))
    }

    pub fn add(&mut self, kind: NodeKind, children: Vec<NodeId>, span: Span) -> NodeId {
        self.tree.nodes.push(Node { kind, children: children.into(), span, is_braced: false });
        NodeId(self.tree.nodes.len() as u32 - 1)
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        const MOST_WARNINGS: usize = 20;
        if self.tree.warnings.len() < MOST_WARNINGS {
            self.tree.warnings.push(warning);
        }
    }

    pub fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.tree.nodes[id.0 as usize]
    }

    /// Lowers the inside of a bracket or another construct that nests.
    pub fn nested<T>(
        &mut self,
        at: Syntax,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        if self.nesting == MOST_NESTING {
            return Err(Diagnostic::too_deep(Span::of(at)));
        }
        self.nesting += 1;
        let lowered: Lowered<T> = deeper(|| lower(self));
        self.nesting -= 1;
        lowered
    }
}
