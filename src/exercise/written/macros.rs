//! Names in a rule file's own grammar, where a name need be no term. Each is replaced by its text.

use super::lexicon::Lexicon;
use super::mapped_text::MappedText;
use super::names::{Definition, defined_twice, spelled_plainly};
use super::scan::{CLOSERS, OPENERS, Text, is_in_word};
use super::store::{self, Stores, WrittenStore};
use crate::syntax::{Diagnostic, Span};
use crate::term::deep;
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};

/// Names can double a text on each line, so what they add to a whole file is bounded.
const MOST_BYTES: usize = 20_000_000;

#[derive(Default)]
pub struct Macros<'a> {
    terms: HashMap<String, Text<'a>>,
    /// The names that are left in the text, to be replaced in the term that is read from it.
    pub left: HashSet<&'a str>,
    /// The names that are being replaced.
    open: RefCell<Vec<String>>,
    bytes: Cell<usize>,
}

fn key(name: &str) -> String {
    spelled_plainly(name).replace('_', "")
}

impl<'a> Macros<'a> {
    pub fn new(
        definitions: &[&Definition<'a>],
        lexicon: &Lexicon,
    ) -> Result<Macros<'a>, Diagnostic> {
        let mut macros = Macros::default();
        for Definition { name, body } in definitions {
            let is_sign: bool = lexicon.signs.declared.iter().any(|it| it.text == name.text);
            if is_sign || lexicon.is_keyword(name.text) {
                let message: String =
                    format!("`{}` is a keyword of these rules, so it cannot be defined", name.text);
                return Err(Diagnostic::new(name.span(), message).with_hint("choose another name"));
            }
            if macros.terms.insert(key(name.text), *body).is_some() {
                return Err(defined_twice(*name));
            }
        }
        Ok(macros)
    }

    pub fn expand(&self, text: Text, stores: &Stores) -> Result<MappedText, Diagnostic> {
        let mut expanded = MappedText::default();
        let mut at: usize = 0;
        while let Some(offset) = text.text[at..].find(is_in_word) {
            expanded.push(
                &text.text[at..at + offset],
                Span::new(text.start + at, text.start + at + offset),
            );
            let rest: Text = text.after(at + offset);
            let (mut name, mut after) = rest.word();
            let body = self.terms.get(&key(name.text)).filter(|_| !self.left.contains(name.text));
            let meant: Option<String> = if let Some(body) = body {
                let inner: String = self.within(name, || Ok(self.expand(*body, stores)?.text))?;
                let is_side: bool = (inner.contains('⊢') || inner.contains("|- "))
                    || (body.strip(&OPENERS).is_some() && inner.ends_with(CLOSERS));
                Some(if is_side || name.text == text.text { inner } else { format!("({inner})") })
            } else if stores.is_named(rest) {
                while let Some((_, more)) =
                    after.bracketed('[', ']').filter(|(inside, _)| store::binds(*inside))
                {
                    after = more;
                }
                name = rest.before(after.start.min(rest.end()) - rest.start);
                Some(self.within(name, || self.literal(&stores.read(name)?, stores))?)
            } else {
                None
            };
            expanded.push(meant.as_deref().unwrap_or(name.text), name.span());
            at = name.end() - text.start;
        }
        expanded.push(&text.text[at..], Span::new(text.start + at, text.end()));
        Ok(expanded)
    }

    /// A store as the grammar's parser reads it.
    pub fn literal(&self, store: &WrittenStore, stores: &Stores) -> Result<String, Diagnostic> {
        let entry = |(key, value): (_, &crate::semantics::Datum)| {
            let text: &str = &value.to_string();
            Ok(format!("{key} ↦ {}", self.expand(Text { text, start: 0 }, stores)?.text))
        };
        let entries: Vec<String> = store.entries().map(entry).collect::<Result<_, Diagnostic>>()?;
        Ok(format!("{{{}}}", entries.join(", ")))
    }

    /// Spells out one name, and puts any error at that name.
    fn within(
        &self,
        name: Text,
        spell: impl FnOnce() -> Result<String, Diagnostic>,
    ) -> Result<String, Diagnostic> {
        if self.open.borrow().iter().any(|open| open == name.text) {
            let message: String =
                format!("the definition of `{}` goes round in a circle", name.text);
            return Err(Diagnostic::new(name.span(), message)
                .with_hint("choose a name that the term does not use"));
        }
        self.open.borrow_mut().push(name.text.to_owned());
        let spelled: Result<String, Diagnostic> = deep(spell);
        self.open.borrow_mut().pop();
        self.bytes.set(self.bytes.get() + spelled.as_ref().map_or(0, String::len));
        match spelled {
            Ok(_) if self.bytes.get() > MOST_BYTES => Err(Diagnostic::new(
                name.span(),
                "the names of this file stand for more than 20 MB of text",
            )),
            other => other.map_err(|error| Diagnostic { span: name.span(), ..error }),
        }
    }
}
