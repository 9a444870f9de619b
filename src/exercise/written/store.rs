//! Stores as people write them: `{x ↦ 3, y = true}`, `∅`, `σ₁[x := 4]`.

use super::scan::Text;
use crate::semantics::{Bindings, Datum, Name};
use crate::syntax::Diagnostic;
use dashu_int::IBig;
use std::collections::{HashMap, HashSet};

/// Longer spellings come before those that they start with.
const BINDERS: [&str; 13] = [
    "|→", "|–>", "–>", "↦", "⟼", "|->", "|-->", "->", "→", ":=", "≔", ":", "=",
];

/// The stores that a trace has named.
pub struct Stores {
    named: HashMap<String, Bindings>,
    /// `s` and `s₀` need no definition either, as in Nielson and Nielson's book.
    s_is_sigma: bool,
}

impl Stores {
    pub fn new(s_is_sigma: bool) -> Stores {
        Stores {
            named: HashMap::new(),
            s_is_sigma,
        }
    }

    /// False if the name was taken.
    pub fn define(&mut self, name: &str, store: Bindings) -> bool {
        self.named.insert(canonical(name), store).is_none()
    }

    /// Whether `text` starts as only a store does.
    pub fn names(&self, text: Text) -> bool {
        let (word, _) = text.word();
        self.named.contains_key(&canonical(word.text)) || self.undefined(text).is_some()
    }

    /// The name that `text` starts with, if that is the empty store for want of a definition.
    pub fn undefined<'a>(&self, text: Text<'a>) -> Option<&'a str> {
        let (word, rest) = text.word();
        let is_store: bool =
            is_sigma(word.text) || (self.s_is_sigma && is_sigma(&word.text.replacen('s', "σ", 1)));
        let is_undefined: bool = is_store && !self.named.contains_key(&canonical(word.text));
        (is_undefined && rest.strip(&BINDERS).is_none()).then_some(word.text)
    }

    pub fn read(&self, text: Text) -> Result<Bindings, Diagnostic> {
        let (word, after_word) = text.word();
        let mut store = Bindings::new();
        let mut rest: Text = if let Some(rest) = text.strip(&["∅", "Ø", "ø", "·"]) {
            rest
        } else if let Some((inside, rest)) = text.bracketed('{', '}') {
            update(&mut store, inside)?;
            rest
        } else if text.bracketed('[', ']').is_some() {
            text
        } else if after_word.strip(&BINDERS).is_some() {
            update(&mut store, text)?;
            return Ok(store);
        } else if self.names(text) {
            store = (self.named.get(&canonical(word.text)).cloned()).unwrap_or_default();
            after_word
        } else {
            return Err(no_store(text));
        };
        while let Some((inside, after)) = rest.bracketed('[', ']') {
            match substitution(inside) {
                Some((name, value)) => drop(store.insert(name.into(), value)),
                None => update(&mut store, inside)?,
            }
            rest = after;
        }
        if !rest.is_empty() {
            let hint: &str =
                "put `→` before a new configuration, rule names in `[ ]`, and a remark after `//`";
            return Err(
                Diagnostic::new(rest.span(), "unexpected text after the store").with_hint(hint),
            );
        }
        Ok(store)
    }
}

fn no_store(text: Text) -> Diagnostic {
    let (word, _) = text.word();
    match text.text.chars().next() {
        Some(open @ ('{' | '[')) => Diagnostic::new(
            text.before(1).span(),
            format!("this `{open}` is never closed"),
        ),
        Some(first) if first.is_alphabetic() => {
            Diagnostic::new(word.span(), format!("no store is named `{}`", word.text)).with_hint(
                format!("name one on a line of its own: `{} = {{x ↦ 3}}`", word.text),
            )
        }
        _ => Diagnostic::new(text.span(), "expected a store after the comma")
            .with_hint("a store looks like `{x ↦ 3, y ↦ true}` or `{}`"),
    }
}

pub fn is_sigma(word: &str) -> bool {
    let name: String = canonical(word);
    let is_index = |character: char| character.is_ascii_digit() || character == '\'';
    name.strip_prefix('σ')
        .is_some_and(|index| index.chars().all(is_index))
}

/// Whether what is in a pair of square brackets updates a store, rather than names rules.
pub fn binds(inside: Text) -> bool {
    BINDERS.iter().any(|binder| inside.text.contains(binder)) || substitution(inside).is_some()
}

/// `3/x`, which some courses write for `x ↦ 3`.
fn substitution(inside: Text<'_>) -> Option<(&str, Datum)> {
    let slash: usize = inside.text.find('/')?;
    let (name, rest) = inside.after(slash + 1).word();
    let value: Datum = value(inside.before(slash)).ok()?;
    (!name.is_empty() && rest.is_empty()).then_some((name.text, value))
}

/// `σ₁`, `σ1` and `sigma_1` are one name.
fn canonical(name: &str) -> String {
    super::spelled_plainly(name)
        .replace('_', "")
        .replace("sigma", "σ")
}

fn update(store: &mut Bindings, mut list: Text) -> Result<(), Diagnostic> {
    let mut seen: HashSet<&str> = HashSet::new();
    while !list.is_empty() {
        let (name, rest) = list.word();
        if !name
            .text
            .starts_with(|first: char| first.is_alphabetic() || first == '_')
        {
            let hint: &str = "a store looks like `{x ↦ 3, y ↦ true}`";
            return Err(Diagnostic::new(list.span(), "expected a variable").with_hint(hint));
        }
        let Some(rest) = rest.strip(&BINDERS) else {
            let message: String = format!("expected `↦` and a value after `{}`", name.text);
            return Err(
                Diagnostic::new(name.span(), message).with_hint("`=`, `:`, `->` and `|->` do too")
            );
        };
        let length: usize = rest.text.find([',', ';', '\n']).unwrap_or(rest.text.len());
        if !seen.insert(name.text) {
            let message: String = format!("`{}` has two values in this store", name.text);
            return Err(Diagnostic::new(name.span(), message));
        }
        store.insert(Name::from(name.text), value(rest.before(length))?);
        list = rest.after(length);
        list = list.strip(&[",", ";"]).unwrap_or(list);
    }
    Ok(())
}

fn value(text: Text) -> Result<Datum, Diagnostic> {
    let unsigned: Option<Text> = text.strip(&["-", "−", "–"]);
    let digits: &str = unsigned.unwrap_or(text).text;
    let is_number: bool = digits.bytes().all(|byte| byte.is_ascii_digit());
    match (
        text.text.to_ascii_lowercase().as_str(),
        digits.parse::<IBig>(),
    ) {
        ("true" | "tt", _) => Ok(Datum::Boolean(true)),
        ("false" | "ff" | "skip", _) => Ok(Datum::Boolean(false)),
        (_, Ok(number)) if is_number && unsigned.is_some() => Ok(Datum::Integer(-number)),
        (_, Ok(number)) if is_number => Ok(Datum::Integer(number)),
        _ => Err(
            Diagnostic::new(text.span(), "expected an integer, `true` or `false`")
                .with_hint("a store holds only values, with commas between its entries"),
        ),
    }
}
