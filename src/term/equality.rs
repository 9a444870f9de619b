//! Equality up to the renaming of bound names, and up to the order of what is declared `unordered`.

use super::binding::{Symbols, binding_column, bound_in, elements, names_in};
use super::ids::{FormId, Order};
use super::stack::deep;
use super::symbol::Symbol;
use super::tree::{Entry, Node, Term};
use std::cell::Cell;
use std::hash::{Hash, Hasher};

/// A map with more entries than this is compared only where it is not shared.
const MANY_ENTRIES: usize = 32;

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        self.is_same(other)
            || (matches!(self, Term::Node(_) | Term::Map(_))
                && (self.summary().hash == other.summary().hash
                    || self.has_followed()
                    || other.has_followed())
                && are_equal(self, other))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u32(self.summary().hash);
    }
}

fn are_equal(a: &Term, b: &Term) -> bool {
    let mut pairing = Pairing::default();
    let are_equal: bool = pairing.are_equal(a, b);
    COMPARED.set(COMPARED.get() + pairing.compared);
    are_equal
}

thread_local!(static COMPARED: Cell<u64> = const { Cell::new(0) });

/// How many parts equality has walked on this thread. A search counts them as work, since its terms may grow without end.
#[inline]
pub fn parts_compared() -> u64 {
    COMPARED.get()
}

/// The names that are bound at one place in two terms.
#[derive(Default)]
struct Pairing {
    /// Empty for as long as both have bound the same names.
    pairs: Vec<(Symbol, Symbol)>,
    compared: u64,
}

impl Pairing {
    fn are_equal(&mut self, a: &Term, b: &Term) -> bool {
        if self.pairs.is_empty() && a.is_same(b) {
            return true;
        }
        self.compared += 1;
        match (a, b) {
            (Term::Name { symbol: a, .. }, Term::Name { symbol: b, .. }) => {
                let pair = self.pairs.iter().rev().find(|pair| pair.0 == *a || pair.1 == *b);
                pair.map_or(a == b, |&pair| pair == (*a, *b))
            }
            (Term::Node(node), _) if node.order != Order::Fixed => {
                deep(|| self.are_permutations(a, b))
            }
            (Term::Node(a), Term::Node(b)) => {
                a.form == b.form
                    && (a.summary.nameless == b.summary.nameless
                        || a.summary.has_followed
                        || b.summary.has_followed)
                    && deep(|| (0..a.kids().len()).all(|operand| self.have_equal(a, b, operand)))
            }
            // Two large maps are often made from one, and then share all but a few entries.
            (Term::Map(a), Term::Map(b))
                if self.pairs.is_empty()
                    && a.len() > MANY_ENTRIES
                    && a.len() == b.len()
                    && !a.summary.has_followed
                    && !b.summary.has_followed =>
            {
                let is_equal = |key: &Term| {
                    a.get(key)
                        .zip(b.get(key))
                        .is_some_and(|(a, b)| self.are_equal(&a.value, &b.value))
                };
                deep(|| a.differences(b).iter().all(is_equal))
            }
            (Term::Map(a), Term::Map(b)) => {
                let is_equal = |((k, a), (l, b)): ((&Term, &Entry), (&Term, &Entry))| {
                    k == l && self.are_equal(&a.value, &b.value)
                };
                a.len() == b.len() && deep(|| a.iter().zip(b.iter()).all(is_equal))
            }
            _ => a.is_same(b),
        }
    }

    fn are_permutations(&mut self, a: &Term, b: &Term) -> bool {
        let ((ours, our_end), (mut theirs, their_end)) = (a.unordered_items(), b.unordered_items());
        let mut is_same = |a: &Term, b: &Term| {
            let may_differ_by_hash: bool =
                self.pairs.is_empty() && !a.has_followed() && !b.has_followed();
            !(may_differ_by_hash && a.summary().hash != b.summary().hash) && self.are_equal(a, b)
        };
        ours.len() == theirs.len()
            && is_same(our_end, their_end)
            && ours.into_iter().rev().all(|(form, parts)| {
                let is_it = |(other, others): &(FormId, &[Term])| {
                    *other == form && parts.iter().zip(*others).all(|(a, b)| is_same(a, b))
                };
                theirs.iter().rposition(is_it).map(|at| theirs.remove(at)).is_some()
            })
    }

    fn have_equal(&mut self, a: &Node, b: &Node, operand: usize) -> bool {
        let (ours, theirs) = (&a.kids()[operand], &b.kids()[operand]);
        if a.binders.is_empty() {
            return self.are_equal(ours, theirs);
        }
        let bound = |node: &Node| bound_in(node.binders, node.kids(), operand);
        let names: Option<(Symbols, Symbols)> = bound(a).zip(bound(b));
        let Some(column) = binding_column(a.binders, operand) else {
            return self.are_equal_under(names, ours, theirs);
        };
        let mut parts = elements(ours)
            .zip(elements(theirs))
            .flat_map(|(a, b)| a.kids().iter().zip(b.kids()).enumerate());
        elements(ours).count() == elements(theirs).count()
            && parts.all(|(at, (a, b))| {
                self.are_equal_under(names.clone().filter(|_| at != column), a, b)
            })
    }

    /// `names` are bound in the two terms. With none, the terms are themselves what binds.
    fn are_equal_under(
        &mut self,
        names: Option<(Symbols, Symbols)>,
        ours: &Term,
        theirs: &Term,
    ) -> bool {
        let (our_names, their_names) = names.unwrap_or_else(|| (names_in(ours), names_in(theirs)));
        let outer: usize = self.pairs.len();
        if outer > 0 || our_names != their_names {
            self.pairs.extend(our_names.into_iter().zip(their_names));
        }
        let is_equal: bool = self.are_equal(ours, theirs);
        self.pairs.truncate(outer);
        is_equal
    }
}
