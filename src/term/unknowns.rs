//! The unknowns of a term, such as `?a`, and the terms that are its instances.

use super::ids::SortId;
use super::signature::Signature;
use super::stack::deep;
use super::symbol::Symbol;
use super::tree::{Entry, Term};

/// What some unknowns stand for.
pub type Instantiation = Vec<(Symbol, Term)>;

impl Term {
    pub fn as_unknown(&self) -> Option<Symbol> {
        match *self {
            Term::Opaque { symbol, sort: SortId::ANY } => Some(symbol),
            _ => None,
        }
    }

    /// Every unknown in it, as often as it stands there.
    pub fn unknowns(&self) -> Vec<Symbol> {
        let (mut found, mut pending): (Vec<Symbol>, Vec<&Term>) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            found.extend(term.as_unknown());
            pending.extend(term.kids().iter().rev());
            let entries = term.as_map().into_iter().flat_map(|map| map.iter().rev());
            pending.extend(entries.flat_map(|(key, entry)| [&entry.value, key]));
        }
        found
    }

    /// Whether it is `general` with a term for each unknown there. Those terms are added to the ones that were `found` before.
    pub fn is_instance(&self, general: &Term, found: &mut Instantiation) -> bool {
        if let Some(unknown) = general.as_unknown() {
            let known: Option<bool> =
                found.iter().find(|it| it.0 == unknown).map(|it| it.1 == *self);
            found.extend(known.is_none().then(|| (unknown, self.clone())));
            return known.unwrap_or(true);
        }
        if general.unknowns().is_empty() {
            return self == general;
        }
        let mut fits = |ours: &Term, theirs: &Term| deep(|| ours.is_instance(theirs, found));
        match self.as_map().zip(general.as_map()) {
            Some((ours, theirs)) => {
                ours.len() == theirs.len()
                    && theirs.iter().all(|(key, entry)| {
                        ours.get(key).is_some_and(|it| fits(&it.value, &entry.value))
                    })
            }
            None => {
                self.form().is_some()
                    && self.form() == general.form()
                    && self
                        .kids()
                        .iter()
                        .zip(general.kids())
                        .all(|(ours, theirs)| fits(ours, theirs))
            }
        }
    }
}

impl Signature {
    /// Puts those terms for the unknowns. A binder may capture their names.
    pub fn instantiate(&self, term: &Term, values: &[(Symbol, Term)]) -> Term {
        let inner = |part: &Term| deep(|| self.instantiate(part, values));
        match term {
            Term::Node(node) => self.node(
                node.form,
                node.kids().iter().map(inner).collect(),
                node.span,
                node.origin,
            ),
            Term::Map(map) => {
                let entries = map.in_order().map(|(key, it)| {
                    (inner(key), Some(Entry { value: inner(&it.value), written: 0 }))
                });
                self.empty_map(map.sort).as_map().map_or(term.clone(), |it| it.edited(entries))
            }
            _ => values
                .iter()
                .find(|it| Some(it.0) == term.as_unknown())
                .map_or(term, |it| &it.1)
                .clone(),
        }
    }
}
