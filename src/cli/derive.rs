//! `whilst derive`

use super::output::{Look, Output};
use super::progress::Progress;
use super::source::{Program, feed};
use super::tree_size::too_long;
use super::{Exit, Failure};
use crate::files::read_stream;
use crate::history::{End, History, MOST_STEPS, Outcome};
use crate::load::Loaded;
use crate::report::derivation::About;
use crate::report::diagnostic::Severity;
use crate::report::export::MOST_TRACED;
use crate::report::{Format, derivation, outcome};
use crate::semantics::{
    BigStep, BigSteps, Derivation, Ending, Machine, Pause, counted, grouped, parse_count,
};
use crate::syntax::{Diagnostic, Span};
use serde_json::json;
use std::cell::LazyCell;

#[derive(clap::Args)]
pub struct Derive {
    #[command(flatten)]
    program: Program,

    /// Derive this small step, the one from configuration N - 1 to N
    #[arg(long, value_name = "N", value_parser = parse_count)]
    step: Option<u64>,

    /// Print a worksheet: the tree with ? for its results and its rules' names
    #[arg(long)]
    blank: bool,

    /// Derive this judgement, or work out this side condition, with ? for each part to find; - reads it from standard input
    #[arg(long, value_name = "JUDGEMENT", allow_hyphen_values = true, conflicts_with_all = ["step", "file", "text"])]
    goal: Option<String>,

    /// Give further answers to the goal, up to N [default: 10]
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "10", requires = "goal", value_parser = clap::value_parser!(u16).range(1..))]
    all: Option<u16>,

    #[command(flatten)]
    output: Output,
}

pub fn derive(arguments: &Derive, look: Look) -> Result<Exit, Failure> {
    if arguments.blank && arguments.output.format() == Format::Json {
        return Err(Failure::Usage(
            "a worksheet is text, LaTeX, Typst or HTML, and not JSON".to_owned(),
        ));
    }
    if let Some(goal) = &arguments.goal {
        let piped = (goal == "-").then(|| read_stream("standard input", std::io::stdin()));
        let piped = piped.transpose().map_err(|it| Failure::Usage(it.message().to_owned()))?;
        return super::goal::derive(
            piped.as_ref().map_or(goal.as_str(), |it| it.text().trim_end()),
            (arguments.blank, arguments.all),
            &arguments.program,
            &arguments.output,
            look,
        );
    }
    let loaded: Loaded = arguments.program.load(&arguments.output, look)?;
    let (mut tree, mut end): (Option<Derivation>, Option<End>) = match arguments.step {
        Some(step) => {
            small_step(&loaded, step, arguments.program.max_steps.unwrap_or(MOST_STEPS), look)?
        }
        None => {
            let program = loaded.program.big_steps().ok_or_else(|| Failure::Usage("these rules have no big steps: `--step N` derives a small step, and `--goal` any judgement".to_owned()))?;
            big_step(&loaded, program, arguments.program.max_steps.unwrap_or(MOST_TRACED))
        }
    };
    let most_nodes: Option<u64> = arguments.program.max_steps.filter(|_| arguments.step.is_none());
    if let Some(message) = tree.as_ref().and_then(|tree| too_long(tree, most_nodes.unwrap_or(0))) {
        let message: String = format!("{message}; the debugger shows it with long terms folded");
        (tree, end) = (None, Some(limit(&loaded, message)));
    }
    // Only an endless loop is explained from a configuration, and that lies within one slice of the start.
    let steps: u64 =
        if let Some(End::Endless(cycle)) = end { cycle.from + cycle.period } else { 0 };
    let at = LazyCell::new(|| {
        let mut at: Box<dyn Machine> = loaded.program.start();
        while at.step() < steps && at.advance(steps, Pause::NEVER) {}
        at
    });
    let ended: Option<Outcome> = end.clone().map(|end| Outcome { steps, end });
    // To start a machine for big steps alone is to search for the whole tree.
    let explanation: Option<(Diagnostic, Severity)> =
        ended.as_ref().and_then(|ended| match &ended.end {
            End::Value(_) => None,
            End::Stuck(stuck) => Some((outcome::of_stuck(stuck), Severity::Stuck)),
            End::Limit(limit) => {
                Some((Diagnostic::new(limit.span, limit.message.clone()), Severity::Limit))
            }
            End::Endless(_) | End::StepLimit => outcome::explain(&loaded, ended, &**at),
        });
    let is_json: bool = arguments.output.format() == Format::Json;
    if tree.is_some() || is_json {
        arguments.output.write(look, |out, _| {
        match (&mut tree, &ended, &explanation) {
            (Some(tree), ..) if arguments.blank => derivation::write_worksheet(out, tree, arguments.output.settings(look))?,
            (Some(tree), ..) if arguments.output.format() == Format::Html => {
                let failure: Option<&str> = explanation.as_ref().map(|(cause, _)| &*cause.message);
                let about = About { loaded: Some(&loaded), step: arguments.step, failure };
                derivation::write_page(out, tree, about, arguments.output.settings(look))?
            }
            (Some(tree), ..) => derivation::write(out, tree, arguments.output.settings(look), loaded.has_own_rules())?,
            (
                None,
                Some(
                    ended @ Outcome {
                        end: End::Endless(_),
                        ..
                    },
                ),
                _,
            ) => writeln!(out, "{}", outcome::as_json(&loaded, ended, &**at))?,
            (None, Some(Outcome { end, .. }), Some((diagnostic, _))) => {
                writeln!(
                    out,
                    "{}",
                    json!({"status": end.status(), "error": outcome::placed(&loaded.source, end.status(), diagnostic)})
                )?;
            }
            _ => {}
        }
Ok(())
})?;
    }
    if let Some((diagnostic, severity)) = &explanation {
        look.diagnose(&loaded.source, diagnostic, *severity);
    }
    Ok(end.as_ref().map_or(Exit::Success, Exit::of))
}

fn small_step(
    loaded: &Loaded,
    step: u64,
    most_steps: u64,
    look: Look,
) -> Result<(Option<Derivation>, Option<End>), Failure> {
    if step == 0 {
        return Err(Failure::Usage(
            "step 0 is the program as written: the first step to derive is `--step 1`".to_owned(),
        ));
    }
    let mut history = History::new(loaded.program.clone(), most_steps);
    Progress::new(loaded, look).explore(&mut history, step, &mut |_, _| Ok(()))?;
    let _ = history.reach(step, &mut |_| true);
    let end: Option<End> = match history.outcome() {
        _ if step <= history.known() => None,
        Some(Outcome { steps, end: end @ End::Stuck(_) }) if *steps + 1 == step => {
            Some(end.clone())
        }
        Some(Outcome { end: end @ End::Limit(_), .. }) => return Ok((None, Some(end.clone()))),
        _ if history.known() == most_steps => {
            let message: String = format!(
                "step {} lies past the limit of {}, which `--max-steps` raises",
                grouped(step),
                counted(most_steps, "step")
            );
            return Ok((None, Some(limit(loaded, message))));
        }
        outcome => {
            let is_stuck: bool = outcome.is_some_and(|it| matches!(it.end, End::Stuck(_)));
            let fate: &str = if is_stuck { "is stuck" } else { "stops" };
            return Err(Failure::Usage(format!(
                "there is no step {}: the run {fate} at step {}",
                grouped(step),
                grouped(history.known())
            )));
        }
    };
    let before: Box<dyn Machine> = history.machine_at(step - 1);
    if before.context(MOST_TRACED as usize).len() as u64 == MOST_TRACED {
        let message: String =
            format!("the derivation of this step has more than {} nodes", grouped(MOST_TRACED));
        return Ok((None, Some(limit(loaded, message))));
    }
    Ok((before.derivation(usize::MAX), end))
}

fn big_step(
    loaded: &Loaded,
    program: &dyn BigSteps,
    most_nodes: u64,
) -> (Option<Derivation>, Option<End>) {
    loop {
        let BigStep { tree, ending, .. } = program.big_step(most_nodes);
        let end: End = match ending {
            Ending::Value(value) => End::Value(value),
            Ending::Stuck(stuck) => End::Stuck(stuck),
            Ending::Limit(limit) => End::Limit(limit),
            Ending::Endless(needs_itself) => cycle(loaded).unwrap_or(End::Limit(needs_itself)),
            Ending::TooManyNodes
                if loaded.rule_program().is_some_and(|it| it.engine.runs_by_big_steps()) =>
            {
                too_large(loaded, most_nodes)
            }
            Ending::TooManyNodes => cycle(loaded).unwrap_or_else(|| too_large(loaded, most_nodes)),
            Ending::NeedsInput => {
                feed(&loaded.options.input);
                continue;
            }
        };
        return (tree, Some(end));
    }
}

/// No tree is large enough for an endless loop, so that is looked for before the limit is blamed.
fn cycle(loaded: &Loaded) -> Option<End> {
    let mut history = History::new(loaded.program.clone(), MOST_STEPS);
    history.look_ahead(u64::MAX);
    history.cycle().map(End::Endless)
}

fn too_large(loaded: &Loaded, most_nodes: u64) -> End {
    let advice: &str =
        "`--max-steps` raises it, and the debugger's `derivation` opens a tree of any size";
    let most: String = grouped(most_nodes);
    limit(loaded, format!("the derivation passes the limit of {most} nodes: {advice}"))
}

fn limit(loaded: &Loaded, message: String) -> End {
    let first_loop: Option<Span> = loaded.program.loops().first().map(|first| first.condition);
    End::Limit(crate::semantics::Limit { span: first_loop.unwrap_or_default(), message })
}
