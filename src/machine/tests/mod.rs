//! Holds the quick ways of running against the plain one.

mod effects;
mod growth;
mod kinds;
mod refocusing;
mod specialising;

use super::RuleProgram;
use crate::definition::{self, library};
use crate::lang::rule_file;
use crate::semantics::Options;
use crate::syntax::Source;
use proptest::prelude::{Rng, Strategy, any};
use proptest::test_runner::TestRng;
use std::rc::Rc;

/// `rules` is a rule file's text.
#[track_caller]
fn engine(rules: &str) -> Rc<crate::engine::Engine> {
    let source = Rc::new(Source::new("test.rules", rules));
    match definition::read(&source, &mut |_, name| Err(format!("no {name}"))) {
        Ok((definition, _)) => rule_file::engine(definition, false),
        Err(errors) => panic!(
            "line {}: {}",
            source.line_of(errors[0].diagnostic.span.start),
            errors[0].diagnostic.message
        ),
    }
}

fn shipped(name: &str) -> Rc<crate::engine::Engine> {
    engine(library::text(name).unwrap())
}

#[track_caller]
fn program(engine: &crate::engine::Engine, text: &str, options: &Options) -> RuleProgram {
    let read = rule_file::read(engine, &Source::new("test", text), &Default::default())
        .unwrap_or_else(|error| panic!("{text}: {}", error.message));
    RuleProgram::new(engine, read, options).unwrap()
}

struct Dice(TestRng);

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.0.next_u32() as usize % sides
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.roll(choices.len())]
    }

    fn expand(&mut self, lists: &[&[&str]], list: usize, depth: u32) -> String {
        let chosen = if depth == 0 { lists[list][0] } else { self.pick(lists[list]) };
        let mut parts = chosen.split('§');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            text += &self.expand(
                lists,
                usize::from(part.as_bytes()[0] - b'0'),
                depth.saturating_sub(1),
            );
            text += &part[1..];
        }
        text
    }
}

/// `§k` stands for one of the `k`th list, whose first choice is what ends a text that has grown deep enough.
fn texts(
    lists: &'static [&'static [&'static str]],
    depth: u32,
) -> impl Strategy<Value = (String, u64)> {
    any::<u64>().prop_perturb(move |seed, random| (Dice(random).expand(lists, 0, depth), seed))
}

/// Loops that count, with branches that their counters decide, and now and then an integer that outgrows a register.
const LOOPS: &[&[&str]] = &[
    &["i := 0; x := 1; y := 2; z := 0; while (i < 25) (§1; §1; i := i + 1); §1"],
    &[
        "x := x + i",
        "§4 := §2",
        "§4 := §2",
        "(if §3 then §1 else §1)",
        "(if §3 then (§1; §1) else skip)",
        "(j := 0; while (j < §5) (§4 := §2; j := j + 1))",
    ],
    &[
        "i",
        "§4",
        "§5",
        "(§2 + §2)",
        "(§2 - §2)",
        "(§4 * §5)",
        "(§2 % 3)",
        "(§2 / (i - 20))",
        "(§4 * 1000003)",
    ],
    &["i % 2 == 0", "§2 < §2", "§2 >= §5", "not (§3)", "true"],
    &["x", "y", "z"],
    &["3", "0", "1", "7"],
];

#[test]
fn forms_of_the_store_are_known_by_their_rules_and_not_by_their_words() {
    let keys = |engine: &crate::engine::Engine| {
        let (found, forms) = (engine.store_forms(), &engine.definition.grammar.forms);
        [found.local, found.numbered, found.function, found.array]
            .map(|form| form.map_or("none", |form| &forms[usize::from(form.0)].key))
            .join("; ")
    };
    let all: &str = "local _ { _ }; _ @ _; fun ( _ ) { _ }";
    assert_eq!(keys(&engine("extends while-proc, while-array\n")), format!("{all}; array _"));
    assert_eq!(keys(&engine("extends textbook, statements-proc\n")), format!("{all}; none"));
    assert_eq!(keys(&engine("extends nielson-proc\n")), format!("{all}; none"));
    let respelled: String =
        include_str!("../../../rules/while-array.rules").replace("array m", "vector m");
    assert_eq!(keys(&engine(&respelled)), "none; none; none; vector _");
    let only_words: &str = "extends while\nv ::= ... | fun (x) { e } | array e | x @ v\n";
    assert_eq!(keys(&engine(only_words)), "none; none; none; none");
}
