//! Parses a file, and takes its syntax tree apart.

use super::mistakes;
use crate::lang::lama::grammar::GRAMMAR;
use crate::syntax::{Diagnostic, Source, Span};

pub type Syntax<'tree> = tree_sitter::Node<'tree>;

pub fn parse(source: &Source) -> Result<tree_sitter::Tree, Diagnostic> {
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
pub fn parts(syntax: Syntax) -> Vec<Syntax> {
    let mut cursor = syntax.walk();
    let children = syntax.named_children(&mut cursor);
    children.filter(|child| !child.is_extra()).collect()
}

/// A field that the grammar requires.
pub fn field<'tree>(syntax: Syntax<'tree>, name: &str) -> Result<Syntax<'tree>, Diagnostic> {
    let missing = || Diagnostic::new(Span::of(syntax), format!("this has no {name}"));
    syntax.child_by_field_name(name).ok_or_else(missing)
}
