//! Reads sources from the file system, and writes results to it.

mod copies;
mod destination;
mod inputs;

pub use copies::read_input_line;
pub use destination::Destination;
pub use inputs::{identity, protect};

use crate::syntax::{Source, decode, printable};
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

pub enum Unreadable {
    /// It cannot be opened or read.
    File(String),
    /// It is too large, or no text.
    Content(String),
}

impl Unreadable {
    pub fn message(&self) -> &str {
        let (Unreadable::File(message) | Unreadable::Content(message)) = self;
        message
    }
}

/// A name that was typed at a prompt, where no shell has seen to a `~`.
pub fn at_home(file: &str) -> PathBuf {
    let within = file.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    within.unwrap_or_else(|| file.into())
}

/// No output can replace the file from here on.
pub fn read_file(path: &Path) -> Result<Source, Unreadable> {
    protect(path);
    read_quietly(path)
}

/// For a look at a file that is no input.
pub fn read_quietly(path: &Path) -> Result<Source, Unreadable> {
    let name: String = path.to_string_lossy().into_owned();
    if path.is_dir() {
        return Err(Unreadable::File(format!(
            "cannot read {}: it is a folder, not a file",
            printable(&name)
        )));
    }
    let file: File = File::open(path).map_err(|error| failed(&name, &error))?;
    let source: Source = match path.is_file() {
        true => decoded(&name, &copies::read_start(file).map_err(|error| failed(&name, &error))?)?,
        false => read_stream(&name, file)?,
    };
    Ok(source.read_from(path))
}

/// Reads a pipe or an argument. No output can replace a file that holds the same text from here on.
pub fn read_stream(name: &str, stream: impl Read) -> Result<Source, Unreadable> {
    let bytes: Vec<u8> = copies::read_start(stream).map_err(|error| failed(name, &error))?;
    let source = decoded(name, &bytes);
    copies::remember(bytes);
    source
}

fn decoded(name: &str, bytes: &[u8]) -> Result<Source, Unreadable> {
    decode(name, bytes)
        .map_err(|cause| Unreadable::Content(format!("{}: {cause}", printable(name))))
}

fn failed(name: &str, error: &io::Error) -> Unreadable {
    Unreadable::File(format!("cannot read {}: {}", printable(name), cause(error)))
}

/// An error of the operating system, without its number.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "no such file or folder".to_owned(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}
