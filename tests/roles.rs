//! What the debugger and `run` say of a language comes from its rules, and not from its words.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

const FRENCH: &str = "tests/rules/french.rules";
const BY_PREMISES: &str = "tests/rules/natural.rules";
const BY_FUNCTIONS: &str = "tests/rules/natural-functions.rules";
const TESTS: &str = "tests/rules/tests.rules";
const WRITES: &str = "tests/rules/writes.rules";

/// The reply to a command that is given at the end of the run.
#[track_caller]
fn at_end(rules: &str, program: &str, command: &str) -> Value {
    let arguments = ["debug", "--batch", "--format", "json", "--rules", rules, "-e", program];
    let output = cargo_bin_cmd!("whilst")
        .args(arguments)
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
