//! A run's trace from its first line to its last, as `trace` and `export` write it.

use super::trace::{Closing, TraceWriter};
use super::{Format, Settings, outcome};
use crate::debugger::Debugger;
use crate::files::{Destination, cause};
use crate::history::{End, Outcome, Pulse};
use crate::lang::LANGUAGES;
use crate::load::Loaded;
use crate::semantics::Machine;
use crate::semantics::grouped;
use crate::syntax::printable;
use anstream::StripStream;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub const MOST_TRACED: u64 = 10_000;

/// Text starts with the settings that `check` needs to read it back, where those are not the default.
pub fn begin<'a>(
    out: &'a mut dyn Write,
    loaded: &Loaded,
    settings: Settings,
) -> io::Result<TraceWriter<'a>> {
    let mut flags: Vec<String> = loaded.rule_flags();
    if !loaded.program.has_store() {
        flags.extend(
            loaded
                .options
                .set
                .iter()
                .map(|(name, value)| format!("--set {}={value}", printable(name))),
        );
    }
    if loaded.language.name() != LANGUAGES[0].name() && !loaded.has_own_rules() {
        flags.insert(0, format!("--lang {}", loaded.language.name()));
    }
    if settings.format == Format::Text && !flags.is_empty() {
        writeln!(
            out,
            "\x1b[{}m// whilst: {}\x1b[0m",
            super::text::FAINT,
            printable(&flags.join(" "))
        )?;
    }
    let mut writer = TraceWriter::new(out, settings, loaded.program.has_store())?;
    writer.spells_out = loaded.has_own_rules();
    if let Some(program) = loaded.rule_program() {
        writer.definitions(|print| program.printer.definitions(print))?;
    }
    Ok(writer)
}

/// `last` is the last configuration written, and `ended` the outcome if the run ends there.
pub fn closing(loaded: &Loaded, ended: Option<&Outcome>, last: &dyn Machine) -> Closing {
    Closing {
        json: ended.map_or(serde_json::Value::Null, |ended| outcome::as_json(loaded, ended, last)),
        stuck: ended.is_some_and(|ended| matches!(ended.end, End::Stuck(_))),
        remark: ended
            .and_then(|ended| outcome::explain(loaded, ended, last))
            .map(|(diagnostic, _)| diagnostic.message),
    }
}

/// Writes the steps up to the debugger's, in the format that the extension names.
pub fn to_file(
    debugger: &mut Debugger,
    file: &str,
    overwrite: bool,
    ascii: bool,
    pulse: Pulse<'_>,
) -> Result<(), String> {
    // No shell stands between the prompt and here.
    let at_home: Option<PathBuf> =
        file.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    let path: &Path = at_home.as_deref().unwrap_or(Path::new(file));
    let format: Option<Format> =
        path.extension().and_then(|extension| Format::of_extension(extension.to_str()?));
    let format: Format = format
        .ok_or_else(|| format!("`{file}` names no format: end it in .txt, .json, .tex or .typ"))?;
    if debugger.step() > MOST_TRACED {
        return Err(format!(
            "a trace is limited to {} steps; `whilst trace --from N --to M` writes any stretch",
            grouped(MOST_TRACED)
        ));
    }
    let settings = Settings { format, fragment: false, width: 100, ascii };
    Destination::open(path, overwrite)
        .and_then(|destination| {
            write_so_far(debugger, destination.file().try_clone()?, settings, pulse)?;
            destination.keep()
        })
        .map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => {
                format!("{file} exists; `export --force {file}` overwrites it")
            }
            ErrorKind::Interrupted => format!("interrupted; nothing was written to {file}"),
            _ => format!("cannot write {file}: {}", cause(&error)),
        })
}

fn write_so_far(
    debugger: &mut Debugger,
    file: File,
    settings: Settings,
    pulse: Pulse<'_>,
) -> io::Result<()> {
    let mut out: Box<dyn Write> = Box::new(BufWriter::new(file));
    if settings.format == Format::Text {
        out = Box::new(StripStream::new(out));
    }
    let mut writer: TraceWriter<'_> = begin(&mut out, debugger.loaded(), settings)?;
    for step in 0..=debugger.step() {
        let at: &dyn Machine = debugger.peek(step);
        if !pulse(at) {
            return Err(ErrorKind::Interrupted.into());
        }
        writer.configuration(at)?;
        for edit in debugger.edits_at(step) {
            writer.remark(&format!("The store above is not the rule's: `{edit}` changed it."))?;
        }
    }
    writer.finish(closing(debugger.loaded(), debugger.ending(), debugger.at()))
}
