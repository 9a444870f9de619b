//! `whilst rules`

use super::output::{Look, Output};
use super::{Exit, Failure};
use crate::lang::LANGUAGES;
use crate::load::{Flags, language_named, language_names};
use crate::report::{self, Format};
use crate::semantics::Language;

#[derive(clap::Args)]
pub struct Rules {
    /// The language [default: while]
    #[arg(value_name = "LANG", ignore_case = true, value_parser = language_names(), conflicts_with = "lang")]
    language: Option<String>,

    #[command(flatten)]
    flags: Flags,

    #[command(flatten)]
    output: Output,
}

pub fn rules(arguments: &Rules, look: Look) -> Result<Exit, Failure> {
    let name: Option<&str> = arguments
        .language
        .as_deref()
        .or(arguments.flags.lang.as_deref());
    let language: &dyn Language = name.and_then(language_named).unwrap_or(LANGUAGES[0]);
    let options = arguments.flags.options(language).map_err(Failure::Usage)?;
    arguments.output.write(look, |out, _| {
        report::rules::write(
            out,
            &language.figure(&options),
            arguments.output.settings(look),
        )?;
        if arguments.output.format() == Format::Text && !language.rule_sets().is_empty() {
            writeln!(out, "\nRule sets, for --rules:")?;
            for set in language.rule_sets() {
                let line: String = format!("  {:<12} {}", set.name, set.description);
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
