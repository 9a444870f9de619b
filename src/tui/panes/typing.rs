//! The type of the current term. It has a pane only under rules that have types, and that pane takes no keys.

use crate::debugger::{Debugger, TypeHere};
use crate::load::Loaded;
use crate::machine::typing::{Change, Effort};
use crate::report::flow;
use crate::report::reply::types;
use crate::semantics::{Print, Verdict};
use crate::syntax::Diagnostic;
use crate::tui::layout::{Areas, Pane, split_rows};
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

pub struct TypePane {
    here: TypeHere,
    rows: Vec<Row>,
    /// It is one row high where there is room only on the Term pane's border.
    area: Rect,
}

impl TypePane {
    /// Takes its rows from the head of the Rule pane or from the foot of the Term pane, whichever is taller.
    pub fn among(areas: &mut Areas, debugger: &mut Debugger, theme: Theme) -> Option<TypePane> {
        const LEAST_LEFT: u16 = 4;
        let [term, rule] = [Pane::Term, Pane::Rule].map(|pane| areas.of_pane(pane));
        let here: TypeHere = (!term.is_empty()).then(|| debugger.type_here(Effort::Frame))??;
        let is_over_rule: bool = rule.height > term.height + 1;
        let host: Rect = if is_over_rule { rule } else { term };
        let rows: Vec<Row> = rows(theme, &here, usize::from(Frame::inside(host).width));
        let height: u16 = (rows.len().min(99) as u16 + 2).min((host.height * 2 / 5).max(3));
        let area: Rect = if host.height < height + LEAST_LEFT {
            Rect { y: term.bottom() - 1, height: 1, ..Frame::inside(term) }
        } else if is_over_rule {
            let [own, rest] = split_rows(rule, height);
            *areas = areas.with([Pane::Rule], [rest]);
            own
        } else {
            let [rest, own] = split_rows(term, term.height - height);
            *areas = areas.with([Pane::Term], [rest]);
            own
        };
        Some(TypePane { here, rows, area })
    }

    pub fn draw(self, theme: Theme, buffer: &mut Buffer) {
        let TypePane { here, rows, area } = self;
        let news = types::news(&here).map(|news| theme.span(news, style_of(&here)));
        if area.height == 1 {
            let mut line: Row = theme.span(" Type ", theme::STRONG).into();
            line.extend(news.into_iter().flat_map(|news| [news, theme.span(" · ", theme::FAINT)]));
            line.extend(rows.into_iter().take(1).flat_map(|row| row.spans));
            line.push_span(" ");
            return text::paint(buffer, area, [line]);
        }
        let mut frame = Frame::new(theme, "Type", false);
        frame.detail = news;
        frame.footer = (rows.len() + 2 > usize::from(area.height))
            .then(|| theme.span("… T shows all", theme::FAINT));
        frame.draw(theme, area, buffer);
        text::paint(buffer, Frame::inside(area), rows);
    }
}

/// The type error of the program as it is written.
pub fn first_error(loaded: &Loaded) -> Option<Diagnostic> {
    match &loaded.rule_program()?.first_type(Effort::Frame)?.verdict {
        Verdict::No(error) => {
            Some(Diagnostic { message: format!("type error: {}", error.message), ..error.clone() })
        }
        _ => None,
    }
}

fn style_of(here: &TypeHere) -> Style {
    match (&here.typed.verdict, &here.typed.change) {
        (_, Some((Change::Kept | Change::Refined, _))) => theme::GOOD,
        (Verdict::No(_), _) | (_, Some(_)) => theme::BAD,
        _ => theme::WARNING,
    }
}

fn rows(theme: Theme, here: &TypeHere, width: usize) -> Vec<Row> {
    let mut rows: Vec<Row> = match &here.typed.verdict {
        Verdict::Yes(found) => {
            flow::lay_out(theme.is_ascii, &found.phrase.doc(Print::SCREEN), width, true)
                .iter()
                .map(|line| text::styled(line, |_| theme::STRONG))
                .collect()
        }
        Verdict::No(error) => text::wrapped(theme, &error.message, theme::BAD, width),
        Verdict::Undecided(reason) => text::wrapped(theme, reason, theme::FAINT, width),
    };
    for remark in types::remarks(&here.typed, Print::LINE) {
        rows.extend(text::wrapped(theme, &remark, theme::FAINT, width));
    }
    rows
}
