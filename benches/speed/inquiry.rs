//! How soon `test` finds planted faults, and `explore` against Maude's `search`.

use crate::faults::FAULTS;
use crate::measure::{Measured, file_of, maude, program, race, row, whilst, whilst_to_exit};
use serde_json::Value;

const SEEDS: u64 = 5;

pub fn faults() {
    for fault in FAULTS {
        let rules = file_of(&fault.rules());
        let path = rules.path().to_string_lossy();
        let mut slowest: f64 = 0.0;
        let mut largest: (u64, Value) = (0, Value::Null);
        for seed in (0..SEEDS).map(|seed| seed.to_string()) {
            let run: Measured = whilst_to_exit(
                1,
                &["test", &path, "--claim", fault.claim, "--seed", &seed, "--format", "json"],
            );
            let answer: Value = last_line(&run);
            slowest = slowest.max(run.seconds);
            if let Some(size) = answer["size"].as_u64().filter(|&size| size > largest.0) {
                largest = (size, answer["counterexample"]["e"].clone());
            }
        }
        row(
            fault.name,
            &format!("{slowest:.2} s, {} symbols (least {}): {}", largest.0, fault.size, largest.1),
        );
    }
}

fn last_line(run: &Measured) -> Value {
    serde_json::from_str(run.output.lines().last().unwrap_or_default()).expect("a line of JSON")
}

/// Two threads that each add 1 to `x`, so many times and with no lock.
fn explore_race(iterations: u32) -> Measured {
    let thread = |i: &str, t: &str| {
        format!("(while {i} ≤ {iterations} do ({t} := x; x := {t} + 1; {i} := {i} + 1))")
    };
    let text: String = format!("{} par {}", thread("i", "t"), thread("j", "u"));
    let rules: String = program("concurrent.rules");
    let set =
        ["i=1", "j=1", "t=0", "u=0", "x=0"].into_iter().flat_map(|binding| ["--set", binding]);
    let arguments = [
        "explore",
        "--rules",
        &rules,
        "-e",
        &text,
        "--max-configurations",
        "1e8",
        "--format",
        "json",
    ];
    whilst(&arguments.into_iter().chain(set).collect::<Vec<&str>>())
}

pub fn explore() {
    const ITERATIONS: u32 = 6;
    let module: String = std::fs::read_to_string(program("search.maude")).expect("the module");
    let module = file_of(&module.replace("@N@", &ITERATIONS.to_string()));
    if maude(module.path()).is_some() {
        let [ours, theirs] =
            race(|| explore_race(ITERATIONS), || maude(module.path()).expect("Maude"));
        let count: Value = last_line(&ours)["configurations"].clone();
        let states: Option<&str> =
            theirs.output.rsplit("states: ").next().and_then(|rest| rest.split(' ').next());
        assert_eq!(states, Some(count.to_string().as_str()));
        row(
            &format!("{count} configurations"),
            &format!("{:.3} s, {:.1}× Maude", ours.seconds, theirs.seconds / ours.seconds),
        );
    } else {
        row("against Maude", "there is no `maude` to compare with");
    }
    let large: Measured = explore_race(25);
    row(
        &format!("{} configurations", last_line(&large)["configurations"]),
        &format!("{:.1} s, {:.0} MB", large.seconds, large.megabytes),
    );
}
