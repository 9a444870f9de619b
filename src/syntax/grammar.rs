//! A tree-sitter grammar with its highlight query.

use super::{Diagnostic, Source, Span};
use tree_sitter::{Parser, Query, QueryCursor, StreamingIterator, Tree};
use tree_sitter_language::LanguageFn;

/// What a word is, for colouring and typesetting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Plain,
    Keyword,
    Variable,
    Function,
    Tag,
    Number,
    Constant,
    String,
    Operator,
    Punctuation,
    Comment,
    /// An address in memory; equal addresses are drawn in one colour.
    Location(u32),
    /// Stands for something left out.
    Elision,
}

impl Class {
    fn of_capture(name: &str) -> Class {
        match name.split('.').next().unwrap_or(name) {
            "keyword" | "type" => Class::Keyword,
            "variable" => Class::Variable,
            "function" => Class::Function,
            "constructor" => Class::Tag,
            "number" | "character" => Class::Number,
            "constant" | "boolean" => Class::Constant,
            "string" => Class::String,
            "operator" => Class::Operator,
            "punctuation" => Class::Punctuation,
            "comment" => Class::Comment,
            _ => Class::Plain,
        }
    }
}

pub struct Grammar {
    pub language: LanguageFn,
    pub highlights: &'static str,
}

impl Grammar {
    fn tree(&self, text: &str) -> Option<Tree> {
        let mut parser = Parser::new();
        parser.set_language(&self.language.into()).ok()?;
        parser.parse(text, None)
    }

    /// The tree, or the first syntax error.
    pub fn parse(&self, source: &Source) -> Result<Tree, Diagnostic> {
        self.tree(source.text())
            .filter(|tree| !tree.root_node().has_error())
            .ok_or_else(|| Diagnostic::new(Span::default(), "this is not a program"))
    }

    /// Coloured spans, in order and apart. Of two captures of one node, the first in the query wins.
    pub fn highlight(&self, source: &Source) -> Vec<(Span, Class)> {
        let query = Query::new(&self.language.into(), self.highlights);
        let (Some(tree), Ok(query)) = (self.tree(source.text()), query) else {
            return Vec::new();
        };
        let mut spans: Vec<(Span, Class)> = Vec::new();
        let mut cursor = QueryCursor::new();
        let mut captures = cursor.captures(&query, tree.root_node(), source.text().as_bytes());
        while let Some((found, index)) = captures.next() {
            let capture = found.captures()[*index];
            let span = Span::new(capture.node.start_byte(), capture.node.end_byte());
            if spans.last().is_none_or(|(last, _)| last.end <= span.start) {
                spans.push((
                    span,
                    Class::of_capture(query.capture_names()[capture.index as usize]),
                ));
            }
        }
        spans
    }
}
