//! Bound and free names: equality up to renaming, and substitution that avoids capture.

use super::{Binder, Entry, Node, Signature, Symbol, Term, Terms, deep};
use smallvec::SmallVec;
use std::cell::Cell;

type Symbols = SmallVec<[Symbol; 4]>;

/// The names in an operand that binds: one, a list or a pattern.
fn names_in(binding: &Term) -> Symbols {
    match binding.as_name() {
        Some(name) => smallvec::smallvec![name],
        None => binding.preorder().filter_map(Term::as_name).collect(),
    }
}

/// The names that a node binds in one of its operands; none if that operand is itself what binds.
fn bound_in(binders: &[Binder], kids: &[Term], operand: usize) -> Option<Symbols> {
    let is_scope = |binder: &&Binder| binder.scopes.contains(&operand);
    let bound = binders.iter().filter(is_scope).flat_map(|binder| names_in(&kids[binder.names]));
    binders.iter().all(|binder| binder.names != operand).then(|| bound.collect())
}

pub(super) fn free_bits(binders: &[Binder], kids: &[Term]) -> u64 {
    let bits = |(operand, kid): (usize, &Term)| {
        let own = bound_in(binders, kids, operand)?.into_iter().filter(|name| name.has_own_bit());
        Some(own.fold(kid.summary().names, |bits, name| bits & !name.bit()))
    };
    kids.iter().enumerate().filter_map(bits).fold(0, |all, bits| all | bits)
}

pub(super) fn are_equal(a: &Term, b: &Term) -> bool {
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
            (Term::Node(a), Term::Node(b)) => {
                a.form == b.form
                    && (a.summary.nameless == b.summary.nameless
                        || a.summary.has_followed
                        || b.summary.has_followed)
                    && deep(|| (0..a.kids().len()).all(|operand| self.have_equal(a, b, operand)))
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

    fn have_equal(&mut self, a: &Node, b: &Node, operand: usize) -> bool {
        let (ours, theirs) = (&a.kids()[operand], &b.kids()[operand]);
        if a.binders.is_empty() {
            return self.are_equal(ours, theirs);
        }
        let bound = |node: &Node| bound_in(node.binders, node.kids(), operand);
        let (our_names, their_names) =
            bound(a).zip(bound(b)).unwrap_or_else(|| (names_in(ours), names_in(theirs)));
        let outer: usize = self.pairs.len();
        if outer > 0 || our_names != their_names {
            self.pairs.extend(our_names.into_iter().zip(their_names));
        }
        let is_equal: bool = self.are_equal(ours, theirs);
        self.pairs.truncate(outer);
        is_equal
    }
}

impl Term {
    /// In a map, its keys count as well as its values.
    pub fn has_free(&self, name: Symbol) -> bool {
        match self {
            _ if self.summary().names & name.bit() == 0 => false,
            Term::Name { symbol, .. } => *symbol == name,
            Term::Map(map) => deep(|| {
                map.iter().any(|(key, entry)| key.has_free(name) || entry.value.has_free(name))
            }),
            Term::Node(node) => deep(|| {
                node.kids().iter().enumerate().any(|(operand, kid)| {
                    bound_in(node.binders, node.kids(), operand)
                        .is_some_and(|bound| !bound.contains(&name))
                        && kid.has_free(name)
                })
            }),
            _ => false,
        }
    }

    /// Every name in it, bound or free, as often as it stands there.
    pub fn names(&self) -> Vec<Symbol> {
        let (mut names, mut pending): (Vec<Symbol>, Vec<&Term>) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            names.extend(term.as_name());
            pending.extend(term.kids().iter().rev());
            let entries = term.as_map().into_iter().flat_map(|map| map.iter().rev());
            pending.extend(entries.flat_map(|(key, entry)| [&entry.value, key]));
        }
        names
    }
}

/// Terms for names, all at once.
type Replacements<'a> = SmallVec<[(Symbol, &'a Term); 2]>;

impl Signature {
    /// Puts terms for free names, where the grammar lets them stand. `work` grows by the nodes that were visited.
    pub fn substitute(
        &self,
        term: &Term,
        replacements: &[(Symbol, &Term)],
        work: &mut u64,
    ) -> Term {
        self.replace(term, replacements, work).unwrap_or_else(|| term.clone())
    }

    /// Gives nothing if nothing changes.
    fn replace(
        &self,
        term: &Term,
        replacements: &[(Symbol, &Term)],
        work: &mut u64,
    ) -> Option<Term> {
        let names: u64 = term.summary().names;
        if replacements.iter().all(|(name, _)| names & name.bit() == 0) {
            return None;
        }
        *work += 1;
        match term {
            Term::Name { symbol, span } => {
                match replacements.iter().find(|(name, _)| name == symbol)?.1 {
                    Term::Name { symbol, .. } => Some(Term::Name { symbol: *symbol, span: *span }),
                    // A name that only gains a number, as in `x@3`, stays where it was written.
                    Term::Node(node)
                        if node.span.range().is_empty() && node.kids()[0].is_same(term) =>
                    {
                        Some(self.node(
                            node.form,
                            node.kids().iter().cloned().collect(),
                            *span,
                            term.origin(),
                        ))
                    }
                    other => Some(other.clone()),
                }
            }
            Term::Map(map) => deep(|| {
                let edit = |(key, entry): (&Term, &Entry)| {
                    let value: Term = self.replace(&entry.value, replacements, work)?;
                    Some((key.clone(), Some(Entry { value, ..*entry })))
                };
                let edits: Vec<(Term, Option<Entry>)> = map.iter().filter_map(edit).collect();
                (!edits.is_empty()).then(|| map.edited(edits))
            }),
            // A term takes the place of all of `Var x`, and another name only that of the `x`.
            Term::Node(node) if self.is_variable(node.form) => {
                let kid: Term = self.replace(&node.kids()[0], replacements, work)?;
                Some(match kid.as_name() {
                    Some(_) => {
                        self.node(node.form, smallvec::smallvec![kid], node.span, node.origin)
                    }
                    None => kid,
                })
            }
            Term::Node(node) => deep(|| self.replace_in_node(node, replacements, work)),
            _ => None,
        }
    }

    fn replace_in_node(
        &self,
        node: &Node,
        replacements: &[(Symbol, &Term)],
        work: &mut u64,
    ) -> Option<Term> {
        let mut kids: Terms = node.kids().iter().cloned().collect();
        let reaching = |kids: &[Term], operand: usize| -> Replacements {
            let bound: Option<Symbols> = bound_in(node.binders, kids, operand);
            let is_free = |(name, _): &&(Symbol, &Term)| {
                bound.as_ref().is_some_and(|bound| !bound.contains(name))
            };
            replacements.iter().filter(is_free).copied().collect()
        };
        for binder in node.binders {
            for name in names_in(&kids[binder.names]) {
                let captures = |&scope: &usize| {
                    let reaching: Replacements = reaching(node.kids(), scope);
                    reaching.iter().any(|(replaced, term)| {
                        term.has_free(name) && kids[scope].has_free(*replaced)
                    })
                };
                if binder.scopes.iter().any(captures) {
                    self.rename_apart(node.binders, binder, name, &mut kids, replacements, work);
                }
            }
        }
        let mut has_changed: bool = false;
        for operand in 0..kids.len() {
            let replaced: Option<Term> = match node.binders.is_empty() {
                true => self.replace(&kids[operand], replacements, work),
                false => self.replace(&kids[operand], &reaching(node.kids(), operand), work),
            };
            if let Some(kid) = replaced.filter(|kid| self.may_stand(kid, node.form, operand)) {
                kids[operand] = kid;
                has_changed = true;
            }
        }
        has_changed.then(|| self.node(node.form, kids, node.span, node.origin))
    }

    /// Gives a bound name primes until it meets no other name.
    fn rename_apart(
        &self,
        binders: &[Binder],
        binder: &Binder,
        name: Symbol,
        kids: &mut Terms,
        replacements: &[(Symbol, &Term)],
        work: &mut u64,
    ) {
        let is_unused = |&fresh: &Symbol| {
            replacements.iter().all(|(replaced, term)| *replaced != fresh && !term.has_free(fresh))
                && kids.iter().all(|kid| !kid.has_free(fresh))
        };
        let symbol: Symbol = name.primed().find(is_unused).expect("primes never run out");
        let fresh = Term::Name { symbol, span: Default::default() };
        let is_hidden = |scope: usize| {
            let mut later = binders.iter().filter(|other| other.names > binder.names);
            later.any(|other| {
                other.scopes.contains(&scope) && names_in(&kids[other.names]).contains(&name)
            })
        };
        let operands: Vec<usize> = binder
            .scopes
            .iter()
            .copied()
            .filter(|&scope| !is_hidden(scope))
            .chain([binder.names])
            .collect();
        for operand in operands {
            kids[operand] = self.substitute(&kids[operand], &[(name, &fresh)], work);
        }
    }
}
