//! The whole run as a bar, and the steps around this one.

use super::scene::Scene;
use crate::debugger::{Debugger, Entry, Marks};
use crate::history::End;
use crate::semantics::{Doc, Token};
use crate::syntax::Class;
use crate::tui::layout::Pane;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Span;
use std::rc::Rc;

#[derive(Default)]
pub struct TimelinePane {
    marks: Marks,
    marks_key: Option<MarksKey>,
    area: Rect,
    /// The step at the bar's right end.
    length: u64,
    /// The step that each row below the bar leads to.
    steps: Vec<u64>,
}

/// What the marks depend on.
#[derive(PartialEq)]
struct MarksKey {
    branch: usize,
    breakpoints: Vec<usize>,
    width: u16,
    /// The run's length, roughly while it grows.
    length: u64,
}

impl TimelinePane {
    /// Works the bar's marks out in idle time. Returns whether it had to.
    pub fn survey(&mut self, debugger: &mut Debugger) -> bool {
        let length: u64 = debugger.history().length();
        let spared_bits: u32 = if debugger.history().outcome().is_some() {
            0
        } else {
            length.max(1).ilog2().saturating_sub(5)
        };
        let breakpoints: Vec<usize> =
            debugger.breakpoints().iter().map(|breakpoint| breakpoint.id).collect();
        let survey = MarksKey {
            branch: debugger.branch(),
            breakpoints,
            width: self.area.width,
            length: length >> spared_bits << spared_bits,
        };
        if self.marks_key.as_ref() == Some(&survey) {
            return false;
        }
        (self.marks, self.marks_key) = (debugger.marks(self.last_column()), Some(survey));
        true
    }

    fn last_column(&self) -> u64 {
        u64::from(self.area.width.saturating_sub(2).max(1))
    }

    pub fn step_on_bar(&self, position: Position) -> Option<u64> {
        let column: u64 = u64::from(position.x.saturating_sub(self.area.x)).min(self.last_column());
        (position.y == self.area.y).then(|| scaled(column, self.last_column(), self.length))
    }

    pub fn step_at(&self, position: Position) -> Option<u64> {
        self.step_on_bar(position).or_else(|| {
            self.steps.get(usize::from(position.y.checked_sub(self.area.y + 1)?)).copied()
        })
    }

    pub fn draw(&mut self, scene: &mut Scene<'_>, area: Rect, buffer: &mut Buffer) {
        self.area = Frame::inside(area);
        let theme: Theme = scene.theme;
        scene.frame(Pane::Timeline, "Timeline").draw(theme, area, buffer);
        let debugger: &mut Debugger = scene.debugger;
        self.length = debugger.history().length().max(debugger.step());
        let count: usize = usize::from(self.area.height).saturating_sub(1);
        let mut ahead: Vec<Rc<Entry>> = debugger.future(count.saturating_sub(1) / 3);
        let mut entries: Vec<Rc<Entry>> = debugger.past(count - ahead.len());
        if entries.len() + ahead.len() < count {
            ahead = debugger.future(count - entries.len());
        }
        entries.extend(ahead);
        self.steps = entries.iter().map(|entry| entry.steps().1).collect();
        let number_width: usize =
            entries.iter().map(|entry| number(entry).chars().count()).max().unwrap_or(0).max(5);
        // A calculus has a few short names for its axioms, and long terms. A machine's step has two long sides.
        let is_crowded: bool = debugger.loaded().glossary().is_some()
            || debugger.loaded().inference.is_some()
            || debugger.at().abstract_machine().is_some();
        let name_width: usize = match is_crowded {
            true => {
                entries.iter().map(|entry| rule_name(entry).chars().count() + 1).max().unwrap_or(0)
            }
            false => 20,
        };
        let has_threads: bool =
            entries.iter().any(|it| matches!(**it, Entry::Step { thread: Some(_), .. }));
        let widths: [usize; 3] = [number_width, if has_threads { 10 } else { 0 }, name_width];
        let rows = entries
            .iter()
            .map(|entry| row(theme, entry, debugger, widths, usize::from(self.area.width)));
        text::paint(buffer, self.area, [self.bar(debugger)].into_iter().chain(rows));
    }

    fn bar(&self, debugger: &Debugger) -> Row {
        let last: u64 = self.last_column();
        let column = |step: u64| scaled(step.min(self.length), self.length.max(1), last) as usize;
        let here: usize = column(debugger.step());
        let line = |index: usize, glyphs: [&'static str; 2]| {
            if index < here { (glyphs[0], theme::ACCENT) } else { (glyphs[1], theme::BORDER) }
        };
        let mut cells: Vec<(&str, Style)> =
            (0..=last as usize).map(|index| line(index, ["━", "─"])).collect();
        // Ticks that would run together say nothing.
        if self.marks.unfoldings.len() as u64 <= last / 2 {
            for index in self.marks.unfoldings.iter().map(|&step| column(step)) {
                cells[index] = line(index, ["┿", "┼"]);
            }
        }
        let is_sparse: bool = self.marks.breakpoints.len() as u64 <= last / 2;
        for index in self.marks.breakpoints.iter().map(|&step| column(step)) {
            cells[index] = (if is_sparse { "◆" } else { line(index, ["╍", "╌"]).0 }, theme::BAD);
        }
        cells[here] = ("●", theme::POINTER);
        cells.push(match debugger.history().outcome().map(|outcome| &outcome.end) {
            Some(End::Value(_)) => ("┤", theme::GOOD),
            Some(End::Stuck(_)) => ("x", theme::BAD),
            Some(End::Endless(_)) => ("∞", theme::BAD),
            Some(End::StepLimit | End::Limit(_)) | None => ("…", theme::FAINT),
        });
        cells.into_iter().map(|(glyph, style)| Span::styled(glyph, style)).collect()
    }
}

/// `part` of `whole`, as a part of `other`.
fn scaled(part: u64, whole: u64, other: u64) -> u64 {
    ((u128::from(part) * u128::from(other) + u128::from(whole / 2)) / u128::from(whole)) as u64
}

fn number(entry: &Entry) -> String {
    match entry {
        Entry::Iteration { first, last, .. } if *last < 1_000_000 => format!("{first}–{last}"),
        other => other.steps().1.to_string(),
    }
}

fn rule_name(entry: &Entry) -> &'static str {
    match entry {
        Entry::Step { rule, .. } => rule.name,
        _ => "",
    }
}

fn row(
    theme: Theme,
    entry: &Entry,
    debugger: &Debugger,
    [number_width, thread_width, name_width]: [usize; 3],
    width: usize,
) -> Row {
    let (step, here): (u64, u64) = (entry.steps().1, debugger.step());
    let marker: Span<'static> = match entry {
        _ if step == here => theme.span("▶ ", theme::POINTER),
        Entry::Iteration { .. } => theme.span("▸ ", theme::FAINT),
        _ => text::spaces(2),
    };
    let mut row: Row = vec![
        marker,
        theme.span(
            format!("{:>number_width$}  ", number(entry)),
            if step == here { theme::STRONG } else { theme::FAINT },
        ),
    ]
    .into();
    row.push_span(match entry {
        Entry::Step { thread: Some(it), .. } => {
            theme.span(format!("{it:<thread_width$}"), theme::of_thread(*it))
        }
        _ => text::spaces(thread_width),
    });
    match entry {
        Entry::Start if debugger.loaded().inference.is_some() => {
            row.push_span(theme.span("the goal as written", theme::FAINT))
        }
        Entry::Step { rule, reductions, .. } if debugger.loaded().inference.is_some() => {
            row.push_span(theme.span(format!("{:<name_width$} ", rule.name), theme::ACCENT));
            let column: usize = (width / 3).min(32);
            let subjects = reductions.iter().map(|(subject, _)| text::term(theme, subject));
            let subject: Option<Row> =
                subjects.reduce(|best, next| if best.width() <= column { best } else { next });
            row.spans.extend(text::padded(subject.unwrap_or_default(), column).spans);
            row.push_span(text::spaces(2));
            row.spans.extend(
                reductions.iter().take(1).flat_map(|(_, solved)| text::term(theme, solved).spans),
            );
        }
        Entry::Start if debugger.loaded().has_gone_on => {
            row.push_span(theme.span("where the other rules left off", theme::FAINT))
        }
        Entry::Start => row.push_span(theme.span("the program as written", theme::FAINT)),
        Entry::Step { rule, reductions, substitution, .. } => {
            row.push_span(theme.span(format!("{:<name_width$} ", rule.name), theme::ACCENT));
            let room: usize = width.saturating_sub(row.width());
            // What a substitution puts where says more than the outlines of its redex and its result.
            let is_whole = |doc: &Doc| {
                !doc.tokens.iter().any(|it| matches!(it, Token::Word(Class::Elision, _)))
            };
            let telling = reductions.iter().filter(|(redex, reduct)| {
                substitution.is_none() || is_whole(redex) && is_whole(reduct)
            });
            let ways: Vec<Row> = (telling.map(|(redex, reduct)| reduction(theme, redex, reduct)))
                .chain(substitution.iter().map(|doc| text::term(theme, doc)))
                .collect();
            let fitting: Option<&Row> = ways.iter().find(|way| way.width() <= room);
            row.spans.extend(fitting.or(ways.last()).cloned().unwrap_or_default().spans);
        }
        Entry::Iteration { line, iteration, changes, .. } => {
            row.push_span(theme.span(
                format!("{:<name_width$} ", format!("{line}, iteration {iteration} done ")),
                theme::of_class(Class::Keyword),
            ));
            let changes = changes.iter().map(|(name, old, new)| match old {
                Some(old) => format!("{name} {} → {}", old.brief(), new.brief()),
                None => format!("{name} = {}", new.brief()),
            });
            let changes: String = changes.collect::<Vec<String>>().join(", ");
            row.push_span(if changes.is_empty() {
                theme.span("no variable changed", theme::FAINT)
            } else {
                theme.span(changes, theme::PLAIN)
            });
        }
    }
    if step > here {
        text::restyled(row, theme::FAINT.remove_modifier(ratatui::style::Modifier::BOLD))
    } else {
        row
    }
}

fn reduction(theme: Theme, redex: &Doc, reduct: &Doc) -> Row {
    let mut row: Row = text::term(theme, redex);
    row.push_span(theme.span(" → ", theme::POINTER));
    match text::term(theme, reduct) {
        reduct if reduct.width() == 0 => row.push_span(theme.span("a store alone", theme::FAINT)),
        reduct => row.spans.extend(reduct.spans),
    }
    row
}
