//! The quiz's screen: no highlight, no Rule pane and no steps to come.

use super::state::{Quiz, Subject};
use super::tree;
use crate::exercise::quiz::Part;
use crate::report::flow::{self, Piece};
use crate::semantics::Rule;
use crate::tui::layout::{Pane, split_rows};
use crate::tui::panes::{Panes, Scene};
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

impl Quiz {
    pub fn draw(
        &mut self,
        panes: &mut Panes,
        scene: &mut Scene<'_>,
        body: Rect,
        buffer: &mut Buffer,
    ) {
        if let Subject::Tree(_) = self.subject {
            return self.draw_tree(scene.theme, body, buffer);
        }
        let [upper, lower] = split_rows(body, body.height - (body.height / 3).min(6));
        self.targets.clear();
        self.draw_question(scene.theme, lower, buffer);
        let [left, right] =
            Layout::horizontal([Constraint::Percentage(62), Constraint::Fill(1)]).areas(upper);
        let fitted = |rows: usize| {
            (rows.saturating_add(2).max(3).min(usize::from(upper.height) * 2 / 5)) as u16
        };
        let [source, term] = split_rows(left, fitted(panes.space_wanted().source));
        let [store, rules] = split_rows(
            right,
            if self.part == Part::Rule { fitted(panes.space_wanted().store) } else { right.height },
        );
        panes.draw(Pane::Source, scene, source, buffer);
        panes.draw(Pane::Store, scene, store, buffer);
        self.draw_term(scene.theme, term, buffer);
        self.draw_rules(scene.theme, rules, buffer);
    }

    pub fn draw_tree(&mut self, theme: Theme, body: Rect, buffer: &mut Buffer) {
        let Subject::Tree(builder) = &self.subject else {
            return;
        };
        let [upper, lower] = split_rows(body, body.height - (body.height / 3).min(7));
        self.targets.clear();
        self.draw_question(theme, lower, buffer);
        let names: usize = builder.rules().iter().map(|rule| rule.name.width()).max().unwrap_or(0);
        let width: u16 = if self.part == Part::Rule { (names + 4).clamp(16, 30) as u16 } else { 0 };
        let [left, right] =
            Layout::horizontal([Constraint::Fill(1), Constraint::Length(width)]).areas(upper);
        tree::draw(builder, theme, left, buffer);
        self.draw_rules(theme, right, buffer);
    }

    fn draw_term(&mut self, theme: Theme, area: Rect, buffer: &mut Buffer) {
        let Subject::Step(question) = &self.subject else {
            return;
        };
        let inside: Rect = Frame::inside(area);
        let height: usize = usize::from(inside.height);
        let lines: Vec<Vec<Piece>> =
            flow::lay_out(theme.is_ascii, &question.term, usize::from(inside.width), false);
        let is_chosen = |piece: &Piece| {
            piece
                .token
                .is_some_and(|token| question.candidates[self.candidate].tokens.contains(&token))
        };
        let first: usize = lines.iter().position(|line| line.iter().any(is_chosen)).unwrap_or(0);
        let top: usize = text::scrolled_to(0, first, height, lines.len());
        let mut frame = Frame::new(theme, "Term", self.part == Part::Redex);
        frame.footer = text::hidden_rows(theme, top, height, lines.len());
        frame.draw(theme, area, buffer);
        let style: Style = if self.part == Part::Redex { theme.selected() } else { theme.redex() };
        text::paint(
            buffer,
            inside,
            lines[top..].iter().map(|line| {
                text::styled(line, |piece| if is_chosen(piece) { style } else { theme::PLAIN })
            }),
        );
        for (line, row) in
            lines[top..].iter().zip(inside.rows()).filter(|_| self.part == Part::Redex)
        {
            let mut x: u16 = row.x;
            for piece in line {
                let width: u16 = piece.text.width() as u16;
                self.targets.extend(piece.token.map(|token| (Rect { x, width, ..row }, token)));
                x = x.saturating_add(width);
            }
        }
    }

    fn draw_rules(&mut self, theme: Theme, area: Rect, buffer: &mut Buffer) {
        let (inside, rules): (Rect, Vec<&'static Rule>) = (Frame::inside(area), self.rules());
        let (width, height) = (usize::from(inside.width), usize::from(inside.height));
        let top: usize = text::scrolled_to(0, self.rule, height, rules.len());
        let mut frame = Frame::new(
            theme,
            if matches!(self.subject, Subject::Step(_)) { "Axioms" } else { "Rules" },
            true,
        );
        frame.detail = (!self.typed.is_empty()).then(|| theme.span(&self.typed, theme::PLAIN));
        frame.footer = text::hidden_rows(theme, top, height, rules.len());
        frame.draw(theme, area, buffer);
        let rows = rules.iter().enumerate().skip(top).map(|(index, rule)| {
            match Row::from(theme.span(rule.name, theme::PLAIN)) {
                row if index == self.rule => {
                    text::restyled(text::padded(row, width), theme.selected())
                }
                row => row,
            }
        });
        text::paint(buffer, inside, rows);
        self.targets.extend(inside.rows().zip(top..rules.len()));
    }

    fn draw_question(&self, theme: Theme, area: Rect, buffer: &mut Buffer) {
        let inside: Rect = Frame::inside(area);
        let mut frame = Frame::new(theme, "Quiz", false);
        frame.detail = (self.score.asked() > 0).then(|| {
            theme.span(
                format!("{} of {} right", self.score.right(), self.score.asked()),
                theme::FAINT,
            )
        });
        frame.draw(theme, area, buffer);
        let mut rows: Vec<Row> = match &self.feedback {
            Some((true, words)) => {
                text::wrapped(theme, &format!("✓ {words}"), theme::GOOD, usize::from(inside.width))
            }
            Some((false, words)) => text::wrapped(
                theme,
                &format!("✗ {words}"),
                theme::WARNING,
                usize::from(inside.width),
            ),
            None => Vec::new(),
        };
        let (question, more): (&str, Vec<Row>) = match (self.part, &self.subject) {
            (Part::Redex, _) => (
                "Which part of the term is the redex, the one that the next step rewrites?",
                Vec::new(),
            ),
            (_, Subject::Step(_)) => ("Which rule rewrites it?", Vec::new()),
            (Part::Rule, _) => {
                let chosen = self
                    .rules()
                    .get(self.rule)
                    .map(|rule| theme.span(tree::in_a_line(rule), theme::FAINT).into());
                ("Which rule concludes the marked judgement?", Vec::from_iter(chosen))
            }
            (Part::Result, Subject::Tree(builder)) => (
                "What is its result?",
                tree::prompt(builder, &self.typed, theme, inside.width.into()),
            ),
        };
        // The question stays in view, however much there is to say of the last answer.
        rows.truncate(usize::from(inside.height).saturating_sub(1 + more.len()).max(1));
        rows.push(theme.span(question, theme::STRONG).into());
        rows.extend(more);
        text::paint(buffer, inside, rows);
    }
}
