//! A newcomer's way to a bug.

use crate::terminal::{ESC, Terminal};
use crate::{cell, click, open};
use vt100::Color;

pub const PRIMES: &str = "examples/miscount.while";
const GCD: &str =
    "a := 1071;\nb := 462;\nwhile b != 0 do {\n  t := a;\n  a := b;\n  b := a % b\n};\ng := a";

const REDEX: Color = Color::Idx(221);
const WRITTEN: Color = Color::Idx(157);

#[test]
fn why_leads_from_a_wrong_count_to_the_test_at_fault() {
    let mut terminal = open(&[PRIMES]);
    terminal
        .press("97Gy\r")
        .shows("because prime was true")
        .shows("line 12 did not run: j * j < i was false, with j = 2, i = 4")
        .shows("further back");
    assert!(cell(&mut terminal, "sum := sum + i").dim());
    assert!(!cell(&mut terminal, "if prime then").dim());
    // The source follows the selected row.
    terminal.press("jjj").shows("while j * j < i").press("\r").is_at(90);
    terminal
        .press(":why not 12\r")
        .shows("Why not · prime := false")
        .shows("j * j < i was false, with j = 2, i = 4");
}

#[test]
fn the_source_marks_the_last_write_and_what_comes_next() {
    let mut terminal = open(&["-e", GCD]);
    terminal.press("wb\rcc").shows("b went from 462 to 0 (line 6)").is_at(18);
    assert_eq!(cell(&mut terminal, "b := a % b  b = 0").bgcolor(), WRITTEN);
    assert_eq!(cell(&mut terminal, "while b != 0 do {").bgcolor(), REDEX);
    // The redex only drops `a := 1071`, which has finished.
    terminal.press("1G").is_at(1).shows("▶2");
    assert_eq!(cell(&mut terminal, "b := 462").bgcolor(), REDEX);
    assert_eq!(cell(&mut terminal, "a := 1071").bgcolor(), WRITTEN);
    // A write that is too far off to be in view is named.
    open(&[PRIMES]).press("91G").is_at(91).shows("line 9: prime = true");
}

#[test]
fn the_hints_offer_the_features_at_80_columns() {
    let mut terminal = open(&[PRIMES]);
    for step in [0, 90, 1090] {
        terminal.press(&format!("{step}G")).is_at(step).shows("y why  w watch  = set");
    }
    click(&mut terminal, "w watch");
    terminal.shows(":watch i").press(ESC).shows("y why");
    terminal.press(":help why\r").shows("why not LINE").shows(":why count");
}

#[test]
fn set_offers_a_variable_that_typing_replaces() {
    open(&[PRIMES])
        .press("97G=")
        .shows(":set count = EXPR")
        .press("prime = false\r")
        .shows("branch 1: prime = false at step 97")
        .press("=\r1 < 2\r")
        .shows("branch 2: prime = true at step 97");
}

#[test]
fn expressions_can_be_watched_and_displayed() {
    // The third `count := count + 1` is step 96.
    open(&[PRIMES])
        .press("20G:display count * 100\r:watch count > 2\rc")
        .shows("count > 2 went from false to true (line 19)")
        .is_at(96)
        .shows("count * 100 = 300")
        .press("U1\r")
        .shows("nothing is displayed");
}

#[test]
fn the_rules_can_be_listed_and_switched() {
    open(&["-e", GCD])
        .press("6bR")
        .shows("▶ default")
        .press(":rules textbok\r")
        .shows("did you mean `textbook`?")
        .press(":rules textb\t\r")
        .shows("started again under the textbook rules")
        .press("c")
        .shows("breakpoint 1: break 6")
        .is_at(9);
}

#[test]
fn the_loop_table_parts_the_runs_of_an_inner_loop() {
    open(&[PRIMES])
        .press("88Gt")
        .shows("line 10: values on entry to each iteration")
        .shows("── entered again ──");
}

#[test]
fn a_failed_premise_is_said_to_fail() {
    open(&["-e", "if 3 then 1 else 2"]).shows("does not hold: 3 is a boolean");
    Terminal::open(&["run", "-e", "if 3 then 1 else 2"], &[])
        .shows("its premise `3 is a boolean` does not hold");
}
