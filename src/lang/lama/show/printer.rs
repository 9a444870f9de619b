//! Prints layers and their operands within a budget, with the brackets that they need.

use super::{Layer, PrintableValue, Stage};
use crate::lang::lama::tree::{LevelId, NodeId, NodeKind, Opener, Tag, Tree, deeper};
use crate::lang::lama::value::Form;
use crate::semantics::{Doc, Mark, Print, Token};
use crate::syntax::Class;

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tightness {
    Scope,
    Let,
    Sequence,
    Operator(u32),
    Negative,
    Primary,
}

impl Tightness {
    pub const BASIC: Tightness = Tightness::Operator(0);
}

/// A term to print: a node, and the layers that tell how far it has got, if it has started.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub node: NodeId,
    /// Innermost first, and ending with this term's own.
    pub layers: &'a [Layer],
}

impl<'a> Part<'a> {
    pub fn fresh(node: NodeId) -> Part<'a> {
        Part { node, layers: &[] }
    }

    fn of(layers: &'a [Layer]) -> Option<Part<'a>> {
        Some(Part { node: layers.last()?.node, layers })
    }

    pub fn stage(self) -> Stage {
        self.layers.last().map_or(Stage::Operands, |layer| layer.stage)
    }

    fn values(self) -> &'a [PrintableValue] {
        self.layers.last().map_or(&[], |layer| &layer.values)
    }

    pub fn inner(self) -> Option<Part<'a>> {
        Part::of(self.layers.split_last()?.1)
    }

    /// Whether a call or a scope is running close inside it.
    pub fn holds_block(self) -> bool {
        let inner = self.layers.iter().rev().skip(1);
        inner.take(8).any(|layer| matches!(layer.stage, Stage::Body(_) | Stage::Open))
    }

    /// How many of its operands are on the way to the redex or before it.
    pub fn started(self) -> usize {
        self.values().len() + usize::from(self.inner().is_some())
    }
}

pub struct Printer<'a> {
    pub tree: &'a Tree,
    pub doc: Doc,
    pub budget: usize,
    /// The form about to be printed carries on a chain, and shares its group.
    pub chained: bool,
}

impl<'a> Printer<'a> {
    pub fn new(tree: &'a Tree, print: Print) -> Printer<'a> {
        Printer { tree, doc: Doc::default(), budget: print.budget, chained: false }
    }

    pub fn term(mut self, layers: &[Layer]) -> Doc {
        // The way to the redex is always printed, so only so much of it is kept.
        let most: usize = self.budget.max(2);
        if let Some(part) = Part::of(&layers[..layers.len().min(most)]) {
            self.elided_if(layers.len() > most).part(part, Tightness::Scope);
        }
        self.doc
    }

    pub fn list(mut self, nodes: &[NodeId]) -> Doc {
        if nodes.is_empty() {
            return Doc::of(Class::Constant, "ε");
        }
        self.punctuation("(");
        self.commas(0..nodes.len(), 0, |this, index| this.fresh(nodes[index], Tightness::BASIC));
        self.punctuation(")");
        self.doc
    }

    fn elided_if(&mut self, elided: bool) -> &mut Self {
        if elided {
            self.elision().space();
        }
        self
    }

    pub fn token(&mut self, token: Token) -> &mut Self {
        self.doc.push(token);
        self
    }

    pub fn space(&mut self) -> &mut Self {
        self.token(Token::Space)
    }

    pub fn word(&mut self, class: Class, text: &str) -> &mut Self {
        self.token(Token::Word(class, text.to_owned().into()))
    }

    pub fn keyword(&mut self, text: &'static str) -> &mut Self {
        self.token(Token::Word(Class::Keyword, text.into()))
    }

    pub fn punctuation(&mut self, text: &'static str) -> &mut Self {
        self.token(Token::Word(Class::Punctuation, text.into()))
    }

    pub fn elision(&mut self) -> &mut Self {
        self.token(Token::Word(Class::Elision, "…".into()))
    }

    /// Takes one from the budget, if there is any.
    pub fn afford(&mut self) -> bool {
        let left: Option<usize> = self.budget.checked_sub(1);
        self.budget = left.unwrap_or(0);
        left.is_some()
    }

    /// Prints items while the budget lasts, and always those just before `started`.
    pub fn commas(
        &mut self,
        range: std::ops::Range<usize>,
        started: usize,
        mut item: impl FnMut(&mut Self, usize) -> &mut Self,
    ) -> &mut Self {
        let first: usize = range.start.max(started.saturating_sub(self.budget / 8 + 2));
        // Long lists of small things read better filled than one to a line.
        let is_filled: bool = range.len() > 4;
        self.token(Token::Group);
        if first > range.start {
            self.elision();
        }
        for index in first..range.end {
            if index > range.start {
                self.punctuation(",");
                match is_filled && !(index - range.start).is_multiple_of(4) {
                    true => self.space(),
                    false => self.token(Token::Break),
                };
            }
            if !self.afford() && index >= started && index > range.start {
                self.elision();
                break;
            }
            item(self, index);
        }
        self.token(Token::EndGroup)
    }

    pub fn fresh(&mut self, node: NodeId, least: Tightness) -> &mut Self {
        self.part(Part::fresh(node), least)
    }

    /// One of the children of `parent`, in whatever state it is.
    pub fn operand(&mut self, parent: Part, index: usize, least: Tightness) -> &mut Self {
        let child: NodeId = self.tree[parent.node].children[index];
        match (parent.values().get(index), parent.inner()) {
            (Some(_), _) => {
                self.held_value(parent, index, self.tree.constant(child).map(|_| child), least)
            }
            (None, Some(inner)) if index == parent.values().len() => self.part(inner, least),
            _ => self.fresh(child, least),
        }
    }

    /// What an entered scope or call holds.
    pub fn contents(&mut self, parent: Part) -> &mut Self {
        match parent.inner() {
            Some(inner) => self.part(inner, Tightness::Scope),
            None => self.held_value(parent, 0, None, Tightness::Scope),
        }
    }

    /// A constant keeps the spelling that it has in the source.
    fn held_value(
        &mut self,
        parent: Part,
        index: usize,
        constant: Option<NodeId>,
        least: Tightness,
    ) -> &mut Self {
        self.chained = false;
        let is_produced: bool =
            parent.layers.last().is_some_and(|layer| layer.produced_value == Some(index));
        if is_produced {
            self.token(Token::Mark(Mark::Produced));
        }
        match constant {
            Some(node) => self.fresh(node, least),
            None => self.value(parent.values()[index], least),
        };
        if is_produced { self.token(Token::EndMark) } else { self }
    }

    pub fn value(&mut self, shown: PrintableValue, least: Tightness) -> &mut Self {
        let is_negative: bool = matches!(shown.value.form(), Form::Integer(..0));
        self.bracketed(is_negative && least > Tightness::Negative, |this| {
            this.doc.append(shown.doc(this.tree));
        })
    }

    fn bracketed(&mut self, needed: bool, print: impl FnOnce(&mut Self)) -> &mut Self {
        if needed {
            self.chained = false;
            self.punctuation("(");
        }
        print(self);
        if needed { self.punctuation(")") } else { self }
    }

    pub fn part(&mut self, part: Part, least: Tightness) -> &mut Self {
        let node = &self.tree[part.node];
        let is_small: bool = node.children.is_empty() && !matches!(node.kind, NodeKind::Again(..));
        if !self.afford() && part.layers.is_empty() && !is_small {
            self.chained = false;
            return self.elision();
        }
        let marks: &[Mark] = part.layers.last().map_or(&[], |layer| &layer.marks);
        self.bracketed(self.tightness(part) < least, |this| {
            for &mark in marks {
                this.token(Token::Mark(mark));
            }
            let shares_group: bool = std::mem::take(&mut this.chained)
                || is_small && !matches!(node.kind, NodeKind::Function(_));
            if !shares_group {
                this.token(Token::Group);
            }
            deeper(|| this.form(part, least));
            if !shares_group {
                this.token(Token::EndGroup);
            }
            for _ in marks {
                this.token(Token::EndMark);
            }
        })
    }

    /// The level of a term that is written with an operator between its operands.
    pub fn level(&self, node: NodeId) -> Option<LevelId> {
        match self.tree[node].kind {
            NodeKind::Binop(binop) => Some(binop.level()),
            NodeKind::Assign => Some(LevelId::ASSIGN),
            NodeKind::Sexp(Tag::CONS) => Some(LevelId::CONS),
            NodeKind::Call(level) => {
                level.filter(|_| self.tree.constant(self.tree[node].children[0]).is_some())
            }
            _ => None,
        }
    }

    pub fn tightness(&self, part: Part) -> Tightness {
        let is_written: bool = matches!(part.stage(), Stage::Operands | Stage::Arms(_));
        match (&self.tree[part.node].kind, self.level(part.node)) {
            _ if !is_written => Tightness::Primary,
            (NodeKind::Sexp(Tag::CONS), _) if self.is_list(part) => Tightness::Primary,
            (_, Some(level)) => Tightness::Operator(self.tree[level].rank),
            (NodeKind::Scope(scope), _) if scope.opener != Opener::Pattern => Tightness::Scope,
            (NodeKind::Init(_), _) => Tightness::Scope,
            (NodeKind::Case { is_let: true, .. }, _) => Tightness::Let,
            (NodeKind::Seq, _) => Tightness::Sequence,
            _ => Tightness::Primary,
        }
    }

    /// Whether it was written `{a, b}`, and has not started.
    pub fn is_list(&self, part: Part) -> bool {
        let node = &self.tree[part.node];
        part.started() == 0 && node.is_braced
    }

    pub fn whole_value(&mut self, part: Part, least: Tightness) {
        self.held_value(part, 0, None, least);
    }
}
