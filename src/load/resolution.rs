//! From flags, and a source's `whilst:` comment, to a language and its options.

use super::flags::{Flags, OpenBody, Unset, language_named};
use super::handout;
use super::refusal::Refusal;
use super::rule_files::{self, defines_language, is_rule_file};
use crate::lang::library::LIBRARY;
use crate::lang::{AnyLanguage, LANGUAGES, Language, engine_of, strategies};
use crate::semantics::{Datum, Name, Options, closest};
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::Symbol;
use std::path::Path;

impl Flags {
    /// The language and options for a source: these flags, and where they are silent, its `whilst:` comment.
    pub fn resolve(&self, source: &Source) -> Result<(AnyLanguage, Options), Refusal> {
        let extension: Option<&str> =
            Path::new(source.name()).extension().and_then(|extension| extension.to_str());
        let by_extension: &'static dyn Language =
            extension.and_then(language_named).unwrap_or(LANGUAGES[0]);
        let (handout, place): (Flags, Span) =
            handout::flags(source).map_err(|error| Refusal::syntax(source, error))?;
        let beside = |name: &String| match source.path().and_then(Path::parent) {
            Some(folder) if is_rule_file(name) => {
                folder.join(name.trim()).to_string_lossy().into_owned()
            }
            _ => name.clone(),
        };
        let mut merged: Flags =
            self.over(Flags { rules: handout.rules.iter().map(beside).collect(), ..handout });
        let is_by_extension: bool = extension.is_some_and(strategies::is_chosen_by)
            && merged.lang.is_none()
            && merged.rules.iter().all(|name| name.trim() == "default");
        if is_by_extension {
            merged.rules = vec![strategies::DEFAULT.to_owned()];
        }
        let refused = |message: String, is_ours: bool| match is_ours {
            true => Refusal::Usage(message),
            false => Refusal::syntax(source, Diagnostic::new(place, message)),
        };
        let language: AnyLanguage =
            merged.language(by_extension).map_err(|refusal| match refusal {
                Refusal::Usage(message) => refused(message, !self.rules.is_empty()),
                other => other,
            })?;
        match merged.options(&*language) {
            Ok(options) => Ok((language, Options { is_by_extension, ..options })),
            Err(message) => Err(refused(message, self.options(&*language).is_err())),
        }
    }

    /// As `resolve`, for a student's work. It must not choose the rules that it is marked by, or have a file opened.
    pub fn resolve_submission(&self, source: &Source) -> Result<(AnyLanguage, Options), Refusal> {
        let (handout, place) =
            handout::flags(source).map_err(|error| Refusal::syntax(source, error))?;
        if self.rules.is_empty() && handout.rules.iter().any(|name| is_rule_file(name)) {
            let message: &str = "`check` takes no rule file from a `whilst:` comment in what it marks: name the file with `--rules`";
            let hint: &str = "the comment of a `--program` may name one too";
            return Err(Refusal::syntax(source, Diagnostic::new(place, message).with_hint(hint)));
        }
        self.resolve(source)
    }

    /// The language that a rule file defines, else that of `--lang`, else the default.
    pub fn language(&self, default: &'static dyn Language) -> Result<AnyLanguage, Refusal> {
        if self.rules.iter().any(|name| defines_language(name)) {
            return Ok(AnyLanguage::Defined(rule_files::language(
                &self.rules,
                self.unset == Some(Unset::Zero),
            )?));
        }
        Ok(AnyLanguage::BuiltIn(self.lang.as_deref().and_then(language_named).unwrap_or(default)))
    }

    pub fn options(&self, language: &dyn Language) -> Result<Options, String> {
        let mut options = Options {
            unset_zero: self.unset == Some(Unset::Zero),
            bodies_run_on: self.open_body == Some(OpenBody::Rest),
            seed: self.seed.unwrap_or(0),
            choices: self.choices.clone().unwrap_or_default(),
            ..Options::default()
        };
        for name in self.rules.iter().map(|name| name.trim()).filter(|&name| name != "default") {
            let name: &'static str = match language.is_built_in() {
                true => rule_set(language, name)?,
                false => Symbol::new(name).text(),
            };
            if !options.rules.contains(&name) {
                options.rules.push(name);
            }
        }
        for (name, initial) in &self.set {
            let value: Datum = initial.datum().ok_or_else(|| {
                format!("`{name}` needs one value here: a range is for the command line of `run` and `compare`")
            })?;
            options.set.retain(|(earlier, _)| **earlier != **name);
            options.set.push((Name::from(name.as_str()), value));
        }
        language.check(&options)?;
        if self.unset == Some(Unset::Stuck)
            && engine_of(language, &options).is_some_and(|it| it.unset_value().is_some())
        {
            return Err(format!(
                "under `{}` the store has a default for a variable with no value, so `--unset stuck` does not apply",
                options.rules.join(",")
            ));
        }
        Ok(options)
    }
}

fn rule_set(language: &dyn Language, name: &str) -> Result<&'static str, String> {
    let find = |language: &dyn Language| {
        language
            .rule_sets()
            .iter()
            .map(|set| set.name)
            .find(|known| known.eq_ignore_ascii_case(name))
    };
    if let Some(known) = find(language) {
        return Ok(known);
    }
    let names: Vec<&str> = language.rule_sets().iter().map(|set| set.name).collect();
    let cause: String = match (
        LANGUAGES.iter().find(|other| find(**other).is_some()),
        closest(name, names.iter().copied().chain(LIBRARY.iter().map(|entry| entry.name))),
    ) {
        (Some(owner), _) => format!("the rule set `{name}` belongs to {}", owner.title()),
        (None, Some(meant)) => format!("there is no rule set `{name}` (did you mean `{meant}`?)"),
        (None, None) => format!("there is no rule set `{name}`"),
    };
    let known: String =
        if names.is_empty() { "none but its default".to_owned() } else { names.join(", ") };
    Err(format!("{cause}; {} has {known}", language.title()))
}
