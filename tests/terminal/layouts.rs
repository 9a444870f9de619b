//! Which panes there are, and what they have room for.

use crate::finding::PRIMES;
use crate::open;
use crate::terminal::{LEFT, RIGHT, Terminal};

#[track_caller]
fn has_panes(terminal: &mut Terminal, expected: &str) {
    terminal.until(expected, |screen| {
        let all = ["Source", "Term", "Store", "Rule", "Timeline", "Output"].into_iter();
        let shown = all.filter(|name| screen.contents().contains(&format!("╭ {name} ")));
        shown.collect::<Vec<&str>>().join(" ") == expected
    });
}

#[test]
fn one_key_goes_round_the_layouts() {
    let mut terminal = open(&[PRIMES]);
    has_panes(terminal.press("v"), "Source Store");
    // Each of the first statements is a write and the step that drops it.
    terminal.press(RIGHT).is_at(2).press(RIGHT).is_at(4).press(LEFT).is_at(2).press("s").is_at(3);
    has_panes(terminal.press("v"), "Term Store Rule");
    terminal.press(RIGHT).is_at(4);
    has_panes(terminal.press("v"), "Source Term Store Rule Timeline");
    has_panes(&mut open(&[PRIMES, "--layout", "lecture"]), "Term Store Rule");
}

#[test]
fn the_output_pane_follows_the_end_of_the_output_both_ways() {
    let program = "var i; for i := 0, i < 3000, i := i + 1 do write (7 * i) od";
    let mut terminal = open(&["--layout", "debug", "--lang", "lama", "-e", program]);
    has_panes(&mut terminal, "Source Store Output");
    terminal.press("G").shows("│ 20986 ").shows("│ 20993 ").shows(" finished ");
    terminal.press("g4i").shows("│ 7 ").shows("│ 14 ");
}

#[test]
fn a_small_window_shows_the_whole_store_and_that_the_program_has_finished() {
    let mut terminal = open(&[PRIMES]);
    terminal.press("G").is_at(1090).shows("sum    90").shows(" finished ");
    assert!(!terminal.text().contains(" more"));
    for (program, ending) in [
        ("x := 1", " finished "),
        ("x := 1; skip", " finished "),
        ("if 1 < 0 then x := 1", " finished "),
        ("x := 1; x < 0", " value false "),
        ("x := 1; false", " value false "),
        ("if true then 1 else 2", " value 1 "),
    ] {
        open(&["-e", program]).press("G").shows(&format!("· {ending}"));
    }
}

#[test]
fn the_variables_in_use_stay_in_view_and_numbers_in_names_sort_as_numbers() {
    let program: String = (1..=40).map(|index| format!("x{index} := {index};\n")).collect();
    let mut terminal = open(&["-e", &format!("{program}x39 := x25 + x31")]);
    terminal.press("80G").is_at(80).shows("… 32 more");
    let text: String = terminal.text();
    let names = text.lines().filter_map(|line| line.split("││ x").nth(1)?.split(' ').next());
    assert_eq!(names.take(8).collect::<Vec<&str>>(), ["1", "2", "3", "4", "25", "31", "39", "40"]);
}

#[test]
fn a_large_window_shows_the_whole_source_and_fills_the_answer_to_why() {
    for (columns, rows, least) in [(120, 36, 10), (200, 50, 15)] {
        let mut terminal = open(&[PRIMES]);
        terminal.resize(columns, rows).press("150G").is_at(150);
        terminal.shows(" 1 // Primes").shows("25 }").shows("▶24");
        terminal.press(":why count\r").shows("further back");
        let text: String = terminal.text();
        assert!(text.matches(", line ").count() >= least, "{text}");
    }
}
