//! Stores as people write them: `{x ↦ 3, y = true}`, `∅`, `σ₁[x := 4]`.

use super::names::spelled_plainly;
use super::scan::{Text, separators};
use crate::exercise::parts::Shape;
use crate::exercise::setting::Setting;
use crate::semantics::{Bindings, Datum, Name};
use crate::syntax::{ArrowKind, Diagnostic};
use crate::term::{SortId, deep};
use dashu_int::IBig;
use std::collections::{HashMap, HashSet};

/// A key and its value have one of these arrows between them, or one of these signs.
const ARROWS: [ArrowKind; 2] = [ArrowKind::MapsTo, ArrowKind::Single];
const SIGNS: [&str; 4] = [":=", "≔", ":", "="];

/// A store as it is written. A context is printed in the order of its entries, so that is kept.
#[derive(Clone, Default)]
pub struct WrittenStore {
    bindings: Bindings,
    order: im::Vector<Name>,
}

impl WrittenStore {
    fn insert(&mut self, name: Name, value: Datum) {
        if self.bindings.insert(name.clone(), value).is_none() {
            self.order.push_back(name);
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = (&Name, &Datum)> {
        self.order.iter().map(|name| (name, &self.bindings[name]))
    }

    pub fn bindings(self) -> Bindings {
        self.bindings
    }
}

/// The stores that a trace has named.
pub struct Stores {
    named: HashMap<String, WrittenStore>,
    /// These are defined in a notation that only the grammar reads, such as `Γ₁ ⊎ Γ₂`, and are spelled out as terms are.
    left_to_grammar: HashSet<String>,
    /// The names that need no definition, with or without an index.
    roots: Vec<String>,
    /// Those among them that are a metavariable, and not the empty map, unless they are defined.
    metavariables: Vec<String>,
    /// A value may be any term, and is kept as its text.
    holds_terms: bool,
    /// Whether a name that nothing defines is the empty store.
    pub takes_letters: bool,
}

impl Stores {
    pub fn new(setting: &Setting, holds_terms: bool) -> Stores {
        let sorts = (0..).map(SortId).zip(&setting.engine.definition.grammar.sorts);
        let is_store_alone = |shape: &Shape| shape.sorts().all(|sort| setting.shapes.is_map(sort));
        let roots: Vec<String> = match holds_terms {
            true => sorts
                .filter(|&(id, _)| setting.shapes.is_map(id))
                .flat_map(|(_, sort)| &sort.roots)
                .map(|root| canonical(root))
                .collect(),
            // Where a run ends in a store alone, as in Nielson and Nielson's book, that may be `s`.
            false => ["σ"]
                .into_iter()
                .chain(setting.configurations.iter().any(is_store_alone).then_some("s"))
                .chain(setting.engine.definition.aliases_of("σ"))
                .map(canonical)
                .collect(),
        };
        let definition = &setting.engine.definition;
        let contexts = (0..).map(SortId).zip(&definition.grammar.sorts);
        let contexts = contexts.filter(|&(id, _)| {
            holds_terms && setting.shapes.is_map(id) && !definition.is_store(id)
        });
        Stores {
            metavariables: contexts.flat_map(|(_, it)| &it.roots).map(|it| canonical(it)).collect(),
            named: HashMap::new(),
            left_to_grammar: HashSet::new(),
            roots,
            holds_terms,
            takes_letters: true,
        }
    }

    /// Makes the names for a built-in language's maps that are no store, such as the `m` of an array.
    pub fn beside(setting: &Setting) -> Stores {
        let mut maps = Stores::new(setting, true);
        let store: Option<&str> = setting.engine.store_sort().map(|it| setting.printer.root(it));
        maps.roots.retain(|root| Some(root.as_str()) != store);
        maps
    }

    /// Whether the rules have any map to name.
    pub fn exist(&self) -> bool {
        !self.roots.is_empty()
    }

    /// Whether a name could be nothing but a store's. One in ASCII may be a variable.
    pub fn is_root(&self, name: &str) -> bool {
        self.roots.iter().any(|root| !root.is_ascii() && has_root(name, root))
    }

    /// Whether `text` starts with a store's name, wherever it stands.
    pub fn is_named(&self, text: Text) -> bool {
        let (word, _) = text.word();
        self.named.contains_key(&canonical(word.text))
            || (self.is_root(word.text) && self.names(text))
    }

    /// Whether `text` is spelled as a store is, and as no term could be.
    pub fn is_surely_store(&self, text: Text) -> bool {
        let is_name: bool = self.names(text)
            && (text.word().1.is_empty() || text.text.ends_with(']') || self.holds_terms);
        let has_arrow: bool = ArrowKind::spellings(&ARROWS).any(|it| text.text.contains(it));
        let is_list: bool = text
            .bracketed('[', ']')
            .is_some_and(|(inside, _)| !binds(inside) && (self.holds_terms || !inside.is_empty()));
        is_name
            || (text.strip(&["∅", "["]).is_some() && !is_list)
            || (has_arrow && text.text.starts_with('{'))
            || (!self.holds_terms && is_in_round_brackets(text))
    }

    /// Returns false if the name was taken.
    pub fn define(&mut self, name: &str, store: WrittenStore) -> bool {
        self.named.insert(canonical(name), store).is_none()
    }

    pub fn leave_to_grammar(&mut self, name: &str) {
        self.left_to_grammar.insert(canonical(name));
    }

    /// Whether `text` starts as only a store does.
    pub fn names(&self, text: Text) -> bool {
        let (word, _) = text.word();
        self.named.contains_key(&canonical(word.text)) || self.undefined(text).is_some()
    }

    /// The name that `text` starts with, if that is the empty store for want of a definition.
    pub fn undefined<'a>(&self, text: Text<'a>) -> Option<&'a str> {
        let (word, rest) = text.word();
        let has_one_of = |roots: &[String]| roots.iter().any(|root| has_root(word.text, root));
        let is_store: bool = has_one_of(&self.roots) && !has_one_of(&self.metavariables);
        let name: String = canonical(word.text);
        let is_undefined: bool =
            is_store && !self.named.contains_key(&name) && !self.left_to_grammar.contains(&name);
        (is_undefined
            && (after_sign(rest).is_none() || self.holds_terms && self.is_root(word.text)))
        .then_some(word.text)
    }

    /// Whether `text` is a store's letter with no index, and nothing defines it.
    pub fn is_letter(&self, text: Text) -> bool {
        let name: String = canonical(text.text);
        self.roots.contains(&name)
            && !self.named.contains_key(&name)
            && !self.left_to_grammar.contains(&name)
    }

    pub fn read(&self, text: Text) -> Result<WrittenStore, Diagnostic> {
        let (word, after_word) = text.word();
        let mut store = WrittenStore::default();
        let mut rest: Text = if let Some(rest) = text.strip(&["∅", "Ø", "ø", "·"]) {
            rest
        } else if let Some((inside, rest)) = text.bracketed('{', '}') {
            self.update(&mut store, inside)?;
            rest
        } else if let Some((inside, rest)) =
            text.bracketed('(', ')').filter(|_| is_in_round_brackets(text))
        {
            store = self.overrides(inside)?;
            rest
        } else if text.bracketed('[', ']').is_some() {
            text
        } else if after_sign(after_word).is_some() && !(self.holds_terms && self.names(text)) {
            self.update(&mut store, text)?;
            return Ok(store);
        } else if self.names(text) && (self.takes_letters || self.undefined(text).is_none()) {
            store = (self.named.get(&canonical(word.text)).cloned()).unwrap_or_default();
            after_word
        } else {
            return Err(no_store(text));
        };
        while let Some((inside, after)) = rest.bracketed('[', ']') {
            match substitution(inside) {
                Some((name, value)) => store.insert(name.into(), value),
                None => self.update(&mut store, inside)?,
            }
            rest = after;
        }
        // A typing context grows as in `Γ, x: τ`.
        if let Some(more) = rest.strip(&[","]).filter(|_| self.holds_terms) {
            self.update(&mut store, more)?;
        } else if !rest.is_empty() {
            let hint: &str =
                "put `→` before a new configuration, rule names in `[ ]`, and a remark after `//`";
            return Err(
                Diagnostic::new(rest.span(), "unexpected text after the store").with_hint(hint)
            );
        }
        Ok(store)
    }
}

/// Gives what follows the `↦`, or a sign with that meaning, that `text` starts with.
fn after_sign(text: Text<'_>) -> Option<Text<'_>> {
    let arrow = ArrowKind::at_start(&ARROWS, text.text);
    arrow.map(|(_, length)| text.after(length)).or_else(|| text.strip(&SIGNS))
}

fn no_store(text: Text) -> Diagnostic {
    let (word, _) = text.word();
    match text.text.chars().next() {
        Some(open @ ('{' | '[')) => {
            Diagnostic::new(text.before(1).span(), format!("this `{open}` is never closed"))
        }
        Some(first) if first.is_alphabetic() => {
            Diagnostic::new(word.span(), format!("no store is named `{}`", word.text))
                .with_hint(format!("name one on a line of its own: `{} = {{x ↦ 3}}`", word.text))
        }
        _ => Diagnostic::new(text.span(), "expected a store after the comma")
            .with_hint("a store looks like `{x ↦ 3, y ↦ true}` or `{}`"),
    }
}

pub fn is_sigma(word: &str) -> bool {
    has_root(word, "σ")
}

fn has_root(word: &str, root: &str) -> bool {
    let is_index = |character: char| character.is_ascii_digit() || character == '\'';
    (canonical(word).strip_prefix(root)).is_some_and(|index| index.chars().all(is_index))
}

/// Whether it starts as `(x ↦ 3)` or `(X !-> 3 ; st)` does.
pub fn is_in_round_brackets(text: Text) -> bool {
    let after_name = text.strip(&["("]).map(|inside| inside.word().1);
    after_name.is_some_and(|it| {
        it.text.starts_with("!->") || ArrowKind::at_start(&[ArrowKind::MapsTo], it.text).is_some()
    })
}

/// Whether what is in a pair of square brackets updates a store, rather than names rules.
pub fn binds(inside: Text) -> bool {
    ArrowKind::spellings(&ARROWS).chain(SIGNS).any(|sign| inside.text.contains(sign))
        || substitution(inside).is_some()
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
    let greek =
        [("sigma", "σ"), ("rho", "ρ"), ("mu", "μ"), ("Gamma", "Γ"), ("Delta", "Δ"), ("Sigma", "Σ")];
    let plain: String = spelled_plainly(name).replace('_', "");
    let spelled = greek
        .iter()
        .find_map(|(word, letter)| Some(format!("{letter}{}", plain.strip_prefix(word)?)));
    spelled.unwrap_or(plain)
}

impl Stores {
    /// In `X !-> 3 ; X !-> 2 ; st`, each entry hides what follows it. Any other list is read as in braces.
    fn overrides(&self, mut list: Text) -> Result<WrittenStore, Diagnostic> {
        let mut entries: Vec<(Name, Datum)> = Vec::new();
        while let Some(rest) = list.word().1.strip(&["!->"]).filter(|_| list.word().0.text != "_") {
            let end: usize = rest.text.find(';').unwrap_or(rest.text.len());
            entries.push((list.word().0.text.into(), value(rest.before(end))?));
            list = rest.after(rest.text.len().min(end + 1));
        }
        let is_empty: bool = list.is_empty() || list.text.split_whitespace().eq(["_", "!->", "0"]);
        let mut store: WrittenStore =
            if is_empty { WrittenStore::default() } else { deep(|| self.read(list))? };
        entries.into_iter().rev().for_each(|(name, value)| store.insert(name, value));
        Ok(store)
    }

    fn update(&self, store: &mut WrittenStore, mut list: Text) -> Result<(), Diagnostic> {
        let mut seen: HashSet<&str> = HashSet::new();
        while !list.is_empty() {
            let (mut name, mut rest) = list.word();
            // A local variable of WHILE has a number, as in `x@1`.
            if let Some((number, after)) = rest.strip(&["@"]).map(Text::word) {
                (name, rest) = (list.before(number.end() - list.start), after);
            }
            if !name.text.starts_with(|first: char| {
                first.is_alphabetic() || first == '_' || (self.holds_terms && first.is_numeric())
            }) {
                let hint: &str = "a store looks like `{x ↦ 3, y ↦ true}`";
                return Err(Diagnostic::new(list.span(), "expected a variable").with_hint(hint));
            }
            let may_hide: bool = self.holds_terms && rest.text.starts_with(':');
            let Some(rest) = after_sign(rest) else {
                let message: String = format!("expected `↦` and a value after `{}`", name.text);
                return Err(Diagnostic::new(name.span(), message)
                    .with_hint("`=`, `:`, `->` and `|->` do too"));
            };
            let starts_entry = |&at: &usize| {
                let next: &str = rest.after(at + 1).word().1.text;
                ArrowKind::at_start(&ARROWS, next).is_some()
                    || (may_hide && next.starts_with(':'))
                    || next.starts_with("= ")
                    || next.starts_with(":=")
            };
            let end: Option<usize> = match self.holds_terms {
                true => separators(rest, &[',']).find(starts_entry),
                false => separators(rest, &[',', ';', '\n']).next(),
            };
            let length: usize = end.unwrap_or(rest.text.len());
            if !seen.insert(name.text) && !may_hide {
                let message: String = format!("`{}` has two values in this store", name.text);
                return Err(Diagnostic::new(name.span(), message));
            }
            let text: Text = rest.before(length);
            let is_term: bool = !text.is_empty()
                && (self.holds_terms
                    || text.strip(&["[", "\""]).is_some()
                    || text
                        .strip(&["array", "fun"])
                        .and_then(|it| it.strip(&["{", "("]))
                        .is_some());
            store.insert(
                Name::from(name.text),
                if is_term { Datum::Text(text.text.into()) } else { value(text)? },
            );
            list = rest.after(length);
            list = list.strip(&[",", ";"]).unwrap_or(list);
        }
        Ok(())
    }
}

fn value(text: Text) -> Result<Datum, Diagnostic> {
    let unsigned: Option<Text> = text.strip(&["-", "−", "–"]);
    let digits: &str = unsigned.unwrap_or(text).text;
    let is_number: bool = digits.bytes().all(|byte| byte.is_ascii_digit());
    match (text.text.to_ascii_lowercase().as_str(), digits.parse::<IBig>()) {
        ("true" | "tt", _) => Ok(Datum::Boolean(true)),
        ("false" | "ff" | "skip", _) => Ok(Datum::Boolean(false)),
        (_, Ok(number)) if is_number && unsigned.is_some() => Ok(Datum::Integer(-number)),
        (_, Ok(number)) if is_number => Ok(Datum::Integer(number)),
        _ => Err(Diagnostic::new(text.span(), "expected an integer, `true` or `false`")
            .with_hint("a store holds only values, with commas between its entries")),
    }
}
