//! Runs under other rules than the default, against CPython and Maude.

use crate::algorithms::sum_in_maude;
use crate::languages::{ITERATIONS, sum_in_python};
use crate::measure::{Measured, debug, file_of, program, race, row, whilst, whilst_to_exit};

fn sum(bound: u64) -> String {
    format!("i := 0; s := 0; while i <= {} do (s := s + i; i := i + 1)", bound - 1)
}

/// With rewinding on, and the sum checked.
fn sum_by(rules: &str, text: &str, bound: u64) -> Measured {
    let measured: Measured = debug(&["--rules", rules, "-e", text], &["goto end"]);
    let total: String = format!("\"s\":{}", bound * (bound - 1) / 2);
    assert!(measured.output.contains(&total), "{rules}: {}", measured.output);
    measured
}

pub fn rules() {
    let (repeat, concurrent) = (program("repeat.rules"), program("concurrent.rules"));
    let counted: String =
        format!("s := 0; for i := 0 to {} do s := s + i; print s", ITERATIONS - 1);
    for (what, rules, text) in [
        ("the summing loop under nielson", "nielson", sum(ITERATIONS)),
        ("with for and print", "default", counted),
        ("under repeat.rules", &repeat, sum(ITERATIONS)),
        ("under concurrent.rules", &concurrent, sum(ITERATIONS)),
        ("on the abstract machine", "machine", sum(ITERATIONS)),
    ] {
        let [ours, theirs] = race(|| sum_by(rules, &text, ITERATIONS), sum_in_python);
        row(
            what,
            &format!("{:.2}× CPython, {:.0} MB", theirs.seconds / ours.seconds, ours.megabytes),
        );
    }
    against_maude(&repeat);

    let terms: Measured =
        debug(&["--rules", "lambda", &program("factorial.lambda")], &["goto end"]);
    let reply: serde_json::Value = serde_json::from_str(&terms.output).expect("a line of JSON");
    assert_eq!(reply["term"], "λa. λb. a");
    row(
        "6! in the λ-calculus",
        &format!("{} steps, {:.2} s, {:.0} MB", reply["step"], terms.seconds, terms.megabytes),
    );

    let opened = |arguments: &[&str]| {
        (0..10).map(|_| whilst(arguments).seconds).fold(f64::MAX, f64::min) * 1e3
    };
    row("to run `1 + 2`", &format!("{:.1} ms", opened(&["run", "-e", "1 + 2"])));
    row(
        "the same under stlc",
        &format!("{:.1} ms", opened(&["run", "--rules", "stlc", "-e", "1 + 2"])),
    );
    many_rules();
    splits();
    tenfold("statements under concurrent.rules", &concurrent, 10_000, |size| {
        "x := x + 1;\n".repeat(size) + "skip"
    });
    tenfold("levels under context rules", "l1", 10_000, |size| {
        format!("{}1{}", "1 + (".repeat(size), ")".repeat(size))
    });
    tenfold("levels under E[…]", "stlc", 10_000, |size| {
        format!("{}1{}", "1 + (".repeat(size), ")".repeat(size))
    });
}

/// Each goal has 12 entries, and as many as 2¹² ways to take them apart.
fn splits() {
    let twelve = |each: fn(usize) -> String| (0..12).map(each).collect::<Vec<String>>().join(", ");
    let linear = |last: &str| {
        let term = (1..12).fold(last.to_owned(), |rest, it| format!("⟨x{it}, {rest}⟩"));
        format!("{} ⊢ {term} : ?", twelve(|it| format!("x{it} : o")))
    };
    let sequent = |last: &str| format!("{} ⊢ {last}", twelve(|it| format!("p{it} ∧ q{it}")));
    for (what, rules, goals) in [
        ("a linear term of 12 variables", "linear", [linear("x0"), linear("x1")]),
        ("a sequent of 12 formulas", "sequents", [sequent("q11 ∧ p0"), sequent("q11 ∧ r")]),
    ] {
        let rules: String = format!("{}/tests/rules/{rules}.rules", env!("CARGO_MANIFEST_DIR"));
        let [yes, no] = [0, 1].map(|code| {
            let arguments = ["derive", "--rules", &rules, "--goal", &goals[code]];
            whilst_to_exit(code as i32, &arguments).seconds
        });
        row(what, &format!("{yes:.2} s to derive, {no:.2} s to refuse"));
    }
}

fn many_rules() {
    const RULES: usize = 2_000;
    let files = [RULES, 10 * RULES].map(|count| {
        let mut text: String =
            "e ::= n | f e\nn ::= integer\nsmall steps e → e′\nfinal n\n".to_owned();
        text.extend((0..count).map(|n| format!("\n--- R{n}\nf {n} → {}\n", n + 1)));
        let file = tempfile::NamedTempFile::with_suffix(".rules").expect("a temporary file");
        std::fs::write(&file, text).expect("room for a temporary file");
        file
    });
    let run = |index: usize| {
        let rules = files[index].path().to_string_lossy();
        let measured: Measured = whilst(&["run", "--rules", &rules, "-e", "f 1999"]);
        assert!(measured.output.contains("2000"), "{}", measured.output);
        measured
    };
    growth(&format!("a file of {RULES} rules"), race(|| run(0), || run(1)));
}

fn against_maude(repeat: &str) {
    const BOUND: u64 = ITERATIONS / 10;
    let Some(theirs) =
        (0..3).filter_map(|_| sum_in_maude(BOUND)).map(|run| run.seconds).reduce(f64::min)
    else {
        return row("against Maude", "there is no `maude` to compare with");
    };
    let rate = |bound: u64, seconds: f64| bound as f64 / seconds;
    let ours: f64 = (0..3)
        .map(|_| sum_by(repeat, &sum(ITERATIONS), ITERATIONS).seconds)
        .fold(f64::MAX, f64::min);
    row(
        "under repeat.rules",
        &format!("{:.0}× Maude", rate(ITERATIONS, ours) / rate(BOUND, theirs)),
    );
}

fn tenfold(what: &str, rules: &str, size: usize, write: fn(usize) -> String) {
    let files = [size, 10 * size].map(|size| file_of(&write(size)));
    let run =
        |index: usize| whilst(&["run", "--rules", rules, &files[index].path().to_string_lossy()]);
    growth(&format!("{size} {what}"), race(|| run(0), || run(1)));
}

pub fn growth(what: &str, [small, large]: [Measured; 2]) {
    row(
        what,
        &format!(
            "{:.2} s; ten times as many, {:.1}× that",
            small.seconds,
            large.seconds / small.seconds
        ),
    );
}
