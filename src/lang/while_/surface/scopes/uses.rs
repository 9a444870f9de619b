//! The names that a part of a program takes from outside itself.

use super::definitions::assigned;
use crate::lang::surface::{Construct, Form, Lowered, NodeId, Term};
use crate::semantics::Name;
use crate::syntax::Span;
use crate::term::deep;
use rustc_hash::{FxHashMap, FxHashSet};

/// The nodes under `root` whose name no declaration or parameter under `root` accounts for.
fn free_uses(lowered: &Lowered, root: NodeId) -> Vec<NodeId> {
    fn visit(lowered: &Lowered, id: NodeId, bound: &im::HashSet<&Name>, free: &mut Vec<NodeId>) {
        let term: &Term = &lowered.term;
        let is_declared = |id: &NodeId| lowered.declared.contains(id);
        let is_free: bool = term[id].name().is_some_and(|name| !bound.contains(name));
        free.extend((is_free && !is_declared(&id)).then_some(id));
        // Each of these is in scope in all the kids but the first.
        let binders: Vec<NodeId> = match (term[id].form, term[id].kids()) {
            (Form::Seq, &[first, _]) if is_declared(&first) && !lowered.blocks.contains(&first) => {
                vec![first]
            }
            (Form::Construct(Construct::Define), _) => assigned(term, id),
            _ => Vec::new(),
        };
        let mut inner: im::HashSet<&Name> = bound.clone();
        inner.extend(binders.iter().filter_map(|&binder| term[binder].name()));
        for (index, &kid) in term[id].kids().iter().enumerate() {
            deep(|| visit(lowered, kid, if index == 0 { bound } else { &inner }, free));
        }
    }
    let mut free: Vec<NodeId> = Vec::new();
    visit(lowered, root, &im::HashSet::new(), &mut free);
    free
}

/// The nodes that pass `test`, and are in no other that does.
fn outermost(term: &Term, test: impl Fn(Form) -> bool) -> Vec<NodeId> {
    let (mut found, mut pending): (Vec<NodeId>, Vec<NodeId>) = (Vec::new(), vec![term.root]);
    while let Some(id) = pending.pop() {
        match test(term[id].form) {
            true => found.push(id),
            false => pending.extend(term[id].kids()),
        }
    }
    found
}

/// Each name that such constructs use and do not declare, with a span that covers all those that use it.
pub fn shared_names(lowered: &Lowered, construct: Construct) -> FxHashMap<Name, Span> {
    let term: &Term = &lowered.term;
    let mut shared: FxHashMap<Name, Span> = FxHashMap::default();
    for user in outermost(term, |form| form == Form::Construct(construct)) {
        let span: Span = term[user].span;
        // A definition gives its function a name, which is no use of one.
        let own_name: Option<NodeId> =
            (construct == Construct::Define).then(|| term[user].kids()[0]);
        let uses = free_uses(lowered, user).into_iter().filter(|&id| Some(id) != own_name);
        for name in uses.filter_map(|id| term[id].name()) {
            let users: &mut Span = shared.entry(name.clone()).or_insert(span);
            (users.start, users.end) = (users.start.min(span.start), users.end.max(span.end));
        }
    }
    shared
}

/// By each loop that is in no other, the variables from outside it that it assigns.
pub fn assigned_in_loops(lowered: &Lowered) -> FxHashMap<NodeId, Vec<Name>> {
    let term: &Term = &lowered.term;
    let names = |root: NodeId| {
        let targets: FxHashSet<NodeId> =
            term.preorder(root).flat_map(|id| assigned(term, id)).collect();
        let free = free_uses(lowered, root).into_iter().filter(|id| targets.contains(id));
        (root, free.filter_map(|id| term[id].name().cloned()).collect())
    };
    let has_blocks: bool = !lowered.blocks.is_empty();
    outermost(term, |form| has_blocks && form.loop_body().is_some())
        .into_iter()
        .map(names)
        .collect()
}

/// The left sides of a `par` that start before their thread does. In `var x := 0; x := 1 par x := 2` the declaration
/// falls to the first thread only for want of brackets, and the second uses it too.
pub fn sides_with_shared_declarations(lowered: &Lowered) -> FxHashSet<NodeId> {
    const PAR: Form = Form::Construct(Construct::Par);
    let term: &Term = &lowered.term;
    let is_open = |id: &NodeId| !lowered.blocks.contains(id);
    let mut sides: FxHashSet<NodeId> = FxHashSet::default();
    for par in outermost(term, |form| form == PAR) {
        let left =
            |&id: &NodeId| (term[id].form == PAR).then(|| term[id].kids()[0]).filter(is_open);
        let spine: Vec<NodeId> = std::iter::successors(left(&par), left).collect();
        let Some(&first) = spine.last() else { continue };
        let free = free_uses(lowered, par).into_iter().filter_map(|id| term[id].name());
        let free: FxHashSet<&Name> = free.collect();
        let statements = term.statements(first, |id| is_open(&id));
        let declarations = statements.filter(|id| lowered.declared.contains(id) && is_open(id));
        let name = |id: NodeId| term[id].name().or_else(|| term[term[id].kids()[0]].name());
        if declarations.filter_map(name).any(|name| free.contains(name)) {
            sides.extend(spine);
        }
    }
    sides
}
