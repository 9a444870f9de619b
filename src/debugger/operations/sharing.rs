//! The commands that bring a fresh debugger to where this one is.

use crate::debugger::state::{Debugger, Prelude};
use crate::syntax::Source;
use std::path::Path;
use std::rc::Rc;

impl Debugger {
    /// The rules to load the program under, if those are not the ones in force.
    pub fn first_rules(&self) -> Option<&[&'static str]> {
        self.prelude.as_ref().map(|prelude| &prelude.rules[..])
    }

    /// They lead to this step of this branch, with its breakpoints and displays.
    pub fn reopening_commands(&self) -> Vec<String> {
        let displays = self.displays.iter().map(|each| format!("display {}", each.text));
        let is_in_full: bool = self.loaded.glossary().is_some_and(|it| it.is_in_full.get());
        let mut commands: Vec<String> = self.way_to_branch();
        commands.extend(self.stop_commands().into_iter().chain(displays));
        commands.extend(is_in_full.then(|| "names off".to_owned()));
        commands.extend(self.last_move());
        commands
    }

    /// What a run that goes on from here under the rules `names` comes after.
    pub(super) fn prelude_to(&self, names: &str) -> Prelude {
        let mut commands: Vec<String> = self.way_to_branch();
        commands.extend(self.last_move().into_iter().chain([format!("rules {names} here")]));
        Prelude {
            rules: self.first_rules().unwrap_or(&self.loaded.options.rules).to_vec(),
            commands,
        }
    }

    fn way_to_branch(&self) -> Vec<String> {
        let mut commands: Vec<String> =
            self.prelude.as_ref().map_or(Vec::new(), |prelude| prelude.commands.clone());
        for (index, edit) in self.branches[self.current].edits.iter().enumerate() {
            commands.extend((index > 0 || edit.step > 0).then(|| format!("goto {}", edit.step)));
            commands.push(edit.command.clone());
        }
        commands
    }

    fn last_move(&self) -> Option<String> {
        (self.step() > 0 || self.current > 0).then(|| format!("goto {}", self.step()))
    }

    /// Notes that the program's text is now in this file. The run stays as it is.
    pub fn move_source(&mut self, path: &Path) {
        self.loaded.source = Rc::new(Source::clone(&self.loaded.source).saved_as(path));
    }
}
