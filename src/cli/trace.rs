//! `whilst trace`

use super::output::{Look, Output};
use super::progress::Progress;
use super::source::Program;
use super::{Exit, Failure};
use crate::debugger::Debugger;
use crate::history::{History, Outcome};
use crate::load::Loaded;
use crate::report::export::{MOST_TRACED, RunWriter};
use crate::report::{Format, outcome};
use crate::semantics::{Machine, grouped, parse_count};
use std::io;

#[derive(clap::Args)]
pub struct Trace {
    #[command(flatten)]
    program: Program,

    /// The first step to print
    #[arg(long, value_name = "N", default_value = "0", value_parser = parse_count)]
    from: u64,

    /// The last step to print
    #[arg(long, value_name = "M", value_parser = parse_count)]
    to: Option<u64>,

    /// Leave out the steps of these rules; may be repeated
    #[arg(long, value_name = "RULE,…")]
    hide: Vec<String>,

    #[command(flatten)]
    output: Output,
}

pub fn trace(arguments: &Trace, look: Look) -> Result<Exit, Failure> {
    let (from, to) = (arguments.from, arguments.to.unwrap_or(u64::MAX));
    if from > to {
        return Err(Failure::Usage(format!("`--from {from}` comes after `--to {to}`")));
    }
    if !arguments.hide.is_empty() && arguments.output.format() == Format::Html {
        return Err(Failure::Usage("a web page has every step, so `--hide` does not apply".into()));
    }
    let loaded: Loaded = arguments.program.load(&arguments.output, look)?;
    let most_steps: u64 = arguments
        .program
        .max_steps
        .unwrap_or(from.saturating_add(MOST_TRACED).min(crate::history::MOST_STEPS));
    let mut names = (!arguments.hide.is_empty()).then(|| Debugger::new(loaded.clone(), most_steps));
    for (debugger, rules) in names.iter_mut().zip([arguments.hide.join(",")]) {
        debugger.hide(&rules).map_err(|cause| Failure::Usage(format!("`--hide`: {cause}")))?;
    }
    let hidden = names.map(|debugger| debugger.hidden().clone()).unwrap_or_default();
    let mut history = History::new(loaded.program.clone(), most_steps);
    let mut progress = Progress::new(&loaded, look);
    // The run is explored ahead of what is printed, so that an endless loop stops where it closes.
    let mut explore = |history: &mut History, horizon: u64| -> io::Result<u64> {
        progress.explore(history, horizon.min(to), &mut |_, _| Ok(()))?;
        let _ = history.settle(history.known(), &mut |_| true);
        Ok(history.length().min(to))
    };
    let mut last: u64 = explore(&mut history, from.max(1))?;
    if last < from {
        return Err(Failure::Usage(format!(
            "there is no step {}: the run stops at step {}",
            grouped(from),
            grouped(last)
        )));
    }
    arguments.output.write(look, |out, is_closed| {
        let mut writer = RunWriter::new(out, &loaded, arguments.output.settings(look))?;
        let mut machine: Box<dyn Machine> = history.machine_at(from.saturating_sub(1));
        if from > 0 {
            writer.preceding(&*machine);
        }
        for step in from..=to {
            if step > last {
                last = explore(&mut history, step + (step - from).max(step / 64))?;
            }
            if step > last {
                break;
            }
            // Nobody reads on, which cuts the trace short as `--to` would.
            if is_closed.get() {
                return Ok(Exit::Success);
            }
            // The first and the last configuration are shown, whatever led to them.
            if step == last && step < to && !hidden.rules().is_empty() {
                last = explore(&mut history, step + 1)?;
            }
            let is_hidden: bool = from < step && step < last && hidden.covers(&*machine);
            history.visit(&mut *machine, step);
            match is_hidden {
                true => writer.pass_over(&*machine)?,
                false => writer.configuration(&*machine)?,
            }
        }
        let ended: Option<&Outcome> =
            history.outcome().filter(|ended| ended.steps == machine.step());
        writer.finish(&loaded, ended, &*machine)?;
        let explanation = ended.and_then(|ended| outcome::explain(&loaded, ended, &*machine));
        if let Some((diagnostic, severity)) =
            explanation.filter(|_| arguments.output.format() != Format::Json)
        {
            look.diagnose(&loaded.source, &diagnostic, severity);
        }
        if let Some(note) = outcome::about_choices(&loaded, &*machine)
            .filter(|_| arguments.output.format() != Format::Json)
        {
            look.tell(&note);
        }
        Ok(ended.map_or(Exit::Success, |ended| Exit::of(&ended.end)))
    })
}
