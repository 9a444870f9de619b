//! A judgement in the form that its file declares, and a configuration as the left side of one.

use super::filling::{between, nesting, trimmed};
use super::printer::Printer;
use crate::definition::{FormKind, Piece, RelationId, RelationKind};
use crate::engine::Goal;
use crate::semantics::{
    Arrow, Bindings, Declared, Doc, Judgement, JudgementForm, Mark, Phrase, Print, Token,
};
use crate::syntax::Class;
use crate::term::{Term, Terms};
use std::rc::Rc;

/// The most parts of a map that a line on the screen spells out.
const MOST_MAP_PARTS: u32 = 7;

impl Printer {
    /// A relation's text in three: the inputs, the arrow with its label, and the results.
    fn sides_and_arrow(&self, relation: RelationId) -> [&[Piece]; 3] {
        let declared = &self.engine.definition.relations[relation];
        let (text, inputs) = (&declared.text[..], declared.signatures[0].inputs.len());
        let is_input = |piece: &Piece| matches!(piece, Piece::Variable { id, .. } if *id < inputs);
        let is_outcome = |piece: &Piece| matches!(piece, Piece::Variable { id, .. } if *id >= inputs && !self.engine.is_label(relation, id - inputs));
        let is_bare = |at: &usize| text[..*at].iter().map(nesting).sum::<isize>() <= 0;
        let mut left: usize = text.iter().rposition(is_input).map_or(0, |at| at + 1);
        left = (left..text.len()).find(is_bare).unwrap_or(text.len());
        // The label of `P -a-> P′` is a part of its arrow, whatever kind of judgement that is.
        let is_in_arrow = |at: usize| matches!(text.get(at.wrapping_sub(1)..at + 2), Some([Piece::Word(_, tail), _, Piece::Word(..)]) if tail.ends_with(['-', '—', '─', '–', '=']));
        let mut outcomes = (0..text.len()).filter(|&at| is_outcome(&text[at]) && !is_in_arrow(at));
        let mut right: usize = outcomes.next().unwrap_or(text.len());
        right = (0..=right).rfind(is_bare).unwrap_or(0);
        // Where `<` and `>` are the brackets.
        if matches!(text.first(), Some(Piece::Word(_, "<")))
            && matches!(text.get(left), Some(Piece::Word(_, ">")))
        {
            left += 1;
        }
        if right > 0 && matches!(text[right - 1], Piece::Word(_, "<")) {
            right -= 1;
        }
        if right < left {
            return [text, &[], &[]];
        }
        [&text[..left], &text[left..right], &text[right..]].map(trimmed)
    }

    /// One of the thirds. A result that `slots` lacks is `?`. Parts that only commas join get `⟨` and `⟩`.
    fn third(&self, pieces: &[Piece], slot: &dyn Fn(usize, bool) -> Option<Doc>) -> Doc {
        let doc: Doc = self.fill(pieces, |id, is_operand| {
            slot(id, is_operand).unwrap_or_else(|| Doc::of(Class::Punctuation, "?"))
        });
        let mut words = pieces.iter().filter_map(|piece| match piece {
            Piece::Word(_, word) => Some(*word),
            _ => None,
        });
        match words.next() == Some(",") && words.all(|word| word == ",") {
            true => between(["⟨", "⟩"], doc),
            false => doc,
        }
    }

    /// Whether a slot is the empty list of a sort such as `Γ ::= A, …`.
    fn is_empty_context(&self, relation: RelationId, id: usize, slot: &Term) -> bool {
        let slots = &self.engine.definition.relations[relation].signatures[0];
        self.engine.kind_of(slot) == FormKind::ListEnd
            && slots
                .inputs
                .iter()
                .chain(&slots.results)
                .nth(id)
                .is_some_and(|&sort| !self.root(sort).is_empty())
    }

    fn third_phrase(&self, relation: RelationId, third: usize, slots: &Rc<[Term]>) -> Phrase {
        let (printer, slots) = (self.clone(), slots.clone());
        Phrase::new(move |print| {
            printer.third(
                &printer.spelled(printer.sides_and_arrow(relation)[third], print),
                &|id, is_operand| {
                    let slot: &Term = slots.get(id)?;
                    // Where room is short, a large environment would leave none for the term.
                    let is_crowding: bool = print.budget < Print::SCREEN.budget
                        && slot.as_map().is_some()
                        && slot.size() > MOST_MAP_PARTS;
                    Some(match is_crowding {
                        true => between(["{", "}"], Doc::of(Class::Elision, "…")),
                        false if !print.core && printer.is_empty_context(relation, id, slot) => {
                            Doc::of(Class::Punctuation, "∅")
                        }
                        false => printer.operand(slot, is_operand, print),
                    })
                },
            )
        })
    }

    /// The whole of it on a line, with `?` for the results if it has none.
    pub fn judgement_text(&self, goal: &Goal, results: &[Term], print: Print) -> Doc {
        let slots: Rc<[Term]> = goal.inputs.iter().chain(results).cloned().collect();
        let [left, arrow, right] =
            [0, 1, 2].map(|third| self.third_phrase(goal.relation, third, &slots).doc(print));
        let right: Doc = match results.is_empty() && !right.tokens.is_empty() {
            true => Doc::of(Class::Punctuation, "?"),
            false => right,
        };
        Doc::spaced([left, arrow, right])
    }

    /// The operands of a slot such as `⟨S, s⟩`, which is a configuration's wrapping; else the slot alone.
    fn unwrapped<'t>(&self, slot: &'t Term) -> &'t [Term] {
        let forms = &self.engine.definition.grammar.forms;
        let is_tuple = |key: &str| {
            key.split(' ').all(|token| ["⟨", "⟩", "(", ")", "<", ">", ",", "_"].contains(&token))
        };
        match slot.form() {
            Some(form)
                if slot.kids().iter().any(|kid| kid.as_map().is_some())
                    && is_tuple(&forms[usize::from(form.0)].key)
                    && self.engine.is_configuration(slot) =>
            {
                slot.kids()
            }
            _ => std::slice::from_ref(slot),
        }
    }

    /// Whether these slots print as a term with the store after it, or as one of the two.
    fn is_term_and_store(&self, slots: &[Term]) -> bool {
        let is_store = |term: &Term| {
            term.as_map().is_some_and(|map| {
                let spelling = &self.engine.definition.grammar.sorts[map.sort.index()].spelling;
                Some(map.sort) == self.engine.store_sort()
                    && self.root(map.sort) == "σ"
                    && map.maps_names_to_leaves()
                    && spelling.in_braces.is_none()
                    && !spelling.has_commas
            })
        };
        let parts: Vec<&Term> = slots.iter().flat_map(|slot| self.unwrapped(slot)).collect();
        match parts[..] {
            [only] => only.as_map().is_none() || is_store(only),
            [term, store] => term.as_map().is_none() && is_store(store),
            _ => false,
        }
    }

    /// Whether this map is the store of a judgement that prints as `⟨e, σ⟩ → …`.
    pub(super) fn is_shown_apart(&self, relation: RelationId, map: &Term) -> bool {
        let slots = &self.engine.definition.relations[relation].signatures[0];
        self.has_plain_arrow(relation)
            && slots.inputs.len().max(slots.results.len()) <= 2
            && self.is_term_and_store(std::slice::from_ref(map))
    }

    /// Whether a relation has no other tokens than those of `⟨e, σ⟩ → ⟨e′, σ′⟩`.
    fn has_plain_arrow(&self, relation: RelationId) -> bool {
        let declared = &self.engine.definition.relations[relation];
        let mut words = declared.text.iter().filter_map(|piece| match piece {
            Piece::Word(_, word) if !["⟨", "⟩", ","].contains(word) => Some(*word),
            _ => None,
        });
        matches!(
            (words.next(), words.next(), declared.kind),
            (Some("→"), None, RelationKind::SmallSteps) | (Some("⇓"), None, RelationKind::BigSteps)
        )
    }

    /// Slots without the maps beside them. `marks` are in the slots' own terms: each path starts with a slot's number.
    fn without_maps(&self, slots: &[Term], marks: &[(&[usize], Mark)], print: Print) -> Doc {
        let mut parts: Vec<Doc> = Vec::new();
        for (index, slot) in slots.iter().enumerate() {
            let inside: &[Term] = self.unwrapped(slot);
            let is_wrapped: bool = !inside[0].is_same(slot);
            for (operand, part) in inside.iter().enumerate() {
                if part.as_map().is_none() {
                    let way: &[usize] = &[index, operand][..1 + usize::from(is_wrapped)];
                    parts.push(self.doc(part, &marks_within(marks, way), print));
                }
            }
        }
        let is_several: bool = parts.len() > 1;
        let mut doc = Doc::default();
        for part in parts {
            if !doc.tokens.is_empty() {
                doc.word(Class::Punctuation, ",").push(Token::Break);
            }
            doc.append(part);
        }
        if is_several {
            doc.tokens.insert(0, Token::Group);
            doc.push(Token::EndGroup);
            between(["⟨", "⟩"], doc)
        } else {
            doc
        }
    }

    /// Marks whose paths start at a goal's subject, with paths that start at its inputs.
    fn moved_out(&self, goal: &Goal, marks: &[(&[usize], Mark)]) -> Vec<(Vec<usize>, Mark)> {
        let subject = self.engine.subject(goal.relation, &goal.inputs);
        let Some(address) = subject.and(self.engine.subject_address(goal.relation)) else {
            return Vec::new();
        };
        let way = [address.slot].into_iter().chain(address.within.map(|(_, operand)| operand));
        let moved =
            |&(path, mark): &(&[usize], Mark)| (way.clone().chain(path.to_vec()).collect(), mark);
        marks.iter().map(moved).collect()
    }

    /// A configuration without the maps beside it. The paths of `marks` start at its subject.
    pub fn term(&self, goal: &Goal, marks: &[(&[usize], Mark)], print: Print) -> Doc {
        let marks: Vec<(Vec<usize>, Mark)> = self.moved_out(goal, marks);
        self.without_maps(&goal.inputs, &borrowed(&marks), print)
    }

    /// All of a configuration, unless it is just its term and its store.
    pub fn configuration(
        &self,
        goal: &Goal,
        marks: &[(&[usize], Mark)],
        print: Print,
    ) -> Option<Doc> {
        let [left, ..] = self.sides_and_arrow(goal.relation);
        let is_plain = |piece: &Piece| !matches!(piece, Piece::Word(_, word) if !["⟨", "⟩", ","].contains(word));
        if left.iter().all(is_plain) && self.is_term_and_store(&goal.inputs) {
            return None;
        }
        let marks: Vec<(Vec<usize>, Mark)> = self.moved_out(goal, marks);
        let marks: Vec<(&[usize], Mark)> = borrowed(&marks);
        Some(self.third(&self.spelled(left, print), &|id, _| {
            Some(self.doc(goal.inputs.get(id)?, &marks_within(&marks, &[id]), print))
        }))
    }

    /// What a small step gives besides the next configuration.
    pub fn label(&self, relation: RelationId, results: &[Term], print: Print) -> Option<Doc> {
        let labels = (0..results.len()).filter(|&index| self.engine.is_label(relation, index));
        let labels: Terms = labels.map(|index| results[index].clone()).collect();
        (!labels.is_empty()).then(|| self.without_maps(&labels, &[], print))
    }

    fn store_among(&self, slots: &[Term]) -> Option<Bindings> {
        let mut parts = slots.iter().flat_map(|slot| self.unwrapped(slot));
        let sort = self.engine.store_sort()?;
        let store: &Term = parts.find(|part| part.as_map().is_some_and(|map| map.sort == sort))?;
        Some(self.cached_bindings(&self.stores, store, Printer::stored))
    }

    /// The maps among a judgement's slots, or in their wrapping.
    pub fn maps_among<'t>(&self, slots: &'t [Term]) -> Vec<&'t Term> {
        let parts = slots.iter().flat_map(|slot| self.unwrapped(slot));
        parts.filter(|part| part.as_map().is_some()).collect()
    }

    fn maps_aside(&self, slots: &[Term]) -> Phrase {
        let (printer, slots): (Printer, Terms) = (self.clone(), slots.iter().cloned().collect());
        Phrase::new(move |print| printer.without_maps(&slots, &[], print))
    }

    fn declared(&self, relation: RelationId, inputs: &[Term], results: &[Term]) -> Declared {
        let slots: Rc<[Term]> = inputs.iter().chain(results).cloned().collect();
        let [left, arrow, right] =
            [0, 1, 2].map(|third| self.third_phrase(relation, third, &slots));
        Declared { left, arrow, right, results: results.iter().map(|it| self.phrase(it)).collect() }
    }

    /// How a goal is written in a view that shows the store apart. It has no `results` until it has finished.
    pub fn form(&self, goal: &Goal, results: &[Term]) -> JudgementForm {
        let (relation, store) = (goal.relation, self.engine.store_sort());
        let is_store = |map: &&Term| map.as_map().map(|map| map.sort) == store;
        let is_plain: bool =
            self.has_plain_arrow(relation) && self.maps_among(&goal.inputs).iter().all(is_store);
        let signatures = &self.engine.definition.relations[relation].signatures;
        JudgementForm {
            declared: (!is_plain).then(|| self.declared(relation, &goal.inputs, results)),
            arrow: match self.engine.definition.relations[relation].kind {
                RelationKind::SmallSteps => Arrow::Small.sign(),
                _ => Arrow::Big.sign(),
            },
            store_letter: store.map_or("", |sort| self.root(sort)),
            gives_store: match results {
                [] => signatures.iter().flat_map(|it| &it.results).any(|&sort| Some(sort) == store),
                _ => self.maps_among(results).iter().any(is_store),
            },
        }
    }

    /// Without `results`, it is a goal that failed.
    pub(super) fn judgement(
        &self,
        relation: RelationId,
        inputs: &[Term],
        results: Option<&[Term]>,
    ) -> Judgement {
        let is_step: bool =
            self.engine.definition.relations[relation].kind == RelationKind::SmallSteps;
        let given: &[Term] = results.unwrap_or_default();
        let value: Option<&Term> = self.engine.value_among(relation, given);
        let is_plain: bool =
            self.is_term_and_store(inputs) && results.is_none_or(|it| self.is_term_and_store(it));
        let declared = (!is_plain || !self.has_plain_arrow(relation))
            .then(|| Rc::new(self.declared(relation, inputs, given)));
        let outcome: Terms = (given.iter().enumerate())
            .filter(|&(index, _)| !self.engine.is_label(relation, index))
            .map(|(_, result)| result.clone())
            .collect();
        Judgement {
            term: self.maps_aside(inputs),

            before: self.store_among(inputs),
            arrow: if is_step { Arrow::Small } else { Arrow::Big },
            declared,
            result: value.map(|value| match is_step {
                true => self.maps_aside(&outcome),
                false => self.phrase(value),
            }),
            value: value.filter(|_| !is_step).map(|value| self.stored(value)),
            after: self.store_among(given),
        }
    }
}

fn borrowed(marks: &[(Vec<usize>, Mark)]) -> Vec<(&[usize], Mark)> {
    marks.iter().map(|(path, mark)| (&path[..], *mark)).collect()
}

fn marks_within<'p>(marks: &[(&'p [usize], Mark)], way: &[usize]) -> Vec<(&'p [usize], Mark)> {
    let within = |&(path, mark): &(&'p [usize], Mark)| Some((path.strip_prefix(way)?, mark));
    marks.iter().filter_map(within).collect()
}
