//! The λ-calculus of the library, whose strategies are rule files of their own.

use super::RuleSet;

/// The rules of a file whose name has one of the `EXTENSIONS`, unless others are named.
pub const DEFAULT: &str = "lambda";
const EXTENSIONS: [&str; 3] = ["lambda", "lam", "lc"];

/// It has no grammar, and so adds its one rule to any calculus.
const ETA: &str = "eta";

#[rustfmt::skip]
const STRATEGIES: &[RuleSet] = &[
    RuleSet { name: "lambda", description: "normal order: the leftmost, outermost redex" },
    RuleSet { name: "lambda-applicative", description: "applicative order: the leftmost, innermost redex" },
    RuleSet { name: "lambda-name", description: "by name: never under a λ or in an argument" },
    RuleSet { name: "lambda-value", description: "by value: the argument first, never under a λ" },
    RuleSet { name: "lambda-full", description: "any redex that you choose" },
    RuleSet { name: "lambda,eta", description: "normal order, with η" },
    RuleSet { name: "lambda-full,eta", description: "any redex, with η" },
];

pub fn is_chosen_by(extension: &str) -> bool {
    EXTENSIONS.iter().any(|it| it.eq_ignore_ascii_case(extension))
}

fn is_eta(name: &str) -> bool {
    name.eq_ignore_ascii_case(ETA)
}

/// `eta` by itself adds to the default strategy.
pub fn completed(mut names: Vec<&str>) -> Vec<&str> {
    if !names.is_empty() && names.iter().all(|it| is_eta(it)) {
        names.insert(0, DEFAULT);
    }
    names
}

/// All the strategies, if these names are among them.
pub fn beside(names: &[&str]) -> &'static [RuleSet] {
    let is_ours = |name: &&str| {
        is_eta(name) || STRATEGIES.iter().any(|it| it.name.eq_ignore_ascii_case(name))
    };
    if names.iter().all(is_ours) { STRATEGIES } else { &[] }
}
