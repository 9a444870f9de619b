//! The Store pane.

use super::{load, run_to};
use crate::lang::lama::EXAMPLES;
use crate::semantics::{Pause, Row};
use crate::syntax::Class;
use expect_test::{Expect, expect};

fn example(file: &str) -> &'static str {
    EXAMPLES.iter().find(|example| example.file == file).unwrap().text
}

/// The picture after the last step by `rule`, with `*` on what changed.
fn check_picture(text: &str, rule: &str, (most, width): (usize, usize), expected: Expect) {
    let program = load(text);
    let (mut machine, mut step) = (program.start(), 0);
    while let Some(next) = machine.rule() {
        machine.advance(machine.step() + 1, Pause::NEVER);
        step = if next.name == rule { machine.step() } else { step };
    }
    let words =
        |pieces: &[(Class, String)]| pieces.iter().map(|(_, text)| &**text).collect::<String>();
    let line = |row: &Row| {
        let line = format!(
            "{}{}{}  {}",
            if row.changed { '*' } else { '|' },
            " ".repeat(row.indent),
            words(&row.label),
            words(&row.value)
        );
        format!("{}\n", line.trim_end())
    };
    expected.assert_eq(
        &run_to(&*program, step).picture(most, width).iter().map(line).collect::<String>(),
    );
}

#[test]
fn sharing_and_cycles_are_pictured() {
    check_picture(
        example("sharing.lama"),
        "AssignElem",
        (8, 32),
        expect![[r#"
            |globals
            | a  #1 [9, 2]
            | b  #1 same as a
            | tail  #3 {5, 4}
            | list  #4 2 : #3 {5, 4}
            | ring  #5 Link (7, #5↺)
            *   [1] ← #5
            |output  none yet
        "#]],
    );
}

#[test]
fn a_tree_opens_into_the_rows_that_are_left() {
    check_picture(
        example("tree.lama"),
        "Write",
        (4, 32),
        expect![[r#"
        |globals
        | old  #12 Node (#7, 4, Node (…))
        | new  #17 Node (#7, 4, …)
        *output  1
    "#]],
    );
    check_picture(
        example("tree.lama"),
        "Write",
        (20, 32),
        expect![[r#"
        |globals
        | old  #12 Node (#7, 4, #11)
        |  #7  Node (Leaf, 2, Leaf)
        |  #11  Node (Leaf, 6, Leaf)
        | new  #17 Node (#7, 4, #16)
        |  #16  Node (#15, 6, Leaf)
        |   #15  Node (Leaf, 5, Leaf)
        *output  1
    "#]],
    );
}

#[test]
fn calls_and_closures_are_pictured() {
    check_picture(
        example("sort.lama"),
        "AssignElem",
        (7, 32),
        expect![[r#"
            |insert  depth 2  i 3, x 4
            | v  #1 [1, 2, 4, 5, 8]
            *   [2] ← 4
            |↑ insert:10  v #1, i 4, x 4
            |globals  a #1 [1, 2, 4, …], i 4
            |output  none yet
        "#]],
    );
    check_picture(
        example("sort.lama"),
        "AssignElem",
        (12, 32),
        expect![[r#"
            |insert  depth 2
            | v  #1 [1, 2, 4, 5, 8]
            *   [2] ← 4
            | i  3
            |  x  4
            |↑ insert:10  v #1, i 4, x 4
            |globals
            | a  #1 same as v
            | i  4
            |output  none yet
        "#]],
    );
    check_picture(
        example("counter.lama"),
        "Assign",
        (12, 32),
        expect![[r#"
            |fun@4  depth 1, closure #2
            | ⟨step⟩  10
            * ⟨n⟩  20
            |globals
            | ones  #1 fun@4 ⟨step 1, n 2⟩
            | tens  #2 fun@4 ⟨step 10, n 20⟩
            |output  none yet
        "#]],
    );
    check_picture(
        "fun f (n) { var x = read (); if n then f (n - 1) else (var x = 7; x) fi } f (2)",
        "Init",
        (8, 32),
        expect![[r#"
            |f  depth 3
            | n  0
            |  x  4
            *   x  7
            |↑ f:1  n 1, x -1
            |↑ f:1  n 2, x 3
            |input   0
        "#]],
    );
}

#[test]
fn long_values_are_cut_or_wrapped() {
    let text = "fun to (n) { if n then n : to (n - 1) else {} fi } var l = to (30), s = l.string, m = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]; m[2][1] := 0";
    check_picture(
        text,
        "AssignElem",
        (5, 32),
        expect![[r#"
            |globals
            | l  #30 {30, 29, 28, 27, 26, …}
            | s  #31 "{30, 29, 28, 27, 26, …"
            | m  #35 [[…], […], […]]
            | #34  [7, 0, 9]
            *   [1] ← 0
        "#]],
    );
    check_picture(
        text,
        "AssignElem",
        (16, 32),
        expect![[r#"
            |globals
            | l  #30 {30, 29, 28, 27,
            |         26, 25, 24, 23,
            |         22, 21, 20, 19,
            |         18, 17, 16, 15,
            |         14, 13, 12, …}
            | s  #31 "{30, 29, 28, 27, 26
            |         , 25, 24, 23, 22, 2
            |         1, 20, 19, 18, 17,
            |         16, 15, 14, 13, 12,
            |          11, 10, 9, 8,…"
            | m  #35 [#32, #33, #34]
            |  #32  [1, 2, 3]
            |  #33  [4, 5, 6]
            |  #34  [7, 0, 9]
            *   [1] ← 0
        "#]],
    );
}

#[test]
fn a_picture_keeps_to_its_pane_and_shows_what_changed() {
    for example in EXAMPLES {
        let mut machine = load(example.text).start();
        while let Some(rule) = machine.rule() {
            machine.advance(machine.step() + 1, Pause::NEVER);
            for (most, width) in [(8, 32), (30, 60)] {
                let rows = machine.picture(most, width);
                let length = |row: &Row| {
                    row.label
                        .iter()
                        .chain(&row.value)
                        .map(|(_, text)| text.chars().count())
                        .sum::<usize>()
                };
                assert!(
                    rows.len() <= most + 2
                        && rows.iter().all(|row| row.indent + length(row) + 2 <= width),
                    "{rows:#?}"
                );
                let writes =
                    ["Assign", "AssignElem", "Init", "Array", "Sexp", "Closure", "Read", "Write"]
                        .contains(&rule.name);
                assert!(
                    !writes || rows.iter().any(|row| row.changed),
                    "{} in {}",
                    rule.name,
                    example.file
                );
            }
        }
    }
}
