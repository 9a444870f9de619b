//! What a view lists, and what it makes of a key.

use crate::debugger::{Command, Debugger};
use crate::history::Pulse;
use crate::syntax::Span;
use crate::tui::text::Row;
use crate::tui::theme::Theme;
use crossterm::event::KeyCode;
use std::collections::BTreeSet;
use std::rc::Rc;

pub enum Answer {
    Used,
    /// The view stays, and the key does what it does in the panes.
    PassOn,
    /// The view closes, and the key does what it does in the panes.
    Unused,
    Close,
    Run(Command),
}

/// What a view has the Source pane show, in place of the redex.
pub struct Spotlight {
    /// The selected row's code.
    pub span: Option<Span>,
    /// What that kept from running.
    pub passed_over: Option<Span>,
    /// The lines that none of these is on are dimmed.
    pub parts: Option<Rc<BTreeSet<Span>>>,
}

/// What a view lists.
pub trait Content {
    fn title(&self) -> (&str, String);

    fn count(&self) -> usize;

    fn row(&self, index: usize, theme: Theme, debugger: &Debugger, width: usize) -> Row;

    fn most_height(&self, body: u16) -> u16 {
        body
    }

    fn spotlight(&self, _index: usize) -> Option<Spotlight> {
        None
    }

    /// Rows that stay above the others.
    fn head(
        &self,
        _selected: usize,
        _theme: Theme,
        _debugger: &mut Debugger,
        _width: usize,
    ) -> Vec<Row> {
        Vec::new()
    }

    /// The step that Enter jumps to. A view with none scrolls and selects nothing.
    fn step(&self, _index: usize) -> Option<u64> {
        None
    }

    fn enter(&self, index: usize) -> Answer {
        (self.step(index)).map_or(Answer::Close, |step| Answer::Run(Command::Goto(Some(step))))
    }

    /// What a key of its own does with a row.
    fn press(&self, _key: KeyCode, _index: usize) -> Option<Answer> {
        None
    }

    /// Opens or closes a row, and returns the row to select.
    fn unfold(
        &mut self,
        index: usize,
        _opens: bool,
        _debugger: &mut Debugger,
        _pulse: Pulse<'_>,
    ) -> usize {
        index
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "scroll"), ("Esc", "close")]
    }
}
