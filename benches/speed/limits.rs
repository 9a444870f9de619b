//! How long a runaway program takes to meet a limit other than that on steps.

use crate::measure::{Measured, row, whilst_to_limit};

/// What runs away, its language, and the program.
const RUNAWAYS: [(&str, &str, &str); 8] = [
    (
        "tripling, with every digit needed",
        "while",
        "x := 1; while (x > 0) (x := x * 3; y := x % 2)",
    ),
    ("squaring", "while", "x := 2; while (x > 0) x := x * x"),
    ("doubling", "while", "x := 1; while (x > 0) x := x + x"),
    ("tripling", "while", "x := 1; while (x != 0) x := x * 3 + 1"),
    (
        "factorials",
        "while",
        "n := 1; x := 1; while (n > 0) (x := x * n; n := n + 1)",
    ),
    (
        "Fibonacci numbers",
        "while",
        "a := 0; b := 1; while (b > 0) (t := a + b; a := b; b := t)",
    ),
    ("calls", "lama", "fun f (n) { 1 + f (n + 1) } f (0)"),
    (
        "live cells",
        "lama",
        "var l = {}; while true do l := [1, 2, 3] : l od",
    ),
];

pub fn limits() {
    for (what, language, program) in RUNAWAYS {
        let run: Measured = whilst_to_limit(&["run", "--lang", language, "-e", program]);
        row(
            what,
            &format!("{:.1} s, {:.0} MB", run.seconds, run.megabytes),
        );
    }
}
