//! Types beside steps, and inferences to step through, by way of `debug --batch`.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};
use serde_json::{Value, json};

/// The output, and then the errors. The commands are parted by `;`.
fn batch(arguments: &[&str], commands: &str) -> String {
    let mut command = cargo_bin_cmd!("whilst");
    command.current_dir("tests/types").env("LC_ALL", "C.UTF-8").env_remove("COLUMNS");
    command.args(["debug", "--batch"]).args(arguments);
    let output = command.args(commands.split("; ").flat_map(|it| ["-x", it])).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

fn lines(arguments: &[&str], commands: &str) -> Vec<Value> {
    let out: String = batch(&[arguments, &["--format", "json"]].concat(), commands);
    out.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

#[track_caller]
fn run(rules: &str, program: &str, commands: &str, expected: Expect) {
    expected.assert_eq(&batch(&["--rules", rules, "-e", program], commands));
}

/// What `type` gives at each step, from 0 to `last`.
fn types(rules: &str, program: &str, last: usize) -> Vec<Value> {
    let commands: String = vec!["type"; last + 1].join("; step; ");
    let all: Vec<Value> = lines(&["--rules", rules, "-e", program], &commands);
    all.iter().step_by(2).map(|line| line["type"].clone()).collect()
}

#[test]
fn a_type_is_preserved() {
    let kept =
        json!({"status": "typed", "type": "int × bool", "change": "kept", "first": "int × bool"});
    assert_eq!(
        types("stlc", "(λx: int. (x + 1, true)) 2", 2),
        [json!({"status": "typed", "type": "int × bool"}), kept.clone(), kept]
    );
}

#[test]
fn the_step_that_changes_or_loses_a_type_is_named() {
    let all: Vec<Value> = types("careless.rules", "(fst (1, true), 1 + 2)", 2);
    let changed =
        json!({"status": "typed", "type": "bool × int", "change": "changed", "first": "int × int"});
    assert_eq!(all[1]["rule"], "FST");
    assert_eq!(all[2], changed);
    let lost: Value = types("careless.rules", "(if true then 1 else 2) + 3", 1).remove(1);
    assert_eq!([&lost["status"], &lost["change"], &lost["rule"]], ["ill-typed", "lost", "IF-TRUE"]);
}

#[test]
fn an_ill_typed_program_runs_and_may_come_to_have_a_type() {
    let all: Vec<Value> = types("stlc", "if true then 1 else\n  2 + false", 1);
    assert_eq!(all[0]["status"], "ill-typed");
    assert_eq!(all[0]["error"]["line"], 2);
    assert_eq!(all[1], json!({"status": "typed", "type": "int"}));
}

#[test]
fn a_store_is_given_the_types_of_its_values() {
    run(
        "references.rules",
        "!(!(ref (ref 1)))",
        "step 2; type",
        expect![[r#"
        step 2, line 1  ⟨!!ℓ1, {ℓ0 ↦ 1, ℓ1 ↦ ℓ0}⟩
        type int (preserved)
        given {ℓ0 ↦ int, ℓ1 ↦ Ref int}
    "#]],
    );
}

#[test]
fn a_failure_that_another_store_typing_might_mend_is_undecided() {
    let statuses = |all: Vec<Value>| all.iter().map(|it| it["status"].clone()).collect::<Vec<_>>();
    assert_eq!(statuses(types("references.rules", "(ref 1) + 2", 1)), ["ill-typed", "undecided"]);
    assert_eq!(statuses(types("l1", "!l + 1", 0)), ["undecided"]);
    let with_l =
        |program| lines(&["--rules", "l1", "--set", "l=0", "-e", program], "type").remove(0);
    assert_eq!(with_l("!l + 1")["type"]["type"], "int");
    assert_eq!(with_l("!l + true")["type"]["status"], "ill-typed");
}

#[test]
fn no_judgement_is_guessed_to_give_types() {
    run(
        "compiled.rules",
        "1 + 2",
        "type",
        expect![[r#"
        error: these rules have no judgement that gives a program a type
    "#]],
    );
    run(
        "twice.rules",
        "1 + 2",
        "type",
        expect![[r#"
        error: several judgements of these rules could give a program its type; `whilst debug --goal` asks one
    "#]],
    );
}

#[test]
fn an_inferred_type_is_preserved_only_by_one_at_least_as_general() {
    let all: Vec<Value> = types("ml", "if true then λx. x else λx. x + 1", 1);
    assert_eq!(
        all[1],
        json!({"status": "typed", "type": "?a → ?a", "change": "refined", "first": "int → int"})
    );
    let narrowed: Value = types("narrowing.rules", "fst (λx. x, λx. x + 1)", 1).remove(1);
    assert_eq!(
        [&narrowed["type"], &narrowed["first"], &narrowed["change"]],
        ["int → int", "?a → ?a", "changed"]
    );
}

#[test]
fn a_term_with_no_inferred_type_has_the_reason() {
    let found: Value = types("ml", "λi. (i 1, i true)", 0).remove(0);
    let reason: &str = "`i` is `int → ?a` because of `i 1`, and `bool → ?b` because of `i true`";
    assert!(found["error"]["message"].as_str().unwrap().starts_with(reason), "{found}");
}

#[test]
fn the_derivation_is_the_types_where_there_are_no_big_steps() {
    run(
        "ml",
        "(λx. x) 1",
        "derivation; step; derivation",
        expect![[r#"
        T-APP  ∅ ⊢ (λx. x) 1 : int
          T-ABS  ∅ ⊢ λx. x : int → int
          T-INT  ∅ ⊢ 1 : int
        step 1, value 1  1
        T-INT  ∅ ⊢ 1 : int
    "#]],
    );
}

#[track_caller]
fn infer(rules: &str, goal: &str, commands: &str, expected: Expect) {
    expected.assert_eq(&batch(&["--rules", rules, "--goal", goal], commands));
}

#[test]
fn an_inference_steps_both_ways() {
    infer(
        "curry",
        "⊢ λf. λx. f x : ?",
        "step 3; derivation; step; goto end; back 4",
        expect![[r#"
        step 3  ∅ ⊢ λf. λx. f x : ?b → ?d → ?e
          next: VAR, for f : ?b, x : ?d ⊢ f : ?f → ?e
          ABS  ∅ ⊢ λf. λx. f x : ?b → ?d → ?e
            ABS  f : ?b ⊢ λx. f x : ?d → ?e
              APP  f : ?b, x : ?d ⊢ f x : ?e
        ▶       f : ?b, x : ?d ⊢ f : ?f → ?e
        ○       f : ?b, x : ?d ⊢ x : ?f
        step 4  ∅ ⊢ λf. λx. f x : (?f → ?e) → ?d → ?e
          VAR solved ?b = ?f → ?e
          next: VAR, for f : ?f → ?e, x : ?d ⊢ x : ?f
        step 5, derived  ∅ ⊢ λf. λx. f x : (?d → ?e) → ?d → ?e
          VAR solved ?f = ?d
        step 1  ∅ ⊢ λf. λx. f x : ?b → ?c
          ABS solved ?a = ?b → ?c
          next: ABS, for f : ?b ⊢ λx. f x : ?c
    "#]],
    );
}

#[test]
fn why_names_the_premise_that_solved_an_unknown() {
    infer(
        "curry",
        "⊢ λf. λx. f x : ?",
        "why ?b; watch ?b; continue; continue; why ?b",
        expect![[r#"
        ?b (τ₁ of ABS) is not solved yet
        watch 1: watch ?b
        step 4, watch 1: ?b went from unset to ?f → ?e  ∅ ⊢ λf. λx. f x : (?f → ?e) → ?d → ?e
          VAR solved ?b = ?f → ?e
          next: VAR, for f : ?f → ?e, x : ?d ⊢ x : ?f
        step 5, watch 1: ?b went from ?f → ?e to ?d → ?e, derived  ∅ ⊢ λf. λx. f x : (?d → ?e) → ?d → ?e
          VAR solved ?f = ?d
        ?b (τ₁ of ABS) is ?d → ?e
          ?b = ?f → ?e  (step 4, at `f`)  by the premise `Γ(x) = τ` of VAR
            ?f = ?d  (step 5, at `x`)  by the premise `Γ(x) = τ` of VAR
    "#]],
    );
}

#[test]
fn a_goal_with_no_answer_steps_to_its_clash() {
    infer(
        "ml",
        "⊢ (λx. x + true, 2) : ?",
        "goto end; derivation",
        expect![[r#"
        step 5, no derivation  ∅ ⊢ (λx. x + true, 2) : (int → int) × ?c
          fails: x : int ⊢ true : int
          `bool`, which comes from `true`, clashes with `int`, which comes from `x + true`
          T-BOOL cannot give `x : int ⊢ true : int`
          T-PAIR  ∅ ⊢ (λx. x + true, 2) : (int → int) × ?c
            T-ABS  ∅ ⊢ λx. x + true : int → int
              T-ADD  x : int ⊢ x + true : int
        ✓       T-VAR  x : int ⊢ x : int
        ✓         Γ(x) = int
        ✗       T-BOOL  x : int ⊢ true : int
        ○   Γ ⊢ 2 : ?c
    "#]],
    );
}

#[test]
fn next_passes_over_a_premise_and_generalising_is_a_step() {
    let goal: [&str; 4] = ["--rules", "ml", "--goal", "⊢ let i = λx. x in i 1 : ?t"];
    let all: Vec<Value> = lines(&goal, "step; next; next; next; print ?t; why ?t");
    let next = |at: usize| [&all[at]["next"]["rule"], &all[at]["next"]["goal"]];
    assert_eq!(next(0)[0], "T-ABS");
    assert_eq!((&all[1]["step"], next(1)[0]), (&json!(3), &json!("T-LET")));
    assert_eq!(next(2)[0], "T-APP");
    assert_eq!((&all[3]["outcome"]["value"], &all[4]["value"]), (&json!("int"), &json!("int")));
    let last: &Value = all[5]["solutions"].as_array().unwrap().last().unwrap();
    assert_eq!([&last["value"], &last["rule"], &last["premise_of"]], ["int", "T-INT", "T-APP"]);
}

#[test]
fn what_only_a_run_has_is_refused() {
    infer(
        "curry",
        "⊢ λx. x : ?",
        "loop; set ?a = 1; print ?a; why ?z; export a.tex",
        expect![[r#"
        error: an inference has no loops
        error: an inference has no branches; to try a value, write it in the goal
        error: `?a` is not solved at this step
        error: this inference has no unknown `?z`; name one, such as `?a`
        error: an inference has no trace; `whilst derive --goal` writes its tree, and a .svg holds the screen
    "#]],
    );
}

/// The thread of each choice, after these commands.
fn threads(rules: &str, program: &str, commands: &str) -> Vec<Value> {
    let all: Vec<Value> = lines(&["--rules", rules, "-e", program], &format!("{commands}; choose"));
    all.last().unwrap()["choices"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["thread"].clone())
        .collect()
}

#[test]
fn a_thread_keeps_its_number_when_another_has_ended() {
    let program: &str = "(x := 1 par y := 2) par z := 3";
    for rules in ["default", "nielson"] {
        assert_eq!(threads(rules, program, "goto 0"), [1, 2, 3]);
        assert_eq!(threads(rules, program, "step"), [2, 3]);
    }
}

#[test]
fn a_call_belongs_to_the_thread_that_made_it() {
    let program: &str = "proc p is x := 1 end; (call p par call p)";
    assert_eq!(threads("default", program, "step 3"), [1, 2]);
}

#[test]
fn a_choice_that_is_no_race_has_no_thread() {
    assert_eq!(threads("nielson", "x := 1 or x := 2", "goto 0"), [Value::Null, Value::Null]);
}
