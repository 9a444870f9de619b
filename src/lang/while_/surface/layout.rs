//! How a file is indented, which tells what its writer meant.

use crate::syntax::{Source, is_blank};

/// Nothing further right lines up with anything, and looking no further keeps long lines cheap.
const WIDEST: usize = 400;

/// The column of `offset` as an editor shows it, from 0.
pub fn column(source: &Source, offset: u32) -> Option<usize> {
    line_before(source, offset).map(width)
}

/// The column of `offset`, if only blanks come before it on its line.
pub fn own_indent(source: &Source, offset: u32) -> Option<usize> {
    let before = line_before(source, offset);
    before.filter(|text| text.chars().all(is_blank)).map(width)
}

/// The indentation of the line that `offset` is on.
pub fn line_indent(source: &Source, offset: u32) -> usize {
    let line: &str = line_at(source, offset);
    width(&line[..line.len() - line.trim_start_matches(is_blank).len()])
}

fn line_before(source: &Source, offset: u32) -> Option<&str> {
    let start: u32 = source.line_span(source.line_of(offset)).start;
    Some(&source.text()[start as usize..offset as usize]).filter(|text| text.len() <= WIDEST)
}

fn width(text: &str) -> usize {
    const TAB: usize = 8;
    text.chars().fold(0, |column, character| match character {
        '\t' => (column / TAB + 1) * TAB,
        _ => column + 1,
    })
}

/// Whether the line that `offset` is on is spaced with enough care for its indentation to mean something.
pub fn is_tidy(source: &Source, offset: u32) -> bool {
    let line: &str = line_at(source, offset);
    let code: &str = ["//", "#", "/*", "(*"]
        .iter()
        .fold(line, |code, comment| code.split(comment).next().unwrap_or(code));
    !code.trim().contains("   ")
}

fn line_at(source: &Source, offset: u32) -> &str {
    let line: &str = source.slice(source.line_span(source.line_of(offset)));
    &line[..line.floor_char_boundary(WIDEST)]
}
