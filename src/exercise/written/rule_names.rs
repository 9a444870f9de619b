//! Tells the names of rules from other words, where no square brackets do.

use super::scan::{Text, is_one_of};
use crate::exercise::naming::letters;
use crate::semantics::closest;
use crate::syntax::Span;

/// Words that lead up to a rule's name, or join two.
const FILLERS: &str = "by rule rules axiom using use via apply applying applied with and then the";

pub type Named = Vec<(String, Span)>;

/// The rules of a language, under all its rule sets.
pub struct RuleNames<'a> {
    names: Vec<&'a str>,
    letters: Vec<String>,
}

/// What some words beside a configuration or on an arrow are.
pub enum Loose {
    /// Perhaps none.
    Rules(Named),
    Prose,
    /// A sentence with a rule in it, which may say anything of that rule.
    Mixed,
}

impl<'a> RuleNames<'a> {
    pub fn new(mut names: Vec<&'a str>) -> RuleNames<'a> {
        names.sort_unstable();
        names.dedup();
        let letters: Vec<String> = names.iter().map(|name| letters(name)).collect();
        RuleNames { names, letters }
    }

    pub fn read(&self, text: Text) -> Loose {
        let names: Named = listed(text);
        if names.iter().all(|(name, _)| self.is_attempt(name)) {
            Loose::Rules(names)
        } else if names.iter().any(|(name, _)| self.is_unmistakable(name)) {
            Loose::Mixed
        } else {
            Loose::Prose
        }
    }

    /// Whether `word` is meant for a rule, and could be neither English nor a term.
    pub fn is_unmistakable(&self, word: &str) -> bool {
        let Some((family, rest)) = word.split_once(['-', '_', '–', '‑']) else {
            return false;
        };
        let is_of_family = |name: &&str| name.split_once('-').is_some_and(|it| it.0 == family);
        self.letters.contains(&letters(word))
            || (family.len() > 1
                && is_capitals(family)
                && rest.starts_with(char::is_alphabetic)
                && self.names.iter().any(is_of_family))
    }

    /// Whether `word` is a rule's name, or a misspelt or shortened one, or looks like another course's.
    fn is_attempt(&self, word: &str) -> bool {
        let typed: String = letters(word);
        let is_foreign: bool = (word.split_once(['-', '_'])).is_some_and(|(family, rest)| {
            is_capitals(family) && rest.starts_with(char::is_uppercase)
        });
        let is_part = |name: &String| is_capitals(word) && typed.len() > 1 && name.contains(&typed);
        // An English word is often a slip or two from a name that is one.
        let is_coined: bool = !word.chars().all(char::is_alphabetic);
        is_foreign
            || self.is_unmistakable(word)
            || self.letters.iter().any(|it| *it == typed || is_part(it))
            || (is_coined && closest(word, self.names.iter().copied()).is_some())
    }
}

fn is_capitals(word: &str) -> bool {
    !word.is_empty() && word.chars().all(char::is_uppercase)
}

/// Whether a list of names could hold `character`.
pub fn is_in_list(character: char) -> bool {
    character.is_alphanumeric() || " \t\u{a0},;:-–‑_×.^+()".contains(character)
}

/// The names in a list, without counts and fillers.
pub fn listed(mut list: Text) -> Named {
    let is_separator = |it: char| it.is_whitespace() || ",;:+/.()[]{}".contains(it);
    let mut names = Named::new();
    while !list.is_empty() {
        let length: usize = list.text.find(is_separator).unwrap_or(list.text.len());
        let word: Text = list.before(length);
        // `SS-SEQCONTEXT × 2`
        let name: &str = word.text.split('×').next().unwrap_or_default();
        let is_count: bool = (name.trim_start_matches('x').bytes()).all(|it| it.is_ascii_digit());
        if !is_count && !is_one_of(name, FILLERS) && name.contains(char::is_alphanumeric) {
            names.push((name.to_owned(), word.span()));
        }
        list = list.after(list.text.ceil_char_boundary(length.max(1)));
    }
    names
}
