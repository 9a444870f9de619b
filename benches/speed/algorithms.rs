//! Textbook algorithms against the same in CPython, and the plain step against Maude.

use crate::measure::{
    Measured, binary, debug, file_of, maude, measure, program, python, race, row,
};
use serde_json::Value;
use std::process::Command;

pub fn algorithms() {
    let files = std::fs::read_dir(program("algorithms")).expect("the folder").flatten();
    let names = files.map(|file| file.file_name().to_string_lossy().into_owned());
    let mut names: Vec<String> =
        names.filter_map(|name| Some(name.strip_suffix(".while")?.to_owned())).collect();
    names.sort();
    let ratios: Vec<f64> = names.iter().map(|name| against_python(name)).collect();
    let mean: f64 = (ratios.iter().map(|it| it.ln()).sum::<f64>() / ratios.len() as f64).exp();
    row("the geometric mean", &format!("{mean:.3}× CPython"));
    row("the slowest", &format!("{:.3}× CPython", ratios.into_iter().fold(f64::MAX, f64::min)));
}

/// Both must end with the same `r`.
fn against_python(name: &str) -> f64 {
    let file = |ending: &str| program(&format!("algorithms/{name}.{ending}"));
    let json = |text: &str| -> Value { serde_json::from_str(text).expect("a line of JSON") };
    let in_python = || {
        let measured: Measured = python(&[&program("timed.py"), &file("py")]);
        Measured { seconds: json(&measured.output)[0].as_f64().expect("a time"), ..measured }
    };
    let [ours, theirs] = race(|| debug(&[&file("while")], &["goto end"]), in_python);
    let (reply, ratio): (Value, f64) = (json(&ours.output), theirs.seconds / ours.seconds);
    assert_eq!(reply["store"]["r"], json(&theirs.output)[1], "{name}");
    let (steps, time) = (&reply["step"], ours.seconds * 1e3);
    row(
        name,
        &format!("{ratio:.3}× CPython, {steps} steps, {time:.0} ms, {:.0} MB", ours.megabytes),
    );
    ratio
}

/// Maude's time for so many turns of the summing loop. There is none if it is not installed.
pub fn sum_in_maude(bound: u64) -> Option<Measured> {
    let module: String = std::fs::read_to_string(program("sum.maude")).expect("the module");
    maude(file_of(&module.replace("@N@", &bound.to_string())).path())
}

pub fn plain() {
    const BOUND: u64 = 1_000_000;
    const WHAT: &str = "the summing loop by the rules alone";
    if sum_in_maude(1).is_none() {
        return row(WHAT, "there is no `maude` to compare with");
    }
    let text: String = format!("i := 0; s := 0; while (i < {BOUND}) (s := s + i; i := i + 1)");
    let arguments = ["debug", "--batch", "--format", "json", "-e", &text, "-x", "goto end"];
    let [ours, theirs] = race(
        || measure(Command::new(binary()).args(arguments).env("WHILST_BY_RULES_ALONE", "1")),
        || sum_in_maude(BOUND).expect("it ran before"),
    );
    let total: String = format!("\"s\":{}", BOUND * (BOUND - 1) / 2);
    assert!(ours.output.contains(&total), "{}", ours.output);
    let (ratio, step) = (theirs.seconds / ours.seconds, ours.seconds * 1e9 / (13 * BOUND) as f64);
    row(WHAT, &format!("{ratio:.2}× Maude, {step:.0} ns a step"));
}
