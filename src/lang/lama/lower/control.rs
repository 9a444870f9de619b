//! Branches and loops. A loop holds what it unfolds to, so that a step never builds a term.

use super::definitions::OpenScope;
use super::lowerer::{Lowered, Lowerer};
use super::syntax::{Syntax, field, parts};
use crate::lang::lama::tree::{ForParts, LoopParts, NodeId, NodeKind, Opener, PatternId};
use crate::syntax::Span;

impl Lowerer<'_> {
    pub(super) fn conditional(&mut self, syntax: Syntax) -> Lowered {
        let mut branches: Vec<(NodeId, NodeId, Span)> = Vec::new();
        for branch in parts(syntax).into_iter().filter(|part| part.kind() == "branch") {
            let start: Syntax = if branches.is_empty() { syntax } else { branch };
            let condition: NodeId = self.expression(field(branch, "condition")?)?;
            branches.push((condition, self.scope_in(branch, "body")?, Span::of(start)));
        }
        let mut rest: NodeId = self.scope_in(syntax, "else")?;
        while let Some((condition, body, start)) = branches.pop() {
            rest = self.add(NodeKind::If, vec![condition, body, rest], start.to(Span::of(syntax)));
            if !branches.is_empty() {
                self.tree.statements.push((self.tree[rest].span, rest));
            }
        }
        Ok(rest)
    }

    pub(super) fn case(&mut self, syntax: Syntax) -> Lowered {
        let mut children: Vec<NodeId> = vec![self.expression(field(syntax, "value")?)?];
        let mut patterns: Vec<PatternId> = Vec::new();
        for arm in parts(syntax).into_iter().filter(|part| part.kind() == "arm") {
            let (pattern, body) = self.arm(arm, |this| this.scope_in(arm, "body"))?;
            patterns.push(pattern);
            children.push(body);
        }
        Ok(self.add(NodeKind::Case { patterns, is_let: false }, children, Span::of(syntax)))
    }

    pub(super) fn let_in(&mut self, syntax: Syntax) -> Lowered {
        let value: NodeId = self.expression(field(syntax, "value")?)?;
        let (pattern, body) = self.arm(syntax, |this| this.statement(field(syntax, "body")?))?;
        let kind = NodeKind::Case { patterns: vec![pattern], is_let: true };
        Ok(self.add(kind, vec![value, body], Span::of(syntax)))
    }

    fn arm(
        &mut self,
        syntax: Syntax,
        body: impl FnOnce(&mut Self) -> Lowered,
    ) -> Lowered<(PatternId, NodeId)> {
        self.names.open();
        let (pattern, scope) = self.binding_pattern(field(syntax, "pattern")?)?;
        let body: NodeId = body(self)?;
        self.names.close();
        Ok((pattern, self.scoped(scope, body, Span::of(syntax))))
    }

    pub(super) fn while_loop(&mut self, syntax: Syntax) -> Lowered {
        let condition: NodeId = self.expression(field(syntax, "condition")?)?;
        let body: NodeId = self.scope_in(syntax, "body")?;
        Ok(self.looped(LoopParts { condition, body, body_first: false }, syntax))
    }

    /// The body's definitions surround the loop, so that the condition sees them.
    pub(super) fn do_loop(&mut self, syntax: Syntax) -> Lowered {
        let mut open: OpenScope = self.open_scope(Some(syntax), Opener::Definitions)?;
        let body: NodeId = self.scope_body(&mut open, syntax)?;
        let condition: NodeId = self.expression(field(syntax, "condition")?)?;
        let looped: NodeId = self.looped(LoopParts { condition, body, body_first: true }, syntax);
        self.tree.statements.push((Span::of(syntax), looped));
        Ok(self.close_scope(open, looped, Span::of(syntax)))
    }

    pub(super) fn for_loop(&mut self, syntax: Syntax) -> Lowered {
        let at: Span = Span::of(syntax);
        let first: Option<Syntax> = syntax.child_by_field_name("start");
        let mut open: OpenScope = self.open_scope(first, Opener::Definitions)?;
        let start: NodeId = match first {
            Some(first) => self.scope_body(&mut open, first)?,
            None => self.add(NodeKind::Skip, Vec::new(), at),
        };
        let condition: NodeId = self.expression(field(syntax, "condition")?)?;
        let step: NodeId = self.statement(field(syntax, "step")?)?;
        let body: NodeId = self.scope_in(syntax, "body")?;
        let round: NodeId = self.add(NodeKind::Seq, vec![body, step], self.tree[body].span);
        let parts = LoopParts { condition, body: round, body_first: false };
        let looped: NodeId = self.looped(parts, syntax);
        self.tree.statements.push((at, looped));
        let unfolded: NodeId = self.add(NodeKind::Seq, vec![start, looped], self.tree[start].span);
        let parts = Box::new(ForParts { start, condition, step, body });
        let whole: NodeId = self.add(NodeKind::For(parts), vec![unfolded], at);
        Ok(self.close_scope(open, whole, at))
    }

    /// `while c do b od` unfolds to `if c then b; again else skip fi`, and
    /// `do b while c od` to `b; if c then again else skip fi`.
    fn looped(&mut self, parts: LoopParts, syntax: Syntax) -> NodeId {
        let LoopParts { condition, body, body_first } = parts;
        let looped: NodeId = self.add(NodeKind::Loop(parts), Vec::new(), Span::of(syntax));
        let again: NodeId = self.add(NodeKind::Again(looped, parts), Vec::new(), Span::of(syntax));
        let skip: NodeId = self.implied_skip(syntax);
        let (test_span, body_span) = (self.tree[condition].span, self.tree[body].span);
        let unfolded: NodeId = if body_first {
            let test: NodeId = self.add(NodeKind::If, vec![condition, again, skip], test_span);
            self.add(NodeKind::Seq, vec![body, test], body_span)
        } else {
            let round: NodeId = self.add(NodeKind::Seq, vec![body, again], body_span);
            self.add(NodeKind::If, vec![condition, round, skip], test_span)
        };
        self.node_mut(looped).children = Box::new([unfolded]);
        self.tree.loops.push(looped);
        looped
    }
}
