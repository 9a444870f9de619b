//! Loads the file again when it is saved.

use super::app::{App, Tone};
use super::panes::Panes;
use crate::debugger::{Breakpoint, Command};
use crate::files::{Unreadable, read_file};
use crate::history::Pulse;
use crate::load::Refusal;
use crate::syntax::Source;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

/// Looks at the path, not at an open file, so it also sees an editor that saves by renaming.
pub struct Watcher {
    path: PathBuf,
    seen: Option<Stamp>,
}

/// When the file was written and made, and its length.
type Stamp = (Option<SystemTime>, Option<SystemTime>, u64);

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((
        metadata.modified().ok(),
        metadata.created().ok(),
        metadata.len(),
    ))
}

impl Watcher {
    pub fn new(path: &Path) -> Watcher {
        // The first look reads the file, in case it was saved since it was loaded.
        Watcher {
            path: path.to_owned(),
            seen: None,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A file that is missing may be in the middle of being replaced.
    fn saved(&mut self) -> Option<Result<Source, Unreadable>> {
        let now: Stamp = stamp(&self.path)?;
        (self.seen.replace(now) != Some(now)).then(|| read_file(&self.path))
    }
}

impl App {
    /// Returns whether the screen has changed.
    pub fn reload_if_saved(&mut self, pulse: Pulse<'_>) -> bool {
        match self.watcher.as_mut().and_then(Watcher::saved) {
            None => return false,
            Some(Err(unreadable)) => self.say(Tone::Error, unreadable.message()),
            Some(Ok(source)) if source.text() == self.panes.source.text() => return false,
            Some(Ok(source)) => self.reload(&Rc::new(source), pulse),
        }
        true
    }

    fn reload(&mut self, source: &Rc<Source>, pulse: Pulse<'_>) {
        let loaded = match self.loader.load(source) {
            Ok(loaded) => loaded,
            Err(Refusal::Usage(message)) => return self.say(Tone::Error, message),
            Err(Refusal::Syntax(error)) => {
                self.panes
                    .source
                    .show_broken(self.debugger.loaded().language, source, error);
                return self.say(
                    Tone::Error,
                    "the saved file has an error; the version before it is still running",
                );
            }
        };
        self.panes = Panes::new(&loaded);
        if source.text() == self.debugger.loaded().source.text() {
            return self.say(Tone::Plain, "the file is as it was");
        }
        let (step, had_branches) = (
            self.debugger.step(),
            self.debugger.branch_descriptions().len() > 1,
        );
        let lost: Vec<String> = self
            .debugger
            .reload(loaded)
            .iter()
            .map(Breakpoint::command)
            .collect();
        // This closes a view too, since it was of the old program.
        self.end_quiz();
        self.generation += 1;
        self.run(Command::Goto(Some(step)), pulse);
        match (&lost[..], had_branches) {
            ([], false) => self.say(Tone::Plain, "reloaded"),
            ([], true) => self.say(
                Tone::Plain,
                "reloaded; the branches were of the old program, and are gone",
            ),
            _ => self.say(
                Tone::Warning,
                format!(
                    "reloaded; there is no longer a place for: {}",
                    lost.join(", ")
                ),
            ),
        }
    }
}
