//! No step is lost in a comment, and no prose makes a trace wrong.

use super::{assignment, brief, check_all, judge};

const BRACKETED: [&str; 3] = ["<x := 1 + 2, {}>", "<x := 3, {}>", "<3, {x = 3}>"];
const BARE: [&str; 3] = ["x := 1 + 2", "x := 3", "3"];

/// `form` is a line, with `@` for its configuration, `RULE` for its rule and `N` for its number.
#[track_caller]
fn check_form(form: &str, [start, middle, end]: [&str; 3]) {
    let line = |number: &str, rule: &str, configuration: &str| {
        let line = form.replace('N', number).replace("RULE", rule);
        line.replace('@', configuration)
    };
    let last = line("2", "SS-ASSIGNREDUCTION", end);
    let trace = |rule: &str, middle: &str| format!("{start}\n{}\n{last}", line("1", rule, middle));
    let right = trace("SS-OPREDUCTION", middle);
    let misnamed = if form.contains("RULE") { "line 2 wrong-rule" } else { "2 complete" };
    check_all(
        &assignment("while"),
        &[
            (&right, "2 complete"),
            (&trace("SS-OPREDUCTION", &middle.replace('3', "4")), "line 2 wrong-result"),
            (&trace("SS-VAR", middle), misnamed),
        ],
    );
}

#[test]
fn a_labelled_arrow_is_a_step() {
    for form in [
        "-- RULE --> @",
        "--RULE--> @",
        "-RULE-> @",
        "-- RULE -> @",
        "--- RULE ----> @",
        "--[RULE]--> @",
        "-[RULE]-> @",
        "--(RULE)--> @",
        "==RULE==> @",
        "—RULE→ @",
        "– RULE –> @",
        "──RULE──→ @",
        "-- by RULE --> @",
        "-- RULE \u{f0e0} @",
        "RULE -> @",
        "[RULE] -> @",
        "(RULE) → @",
        "RULE: -> @",
        "→_{RULE} @",
        "→^{RULE} @",
        "->_RULE @",
        "->(RULE) @",
        "-> RULE: @",
        "N. -- RULE --> @",
        "N) --RULE--> @",
        "#N -- RULE --> @",
        "----> @",
    ] {
        check_form(form, BRACKETED);
        check_form(form, BARE);
    }
    for form in [
        "-- next step --> @",
        "-- N --> @",
        "--(N)--> @",
        "-> by RULE @",
        "-> @ using the RULE rule",
    ] {
        check_form(form, BRACKETED);
    }
    check_all(
        &assignment("while nielson"),
        &[(
            "<x := 1; skip, s> --comp2, ass--> <skip, s[x ↦ 1]> -- ass --> s[x ↦ 1]",
            "line 1 wrong-rule",
        )],
    );
}

#[test]
fn a_minus_sign_and_a_comment_are_no_label() {
    check_all(
        &assignment("while"),
        &[
            ("x := 1; 2 -x-> 1; 2 - x", "1 so far"),
            ("<1 + 2; 4> -> <3; 4> by SS-SEQCONTEXT, SS-OPREDUCTION -> <4>", "2 complete"),
            ("1 + 2; 4 -> 3; 4 [SS-SEQCONTEXT, SS-OPREDUCTION] -> 4", "2 complete"),
            ("[SS-OPREDUCTION] 1 + 2 -> 4", "line 1 wrong-result"),
            ("5 - 1 [SS-OPREDUCTION] -> 4", "1 complete"),
            ("–3 + 1 → ⟨2, {}⟩", "line 1 wrong-result"),
            ("1 + 2 + 3\n-- 1 + 2 --> 3\n-> 3 + 3\n-> 6", "2 complete"),
            ("#1 the start\n<1 + 2, {}> # 1 + 2 -> 3\n#2 adds\n-> <3, {}>", "1 complete"),
            ("<1 + 2, {}>\n# -> <4, {}>\n-> <3, {}>", "1 complete"),
            ("#1 x := 1 + 2\n<x := 1 + 2, {}> -> <x := 3, {}>", "1 so far"),
        ],
    );
}

#[test]
fn a_numbered_line_is_a_step() {
    for form in [
        "#N -> @",
        "#N. -> @",
        "#N: -> @",
        "a) -> @",
        "(b) -> @",
        "iv. -> @",
        "1.N -> @",
        "Na. @",
        "(c) @",
        "① @",
        "• -> @",
        "\u{f0b7}\t@",
        "- -> @",
        "* -> @",
        "StepN: @",
        "Line N: @",
    ] {
        check_form(form, BRACKETED);
        check_form(form, BARE);
    }
    for form in ["#N @", "# N -> @", "## Step N: -> @", "- @"] {
        check_form(form, BRACKETED);
    }
    check_all(&assignment("while"), &[("#0 x := 1 + 2\n#1 x := 3\n#2 4", "line 3 wrong-result")]);
}

#[test]
fn words_characters_are_read() {
    for arrow in ["\u{f0e0}", "\u{f0e8}", "\u{f0ae}", "🡪", "à", "➡\u{fe0f}", "‑>"] {
        check_form(&format!("{arrow} @"), BRACKETED);
    }
    check_all(
        &assignment("while"),
        &[
            ("\u{f0e1}x, {x \u{f0e0} 3}\u{f0f1} \u{f0e0} <3, {x |🡪 3}>", "1 complete"),
            ("1. 1 + 2\x0b2. 3", "1 complete"),
        ],
    );
}

#[test]
fn a_judgement_may_repeat_where_the_last_one_ended() {
    for [a, b, c] in [BRACKETED, BARE] {
        let wrong = c.replacen('3', "4", 1);
        check_all(
            &assignment("while"),
            &[
                (&format!("{a} -> {b}\n{b} -> {c}"), "2 complete"),
                (&format!("1. {a} -> {b}\n2. {b} -> {c}\n3. {c} ↛"), "2 complete"),
                (
                    &format!("{a} -> {b} [SS-OPREDUCTION]\n\n{b} -> {c} [SS-ASSIGNREDUCTION]"),
                    "2 complete",
                ),
                (&format!("[SS-OPREDUCTION] {a} -> {b}\n[SS-VAR] {b} -> {c}"), "line 2 wrong-rule"),
                (&format!("{a} -> {b}\n{b} -> {wrong}"), "line 2 wrong-result"),
                (&format!("{a} -> {b}\n{} -> {c}", b.replace('3', "5")), "line 2 wrong-result"),
                (&format!("1. {a}\n2. {a}\n3. {b}"), "line 2 no-change"),
            ],
        );
    }
    let [a, b, c] = BRACKETED;
    check_all(
        &assignment("while"),
        &[
            (&format!("{a}\n-> {b}\n\n{b}\n-> {c}\n{c}"), "2 complete"),
            (&format!("{a} -> {b} by SS-OPREDUCTION,\n{b} -> {c}."), "2 complete"),
            ("1 + 2\nx := 1 -> 3\nx := 1 -> x := 1", "2 so far"),
        ],
    );
}

const PROSE: [&str; 34] = [
    "Answer",
    "answer",
    "Answer:",
    "Done",
    "done",
    "Done.",
    "END",
    "QED",
    "ok",
    "Q1",
    "3",
    "(a)",
    "a",
    "Exercise 3.1",
    "Name: Jane Doe",
    "Mary-Jane",
    "12345678",
    "2024-10-12",
    "**Solution**",
    "-----",
    "```",
    "not sure",
    "This is my answer",
    "x = 3",
    "Result: 3",
    "the end",
    "Part (b)",
    "1. Answer",
    "it is not stuck",
    "no more steps",
    "✓",
    "Final value",
    "so x is 3",
    "Not SS-VAR this time",
];

#[test]
fn prose_never_makes_a_trace_wrong() {
    let mut wrong: Vec<String> = Vec::new();
    for [a, b, c] in [BRACKETED, BARE] {
        for prose in PROSE {
            for trace in [
                format!("{prose}\n{a}\n-> {b}\n-> {c}"),
                format!("{prose}\n1. {a}\n2. {b}\n3. {c}"),
                format!("{a}\n{prose}\n-> {b}\n-> {c}"),
                format!("{a} -> {b}\n{prose}\n{b} -> {c}"),
                format!("{a}\n-> {b}\n-> {c}\n{prose}"),
                format!("{a}\n-> {b}\n-> {c} {prose}"),
                format!("{a} -- {prose}\n-> {b}\n-> {c} -- {prose}"),
            ] {
                let found = brief(&assignment("while"), &trace);
                if found != "2 complete" && !found.contains("unreadable") {
                    wrong.push(format!("{trace}\n  found {found}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn plain_prose_is_left_out_with_a_warning() {
    for [a, b, c] in [BRACKETED, BARE] {
        let trace =
            format!("Name: Jane Doe\nExercise 3\n\nAnswer\n{a}\nNow we add\n-> {b}\n-> {c}\nDone");
        let verdict = judge(&assignment("while"), &trace).1.unwrap();
        let skipped = Vec::from_iter(verdict.warnings.iter().map(|it| &trace[it.span.range()]));
        assert_eq!(skipped, ["Name: Jane Doe", "Exercise 3", "Answer", "Now we add", "Done"]);
        assert!(verdict.complete && verdict.mistakes.is_empty());
        let spoilt = trace.replace(&format!("-> {b}"), "-> x := 4");
        check_all(&assignment("while"), &[(&spoilt, "line 7 wrong-result")]);
    }
}

#[test]
fn a_verdict_that_may_rest_on_a_misreading_is_not_given() {
    for (trace, place) in [
        ("<1 + 2, {}>\n# -> <4, {}>", "2:1"),
        ("<1 + 2, {}>\n-- <4, {}>", "2:1"),
        ("1 + 2\n#1 4", "2:1"),
        ("<1 + 2, {}> -- add -> <4, {}>", "1:13"),
        ("1 + 2 + 3\n-- add --> 3 + 3\n-> 6", "2:1"),
        ("<1 + 2, {}>\n4", "2:1"),
        ("1 + 2 -> 3 -> done", "1:15"),
        ("X := 1 + 2\n-> x := 3", "1:1"),
        ("x := 1 + 2\n-> x := 3\nx := 3\n-> 3", "3:1"),
        ("<1 + 2> -> <3>\n<4 + 5> -> <9>", "2:1"),
        ("<1 + 2> -> <3> not by SS-VAR", "1:16"),
        ("Sheet 2\n// whilst: --rules textbook\nx := 1 -> skip", "2:1"),
    ] {
        let found = brief(&assignment("while"), trace);
        assert!(found.starts_with(&format!("{place} unreadable")), "{trace}\n{found}");
    }
    check_all(
        &assignment("while"),
        &[("Total := 1\nTotal\n-> 1\nTotal\n-> 2", "line 5 wrong-result")],
    );
}

#[test]
fn an_unset_variable_may_equal_zero() {
    let mut zero = assignment("while textbook");
    zero.options.unset_zero = true;
    check_all(
        &zero,
        &[
            ("<y := x + 1, {}> -> <skip, {x = 0, y = 1}>", "1 complete"),
            ("<y := x, {x = 0}> -> <skip, {}>", "1 complete"),
            ("<y := 1; z := 0, {}> ->* <skip, {x = 0, y = 1}>", "1 complete"),
            ("<y := 1; z := 0, {}> ->^3 <skip, {x = 0, y = 1}>", "1 complete"),
            ("<y := 1, {}> -> <skip, {x = 0, y = 0}>", "line 1 wrong-store"),
            ("<y := 1, {}> -> <skip, {x = 1, y = 1}>", "line 1 wrong-store"),
        ],
    );
    let verdict = judge(&zero, "<y := 1, {}> -> <skip, {a = 0, y = 2}>").1.unwrap();
    assert!(verdict.mistakes[0].message.contains("`y` should be 1"));
    check_all(
        &assignment("while textbook"),
        &[("<y := 1, {}> -> <skip, {x = 0, y = 1}>", "line 1 wrong-store")],
    );
}
