//! A run's trace from its first line to its last, as `trace` and `export` write it.

use super::trace::{Closing, TraceWriter};
use super::web::RunPage;
use super::{Format, Settings, outcome};
use crate::debugger::Debugger;
use crate::files::{Destination, at_home, cause};
use crate::history::{End, Outcome, Pulse};
use crate::lang::LANGUAGES;
use crate::load::Loaded;
use crate::semantics::Machine;
use crate::semantics::grouped;
use crate::syntax::printable;
use anstream::StripStream;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::ops::RangeInclusive;
use std::path::Path;

pub const MOST_TRACED: u64 = 10_000;

/// Takes the configurations of a run in turn, for any format.
pub enum RunWriter<'a> {
    Trace(Box<TraceWriter<'a>>),
    Page(Box<RunPage>, &'a mut dyn Write),
}

impl<'a> RunWriter<'a> {
    pub fn new(out: &'a mut dyn Write, loaded: &Loaded, settings: Settings) -> io::Result<Self> {
        Ok(match settings.format {
            Format::Html => RunWriter::Page(Box::new(RunPage::new(loaded)), out),
            _ => RunWriter::Trace(Box::new(begin(out, loaded, settings)?)),
        })
    }

    /// Notes the step that `at` is about to take, without writing `at`.
    pub fn preceding(&mut self, at: &dyn Machine) {
        match self {
            RunWriter::Trace(trace) => trace.preceding(at),
            RunWriter::Page(page, _) => page.preceding(at),
        }
    }

    pub fn configuration(&mut self, at: &dyn Machine) -> io::Result<()> {
        match self {
            RunWriter::Trace(trace) => trace.configuration(at),
            RunWriter::Page(page, _) => page.configuration(at),
        }
    }

    /// Leaves a configuration out. A page has a slider over every step, so it keeps them all.
    pub fn pass_over(&mut self, at: &dyn Machine) -> io::Result<()> {
        match self {
            RunWriter::Trace(trace) => trace.pass_over(at),
            RunWriter::Page(page, _) => page.configuration(at)?,
        }
        Ok(())
    }

    fn remark(&mut self, sentence: &str) -> io::Result<()> {
        match self {
            RunWriter::Trace(trace) => trace.remark(sentence)?,
            RunWriter::Page(page, _) => page.remark(sentence),
        }
        Ok(())
    }

    /// `last` is the last configuration written, and `ended` the outcome if the run ends there.
    pub fn finish(
        self,
        loaded: &Loaded,
        ended: Option<&Outcome>,
        last: &dyn Machine,
    ) -> io::Result<()> {
        match self {
            RunWriter::Trace(trace) => trace.finish(closing(loaded, ended, last)),
            RunWriter::Page(page, out) => page.write(out, ended, last),
        }
    }
}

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

fn extension(file: &str) -> &str {
    Path::new(file).extension().and_then(|extension| extension.to_str()).unwrap_or_default()
}

/// Whether the name asks for a picture of the screen, which only the screen can draw.
pub fn is_picture(file: &str) -> bool {
    extension(file).eq_ignore_ascii_case("svg")
}

/// Writes the run in the format that the extension names. Returns what to tell the user.
pub fn to_file(
    debugger: &mut Debugger,
    file: &str,
    overwrite: bool,
    ascii: bool,
    pulse: Pulse<'_>,
) -> Result<String, String> {
    if debugger.loaded().inference.is_some() {
        return Err("an inference has no trace; `whilst derive --goal` writes its tree, and a .svg holds the screen".to_owned());
    }
    let format: Format = Format::of_extension(extension(file)).ok_or_else(|| {
        format!("`{file}` names no format: end it in .html, .svg, .txt, .json, .tex or .typ")
    })?;
    let steps: RangeInclusive<u64> = match format {
        Format::Html => steps_around(debugger, pulse)
            .ok_or_else(|| format!("interrupted; nothing was written to {file}"))?,
        _ if debugger.step() <= MOST_TRACED => 0..=debugger.step(),
        _ => {
            return Err(format!(
                "a trace is limited to {} steps; `whilst trace --from N --to M` writes any stretch",
                grouped(MOST_TRACED)
            ));
        }
    };
    let settings = Settings { format, fragment: false, width: 100, ascii };
    write_file(file, overwrite, |out| write_steps(debugger, steps.clone(), out, settings, pulse))?;
    Ok(format!("wrote steps {} to {} to {file}", grouped(*steps.start()), grouped(*steps.end())))
}

/// A page has a slider, so it also holds the steps to come.
fn steps_around(debugger: &mut Debugger, pulse: Pulse<'_>) -> Option<RangeInclusive<u64>> {
    let step: u64 = debugger.step();
    let first: u64 = if step <= MOST_TRACED { 0 } else { step - MOST_TRACED / 2 };
    while debugger.history().known() <= first + MOST_TRACED && debugger.look_ahead(MOST_TRACED) {
        pulse(debugger.at()).then_some(())?;
    }
    Some(first..=debugger.history().length().clamp(step, first + MOST_TRACED))
}

pub fn write_file(
    file: &str,
    overwrite: bool,
    write: impl FnOnce(File) -> io::Result<()>,
) -> Result<(), String> {
    Destination::open(&at_home(file), overwrite)
        .and_then(|destination| {
            write(destination.file().try_clone()?)?;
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

fn write_steps(
    debugger: &mut Debugger,
    steps: RangeInclusive<u64>,
    file: File,
    settings: Settings,
    pulse: Pulse<'_>,
) -> io::Result<()> {
    let mut out: Box<dyn Write> = Box::new(BufWriter::new(file));
    if settings.format == Format::Text {
        out = Box::new(StripStream::new(out));
    }
    let (loaded, last): (Loaded, u64) = (debugger.loaded().clone(), *steps.end());
    let mut writer = RunWriter::new(&mut out, &loaded, settings)?;
    if let RunWriter::Page(page, _) = &mut writer {
        page.opens_at = Some(debugger.step());
    }
    if let Some(before) = steps.start().checked_sub(1) {
        writer.preceding(debugger.peek(before));
    }
    for step in steps {
        let at: &dyn Machine = debugger.peek(step);
        if !pulse(at) {
            return Err(ErrorKind::Interrupted.into());
        }
        writer.configuration(at)?;
        for edit in debugger.edits_at(step) {
            writer.remark(&format!("The store above is not the rule's: `{edit}` changed it."))?;
        }
    }
    let ended: Option<Outcome> =
        debugger.history().outcome().filter(|it| it.steps == last).cloned();
    writer.finish(&loaded, ended.as_ref(), debugger.peek(last))
}
