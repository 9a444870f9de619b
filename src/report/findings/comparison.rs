//! The answers of `compare`.

use super::{Replay, Report, end_shown, listed, sample_json, sample_shown, words};
use crate::engine::Engine;
use crate::history::{End, History, Outcome};
use crate::inquiry::Reach;
use crate::inquiry::comparison::{By, left_out};
use crate::inquiry::equivalence::Question;
use crate::inquiry::runs::Sample;
use crate::load::Loaded;
use crate::machine::explain::Printer;
use crate::report::formula::{self, Formula, Piece};
use crate::report::text::{self, Line};
use crate::report::{Settings, json, outcome};
use crate::semantics::{Bindings, Machine, Print, Rule, counted, grouped};
use serde_json::Value;

/// The steps of a run that are shown from where it parts from the other.
const MOST_SHOWN: u64 = 8;

fn begin(status: &str, reach: Reach, settings: Settings) -> Report {
    let mut report = Report::new(status == "differ", settings);
    report.field("status", status);
    report.reach_fields(reach);
    report
}

pub fn same_rules(
    names: [&str; 2],
    engines: [&Engine; 2],
    by: By,
    reach: Reach,
    settings: Settings,
) -> Report {
    let mut report: Report =
        begin(if reach.met > 0 { "same" } else { "undecided" }, reach, settings);
    let what: &str = if by == By::Steps { "steps" } else { "results" };
    report
        .line(0)
        .styled(text::RIGHT, "No difference found")
        .plain(&format!(" in the {what} of {}.", counted(reach.tried, "program")));
    report.say_reach(reach, "program");
    for side in 0..2 {
        let forms = left_out(engines[side], engines[1 - side]);
        let keys: Vec<String> = forms
            .iter()
            .map(|form| {
                format!("`{}`", engines[side].definition.grammar.forms[usize::from(form.0)].key)
            })
            .collect();
        if !keys.is_empty() {
            let keys: String = listed(&keys.iter().map(String::as_str).collect::<Vec<&str>>());
            report.say(2, &format!("None had {keys}, which only {} has.", names[side]));
        }
    }
    report
}

pub fn same_programs(
    question: &Question,
    printer: &Printer,
    reach: Reach,
    settings: Settings,
) -> Report {
    let is_decided: bool = reach.undecided < reach.tried;
    let mut report: Report = begin(if is_decided { "same" } else { "undecided" }, reach, settings);
    let (style, verdict) = if is_decided {
        (text::RIGHT, "No difference found")
    } else {
        (text::WRONG, "Nothing was decided")
    };
    report.line(0).styled(style, verdict).plain(&format!(" on {}.", counted(reach.tried, "store")));
    let names: Vec<String> =
        question.variables.iter().map(|(name, _)| printer.brief(name)).collect();
    let names: String = listed(&names.iter().map(String::as_str).collect::<Vec<&str>>());
    let is_whole: bool = reach.all_up_to == u32::MAX;
    let mut sentences: Vec<String> = Vec::new();
    match reach.all_up_to {
        _ if names.is_empty() => {}
        _ if is_whole => sentences.push(format!("They gave {names} every value that was allowed.")),
        size if size == 0 || question.variables.iter().any(|(_, range)| range.is_some()) => {
            sentences.push(format!("Each gave a value to {names}."))
        }
        size => sentences.push(format!(
            "They gave {names} all values from -{size} to {size}, and random ones beyond."
        )),
    }
    if reach.undecided > 0 {
        let limit: String = counted(question.most_configurations - 1, "step");
        sentences.push(format!(
            "On {} a program met a limit, such as that of {limit}, which --max-steps raises.",
            grouped(reach.undecided)
        ));
    }
    if is_decided && reach.met == 0 {
        sentences.push("Wherever they ended, both were stuck.".to_owned());
    }
    sentences.extend(
        (is_decided && (!is_whole || reach.undecided > 0)).then(|| "That is no proof.".to_owned()),
    );
    if !sentences.is_empty() {
        report.say(2, &sentences.join(" "));
    }
    report
}

pub fn rules_differ(
    names: [&str; 2],
    replays: &[Replay; 2],
    sample: &Sample,
    printer: &Printer,
    reach: Reach,
    settings: Settings,
) -> Report {
    const MOST_STEPS: u64 = 10_000;
    let mut report: Report = begin("differ", reach, settings);
    report.fields.extend(sample_json(printer, sample));
    report
        .line(0)
        .styled(text::WRONG, "They differ")
        .plain(&format!(" on this program, found among {}:", grouped(reach.tried)));
    report.gap();
    report.formula(4, &sample_shown(printer, sample));
    side_by_side(report, names, replays, MOST_STEPS)
}

pub fn programs_differ(
    names: [&str; 2],
    replays: &[Replay; 2],
    most_steps: u64,
    reach: Reach,
    settings: Settings,
) -> Report {
    let mut report: Report = begin("differ", reach, settings);
    let store: Bindings = replays[0].loaded.program.start().store();
    report.field("store", json::store(&store));
    let line: &mut Line = report.line(0).styled(text::WRONG, "They differ");
    if replays[0].loaded.program.has_store() {
        line.plain(&format!(" on this store, found among {}:", grouped(reach.tried)));
        report.gap();
        report.formula(4, &formula::store(&store));
    }
    side_by_side(report, names, replays, most_steps.saturating_mul(4))
}

struct Run<'r> {
    loaded: &'r Loaded,
    history: History,
    outcome: Outcome,
}

impl Run<'_> {
    fn of(loaded: &Loaded, most_steps: u64) -> Run<'_> {
        let mut history = History::new(loaded.program.clone(), most_steps);
        let _ = history.explore(u64::MAX, &mut |_| true);
        let outcome: Outcome =
            history.outcome().cloned().expect("a run with all its input ends or meets a limit");
        Run { loaded, history, outcome }
    }

    /// The rule that leads to a configuration, and the configuration.
    fn row(&mut self, step: u64) -> (Option<&'static Rule>, Formula) {
        let rule = step.checked_sub(1).and_then(|before| self.history.machine_at(before).rule());
        let at: Box<dyn Machine> = self.history.machine_at(step);
        (
            rule,
            formula::unmarked(formula::whole(&*at, self.loaded.program.has_store(), Print::LINE)),
        )
    }

    fn cells(&mut self, from: u64) -> Vec<Formula> {
        let mut cells: Vec<Formula> = Vec::new();
        let last: u64 = self.outcome.steps.min(from + MOST_SHOWN);
        for step in from..=last {
            let (rule, configuration) = self.row(step);
            cells.push(match rule.filter(|_| step > from) {
                Some(rule) => [
                    words("→ "),
                    configuration,
                    vec![Piece::Space, Piece::Prose(format!("[{}]", rule.name))],
                ]
                .concat(),
                None => [words("  "), configuration].concat(),
            });
        }
        if last < self.outcome.steps {
            cells
                .push(words(&format!("… and {} more", counted(self.outcome.steps - last, "step"))));
        }
        cells
    }
}

fn side_by_side(
    mut report: Report,
    names: [&str; 2],
    replays: &[Replay; 2],
    most_steps: u64,
) -> Report {
    let mut runs: [Run; 2] = replays.each_ref().map(|replay| Run::of(&replay.loaded, most_steps));
    let text =
        |run: &mut Run, step: u64| run.row(step).1.iter().map(Piece::text).collect::<String>();
    let shared: u64 = runs[0].outcome.steps.min(runs[1].outcome.steps);
    let parted: Option<u64> =
        (0..=shared).find(|&step| text(&mut runs[0], step) != text(&mut runs[1], step));
    let from: u64 = parted.map_or(shared, |step| step.saturating_sub(1));
    let mut endings: [Vec<Formula>; 2] = Default::default();
    for (side, key) in ["left", "right"].into_iter().enumerate() {
        let run: &mut Run = &mut runs[side];
        let last: Box<dyn Machine> = run.history.machine_at(run.outcome.steps);
        let mut object: Value = outcome::as_json(run.loaded, &run.outcome, &*last);
        object["command"] = replays[side].command.to_string().into();
        report.field(key, object);
        endings[side]
            .push([words("ends: "), end_shown(run.loaded, &run.outcome.end, &*last)].concat());
        match &run.outcome.end {
            End::Stuck(stuck) => endings[side].push(words(&stuck.message)),
            End::Endless(_) => endings[side] = vec![words("never ends")],
            End::StepLimit | End::Limit(_) => endings[side] = vec![words("goes on to a limit")],
            End::Value(_) => {}
        }
    }
    report.gap();
    if from > 0 {
        report.say(2, &format!("The runs are alike for {}, and then:", counted(from, "step")));
        report.gap();
    }
    let cells: [Vec<Formula>; 2] = runs.each_mut().map(|run| run.cells(from));
    let titles: [Vec<Formula>; 2] =
        names.map(|name| vec![vec![Piece::Defined(0, name.to_owned())]]);
    let room: usize = report.settings.width.saturating_sub(5) / 2;
    let settings = Settings { width: room, ..report.settings };
    let (lead, mut hang) = (Line::new(settings), Line::new(settings));
    hang.pad_to(4);
    let wrapped = |cells: &Vec<Formula>| -> Vec<Line> {
        cells.iter().flat_map(|cell| text::paragraph([&lead, &hang], cell, settings)).collect()
    };
    let blocks: [[Vec<Line>; 2]; 3] =
        [titles, cells, endings].map(|block| block.each_ref().map(wrapped));
    let column: usize =
        2 + blocks.iter().flat_map(|[left, _]| left).map(|line| line.width).max().unwrap_or(0);
    for [left, right] in &blocks {
        for index in 0..left.len().max(right.len()) {
            let line: &mut Line = report
                .line(2)
                .append(left.get(index).unwrap_or(&lead))
                .pad_to(column)
                .styled(text::FAINT, " │");
            if let Some(right) = right.get(index) {
                line.plain(" ").append(right);
            }
        }
    }
    report.gap();
    replays.iter().for_each(|replay| report.command(2, &replay.command));
    report
}
