//! The tree of calls, and the calls that are running.

use super::content::{Content, Spotlight};
use super::outline::{Item, Outline};
use crate::debugger::{CallRow, Called, Debugger};
use crate::history::Pulse;
use crate::report::reply::calls;
use crate::semantics::{Fate, grouped};
use crate::syntax::Span;
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use std::rc::Rc;

impl Item for CallRow {
    fn is_leaf(&self) -> bool {
        CallRow::is_leaf(self)
    }

    fn children(&self, debugger: &mut Debugger, pulse: Pulse<'_>) -> Option<Vec<(CallRow, bool)>> {
        let rows: Vec<CallRow> = debugger.calls_below(self, pulse).ok()?;
        Some(rows.into_iter().map(|row| (row, false)).collect())
    }
}

/// The source keeps about half of the height, to show where the selected call is written.
fn most_height(body: u16) -> u16 {
    if body < 16 { body } else { body * 3 / 5 }
}

fn at_site(site: Span) -> Option<Spotlight> {
    Some(Spotlight { span: Some(site), passed_over: None, parts: None })
}

/// The right of a row, or only its last part if the whole does not fit.
pub fn with_place(row: Row, when: &str, theme: Theme, width: usize) -> Row {
    let line: &str = when.rsplit(", ").next().unwrap_or_default();
    let when: &str = if row.width() + when.chars().count() < width { when } else { line };
    text::justified(row, theme.span(when, theme::FAINT).into(), width.min(140))
}

pub struct Calls {
    tree: Outline<CallRow>,
    /// The innermost call in view that the run is in.
    current: Option<Rc<Called>>,
    so_far: Option<String>,
}

impl Calls {
    /// It is opened toward the current step, and then further while there is room. With it comes the row to select.
    pub fn new(
        rows: Vec<CallRow>,
        body: u16,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> (Calls, usize) {
        let mut view =
            Calls { tree: Outline::of(rows), current: None, so_far: calls::so_far(debugger) };
        view.open_toward_cursor(debugger, pulse);
        let room: usize = usize::from(most_height(body).saturating_sub(2));
        let (mut index, mut depth) = (0, 0);
        while view.tree.nodes.len() < room && view.tree.nodes.iter().any(|node| node.depth >= depth)
        {
            match view.tree.nodes.get(index) {
                Some(node) if node.depth == depth && matches!(node.item, CallRow::Call(_)) => {
                    view.tree.open(index, debugger, pulse);
                    index += 1;
                }
                Some(_) => index += 1,
                None => (index, depth) = (0, depth + 1),
            }
        }
        let selected: Option<usize> = view.current.as_ref().and_then(|called| view.row_of(called));
        (view, selected.unwrap_or(0))
    }

    fn row_of(&self, called: &Called) -> Option<usize> {
        let is_it = |row: &CallRow| matches!(row, CallRow::Call(call) if *call.called == *called);
        self.tree.nodes.iter().position(|node| is_it(&node.item))
    }

    fn open_toward_cursor(&mut self, debugger: &mut Debugger, pulse: Pulse<'_>) -> Option<()> {
        const DEEPEST: usize = 200;
        let frames: Vec<Rc<Called>> = debugger.backtrace(DEEPEST, pulse).ok()?;
        let mut caller: Option<usize> = None;
        for called in frames.into_iter().rev() {
            caller.into_iter().for_each(|index| _ = self.tree.open(index, debugger, pulse));
            if self.row_of(&called).is_none() {
                let rows = self.tree.nodes.iter().enumerate().skip(caller.map_or(0, |it| it + 1));
                let mut siblings = rows.filter(|(_, node)| node.depth + 1 == called.depth);
                let (index, stretch) = siblings.find_map(|(index, node)| match &node.item {
                    CallRow::More(stretch) => Some((index, stretch.clone())),
                    CallRow::Call(_) => None,
                })?;
                self.tree.replace(index, debugger.calls_from(&stretch, &called, pulse).ok()?);
            }
            caller = Some(self.row_of(&called)?);
            self.current = Some(called);
        }
        Some(())
    }
}

impl Content for Calls {
    fn title(&self) -> (&str, String) {
        ("Calls", self.so_far.clone().unwrap_or_default())
    }

    fn count(&self) -> usize {
        self.tree.nodes.len()
    }

    fn most_height(&self, body: u16) -> u16 {
        most_height(body)
    }

    fn row(&self, index: usize, theme: Theme, debugger: &Debugger, width: usize) -> Row {
        let mut row: Row = self.tree.lead(index, theme, width);
        let call = match &self.tree.nodes[index].item {
            CallRow::Call(call) => call,
            CallRow::More(stretch) => {
                row.spans.insert(0, text::spaces(2));
                row.push_span(theme.span(calls::more(stretch.from), theme::FAINT));
                return row;
            }
        };
        let is_current: bool = self.current.as_ref() == Some(&call.called);
        row.spans.insert(0, theme.span(if is_current { "▶ " } else { "  " }, theme::POINTER));
        let style = match call.end {
            Some((_, Fate::Returned(_))) => theme::PLAIN,
            _ => theme::WARNING,
        };
        let room: usize = width.saturating_sub(row.width()) / 2;
        row.spans.extend([
            theme.span(calls::signature(&call.called.invocation, room), theme::STRONG),
            theme.span(format!(" {}", calls::ending(debugger, call).1), style),
        ]);
        with_place(row, &calls::when(&debugger.loaded().source, call), theme, width)
    }

    fn step(&self, index: usize) -> Option<u64> {
        Some(self.tree.nodes.get(index)?.item.step())
    }

    fn spotlight(&self, index: usize) -> Option<Spotlight> {
        match &self.tree.nodes.get(index)?.item {
            CallRow::Call(call) => at_site(call.called.invocation.site),
            CallRow::More(_) => None,
        }
    }

    fn unfold(
        &mut self,
        index: usize,
        opens: bool,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> usize {
        match &self.tree.nodes[index].item {
            more @ CallRow::More(_) if opens => {
                if let Ok(rows) = debugger.calls_below(more, pulse) {
                    self.tree.replace(index, rows);
                }
                index.min(self.tree.nodes.len() - 1)
            }
            _ => self.tree.unfold(index, opens, debugger, pulse),
        }
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "move"), ("→", "open"), ("←", "close"), ("Enter", "jump"), ("Esc", "leave")]
    }
}

pub struct Backtrace(pub Vec<Rc<Called>>);

impl Content for Backtrace {
    fn title(&self) -> (&str, String) {
        ("Backtrace", "the running calls, innermost first".to_owned())
    }

    fn count(&self) -> usize {
        self.0.len() + 1
    }

    fn most_height(&self, body: u16) -> u16 {
        most_height(body)
    }

    fn row(&self, index: usize, theme: Theme, debugger: &Debugger, width: usize) -> Row {
        let Some(called) = self.0.get(index) else {
            return theme.span(calls::outermost(&self.0), theme::FAINT).into();
        };
        let frame: String = calls::frame(&debugger.loaded().source, called, width * 3 / 4);
        let when = theme.span(format!("step {}", grouped(called.entered)), theme::FAINT);
        text::justified(theme.span(frame, theme::STRONG).into(), when.into(), width.min(140))
    }

    /// The step before a call began is in its caller, with the variables that it had.
    fn step(&self, index: usize) -> Option<u64> {
        Some(self.0.get(index)?.entered.saturating_sub(1))
    }

    fn spotlight(&self, index: usize) -> Option<Spotlight> {
        at_site(self.0.get(index)?.invocation.site)
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "move"), ("Enter", "back to the calling line"), ("Esc", "close")]
    }
}
