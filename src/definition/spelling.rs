//! The many ways of writing one token or one metavariable.

use crate::syntax::ArrowKind::{self, Crossed, Double, Down, MapsTo, Other, Single, Wavy};
use crate::syntax::{Class, continues_name, starts_name};
use crate::term::{Operator, SortId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// The first of each group is its usual spelling. [`ArrowKind`] has those of arrows.
const SYNONYMS: &[&[&str]] = &[
    &["⊢", "|-"],
    &["⊣", "-|"],
    &["⊨", "|="],
    &["<", "⟨", "〈", "〈"],
    &[">", "⟩", "〉", "〉"],
    &["<=", "≤", "⩽"],
    &[">=", "≥", "⩾"],
    &["!=", "≠", "=/="],
    &["*", "×", "∗", "⋆"],
    &["-", "−", "–"],
    &["λ", "\\", "lambda", "\\lambda", "𝜆", "𝛌", "𝝀"],
    &["∧", "/\\", "&&"],
    &["∨", "\\/"],
    &["‖", "∥", "||"],
    &["∈", "in"],
    &["∉", "notin"],
    &["…", "...", "⋯"],
    &["true", "tt"],
    &["false", "ff"],
    &["≡", "==="],
    &[":=", "≔"],
    &["∖", "without"],
    &["ε", "ϵ", "epsilon", "\\epsilon"],
    &["∀", "forall"],
    &["∃", "exists"],
];

const GREEK: &str = "α alpha β beta γ gamma δ delta ε epsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda μ mu ν nu \
    ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi \
    Σ Sigma Φ Phi Ψ Psi Ω Omega";

pub const LEAVES: [(&str, SortId); 5] = [
    ("integer", SortId::INTEGER),
    ("natural", SortId::NATURAL),
    ("name", SortId::NAME),
    ("string", SortId::STRING),
    ("location", SortId::LOCATION),
];

/// The operators that a rule may compute, in their usual spellings.
pub const OPERATORS: [(&str, Operator); 19] = [
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("÷", Operator::Divide),
    ("%", Operator::Remainder),
    ("mod", Operator::Remainder),
    ("<", Operator::Less),
    ("<=", Operator::LessOrEqual),
    (">", Operator::Greater),
    (">=", Operator::GreaterOrEqual),
    ("=", Operator::Equal),
    ("==", Operator::Equal),
    ("!=", Operator::NotEqual),
    ("∧", Operator::And),
    ("and", Operator::And),
    ("∨", Operator::Or),
    ("or", Operator::Or),
    ("‖", Operator::Or),
];

pub fn operator(token: &str) -> Option<Operator> {
    let token: &str = match usual(token) {
        "&" => "∧",
        "<>" => "!=",
        "div" => "/",
        other => other,
    };
    let found = OPERATORS.iter().find(|(known, _)| *known == token);
    found.map(|&(_, operator)| operator)
}

/// What a member of a class of operators computes. It may be a word, as in `op ::= plus | times`.
pub fn operator_of_class(token: &str) -> Option<Operator> {
    operator(token).or_else(|| {
        operator(match token.to_ascii_lowercase().as_str() {
            "plus" | "add" => "+",
            "minus" | "sub" => "-",
            "times" | "mul" | "mult" => "*",
            "lt" | "less" => "<",
            "le" | "leq" => "<=",
            "gt" | "greater" => ">",
            "ge" | "geq" => ">=",
            "eq" | "equal" => "=",
            "ne" | "neq" => "!=",
            other => other,
        })
    })
}

thread_local! {
    static GROUPS: FxHashMap<&'static str, &'static [&'static str]> = {
        let words: Vec<&str> = GREEK.split(' ').collect();
        let greek = words.chunks(2).map(|pair| -> &'static [&'static str] {
            vec![pair[0], pair[1], intern(&format!("\\{}", pair[1]))].leak()
        });
        let arrows = [Single, MapsTo, Crossed, Wavy, Other].map(ArrowKind::in_rule_files);
        let big: &[&str] = [Down, Double].map(ArrowKind::in_rule_files).concat().leak();
        let groups = greek.chain(SYNONYMS.iter().copied()).chain(arrows).chain([big]);
        groups.flat_map(|group| group.iter().map(move |&word| (word, group))).collect()
    };
}

/// All the spellings of a token, if it has several.
pub fn synonyms(token: &str) -> &'static [&'static str] {
    GROUPS.with(|groups| groups.get(token).copied().unwrap_or_default())
}

pub fn usual(token: &str) -> &str {
    synonyms(token).first().copied().unwrap_or(token)
}

/// Text that lives as long as the process. Reading a file again takes no more memory.
pub fn intern(text: &str) -> &'static str {
    thread_local!(static KEPT: RefCell<FxHashSet<&'static str>> = RefCell::default());
    KEPT.with_borrow_mut(|kept| {
        kept.get(text).copied().unwrap_or_else(|| {
            let text: &'static str = String::leak(text.to_owned());
            kept.insert(text);
            text
        })
    })
}

pub fn is_greek(character: char) -> bool {
    matches!(character, 'Α'..='Ω' | 'α'..='ω' | 'ϵ' | 'ϕ' | '𝜆' | '𝛌' | '𝝀')
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(starts_name)
}

pub fn is_arrow(token: &str) -> bool {
    // An arrow in ASCII has a head.
    (!token.is_ascii() || token.contains('>'))
        && ArrowKind::spellings(&[Single, Double, Down, Wavy, MapsTo, Other])
            .any(|it| token.contains(it))
}

/// 1 for a bracket that opens, -1 for one that closes.
pub fn nesting(token: &str) -> i32 {
    match token {
        "(" | "[" | "{" | "⟨" | "⟦" => 1,
        ")" | "]" | "}" | "⟩" | "⟧" => -1,
        _ => 0,
    }
}

pub fn class(token: &str) -> Class {
    match usual(token) {
        "true" | "false" => Class::Constant,
        "λ" => Class::Keyword,
        "," | ";" | "." => Class::Punctuation,
        _ if nesting(token) != 0 => Class::Punctuation,
        _ if is_word(token) => Class::Keyword,
        _ => Class::Operator,
    }
}

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ₊₋";
const ON_THE_LINE: &str = "0123456789aehijklmnoprstuvx+-";

/// The subscript of a letter, a digit or a sign, if it has one.
pub fn lowered(character: char) -> Option<char> {
    match ON_THE_LINE.find(character) {
        Some(at) => SUBSCRIPTS.chars().nth(at),
        None => SUBSCRIPTS.contains(character).then_some(character),
    }
}

/// What a subscript is on the line. Any other character stays.
pub fn raised(character: char) -> char {
    SUBSCRIPTS
        .chars()
        .zip(ON_THE_LINE.chars())
        .find(|it| it.0 == character)
        .map_or(character, |it| it.1)
}

pub fn primes(character: char) -> usize {
    match character {
        '\'' | '’' | '′' => 1,
        '″' => 2,
        '‴' => 3,
        _ => 0,
    }
}

pub fn is_suffix(character: char) -> bool {
    character.is_ascii_digit()
        || primes(character) > 0
        || !character.is_ascii() && SUBSCRIPTS.contains(character)
}

/// The token of the co-name `ā`, which follows its name.
pub const BAR: &str = "\u{304}";

/// The token of the complement `ᾱ`.
pub const COMPLEMENT: &str = "\u{305}";

/// A combining macron, overline or arrow.
pub fn is_bar(character: char) -> bool {
    matches!(character, '\u{304}' | '\u{305}' | '\u{20d7}')
}

/// A word without its bars, if it has any.
pub fn unbarred(word: &str) -> Option<String> {
    const COMPOSED: [&str; 2] = ["āēīōūȳḡĀĒĪŌŪȲḠᾱῑῡ", "aeiouygAEIOUYGαιυ"];
    let plain = |letter: char| {
        let mut pairs = COMPOSED[0].chars().zip(COMPOSED[1].chars());
        pairs.find(|(composed, _)| *composed == letter).map_or(letter, |(_, plain)| plain)
    };
    if word.is_ascii() {
        return None;
    }
    let bare: String = word.chars().filter(|&it| !is_bar(it)).map(plain).collect();
    (bare != word && !bare.is_empty()).then_some(bare)
}

/// The word that a text in a rule file starts with, and any bars and suffixes after it.
pub fn marked_word(text: &str) -> &str {
    let rest: &str =
        text[rule_word(text).len()..].trim_start_matches(|it| is_bar(it) || is_suffix(it));
    &text[..text.len() - rest.len()]
}

/// The word that a text in a rule file starts with. A Greek letter stands alone, but for its suffix.
pub fn rule_word(text: &str) -> &str {
    let is_escaped: bool = text.starts_with('\\');
    let rest: &str = &text[usize::from(is_escaped)..];
    let Some(first) = rest.chars().next().filter(|&first| starts_name(first)) else {
        return "";
    };
    let mut end: usize = first.len_utf8();
    let mut is_open: bool = !is_greek(first);
    for character in rest[end..].chars() {
        let after: &str = &rest[end + character.len_utf8()..];
        // This starts the superscript of `tᵢⁱ∈¹‥ⁿ`.
        is_open &= !("ⁱʲᵏ".contains(character) && after.starts_with('∈'));
        is_open |= character == '_' && after.starts_with(char::is_alphanumeric);
        if !(is_suffix(character) || is_open && continues_name(character) && !is_greek(character)) {
            break;
        }
        end += character.len_utf8();
    }
    // LaTeX's `e_{n-1}` is one word too.
    let start: usize =
        rest[..end].strip_suffix('_').filter(|it| !it.is_empty()).map_or(end, str::len);
    let is_index = |it: &&str| !it.is_empty() && it.chars().all(|c| ON_THE_LINE.contains(c));
    let braced = rest[start..].strip_prefix("_{").and_then(|it| it.split_once('}'));
    if let Some((_, after)) = braced.filter(|(index, _)| is_index(index)) {
        end = rest.len() - after.trim_start_matches(|c| primes(c) > 0).len();
    }
    let word: &str = &text[..end + usize::from(is_escaped)];
    let stem: &str = word.trim_end_matches(|c: char| !c.is_ascii_alphabetic());
    let stem: &str = stem.split('_').next().unwrap_or(stem);
    if is_escaped && synonyms(stem).is_empty() { "" } else { word }
}

/// A metavariable's suffix as it is printed, if this is one.
fn suffix(text: &str) -> Option<String> {
    let count: usize = text.chars().map(primes).sum();
    let bare: String = text.chars().filter(|&c| primes(c) == 0).collect();
    let index: &str = match bare.strip_prefix('_') {
        Some(index) if !index.is_empty() => index.trim_matches(['{', '}']),
        _ if bare.chars().all(|c| c.is_ascii_digit() || SUBSCRIPTS.contains(c)) => &bare,
        _ => return None,
    };
    let low: Option<String> = index.chars().map(lowered).collect();
    let is_short: bool = index.chars().filter(char::is_ascii_alphabetic).count() < 2;
    Some(low.filter(|_| is_short).unwrap_or_else(|| format!("_{index}")) + &"′".repeat(count))
}

/// The roots of a grammar's sorts.
#[derive(Default)]
pub struct Roots {
    /// A root's usual spelling leads to its sort, and to its spelling in the grammar.
    known: FxHashMap<String, (SortId, &'static str)>,
    /// The sorts whose terms have co-names, as `a` has `ā`.
    pub co_named: Vec<SortId>,
    /// The sorts that hold both names and co-names, the widest last.
    pub complemented: Vec<SortId>,
}

impl Roots {
    fn key(root: &str) -> &str {
        Some(usual(root)).filter(|letter| letter.starts_with(is_greek)).unwrap_or(root)
    }

    pub fn add(&mut self, root: &str, sort: SortId) {
        self.known.insert(Roots::key(root).to_owned(), (sort, intern(root)));
    }

    pub fn sort(&self, root: &str) -> Option<SortId> {
        self.known.get(Roots::key(root)).map(|&(sort, _)| sort)
    }

    /// The sort of a metavariable, and the one name that all its spellings have.
    pub fn metavariable(&self, word: &str) -> Option<(SortId, &'static str)> {
        const LONGEST: usize = 100;
        if let Some(&root) = self.known.get(word) {
            return Some(root);
        }
        let mut ends =
            (1..=word.len().min(LONGEST)).rev().filter(|&end| word.is_char_boundary(end));
        ends.find_map(|end| {
            let &(sort, root) = self.known.get(Roots::key(&word[..end]))?;
            Some((sort, intern(&format!("{root}{}", suffix(&word[end..])?))))
        })
    }

    /// The token that a bar over a letter of this sort is, unless it makes a list.
    pub fn bar_of(&self, sort: SortId) -> Option<&'static str> {
        let complement = || self.complemented.contains(&sort).then_some(COMPLEMENT);
        self.co_named.contains(&sort).then_some(BAR).or_else(complement)
    }

    /// The co-name or complement that a text starts with: its length, the word under its bar, and the token of the bar.
    pub fn complement(&self, text: &str) -> Option<(usize, String, &'static str)> {
        self.co_named.first()?;
        let word: &str = marked_word(text);
        let bare: String = unbarred(word)?;
        let bar: &'static str = self.bar_of(self.metavariable(&bare)?.0)?;
        Some((word.len(), bare, bar))
    }

    pub fn all(&self) -> impl Iterator<Item = &'static str> {
        self.known.values().map(|&(_, root)| root)
    }
}

/// The letter of a word that is spelled as a metavariable is.
pub fn letter(word: &str) -> Option<&str> {
    let stem: &str = word.split('_').next()?.trim_end_matches(is_suffix);
    let is_letter: bool = stem.chars().count() == 1 || usual(stem).starts_with(is_greek);
    (is_letter && is_word(stem)).then_some(stem)
}
