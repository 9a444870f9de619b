//! What a loop reads and may change, as far as its text tells.

use super::tree::{NodeId, NodeKind, Opener, Tree, VariableId};
use super::value::Form;
use crate::semantics::{Loop, Name};
use crate::syntax::Span;
use std::collections::{BTreeSet, HashMap, HashSet};

pub fn describe(tree: &Tree, in_function: impl Fn(NodeId) -> bool) -> Vec<Loop> {
    let mut furthest: u32 = 0;
    let mut loops: Vec<Loop> = Vec::new();
    for &node in &tree.loops {
        let span: Span = tree[node].span;
        let condition: Span = tree[condition(tree, node)].span;
        loops.push(Loop { span, condition, reentered: span.start < furthest || in_function(node) });
        furthest = furthest.max(span.end);
    }
    loops
}

fn condition(tree: &Tree, looped: NodeId) -> NodeId {
    match tree[looped].kind {
        NodeKind::Loop(parts) => parts.condition,
        _ => looped,
    }
}

/// What may hold a cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Variable(VariableId),
    /// The argument at this position, in any call of a function that is worked out as the program runs.
    Argument(usize),
}

/// Who may have been given a cell by whom, so that an assignment to an element can be followed back.
#[derive(Default)]
struct Sharing {
    givers: HashMap<Holder, Vec<Holder>>,
    assigned: Vec<Holder>,
    /// The givers that the loop itself can name.
    in_scope: HashSet<VariableId>,
}

impl Sharing {
    fn note(&mut self, tree: &Tree, id: NodeId, is_in_loop: bool) {
        let children: &[NodeId] = &tree[id].children;
        let gifts: Vec<(Holder, NodeId)> = match (&tree[id].kind, children) {
            (NodeKind::ElemRef, _) => {
                return self.assigned.extend(container(tree, id).map(Holder::Variable));
            }
            (&NodeKind::Init(variable), &[value, ..]) => vec![(Holder::Variable(variable), value)],
            (NodeKind::Assign, &[left, value]) => match tree[left].kind {
                NodeKind::Ref(variable) => vec![(Holder::Variable(variable), value)],
                _ => return,
            },
            (NodeKind::Case { .. }, [subject, arms @ ..]) => {
                let scopes = arms.iter().filter_map(|&arm| tree.scope(arm));
                let bound = scopes
                    .filter(|scope| scope.opener == Opener::Pattern)
                    .flat_map(|scope| &scope.variables);
                bound.map(|&variable| (Holder::Variable(variable), *subject)).collect()
            }
            (NodeKind::Call(_), [callee, arguments @ ..]) => {
                let arguments = arguments.iter().copied();
                match tree[*callee].kind {
                    NodeKind::Function(function) => {
                        let parameters = tree[function].parameters.iter().copied();
                        parameters.map(Holder::Variable).zip(arguments).collect()
                    }
                    NodeKind::Const(..) => return,
                    _ => (0..).map(Holder::Argument).zip(arguments).collect(),
                }
            }
            _ => return,
        };
        for (taker, value) in gifts {
            let Some(giver) = container(tree, value) else {
                continue;
            };
            self.givers.entry(taker).or_default().push(Holder::Variable(giver));
            self.in_scope.extend((is_in_loop || tree.is_global(giver)).then_some(giver));
        }
    }

    /// The variables whose elements are assigned under another name.
    fn changed(mut self, tree: &Tree) -> Vec<VariableId> {
        for function in &tree.functions {
            for (position, &parameter) in function.parameters.iter().enumerate() {
                let givers = self.givers.entry(Holder::Variable(parameter)).or_default();
                givers.push(Holder::Argument(position));
            }
        }
        let mut variables: Vec<VariableId> = Vec::new();
        while let Some(holder) = self.assigned.pop() {
            self.assigned.extend(self.givers.remove(&holder).unwrap_or_default());
            if let Holder::Variable(variable) = holder
                && self.in_scope.remove(&variable)
            {
                variables.push(variable);
            }
        }
        variables
    }
}

/// The variables that are assigned or whose elements are, and that outlast an iteration.
fn changed(tree: &Tree, looped: NodeId) -> Vec<VariableId> {
    let mut sharing = Sharing::default();
    let mut roots: Vec<NodeId> = vec![looped];
    let mut followed: HashSet<NodeId> = HashSet::new();
    let mut inner: HashSet<VariableId> = HashSet::new();
    let mut variables: Vec<VariableId> = Vec::new();
    let mut calls_unknown: bool = false;
    while let Some(root) = roots.pop() {
        for id in tree.descendants(root) {
            sharing.note(tree, id, root == looped);
            let changed: Option<VariableId> = match tree[id].kind {
                NodeKind::Ref(variable) | NodeKind::Init(variable) => Some(variable),
                NodeKind::ElemRef => container(tree, id),
                NodeKind::Scope(ref scope) => {
                    inner.extend(&scope.variables);
                    None
                }
                NodeKind::Call(_) => {
                    let callee: NodeId = tree[id].children[0];
                    let functions =
                        match (&tree[callee].kind, tree.constant(callee).map(|value| value.form()))
                        {
                            (&NodeKind::Function(function), _) => {
                                std::slice::from_ref(&tree[function])
                            }
                            (_, Some(Form::Builtin(_))) => &[],
                            _ if std::mem::replace(&mut calls_unknown, true) => &[],
                            _ => &tree.functions[..],
                        };
                    roots.extend(
                        functions
                            .iter()
                            .map(|function| function.body)
                            .filter(|&body| followed.insert(body)),
                    );
                    None
                }
                _ => None,
            };
            // A call has locals of its own.
            variables
                .extend(changed.filter(|&variable| root == looped || tree.is_global(variable)));
        }
    }
    variables.extend(sharing.changed(tree));
    variables.retain(|variable| !inner.contains(variable));
    variables
}

/// The `m` of `m[i][j]`.
fn container(tree: &Tree, mut node: NodeId) -> Option<VariableId> {
    loop {
        match tree[node].kind {
            NodeKind::Elem | NodeKind::ElemRef => node = tree[node].children[0],
            NodeKind::Var(variable) => return Some(variable),
            _ => return None,
        }
    }
}

fn read(tree: &Tree, looped: NodeId) -> impl Iterator<Item = VariableId> {
    tree.descendants(condition(tree, looped)).filter_map(|node| match tree[node].kind {
        NodeKind::Var(variable) => Some(variable),
        _ => None,
    })
}

fn names(tree: &Tree, variables: impl IntoIterator<Item = VariableId>) -> Vec<Name> {
    let names: BTreeSet<Name> =
        variables.into_iter().map(|variable| tree.full_name(variable)).collect();
    names.into_iter().collect()
}

pub fn changes(tree: &Tree, index: usize) -> Vec<Name> {
    names(tree, changed(tree, tree.loops[index]))
}

pub fn reads(tree: &Tree, index: usize) -> Vec<Name> {
    names(tree, read(tree, tree.loops[index]))
}

/// A condition that looks into the memory or calls anything is never called stalled, and neither is
/// one that reads a closure's copy, which another call of that closure may assign.
pub fn is_stalled(tree: &Tree, index: usize, is_copy: impl Fn(VariableId) -> bool) -> bool {
    let looped: NodeId = tree.loops[index];
    let is_plain = |node: NodeId| {
        matches!(tree[node].kind, NodeKind::Const(..) | NodeKind::Var(_) | NodeKind::Binop(_))
    };
    let changed: HashSet<VariableId> = changed(tree, looped).into_iter().collect();
    tree.descendants(condition(tree, looped)).all(is_plain)
        && read(tree, looped).next().is_some()
        && !read(tree, looped).any(|variable| changed.contains(&variable) || is_copy(variable))
}
