//! Where a value came from, as a tree of the writes and tests behind it.

use super::calls::with_place;
use super::content::{Content, Spotlight};
use super::outline::{Item, Outline};
use crate::debugger::{Cause, Debugger};
use crate::history::Pulse;
use crate::report::reply::{calls, causes};
use crate::syntax::Span;
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

impl Item for Cause {
    fn is_leaf(&self) -> bool {
        self.breadth() == 0
    }

    fn children(&self, debugger: &mut Debugger, pulse: Pulse<'_>) -> Option<Vec<(Cause, bool)>> {
        let causes: Vec<Cause> = debugger.causes(self, pulse).ok()?;
        Some(causes.into_iter().map(|cause| (cause, false)).collect())
    }
}

pub struct Why {
    title: (&'static str, String),
    tree: Outline<Cause>,
    parts: Option<Rc<BTreeSet<Span>>>,
}

impl Why {
    pub fn new(
        title: (&'static str, String),
        roots: Vec<Cause>,
        window_height: u16,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> Why {
        let parts = debugger.slice(&roots, pulse).map(Rc::new);
        let mut why = Why { title, tree: Outline::of(roots), parts };
        let rows: u16 = why.most_height(window_height).saturating_sub(2);
        why.fill(usize::from(rows), debugger, pulse);
        why
    }

    /// Whether a row ends a loop in which another test has been named, which says more.
    fn is_second(&self, index: usize) -> bool {
        let nodes = &self.tree.nodes;
        let parent = nodes[..index].iter().rfind(|node| node.depth < nodes[index].depth);
        parent.is_some_and(|node| node.item.tests()[1].is_some())
    }

    /// Opens nodes while there is room. Code that has not been explained yet comes first, then what is nearest.
    fn fill(&mut self, rows: usize, debugger: &mut Debugger, pulse: Pulse<'_>) {
        let mut explained: HashSet<Option<Span>> = HashSet::new();
        let mut opened: HashSet<(Option<Span>, u64)> = HashSet::new();
        loop {
            let room: usize = rows.saturating_sub(self.tree.nodes.len());
            let nodes = self.tree.nodes.iter().enumerate();
            let best = nodes
                .filter(|(index, node)| {
                    let below: usize = node.item.breadth();
                    !opened.contains(&(node.item.span(), node.item.step()))
                        && below > 0
                        && (below <= room || *index == 0)
                })
                .min_by_key(|(index, node)| {
                    let is_repeat: bool = explained.contains(&node.item.span());
                    let is_stale = matches!(&node.item, Cause::Value(it) if it.stale.is_some());
                    let is_aside: bool = node.item.is_routine()
                        || matches!(&node.item, Cause::Test(it) if it.ends_loop() && self.is_second(*index));
                    (!is_stale, is_aside, is_repeat, node.depth)
                });
            let Some((index, node)) = best else { return };
            explained.insert(node.item.span());
            opened.insert((node.item.span(), node.item.step()));
            if !self.tree.open(index, debugger, pulse) {
                return;
            }
        }
    }
}

impl Content for Why {
    fn title(&self) -> (&str, String) {
        self.title.clone()
    }

    fn count(&self) -> usize {
        self.tree.nodes.len()
    }

    /// Half of the height is left for the source.
    fn most_height(&self, body: u16) -> u16 {
        if body < 16 { body } else { (body * 2 / 5).max(body.div_ceil(2).min(12)) }
    }

    fn row(&self, index: usize, theme: Theme, debugger: &Debugger, width: usize) -> Row {
        let (cause, source) = (&self.tree.nodes[index].item, &debugger.loaded().source);
        let mut row: Row = self.tree.lead(index, theme, width);
        match cause {
            Cause::Value(value) => {
                let value_is = &value.read.binding.value;
                row.spans.extend([
                    theme.span(&value.read.place, theme::STRONG),
                    theme.span(" = ", theme::FAINT),
                    theme.span(value_is.brief(), theme::of_class(value_is.class())),
                ]);
                row.spans.extend([
                    text::spaces((width / 3).min(40).saturating_sub(row.width()).max(2)),
                    theme.span(causes::code(source, cause), theme::PLAIN),
                ]);
            }
            Cause::Test(test) => {
                let [lead, condition, outcome] = causes::test(source, test);
                let (lead_style, style) = match test.passed_over {
                    _ if cause.is_routine() => (theme::FAINT, theme::FAINT),
                    Some(_) => (theme::WARNING, theme::PLAIN),
                    None => (theme::ACCENT, theme::PLAIN),
                };
                row.spans.extend([
                    theme.span(lead, lead_style),
                    theme.span(condition, style.patch(theme::STRONG)),
                    theme.span(outcome, style),
                ]);
            }
            Cause::Returned(call) => {
                let room: usize = width.saturating_sub(row.width()) / 3;
                row.spans.extend([
                    theme.span(calls::signature(&call.called.invocation, room), theme::STRONG),
                    theme.span(format!(" {}", calls::fate(&call.fate)), theme::PLAIN),
                ]);
                row.spans.extend([
                    text::spaces((width / 3).min(40).saturating_sub(row.width()).max(2)),
                    theme.span(causes::code(source, cause), theme::PLAIN),
                ]);
            }
            Cause::Stale(_) => {
                row.push_span(theme.span(causes::sentence(source, cause), theme::WARNING))
            }
            Cause::Within(..) => {
                row.push_span(theme.span(causes::sentence(source, cause), theme::FAINT))
            }
            Cause::Ran(..) | Cause::Jumped { .. } => {
                row.push_span(theme.span(causes::sentence(source, cause), theme::PLAIN))
            }
        }
        // What happened matters more than when.
        with_place(row, &causes::when(source, cause), theme, width)
    }

    fn step(&self, index: usize) -> Option<u64> {
        Some(self.tree.nodes[index].item.step())
    }

    fn spotlight(&self, index: usize) -> Option<Spotlight> {
        let cause: &Cause = &self.tree.nodes[index].item;
        Some(Spotlight {
            span: cause.span(),
            passed_over: match cause {
                Cause::Test(test) => test.passed_over,
                Cause::Jumped { passed_over, .. } => Some(*passed_over),
                _ => None,
            },
            parts: self.parts.clone(),
        })
    }

    fn unfold(
        &mut self,
        index: usize,
        opens: bool,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> usize {
        self.tree.unfold(index, opens, debugger, pulse)
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "move"), ("→", "further back"), ("Enter", "jump"), ("Esc", "close")]
    }
}
