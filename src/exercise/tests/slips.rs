//! What is said of a trace that goes wrong in its typing.

use super::{assignment, check_all, judge};
use crate::exercise::Assignment;
use crate::semantics::Datum;

/// All that is said, a sentence a line.
fn said(assignment: &Assignment, trace: &str) -> String {
    let (message, hints): (String, Vec<String>) = match judge(assignment, trace).1 {
        Ok(mut verdict) => {
            let mistake = verdict.mistakes.pop().unwrap_or_else(|| panic!("{trace}"));
            let kind = mistake.kind.name();
            (format!("{kind}: {}", mistake.message), mistake.hints)
        }
        Err(error) => (
            format!("at `{}`: {}", &trace[error.span.range()], error.message),
            Vec::from_iter(error.hint),
        ),
    };
    format!("{message}\n{}", hints.join("\n"))
}

#[track_caller]
fn check(assignment: &Assignment, cases: &[(&str, &str)]) {
    let failures: Vec<String> = cases
        .iter()
        .map(|&(trace, part)| (trace, part, said(assignment, trace)))
        .filter(|(_, part, said)| match part.strip_prefix('!') {
            Some(absent) => said.contains(absent),
            None => !said.contains(part),
        })
        .map(|(trace, part, said)| format!("{trace}\n  expected {part}\n  found    {said}"))
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn other_rules_are_named_only_where_they_would_help() {
    let skipping = "<x := 3; y := 1, {}> -> <y := 1, {x=3}>";
    let misnamed =
        "while false do skip -> if false then (skip; while false do skip) else skip [WHILE]";
    check(
        &assignment("while"),
        &[
            ("1+2*3 -> 1+6 [SS-OPCONTEXT2]", "!--rules"),
            (skipping, "skipped-steps: 1 step is skipped"),
            (skipping, "; this step would be right under `--rules nielson`"),
            (misnamed, "wrong-rule: there is no rule `WHILE`: did you mean SS-WHILE?"),
            (misnamed, "\nthis step would be right under `--rules nielson`"),
        ],
    );
}

#[test]
fn slips_of_typing_get_a_hint() {
    check(
        &assignment("while"),
        &[
            ("if true then skip else 1 -> Skip", "the keyword is `skip`"),
            ("0-3 -> - 3", "`- 3` is read as `0 - 3`"),
            ("0 - 3 -> 0 - 3", "!is read as"),
            ("<1+2, {}> -> <3; {}>", "put `,` between"),
            ("<1+2; σ> -> <3, σ>", "put `,` between"),
            ("<x = 1, {x=1}> -> <1 = 1, {x=1}>", "write `==` to compare"),
            ("1 + 2 * 3\n-> 1 + 6\n7", "start each step with `->`"),
            ("1 + 2 * 3\n-> 1 + 6;\n7", "!start each step"),
            ("<x := 3; x, σ> -> <3; x, σ'>", "`σ'` is never defined"),
            ("<x + 1, σ> -> <1 + 1, σ>", "`σ` is never defined"),
            ("<x + 1, σ> ->* <2, σ>", "`σ` is never defined"),
            ("σ = {}\n<x + 1, σ> -> <1 + 1, σ>", "!never defined"),
            ("x + 1 -> <1 + 1, {x=1}>", "write the first line's store"),
            ("1 + true -> 2", "but its premise `true is an integer` does not hold"),
            ("1 + true -> 2", "!--set"),
            ("<1 + 2> -> <3> WHILE", "start a remark with `//`"),
            ("<1 + 2> -> <3> [addition]", "!remark"),
        ],
    );
    let mut set = assignment("while");
    set.options.set = [("x".into(), Datum::Integer(1.into()))].into_iter().collect();
    check(
        &set,
        &[
            ("<x + 1, σ> -> <1 + 1, σ>", "leave it out to start from the store of `--set`"),
            ("<x + 1, {}> -> <1 + 1, {}>", "takes the place of `--set`"),
        ],
    );
}

#[test]
fn habits_that_cannot_be_read_are_named() {
    check(
        &assignment("while"),
        &[
            ("1+2*3\n1+6\n99", "at `1+6`: there is no step here"),
            ("1+2, {}\n3, {}", "put `→` before a new configuration"),
            ("x := 1;\ny := 2\n", "at `y := 2`: there is no step here"),
            ("1; while (x) 1 -> while ...", "at `...`: dots"),
            ("1 + 2 + 3\n…\n-> 6", "at `…`: dots"),
            ("x, {x = 1, ...} -> 1", "at `...`: dots"),
            ("1 + 2 -> 3\nTotal: 1 step", "at `Total: 1 step`: this line is no"),
            ("1 + 2 -> 3\nExercise 3.1\n4", "at `Exercise 3.1`: this line is no"),
            ("<1+2, {}> ↓ <3, {}>", "at `↓`: this is a big step"),
            ("1 + 2 ->+ 3", "at `->+`: an arrow cannot"),
            ("1 + 2 →⁺ 3", "at `→⁺`: an arrow cannot"),
        ],
    );
    let simpl = assignment("simpl");
    for result in ["[3/x](x * x)", "(x * x)[3/x]", "(x * x){3/x}", "(x * x)[x := 3]"] {
        let trace = format!("let x = 3 in x * x\n-> {result}");
        check(&simpl, &[(&trace, "carry it out")]);
    }
    check(&simpl, &[("1 + 2\n3", "at `3`: there is no step here")]);
}

#[test]
fn habits_that_can_be_read_are() {
    check_all(
        &assignment("while"),
        &[
            ("<x := 3; x, σ>\n-> <3; x, σ1>  where σ1 = {x=3}\n-> <x, σ1>", "2 so far"),
            ("x := 3, σ -> 3, σ', where σ' = σ[x ↦ 3]", "1 complete"),
            ("<x, {x\n  -> 3, y\n  -> 4}>\n-> <3, [y -> 4, x\n→ 3]>", "1 complete"),
            (
                "-- mine\n<x := 3, {}> -- start\n-> <3, {x=3}> [SS-ASSIGNREDUCTION] -- assign",
                "1 complete",
            ),
            ("σ = {x\n -> 3}\nx, σ\n-> 3", "1 complete"),
            ("⟨x := 1;\n y := 2, {}⟩", "0 so far"),
        ],
    );
    check_all(
        &assignment("while nielson"),
        &[
            ("⟨x := 1; skip, s⟩ → ⟨skip, s[x ↦ 1]⟩ [comp², ass_sos]", "1 so far"),
            ("⟨x := 1; skip, s0⟩ → ⟨skip, s0[x ↦ 1]⟩ [comp^2_sos] [assₛₒₛ]", "1 so far"),
            ("⟨if true then skip else skip, s⟩ → ⟨skip, s⟩ [ifᵗᵗ] → s", "2 complete"),
            ("⟨s := 1, {}⟩ → {s ↦ 1}", "1 complete"),
            ("⟨x := 1; skip, s⟩ → ⟨skip, s[x ↦ 1]⟩ [comp¹, ass]", "line 1 wrong-rule"),
        ],
    );
}
