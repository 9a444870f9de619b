//! The tree that the quiz has built so far, as an outline with its conclusion first.

use crate::exercise::{Builder, Row as Node};
use crate::report::flow;
use crate::semantics::Rule;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

fn rule_name(node: &Node) -> &'static str {
    node.rule.map_or("?", |rule| rule.name)
}

/// The tree, as `check` reads it.
pub fn lines(builder: &Builder) -> Vec<String> {
    let line = |node: &Node| {
        format!("{}{}  [{}]", "  ".repeat(node.depth), builder.judgement(node), rule_name(node))
    };
    builder.rows.iter().map(line).chain([String::new()]).collect()
}

pub fn in_a_line(rule: &Rule) -> String {
    let conditions = rule.premises.iter().chain([&rule.when]).filter(|it| !it.is_empty());
    match conditions.copied().collect::<Vec<&str>>().join("   ") {
        none if none.is_empty() => rule.conclusion.to_owned(),
        premises => format!("{}   if {premises}", rule.conclusion),
    }
}

/// What has been typed of a result, with its end in view, and how one is written.
pub fn prompt(builder: &Builder, typed: &str, theme: Theme, width: usize) -> Vec<Row> {
    let mut starts = typed.char_indices().map(|(at, _)| at);
    let start: usize = starts.find(|&at| typed[at..].width() + 4 <= width).unwrap_or(typed.len());
    let line: Row = vec![
        theme.span("> ", theme::FAINT),
        theme.span(&typed[start..], theme::PLAIN),
        theme.span(" ", theme.selected()),
    ]
    .into();
    let format: String = builder.format();
    [line]
        .into_iter()
        .chain(
            (!format.is_empty())
                .then(|| theme.span(format!("Write {format}."), theme::FAINT).into()),
        )
        .collect()
}

pub fn draw(builder: &Builder, theme: Theme, area: Rect, buffer: &mut Buffer) {
    let inside: Rect = Frame::inside(area);
    let (width, height) = (usize::from(inside.width), usize::from(inside.height));
    let current: usize = builder.current().unwrap_or(0);
    // No node is further from the one at hand than the pane is high.
    let shown =
        builder.rows.iter().enumerate().skip(current.saturating_sub(height)).take(2 * height + 1);
    let least: usize = shown.clone().map(|(_, node)| node.depth).min().unwrap_or(0);
    let (mut rows, mut marked): (Vec<Row>, usize) = (Vec::new(), 0);
    for (index, node) in shown {
        let guides: String = "│ ".repeat((node.depth - least).min(width / 6));
        let name: String = format!("{}  ", rule_name(node));
        let margin: usize = guides.width() + name.width();
        if index == current {
            marked = rows.len();
        }
        for (line, pieces) in flow::lay_out(
            theme.is_ascii,
            &builder.judgement(node),
            width.saturating_sub(margin).max(8),
            false,
        )
        .iter()
        .enumerate()
        {
            let lead: String = if line == 0 { name.clone() } else { " ".repeat(name.width()) };
            let mut row: Row =
                vec![theme.span(&guides, theme::FAINT), theme.span(lead, theme::STRONG)].into();
            row.extend(text::styled(pieces, |_| {
                if index == current { theme.selected() } else { theme::PLAIN }
            }));
            rows.push(row);
        }
    }
    let top: usize = text::scrolled_to(0, marked, height, rows.len());
    Frame::new(theme, "Tree", false).draw(theme, area, buffer);
    text::paint(buffer, inside, rows.into_iter().skip(top));
}
