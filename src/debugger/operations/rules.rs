//! The rules in force, by name: where each is written, and why one does not apply.

use crate::debugger::state::Debugger;
use crate::definition::{self, RelationKind};
use crate::semantics::{Rule, Status, closest};
use std::path::PathBuf;

impl Debugger {
    /// The rules of a rule file, with the run's own first, since each judgement has its own names.
    fn written_rules(&self) -> Option<Vec<&definition::Rule>> {
        if let Some(inference) = &self.loaded.inference {
            return Some(inference.printer.engine.definition.rules.iter().collect());
        }
        let program = self.loaded.rule_program()?;
        let mut rules: Vec<&definition::Rule> = program.engine.definition.rules.iter().collect();
        rules.sort_by_key(|rule| rule.conclusion.relation != program.first.relation);
        Some(rules)
    }

    /// The rules that a step can end in or pass through.
    pub(super) fn step_rules(&self) -> Vec<&'static Rule> {
        let Some(program) = self.loaded.rule_program() else {
            return self.all_rules();
        };
        let (engine, rules) = (&program.engine, &program.engine.definition.rules);
        let makes_steps = |rule: &&definition::Rule| {
            let kind: RelationKind = engine.definition.relations[rule.conclusion.relation].kind;
            engine.runs_by_big_steps() || kind == RelationKind::SmallSteps
        };
        rules.iter().filter(makes_steps).map(|rule| rule.shown).collect()
    }

    fn small_step_rules(&self) -> Vec<&'static Rule> {
        self.loaded.language.figure(&self.loaded.options).small_step.rules
    }

    pub(super) fn all_rules(&self) -> Vec<&'static Rule> {
        self.written_rules().map_or_else(
            || self.small_step_rules(),
            |rules| rules.iter().map(|rule| rule.shown).collect(),
        )
    }

    /// Whether a step passes through the rule on the way to its axiom.
    pub(super) fn is_context_rule(&self, rule: &Rule) -> bool {
        match self.loaded.rule_program() {
            Some(program) => {
                let mut rules = program.engine.definition.rules.iter();
                rules
                    .position(|known| std::ptr::eq(known.shown, rule))
                    .is_some_and(|id| program.engine.is_context_rule(id))
            }
            None if self.loaded.inference.is_some() => false,
            None => rule.premises.iter().any(|premise| premise.contains('→')),
        }
    }

    /// The rule, and why the next step is not by it.
    pub(super) fn why_not_rule(&self, name: &str) -> Result<(&'static Rule, String), String> {
        let rule: &'static Rule = named(name, &self.all_rules(), "rule")?;
        let reason: Option<String> = self.at().why_not(rule);
        Ok((rule, reason.ok_or_else(|| {
            format!("{}'s rules are built into whilst, and cannot be asked; `why not LINE` asks about a statement", self.loaded.language.title())
        })?))
    }

    /// The file and the line of a rule; with no name, of the one that is about to fire or that came closest.
    pub fn rule_place(&self, name: Option<&str>) -> Result<(PathBuf, usize), String> {
        let rule: &Rule = match (name, self.at().rule(), self.at().status()) {
            (Some(name), ..) => named(name, &self.all_rules(), "rule")?,
            (None, Some(next), _) => next,
            (None, None, Status::Stuck(stuck)) if !stuck.rule.conclusion.is_empty() => stuck.rule,
            // What is missing is a rule.
            (None, None, _) => {
                let file = self.loaded.language.files().first();
                let end = file.and_then(|file| Some((file.path()?.to_owned(), file.line_count())));
                return end
                    .ok_or_else(|| "no rule is about to fire: write `edit rule NAME`".to_owned());
            }
        };
        let mut written = self.written_rules().unwrap_or_default().into_iter();
        let place = written.find(|known| std::ptr::eq(known.shown, rule)).map(|known| &known.place);
        let in_file = |place: &definition::Place| {
            Some((place.source.path()?.to_owned(), place.source.line_of(place.span.start)))
        };
        place.filter(|place| !place.is_built_in).and_then(in_file).ok_or_else(|| match self.loaded.language.files().first() {
            Some(file) => format!("{} is built in; a rule of that name in {} would take its place", rule.name, file.name()),
            None => format!("{} is built in; `whilst rules` prints the rules as a file that `--rules FILE` runs", rule.name),
        })
    }
}

/// `kind` says what `rules` are, as in "small-step rule".
pub(super) fn named(
    name: &str,
    rules: &[&'static Rule],
    kind: &str,
) -> Result<&'static Rule, String> {
    let name: &str = name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(name);
    let exact = rules.iter().find(|rule| rule.name == name);
    let found =
        exact.or_else(|| rules.iter().find(|rule| rule.plain_name().eq_ignore_ascii_case(name)));
    found.copied().ok_or_else(|| {
        let names = || rules.iter().map(|rule| rule.name);
        let holds_it = names()
            .find(|known| name.len() > 1 && known.to_lowercase().contains(&name.to_lowercase()));
        match closest(name, names()).or(holds_it) {
            Some(meant) => format!("there is no rule `{name}` in force: did you mean `{meant}`?"),
            None => {
                format!("there is no {kind} `{name}` in force; Tab or `whilst rules` lists them")
            }
        }
    })
}
