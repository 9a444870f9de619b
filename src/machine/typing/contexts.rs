//! The contexts in which a configuration's term is typed. They are empty, but for what its store calls for.

use super::judgement::Typing;
use crate::definition::Grammar;
use crate::engine::{Engine, Goal};
use crate::syntax::Span;
use crate::term::{Entry, Maker, Origin, Shape, SortId, Term};

/// A store with more cells than this is given no types.
const MOST_CELLS: usize = 64;

/// The goal that asks for a term's type.
pub struct Question {
    pub goal: Goal,
    /// Whether no other contexts could have been meant, so that a failure is the term's own.
    pub is_forced: bool,
}

impl Typing {
    /// `type_of` gives the types of the values that are stored.
    pub fn question(
        &self,
        engine: &Engine,
        configuration: &Goal,
        mut type_of: impl FnMut(&Goal) -> Option<Term>,
    ) -> Option<Question> {
        let (grammar, signature) = (&engine.definition.grammar, &engine.signature);
        let term: &Term = engine.subject(configuration.relation, &configuration.inputs)?;
        let maker = Maker { signature, span: Span::default(), origin: Origin::Made };
        let input = |(slot, sort): (usize, &SortId)| match slot == self.subject {
            true => signature.belongs(term, *sort).then(|| term.clone()),
            false => Some(grammar.sorts[sort.index()].collection.as_ref()?.of(&[], maker)),
        };
        let inputs = self.inputs.iter().enumerate().map(input).collect::<Option<_>>()?;
        let mut goal = Goal { relation: self.relation, inputs };
        let maps = || engine.beside(configuration).filter_map(Term::as_map);
        let mut cells: Vec<(&Term, &Entry)> = match maps().map(|it| it.len()).sum::<usize>() {
            ..=MOST_CELLS => maps().flat_map(|map| map.in_order()).collect(),
            _ => Vec::new(),
        };
        let mut forced: Vec<&Term> = Vec::new();
        let mut has_guessed_name: bool = false;
        // A cell may hold the location of a later one, so those that have no type yet are tried again.
        loop {
            let before: usize = cells.len();
            cells.retain(|&(key, entry)| {
                let Some((slot, values)) = self.context_for(engine, key) else { return false };
                let only: Option<Term> = only_term(grammar, values);
                forced.extend(only.is_some().then_some(key));
                has_guessed_name |= only.is_none() && key.as_name().is_some();
                let found: Option<Term> = only.or_else(|| {
                    let mut of_cell: Goal = goal.clone();
                    of_cell.inputs[self.subject] = entry.value.clone();
                    let is_term: bool = signature.belongs(&entry.value, self.inputs[self.subject]);
                    (is_term && values == self.types).then(|| type_of(&of_cell))?
                });
                let extended = found
                    .zip(goal.inputs[slot].as_map())
                    .map(|(value, context)| context.with(key.clone(), Entry { value, written: 0 }));
                extended.map(|context| goal.inputs[slot] = context).is_none()
            });
            if cells.len() == before {
                break;
            }
        }
        let may_be_key = |leaf: &Term| {
            maps().any(|map| {
                entries(grammar, map.sort).is_some_and(|it| signature.belongs(leaf, it.0))
            })
        };
        let rests_on_store = |leaf: &Term| {
            may_be_key(leaf)
                && leaf.as_name().is_none_or(|name| term.has_free(name))
                && !forced.contains(&leaf)
        };
        let is_forced: bool =
            maps().next().is_none() || !has_guessed_name && !term.preorder().any(rests_on_store);
        Some(Question { goal, is_forced })
    }

    /// The one context that can have this key, and the sort of its values.
    fn context_for(&self, engine: &Engine, key: &Term) -> Option<(usize, SortId)> {
        let mut fitting = self.inputs.iter().enumerate().filter_map(|(slot, &sort)| {
            let (keys, values) = entries(&engine.definition.grammar, sort)?;
            engine.signature.belongs(key, keys).then_some((slot, values))
        });
        fitting.next().filter(|_| fitting.next().is_none())
    }
}

/// The sorts of the keys and of the values of a sort of maps.
fn entries(grammar: &Grammar, sort: SortId) -> Option<(SortId, SortId)> {
    grammar.productions.iter().find_map(|production| match production.shape {
        Shape::Map { key, value } if production.sort == sort => Some((key, value)),
        _ => None,
    })
}

/// The term of a sort that has just one, as `L ::= intref` does.
fn only_term(grammar: &Grammar, sort: SortId) -> Option<Term> {
    let mut own = grammar.productions.iter().filter(|production| production.sort == sort);
    match (&own.next()?.shape, own.next()) {
        (Shape::Form(form, operands), None) if operands.is_empty() => Some(Term::constant(*form)),
        _ => None,
    }
}
