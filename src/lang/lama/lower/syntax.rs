//! Parses a file, and takes its syntax tree apart.

use super::mistakes;
use crate::lang::lama::grammar::GRAMMAR;
use crate::semantics::grouped;
use crate::syntax::{Diagnostic, MOST_TOKENS, Source, Span, first_excess};

pub type Syntax<'tree> = tree_sitter::Node<'tree>;

pub fn parse(source: &Source) -> Result<tree_sitter::Tree, Diagnostic> {
    const WHOLES: [(&str, &str); 4] = [("--", "\n"), ("(*", "*)"), ("'\"", "'"), ("\"", "\"")];
    if let Some(excess) = first_excess(source.text(), MOST_TOKENS, &WHOLES) {
        return Err(Diagnostic::too_long(excess, "file", &grouped(MOST_TOKENS as u64)));
    }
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
