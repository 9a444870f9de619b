//! Typing a program, running it, saving it and sharing a step of it.

use crate::terminal::{ESC, RIGHT, Terminal};
use crate::{assert_ends, assert_restored, cell, click, signal};
use std::fs;
use tempfile::{TempDir, tempdir};
use vt100::Color;

const RUN: &str = "\x12";
const SAVE: &str = "\x13";
const UNDO: &str = "\x1a";
const CTRL_C: &str = "\x03";
const CTRL_END: &str = "\x1b[1;5F";
const QUESTION: &str = "Save them?";

/// Runs a line of the shell in a folder, where `whilst` is the binary under test.
fn shell(folder: &TempDir, line: &str) -> Terminal {
    let binary = std::path::Path::new(env!("CARGO_BIN_EXE_whilst"));
    let path = format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let line = format!("cd \"$FOLDER\" && exec {line}");
    let environment = [("PATH", &*path), ("FOLDER", folder.path().to_str().unwrap())];
    Terminal::run("sh", &["-c", &line], &environment)
}

/// An empty page in the language that is so far down the list.
fn new_program(folder: &TempDir, place: usize) -> Terminal {
    let mut terminal = shell(folder, "whilst");
    terminal.shows("New program").press("n").shows("in which language?");
    terminal.press(&"j".repeat(place)).press("\r").shows("type or paste a program");
    terminal
}

fn pasted(text: &str) -> String {
    format!("\x1b[200~{text}\x1b[201~")
}

fn shared(terminal: &mut Terminal) -> String {
    let screen: String = terminal.press("H").shows("Press any key").text();
    terminal.press(" ").shows("? help");
    screen.lines().rfind(|line| line.starts_with("whilst debug")).unwrap().to_owned()
}

fn lacks<'a>(terminal: &'a mut Terminal, text: &str) -> &'a mut Terminal {
    terminal.until(&format!("{text} to go"), |screen| !screen.contents().contains(text))
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_program_is_typed_run_and_shared() {
    let folder = tempdir().unwrap();
    let mut terminal = new_program(&folder, 0);
    terminal.press("n := 3; // it's $HOME\rwhile n > 0 do n := * 1").shows("line 2: expected");
    assert_eq!(cell(&mut terminal, "* 1").bgcolor(), Color::Idx(161));
    assert_eq!(cell(&mut terminal, "while n").fgcolor(), Color::Idx(134));
    // A run is refused, and the cursor goes to the error.
    terminal.press(RUN).shows(" 2:21 ").press("\x1b[3~n -").shows("no errors").press(RUN).is_at(0);
    terminal.press("2b").press(":goto 2\r:set n = 5 + 2\rc").shows("branch 1").shows("n  6");
    let screen: String = terminal.is_at(10).text();
    assert!(screen.contains("untitled.while"), "{screen}");
    let command: String = shared(&mut terminal);
    terminal.press("q").shows(QUESTION).press("n");
    assert_ends(&mut terminal, false);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    let mut again = shell(&folder, &command);
    again.is_at(10).shows("branch 1").shows("it's $HOME").shows("n  6");
    again.press("c").shows("breakpoint 1: break 2").is_at(18).shows("n  5");
}

#[test]
fn what_was_typed_for_a_read_is_shared_and_more_can_follow() {
    let folder = tempdir().unwrap();
    let mut terminal = shell(&folder, "whilst --lang lama -e 'write (read () * 1000 + read ())'");
    terminal.is_at(0).press("G").shows("type an integer").press("42\r").shows("type an integer");
    terminal.press(ESC);
    let command: String = shared(lacks(&mut terminal, "type an integer"));
    shell(&folder, &command)
        .shows("? help")
        .press("G")
        .shows("type an integer")
        .press("7\r")
        .shows("42007");
}

#[test]
fn a_paste_in_another_language_runs_and_is_saved_as_that() {
    let folder = tempdir().unwrap();
    let mut terminal = new_program(&folder, 5);
    terminal.press(&pasted("id = \\x. x\r\nid (id id)\r")).shows("no errors").press(RUN);
    terminal.is_at(0).shows("lambda-value").press("W").shows("Save as which file?");
    terminal.press("mine\r").shows("saved mine.lambda").press("q");
    assert_ends(&mut terminal, false);
    assert_eq!(
        read(&folder, "mine.lambda"),
        "// whilst: --rules lambda-value\nid = \\x. x\nid (id id)\n"
    );
    let mut terminal = new_program(&folder, 1);
    terminal
        .press("1")
        .press(SAVE)
        .shows("Save as")
        .press("a.txt\r")
        .shows("would be read as WHILE");
}

#[test]
fn every_way_out_asks_about_unsaved_text() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("other.while"), "z := 9").unwrap();
    let mut terminal = new_program(&folder, 0);
    terminal.press("x := 41 + 1").shows("no errors");
    let stays = |terminal: &mut Terminal, keys: &str| {
        terminal.press(keys).shows(QUESTION).press(CTRL_C).press(CTRL_C).press("q").press(ESC);
        lacks(terminal, QUESTION).shows("41 + 1");
    };
    for keys in [ESC, CTRL_C, "\x11"] {
        stays(&mut terminal, keys);
    }
    terminal.press(RUN).is_at(0);
    for keys in ["q", CTRL_C, "L", "Fother.while\r"] {
        stays(&mut terminal, keys);
    }
    terminal.press("Fmissing.while\r").shows("no such file");
    // To decline to write over a file is not to agree to lose the text.
    terminal
        .press("L")
        .shows(QUESTION)
        .press("yother.while\r")
        .shows("other.while exists")
        .press("n");
    terminal.shows("nothing was saved").shows("41 + 1");
    terminal.press("Fother.while\r").shows(QUESTION).press("y\r").shows("z := 9");
    assert_eq!(read(&folder, "untitled.while"), "x := 41 + 1");
    terminal.press("L").shows("choose a program").press("q");
    assert_ends(&mut terminal, false);
}

#[test]
fn a_signal_leaves_unsaved_text_in_a_file() {
    let folder = tempdir().unwrap();
    let mut terminal = new_program(&folder, 0);
    signal(terminal.press("x := 1 +").shows("x := 1 +"), "HUP");
    assert_restored(&mut terminal);
    terminal.shows("your text is in");
    let file = fs::read_dir(folder.path()).unwrap().next().unwrap().unwrap();
    assert_eq!(fs::read_to_string(file.path()).unwrap(), "x := 1 +");
}

#[test]
fn an_example_is_edited_with_the_mouse_and_undone() {
    let folder = tempdir().unwrap();
    let mut terminal = shell(&folder, "whilst");
    click(terminal.shows("choose a program").press("e").shows("Ctrl-R"), "5;");
    terminal.press("1").shows("n := 15;").shows("not saved").press(UNDO).shows("n := 5;");
    lacks(&mut terminal, "not saved")
        .press("\x1b[3~3")
        .press(RUN)
        .is_at(0)
        .press("G")
        .shows("acc  6");
}

#[test]
fn a_file_is_not_read_over_typed_text_nor_written_over_unasked() {
    let folder = tempdir().unwrap();
    let write = |text| fs::write(folder.path().join("a.while"), text).unwrap();
    write("x := 1;\ny := 2");
    let mut terminal = shell(&folder, "whilst a.while");
    terminal.is_at(0).press("2bE").shows("Ctrl-R").press("w := 0;\r").press(RUN).is_at(0);
    terminal.press("c").shows("breakpoint 1: break 3");
    assert!(shared(&mut terminal).contains("w := 0"));
    write("other := 5");
    terminal.press("W").shows("changed by another program").press("n").shows("nothing was saved");
    assert_eq!(read(&folder, "a.while"), "other := 5");
    terminal.press("W").shows("Write over it?").press("y").shows("saved a.while").is_at(4);
    assert_eq!(read(&folder, "a.while"), "w := 0;\nx := 1;\ny := 2");
    assert_eq!(shared(&mut terminal), "whilst debug a.while -x 'break 3' -x 'goto 4'");
    write("later := 6");
    terminal
        .shows("reloaded")
        .press("E")
        .shows("Ctrl-R")
        .press(CTRL_END)
        .press("7")
        .shows("later := 67");
}

#[test]
fn a_program_from_an_argument_keeps_its_breakpoints_when_it_is_edited() {
    let folder = tempdir().unwrap();
    let mut terminal = shell(&folder, "whilst -e 'x := 1;\ny := 2'");
    terminal.is_at(0).press("2be").shows("untitled.while").press("w := 0;\r").press(RUN);
    terminal.is_at(0).press("c").shows("breakpoint 1: break 3");
}

#[test]
fn a_file_with_an_error_opens_as_text() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a.while"), "x := 1;\ny := * 2").unwrap();
    let mut terminal = shell(&folder, "whilst");
    terminal.shows("choose a program").press("oa.while\r").shows("line 2: expected").press("3");
    terminal.press(SAVE).shows("saved a.while").press(RUN).is_at(0).press("G").shows("y  6");
}

#[test]
fn a_picture_has_the_screen_with_its_view() {
    let folder = tempdir().unwrap();
    let mut terminal = shell(&folder, "whilst -e 'x := 1 + 2'");
    terminal.is_at(0).press(RIGHT).press("d").shows("B-ASSIGN");
    terminal.press("xslide.svg\r").shows("wrote the screen to slide.svg");
    let picture: String = read(&folder, "slide.svg");
    assert!(
        picture.contains("B-ASSIGN") && picture.contains(">step 1<") && !picture.contains("slide")
    );
}

#[test]
fn a_shared_command_says_that_it_lacks_newer_text() {
    let folder = tempdir().unwrap();
    let mut terminal = shell(&folder, "whilst --rules lambda -e '(\\x. x) a'");
    let screen: String = terminal.is_at(0).shows("Space play").text();
    assert!(!screen.contains("n next"), "{screen}");
    terminal.press("E").shows("Ctrl-R run").press(CTRL_END).press(" more").shows("more");
    terminal.press(ESC).shows("the program from before").press("H").shows("It lacks");
}
