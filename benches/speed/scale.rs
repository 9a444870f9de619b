//! Ten times the program should cost about ten times the time and memory.

use crate::measure::{file_of, race, row, whilst};

/// What the program is, its smaller size, and how to write one of a size.
type Family = (&'static str, usize, fn(usize) -> String);

const FAMILIES: [Family; 6] = [
    ("statements", 20_000, |size| format!("x := 0;\n{}", "x := x + 1;\n".repeat(size))),
    ("terms of a sum", 10_000, |size| format!("x := 0{}", " + 1".repeat(size))),
    ("nested brackets", 500, |size| format!("x := {}1{}", "(1 + ".repeat(size), ")".repeat(size))),
    ("elements of an array", 10_000, |size| format!("a := [{}0]; 0", "1 + 2, ".repeat(size))),
    ("operands of a print", 10_000, |size| format!("print {}0", "1 + 2, ".repeat(size))),
    ("digits", 10_000, |size| format!("x := {} + 1", "7".repeat(size))),
];

pub fn scale() {
    for (what, size, write) in FAMILIES {
        let files = [size, 10 * size].map(|size| file_of(&write(size)));
        let run = |index: usize| whilst(&["run", &files[index].path().to_string_lossy()]);
        let [small, large] = race(|| run(0), || run(1));
        let time: String =
            format!("{:.1}× the time ({:.2} s)", large.seconds / small.seconds, large.seconds);
        row(
            &format!("{size} to {} {what}", 10 * size),
            &format!(
                "{time}, {:.1}× the memory ({:.0} MB)",
                large.megabytes / small.megabytes,
                large.megabytes
            ),
        );
    }
}
