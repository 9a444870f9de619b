//! Prints the terms and the stores of one set of rules.

use super::store_cache::StoreCache;
use crate::definition::{Glossary, Notation, Opening, class_of_name};
use crate::engine::{Engine, Failure, Goal, Miss};
use crate::machine::outline::Roles;
use crate::semantics::{Abbreviated, Bindings, Datum, Doc, Mark, Name, Phrase, Print, Stuck};
use crate::syntax::Class;
use crate::term::{Excerpt, SortId, Symbol, Term};
use std::cell::OnceCell;
use std::rc::Rc;

/// The most parts that "whole" comes to. Shared parts can make a term of a few nodes vast when it is written out.
const MOST_PARTS: usize = 2_000_000;

#[derive(Clone)]
pub struct Printer {
    pub engine: Rc<Engine>,
    pub notation: Rc<dyn Notation>,
    pub advice: Option<Rc<dyn Advice>>,
    /// The last store that a judgement showed.
    pub(super) stores: Rc<StoreCache>,
    /// By form, whether it is a sequence, once that has been asked.
    sequences: Rc<[OnceCell<bool>]>,
}

/// What a built-in language knows about showing its derivations, beyond its rules.
pub trait Advice {
    /// Says in the language's own words what went wrong.
    fn reword(&self, printer: &Printer, failure: &Failure, stuck: &mut Stuck);

    /// Whether trees show a premise about this goal as a side condition, without its derivation.
    fn is_side_condition(&self, goal: &Goal) -> bool;
}

impl Printer {
    pub fn new(
        engine: &Engine,
        notation: Rc<dyn Notation>,
        advice: Option<Rc<dyn Advice>>,
    ) -> Printer {
        let sequences = engine.definition.grammar.forms.iter().map(|_| OnceCell::new()).collect();
        Printer { engine: engine.share(), notation, advice, stores: Rc::default(), sequences }
    }

    pub(super) fn is_sequence(&self, term: &Term) -> bool {
        term.form().filter(|_| term.kids().len() == 2).is_some_and(|form| {
            let known: Option<&OnceCell<bool>> = self.sequences.get(usize::from(form.0));
            known.is_some_and(|it| *it.get_or_init(|| Roles::of(&self.engine, form).is_sequence))
        })
    }

    pub fn is_side_condition(&self, goal: &Goal) -> bool {
        (self.advice.as_ref()).is_some_and(|advice| advice.is_side_condition(goal))
    }

    /// The goals on the way to a failure that a tree shows, and then the one at which it shows the failure.
    pub(super) fn shown_way<'f>(
        &self,
        failure: &'f Failure,
    ) -> (&'f [(Goal, Miss)], &'f Goal, Option<&'f Miss>) {
        let asked = failure.way.iter().map(|(goal, _)| goal).chain([&failure.goal]);
        match asked.skip(1).position(|goal| self.is_side_condition(goal)) {
            Some(last) => (&failure.way[..last], &failure.way[last].0, Some(&failure.way[last].1)),
            None => (&failure.way, &failure.goal, failure.closest.first()),
        }
    }

    pub fn phrase(&self, term: &Term) -> Phrase {
        let (printer, term) = (self.clone(), term.clone());
        Phrase::new(move |print| printer.doc(&term, &[], print))
    }

    /// Each map that has entries is marked, so that it can be given a name.
    pub fn doc(&self, term: &Term, marks: &[(&[usize], Mark)], print: Print) -> Doc {
        self.doc_opened(term, marks, None, print)
    }

    /// With no `opening`, the term and its marks decide which names are written out.
    pub fn excerpt(
        &self,
        term: &Term,
        marks: &[(&[usize], Mark)],
        opening: Option<Opening>,
        print: Print,
    ) -> Excerpt {
        let budget: usize = print.budget.min(MOST_PARTS);
        match self.notation.glossary().filter(|it| !print.core && it.abbreviates()) {
            Some(glossary) => {
                let opening: Opening = opening.unwrap_or_else(|| glossary.opening(term, marks));
                glossary.excerpt(&self.engine.signature, term, budget, marks, opening)
            }
            None => Excerpt::new(term, budget, marks),
        }
    }

    pub fn doc_opened(
        &self,
        term: &Term,
        marks: &[(&[usize], Mark)],
        opening: Option<Opening>,
        print: Print,
    ) -> Doc {
        let mut excerpt: Excerpt = self.excerpt(term, marks, opening, print);
        for part in &mut excerpt.parts {
            if let Some(map) = part.term.as_map().filter(|_| !part.kids.is_empty()) {
                part.marks.push(Mark::Map(self.root(map.sort)));
            }
        }
        let mut doc: Doc = self.notation.print(&excerpt, print);
        if print.is_typeset {
            self.engine.definition.typeset_term(&mut doc);
        }
        doc
    }

    /// An equation for each definition that terms may be printed by.
    pub fn definitions(&self, print: Print) -> Vec<Doc> {
        let glossary = self.notation.glossary().filter(|it| it.abbreviates());
        let equation = |(name, term): (Symbol, &Term)| {
            let body: Doc = self.doc_opened(term, &[], Some(Opening::AsWritten), print);
            Doc::spaced([
                Doc::of(class_of_name(name), name.text()),
                Doc::of(Class::Operator, "="),
                body,
            ])
        };
        glossary.into_iter().flat_map(Glossary::definitions).map(equation).collect()
    }

    /// A number, a boolean, an array, or else its text.
    pub fn datum(&self, term: &Term) -> Datum {
        let glossary = self.notation.glossary().filter(|it| it.has_names());
        match (self.datum_within(term, MOST_PARTS), glossary) {
            (Datum::Text(text), Some(glossary)) => {
                let (signature, opening) = (&self.engine.signature, Opening::Toward(&[]));
                let excerpt: Excerpt = glossary.excerpt(signature, term, MOST_PARTS, &[], opening);
                let with_names: String = self.notation.print(&excerpt, Print::WHOLE).to_string();
                Datum::Named(Rc::new(Abbreviated { with_names, in_full: text.to_string() }))
            }
            (datum, _) => datum,
        }
    }

    /// As much of a value as a row of the screen has room for.
    pub fn brief_datum(&self, term: &Term) -> Datum {
        self.datum_within(term, 100)
    }

    fn datum_within(&self, term: &Term, budget: usize) -> Datum {
        /// Past this, an array's elements are given as text, so that nothing recurses far.
        const DEEPEST: usize = 64;
        self.datum_down_to(term, &mut { budget }, DEEPEST)
    }

    fn datum_down_to(&self, term: &Term, budget: &mut usize, depth: usize) -> Datum {
        if let Some(map) = self.engine.array(term).filter(|_| depth > 0) {
            let mut elements: Vec<Datum> = Vec::new();
            for (_, entry) in map.iter() {
                let Some(left) = budget.checked_sub(1) else {
                    elements.push(Datum::Text("…".into()));
                    break;
                };
                *budget = left;
                elements.push(self.datum_down_to(&entry.value, budget, depth - 1));
            }
            return Datum::Array(elements.into());
        }
        match (term.as_integer(), term.as_truth()) {
            (Some(number), _) => Datum::Integer(number),
            (_, Some(truth)) => Datum::Boolean(truth),
            _ => {
                let excerpt = Excerpt::new(term, *budget, &[]);
                let text: String = self.notation.print(&excerpt, Print::JSON).to_string();
                Datum::Text(text.into())
            }
        }
    }

    /// What is no map has no bindings.
    pub fn bindings(&self, map: &Term) -> Bindings {
        self.cached_bindings(&StoreCache::default(), map, Printer::stored)
    }

    /// A stored function is left out.
    pub fn cached_bindings(
        &self,
        cache: &StoreCache,
        map: &Term,
        datum: fn(&Printer, &Term) -> Datum,
    ) -> Bindings {
        let shown = |value: &Term| (!self.engine.is_function(value)).then(|| datum(self, value));
        cache.bindings(map, |key| self.key(key), shown)
    }

    /// A store is printed at every step, so its values get less room than a result does.
    pub(super) fn stored(&self, value: &Term) -> Datum {
        self.datum_within(value, MOST_PARTS / 100)
    }

    pub fn key(&self, key: &Term) -> Name {
        match self.engine.variable_name(key) {
            Some(name) => name,
            None => self.stored(key).to_string().into(),
        }
    }

    /// A term for a message: on one line, and cut short if it is long.
    pub fn brief(&self, term: &Term) -> String {
        self.doc(term, &[], BRIEF).to_string()
    }

    /// What the grammar calls a sort, or nothing.
    pub fn root(&self, sort: SortId) -> &'static str {
        let sort = self.engine.definition.grammar.sorts.get(sort.index());
        sort.and_then(|sort| sort.roots.first()).map_or("", |root| Symbol::new(root).text())
    }
}

pub(super) const BRIEF: Print = Print { budget: 24, ..Print::LINE };
