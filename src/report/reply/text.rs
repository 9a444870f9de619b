//! A few lines of text for each command of `--batch`.

use super::{calls, causes, choices, inference, types, words};
use crate::debugger::{COMMANDS, Debugger, Effect, LoopTable, Reply, Stop, usage_of};
use crate::report::text::Line;
use crate::report::{Settings, formula, outcome};
use crate::semantics::{Bindings, Goal, Print, grouped};
use crate::syntax::Source;

pub fn store(store: &Bindings, settings: Settings) -> String {
    Line::new(settings).formula(&formula::store(store)).text.clone()
}

pub fn lines(
    debugger: &mut Debugger,
    command: &str,
    reply: Reply,
    settings: Settings,
) -> Vec<String> {
    let plain = |line: &String| Line::new(settings).plain(line).text.clone();
    let lines: Vec<String> = match reply {
        Reply::Moved(stop) if let Some(inferred) = debugger.loaded().inference.clone() => {
            let stop: Option<String> = words::stop(debugger, stop);
            [inference::position(&inferred, debugger.step(), stop), words::displays(debugger)]
                .concat()
        }
        Reply::Tree(inferred) => inference::tree(&inferred, debugger.step()),
        Reply::Solutions(inferred, unknown) => inference::why(&inferred, unknown, debugger.step()),
        Reply::Moved(stop) => {
            let position: String = position(debugger, stop, settings);
            return [position]
                .into_iter()
                .chain(words::displays(debugger).iter().map(plain))
                .collect();
        }
        Reply::Added { id, warning } => [words::added(debugger, id)]
            .into_iter()
            .chain(warning.map(|warning| format!("warning: {warning}")))
            .collect(),
        Reply::Deleted(count) => vec![words::deleted(count)],
        Reply::Enabled(count, is_enabled) => vec![words::enabled(count, is_enabled)],
        Reply::Hidden => vec![words::hidden(debugger)],
        Reply::Backtrace(frames) => calls::backtrace(&debugger.loaded().source, &frames),
        Reply::Calls(rows) => calls::Tree::of(debugger, rows).lines(debugger),
        Reply::Effect(Effect::SaveBreakpoints { file, .. }) => {
            vec![crate::report::script::saved(debugger, &file)]
        }
        Reply::Breakpoints => words::breakpoints(debugger),
        Reply::Value(value) => vec![format!(
            "{} = {value}",
            command.trim().split_once(char::is_whitespace).map_or("", |(_, rest)| rest)
        )],
        Reply::Displays if debugger.displayed().len() == 0 => vec![words::NO_DISPLAYS.to_owned()],
        Reply::Displays => words::displays(debugger),
        Reply::Origin(cause) => causes::lines(debugger, &cause, causes::LEVELS),
        Reply::WhyNot(statement, found) if found.is_empty() => {
            vec![causes::not_reached(&debugger.loaded().source, statement)]
        }
        Reply::WhyNot(_, found) => {
            (found.iter()).flat_map(|cause| causes::lines(debugger, cause, 1)).collect()
        }
        Reply::WhyNotRule(_, reason) => vec![reason],
        Reply::RuleSets => words::rule_sets(debugger),
        Reply::Names(are_shown) => vec![words::names(are_shown).to_owned()],
        Reply::Switched(lost) => vec![words::switched(debugger, &lost)],
        Reply::Table(table) => loop_table(&debugger.loaded().source, &table),
        Reply::Branched => vec![words::branched(debugger)],
        Reply::Branches => words::branches(debugger),
        Reply::Choices => choices::choices(debugger),
        Reply::Chosen(stop) => {
            return vec![plain(&words::branched(debugger)), position(debugger, stop, settings)];
        }
        Reply::Outcomes(outcomes) => choices::outcomes(debugger, &outcomes),
        Reply::Diff(comparison) => words::comparison(debugger, &comparison),
        Reply::Derivation(root) => derivation(debugger, &root, ""),
        Reply::Type(here) => types::lines(&debugger.loaded().source, &here),
        Reply::Effect(Effect::Help(Some(name))) => {
            usage_of(name).map_or(Vec::new(), |usage| usage.manual())
        }
        Reply::Effect(Effect::Help(None)) => COMMANDS
            .iter()
            .flat_map(|usage| usage.forms().map(|form| (usage.name, form)))
            .map(|(name, (arguments, does))| {
                format!("{:<26} {does}", format!("{name} {arguments}"))
            })
            .collect(),
        Reply::Exported { message, .. } => vec![message],
        // Not even `--ascii` may respell the program in a command.
        Reply::Shared(shared) => return vec![plain(&format!("# {}", shared.note)), shared.command],
        Reply::Effect(_) => Vec::new(),
    };
    lines.iter().map(plain).collect()
}

fn position(debugger: &mut Debugger, stop: Stop, settings: Settings) -> String {
    let mut parts: Vec<String> = vec![format!("step {}", grouped(debugger.step()))];
    parts.extend(debugger.at().span().map(|span| debugger.loaded().source.line_name(span.start)));
    parts.extend(words::stop(debugger, stop));
    if let Some(ended) = debugger
        .history()
        .outcome()
        .filter(|ended| stop == Stop::End || ended.steps == debugger.step())
    {
        let explanation = outcome::explain(debugger.loaded(), ended, debugger.at())
            .map(|(diagnostic, _)| format!(": {}", diagnostic.message));
        parts.push(words::ending(&ended.end) + &explanation.unwrap_or_default());
    }
    let has_store: bool = debugger.loaded().program.has_store();
    let mut line = Line::new(settings);
    line.plain(&parts.join(", ")).plain("  ").formula(&formula::whole(
        debugger.at(),
        has_store,
        Print::SCREEN,
    ));
    line.text
}

fn loop_table(source: &Source, table: &LoopTable) -> Vec<String> {
    let heading =
        ["iteration".to_owned(), "step".to_owned(), words::excerpt(source, table.condition)];
    let mut rows: Vec<Vec<String>> = vec![
        heading.into_iter().chain(table.columns.iter().map(|name| name.to_string())).collect(),
    ];
    for row in &table.rows {
        let cells = [
            grouped(row.iteration),
            grouped(row.step),
            row.condition.as_ref().map_or("?".to_owned(), |value| value.brief()),
        ];
        rows.push(
            cells
                .into_iter()
                .chain(row.values.iter().map(|value| words::shown(value.as_ref())))
                .collect(),
        );
    }
    let mut rows = words::columns(&rows).into_iter();
    let mut lines: Vec<String> = rows.next().into_iter().collect();
    for (index, run) in table.runs().iter().enumerate() {
        lines.extend((index > 0).then(String::new));
        lines.extend(rows.by_ref().take(run.len()));
    }
    lines.push(format!("({})", words::ON_ENTRY));
    lines
}

/// The root and its premises.
fn derivation(debugger: &mut Debugger, goal: &Goal, indent: &str) -> Vec<String> {
    let Ok(expansion) = debugger.expand(goal, &mut |_| true) else {
        return Vec::new();
    };
    let (left, arrow, right) = words::judgement(goal, &expansion.form);
    let right: String = right.map_or("?".to_owned(), |right| right.to_string());
    let (rule, steps) = (expansion.rule.name, words::span_of_steps(goal.first, goal.last));
    let steps: String =
        if debugger.derives_types() { String::new() } else { format!("  ({steps})") };
    let mut lines: Vec<String> = vec![format!("{indent}{rule}  {left} {arrow} {right}{steps}")];
    if indent.is_empty() {
        lines.extend(
            expansion.premises.iter().flat_map(|premise| derivation(debugger, &premise.goal, "  ")),
        );
    }
    lines
}
