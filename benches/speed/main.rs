//! `cargo bench` measures the release binary from outside, with CPython beside it. `cargo bench -- NAME` runs one part.

mod algorithms;
mod constructs;
#[path = "../../tests/support/faults.rs"]
mod faults;
mod inference;
mod inquiry;
mod languages;
mod limits;
mod marking;
mod measure;
mod rules;
mod scale;
mod screen;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/terminal.rs"]
mod terminal;

const PARTS: &[(&str, fn())] = &[
    ("algorithms", algorithms::algorithms),
    ("plain", algorithms::plain),
    ("loops", languages::loops),
    ("rules", rules::rules),
    ("faults", inquiry::faults),
    ("explore", inquiry::explore),
    ("constructs", constructs::constructs),
    ("inference", inference::inference),
    ("marking", marking::marking),
    ("rewind", screen::rewind),
    ("keys", screen::keys),
    ("lama", languages::lama),
    ("scale", scale::scale),
    ("limits", limits::limits),
];

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for &(name, part) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}");
            part();
        }
    }
}
