//! How each form of term is written.

use super::printer::{Part, Printer, Tightness};
use super::{PrintableValue, Stage};
use crate::lang::lama::runtime::{function_name, string_literal};
use crate::lang::lama::tree::{
    FunctionId, Grouping, LevelId, LoopParts, NodeId, NodeKind, Opener, PatternId, Scope, Tag,
    VariableId,
};
use crate::semantics::{Mark, Token, counted};
use crate::syntax::Class;

impl Printer<'_> {
    pub fn form(&mut self, part: Part, least: Tightness) {
        let tree = self.tree;
        match (part.stage(), tree.scope(part.node)) {
            (Stage::Value, _) => self.whole_value(part, least),
            (Stage::Body(function), _) => {
                self.keyword("call").space().word(Class::Function, &tree[function].label());
                self.braces(|this| this.contents(part));
            }
            (Stage::Folded { calls }, _) => {
                match calls {
                    0 => self.elision(),
                    _ => {
                        self.word(Class::Elision, &format!("… {} …", counted(calls as u64, "call")))
                    }
                };
                self.token(Token::Break).contents(part);
            }
            (Stage::Open, Some(scope)) => self.open_scope(scope, |this| this.contents(part)),
            _ => self.written_form(part, least),
        }
    }

    fn written_form(&mut self, part: Part, least: Tightness) {
        let tree = self.tree;
        let children: &[NodeId] = &tree[part.node].children;
        match (&tree[part.node].kind, self.level(part.node)) {
            (NodeKind::Sexp(Tag::CONS), _) if self.is_list(part) => self.braced_list(part.node),
            (_, Some(level)) => self.infix(part, level),
            (NodeKind::Const(_, Some(spelling)), _) => {
                self.word(
                    if spelling.starts_with('\'') { Class::Number } else { Class::Constant },
                    spelling,
                );
            }
            (&NodeKind::Const(value, None), _) => {
                self.value(PrintableValue { value, location: 0 }, least);
            }
            (NodeKind::String(text), _) => drop(self.word(Class::String, &string_literal(text))),
            (&NodeKind::Function(function), _) => match tree[function].name {
                Some(_) => drop(self.word(Class::Function, &tree[function].label())),
                None => self.keyword("fun").function_rest(function),
            },
            (&(NodeKind::Var(variable) | NodeKind::Ref(variable)), _) => {
                self.variable(variable);
            }
            (NodeKind::Skip, _) => drop(self.word(Class::Constant, "skip")),
            (NodeKind::Seq, _) => {
                self.chain_operand(part, 0, Tightness::Sequence);
                self.punctuation(";").rest_of_scope(children[1], Tightness::Let);
            }
            (&NodeKind::Init(variable), _) => {
                self.keyword("var")
                    .space()
                    .variable(variable)
                    .space()
                    .word(Class::Operator, "=")
                    .head(part, Tightness::BASIC)
                    .punctuation(";")
                    .rest_of_scope(children[1], Tightness::Scope);
            }
            (NodeKind::If, _) => self.conditional(part),
            (&(NodeKind::Loop(parts) | NodeKind::Again(_, parts)), _) => self.looped(parts),
            (NodeKind::For(parts), _) => {
                self.keyword("for").space().fresh(parts.start, Tightness::Scope);
                for node in [parts.condition, parts.step] {
                    self.punctuation(",").space().fresh(node, Tightness::Let);
                }
                self.space().keyword("do").block(parts.body).keyword("od");
            }
            (NodeKind::Array, _) => self.operands(part, 0, ["[", "]"]),
            (&NodeKind::Sexp(tag), _) => {
                self.word(Class::Tag, &tree.tags.name(tag));
                if !children.is_empty() {
                    self.space().operands(part, 0, ["(", ")"]);
                }
            }
            (NodeKind::Elem | NodeKind::ElemRef, _) => {
                self.operand(part, 0, Tightness::Primary).operands(part, 1, ["[", "]"])
            }
            (NodeKind::Case { patterns, is_let: true }, _) => {
                self.keyword("let")
                    .space()
                    .pattern(patterns[0])
                    .space()
                    .word(Class::Operator, "=")
                    .head(part, Tightness::Let)
                    .space()
                    .keyword("in")
                    .token(Token::Break);
                self.fresh(tree.arm_body(children[1]), Tightness::Let);
            }
            (NodeKind::Case { patterns, .. }, _) => self.case(part, patterns),
            (NodeKind::Scope(scope), _) if scope.opener == Opener::Pattern => {
                self.open_scope(scope, |this| this.fresh(children[0], Tightness::Scope));
            }
            (NodeKind::Scope(scope), _) => self.definitions(scope, children[0]),
            (NodeKind::Call(_) | NodeKind::Binop(_) | NodeKind::Assign, None) => {
                self.operand(part, 0, Tightness::Primary).space().operands(part, 1, ["(", ")"]);
            }
        }
    }

    pub fn variable(&mut self, variable: VariableId) -> &mut Self {
        self.word(Class::Variable, &self.tree[variable].name)
    }

    fn variables(&mut self, variables: &[VariableId]) -> &mut Self {
        self.commas(0..variables.len(), 0, |this, index| this.variable(variables[index]))
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        print(self.token(Token::Indent).token(Token::Break)).token(Token::Dedent)
    }

    /// The first operand, after a keyword. One with a running call starts a line, so that nesting drifts little to the right.
    fn head(&mut self, part: Part, least: Tightness) -> &mut Self {
        match part.holds_block() {
            true => self.indented(|this| this.operand(part, 0, least)),
            false => self.space().operand(part, 0, least),
        }
    }

    /// A scope between two keywords.
    fn block(&mut self, node: NodeId) -> &mut Self {
        self.indented(|this| this.fresh(node, Tightness::Scope)).token(Token::Break)
    }

    fn braces(&mut self, print: impl FnOnce(&mut Self) -> &mut Self) {
        self.space().punctuation("{").indented(print).space().punctuation("}");
    }

    fn open_scope(&mut self, scope: &Scope, print: impl FnOnce(&mut Self) -> &mut Self) {
        self.keyword("scope")
            .space()
            .punctuation("(")
            .variables(&scope.variables)
            .punctuation(")")
            .braces(print);
    }

    fn operands(&mut self, part: Part, from: usize, [open, close]: [&'static str; 2]) {
        let count: usize = self.tree[part.node].children.len();
        self.punctuation(open).token(Token::Indent);
        if part.started() > from && part.holds_block() {
            self.token(Token::SoftBreak);
        }
        self.commas(from..count, part.started(), |this, index| {
            this.operand(part, index, Tightness::Let)
        });
        self.token(Token::Dedent).punctuation(close);
    }

    fn braced_list(&mut self, first: NodeId) {
        let tree = self.tree;
        let links = std::iter::successors(Some(first), |&link| {
            Some(tree[link].children[1]).filter(|&tail| tree[tail].is_braced)
        });
        let heads: Vec<NodeId> =
            links.take(self.budget.saturating_add(2)).map(|link| tree[link].children[0]).collect();
        self.punctuation("{")
            .commas(0..heads.len(), 0, |this, index| this.fresh(heads[index], Tightness::Let));
        self.punctuation("}");
    }

    /// An operand that shares this term's group if it is of the same tightness.
    fn chain_operand(&mut self, part: Part, index: usize, least: Tightness) {
        let child: Part = match part.inner() {
            Some(inner) if index + 1 == part.started() => inner,
            _ => Part::fresh(self.tree[part.node].children[index]),
        };
        self.chained = self.tightness(child) == self.tightness(part);
        self.operand(part, index, least);
    }

    fn rest_of_scope(&mut self, rest: NodeId, least: Tightness) {
        self.chained = matches!(self.tree[rest].kind, NodeKind::Seq | NodeKind::Init(_));
        self.token(Token::Break).fresh(rest, least);
    }

    fn infix(&mut self, part: Part, level: LevelId) {
        let tree = self.tree;
        let node = &tree[part.node];
        let left: usize = node.children.len() - 2;
        let name: String;
        let symbol: &str = match (&node.kind, &tree[node.children[0]].kind) {
            (NodeKind::Binop(binop), _) => binop.symbol(),
            (NodeKind::Assign, _) => ":=",
            (NodeKind::Call(_), &NodeKind::Function(function)) => {
                tree[function].name.as_deref().unwrap_or_default()
            }
            (NodeKind::Call(_), &NodeKind::Const(function, _)) => {
                name = function_name(tree, function).unwrap_or_default();
                name.trim_start_matches("infix ")
            }
            _ => ":",
        };
        let side = |grouping: Grouping| {
            Tightness::Operator(tree[level].rank + u32::from(tree[level].grouping != grouping))
        };
        self.chain_operand(part, left, side(Grouping::Left));
        self.space().word(Class::Operator, symbol);
        if level == LevelId::ASSIGN {
            self.indented(|this| this.operand(part, left + 1, side(Grouping::Right)));
        } else {
            self.token(Token::Break).chain_operand(part, left + 1, side(Grouping::Right));
        }
    }

    fn conditional(&mut self, mut part: Part) {
        let tree = self.tree;
        self.keyword("if");
        let otherwise: NodeId = loop {
            let children: &[NodeId] = &tree[part.node].children;
            self.head(part, Tightness::Let).space().keyword("then").block(children[1]);
            if !matches!(tree[children[2]].kind, NodeKind::If) || !self.afford() {
                break children[2];
            }
            self.keyword("elif");
            part = Part::fresh(children[2]);
        };
        self.keyword("else");
        match tree[otherwise].kind {
            NodeKind::Skip => self.space().fresh(otherwise, Tightness::Scope).space(),
            _ => self.block(otherwise),
        };
        self.keyword("fi");
    }

    fn looped(&mut self, LoopParts { condition, body, body_first }: LoopParts) {
        self.token(Token::Mark(Mark::Loop));
        if body_first {
            self.keyword("do")
                .block(body)
                .keyword("while")
                .space()
                .fresh(condition, Tightness::Let)
                .space();
        } else {
            self.keyword("while")
                .space()
                .fresh(condition, Tightness::Let)
                .space()
                .keyword("do")
                .block(body);
        }
        self.keyword("od").token(Token::EndMark);
    }

    fn case(&mut self, part: Part, patterns: &[PatternId]) {
        let tree = self.tree;
        let first: usize = if let Stage::Arms(first) = part.stage() { first } else { 0 };
        self.keyword("case").head(part, Tightness::Let).space().keyword("of");
        for (index, &pattern) in patterns.iter().enumerate().skip(first) {
            if index == first {
                self.token(Token::Indent).token(Token::Break).token(Token::Dedent);
            } else if !self.token(Token::Break).punctuation("|").space().afford() {
                self.elision();
                break;
            }
            let body: NodeId = tree.arm_body(tree[part.node].children[index + 1]);
            self.token(Token::Group).pattern(pattern).space().word(Class::Operator, "->");
            self.indented(|this| this.fresh(body, Tightness::Scope)).token(Token::EndGroup);
        }
        self.token(Token::Break).keyword("esac");
    }

    fn definitions(&mut self, scope: &Scope, body: NodeId) {
        let tree = self.tree;
        if scope.opener == Opener::Program
            && let imports @ [_, ..] = &tree.units[0].imports[..]
        {
            self.keyword("import")
                .space()
                .commas(0..imports.len(), 0, |this, index| this.word(Class::Tag, &imports[index]))
                .punctuation(";")
                .token(Token::Break);
        }
        let variables = scope.variables.iter().copied().take(self.budget.saturating_add(2));
        let bare: Vec<VariableId> =
            variables.filter(|&variable| !tree[variable].has_initialiser).collect();
        if !bare.is_empty() {
            self.keyword("var").space().variables(&bare).punctuation(";").token(Token::Break);
        }
        for &function in &scope.functions {
            if !self.afford() {
                self.elision().token(Token::Break);
                break;
            }
            self.token(Token::Group);
            if !tree[function].label().starts_with("infix ") {
                self.keyword("fun").space();
            }
            self.word(Class::Function, &tree[function].label()).function_rest(function);
            self.token(Token::EndGroup).token(Token::Break);
        }
        self.chained = matches!(tree[body].kind, NodeKind::Seq | NodeKind::Init(_));
        self.fresh(body, Tightness::Scope);
    }

    fn function_rest(&mut self, function: FunctionId) {
        let function = &self.tree[function];
        self.space().punctuation("(").variables(&function.parameters).punctuation(")");
        self.braces(|this| this.fresh(function.body, Tightness::Scope));
    }
}
