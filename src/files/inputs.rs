//! The files that this process reads, which nothing that it writes may replace.

use same_file::Handle;
use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Paths, since an editor may put a new file in the place of one that was read.
fn inputs() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reading a file does this; one that is read only after the output is opened needs it sooner.
pub fn protect(path: &Path) {
    inputs().insert(path.to_owned());
}

/// What a regular file is, under whichever name. Nothing else is opened, since a pipe could block.
pub fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

pub fn refuse_input(path: &Path) -> io::Result<()> {
    let written: Option<Handle> = identity(path);
    let is_written = |input: &PathBuf| match written {
        Some(_) => identity(input) == written,
        None => input == path && !path.exists(),
    };
    let is_redirected: bool = written.is_some() && Handle::stdin().ok() == written;
    if is_redirected || inputs().iter().any(is_written) {
        return Err(io::Error::other("it is a file that is being read, which would be lost"));
    }
    Ok(())
}
