//! Which names a term binds, and which are free in it.

use super::ids::Binder;
use super::stack::deep;
use super::symbol::Symbol;
use super::tree::Term;
use smallvec::SmallVec;

pub type Symbols = SmallVec<[Symbol; 4]>;

/// The names in an operand that binds: one, a list or a pattern.
pub(super) fn names_in(binding: &Term) -> Symbols {
    match binding.as_name() {
        Some(name) => smallvec::smallvec![name],
        None => binding.preorder().filter_map(Term::as_name).collect(),
    }
}

/// The elements of a list.
pub(super) fn elements(list: &Term) -> impl Iterator<Item = &Term> {
    std::iter::successors(Some(list), |cell| cell.kids().get(1))
        .filter_map(|cell| cell.kids().first())
}

impl Binder {
    /// The names that it binds, given the operands of its form.
    pub fn names_among(&self, kids: &[Term]) -> Symbols {
        match self.column {
            None => names_in(&kids[self.names]),
            Some(column) => elements(&kids[self.names])
                .filter_map(|it| it.kids().get(column))
                .flat_map(names_in)
                .collect(),
        }
    }
}

/// If an operand is a list such as `x₁ = e₁, …, xₙ = eₙ` whose names are not bound in the list itself, their column.
pub(super) fn binding_column(binders: &[Binder], operand: usize) -> Option<usize> {
    binders.iter().find(|it| it.names == operand && !it.scopes.contains(&operand))?.column
}

/// The parts of an operand in which a name may be free: all of it, or all but the column that binds.
pub(super) fn open_parts<'t>(
    binders: &[Binder],
    kid: &'t Term,
    operand: usize,
) -> SmallVec<[&'t Term; 1]> {
    let Some(column) = binding_column(binders, operand) else { return smallvec::smallvec![kid] };
    let parts = elements(kid).flat_map(|it| it.kids().iter().enumerate());
    parts.filter(|(at, _)| *at != column).map(|(_, part)| part).collect()
}

/// The names that a node binds in one of its operands; none if that operand is itself what binds.
pub(super) fn bound_in(binders: &[Binder], kids: &[Term], operand: usize) -> Option<Symbols> {
    let is_scope = |binder: &&Binder| binder.scopes.contains(&operand);
    let bound = binders.iter().filter(is_scope).flat_map(|binder| binder.names_among(kids));
    binders
        .iter()
        .all(|binder| binder.names != operand || binder.column.is_some())
        .then(|| bound.collect())
}

pub(super) fn free_bits(binders: &[Binder], kids: &[Term]) -> u64 {
    let bits = |(operand, kid): (usize, &Term)| {
        let own = bound_in(binders, kids, operand)?.into_iter().filter(|name| name.has_own_bit());
        let parts = open_parts(binders, kid, operand).into_iter();
        Some(own.fold(parts.fold(0, |all, it| all | it.summary().names), |bits, name| {
            bits & !name.bit()
        }))
    };
    kids.iter().enumerate().filter_map(bits).fold(0, |all, bits| all | bits)
}

impl Term {
    /// The names that it binds in one of its operands; none if that operand is itself what binds.
    pub fn bound_in(&self, operand: usize) -> Option<Symbols> {
        bound_in(self.binders(), self.kids(), operand)
    }

    /// Whether a name is free in the term. In a map, the keys count as well as its values.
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
                        && open_parts(node.binders, kid, operand).iter().any(|it| it.has_free(name))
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
