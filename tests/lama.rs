//! Lama programs through the command line.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};

#[track_caller]
fn check(arguments: &[&str], input: &str, expected: Expect) {
    let output = cargo_bin_cmd!("whilst")
        .env("LC_ALL", "C.UTF-8")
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
            {"status":"value","value":"⊥","store":{"a":"[9, 2]","b":"[9, 2]","list":"{2, 5, 4}","ring":"Link (7, ...)","tail":"{5, 4}"},"steps":33,"output":"14\n"}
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
              = hint: give integers with spaces between them, as in --input "3 4". Read came closest, but its premise `the input starts with an integer` does not hold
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
fn stepping_back_takes_output_back_and_reads_the_same_numbers() {
    let commands = ["goto end", "goto 2", "goto end", "why x"].map(|command| ["-x", command]);
    let program = ["debug", "--batch", "--format", "json", "-e", "var x = read (); write (x)"];
    check(
        &[&program, commands.as_flattened()].concat(),
        "7 8",
        expect![[r#"
            {"command":"goto end","step":5,"term":"⊥","store":{"x":7},"line":null,"branch":0,"output":"7\n","stop":"value","outcome":{"status":"value","value":"⊥","store":{"x":7},"steps":5,"output":"7\n"}}
            {"command":"goto 2","step":2,"term":"var x = 7; write (x)","store":{},"line":1,"branch":0,"output":"","stop":"step"}
            {"command":"goto end","step":5,"term":"⊥","store":{"x":7},"line":null,"branch":0,"output":"7\n","stop":"value","outcome":{"status":"value","value":"⊥","store":{"x":7},"steps":5,"output":"7\n"}}
            {"command":"why x","step":5,"term":"⊥","store":{"x":7},"line":null,"branch":0,"output":"7\n","origin":{"variable":"x","value":7,"step":3,"line":1,"reads":[]}}
            exit 0
        "#]],
    );
}

#[test]
fn finish_and_next_know_calls() {
    let commands =
        ["break 9 if i == 2", "continue", "print v", "finish", "delete", "next", "next", "print a"]
            .map(|command| ["-x", command]);
    check(
        &[&["debug", "--batch", "examples/sort.lama"], commands.as_flattened()].concat(),
        "",
        expect![[r#"
            breakpoint 1: break 9 if i == 2
            step 165, line 9, breakpoint 1: break 9 if i == 2  ⟨call insert { scope (x) { call insert { scope (x) { v[i - 1] := x; insert (v, i - 1) } } } }; i := i + 1; while i < length (a) do insert (a, i); i := i + 1 od; write (a[0]), {a ↦ [2, 5, 5, 8, 4], i ↦ 3}⟩
            v = [2, 5, 5, 8, 4]
            step 220, line 11  ⟨call insert { scope (x) { ⊥ } }; i := i + 1; while i < length (a) do insert (a, i); i := i + 1 od; write (a[0]), {a ↦ [1, 2, 5, 8, 4], i ↦ 3}⟩
            deleted 1 breakpoint
            step 223, line 15  ⟨i := i + 1; while i < length (a) do insert (a, i); i := i + 1 od; write (a[0]), {a ↦ [1, 2, 5, 8, 4], i ↦ 3}⟩
            step 228, line 15  ⟨while i < length (a) do insert (a, i); i := i + 1 od; write (a[0]), {a ↦ [1, 2, 5, 8, 4], i ↦ 4}⟩
            a = [1, 2, 5, 8, 4]
            exit 0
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
                          ⟨(x, 1), {}⟩ ⟹ ⟨(ref x, 1), {}⟩                                    σ′(x) = 1
                          ──────────────────────────────────────────────────────────────────────────── Assign
                                                  ⟨x := 1, {}⟩ ⟹ ⟨1, {x ↦ 1}⟩
                                               ────────────────────────────────── Scope
                                               ⟨var x; x := 1, {}⟩ ⟹ ⟨1, {x ↦ 1}⟩
            exit 0
        "#]],
    );
}

#[test]
fn there_is_no_quiz() {
    check(
        &["quiz", "examples/sort.lama"],
        "",
        expect![[r#"
        error: the quiz does not cover Lama
        exit 2
    "#]],
    );
}

#[test]
fn a_watch_sees_the_end_of_a_long_array() {
    let program =
        format!("var a = [{}]; a[1999] := 7; a[1999] := 8; a[100] := 9", ["7"; 2000].join(", "));
    let commands = ["-x", "step 3", "-x", "watch a", "-x", "continue", "-x", "continue", "--batch"];
    let output = cargo_bin_cmd!("whilst")
        .env("LC_ALL", "C.UTF-8")
        .args(["debug", "--lang", "lama", "-e", &program])
        .args(commands)
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("watch 1: a changed, in a part too far in to show"), "{text}");
    assert!(text.contains("to …, 7, 7, 7, 7, 7, 7, 9, 7"), "{text}");
}
