//! Arrays, the Store's rows, and how a run's end is shown.

use super::{BARE, COLOUR, cells, frame, is_redex, open};
use crate::tui::app::App;
use expect_test::{Expect, expect};
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Modifier;

const INSERTION: &str = include_str!("../../../examples/insertion.while");
const SMALL: (u16, u16) = (80, 24);

fn opened(program: &str) -> App {
    open("a.while", program, COLOUR, 100_000)
}

fn lines(buffer: &Buffer) -> Vec<String> {
    let rows = buffer.content.chunks(usize::from(buffer.area.width));
    rows.map(|row| row.iter().map(Cell::symbol).collect()).collect()
}

/// The rows of the Store pane without the small charts, and what its lower border says.
fn store(buffer: &Buffer) -> Vec<String> {
    let lines = lines(buffer);
    let top = lines.iter().position(|line| line.contains("╭ Store")).unwrap();
    let left = lines[top][..lines[top].find("╭ Store").unwrap()].chars().count();
    let mut rows = Vec::new();
    for line in &lines[top + 1..] {
        let inside: String = line.chars().skip(left).collect();
        let is_border = inside.starts_with('╰');
        let inside: String = inside.chars().skip(2).collect();
        let inside = inside.strip_suffix(['│', '╯']).unwrap();
        let inside = inside.split(['▁', '▂', '▃', '▄', '▅', '▆']).next().unwrap();
        rows.push(
            if is_border { inside.trim_matches(['─', ' ']) } else { inside.trim_end() }.into(),
        );
        if is_border {
            break;
        }
    }
    rows
}

fn check(program: &str, keys: &str, expected: Expect) {
    let rows = store(&frame(&mut opened(program), keys, SMALL));
    expected.assert_eq(&format!("{}\n", rows.join("\n").trim_end()));
}

fn is_lit(cell: &Cell) -> bool {
    Some(cell.bg) == COLOUR.changed().bg
}

#[test]
fn an_array_is_a_row_of_cells_over_its_indices() {
    check(
        INSERTION,
        "60G",
        expect![[r#"
            a     │ 2 │ 5 │ 4 │ 1 │ 3 │
                    0   1   ↑i,j    4
            i     2
            item  4
            j     2
        "#]],
    );
    // An index that is one outside the array is still marked.
    check(
        "a := [7, 8]; k := 2; low := 0 - 1; if false then a[k] := a[low] else skip",
        "G",
        expect![[r#"
            a    │ 7 │ 8 │
                 ↑low  1  ↑k
            k    2
            low  -1
        "#]],
    );
}

#[test]
fn a_matrix_is_a_grid_and_a_long_array_is_a_page() {
    let long: Vec<String> = (100..400).map(|it| it.to_string()).collect();
    let program = format!(
        "m := [[1, 2], [3, 40]]; long := [{}]; i := 1; j := 0; n := 200; m[i][j] := long[n]",
        long.join(", ")
    );
    check(
        &program,
        "G",
        expect![[r#"
            i     1
            j     0
            long  …│298│299│300│301│302│…
                    198 199   ↑n    202
            m[0]  │   1 │   2 │
            m[1]  │ 300 │  40 │←i
                      ↑j    1
            n     200
        "#]],
    );
}

#[test]
fn the_cell_that_was_written_is_lit_and_the_one_to_be_read_is_the_redex() {
    let mut app = opened("a := [5, 6, 7]; a[1] := 9; x := a[2]");
    assert_eq!(cells(&frame(&mut app, "2G", SMALL), is_lit), " 5 | 6 | 7 ");
    assert_eq!(cells(&frame(&mut app, "4G", SMALL), is_lit), " 9 ");
    let about_to_read = frame(&mut app, "5G", SMALL);
    assert_eq!(cells(&about_to_read, is_lit), " 9 ");
    assert!(cells(&about_to_read, is_redex).contains(" 7 "));
    let bare = frame(&mut open("a.while", INSERTION, BARE, 999), "60G", SMALL);
    assert!(lines(&bare).concat().is_ascii() && lines(&bare).concat().contains("^i,j"));
}

#[test]
fn a_variable_keeps_its_row_for_the_whole_run() {
    let calls = "fun twice(k) { return 2 * k }; z := 1; b := twice(z); a := twice(b); print(a)";
    for program in [INSERTION, "z := 1; m := 2; while z < 3 do z := z + 1; a := z od", calls] {
        let mut app = opened(program);
        let mut homes = std::collections::HashMap::new();
        for _ in 0..130 {
            for (row, line) in store(&frame(&mut app, "s", SMALL)).iter().enumerate() {
                let name = line.split(' ').next().unwrap().to_owned();
                if ["a", "b", "i", "item", "j", "m", "z"].contains(&name.as_str()) {
                    assert_eq!(*homes.entry(name).or_insert(row), row, "{line} in {program}");
                }
            }
        }
        assert!(homes.len() >= 3);
    }
}

#[test]
fn what_does_not_fit_is_named_and_what_is_in_use_stays() {
    let many: String = "bcdefghijk".chars().map(|name| format!("{name} := 1; ")).collect();
    check(
        &format!("a := [4, 5]; {many}\nif a[0] < k then skip else skip"),
        ":break 2\rc",
        expect![[r#"
            a  │ 4 │ 5 │
                 0   1
            b  1
            c  1
            d  1
            e  1
            f  1
            k  1
            … 4 more: g, h, i, j
        "#]],
    );
}

#[test]
fn the_lecture_layout_has_the_store() {
    for size in [SMALL, (120, 36), (50, 24)] {
        let rows = lines(&frame(&mut opened("x := 41; x + 1"), "vvs", size)).concat();
        assert!(rows.contains("x  41") && !rows.contains("Source"), "{size:?}");
    }
}

#[test]
fn an_array_has_a_column_in_the_loop_table() {
    let table = frame(&mut opened(INSERTION), "60Gt", (120, 50));
    let text = lines(&table).join("\n");
    assert!(text.contains("a[0 1 2 3 4]") && text.contains(" [2 4 4 5 3]"), "{text}");
    let program = "m := [[0, 0, 0, 0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0, 0, 0, 0]]; i := 0;
        while i < 2 do m[i][i + 3] := 7; i := i + 1 od";
    let text = lines(&frame(&mut opened(program), "t", SMALL)).join("\n");
    assert!(text.contains("[0][3] ← 7") && text.contains("[1][4] ← 7"), "{text}");
}

#[test]
fn a_run_that_ends_in_a_statement_has_finished_and_has_no_value() {
    for (program, ending) in [
        ("x := 1; print(x)", "finished"),
        ("x := 1; assert x == 1", "finished"),
        ("fun f(n) { print(n) }; f(2)", "finished"),
        ("begin var y := 2; print(y) end", "finished"),
        ("while true do break od", "finished"),
        ("fun f(n) { print(n); return false }; f(1)", "value false"),
        ("print(1); not true", "value false"),
        ("print(1); false and true", "value false"),
        ("x := 2; print(x); x < 1", "value false"),
    ] {
        let status = lines(&frame(&mut opened(program), "G", SMALL)).pop().unwrap();
        assert!(status.contains(ending), "{program}: {status}");
    }
}

#[test]
fn a_failed_assertion_shows_what_it_read() {
    for (program, values) in [
        ("x := 1; y := 5; assert x < 2 and y < x + 1", "with x = 1, y = 5, `5 < 2` is false"),
        // What the function reads and compares is no part of the assertion.
        (
            "g := 9; fun f(n) { return n * g }; a := [3, 4]; assert f(a[1]) == 35",
            "with a[1] = 4, `36 == 35` is false",
        ),
        ("x := 1; assert x == 1; y := 2; assert y == 3", "with y = 2, `2 == 3` is false"),
    ] {
        let text = lines(&frame(&mut opened(program), "vvG", SMALL)).concat();
        assert!(text.contains(values), "{text}");
    }
}

#[test]
fn the_store_has_the_variables_of_a_thread_that_waits() {
    let mut app = opened("{ var t := 1; a := t } par { var u := 2; b := u }");
    // The second thread declares `u`, and then the first goes on.
    let rows = store(&frame(&mut app, "2as", (120, 36)));
    let heading = rows.iter().position(|row| row == "other threads").expect("a heading");
    assert!(rows[heading + 1].starts_with("u@"), "{rows:?}");
}

#[test]
fn the_line_of_a_call_is_shown_whole_or_not_at_all() {
    for length in 4..40 {
        let name: String = "f".repeat(length);
        let program = format!("fun {name}(a) {{ assert false }}{}{name}(1)", "\n".repeat(11));
        let rows = store(&frame(&mut opened(&program), "G", SMALL));
        let heading = rows.iter().find(|row| row.starts_with("ffff")).expect("a heading");
        assert!(heading.ends_with(", line 12") || !heading.contains(','), "{heading}");
    }
}

#[test]
fn what_a_machine_has_just_pushed_is_marked_alike_in_each_turn_of_a_long_loop() {
    const TURN: u64 = 20;
    let program = "// whilst: --rules machine\nn := 900; total := 10000; while n > 0 do { total := total + n; n := n - 1 }";
    let mut app = open("a.machine", program, COLOUR, 100_000);
    let mut pushed = |step: u64| {
        let screen = frame(&mut app, &format!("g{step}G"), SMALL);
        let marked = cells(&screen, |cell| cell.modifier.contains(Modifier::UNDERLINED));
        marked.replace(|it: char| it.is_ascii_digit(), "0")
    };
    let early: Vec<String> = (20..20 + TURN).map(&mut pushed).collect();
    assert!(early.iter().any(|it| it.contains("total")) && early.iter().any(String::is_empty));
    for step in 1500..1500 + 4 * TURN {
        assert_eq!(pushed(step), early[(step % TURN) as usize], "step {step}");
    }
}
