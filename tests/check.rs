//! `whilst check`, as a student and a marker use it.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};
use std::fs;
use std::path::Path;

fn whilst(folder: &Path, arguments: &[&str]) -> (String, i32) {
    let output = cargo_bin_cmd!("whilst")
        .env("LC_ALL", "C.UTF-8")
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (text.replace("class\\", "class/"), output.status.code().unwrap())
}

#[track_caller]
fn check(files: &[(&str, &str)], arguments: &str, expected: Expect) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("class")).unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let arguments: Vec<&str> = ["check"].into_iter().chain(arguments.split(' ')).collect();
    let (text, exit) = whilst(folder.path(), &arguments);
    expected.assert_eq(&format!("{text}exit {exit}\n"));
}

const CLASS: &[(&str, &str)] = &[
    ("class/ada.txt", "x + 1 + 2 -> 5 + 1 + 2 -> 6 + 2 -> 8"),
    ("class/bob.txt", "x + 1 + 2\n-> 5 + 1 + 2\n-> 7 + 2\n-> 10"),
    ("class/cy.txt", "x + 1 + 2\n-> <5 + 1 + 2"),
    ("class/di.txt", "8"),
    ("class/ed.txt", "x + 1 + 2 ->* 6 + 2"),
    ("class/flo.pdf", "\0\0\0\0\0\0\0\0"),
    ("class/.hidden", "?"),
    ("class/task.while", "// whilst: --set x=5\nx + 1 + 2"),
];

#[test]
fn a_wrong_step_is_explained() {
    check(
        &[("t", "⟨x := 2 * 3; x, {}⟩\n→ ⟨x := 6; x, {}⟩\n→ ⟨6; x, {x ↦ 5}⟩\n")],
        "t",
        expect![[r#"
        wrong: the term is right, but `x` should be 6 in the store, not 5
         --> t:3:10
          |
        3 | → ⟨6; x, {x ↦ 5}⟩
          |          ^^^^^^^
          = expected: ⟨6; x, {x ↦ 6}⟩
                              ^^^^^
          = by: SS-SEQCONTEXT, SS-ASSIGNREDUCTION
          = hint: SS-ASSIGNREDUCTION sets `x` to 6 and keeps the rest

        t: wrong at line 3 (wrong-store), 1 of 2 steps correct
        exit 1
    "#]],
    );
}

#[test]
fn a_line_that_cannot_be_read_gets_an_error_and_no_verdict() {
    check(
        &[("t", "1 + 2\n-> 4\n-> 4, {x ↦}\n")],
        "t",
        expect![[r#"
        error: expected an integer, `true` or `false`
         --> t:3:11
          |
        3 | -> 4, {x ↦}
          |           ^
          = hint: a store holds only values, with commas between its entries
        exit 2
    "#]],
    );
}

#[test]
fn a_folder_gets_a_line_a_file() {
    check(
        CLASS,
        "class missing --program class/task.while",
        expect![[r#"
            class/ada.txt: correct and complete, 3 steps
            class/bob.txt: wrong at line 3 (wrong-result), 1 of 3 steps correct: SS-OPREDUCTION rewrites `5 + 1` to `6`, not to `7`
            class/cy.txt: unreadable at line 2: this `<` is never closed
            class/di.txt: wrong at line 1 (wrong-start), 0 of 0 steps correct: the trace does not start from the program that was set
            class/ed.txt: correct but not complete, 1 step
            class/flo.pdf: unreadable: this is a binary file, or UTF-16 with no byte-order mark; save it as UTF-8
            missing: unreadable: no such file or folder
            exit 2
        "#]],
    );
}

#[test]
fn json_has_every_mistake_if_asked() {
    check(
        CLASS,
        "class/bob.txt class/ed.txt --set x=5 --all --require complete --format json",
        expect![[r#"
        {"file":"class/bob.txt","status":"wrong","steps":3,"steps_correct":1,"complete":true,"line":3,"column":4,"kind":"wrong-result","message":"SS-OPREDUCTION rewrites `5 + 1` to `6`, not to `7`","expected":"⟨6 + 2, {x ↦ 5}⟩","hints":[],"mistakes":[{"line":3,"column":4,"kind":"wrong-result","message":"SS-OPREDUCTION rewrites `5 + 1` to `6`, not to `7`","expected":"⟨6 + 2, {x ↦ 5}⟩","hints":[]},{"line":4,"column":4,"kind":"wrong-result","message":"SS-OPREDUCTION rewrites `7 + 2` to `9`, not to `10`","expected":"⟨9, {x ↦ 5}⟩","hints":[]}]}
        {"file":"class/ed.txt","status":"wrong","steps":1,"steps_correct":1,"complete":false,"line":1,"column":15,"kind":"incomplete","message":"the trace stops before it reaches a value or a stuck term","expected":"⟨8, {x ↦ 5}⟩","hints":["SS-OPREDUCTION rewrites `6 + 2` to `8`"],"mistakes":[{"line":1,"column":15,"kind":"incomplete","message":"the trace stops before it reaches a value or a stuck term","expected":"⟨8, {x ↦ 5}⟩","hints":["SS-OPREDUCTION rewrites `6 + 2` to `8`"]}]}
        exit 1
    "#]],
    );
}

#[test]
fn a_search_that_meets_the_limit_is_no_verdict() {
    check(
        &[("t", "i := 0; while (true) i := i + 1\n->* false")],
        "t --max-steps 100",
        expect![[r#"
        limit: this line was not reached within the limit of 100 steps, which `--max-steps` raises
         --> t:2:5
          |
        2 | ->* false
          |     ^^^^^

        t: limit at line 2, 0 of 1 step correct
        exit 3
    "#]],
    );
}

#[test]
fn the_report_never_takes_the_place_of_a_trace() {
    check(
        &[("t", "1")],
        "t -o t",
        expect![[r#"
        error: cannot write t: it is a file that is being read, which would be lost
        exit 2
    "#]],
    );
}

#[test]
fn what_trace_prints_needs_no_flags() {
    let folder = tempfile::tempdir().unwrap();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let run = |arguments: &[&str]| whilst(folder.path(), arguments);
    for (example, flags, verdict) in [
        ("gcd.while", "--ascii", "correct and complete"),
        ("stuck.while", "--unset zero", "correct and complete"),
        ("stuck.while", "--notation core", "correct and complete"),
        ("factorial.while", "--from 10 --to 20", "correct but not complete, 10 steps"),
        ("endless.while", "", "correct and shows an endless loop"),
        ("shadowing.simpl", "--rules environment", "correct and complete"),
        ("mismatch.boolint", "--ascii", "correct and complete"),
    ] {
        let path = examples.join(example);
        let trace = ["trace", path.to_str().unwrap(), "-o", "t"].into_iter();
        run(&trace.chain(flags.split_whitespace()).collect::<Vec<_>>());
        let (text, exit) = run(&["check", "t"]);
        assert!(
            text.starts_with(&format!("t: {verdict}")) && exit == 0,
            "{example} {flags}: {text}"
        );
    }
}

#[test]
fn a_trace_without_stores_carries_what_was_set() {
    let folder = tempfile::tempdir().unwrap();
    let trace = "trace -e x+y --lang simpl --rules environment --set x=-1 --set y=2 -o t";
    whilst(folder.path(), &Vec::from_iter(trace.split(' ')));
    let verdict = ("t: correct and complete, 3 steps\n".to_owned(), 0);
    assert_eq!(whilst(folder.path(), &["check", "t"]), verdict);
}

#[test]
fn ascii_holds_for_a_line_that_is_cut_short() {
    let rest = " + 1".repeat(100);
    let trace = format!("1 + 1{rest} -> 3{rest}");
    let (text, exit) = whilst(Path::new("."), &["check", "--ascii", "-e", &trace]);
    assert!(text.is_ascii() && exit == 1, "{text}");
}

#[test]
fn what_is_left_unchecked_gets_a_warning() {
    let files = &[("t", "Answer\n1 + 2 + 3\n-> 3 + 3\n// -> <7, {}>\n")];
    check(
        files,
        "t t",
        expect![[r#"
        t: correct but not complete, 1 step; warning at line 1 and 1 more: this is read as a remark, and is not checked
        t: correct but not complete, 1 step; warning at line 1 and 1 more: this is read as a remark, and is not checked
        exit 0
    "#]],
    );
    check(
        files,
        "t --format json",
        expect![[r#"
        {"file":"t","status":"correct","steps":1,"steps_correct":1,"complete":false,"warnings":[{"line":1,"column":1,"kind":"warning","message":"this is read as a remark, and is not checked"},{"line":4,"column":1,"kind":"warning","message":"this comment looks like a step, and is not checked"}]}
        exit 0
    "#]],
    );
}

#[test]
fn a_whilst_comment_counts_among_the_opening_comments() {
    let run = |command: &str, text: String| whilst(Path::new("."), &[command, "-e", &text]);
    for opening in [
        "// Exercise 3\n// whilst: --rules textbook --set x=2",
        "\n\n# Ada\n\n/* sheet 2 */ // Whilst: –rules textbook –set x=2",
        "/*\n * Exercise 3\n * whilst: --rules textbook --set x=2\n */",
        "// whilst: --set x=2\n// whilst: a debugger\n// whilst: --rules textbook --set x=9",
    ] {
        let verdict = ("-e: correct and complete, 1 step\n".to_owned(), 0);
        let trace = format!("{opening}\ny := x -> <skip, {{x = 2, y = 2}}>");
        assert_eq!(run("check", trace), verdict, "{opening}");
        let (text, _) = run("run", format!("{opening}\ny := x"));
        assert_eq!(text, "{x ↦ 2, y ↦ 2}\n", "{opening}");
    }
    let (text, exit) = run("run", "// Ada\n// whilst: --rules texbook\n1".to_owned());
    assert!(text.contains("-e:2:1") && exit == 2, "{text}");
    assert_eq!(run("run", "x\n// whilst: --set x=1".to_owned()).1, 1);
}

const TREE: &str = "⟨x := 1 + 2, {}⟩ ⇓ ⟨4, {x ↦ 4}⟩  by B-ASSIGN
  ⟨1 + 2, {}⟩ ⇓ ⟨4, {}⟩  by B-OP
    ⟨1, {}⟩ ⇓ ⟨1, {}⟩
    ⟨2, {}⟩ ⇓ ⟨2, {}⟩
";

#[test]
fn a_wrong_node_is_shown_with_its_rule_filled_in() {
    check(
        &[("t", TREE)],
        "t",
        expect![[r#"
        wrong: by B-OP from these premises, there should be `3` in place of `4`
         --> t:2:18
          |
        2 |   ⟨1 + 2, {}⟩ ⇓ ⟨4, {}⟩  by B-OP
          |                  ^
          = rule: ⟨1, {}⟩ ⇓ ⟨1, {}⟩    ⟨2, {}⟩ ⇓ ⟨2, {}⟩    3 = 1 + 2
                  ─────────────────────────────────────────────────── B-OP
                                 ⟨1 + 2, {}⟩ ⇓ ⟨3, {}⟩

        t: wrong at line 2 (wrong-result), 3 of 4 nodes correct
        exit 1
    "#]],
    );
    check(
        &[("t", TREE)],
        "t --format json",
        expect![[r#"
        {"file":"t","status":"wrong","steps":4,"steps_correct":3,"complete":false,"nodes":4,"nodes_correct":3,"line":2,"column":18,"kind":"wrong-result","message":"by B-OP from these premises, there should be `3` in place of `4`","expected":"⟨1 + 2, {}⟩ ⇓ ⟨3, {}⟩","hints":[],"rule":"B-OP","premises":["⟨1, {}⟩ ⇓ ⟨1, {}⟩","⟨2, {}⟩ ⇓ ⟨2, {}⟩","3 = 1 + 2"]}
        exit 1
    "#]],
    );
}

#[test]
fn a_class_may_hand_in_trees_and_traces() {
    let files = [
        ("class/ada.txt", TREE),
        ("class/bob.txt", "x := 1 + 2 ⇓ 3\n  …"),
        ("class/cy.txt", "x := 1 + 2 -> x := 3 -> 3"),
        ("class/di.txt", "1 ⇓ 1"),
    ];
    check(
        &files,
        "class --goal x:=1+2⇓?",
        expect![[r#"
        class/ada.txt: wrong at line 2 (wrong-result), 3 of 4 nodes correct: by B-OP from these premises, there should be `3` in place of `4`
        class/bob.txt: correct but not complete, 1 node
        class/cy.txt: unreadable at line 1: this is a trace, and `--goal` asks for a tree
        class/di.txt: wrong at line 1 (wrong-start), 1 of 1 node correct: the tree does not start from the judgement that was set
        exit 2
    "#]],
    );
    check(
        &files,
        "class --goal x:=⇓?",
        expect![[r#"
        class/ada.txt: unreadable: --goal cannot be read: expected an expression after `:=`
        class/bob.txt: unreadable: --goal cannot be read: expected an expression after `:=`
        class/cy.txt: unreadable: --goal cannot be read: expected an expression after `:=`
        class/di.txt: unreadable: --goal cannot be read: expected an expression after `:=`
        exit 2
    "#]],
    );
}

#[test]
fn a_worksheet_gives_nothing_away_and_can_be_handed_in() {
    let folder = tempfile::tempdir().unwrap();
    let (sheet, _) = whilst(folder.path(), &["derive", "--blank", "-e", "x := 1 + 2"]);
    expect![[r#"
        ?  ⟨x := 1 + 2, {}⟩ ⇓ ?
        └─ ?  ⟨1 + 2, {}⟩ ⇓ ?
           ├─ ?  ⟨1, {}⟩ ⇓ ?
           └─ ?  ⟨2, {}⟩ ⇓ ?
    "#]]
    .assert_eq(&sheet);
    check(
        &[("t", &sheet.replacen("?  ⟨1, {}⟩ ⇓ ?", "B-VALUE  ⟨1, {}⟩ ⇓ ⟨1, {}⟩", 1))],
        "t",
        expect![[r#"
            t: correct but not complete, 4 nodes
            exit 0
        "#]],
    );
}

#[test]
fn a_submission_cannot_bring_its_own_rule_file() {
    const EASY: &str = "extends while\n\n--- GUESS\n1 + 2, σ -> 4, σ\n";
    let files = [("easy.rules", EASY), ("t", "// whilst: --rules easy.rules\n1 + 2 -> 4")];
    check(
        &files,
        "t",
        expect![[r#"
        error: `check` takes no rule file from a `whilst:` comment in what it marks: name the file with `--rules`
         --> t:1:1
          |
        1 | // whilst: --rules easy.rules
          | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
          = hint: the comment of a `--program` may name one too
        exit 2
    "#]],
    );
    check(
        &files,
        "t --rules default --format json",
        expect![[r#"
        {"file":"t","status":"wrong","steps":1,"steps_correct":0,"complete":false,"line":2,"column":10,"kind":"wrong-result","message":"SS-OPREDUCTION rewrites `1 + 2` to `3`, not to `4`","expected":"⟨3, {}⟩","hints":[]}
        exit 1
    "#]],
    );
    check(
        &files,
        "t --rules easy.rules",
        expect![[r#"
        t: correct and complete, 1 step
        exit 0
    "#]],
    );
}

const CONGRUENCE: &str = "P ::= nil | a | b | P \"|\" P\njudgement P ≡ P′\n
--- REFL\nP ≡ P\n\nP2 ≡ P1\n--- SYM\nP1 ≡ P2\n\n--- UNIT\nP | nil ≡ P\n";

/// Marks each work under the rules, and expects its exit code and these words.
#[track_caller]
fn marks(rules: &str, works: &[(&str, i32, &str)]) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("r.rules"), rules).unwrap();
    for &(work, code, words) in works {
        fs::write(folder.path().join("t"), work).unwrap();
        let (text, exit) = whilst(folder.path(), &["check", "t", "--rules", "r.rules"]);
        assert!(exit == code && text.contains(words), "{rules}\n{work}\n{text}exit {exit}");
    }
}

#[test]
fn a_judgement_with_a_defining_sign_is_no_abbreviation() {
    let works = [
        ("a ≡ b by SYM\n  b | nil ≡ b by UNIT", 1, "wrong at line 1"),
        ("a ≡ b\n  b | nil ≡ a by UNIT", 1, "wrong at line"),
        ("a ≡ a by REFL", 0, "complete, 1 node"),
        ("a ≡ a", 0, "complete, 1 node"),
        ("a ≡ a | nil by SYM\n  a | nil ≡ a by UNIT", 0, "2 nodes"),
        ("  a | nil ≡ a\na ≡ a | nil", 0, "2 nodes"),
        ("--- UNIT\na | nil ≡ a\n--- SYM\na ≡ a | nil", 0, "2 nodes"),
        ("let Q = a | b\nQ ≡ Q | nil\n  Q | nil ≡ Q", 0, "2 nodes"),
        ("Q ≡ Q by REFL\nwhere Q = a | b", 0, "1 node"),
        ("d ≡ (b\n  b | nil ≡ b by UNIT", 2, "t:1:"),
        ("let a = b\na ≡ b by REFL", 2, "`a` is a keyword"),
    ];
    for sign in ["≡", "=", "≜", "≝"] {
        for names in ["a | b", "a | b | x"] {
            let rules: String = CONGRUENCE.replace('≡', sign).replace("a | b", names);
            let rules = if names.ends_with('x') { format!("x ::= name\n{rules}") } else { rules };
            for (work, code, words) in works {
                marks(&rules, &[(&work.replace('≡', sign), code, words)]);
            }
        }
    }
    marks(CONGRUENCE, &[("Q ≡ a | b\n\nQ | nil ≡ Q by UNIT", 0, "1 node")]);
}

#[test]
fn a_line_that_may_be_a_judgement_or_a_definition_is_unreadable() {
    marks(
        &format!("x ::= name\n{}", CONGRUENCE.replace("a | b", "x")),
        &[
            ("p ≡ q\np ≡ q by REFL", 2, "may be a judgement or the definition of `p`"),
            ("let p ≡ q\np ≡ q by REFL", 0, "1 node"),
            ("p ≡ q\n  q | nil ≡ q by UNIT", 1, "wrong at line 1"),
            ("p ≡ p", 0, "1 node"),
        ],
    );
}

#[test]
fn a_term_with_a_defining_sign_is_no_abbreviation() {
    let grammar: &str = "x ::= name\ne ::= x | yes | e ≡ e\n";
    marks(
        &format!("{grammar}judgement e ⇓ e′\n\n--- YES\nyes ⇓ yes\n\n--- SAME\ne ≡ e ⇓ yes\n"),
        &[
            ("p ≡ p ⇓ yes", 0, "1 node"),
            ("p ≡ p\n⇓ yes", 0, "1 node"),
            ("p ≡ q ⇓ yes\n  yes ⇓ yes", 1, "wrong at line 1"),
        ],
    );
    marks(
        &format!("{grammar}v ::= yes\nsmall steps e → e′\n\n--- SAME\ne ≡ e → yes\n"),
        &[("p ≡ p\n→ yes", 0, "1 step"), ("p ≡ q\n→ yes", 1, "wrong at line 2")],
    );
}

#[test]
fn a_rule_is_named_after_a_judgement_that_starts_or_ends_in_a_token() {
    for form in ["@ val", "@ is even", "@ ↓", "value @", "⊢ @ ok"] {
        let [any, zero, next, one] = ["e", "z", "s e", "s z"].map(|it| form.replace('@', it));
        let rules: String = format!(
            "e ::= z | s e\njudgement {any}\n\n--- ZERO\n{zero}\n\n{any}\n--- SUCC\n{next}\n"
        );
        marks(
            &rules,
            &[
                (&format!("{zero} by ZERO"), 0, "1 node"),
                (&format!("{zero} by SUCC"), 1, "wrong-rule"),
                (&format!("{one} [SUCC]\n  {zero} (ZERO)"), 0, "2 nodes"),
                (&format!("{one}\n  {zero}"), 0, "2 nodes"),
                (&format!("1. {zero} by ZERO\n2. {one} by SUCC from 1"), 0, "2 nodes"),
                (&format!("1. {zero}\n2. {one} from 1"), 0, "2 nodes"),
                (&format!("--- ZERO\n{zero}\n--- SUCC\n{one}"), 0, "2 nodes"),
                (&format!("SUCC  {one}\n└─ ZERO  {zero}"), 0, "2 nodes"),
            ],
        );
    }
}

#[test]
fn a_captured_name_is_shown_with_its_binder() {
    let rules: &str =
        "x ::= name\ne ::= x | λx. e | e e\nλx. e binds x in e\nv ::= λx. e\nsmall steps e → e′\n
--- BETA\n(λx. e1) e2 → [e2/x]e1\n";
    marks(rules, &[("(λx. λy. x) y\n→ λy. y", 1, "not to `λy. y`")]);
    marks(
        &rules.replace('→', "⇓").replace("small", "big"),
        &[("(λx. λy. x) y ⇓ λy. y by BETA", 1, "in place of `λy. y`")],
    );
}

#[test]
fn a_tree_whose_store_holds_a_function_with_a_loop_checks() {
    let program = "fun f(n) { var i := 0; while i < 3 do { i := i + 1; var t := i * 1000000 + 2000; y := t } }; j := 0";
    for rules in ["default", "textbook", "nielson"] {
        let mut derive = cargo_bin_cmd!("whilst");
        derive.args(["derive", "-e", program, "--rules", rules, "--width", "60"]);
        let tree: Vec<u8> = derive.output().unwrap().stdout;
        let mut check = cargo_bin_cmd!("whilst");
        check.args(["check", "-", "--rules", rules]).write_stdin(tree).assert().success();
    }
}

#[test]
fn a_second_function_does_not_lose_the_place_in_the_input() {
    let program =
        "x := 3; fun f(n) { skip }; fun g(n) { skip }; { var x := read(); print(1) }; y := read()";
    let flags = ["--rules", "textbook", "--input", "20 13"];
    let derived = cargo_bin_cmd!("whilst").args(["derive", "-e", program]).args(flags).output();
    let mut check = cargo_bin_cmd!("whilst");
    check.args(["check", "-"]).args(flags).write_stdin(derived.unwrap().stdout).assert().success();
}
