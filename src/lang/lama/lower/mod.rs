//! From a syntax tree to a [`Tree`]: names resolved, operators grouped, shorthands spelled out.

mod captures;
mod control;
mod definitions;
mod expressions;
mod literals;
mod mistakes;
mod names;
mod operators;
mod patterns;
mod units;

pub use units::imports;

use super::GRAMMAR;
use super::tree::{FunctionId, Node, NodeId, NodeKind, Opener, Tree, deeper};
use crate::syntax::{Diagnostic, MOST_NESTING, Source, Span};
use names::Names;
use operators::Operators;

type Syntax<'tree> = tree_sitter::Node<'tree>;
type Lowered<T = NodeId> = Result<T, Diagnostic>;

struct Lowerer<'a> {
    source: &'a Source,
    /// The file that is being lowered.
    file: usize,
    tree: Tree,
    names: Names,
    operators: Operators,
    /// The function whose body is being lowered.
    function: Option<FunctionId>,
    /// This is an expression typed into the debugger, whose free names are looked up when it runs.
    typed: bool,
    /// For a typed expression, whether the program has a variable of some name.
    is_known: Option<&'a dyn Fn(&str) -> bool>,
    nesting: usize,
}

pub fn program(source: &Source) -> Lowered<Tree> {
    let mut lowerer = Lowerer::new(source, Tree::default(), false);
    lowerer.tree.file_name = source.name().into();
    let mut files: Vec<tree_sitter::Tree> = Vec::new();
    for (index, file) in source.files().enumerate() {
        files.push(parse(file).map_err(|error| error.moved(source.start_of(index)))?);
    }
    let roots: Vec<Syntax> = (files.iter().enumerate())
        .map(|(index, file)| {
            file.root_node_with_offset(source.start_of(index) as usize, Default::default())
        })
        .collect();
    if parts(roots[0]).is_empty() {
        return Err(Diagnostic::empty_program());
    }
    lowerer.tree.root = lowerer.units(&roots)?;
    lowerer.check_dropped_comparisons();
    let mut tree: Tree = lowerer.tree;
    captures::find(&mut tree)?;
    tree.statements
        .sort_by_key(|&(span, _)| (span.start, std::cmp::Reverse(span.end)));
    tree.warnings.sort_by_key(|warning| warning.span);
    tree.loops
        .sort_by_key(|node| tree.nodes[node.0 as usize].span);
    Ok(tree)
}

/// An expression typed into the debugger, in the operators and tags of `program`.
pub fn typed(source: &Source, program: &Tree, is_known: &dyn Fn(&str) -> bool) -> Lowered<Tree> {
    let tree = Tree {
        levels: program.levels.clone(),
        operators: program.operators.clone(),
        tags: program.tags.clone(),
        file_name: program.file_name.clone(),
        ..Tree::default()
    };
    let mut lowerer = Lowerer::new(source, tree, true);
    lowerer.is_known = Some(is_known);
    let syntax: tree_sitter::Tree = parse(source)?;
    if parts(syntax.root_node()).is_empty() {
        return Err(Diagnostic::empty_program());
    }
    lowerer.tree.root = lowerer.scope_of(syntax.root_node(), Opener::Definitions)?;
    Ok(lowerer.tree)
}

fn parse(source: &Source) -> Lowered<tree_sitter::Tree> {
    let syntax: tree_sitter::Tree = GRAMMAR.parse_or(source.text(), mistakes::explain)?;
    let root: Syntax = syntax.root_node();
    let last: Option<Syntax> = root.children(&mut root.walk()).last();
    if let Some(comment) = last.filter(|last| last.kind() == "block_comment")
        && let Some(error) = mistakes::unclosed_comment(source.text(), comment.start_byte())
    {
        return Err(error);
    }
    Ok(syntax)
}

/// The named children, without comments.
fn parts(syntax: Syntax) -> Vec<Syntax> {
    let mut cursor = syntax.walk();
    let children = syntax.named_children(&mut cursor);
    children.filter(|child| !child.is_extra()).collect()
}

/// A field that the grammar requires.
fn field<'tree>(syntax: Syntax<'tree>, name: &str) -> Lowered<Syntax<'tree>> {
    let missing = || Diagnostic::new(Span::of(syntax), format!("this has no {name}"));
    syntax.child_by_field_name(name).ok_or_else(missing)
}

impl<'a> Lowerer<'a> {
    fn new(source: &'a Source, mut tree: Tree, typed: bool) -> Lowerer<'a> {
        Lowerer {
            source,
            file: 0,
            operators: Operators::of(&mut tree),
            tree,
            names: Names::default(),
            function: None,
            typed,
            is_known: None,
            nesting: 0,
        }
    }

    fn text(&self, syntax: Syntax) -> &'a str {
        self.source.slice(Span::of(syntax))
    }

    fn add(&mut self, kind: NodeKind, children: Vec<NodeId>, span: Span) -> NodeId {
        self.tree.nodes.push(Node {
            kind,
            children: children.into(),
            span,
            is_braced: false,
        });
        NodeId(self.tree.nodes.len() as u32 - 1)
    }

    fn warn(&mut self, warning: Diagnostic) {
        const MOST_WARNINGS: usize = 20;
        if self.tree.warnings.len() < MOST_WARNINGS {
            self.tree.warnings.push(warning);
        }
    }

    fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.tree.nodes[id.0 as usize]
    }

    /// Lowers the inside of a bracket or another construct that nests.
    fn nested<T>(&mut self, at: Syntax, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        if self.nesting == MOST_NESTING {
            return Err(Diagnostic::too_deep(Span::of(at)));
        }
        self.nesting += 1;
        let lowered: Lowered<T> = deeper(|| lower(self));
        self.nesting -= 1;
        lowered
    }
}
