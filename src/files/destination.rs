//! Writes a file whole, or leaves things as they were.

use super::copies::refuse_original;
use super::inputs::{identity, refuse_input};
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

/// A file that is being written. Dropped before [`Destination::keep`], it is undone.
pub struct Destination {
    file: File,
    path: PathBuf,
    way: Way,
    /// Whether it is meant to replace what was read.
    is_revision: bool,
}

enum Way {
    /// A device, a pipe or a standard stream, which has nothing to keep or to undo.
    Direct,
    Created,
    /// The text gathers in a file with no name, so that not even a kill leaves anything behind.
    Replacing,
}

impl Destination {
    /// Refuses a file that is being read, and without `overwrite` any that exists.
    pub fn open(path: &Path, overwrite: bool) -> io::Result<Destination> {
        refuse_input(path)?;
        Destination::start(path, overwrite, false)
    }

    /// For a new version of a program, in the place of the one that was read.
    pub fn revise(path: &Path) -> io::Result<Destination> {
        Destination::start(path, true, true)
    }

    fn start(path: &Path, overwrite: bool, is_revision: bool) -> io::Result<Destination> {
        let streams = [Handle::stdout().ok(), Handle::stderr().ok()];
        let is_stream: bool = identity(path).is_some_and(|it| streams.contains(&Some(it)));
        let (file, path, way): (File, PathBuf, Way) = match File::create_new(path) {
            Ok(file) => (file, path.to_owned(), Way::Created),
            Err(error) if !overwrite && error.kind() == ErrorKind::AlreadyExists => {
                return Err(error);
            }
            Err(_) if is_stream || !path.is_file() => {
                (File::create(path)?, path.to_owned(), Way::Direct)
            }
            Err(_) => {
                // Renaming would get round a file's being read-only.
                File::options().write(true).open(path)?;
                let path: PathBuf = path.canonicalize()?;
                let draft = tempfile::tempfile_in(folder(&path)).or_else(|_| tempfile::tempfile());
                (draft?, path, Way::Replacing)
            }
        };
        Ok(Destination { file, path, way, is_revision })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn keep(mut self) -> io::Result<()> {
        if !matches!(std::mem::replace(&mut self.way, Way::Direct), Way::Replacing) {
            return Ok(());
        }
        if !self.is_revision {
            refuse_input(&self.path)?;
            self.file.rewind()?;
            refuse_original(&self.path, &self.file)?;
        }
        self.file.rewind()?;
        let mut named = match tempfile::NamedTempFile::new_in(folder(&self.path)) {
            // The folder takes no new file, so the old one can only be written over.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                return io::copy(&mut self.file, &mut File::create(&self.path)?).map(drop);
            }
            named => named?,
        };
        io::copy(&mut self.file, named.as_file_mut())?;
        if let Ok(old) = fs::metadata(&self.path) {
            // Some file systems have no permissions to set.
            let _ = named.as_file().set_permissions(old.permissions());
        }
        named.as_file().sync_all()?;
        named.persist(&self.path)?;
        Ok(())
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if matches!(self.way, Way::Created) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}
