//! Notices that a file has been saved.

use crate::files::read_file;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Looks at paths, not at open files, so it also sees an editor that saves by renaming.
pub struct Watcher {
    /// The program's own file, if it is in one.
    pub(super) main: Option<PathBuf>,
    /// Whether text that was typed and not saved stands in for that file, which is then not read again.
    pub(super) is_typed_over: bool,
    pub(super) seen: HashMap<PathBuf, Stamp>,
    /// How many looks in a row have missed a file that was there.
    pub(super) misses: u32,
}

/// When the file was written and made, and its length.
type Stamp = (Option<SystemTime>, Option<SystemTime>, u64);

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.modified().ok(), metadata.created().ok(), metadata.len()))
}

impl Watcher {
    pub fn new(main: Option<&Path>) -> Watcher {
        Watcher {
            main: main.map(Path::to_owned),
            is_typed_over: false,
            seen: HashMap::new(),
            misses: 0,
        }
    }

    pub(super) fn is_stood_in_for(&self, path: &Path) -> bool {
        self.is_typed_over && self.main.as_deref() == Some(path)
    }

    /// Whether a file has been saved since it was read as `text`. The first look reads it again, in
    /// case it was saved before that. A file that is missing may be in the middle of being replaced.
    pub(super) fn is_saved(&mut self, path: &Path, text: &str, retries: bool) -> bool {
        let Some(now) = stamp(path) else { return false };
        match self.seen.insert(path.to_owned(), now) {
            Some(before) if before == now => false,
            Some(_) if retries => true,
            _ => !read_file(path).is_ok_and(|file| file.text() == text),
        }
    }
}
