//! Reads the settings in an opening comment, such as `// whilst: --rules textbook --set x=5`.

use super::Flags;
use crate::syntax::{Diagnostic, Source, Span, is_blank};
use clap::Parser;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Handout {
    #[command(flatten)]
    flags: Flags,
}

/// Openers, each with its closer if it needs one.
const COMMENTS: [(&str, Option<&str>); 8] = [
    ("//", None),
    ("#", None),
    ("--", None),
    ("%", None),
    (";", None),
    ("/*", Some("*/")),
    ("(*", Some("*)")),
    ("{-", Some("-}")),
];

/// The lines of the comments that come before all else, without their marks, and where the last ends.
fn opening_comments(text: &str) -> (Vec<(Span, &str)>, usize) {
    let mut lines: Vec<(Span, &str)> = Vec::new();
    let mut rest: &str = text.trim_start_matches(is_blank);
    while let Some(&(opener, closer)) = COMMENTS.iter().find(|it| rest.starts_with(it.0)) {
        let body: &str = &rest[opener.len()..];
        let (inside, after) = body.split_once(closer.unwrap_or("\n")).unwrap_or((body, ""));
        let mut start: usize = text.len() - rest.len();
        let mut end: usize = start + opener.len();
        for line in inside.split('\n') {
            end += line.len();
            let is_mark = |it: char| is_blank(it) || "/*#-!%;".contains(it);
            lines.push((Span::new(start, end), line.trim_start_matches(is_mark)));
            (start, end) = (end + 1, end + 1);
        }
        rest = after.trim_start_matches(is_blank);
    }
    (lines, text.len() - rest.len())
}

/// A `whilst:` comment counts only before this place.
pub fn opening_comments_end(source: &Source) -> usize {
    opening_comments(source.text()).1
}

/// What the `whilst:` comments set, and the place of the first. Where two differ, the earlier wins.
pub fn flags(source: &Source) -> Result<(Flags, Span), Diagnostic> {
    let mut found: Option<(Flags, Span)> = None;
    for (span, line) in opening_comments(source.text()).0 {
        let Some((word, settings)) = line.split_once(':') else {
            continue;
        };
        // Further down, it may be a sentence about whilst.
        let is_plain: bool = word == "whilst"
            && source.line_of(span.start) == 1
            && COMMENTS.iter().any(|it| {
                let rest: Option<&str> = source.slice(span).strip_prefix(it.0);
                rest.is_some_and(|rest| rest.trim_start() == line)
            });
        let has_flag: bool = settings.trim_start().starts_with(['-', '–', '—', '−']);
        if is_plain || (has_flag && word.trim_end().eq_ignore_ascii_case("whilst")) {
            let flags: Flags = parse(settings, span)?;
            found = Some(match found {
                Some((earlier, first)) => (earlier.over(flags), first),
                None => (flags, span),
            });
        }
    }
    Ok(found.unwrap_or_default())
}

fn parse(settings: &str, span: Span) -> Result<Flags, Diagnostic> {
    // A word processor makes one dash of two hyphens.
    let words = settings.split_whitespace().map(|word| match word.strip_prefix(['–', '—', '−'])
    {
        Some(flag) => format!("--{}", flag.trim_start_matches(['–', '−', '-'])),
        None => word.to_owned(),
    });
    Handout::try_parse_from(words).map(|handout| handout.flags).map_err(|error| {
        let rendered: String = error.to_string();
        let cause: &str = rendered.lines().next().unwrap_or_default().trim_start_matches("error: ");
        Diagnostic::new(span, cause).with_hint(
            "a `whilst:` comment takes --lang, --rules, --unset, --open-body, --set, --seed and --choices",
        )
    })
}
