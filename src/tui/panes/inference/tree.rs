//! The tree of an inference as far as it has grown: with bars where there is room, and else as an outline.

use super::bars::{self, Setting};
use super::claims::Moment;
use crate::machine::inference::{Inference, Standing};
use crate::report::reply::inference::sign;
use crate::tui::layout::{Pane, split_rows};
use crate::tui::panes::scene::Scene;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

#[derive(Default)]
pub struct TreePane {
    /// The size that the pane last had, and how bars fit in that.
    fit: Option<([usize; 2], Option<Setting>)>,
    top: usize,
    /// The user has scrolled, so the next goal need not be in view.
    is_scrolled: bool,
    area: Rect,
    /// The step that each row leads to.
    steps: Vec<Option<u64>>,
}

impl TreePane {
    pub fn scroll(&mut self, by: isize) {
        (self.top, self.is_scrolled) = (self.top.saturating_add_signed(by), true);
    }

    pub fn follow(&mut self) {
        self.is_scrolled = false;
    }

    pub fn step_at(&self, position: Position) -> Option<u64> {
        *self.steps.get(usize::from(position.y.checked_sub(self.area.y)?))?
    }

    pub fn draw(
        &mut self,
        inference: &Inference,
        scene: &Scene<'_>,
        area: Rect,
        buffer: &mut Buffer,
    ) {
        let moment = Moment { theme: scene.theme, inference, step: scene.debugger.step() };
        (self.area, self.steps) = (Frame::inside(area), Vec::new());
        let size @ [width, height] = [self.area.width, self.area.height].map(usize::from);
        let fit = self
            .fit
            .filter(|it| it.0 == size)
            .unwrap_or_else(|| (size, bars::setting_for(moment, size)));
        self.fit = Some(fit);
        let mut frame: Frame = scene.frame(Pane::Term, "Derivation");
        frame.detail = (moment.step.checked_sub(1).and_then(|it| inference.next_rule(it)))
            .map(|rule| scene.theme.span(format!("after {}", rule.name), theme::FAINT));
        let Some(setting) = fit.1 else {
            let rows: Vec<Row> = self.outline(moment, &mut frame);
            frame.draw(scene.theme, area, buffer);
            return text::paint(buffer, self.area, rows);
        };
        frame.draw(scene.theme, area, buffer);
        let rows: Vec<Row> = bars::rows(moment, setting);
        let margin: u16 = (width - rows.iter().map(Row::width).max().unwrap_or(0)) as u16 / 2;
        let [_, foot] = split_rows(self.area, (height - rows.len()) as u16);
        text::paint(buffer, Rect { x: foot.x + margin, width: foot.width - margin, ..foot }, rows);
    }

    /// The goal stays on the first row, since its unknowns are what is asked for.
    fn outline(&mut self, moment: Moment, frame: &mut Frame) -> Vec<Row> {
        let (inference, height) =
            (moment.inference, usize::from(self.area.height).saturating_sub(1));
        let (mut shown, mut pending): (Vec<usize>, Vec<usize>) = (Vec::new(), vec![0]);
        while let Some(line) = pending.pop() {
            shown.push(line);
            pending.extend(moment.premises(line, true).rev());
        }
        let premises: &[usize] = &shown[1..];
        let worked_on = [moment.step.checked_sub(1), Some(moment.step)].into_iter().flatten();
        for line in worked_on.filter_map(|it| inference.next_line(it)).filter(|_| !self.is_scrolled)
        {
            let row: usize = premises.partition_point(|&it| it < line);
            self.top = text::scrolled_to(self.top, row, height, premises.len());
        }
        self.top = self.top.min(premises.len().saturating_sub(height));
        frame.footer = text::hidden_rows(moment.theme, self.top, height, premises.len());
        let in_view: &[usize] = &premises[self.top..premises.len().min(self.top + height)];
        let deepest: usize = in_view.iter().map(|&it| inference.lines[it].depth).max().unwrap_or(0);
        // In a deep tree, the levels nearest the root give up their guides.
        let skipped: usize = deepest.saturating_sub(usize::from(self.area.width) / 10);
        let lines = || [0].into_iter().chain(in_view.iter().copied());
        self.steps = lines().map(|it| inference.lines[it].begun).collect();
        lines().map(|line| row(moment, line, skipped, self.area.width.into())).collect()
    }
}

fn row(moment: Moment, line: usize, skipped: usize, width: usize) -> Row {
    let (theme, lines, standing) = (moment.theme, &moment.inference.lines, moment.standing(line));
    let ancestors = std::iter::successors(Some(line), |&it| lines[it].parent);
    let guide = |it: usize| {
        let is_last: bool = moment.premises(lines[it].parent?, true).next_back() == Some(it);
        Some(match (it == line, is_last) {
            (true, true) => "╰ ",
            (true, false) => "├ ",
            (false, true) => "  ",
            (false, false) => "│ ",
        })
    };
    let mut guides: Vec<&str> =
        ancestors.take_while(|&it| lines[it].depth > skipped).filter_map(guide).collect();
    guides.extend((skipped > 0 && line > 0).then_some("┆ "));
    guides.reverse();
    let mut row: Row = vec![
        theme.span(sign(standing), moment.sign_style(line)),
        text::spaces(1),
        ratatui::text::Span::styled(guides.concat(), theme::BORDER),
    ]
    .into();
    let is_current: bool = matches!(standing, Standing::Next | Standing::Failed);
    let coming =
        moment.inference.next_rule(moment.step).filter(|_| is_current && !lines[line].is_condition);
    if let Some(rule) = moment.inference.rule_at(line, moment.step).or(coming) {
        let style = if is_current { moment.sign_style(line) } else { theme::ACCENT };
        row.spans.extend([theme.span(rule.name, style), text::spaces(2)]);
    }
    row.spans.extend(moment.claim_within(line, width.saturating_sub(row.width())).spans);
    row
}
