//! Takes one configuration apart into its term, its store and the names of its rules.

use super::layout::{CLOSERS, OPENERS};
use super::scan::{Text, is_one_of, words};
use super::store::{self, Stores};
use crate::syntax::{Diagnostic, Span};

pub struct Parts<'a> {
    /// Without the rule names.
    pub whole: Text<'a>,
    /// Or a store alone, under rules that finish in one.
    pub term: Text<'a>,
    pub store: Option<Text<'a>>,
    pub rules: Vec<(String, Span)>,
}

pub fn split<'a>(mut whole: Text<'a>, stores: &Stores) -> Result<Parts<'a>, Diagnostic> {
    let mut rules: Vec<(String, Span)> = Vec::new();
    while let Some((names, rest)) = whole.bracketed('[', ']')
        && !store::binds(names)
        && !rest.is_empty()
    {
        rules.extend(rule_names(names));
        whole = rest;
    }
    let mut trailing: Vec<Text> = Vec::new();
    while let Some((rest, names)) = trailing_names(whole) {
        trailing.push(names);
        whole = rest;
    }
    rules.extend(trailing.into_iter().rev().flat_map(rule_names));
    let inside: Text = match OPENERS.iter().position(|it| whole.text.starts_with(it)) {
        Some(kind) => {
            let (open, close): (&str, char) = (OPENERS[kind], CLOSERS[kind]);
            let found = (whole.text.rfind(close)).or_else(|| whole.text.rfind(CLOSERS));
            let Some(at) = found else {
                let message: String = format!("this `{open}` is never closed");
                let hint: String = format!("end the configuration with `{close}`");
                return Err(
                    Diagnostic::new(whole.before(open.len()).span(), message).with_hint(hint)
                );
            };
            let end: usize = whole.text.ceil_char_boundary(at + 1);
            rules.extend(remark(whole.after(end))?);
            whole = whole.before(end);
            whole.before(at).after(open.len())
        }
        None => match whole.bracketed('(', ')') {
            Some((pair, rest)) if rest.is_empty() && comma(pair, stores).is_some() => pair,
            _ => whole,
        },
    };
    let at: Option<usize> = comma(inside, stores);
    Ok(Parts {
        whole,
        term: at.map_or(inside, |at| inside.before(at)),
        store: at.map(|at| inside.after(at + 1)),
        rules,
    })
}

/// The comma before the store. A declaration such as `int x, y;` has commas of its own.
fn comma(text: Text, stores: &Stores) -> Option<usize> {
    let declares: bool = words(text.text).any(|word| word == "int");
    let starts_store = |rest: Text| rest.strip(&["{", "[", "∅"]).is_some() || stores.names(rest);
    let mut commas = text.outermost().filter(|&(_, character)| character == ',');
    let found = commas.find(|&(at, _)| !declares || starts_store(text.after(at + 1)));
    found.map(|(at, _)| at)
}

fn trailing_names(text: Text<'_>) -> Option<(Text<'_>, Text<'_>)> {
    let open: usize = text.text.strip_suffix(']')?.rfind('[')?;
    let (rest, names) = (text.before(open), text.after(open).bracketed('[', ']')?.0);
    let is_store: bool = store::binds(names) || rest.is_empty() || rest.text.ends_with(',');
    (!is_store).then_some((rest, names))
}

/// What follows a closing angle bracket can only be rule names, so it needs no square brackets.
fn remark(text: Text) -> Result<Vec<(String, Span)>, Diagnostic> {
    let inside: Text = text
        .bracketed('(', ')')
        .filter(|(_, rest)| rest.is_empty())
        .map_or(text, |it| it.0);
    let is_in_name = |it: char| it.is_alphanumeric() || " \t,;-–_×.^".contains(it);
    if inside.text.chars().all(is_in_name) {
        return Ok(rule_names(inside));
    }
    Err(
        Diagnostic::new(text.span(), "unexpected text after the configuration").with_hint(
            "put `→` before a new configuration, rule names in `[ ]`, and a remark after `//`",
        ),
    )
}

fn rule_names(mut list: Text) -> Vec<(String, Span)> {
    let is_separator = |character: char| character.is_whitespace() || ",;+/.".contains(character);
    let mut names: Vec<(String, Span)> = Vec::new();
    while !list.is_empty() {
        let length: usize = list.text.find(is_separator).unwrap_or(list.text.len());
        let word: Text = list.before(length);
        // `SS-SEQCONTEXT × 2`
        let name: &str = word.text.split('×').next().unwrap_or_default();
        let is_count: bool = name
            .trim_start_matches('x')
            .bytes()
            .all(|it| it.is_ascii_digit());
        if !is_count && !is_one_of(name, "by rule") {
            names.push((name.to_owned(), word.span()));
        }
        list = list.after(list.text.ceil_char_boundary(length.max(1)));
    }
    names
}
