//! The order of a list that has its elements from a set, as `L` has in `L = dom(σ)`.
//!
//! Any order will do, but to give them all would multiply every step. So a search takes the set's own. Only if it then finds
//! nothing is it made again, with the lists that the goal itself has, and with every other order.

use super::attempt::Attempt;
use super::prepared::Engine;
use super::search::{Continuation, Flow, Orders, Search};
use crate::definition::{Schema, VariableId};
use crate::term::{Collection, Item, Shape, SortId, Term};
use rustc_hash::FxHashSet;

impl Engine {
    /// Whether the lists of this sort are the names of a scheme such as `∀α…. τ`.
    fn is_list_of_scheme(&self, sort: SortId) -> bool {
        let grammar = &self.definition.grammar;
        let held = |sort: SortId| &grammar.sorts[sort.index()].held;
        grammar.sequence(sort).is_some_and(|it| it.wrapper.is_none())
            && grammar.productions.iter().any(|it| {
                matches!(&it.shape, Shape::Form(form, operands)
                    if grammar.schemes.contains(form) && held(operands[0]) == held(sort))
            })
    }

    fn has_scheme_of_several(&self, term: &Term) -> bool {
        subterms(term).any(|part| {
            part.form().is_some_and(|form| self.signature.is_scheme(form))
                && self.elements(&part.kids()[0]).nth(1).is_some()
        })
    }
}

impl<'e> Search<'e> {
    /// From now on each order is tried, and first any that one of these terms has.
    pub fn try_every_order(&mut self, written: impl Iterator<Item = Term>) {
        self.orders.written = Some(written.collect());
    }

    /// Makes a search again in every order, if it has chosen one and `lacks` what it was looking for.
    #[inline]
    pub(super) fn in_some_order<T>(
        &mut self,
        written: &[Option<Term>],
        search: impl Fn(&mut Self) -> T,
        lacks: impl Fn(&T) -> bool,
    ) -> T {
        let found: T = search(self);
        let Orders { has_chosen, is_doubted, .. } = self.orders;
        if !has_chosen || !(is_doubted || lacks(&found)) || self.orders.written.is_some() {
            return found;
        }
        self.table.clear();
        self.try_every_order(written.iter().flatten().cloned());
        let found: T = search(self);
        self.table.clear();
        self.orders = Orders::default();
        found
    }

    /// The list that stands for a set where one is built.
    pub(super) fn listed(&mut self, set: &Term, sort: SortId, attempt: &Attempt) -> Term {
        let (collection, items) = (self.engine.collection(sort), Collection::SET.items(set));
        self.work += items.len() as u64;
        self.orders.has_chosen |= items.len() > 1 && !collection.is_unordered();
        let own = || collection.of_elements(items.iter().map(|it| it.element), self.maker(attempt));
        self.written_lists(set, sort, attempt).into_iter().next().unwrap_or_else(own)
    }

    /// Gives an unknown list the elements of a set.
    pub(super) fn match_members<'a>(
        &mut self,
        id: VariableId,
        set: &Term,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let (engine, sort, list) = (self.engine, attempt.variables[id].sort, Schema::Variable(id));
        let (collection, items) = (engine.collection(sort), Collection::SET.items(set));
        // The order of a scheme's names shows only beside another scheme, and each `let` would multiply the tries.
        let tries_others: bool = !collection.is_unordered()
            && self.orders.written.as_ref().is_some_and(|written| {
                !engine.is_list_of_scheme(sort)
                    || written.iter().any(|it| engine.has_scheme_of_several(it))
            });
        self.orders.has_chosen |= items.len() > 1 && !collection.is_unordered();
        let written: Vec<Term> = self.written_lists(set, sort, attempt);
        written.iter().try_for_each(|it| self.match_one(&list, it, attempt, then))?;
        let mut places: Vec<usize> = (0..items.len()).collect();
        loop {
            let elements = places.iter().map(|&at| items[at].element);
            let listed: Term = collection.of_elements(elements, self.maker(attempt));
            if !written.contains(&listed) {
                self.match_one(&list, &listed, attempt, then)?;
            }
            if !tries_others || !permute(&mut places) {
                return Ok(());
            }
            self.work += items.len() as u64;
            self.count_goal()?;
        }
    }

    /// The lists with just these members that the goal has, once every order is tried.
    fn written_lists(&self, set: &Term, sort: SortId, attempt: &Attempt) -> Vec<Term> {
        let (Some(written), Some(set)) = (&self.orders.written, set.as_map()) else {
            return Vec::new();
        };
        let has_members = |list: &&Term| {
            let items: Vec<Item> = self.engine.collection(sort).items(list);
            let members: FxHashSet<&Term> = items.iter().map(|it| it.element).collect();
            members.len() == set.len() && members.iter().all(|it| set.get(it).is_some())
        };
        let parts = written.iter().chain(attempt.inputs).flat_map(subterms);
        let lists = parts.filter(|it| self.engine.signature.belongs(it, sort));
        lists.filter(has_members).cloned().collect()
    }
}

/// A term and all that it holds, also as the values of maps.
fn subterms(term: &Term) -> impl Iterator<Item = &Term> {
    let mut pending: Vec<&Term> = vec![term];
    std::iter::from_fn(move || {
        let part: &Term = pending.pop()?;
        pending.extend(part.kids());
        pending.extend(part.as_map().into_iter().flat_map(|it| it.iter()).map(|it| &it.1.value));
        Some(part)
    })
}

/// Goes on to the next order, as a dictionary would list them. It says whether there was one.
fn permute(places: &mut [usize]) -> bool {
    let Some(rise) = places.windows(2).rposition(|pair| pair[0] < pair[1]) else { return false };
    let larger = places.iter().rposition(|&it| it > places[rise]).expect("the next one is larger");
    places.swap(rise, larger);
    places[rise + 1..].reverse();
    true
}
