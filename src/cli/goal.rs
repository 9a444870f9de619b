//! `whilst derive --goal`

use super::calculator::calculate;
use super::inquiry::clock::Clock;
use super::output::{Look, Output};
use super::solved::Asked;
use super::source::{Program, feed, report};
use super::tree_size::too_long;
use super::{Exit, Failure};
use crate::engine::{Engine, Search};
use crate::exercise::{Assignment, JudgementGoal, Question, read_question};
use crate::lang::rule_file::GrammarNotation;
use crate::lang::{AnyLanguage, LANGUAGES};
use crate::load::{Loader, Refusal};
use crate::machine::big_steps;
use crate::machine::explain::Printer;
use crate::report::diagnostic::Severity;
use crate::report::export::MOST_TRACED;
use crate::report::{Format, derivation, outcome};
use crate::semantics::{BigStep, Ending, Verdict, grouped};
use crate::solver::{Options, needs_solver};
use crate::syntax::{Diagnostic, Source, Span};
use serde_json::json;
use std::rc::Rc;

/// A goal under the rules that the flags name, with no program.
pub fn assignment<'a>(
    text: &'a str,
    loader: &Loader,
    output: &Output,
    look: Look,
) -> Result<Assignment<'a>, Failure> {
    let language: AnyLanguage =
        loader.flags.language(LANGUAGES[0]).map_err(|it| report(it, output, look))?;
    let mut options = loader.flags.options(&*language).map_err(Failure::Usage)?;
    options.input = loader.input.clone();
    if language.rules().is_none() {
        let title = language.title();
        return Err(Failure::Usage(format!(
            "{title} has no rule file for `--goal` to read a judgement by"
        )));
    }
    for (file, warning) in language.warnings() {
        look.diagnose(file, warning, Severity::Warning);
    }
    Ok(Assignment {
        language,
        options,
        start: None,
        goal: Some(text),
        required: &[],
        all: false,
        max_steps: 0,
    })
}

pub fn derive(
    text: &str,
    (is_blank, all): (bool, Option<u16>),
    program: &Program,
    output: &Output,
    look: Look,
) -> Result<Exit, Failure> {
    let loader: Loader = program.loader();
    let refused = |refusal: Refusal| report(refusal, output, look);
    let source: Rc<Source> = Rc::new(Source::new("--goal", text));
    let whole = Span::new(0, text.len());
    let assignment: Assignment = assignment(text, &loader, output, look)?;
    let question: Question = read_question(&assignment)
        .map_err(|error| refused(Refusal::Syntax(source.clone(), error)))?;
    let printer_of =
        |engine: &Rc<Engine>| Printer::new(engine, Rc::new(GrammarNotation(engine.clone())), None);
    let JudgementGoal { engine, goal, results: wanted } = match question {
        Question::Judgement(goal) => goal,
        Question::Condition(..) if is_blank => {
            return Err(Failure::Usage(
                "a side condition has no tree, so it has no worksheet".to_owned(),
            ));
        }
        Question::Condition(engine, query) => {
            return calculate(&query, &printer_of(&engine), &source, &loader, output, look);
        }
    };
    let printer: Printer = printer_of(&engine);
    let most_nodes: u64 = program.max_steps.unwrap_or(MOST_TRACED);
    let clock: Clock = Clock::start(look);
    let asked = Asked {
        printer: &printer,
        goal: &goal,
        given: &wanted,
        source: &source,
        is_blank,
        all,
        most_nodes: program.max_steps,
    };
    let options = Options {
        input: Some(&loader.input),
        interrupt: Some(clock.interrupt()),
        ..asked.options()
    };
    if all.is_some() || needs_solver(&engine, &goal, &wanted) {
        return asked.show(asked.infer(options), output, look);
    }
    let undecided = |span: Span, message: String| {
        let message: String = format!("undecided, since {message}");
        let hint: &str =
            "whilst has found no derivation that it can show, and has not ruled one out";
        Some((Diagnostic::new(span, message).with_hint(hint), Severity::Limit))
    };
    let (mut tree, explanation): (_, Option<(Diagnostic, Severity)>) = loop {
        let mut search: Search = Search::new(&engine);
        (search.input, search.interrupt) = (Some(&*loader.input), Some(clock.interrupt()));
        let BigStep { tree, ending, .. } =
            big_steps::derive(&printer, &goal, Some(&wanted), search, most_nodes, whole);
        if matches!(ending, Ending::Limit(_) | Ending::TooManyNodes)
            && let solution @ (Verdict::Yes(_) | Verdict::No(_)) = asked.infer(options.briefly())
            && solution.evidence().is_none_or(|it| it.derivations[0].size <= most_nodes)
        {
            return asked.show(solution, output, look);
        }
        let explanation = match ending {
            Ending::Value(_) => None,
            Ending::Stuck(stuck) => Some((outcome::of_stuck(&stuck), Severity::Stuck)),
            Ending::Endless(it) => Some((Diagnostic::new(it.span, it.message), Severity::Endless)),
            Ending::Limit(it) => undecided(it.span, it.message),
            Ending::TooManyNodes => {
                let message: String = format!(
                    "the search has passed the limit of {} nodes, which `--max-steps` raises",
                    grouped(most_nodes)
                );
                undecided(whole, message)
            }
            Ending::NeedsInput => {
                feed(&loader.input);
                continue;
            }
        };
        break match tree.as_ref().and_then(|tree| too_long(tree, most_nodes)) {
            Some(message) => (None, Some((Diagnostic::new(whole, message), Severity::Limit))),
            None => (tree, explanation),
        };
    };
    match (&mut tree, &explanation) {
        (Some(tree), _) if is_blank => output.write(look, |out, _| {
            Ok(derivation::write_worksheet(out, tree, output.settings(look))?)
        })?,
        (Some(tree), _) => output
            .write(look, |out, _| Ok(derivation::write(out, tree, output.settings(look), true)?))?,
        (None, Some((diagnostic, severity))) if output.format() == Format::Json => {
            let status: &str = if *severity == Severity::Endless { "endless" } else { "limit" };
            let line =
                json!({"status": status, "error": outcome::placed(&source, "limit", diagnostic)});
            output.write(look, |out, _| Ok(writeln!(out, "{line}")?))?;
        }
        (None, _) => {}
    }
    let Some((diagnostic, severity)) = explanation else {
        return Ok(Exit::Success);
    };
    look.diagnose(&source, &diagnostic, severity);
    Ok(if severity == Severity::Stuck { Exit::Wrong } else { Exit::Limit })
}
