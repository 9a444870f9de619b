//! A free name is a variable, so a slip or another tool's keyword would run, and give a term that nobody meant.

use super::entries::{Glossary, NamedTerm};
use super::items::SIGNS;
use super::occurrences::{Occurrence, Occurrences};
use super::run_together::is_defined_there;
use crate::semantics::closest;
use crate::syntax::{Diagnostic, Span, is_blank, quoted};
use crate::term::{Symbol, Term};

pub const SEMICOLONS: &str =
    "`;` starts a comment only at the start of a line, so write `--` for one here";

/// What other tools start a line with, and what to do here instead.
const COMMANDS: [(&[&str], &str); 4] = [
    (
        &["import", "include", "require", "load", "use", "open", "module"],
        "take the line out, and put the definitions in this file",
    ),
    (
        &["eval", "evaluate", "reduce", "normalize", "normalise", "print", "println", "show"],
        "write just the term, and only one; `whilst check` marks steps that are written out",
    ),
    (&["assert", "check", "expect"], "write just the term, and only one"),
    (&["where"], "take the word out, and give each definition a line of its own"),
];

/// The error for a line that starts with this word, if it is a command elsewhere.
pub fn foreign_command(word: &str, span: Span) -> Option<Diagnostic> {
    let (_, hint) = COMMANDS.iter().find(|(words, _)| words.contains(&word))?;
    let message: String = format!(
        "{} belongs to another tool: a file here has only definitions and a term",
        quoted(word)
    );
    Some(Diagnostic::new(span, message).with_hint(*hint))
}

/// Whether a `;` is the last thing before that place on its line.
pub fn follows_semicolon(text: &str, place: Span) -> bool {
    text[..place.range().start].trim_end_matches(|it| is_blank(it) && it != '\n').ends_with(';')
}

impl Glossary {
    /// `free` has the names that are still free once `term` has its definitions put in. The result has the warnings.
    pub(super) fn check_free_names(
        &self,
        term: &Term,
        free: &[(Symbol, Span)],
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        if let Some(error) = self.commented_out(free).or_else(|| self.recursive_let(term)) {
            return Err(error);
        }
        if let Some((name, span)) =
            free.iter().find(|(it, _)| ["then", "else"].contains(&it.text()))
        {
            let message: String =
                format!("{} is no keyword here, and has no definition", quoted(name.text()));
            return Err(
                Diagnostic::new(*span, message).with_hint("these rules have no `if … then … else`")
            );
        }
        let undefined: Vec<Diagnostic> = free.iter().filter_map(|&it| self.undefined(it)).collect();
        match undefined.iter().find(|it| term.span().holds(it.span)) {
            Some(word) if follows_semicolon(&self.text, term.span()) => {
                Err(Diagnostic::new(word.span, "this may be a comment, or the term to run")
                    .with_hint(SEMICOLONS))
            }
            _ => Ok(undefined),
        }
    }

    /// The error for `fun k x y = x`, where nothing uses `fun` and something needs `k`.
    pub(super) fn defined_keyword(&self, named: &[NamedTerm], term: &Term) -> Option<Diagnostic> {
        /// Other tools start a definition with these. They are no keywords here, since `const x y = x` defines `const`.
        const WORDS: [&str; 6] = ["fun", "fn", "func", "function", "var", "const"];
        let is_used = |name: Symbol| {
            named.iter().map(|it| &it.body).chain([term]).any(|it| it.has_free(name))
        };
        named.iter().filter(|it| WORDS.contains(&it.name.text())).find_map(|each| {
            let found = Occurrences::of(&each.body, &self.places);
            let first: &Occurrence = found.binders.first()?;
            let between: &str = self.text.get(each.span.range().end..first.span.range().start)?;
            let is_meant: bool = between.chars().all(is_blank)
                && found.uses[0].is_empty()
                && is_used(first.name)
                && named.iter().all(|it| it.name != first.name);
            (is_meant && !is_used(each.name)).then(|| {
                let [word, meant] = [each.name, first.name].map(|it| quoted(it.text()));
                let message: String =
                    format!("{word} is no keyword here, so this defines {word} and not {meant}");
                Diagnostic::new(each.span, message).with_hint("take the word out")
            })
        })
    }

    /// A single small letter is more likely a variable than a slip.
    fn undefined(&self, (name, span): (Symbol, Span)) -> Option<Diagnostic> {
        let name: &str = name.text();
        let is_word: bool = name.chars().filter(|it| it.is_alphabetic()).count() > 1;
        (is_word || name.starts_with(char::is_uppercase) && !self.order.is_empty()).then(|| {
            let meant = closest(name, self.order.iter().map(|it| it.text())).filter(|_| is_word);
            let message: String =
                format!("{} has no definition, so it is a free variable", quoted(name));
            Diagnostic {
                hint: meant.map(|it| format!("did you mean {}?", quoted(it))),
                ..Diagnostic::new(span, message)
            }
        })
    }

    /// Some put the `;` between two definitions at the start of the second one's line.
    fn commented_out(&self, free: &[(Symbol, Span)]) -> Option<Diagnostic> {
        self.text.lines().find_map(|line| {
            let mut words = line.trim_start().strip_prefix(';')?.split_whitespace();
            let (word, _) = words.next().zip(words.next().filter(|it| SIGNS.contains(it)))?;
            let (_, span) = free.iter().find(|(name, _)| name.text() == word)?;
            Some(
                Diagnostic::new(
                    *span,
                    format!("the definition of {} is in a comment", quoted(word)),
                )
                .with_hint("a line that starts with `;` is a comment, so take that out"),
            )
        })
    }

    /// The `f` of `let f = λx. f x in f`, where it is free.
    fn recursive_let(&self, term: &Term) -> Option<Diagnostic> {
        let found = Occurrences::of(term, &self.places);
        let mut lets = found
            .binders
            .iter()
            .zip(&found.uses)
            .filter(|(it, _)| is_defined_there(it.span, &self.text));
        let Occurrence { name, span, .. } = lets.find_map(|(binder, uses)| {
            let first_use: Span =
                *uses.iter().min().filter(|_| !self.meanings.contains_key(binder.name.text()))?;
            found
                .free
                .iter()
                .find(|it| it.name == binder.name && binder.span < it.span && it.span < first_use)
        })?;
        let word: &str = name.text();
        Some(
            Diagnostic::new(
                *span,
                format!("`let` is not recursive, so nothing binds this {}", quoted(word)),
            )
            .with_hint(format!(
                "use a fixed-point combinator, as in `let {word} = Y (λ{word}. …)`"
            )),
        )
    }
}
