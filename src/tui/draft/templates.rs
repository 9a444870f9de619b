//! What a new program starts as, in each language.

use crate::lang::library::{LIBRARY, LibraryLanguage};
use crate::lang::{Example, LANGUAGES, Language, strategies};
use crate::load::{Flags, defines_language};
use crate::syntax::Source;

pub struct Template {
    pub name: &'static str,
    pub title: &'static str,
    /// Its name and its text say which language it is in, and go on saying so when it is saved.
    pub source: Source,
    pub example: Option<&'static Example>,
}

fn built_in(language: &'static dyn Language) -> Template {
    Template {
        name: language.name(),
        title: language.title(),
        source: Source::new(&format!("untitled.{}", language.name()), ""),
        example: language.examples().first(),
    }
}

fn of_library(entry: &'static LibraryLanguage) -> Template {
    // One with no example of its own is another strategy of the λ-calculus.
    let example: Option<&Example> = entry.examples.first().or(LIBRARY[0].examples.first());
    let extension = example.and_then(|example| example.file.rsplit('.').next());
    let comment: String = match entry.name {
        strategies::DEFAULT => String::new(),
        name => format!("// whilst: --rules {name}\n"),
    };
    let source = Source::new(&format!("untitled.{}", extension.unwrap_or(entry.name)), &comment);
    Template { name: entry.name, title: entry.title, source, example }
}

/// Every language, or the one that the flags name.
pub fn templates(flags: &Flags) -> Vec<Template> {
    let mut languages = LANGUAGES.iter().copied();
    if flags.rules.iter().any(|name| defines_language(name)) {
        let is_named = |entry: &&LibraryLanguage| {
            flags.rules.iter().any(|name| name.eq_ignore_ascii_case(entry.name))
        };
        let source = Source::new("untitled.txt", "");
        let own = Template { name: "own", title: "your rules", source, example: None };
        return vec![LIBRARY.iter().find(is_named).map_or(own, of_library)];
    }
    if flags.lang.is_none() && flags.rules.is_empty() {
        return languages.map(built_in).chain(LIBRARY.iter().map(of_library)).collect();
    }
    let fits = |language: &&'static dyn Language| match &flags.lang {
        Some(name) => name.eq_ignore_ascii_case(language.name()),
        None => flags.options(*language).is_ok(),
    };
    vec![built_in(languages.find(fits).unwrap_or(LANGUAGES[0]))]
}

/// The name under which to offer to save a program that came as an argument or through a pipe.
pub fn file_name(flags: &Flags) -> String {
    templates(flags)[0].source.name().to_owned()
}
