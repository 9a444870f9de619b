//! What each name stands for.

use super::numerals::Numerals;
use super::occurrences::TermPlaces;
use crate::definition::whole::Definition;
use crate::syntax::{Diagnostic, Span};
use crate::term::{FormId, Shape, Signature, SortId, Symbol, Term};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;

/// A definition as it is written.
pub struct NamedTerm {
    pub name: Symbol,
    /// Where the name stands.
    pub span: Span,
    pub body: Term,
}

/// A term with no defined name left in it.
#[derive(Clone)]
pub(super) struct Expanded {
    pub term: Term,
    /// Its free names, each with one place where it is written.
    pub free: Vec<(Symbol, Span)>,
}

#[derive(Clone)]
pub struct Glossary {
    /// The program's text. A term whose span holds just a name was written as that name.
    pub(super) text: Rc<str>,
    /// The program's term.
    pub(super) written: Option<Term>,
    /// Whether the program is a term with no definition and no numeral.
    pub(super) is_plain: bool,
    /// A faulty definition is an error only where it is used.
    pub(super) meanings: FxHashMap<&'static str, Result<Expanded, Diagnostic>>,
    /// The sound definitions, in the order of the file.
    pub(super) order: Vec<Symbol>,
    /// The names of each term that has no free names.
    pub(super) names: FxHashMap<Term, Vec<Symbol>>,
    pub(super) numerals: Option<Rc<Numerals>>,
    /// Whether digits are read as names.
    pub(super) reads_numerals: bool,
    pub(super) places: Rc<TermPlaces>,
    /// Whether terms are applied by writing one beside another, and a free name has no store to get a value from.
    pub(super) is_calculus: bool,
    /// Whether terms are printed without names, for now.
    pub is_in_full: Cell<bool>,
}

impl Glossary {
    /// One with no definitions, unless the language can have none.
    pub fn of(definition: &Definition, signature: &Signature) -> Option<Glossary> {
        let (grammar, run) = (&definition.grammar, definition.run.as_ref()?);
        let sorts = &definition.syntax.sorts;
        let program: SortId = definition.program_sort();
        if definition.spellings.is_some()
            || grammar.forms.iter().all(|form| form.binders.is_empty())
            || !sorts.within(SortId::NAME).has(program)
        {
            return None;
        }
        let (mut places, mut has_assignable_names) = (TermPlaces::default(), false);
        let reachable = sorts.reachable(program);
        for production in &grammar.productions {
            let Shape::Form(form, operands) = &production.shape else { continue };
            let binders = &grammar.forms[usize::from(form.0)].binders;
            for (operand, &sort) in operands.iter().enumerate() {
                if sorts.forms(sort).next().is_some() {
                    places.insert((*form, operand));
                } else if sorts.within(SortId::NAME).has(sort) && reachable.has(production.sort) {
                    has_assignable_names |= binders.iter().all(|it| it.names != operand);
                }
            }
        }
        // Where `x := e` changes a store, `x = 0` is more likely a slip for that than a definition.
        if has_assignable_names && run.store.is_some() {
            return None;
        }
        let is_application =
            |(form, _): (FormId, _)| grammar.forms[usize::from(form.0)].key == "_ _";
        Some(Glossary {
            text: "".into(),
            written: None,
            is_plain: false,
            meanings: FxHashMap::default(),
            order: Vec::new(),
            names: FxHashMap::default(),
            numerals: Numerals::of(definition, signature).ok().flatten().map(Rc::new),
            reads_numerals: definition.has_numerals(),
            places: Rc::new(places),
            is_calculus: run.store.is_none() && sorts.forms(program).any(is_application),
            is_in_full: Cell::new(false),
        })
    }

    /// Each definition with its term, in the order of the file.
    pub fn definitions(&self) -> impl Iterator<Item = (Symbol, &Term)> {
        self.order.iter().filter_map(|&name| Some((name, &self.meaning(name.text())?.term)))
    }

    /// Whether any term could be printed by a name.
    pub fn has_names(&self) -> bool {
        self.numerals.is_some() || !self.order.is_empty()
    }

    pub fn abbreviates(&self) -> bool {
        self.has_names() && !self.is_in_full.get()
    }

    /// Whether that definition is sound and has no free name, so that no binder could capture one.
    pub fn is_closed(&self, name: Symbol) -> bool {
        self.meaning(name.text()).is_some_and(|it| it.free.is_empty())
    }

    pub(super) fn meaning(&self, name: &str) -> Option<&Expanded> {
        self.meanings.get(name)?.as_ref().ok()
    }

    /// Whether the name is digits that no definition has taken.
    pub(super) fn is_numeral(&self, name: &str) -> bool {
        self.reads_numerals && is_digits(name) && !self.meanings.contains_key(name)
    }
}

pub(super) fn is_digits(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|it| it.is_ascii_digit())
}
