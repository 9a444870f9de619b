//! Where a value came from, as a tree of the writes behind it.

use super::Content;
use super::outline::{Item, Outline};
use crate::debugger::{Debugger, Provenance};
use crate::history::Pulse;
use crate::report::reply::words;
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};

impl Item for Provenance {
    fn is_leaf(&self) -> bool {
        self.reads.is_empty()
    }

    fn children(
        &self,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> Option<Vec<(Provenance, bool)>> {
        self.reads
            .iter()
            .map(|read| Some((debugger.trace_back(read.clone(), pulse).ok()?, false)))
            .collect()
    }
}

/// Three levels, if that is not many rows.
pub fn open(root: Provenance, debugger: &mut Debugger, pulse: Pulse<'_>) -> Outline<Provenance> {
    const MOST_READS: usize = 6;
    let mut tree: Outline<Provenance> = Outline::new(root);
    tree.open(0, debugger, pulse);
    if tree.nodes.len() <= MOST_READS {
        for index in (1..tree.nodes.len()).rev() {
            tree.open(index, debugger, pulse);
        }
    }
    tree
}

impl Content for Outline<Provenance> {
    fn title(&self) -> (&str, String) {
        (
            "Why",
            format!(
                "where {} came from, and what was read to compute it",
                self.nodes[0].item.read.place
            ),
        )
    }

    fn count(&self) -> usize {
        self.nodes.len()
    }

    fn row(&self, index: usize, theme: Theme, debugger: &Debugger, width: usize) -> Row {
        let provenance: &Provenance = &self.nodes[index].item;
        let (value, (when, code)) = (
            &provenance.read.binding.value,
            words::writer(&debugger.loaded().source, provenance),
        );
        let mut row: Row = self.lead(index, theme, width);
        row.spans.extend([
            theme.span(&provenance.read.place, theme::STRONG),
            theme.span(" = ", theme::FAINT),
            theme.span(value.brief(), theme::of_class(value.class())),
        ]);
        row.spans.extend([
            text::spaces((width / 3).min(32).saturating_sub(row.width()).max(2)),
            theme.span(code, theme::PLAIN),
        ]);
        text::justified(row, theme.span(when, theme::FAINT).into(), width)
    }

    fn step(&self, index: usize) -> Option<u64> {
        Some(self.nodes[index].item.read.binding.written)
    }

    fn unfold(
        &mut self,
        index: usize,
        opens: bool,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> usize {
        Outline::unfold(self, index, opens, debugger, pulse)
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("↑↓", "move"),
            ("→", "further back"),
            ("Enter", "jump"),
            ("Esc", "close"),
        ]
    }
}
