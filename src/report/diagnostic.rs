//! An error or a warning as a terminal shows it: the place, the line, a caret and a hint.

use crate::syntax::{Diagnostic, Position, Source, Span, printable};
use annotate_snippets::renderer::{AnsiColor, Style};
use std::fmt::Write;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Stuck,
    Limit,
}

impl Severity {
    fn look(self) -> (&'static str, Style) {
        let (name, colour) = match self {
            Severity::Error => ("error", AnsiColor::Red),
            Severity::Warning => ("warning", AnsiColor::Yellow),
            Severity::Stuck => ("stuck", AnsiColor::Red),
            Severity::Limit => ("limit", AnsiColor::Magenta),
        };
        (name, colour.on_default().bold())
    }
}

/// With ANSI colours, and ending in a line break.
pub fn render(source: &Source, diagnostic: &Diagnostic, severity: Severity) -> String {
    const BOLD: Style = Style::new().bold();
    const MARGIN: Style = AnsiColor::Blue.on_default().bold();
    let (name, colour) = severity.look();
    let start: u32 = source
        .text()
        .floor_char_boundary(diagnostic.span.start as usize) as u32;
    let Position { line, column } = source.position(start);
    let blank: String = " ".repeat(line.to_string().len());
    let mut text: String = format!(
        "{colour}{name}{colour:#}{BOLD}: {}{BOLD:#}\n{blank}{MARGIN}-->{MARGIN:#} {}:{line}:{column}\n",
        printable(&diagnostic.message),
        printable(source.name()),
    );
    if !source.text().is_empty() {
        let [before, marked, after] = excerpt(source, line, start, diagnostic.span.end);
        let gap: String = " ".repeat(before.width());
        let carets: String = "^".repeat(marked.width().max(1));
        let code: String = format!(" {before}{marked}{after}");
        let _ = writeln!(text, "{blank} {MARGIN}|{MARGIN:#}");
        let _ = writeln!(text, "{MARGIN}{line} |{MARGIN:#}{}", code.trim_end());
        let _ = writeln!(
            text,
            "{blank} {MARGIN}|{MARGIN:#} {gap}{colour}{carets}{colour:#}"
        );
    }
    if let Some(hint) = &diagnostic.hint {
        let hint = printable(hint);
        let _ = writeln!(
            text,
            "{blank} {MARGIN}={MARGIN:#} {BOLD}hint{BOLD:#}: {hint}"
        );
    }
    text
}

/// The line before, under and after the carets; of a long line, a window around them.
fn excerpt(source: &Source, line: usize, start: u32, end: u32) -> [String; 3] {
    const COLUMNS: usize = 96;
    let whole: Span = source.line_span(line);
    let end: u32 = source
        .text()
        .floor_char_boundary(end.clamp(start, whole.end) as usize) as u32;
    let part = |start: u32, end: u32| source.slice(Span { start, end }).chars();
    let least_before: usize = shown(part(whole.start, start).rev(), COLUMNS / 4).width();
    let marked: String = shown(part(start, end), COLUMNS - least_before);
    let room = |used: usize| COLUMNS.saturating_sub(marked.width() + used);
    let least_after: usize =
        shown(part(end, whole.end), room(least_before).min(COLUMNS / 3)).width();
    let before: String = shown(
        part(whole.start, start).rev(),
        room(least_after).max(least_before),
    );
    let after: String = match marked.ends_with('…') {
        true => String::new(),
        false => shown(part(end, whole.end), room(before.width())),
    };
    [before.chars().rev().collect(), marked, after]
}

/// As much as fits in `columns`, then `…` if there is more.
fn shown(characters: impl Iterator<Item = char>, columns: usize) -> String {
    const TAB: &str = "    ";
    let mut text = String::new();
    let mut used: usize = 0;
    for (count, character) in characters.enumerate() {
        used += match character {
            '\t' => TAB.len(),
            other => other.width().unwrap_or(1),
        };
        // Combining marks take no room, and there may be any number of them.
        if used > columns || count > 4 * columns {
            text.push('…');
            break;
        }
        match character {
            '\t' => text.push_str(TAB),
            other => text.push_str(&printable(other.encode_utf8(&mut [0; 4]))),
        }
    }
    text
}
