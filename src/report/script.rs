//! Files of debugger commands, which `breakpoints save` writes and `source` reads.

use crate::debugger::{Command, Debugger, Effect};
use crate::files::{Destination, at_home, cause, read_quietly};
use crate::semantics::counted;
use crate::syntax::Source;
use std::io::{ErrorKind, Write};

/// One command of a file.
pub struct Line {
    /// As in `stops.txt, line 3`.
    pub place: String,
    pub text: String,
}

pub fn save(debugger: &Debugger, file: &str, overwrite: bool) -> Result<(), String> {
    let commands: Vec<String> = debugger.stop_commands();
    if commands.is_empty() {
        return Err("there are no breakpoints, watches or hidden rules to save".to_owned());
    }
    let write = |destination: Destination| {
        writeln!(destination.file(), "{}", commands.join("\n"))?;
        destination.keep()
    };
    Destination::open(&at_home(file), overwrite).and_then(write).map_err(|error| {
        match error.kind() {
            ErrorKind::AlreadyExists => {
                format!("{file} exists; `breakpoints save --force {file}` overwrites it")
            }
            _ => format!("cannot write {file}: {}", cause(&error)),
        }
    })
}

pub fn saved(debugger: &Debugger, file: &str) -> String {
    let commands: String = counted(debugger.stop_commands().len() as u64, "command");
    format!("wrote {commands} to {file}; `source {file}` reads them back")
}

/// It gives none of the commands unless every line is one, or is blank or a comment.
pub fn read(file: &str) -> Result<Vec<Line>, String> {
    // The file is not protected, since breakpoints may be saved to it again.
    let source: Source = read_quietly(&at_home(file)).map_err(|it| it.message().to_owned())?;
    let lines = (1..).zip(source.text().lines().map(str::trim));
    let commands = lines.filter(|(_, text)| !text.is_empty() && !text.starts_with('#'));
    let line = |(number, text): (usize, &str)| {
        let place: String = format!("{file}, line {number}");
        match Command::parse(text) {
            Ok(Command::Effect(Effect::Source(_))) => {
                Err(format!("{place}: a file of commands cannot `source` another"))
            }
            Ok(_) => Ok(Line { place, text: text.to_owned() }),
            Err(cause) => Err(format!("{place}: {cause}")),
        }
    };
    commands.map(line).collect()
}
