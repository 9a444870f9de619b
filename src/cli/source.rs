//! The program that a subcommand works on, and what it reads.

use super::output::{Look, Output};
use super::{Exit, Failure};
use crate::files::{Unreadable, read_file, read_input_line, read_stream};
use crate::load::{Flags, GOAL, Loaded, Loader, Refusal};
use crate::report::diagnostic::Severity;
use crate::report::{Format, outcome};
use crate::semantics::{Expression, Input, Name, closest};
use crate::syntax::{Diagnostic, Source, Span};
use clap::{Args, ValueEnum};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Notation {
    /// The file's own spelling of loops and operators
    Source,
    Core,
}

#[derive(Args, Clone)]
pub struct Program {
    /// The program, or - for standard input
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,

    /// The program's text, in place of a file
    #[arg(short = 'e', value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<String>,

    /// A judgement in the place of a program.
    #[arg(skip)]
    pub inferred: Option<String>,

    #[command(flatten)]
    pub flags: Flags,

    /// A folder to look in for imported units, before those of $LAMA; may be repeated
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// What the program reads [default: standard input]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Option<String>,

    /// What the program reads first, before it turns to standard input or the prompt
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "input")]
    first_input: Option<String>,

    /// Stop after this many steps [default: 2,000,000,000; 10,000 steps of trace, or nodes of derive]
    #[arg(long, value_name = "N", value_parser = crate::semantics::parse_count)]
    pub max_steps: Option<u64>,

    /// How terms are spelled
    #[arg(long, value_enum, default_value = "source")]
    notation: Notation,
}

impl Program {
    pub fn of(file: Option<PathBuf>, text: Option<String>, flags: &Flags) -> Program {
        Program {
            file,
            text,
            inferred: None,
            flags: flags.clone(),
            folders: Vec::new(),
            input: None,
            first_input: None,
            max_steps: None,
            notation: Notation::Source,
        }
    }

    /// The arguments that load it again, with what it has read so far.
    pub fn words(&self, loaded: &Loaded) -> Vec<String> {
        let option = |flag: &str, value: String| [flag.to_owned(), value];
        // A pipe cannot be read again, and a bare word could be taken for a flag or a subcommand.
        let file: Option<&Path> = self.path().filter(|path| path.is_file());
        let mut words: Vec<String> = match file.map(Path::to_string_lossy) {
            Some(path)
                if path.starts_with('-') || path.chars().all(|it| it.is_ascii_lowercase()) =>
            {
                vec![format!("./{path}")]
            }
            Some(path) => vec![path.into_owned()],
            None => option("-e", loaded.source.text().trim_end().to_owned()).into(),
        };
        words.extend(self.flags.words());
        words.extend(
            self.folders.iter().flat_map(|folder| option("-I", folder.display().to_string())),
        );
        let input: &Input = &loaded.options.input;
        let read: String = input.words(0).collect::<Vec<String>>().join(" ");
        // A run that met the end of its input must meet it again.
        if !read.is_empty() || input.was_exhausted() {
            words.extend(option("--input", read));
        }
        words
    }

    /// The same text and input under these flags. Its warnings have been printed.
    pub fn load_again(&self, earlier: &Loaded) -> Result<Loaded, Failure> {
        let loader = Loader { input: earlier.options.input.clone(), ..self.loader() };
        loader.load(&earlier.source).map_err(|refusal| Failure::Usage(refusal.summary()))
    }

    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.text.is_some() || self.inferred.is_some()
    }

    pub fn is_piped(&self) -> bool {
        self.file.is_some() && self.path().is_none()
    }

    pub fn has_flags(&self) -> bool {
        let Flags { lang, rules, unset, open_body, set, seed, choices } = &self.flags;
        lang.is_some()
            || !rules.is_empty()
            || unset.is_some()
            || open_body.is_some()
            || !set.is_empty()
            || seed.is_some()
            || choices.is_some()
            || !self.folders.is_empty()
            || self.has_input()
            || self.max_steps.is_some()
            || self.notation == Notation::Core
    }

    pub fn has_input(&self) -> bool {
        self.input.is_some() || self.first_input.is_some()
    }

    /// The file, if the program is in one.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != Path::new("-"))
    }

    pub fn loader(&self) -> Loader {
        let input = Input::default();
        input.supply(self.first_input.as_deref().unwrap_or_default());
        if let Some(text) = &self.input {
            input.supply(text);
            input.close();
        }
        Loader {
            flags: self.flags.clone(),
            core_notation: self.notation == Notation::Core,
            input: Rc::new(input),
            folders: self.folders.clone(),
            infer: Some(crate::exercise::infer),
        }
    }

    pub fn read(&self) -> Result<Source, Unreadable> {
        match (&self.text, self.path()) {
            _ if let Some(goal) = &self.inferred => read_stream(GOAL, goal.as_bytes()),
            (Some(text), _) => read_stream("-e", text.as_bytes()),
            (_, Some(path)) => read_file(path),
            _ if self.is_given() => read_stream("standard input", io::stdin()),
            _ => Err(Unreadable::File(
                "name a program: a FILE, - for standard input, or -e TEXT".to_owned(),
            )),
        }
    }

    /// Loads it and prints its warnings, or prints why it does not load.
    pub fn load(&self, output: &Output, look: Look) -> Result<Loaded, Failure> {
        let is_json: bool = output.format() == Format::Json;
        let source: Rc<Source> = match self.read() {
            Ok(source) => Rc::new(source),
            Err(Unreadable::Content(message)) if is_json => {
                write_syntax_error(
                    &Source::new("", ""),
                    &Diagnostic::new(Span::default(), &message),
                    output,
                    look,
                )?;
                return Err(Failure::Usage(message));
            }
            Err(unreadable) => return Err(Failure::Usage(unreadable.message().to_owned())),
        };
        match self.loader().load(&source) {
            Ok(loaded) => {
                for (file, warning) in loaded.language.warnings() {
                    look.diagnose(file, warning, Severity::Warning);
                }
                for warning in loaded.program.warnings() {
                    look.diagnose(&loaded.source, warning, Severity::Warning);
                }
                Ok(loaded)
            }
            Err(refusal) => Err(report(refusal, output, look)),
        }
    }
}

/// Reads the condition that a flag gives.
pub fn condition(loaded: &Loaded, flag: &str, text: &str) -> Result<Rc<dyn Expression>, Failure> {
    let refused =
        |cause: &str| Failure::Usage(format!("the condition of `{flag}` cannot be used: {cause}"));
    if !loaded.program.has_store() {
        return Err(refused("these rules have no store"));
    }
    let condition: Rc<dyn Expression> =
        loaded.program.expression(text).map_err(|cause| refused(&cause))?;
    if let Some(name) = condition.unknown_names().first() {
        let known: Vec<Name> = loaded.program.variables();
        let meant: Option<&str> = closest(name, known.iter().map(|it| &**it));
        let slip: String =
            meant.map_or(String::new(), |meant| format!(" (did you mean `{meant}`?)"));
        return Err(refused(&format!("the program has no variable `{name}`{slip}")));
    }
    condition.misfit_as_condition().map_or(Ok(()), |cause| Err(refused(cause)))?;
    Ok(condition)
}

/// Says why a program or its rules do not load.
pub fn report(refusal: Refusal, output: &Output, look: Look) -> Failure {
    let (line, errors): (serde_json::Value, Vec<(Rc<Source>, Diagnostic)>) = match refusal {
        Refusal::Usage(message) => return Failure::Usage(message),
        Refusal::Rules(errors) => (outcome::rule_errors_json(&errors), errors),
        Refusal::Syntax(source, error) => {
            (outcome::syntax_json(&source, &error), vec![(source, error)])
        }
    };
    if output.format() != Format::Json {
        for (source, error) in &errors {
            look.diagnose(source, error, Severity::Error);
        }
    } else if let Err(failure) = output.write(look, |out, _| Ok(writeln!(out, "{line}")?)) {
        return failure;
    }
    Failure::Reported(if line["status"] == "limit" { Exit::Limit } else { Exit::Refused })
}

fn write_syntax_error(
    source: &Source,
    error: &Diagnostic,
    output: &Output,
    look: Look,
) -> Result<(), Failure> {
    let line: serde_json::Value = outcome::syntax_json(source, error);
    output.write(look, |out, _| Ok(writeln!(out, "{line}")?))
}

/// Gives a waiting program the next line of standard input, or tells it that there is none.
pub fn feed(input: &Input) {
    match read_input_line() {
        Some(line) => input.supply(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}')),
        None => input.close(),
    }
}
