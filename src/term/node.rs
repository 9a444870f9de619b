//! A form with its operands.

use super::{Binder, FormId, SortSet, Summary, Term, Terms, binding, memory, mix};
use crate::syntax::Span;
use smallvec::SmallVec;
use std::rc::Rc;

/// How a term came to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// It stands in the source, and has yet to run.
    Written,
    /// It stands in the source, and steps have been taken inside it.
    Begun,
    /// A rule made it.
    Made,
}

impl Origin {
    /// What it is after a step inside it.
    pub fn begun(self) -> Origin {
        if self == Origin::Written { Origin::Begun } else { self }
    }
}

/// Made by [`Signature::node`](super::Signature::node).
#[derive(Debug)]
pub struct Node {
    pub form: FormId,
    pub origin: Origin,
    pub span: Span,
    pub(super) sorts: SortSet,
    pub(super) summary: Summary,
    pub(super) binders: &'static Vec<Binder>,
    kids: Terms,
}

/// With its counts of references.
const BYTES: usize = size_of::<Node>() + 16;

impl Node {
    #[inline]
    pub(super) fn new(
        form: FormId,
        kids: Terms,
        sorts: SortSet,
        binders: &'static Vec<Binder>,
        span: Span,
        origin: Origin,
    ) -> Rc<Node> {
        let seed: u32 = form.0.into();
        let mut summary = Summary { hash: seed, nameless: seed, ..Summary::LEAF };
        for kid in &kids {
            let part: Summary = kid.summary();
            summary.hash = mix(summary.hash, part.hash);
            summary.nameless = mix(summary.nameless, part.nameless);
            summary.size = summary.size.saturating_add(part.size);
            summary.names |= part.names;
            summary.has_followed |= part.has_followed;
        }
        if !binders.is_empty() {
            summary.hash = summary.nameless;
            summary.names = binding::free_bits(binders, &kids);
        }
        memory::claim(BYTES);
        Rc::new(Node { form, origin, span, sorts, summary, binders, kids })
    }

    #[inline]
    pub fn sorts(&self) -> SortSet {
        self.sorts
    }

    #[inline]
    pub fn kids(&self) -> &[Term] {
        &self.kids
    }
}

/// Without recursion, since a sequence is as deep as it is long.
impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        memory::release(BYTES);
        let is_last = |kid: &Term| matches!(kid, Term::Node(node) if Rc::strong_count(node) == 1);
        // Two operands can be the last two references to one node, so a shared one is no proof.
        let nodes: usize = self.kids.iter().filter(|kid| matches!(kid, Term::Node(_))).count();
        if nodes == 0 || (nodes == 1 && !self.kids.iter().any(is_last)) {
            return;
        }
        let mut pending: SmallVec<[Rc<Node>; 8]> = SmallVec::new();
        take_nodes(&mut self.kids, &mut pending);
        while let Some(mut node) = pending.pop() {
            if let Some(node) = Rc::get_mut(&mut node) {
                take_nodes(&mut node.kids, &mut pending);
            }
        }
    }
}

#[inline]
fn take_nodes(kids: &mut Terms, pending: &mut SmallVec<[Rc<Node>; 8]>) {
    while let Some(kid) = kids.pop() {
        if let Term::Node(node) = kid
            && Rc::strong_count(&node) == 1
        {
            pending.push(node);
        }
    }
}
