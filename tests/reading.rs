//! Files as people save them, through the binary.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};
use std::fs;

/// Standard output, standard error and the exit code of `whilst run` on a file with those bytes.
fn run(name: &str, bytes: &[u8], flags: &[&str]) -> (String, String, i32) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    let mut command = cargo_bin_cmd!("whilst");
    command.env("LC_ALL", "C.UTF-8");
    let output = command.current_dir(&folder).args(["run", name]).args(flags).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (out, err, output.status.code().unwrap())
}

fn outcome(name: &str, bytes: &[u8], flags: &[&str]) -> Value {
    let (out, err, _) = run(name, bytes, &[flags, &["--format", "json"]].concat());
    serde_json::from_str(&out).unwrap_or_else(|_| panic!("{out}{err}"))
}

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    vec![
        text.into(),
        windows.clone().into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|latin| u8::try_from(latin).unwrap()).collect(),
    ]
}

#[test]
fn however_a_file_is_saved_it_has_the_same_value_and_the_same_error() {
    for (name, sound, broken) in [
        ("a.while", "// é\ngröße := 6;\ngröße × 7\n", "// é\n/* ñ */ 1 + )\n"),
        ("a.simpl", "(* é *)\nlet größe = 6 in\ngröße × 7\n", "// é\n(* ñ *) 1 + )\n"),
        ("a.boolint", "// é\nsucc\n 41\n", "// é\n/* ñ*/ succ )\n"),
        ("a.lama", "-- é\nvar a = 6;\na * 7\n", "-- é\n(* ñ *) 1 + )\n"),
    ] {
        for bytes in as_saved(sound) {
            assert_eq!(outcome(name, &bytes, &[])["value"], json!(42), "{name} {bytes:?}");
        }
        for bytes in as_saved(broken) {
            let error = &outcome(name, &bytes, &[])["error"];
            assert_eq!([&error["line"], &error["column"]], [2, 13], "{name} {bytes:?}");
        }
    }
}

#[test]
fn what_is_no_program_is_refused_in_words() {
    for language in ["while", "simpl", "boolint"] {
        for (bytes, words) in
            [(&b""[..], "empty"), (b" \r\n", "empty"), (b"\x89PNG\r\n\x1a\n\0\0\0\r", "binary")]
        {
            let (out, err, code) = run("a", bytes, &["--lang", language]);
            assert!(out.is_empty() && err.contains(words) && code == 2, "{language}: {err}");
        }
    }
}

#[test]
fn an_error_shows_its_line_with_no_control_character() {
    let (_, err, code) = run("a.while", "/* \x1b[2J 数 */ if x y := 1".as_bytes(), &[]);
    let expected = "\
error: expected `then`, found `y`
 --> a.while:1:19
  |
1 | /* ␛[2J 数 */ if x y := 1
  |                    ^
  = hint: write `then` after the condition of the `if` on line 1
";
    assert_eq!((err.as_str(), code), (expected, 2));
}

#[test]
fn a_warning_does_not_stop_the_run() {
    let found = outcome("a.while", b"x := 5;\nx = x - 1;\nx", &[]);
    assert_eq!([&found["value"], &found["warnings"][0]["line"]], [5, 2]);
}

#[test]
fn each_courses_sample_in_the_manual_runs_with_its_flags() {
    let manual = include_str!("../docs/dialects.md");
    let table = manual.lines().skip_while(|line| !line.starts_with("|---")).skip(1);
    let rows: Vec<&str> = table.take_while(|line| line.starts_with('|')).collect();
    assert!(rows.len() > 10);
    for row in rows {
        let cells: Vec<&str> = row.split(" | ").collect();
        let flags = cells[3].split('`').nth(1).unwrap_or_default().split_whitespace();
        let flags: Vec<&str> = flags.chain(["--set", "x=3"]).collect();
        let found = outcome("a.imp", cells[1].trim_matches('`').as_bytes(), &flags);
        assert_eq!((&found["status"], &found["store"]["x"]), (&json!("value"), &json!(0)), "{row}");
    }
}
