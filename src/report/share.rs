//! The command line that reopens the debugger's step.

use super::findings::Command;
use crate::debugger::{Debugger, Shared};
use crate::files::read_quietly;
use crate::history::MOST_STEPS;
use crate::lang::LANGUAGES;
use crate::load::{Flags, GOAL, Loaded, Loader};
use crate::semantics::Input;
use crate::syntax::Source;
use std::path::Path;

/// Windows takes no longer command, and nobody would paste one.
const LONGEST_TEXT: usize = 30_000;

/// `screen` has the flags that only the screen knows of.
pub fn share(debugger: &Debugger, loader: &Loader, screen: &[String]) -> Result<Shared, String> {
    let loaded: &Loaded = debugger.loaded();
    let holds_it = |path: &&Path| {
        path.is_file() && read_quietly(path).is_ok_and(|now| now.text() == loaded.source.text())
    };
    let file: Option<&str> = loaded.source.path().filter(holds_it).and_then(Path::to_str);
    let mut flags: Flags = loader.flags.clone();
    let mut words: Vec<String> = match file {
        Some(file) if file.starts_with('-') => vec![format!("./{file}")],
        Some(file) => vec![file.to_owned()],
        None if loaded.inference.is_some() => vec![GOAL.to_owned(), as_argument(&loaded.source)?],
        None => {
            name_language(&mut flags, loaded);
            vec!["-e".to_owned(), as_argument(&loaded.source)?]
        }
    };
    if let Some(rules) = debugger.first_rules() {
        flags.rules = rules.iter().map(|&name| name.to_owned()).collect();
    }
    words.extend(flags.words());
    let mut add = |flag: &str, value: String| words.extend([flag.to_owned(), value]);
    loader.folders.iter().for_each(|folder| add("-I", folder.display().to_string()));
    if let Some((flag, text)) = input(&loaded.options.input)? {
        add(flag, text);
    }
    if loader.core_notation {
        add("--notation", "core".to_owned());
    }
    if debugger.most_steps() != MOST_STEPS {
        add("--max-steps", debugger.most_steps().to_string());
    }
    debugger.reopening_commands().into_iter().for_each(|command| add("-x", command));
    words.extend_from_slice(screen);
    let command: String = Command::new("debug", words).on_one_line();
    Ok(Shared { command, note: needs(loaded, file.is_some()) })
}

fn as_argument(source: &Source) -> Result<String, String> {
    let obstacle: &str = match source.text().trim_end() {
        _ if source.has_imports() && source.name() != "-e" => "it imports other files",
        text if text.len() > LONGEST_TEXT => "it is too long for a command line",
        text => return Ok(text.to_owned()),
    };
    Err(format!("this program is in no file as it stands, and {obstacle}: `save` it first"))
}

/// Without its file, a program has no extension to tell its language, and no folder to find its rules in.
fn name_language(flags: &mut Flags, loaded: &Loaded) {
    let as_read = flags.resolve(&Source::new("-e", loaded.source.text())).ok();
    if as_read.as_ref().is_none_or(|(_, options)| options.rules != loaded.options.rules) {
        flags.rules = loaded.options.rules.iter().map(|&name| name.to_owned()).collect();
    }
    let assumed: &str = as_read.map_or(LANGUAGES[0].name(), |(language, _)| language.name());
    if !loaded.has_own_rules() && assumed != loaded.language.name() {
        flags.lang = Some(loaded.language.name().to_owned());
    }
}

/// A run that could still be given more input can be given it again.
fn input(input: &Input) -> Result<Option<(&'static str, String)>, String> {
    let whole: String = input.text();
    if whole.len() > LONGEST_TEXT || whole.contains('\0') {
        return Err("what the program has read does not fit on a command line".to_owned());
    }
    let text: String = match whole.strip_suffix('\n') {
        // A shell drops the last line breaks of an argument, so a blank last line ends as Windows ends it.
        Some(lines) if lines.is_empty() || lines.ends_with('\n') => format!("{lines}\r"),
        lines => lines.unwrap_or_default().to_owned(),
    };
    Ok(match input.is_closed() {
        true => Some(("--input", text)),
        false => (!text.is_empty()).then_some(("--first-input", text)),
    })
}

/// What whoever runs the command must have.
fn needs(loaded: &Loaded, is_in_file: bool) -> String {
    let files: Vec<&str> =
        loaded.files().skip(usize::from(!is_in_file)).map(Source::name).collect();
    match (is_in_file, files.join(", ")) {
        (true, files) => format!("This command reopens this step. It needs {files}."),
        (false, files) if files.is_empty() => {
            "This command reopens this step. It holds the program, and needs no file.".to_owned()
        }
        (false, files) => {
            format!("This command reopens this step. It holds the program, and needs {files}.")
        }
    }
}
