//! The commands that findings come with, run by a real shell.

#![cfg(unix)]

use serde_json::{Value, json};
use std::process::Command;
use tempfile::TempDir;

/// It has a leading `-`, a comment, both quotes, a tab, and what a shell or `printf` would act on.
const RACE: &str = "-1; // it's \"$HOME\" `id` \\n \\c 100%s \x1b[2J ≤\n\tx := 7 % 4;\n(x := x + 1) par (x := x × 2)\n";

fn folder(program: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("run"), program).unwrap();
    folder
}

/// In the script, `whilst` is the binary, and `$P` is the text of the file `run`.
fn shell(folder: &TempDir, script: &str) -> String {
    let script = format!("whilst() {{ \"$WHILST\" \"$@\"; }}; P=$(cat run); {script}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).env("WHILST", env!("CARGO_BIN_EXE_whilst"));
    let output = shell.env("LC_ALL", "C.UTF-8").current_dir(folder.path()).output().unwrap();
    assert!(!output.stdout.is_empty(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The outcome of a command, as `run` gives it. Standard input holds a number that no replay may read.
fn outcome(folder: &TempDir, command: &str) -> Value {
    let arguments: &str = command.strip_prefix("whilst ").unwrap();
    let script = format!("echo 99 | whilst run {arguments} --format json");
    serde_json::from_str(&shell(folder, &script)).unwrap()
}

/// What the commands that `script` prints give at `pointer`.
fn replayed(program: &str, script: &str, pointer: &str) -> Value {
    let folder = folder(program);
    let report: String = shell(&folder, script);
    assert!(!report.contains(['\x1b', '\t']), "{report}");
    let commands = report.lines().map(str::trim).filter(|line| line.starts_with("whilst "));
    commands.map(|command| outcome(&folder, command).pointer(pointer).cloned()).collect()
}

#[test]
fn each_ending_of_a_program_of_several_lines_is_replayed() {
    for script in [
        r#"whilst explore -e "$P""#,
        r#"whilst explore -e "$P" --ascii"#,
        "cat run | whilst explore -",
        "cat run | whilst explore /dev/stdin",
        "whilst explore ./run",
    ] {
        let mut values = replayed(RACE, script, "/store/x").as_array().unwrap().clone();
        values.sort_by_key(Value::as_i64);
        // From 3, either thread's write is lost, or one runs after the other.
        assert_eq!(values, [4, 6, 7, 8], "{script}");
    }
}

#[test]
fn a_file_that_is_named_like_a_subcommand_is_given_as_a_path() {
    assert!(shell(&folder("1"), "whilst explore run").contains("whilst ./run\n"));
}

#[test]
fn compared_programs_are_replayed_from_text_and_from_json() {
    let program = "// it's\ny := read();\n\ty := y + 1";
    let script = r#"whilst compare -e "$P" -e 'y := read()' --input '-5'"#;
    assert_eq!(replayed(program, script, "/store/y"), json!([-4, -5]));
    let folder = folder(program);
    let answer: Value =
        serde_json::from_str(&shell(&folder, &format!("{script} --format json"))).unwrap();
    let command: &str = answer["left"]["command"].as_str().unwrap();
    assert_eq!(outcome(&folder, command)["store"]["y"], -4);
    assert_eq!(shell_words::split(command).unwrap()[2], program);
}

#[test]
fn a_store_of_a_range_is_replayed_with_its_input() {
    let program = "# divides\ny := read();\nz := y / n";
    let script = r#"echo 6 | whilst run -e "$P" --set n=-1..1"#;
    assert_eq!(replayed(program, script, "/store"), json!([{"n": 0, "y": 6}]));
    let script = r#"whilst run -e "$P" --set n=1..2 --input ''"#;
    assert_eq!(replayed(program, script, "/error/kind"), json!(["input"]));
}
