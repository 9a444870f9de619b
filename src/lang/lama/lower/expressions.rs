//! Sequences, operands and their suffixes.

use super::lowerer::{Lowered, Lowerer};
use super::syntax::{Syntax, field, parts};
use crate::lang::lama::tree::{NodeId, NodeKind, Opener, Tag};
use crate::lang::lama::value::{Binop, Value};
use crate::syntax::{Diagnostic, Span};

impl Lowerer<'_> {
    pub(super) fn expression(&mut self, syntax: Syntax) -> Lowered {
        let at: Span = Span::of(syntax);
        match syntax.kind() {
            "name" => self.name(syntax),
            "integer" | "character" | "boolean" => {
                let (value, spelling) = self.constant(syntax, false)?;
                Ok(self.add(NodeKind::Const(value, spelling), Vec::new(), at))
            }
            "string" => Ok(self.add(NodeKind::String(self.string(syntax)), Vec::new(), at)),
            "skip" => Ok(self.add(NodeKind::Skip, Vec::new(), at)),
            "operator_value" => self.operator_value(syntax),
            "sequence" => self.sequence(syntax),
            "chain" => self.chain(syntax),
            "negation" => self.negation(parts(syntax)[0], at),
            "postfix" => self.postfix(syntax),
            "sexp" => {
                let tag: Tag = self.tree.tags.intern(self.text(field(syntax, "tag")?));
                let elements: Vec<NodeId> = self.arguments_of(syntax)?;
                Ok(self.add(NodeKind::Sexp(tag), elements, at))
            }
            "array" => {
                let elements: Vec<NodeId> = self.bracketed(syntax)?;
                Ok(self.add(NodeKind::Array, elements, at))
            }
            "list" => self.list(syntax),
            _ => self.nested(syntax, |this| this.compound(syntax)),
        }
    }

    fn compound(&mut self, syntax: Syntax) -> Lowered {
        match syntax.kind() {
            "block" => self.block(syntax),
            "lambda" => self.lambda(syntax),
            "eta" => self.eta(syntax),
            "lazy" => self.lazy(syntax),
            "let" => self.let_in(syntax),
            "case" => self.case(syntax),
            "if" => self.conditional(syntax),
            "while" => self.while_loop(syntax),
            "do_while" => self.do_loop(syntax),
            "for" => self.for_loop(syntax),
            keyword => {
                let at = Span::new(syntax.start_byte(), syntax.start_byte() + keyword.len());
                let error = Diagnostic::new(at, format!("`{keyword}` is unsupported"));
                Err(error.with_hint("build the parser from Ostap's own functions and operators, such as `|`, `|>` and `@`"))
            }
        }
    }

    /// A part of a sequence, a branch or a body.
    pub(super) fn statement(&mut self, syntax: Syntax) -> Lowered {
        let node: NodeId = self.expression(syntax)?;
        // The parts of a sequence stand for it, and so does the loop inside a `for` or a `do`.
        if !matches!(syntax.kind(), "sequence" | "for" | "do_while") {
            self.tree.statements.push((Span::of(syntax), node));
        }
        Ok(node)
    }

    /// Brackets that only group make no statement of what they hold.
    fn block(&mut self, syntax: Syntax) -> Lowered {
        let Some(&scope) = parts(syntax).first() else {
            return Ok(self.add(NodeKind::Skip, Vec::new(), Span::of(syntax)));
        };
        match (&parts(scope)[..], scope.child_by_field_name("body")) {
            ([_], Some(body)) => self.expression(body),
            _ => self.scope_of(scope, Opener::Definitions),
        }
    }

    fn sequence(&mut self, syntax: Syntax) -> Lowered {
        let mut items: Vec<(NodeId, Span)> = Vec::new();
        for part in parts(syntax) {
            items.push((self.statement(part)?, Span::of(part)));
        }
        let (mut rest, _) = items[items.len() - 1];
        for &(first, at) in items.iter().rev().skip(1) {
            rest = self.add(NodeKind::Seq, vec![first, rest], at.to(Span::of(syntax)));
        }
        Ok(rest)
    }

    /// `-e` is `0 - e`, but `-1` is a constant.
    pub(super) fn negation(&mut self, operand: Syntax, at: Span) -> Lowered {
        if operand.kind() == "integer" {
            let (value, _) = self.constant(operand, true)?;
            return Ok(self.add(NodeKind::Const(value, None), Vec::new(), at));
        }
        let zero: NodeId = self.add(NodeKind::Const(Value::integer(0), None), Vec::new(), at);
        let operand: NodeId = self.expression(operand)?;
        Ok(self.add(NodeKind::Binop(Binop::Subtract), vec![zero, operand], at))
    }

    fn postfix(&mut self, syntax: Syntax) -> Lowered {
        let parts: Vec<Syntax> = parts(syntax);
        let (mut subject, suffixes) = match self.unit_global(parts[0], parts[1]) {
            Some(name) => (self.named(&name, Span::of(syntax))?, &parts[2..]),
            None => (self.expression(parts[0])?, &parts[1..]),
        };
        for &suffix in suffixes {
            let (kind, mut children, rest) = match suffix.kind() {
                "index" => (NodeKind::Elem, vec![subject], self.bracketed(suffix)?),
                "arguments" => (NodeKind::Call(None), vec![subject], self.bracketed(suffix)?),
                _ => {
                    let function: NodeId = self.name(field(suffix, "name")?)?;
                    (NodeKind::Call(None), vec![function, subject], self.arguments_of(suffix)?)
                }
            };
            children.extend(rest);
            subject = self.add(kind, children, Span::of(syntax).to(Span::of(suffix)));
        }
        Ok(subject)
    }

    /// In the debugger, `Unit.name` is a global of that unit, unless a variable has the unit's name.
    fn unit_global(&self, subject: Syntax, suffix: Syntax) -> Option<String> {
        let is_known = self.is_known.filter(|is_known| !is_known(self.text(subject)))?;
        Some([subject, suffix].map(|part| self.text(part)).concat()).filter(|name| is_known(name))
    }

    fn list(&mut self, syntax: Syntax) -> Lowered {
        let at: Span = Span::of(syntax);
        let heads: Vec<NodeId> = self.bracketed(syntax)?;
        let mut list: NodeId =
            self.add(NodeKind::Const(Value::NIL, Some("{}".into())), Vec::new(), at);
        for &head in heads.iter().rev() {
            let from: Span = if head == heads[0] { at } else { self.tree[head].span };
            list = self.add(NodeKind::Sexp(Tag::CONS), vec![head, list], from.to(at));
            self.node_mut(list).is_braced = true;
        }
        Ok(list)
    }

    fn arguments_of(&mut self, syntax: Syntax) -> Lowered<Vec<NodeId>> {
        let arguments: Option<Syntax> = syntax.child_by_field_name("arguments");
        arguments.map_or(Ok(Vec::new()), |arguments| self.bracketed(arguments))
    }

    fn bracketed(&mut self, syntax: Syntax) -> Lowered<Vec<NodeId>> {
        self.nested(syntax, |this| {
            parts(syntax).into_iter().map(|part| this.expression(part)).collect()
        })
    }
}
