//! An inference's tree as a book sets it, with its root at the foot.

use super::claims::Moment;
use crate::machine::inference::Standing;
use crate::report::derivation::Shape;
use crate::report::reply::inference::sign;
use crate::tui::text::{self, Row};
use crate::tui::theme;
use ratatui::text::Span;

const GAP: usize = 2;

/// How much of the tree is drawn.
#[derive(Clone, Copy, PartialEq)]
pub struct Setting {
    detail: usize,
    is_brief: bool,
}

/// The fullest setting under which the tree fits at every step, so that it keeps its look as it grows.
pub fn setting_for(moment: Moment, [width, height]: [usize; 2]) -> Option<Setting> {
    const MOST_LINES: usize = 48;
    let settings = [(0, false), (0, true), (1, true), (2, true)];
    let fits = |setting: &Setting| {
        (0..=moment.inference.length()).rev().all(|step| {
            let rows: Vec<Row> = rows(Moment { step, ..moment }, *setting);
            rows.len() <= height && rows.iter().all(|it| it.width() <= width)
        })
    };
    let settings = settings.into_iter().filter(|_| moment.inference.lines.len() <= MOST_LINES);
    settings.map(|(detail, is_brief)| Setting { detail, is_brief }).find(fits)
}

struct Subtree {
    claim: Row,
    /// The glyph of its bar, and what stands beside that.
    bar: Option<(&'static str, Span<'static>)>,
    premises: Vec<Subtree>,
    shape: Shape,
}

/// A goal that has no rule yet has a broken bar, with its sign in the place of the name.
fn subtree(moment: Moment, line: usize, setting: Setting) -> Subtree {
    let (theme, standing) = (moment.theme, moment.standing(line));
    let mut claim: Row = moment.claim(line, setting.detail);
    let signed = theme.span(sign(standing), moment.sign_style(line));
    let bar = match (moment.inference.rule_at(line, moment.step), standing) {
        (_, Standing::Proved) if moment.inference.lines[line].is_condition => None,
        _ if moment.inference.lines[line].is_condition => {
            claim.spans.splice(0..0, [signed, text::spaces(1)]);
            None
        }
        (Some(rule), Standing::Next | Standing::Failed) => {
            Some(("─", theme.span(rule.name, signed.style)))
        }
        (Some(rule), Standing::Proved) => Some(("─", theme.span(rule.name, theme::GOOD))),
        (Some(rule), _) => Some(("─", theme.span(rule.name, theme::ACCENT))),
        (None, _) => Some(("╌", signed)),
    };
    let premises = moment.premises(line, setting.is_brief).map(|it| subtree(moment, it, setting));
    let premises: Vec<Subtree> = premises.collect();
    let shapes: Vec<&Shape> = premises.iter().map(|it| &it.shape).collect();
    let shape: Shape = match &bar {
        Some((_, label)) => Shape::inference(&shapes, GAP, claim.width(), label.width() + 1),
        None => Shape::leaf(claim.width()),
    };
    Subtree { claim, bar, premises, shape }
}

/// The rows from the top down.
pub fn rows(moment: Moment, setting: Setting) -> Vec<Row> {
    let root: Subtree = subtree(moment, 0, setting);
    let mut rows: Vec<Row> = vec![Row::default(); 2 * root.shape.height + 1];
    let mut put = |row: usize, column: usize, spans: Vec<Span<'static>>| {
        let gap: Span = text::spaces(column.saturating_sub(rows[row].width()));
        rows[row].spans.extend([gap].into_iter().chain(spans));
    };
    let mut pending: Vec<(Subtree, usize, usize)> = vec![(root, 0, 0)];
    while let Some((Subtree { claim, bar, premises, shape }, row, edge)) = pending.pop() {
        put(row, edge + shape.conclusion.start, claim.spans);
        if let Some((glyph, label)) = bar {
            let style = match label.style {
                style if style == moment.theme.redex() => theme::POINTER,
                style if style == moment.theme.stuck() => theme::BAD,
                _ => theme::BORDER,
            };
            let line = Span::styled(glyph.repeat(shape.bar.len()), style);
            put(row + 1, edge + shape.bar.start, vec![line, text::spaces(1), label]);
        }
        let premises = premises.into_iter().zip(shape.premises).rev();
        pending.extend(premises.map(|(it, offset)| (it, row + 2, edge + offset)));
    }
    rows.into_iter().rev().skip_while(|it| it.width() == 0).collect()
}
