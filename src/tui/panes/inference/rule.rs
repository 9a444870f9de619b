//! The rule that an inference takes next and what that will solve; at the end, the answer or the reason that there is none.

use crate::machine::inference::Inference;
use crate::report::flow;
use crate::report::reply::inference::verdict;
use crate::semantics::{Doc, Print, Rule, Stuck, Token, counted};
use crate::syntax::Class;
use crate::tui::layout::Pane;
use crate::tui::panes::scene::Scene;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

/// `top` is the first row to show.
pub fn draw_rule(
    inference: &Inference,
    top: &mut usize,
    scene: &Scene<'_>,
    area: Rect,
    buffer: &mut Buffer,
) {
    let (theme, step, inside) = (scene.theme, scene.debugger.step(), Frame::inside(area));
    let (width, height) = (usize::from(inside.width).max(4), usize::from(inside.height));
    let (name, detail, mut rows) = match (inference.next_rule(step), &inference.failure) {
        (Some(rule), _) => (
            "Next rule",
            theme.span(rule.name, theme::HEADING),
            next(theme, inference, step, rule, [width, height]),
        ),
        (None, Some(stuck)) => {
            ("Answer", theme.span(verdict(inference), theme::BAD), reason(theme, stuck, width))
        }
        (None, None) => {
            ("Answer", theme.span(verdict(inference), theme::GOOD), answer(theme, inference, width))
        }
    };
    *top = (*top).min(rows.len().saturating_sub(height));
    let mut frame: Frame = scene.frame(Pane::Rule, name);
    frame.detail = Some(detail);
    frame.footer = text::hidden_rows(theme, *top, height, rows.len());
    frame.draw(theme, area, buffer);
    text::paint(buffer, inside, rows.split_off(*top));
}

fn filled(theme: Theme, doc: &Doc, width: usize) -> Vec<Row> {
    flow::lay_out(theme.is_ascii, doc, width, true)
        .iter()
        .map(|it| text::styled(it, |_| theme::PLAIN))
        .collect()
}

fn next(
    theme: Theme,
    inference: &Inference,
    step: u64,
    rule: &Rule,
    [width, height]: [usize; 2],
) -> Vec<Row> {
    let line: Option<usize> =
        inference.next_line(step).filter(|&it| inference.lines[it].is_condition);
    let condition: Option<&str> = line.and_then(|it| Some(inference.asker(it)?.1));
    let mut rows: Vec<Row> = stated(theme, rule, condition, width);
    let mut solves: Doc = inference.equations(step + 1, Print::LINE);
    if !solves.tokens.is_empty() {
        solves = Doc::spaced([Doc::of(Class::Punctuation, "solves"), solves]);
    }
    let mut makes = Doc::default();
    for unknown in inference.unknowns_at(step).len()..inference.unknowns_at(step + 1).len() {
        match makes.tokens.is_empty() {
            true => makes.word(Class::Punctuation, "makes").space(),
            false => makes.word(Class::Punctuation, ",").push(Token::Break),
        };
        makes.append(inference.name(unknown));
        if let Some((variable, _)) = inference.origin(unknown) {
            makes
                .space()
                .word(Class::Punctuation, "for")
                .space()
                .word(Class::Plain, variable.to_owned());
        }
    }
    let mut effects: Vec<Doc> =
        [makes, solves].into_iter().filter(|it| !it.tokens.is_empty()).collect();
    if let [makes, solves] = &mut effects[..]
        && rows.len() + 2 > height
    {
        makes.word(Class::Punctuation, ";").push(Token::Break).append(std::mem::take(solves));
        effects.pop();
    }
    let effects: Vec<Row> = effects.iter().flat_map(|it| filled(theme, it, width)).collect();
    rows.extend((rows.len() + effects.len() < height).then(Row::default));
    rows.extend(effects);
    rows
}

/// The rule as its file has it. `next` is the side condition that is about to be taken.
fn stated(theme: Theme, rule: &Rule, next: Option<&str>, width: usize) -> Vec<Row> {
    const GAP: usize = 3;
    if rule.conclusion.is_empty() {
        return Vec::new();
    }
    let name = theme.span(format!(" {}", rule.name), theme::HEADING);
    let mut above: Vec<Row> = Vec::new();
    for &premise in rule.written {
        let style: Style = if Some(premise) == next { theme.redex() } else { theme::PLAIN };
        let span = theme.span(premise, style);
        match above.last_mut().filter(|it| it.width() + GAP + span.width() <= width) {
            Some(row) => row.spans.extend([text::spaces(GAP), span]),
            None => above.push(span.into()),
        }
    }
    let below: Row = theme.span(rule.conclusion, theme::PLAIN).into();
    let widest: usize = above.iter().chain([&below]).map(Row::width).max().unwrap_or(0);
    let bar: usize = widest.min(width.saturating_sub(name.width()));
    let centred = |row: Row| -> Row {
        [text::spaces(bar.saturating_sub(row.width()) / 2)].into_iter().chain(row.spans).collect()
    };
    let line: Row = vec![theme.span("─".repeat(bar), theme::BORDER), name].into();
    above.into_iter().map(centred).chain([line, centred(below)]).collect()
}

fn reason(theme: Theme, stuck: &Stuck, width: usize) -> Vec<Row> {
    let further = stuck.hint.iter().chain(&stuck.closest).flat_map(|it| it.lines());
    let further = further.flat_map(|it| text::wrapped(theme, it, theme::PLAIN, width));
    text::wrapped(theme, &stuck.message, theme::STRONG, width).into_iter().chain(further).collect()
}

fn answer(theme: Theme, inference: &Inference, width: usize) -> Vec<Row> {
    let last: u64 = inference.length();
    let mut rows: Vec<Row> = filled(theme, &inference.whole_claim(0, last, Print::SCREEN), width);
    let is_general: bool = inference
        .whole_claim(0, last, Print::SCREEN)
        .tokens
        .iter()
        .any(|it| matches!(it, Token::Word(Class::Location(_), word) if word.starts_with('?')));
    let general: &str = if is_general { ", whatever the unknowns in it are" } else { "" };
    rows.extend(text::wrapped(
        theme,
        &format!("It holds{general}. That took {}.", counted(last, "step")),
        theme::FAINT,
        width,
    ));
    rows
}
