//! `whilst compare`

use super::rules::{Rules, names_rules, owner};
use super::{Budget, Clock};
use crate::cli::output::{Look, Output};
use crate::cli::source::Program;
use crate::cli::{Exit, Failure};
use crate::inquiry::comparison::{self, By};
use crate::inquiry::equivalence::{self, Question};
use crate::inquiry::runs::{INPUT, Sample, reads_input};
use crate::inquiry::{Reach, free_names};
use crate::lang::LANGUAGES;
use crate::load::{Flags, Initial, Loaded, language_named};
use crate::machine::RuleProgram;
use crate::report::findings::{Command, Replay, Report, comparison as report};
use crate::semantics::{Language, closest, parse_count};
use crate::syntax::Span;
use crate::term::Term;
use std::path::Path;

#[derive(clap::Args)]
pub struct Compare {
    /// Two rule files, languages or rule sets; or two programs
    #[arg(value_name = "A B", num_args = 0..=2)]
    names: Vec<String>,

    /// A program's text, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,

    /// For rules: what must be alike [default: result]
    #[arg(long, value_enum)]
    by: Option<By>,

    /// For programs: look at these variables only
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    on: Vec<String>,

    #[command(flatten)]
    budget: Budget,

    #[command(flatten)]
    flags: Flags,

    /// For programs: what they read
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Option<String>,

    /// For programs: a store on which one takes more steps is undecided [default: 20,000]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_steps: Option<u64>,

    #[command(flatten)]
    output: Output,
}

pub fn compare(arguments: &Compare, look: Look) -> Result<Exit, Failure> {
    arguments.output.refuse_typesetting("compare")?;
    let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
    if arguments.names.len() + arguments.texts.len() != 2 {
        return usage(
            "name two things to compare: rule files or rule sets, or programs as files or with -e",
        );
    }
    if arguments.flags.choices.is_some() {
        return usage("`compare` tries every choice, so it takes no `--choices`");
    }
    // A word that names nothing is taken for the kind of thing that the other is.
    let is_program = |name: &String| {
        name == "-" || (!names_rules(name) && (Path::new(name).exists() || name.contains('.')))
    };
    let programs: usize =
        arguments.texts.len() + arguments.names.iter().filter(|name| is_program(name)).count();
    let mut clock: Option<Clock> = None;
    let (report, reach) = match programs {
        0 => of_rules(arguments, &mut clock, look)?,
        _ if arguments.names.iter().any(|name| names_rules(name)) => {
            return usage(
                "one of these is a program and the other is rules; to compare two programs under some rules, give `--rules`",
            );
        }
        _ => of_programs(arguments, &mut clock, look)?,
    };
    arguments.output.write(look, |out, _| Ok(report.write(out, false)?))?;
    Ok(match clock.is_some_and(|clock| clock.is_interrupted()) {
        _ if report.is_finding => Exit::Wrong,
        false if reach.undecided < reach.tried => Exit::Success,
        _ => Exit::Limit,
    })
}

fn of_rules(
    arguments: &Compare,
    clock: &mut Option<Clock>,
    look: Look,
) -> Result<(Report, Reach), Failure> {
    let flags: &Flags = &arguments.flags;
    let misplaced = [
        ("--on", !arguments.on.is_empty()),
        ("--set", !flags.set.is_empty()),
        ("--rules", !flags.rules.is_empty()),
        ("--input", arguments.input.is_some()),
        ("--max-steps", arguments.max_steps.is_some()),
    ];
    if let Some((flag, _)) = misplaced.iter().find(|(_, is_given)| *is_given) {
        return Err(Failure::Usage(format!(
            "`{flag}` is for comparing two programs, and these are rules"
        )));
    }
    let owning = arguments.names.iter().flat_map(|names| names.split(',')).find_map(owner);
    let language: &dyn Language =
        flags.lang.as_deref().and_then(language_named).or(owning).unwrap_or(LANGUAGES[0]);
    let named = |side: usize| {
        Rules::named(&arguments.names[side], language, flags.unset, &arguments.output, look)
    };
    let sides: [Rules; 2] = [named(0)?, named(1)?];
    if let Some(idle) = sides.iter().find(|rules| rules.engine().program_sort().is_none()) {
        return Err(Failure::Usage(format!(
            "{} has neither small nor big steps, so no program runs under it",
            idle.name
        )));
    }
    let (engines, by) = (sides.each_ref().map(Rules::engine), arguments.by.unwrap_or(By::Result));
    if let Some(big) =
        sides.iter().find(|rules| by == By::Steps && rules.engine().runs_by_big_steps())
    {
        return Err(Failure::Usage(format!(
            "{} has no small steps to compare; leave out `--by steps`",
            big.name
        )));
    }
    let (budget, clock) = (&arguments.budget, clock.insert(Clock::start(look)));
    let answer =
        budget.spend(clock, flags.seed.unwrap_or(0), "compare", budget.seconds, |effort| {
            comparison::compare(engines, by, effort)
        });
    if answer.reach.met + answer.reach.undecided == 0
        && answer.reach.tried != 1
        && !clock.is_interrupted()
    {
        return Err(Failure::Usage(format!(
            "no program was found that both {} and {} can read",
            sides[0].name, sides[1].name
        )));
    }
    let names: [&str; 2] = [&sides[0].name, &sides[1].name];
    let settings = arguments.output.settings(look);
    let Some(difference) = &answer.finding else {
        return Ok((report::same_rules(names, engines, by, answer.reach, settings), answer.reach));
    };
    let replay = |side: usize| {
        sides[side].replay(&difference.samples[side], &difference.ways[side]).ok_or_else(|| {
            let program: String = sides[side].printer.brief(&difference.samples[side].program);
            Failure::Usage(format!(
                "they differ on `{program}`, but {} reads that text as another program, or as none",
                names[side]
            ))
        })
    };
    let report: Report = report::rules_differ(
        names,
        &[replay(0)?, replay(1)?],
        &difference.samples[0],
        &sides[0].printer,
        answer.reach,
        settings,
    );
    Ok((report, answer.reach))
}

fn of_programs(
    arguments: &Compare,
    clock: &mut Option<Clock>,
    look: Look,
) -> Result<(Report, Reach), Failure> {
    const MOST_STEPS: u64 = 20_000;
    if arguments.by == Some(By::Steps) {
        return Err(Failure::Usage(
            "`--by steps` is for rules: two programs differ from their first configuration on"
                .to_owned(),
        ));
    }
    let mut flags: Flags = arguments.flags.clone();
    let ranges = flags.take_ranges();
    let files = arguments.names.iter().map(|file| Program::of(Some(file.into()), None, &flags));
    let texts = arguments.texts.iter().map(|text| Program::of(None, Some(text.clone()), &flags));
    let programs: Vec<Program> = files.chain(texts).collect();
    let load = |program: &Program| program.load(&arguments.output, look);
    let loaded: [Loaded; 2] = [load(&programs[0])?, load(&programs[1])?];
    let [Some(left), Some(right)] = loaded.each_ref().map(Loaded::rule_program) else {
        return Err(Failure::Usage(
            "`compare` is for languages that rule files define, which Lama is not".to_owned(),
        ));
    };
    let sides: [&RuleProgram; 2] = [left, right];
    let input: Option<&str> = (arguments.input.as_deref())
        .or(sides.iter().any(|side| reads_input(side.engine)).then_some(INPUT));
    for side in sides {
        side.options.input.supply(input.unwrap_or_default());
        side.options.input.close();
    }

    let name = |text: &str| Term::name(text.trim(), Span::default());
    let mut known: Vec<Term> = free_names(sides.map(|side| &side.term));
    known.retain(|name| {
        sides.iter().all(|side| {
            side.engine.may_store(name, &Term::small(0))
                || side.engine.may_store(name, &Term::truth(true))
        })
    });
    let texts = || known.iter().filter_map(|name| Some(name.as_name()?.text()));
    let mut named = arguments.on.iter().chain(ranges.iter().map(|(name, _)| name));
    if let Some(unknown) = named.find(|it| !known.contains(&name(it))) {
        let slip: String = closest(unknown, texts())
            .map_or(String::new(), |meant| format!(": did you mean `{meant}`?"));
        return Err(Failure::Usage(format!("neither program has a variable `{unknown}`{slip}")));
    }
    let is_set = |text: &&str| {
        sides.iter().any(|side| side.options.set.iter().any(|(set, _)| **set == **text))
    };
    let range =
        |text: &str| ranges.iter().rfind(|(name, _)| name == text).map(|(_, range)| range.clone());
    let open = texts().filter(|text| range(text).is_some() || !is_set(text));
    let question = Question {
        engines: sides.map(|side| side.engine),
        samples: sides.map(|side| Sample { program: side.term.clone(), store: side.store.clone() }),
        input: &left.options.input,
        variables: open.map(|text| (name(text), range(text))).collect(),
        on: (!arguments.on.is_empty()).then(|| arguments.on.iter().map(|it| name(it)).collect()),
        most_configurations: arguments.max_steps.unwrap_or(MOST_STEPS).saturating_add(1),
    };
    let (budget, clock) = (&arguments.budget, clock.insert(Clock::start(look)));
    let answer =
        budget.spend(clock, flags.seed.unwrap_or(0), "compare", budget.seconds, |effort| {
            equivalence::compare(&question, effort)
        });
    let settings = arguments.output.settings(look);
    let Some(difference) = &answer.finding else {
        return Ok((
            report::same_programs(&question, &left.printer, answer.reach, settings),
            answer.reach,
        ));
    };
    let set = difference
        .store
        .iter()
        .filter_map(|(key, value)| Some((key.as_name()?.text().to_owned(), Initial::of(value)?)));
    flags.set.extend(set);
    let replay = |side: usize| -> Result<Replay, Failure> {
        let choices: &[usize] = &difference.ways[side].choices;
        let mut program: Program = programs[side].clone();
        program.flags = Flags { seed: None, ..flags.clone() };
        let command: Command = Command::new("", program.words(&loaded[side])).with_choices(choices);
        program.flags = flags.with_choices(choices);
        Ok(Replay { loaded: program.load_again(&loaded[side])?, command })
    };
    let names: [&str; 2] = [0, 1].map(|side| {
        programs[side]
            .path()
            .map_or(["the first", "the second"][side], |_| loaded[side].source.name())
    });
    let report: Report = report::programs_differ(
        names,
        &[replay(0)?, replay(1)?],
        question.most_configurations,
        answer.reach,
        settings,
    );
    Ok((report, answer.reach))
}
