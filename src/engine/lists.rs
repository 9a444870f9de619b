//! Lists, and the members of what holds them.

use super::prepared::Engine;
use super::schemas::element_sort;
use crate::definition::FormKind;
use crate::syntax::Span;
use crate::term::{FormId, Origin, SortId, Term};

impl Engine {
    pub fn elements<'t>(&self, list: &'t Term) -> impl Iterator<Item = &'t Term> {
        let cells = std::iter::successors(Some(list), |cell| cell.kids().get(1));
        cells
            .take_while(|cell| self.kind_of(cell) == FormKind::ListCell)
            .map(|cell| &cell.kids()[0])
    }

    /// The elements of a list, or of a term of a sort such as `L ::= {a, …}` or `L ::= ε | a : L`.
    pub(super) fn members<'t>(&self, collection: &'t Term, sort: SortId) -> Vec<&'t Term> {
        self.members_beside(collection, sort, &|_| false)
    }

    /// As `members`, where some terms are known to be members although they are of the collection's sort.
    pub fn members_beside<'t>(
        &self,
        collection: &'t Term,
        sort: SortId,
        is_member: &dyn Fn(&Term) -> bool,
    ) -> Vec<&'t Term> {
        let (mut members, mut pending): (Vec<&Term>, Vec<&Term>) = (Vec::new(), vec![collection]);
        let is_list =
            |term: &Term| matches!(self.kind_of(term), FormKind::ListCell | FormKind::ListEnd);
        while let Some(part) = pending.pop() {
            if is_list(part) {
                members.extend(self.elements(part));
                continue;
            }
            for kid in part.kids() {
                let is_rest: bool =
                    is_list(kid) || self.signature.belongs(kid, sort) && !is_member(kid);
                if is_rest { &mut pending } else { &mut members }.push(kid);
            }
        }
        members
    }

    pub fn prepend<'t>(
        &self,
        cell: FormId,
        elements: impl DoubleEndedIterator<Item = &'t Term>,
        rest: Term,
        span: Span,
        origin: Origin,
    ) -> Term {
        elements.rev().fold(rest, |rest, element| {
            self.signature.node(cell, smallvec::smallvec![element.clone(), rest], span, origin)
        })
    }

    /// The list of this sort that has these elements.
    pub(super) fn list<'t>(
        &self,
        sort: SortId,
        elements: impl DoubleEndedIterator<Item = &'t Term>,
        span: Span,
        origin: Origin,
    ) -> Option<Term> {
        let own = self.definition.grammar.productions.iter().filter(|it| it.sort == sort);
        let mut forms = own.filter_map(|it| match it.shape {
            crate::term::Shape::Form(form, _) => Some(form),
            _ => None,
        });
        let (end, cell) = (forms.next()?, forms.next()?);
        Some(self.prepend(cell, elements, Term::constant(end), span, origin))
    }

    pub(super) fn element_sort(&self, list: SortId, cell: FormId) -> SortId {
        element_sort(&self.definition.grammar.productions, list, cell)
    }
}
