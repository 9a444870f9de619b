//! Takes the integers and the maps out of a term, and puts others in.

use crate::term::{Node, Signature, Term, Terms, deep};
use rustc_hash::FxHashMap;

/// A term with more followed parts than this is not worth a block.
const MOST_VISITS: u64 = 100_000;

/// What has been taken out of some terms. A hole is a followed integer or map, and its number is a place in these lists.
#[derive(Default)]
pub struct Holes {
    pub(super) integers: Vec<Term>,
    pub(super) maps: Vec<Term>,
    /// The hole of each followed integer and map, so that one which stands twice is still known to be the same.
    numbers: FxHashMap<(bool, u32), u32>,
    pub visits: u64,
}

impl Holes {
    pub fn are_too_many(&self) -> bool {
        self.visits > MOST_VISITS
    }

    /// Takes out what is followed.
    pub fn open(&mut self, signature: &Signature, term: &Term) -> Term {
        self.open_within(signature, term, &mut None)
    }

    /// Takes out the other integers and maps too, near the top, so that all the elements of an array have one template.
    pub(super) fn open_value(&mut self, signature: &Signature, term: &Term) -> Term {
        const NODES: u32 = 8;
        self.open_within(signature, term, &mut Some(NODES))
    }

    /// With `nodes`, it takes out all that it meets, and goes into so many more nodes that have nothing followed.
    fn open_within(&mut self, signature: &Signature, term: &Term, nodes: &mut Option<u32>) -> Term {
        self.visits += 1;
        match (term, *nodes) {
            (_, None) if !term.has_followed() => term.clone(),
            _ if self.are_too_many() => term.clone(),
            (&Term::Integer(value), _) => signature.follow(self.hole(term, None), value),
            (&Term::Followed(followed), _) => {
                Term::Followed(followed.moved_to(self.hole(term, Some(followed.register))))
            }
            (Term::Map(map), _) => map.follow(self.hole(term, map.followed()), 1, map.has_names()),
            (Term::Node(node), left)
                if term.has_followed() || (left > Some(0) && term.binders().is_empty()) =>
            {
                *nodes = left.map(|left| left.saturating_sub(1));
                with_kids(signature, node, |kid| self.open_within(signature, kid, nodes))
            }
            _ => term.clone(),
        }
    }

    fn hole(&mut self, part: &Term, followed: Option<u32>) -> u32 {
        let is_map: bool = part.as_map().is_some();
        let parts: &mut Vec<Term> = if is_map { &mut self.maps } else { &mut self.integers };
        let next: u32 = parts.len() as u32;
        let number: u32 =
            followed.map_or(next, |it| *self.numbers.entry((is_map, it)).or_insert(next));
        if number == next {
            parts.push(part.clone());
        }
        number
    }
}

/// Puts what `part` makes of each followed integer and map in its place.
pub(super) fn fill(
    signature: &Signature,
    term: &Term,
    part: &mut dyn FnMut(&Term) -> Term,
) -> Term {
    match term {
        _ if !term.has_followed() => term.clone(),
        Term::Node(node) => with_kids(signature, node, |kid| fill(signature, kid, part)),
        _ => part(term),
    }
}

/// It goes from right to left, so that a store, which comes last, keeps its number when the term changes.
fn with_kids(signature: &Signature, node: &Node, change: impl FnMut(&Term) -> Term) -> Term {
    let mut kids: Terms = deep(|| node.kids().iter().rev().map(change).collect());
    kids.reverse();
    signature.node(node.form, kids, node.span, node.origin)
}
