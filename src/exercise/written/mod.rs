//! Reads a trace as people type it.

mod advice;
mod configuration;
mod layout;
mod numbering;
mod scan;
mod store;
mod terms;

pub use scan::Steps;

use crate::lang::kernel::{Atom, Configurations, Form, Notation, Surface, Term, Value};
use crate::semantics::Bindings;
use crate::syntax::{Diagnostic, Source, Span};
use configuration::Parts;
use layout::{DeadEnd, Definition, Layout};
use scan::Text;
use std::rc::Rc;
use store::Stores;
use terms::Terms;

/// One configuration. Its spans, its term's too, are places in the trace.
pub struct Line {
    pub span: Span,
    /// What the arrow that leads here claims.
    pub steps: Steps,
    pub term: Term,
    pub store: Option<(Bindings, Span)>,
    /// The name in its store that nothing defines.
    pub undefined_store: Option<String>,
    pub rules: Vec<(String, Span)>,
}

pub struct Written {
    /// Never empty.
    pub lines: Vec<Line>,
    pub stuck: Option<DeadEnd>,
    pub notation: Rc<dyn Notation>,
    pub equals_assigns: bool,
    /// With spaces in place of the comments.
    pub text: String,
}

pub fn read(
    source: &Source,
    surface: &dyn Surface,
    configurations: Configurations,
) -> Result<Written, Diagnostic> {
    let text: String = scan::without_comments(source.text())
        .map_err(|span| Diagnostic::new(span, "this comment is never closed"))?;
    read_text(&text, surface, configurations.end_in_store)
        .map_err(|error| advice::clarified(error, &text, configurations))
}

/// With `ends_in_store`, a line such as `{}` is a store alone and not an empty block.
fn read_text(
    text: &str,
    surface: &dyn Surface,
    ends_in_store: bool,
) -> Result<Written, Diagnostic> {
    let layout: Layout = layout::cut(text)?;
    let Some(first) = layout.items.first() else {
        return Err(Diagnostic::new(Span::default(), "there is no trace here")
            .with_hint("write a configuration on each line, with `->` before all but the first"));
    };
    let mut stores = Stores::new(ends_in_store);
    let mut named_terms: Vec<&Definition> = Vec::new();
    for definition in &layout.definitions {
        let Definition { name, body } = *definition;
        let read: Result<Bindings, Diagnostic> = stores.read(body);
        let is_store: bool = store::is_sigma(name.text) || is_surely_store(body, &stores);
        if !is_store && (read.is_err() || body.text.contains(":=") || !body.text.starts_with('{')) {
            named_terms.push(definition);
        } else if !stores.define(name.text, read?) {
            return Err(defined_twice(name));
        }
    }
    let opening: Parts = configuration::split(first.body, &stores)?;
    // A program, or steps without their arrows, would pass as a trace of no steps.
    if let Some(end) = opening.term.text.find('\n')
        && layout.items.len() == 1
        && layout.stuck.is_none()
        && opening.whole.start == opening.term.start
    {
        let second: Text = opening.term.after(end);
        let second: Text = second.before(second.text.find('\n').unwrap_or(second.text.len()));
        return Err(Diagnostic::new(
            second.span(),
            "there is no step here: with no arrow, these lines are one term",
        )
        .with_hint("start each step with `->`; `whilst trace` prints the steps of a program"));
    }
    let terms = Terms::new(surface, &named_terms, opening.term)
        .map_err(|error| with_trace_hint(error, &opening, &stores))?;

    let mut lines: Vec<Line> = Vec::new();
    for item in &layout.items {
        let parts: Parts = configuration::split(item.body, &stores)?;
        let may_be_alone: bool = parts.store.is_none() && !lines.is_empty();
        let is_alone: bool = may_be_alone
            && !terms.has_variable(parts.term.text)
            && (is_surely_store(parts.term, &stores)
                || ends_in_store
                    && parts.term.text.starts_with('{')
                    && !parts.term.text.contains(":="));
        let (term, store): (Term, Option<Text>) = if is_alone {
            let mut gone = Term::default();
            gone.add(
                Form::Value,
                Atom::Value(Value::Gone),
                &[],
                parts.term.span(),
            );
            (gone, Some(parts.term))
        } else {
            let read: Result<Term, Diagnostic> = terms.read(parts.term);
            (
                read.map_err(|error| with_trace_hint(error, &parts, &stores))?,
                parts.store,
            )
        };
        lines.push(Line {
            span: parts.whole.span(),
            steps: item.steps.unwrap_or(Steps::Exactly(0)),
            term,
            store: store
                .map(|it| Ok((stores.read(it)?, it.span())))
                .transpose()?,
            undefined_store: store.and_then(|it| stores.undefined(it)).map(str::to_owned),
            rules: parts.rules,
        });
    }
    // Some write a step's rules beside the configuration that it starts from.
    if first.steps.is_none()
        && !lines[0].rules.is_empty()
        && lines.last().is_some_and(|it| it.rules.is_empty())
    {
        let mut carried: Vec<(String, Span)> = Vec::new();
        for line in &mut lines {
            std::mem::swap(&mut line.rules, &mut carried);
        }
    }
    Ok(Written {
        lines,
        stuck: layout.stuck,
        notation: terms.notation(),
        equals_assigns: terms.equals_assigns(),
        text: text.to_owned(),
    })
}

/// What is no term may be a store or a rule's name that was not set apart from one.
fn with_trace_hint(error: Diagnostic, parts: &Parts, stores: &Stores) -> Diagnostic {
    let term: Text = parts.term;
    let brace: Option<usize> = term
        .text
        .rfind('{')
        .filter(|&at| at > 0 && parts.store.is_none());
    if let Some(store) = brace.map(|at| term.after(at))
        && (store.start..store.end()).contains(&(error.span.start as usize))
        && stores.read(store).is_ok()
    {
        return Diagnostic::new(store.span(), "expected `,` between the term and the store");
    }
    let last: &str = term
        .text
        .rsplit(char::is_whitespace)
        .next()
        .unwrap_or_default();
    let is_name: bool = last.contains('-') && last.starts_with(char::is_uppercase);
    if is_name && error.span.start as usize == term.end() - last.len() {
        return error.with_hint(format!("a rule's name goes in square brackets: `[{last}]`"));
    }
    error
}

/// Whether no term could be spelled so.
fn is_surely_store(text: Text, stores: &Stores) -> bool {
    let is_name: bool =
        stores.names(text) && (text.word().1.is_empty() || text.text.ends_with(']'));
    let has_arrow: bool = text.text.contains(['↦', '→']) || text.text.contains("->");
    is_name || text.strip(&["∅", "["]).is_some() || (has_arrow && text.text.starts_with('{'))
}

fn defined_twice(name: Text) -> Diagnostic {
    Diagnostic::new(name.span(), format!("`{}` is defined twice", name.text))
        .with_hint("give each term and each store a name of its own")
}

/// Subscripts and primes as the characters of a name, in as many bytes, so that no place moves.
fn spelled_plainly(name: &str) -> String {
    let plainly = |character: char| match character {
        '₀'..='₉' => format!("__{}", character as u32 - '₀' as u32),
        '′' | '’' => "__'".to_owned(),
        '″' => "_''".to_owned(),
        _ => character.to_string(),
    };
    name.chars().map(plainly).collect()
}
