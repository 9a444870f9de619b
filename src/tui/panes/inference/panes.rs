//! An inference's panes together.

use super::rule::draw_rule;
use super::tree::TreePane;
use super::unknowns::UnknownsPane;
use crate::machine::inference::Inference;
use crate::tui::layout::{InferenceWants, Pane};
use crate::tui::panes::scene::Scene;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use std::rc::Rc;

pub struct InferencePanes {
    inference: Rc<Inference>,
    tree: TreePane,
    unknowns: UnknownsPane,
    rule_top: usize,
}

impl InferencePanes {
    pub fn new(inference: Rc<Inference>) -> InferencePanes {
        InferencePanes {
            inference,
            tree: TreePane::default(),
            unknowns: UnknownsPane::default(),
            rule_top: 0,
        }
    }

    pub fn wanted(&self, needs_source: bool) -> InferenceWants {
        let sentences = self
            .inference
            .failure
            .iter()
            .flat_map(|it| [&it.message].into_iter().chain(&it.closest));
        let reason: usize = sentences.map(|it| it.chars().count()).sum();
        InferenceWants { unknowns: self.inference.unknowns.len(), needs_source, reason }
    }

    pub fn follow(&mut self) {
        self.tree.follow();
        self.rule_top = 0;
    }

    pub fn chosen(&self, step: u64, is_focused: bool) -> Option<String> {
        self.unknowns.chosen(&self.inference, step, is_focused)
    }

    pub fn scroll(&mut self, pane: Pane, by: isize) {
        match pane {
            Pane::Term => self.tree.scroll(by),
            Pane::Store => self.unknowns.scroll(by),
            _ => self.rule_top = self.rule_top.saturating_add_signed(by),
        }
    }

    /// Returns the step to go to, if any.
    pub fn click(&mut self, pane: Pane, position: Position) -> Option<u64> {
        if pane == Pane::Store {
            self.unknowns.click(position);
        }
        self.tree.step_at(position).filter(|_| pane == Pane::Term)
    }

    pub fn draw(&mut self, pane: Pane, scene: &Scene<'_>, area: Rect, buffer: &mut Buffer) {
        match pane {
            Pane::Term => self.tree.draw(&self.inference, scene, area, buffer),
            Pane::Store => self.unknowns.draw(&self.inference, scene, area, buffer),
            _ => draw_rule(&self.inference, &mut self.rule_top, scene, area, buffer),
        }
    }
}
