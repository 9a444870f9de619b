//! The current term, with the redex and what the last step produced.

use super::frames;
use super::registers;
use super::scene::Scene;
use crate::report::flow::{self, Piece};
use crate::report::reply::calls;
use crate::report::step;
use crate::semantics::{Doc, Machine, Mark, Print, Status, Substitution};
use crate::tui::layout::{Pane, split_rows};
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

const NARROW: usize = 56;
/// How far the open goals can be scrolled through.
const MOST_GOALS: usize = 200;

#[derive(Default)]
pub struct TermPane {
    /// How far the user has scrolled from where the redex is in view.
    offset: isize,
    /// Where the redex of each choice was drawn.
    choices: Vec<(Rect, usize)>,
    /// Whether the user has scrolled out of the innermost call.
    shows_callers: bool,
}

impl TermPane {
    pub fn scroll(&mut self, by: isize) {
        self.offset = self.offset.saturating_add(by);
    }

    pub fn choice_at(&self, position: Position) -> Option<usize> {
        self.choices.iter().find(|(place, _)| place.contains(position)).map(|&(_, choice)| choice)
    }

    fn note_choices(&mut self, lines: &[Vec<Piece>], area: Rect) {
        self.choices.clear();
        for (line, row) in lines.iter().zip(area.rows()) {
            let mut x: u16 = row.x;
            for piece in line {
                let width: u16 = piece.text.width() as u16;
                self.choices.extend(piece.choice.map(|choice| (Rect { x, width, ..row }, choice)));
                x = x.saturating_add(width);
            }
        }
    }

    /// As in a tree, the root is lowest, and the goal that is finished next is on top.
    fn draw_goals(&mut self, goals: &[Doc], scene: &Scene<'_>, area: Rect, buffer: &mut Buffer) {
        let (theme, inside) = (scene.theme, Frame::inside(area));
        let (width, height) = (usize::from(inside.width), usize::from(inside.height));
        let marked = |piece: &Piece| {
            if piece.in_redex { scene.redex_style() } else { theme::PLAIN }
        };
        let mut rows: Vec<Row> = flow::lay_out(theme.is_ascii, &goals[0], width, true)
            .iter()
            .map(|line| text::styled(line, marked))
            .collect();
        rows.truncate(height.div_ceil(2));
        rows.extend(goals[1..].iter().map(|goal| text::term(theme, goal)));
        let top: usize = (self.offset.max(0) as usize).min(rows.len().saturating_sub(height));
        self.offset = top as isize;
        let mut frame: Frame = scene.frame(Pane::Term, "Goals");
        let more: &str = if goals.len() == MOST_GOALS { "+" } else { "" };
        frame.detail =
            Some(theme.span(format!("{}{more} open, innermost first", goals.len()), theme::FAINT));
        frame.footer = text::more(theme, top > 0, top + height < rows.len());
        frame.draw(theme, area, buffer);
        text::paint(buffer, inside, rows.split_off(top));
    }

    pub fn draw(&mut self, scene: &mut Scene<'_>, area: Rect, buffer: &mut Buffer) {
        let (theme, inside) = (scene.theme, Frame::inside(area));
        let (width, height) = (usize::from(inside.width), usize::from(inside.height));
        if let Some(goals) = scene
            .debugger
            .at()
            .goal_stack()
            .map(|stack| stack.open_goals(MOST_GOALS, Print::LINE))
            .filter(|goals| !goals.is_empty())
        {
            return self.draw_goals(&goals, scene, area, buffer);
        }
        let before: Option<&dyn Machine> =
            scene.debugger.step().checked_sub(1).map(|step| scene.debugger.peek(step));
        let (last_rule, was_unfolding) =
            before.map_or((None, false), |before| (before.rule(), before.unfolds().is_some()));
        let last: Option<Substitution> = before.and_then(|before| before.substitution());
        let pushed: Option<Vec<usize>> =
            before.and_then(|it| Some(it.abstract_machine()?.pushes()));
        let at: &dyn Machine = scene.debugger.at();
        if let Some(machine) = at.abstract_machine() {
            return registers::draw(machine, &pushed.unwrap_or_default(), scene, area, buffer);
        }
        let has_unfolded: bool =
            was_unfolding && at.loops(1).first().is_some_and(|run| run.unfolded + 1 == at.step());
        let budget: usize = (height * width / 2
            + self.offset.unsigned_abs().min(10_000) * width / 2)
            .clamp(300, 20_000);
        let print = Print { budget, ..Print::SCREEN };
        let (doc, numbers): (Doc, Vec<usize>) = step::term(at, print);
        // A λ-term nests so deeply that a line for each part would show little of it.
        let filled: Option<Vec<Vec<Piece>>> = scene
            .debugger
            .loaded()
            .glossary()
            .map(|_| flow::lay_out(theme.is_ascii, &doc, width, true));
        let spare: usize = height.saturating_sub(filled.as_ref().map_or(0, Vec::len));
        let notes: Vec<Vec<Piece>> = notes(
            theme,
            last,
            at.substitution(),
            &doc,
            (width, spare.clamp(height / 3, height / 2)),
        );
        let height: usize = height - notes.len();
        let [inside, below] = split_rows(inside, height as u16);
        // Where there are rows to spare, short lines show a term's structure better than long ones.
        let narrow: Option<Vec<Vec<Piece>>> = (width > NARROW)
            .then(|| flow::lay_out(theme.is_ascii, &doc, NARROW, false))
            .filter(|lines| lines.len() <= height);
        let lines: Vec<Vec<Piece>> =
            narrow.unwrap_or_else(|| flow::lay_out(theme.is_ascii, &doc, width, false));
        let lines: Vec<Vec<Piece>> = filled.filter(|_| lines.len() > height).unwrap_or(lines);
        // A term that does not fit gives way to its innermost call.
        let is_crowded: bool = lines.len() > height && numbers.is_empty() && !self.shows_callers;
        let body: Option<Doc> =
            at.call_stack().filter(|_| is_crowded).and_then(|it| it.body(print));
        let in_call = body.map(|body| flow::lay_out(theme.is_ascii, &body, width, false));
        let above = |lines: &[Vec<Piece>]| natural_top(lines, height, has_unfolded) as isize;
        self.shows_callers |= in_call.as_ref().is_some_and(|it| self.offset < -above(it));
        let in_call = in_call.filter(|_| !self.shows_callers);
        let call = in_call.as_ref().and_then(|_| frames::running(scene.debugger, 1).pop());
        let lines: Vec<Vec<Piece>> = in_call.unwrap_or(lines);
        let natural: usize = natural_top(&lines, height, has_unfolded);
        let top: usize =
            natural.saturating_add_signed(self.offset).min(lines.len().saturating_sub(height));
        self.offset = top as isize - natural as isize;

        let mut frame: Frame = scene.frame(Pane::Term, "Term");
        frame.detail = match last_rule {
            _ if has_unfolded => Some(theme.span(
                " the loop has unfolded ",
                theme.unfolded().remove_modifier(ratatui::style::Modifier::UNDERLINED),
            )),
            _ if let Some(call) = call => {
                let call: String = calls::signature(&call.invocation, width / 3);
                Some(theme.span(format!("in {call}"), theme::ACCENT))
            }
            Some(rule) => Some(theme.span(format!("after {}", rule.name), theme::FAINT)),
            None if scene.debugger.loaded().has_gone_on => None,
            None => Some(theme.span("as written", theme::FAINT)),
        };
        // Only a window on the term was laid out, so its lines are not counted.
        frame.footer = text::more(theme, top > 0, top + height < lines.len());
        frame.draw(theme, area, buffer);
        if matches!(scene.status, Status::Finished(_)) && doc.to_string().is_empty() {
            return text::paint(
                buffer,
                inside,
                text::wrapped(theme, "Only the store is left.", theme::FAINT, width),
            );
        }
        let (redex, produced): (Style, Style) =
            (scene.redex_style(), if has_unfolded { theme.unfolded() } else { theme::PRODUCED });
        let highlight = |piece: &Piece| {
            let in_redex: Style = if piece.in_redex { redex } else { theme::PLAIN };
            let style: Style = in_redex.patch(if piece.is_produced && !piece.in_redex {
                produced
            } else {
                theme::PLAIN
            });
            let underline: Style = if piece.is_produced { theme::PRODUCED } else { theme::PLAIN };
            style.patch(underline).patch(match piece.part {
                Some(Mark::Bound) => theme.bound(),
                Some(Mark::Argument) => theme.argument(),
                Some(Mark::Renamed) => theme.renamed(),
                _ => theme::PLAIN,
            })
        };
        let in_term =
            |piece: &Piece| match piece.token.is_some_and(|token| numbers.contains(&token)) {
                true => theme::POINTER,
                false => highlight(piece),
            };
        text::paint(buffer, inside, lines[top..].iter().map(|line| text::styled(line, in_term)));
        text::paint(buffer, below, notes.iter().map(|line| text::styled(line, highlight)));
        self.note_choices(&lines[top..], inside);
    }
}

/// What is said below the term of the last substitution and the next, in as much detail as there is room for.
fn notes(
    theme: Theme,
    last: Option<Substitution>,
    next: Option<Substitution>,
    term: &Doc,
    (width, most_rows): (usize, usize),
) -> Vec<Vec<Piece>> {
    let mut sentences: Vec<Vec<Vec<Piece>>> = Vec::new();
    let rows = |sentences: &[Vec<Vec<Piece>>]| sentences.iter().map(Vec::len).sum::<usize>();
    for (for_last, for_next) in [(24, 120), (12, 120), (12, 40), (7, 20), (3, 9)] {
        let print = |budget: usize| Print { budget, ..Print::LINE };
        let said = last.iter().flat_map(|it| step::after_substituting(it, print(for_last)));
        let said =
            said.chain(next.iter().filter_map(|it| step::opened_redex(it, term, print(for_next))));
        sentences = said.map(|doc| flow::lay_out(theme.is_ascii, &doc, width, true)).collect();
        if rows(&sentences) <= most_rows.min(5) {
            break;
        }
    }
    while rows(&sentences) > most_rows {
        sentences.remove(0);
    }
    sentences.into_iter().flatten().collect()
}

/// Shows the start of the term if the redex is then in view, and else the redex near the top.
fn natural_top(lines: &[Vec<Piece>], height: usize, has_unfolded: bool) -> usize {
    let is_wanted = |line: &Vec<Piece>| {
        line.iter().any(|piece| piece.in_redex || (has_unfolded && piece.is_produced))
    };
    let first: usize = lines.iter().position(is_wanted).unwrap_or(0);
    let last: usize = lines.iter().rposition(is_wanted).unwrap_or(0);
    let top: usize = if last < height {
        0
    } else {
        first.saturating_sub(height.saturating_sub(last + 1 - first) / 2)
    };
    top.min(lines.len().saturating_sub(height))
}
