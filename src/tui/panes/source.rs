//! The file as written, with the last write and the place that the redex came from.

use super::scene::Scene;
use super::typing;
use crate::debugger::Debugger;
use crate::load::Loaded;
use crate::report::outcome::doubtful_loop;
use crate::syntax::{Class, Diagnostic, Source, Span};
use crate::tui::layout::Pane;
use crate::tui::listing::wrap;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Span as Run;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// The most rows of a long line that the redex is not on.
const MOST_ROWS_A_LINE: usize = 3;

pub struct SourcePane {
    whole: Rc<Source>,
    /// The one of the source's files that is shown.
    file: usize,
    /// The colours of each file that has been shown.
    colours: HashMap<usize, Vec<(Span, Class)>>,
    /// Why the file as saved does not load. The source is then not the running program's.
    error: Option<Diagnostic>,
    /// The other errors of a rule file.
    further_errors: Vec<Diagnostic>,
    /// The name of a file of the program that is no longer there.
    pub deleted: Option<String>,
    /// Why the program as written has no type.
    type_error: Option<Diagnostic>,
    note_count: usize,
    /// The line that the user has moved to.
    pub cursor: Option<usize>,
    top: usize,
    area: Rect,
    /// The line of each row on screen.
    lines: Vec<usize>,
}

/// What one frame shows beside the text. Its spans count from the start of the file that is shown.
struct Marks<'a> {
    theme: Theme,
    /// Where the run is, or the error.
    pointer: Option<Span>,
    /// The highlights. A later one covers an earlier, and has a better claim to be in view.
    spans: Vec<(Span, Style)>,
    /// The last write, and what it left.
    write: Option<(Span, String)>,
    /// The code that had a share in a value. If there are any, the other lines are dimmed.
    parts: Option<Rc<BTreeSet<Span>>>,
    notes: Vec<(Span, &'a Diagnostic, Style)>,
    /// Lines, each with the sign of its breakpoint.
    breakpoints: Vec<(usize, &'static str)>,
    width: usize,
    height: usize,
}

impl SourcePane {
    pub fn new(loaded: &Loaded) -> SourcePane {
        let type_error: Option<Diagnostic> = typing::first_error(loaded);
        SourcePane {
            whole: loaded.source.clone(),
            file: 0,
            colours: HashMap::new(),
            error: None,
            further_errors: Vec::new(),
            deleted: None,
            note_count: loaded.program.warnings().len()
                + usize::from(type_error.is_some())
                + usize::from(
                    (0..loaded.program.loops().len().min(16))
                        .any(|index| loaded.program.loop_is_stalled(index)),
                ),
            type_error,
            cursor: None,
            top: 1,
            area: Rect::default(),
            lines: Vec::new(),
        }
    }

    pub fn show_broken(&mut self, source: Rc<Source>, error: Diagnostic) {
        self.file = source.file_of(error.span.start);
        (self.whole, self.error, self.cursor) = (source, Some(error), None);
        self.colours.clear();
        self.further_errors.clear();
    }

    /// Shows the file that has the first of these errors, with all of its own.
    pub fn show_broken_rules(&mut self, errors: Vec<(Rc<Source>, Diagnostic)>) {
        let mut errors = errors.into_iter();
        let Some((file, first)) = errors.next() else {
            return;
        };
        self.show_broken(file.clone(), first);
        let own = errors.filter(|(other, _)| Rc::ptr_eq(other, &file));
        self.further_errors = own.map(|(_, error)| error).collect();
        // The program's grammar would colour it wrongly.
        self.colours.insert(self.file, Vec::new());
    }

    /// The file that is shown.
    pub fn source(&self) -> &Source {
        self.whole.file(self.file)
    }

    /// The source as it was last saved, if that does not load.
    pub fn broken(&self) -> Option<&Source> {
        self.error.as_ref().map(|_| &*self.whole)
    }

    pub fn error_line(&self) -> Option<usize> {
        Some(self.line_of(self.within(self.error.as_ref()?.span)?))
    }

    /// A span as it counts in the file that is shown, if it is in that file.
    fn within(&self, span: Span) -> Option<Span> {
        let (file, span) = self.whole.locate(span);
        (file == self.file).then_some(span)
    }

    fn line_of(&self, span: Span) -> usize {
        self.source().line_of(span.start).min(self.source().line_count())
    }

    pub fn rows_wanted(&self) -> usize {
        const ROWS_A_NOTE: usize = 3;
        const USUAL_WIDTH: usize = 36;
        let rows_of = |file: &Source| -> usize {
            let lines = (1..=file.line_count().min(200)).map(|line| file.line_span(line));
            lines.map(|line| line.range().len().div_ceil(USUAL_WIDTH).max(1)).sum()
        };
        // The panes keep their sizes when the run goes into another file.
        self.whole.files().take(16).map(rows_of).max().unwrap_or(1)
            + ROWS_A_NOTE * (self.note_count + usize::from(self.error.is_some()))
    }

    pub fn columns_wanted(&self) -> usize {
        let file: &Source = self.whole.file(0);
        let lines = (1..=file.line_count().min(200)).map(|line| file.line_span(line).range().len());
        lines.max().unwrap_or(0) + file.line_count().ilog10() as usize + 6
    }

    pub fn scroll(&mut self, by: isize, redex_line: Option<usize>) {
        let from: usize = self.cursor.or(self.error_line()).or(redex_line).unwrap_or(self.top);
        self.cursor = Some(from.saturating_add_signed(by).clamp(1, self.source().line_count()));
    }

    /// Returns the line if the click was in its margin.
    pub fn click(&mut self, position: Position) -> Option<usize> {
        let line: usize = *self.lines.get(usize::from(position.y.checked_sub(self.area.y)?))?;
        if usize::from(position.x.saturating_sub(self.area.x)) < self.margin() {
            return Some(line);
        }
        self.cursor = Some(line);
        None
    }

    fn margin(&self) -> usize {
        self.source().line_count().ilog10() as usize + 4
    }

    pub fn draw(&mut self, scene: &mut Scene<'_>, area: Rect, buffer: &mut Buffer) {
        self.area = area.inner(Margin::new(1, 1));
        let (theme, spotlight) = (scene.theme, scene.spotlight.take());
        let pointer: Option<Span> = match scene.hides_redex {
            true => None,
            false => scene.debugger.pointer(scene.points_at_statements),
        };
        let write: Option<(Span, String)> =
            last_write(scene.debugger).filter(|_| spotlight.is_none() && !scene.hides_redex);
        let debugger: &Debugger = scene.debugger;
        let file: usize = (spotlight.as_ref().and_then(|it| it.span))
            .map_or(debugger.file(), |span| self.whole.file_of(span.start));
        if self.error.is_none() && self.file != file {
            (self.file, self.top, self.cursor) = (file, 1, None);
        }
        (self.colours.entry(self.file))
            .or_insert_with(|| debugger.loaded().language.highlight(self.whole.file(self.file)));
        let stalled: Option<Diagnostic> = doubtful_loop(debugger.loaded(), debugger.at());
        let (width, height) = (
            usize::from(self.area.width).saturating_sub(self.margin()).max(2),
            usize::from(self.area.height),
        );
        let mut marks = Marks {
            theme,
            pointer: None,
            spans: Vec::new(),
            write: None,
            parts: None,
            notes: Vec::new(),
            breakpoints: Vec::new(),
            width,
            height,
        };
        if let Some(error) = &self.error {
            let (_, span) = self.whole.locate(error.span);
            (marks.pointer, marks.spans) = (Some(span), vec![(span, theme.stuck())]);
            let further = self.further_errors.iter().map(|error| (error.span, error, theme::BAD));
            marks.notes = [(span, error, theme::BAD)].into_iter().chain(further).collect();
        } else {
            let spans: [(Option<Span>, Style); 2] = match &spotlight {
                Some(it) => [(it.passed_over, theme::PASSED_OVER), (it.span, theme.selected())],
                None => [
                    (write.as_ref().map(|(span, _)| *span), theme.written()),
                    (pointer, scene.redex_style()),
                ],
            };
            let here = |(span, style): (Option<Span>, Style)| Some((self.within(span?)?, style));
            marks.spans = spans.into_iter().filter_map(here).collect();
            marks.pointer = pointer.and_then(|span| self.within(span));
            marks.write = write.clone().and_then(|(span, left)| Some((self.within(span)?, left)));
            marks.parts = spotlight.as_ref().and_then(|it| it.parts.clone());
            marks.notes = debugger
                .loaded()
                .program
                .warnings()
                .iter()
                .chain(&stalled)
                .filter_map(|note| Some((self.within(note.span)?, note, theme::WARNING)))
                .collect();
            if let Some(error) = &self.type_error
                && let Some(span) = self.within(error.span)
            {
                marks.notes.insert(0, (span, error, theme::BAD));
                // The program opens at its error, which then gives way to the run.
                let claim: usize = if debugger.step() == 0 { marks.spans.len() } else { 0 };
                marks.spans.insert(claim, (span, theme::BAD.patch(theme::PRODUCED)));
            }
            marks.breakpoints = debugger
                .breakpoints()
                .iter()
                .filter(|each| each.file() == Some(self.file))
                .filter_map(|each| {
                    let sign: &str = if each.is_conditional() { "◆" } else { "●" };
                    Some((each.line()?, if each.is_enabled { sign } else { "○" }))
                })
                .collect();
        }
        let count: usize = self.source().line_count();
        let top: usize = self.top_showing(&marks, self.cursor.filter(|_| spotlight.is_none()));
        let rows: Vec<(usize, Row)> = (top..=count)
            .flat_map(|line| self.rows(line, &marks).into_iter().map(move |row| (line, row)))
            .take(height)
            .collect();
        (self.top, self.lines) = (top, rows.iter().map(|&(line, _)| line).collect());
        let mut frame: Frame = scene.frame(Pane::Source, "Source");
        let file: &str = self.whole.short_name(self.file);
        frame.detail = Some(if self.error.is_some() {
            theme.span(format!("{file} has an error"), theme::BAD)
        } else if self.deleted.as_deref() == Some(self.source().name()) {
            theme.span(format!("{file} is gone"), theme::WARNING)
        } else {
            theme.span(file, theme::PLAIN)
        });
        frame.footer = text::hidden_rows(
            theme,
            top - 1,
            self.lines.last().map_or(0, |last| last + 1 - top),
            count,
        );
        let is_in_view = |span: Span| {
            self.within(span).is_some_and(|span| self.lines.contains(&self.line_of(span)))
        };
        if let Some((span, left)) =
            write.filter(|(span, _)| self.error.is_none() && !is_in_view(*span))
        {
            let words: String = format!("{}: {left}", self.whole.line_name(span.start));
            frame.remark = Some(theme.span(words, theme::GOOD));
        }
        frame.draw(theme, area, buffer);
        text::paint(buffer, self.area, rows.into_iter().map(|(_, row)| row));
    }

    /// The first line to show, moved as little as puts the marks in view, and then a line on each side of them.
    /// What there is no room for gives way to what comes before it.
    fn top_showing(&self, marks: &Marks<'_>, cursor: Option<usize>) -> usize {
        let least_top_for = |last: usize| {
            let mut used: usize = 0;
            let fits = |&first: &usize| {
                used += self.rows(first, marks).len();
                used <= marks.height
            };
            (1..=last).rev().take_while(fits).last().unwrap_or(last)
        };
        let count: usize = self.source().line_count();
        let lines_of = |span: Span| {
            let last = Span { start: span.end.saturating_sub(1).max(span.start), ..span };
            [self.line_of(span), self.line_of(last)]
        };
        let mut wanted: Vec<usize> = match cursor {
            Some(line) => vec![line],
            None => {
                let marked = || marks.spans.iter().rev().map(|&(span, _)| lines_of(span));
                marked().map(|[first, _]| first).chain(marked().map(|[_, last]| last)).collect()
            }
        };
        if let (Some(&first), Some(&last)) = (wanted.iter().min(), wanted.iter().max()) {
            wanted.extend([(last + 1).min(count), (first - 1).max(1)]);
        }
        let (mut least, mut most): (usize, usize) = (1, count);
        for line in wanted {
            let tops = (least.max(least_top_for(line)), most.min(line));
            if tops.0 <= tops.1 {
                (least, most) = tops;
            }
        }
        self.top.min(least_top_for(count)).clamp(least, most)
    }

    /// A line, wrapped, with its margin and its notes.
    fn rows(&self, line: usize, marks: &Marks<'_>) -> Vec<Row> {
        let theme: Theme = marks.theme;
        let whole: Span = self.source().line_span(line);
        let is_here = |span: &Span| self.line_of(*span) == line;
        let pointed: Option<Span> = marks.spans.last().map(|&(span, _)| span).filter(is_here);
        let most_rows: usize = if pointed.is_some() || self.source().line_count() == 1 {
            marks.height.max(1)
        } else {
            MOST_ROWS_A_LINE
        };
        // Far along a very long line, the text is shown from a little before the redex.
        let lead: usize = marks.width * (most_rows - 1) / 2;
        let start: usize = match pointed {
            Some(span) if span.start.saturating_sub(whole.start) as usize > lead => {
                let start: usize = span.start as usize - lead;
                self.source()
                    .text()
                    .floor_char_boundary(start - (start - whole.start as usize) % marks.width)
            }
            _ => whole.start as usize,
        };
        let shown = Span::new(start.min(whole.end as usize), whole.end as usize);
        let mut rows: Vec<Row> = wrap(
            self.source(),
            &self.colours[&self.file],
            shown,
            &marks.spans,
            marks.width,
            most_rows,
        );
        if marks
            .parts
            .as_ref()
            .is_some_and(|parts| !touches(parts, whole.moved(self.whole.start_of(self.file))))
        {
            rows = rows.into_iter().map(|row| text::restyled(row, theme::DIMMED)).collect();
        }
        if let (Some((_, left)), Some(row)) =
            (marks.write.as_ref().filter(|(span, _)| is_here(span)), rows.last_mut())
        {
            let left = theme.span(format!("  {left}"), theme::GOOD);
            row.spans.extend((row.width() + left.width() <= marks.width).then_some(left));
        }
        for (_, note, style) in
            marks.notes.iter().filter(|(span, ..)| self.line_of(*span) == line).take(2)
        {
            let hint: String = note.hint.as_ref().map_or(String::new(), |hint| format!(": {hint}"));
            rows.extend(text::wrapped(
                theme,
                &format!("▲ {}{hint}", note.message),
                *style,
                marks.width,
            ));
        }
        for (index, row) in rows.iter_mut().enumerate() {
            let margin: Vec<Run<'static>> = if index == 0 {
                self.margin_of(
                    line,
                    marks.pointer.as_ref().is_some_and(is_here),
                    shown != whole,
                    marks,
                )
            } else {
                vec![text::spaces(self.margin())]
            };
            row.spans.splice(0..0, margin);
        }
        rows
    }

    fn margin_of(
        &self,
        line: usize,
        is_pointed: bool,
        is_cut: bool,
        marks: &Marks<'_>,
    ) -> Vec<Run<'static>> {
        let breakpoint = marks.breakpoints.iter().find(|&&(at, _)| at == line);
        let breakpoint: &str = breakpoint.map_or(" ", |(_, sign)| sign);
        let number: Style = match (self.cursor == Some(line), is_pointed) {
            (true, _) => marks.theme.selected(),
            (_, true) => theme::POINTER,
            _ => theme::FAINT,
        };
        vec![
            marks.theme.span(breakpoint, theme::BAD),
            marks.theme.span(if is_pointed { "▶" } else { " " }, theme::POINTER),
            Run::styled(format!("{line:>0$}", self.margin() - 3), number),
            Run::styled(if is_cut { "…" } else { " " }, theme::FAINT),
        ]
    }
}

/// Where the last write stands, and what it left.
fn last_write(debugger: &mut Debugger) -> Option<(Span, String)> {
    let (write, span) = debugger.write_to_show()?;
    let value = debugger.value_at(&write.place, write.step)?;
    Some((span, format!("{} = {}", write.place, value.brief())))
}

fn touches(parts: &BTreeSet<Span>, line: Span) -> bool {
    /// More than the assignments that one expression nests.
    const MOST_NESTED: usize = 64;
    let mut begun = parts.range(..line.after()).rev().take(MOST_NESTED);
    begun.any(|part| part.end > line.start)
}
