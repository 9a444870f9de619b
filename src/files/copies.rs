//! Text that came through a pipe or an argument. The file that it came from is known only by what it holds.

use crate::syntax::{MOST_BYTES, decode};
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::Path;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

static SOURCES: Mutex<Vec<Vec<u8>>> = Mutex::new(Vec::new());
static PROGRAM_INPUT: LazyLock<Mutex<BufReader<LoggedInput>>> =
    LazyLock::new(|| Mutex::new(BufReader::with_capacity(1 << 16, LoggedInput(Vec::new()))));

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Standard input, with the start of what it has given, lines that no program asked for included.
struct LoggedInput(Vec<u8>);

impl Read for LoggedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length: usize = io::stdin().read(buffer)?;
        if !io::stdin().is_terminal() {
            self.0.extend(buffer[..length].iter().take(MOST_BYTES + 1 - self.0.len()));
        }
        Ok(length)
    }
}

/// The next line of standard input for a running program, unless the input has ended.
pub fn read_input_line() -> Option<Vec<u8>> {
    const LONGEST_LINE: u64 = 64 << 20;
    let mut line: Vec<u8> = Vec::new();
    let length = locked(&PROGRAM_INPUT).by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
    matches!(length, Ok(1..)).then_some(line)
}

/// Reads no more than it takes to know that a source is too large.
pub fn read_start(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    stream.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn remember(source: Vec<u8>) {
    locked(&SOURCES).push(source);
}

/// Refuses to replace a file that holds just what was read, in whichever encoding and line ends,
/// unless `replacement` is that again.
pub fn refuse_original(path: &Path, replacement: impl Read) -> io::Result<()> {
    let (sources, input) = (locked(&SOURCES), locked(&PROGRAM_INPUT));
    let copies: Vec<Vec<u8>> = (sources.iter().chain([&input.get_ref().0]))
        .map(|bytes| comparable(bytes))
        .filter(|copy| !copy.is_empty())
        .collect();
    // A file that cannot be read was not the source of any copy.
    let Some(Ok(old)) = (!copies.is_empty()).then(|| File::open(path).and_then(read_start)) else {
        return Ok(());
    };
    if copies.contains(&comparable(&old)) && read_start(replacement)? != old {
        return Err(io::Error::other(
            "it holds just the text that is being read, which would be lost",
        ));
    }
    Ok(())
}

/// A shell's `$(…)` drops the last line breaks.
fn comparable(bytes: &[u8]) -> Vec<u8> {
    decode("", bytes).map_or_else(|_| bytes.to_vec(), |source| source.text().trim_end().into())
}
