//! A term, and the nodes and maps that it holds. Each is made of the others, so they are declared together.

use super::followed::Followed;
use super::ids::{Binder, FormId, Order, SortId, SortSet};
use super::memory::Counted;
use super::summary::{Summary, mix};
use super::symbol::Symbol;
use crate::syntax::Span;
use dashu_int::IBig;
use std::hash::BuildHasher;
use std::hash::Hash;
use std::rc::Rc;

pub type Terms = smallvec::SmallVec<[Term; 3]>;

/// A term is cheap to clone. Equality and hashing look past bound names, spans and spellings.
#[derive(Debug)]
pub enum Term {
    Integer(i64),
    /// This occurs only while the specialiser records a block, and in what it keeps of one.
    Followed(Followed),
    /// An integer that does not fit in `Integer`.
    Large(Rc<Counted<IBig>>),
    Name {
        symbol: Symbol,
        span: Span,
    },
    String(Rc<Counted<String>>),
    Location(u32),
    /// A term of which nothing is known but its sort: a metavariable of a goal, or with the sort `ANY` an unknown
    /// such as `?a`, which may stand anywhere. It equals only itself.
    Opaque {
        symbol: Symbol,
        sort: SortId,
    },
    /// A form with no operands. `is_alias` says that it was written by another name, as `skip` is for `false`.
    Constant {
        form: FormId,
        origin: Origin,
        is_alias: bool,
        span: Span,
    },
    Node(Rc<Node>),
    Map(Rc<Map>),
}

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
    pub(super) order: Order,
    pub span: Span,
    pub(super) sorts: SortSet,
    pub(super) summary: Summary,
    pub(super) binders: &'static Vec<Binder>,
    pub(super) kids: Terms,
}

impl Node {
    #[inline]
    pub fn sorts(&self) -> SortSet {
        self.sorts
    }

    #[inline]
    pub fn kids(&self) -> &[Term] {
        &self.kids
    }
}

/// The first is made by [`Signature::empty_map`](super::Signature::empty_map).
#[derive(Debug)]
pub struct Map {
    /// The declared sort that it was made for.
    pub sort: SortId,
    pub(super) sorts: SortSet,
    pub(super) summary: Summary,
    /// How many of its keys are locations.
    pub(super) locations: u32,
    /// How many keys it and the maps that it was made from have gained.
    pub(super) arrivals: u32,
    pub(super) entries: Entries,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub value: Term,
    /// The [stamp](crate::semantics::stamp) of the step that wrote it. Equality looks past it.
    pub written: u64,
}

#[derive(Clone, Debug)]
pub(super) enum Entries {
    /// The entries are in the order of their keys.
    Few(Vec<(Key, Entry)>),
    Many(im::GenericOrdMap<Key, Entry, im::shared_ptr::RcK>),
    /// The specialiser follows the map by this number, and only its recorder knows the entries.
    Followed(u32),
}

/// A term, in the order that maps keep their keys in. Its number says when it came to its map, and plays no part in that order.
#[derive(Clone, Debug)]
pub(super) struct Key(pub Term, pub u32);

impl Term {
    pub const fn small(value: i64) -> Term {
        Term::Integer(value)
    }

    pub fn integer(number: IBig) -> Term {
        i64::try_from(&number).map_or_else(
            |_| {
                let bytes: usize = number.as_sign_words().1.len() * 8;
                Term::Large(Counted::new(number, bytes))
            },
            Term::small,
        )
    }

    pub fn name(text: &str, span: Span) -> Term {
        Term::Name { symbol: Symbol::new(text), span }
    }

    /// The text includes the question mark.
    pub fn unknown(text: &str) -> Term {
        Term::Opaque { symbol: Symbol::new(text), sort: SortId::ANY }
    }

    /// Whether it holds a metavariable, such as the `Γ` of a goal. A map may say so after it has lost its last one.
    #[inline]
    pub fn has_metavariable(&self) -> bool {
        match self {
            Term::Node(node) => node.summary.names & Summary::METAVARIABLE != 0,
            Term::Map(map) => map.summary.names & Summary::METAVARIABLE != 0,
            other => matches!(other, Term::Opaque { sort, .. } if *sort != SortId::ANY),
        }
    }

    pub fn string(text: String) -> Term {
        let bytes: usize = text.len();
        Term::String(Counted::new(text, bytes))
    }

    /// A constant that stands nowhere in the source.
    pub const fn constant(form: FormId) -> Term {
        Term::Constant {
            form,
            origin: Origin::Made,
            is_alias: false,
            span: Span { start: 0, end: 0 },
        }
    }

    pub const fn truth(holds: bool) -> Term {
        Term::constant(if holds { FormId::TRUE } else { FormId::FALSE })
    }

    pub fn as_truth(&self) -> Option<bool> {
        match self.form()? {
            FormId::TRUE => Some(true),
            FormId::FALSE => Some(false),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<IBig> {
        match self {
            Term::Integer(value) => Some(IBig::from(*value)),
            Term::Followed(_) => {
                Followed::note_need();
                None
            }
            Term::Large(number) => Some(number.value.clone()),
            _ => None,
        }
    }

    pub fn as_name(&self) -> Option<Symbol> {
        match self {
            Term::Name { symbol, .. } => Some(*symbol),
            _ => None,
        }
    }

    pub fn as_map(&self) -> Option<&Map> {
        match self {
            Term::Map(map) => Some(map),
            _ => None,
        }
    }

    #[inline]
    pub fn form(&self) -> Option<FormId> {
        match self {
            Term::Constant { form, .. } => Some(*form),
            Term::Node(node) => Some(node.form),
            _ => None,
        }
    }

    /// The operands of its form, from left to right.
    #[inline]
    pub fn kids(&self) -> &[Term] {
        match self {
            Term::Node(node) => node.kids(),
            _ => &[],
        }
    }

    /// The links of an unordered sequence, each with the operands that are its item, and then its end.
    pub fn unordered_items(&self) -> (Vec<(FormId, &[Term])>, &Term) {
        let (mut items, mut rest): (Vec<(FormId, &[Term])>, &Term) = (Vec::new(), self);
        while let Term::Node(node) = rest
            && let Some((next, item)) = node.order.split(node.kids())
        {
            items.push((node.form, item));
            rest = next;
        }
        (items, rest)
    }

    /// Which of its operands hold names, and in which those are bound.
    #[inline]
    pub fn binders(&self) -> &'static [Binder] {
        match self {
            Term::Node(node) => node.binders,
            _ => &[],
        }
    }

    /// Where in the source it stands, or the redex stood that made it. Empty if nowhere, as for every number.
    #[inline]
    pub fn span(&self) -> Span {
        match self {
            Term::Name { span, .. } | Term::Constant { span, .. } => *span,
            Term::Node(node) => node.span,
            _ => Span::default(),
        }
    }

    #[inline]
    pub fn origin(&self) -> Origin {
        match self {
            Term::Constant { origin, .. } => *origin,
            Term::Node(node) => node.origin,
            Term::Name { .. } => Origin::Written,
            _ => Origin::Made,
        }
    }

    /// How many nodes and leaves it has when written out, up to `u32::MAX`. A long leaf counts as the nodes that would fill it.
    #[inline]
    pub fn size(&self) -> u32 {
        match self {
            Term::Node(node) => node.summary.size,
            Term::Map(map) => map.summary.size,
            Term::Large(number) => number.size(),
            Term::String(text) => 1 + (text.value.len() / 16) as u32,
            _ => 1,
        }
    }

    /// The term and all that its forms hold, each before its operands. It does not go into maps.
    pub fn preorder(&self) -> impl Iterator<Item = &Term> {
        let mut pending: Vec<&Term> = vec![self];
        std::iter::from_fn(move || {
            let term: &Term = pending.pop()?;
            pending.extend(term.kids().iter().rev());
            Some(term)
        })
    }

    /// The term, and then each part in turn that holds a place in the source.
    pub fn toward(&self, place: Span) -> impl Iterator<Item = &Term> {
        std::iter::successors(Some(self), move |term| {
            let mut spelled = term.kids().iter().filter(|kid| kid.span().end > 0);
            spelled.find(|kid| kid.span().holds(place))
        })
    }

    /// Whether it is the very same node or map, or an equal leaf. It never walks a tree.
    #[inline]
    pub fn is_same(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Integer(a), Term::Integer(b)) => a == b,
            (Term::Followed(a), Term::Followed(b)) if a == b => true,
            (Term::Followed(_), Term::Followed(_) | Term::Integer(_))
            | (Term::Integer(_), Term::Followed(_)) => {
                Followed::note_need();
                false
            }
            (Term::Large(a), Term::Large(b)) => a.value == b.value,
            (Term::Name { symbol: a, .. }, Term::Name { symbol: b, .. }) => a == b,
            (Term::String(a), Term::String(b)) => a.value == b.value,
            (Term::Location(a), Term::Location(b)) => a == b,
            (Term::Opaque { symbol: a, .. }, Term::Opaque { symbol: b, .. }) => a == b,
            (Term::Constant { form: a, .. }, Term::Constant { form: b, .. }) => a == b,
            (Term::Node(a), Term::Node(b)) => Rc::ptr_eq(a, b),
            (Term::Map(a), Term::Map(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// Whether some name may be free in it.
    pub fn has_names(&self) -> bool {
        self.summary().names != 0
    }

    /// Whether the specialiser follows some integer or map in it.
    #[inline]
    pub fn has_followed(&self) -> bool {
        match self {
            Term::Node(node) => node.summary.has_followed,
            Term::Map(map) => map.summary.has_followed,
            other => matches!(other, Term::Followed(_)),
        }
    }

    #[inline(always)]
    pub(super) fn summary(&self) -> Summary {
        let leaf = |kind: u64, bits: u64| {
            let hash: u32 = mix(kind as u32, (bits ^ (bits >> 32)) as u32);
            Summary { hash, nameless: hash, ..Summary::LEAF }
        };
        match self {
            Term::Node(node) => node.summary,
            Term::Integer(value) => leaf(1, *value as u64),
            Term::Followed(followed) => {
                Summary { has_followed: true, ..leaf(7, followed.register.into()) }
            }
            Term::Constant { form, .. } => leaf(2, form.0.into()),
            Term::Name { symbol, .. } => {
                Summary { nameless: 0, names: symbol.bit(), ..leaf(3, symbol.index().into()) }
            }
            Term::Map(map) => map.summary,
            Term::Opaque { symbol, sort } => Summary {
                names: if *sort == SortId::ANY { 0 } else { Summary::METAVARIABLE },
                ..leaf(8, symbol.index().into())
            },
            Term::Location(number) => leaf(4, (*number).into()),
            Term::Large(number) => Summary {
                size: number.size(),
                ..leaf(5, number.value.as_sign_words().1.first().map_or(0, |low| *low))
            },
            Term::String(text) => Summary {
                size: self.size(),
                ..leaf(6, rustc_hash::FxBuildHasher.hash_one(&text.value))
            },
        }
    }
}

/// A derived `Clone` writes a field at a time, and the processor then stalls on reading the whole, several times a step.
impl Clone for Term {
    #[inline(always)]
    fn clone(&self) -> Term {
        match self {
            Term::Node(shared) => std::mem::forget(shared.clone()),
            Term::Map(shared) => std::mem::forget(shared.clone()),
            Term::Large(shared) => std::mem::forget(shared.clone()),
            Term::String(shared) => std::mem::forget(shared.clone()),
            Term::Integer(_)
            | Term::Followed(_)
            | Term::Name { .. }
            | Term::Location(_)
            | Term::Opaque { .. }
            | Term::Constant { .. } => {}
        }
        // SAFETY: a term owns at most one reference, and the copy's has just been counted.
        unsafe { std::ptr::read(self) }
    }
}

/// Copies terms as `collect` would, but several times quicker for the few that a step copies.
#[inline(always)]
pub fn copied(terms: &[Term]) -> Terms {
    let unused = || Term::small(0);
    match terms {
        [a] => Terms::from_buf_and_len([a.clone(), unused(), unused()], 1),
        [a, b] => Terms::from_buf_and_len([a.clone(), b.clone(), unused()], 2),
        [a, b, c] => Terms::from_buf([a.clone(), b.clone(), c.clone()]),
        _ => terms.iter().cloned().collect(),
    }
}
