//! From a syntax tree to a [`Tree`]: names resolved, operators grouped, shorthands spelled out.

mod captures;
mod control;
mod definitions;
mod expressions;
mod literals;
mod lowerer;
mod mistakes;
mod names;
mod operator_table;
mod operators;
mod patterns;
mod symbol_table;
mod syntax;
mod units;

pub use units::imports;

use super::tree::{Opener, Tree};
use crate::syntax::{Diagnostic, Source};
use lowerer::{Lowered, Lowerer};
use syntax::{Syntax, parse, parts};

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
    tree.statements.sort_by_key(|&(span, _)| (span.start, std::cmp::Reverse(span.end)));
    tree.warnings.sort_by_key(|warning| warning.span);
    tree.loops.sort_by_key(|node| tree.nodes[node.0 as usize].span);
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
