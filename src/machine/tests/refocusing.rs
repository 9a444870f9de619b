//! A machine, which keeps its frames, takes the steps that a search from the root finds.

use super::{LOOPS, engine, program, shipped, texts};
use crate::engine::{Engine, Goal, Search};
use crate::machine::RuleMachine;
use crate::machine::output::Output;
use crate::seeded::for_all;
use crate::semantics::{
    Choices, Configuration, Machine, NextStep, Nondeterminism, Options, Pause, ProgramPoint, Status,
};
use crate::term::Terms;
use std::collections::HashSet;

/// The results of a goal, with no trigger, pruning or table: every rule is tried on it and on each premise.
fn by_every_rule(engine: &Engine, goal: &Goal, open: &[Goal]) -> Vec<Terms> {
    if open.contains(goal) {
        return Vec::new();
    }
    let (mut search, open) = (Search::new(engine), [open, std::slice::from_ref(goal)].concat());
    search.oracle = Some(Box::new(move |premise| by_every_rule(engine, premise, &open)));
    let rules = engine.definition.rules.iter().enumerate();
    let rules = rules.filter(|(_, rule)| rule.conclusion.relation == goal.relation);
    let found = rules.flat_map(|(id, _)| search.by_rule(id, goal).unwrap());
    found.map(|derivation| derivation.results.clone()).collect()
}

/// A machine that is sent several steps on takes them directly where it can, and must come to the same place.
#[track_caller]
fn catch_up(hurried: &mut RuleMachine, plain: &RuleMachine, until: u64, text: &str) {
    while hurried.step() < until.min(200) && hurried.advance(until.min(200), Pause::NEVER) {}
    let seen = |at: &RuleMachine| {
        let context: Vec<&str> = at.context(usize::MAX).iter().map(|rule| rule.name).collect();
        let (last, counters) = (at.state().last.clone(), at.state().counters.clone());
        let last = last.map(|(step, frames)| (step.rule, frames.map(|frame| frame.depth)));
        (
            at.step(),
            at.configuration(),
            context,
            last,
            counters.choices,
            at.starts(None),
            at.output(0),
        )
    };
    assert!(seen(hurried) == seen(plain), "{text}, hurried to step {}", plain.step());
}

/// Gives how many steps were compared, and how deep the frames got.
#[track_caller]
pub fn check(engine: &Engine, text: &str, options: &Options, seed: u64) -> (u64, u32) {
    let options =
        Options { by_rules_alone: true, choices: Choices::Random, seed, ..options.clone() };
    let (mut machine, mut deepest) = (program(engine, text, &options).machine(), 0);
    let (mut hurried, mut random) = (machine.program.machine(), fastrand::Rng::with_seed(seed));
    while machine.step() < 150 {
        if random.u8(..6) == 0 {
            catch_up(&mut hurried, &machine, machine.step(), text);
        }
        let steps = machine.search().all(&machine.configuration()).unwrap();
        // An oracle hands on results alone, and not the input or the names that they used up.
        if steps.iter().all(|step| (step.read, step.drawn) == (machine.search().read, 0)) {
            let results: HashSet<Terms> = steps.iter().map(|step| step.results.clone()).collect();
            let plain = by_every_rule(engine, &machine.configuration(), &[]);
            assert!(results == plain.into_iter().collect(), "{text}, step {}", machine.step());
        }
        assert_eq!(machine.choices().len(), steps.len(), "{text}, step {}", machine.step());
        let Some(step) = steps.get(machine.choice()) else {
            let is_final = engine.finish(&machine.configuration()).is_some();
            assert_eq!(matches!(machine.status(), Status::Finished(_)), is_final, "{text}");
            catch_up(&mut hurried, &machine, u64::MAX, text);
            break;
        };
        let expected: Vec<&str> =
            engine.spine(step).map(|node| engine.definition.rules[node.rule].shown.name).collect();
        let named: Vec<&str> = machine
            .context(usize::MAX)
            .into_iter()
            .chain(machine.rule())
            .map(|rule| rule.name)
            .collect();
        assert_eq!(named, expected, "{text}, step {}", machine.step());
        deepest = deepest.max(machine.focus().depth());
        let after: Goal = engine.after(step);
        let mut written = Output::default();
        step.output().into_iter().for_each(|term| machine.program.write(term, &mut written));
        let before: usize = machine.output(0).map_or(0, |text| text.len());
        machine.advance(machine.step() + 1, Pause::NEVER);
        assert_eq!(machine.output(before).unwrap_or_default(), written.text(0), "{text}");
        assert!(machine.configuration() == after, "{text}, step {}", machine.step());
    }
    (machine.step(), deepest)
}

#[track_caller]
fn check_all(engine: &Engine, lists: &'static [&'static [&'static str]], cases: u32) {
    let (steps, deepest) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_all(cases, texts(lists, 4), |(text, seed)| {
        let (taken, depth) = check(engine, &text, &Options::default(), seed);
        steps.set(steps.get() + taken);
        deepest.set(deepest.get().max(depth));
    });
    assert!(
        steps.get() > u64::from(cases) && deepest.get() > 0,
        "{} steps, {} deep",
        steps.get(),
        deepest.get()
    );
}

#[test]
fn context_rules() {
    for name in ["while", "textbook", "nielson", "imp"] {
        check_all(&shipped(name), LOOPS, 6);
    }
}

const LAMBDA: &[&[&str]] = &[
    &["(λx. λy. §1 §1) (λx. x) (λx. λy. x)"],
    &["x", "y", "(λx. §1)", "(λy. §1)", "(§1 §1)", "((λx. §1) §1)", "((λy. y y) §1)"],
];

#[test]
fn context_rules_that_go_by_refined_sorts() {
    for name in ["lambda", "lambda-value", "lambda-name"] {
        check_all(&shipped(name), LAMBDA, 40);
    }
}

const TYPED: &[&[&str]] = &[
    &["let x = 1 + 2 in §1 + §1"],
    &[
        "x",
        "(§1 + §1)",
        "(fst (§1, §1))",
        "((λx: int. §1) §1)",
        "(if (snd (§1, true)) then §1 else §1)",
        "(§1 + true)",
    ],
];

#[test]
fn one_rule_for_all_contexts() {
    check_all(&shipped("stlc"), TYPED, 60);
}

const JUMPS: &str = "
e ::= n | x | e + e | e * e | raise | try e catch e | stop e | f(e, …) | e amb e
v ::= n
n ::= integer
x ::= name
J ::= [] | J + e | v + J | J * e | e * J | f(v…, J, e…)
E ::= [] | E + e | v + E | E * e | e * E | f(v…, E, e…) | try E catch e
small steps e → e′
";

const IN_PLACE: &str = "
n = n₁ + n₂
--- add
E[n₁ + n₂] → E[n]

n = n₁ * n₂
--- multiply
E[n₁ * n₂] → E[n]

--- last
E[f(v…, v₁)] → E[v₁]

--- tried
E[try v catch e] → E[v]

--- caught
E[try J[raise] catch e] → E[e]

--- stop
E[stop e] → e

--- left
E[e₁ amb e₂] → E[e₁]

--- right
E[e₁ amb e₂] → E[e₂]
";

const BY_PREMISES: &str = "
e → e′
--- left
e + e₂ → e′ + e₂

e₁ ∈ v    e → e′
--- right
e₁ + e → e₁ + e′

e → e′
--- argument
f(v…, e, e₂…) → f(v…, e′, e₂…)

e → e′
--- body
try e catch e₂ → try e′ catch e₂

e → e′
--- either
e * e₂ → e′ * e₂

e → e′
--- other
e₁ * e → e₁ * e′

n = n₁ + n₂
--- add
n₁ + n₂ → n

n = n₁ * n₂
--- multiply
n₁ * n₂ → n

--- last
f(v…, v₁) → v₁

--- tried
try v catch e → v

--- caught
try J[raise] catch e → e

--- stop
stop e → e

--- first
e₁ amb e₂ → e₁
";

const JUMPING: &[&[&str]] = &[
    &["1 + (try §1 + §1 catch §1)"],
    &[
        "2",
        "(§1 + §1)",
        "(§1 + §1)",
        "(§1 * §1)",
        "f(§1, §1, §1)",
        "(try §1 catch §1)",
        "raise",
        "(stop §1)",
        "(§1 amb §1)",
    ],
];

#[test]
fn contexts_in_each_rule_with_jumps_lists_and_choice() {
    check_all(&engine(&[JUMPS, IN_PLACE].concat()), JUMPING, 150);
}

#[test]
fn context_rules_beside_jumps() {
    check_all(&engine(&[JUMPS, BY_PREMISES].concat()), JUMPING, 150);
}

/// A context rule that takes `σ` for `σ′` loses a write, and one that keeps `σ` in its premise allows none.
#[test]
fn context_rules_that_do_not_pass_a_write_up() {
    let slips = "extends while

e, σ → e′, σ′
--- SS-ASSIGNCONTEXT
x := e, σ → x := e′, σ

e, σ → e′, σ
--- SS-OPCONTEXT2
v op e, σ → v op e′, σ
";
    const WRITES: &[&[&str]] =
        &[&["x := 0; y := §1; x + y"], &["x", "(x := §1)", "(§1 + §1)", "(§1; §1)", "(1 + 2)"]];
    check_all(&engine(slips), WRITES, 80);
}

/// Its rules are all direct, but two overlap, one asks for a sort, and two contexts refuse some steps.
const CHOOSY: &str = "
e ::= n | x | e + e | x := e | e; e | coin | size x | only e | pure e | later e
n ::= integer
k ::= 1 | 2
x ::= name
σ ::= {x ↦ n}
small steps e, σ → e′, σ′
final n, σ

σ(x) = n
--- var
x, σ → n, σ

--- assign
x := n, σ → n, σ[x ↦ n]

e, σ → e′, σ′
--- assign-in
x := e, σ → x := e′, σ′

n = n₁ + n₂
--- add
n₁ + n₂, σ → n, σ

e₁, σ → e₁′, σ′
--- left
e₁ + e₂, σ → e₁′ + e₂, σ′

e, σ → e′, σ′
--- right
n + e, σ → n + e′, σ′

--- next
n; e, σ → e, σ

e₁, σ → e₁′, σ′
--- first
e₁; e₂, σ → e₁′; e₂, σ′

--- heads
coin, σ → 1, σ

--- tails
coin, σ → 2, σ

σ(x) = k
--- size
size x, σ → k, σ

--- later
later e, σ → e + 0, σ

e, σ → n, σ′
--- only-in
only e, σ → only n, σ′

--- only
only n, σ → n, σ

e, σ → e′, σ
--- pure-in
pure e, σ → pure e′, σ

--- pure
pure n, σ → n, σ
";

#[test]
fn direct_steps_where_rules_overlap_or_refuse() {
    const TEXTS: &[&[&str]] = &[
        &["(a := 1); ((a := (a + §1)); ((a := §1); (§1 + §1)))"],
        &[
            "a",
            "(§1 + §1)",
            "(a := §1)",
            "coin",
            "(size a)",
            "(only §1)",
            "(pure §1)",
            "(later §1)",
        ],
    ];
    check_all(&engine(CHOOSY), TEXTS, 120);
}
