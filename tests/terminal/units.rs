//! A Lama program of several files, and one that reads and prints text.

use crate::open;
use crate::terminal::Terminal;
use std::fs;

#[test]
fn the_source_pane_follows_the_run_and_a_saved_unit_is_loaded_again() {
    let folder = tempfile::tempdir().unwrap();
    let (main, unit) = (folder.path().join("a.lama"), folder.path().join("Twice.lama"));
    fs::write(&main, "import Twice;\nwrite (twice (1000))").unwrap();
    fs::write(&unit, "public fun twice (n) {\n  n * 2\n}").unwrap();
    let mut terminal = open(&[main.to_str().unwrap()]);
    terminal.press(":break Twice.lama:2\r").shows("breakpoint 1");
    terminal.press("c").is_at(2).shows("●▶2   n * 2");
    fs::write(&unit, "public fun twice (n) {\n  n * * 2\n}").unwrap();
    terminal.shows("Twice.lama has an error");
    fs::write(&unit, "-- Mended.\npublic fun twice (n) {\n  n * 3\n}").unwrap();
    terminal.shows("reloaded").shows("●▶3   n * 3");
    terminal.press("b").shows(" ▶3   n * 3");
    terminal.press("G").shows("3000").shows("1 import Twice;");
}

#[test]
fn a_line_is_asked_for_as_a_line() {
    let program = r#"printf ("<%s|%s|%d>", readLine (), readLine (), readLine ())"#;
    let mut terminal = open(&["--lang", "lama", "-e", program]);
    terminal.press("G").shows("type a line");
    terminal.press("to be\r").is_at(2).shows("type a line");
    terminal.press("\r").is_at(3).press("\x04").shows("<to be||0>");
}

#[test]
fn printed_control_characters_are_not_obeyed() {
    let program = r#"printf ("a%c[2Jb\nc", 27)"#;
    Terminal::open(&["run", "--lang", "lama", "-e", program], &[]).shows("a␛[2Jb\nc");
}
