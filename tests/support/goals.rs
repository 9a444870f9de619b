//! Asks goals of a rule file, and has trees marked.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use std::io::Write;

/// The exit code, and all that was printed.
pub fn whilst(arguments: &[&str]) -> (i32, String) {
    let output = cargo_bin_cmd!("whilst").args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

pub fn with_file(text: &str, test: impl FnOnce(&str)) {
    let mut file = tempfile::Builder::new().suffix(".rules").tempfile().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    test(file.path().to_str().unwrap());
}

/// A goal's answer is its results, `yes` if it has none, or `no`.
#[track_caller]
pub fn check(rules: &str, cases: &[(&str, &str)]) {
    let answer = |goal: &str| match whilst(&[
        "derive", "--format", "json", "--rules", rules, "--goal", goal,
    ]) {
        (0, json) => {
            let tree: Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
            let results = tree["results"].as_array().into_iter().flatten();
            let results: Vec<&str> = results.map(|it| it.as_str().unwrap()).collect();
            if results.is_empty() { "yes".to_owned() } else { results.join(" / ") }
        }
        (1, _) => "no".to_owned(),
        (_, other) => other,
    };
    let wrong = cases.iter().map(|&(goal, expected)| (goal, expected, answer(goal)));
    let wrong: Vec<_> = wrong.filter(|(_, expected, found)| expected != found).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

pub fn marked(rules: &str, tree: &str) -> i32 {
    whilst(&["check", "--rules", rules, "-e", tree]).0
}
