//! Programs with definitions and numerals step as the model does, and what is printed of them reads back the same.

mod model;

use super::load_text;
use crate::seeded::seeds;
use crate::semantics::{Machine, Pause, Print, Status};
use fastrand::Rng;
use model::{Definitions, Nameless, read};
use std::collections::BTreeSet;

/// Binders take these names too, and so hide definitions and numerals.
const DEFINED: [&str; 4] = ["A", "2", "B", "y'"];
const VARIABLES: [&str; 3] = ["x", "y", "f"];

/// A term whose free names are among `names`.
fn term(random: &mut Rng, names: &[&'static str], depth: usize) -> String {
    let binder = |random: &mut Rng| match random.u8(..6) {
        0 => random.choice(DEFINED).unwrap(),
        _ => random.choice(VARIABLES).unwrap(),
    };
    let lambda = |random: &mut Rng| {
        let bound: Vec<&str> = (0..random.usize(1..3)).map(|_| binder(random)).collect();
        let inner = [names, &bound, &bound].concat();
        format!("(λ{}. {})", bound.join(" "), term(random, &inner, depth.saturating_sub(1)))
    };
    match random.u8(..8) {
        _ if depth == 0 => (*random.choice(names).unwrap()).to_owned(),
        0 => term(random, names, 0),
        1 | 2 => lambda(random),
        3 | 4 => format!("({} {})", lambda(random), term(random, names, depth - 1)),
        _ => format!("({} {})", term(random, names, depth - 1), term(random, names, depth - 1)),
    }
}

/// Definitions in any order and spelling, what they mean, and a term that uses them.
fn program(random: &mut Rng) -> (String, Definitions, String) {
    let mut names = vec!["0", "1", "3"];
    names.extend(random.bool().then_some("y"));
    let (mut lines, mut definitions) = (Vec::new(), Definitions::new());
    for name in &DEFINED[..random.usize(..=DEFINED.len())] {
        let body = term(random, &names, 2);
        definitions.insert((*name).to_owned(), read(&body, &definitions));
        lines.push(match random.u8(..4) {
            0 => format!("{name} = {body}\n"),
            1 => format!("{name} :=\n  {body} -- a remark\n"),
            2 => format!("let {name} = {body};\n"),
            _ => format!(
                "; a remark\ndef {name} = {}\n",
                body.replace('λ', "\\").replace('.', " ->")
            ),
        });
        names.extend([name, name]);
    }
    random.shuffle(&mut lines);
    (lines.concat(), definitions, term(random, &names, 4))
}

fn in_full(at: &dyn Machine) -> Nameless {
    read(&at.term(Print::JSON).to_string(), &Definitions::new())
}

fn take(at: &mut dyn Machine, choice: usize) {
    at.nondeterminism_mut().unwrap().plan(&[choice]);
    at.advance(at.step() + 1, Pause::NEVER);
    at.nondeterminism_mut().unwrap().plan(&[]);
}

fn check(rules: &str) {
    let (mut steps, mut abbreviated) = (0, 0);
    for seed in seeds(60) {
        let mut random = Rng::with_seed(seed);
        let (header, definitions, main) = program(&mut random);
        let text = format!("{header}{main}\n");
        let mut at = load_text("a.lam", rules, &text).program.start();
        let mut expected = read(&main, &definitions);
        while at.step() < 12 && expected.size() < 120 {
            assert_eq!(in_full(&*at), expected, "{text}step {}", at.step());
            let shown = at.term(Print::WHOLE).to_string();
            assert_eq!(read(&shown, &definitions), expected, "{text}is shown as {shown}");
            let again = load_text("a.lam", rules, &format!("{header}{shown}")).program.start();
            assert_eq!(in_full(&*again), expected, "{text}is shown as {shown}");
            abbreviated += usize::from(shown.contains(['A', 'B', '0', '1', '3']) && at.step() > 0);

            let next = expected.steps(rules);
            let (before, mut found) = (at.snapshot(), Vec::new());
            for choice in 1..=at.nondeterminism().unwrap().choice_count() {
                take(&mut *at, choice);
                found.push(in_full(&*at));
                at.restore(&before);
            }
            assert_eq!(
                BTreeSet::from_iter(&found),
                BTreeSet::from_iter(&next),
                "{text}from {shown}"
            );
            assert_eq!(found.first(), next.first(), "{text}from {shown}");
            if next.is_empty() {
                let is_weak = ["lambda-name", "lambda-value"].contains(&rules);
                let is_value = if is_weak { expected.is_lambda() } else { expected.is_normal() };
                assert_eq!(matches!(at.status(), Status::Finished(_)), is_value, "{text}");
                break;
            }
            let choice = random.usize(..found.len());
            take(&mut *at, choice + 1);
            (expected, steps) = (found.swap_remove(choice), steps + 1);
        }
    }
    assert!(steps > 40 && abbreviated > 10, "{steps} steps, and {abbreviated} with names");
}

#[test]
fn normal_order() {
    check("lambda");
}

#[test]
fn applicative_order() {
    check("lambda-applicative");
}

#[test]
fn by_name() {
    check("lambda-name");
}

#[test]
fn by_value() {
    check("lambda-value");
}

#[test]
fn any_redex() {
    check("lambda-full");
}

#[test]
fn with_eta() {
    check("lambda,eta");
    check("lambda-full,eta");
}
