//! One table of keys, for dispatch, help and hints.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Down, End, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up,
};
use crossterm::event::{KeyEvent, KeyModifiers};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Runs a command.
    Run(&'static str),
    /// Starts a command at the prompt.
    Ask(&'static str),
    /// Runs a command on the selected variable.
    OnVariable(&'static str),
    /// Moves by a step or by a statement, as the layout has it.
    Stride(isize),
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
    /// What the keys do. It is empty if the binding before it speaks for both.
    pub does: &'static str,
}

const fn bind(keys: &'static [KeyCode], action: Action, does: &'static str) -> Binding {
    Binding { keys, action, does }
}

#[rustfmt::skip]
pub static BINDINGS: &[Binding] = &[
    bind(&[Right], Action::Stride(1), "forward, back"),
    bind(&[Left], Action::Stride(-1), ""),
    bind(&[Char('s')], Action::Run("step"), "one small step, or back"),
    bind(&[Char('S')], Action::Run("back"), ""),
    bind(&[Char('n')], Action::Run("next"), "next statement"),
    bind(&[Char('N')], Action::Run("reverse-next"), "statement before"),
    bind(&[Char('i')], Action::Run("iteration"), "next iteration"),
    bind(&[Char('I')], Action::Run("reverse-iteration"), "iteration before"),
    bind(&[Char('o')], Action::Run("finish"), "finish the loop or call"),
    bind(&[Char('O')], Action::Run("reverse-finish"), "back to where it began"),
    bind(&[Char('c')], Action::Run("continue"), "continue to a breakpoint"),
    bind(&[Char('C')], Action::Run("reverse-continue"), "continue backward"),
    bind(&[Home, Char('g')], Action::Run("goto start"), "go to the start"),
    bind(&[End, Char('G')], Action::Run("goto end"), "go to the end"),
    bind(&[Char(' ')], Action::Run("play"), "play, or pause"),
    bind(&[Char('b')], Action::ToggleBreakpoint, "break on this line"),
    bind(&[Char('w')], Action::OnVariable("watch"), "watch a value"),
    bind(&[Char('X')], Action::Ask("delete "), "delete breakpoints"),
    bind(&[Char('Z')], Action::Ask("disable "), "disable, enable them"),
    bind(&[Char('Y')], Action::Ask("enable "), ""),
    bind(&[Char('J')], Action::Ask("source "), "run a file of commands"),
    bind(&[Char('B')], Action::Run("breakpoints"), "list breakpoints"),
    bind(&[Char('p')], Action::Ask("print "), "print an expression"),
    bind(&[Char('P')], Action::Ask("display "), "display one at every step"),
    bind(&[Char('U')], Action::Ask("undisplay "), "stop displaying"),
    bind(&[Char('y')], Action::OnVariable("why"), "why has it this value?"),
    bind(&[Char('f')], Action::Run("calls"), "calls; backtrace"),
    bind(&[Char('K')], Action::Run("backtrace"), ""),
    bind(&[Char('m')], Action::Ask("hide "), "hide, unhide a rule"),
    bind(&[Char('M')], Action::Ask("unhide "), ""),
    bind(&[Char('t')], Action::Run("loop"), "table of the loop"),
    bind(&[Char('=')], Action::OnVariable("set"), "what if: set a variable"),
    bind(&[Char('r')], Action::Ask("branch "), "switch to another branch"),
    bind(&[Char('D')], Action::Run("diff"), "diff of two branches"),
    bind(&[Char('a')], Action::Ask("choose "), "choose a step; all endings"),
    bind(&[Char('A')], Action::Run("outcomes"), ""),
    bind(&[Char('d')], Action::Run("derivation"), "big-step derivation"),
    bind(&[Char('T')], Action::Run("type"), "the term's type"),
    bind(&[Char('R')], Action::Run("rules"), "list the rule sets"),
    bind(&[Char('u')], Action::Run("names"), "definitions: names, in full"),
    bind(&[Char('v')], Action::Run("layout"), "next layout"),
    bind(&[Char('x')], Action::Ask("export "), "export a file; share a step"),
    bind(&[Char('H')], Action::Run("share"), ""),
    bind(&[Char('Q')], Action::Run("quiz"), "quiz from this step"),
    bind(&[Char('E')], Action::Run("edit here"), "edit here; in your editor"),
    bind(&[Char('e')], Action::Run("edit"), ""),
    bind(&[Char('W')], Action::Run("save"), "save; open; list programs"),
    bind(&[Char('F')], Action::Ask("open "), ""),
    bind(&[Char('L')], Action::Run("examples"), ""),
    bind(&[Char('?')], Action::Run("help"), "this help"),
    bind(&[Char('q')], Action::Run("quit"), "quit"),
    bind(&[Char(':')], Action::Ask(""), "type a command"),
    bind(&[Char('+')], Action::Speed(1), "play faster, slower"),
    bind(&[Char('-')], Action::Speed(-1), ""),
    bind(&[Tab], Action::Focus(1), "focus the next pane"),
    bind(&[BackTab], Action::Focus(-1), "focus the pane before"),
    bind(&[Up, Char('k')], Action::Scroll(-1), "up, down in that pane"),
    bind(&[Down, Char('j')], Action::Scroll(1), ""),
    bind(&[PageUp], Action::Page(-1), "page (--present: step)"),
    bind(&[PageDown], Action::Page(1), ""),
    bind(&[Char('z')], Action::Zoom, "zoom that pane"),
    bind(&[Esc], Action::Cancel, "interrupt, or close"),
];

pub fn action_for(key: KeyCode) -> Option<Action> {
    BINDINGS.iter().find(|binding| binding.keys.contains(&key)).map(|binding| binding.action)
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
        // crossterm calls it Return on macOS.
        KeyCode::Enter => "Enter".to_owned(),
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

pub fn key_named(wanted: &str) -> Option<KeyCode> {
    let keys = BINDINGS.iter().flat_map(|binding| binding.keys).copied();
    keys.chain([KeyCode::Enter]).find(|&key| name(key) == wanted)
}

/// The letter of a Ctrl chord. AltGr, which Windows reports as Ctrl and Alt, makes none.
pub fn chord(key: KeyEvent) -> Option<char> {
    let is_chord: bool =
        key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
    key.code.as_char().filter(|_| is_chord)
}
