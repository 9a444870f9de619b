//! One table of keys, for dispatch, help and hints.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, End, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Runs a command.
    Run(&'static str),
    /// Starts a command at the prompt.
    Ask(&'static str),
    /// Runs a command on the selected variable.
    OnVariable(&'static str),
    ToggleBreakpoint,
    Speed(isize),
    Focus(isize),
    Scroll(isize),
    Page(isize),
    Zoom,
    Cancel,
}

pub struct Binding {
    pub keys: &'static [KeyCode],
    pub action: Action,
    /// For an action that no command describes.
    pub does: &'static str,
}

const fn run(keys: &'static [KeyCode], command: &'static str) -> Binding {
    Binding {
        keys,
        action: Action::Run(command),
        does: "",
    }
}

const fn bind(keys: &'static [KeyCode], action: Action, does: &'static str) -> Binding {
    Binding { keys, action, does }
}

pub static BINDINGS: &[Binding] = &[
    run(&[Right, Char('s')], "step"),
    run(&[Left, Char('S')], "back"),
    run(&[Char('n')], "next"),
    run(&[Char('N')], "reverse-next"),
    run(&[Char('i')], "iteration"),
    run(&[Char('I')], "reverse-iteration"),
    run(&[Char('o')], "finish"),
    run(&[Char('O')], "reverse-finish"),
    run(&[Char('c')], "continue"),
    run(&[Char('C')], "reverse-continue"),
    run(&[Home, Char('g')], "goto start"),
    run(&[End, Char('G')], "goto end"),
    run(&[Char(' ')], "play"),
    bind(&[Char('b')], Action::ToggleBreakpoint, ""),
    bind(&[Char('w')], Action::OnVariable("watch"), ""),
    bind(&[Char('X')], Action::Ask("delete "), ""),
    run(&[Char('B')], "breakpoints"),
    bind(&[Char('p')], Action::Ask("print "), ""),
    bind(&[Char('y')], Action::OnVariable("why"), ""),
    run(&[Char('t')], "loop"),
    bind(&[Char('=')], Action::OnVariable("set"), ""),
    bind(&[Char('r')], Action::Ask("branch "), ""),
    run(&[Char('D')], "diff"),
    run(&[Char('d')], "derivation"),
    bind(&[Char('x')], Action::Ask("export "), ""),
    run(&[Char('Q')], "quiz"),
    run(&[Char('e')], "edit"),
    run(&[Char('?')], "help"),
    run(&[Char('q')], "quit"),
    bind(&[Char(':')], Action::Ask(""), "type a command"),
    bind(&[Char('+')], Action::Speed(1), "play faster"),
    bind(&[Char('-')], Action::Speed(-1), "play slower"),
    bind(&[Tab], Action::Focus(1), "focus the next pane"),
    bind(&[BackTab], Action::Focus(-1), "focus the pane before"),
    bind(&[Up, Char('k')], Action::Scroll(-1), "up in that pane"),
    bind(&[Down, Char('j')], Action::Scroll(1), "down in that pane"),
    bind(&[PageUp], Action::Page(-1), "page up (--present: back)"),
    bind(&[PageDown], Action::Page(1), "page down (--present: step)"),
    bind(&[Char('z')], Action::Zoom, "zoom that pane"),
    bind(&[Esc], Action::Cancel, "interrupt, or close"),
];

pub fn action_for(key: KeyCode) -> Option<Action> {
    BINDINGS
        .iter()
        .find(|binding| binding.keys.contains(&key))
        .map(|binding| binding.action)
}

impl Binding {
    pub fn command(&self) -> Option<&'static str> {
        match self.action {
            Action::Run(text) | Action::Ask(text) | Action::OnVariable(text) => {
                text.split_whitespace().next()
            }
            Action::ToggleBreakpoint => Some("break"),
            _ => None,
        }
    }
}

pub fn name(key: KeyCode) -> String {
    match key {
        Right => "→".to_owned(),
        Left => "←".to_owned(),
        Up => "↑".to_owned(),
        Down => "↓".to_owned(),
        PageUp => "PgUp".to_owned(),
        PageDown => "PgDn".to_owned(),
        BackTab => "Shift-Tab".to_owned(),
        other => other.to_string(),
    }
}

/// The first key of a command.
pub fn key_of(command: &str) -> String {
    BINDINGS
        .iter()
        .find(|binding| binding.command() == Some(command))
        .map_or(String::new(), |binding| name(binding.keys[0]))
}
