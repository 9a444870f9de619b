//! `whilst check`

use super::output::{Look, Output};
use super::{Exit, Failure};
use crate::exercise::{self, Assignment, Requirement, Verdict};
use crate::files::{Unreadable, cause, read_file, read_stream};
use crate::load::{Flags, Loaded, Loader, Refusal, language_named};
use crate::report::diagnostic::Severity;
use crate::report::{Format, Settings, verdict};
use crate::semantics::{Machine, parse_count};
use crate::syntax::{Diagnostic, Source, printable};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(clap::Args)]
pub struct Check {
    /// Traces, folders of them, or - for standard input
    #[arg(value_name = "TRACE", required_unless_present = "text")]
    traces: Vec<PathBuf>,

    /// A trace's text, in place of a file
    #[arg(
        short = 'e',
        value_name = "TEXT",
        conflicts_with = "traces",
        allow_hyphen_values = true
    )]
    text: Option<String>,

    /// The program that each trace must start from; its language and rules are then the trace's
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,

    /// Refuse a trace that leaves this out
    #[arg(long, value_enum, value_name = "WHAT", value_delimiter = ',')]
    require: Vec<Required>,

    /// Carry on from a wrong line as it was written, and report every mistake
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    flags: Flags,

    /// How many steps the ->* arrows of one trace may search through
    #[arg(long, value_name = "N", default_value = "10,000,000", value_parser = parse_count)]
    max_steps: u64,

    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Required {
    /// It ends in a value or a stuck term, or comes back to a configuration
    Complete,
    /// Every configuration shows its store
    Stores,
    /// Every step names its rule
    Rules,
    /// No arrow stands for several steps
    SingleSteps,
}

impl Required {
    fn requirement(self) -> Requirement {
        match self {
            Required::Complete => Requirement::Complete,
            Required::Stores => Requirement::Stores,
            Required::Rules => Requirement::Rules,
            Required::SingleSteps => Requirement::SingleSteps,
        }
    }
}

/// What became of one file.
enum Marked {
    Judged(Source, Verdict),
    Malformed(Source, Diagnostic),
    Unopened { name: String, message: String },
}

pub fn check(arguments: &Check, look: Look) -> Result<Exit, Failure> {
    arguments.output.refuse_typesetting("check")?;
    let program: Option<Loaded> = arguments
        .program
        .as_deref()
        .map(|path| load(path, arguments, look))
        .transpose()?;
    let language = program.as_ref().map(|loaded| loaded.language);
    if let Some(language) = language.or_else(|| language_named(arguments.flags.lang.as_deref()?)) {
        exercise::covers(language).map_err(Failure::Usage)?;
    }
    let paths: Vec<PathBuf> = trace_paths(arguments)?;
    let is_single: bool = paths.len() <= 1 && paths == arguments.traces;
    let start: Option<Box<dyn Machine>> = program.as_ref().map(|loaded| loaded.program.start());
    let settings: Settings = arguments.output.settings(look);
    let mut out = arguments.output.open(look)?;
    let inline = arguments
        .text
        .iter()
        .map(|text| ("-e".to_owned(), read_stream("-e", text.as_bytes())));
    let mut exit: Exit = Exit::Success;
    for (name, read) in inline.chain(paths.iter().map(|path| read(path))) {
        let marked: Marked = match read {
            Ok(source) => mark(
                source,
                arguments,
                program.as_ref().zip(start.as_deref()),
                is_single,
            )?,
            Err(unreadable) => {
                // A line of a report starts with the file's name already.
                let whole: &str = unreadable.message();
                let named = whole.split_once(&format!("{}: ", printable(&name)));
                let cause: Option<&str> = named.map(|(_, cause)| cause).filter(|_| !is_single);
                Marked::Unopened {
                    message: cause.unwrap_or(whole).to_owned(),
                    name,
                }
            }
        };
        exit = exit.max(marked.exit());
        match &marked {
            _ if settings.format == Format::Json => {
                writeln!(out, "{}", marked.json(arguments.all))?
            }
            _ if !is_single => writeln!(out, "{}", marked.summary(settings))?,
            Marked::Judged(source, found) => {
                write!(out, "{}", verdict::explanation(source, found, settings))?;
                writeln!(out, "{}", verdict::summary(source, found, true, settings))?;
            }
            Marked::Malformed(source, error) => look.diagnose(source, error, Severity::Error),
            Marked::Unopened { message, .. } => drop(look.refuse(message)),
        }
        out.flush()?;
    }
    Ok(exit)
}

fn load(path: &Path, arguments: &Check, look: Look) -> Result<Loaded, Failure> {
    let source: Rc<Source> =
        Rc::new(read_file(path).map_err(|error| Failure::Usage(error.message().to_owned()))?);
    let loader = Loader {
        flags: arguments.flags.clone(),
        ..Loader::default()
    };
    loader.load(&source).map_err(|refusal| match refusal {
        Refusal::Usage(message) => Failure::Usage(message),
        Refusal::Syntax(source, error) => {
            look.diagnose(&source, &error, Severity::Error);
            Failure::Reported(Exit::Refused)
        }
    })
}

fn read(path: &Path) -> (String, Result<Source, Unreadable>) {
    const STANDARD_INPUT: &str = "standard input";
    if path == Path::new("-") {
        return (
            STANDARD_INPUT.to_owned(),
            read_stream(STANDARD_INPUT, io::stdin()),
        );
    }
    (path.to_string_lossy().into_owned(), read_file(path))
}

/// The files that were named, and in name order those under each folder, but for hidden ones,
/// the program and the report.
fn trace_paths(arguments: &Check) -> Result<Vec<PathBuf>, Failure> {
    let canonical = |path: Option<&Path>| path.and_then(|path| path.canonicalize().ok());
    let report: Option<PathBuf> = canonical(arguments.output.output.as_deref());
    let program: Option<PathBuf> = canonical(arguments.program.as_deref());
    let is =
        |path: &Path, other: &Option<PathBuf>| other.is_some() && canonical(Some(path)) == *other;
    if arguments
        .traces
        .iter()
        .chain(&arguments.program)
        .any(|path| is(path, &report))
    {
        return Err(Failure::Usage(
            "`-o` names a file that is being read, which would be lost".to_owned(),
        ));
    }
    let mut paths: Vec<PathBuf> = Vec::new();
    for named in &arguments.traces {
        if !named.is_dir() {
            paths.push(named.clone());
            continue;
        }
        let mut found: Vec<PathBuf> = files_under(named).map_err(|error| {
            Failure::Usage(format!(
                "cannot read {}: {}",
                named.display(),
                cause(&error)
            ))
        })?;
        found.retain(|path| !is(path, &report) && !is(path, &program));
        found.sort();
        paths.extend(found);
    }
    match arguments.traces.first() {
        Some(folder) if paths.is_empty() => Err(Failure::Usage(format!(
            "there are no traces in {}",
            folder.display()
        ))),
        _ => Ok(paths),
    }
}

/// Follows no link to a folder, and leaves out what could block, such as a pipe.
fn files_under(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files: Vec<PathBuf> = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let path: PathBuf = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            // One that cannot be listed is reported as unreadable, and the rest are still marked.
            files.extend(files_under(&path).unwrap_or(vec![path]));
        } else if path.is_file() || !path.exists() {
            files.push(path);
        }
    }
    Ok(files)
}

fn mark(
    source: Source,
    arguments: &Check,
    program: Option<(&Loaded, &dyn Machine)>,
    is_single: bool,
) -> Result<Marked, Failure> {
    let resolved = match program {
        Some((loaded, _)) => Ok((loaded.language, loaded.options.clone())),
        None => arguments.flags.resolve(&source),
    };
    let (language, options) = match resolved {
        Ok(resolved) => resolved,
        Err(Refusal::Usage(message)) if is_single => return Err(Failure::Usage(message)),
        // The flags may suit the language of the next file.
        Err(Refusal::Usage(message)) => {
            return Ok(Marked::Unopened {
                name: source.name().to_owned(),
                message,
            });
        }
        Err(Refusal::Syntax(_, error)) => return Ok(Marked::Malformed(source, error)),
    };
    let required: Vec<Requirement> = arguments
        .require
        .iter()
        .map(|it| it.requirement())
        .collect();
    let assignment = Assignment {
        language,
        options,
        start: program.map(|(_, start)| start),
        required: &required,
        all: arguments.all,
        max_steps: arguments.max_steps,
    };
    Ok(match exercise::check(&source, &assignment) {
        Ok(found) => Marked::Judged(source, found),
        Err(error) => Marked::Malformed(source, error),
    })
}

impl Marked {
    fn exit(&self) -> Exit {
        match self {
            Marked::Judged(_, found) if !found.mistakes.is_empty() => Exit::Wrong,
            Marked::Judged(_, found) if found.limit.is_some() => Exit::Limit,
            Marked::Judged(..) => Exit::Success,
            Marked::Malformed(..) | Marked::Unopened { .. } => Exit::Refused,
        }
    }

    fn json(&self, all: bool) -> serde_json::Value {
        match self {
            Marked::Judged(source, found) => verdict::json(source, found, all),
            Marked::Malformed(source, error) => {
                verdict::unreadable_json(source.name(), Some((source, error.span)), &error.message)
            }
            Marked::Unopened { name, message } => verdict::unreadable_json(name, None, message),
        }
    }

    fn summary(&self, settings: Settings) -> String {
        match self {
            Marked::Judged(source, found) => verdict::summary(source, found, false, settings),
            Marked::Malformed(source, error) => verdict::unreadable_summary(
                source.name(),
                Some((source, error.span)),
                &error.message,
                settings,
            ),
            Marked::Unopened { name, message } => {
                verdict::unreadable_summary(name, None, message, settings)
            }
        }
    }
}
