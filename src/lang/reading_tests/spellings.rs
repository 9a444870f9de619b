//! Each course's spelling, and the rules for where they collide.

use super::*;

/// Each text is the term that the core spelling beside it is, and draws no warning.
#[track_caller]
fn check(surface: &dyn Surface, cases: &[(&str, &str)]) {
    for (text, core) in cases {
        let parsed = read(surface, text);
        assert_eq!(printed(&parsed, Print::JSON), *core, "{text}");
        assert_eq!(parsed.warnings, [], "{text}");
    }
}

#[test]
fn precedence() {
    check(
        WHILE,
        &[
            ("(1 + (2 * 3)) < ((4 - 5) - 6)", "1 + 2 * 3 < 4 - 5 - 6"),
            ("(1 + 2) * 3 - (4 - 5)", "(1 + 2) * 3 - (4 - 5)"),
            ("not a < b and c", "and (not a < b) c"),
            ("a or b and c or d", "or (or (a) and (b) c) d"),
            ("x := y := a or b; c", "x := y := or (a) b; c"),
            ("and (a) b or c", "and (a) or (b) c"),
            ("a; (b; c)", "a; b; c"),
            ("(a; b); c", "(a; b); c"),
            ("1 + (if a then b else c + 2)", "1 + if a then b else c + 2"),
            ("if a then b else c fi + 1", "(if a then b else c) + 1"),
            ("-2 * - 2 * -x * -(2)", "-2 * (0 - 2) * (0 - x) * (0 - 2)"),
            ("y--2", "y - -2"),
            ("x -1", "x - 1"),
            (
                "09 + -9223372036854775808 + 0018446744073709551616",
                "9 + -9223372036854775808 + 18446744073709551616",
            ),
        ],
    );
}

#[test]
fn symbols_and_names() {
    check(
        WHILE,
        &[
            ("a ≔ 1; b ← 2", "a := 1; b := 2"),
            ("x += 1; x -= y - 1; x *= 2 + y", "x := x + 1; x := x - (y - 1); x := x * (2 + y)"),
            ("int x, y = 5; x = y", "x := 0; y := 5; x := y"),
            ("while (c) int x, y", "while (c) (x := 0; y := 0)"),
            ("int := 1; int + 1", "int := 1; int + 1"),
            ("r := a = b <> c ≠ d ≤ e ≥ f", "r := a == b != c != d <= e >= f"),
            ("a − b – −1 × c ∗ d·e ÷ f % g", "a - b - -1 * c * d * e / f % g"),
            ("!a && ~b & ¬c ∧ d", "and (and (and (not a) not b) not c) d"),
            ("a || b ∨ c", "or (or (a) b) c"),
            ("größe := 数 + x' + _y1 + σ₁ + किताब", "größe := 数 + x' + _y1 + σ₁ + किताब"),
            ("x\u{a0}:=\u{2009}1\u{200b};\r\n\ty := 2\r", "x := 1; y := 2"),
            ("a // x\n# y\n+ /* z */ b (* p (* q *) r *) * c", "a + b * c"),
            ("if a\u{338}= b =\u{338} c then ﬁb ∶= ‐1 ﬁ", "if a != b != c then ﬁb := -1 else skip"),
            ("while （a ＜＝ 1） ｛ a ：= a ＋ 1； ｝", "while (a <= 1) a := a + 1"),
            ("if a ｛ b ＝ c ＝ 1 ｝； else d", "if a then b := c == 1 else d"),
            ("a // c\u{2028}b", "a; b"),
            ("{}; {a; b;}", "skip; a; b"),
        ],
    );
}

#[test]
fn closers_are_decided_once_for_a_file() {
    check(
        WHILE,
        &[
            ("while a do b; c od; d", "while (a) (b; c); d"),
            ("while a do b; c; done", "while (a) (b; c)"),
            ("while a do if b then c; d endwhile", "while (a) (if b then c else skip; d)"),
            ("while a do if b then c; d endif; e", "while (a) if b then (c; d) else skip; e"),
            ("while a do if b then c; d end end", "while (a) if b then (c; d) else skip"),
            ("while a do if b then c else d; e end", "while (a) (if b then c else d; e)"),
            ("while a do if b then c; d end od", "while (a) if b then (c; d) else skip"),
            (
                "if a then b else if c then d else e; f fi fi",
                "if a then b else if c then d else (e; f)",
            ),
            ("while a { b }; while c do d; e od", "while (a) b; while (c) (d; e)"),
            ("done := 1; done", "done := 1; done"),
            ("while not done do done := true done", "while (not done) done := true"),
            (
                "end := 3; while i < end do i := i + 1; end",
                "end := 3; while (i < end) i := i + 1; (end)",
            ),
            ("while a do done = 1\ndone = 2", "while (a) done := 1; done := 2"),
        ],
    );
}

#[test]
fn open_bodies_and_elses() {
    check(
        WHILE,
        &[
            ("while c do a; b", "while (c) a; b"),
            ("if a then b; c", "if a then b else skip; c"),
            ("if a then b; c else d; e", "if a then (b; c) else d; e"),
            ("if a then if b then c else d", "if a then if b then c else d else skip"),
            ("if a then if b then c else d; e else f", "if a then (if b then c else d; e) else f"),
            ("if a then (if b then c) else d", "if a then if b then c else skip else d"),
            ("while a do if b then c; d else e; f", "while (a) if b then (c; d) else e; f"),
            ("if a { b } else if c { d } else { e } f", "if a then b else if c then d else e; f"),
            ("if a then if b { c } d else e", "if a then (if b then c else skip; d) else e"),
        ],
    );
}

#[test]
fn semicolons_may_be_left_out_or_spare() {
    check(
        WHILE,
        &[
            ("a := 1\nb := 2\n(c)\nnot d", "a := 1; b := 2; c; not d"),
            ("a := 1\n- 2\nand b", "a := and (1 - 2) b"),
            ("while a { b } c", "while (a) b; c"),
            ("if a then b; else c;", "if a then b else c"),
            ("if a { b; }; else { c }", "if a then b else c"),
        ],
    );
}

#[test]
fn equals_assigns_as_a_statement_in_a_file_with_no_other_way() {
    check(
        WHILE,
        &[
            ("x = 1; y = x = 1", "x := 1; y := x == 1"),
            ("if (x = 1) { y = 2 } else y = 3", "if x == 1 then y := 2 else y := 3"),
            ("(x = 1) && y", "and (x == 1) y"),
            ("x := 1; x = 1", "x := 1; x == 1"),
        ],
    );
    let condition = Reading::Decided { equals_assigns: false };
    let parsed = WHILE.read(&Source::new("test", "x = 1"), condition).unwrap();
    assert_eq!(printed(&parsed, Print::JSON), "x == 1");
}

#[test]
fn a_hash_is_not_equal_only_within_a_condition() {
    check(
        WHILE,
        &[
            ("while a # 0 and (b # 1) do c # d", "while (and (a != 0) b != 1) c"),
            ("if a # b then c", "if a != b then c else skip"),
            ("while a # things to do\ndo b", "while (a) b"),
            ("while (a) # do it\n b", "while (a) b"),
            ("if a then b # c then\n", "if a then b else skip"),
        ],
    );
}

#[test]
fn keywords_are_upper_case_only_beside_an_upper_case_statement() {
    check(
        WHILE,
        &[
            (
                "WHILE NOT a DO IF TRUE THEN SKIP END END",
                "while (not a) if true then skip else skip",
            ),
            ("FALSE := 1; IF := DO; WHILE := THEN", "FALSE := 1; IF := DO; WHILE := THEN"),
            ("while a do END := 1", "while (a) END := 1"),
        ],
    );
}

#[test]
fn a_condition_is_the_first_bracket_unless_do_follows() {
    check(
        WHILE,
        &[
            ("while (x) - 1 > 0 do y", "while (x - 1 > 0) y"),
            ("while (x) -1", "while (x) -1"),
            ("while (a) and (b) { c }", "while (and (a) b) c"),
            ("while (a) or not (b) do c", "while (or (a) not b) c"),
            ("while (a) (b)", "while (a) b"),
            ("while (a) while b do c", "while (a) while (b) c"),
        ],
    );
}

#[test]
fn simpl() {
    check(
        SIMPL,
        &[
            ("5 + -2", "5 + -2"),
            ("(1 + 2) * 3 <= (4 + (5 * 6))", "(1 + 2) * 3 <= 4 + 5 * 6"),
            ("100 * (if 5 ≤ 10 then 1 else 2 + 3)", "100 * if 5 <= 10 then 1 else 2 + 3"),
            ("(let x=5 in x) + (let y'=10 in y')", "(let x = 5 in x) + let y' = 10 in y'"),
            ("(* a (* b *) c *) 2\u{a0}×\u{a0}−3;; // d", "2 * -3"),
        ],
    );
}

#[test]
fn boolint() {
    check(
        BOOLINT,
        &[
            ("succ (succ 0); /* two */", "succ succ 0"),
            ("# a\npred (if (true) then (-1) else (pred 2))", "pred if true then -1 else pred 2"),
        ],
    );
}
