//! What the debugger and `run` say of a language comes from its rules, and not from its words.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

const FRENCH: &str = "tests/rules/french.rules";
const BY_PREMISES: &str = "tests/rules/natural.rules";
const BY_FUNCTIONS: &str = "tests/rules/natural-functions.rules";
const TESTS: &str = "tests/rules/tests.rules";
const WRITES: &str = "tests/rules/writes.rules";

/// The reply to a command that is given at the end of the run. With no rules named, they are the default ones.
#[track_caller]
fn at_end(rules: &str, program: &str, command: &str) -> Value {
    let arguments = ["debug", "--batch", "--format", "json", "-e", program];
    let output = cargo_bin_cmd!("whilst")
        .args(arguments)
        .args(["--rules", rules].iter().filter(|_| !rules.is_empty()))
        .args(["-x", "goto end", "-x", command])
        .output()
        .unwrap();
    let text: String = String::from_utf8(output.stdout).unwrap();
    serde_json::from_str(text.lines().last().unwrap()).unwrap()
}

/// A test's text and its truth.
fn test(decided: &Value) -> Value {
    json!([decided["condition"], decided["value"]])
}

#[test]
fn why_names_the_test_and_its_truth_as_it_is_written() {
    for (rules, program, expected) in [
        (FRENCH, "x ← 2 puis si x < 3 alors y ← 1 sinon y ← 7", json!(["x < 3", true])),
        (FRENCH, "x ← 5 puis si x < 3 alors y ← 1 sinon y ← 7", json!(["x < 3", false])),
        (FRENCH, "tantque y < 3 faire y ← y + 1", json!(["y < 3", true])),
        (FRENCH, "répéter y ← y + 1 jusque 2 < y", json!(["2 < y", false])),
        ("nielson", "y := 0; repeat y := y + 1 until y > 2", json!(["y > 2", false])),
        ("machine", "x := 2; if x > 1 then y := 5 else y := 6", json!(["x > 1", true])),
        (TESTS, "x := 1; unless x > 2 then y := 1 else y := 2", json!(["x > 2", false])),
        (TESTS, "x := 3; unless x > 2 then y := 1 else y := 2", json!(["x > 2", true])),
        (TESTS, "y := 0; until y > 2 do y := y + 1", json!(["y > 2", false])),
        (TESTS, "x := 3; nonzero x - 3 then y := 1 else y := 2", json!(["x - 3", false])),
        (TESTS, "x := 3; pick (y := 1) or (y := 2) by (x > 2)", json!(["x > 2", true])),
        (TESTS, "x := 3; when x > 2 do y := 1", json!(["x > 2", true])),
    ] {
        assert_eq!(
            test(&at_end(rules, program, "why y")["origin"]["because"]),
            expected,
            "{program}"
        );
    }
}

#[test]
fn a_write_that_was_passed_over_is_found() {
    let program: &str = "x ← 5 puis y ← 1 puis si x < 3 alors\ny ← 2\nsinon rien";
    assert_eq!(
        test(&at_end(FRENCH, program, "why y")["origin"]["despite"]),
        json!(["x < 3", false])
    );
    assert_eq!(
        test(&at_end(FRENCH, program, "why not 2")["why_not"]["because"]),
        json!(["x < 3", false])
    );
    let ended: Value = at_end("nielson", "y := 0; while y < 2 do\ny := y + 1", "why not 2");
    assert_eq!(test(&ended["why_not"]["because"]), json!(["y < 2", false]));
    let swap: Value = at_end(WRITES, "x := 1; y := 2; if x > y then swap x y else false", "why y");
    assert_eq!(test(&swap["origin"]["despite"]), json!(["x > y", false]));
}

#[test]
fn big_steps_alone_have_tests_too() {
    let nested: &str =
        "x := 5; y := 0; si 1 < x alors si x < 3 alors\ny := 1\nsinon\ny := 2\nsinon\ny := 3";
    let simple: &str = "x := 5; y := 0; if x = 3 then\ny := 1\nelse\ny := 2";
    for (rules, program, command, expected) in [
        (BY_FUNCTIONS, nested, "why y", json!(["x < 3", false])),
        (BY_FUNCTIONS, nested, "why not 2", json!(["x < 3", false])),
        (BY_FUNCTIONS, nested, "why not 6", json!(["1 < x", true])),
        (BY_PREMISES, simple, "why y", json!(["x = 3", false])),
        (BY_PREMISES, simple, "why not 2", json!(["x = 3", false])),
    ] {
        let reply: Value = at_end(rules, program, command);
        let because: &Value =
            &reply[if command == "why y" { "origin" } else { "why_not" }]["because"];
        assert_eq!(test(because), expected, "{command}: {reply}");
        assert_eq!(because["reads"][0]["value"], 5, "{command}: {reply}");
    }
}

#[test]
fn a_loop_has_a_row_for_each_test() {
    let table: Value =
        at_end(TESTS, "i := 0; k := 2; s := 0; below i < k do (i := i + 1; s := s + i)", "loop");
    let rows = table["iterations"].as_array().unwrap_or_else(|| panic!("{table}"));
    assert_eq!(
        rows.iter().map(|row| row["condition"].clone()).collect::<Value>(),
        json!([true, true, false])
    );
}

#[test]
fn a_loop_is_said_never_to_assign_only_when_that_is_certain() {
    for (rules, program, is_said) in [
        (WRITES, "i := 900; j := 0; while (i > 0) j--", true),
        (WRITES, "i := 900; j := 0; while (i > 0) peek i := 0", true),
        (WRITES, "i := 900; while (i > 0) i--", false),
        (WRITES, "i := 900; j := 800; while (i > 0) swap j i", false),
        (WRITES, "i := 900; while (i > 0) bump i", false),
        (WRITES, "i := 900; while (i > 0) poke 1", false),
        (FRENCH, "tantque i < 900 faire j ← j + 1", true),
        (FRENCH, "tantque i < 900 faire i ← i + 1", false),
        ("direct-not", "i := 0; a := [0]; while i < 9 do { print(i); a[i] := a[i] + 1 }", true),
        ("textbook", "i := 0; j := 0; while i < 9 do { print(i); j := j + 1 }", true),
        ("imp", "i := 0; proc f() is i := i + 1; while i < 900 do call f()", false),
    ] {
        let arguments = ["run", "--max-steps", "100", "--rules", rules, "-e", program];
        let output = cargo_bin_cmd!("whilst").args(arguments).output().unwrap();
        let said: String = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(3), "{program}: {said}");
        assert_eq!(said.contains("never assigns `i`"), is_said, "{program}: {said}");
    }
}

#[test]
fn a_value_is_a_whole_part_that_is_not_only_carried() {
    let lambda = "e ::= x | λx. e | e e\nx ::= name\nλx. e binds x in e\nsmall steps e → e′\nfinal λx. e\n--- BETA\n(λx. e₁) e₂ → e₁[e₂/x]";
    let sums =
        |rest: &str| format!("e ::= n | Num n | (e, e) | e + e | true\nn, m ::= integer\n{rest}");
    let closures = "e ::= x | n | λx. e | e e\nw ::= n | ⟨x, e, ρ⟩\nn ::= integer\nx ::= name\nρ ::= {x ↦ w}\nbig steps ρ ⊢ e ⇓ w\n\
        --- N\nρ ⊢ n ⇓ n\n\n--- X\nρ ⊢ x ⇓ ρ(x)\n\n--- L\nρ ⊢ λx. e ⇓ ⟨x, e, ρ⟩\n\n\
        ρ ⊢ e₁ ⇓ ⟨x, e, ρ′⟩    ρ ⊢ e₂ ⇓ w′    ρ′[x ↦ w′] ⊢ e ⇓ w\n--- A\nρ ⊢ e₁ e₂ ⇓ w";
    for (rules, program, value) in [
        (lambda.to_owned(), "(λf. f) (λx. x x)", json!("λx. x x")),
        (
            sums("small steps e → e′\nfinal Num n\n--- A\nn + m → Num (n + m)"),
            "1 + 2",
            json!("Num 3"),
        ),
        (sums("small steps e → e′\nfinal (n, m)\n--- A\nn + m → (m, n)"), "1 + 2", json!("(2, 1)")),
        (sums("small steps e → e′\nfinal true\n--- A\nn + m → true"), "1 + 2", json!(true)),
        (
            sums("small steps m, e → m′, e′\nstart 7, e\nfinal m, n\n--- A\nm, Num n → m, n"),
            "1",
            json!(1),
        ),
        (sums("big steps m, e ⇓ m′, n\nstart 7, e\n--- A\nm, n ⇓ m, n"), "1", json!(1)),
        (sums("v ::= n\nbig steps e ⇓ m, v\n--- A\nn ⇓ 7, n"), "1", json!(1)),
        (closures.to_owned(), "(λx. λy. x) 3 0", json!(3)),
        (closures.to_owned(), "(λx. λy. x) 3", json!("⟨y, x, {x ↦ 3}⟩")),
    ] {
        let file = tempfile::Builder::new().suffix(".rules").tempfile().unwrap();
        std::fs::write(&file, &rules).unwrap();
        let arguments =
            ["run", "--format", "json", "--rules", file.path().to_str().unwrap(), "-e", program];
        let output = cargo_bin_cmd!("whilst").args(arguments).output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((&report["value"], &report["store"]), (&value, &json!({})), "{rules}\n{report}");
    }
}

/// The line and truth of the test that `why not` names, and whether it found that the line ran.
#[track_caller]
fn fate(program: &str, line: usize) -> Value {
    let answer: Value = at_end("", program, &format!("why not {line}"))["why_not"].clone();
    json!([answer["because"]["line"], answer["because"]["value"], answer["ran"].is_u64()])
}

#[test]
fn why_not_looks_into_calls() {
    assert_eq!(fate("fun f() {\ng := 1\n}\nf()", 2), json!([null, null, true]));
    let in_loop: &str = "fun f(x) {\ng := x\n}\ni := 0; while i < 200 do { f(i); i := i + 1 }";
    assert_eq!(fate(in_loop, 2), json!([null, null, true]));
    let recursive: &str = "fun f(x) {\nif x > 0 then\nf(x - 1)\n}\n";
    assert_eq!(fate(&format!("{recursive}f(2)"), 3), json!([2, false, true]));
    assert_eq!(fate(&format!("{recursive}f(0)"), 3), json!([2, false, false]));
}

#[test]
fn a_test_that_jumps_passes_over_the_rest_of_what_it_leaves() {
    for program in [
        "t := 0; i := 0; while true do { i := i + 1;\nif i > 0 then break;\nt := 7 }",
        "t := 0; i := 0; while true do { i := i + 1;\nif i > 0 then { var k := 1; break };\nt := 7 }",
        "t := 0; fun f(n) {\nif n = 0 then return 0;\nt := 7 }; f(0)",
        "t := 0; fun f(n) { while true do {\nif n = 0 then return 0 };\nt := 7 }; f(0)",
        "t := 0; try {\nif t = 0 then throw;\nt := 7 } catch skip",
        "t := 0; fun f(n) {\nif n = 0 then throw }; try { x := f(0);\nt := 7 } catch skip",
        "t := 0;\nif t = 0 then halt;\nt := 7",
    ] {
        assert_eq!(fate(program, 3), json!([2, true, false]), "{program}");
        let despite: Value = at_end("", program, "why t")["origin"]["despite"].clone();
        assert_eq!(json!([despite["line"], despite["passed_over"]]), json!([2, 3]), "{program}");
    }
    let program: &str = "i := 0; while i < 2 do { i := i + 1;\nif i > 0 then continue;\nt := 7 }";
    let answer: Value = at_end("", program, "why not 3")["why_not"].clone();
    assert_eq!(test(&answer["because"]), json!(["i < 2", false]));
    assert_eq!(test(&answer["earlier"][0]), json!(["i > 0", true]));
}

#[test]
fn a_test_is_not_blamed_for_what_it_did_not_pass_over() {
    let always: &str = "t := 0; while t < 1 do {\nbreak;\nt := 7 }";
    assert_eq!(fate(always, 3), json!([null, null, false]));
    assert_eq!(at_end("", always, "why not 3")["why_not"]["jump"]["line"], 2);
    for program in [
        always,
        "t := 0; fun f(n) { if n = 0 then return 0; var t := 1; t := 7 }; f(0)",
        "t := 0; fun f(t) { if t = 0 then return 0; t := 7 }; f(0)",
    ] {
        let origin: Value = at_end("", program, "why t")["origin"].clone();
        assert_eq!(json!([origin["value"], origin["despite"]]), json!([0, null]), "{program}");
    }
}

#[test]
fn a_test_in_a_call_bears_on_a_value_only_if_it_came_before_the_read() {
    let despite = |sum: &str| {
        let program = format!("g := 1; fun f() {{\nif false then g := 2;\nreturn 0 }}; y := {sum}");
        let origin: Value = at_end("", &program, "why y")["origin"].clone();
        let mut reads = origin["reads"].as_array().unwrap().iter();
        reads.find(|read| read["variable"] == "g").unwrap()["despite"]["line"].clone()
    };
    assert_eq!([despite("f() + g"), despite("g + f()")], [json!(2), Value::Null]);
}
