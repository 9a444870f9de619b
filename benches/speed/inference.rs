//! `derive --goal` where it needs the solver, with the same rules in SWI-Prolog beside it.

use crate::measure::{
    Measured, file_of, program, prolog, race, row, whilst_reading, whilst_to_exit,
};
use crate::rules::growth;

/// Each goal has its rules and its exit code.
const GOALS: [(&str, &str, i32); 9] = [
    ("curry", "⊢ λf. λg. λx. f x (g x) : ?", 0),
    ("curry", "⊢ λx. x x : ?", 1),
    ("curry", "⊢ ? : (a → b) → a → b", 0),
    ("curry", "⊢ ? : a", 3),
    ("ml", "⊢ let t = λf. λx. f (f x) in t t : ?", 0),
    ("ml", "⊢ λi. (i 1, i true) : ?", 1),
    ("subtyping", "⊢ (λr: {x: Nat}. r.x) {x = 1, y = 2} : Nat", 0),
    ("subtyping", "{x: Nat} <: {y: Nat}", 3),
    ("hoare", "{x + 1 = 2} x := x + 1; y := x {y = 2}", 0),
];

pub fn inference() {
    for (rules, goal, code) in GOALS {
        let measured: Measured =
            whilst_to_exit(code, &["derive", "--rules", rules, "--goal", goal]);
        row(goal, &format!("{:.2} s, {:.0} MB", measured.seconds, measured.megabytes));
    }
    growth("1000 nested lets", race(|| lets(1_000), || lets(10_000)));
    // At 10,000, Prolog passes its limit of 1 GB of stack.
    if lets_in_prolog(1).is_some() {
        let [ours, theirs] = race(|| lets(1_000), || lets_in_prolog(1_000).expect("it was there"));
        let ratio: f64 = theirs.seconds / ours.seconds;
        row("1000 nested lets", &format!("{:.0} MB, {ratio:.2}× SWI-Prolog", ours.megabytes));
    }
}

/// Each function is polymorphic, and uses the one before it twice.
fn lets(count: usize) -> Measured {
    let each = |it: usize| format!("let f{it} = λx. f{0} (f{0} x) in ", it - 1);
    let all: String = (1..count).map(each).collect();
    let goal = file_of(&format!("⊢ let f0 = λx. x in {all}(f{0} 1, f{0} true) : ?", count - 1));
    let measured: Measured =
        whilst_reading(&goal, &["derive", "--rules", "ml", "--goal", "-", "--format", "json"]);
    assert!(measured.output.contains(r#""results":["int × bool"]"#));
    measured
}

fn lets_in_prolog(count: usize) -> Option<Measured> {
    let each =
        |it: usize| format!("let(f{it}, lam(x, app(var(f{0}), app(var(f{0}), var(x)))), ", it - 1);
    let all: String = (1..count).map(each).collect();
    let last: String = format!("pair(app(var(f{0}), int(1)), app(var(f{0}), true))", count - 1);
    let term = file_of(&format!("let(f0, lam(x, var(x)), {all}{last}{}.\n", ")".repeat(count)));
    prolog(&[&program("ml.pl"), &term.path().to_string_lossy()])
        .inspect(|it| assert_eq!(it.output, "int*bool\n"))
}
