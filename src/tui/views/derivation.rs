//! The big-step tree, opened a node at a time.

use super::content::Content;
use super::outline::{Item, Outline};
use crate::debugger::Debugger;
use crate::history::Pulse;
use crate::report::reply::words;
use crate::semantics::{Bindings, Expansion, Goal};
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};

pub struct Proof {
    goal: Goal,
    expansion: Expansion,
    /// It is a part of a term's typing, which spans no steps.
    is_typing: bool,
}

impl Proof {
    fn of(goal: Goal, debugger: &mut Debugger, pulse: Pulse<'_>) -> Option<Proof> {
        Some(Proof {
            expansion: debugger.expand(&goal, pulse).ok()?,
            goal,
            is_typing: debugger.derives_types(),
        })
    }

    /// Whether the step from this configuration belongs to the node; or, where the node failed, whether it failed here.
    fn holds(&self, step: u64) -> bool {
        (self.goal.first..self.goal.last).contains(&step)
            || (self.goal.value.is_none() && step == self.goal.last)
    }
}

impl Item for Proof {
    fn is_leaf(&self) -> bool {
        self.expansion.premises.is_empty()
    }

    fn children(&self, debugger: &mut Debugger, pulse: Pulse<'_>) -> Option<Vec<(Proof, bool)>> {
        self.expansion
            .premises
            .iter()
            .map(|premise| {
                Some((Proof::of(premise.goal.clone(), debugger, pulse)?, premise.continues))
            })
            .collect()
    }
}

/// The tree, opened toward the current step as far as is quick; and the node that the step belongs to.
pub fn open(
    root: Goal,
    debugger: &mut Debugger,
    pulse: Pulse<'_>,
) -> Option<(Outline<Proof>, usize)> {
    const MOST_OPENED: usize = 200;
    let mut tree: Outline<Proof> = Outline::new(Proof::of(root, debugger, pulse)?);
    tree.open(0, debugger, pulse);
    let is_typing: bool = tree.nodes[0].item.is_typing;
    for index in (1..MOST_OPENED).take_while(|_| is_typing) {
        if index < tree.nodes.len() {
            tree.open(index, debugger, pulse);
        }
    }
    for _ in 0..MOST_OPENED {
        if debugger.step() == 0
            || !tree.current(debugger).is_some_and(|index| tree.open(index, debugger, pulse))
        {
            break;
        }
    }
    let selected: usize = tree.current(debugger).filter(|_| debugger.step() > 0).unwrap_or(0);
    Some((tree, selected))
}

impl Outline<Proof> {
    /// The innermost node in view that the next small step belongs to.
    fn current(&self, debugger: &Debugger) -> Option<usize> {
        self.nodes.iter().rposition(|node| node.item.holds(debugger.step()))
    }
}

impl Content for Outline<Proof> {
    fn title(&self) -> (&str, String) {
        match &self.nodes[0].item {
            root if root.is_typing => {
                ("Derivation", format!("the type at step {}", root.goal.first))
            }
            _ => ("Derivation", "big steps, each above its premises".to_owned()),
        }
    }

    fn count(&self) -> usize {
        self.nodes.len()
    }

    fn head(
        &self,
        selected: usize,
        theme: Theme,
        debugger: &mut Debugger,
        width: usize,
    ) -> Vec<Row> {
        if !debugger.loaded().program.has_store() || debugger.derives_types() {
            return Vec::new();
        }
        let Proof { goal, expansion, .. } = &self.nodes[selected].item;
        let mut row = |label: String, step: u64| -> Row {
            let store: Bindings = debugger.peek(step).store();
            let bindings: Vec<String> = store
                .iter()
                .take(width / 5)
                .map(|(name, value)| format!("{name} ↦ {}", value.brief()))
                .collect();
            vec![
                theme.span(label, theme::FAINT),
                theme.span(format!("{{{}}}", bindings.join(", ")), theme::PLAIN),
            ]
            .into()
        };
        let letter: &str = expansion.form.store_letter;
        let (before, after): (Row, Row) = match expansion.form.gives_store {
            true => (
                row(format!("{letter} before  "), goal.first),
                row(format!("{letter} after   "), goal.last),
            ),
            false => (row(format!("{letter}  "), goal.first), Row::default()),
        };
        let line: String = debugger.loaded().source.line_name(goal.span.start);
        vec![
            text::justified(before, theme.span(line, theme::FAINT).into(), width),
            after,
            theme.span("─".repeat(width), theme::BORDER).into(),
        ]
    }

    fn row(&self, index: usize, theme: Theme, debugger: &Debugger, width: usize) -> Row {
        let Proof { goal, expansion, is_typing } = &self.nodes[index].item;
        let mut row: Row = self.lead(index, theme, width);
        row.spans.insert(
            0,
            theme.span(
                if self.current(debugger) == Some(index) { "▶ " } else { "  " },
                theme::POINTER,
            ),
        );
        row.push_span(theme.span(format!("{}  ", expansion.rule.name), theme::ACCENT));
        let (left, arrow, right) = words::judgement(goal, &expansion.form);
        let result: Row = match right {
            Some(right) => {
                text::clipped(text::term(theme, &right), if *is_typing { width / 2 } else { 24 })
            }
            None => theme.span("?", theme::BAD).into(),
        };
        let steps: Row = (!is_typing)
            .then(|| theme.span(words::span_of_steps(goal.first, goal.last), theme::FAINT))
            .into_iter()
            .collect();
        let room: usize = width
            .saturating_sub(
                row.width() + result.width() + steps.width() + arrow.chars().count() + 5,
            )
            .max(8);
        row.spans.extend(text::clipped(text::term(theme, &left), room).spans);
        row.push_span(theme.span(format!(" {arrow} "), theme::POINTER));
        row.spans.extend(result.spans);
        text::justified(row, steps, width)
    }

    fn step(&self, index: usize) -> Option<u64> {
        Some(self.nodes[index].item.goal.first)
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
        &[("→", "open"), ("←", "close"), ("s S", "step"), ("Enter", "jump"), ("Esc", "leave")]
    }
}
