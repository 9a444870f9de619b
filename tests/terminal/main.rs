//! The debugger in a real pseudo-terminal.
#![cfg(unix)]

mod completion;
mod environment;
mod finding;
mod layouts;
mod rules;
#[path = "../support/terminal.rs"]
mod terminal;
mod types;
mod typing;
mod units;

use std::fs;
use std::process::Command;
use terminal::{ESC, LEFT, RIGHT, Terminal};

fn open(arguments: &[&str]) -> Terminal {
    let mut terminal = Terminal::open(arguments, &[]);
    terminal.is_at(0);
    terminal
}

#[track_caller]
fn assert_restored(terminal: &mut Terminal) {
    terminal.until("the terminal to be restored", |screen| {
        !screen.alternate_screen()
            && !screen.hide_cursor()
            && !screen.bracketed_paste()
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    });
}

#[track_caller]
fn assert_ends(terminal: &mut Terminal, by_signal: bool) {
    assert_restored(terminal);
    assert_eq!(terminal.child.wait().unwrap().success(), !by_signal);
    assert!(
        terminal.modes().contains("ICANON") && terminal.modes().contains("ECHO "),
        "{}",
        terminal.modes()
    );
}

fn signal(terminal: &Terminal, name: &str) {
    let command = format!("kill -{name} {}", terminal.child.process_id().unwrap());
    assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
}

/// The row and the column, from 1, at which some text starts.
#[track_caller]
fn find(terminal: &mut Terminal, text: &str) -> (usize, usize) {
    terminal.shows(text);
    let rows = terminal.parser.screen().rows(0, 200).enumerate();
    { rows }
        .find_map(|(row, line)| Some((row + 1, line[..line.find(text)?].chars().count() + 1)))
        .unwrap()
}

#[track_caller]
fn cell(terminal: &mut Terminal, text: &str) -> vt100::Cell {
    let (row, column) = find(terminal, text);
    terminal.parser.screen().cell(row as u16 - 1, column as u16 - 1).unwrap().clone()
}

/// Clicks the first character of some text.
fn click(terminal: &mut Terminal, text: &str) {
    let (row, column) = find(terminal, text);
    terminal.press(&format!("\x1b[<0;{column};{row}M\x1b[<0;{column};{row}m"));
}

#[test]
fn forward_backward_resize_and_quit() {
    let mut terminal = open(&["examples/factorial.while"]);
    assert!(terminal.parser.screen().alternate_screen() && !terminal.modes().contains("ICANON"));
    terminal.press(&RIGHT.repeat(5)).is_at(5).shows("the loop has unfolded").shows("if n > 1 then");
    terminal.press(LEFT).is_at(4).shows("Rule · SS-WHILE");
    terminal.press("G").is_at(60).shows(" finished ");
    terminal
        .resize(120, 40)
        .until("a wider frame", |screen| screen.cell(0, 119).unwrap().contents() == "╮")
        .is_at(60);
    terminal.resize(20, 5).press("I").is_at(56);
    terminal.press("q");
    assert_ends(&mut terminal, false);
}

#[test]
fn the_terminal_is_restored_after_ctrl_c_and_sigterm_also_in_a_long_run() {
    let mut terminal = open(&["examples/billion.while"]);
    terminal
        .press("G")
        .shows("Esc stops")
        .press(ESC)
        .shows("interrupted")
        .press("G")
        .shows("Esc stops")
        .press("\x03");
    assert_ends(&mut terminal, false);
    let mut terminal = open(&["examples/billion.while"]);
    terminal.press("G").shows("Esc stops");
    signal(&terminal, "TERM");
    assert_ends(&mut terminal, true);
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_the_process_is_continued() {
    let mut terminal = open(&["examples/gcd.while"]);
    assert_restored(terminal.press("3s").is_at(3).press("\x1a"));
    // A signal that comes before the process has stopped is lost, so it is sent until it takes.
    let wake = format!(
        "while kill -CONT {} 2>/dev/null; do :; done",
        terminal.child.process_id().unwrap()
    );
    let mut waker = Command::new("sh").args(["-c", &wake]).spawn().unwrap();
    terminal.is_at(3);
    waker.kill().and_then(|()| waker.wait()).unwrap();
    terminal.press("q");
    assert_ends(&mut terminal, false);
}

#[test]
fn the_picker_opens_an_example() {
    Terminal::open(&[], &[])
        .shows("choose a program")
        .press("j\r")
        .is_at(0)
        .shows("Source · gcd.while");
}

#[test]
fn the_mouse_sets_breakpoints_and_jumps() {
    let mut terminal = open(&["examples/factorial.while"]);
    click(&mut terminal, "4   acc := acc");
    terminal.shows("breakpoint 1: break 4").press("c").is_at(8).shows("of 60");
    click(&mut terminal, "┤");
    terminal.is_at(60).press("C").is_at(47);
    for (hint, step) in [("←→ step", 46), ("→ step", 47), ("iteration  o", 56)] {
        click(terminal.shows(hint), hint);
        terminal.is_at(step);
    }
}

#[test]
fn the_prompt_completes_and_recalls_and_views_jump() {
    let mut terminal = open(&["examples/factorial.while"]);
    terminal.press(":got\t30\r").is_at(30).press("g").is_at(0).press(":\x1b[A\r").is_at(30);
    terminal.press(":why acc\r").shows("step 25, line 4").press("j\r").is_at(12);
    terminal.press("t").shows("Loop · line 3").press("jj\r").is_at(30);
    terminal.press("d").shows("B-WHILETRUE").press("gj\r").is_at(0);
    terminal.press("++++++ ").is_at(60);
}

#[test]
fn a_saved_file_is_loaded_again_and_its_breakpoints_follow() {
    let folder = tempfile::tempdir().unwrap();
    let (file, spare) = (folder.path().join("a.while"), folder.path().join("spare"));
    let save = |text| fs::write(&spare, text).and_then(|()| fs::rename(&spare, &file)).unwrap();
    save("x := 1;\ny := 2");
    let editor = format!("cp -f {} ", spare.display());
    let editor = format!("sh -c '{editor} \"$2\"' editor");
    let mut terminal = Terminal::open(&[file.to_str().unwrap()], &[("EDITOR", &editor)]);
    terminal.is_at(0).press(":break 2\r").shows("breakpoint 1");
    save("x := 1;\ny := * 2");
    terminal.shows("a.while has an error").shows("▲ expected").press("s").is_at(1);
    save("x := 1;\nz := 7;\ny := 2");
    terminal.shows("reloaded").press("c").is_at(4).shows("breakpoint 1: break 3");
    fs::write(&spare, "x := 41 + 1;\nz := 7;\ny := x").unwrap();
    terminal.press("e").shows("41 + 1").shows("reloaded").press("G").shows("y = 42");
    fs::remove_file(&file).unwrap();
    terminal.shows("a.while has been deleted").shows("a.while is gone");
    save("x := 5");
    terminal
        .shows("reloaded")
        .until("the notice to go", |screen| !screen.contents().contains("is gone"));
}

#[test]
fn a_read_is_asked_for_once() {
    let mut terminal = open(&["--lang", "lama", "-e", "write (read () * 1000 + 1)"]);
    terminal
        .press("G")
        .shows("type an integer")
        .press("x\r")
        .shows("`x` is not an integer")
        .press("\x7f42\r")
        .shows("42001");
    terminal
        .press("g")
        .is_at(0)
        .until("the output to go", |screen| !screen.contents().contains("42001"));
    terminal.press("G").shows("42001");
    assert!(!terminal.text().contains("type an integer"));
}

#[test]
fn a_quiz_explains_wrong_answers_and_ends_with_the_score() {
    let mut terminal = open(&["quiz", "-e", "x := 1 + 2"]);
    assert!(!terminal.text().contains("SS-"));
    terminal.press("\r").shows("✗").shows("SS-ASSIGNCONTEXT");
    terminal
        .press(RIGHT)
        .press("\r")
        .shows("Which rule")
        .press("opred\r")
        .is_at(1)
        .shows("✓ SS-OPREDUCTION");
    terminal.press("\r").shows("Which rule");
    for _ in 0..2 {
        click(&mut terminal, "SS-VAR");
    }
    terminal
        .shows("✗")
        .press("assign\r")
        .shows("Score: 2 of 4")
        .shows("SS-ASSIGNREDUCTION (missed 1×)")
        .press("q");
    assert_restored(&mut terminal);
    terminal.shows("Rules to revise");
}

#[test]
fn a_long_export_shows_its_progress_and_esc_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let (program, trace) = (folder.path().join("a.while"), folder.path().join("a.txt"));
    fs::write(&program, "x := 1 + 2;\n".repeat(3000)).unwrap();
    fs::write(&trace, "old").unwrap();
    open(&[program.to_str().unwrap()])
        .press("G")
        .shows(" finished ")
        .press(&format!(":export --force {}\r", trace.display()))
        .shows("Esc stops")
        .press(ESC)
        .shows("interrupted; nothing was written");
    assert_eq!(fs::read_to_string(&trace).unwrap(), "old");
}
