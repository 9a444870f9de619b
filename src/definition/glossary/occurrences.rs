//! The binders and the free names of a term as it was written.

use crate::syntax::Span;
use crate::term::{FormId, Symbol, Term, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// The operands that hold terms. A name anywhere else is a label, and no variable.
pub type TermPlaces = FxHashSet<(FormId, usize)>;

#[derive(Clone, Copy)]
pub struct Occurrence {
    pub name: Symbol,
    pub span: Span,
    /// The innermost binder around it, as an index into `binders`.
    pub within: Option<usize>,
}

#[derive(Default)]
pub struct Occurrences {
    pub binders: Vec<Occurrence>,
    /// For each binder, where its name is used.
    pub uses: Vec<Vec<Span>>,
    pub free: Vec<Occurrence>,
    /// For each name, its binders that are in scope, innermost last.
    scope: FxHashMap<Symbol, Vec<usize>>,
}

impl Occurrences {
    pub fn of(term: &Term, places: &TermPlaces) -> Occurrences {
        let mut found = Occurrences::default();
        found.visit(term, places, None);
        found
    }

    /// The binders around an occurrence, innermost first.
    pub fn around(&self, occurrence: Occurrence) -> impl Iterator<Item = usize> {
        std::iter::successors(occurrence.within, |&binder| self.binders[binder].within)
    }

    fn visit(&mut self, term: &Term, places: &TermPlaces, within: Option<usize>) {
        if let Term::Name { symbol: name, span } = *term {
            return match self.scope.get(&name).and_then(|binders| binders.last()) {
                Some(&binder) => self.uses[binder].push(span),
                None => self.free.push(Occurrence { name, span, within }),
            };
        }
        for (_, entry) in term.as_map().into_iter().flat_map(|map| map.iter()) {
            deep(|| self.visit(&entry.value, places, within));
        }
        for (operand, kid) in term.kids().iter().enumerate() {
            let is_label =
                |form: FormId| kid.as_name().is_some() && !places.contains(&(form, operand));
            let Some(bound) = term.bound_in(operand).filter(|_| !term.form().is_some_and(is_label))
            else {
                continue;
            };
            let mut innermost: Option<usize> = within;
            for &name in &bound {
                let mut written =
                    term.binders().iter().flat_map(|it| term.kids()[it.names].preorder());
                let span: Span =
                    written.find(|it| it.as_name() == Some(name)).map_or(term.span(), Term::span);
                self.scope.entry(name).or_default().push(self.binders.len());
                let within: Option<usize> = innermost.replace(self.binders.len());
                self.binders.push(Occurrence { name, span, within });
                self.uses.push(Vec::new());
            }
            deep(|| self.visit(kid, places, innermost));
            for name in &bound {
                self.scope.get_mut(name).and_then(Vec::pop);
            }
        }
    }
}
