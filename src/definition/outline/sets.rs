//! Reads a line such as `n ∈ ℕ` or `x ∈ Var` as the sort that it declares, and so `n ::= 0 | 1 | …`.

use super::text::Text;
use crate::syntax::Source;
use std::rc::Rc;

/// The names that books give to a set, each with its productions.
const SETS: [(&str, &str); 5] = [
    ("ℕ n nat naturals", "natural"),
    ("ℤ z int integers num numeral numerals", "integer"),
    (
        "var vars variable variables id ide ident identifier identifiers name names lab label labels",
        "name",
    ),
    ("𝔹 bool boolean booleans", "true | false"),
    ("string strings str", "string"),
];

/// The productions of a set that books know by this name.
pub fn productions_of(set: &str) -> Option<&'static str> {
    let name: String = set.to_lowercase();
    // `TVar` and `FieldName` are names of some kind.
    if ["var", "vars", "name", "names"].iter().any(|it| name.ends_with(it)) {
        return Some("name");
    }
    let found = SETS
        .iter()
        .find(|(names, productions)| names.split(' ').any(|it| it == name) || *productions == name);
    found.map(|&(_, productions)| productions)
}

/// Gives the letters of such a line, and the productions as a text of their own.
pub fn membership(line: &Text) -> Option<(Text, Text)> {
    let (letters, set) = line.around("∈").or_else(|| line.around("in"))?;
    let productions: &str = productions_of(set.str().split([' ', '=']).next()?)?;
    let rest: &str = set.str().trim_start_matches(char::is_alphabetic).trim_start();
    // `n ∈ ℕ = {0, 1, …}` only says again what the name does.
    let is_whole: bool = rest.is_empty() || rest.starts_with("= {") && productions != "name";
    is_whole.then(|| (letters, written(line, productions)))
}

/// Gives the productions that `0 | 1 | 2 | …` or `x | y | z | …` stands for.
pub fn enumerated(body: &Text) -> Option<Text> {
    let parts: Vec<Text> = body.split(|c| c == '|');
    let is_dots = |it: &Text| matches!(it.str(), "…" | "...");
    let items: Vec<&str> = parts.iter().filter(|it| !is_dots(it)).map(Text::str).collect();
    let numbers: Option<Vec<i64>> =
        items.iter().map(|it| it.replace('−', "-").parse().ok()).collect();
    let is_letter = |it: &&str| it.len() == 1 && it.starts_with(char::is_alphabetic);
    let productions: &str = match numbers {
        _ if items.len() < 2 || !parts.last().is_some_and(is_dots) => return None,
        Some(numbers) if numbers.iter().any(|&it| it < 0) => "integer",
        Some(numbers) if numbers.iter().copied().eq(0..numbers.len() as i64) => "natural",
        None if items.iter().all(is_letter) => "name",
        _ => return None,
    };
    Some(written(body, productions))
}

pub fn written(beside: &Text, productions: &str) -> Text {
    Text::of(&Rc::new(Source::new(beside.source().name(), productions)), false)
}
