//! Takes one configuration apart into its term, its store and the names of its rules.

use super::layout::{CLOSERS, OPENERS};
use super::notes::mixed_words;
use super::rule_names::{Loose, Named, RuleNames, is_in_list, listed};
use super::scan::{Text, is_one_of, words};
use super::store::{self, Stores};
use crate::syntax::{Diagnostic, Span};

pub struct Parts<'a> {
    /// Without the rule names.
    pub whole: Text<'a>,
    /// Or a store alone, under rules that finish in one.
    pub term: Text<'a>,
    pub store: Option<Text<'a>>,
    pub rules: Named,
    /// Words after it that name no rule.
    pub remark: Option<Span>,
}

pub fn split<'a>(
    mut whole: Text<'a>,
    stores: &Stores,
    known: &RuleNames,
) -> Result<Parts<'a>, Diagnostic> {
    let mut rules = Named::new();
    let mut remark: Option<Span> = None;
    while let Some((names, rest)) = whole.bracketed('[', ']')
        && !store::binds(names)
        && !rest.is_empty()
    {
        rules.extend(listed(names));
        whole = rest;
    }
    let mut trailing: Vec<Text> = Vec::new();
    while let Some((rest, names)) = trailing_names(whole) {
        trailing.push(names);
        whole = rest;
    }
    rules.extend(trailing.into_iter().rev().flat_map(listed));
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
            let words: Text = whole.after(end);
            let is_below: bool =
                whole.text[end..words.start.max(whole.start + end) - whole.start].contains('\n');
            match afterword(words, is_below, known)? {
                Some(names) => rules.extend(names),
                None => remark = Some(words.span()),
            }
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
        remark,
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

/// The rules that follow a closing angle bracket, which need no square ones; none for a remark.
/// What `is_below` the bracket and names no rule may be a step whose arrow was forgotten.
fn afterword(text: Text, is_below: bool, known: &RuleNames) -> Result<Option<Named>, Diagnostic> {
    let is_plain: bool = (text.text.chars()).all(|it| is_in_list(it) || "[]!?'’—✓✔∎".contains(it));
    let says_stuck: bool = words(text.text).any(|it| is_one_of(it, "stuck"));
    match known.read(text) {
        _ if !is_plain || says_stuck => {}
        Loose::Rules(names) if !names.is_empty() || !is_below => return Ok(Some(names)),
        Loose::Prose if !is_below => return Ok(None),
        Loose::Mixed => return Err(mixed_words(text.span())),
        _ => {}
    }
    Err(
        Diagnostic::new(text.span(), "unexpected text after the configuration").with_hint(
            "put `→` before a new configuration, rule names in `[ ]`, and a remark after `//`",
        ),
    )
}
