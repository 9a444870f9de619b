//! Carries terms from one grammar to another that has the same forms.

use super::graph::Ending;
use super::runs::Outcomes;
use crate::engine::Engine;
use crate::syntax::Span;
use crate::term::{Entry, FormId, Origin, SortId, Term, Terms, deep};

pub struct Translation<'e> {
    from: &'e Engine,
    to: &'e Engine,
    forms: Vec<Option<FormId>>,
}

impl<'e> Translation<'e> {
    pub fn new(from: &'e Engine, to: &'e Engine) -> Translation<'e> {
        let theirs = &to.definition.grammar.forms;
        let counterpart = |key: &str| {
            theirs.iter().position(|form| form.key == key).map(|index| FormId(index as u16))
        };
        let forms = from.definition.grammar.forms.iter().map(|form| counterpart(&form.key));
        Translation { from, to, forms: forms.collect() }
    }

    pub fn has(&self, form: FormId) -> bool {
        self.forms[usize::from(form.0)].is_some()
    }

    /// Gives nothing if it has a form that the other grammar lacks.
    pub fn of(&self, term: &Term) -> Option<Term> {
        match (term, term.form()) {
            _ if std::ptr::eq(self.from, self.to) => Some(term.clone()),
            (Term::Map(map), _) => {
                let is_store: bool = self.from.store_sort() == Some(map.sort);
                let sort: SortId = self.to.store_sort().filter(|_| is_store).unwrap_or(SortId::ANY);
                let entry = |(key, entry): (&Term, &Entry)| {
                    Some((self.of(key)?, Some(Entry { value: self.of(&entry.value)?, written: 0 })))
                };
                let entries: Vec<(Term, Option<Entry>)> =
                    deep(|| map.iter().map(entry).collect::<Option<_>>())?;
                Some(self.to.signature.empty_map(sort).as_map()?.edited(entries))
            }
            (_, Some(form)) => {
                let kids: Terms =
                    deep(|| term.kids().iter().map(|kid| self.of(kid)).collect::<Option<_>>())?;
                Some((self.to.signature).node(
                    self.forms[usize::from(form.0)]?,
                    kids,
                    Span::default(),
                    Origin::Written,
                ))
            }
            _ => Some(term.clone()),
        }
    }

    /// What has no translation becomes a term that equals none of the other grammar's.
    pub fn foreign(&self, term: &Term) -> Term {
        /// Shared parts can make a term of a few nodes vast.
        const LARGEST: u32 = 1 << 20;
        let translated: Option<Term> = (term.size() < LARGEST).then(|| self.of(term)).flatten();
        translated.unwrap_or(Term::Location(u32::MAX))
    }

    pub fn of_outcomes(&self, outcomes: &Outcomes) -> Outcomes {
        let ending = |ending: &Ending| Ending {
            node: ending.node,
            value: (ending.value.as_ref())
                .map(|value| value.as_ref().map(|value| self.foreign(value))),
            store: ending.store.as_ref().map(|store| self.foreign(store)),
            output: ending.output.iter().map(|term| self.foreign(term)).collect(),
        };
        Outcomes {
            endings: outcomes.endings.iter().map(|(it, way)| (ending(it), way.clone())).collect(),
            endless: outcomes.endless.clone(),
            is_complete: outcomes.is_complete,
        }
    }
}
