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
