//! Writes the text to a file, and never over other work without being told to.

use super::editing::{Draft, placed};
use crate::files::{Destination, at_home, cause, identity, protect, read_quietly};
use crate::load::{Loaded, Loader};
use crate::syntax::Source;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub enum NotSaved {
    /// The file holds something else, as this says. The user may choose to write over it.
    Occupied(String),
    Failed(String),
}

fn write(destination: Destination, text: &str) -> io::Result<()> {
    destination.file().write_all(text.as_bytes())?;
    destination.keep()
}

impl Draft {
    /// The file that a typed name stands for. With no extension it gets the one that tells its language.
    pub fn path_for(&self, file: &str) -> PathBuf {
        let path: PathBuf = at_home(file);
        match Path::new(&self.name).extension() {
            Some(extension) if path.extension().is_none() && !path.exists() => {
                path.with_extension(extension)
            }
            _ => path,
        }
    }

    /// Returns what to tell the user.
    pub fn save(
        &mut self,
        path: &Path,
        overwrite: bool,
        loader: &Loader,
    ) -> Result<String, NotSaved> {
        let name: String = path.to_string_lossy().into_owned();
        let failed = |why: &str| NotSaved::Failed(format!("cannot write {name}: {why}"));
        if path.exists() && !path.is_file() {
            return Err(failed("it is a folder or a device"));
        }
        // With even a line break added, the running program would be loaded again, and lose its branches.
        let text: String = self.text();
        let as_saved: Source = placed(&name, Some(path), &text);
        if let Ok((language, _)) = loader.flags.resolve(&as_saved)
            && let Ok((own, _)) = loader.flags.resolve(&placed(&self.name, Some(path), &text))
            && language.title() != own.title()
        {
            let extension = Path::new(&self.name).extension().unwrap_or_default().to_string_lossy();
            let title: &str = language.title();
            return Err(NotSaved::Failed(format!(
                "{name} would be read as {title}: end the name in .{extension}"
            )));
        }
        let is_it = |other: &Path| {
            other == path || identity(other).is_some_and(|it| Some(it) == identity(path))
        };
        let loaded: Option<Loaded> = self.check(loader);
        let language =
            loader.flags.resolve(&self.checked.source).ok().map(|(language, _)| language);
        let rules = language.iter().flat_map(|language| language.files()).map(|file| &**file);
        let units = || loaded.iter().flat_map(|loaded| loaded.source.files().skip(1));
        if rules.chain(units()).filter_map(Source::path).any(is_it) {
            return Err(failed("the program needs what that file holds"));
        }
        if path.exists() && !overwrite {
            if !self.path.as_deref().is_some_and(is_it) {
                return Err(NotSaved::Occupied(format!("{name} exists")));
            }
            if !read_quietly(path).is_ok_and(|now| now.text() == self.kept) {
                return Err(NotSaved::Occupied(format!(
                    "{name} has been changed by another program"
                )));
            }
        }
        Destination::revise(path)
            .and_then(|it| write(it, &text))
            .map_err(|error| failed(&cause(&error)))?;
        protect(path);
        let mut written: Vec<String> = vec![name.clone()];
        // An example's units are within whilst, where a file cannot import them from.
        for unit in units().filter(|unit| unit.path().is_none()) {
            let beside: PathBuf = path.with_file_name(unit.name());
            if Destination::open(&beside, false).and_then(|it| write(it, unit.text())).is_ok() {
                written.push(unit.name().to_owned());
            }
        }
        (self.name, self.path, self.kept) = (name, Some(path.to_owned()), text);
        Ok(format!("saved {}", written.join(", ")))
    }

    /// Puts the text in a new file, when whilst must end and cannot ask.
    pub fn rescue(&self) -> io::Result<PathBuf> {
        let name = Path::new(&self.name).file_name().unwrap_or_default().to_string_lossy();
        let suffix: String = format!("-{name}");
        let mut builder = tempfile::Builder::new();
        builder.prefix("unsaved-").suffix(&suffix);
        let mut file = builder.tempfile_in(".").or_else(|_| builder.tempfile())?;
        file.write_all(self.text().as_bytes())?;
        Ok(file.keep()?.1)
    }
}
