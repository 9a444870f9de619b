//! Fitting text to a pane.

use super::theme::{self, Theme};
use crate::report::flow::Piece;
use crate::semantics::{Doc, Token};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use unicode_width::UnicodeWidthStr;

pub use crate::report::flow::fitting;

pub type Row = Line<'static>;

pub fn spaces(count: usize) -> Span<'static> {
    Span::raw(" ".repeat(count))
}

/// The row within `width` columns. It ends in `…` if it had to be cut.
pub fn clipped(row: Row, width: usize) -> Row {
    if row.width() <= width {
        return row;
    }
    let mut left: usize = width.saturating_sub(1);
    let mut spans: Vec<Span<'static>> = Vec::new();
    for span in row.spans {
        let kept: &str = fitting(&span.content, left);
        left -= kept.width().min(left);
        spans.push(Span::styled(kept.to_owned(), span.style));
        if kept.len() < span.content.len() {
            break;
        }
    }
    spans.extend((width > 0).then(|| Span::styled("…", theme::FAINT)));
    Line::from(spans).style(row.style)
}

/// The row in exactly `width` columns.
pub fn padded(row: Row, width: usize) -> Row {
    let mut row: Row = clipped(row, width);
    row.push_span(spaces(width.saturating_sub(row.width())));
    row
}

/// `left`, and `right` at the far end if there is room for both.
pub fn justified(left: Row, right: Row, width: usize) -> Row {
    if right.width() * 2 > width {
        return clipped(left, width);
    }
    let mut row: Row = padded(left, width.saturating_sub(right.width() + 1));
    row.push_span(" ");
    row.spans.extend(right.spans);
    row
}

pub fn restyled(mut row: Row, style: Style) -> Row {
    for span in &mut row.spans {
        span.style = span.style.patch(style);
    }
    row
}

/// Prose on as many lines as it needs.
pub fn wrapped(theme: Theme, text: &str, style: Style, width: usize) -> Vec<Row> {
    const MOST_LINES: usize = 40;
    let width: usize = width.max(2);
    let text: Span<'static> = theme.span(fitting(text, MOST_LINES * width), style);
    let mut rest: &str = &text.content;
    let mut rows: Vec<Row> = Vec::new();
    while !rest.is_empty() {
        let line: &str = fitting(rest, width);
        let is_whole: bool = line.len() == rest.len() || rest[line.len()..].starts_with(' ');
        let end: usize = if is_whole {
            line.len()
        } else {
            line.rfind(' ').filter(|&space| space > 0).unwrap_or(line.len())
        };
        let end: usize = end.max(rest.ceil_char_boundary(1));
        rows.push(Span::styled(rest[..end].to_owned(), style).into());
        rest = rest[end..].trim_start();
    }
    rows
}

/// A term on one line, coloured.
pub fn term(theme: Theme, doc: &Doc) -> Row {
    let span = |token: &Token| match token {
        Token::Word(class, word) => Some(theme.span(word, theme::of_class(*class))),
        Token::Space | Token::Break => Some(Span::raw(" ")),
        _ => None,
    };
    doc.tokens.iter().filter_map(span).collect()
}

/// A line of a term that has been laid out, coloured.
pub fn styled(line: &[Piece], highlight: impl Fn(&Piece) -> Style) -> Row {
    line.iter()
        .map(|piece| {
            Span::styled(piece.text.clone(), theme::of_class(piece.class).patch(highlight(piece)))
        })
        .collect()
}

pub fn paint(buffer: &mut Buffer, area: Rect, rows: impl IntoIterator<Item = Row>) {
    for (row, line) in rows.into_iter().zip(area.intersection(buffer.area).rows()) {
        clipped(row, usize::from(line.width)).render(line, buffer);
    }
}

/// A pane's border and title.
pub struct Frame {
    pub name: Span<'static>,
    /// What follows the name.
    pub detail: Option<Span<'static>>,
    /// What stands at the bottom left.
    pub remark: Option<Span<'static>>,
    /// What stands at the bottom right.
    pub footer: Option<Span<'static>>,
    pub is_focused: bool,
}

impl Frame {
    pub fn new(theme: Theme, name: &str, is_focused: bool) -> Frame {
        let name: Span<'static> =
            theme.span(name, if is_focused { theme::HEADING } else { theme::STRONG });
        Frame { name, detail: None, remark: None, footer: None, is_focused }
    }

    /// The room inside a pane.
    pub fn inside(area: Rect) -> Rect {
        area.inner(Margin::new(2, 1))
    }

    pub fn draw(self, theme: Theme, area: Rect, buffer: &mut Buffer) {
        let mut title: Row = Line::from(vec![Span::raw(" "), self.name]);
        if let Some(detail) = self.detail {
            title.spans.extend([theme.span(" · ", theme::FAINT), detail]);
        }
        let mut title: Row = clipped(title, usize::from(area.width).saturating_sub(3));
        title.push_span(" ");
        let (border, style) = match (self.is_focused, theme.has_colour) {
            (true, true) => (BorderType::Rounded, theme::ACCENT),
            (true, false) => (BorderType::Thick, theme::PLAIN),
            (false, _) => (BorderType::Rounded, theme::BORDER),
        };
        let title: Row = title.style(Style::new().fg(ratatui::style::Color::Reset));
        let mut block: Block<'_> =
            Block::bordered().border_type(border).border_style(style).title(title);
        if let Some(remark) = self.remark {
            let taken: usize = self.footer.as_ref().map_or(0, |footer| footer.width() + 2);
            let room: usize = usize::from(area.width).saturating_sub(taken + 3);
            let mut remark: Row = clipped(vec![Span::raw(" "), remark].into(), room);
            remark.push_span(" ");
            block = block.title_bottom(remark);
        }
        if let Some(footer) = self.footer {
            block = block.title_bottom(
                Line::from(vec![Span::raw(" "), footer, Span::raw(" ")]).right_aligned(),
            );
        }
        Clear.render(area, buffer);
        block.render(area, buffer);
    }
}

/// Says which way there is more, where that is not counted.
pub fn more(theme: Theme, is_above: bool, is_below: bool) -> Option<Span<'static>> {
    let arrows: String =
        is_above.then_some('↑').into_iter().chain(is_below.then_some('↓')).collect();
    (!arrows.is_empty()).then(|| theme.span(format!("… {arrows}"), theme::FAINT))
}

/// Says how many rows are out of view, if any are.
pub fn hidden_rows(theme: Theme, top: usize, height: usize, count: usize) -> Option<Span<'static>> {
    let parts = [("↑", top), ("↓", count.saturating_sub(top + height))]
        .into_iter()
        .filter(|&(_, hidden)| hidden > 0);
    let parts: Vec<String> = parts.map(|(arrow, hidden)| format!("{arrow}{hidden}")).collect();
    (!parts.is_empty()).then(|| theme.span(format!("… {}", parts.join(" ")), theme::FAINT))
}

/// The first row to show, moved as little as keeps `row` in view.
pub fn scrolled_to(top: usize, row: usize, height: usize, count: usize) -> usize {
    let margin: usize = usize::from(height > 4);
    let top: usize =
        top.min(row.saturating_sub(margin)).max((row + margin + 1).saturating_sub(height.max(1)));
    top.min(count.saturating_sub(height))
}
