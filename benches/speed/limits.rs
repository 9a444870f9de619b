//! How long a runaway program takes to meet a limit other than that on steps, and a vast one to be refused.

use crate::measure::{Measured, file_of, row, whilst_to_exit, whilst_to_limit};

/// What runs away, its language, and the program.
const RUNAWAYS: [(&str, &str, &str); 10] = [
    (
        "tripling, with every digit needed",
        "while",
        "x := 1; while (x > 0) (x := x * 3; y := x % 2)",
    ),
    ("squaring", "while", "x := 2; while (x > 0) x := x * x"),
    ("doubling", "while", "x := 1; while (x > 0) x := x + x"),
    ("tripling", "while", "x := 1; while (x != 0) x := x * 3 + 1"),
    ("factorials", "while", "n := 1; x := 1; while (n > 0) (x := x * n; n := n + 1)"),
    ("Fibonacci numbers", "while", "a := 0; b := 1; while (b > 0) (t := a + b; a := b; b := t)"),
    ("an array that doubles", "while", "a := [1]; while true do a := [a, a]"),
    ("WHILE's calls", "while", "fun f(n) { return 1 + f(n + 1) }; f(0)"),
    ("calls", "lama", "fun f (n) { 1 + f (n + 1) } f (0)"),
    ("live cells", "lama", "var l = {}; while true do l := [1, 2, 3] : l od"),
];

/// How the language is chosen, and what is repeated to the largest size that a file may have.
const VAST: [(&str, &str, &str); 4] = [
    ("--lang", "while", "1+"),
    ("--lang", "simpl", "let x=1 in "),
    ("--lang", "lama", "1:"),
    ("--rules", "stlc", "1+"),
];

pub fn limits() {
    for (what, language, program) in RUNAWAYS {
        let run: Measured = whilst_to_limit(&["run", "--lang", language, "-e", program]);
        row(what, &format!("{:.1} s, {:.0} MB", run.seconds, run.megabytes));
    }
    for (flag, language, link) in VAST {
        let file = file_of(&(link.repeat((16 << 20) / link.len() - 1) + "1"));
        let run: Measured =
            whilst_to_exit(2, &["run", flag, language, &file.path().to_string_lossy()]);
        row(
            &format!("refusing 16 MB of `{link}` in {language}"),
            &format!("{:.1} s, {:.0} MB", run.seconds, run.megabytes),
        );
    }
}
