//! Loads the program again when one of its files is saved, or its text is typed over.

use super::state::{App, Mode, Tone, rule_warning};
use crate::debugger::Command;
use crate::files::read_file;
use crate::history::Pulse;
use crate::load::{Loaded, Loader, Refusal};
use crate::report::reply::words;
use crate::semantics::counted;
use crate::syntax::Source;
use crate::tui::panes::Panes;
use crate::tui::watcher::Watcher;
use std::path::{Path, PathBuf};
use std::rc::Rc;

impl App {
    /// Starts a new version of the program from step 0, with the breakpoints of the old.
    pub fn start_again(&mut self, loaded: Loaded, loader: Loader) {
        (self.loader, self.panes) = (loader, Panes::new(&loaded));
        self.watcher = Watcher::new(loaded.source.path());
        // Breakpoints follow a file by its name, and a program from `-e` has only now been given one.
        self.debugger.move_source(Path::new(loaded.source.name()));
        let lost: Vec<String> = self.debugger.reload(loaded);
        (self.mode, self.is_playing, self.message) = (Mode::Panes, false, None);
        self.generation += 1;
        if !lost.is_empty() {
            self.say(Tone::Warning, format!("started again{}", words::no_place_for(&lost)));
        }
    }

    /// From now on the program is in this file. If that holds another version, it is loaded as any saved file is.
    pub fn move_to_file(&mut self, path: &Path) {
        self.debugger.move_source(path);
        self.panes = Panes::new(self.debugger.loaded());
        self.watcher = Watcher::new(Some(path));
    }

    /// The file with the error, or else the one that is running, unless newer text has been typed.
    pub fn file_to_edit(&self) -> Option<PathBuf> {
        let file: &Source = match self.panes.source.broken() {
            Some(_) => self.panes.source.source(),
            None => self.debugger.loaded().source.file(self.debugger.file()),
        };
        file.path().filter(|&path| !self.watcher.is_stood_in_for(path)).map(Path::to_owned)
    }

    /// Returns whether the screen has changed.
    pub fn reload_if_saved(&mut self, pulse: Pulse<'_>) -> bool {
        let (running, broken) = (self.debugger.loaded(), self.panes.source.broken());
        let main: Option<PathBuf> =
            self.watcher.main.clone().filter(|_| !self.watcher.is_typed_over);
        let (mut is_saved, mut missing): (bool, Option<String>) = (false, None);
        for file in broken.into_iter().flat_map(Source::files).chain(running.files()) {
            if let Some(path) = file.path().filter(|path| !self.watcher.is_stood_in_for(path)) {
                // What was wrong may have been a missing unit, which is there now.
                is_saved |= self.watcher.is_saved(path, file.text(), broken.is_some());
                if self.watcher.seen.contains_key(path) && !path.exists() {
                    missing = Some(file.name().to_owned());
                }
            }
        }
        if is_saved {
            let unchanged = || Ok(running.source.alone());
            match main.as_deref().map_or_else(unchanged, read_file) {
                Ok(source) => self.reload(&Rc::new(source), pulse),
                Err(unreadable) => self.say(Tone::Error, unreadable.message()),
            }
        }
        self.note_missing(missing) || is_saved
    }

    /// Returns whether a file has newly gone, or come back.
    fn note_missing(&mut self, name: Option<String>) -> bool {
        /// An editor that saves by renaming leaves a shorter gap.
        const MOST_MISSES: u32 = 3;
        self.watcher.misses = name.as_ref().map_or(0, |_| self.watcher.misses.saturating_add(1));
        let name: Option<String> = name.filter(|_| self.watcher.misses > MOST_MISSES);
        let is_news: bool = self.panes.source.deleted != name;
        match &name {
            Some(name) if is_news => self.say(
                Tone::Warning,
                format!("{name} has been deleted or moved; what was last read is still running"),
            ),
            None if is_news => {
                drop(self.message.take_if(|(_, text)| text.contains("has been deleted")))
            }
            _ => {}
        }
        self.panes.source.deleted = name;
        is_news
    }

    fn reload(&mut self, source: &Rc<Source>, pulse: Pulse<'_>) {
        let loaded = match self.loader.load(source) {
            Ok(loaded) => loaded,
            Err(Refusal::Usage(message)) => return self.say(Tone::Error, message),
            Err(Refusal::Rules(errors)) => {
                let count: String = counted(errors.len() as u64, "error");
                self.panes.source.show_broken_rules(errors);
                return self.say(
                    Tone::Error,
                    format!(
                        "the saved rules have {count}; the rules before them are still running"
                    ),
                );
            }
            Err(Refusal::Syntax(source, error)) => {
                self.panes.source.show_broken(source, error);
                return self.say(
                    Tone::Error,
                    "the saved file has an error; the version before it is still running",
                );
            }
        };
        self.panes = Panes::new(&loaded);
        let running = self.debugger.loaded().files();
        if loaded.files().map(Source::text).eq(running.map(Source::text)) {
            return self.say(Tone::Plain, "the file is as it was");
        }
        let (step, had_branches) =
            (self.debugger.step(), self.debugger.branch_descriptions().len() > 1);
        let lost: Vec<String> = self.debugger.reload(loaded);
        // This closes a view too, since it was of the old program.
        self.end_quiz();
        self.generation += 1;
        self.run(Command::Goto(Some(step)), pulse);
        match (&lost[..], had_branches) {
            ([], false) => match rule_warning(self.debugger.loaded()) {
                Some(warning) => self.say(Tone::Warning, format!("reloaded; {warning}")),
                None => self.say(Tone::Plain, "reloaded"),
            },
            ([], true) => self
                .say(Tone::Plain, "reloaded; the branches were of the old program, and are gone"),
            _ => self.say(Tone::Warning, format!("reloaded{}", words::no_place_for(&lost))),
        }
    }
}
