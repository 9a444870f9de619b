//! WHILE's calls and arrays at sizes where copying either would show.

use crate::measure::{Measured, debug, file_of, row};

pub fn constructs() {
    let depth = |calls: u32| {
        let text =
            format!("fun f(n) {{ if n = 0 then return 0; return 1 + f(n - 1) }} y := f({calls})");
        let commands = ["goto end", "back 1", "break if n = 0", "reverse-continue", "goto start"];
        let measured: Measured = debug(&["-e", &text], &commands);
        assert!(measured.output.contains(&format!("\"y\":{calls}")));
        measured
    };
    let [shallow, deep] = [10_000, 100_000].map(depth);
    row(
        "100,000 calls deep, and back",
        &format!(
            "{:.2} s, {:.0} MB, {:.1}× a tenth as deep",
            deep.seconds,
            deep.megabytes,
            deep.seconds / shallow.seconds
        ),
    );

    // Fewer would be lost in the time that the long array takes to read.
    const WRITES: usize = 20_000_000;
    let seconds = |length: usize, writes: usize| {
        let elements: String = vec!["0"; length].join(", ");
        let file = file_of(&format!(
            "a := [{elements}]; for i := 1 to {writes} do a[i % {length}] := i; a := 0"
        ));
        let measured: Measured = debug(&[&file.path().to_string_lossy()], &["goto end"]);
        assert!(measured.output.contains(&format!("\"i\":{writes}")));
        measured.seconds
    };
    let [short, long] =
        [100, 100_000].map(|length| (seconds(length, WRITES) - seconds(length, 1)) / WRITES as f64);
    row(
        "a write to an array of 100,000 elements",
        &format!("{:.0} ns, {:.1}× one to an array of 100", long * 1e9, long / short),
    );
}
