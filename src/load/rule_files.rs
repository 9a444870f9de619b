//! Finds and reads the rule files that `--rules` names, and those that they extend.

use super::Refusal;
use crate::definition::{self, Problem, library};
use crate::files::read_file;
use crate::lang::rule_file::RuleLanguage;
use crate::lang::{LANGUAGES, strategies};
use crate::syntax::{Diagnostic, Source};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub fn is_rule_file(name: &str) -> bool {
    let extension = Path::new(name.trim()).extension();
    extension.is_some_and(|extension| extension.eq_ignore_ascii_case("rules"))
        || name.contains(std::path::is_separator)
}

/// Whether it is a file or a language of the library, and not a rule set of a built-in language.
pub fn defines_language(name: &str) -> bool {
    let name: String = name.trim().to_lowercase();
    let mut built_in = LANGUAGES.iter().flat_map(|language| language.rule_sets());
    is_rule_file(&name) || (library::text(&name).is_some() && !built_in.any(|set| set.name == name))
}

/// A language, with the names and the `unset_zero` that it was read for.
type Known = (Vec<String>, bool, Rc<RuleLanguage>);

thread_local!(static KNOWN: RefCell<Vec<Known>> = const { RefCell::new(Vec::new()) });

/// A language is read again only when a file of it has changed, and then the old one is let go.
pub fn language(names: &[String], unset_zero: bool) -> Result<Rc<RuleLanguage>, Refusal> {
    let is_current = |file: &Rc<Source>| {
        file.path().is_some_and(|path| read_file(path).is_ok_and(|now| now.text() == file.text()))
    };
    let fits = |known: &&Known| {
        known.0 == names && known.1 == unset_zero && known.2.sources.iter().all(is_current)
    };
    if let Some(language) = KNOWN.with_borrow(|known| Some(known.iter().rfind(fits)?.2.clone())) {
        return Ok(language);
    }
    let language: Rc<RuleLanguage> = Rc::new(read(names, unset_zero)?);
    KNOWN.with_borrow_mut(|known| {
        known.retain(|old| old.0 != names || old.1 != unset_zero);
        known.push((names.to_vec(), unset_zero, language.clone()));
    });
    Ok(language)
}

fn read(names: &[String], unset_zero: bool) -> Result<RuleLanguage, Refusal> {
    let mut files: Vec<(PathBuf, Rc<Source>)> = Vec::new();
    let mut open = |path: &Path| -> Result<Rc<Source>, String> {
        let identity: PathBuf = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some((_, source)) = files.iter().find(|(known, _)| *known == identity) {
            return Ok(source.clone());
        }
        let source: Rc<Source> =
            Rc::new(read_file(path).map_err(|error| error.message().to_owned())?);
        files.push((identity, source.clone()));
        Ok(source)
    };
    let names = names.iter().map(|name| name.trim()).filter(|&name| name != "default");
    let names: Vec<&str> = strategies::completed(names.collect());
    let named: Vec<Rc<Source>> = names
        .iter()
        .map(|&name| match is_rule_file(name) {
            true => open(name.as_ref()),
            false => library::source(&name.to_lowercase())
                .ok_or_else(|| format!("there is no rule set `{name}`")),
        })
        .collect::<Result<_, String>>()
        .map_err(Refusal::Usage)?;
    // Several are combined by a file that extends each.
    let root: Rc<Source> = match &named[..] {
        [only] => only.clone(),
        several => {
            let line = |(index, source): (usize, &Rc<Source>)| match source.path() {
                Some(_) => format!("extends {index}.rules\n"),
                None => format!("extends {}\n", source.name().trim_end_matches(".rules")),
            };
            Rc::new(Source::new(
                "--rules",
                &several.iter().enumerate().map(line).collect::<String>(),
            ))
        }
    };
    let mut extended = |extender: &Source, name: &str| match extender.path().and_then(Path::parent)
    {
        Some(folder) => open(&folder.join(name)),
        None => name
            .trim_end_matches(".rules")
            .parse()
            .ok()
            .and_then(|index: usize| named.get(index).cloned())
            .ok_or_else(|| format!("there is no `{name}`")),
    };
    let placed = |problems: Vec<Problem>| -> Vec<(Rc<Source>, Diagnostic)> {
        problems.into_iter().map(|problem| (problem.source, problem.diagnostic)).collect()
    };
    let (definition, warnings) =
        definition::read(&root, &mut extended).map_err(|errors| Refusal::Rules(placed(errors)))?;
    let sources: Vec<Rc<Source>> = files.into_iter().map(|(_, source)| source).collect();
    let mut language = RuleLanguage::new(definition, unset_zero, sources, placed(warnings));
    let numerals = language.engine.definition.check_numerals(&language.engine.signature);
    numerals.map_err(|problem| Refusal::Rules(placed(vec![problem])))?;
    language.strategies = strategies::beside(&names);
    Ok(language)
}
