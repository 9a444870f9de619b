//! Editing rules beside the running debugger.

use crate::open;
use crate::terminal::Terminal;
use std::fs;

const BASE: &str = include_str!("../shown/stack.rules");
const MINE: &str = "extends base.rules

i ::= ... | double

n′ = n + n
------------------------------------------ double
⟨double; c, n :: k, m⟩ ▷ ⟨c, n′ :: k, m⟩
";

#[test]
fn saved_rules_are_loaded_again_at_the_same_step() {
    let folder = tempfile::tempdir().unwrap();
    let [base, mine, log] =
        ["base.rules", "mine.rules", "log"].map(|name| folder.path().join(name));
    fs::write(&base, BASE).unwrap();
    fs::write(&mine, MINE).unwrap();
    let editor = format!("sh -c 'echo \"$@\" >> {}' editor", log.display());
    let arguments = ["--rules", mine.to_str().unwrap(), "-e", "push 21; double; save x; halt"];
    let mut terminal = Terminal::open(&arguments, &[("EDITOR", &editor)]);
    terminal.is_at(0).press("s").is_at(1).shows("42 = 21 + 21");

    terminal
        .press(":edit rule\r")
        .until("the editor", |_| fs::read_to_string(&log).is_ok_and(|it| it.ends_with('\n')));
    let opened: String = fs::read_to_string(&log).unwrap();
    let (line, file) = opened.trim().split_once(' ').unwrap();
    assert!(["+5", "+6"].contains(&line) && file == mine.to_str().unwrap(), "{opened}");

    fs::write(&mine, MINE.replace("n + n", "n * n")).unwrap();
    terminal.shows("reloaded").is_at(1).shows("441 = 21 * 21");
    fs::write(&mine, MINE.replace("n′ :: k, m", "n″ :: k, m")).unwrap();
    terminal.shows("mine.rules has an error").press("s").is_at(2).shows("441 :: nil");
    fs::write(&mine, MINE).unwrap();
    terminal.shows("reloaded").is_at(2).shows("42 :: nil");
    fs::write(
        &base,
        BASE.replace("⟨c, n :: k, m⟩\n\n                n =", "⟨c, 5 :: k, m⟩\n\nn ="),
    )
    .unwrap();
    terminal.shows("10 :: nil").is_at(2);
}

#[test]
fn big_steps_show_their_open_goals() {
    let mut terminal = open(&["--rules", "tests/shown/closures.rules", "-e", "let x = 1 in x + y"]);
    terminal.is_at(0).shows("2 open").press("s").is_at(1).shows("3 open");
    terminal.press("G").is_at(2).shows("`y` is unbound").press("S").is_at(1).shows("E-Var");
}

#[test]
fn rules_without_a_store_get_no_pane_for_one() {
    let mut terminal =
        open(&["--rules", "tests/shown/typed.rules", "-e", "1 + (if 2 then 3 else 4)"]);
    terminal
        .shows("IF-TRUE needs")
        .until("no Store pane", |screen| !screen.contents().contains("Store"));
}
