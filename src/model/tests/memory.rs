//! Blocks write arrays in place and set callers aside. Neither may show, however the arrays are shared or the calls nest.

use super::fast_paths::describe;
use super::{load, under};
use crate::lang::surface::Construct::{Array, Define, ForUp, Length, Print, Return};
use crate::machine::{RuleMachine, RuleProgram};
use crate::seeded::seeds;
use crate::semantics::{Configuration, Machine, NextStep, Options, Pause, ProgramPoint, Status};

fn program(text: &str, by_rules_alone: bool) -> RuleProgram {
    let options = Options { by_rules_alone, ..under(&[]) };
    load(text, "", &options, &[Array, Define, ForUp, Print, Return, Length])
}

/// Takes one step at a time, each with its derivation, and stops where `pause` says.
fn step_to(machine: &mut RuleMachine, until: u64, pause: Pause) {
    if pause.but(Pause::UNFOLD) != Pause::NEVER {
        machine.advance(until, pause);
        return;
    }
    while machine.step() < until
        && machine.advance(until, Pause::ALWAYS)
        && !(pause == Pause::UNFOLD && machine.unfolds().is_some())
    {}
}

/// Runs it beside the plain search, now and then going back. Gives how it ends, and at how many stops it had no term.
#[track_caller]
fn check(text: &str, seed: u64, by_rules_alone: bool) -> (Status, u32) {
    use Pause as P;
    let mut random = fastrand::Rng::with_seed(seed);
    let pause: Pause =
        [P::NEVER, P::NEVER, P::NEVER, P::UNFOLD, P::WROTE, P::STATEMENT, P::CROSSED]
            [random.usize(..7)];
    let (mut quick, mut plain) =
        (program(text, by_rules_alone).machine(), program(text, true).machine());
    let (mut kept, mut specialised) = ((quick.snapshot(), plain.snapshot()), 0);
    loop {
        let goes_on: bool = quick.advance(quick.step() + random.u64(1..400), pause);
        specialised += u32::from(quick.is_specialised());
        step_to(&mut plain, quick.step(), pause);
        assert_eq!(plain.step(), quick.step(), "a pause was passed over in {text}");
        assert_eq!((quick.starts(None), quick.unfolds()), (plain.starts(None), plain.unfolds()));
        if !goes_on || random.u8(..if pause == P::NEVER { 3 } else { 25 }) == 0 {
            let (ours, theirs) = (describe(&quick), describe(&plain));
            assert!(ours == theirs, "{text}\nquickly: {}\nplainly: {}", ours.1, theirs.1);
            let shown = |at: &RuleMachine| {
                let context: Vec<&str> = at.context(50).iter().map(|rule| rule.name).collect();
                format!(
                    "{:?}",
                    (at.term(crate::semantics::Print::WHOLE), at.picture(20, 80), context)
                )
            };
            assert_eq!(shown(&quick), shown(&plain), "{text}");
        }
        match random.u8(..40) {
            _ if !goes_on => return (quick.status(), specialised),
            0..4 => kept = (quick.snapshot(), plain.snapshot()),
            4 => {
                quick.restore(&kept.0);
                plain.restore(&kept.1);
            }
            _ => {}
        }
    }
}

const FUNCTIONS: &str = "
fun bump(p, k) { p[k] := p[k] + 1; return p };
fun sum(p, k) { if k == |p| then return 0; return p[k] + sum(p, k + 1) };
fun even(k) { if k == 0 then return 1; var u := k; return odd(u - 1) };
fun odd(k) { if k == 0 then return 0; var w := [k]; return even(w[0] - 1) };
fun tree(k) { if k < 2 then return k; a[k % 4] := k; return tree(k - 1) - 2 * tree(k - 2) };
fun deep(p, k) { var t := 0; for t := 1 to k do p[t] := p[t] + deep(p, k - 1); return p[k] };
a := [1, 2, 3, 4]; b := array(4, 0); m := [a, b, a, b]; x := 1; y := 2;";

/// Each `§` is an index.
const STATEMENTS: &[&str] = &[
    "a[§] := a[§] + i",
    "a[§] := i; x := x + a[§]",
    "t := a[§]; a[§] := a[§]; a[§] := t",
    "b := a; b[§] := 7",
    "t := a; a := b; b := t",
    "t := a; a[§] := i; y := t[§]",
    "a[§] := i; b := a; a[§] := 0 - i",
    "m[§][§] := m[§][§] + 1",
    "m[§] := a",
    "m[§] := m[§]; m[§][§] := i",
    "a := m[§]",
    "a := [x % 7, i, a[§], 0]",
    "m := [b, a, m[§], array(4, i)]",
    "b := bump(a, §)",
    "a := bump(bump(a, §), §)",
    "x := sum(m[§], §)",
    "y := y + even(i % 7)",
    "y := tree(i % 6)",
    "x := deep(a, i % 3) % 9",
    "c := [a[§] > 2, true]; if c[i % 2] then y := y + 1",
    "c := array(i % 5, x); y := |c|",
    "{ var a := b; a[§] := 9; x := a[§] }",
    "if i > 11 then z := i",
    "if i % 4 == 0 then print(a)",
    "if a == b then y := 0",
];

fn statement(at: usize, random: &mut fastrand::Rng) -> String {
    const INDICES: [&str; 6] = ["i % 4", "i % 3", "i % 3 + 1", "i / 2 % 4", "2", "(i * i) % 4"];
    let parts = STATEMENTS[at].split('§').map(str::to_owned);
    parts.reduce(|all, part| all + INDICES[random.usize(..INDICES.len())] + &part).unwrap()
}

#[test]
fn shared_arrays_and_nested_calls() {
    let mut specialised: u32 = 0;
    for (case, seed) in seeds(2 * STATEMENTS.len()).enumerate() {
        let mut random = fastrand::Rng::with_seed(seed);
        let others = (0..case / STATEMENTS.len() * 2).map(|_| random.usize(..STATEMENTS.len()));
        let chosen: Vec<usize> = others.chain([case % STATEMENTS.len()]).collect();
        let body: Vec<String> = chosen.iter().map(|&at| statement(at, &mut random)).collect();
        let text: String = format!("{FUNCTIONS} for i := 0 to 29 do {{ {} }}", body.join("; "));
        let (status, stops) = check(&text, seed, case % 7 == 6);
        assert!(matches!(status, Status::Finished(_)), "{text}: {status:?}");
        specialised += stops;
    }
    assert!(specialised > 500, "only {specialised} stops were specialised");
}

#[test]
fn a_fault_in_the_middle_of_a_block() {
    for (fault, is_stuck) in [
        ("x := a[i / 10]", true),
        ("x := a[3 - i / 10]", true),
        ("m[i % 4][i / 10] := 1", true),
        ("x := sum(a, i / 8)", true),
        ("x := 100 / (40 - i)", true),
        ("a[(i + 1) % 4] := if i < 40 then 1 else true; x := a[i % 4] + a[(i + 1) % 4]", true),
        ("x := x * 3; a[1] := x", false),
        ("x := 9223372036854775767 + i; print(x + 1)", false),
        ("x := 0 - 9223372036854775767 - i; print(x - 1)", false),
    ] {
        let text =
            format!("{FUNCTIONS} for i := 0 to 49 do {{ b[i % 4] := i; {fault}; b[0] := 5 }}");
        let ends: Vec<(Status, u32)> = seeds(2).map(|seed| check(&text, seed, false)).collect();
        assert!(ends.iter().all(|(end, _)| matches!(end, Status::Stuck(_)) == is_stuck), "{fault}");
        assert!(ends.iter().any(|&(_, stops)| stops > 0), "no block ran before {fault}");
    }
}

#[test]
fn limits_are_met_at_the_same_step() {
    for text in [
        "fun f(k) { return 1 + f(k + 1) }; f(0)",
        "a := [1, 1]; i := 0; while true do { a[i % 2] := a; i := i + 1 }",
    ] {
        let [quick, plain] = [false, true].map(|by_rules_alone| {
            let mut machine = program(text, by_rules_alone).machine();
            while machine.advance(u64::MAX, Pause::NEVER) {}
            (machine.step(), machine.status())
        });
        assert!(matches!(quick.1, Status::Limit(_)) && quick == plain, "{quick:?}, {plain:?}");
    }
}

#[test]
fn the_rows_of_a_matrix_are_alike_wherever_they_were_written() {
    let mut machine = program("a := [[1], [1]]", true).machine();
    super::run_to(&mut machine, 10);
    let store = machine.store_term().unwrap();
    let (_, matrix) = store.as_map().unwrap().iter().next().unwrap();
    let spans =
        matrix.value.kids()[0].as_map().unwrap().iter().map(|(_, row)| row.value.span().end);
    assert_eq!(spans.collect::<Vec<u32>>(), [0, 0]);
}

#[test]
fn asking_for_the_loop_in_a_call_keeps_no_run_from_its_blocks() {
    let text: &str = "fun f() { for i := 1 to 100000 do x := i }; x := f()";
    let mut machine = program(text, false).machine();
    for turn in 0..300 {
        machine.advance(u64::MAX, Pause::UNFOLD);
        if turn == 200 {
            machine.store_term();
        }
        assert!(machine.unfolds().is_some() || turn < 100);
    }
    assert!(machine.is_specialised());
}

#[test]
fn arrays_and_recursion_stay_in_blocks() {
    for body in
        ["m[i % 4][i % 3] := a[i % 4] + i", "y := tree(9)", "x := sum(a, 0); a := bump(a, 1)"]
    {
        let text: String = format!("{FUNCTIONS} for i := 0 to 100000 do {{ {body} }}");
        let mut machine = program(&text, false).machine();
        super::run_to(&mut machine, 30_000);
        for _ in 0..20 {
            machine.advance(machine.step() + 1_000, Pause::NEVER);
            assert!(machine.is_specialised(), "{body}, at step {}", machine.step());
        }
    }
}
