//! Every fast path, under rules that have each kind of premise, pattern and computation.

use super::{engine, program, refocusing, specialising, texts};
use crate::definition::{Computation, Condition, Schema};
use crate::engine::{Derivation, Engine, conditions_within, parts, schemas_of};
use crate::seeded::for_all;
use crate::semantics::{Machine, Options, Pause};
use crate::term::CollectionOperation;
use std::cell::RefCell;
use std::collections::HashSet;
use std::mem::discriminant;
use strum::EnumCount;

const RULES: &str = include_str!("every-kind.rules");

/// With these, an integer's sign and two of its values decide its sorts.
const SORTS: &str = "
k ::= natural
z ::= 1 | 2
e ::= ... | class x

σ(x) = z
--- literal
class x, σ → 0, σ

σ(x) = k    k ∉ z
--- natural
class x, σ → 1, σ

σ(x) = n    n ∉ k
--- negative-class
class x, σ → 2, σ
";

const START: &str =
    "i := 0; x := 9; y := 2; z := 0; w := (pack i); times 24 do (§1; §1; x := x - 1; i := i + 1)";

const STATEMENTS: &[&str] = &[
    "z := z + i",
    "z := z * 2 + §2",
    "z := z * 2 + §2",
    "z := z * 2 + §2",
    "y := §2",
    "(z := z + (unpack w); w := (pack §3))",
    "(if §2 > 0 then §1 else §1)",
    "(times i % 3 do §1)",
];

const EXPRESSIONS: &[&str] = &[
    "i",
    "(sign §3)",
    "(narrow §3)",
    "(same (§3) §3)",
    "(alike (§3) §3)",
    "(least (§3) §3)",
    "(show §3)",
    "(shout (§2 + 1))",
    "(put (§3) §3)",
    "(get §3)",
    "(has §3)",
    "(seek §3)",
    "(forget §3)",
    "(count)",
    "(nth §3)",
    "(halve §3)",
    "(runs i)",
    "(rests §3)",
    "(pick §3)",
    "(keyed §3)",
    "(tagged §3)",
    "(large §3)",
    "(valid §3)",
    "(vast §3)",
    "(b := (boxed §3); 1)",
    "(among §3)",
    "(tally §3)",
    "(place §3)",
    "(mentions §3)",
    "(gensym)",
    "((gensym) + (y1 := 2))",
    "(alloc §3)",
    "(joined §3)",
    "(split §3)",
    "(sets §3)",
    "(applied §3)",
    "(check z)",
    "sum(§2, 1, §2, §3)",
    "(within §3)",
    "(if i > 20 then (within (§3 + 1)) else 0)",
    "(if i > 20 then (within ((§3 + 1) + 1)) else 0)",
    "(if i > 20 then (headed (§3 + 1)) else 0)",
    "(60 / (x + 11))",
    "(ask)",
    "(ask twice)",
];

const VARIABLES: &[&str] = &["x", "x", "i", "y"];

const TEXTS: &[&[&str]] = &[&[START], STATEMENTS, EXPRESSIONS, VARIABLES];

fn options() -> Options {
    let options = Options::default();
    options.input.supply(&"3 -1 4 1 -5 9 2 6 ".repeat(60));
    options.input.close();
    options
}

/// Each expression by itself in a loop, with each variable, so that none has to wait for the dice.
fn each_alone(expressions: &[&str]) -> Vec<String> {
    let mut texts = Vec::new();
    for expression in expressions {
        for (first, second) in [("x", "y"), ("i", "x")] {
            let expression =
                expression.replace("§2", "i").replacen("§3", first, 1).replace("§3", second);
            let body = START.replacen("§1", &format!("z := z * 2 + {expression}"), 1);
            texts.push(body.replace("§1", "w := (pack x); z := z + (unpack w)"));
        }
    }
    texts
}

#[test]
fn the_loops_use_every_kind() {
    let engine: &Engine = &engine(RULES);
    let (mut conditions, mut schemas, mut computations) =
        (HashSet::new(), HashSet::new(), HashSet::new());
    let (mut used, mut operations) = (HashSet::new(), HashSet::new());
    for text in each_alone(EXPRESSIONS) {
        let mut machine = program(engine, &text, &options()).machine();
        while machine.step() < 150 && !machine.choices().is_empty() {
            let step = machine.search().all(&machine.configuration()).unwrap().remove(0);
            let mut pending: Vec<&Derivation> = vec![&step];
            while let Some(node) = pending.pop() {
                used.insert(node.rule);
                pending.extend(node.premises().map(|premise| &**premise));
            }
            machine.advance(machine.step() + 1, Pause::NEVER);
        }
    }
    // No tree holds the steps of a `→*`.
    used.extend(engine.definition.rules.iter().position(|rule| rule.shown.name == "down"));
    for rule in used.into_iter().map(|id| &engine.definition.rules[id]) {
        let within = conditions_within(&engine.definition, rule);
        conditions.extend(within.iter().map(|condition| discriminant(*condition)));
        let results = engine.definition.functions.iter().flat_map(|it| &it.equations);
        let all = (within.into_iter().flat_map(schemas_of))
            .chain(rule.conclusion.inputs.iter().chain(&rule.conclusion.results))
            .chain(results.map(|equation| &equation.result));
        for part in all.flat_map(parts) {
            schemas.insert(discriminant(part));
            if let Schema::Computed(computation, _) = part {
                computations.insert(discriminant(computation));
                if let Computation::Collection(operation, _) = computation {
                    operations.insert(discriminant(operation));
                }
            }
        }
    }
    let advice = "add a rule for the new kind to every-kind.rules, and its form to EXPRESSIONS";
    // No run gets past `Condition::Open`.
    assert_eq!(conditions.len(), Condition::COUNT - 1, "{advice}");
    assert_eq!(schemas.len(), Schema::COUNT, "{advice}");
    assert_eq!(operations.len(), CollectionOperation::COUNT, "{advice}");
    assert_eq!(computations.len(), Computation::COUNT, "{advice}");
}

#[test]
fn blocks_hold_each_kind_alone() {
    let with_sorts = [RULES, SORTS].concat();
    let mut specialised = 0;
    for (rules, expressions) in [
        (RULES, EXPRESSIONS),
        (&with_sorts, &["(class §3)", "(sign §3)", "(u := 107 - i * 6; (class u))"]),
    ] {
        let engine = &engine(rules);
        for text in each_alone(expressions) {
            specialised += specialising::check(engine, &text, &options(), 0);
        }
    }
    assert!(specialised > 100, "only {specialised} stops were specialised");
}

#[test]
fn blocks_hold_kinds_together() {
    for rules in [RULES, &[RULES, SORTS].concat()] {
        let (engine, specialised) = (&engine(rules), RefCell::new(0));
        for_all(20, texts(TEXTS, 4), |(text, seed)| {
            *specialised.borrow_mut() += specialising::check(engine, &text, &options(), seed);
        });
        assert!(specialised.take() > 10);
    }
}

#[test]
fn frames_and_triggers_hold_each_kind() {
    let engine = &engine(RULES);
    for text in each_alone(EXPRESSIONS).into_iter().step_by(2) {
        refocusing::check(engine, &text.replace("i := 0", "i := 21"), &options(), 0);
    }
    for_all(15, texts(TEXTS, 4), |(text, seed)| {
        refocusing::check(engine, &text, &options(), seed);
    });
}
