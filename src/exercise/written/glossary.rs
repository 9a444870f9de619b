//! The definitions and numerals of written work, in a language whose programs may have them.

use super::configuration;
use super::lexicon::Lexicon;
use super::names::Definition;
use super::pasted::unmasked;
use super::scan::Text;
use crate::definition::{Glossary, NamedTerm};
use crate::engine::Engine;
use crate::exercise::setting::Setting;
use crate::lang::rule_file::NamingNotation;
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{Symbol, Term};
use std::rc::Rc;

pub struct WorkGlossary {
    engine: Rc<Engine>,
    glossary: Rc<Glossary>,
    /// Whether the work's own definitions are in it. If not, they are replaced as text.
    pub has_own: bool,
    /// The first term and the named ones. Their free names are meant, wherever the steps take them.
    openings: Vec<Term>,
}

impl WorkGlossary {
    /// It has the definitions of the program that was set, and those of the work if each is a term with no free names.
    pub fn new(
        setting: &Setting,
        lexicon: &Lexicon,
        definitions: &[&Definition],
        opening: Option<Text>,
    ) -> Result<Option<WorkGlossary>, Diagnostic> {
        let engine: &Engine = &setting.engine;
        let given: Option<Glossary> = setting.printer.notation.glossary().cloned();
        let Some(given) = given.or_else(|| Glossary::of(&engine.definition, &engine.signature))
        else {
            return Ok(None);
        };
        let parse = |text: Text| {
            let (source, whole) =
                (Source::new("", &unmasked(text.text)), Span::new(0, text.text.len()));
            engine
                .definition
                .parse_term(&engine.signature, &source, whole, engine.program_sort()?)
                .ok()
        };
        let named = definitions.iter().map(|it| {
            Some(NamedTerm {
                name: Symbol::new(it.name.text),
                span: it.name.span(),
                body: parse(it.body)?,
            })
        });
        let own: Option<Glossary> = named.collect::<Option<Vec<NamedTerm>>>().and_then(|named| {
            let mut own: Glossary = given.clone();
            own.define(&engine.signature, &named, &mut Vec::new()).ok()?;
            named.iter().all(|it| own.is_closed(it.name)).then_some(own)
        });
        let (has_own, glossary): (bool, Glossary) = (own.is_some(), own.unwrap_or(given));
        // Work that uses no name is answered without any.
        glossary.is_in_full.set(glossary.definitions().next().is_none());
        let mut work = WorkGlossary {
            engine: engine.share(),
            glossary: Rc::new(glossary),
            has_own,
            openings: Vec::new(),
        };
        let first: Option<Text> = opening.map(|it| configuration::without_rules(it, lexicon).0);
        if let Some((first, term)) = first.and_then(|it| Some((it, parse(it)?))) {
            let is_named = |name: &str| definitions.iter().any(|it| it.name.text == name);
            let checked = work.glossary.check_spacing(&term, first.text, &is_named);
            checked.map_err(|error| error.moved(first.start as u32))?;
            work.openings =
                definitions.iter().filter_map(|it| parse(it.body)).chain([term]).collect();
        }
        Ok(Some(work))
    }

    /// The setting, speaking of terms by these names.
    pub fn naming(&self, setting: &Setting) -> Setting {
        let notation = Rc::new(NamingNotation(self.engine.clone(), self.glossary.clone()));
        let mut named: Setting = setting.clone();
        named.printer.notation = notation;
        named
    }

    /// A term that was read from `text`, with its names written out.
    pub fn expand(&self, term: &Term, text: Text) -> Result<Term, Diagnostic> {
        let is_meant = |name: &str| self.openings.iter().any(|it| it.has_free(Symbol::new(name)));
        let checked = self.glossary.check_spacing(term, text.text, &is_meant);
        checked.map_err(|error| error.moved(text.start as u32))?;
        let whole: Term = (self.glossary.expand(&self.engine.signature, term))
            .map_err(|error| Diagnostic { span: text.span(), ..error })?;
        if !whole.is_same(term) {
            self.glossary.is_in_full.set(false);
        }
        Ok(whole)
    }
}
