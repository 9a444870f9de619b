//! The panes, a file each.

mod output;
mod rule;
mod source;
pub mod status;
mod store;
mod term;
mod timeline;
mod variables;

use super::layout::{Pane, Wants};
use super::text::Frame;
use super::theme::Theme;
use super::views::Spotlight;
use crate::debugger::Debugger;
use crate::load::Loaded;
use crate::semantics::Status;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

/// What every pane draws from.
pub struct Scene<'a> {
    pub theme: Theme,
    pub debugger: &'a mut Debugger,
    pub status: Status,
    pub has_finished_statements: bool,
    /// A statement that is about to run is highlighted, and not its first redex.
    pub points_at_statements: bool,
    pub spotlight: Option<Spotlight>,
    pub focus: Option<Pane>,
    /// The redex is what the quiz asks for.
    pub hides_redex: bool,
}

impl Scene<'_> {
    fn frame(&self, pane: Pane, name: &str) -> Frame {
        Frame::new(self.theme, name, self.focus == Some(pane))
    }

    fn redex_style(&self) -> Style {
        if matches!(self.status, Status::Stuck(_) | Status::Limit(_)) {
            self.theme.stuck()
        } else {
            self.theme.redex()
        }
    }
}

pub enum Click {
    Margin(usize),
    Step(u64),
}

pub struct Panes {
    pub source: source::SourcePane,
    pub term: term::TermPane,
    pub store: store::StorePane,
    pub rule: rule::RulePane,
    pub timeline: timeline::TimelinePane,
    pub output: output::OutputPane,
    has_store: bool,
    has_output: bool,
}

impl Panes {
    pub fn new(loaded: &Loaded) -> Panes {
        Panes {
            source: source::SourcePane::new(loaded),
            term: term::TermPane::default(),
            store: store::StorePane::new(loaded),
            rule: rule::RulePane::default(),
            timeline: timeline::TimelinePane::default(),
            output: output::OutputPane::default(),
            has_store: !loaded.lacks_variables(),
            has_output: loaded.program.start().output(0).is_some(),
        }
    }

    pub fn wants(&self) -> Wants {
        Wants {
            source: self.source.rows_wanted(),
            source_columns: self.source.columns_wanted(),
            store: self.store.rows_wanted,
            has_store: self.has_store,
            has_output: self.has_output,
            has_finished: false,
        }
    }

    /// Brings the redex back into view, wherever the user had scrolled to.
    pub fn follow(&mut self) {
        (self.source.cursor, self.output.offset) = (None, 0);
        self.term = term::TermPane::default();
        self.rule = rule::RulePane::default();
    }

    pub fn draw(&mut self, pane: Pane, scene: &mut Scene<'_>, area: Rect, buffer: &mut Buffer) {
        match pane {
            _ if area.is_empty() => {}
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
            Pane::Source => self.source.click(position).map(Click::Margin),
            Pane::Timeline => self.timeline.step_at(position).map(Click::Step),
            Pane::Store => {
                self.store.click(position);
                None
            }
            Pane::Term | Pane::Rule | Pane::Output => None,
        }
    }
}
