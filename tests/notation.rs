//! Rule files of many kinds run, and so do those of the format's first version, which are never edited.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use std::fs;

/// The run's value, or else its store.
#[track_caller]
fn ending(rules: &str, program: &str) -> String {
    let arguments = ["run", "--format", "json", "--rules", rules, "-e", program];
    let output = cargo_bin_cmd!("whilst").args(arguments).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["status"], "value", "{rules}: {program}: {report}");
    match &report["value"] {
        Value::Null => report["store"].to_string(),
        Value::String(text) => text.clone(),
        value => value.to_string(),
    }
}

/// A line `//> PROGRAM ==> ENDING` is a case.
#[test]
fn each_kind_of_language_runs() {
    let mut cases: usize = 0;
    for path in fs::read_dir("tests/rules")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        for line in fs::read_to_string(&path).unwrap().lines() {
            if let Some((program, expected)) =
                line.strip_prefix("//> ").and_then(|case| case.rsplit_once(" ==> "))
            {
                assert_eq!(
                    ending(path.to_str().unwrap(), program),
                    expected,
                    "{path:?}: {program}"
                );
                cases += 1;
            }
        }
    }
    assert!(cases >= 20);
}

#[test]
fn files_of_the_first_version_run() {
    for (name, program, expected) in [
        ("closures", "let rec f n = if n < 1 then 1 else n * f (n - 1) in f 5", "120"),
        ("concurrent", "x := 1; while x <= 3 do x := x * 2", r#"{"x":4}"#),
        ("homework", "and (true) false", "false"),
        ("lambda", r"(\x. \y. x y) (\z. y z)", "λy'. y y'"),
        ("lists", "hd (tl (cons 1 (cons (plus 1 2) nil)))", "3"),
        ("repeat", "x := 0; repeat x := x + 2 until x > 3; x", "4"),
        (
            "typed",
            r"let f = \x: int -> int. x 1 in (f (\y: int. y + 2), fst (true, 3))",
            "(3, true)",
        ),
        ("while", "x := 1; skip; if x < 2 then x - -3 else 0", "4"),
    ] {
        assert_eq!(ending(&format!("tests/rules/v1/{name}.rules"), program), expected);
    }
}
