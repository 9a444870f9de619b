//! The next step's derivation, or why there is none.

use super::scene::Scene;
use crate::history::{End, Outcome};
use crate::report::outcome::explain;
use crate::report::{flow, step};
use crate::semantics::{
    Choice, Datum, Derivation, Doc, Judgement, Machine, Phrase, Print, Rule, Status, Stuck,
    StuckKind, counted,
};
use crate::tui::layout::Pane;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

/// Context rules beyond these are not even counted.
const MOST_CONTEXTS: usize = 1000;

#[derive(Default)]
pub struct RulePane {
    top: usize,
}

#[derive(Clone, Copy)]
struct Room {
    theme: Theme,
    width: usize,
    height: usize,
}

impl RulePane {
    pub fn scroll(&mut self, by: isize) {
        self.top = self.top.saturating_add_signed(by);
    }

    pub fn draw(&mut self, scene: &mut Scene<'_>, area: Rect, buffer: &mut Buffer) {
        let (theme, inside, at) = (scene.theme, Frame::inside(area), scene.debugger.at());
        let room = Room {
            theme,
            width: usize::from(inside.width).max(4),
            height: usize::from(inside.height),
        };
        let prose = |words: &str, style: Style| text::wrapped(theme, words, style, room.width);
        let choices: Vec<Choice> = scene.debugger.choices(Print { budget: 16, ..Print::LINE });
        let cut_short = scene
            .debugger
            .ending()
            .filter(|ended| matches!(ended.end, End::Endless(_) | End::StepLimit | End::Limit(_)));
        let (detail, mut rows) = match (&scene.status, cut_short) {
            (_, Some(ended)) => {
                (theme.span(ended.end.status(), theme::BAD), room.cut_short(scene, ended))
            }
            (Status::Finished(value), _) => {
                let what: &str = if scene.has_finished_statements {
                    "The program has finished"
                } else {
                    "The term is a value"
                };
                let mut rows: Vec<Row> =
                    prose(&format!("{what}, after {}.", counted(at.step(), "step")), theme::PLAIN);
                if scene.has_finished_statements && *value != Datum::Nothing {
                    let remark = "Its results are in the store. The term is only the value that these rules give a statement.";
                    rows.extend(prose(remark, theme::FAINT));
                }
                (theme.span("none applies", theme::GOOD), rows)
            }
            (Status::Stuck(stuck), _) => (theme.span("stuck", theme::BAD), room.stuck(at, stuck)),
            (Status::Limit(limit), _) => {
                (theme.span("limit", theme::BAD), prose(&limit.message, theme::BAD))
            }
            (Status::NeedsInput, _) => (
                theme.span("waiting", theme::WARNING),
                prose("The next step reads a number. Step to type it.", theme::PLAIN),
            ),
            (Status::Running, _) if !choices.is_empty() => {
                let mut rows: Vec<Row> = room.choices(at, &choices);
                // The derivation of the step that is taken gets what room is left.
                let height: usize = room.height.saturating_sub(rows.len() + 1).max(3);
                rows.extend((rows.len() + height < room.height).then(Row::default));
                rows.extend(Room { height, ..room }.step(at, self.top));
                (theme.span(counted(choices.len() as u64, "choice"), theme::HEADING), rows)
            }
            (Status::Running, _) => (
                theme.span(at.rule().map_or("", |rule| rule.name), theme::HEADING),
                room.step(at, self.top),
            ),
        };
        self.top = self.top.min(rows.len().saturating_sub(room.height));
        let mut frame: Frame = scene.frame(Pane::Rule, "Rule");
        frame.detail = Some(detail);
        frame.footer = text::hidden_rows(theme, self.top, room.height, rows.len());
        frame.draw(theme, area, buffer);
        text::paint(buffer, inside, rows.split_off(self.top));
    }
}

impl Room {
    fn choices(self, at: &dyn Machine, choices: &[Choice]) -> Vec<Row> {
        let theme: Theme = self.theme;
        let widest: usize =
            choices.iter().map(|it| it.rule.name.chars().count()).max().unwrap_or(0);
        let row = |(index, choice): (usize, &Choice)| {
            let mark: char = if choice.is_taken { '▶' } else { ' ' };
            let mut row: Row = theme.span(format!("{mark} {} ", index + 1), theme::POINTER).into();
            let thread =
                at.thread(index).map(|it| theme.span(format!("{it:<8}  "), theme::of_thread(it)));
            let name = theme.span(format!("{:widest$}  ", choice.rule.name), theme::ACCENT);
            let mut step: Row = text::term(theme, &choice.redex);
            step.push_span(theme.span(" → ", theme::POINTER));
            step.spans.extend(text::term(theme, &choice.result).spans);
            // Where room is short, a thread and its step say more than the rule's name.
            let is_named: bool = thread.as_ref().is_none_or(|it| {
                row.width() + it.width() + name.width() + step.width() <= self.width
            });
            row.spans.extend(thread.into_iter().chain(is_named.then_some(name)).chain(step.spans));
            text::clipped(row, self.width)
        };
        choices.iter().enumerate().map(row).collect()
    }

    fn cut_short(self, scene: &Scene<'_>, ended: &Outcome) -> Vec<Row> {
        let Some((diagnostic, _)) = explain(scene.debugger.loaded(), ended, scene.debugger.at())
        else {
            return Vec::new();
        };
        let mut rows: Vec<Row> =
            text::wrapped(self.theme, &diagnostic.message, theme::BAD, self.width);
        rows.extend(text::wrapped(
            self.theme,
            diagnostic.hint.as_deref().unwrap_or_default(),
            theme::PLAIN,
            self.width,
        ));
        rows
    }

    fn stuck(self, at: &dyn Machine, stuck: &Stuck) -> Vec<Row> {
        let theme: Theme = self.theme;
        let tree: Option<Derivation> = at.derivation(0);
        let failed: Option<&Derivation> = tree.as_ref().map(step::failed);
        let mut above: Vec<Row> = failed.map(|node| self.premises(node)).unwrap_or_default();
        if !stuck.premise.is_empty() {
            above.extend(text::wrapped(
                theme,
                &format!("✗ does not hold: {}", stuck.premise),
                theme::BAD,
                self.width,
            ));
        }
        let conclusion = failed.map(|node| {
            let [left, arrow, _] = step::sides(&node.judgement);
            let asked = theme.span(format!(" {} ?", arrow.doc(Print::LINE)), theme::FAINT);
            let mut row: Row = self.one_line(&left, self.width.saturating_sub(asked.width()));
            row.push_span(asked);
            row
        });
        let mut rows: Vec<Row> =
            self.inference(above, stuck.rule, vec![conclusion.unwrap_or_default()], theme::HEADING);
        let mut words: Vec<Row> = text::wrapped(theme, &stuck.message, theme::STRONG, self.width);
        words.extend(text::wrapped(
            theme,
            stuck.hint.as_deref().unwrap_or_default(),
            theme::PLAIN,
            self.width,
        ));
        for sentence in &stuck.closest {
            words.extend(text::wrapped(theme, sentence, theme::PLAIN, self.width));
        }
        // A rule that only declares the run stuck says less than its message does.
        if matches!(stuck.kind, StuckKind::Declared(_)) && rows.len() + words.len() > self.height {
            std::mem::swap(&mut rows, &mut words);
        }
        rows.extend((rows.len() + words.len() < self.height).then(Row::default));
        rows.extend(words);
        rows
    }

    /// A line for each premise, without its own derivation.
    fn premises(self, node: &Derivation) -> Vec<Row> {
        step::premises(node).iter().map(|phrase| self.one_line(phrase, self.width)).collect()
    }

    /// The axiom, then as many context rules as there is room for, then the names of the rest.
    fn step(self, at: &dyn Machine, scrolled: usize) -> Vec<Row> {
        let height: usize = self.height + scrolled.min(200);
        let Some(tree) = at.derivation(height / 2) else {
            return Vec::new();
        };
        let levels: Vec<&Derivation> = step::levels(&tree);
        let mut contexts: Vec<&'static Rule> = at.context(MOST_CONTEXTS);
        let axiom: &Derivation = levels[0];
        let conditions: Vec<Row> = self.premises(axiom);
        let most_rows: usize = self
            .height
            .saturating_sub(conditions.len() + 1 + usize::from(!contexts.is_empty()))
            .min(self.height / 2 + 1)
            .max(2);
        let mut rows: Vec<Row> = self.inference(
            conditions,
            axiom.rule,
            self.judgement(&axiom.judgement, most_rows, &[400, 80, 40, 24, 16, 12, 9, 7, 5, 3]).0,
            theme::HEADING,
        );
        for level in &levels[1..] {
            let left: usize =
                height.saturating_sub(rows.len() + 1 + usize::from(contexts.len() > 1));
            // Less detail on unbroken lines reads better than more on broken ones.
            let mut ways = [2, height / 3].into_iter().map(|most| {
                self.judgement(&level.judgement, left.min(most), &[80, 40, 24, 14, 10, 7])
            });
            let Some((conclusion, _)) = ways.find(|&(_, fits)| fits) else {
                break;
            };
            rows.extend(self.inference(Vec::new(), level.rule, conclusion, theme::ACCENT));
            contexts.pop();
        }
        let is_capped: bool = contexts.len() + levels.len() > MOST_CONTEXTS;
        contexts.reverse();
        for run in contexts.chunk_by(|a, b| a.name == b.name) {
            let times: String = if run.len() == 1 {
                String::new()
            } else {
                format!(
                    " {} {}{}",
                    if self.theme.is_ascii { 'x' } else { '×' },
                    run.len(),
                    if is_capped { "+" } else { "" }
                )
            };
            rows.push(
                vec![
                    self.theme.span("┆ ", theme::FAINT),
                    self.theme.span(run[0].name, theme::ACCENT),
                    self.theme.span(times, theme::FAINT),
                ]
                .into(),
            );
        }
        let schema: Vec<Row> =
            text::wrapped(self.theme, &step::stated(axiom.rule), theme::FAINT, self.width);
        if rows.len() + schema.len() < self.height {
            rows.resize(self.height - schema.len(), Row::default());
            rows.extend(schema);
        }
        rows
    }

    fn inference(
        self,
        above: Vec<Row>,
        rule: &Rule,
        below: Vec<Row>,
        name_style: Style,
    ) -> Vec<Row> {
        let name = self.theme.span(format!(" {}", rule.name), name_style);
        let widest = |rows: &[Row]| rows.iter().map(Row::width).max().unwrap_or(0);
        let bar: usize = (widest(&above).max(widest(&below)) + 2)
            .max(self.width.min(64).saturating_sub(20))
            .min(self.width.saturating_sub(name.width()))
            .max(1);
        let centred = |rows: Vec<Row>| {
            let indent: usize = bar.saturating_sub(widest(&rows)) / 2;
            rows.into_iter().map(move |row| {
                [text::spaces(indent)].into_iter().chain(row.spans).collect::<Row>()
            })
        };
        let line: Row = vec![self.theme.span("─".repeat(bar), theme::BORDER), name].into();
        centred(above).chain([line]).chain(centred(below)).collect()
    }

    fn one_line(self, phrase: &Phrase, width: usize) -> Row {
        let rows = [80, 24, 9]
            .map(|budget| text::term(self.theme, &phrase.doc(Print { budget, ..Print::LINE })));
        text::clipped(
            rows.iter().find(|row| row.width() <= width).unwrap_or(&rows[2]).clone(),
            width,
        )
    }

    /// A judgement in as much detail as fits the rows, trying each budget of nodes in turn; and whether any did.
    fn judgement(
        self,
        judgement: &Judgement,
        most_rows: usize,
        budgets: &[usize],
    ) -> (Vec<Row>, bool) {
        let [left, arrow, right] = step::sides(judgement);
        let arrow = self.theme.span(format!("{} ", arrow.doc(Print::LINE)), theme::POINTER);
        let mut rows: Vec<Row> = Vec::new();
        for &budget in budgets {
            let print = Print { budget, ..Print::LINE };
            let (term, result) = (left.doc(print), right.doc(print));
            let mut line: Row = text::term(self.theme, &term);
            line.spans.extend(
                [text::spaces(1), arrow.clone()]
                    .into_iter()
                    .chain(text::term(self.theme, &result).spans),
            );
            let lines = |doc: &Doc, width: usize| {
                flow::lay_out(self.theme.is_ascii, doc, width, true)
                    .iter()
                    .map(|line| text::styled(line, |_| theme::PLAIN))
                    .collect::<Vec<Row>>()
            };
            rows =
                if line.width() <= self.width {
                    vec![line]
                } else {
                    let lead = |index: usize| {
                        if index == 0 { arrow.clone() } else { text::spaces(arrow.width()) }
                    };
                    let results = lines(&result, self.width.saturating_sub(arrow.width()).max(1))
                        .into_iter()
                        .enumerate();
                    lines(&term, self.width)
                        .into_iter()
                        .chain(results.map(|(index, row)| {
                            [lead(index)].into_iter().chain(row.spans).collect()
                        }))
                        .collect()
                };
            if rows.len() <= most_rows {
                return (rows, true);
            }
        }
        (rows, false)
    }
}
