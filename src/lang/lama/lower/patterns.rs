//! Patterns, and the variables that they declare.

use super::lowerer::{Lowered, Lowerer};
use super::syntax::{Syntax, field, parts};
use crate::lang::lama::tree::{Opener, Pattern, PatternId, Scope, Shape, Tag, Test, VariableId};
use crate::lang::lama::value::Value;
use crate::syntax::Span;

impl Lowerer<'_> {
    /// Declares the pattern's variables in the innermost scope.
    pub(super) fn binding_pattern(&mut self, syntax: Syntax) -> Lowered<(PatternId, Scope)> {
        let first = self.tree.variables.len() as u32;
        let pattern: PatternId = self.pattern(syntax)?;
        let scope = Scope {
            opener: Opener::Pattern,
            variables: (first..self.tree.variables.len() as u32).map(VariableId).collect(),
            functions: Vec::new(),
        };
        Ok((pattern, scope))
    }

    fn pattern(&mut self, syntax: Syntax) -> Lowered<PatternId> {
        let parts: Vec<Syntax> = parts(syntax);
        let (test, inner): (Test, &[Syntax]) = match syntax.kind() {
            "wildcard" => (Test::Any, &[]),
            "name" => (Test::Bind(self.declare_variable(syntax)?), &[]),
            "named_pattern" => (Test::Bind(self.declare_variable(parts[0])?), &parts[1..]),
            "string" => (Test::String(self.string(syntax)), &[]),
            "negative_pattern" => (Test::Const(self.constant(parts[0], true)?.0, None), &[]),
            "sexp_pattern" => (Test::Sexp(self.tree.tags.intern(self.text(parts[0]))), &parts[1..]),
            "array_pattern" => (Test::Array, &parts),
            "shape_pattern" => {
                let word: &str = self.text(field(syntax, "shape")?);
                let shape = Shape::ALL.iter().find(|(_, name)| &name[1..] == word);
                (Test::Shape(shape.map_or(Shape::Box, |entry| entry.0)), &[])
            }
            "bracketed_pattern" => return Ok(self.patterns(syntax, &parts)?[0]),
            "cons_pattern" => {
                let links: Lowered<Vec<PatternId>> =
                    parts.iter().map(|&part| self.pattern(part)).collect();
                return Ok(self.linked(&links?, Span::of(syntax)));
            }
            "list_pattern" => {
                let mut links: Vec<PatternId> = self.patterns(syntax, &parts)?;
                let nil = Test::Const(Value::NIL, Some("{}".into()));
                links.push(self.add_pattern(nil, Vec::new(), Span::of(syntax)));
                return Ok(self.linked(&links, Span::of(syntax)));
            }
            _ => {
                let (value, spelling) = self.constant(syntax, false)?;
                (Test::Const(value, spelling), &[])
            }
        };
        let children: Vec<PatternId> = self.patterns(syntax, inner)?;
        Ok(self.add_pattern(test, children, Span::of(syntax)))
    }

    fn patterns(&mut self, parent: Syntax, parts: &[Syntax]) -> Lowered<Vec<PatternId>> {
        if parts.is_empty() {
            return Ok(Vec::new());
        }
        self.nested(parent, |this| parts.iter().map(|&part| this.pattern(part)).collect())
    }

    /// `a : b : c`, from one pattern or more.
    fn linked(&mut self, links: &[PatternId], span: Span) -> PatternId {
        let mut tail: PatternId = links[links.len() - 1];
        for &head in links.iter().rev().skip(1) {
            tail = self.add_pattern(Test::Sexp(Tag::CONS), vec![head, tail], span);
        }
        tail
    }

    fn add_pattern(&mut self, test: Test, children: Vec<PatternId>, span: Span) -> PatternId {
        self.tree.patterns.push(Pattern { test, children, span });
        PatternId(self.tree.patterns.len() as u32 - 1)
    }
}
