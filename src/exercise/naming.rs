//! Whether a step's rules were given their right names.

use crate::semantics::{Rule, closest};

pub fn is_named(rule: &Rule, name: &str) -> bool {
    rule.name == name || letters(rule.name) == letters(name)
}

/// A name without letter case, punctuation, raising and lowering, and the `sos` that Nielson and
/// Nielson put under each of theirs.
pub fn letters(name: &str) -> String {
    let level = |character: char| {
        let mut pairs = "¹²³₁₂₃ᵗᶠₛₒ".chars().zip("123123tfso".chars());
        let found: Option<(char, char)> = pairs.find(|&(shifted, _)| shifted == character);
        found.map_or(character, |(_, plain)| plain)
    };
    let kept = name.chars().filter(|character| character.is_alphanumeric());
    let plain: String = kept.map(level).flat_map(char::to_lowercase).collect();
    plain.replace("sos", "")
}

pub fn is_context(rule: &Rule) -> bool {
    rule.premises.iter().any(|premise| premise.contains('→'))
}

/// The index of a name that is wrong, and why. `step` ends in its axiom, which alone must be named.
pub fn fault(
    names: &[&str],
    step: &[&'static Rule],
    redex: &dyn Fn() -> String,
    known: &dyn Fn() -> Vec<&'static Rule>,
) -> Option<(usize, String)> {
    let axiom: &Rule = step.last()?;
    // Searching from the end, where a removal is cheap, keeps a long list in order quick.
    let mut unused: Vec<&Rule> = step.to_vec();
    for (index, name) in names.iter().enumerate().rev() {
        match unused.iter().rposition(|rule| is_named(rule, name)) {
            Some(found) => drop(unused.remove(found)),
            None => return Some((index, stranger(name, step, &redex(), &known()))),
        }
    }
    let last: &str = names.last()?;
    (!names.iter().any(|name| is_named(axiom, name))).then(|| {
        let message: String = format!(
            "`{last}` is a context rule: it only leads to the redex, and the axiom that rewrites {} must be named",
            redex()
        );
        (names.len() - 1, message)
    })
}

/// Why a name is not, or not once more, among a step's rules.
fn stranger(name: &str, step: &[&Rule], redex: &str, known: &[&'static Rule]) -> String {
    let Some(rule) = known.iter().find(|rule| is_named(rule, name)) else {
        return unknown(name, known);
    };
    let Rule {
        name, conclusion, ..
    } = rule;
    if step.contains(rule) {
        format!("{name} is named more often than this step uses it")
    } else if is_context(rule) {
        format!(
            "{name} is the context rule `{conclusion}`, and the way down to {redex} does not pass through it"
        )
    } else {
        let when: String = if rule.when.is_empty() {
            String::new()
        } else {
            format!(" when {}", rule.when)
        };
        format!("{name} is `{conclusion}`{when}, which does not fit the redex {redex}")
    }
}

pub fn unknown(name: &str, known: &[&'static Rule]) -> String {
    let names = || known.iter().map(|rule| rule.name);
    let typed: String = letters(name);
    // `WHILE` for SS-WHILE, or `IFTRUE` for SS-IFTRUEREDUCTION.
    let holders = names().filter(|known| typed.len() > 1 && letters(known).contains(&typed));
    let holders: Vec<&str> = holders.take(4).collect();
    let meant: Option<String> = match holders.len() {
        1..=3 => Some(holders.join(" or ")),
        _ => closest(name, names()).map(str::to_owned),
    };
    match meant {
        Some(meant) => format!("there is no rule `{name}`: did you mean {meant}?"),
        None => format!("no small-step rule in force is named `{name}`"),
    }
}

/// At most a few names, with the rest counted.
pub fn list(rules: &[&Rule]) -> String {
    const MOST: usize = 8;
    let names: Vec<&str> = rules.iter().take(MOST).map(|rule| rule.name).collect();
    match rules.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}
