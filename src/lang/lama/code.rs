//! The order in which a program's redexes come up, worked out once.
//!
//! Lama never substitutes, so inside one call the context of a redex is fixed by its place in the
//! program. The machine needs only that place, a [`Site`], and a stack of the values around it.

use super::runtime::Contents;
use super::tree::{FunctionId, NodeId, NodeKind, Opener, PatternId, Tree, VariableId, deeper};
use super::value::{Binop, Value};
use crate::semantics::Pause;
use std::ops::{Index, Range};

pub type SiteId = u32;

/// Where a variable is kept.
#[derive(Clone, Copy, Debug)]
pub enum Home {
    /// On the stack, above the base of the call.
    Local(u32),
    Global(u32),
    /// An element of the running closure.
    Captured(u32),
}

/// The shape of a redex, whose operands are on top of the stack.
#[derive(Clone, Copy, Debug)]
pub enum Redex {
    /// No redex: a constant that the search for one passes.
    Const(Value),
    /// No redex: the end of a branch, which `next` links skip.
    Join,
    /// No redex: the whole term is a value.
    Value,
    Var(Home),
    Ref(VariableId),
    Skip,
    Binop(Binop),
    Assign,
    Seq,
    If {
        otherwise: SiteId,
        ends_loop: bool,
    },
    Unfold {
        index: u32,
        again: bool,
    },
    For,
    Build(Contents, u32),
    String,
    Closure(FunctionId),
    Elem,
    ElemRef,
    Call(u32),
    Return,
    Arm {
        pattern: PatternId,
        index: u32,
        is_last: bool,
        otherwise: SiteId,
    },
    Enter(u32),
    Init(Home),
    Leave(u32),
}

#[derive(Clone, Copy)]
pub struct Site {
    pub redex: Redex,
    pub next: SiteId,
    /// For `Return`, the function's body.
    pub node: NodeId,
    /// The innermost open scope of the same call.
    pub scope: Option<NodeId>,
    pub starts_statement: bool,
    /// What holds of a configuration that has just come here, or has just taken this step.
    pub arriving: Pause,
    pub leaving: Pause,
}

#[derive(Clone, Default)]
pub struct Layout {
    /// Where its value goes on the stack, above the base of the call.
    pub height: u32,
    pub sites: Range<SiteId>,
    /// The nearest term that waits for its value, and which of that term's children it stands for.
    pub outer: Option<(NodeId, u32)>,
    pub scope: Option<NodeId>,
    pub function: Option<FunctionId>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub site: SiteId,
    pub arity: u32,
}

#[derive(Default)]
pub struct Code {
    pub sites: Vec<Site>,
    layouts: Vec<Layout>,
    pub entries: Vec<Entry>,
    /// For each local variable, its place above the base of its call.
    offsets: Vec<u32>,
}

impl Index<NodeId> for Code {
    type Output = Layout;

    fn index(&self, node: NodeId) -> &Layout {
        &self.layouts[node.0 as usize]
    }
}

impl Code {
    pub fn of(tree: &Tree) -> Code {
        let mut code = Code {
            layouts: vec![Layout::default(); tree.nodes.len()],
            offsets: vec![0; tree.variables.len()],
            ..Code::default()
        };
        let mut compiler = Compiler { tree, code: &mut code, function: None, scope: None };
        compiler.node(tree.root, 0, None);
        compiler.emit(Redex::Value, tree.root);
        for (id, function) in (0..).zip(&tree.functions) {
            compiler.function = Some(FunctionId(id));
            let arity: u32 = compiler.place(&function.parameters, 0);
            let site: SiteId = compiler.here();
            compiler.code.entries.push(Entry { site, arity });
            compiler.node(function.body, arity, None);
            compiler.emit(Redex::Return, function.body);
        }
        for &(_, node) in &tree.statements {
            let first: SiteId = code[node].sites.start;
            code.sites[first as usize].starts_statement = true;
        }
        code.link();
        code
    }

    #[inline]
    pub fn site(&self, id: SiteId) -> &Site {
        &self.sites[id as usize]
    }

    /// Where `variable` is, seen from the body of `function`.
    #[inline]
    pub fn home(&self, tree: &Tree, function: Option<FunctionId>, variable: VariableId) -> Home {
        match function {
            _ if tree.is_global(variable) => Home::Global(variable.0),
            Some(id) if tree[variable].owner != function => Home::Captured(
                1 + tree[id].captures.partition_point(|&other| other < variable) as u32,
            ),
            _ => Home::Local(self.offsets[variable.0 as usize]),
        }
    }

    /// Skips the joins, and passes the pauses of a redex back to the constants before it.
    fn link(&mut self) {
        for index in (0..self.sites.len()).rev() {
            let mut site: Site = self.sites[index];
            let next: Option<&Site> = self.sites.get(site.next as usize);
            if let Some(Site { redex: Redex::Join, next, .. }) = next {
                site.next = *next;
            }
            if site.starts_statement {
                site.arriving = site.arriving.or(Pause::STATEMENT);
            }
            if let Redex::Const(_) = site.redex {
                site.arriving = site.arriving.or(self.site(site.next).arriving);
            }
            self.sites[index] = site;
        }
    }
}

struct Compiler<'a> {
    tree: &'a Tree,
    code: &'a mut Code,
    function: Option<FunctionId>,
    scope: Option<NodeId>,
}

impl Compiler<'_> {
    fn here(&self) -> SiteId {
        self.code.sites.len() as SiteId
    }

    fn emit(&mut self, redex: Redex, node: NodeId) -> usize {
        let (arriving, leaving): (Pause, Pause) = match redex {
            Redex::Unfold { .. } => (Pause::UNFOLD, Pause::NEVER),
            Redex::If { ends_loop: true, .. } => (Pause::NEVER, Pause::CROSSED),
            Redex::Call(_) | Redex::Return => (Pause::NEVER, Pause::CROSSED.or(Pause::WROTE)),
            Redex::Assign
            | Redex::Init(_)
            | Redex::Enter(_)
            | Redex::Leave(_)
            | Redex::Arm { .. } => (Pause::NEVER, Pause::WROTE),
            _ => (Pause::NEVER, Pause::NEVER),
        };
        self.code.sites.push(Site {
            redex,
            next: self.here() + 1,
            node,
            scope: self.scope,
            starts_statement: matches!(redex, Redex::Unfold { .. }),
            arriving,
            leaving: leaving.or(Pause::ALWAYS),
        });
        self.code.sites.len() - 1
    }

    fn place(&mut self, variables: &[VariableId], height: u32) -> u32 {
        for (offset, variable) in (height..).zip(variables) {
            self.code.offsets[variable.0 as usize] = offset;
        }
        variables.len() as u32
    }

    fn node(&mut self, id: NodeId, height: u32, outer: Option<(NodeId, u32)>) {
        // The rest of a sequence is taken in a loop, since a long one would fill the memory with stack.
        let mut next: Option<NodeId> = Some(id);
        let mut last: NodeId = id;
        while let Some(id) = next.take() {
            let first: SiteId = self.here();
            self.code.layouts[id.0 as usize] = Layout {
                height,
                sites: first..first,
                outer,
                scope: self.scope,
                function: self.function,
            };
            match self.tree.constant(id) {
                Some(value) => drop(self.emit(Redex::Const(value), id)),
                None => next = deeper(|| self.redexes(id, height, outer)),
            }
            last = id;
        }
        let tree: &Tree = self.tree;
        let rest = |&id: &NodeId| (id != last).then(|| tree[id].children[tree[id].operand_count()]);
        for id in std::iter::successors(Some(id), rest) {
            self.code.layouts[id.0 as usize].sites.end = self.here();
        }
    }

    /// Gives the child that takes the term's place once its redex is gone, which is yet to be compiled.
    fn redexes(&mut self, id: NodeId, height: u32, outer: Option<(NodeId, u32)>) -> Option<NodeId> {
        let tree: &Tree = self.tree;
        let children: &[NodeId] = &tree[id].children;
        let operands: &[NodeId] = &children[..tree[id].operand_count()];
        for (index, &operand) in (0..).zip(operands) {
            self.node(operand, height + index, Some((id, index)));
        }
        let home = |variable: VariableId| self.code.home(tree, self.function, variable);
        let count = operands.len() as u32;
        let redex: Redex = match tree[id].kind {
            NodeKind::If | NodeKind::Case { .. } => {
                self.branches(id, height, outer);
                return None;
            }
            NodeKind::Scope(_) => {
                self.scope(id, height, outer);
                return None;
            }
            NodeKind::Again(looped, _) => {
                let first: Site = *self.code.site(self.code[looped].sites.start);
                let index: u32 = tree.loop_index(looped) as u32;
                let site: usize = self.emit(Redex::Unfold { index, again: true }, id);
                self.code.sites[site].next = first.next;
                return None;
            }
            NodeKind::Loop(_) => Redex::Unfold { index: tree.loop_index(id) as u32, again: false },
            NodeKind::Const(value, _) => Redex::Const(value),
            NodeKind::String(_) => Redex::String,
            NodeKind::Function(function) => Redex::Closure(function),
            NodeKind::Var(variable) => Redex::Var(home(variable)),
            NodeKind::Init(variable) => Redex::Init(home(variable)),
            NodeKind::Ref(variable) => Redex::Ref(variable),
            NodeKind::Skip => Redex::Skip,
            NodeKind::Binop(binop) => Redex::Binop(binop),
            NodeKind::Assign => Redex::Assign,
            NodeKind::Seq => Redex::Seq,
            NodeKind::For(_) => Redex::For,
            NodeKind::Array => Redex::Build(Contents::Array, count),
            NodeKind::Sexp(tag) => Redex::Build(Contents::Sexp(tag), count),
            NodeKind::Elem => Redex::Elem,
            NodeKind::ElemRef => Redex::ElemRef,
            NodeKind::Call(_) => Redex::Call(count - 1),
        };
        self.emit(redex, id);
        children.get(operands.len()).copied()
    }

    fn branches(&mut self, id: NodeId, height: u32, outer: Option<(NodeId, u32)>) {
        let tree: &Tree = self.tree;
        let branches: &[NodeId] = &tree[id].children[1..];
        let mut joins: Vec<usize> = Vec::new();
        for (index, &branch) in branches.iter().enumerate() {
            let is_last: bool = index + 1 == branches.len();
            let test = |otherwise: SiteId| match &tree[id].kind {
                NodeKind::Case { patterns, .. } => Some(Redex::Arm {
                    pattern: patterns[index],
                    index: index as u32,
                    is_last,
                    otherwise,
                }),
                _ => (!is_last).then(|| Redex::If { otherwise, ends_loop: tree.is_loop_test(id) }),
            };
            let site: Option<usize> = test(0).map(|redex| self.emit(redex, id));
            self.node(branch, height, outer);
            if !is_last {
                joins.push(self.emit(Redex::Join, id));
            }
            if let (Some(site), Some(redex)) = (site, test(self.here())) {
                self.code.sites[site].redex = redex;
            }
        }
        for join in joins {
            self.code.sites[join].next = self.here();
        }
    }

    fn scope(&mut self, id: NodeId, height: u32, outer: Option<(NodeId, u32)>) {
        let tree: &Tree = self.tree;
        let (Some(scope), body) = (tree.scope(id), tree[id].children[0]) else {
            return;
        };
        if scope.opener == Opener::Program {
            self.emit(Redex::Enter(0), id);
            return self.node(body, height, outer);
        }
        let count: u32 = self.place(&scope.variables, height);
        if scope.opener == Opener::Definitions {
            self.emit(Redex::Enter(count), id);
        }
        let around: Option<NodeId> = self.scope.replace(id);
        self.node(body, height + count, Some((id, 0)));
        self.emit(Redex::Leave(count), id);
        self.scope = around;
    }
}
