//! Holds a term to a sort, by narrowing what its unknowns may be.

use super::heap::{Bounds, Cell, Deferred, Head, Heap, Open, Opens};
use super::record::Fault;
use super::unification::Unified;
use crate::definition::{FormKind, LIST_END, Sorts};
use crate::term::{Collection, FormId, SortId, Term, deep};
use std::rc::Rc;

impl Heap {
    pub fn is_within(&self, narrow: SortId, wide: SortId) -> bool {
        narrow == wide || self.sorts.within(narrow).has(wide)
    }

    pub fn constrain(&mut self, term: Open, sort: SortId) -> Unified {
        let term: Open = self.resolve(term);
        let misfit = Fault::Sort { term, sort };
        match self.cell(term) {
            _ if sort == SortId::ANY => Ok(()),
            Cell::Ground(ground) | Cell::Compound { ground: Some(ground), .. } => {
                self.engine.signature.belongs(ground, sort).then_some(()).ok_or(misfit)
            }
            Cell::Unknown { bounds, .. } if bounds.iter().any(|&it| self.is_within(it, sort)) => {
                Ok(())
            }
            Cell::Unknown { .. } if !self.may_be(term, sort) => Err(misfit),
            Cell::Unknown { bounds, level } => {
                let kept = bounds.iter().copied().filter(|&it| !self.is_within(sort, it));
                let mut bounds: Bounds = kept.chain([sort]).collect();
                bounds.sort();
                self.change(term, Cell::Unknown { bounds, level: *level });
                Ok(())
            }
            Cell::Compound { sort: known, .. } if self.is_within(*known, sort) => Ok(()),
            Cell::Compound { head: Head::Extension(_, own), .. } => {
                self.is_within(*own, sort).then_some(()).ok_or(misfit)
            }
            &Cell::Compound { head: Head::Form(form), .. } => {
                deep(|| self.constrain_form(term, form, sort))
            }
            Cell::Solved { .. } => unreachable!("the term is resolved"),
        }
    }

    fn constrain_form(&mut self, term: Open, form: FormId, sort: SortId) -> Unified {
        let (kids, sorts): (Opens, Rc<Sorts>) = (self.kids(term), self.sorts.clone());
        self.work += 1;
        let fits = |(own, operands): &(FormId, &[SortId])| {
            *own == form && kids.iter().zip(*operands).all(|(&kid, &sort)| self.may_be(kid, sort))
        };
        let ways: Vec<&[SortId]> = sorts.forms(sort).filter(fits).map(|it| it.1).collect();
        let includes = |wide: &[SortId], narrow: &[SortId]| {
            narrow.iter().zip(wide).all(|(&a, &b)| self.is_within(a, b))
        };
        match ways.iter().find(|wide| ways.iter().all(|it| includes(wide, it))) {
            Some(widest) => {
                kids.iter().zip(*widest).try_for_each(|(&kid, &sort)| self.constrain(kid, sort))?;
                self.change(
                    term,
                    Cell::Compound { head: Head::Form(form), kids, sort, ground: None },
                );
            }
            None if !ways.is_empty() => self.deferred.push(Deferred::InSort(term, sort)),
            None if self.engine.signature.is_scheme(form) && self.is_unknown(kids[0]) => {
                let none: Open = self.constant(Term::constant(LIST_END));
                self.unify(kids[0], none)?;
                self.constrain(kids[1], sort)?;
            }
            None => return Err(Fault::Sort { term, sort }),
        }
        Ok(())
    }

    /// Whether a term may yet be of a sort, by its top alone.
    pub fn may_be(&self, term: Open, sort: SortId) -> bool {
        match self.cell(self.resolve(term)) {
            _ if sort == SortId::ANY => true,
            Cell::Ground(ground) | Cell::Compound { ground: Some(ground), .. } => {
                self.engine.signature.belongs(ground, sort)
            }
            Cell::Unknown { bounds, .. } => bounds.iter().all(|&it| self.sorts.meets(it).has(sort)),
            Cell::Compound { head: Head::Form(form), .. } => self.has_form(sort, *form),
            Cell::Compound { head: Head::Extension(_, own), .. } => self.is_within(*own, sort),
            Cell::Solved { .. } => unreachable!("the term is resolved"),
        }
    }

    /// Whether a term that is written with this form may be of a sort.
    pub fn has_form(&self, sort: SortId, form: FormId) -> bool {
        self.engine.signature.is_scheme(form) || self.sorts.forms(sort).any(|it| it.0 == form)
    }

    /// The form of the cells, and the sort of the elements, if this is a sort of lists.
    pub fn list_parts(&self, sort: SortId) -> Option<(FormId, SortId)> {
        let cell = self.sorts.forms(sort).find(|it| self.kind(it.0) == FormKind::ListCell);
        cell.map(|(form, operands)| (form, operands[0]))
    }

    /// The empty term of an unknown that stands for a map, a context or a list.
    pub fn empty_for(&self, unknown: Open) -> Option<Term> {
        self.bounds(unknown).iter().find_map(|&sort| {
            if let Some([own, ..]) = self.sorts.map(sort) {
                return Some(self.engine.signature.empty_map(own));
            }
            match self.engine.definition.grammar.collection(sort) {
                Some(Collection::Sequence(it))
                    if it.is_keyed || it.is_unordered || it.end == LIST_END =>
                {
                    let end = Term::constant(it.end);
                    Some(it.wrapper.map_or(end.clone(), |form| self.engine.node(form, &[end])))
                }
                _ => self.list_parts(sort).map(|_| Term::constant(LIST_END)),
            }
        })
    }

    pub fn is_for_name(&self, unknown: Open) -> bool {
        self.bounds(unknown).iter().any(|&it| self.is_within(it, SortId::NAME))
    }

    /// Whether the items of a collection can be counted and their keys told, whatever its unknowns come to.
    pub fn is_listable(&mut self, term: Open) -> bool {
        let grammar = &self.engine.clone().definition.grammar;
        self.unknowns(&[term]).into_iter().all(|it| {
            let is_item = |&sort: &SortId| {
                grammar.collection(sort).is_none()
                    && self.list_parts(sort).is_none()
                    && ![SortId::NAME, SortId::LOCATION]
                        .iter()
                        .any(|&key| self.is_within(sort, key))
            };
            !self.bounds(it).is_empty() && self.bounds(it).iter().all(is_item)
        })
    }
}
