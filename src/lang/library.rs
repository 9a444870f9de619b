//! The languages that come as rule files, for `--rules NAME` and the picker.

use crate::lang::Example;

pub struct LibraryLanguage {
    /// That of its file in `rules/`.
    pub name: &'static str,
    pub title: &'static str,
    /// Each names its rules in a `whilst:` comment, or by its extension.
    pub examples: &'static [Example],
}

#[rustfmt::skip]
pub const LIBRARY: &[LibraryLanguage] = &[
    LibraryLanguage { name: "lambda", title: "the λ-calculus, in normal order", examples: &[
        example!("booleans.lam", "Truth values are functions, and keep their names"),
        example!("arithmetic.lam", "Sums and products of Church numerals"),
        example!("church.lambda", "Two times three, with functions for numbers"),
        example!("capture.lambda", "Substitution renames a bound name that is in its way"),
    ] },
    LibraryLanguage { name: "lambda-value", title: "the λ-calculus, by value", examples: &[
        example!("eager.lambda", "By value, an unused argument can make a run endless"),
    ] },
    LibraryLanguage { name: "lambda-name", title: "the λ-calculus, by name", examples: &[
        example!("lazy.lambda", "By name, the same term has a value"),
    ] },
    LibraryLanguage { name: "lambda-applicative", title: "the λ-calculus, in applicative order", examples: &[] },
    LibraryLanguage { name: "lambda-full", title: "the λ-calculus, with any redex", examples: &[
        example!("redexes.lam", "You choose which redex goes next"),
    ] },
    LibraryLanguage { name: "stlc", title: "the simply typed λ-calculus", examples: &[
        example!("swap.stlc", "Typed functions and pairs, in evaluation contexts"),
    ] },
    LibraryLanguage { name: "arith", title: "TAPL's typed arithmetic", examples: &[
        example!("parity.arith", "The first language of Types and Programming Languages"),
    ] },
    LibraryLanguage { name: "curry", title: "Curry-style types, which are inferred", examples: &[
        example!("compose.curry", "A term has its most general type with no annotation"),
        example!("omega.curry", "Self-application has no type, and no normal form"),
    ] },
    LibraryLanguage { name: "ml", title: "let-polymorphism, as in ML", examples: &[
        example!("twice.ml", "One let-bound function is used at two types"),
        example!("monomorphic.ml", "A parameter has just one type, so this runs but has none"),
    ] },
    LibraryLanguage { name: "system-f", title: "System F", examples: &[
        example!("numerals.system-f", "A Church numeral is applied to a type"),
    ] },
    LibraryLanguage { name: "records", title: "records with subtyping, algorithmically", examples: &[
        example!("point.records", "A record with more fields will do"),
    ] },
    LibraryLanguage { name: "subtyping", title: "records with subtyping, declaratively", examples: &[
        example!("callback.subtyping", "A function that needs less will do"),
    ] },
    LibraryLanguage { name: "references", title: "the typed λ-calculus with references", examples: &[
        example!("alias.references", "Two names for one cell of the heap"),
    ] },
    LibraryLanguage { name: "linear", title: "linear types", examples: &[
        example!("exchange.linear", "Each variable is used exactly once"),
    ] },
    LibraryLanguage { name: "hoare", title: "Hoare logic for WHILE", examples: &[
        example!("division.hoare", "Division by subtraction, which division.txt proves correct"),
    ] },
    LibraryLanguage { name: "ccs", title: "CCS", examples: &[
        example!("handshake.ccs", "Two processes meet twice, unseen from outside"),
        example!("vending.ccs", "A machine sells tea or coffee to one customer, for ever"),
    ] },
    LibraryLanguage { name: "l1", title: "Cambridge's L1", examples: &[
        example!("triangle.l1", "Cambridge's L1: a loop over locations"),
    ] },
    LibraryLanguage { name: "machine", title: "an abstract machine for WHILE", examples: &[
        example!("countdown.machine", "WHILE on an abstract machine, with a stack of values"),
    ] },
    LibraryLanguage { name: "lama-core", title: "the big steps of Lama's core", examples: &[
        example!("reverse.lama-core", "Lama's own big-step rules reverse a list in place"),
    ] },
];
