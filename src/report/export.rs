//! A run's trace from its first line to its last, as `trace` and `export` write it.

use super::trace::{Closing, TraceWriter};
use super::{Format, Settings, outcome};
use crate::history::{End, Outcome};
use crate::lang::LANGUAGES;
use crate::load::Loaded;
use crate::semantics::Machine;
use std::io::{self, Write};

pub const MOST_TRACED: u64 = 10_000;

/// Text starts with the settings that `check` needs to read it back, where those are not the default.
pub fn begin<'a>(
    out: &'a mut dyn Write,
    loaded: &Loaded,
    settings: Settings,
) -> io::Result<TraceWriter<'a>> {
    let mut flags: Vec<String> = loaded.rule_flags();
    if loaded.language.name() != LANGUAGES[0].name() {
        flags.insert(0, format!("--lang {}", loaded.language.name()));
    }
    if settings.format == Format::Text && !flags.is_empty() {
        writeln!(
            out,
            "\x1b[{}m// whilst: {}\x1b[0m",
            super::text::FAINT,
            flags.join(" ")
        )?;
    }
    TraceWriter::new(out, settings, loaded.program.has_store())
}

/// `last` is the last configuration written, and `ended` the outcome if the run ends there.
pub fn closing(loaded: &Loaded, ended: Option<&Outcome>, last: &dyn Machine) -> Closing {
    Closing {
        json: ended.map_or(serde_json::Value::Null, |ended| {
            outcome::as_json(loaded, ended, last)
        }),
        stuck: ended.is_some_and(|ended| matches!(ended.end, End::Stuck(_))),
        remark: ended
            .and_then(|ended| outcome::explain(loaded, ended, last))
            .map(|(diagnostic, _)| diagnostic.message),
    }
}
