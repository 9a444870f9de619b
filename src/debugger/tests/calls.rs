//! Calls, and `why` through calls and threads.

use super::{check, open, run};
use crate::debugger::{Debugger, Reply};
use expect_test::expect;

const POWER: &str = include_str!("../../../examples/mispower.while");

/// The lines that `why` leaves lit at the end of a run.
fn lit(mut debugger: Debugger, variable: &str) -> Vec<usize> {
    run(&mut debugger, "goto end").unwrap();
    let Ok(Reply::Origin(cause)) = run(&mut debugger, &format!("why {variable}")) else {
        panic!("no answer");
    };
    let parts = debugger.slice(&[cause], &mut |_| true).unwrap();
    let mut lines: Vec<usize> =
        parts.iter().map(|part| debugger.loaded().source.line_of(part.start)).collect();
    lines.dedup();
    lines
}

#[test]
fn the_lines_that_copied_an_element_stay_lit() {
    let lines = |program: &str| lit(open("a.while", "", program), "x");
    assert_eq!(lines("a := [1, 2];\ny := 5;\nb := a;\nc := b;\nx := c[0]"), [1, 3, 4, 5]);
    assert_eq!(lines("m := [[1], [2]];\nm[0][0] := 3;\nm[1] := m[0];\nx := m[1][0]"), [1, 2, 3, 4]);
    // Without a copy, the write to another element had no part.
    assert_eq!(lines("m := [[1, 2]];\nm[0][0] := 3;\nm[0][1] := 4;\nx := m[0][0]"), [2, 4]);
    assert_eq!(lines("a := [1, 2];\na[1] := 4;\nx := a[0]"), [1, 3]);
}

#[test]
fn a_function_breakpoint_stops_once_the_parameters_are_bound() {
    check(
        open("a.while", "", POWER),
        "break pow if e = 1 | continue | print b | backtrace | backtrace 1 | calls | break pwo | break SS-VAR",
        expect![[r#"
            breakpoint 1: break pow if e = 1
            continue: step 30, Breakpoint(1)
            b = 3
            pow(3, 1), line 8  (step 28)
            pow(3, 2), line 8  (step 18)
            pow(3, 5), line 18  (step 8)
            main(), line 17  (step 7)
            pow(3, 1), line 8  (step 28)
            … and 3 calls further out
            main() did not return: the run got stuck  (from step 7, line 17)
              pow(3, 5) returned 5  (steps 8–111, line 18)
                pow(3, 2) returned 1  (steps 18–89, line 8)
                  pow(3, 1) returned 1  (steps 28–69, line 8)
                    pow(3, 0) returned 1  (steps 38–47, line 8)
                    square(1) returned 1  (steps 50–56, line 9)
                  square(1) returned 1  (steps 72–78, line 9)
                square(1) returned 1  (steps 92–98, line 9)
            error: there is no function `pwo`: did you mean `pow`?
            error: `SS-VAR` is a rule: write `break rule SS-VAR`
        "#]],
    );
}

#[test]
fn why_follows_a_result_to_its_return() {
    check(
        open("a.while", "", POWER),
        "goto end | why r",
        expect![[r#"
        goto end: step 117, End
        r = 5  (step 112, line 18)  r := pow(3, 5)
          pow(3, 5) returned 5  (step 111, line 11)  return sq * e
            sq@6 = 1  (step 99, line 9)  sq := square(half)
              square(1) returned 1  (step 98, line 3)  return x * x
                x@6 = 1  (step 93, line 9)  square(half)  …
            e@4 = 5  (step 10, line 18)  pow(3, 5)
            because e % 2 = 1 was true, with e@4 = 5  (step 103, line 10)
              e@4 = 5  (step 10, line 18)  pow(3, 5)
    "#]],
    );
}

#[test]
fn no_line_that_had_a_part_is_dimmed() {
    assert_eq!(lit(open("a.while", "", POWER), "r"), [2, 3, 6, 7, 8, 9, 10, 11, 13, 17, 18]);
    let guarded = "g := 0;\nk := 2;\nu := 5;\nfun add(n) {\nif n < 0 then return 0;\ng := g + 1\n};\nif k > 1 then\nadd(k)";
    assert_eq!(lit(open("a.while", "", guarded), "g"), [1, 2, 4, 5, 6, 8, 9]);
}

#[test]
fn why_names_the_test_within_a_loop_before_its_end() {
    let program = "fun f(n) {\nvar c := 0;\nwhile n > 0 do {\nif n = 9 then\nc := 1;\nn := n - 1\n};\nreturn c\n};\nx := f(1)";
    check(
        open("a.while", "", program),
        "goto end | why x",
        expect![[r#"
        goto end: step 27, End
        x = 0  (step 27, line 10)  x := f(1)
          f(1) returned 0  (step 26, line 8)  return c
            c@2 = 0  (step 5, line 2)  c := 0
              line 5 did not run: n = 9 was false, with n@1 = 1  (step 12, line 4)
                n@1 = 1  (step 4, line 10)  f(1)
              the loop ended: n > 0 was false, with n@1 = 0  (step 21, line 3)
                n@1 = 0  (step 16, line 6)  n := n - 1  …
    "#]],
    );
}

#[test]
fn why_shows_the_stale_read_of_a_lost_update() {
    let program = "x := 0;\n{ t := x; x := t + 1 } par\n{ u := x; x := u + 1 }";
    let mut racing = open("a.while", "", program);
    ["goto 3", "choose 2"].iter().for_each(|command| drop(run(&mut racing, command).unwrap()));
    check(
        racing,
        "goto end | why x",
        expect![[r#"
        goto end: step 15, End
        x = 1  (step 14, line 3)  x := u + 1
          u = 0  (step 10, line 3)  u := x
            x = 0  (step 1, line 1)  x := 0
              stale: read at step 4, before x became 1, which was lost  (step 9, line 2)
    "#]],
    );
    check(
        open("a.while", "", program),
        "goto end | why x",
        expect![[r#"
        goto end: step 15, End
        x = 2  (step 14, line 3)  x := u + 1
          u = 1  (step 10, line 3)  u := x
            x = 1  (step 8, line 2)  x := t + 1  …
    "#]],
    );
}

#[test]
fn why_names_the_test_that_kept_a_call_from_assigning() {
    let program = "g := 0;\nfun bump() { g := g + 1 };\nfun note() { bump() };\ni := 0;\nwhile i < 2 do {\nif i > 5 then\nnote();\ni := i + 1\n}";
    check(
        open("a.while", "", program),
        "goto end | why g",
        expect![[r#"
        goto end: step 36, End
        g = 0  (step 1, line 1)  g := 0
          line 7 did not run: i > 5 was false, with i = 1  (step 27, line 6)
            i = 1  (step 19, line 8)  i := i + 1
              i = 0  (step 7, line 4)  i := 0
              because i < 2 was true, with i = 0  (step 12, line 5)
    "#]],
    );
}

#[test]
fn lama_has_calls_too() {
    let program =
        "var r;\nfun twice (f, x) { f (f (x)) }\nfun inc (n) { n + 1 }\nr := twice (inc, 1)";
    check(
        open("a.lama", "", program),
        "break inc if n == 2 | continue | backtrace | goto end | calls | why r",
        expect![[r#"
            breakpoint 1: break inc if n == 2
            continue: step 11, Breakpoint(1)
            inc(2), line 2  (step 11)
            twice(<closure inc>, 1), line 4  (step 3)
            goto end: step 16, End
            twice(<closure inc>, 1) returned 3  (steps 3–15, line 4)
              inc(1) returned 2  (steps 7–10, line 2)
              inc(2) returned 3  (steps 11–14, line 2)
            r = 3  (step 16, line 4)  r := twice (inc, 1)
              twice(<closure inc>, 1) returned 3  (step 15, line 2)  f (f (x))
                inc(2) returned 3  (step 14, line 3)  n + 1
                  n = 2  (step 11, line 2)  f (f (x))  …
        "#]],
    );
}

#[test]
fn saved_commands_set_the_same_stops() {
    let mut debugger = open("a.while", "", POWER);
    for command in ["break 7 if e = 0", "break square", "watch r", "disable 2", "hide ss-var"] {
        run(&mut debugger, command).unwrap();
    }
    let saved: Vec<String> = debugger.stop_commands();
    assert_eq!(saved, ["break 7 if e = 0", "disable break square", "watch r", "hide SS-VAR"]);
    let mut again = open("a.while", "", POWER);
    saved.iter().for_each(|command| drop(run(&mut again, command).unwrap()));
    assert_eq!(again.stop_commands(), saved);
}

#[test]
fn a_disabled_breakpoint_and_a_hidden_rule_stop_nothing() {
    check(
        open("a.while", "", super::SUM),
        "break 4 | disable | continue | enable 1 | reverse-continue | disable 7 | goto 4 | hide SS-VAR, SS-OPREDUCTION | step | step | back 2 | hide SS-SEQCONTEXT | unhide | step",
        expect![[r#"
            breakpoint 1: break 4
            disabled 1 breakpoint
            continue: step 47, End
            enabled 1 breakpoint
            reverse-continue: step 34, Breakpoint(1)
            error: there is no breakpoint 7; `breakpoints` lists them
            goto 4: step 4, Step
            stepping passes over SS-VAR, SS-OPREDUCTION; `unhide` stops there again
            step: step 7, Step
            step: step 11, Step
            back 2: step 4, Step
            error: SS-SEQCONTEXT is a context rule, and takes no step of its own; hide the axiom at the top of a derivation
            no rule is hidden; `hide RULE` passes over its steps
            step: step 5, Step
        "#]],
    );
}
