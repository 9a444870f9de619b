//! The typed languages of the library, Hoare logic and CCS, as a student uses them.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

fn whilst(arguments: &[&str], input: &str) -> (i32, String) {
    let output = cargo_bin_cmd!("whilst").args(arguments).write_stdin(input).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn example(file: &str) -> String {
    let text: String = std::fs::read_to_string(format!("examples/{file}")).unwrap();
    text.lines().skip(1).collect::<Vec<&str>>().join(" ")
}

/// The tree of a goal, which `check` must pass with no warning.
fn tree(rules: &str, goal: &str) -> Option<String> {
    let (exit, tree) = whilst(&["derive", "--rules", rules, "--goal", goal], "");
    assert!(exit < 2, "{goal}");
    if exit == 0 {
        let (_, verdict) =
            whilst(&["check", "-", "--rules", rules, "--goal", goal, "--format", "json"], &tree);
        let verdict: Value = serde_json::from_str(&verdict).unwrap();
        assert!(
            verdict["complete"] == true && verdict.get("warnings").is_none(),
            "{tree}{verdict}"
        );
    }
    (exit == 0).then_some(tree)
}

#[test]
fn each_example_has_its_value_and_its_type() {
    for (file, value, own) in [
        ("compose.curry", "λx. λw. x", Some("a → b → a")),
        ("twice.ml", "(81, true)", Some("int × bool")),
        ("monomorphic.ml", "(1, true)", None),
        ("numerals.system-f", "12", Some("Nat")),
        ("point.records", "3", Some("Nat")),
        ("callback.subtyping", "5", Some("Top")),
        ("alias.references", "2", Some("Nat")),
        ("exchange.linear", "(λu: Unit. u, unit)", Some("(Unit ⊸ Unit) ⊗ Unit")),
    ] {
        let (_, printed) = whilst(&["run", &format!("examples/{file}")], "");
        assert_eq!(printed.lines().next(), Some(value), "{file}");
        let rules: &str = file.rsplit('.').next().unwrap();
        let context: &str = if rules == "references" { "∅ | ∅" } else { "∅" };
        let goal: String = format!("{context} ⊢ {} : {}", example(file), own.unwrap_or("?"));
        assert_eq!(tree(rules, &goal).is_some(), own.is_some(), "{file}");
    }
}

#[test]
fn a_goal_is_derived_just_if_it_holds() {
    for (rules, goal, holds) in [
        ("curry", "⊢ λx. x x : ?", false),
        ("curry", "⊢ ? : a → b → a", true),
        ("ml", "Γ ⊢ let id = λx. x in id id : ?", true),
        ("ml", "⊢ λf. let g = f in (g 1, g true) : ?", false),
        ("ml", "⊢ fix (λf. λn. if n ≤ 0 then 1 else n * f (n - 1)) : int → int", true),
        ("system-f", "Γ ⊢ ΛX. λx: X. ΛX. x : ∀X. X → ∀Y. X", true),
        ("system-f", "⊢ ΛX. λx: X. ΛX. x : ∀X. X → ∀Y. Y", false),
        ("records", "{x: Top} → Nat <: {y: Nat, x: Nat} → Top", true),
        ("records", "{y: Nat, x: Nat} → Nat <: {x: Nat} → Nat", false),
        ("records", "⊢ {x = 1, x = {}} : ?", false),
        ("subtyping", "⊢ {x = 1, y = 2} : {y: Top}", true),
        ("references", "∅ | ∅ ⊢ ref 1 := unit : ?", false),
        ("references", "∅ | {ℓ0 ↦ Nat} ⊢ {ℓ0 ↦ 1}", true),
        ("linear", "|- \\p: a * b. let (x, y) = p in (y, x) : a * b -o b * a", true),
        ("linear", "⊢ λx: a. (x, x) : ?", false),
        ("linear", "⊢ λx: a. unit : ?", false),
        ("hoare", "{?} x := x + 1; y := x {y = 2}", true),
        ("ccs", "(a.0 | 'a.0) \\ {a} -τ-> (0 | 0) \\ {a}", true),
        ("ccs", "(a.0 | 'a.0) \\ {a} -a-> ?", false),
        ("ccs", "(a.0 | 'a.0) \\ {a} -'a-> ?", false),
    ] {
        assert_eq!(tree(rules, goal).is_some(), holds, "{goal}");
    }
}

#[test]
fn a_claim_is_tested_on_inferred_types() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("loose.rules");
    let test = |rules: &str| {
        std::fs::write(&file, rules).unwrap();
        let flags =
            ["--claim", "progress", "--seconds", "600", "--max-cases", "3000", "--seed", "1"];
        whilst(&[&["test", file.to_str().unwrap()], &flags[..]].concat(), "")
    };
    assert_eq!(test("extends ml\n").0, 0);
    let (exit, report) = test("extends ml\n\nΓ ⊢ e : τ₁ → τ₂\n--- T-FST\nΓ ⊢ fst e : τ₁\n");
    assert!(exit == 1 && report.contains("e = fst λx. "), "{report}");
}
