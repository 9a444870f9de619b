//! Reads the settings in a first-line comment, such as `// whilst: --rules textbook --set x=5`.

use super::Flags;
use crate::syntax::{Diagnostic, Source, Span};
use clap::Parser;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Handout {
    #[command(flatten)]
    flags: Flags,
}

/// Openers, each with its closer if it needs one.
const COMMENTS: [(&str, Option<&str>); 5] = [
    ("//", None),
    ("#", None),
    ("--", None),
    ("/*", Some("*/")),
    ("(*", Some("*)")),
];

pub fn flags(source: &Source) -> Result<Flags, Diagnostic> {
    let span: Span = source.line_span(1);
    let settings: Option<&str> = COMMENTS.iter().find_map(|&(opener, closer)| {
        let rest: &str = source
            .slice(span)
            .trim_start()
            .strip_prefix(opener)?
            .trim_start()
            .strip_prefix("whilst:")?;
        Some(
            closer
                .and_then(|closer| rest.split_once(closer))
                .map_or(rest, |(inside, _)| inside),
        )
    });
    let Some(settings) = settings else {
        return Ok(Flags::default());
    };
    // A word processor makes one dash of two hyphens.
    let words = settings
        .split_whitespace()
        .map(|word| match word.strip_prefix(['–', '—', '−']) {
            Some(flag) => format!("--{}", flag.trim_start_matches(['–', '−', '-'])),
            None => word.to_owned(),
        });
    Handout::try_parse_from(words)
        .map(|handout| handout.flags)
        .map_err(|error| {
            let rendered: String = error.to_string();
            let cause: &str = rendered
                .lines()
                .next()
                .unwrap_or_default()
                .trim_start_matches("error: ");
            Diagnostic::new(span, cause)
                .with_hint("a `whilst:` comment takes --lang, --rules, --unset, --set and --seed")
        })
}
