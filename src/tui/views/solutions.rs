//! Why an unknown has its value: each solution in it, over the premise that gave that.

use super::content::{Content, Spotlight};
use crate::debugger::Debugger;
use crate::machine::inference::{Inference, Reason};
use crate::report::reply::inference::{heading, solver, subject};
use crate::semantics::{Print, grouped};
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use std::rc::Rc;

pub struct Solutions {
    inference: Rc<Inference>,
    title: String,
    reasons: Vec<Reason>,
}

impl Solutions {
    pub fn new(inference: Rc<Inference>, unknown: usize, step: u64) -> Solutions {
        Solutions {
            title: heading(&inference, unknown, step),
            reasons: inference.reasons(unknown, step),
            inference,
        }
    }
}

impl Content for Solutions {
    fn title(&self) -> (&str, String) {
        ("Why", self.title.clone())
    }

    fn count(&self) -> usize {
        2 * self.reasons.len()
    }

    /// Half of the height is left for the tree.
    fn most_height(&self, body: u16) -> u16 {
        if body < 16 { body } else { body / 4 * 2 }
    }

    fn row(&self, index: usize, theme: Theme, _: &Debugger, width: usize) -> Row {
        let (inference, reason) = (&self.inference, &self.reasons[index / 2]);
        let mut row: Row = text::spaces(2 * (reason.depth.min(width / 12) + index % 2)).into();
        if index % 2 == 1 {
            row.spans.extend(text::term(theme, &solver(inference, reason)).spans);
            return row;
        }
        row.spans.extend(
            text::term(theme, &inference.equation(reason.unknown, reason.step, Print::LINE)).spans,
        );
        let gap: usize = (width / 3).min(32).saturating_sub(row.width()).max(2);
        row.spans.extend([text::spaces(gap), theme.span("at ", theme::FAINT)]);
        row.spans.extend(text::term(theme, &subject(inference, reason)).spans);
        text::justified(
            row,
            theme.span(format!("step {}", grouped(reason.step)), theme::FAINT).into(),
            width.min(100),
        )
    }

    fn step(&self, index: usize) -> Option<u64> {
        Some(self.reasons[index / 2].step)
    }

    fn spotlight(&self, index: usize) -> Option<Spotlight> {
        let span = Some(self.inference.span_of(self.reasons[index / 2].line));
        Some(Spotlight { span, passed_over: None, parts: None })
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "move"), ("Enter", "jump"), ("Esc", "close")]
    }
}
