//! `check` on a class of trees, and on a `→*` that takes all of its limit.

use crate::measure::{Measured, row, whilst, whilst_to_exit, whilst_to_limit};

const STUDENTS: usize = 300;

pub fn marking() {
    let program: &str = "n := 5; f := 1; while n > 0 do (f := f * n; n := n - 1)";
    let tree: String = whilst(&["derive", "-e", program, "--width", "100"]).output;
    let class = tempfile::tempdir().expect("a folder for the class");
    for student in 0..STUDENTS {
        let slip: usize = student % 2;
        let answer: String = tree.replacen("⇓ ⟨60,", "⇓ ⟨61,", slip);
        std::fs::write(class.path().join(format!("{student}.txt")), answer)
            .expect("it can be written");
    }
    let marked: Measured = whilst_to_exit(1, &["check", &class.path().to_string_lossy()]);
    assert_eq!(marked.output.matches(": correct and complete").count(), STUDENTS / 2);
    row(
        &format!("{STUDENTS} trees of {} nodes", tree.matches('⇓').count()),
        &format!("{:.2} s, {:.0} MB", marked.seconds, marked.megabytes),
    );
    let searched: Measured =
        whilst_to_limit(&["check", "-e", "i := 0; while (true) i := i + 1 ->* false"]);
    row(
        "a →* of 10,000,000 steps",
        &format!("{:.2} s, {:.0} MB", searched.seconds, searched.megabytes),
    );
}
