//! Turns an open term into an ordinary one, with a constant for each unknown, and back.

use super::heap::{Cell, Edit, Head, Heap, Open, Opens};

use crate::term::{Entry, Signature, SortId, Symbol, Term, Terms, deep};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The unknowns of some frozen terms, in the order of their placeholders.
#[derive(Default)]
pub(super) struct Holes {
    pub unknowns: Vec<Open>,
    frozen: FxHashMap<Open, Term>,
}

impl Holes {
    /// The frozen nodes that bind names and hold an unknown, oldest first.
    pub fn binding_nodes(&self) -> impl Iterator<Item = &Term> {
        let mut nodes: Vec<(&Open, &Term)> =
            self.frozen.iter().filter(|it| !it.1.binders().is_empty()).collect();
        nodes.sort_by_key(|it| it.0);
        nodes.into_iter().map(|it| it.1)
    }
}

/// Tells one node or map from another that is equal to it.
fn address(term: &Term) -> Option<*const ()> {
    match term {
        Term::Node(node) => Some(Rc::as_ptr(node).cast()),
        Term::Map(map) => Some(Rc::as_ptr(map).cast()),
        _ => None,
    }
}

/// Puts a term for each leaf that `change` has one for, be it bound, free or a key. It gives nothing if nothing changes.
pub fn with_leaves(
    signature: &Signature,
    term: &Term,
    done: &mut FxHashMap<*const (), Option<Term>>,
    change: &mut dyn FnMut(&Term) -> Option<Term>,
) -> Option<Term> {
    let Some(address) = address(term) else { return change(term) };
    if let Some(known) = done.get(&address) {
        return known.clone();
    }
    let mut has_changed: bool = false;
    let mut part = |part: &Term| {
        let new: Option<Term> = deep(|| with_leaves(signature, part, done, change));
        has_changed |= new.is_some();
        new.unwrap_or_else(|| part.clone())
    };
    let new: Option<Term> = match term {
        Term::Map(map) => {
            let entries = map
                .in_order()
                .map(|(key, it)| (part(key), Some(Entry { value: part(&it.value), ..*it })));
            let entries: Vec<(Term, Option<Entry>)> = entries.collect();
            has_changed
                .then(|| signature.empty_map(map.sort).as_map().map(|it| it.edited(entries)))
                .flatten()
        }
        _ => {
            let kids: Terms = term.kids().iter().map(part).collect();
            term.form()
                .filter(|_| has_changed)
                .map(|it| signature.node(it, kids, term.span(), term.origin()))
        }
    };
    done.insert(address, new.clone());
    new
}

impl Heap {
    /// A term as it was after so many steps. `constant` gives what stands for an unknown, and `done` remembers.
    pub fn term_at(
        &self,
        term: Open,
        steps: u32,
        done: &mut FxHashMap<Open, Term>,
        constant: &mut dyn FnMut(Open) -> Term,
    ) -> Term {
        let mut term: Open = term;
        while let Cell::Solved { value, step } = *self.cell(term)
            && step < steps
        {
            term = value;
        }
        let made: Term = match self.cell(term) {
            Cell::Ground(ground) => return ground.clone(),
            Cell::Compound { ground: Some(ground), .. } if steps == u32::MAX => {
                return ground.clone();
            }
            _ if let Some(known) = done.get(&term) => return known.clone(),
            Cell::Compound { head, kids, .. } => {
                let kids =
                    kids.iter().map(|&kid| deep(|| self.term_at(kid, steps, done, constant)));
                self.built(*head, kids.collect())
            }
            Cell::Unknown { .. } | Cell::Solved { .. } => constant(term),
        };
        done.insert(term, made.clone());
        made
    }

    /// Terms that differ only in their unknowns are equal once each is frozen with holes of its own.
    pub fn freeze(&mut self, term: Open, holes: &mut Holes) -> Term {
        let (mut symbols, mut numbers) = std::mem::take(&mut self.placeholders);
        let before: usize = holes.frozen.len();
        let frozen: Term = self.term_at(term, u32::MAX, &mut holes.frozen, &mut |unknown| {
            let number: usize = holes.unknowns.len();
            if number == symbols.len() {
                symbols.push(Symbol::new(&format!("?#{number}")));
                numbers.insert(symbols[number], number);
            }
            holes.unknowns.push(unknown);
            Term::Opaque { symbol: symbols[number], sort: SortId::ANY }
        });
        self.placeholders = (symbols, numbers);
        self.work += 4 * (holes.frozen.len() - before) as u64;
        frozen
    }

    /// The number of the hole that a frozen term is, if it is one.
    pub fn hole(&self, term: &Term) -> Option<usize> {
        let Term::Opaque { symbol, .. } = term else { return None };
        self.placeholders.1.get(symbol).copied()
    }

    pub fn thaw(&mut self, term: &Term, unknowns: &[Open]) -> Open {
        match unknowns.is_empty() {
            true => self.constant(term.clone()),
            false => self.opened(term, &mut |heap, leaf| heap.hole(leaf).map(|it| unknowns[it])),
        }
    }

    /// A term, with the unknown that `unknown` has for any of its opaque constants.
    pub fn opened(
        &mut self,
        term: &Term,
        unknown: &mut dyn FnMut(&mut Heap, &Term) -> Option<Open>,
    ) -> Open {
        let open: Option<Open> = self.open_parts(term, &mut FxHashMap::default(), unknown);
        open.unwrap_or_else(|| self.constant(term.clone()))
    }

    /// It gives nothing for a term that has no unknown.
    fn open_parts(
        &mut self,
        term: &Term,
        done: &mut FxHashMap<*const (), Option<Open>>,
        unknown: &mut dyn FnMut(&mut Heap, &Term) -> Option<Open>,
    ) -> Option<Open> {
        let Some(address) = address(term) else {
            return matches!(term, Term::Opaque { .. }).then(|| unknown(self, term)).flatten();
        };
        if let Some(&known) = done.get(&address) {
            return known;
        }
        let parts: Vec<&Term> = match term.as_map() {
            Some(map) => map.in_order().flat_map(|(key, it)| [key, &it.value]).collect(),
            None => term.kids().iter().collect(),
        };
        self.work += parts.len() as u64;
        let opens: Vec<Option<Open>> =
            parts.iter().map(|it| deep(|| self.open_parts(it, done, unknown))).collect();
        let open: Option<Open> = opens.iter().any(Option::is_some).then(|| {
            let pairs = opens.iter().zip(&parts);
            let kids: Opens = pairs
                .map(|(open, it)| open.unwrap_or_else(|| self.constant((*it).clone())))
                .collect();
            let Some(map) = term.as_map() else {
                return self.compound(Head::Form(term.form().expect("a node has a form")), kids);
            };
            let has_rest: bool = opens[0].is_some()
                && matches!(parts[0], Term::Opaque { sort, .. } if *sort == map.sort);
            let rest: Open = if has_rest {
                kids[0]
            } else {
                self.constant(self.engine.signature.empty_map(map.sort))
            };
            kids.chunks(2)
                .skip(usize::from(has_rest))
                .fold(rest, |rest, it| self.extended(map.sort, rest, it[0], it[1]))
        });
        done.insert(address, open);
        open
    }

    pub fn extended(&mut self, sort: SortId, map: Open, key: Open, value: Open) -> Open {
        if let Some([_, keys, values]) = self.sorts.map(sort) {
            // The grammar has seen to it that these can be of their sorts. This tells their unknowns so.
            let _ = (self.constrain(key, keys), self.constrain(value, values));
        }
        self.compound(Head::Extension(Edit::Extend, sort), smallvec::smallvec![map, key, value])
    }
}
