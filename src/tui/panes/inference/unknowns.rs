//! Each unknown that has appeared, with its value at this step or else with where it came from.

use super::claims::Moment;
use crate::machine::inference::Inference;
use crate::report::reply::inference::origin;
use crate::semantics::Print;
use crate::tui::layout::{Pane, split_rows};
use crate::tui::panes::scene::Scene;
use crate::tui::panes::store::displayed;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

#[derive(Default)]
pub struct UnknownsPane {
    selected: usize,
    top: usize,
    area: Rect,
}

impl UnknownsPane {
    pub fn scroll(&mut self, by: isize) {
        self.selected = self.selected.saturating_add_signed(by);
    }

    pub fn click(&mut self, position: Position) {
        self.selected = self.top + usize::from(position.y.saturating_sub(self.area.y));
    }

    /// The selected unknown; away from this pane, the one that was solved last.
    pub fn chosen(&self, inference: &Inference, step: u64, is_focused: bool) -> Option<String> {
        let all = inference.unknowns_at(step);
        let latest = all
            .iter()
            .rev()
            .filter(|it| !is_focused && it.is_solved_at(step))
            .max_by_key(|it| it.solved);
        Some(latest.or(all.get(self.selected)).or(all.last())?.name.text().to_owned())
    }

    pub fn draw(
        &mut self,
        inference: &Inference,
        scene: &Scene<'_>,
        area: Rect,
        buffer: &mut Buffer,
    ) {
        let (theme, step, is_focused) =
            (scene.theme, scene.debugger.step(), scene.focus == Some(Pane::Store));
        let displayed: Vec<Row> = displayed(theme, scene.debugger);
        let room: u16 = Frame::inside(area).height.div_ceil(2).min(displayed.len() as u16);
        let [head, rest] = split_rows(Frame::inside(area), room);
        self.area = rest;
        let (all, height) = (inference.unknowns_at(step), usize::from(self.area.height));
        self.selected = self.selected.min(all.len().saturating_sub(1));
        self.top = match is_focused {
            true => text::scrolled_to(self.top, self.selected, height, all.len()),
            false => inference
                .solved_by(step)
                .fold(usize::MAX, usize::min)
                .min(all.len().saturating_sub(height)),
        };
        let solved: usize = all.iter().filter(|it| it.is_solved_at(step)).count();
        let mut frame: Frame = scene.frame(Pane::Store, "Unknowns");
        frame.detail = (!all.is_empty())
            .then(|| theme.span(format!("{solved} of {} solved", all.len()), theme::FAINT));
        frame.footer = text::hidden_rows(theme, self.top, height, all.len());
        frame.draw(theme, area, buffer);
        text::paint(buffer, head, displayed);
        let moment = Moment { theme, inference, step };
        let widest: usize = all
            .iter()
            .skip(self.top)
            .take(height)
            .map(|it| it.name.text().len())
            .max()
            .unwrap_or(0);
        let row = |index: usize| {
            let mut row: Row = text::padded(moment.lit(&inference.name(index)), widest);
            if is_focused && index == self.selected {
                row = text::restyled(row, theme.selected());
            }
            let is_watched = |it: &str| inference.unknown_named(it) == Ok(index);
            let is_watched: bool =
                scene.debugger.breakpoints().iter().any(|it| it.watched().is_some_and(is_watched));
            row.push_span(theme.span(if is_watched { "◉" } else { " " }, theme::BAD));
            match inference.value(index, step, Print::LINE) {
                Some(value) => row.spans.extend(
                    [theme.span("= ", theme::FAINT)].into_iter().chain(moment.lit(&value).spans),
                ),
                None => row
                    .push_span(theme.span(format!("  {}", origin(inference, index)), theme::FAINT)),
            }
            row
        };
        let none = all.is_empty().then(|| Row::from(theme.span("none so far", theme::FAINT)));
        text::paint(
            buffer,
            self.area,
            none.into_iter().chain((self.top..all.len()).take(height).map(row)),
        );
    }
}
