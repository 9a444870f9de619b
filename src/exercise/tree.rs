//! Walking, comparing and rebuilding terms, none of it by recursion.

use crate::lang::kernel::{Atom, Form, Node, NodeId, Term, Value};
use crate::syntax::Span;

/// For each node on the way down from the root, which of its children comes next.
pub type Path = Vec<usize>;

/// Adds a copy of a subterm to `into`; with a `span`, every new node gets that one.
pub fn copy(from: &Term, root: NodeId, into: &mut Term, span: Option<Span>) -> NodeId {
    rebuild(from, root, |node, kids| {
        into.add(
            node.form,
            node.atom.clone(),
            kids,
            span.unwrap_or(node.span),
        )
    })
}

/// Calls `build` on each node of a subterm, with what it made of the node's children.
pub fn rebuild(
    from: &Term,
    root: NodeId,
    mut build: impl FnMut(&Node, &[NodeId]) -> NodeId,
) -> NodeId {
    let order: Vec<NodeId> = from.preorder(root).collect();
    let mut built: Vec<NodeId> = Vec::new();
    for node in order.into_iter().rev().map(|id| &from[id]) {
        let kids: Vec<NodeId> = node.kids().iter().filter_map(|_| built.pop()).collect();
        built.push(build(node, &kids));
    }
    built[0]
}

/// `term` with a variable for each `…`, so that it can be run up to there.
pub fn without_elisions(term: &Term) -> Term {
    let mut whole = Term::default();
    rebuild(term, term.root, |node, kids| match node.form {
        Form::Elided => whole.add(Form::Var, Atom::Name("…".into()), &[], node.span),
        form => whole.add(form, node.atom.clone(), kids, node.span),
    });
    whole
}

pub fn subterm(term: &Term, root: NodeId) -> Term {
    let mut part = Term::default();
    copy(term, root, &mut part, None);
    part
}

/// `term` with `value` in place of what `path` leads to.
pub fn replaced(term: &Term, path: &[usize], value: Value) -> Term {
    let mut changed: Term = term.clone();
    let mut below: NodeId = changed.add(Form::Value, Atom::Value(value), &[], Span::default());
    let ancestors: Vec<NodeId> = descend(term, path).collect();
    for (&ancestor, &index) in ancestors.iter().zip(path).rev() {
        let node: &Node = &term[ancestor];
        let mut kids: Vec<NodeId> = node.kids().to_vec();
        kids[index] = below;
        below = changed.add(node.form, node.atom.clone(), &kids, node.span);
    }
    subterm(&changed, below)
}

/// The root, and then each node on `path` for as far as the term has them.
pub fn descend<'a>(term: &'a Term, path: &'a [usize]) -> impl Iterator<Item = NodeId> + 'a {
    let mut path = path.iter();
    std::iter::successors(Some(term.root), move |&id| {
        term[id].kids().get(*path.next()?).copied()
    })
}

pub fn at(term: &Term, path: &[usize]) -> Option<NodeId> {
    descend(term, path).nth(path.len())
}

pub fn path_to(term: &Term, target: NodeId) -> Path {
    let mut path = Path::new();
    let mut pending: Vec<(NodeId, usize, Option<usize>)> = vec![(term.root, 0, None)];
    while let Some((id, depth, index)) = pending.pop() {
        path.truncate(depth);
        path.extend(index);
        if id == target {
            break;
        }
        let kids = term[id].kids().iter().enumerate();
        pending.extend(kids.map(|(index, &kid)| (kid, path.len(), Some(index))));
    }
    path
}

/// What counts as the same term.
#[derive(Clone, Copy)]
pub struct Likeness {
    pub skip_is_false: bool,
}

impl Likeness {
    /// The same form with the same name or value, whatever the children.
    pub fn heads(self, one: &Node, other: &Node) -> bool {
        let is_false = |node: &Node| node.value().and_then(Value::truth) == Some(false);
        (one.form, &one.atom) == (other.form, &other.atom)
            || (self.skip_is_false && is_false(one) && is_false(other))
    }

    pub fn terms(self, one: &Term, other: &Term) -> bool {
        self.parts((one, one.root), (other, other.root))
    }

    pub fn parts(self, (one, a): (&Term, NodeId), (other, b): (&Term, NodeId)) -> bool {
        // Equal heads have as many children, so the two walks end together.
        let mut pairs = one.preorder(a).zip(other.preorder(b));
        pairs.all(|(a, b)| self.heads(&one[a], &other[b]))
    }

    /// The leftmost of the outermost places at which the two have different heads.
    pub fn difference(self, one: &Term, other: &Term) -> Option<(NodeId, NodeId)> {
        let mut pairs = one.preorder(one.root).zip(other.preorder(other.root));
        pairs.find(|&(a, b)| !self.heads(&one[a], &other[b]))
    }

    /// Whether the two would be the same if `;` were associative.
    pub fn but_for_grouping(self, one: &Term, other: &Term) -> bool {
        let mut pending: Vec<(NodeId, NodeId)> = vec![(one.root, other.root)];
        while let Some((a, b)) = pending.pop() {
            let (left, right): (Vec<NodeId>, Vec<NodeId>) =
                (statements(one, a), statements(other, b));
            if left.len() != right.len() {
                return false;
            }
            for (a, b) in left.into_iter().zip(right) {
                if !self.heads(&one[a], &other[b]) {
                    return false;
                }
                pending.extend(
                    one[a]
                        .kids()
                        .iter()
                        .copied()
                        .zip(other[b].kids().iter().copied()),
                );
            }
        }
        true
    }
}

fn statements(term: &Term, root: NodeId) -> Vec<NodeId> {
    let (mut found, mut pending): (Vec<NodeId>, Vec<NodeId>) = (Vec::new(), vec![root]);
    while let Some(id) = pending.pop() {
        match term[id].form {
            Form::Seq => pending.extend(term[id].kids()),
            _ => found.push(id),
        }
    }
    found
}
