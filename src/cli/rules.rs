//! `whilst rules`

use super::output::{Look, Output};
use super::source::report;
use super::{Exit, Failure};
use crate::definition::{self, Definition};
use crate::engine::Engine;
use crate::files::read_file;
use crate::lang::library::LIBRARY;
use crate::lang::{AnyLanguage, LANGUAGES, Language, engine_of};
use crate::load::{Flags, Loaded, Loader, defines_language, language_named};
use crate::report::diagnostic::Severity;
use crate::report::{self, Format};
use crate::semantics::{Figure, Options, Rule, closest};
use crate::syntax::{Source, printable, quoted};
use std::path::Path;
use std::rc::Rc;

#[derive(clap::Args)]
pub struct Rules {
    /// A language, a rule file, or a program whose rules are wanted [default: while]
    #[arg(value_name = "LANG|FILE")]
    subject: Option<String>,

    /// Print just the rules of these names
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    only: Vec<String>,

    /// Print each rule with every bracket, to show how it was read
    #[arg(long, conflicts_with = "only")]
    brackets: bool,

    #[command(flatten)]
    flags: Flags,

    #[command(flatten)]
    output: Output,
}

pub fn rules(arguments: &Rules, look: Look) -> Result<Exit, Failure> {
    if arguments.output.format() == Format::Html {
        let formats: &str = "`rules` writes text, json, LaTeX or Typst";
        return Err(Failure::Usage(format!("{formats}; HTML is for `trace` and `derive`")));
    }
    let (language, options, engine) = find(arguments, look)?;
    if arguments.brackets && (engine.is_none() || arguments.output.format() != Format::Text) {
        return Err(Failure::Usage("`--brackets` prints a rule file, and only as text".to_owned()));
    }
    for (file, warning) in language.warnings() {
        look.diagnose(file, warning, Severity::Warning);
    }
    let definition: Option<&Definition> = engine.as_ref().map(|engine| &engine.definition);
    let mut figure: Figure =
        definition.map_or_else(|| language.figure(&options), |it| it.figure.clone());
    let is_whole: bool = arguments.only.is_empty();
    if !is_whole {
        figure = excerpt(&figure, definition, &arguments.only).map_err(Failure::Usage)?;
    }
    arguments.output.write(look, |out, _| {
        let settings = arguments.output.settings(look);
        let is_whole_text: bool = is_whole && settings.format == Format::Text;
        match definition {
            Some(definition) if is_whole_text => {
                write!(out, "{}", as_file(definition, arguments.brackets, look))?
            }
            _ => report::rules::write(out, &figure, definition, settings)?,
        }
        if is_whole_text && !language.rule_sets().is_empty() {
            writeln!(out, "\n// Rule sets, for --rules:")?;
            let own = language.rule_sets();
            let others =
                LIBRARY.iter().filter(|entry| own.iter().all(|set| set.name != entry.name));
            let row = |name: &str, about: &str| format!("//   {name:<18} {about}");
            let sets = own.iter().map(|set| row(set.name, set.description));
            let library = others.map(|entry| row(entry.name, entry.title));
            for line in sets.chain(["// Other languages, for --rules:".to_owned()]).chain(library) {
                writeln!(
                    out,
                    "{}",
                    if look.ascii { report::ascii(&line) } else { line.as_str().into() }
                )?;
            }
        }
        Ok(Exit::Success)
    })
}

/// The rules of these names. A name that no rule has exactly may be an alias, or differ in case.
fn excerpt(
    figure: &Figure,
    definition: Option<&Definition>,
    names: &[String],
) -> Result<Figure, String> {
    let mut chosen: Vec<&Rule> = Vec::new();
    for name in names.iter().map(|name| name.trim()) {
        let is_near = |rule: &&Rule| {
            let mut aliases = definition.into_iter().flat_map(|it| it.aliases_of(rule.name));
            rule.plain_name().to_lowercase() == name.to_lowercase()
                || aliases.any(|it| it.eq_ignore_ascii_case(name))
        };
        let mut found: Vec<&Rule> = figure.rules().filter(|rule| rule.name == name).collect();
        if found.is_empty() {
            found.extend(figure.rules().filter(is_near));
        }
        if found.is_empty() {
            let hint: String = match closest(name, figure.rules().map(|rule| rule.name)) {
                Some(meant) => format!("did you mean {}?", quoted(meant)),
                None => "leave out `--only` to see them all".to_owned(),
            };
            return Err(format!("no rule is called {}: {hint}", quoted(name)));
        }
        chosen.extend(found);
    }
    Ok(figure.excerpt(&chosen))
}

/// In ASCII if that is asked for, and still reads.
fn as_file(definition: &Definition, has_brackets: bool, look: Look) -> String {
    let text: String =
        if has_brackets { definition.text_with_brackets() } else { definition.text() };
    let lines: Vec<String> = text.lines().map(|line| format!("{}\n", printable(line))).collect();
    let text: String = lines.concat();
    let reads = |text: &String| {
        let source = Rc::new(Source::new("", text));
        definition::read(&source, &mut |_, name| Err(name.to_owned())).is_ok()
    };
    let in_ascii = look.ascii.then(|| report::ascii(&text.replace('†', "")).into_owned());
    in_ascii.filter(reads).unwrap_or(text)
}

/// With its engine, unless it is Lama.
type Found = (AnyLanguage, Options, Option<Rc<Engine>>);

fn find(arguments: &Rules, look: Look) -> Result<Found, Failure> {
    let refused = |refusal| report(refusal, &arguments.output, look);
    let mut flags: Flags = arguments.flags.clone();
    let is_program = |path: &Path| {
        path.is_file() && path.extension().is_none_or(|it| !it.eq_ignore_ascii_case("rules"))
    };
    match arguments.subject.as_deref() {
        None => {}
        Some(name) if language_named(name).is_some() => match flags.lang {
            Some(_) => {
                return Err(Failure::Usage(format!(
                    "`{name}` names the language, so leave out `--lang`"
                )));
            }
            None => flags.lang = Some(name.to_owned()),
        },
        Some(path) if is_program(path.as_ref()) => {
            let source =
                read_file(path.as_ref()).map_err(|it| Failure::Usage(it.message().to_owned()))?;
            let loader = Loader { flags, ..Loader::default() };
            let loaded: Loaded = loader.load(&Rc::new(source)).map_err(refused)?;
            // A program's own constructs add to its language's rules.
            let own = loaded.rule_program().map(|program| program.engine.clone());
            let engine = own.or_else(|| engine_of(&*loaded.language, &loaded.options));
            return Ok((loaded.language, loaded.options, engine));
        }
        Some(name) if defines_language(name) => flags.rules.insert(0, name.to_owned()),
        Some(name) => return Err(Failure::Usage(unknown(name))),
    }
    let language: AnyLanguage = flags.language(LANGUAGES[0]).map_err(refused)?;
    let options = flags.options(&*language).map_err(Failure::Usage)?;
    let engine: Option<Rc<Engine>> = engine_of(&*language, &options);
    Ok((language, options, engine))
}

fn unknown(name: &str) -> String {
    let has_set =
        |language: &&&dyn Language| language.rule_sets().iter().any(|set| set.name == name);
    let names: Vec<&str> = LANGUAGES.iter().map(|language| language.name()).collect();
    match (LANGUAGES.iter().find(has_set), closest(name, names.iter().copied())) {
        (Some(language), _) => format!(
            "`{name}` is a rule set: write `whilst rules {} --rules {name}`",
            language.name()
        ),
        (_, Some(meant)) => format!("`{name}` is no language and no file: did you mean `{meant}`?"),
        _ => format!("`{name}` is no file, and the languages are {}", names.join(", ")),
    }
}
