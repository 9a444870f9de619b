//! Lama programs through the command line.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};

#[track_caller]
fn check(arguments: &[&str], input: &str, expected: Expect) {
    let output = cargo_bin_cmd!("whilst")
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(arguments)
        .args(["--lang", "lama"])
        .write_stdin(input)
        .output()
        .unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    expected.assert_eq(&format!("{text}exit {}\n", output.status.code().unwrap()));
}

#[test]
fn run_prints_only_the_output() {
    check(
        &["run", "examples/average.lama"],
        "3 5\n10 0\n",
        expect![[r#"
            6
            exit 0
        "#]],
    );
    check(
        &["run", "examples/counter.lama"],
        "",
        expect![[r#"
        22
        exit 0
    "#]],
    );
}

#[test]
fn the_store_in_json_is_the_globals() {
    check(
        &["run", "examples/sharing.lama", "--format", "json"],
        "",
        expect![[r#"
            {"status":"value","value":"⊥","store":{"a":"[9, 2]","b":"[9, 2]","list":"{2, 5, 4}","ring":"Link (7, ...)","tail":"{5, 4}"},"steps":37,"output":"21\n"}
            exit 0
        "#]],
    );
}

#[test]
fn a_stuck_run_keeps_its_output() {
    check(
        &["run", "-e", "write (read ()); read ()", "--input", "7 x"],
        "",
        expect![[r#"
            7
            stuck: `read` found `x`, which is no integer of 63 bits
             --> -e:1:18
              |
            1 | write (read ()); read ()
              |                  ^^^^^^^
              = hint: give integers with spaces between them, as in --input "3 4". Read came closest, but needs: the input starts with an integer
            exit 1
        "#]],
    );
}

#[test]
fn flags_of_other_languages_are_refused() {
    check(
        &["run", "-e", "1", "--set", "x=1"],
        "",
        expect![[r#"
        error: --set does not apply to Lama, whose programs declare their variables; give numbers with --input
        exit 2
    "#]],
    );
}

#[test]
fn derive_uses_the_published_names() {
    check(
        &["derive", "-e", "var x; x := 1"],
        "",
        expect![[r#"
                                    ───────────────── Const   ───────────────── Expr*ε
                                    ⟨1, {}⟩ ⟹ ⟨1, {}⟩         ⟨ε, {}⟩ ⟹ ⟨ε, {}⟩
        ───────────────────── Ref   ─────────────────────────────────────────── Expr*
        ⟨x, {}⟩ ⟹ ⟨ref x, {}⟩                  ⟨(1), {}⟩ ⟹ ⟨(1), {}⟩
        ──────────────────────────────────────────────────────────── Expr*
                      ⟨(x, 1), {}⟩ ⟹ ⟨(ref x, 1), {}⟩
                      ─────────────────────────────── Assign
                        ⟨x := 1, {}⟩ ⟹ ⟨1, {x ↦ 1}⟩
                     ────────────────────────────────── Scope
                     ⟨var x; x := 1, {}⟩ ⟹ ⟨1, {x ↦ 1}⟩
        exit 0
    "#]],
    );
}
