//! The panes together.

use super::inference::InferencePanes;
use super::output::OutputPane;
use super::rule::RulePane;
use super::scene::Scene;
use super::source::SourcePane;
use super::store::StorePane;
use super::term::TermPane;
use super::timeline::TimelinePane;
use crate::load::Loaded;
use crate::tui::layout::{Pane, SpaceWanted};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

pub enum Click {
    Margin(usize),
    Step(u64),
    Choice(usize),
}

pub struct Panes {
    pub source: SourcePane,
    pub term: TermPane,
    pub store: StorePane,
    pub rule: RulePane,
    pub timeline: TimelinePane,
    pub output: OutputPane,
    /// These take the places of the term, the store and the rule.
    pub inference: Option<InferencePanes>,
    has_store: bool,
    has_output: bool,
}

impl Panes {
    pub fn new(loaded: &Loaded) -> Panes {
        Panes {
            source: SourcePane::new(loaded),
            term: TermPane::default(),
            store: StorePane::new(loaded),
            rule: RulePane::default(),
            timeline: TimelinePane::default(),
            output: OutputPane::default(),
            inference: loaded.inference.clone().map(InferencePanes::new),
            has_store: !loaded.lacks_variables(),
            has_output: loaded.program.start().output(0).is_some(),
        }
    }

    pub fn space_wanted(&self) -> SpaceWanted {
        SpaceWanted {
            source: self.source.rows_wanted(),
            source_columns: self.source.columns_wanted(),
            store: self.store.rows_wanted,
            has_store: self.has_store,
            has_output: self.has_output,
            has_finished: false,
            inference: self.inference.as_ref().map(|it| it.wanted(self.source.broken().is_some())),
        }
    }

    /// Brings the redex back into view, wherever the user had scrolled to.
    pub fn follow(&mut self) {
        (self.source.cursor, self.output.offset) = (None, 0);
        self.term = TermPane::default();
        self.rule = RulePane::default();
        self.inference.iter_mut().for_each(InferencePanes::follow);
    }

    pub fn draw(&mut self, pane: Pane, scene: &mut Scene<'_>, area: Rect, buffer: &mut Buffer) {
        match pane {
            _ if area.is_empty() => {}
            Pane::Term | Pane::Store | Pane::Rule if let Some(panes) = &mut self.inference => {
                panes.draw(pane, scene, area, buffer)
            }
            Pane::Source => self.source.draw(scene, area, buffer),
            Pane::Term => self.term.draw(scene, area, buffer),
            Pane::Store => self.store.draw(scene, area, buffer),
            Pane::Rule => self.rule.draw(scene, area, buffer),
            Pane::Timeline => self.timeline.draw(scene, area, buffer),
            Pane::Output => self.output.draw(scene, area, buffer),
        }
    }

    pub fn click(&mut self, pane: Pane, position: Position) -> Option<Click> {
        match pane {
            Pane::Term | Pane::Store if let Some(panes) = &mut self.inference => {
                panes.click(pane, position).map(Click::Step)
            }
            Pane::Source => self.source.click(position).map(Click::Margin),
            Pane::Timeline => self.timeline.step_at(position).map(Click::Step),
            Pane::Store => {
                self.store.click(position);
                None
            }
            Pane::Term => self.term.choice_at(position).map(Click::Choice),
            Pane::Rule | Pane::Output => None,
        }
    }
}
