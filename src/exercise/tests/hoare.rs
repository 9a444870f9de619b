//! Proofs in Hoare logic, whose implications small values may refute and z3 may prove.

use super::{Assignment, assignment, check_all, judge};
use std::io::Write;
use std::process::Command;

fn hoare() -> Assignment<'static> {
    assignment(include_str!("../../../rules/hoare.rules"))
}

/// Says so if z3 is missing, past the harness that keeps a passing test quiet.
fn has_z3() -> bool {
    let is_found: bool = Command::new("z3").arg("-version").output().is_ok();
    if !is_found {
        writeln!(std::io::stderr(), "skipped: a test needs z3, which is not on the path").unwrap();
    }
    is_found
}

/// A proof that holds just if `before` implies `after`.
fn weakening(before: &str, after: &str) -> String {
    format!("{{{before}}} skip {{{after}}}  by CONSEQ\n  {{{after}}} skip {{{after}}}  by SKIP")
}

fn message(tree: &str) -> String {
    let verdict = judge(&hoare(), tree).1.unwrap();
    assert!(verdict.warnings.is_empty(), "{tree}");
    let first = verdict.mistakes.into_iter().next().map(|it| it.message);
    first.or(verdict.limit.map(|it| it.message)).unwrap_or_default()
}

#[test]
fn triples_are_read_in_every_layout() {
    let bars: &str = "
----------------------- Assign    ----------------------- Assign
{1 = 1} x := 1 {x = 1}            {x = 1} y := x {y = 1}
--------------------------------------------------------- Seq
           {1 = 1} x := 1; y := x {y = 1}";
    let numbered: &str = "
1. {1 = 1} x := 1 {x = 1}  by Assign
2. true => 1 = 1  by arithmetic
3. {true} x := 1 {x = 1}  by Conseq from 1, 2";
    check_all(
        &hoare(),
        &[
            (bars, "3 complete"),
            (numbered, "2 complete"),
            ("{x + 1 = 2} x := x + 1 {x = 2}", "1 complete"),
            ("{P} skip; skip {P} [SEQ]\n  {P} skip {P}\n  {P} skip {P}", "3 complete"),
            ("{true} x := 1 {x = 1}\n  |= true -> 1 = 1\n  {1 = 1} x := 1 {x = 1}", "2 complete"),
            (
                "{true} x := 1 {x = 1}\n  true ⇒ x = 1\n  {1 = 1} x := 1 {x = 1}",
                "line 1 side-condition",
            ),
            ("⟨x := 1, {}⟩\n→ ⟨skip, {x ↦ 1}⟩", "1 complete"),
        ],
    );
}

#[test]
fn a_wrong_precondition_is_shown_beside_the_right_one() {
    let expected: &str = "by ASSIGN, there should be `x + 1 = 2` in place of `x = 1`";
    assert_eq!(message("{x = 1} x := x + 1 {x = 2}  by ASSIGN"), expected);
    assert_eq!(message("{x = 1} x := x + 1 {x = 2}"), expected);
}

#[test]
fn small_values_refute_an_implication() {
    for (before, after, values) in [
        ("0 ≤ x", "0 ≤ x - 1", "x = 0"),
        ("x < y", "x * x < y * y", "x = -1, y = 0"),
        ("x < 0", "x % 2 ≥ 0", "x = -1"),
    ] {
        let found: String = message(&weakening(before, after));
        assert!(found.ends_with(&format!("but it is false for {values}")), "{found}");
    }
}

#[test]
fn an_implication_is_proved_by_z3_or_else_is_left() {
    let found: String = message(&weakening("x > 0 ∧ y > x", "y > 1"));
    let left: &str = "this is left to prove: `x > 0 ∧ y > x ⇒ y > 1` (line 1): \
        small values give no counterexample, and z3 is not on the path";
    assert_eq!(found, if has_z3() { "" } else { left });
}

#[test]
fn z3_divides_as_whilst_does() {
    if !has_z3() {
        return;
    }
    for (before, after, ending) in [
        ("x = -701", "x / 2 = -350 ∧ x % 2 = -1 ∧ x / -2 = 350 ∧ x % -2 = -1", ""),
        ("x = 701", "x / -2 = -350 ∧ x % -2 = 1", ""),
        ("x = -701", "x / 2 = -351", "but it is false for x = -701"),
        ("x ≥ 500", "x > 500", "but it is false for x = 500"),
        ("x = 2 * y", "∃k. x + 2 = 2 * k", ""),
        ("y > 0", "0 / y = 0", ""),
        ("y ≥ 0", "0 / y = 0", "a divisor may be 0"),
    ] {
        let found: String = message(&weakening(before, after));
        assert!(
            found.ends_with(ending) && found.is_empty() == ending.is_empty(),
            "{after}: {found}"
        );
    }
    check_all(&hoare(), &[(include_str!("../../../examples/division.txt"), "10 complete")]);
}
