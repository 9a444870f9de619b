//! `whilst rules`

use super::output::{Look, Output};
use super::source::report;
use super::{Exit, Failure};
use crate::files::read_file;
use crate::lang::LANGUAGES;
use crate::load::{Flags, Loaded, Loader, defines_language, language_named};
use crate::report::diagnostic::Severity;
use crate::report::{self, Format};
use crate::semantics::{Figure, Language, closest};
use std::path::Path;
use std::rc::Rc;

#[derive(clap::Args)]
pub struct Rules {
    /// A language, a rule file, or a program whose rules are wanted [default: while]
    #[arg(value_name = "LANG|FILE")]
    subject: Option<String>,

    #[command(flatten)]
    flags: Flags,

    #[command(flatten)]
    output: Output,
}

pub fn rules(arguments: &Rules, look: Look) -> Result<Exit, Failure> {
    let (language, figure): (&dyn Language, Figure) = find(arguments, look)?;
    for (file, warning) in language.warnings() {
        look.diagnose(file, warning, Severity::Warning);
    }
    arguments.output.write(look, |out, _| {
        report::rules::write(out, &figure, arguments.output.settings(look))?;
        if arguments.output.format() == Format::Text && !language.rule_sets().is_empty() {
            writeln!(out, "\n// Rule sets, for --rules:")?;
            for set in language.rule_sets() {
                let line: String = format!("//   {:<12} {}", set.name, set.description);
                writeln!(
                    out,
                    "{}",
                    if look.ascii {
                        report::ascii(&line)
                    } else {
                        line.as_str().into()
                    }
                )?;
            }
        }
        Ok(Exit::Success)
    })
}

fn find(arguments: &Rules, look: Look) -> Result<(&'static dyn Language, Figure), Failure> {
    let refused = |refusal| report(refusal, &arguments.output, look);
    let mut flags: Flags = arguments.flags.clone();
    let is_program = |path: &Path| {
        path.is_file()
            && path
                .extension()
                .is_none_or(|it| !it.eq_ignore_ascii_case("rules"))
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
            let loader = Loader {
                flags,
                ..Loader::default()
            };
            let loaded: Loaded = loader.load(&Rc::new(source)).map_err(refused)?;
            // A program's own constructs add to its language's rules.
            let figure: Figure = match loaded.rule_program() {
                Some(program) => program.engine.definition.figure.clone(),
                None => loaded.language.figure(&loaded.options),
            };
            return Ok((loaded.language, figure));
        }
        Some(name) if defines_language(name) => flags.rules.insert(0, name.to_owned()),
        Some(name) => return Err(Failure::Usage(unknown(name))),
    }
    let language: &dyn Language = flags.language(LANGUAGES[0]).map_err(refused)?;
    let options = flags.options(language).map_err(Failure::Usage)?;
    Ok((language, language.figure(&options)))
}

fn unknown(name: &str) -> String {
    let has_set =
        |language: &&&dyn Language| language.rule_sets().iter().any(|set| set.name == name);
    let names: Vec<&str> = LANGUAGES.iter().map(|language| language.name()).collect();
    match (
        LANGUAGES.iter().find(has_set),
        closest(name, names.iter().copied()),
    ) {
        (Some(language), _) => format!(
            "`{name}` is a rule set: write `whilst rules {} --rules {name}`",
            language.name()
        ),
        (_, Some(meant)) => format!("`{name}` is no language and no file: did you mean `{meant}`?"),
        _ => format!(
            "`{name}` is no file, and the languages are {}",
            names.join(", ")
        ),
    }
}
