//! What the word at the end of a half-typed command could be.

use crate::debugger::command::{COMMANDS, usage_of};
use crate::debugger::state::Debugger;

impl Debugger {
    /// Where the word starts, and its completions.
    pub fn complete(&self, typed: &str) -> (usize, Vec<String>) {
        let is_name = |character: char| character.is_alphanumeric() || "_'?".contains(character);
        let words: Vec<&str> = typed.split(' ').filter(|word| !word.is_empty()).collect();
        let before: &[&str] =
            if typed.ends_with(' ') { &words } else { &words[..words.len().saturating_sub(1)] };
        let last_word: usize = typed.rfind(' ').map_or(0, |space| space + 1);
        let owned =
            |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<String>>();
        let (start, candidates): (usize, Vec<String>) = match (
            before.first().and_then(|word| usage_of(word)).map(|usage| usage.name),
            before,
        ) {
            (_, []) | (Some("help"), [_]) => {
                (last_word, COMMANDS.iter().map(|usage| usage.name.to_owned()).collect())
            }
            (Some("layout"), [_]) => (last_word, owned(&["full", "debug", "lecture"])),
            (Some("names"), [_]) => (last_word, owned(&["on", "off"])),
            (Some("rules"), [_, names]) if self.loaded.has_own_rules() && !names.ends_with(',') => {
                (last_word, owned(&["here"]))
            }
            (Some("rules"), _) => {
                let sets = self.loaded.language.rule_sets().iter().map(|set| set.name);
                let start: usize = typed.rfind(',').map_or(0, |comma| comma + 1).max(last_word);
                (start, sets.chain(["default"]).map(str::to_owned).collect())
            }
            (Some("goto"), [_]) => (last_word, owned(&["start", "end"])),
            (Some("break"), [_]) => {
                let source = &self.loaded.source;
                let files = (0..source.files().count()).filter(|_| source.has_imports());
                let files = files.map(|file| format!("{}:", source.short_name(file)));
                let functions = self.functions().into_iter().map(|name| name.to_string());
                (
                    last_word,
                    owned(&["rule", "if"]).into_iter().chain(files).chain(functions).collect(),
                )
            }
            (Some("breakpoints"), [_]) => (last_word, owned(&["save"])),
            (Some("hide"), _) => {
                let axioms = self.step_rules().into_iter().filter(|it| !self.is_context_rule(it));
                (last_word, axioms.map(|rule| rule.plain_name()).collect())
            }
            (Some("unhide"), _) => {
                (last_word, self.hidden.0.iter().map(|rule| rule.plain_name()).collect())
            }
            (Some("break"), [_, "rule"]) => {
                (last_word, self.step_rules().iter().map(|rule| rule.plain_name()).collect())
            }
            (Some("why"), [_, "not"]) | (Some("edit"), [_, "rule"]) => {
                (last_word, self.all_rules().iter().map(|rule| rule.plain_name()).collect())
            }
            (Some("edit"), [_]) => (last_word, owned(&["rule", "here"])),
            (Some("break" | "watch" | "print" | "display" | "why" | "set"), _) => (
                typed.trim_end_matches(is_name).len(),
                self.loaded.program.variables().iter().map(|name| name.to_string()).collect(),
            ),
            _ => (last_word, Vec::new()),
        };
        let begun: String = typed[start..].to_lowercase();
        (
            start,
            candidates
                .into_iter()
                .filter(|candidate| candidate.to_lowercase().starts_with(&begun))
                .collect(),
        )
    }
}
