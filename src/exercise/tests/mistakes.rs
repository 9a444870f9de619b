//! Each kind of mistake, and what is said of it.

use super::{assignment, check_all, judge, start};
use crate::exercise::{Assignment, Requirement};
use expect_test::expect;

#[test]
fn single_steps() {
    check_all(
        &assignment("while"),
        &[
            ("1 + 2 + 3\n-> 6", "line 2 skipped-steps"),
            ("1 + 2\n-> (1 + 2)", "line 2 no-change"),
            ("(1 + 2) * (3 + 4)\n-> (1 + 2) * 7", "line 2 wrong-redex"),
            ("x := 1; y := 2 + 3\n-> x := 1; y := 5", "line 2 wrong-redex"),
            ("while (1 < 2) x\n-> while (true) x", "line 2 wrong-redex"),
            ("if 1 < 2 then 3 else 4\n-> 4", "line 2 wrong-redex"),
            ("1 + 2\n-> 4", "line 2 wrong-result"),
            ("(1 + 2) * 3\n-> 3 + 3", "line 2 wrong-result"),
            ("1; 1; x\n-> 1; y", "line 2 wrong-result"),
            ("if true then 1 else 2\n-> 2", "line 2 wrong-result"),
            ("(1 + 1; 2); 3\n-> 2; 2; 3", "line 2 wrong-result"),
            ("x := 1, {}\n-> 1, {}", "line 2 wrong-store"),
            ("1 + 2, {}\n-> 3, {x = 3}", "line 2 wrong-store"),
            ("x := 1 + 2\n-> x := 3 [SS-VAR]", "line 2 wrong-rule"),
            ("x := 1 + 2\n-> x := 3 [SS-ASSIGNCONTEXT]", "line 2 wrong-rule"),
            ("x := 1 + 2\n-> x := 3 [SS-SEQCONTEXT, SS-OPREDUCTION]", "line 2 wrong-rule"),
            ("3\n-> 3", "line 2 step-from-value"),
            ("x + 1\n-> 0 + 1", "line 2 step-from-stuck"),
            ("1 + 2\nstuck", "line 2 not-stuck"),
            ("1 + 2 -> 3\nstuck", "line 2 not-stuck"),
            ("not true\n-> false", "line 2 skipped-steps"),
            ("x := 1\n-> skip", "line 2 other-rules"),
            ("x := 1, {}\n-> {x ↦ 1}", "line 2 other-rules"),
            ("x := 1; y := 2\n-> y := 2\n-> 2", "line 2 skipped-steps"),
        ],
    );
    check_all(&assignment("while textbook"), &[("x := 1\n-> false", "line 2 wrong-result")]);
    check_all(
        &assignment("while imp"),
        &[("while 1 < 2 do skip\n-> while true do skip", "line 2 wrong-redex")],
    );
    check_all(
        &assignment("simpl"),
        &[
            ("let x = 1 + 2 in x\n-> 1 + 2", "line 2 wrong-redex"),
            ("let x = 1 in let x = 2 in x\n-> let x = 2 in 1", "line 2 wrong-result"),
            ("let x = 1 in x\n-> let x = 1 in 1", "line 2 other-rules"),
        ],
    );
    check_all(&assignment("boolint"), &[("succ pred 0\n-> succ 0", "line 2 wrong-result")]);
}

#[test]
fn several_steps() {
    let counting = "let W = while (i < 3) i := i + 1\nW, {i = 0}";
    check_all(
        &assignment("while"),
        &[
            ("1 + 2 + 3\n→³ 6", "line 2 wrong-count"),
            ("1 + 2 + 3\n→² 7", "line 2 wrong-result"),
            ("1 + 2 + 3\n→* 7", "line 2 unreachable"),
            ("1 + 2 + 3\n→* 1 + 2 + 3", "1 so far"),
            ("1 + 2 + 3\n→* 6 [SS-VAR]", "line 2 wrong-rule"),
            ("1 + 2 + 3\n→* 6 [SS-OPCONTEXT1]", "1 complete"),
            ("while (true) 1\n→* false", "line 2 unreachable"),
            ("i := 0; while (true) i := i + 1\n→* false", "line 2 limit"),
            ("i := 0; while (true) i := i + 1\n->^99999999999999999999999 false", "line 2 limit"),
            (&format!("{counting}\n→* false, {{i = 4}}"), "line 3 wrong-store"),
            // Only the last of the four times that W comes up leads on in this way.
            (&format!("{counting}\n→* W\n→⁴ false"), "2 complete"),
            (&format!("{counting}\n→* W\n→⁴ true"), "line 4 wrong-result"),
        ],
    );
}

#[test]
fn requirements() {
    for (requirement, trace, expected) in [
        (Requirement::Complete, "1 + 2 + 3\n-> 3 + 3", "line 2 incomplete"),
        (Requirement::Stores, "1 + 2, {}\n-> 3", "line 2 missing-store"),
        (Requirement::Rules, "1 + 2\n-> 3", "line 2 missing-rule"),
        (Requirement::SingleSteps, "1 + 2\n->* 3", "line 2 multiple-steps"),
    ] {
        let strict = Assignment { required: &[requirement], ..assignment("while") };
        check_all(
            &strict,
            &[(trace, expected), ("1 + 2, {} -> 3, {} [SS-OPREDUCTION]", "1 complete")],
        );
    }
}

#[test]
fn a_configuration_that_comes_back_is_as_complete_as_can_be() {
    check_all(
        &Assignment { required: &[Requirement::Complete], ..assignment("while") },
        &[
            ("while (true) 1\n→³ while (true) 1", "1 so far"),
            ("while (true) 1\n→* while (true) 1", "line 2 incomplete"),
            // The term is back, but the store that is left out has changed.
            ("while (true) x := 1\n→⁴ while (true) x := 1", "line 2 incomplete"),
        ],
    );
}

#[test]
fn a_set_program_fixes_the_start() {
    let program = start("while", "x := 1 + 2");
    check_all(
        &Assignment { start: Some(&program), ..assignment("while") },
        &[
            ("x := (1 + 2) -> x := 3", "1 so far"),
            ("x := 3 -> 3", "line 1 wrong-start"),
            ("x := 1 + 2, {y = 1}", "line 1 wrong-start"),
        ],
    );
}

#[test]
fn all_carries_on_from_the_line_as_written() {
    check_all(
        &Assignment { all: true, ..assignment("while") },
        &[
            ("x := 1 + 2; x\n-> x := 4; x\n-> 4; x\n-> x\n-> 4", "line 2 wrong-result"),
            (
                "x := 1; x + 1\n-> 1; x + 1, {x = 5}\n-> x + 1\n-> 5 + 1\n-> 7",
                "line 2 wrong-store, line 5 wrong-result",
            ),
        ],
    );
}

#[test]
fn messages() {
    let said = [
        ("while", "x := 1 + 2; x -> x"),
        ("while", "(1 + 2) * (3 + 4) -> (1 + 2) * 7"),
        ("simpl", "(1 + 2) * (3 + 4) -> (1 + 2) * 7"),
        ("while", "x := 1; y := 2 + 3 -> x := 1; y := 5"),
        ("while", "if true then 1 + 2 else 0 -> if true then 3 else 0"),
        ("while", "if 1 < 2 then 3 else 4 -> 4"),
        ("while", "2 * 3 + 1 -> 5 + 1"),
        ("while", "2 * 3 + 1 -> 6 + 2"),
        ("while", "x := 2, {x = 1} -> 2, {x = 1}"),
        ("while", "if true then 1 else 2 -> 1 [SS-IFFALSEREDUCTION]"),
        ("while", "1 + 2 -> 3 [SS-OPREDUCTON]"),
        ("while", "x + 1 -> 0 + 1"),
        ("while", "not true -> false"),
        ("while direct-not", "not true -> if true then false else true"),
    ]
    .map(|(setting, trace)| {
        let mistake = judge(&assignment(setting), trace).1.unwrap().mistakes.remove(0);
        let lines: Vec<String> = [mistake.message].into_iter().chain(mistake.hints).collect();
        format!("{trace}\n  at {}\n  {}\n", &trace[mistake.part.range()], lines.join("\n  "))
    });
    expect![[r#"
        x := 1 + 2; x -> x
          at x
          2 steps are skipped: this line is 3 steps on, by SS-OPREDUCTION, SS-ASSIGNREDUCTION, SS-SEQREDUCTION
          first SS-OPREDUCTION rewrites `1 + 2` to `3`
        (1 + 2) * (3 + 4) -> (1 + 2) * 7
          at 7
          `3 + 4` must wait: only SS-OPCONTEXT2, `v op e, σ → v op e′, σ′`, reaches it, and that needs `1 + 2` to be a value. Until then SS-OPCONTEXT1 applies
          the redex is elsewhere: SS-OPREDUCTION rewrites `1 + 2` to `3`
        (1 + 2) * (3 + 4) -> (1 + 2) * 7
          at 7
          `3 + 4` must wait: only BOP-R, `v₁ ⊕ e₂ → v₁ ⊕ e₂′`, reaches it, and that needs `1 + 2` to be a value. Until then BOP-L applies
          the redex is elsewhere: BOP-E rewrites `1 + 2` to `3`
        x := 1; y := 2 + 3 -> x := 1; y := 5
          at 5
          `2 + 3` must wait: in `x := 1; y := 2 + 3` the context rule SS-SEQCONTEXT steps `x := 1`, and no rule steps another part before that
          the redex is elsewhere: SS-ASSIGNREDUCTION rewrites `x := 1` to `1`
        if true then 1 + 2 else 0 -> if true then 3 else 0
          at 3
          no context rule reaches `1 + 2` here: it is inside a term that steps as a whole
          the redex is elsewhere: SS-IFTRUEREDUCTION rewrites `if true then 1 + 2 else 0` to `1 + 2`
        if 1 < 2 then 3 else 4 -> 4
          at 4
          `if 1 < 2 then 3 else 4` is not ready to be rewritten: SS-IFCONTEXT steps its part `1 < 2` first
          the redex is elsewhere: SS-OPREDUCTION rewrites `1 < 2` to `true`
        2 * 3 + 1 -> 5 + 1
          at 5
          SS-OPREDUCTION rewrites `2 * 3` to `6`, not to `5`
        2 * 3 + 1 -> 6 + 2
          at 2
          there should be `1` in place of `2`
          SS-OPREDUCTION rewrites `2 * 3` to `6`, and the rest of the term is copied as it stands
        x := 2, {x = 1} -> 2, {x = 1}
          at {x = 1}
          the term is right, but `x` should be 2 in the store, not 1
          SS-ASSIGNREDUCTION sets `x` to 2 and keeps the rest
        if true then 1 else 2 -> 1 [SS-IFFALSEREDUCTION]
          at SS-IFFALSEREDUCTION
          SS-IFFALSEREDUCTION is `if false then e₂ else e₃, σ → e₃, σ`, which does not fit the redex `if true then 1 else 2`
          the configuration is right: SS-IFTRUEREDUCTION rewrites `if true then 1 else 2` to `1`
        1 + 2 -> 3 [SS-OPREDUCTON]
          at SS-OPREDUCTON
          there is no rule `SS-OPREDUCTON`: did you mean SS-OPREDUCTION?
          the configuration is right: SS-OPREDUCTION rewrites `1 + 2` to `3`
        x + 1 -> 0 + 1
          at 0 + 1
          the configuration before is stuck, so it takes no step: `x` is unbound
          if it has a value from the start, write the first line's store, or give it with `--set`
          SS-VAR comes closest, but its premise `σ(x) = v` does not hold
          if it is meant to have no value, end the trace with `↛` or `stuck`
          this step would be right under `--unset zero`
        not true -> false
          at false
          1 step is skipped: this line is 2 steps on, by SS-NOTREDUCTION, SS-IFTRUEREDUCTION; this step would be right under `--rules direct-not`
          first SS-NOTREDUCTION rewrites `not true` to `if true then false else true`
        not true -> if true then false else true
          at if true then false else true
          this step would be right under the default rules, without `--rules direct-not`
          under the rules in force, SS-NOTTRUE rewrites `not true` to `false`, not to `if true then false else true`
    "#]].assert_eq(&said.concat());
}
