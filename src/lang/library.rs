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
