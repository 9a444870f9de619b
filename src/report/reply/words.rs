//! Sentences that the screen and `--batch` share.

use crate::debugger::{Comparison, Debugger, Difference, Stop};
use crate::history::{End, Outcome};
use crate::semantics::{Datum, Doc, Goal, JudgementForm, Print, counted, grouped};
use crate::syntax::{Class, Source, Span};

/// An outcome in a word or two.
pub fn ending(end: &End) -> String {
    match end {
        End::Value(Datum::Nothing) => "finished".to_owned(),
        End::Value(value) => format!("value {}", value.brief()),
        other => other.status().to_owned(),
    }
}

/// Why a move stopped, where that is not plain to see.
pub fn stop(debugger: &mut Debugger, stop: Stop) -> Option<String> {
    if let Some(breach) = debugger.history().breach().filter(|it| it.step == debugger.step()) {
        let values: String = breach.warning.hint.iter().map(|hint| format!(": {hint}")).collect();
        return Some(format!("{}{values}", breach.warning.message));
    }
    let (Stop::Breakpoint(id) | Stop::Watch(id)) = stop else {
        return (stop == Stop::Interrupted).then(|| "interrupted".to_owned());
    };
    let breakpoint = debugger.breakpoints().iter().find(|breakpoint| breakpoint.id == id)?.clone();
    let Some(place) = breakpoint.watched() else {
        return Some(format!("breakpoint {id}: {}", breakpoint.command()));
    };
    let [old, new] = [debugger.step() - 1, debugger.step()]
        .map(|step| shown(debugger.value_at(place, step).as_ref()));
    if old == new {
        return Some(format!("watch {id}: {place} changed, in a part too far in to show"));
    }
    let [old, new] = around_difference([old, new]);
    let step: u64 = debugger.step();
    let write: Option<Span> =
        debugger.last_write().filter(|write| write.step == step).and_then(|write| write.span);
    let line: String = write.map_or(String::new(), |span| {
        format!(" ({})", debugger.loaded().source.line_name(span.start))
    });
    Some(format!("watch {id}: {place} went from {old} to {new}{line}"))
}

/// Of two long texts, the stretch in which they start to differ.
fn around_difference(texts: [String; 2]) -> [String; 2] {
    const SHOWN: usize = 80;
    let pairs = texts[0].chars().zip(texts[1].chars());
    let alike: usize = pairs.take_while(|(old, new)| old == new).count();
    let skipped: usize = if alike < SHOWN { 0 } else { alike - SHOWN / 4 };
    texts.map(|text| {
        let mut rest = text.chars().skip(skipped);
        let part: String = rest.by_ref().take(SHOWN).collect();
        let dots = |is_cut: bool| if is_cut { "…" } else { "" };
        format!("{}{part}{}", dots(skipped > 0), dots(rest.next().is_some()))
    })
}

pub fn shown(value: Option<&Datum>) -> String {
    value.map_or("unset".to_owned(), Datum::brief)
}

pub fn added(debugger: &Debugger, id: usize) -> String {
    let found = debugger.breakpoints().iter().find(|breakpoint| breakpoint.id == id);
    found.map_or(String::new(), |breakpoint| {
        format!(
            "{} {id}: {}{}",
            if breakpoint.watched().is_some() { "watch" } else { "breakpoint" },
            breakpoint.command(),
            if_disabled(breakpoint.is_enabled)
        )
    })
}

pub fn deleted(count: usize) -> String {
    format!("deleted {}", counted(count as u64, "breakpoint"))
}

pub fn enabled(count: usize, is_enabled: bool) -> String {
    let did: &str = if is_enabled { "enabled" } else { "disabled" };
    format!("{did} {}", counted(count as u64, "breakpoint"))
}

fn if_disabled(is_enabled: bool) -> &'static str {
    if is_enabled { "" } else { "  (disabled)" }
}

pub fn hidden(debugger: &Debugger) -> String {
    let names: Vec<&str> = debugger.hidden().rules().iter().map(|rule| rule.name).collect();
    match names[..] {
        [] => "no rule is hidden; `hide RULE` passes over its steps".to_owned(),
        _ => format!("stepping passes over {}; `unhide` stops there again", names.join(", ")),
    }
}

pub fn breakpoints(debugger: &Debugger) -> Vec<String> {
    match debugger.breakpoints() {
        [] => vec!["There are no breakpoints or watches.".to_owned()],
        all => all
            .iter()
            .map(|breakpoint| {
                format!(
                    "{:>2}  {}{}",
                    breakpoint.id,
                    breakpoint.command(),
                    if_disabled(breakpoint.is_enabled)
                )
            })
            .collect(),
    }
}

pub fn branched(debugger: &Debugger) -> String {
    format!("branch {}: {}", debugger.branch(), debugger.branch_descriptions()[debugger.branch()])
}

pub fn branches(debugger: &Debugger) -> Vec<String> {
    let line = |(index, description): (usize, String)| {
        format!("{} {index}  {description}", if index == debugger.branch() { '▶' } else { ' ' })
    };
    debugger.branch_descriptions().into_iter().enumerate().map(line).collect()
}

/// A stretch of the source on one short line.
pub fn excerpt(source: &Source, span: Span) -> String {
    const MOST_CHARACTERS: usize = 60;
    let words = source.slice(span).split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let mut text: Vec<char> = words.take(MOST_CHARACTERS + 2).collect();
    text.pop();
    if text.len() > MOST_CHARACTERS {
        text.splice(MOST_CHARACTERS - 1.., ['…']);
    }
    text.into_iter().collect()
}

pub const NO_DISPLAYS: &str = "nothing is displayed; `display EXPR` adds an expression";
pub const ON_ENTRY: &str = "values on entry to each iteration";

pub fn displays(debugger: &Debugger) -> Vec<String> {
    let line = |(index, (text, value)): (usize, (&str, Result<Datum, String>))| match value {
        Ok(value) => format!("{}: {text} = {}", index + 1, value.brief()),
        Err(cause) => format!("{}: {text} has no value here: {cause}", index + 1),
    };
    debugger.displayed().enumerate().map(line).collect()
}

pub fn rule_sets(debugger: &Debugger) -> Vec<String> {
    let (language, chosen) = (&debugger.loaded().language, &debugger.loaded().options.rules);
    let row = |name: &str, description: &str, is_chosen: bool| {
        vec![format!("{} {name}", if is_chosen { '▶' } else { ' ' }), description.to_owned()]
    };
    let own: String = format!("{}'s own rules", language.title());
    let has_default: bool = language.is_built_in() || language.rule_sets().is_empty();
    let default = has_default.then(|| row("default", &own, chosen.is_empty()));
    let others = (language.rule_sets().iter())
        .map(|set| row(set.name, set.description, debugger.loaded().is_under(set)));
    columns(&default.into_iter().chain(others).collect::<Vec<_>>())
}

pub fn names(are_shown: bool) -> &'static str {
    if are_shown { "definitions and numerals are shown by name" } else { "terms are shown in full" }
}

pub fn switched(debugger: &Debugger, lost: &[String]) -> String {
    let rules: String = match &debugger.loaded().options.rules[..] {
        [] => "default".to_owned(),
        names => names.join(", "),
    };
    let how: &str =
        if debugger.loaded().has_gone_on { "going on from that term" } else { "started again" };
    format!("{how} under the {rules} rules{}", no_place_for(lost))
}

/// Ends a sentence about a program that was loaded again.
pub fn no_place_for(lost: &[String]) -> String {
    match lost {
        [] => String::new(),
        _ => format!("; there is no longer a place for: {}", lost.join(", ")),
    }
}

pub fn comparison(debugger: &Debugger, comparison: &Comparison) -> Vec<String> {
    let Comparison { branches, parted, steps, now, outcomes, at_end } = comparison;
    let mut lines: Vec<String> = branches
        .iter()
        .map(|&index| format!("Branch {index} is {}.", debugger.branch_descriptions()[index]))
        .collect();
    lines.push(parted.map_or("They never part.".to_owned(), |step| {
        format!("They part at step {}.", grouped(step))
    }));
    lines.push(String::new());
    let row = |label: &str, cells: [String; 2]| {
        vec![label.to_owned(), cells[0].clone(), cells[1].clone()]
    };
    let variables = |differences: &[Difference]| match differences {
        [] => vec![row("  the stores", ["agree".to_owned(), String::new()])],
        _ => differences
            .iter()
            .map(|difference| {
                row(
                    &format!("  {}", difference.name),
                    [0, 1].map(|side| shown(difference.values[side].as_ref())),
                )
            })
            .collect(),
    };
    let end = |outcome: &Option<Outcome>| match outcome {
        Some(Outcome { steps, end: End::StepLimit }) => {
            format!("not reached in {} steps", grouped(*steps))
        }
        Some(Outcome { steps, end }) => format!("{} at step {}", ending(end), grouped(*steps)),
        None => "not known yet".to_owned(),
    };
    let mut rows: Vec<Vec<String>> = vec![row("", branches.map(|index| format!("branch {index}")))];
    rows.push(row("Now", steps.map(|step| format!("step {}", grouped(step)))));
    rows.extend(variables(now));
    rows.push(row("At the end", [end(&outcomes[0]), end(&outcomes[1])]));
    if let Some(at_end) = at_end {
        rows.extend(variables(at_end));
    }
    lines.extend(columns(&rows));
    lines
}

/// Lines in which the cells of the rows line up.
pub fn columns(rows: &[Vec<String>]) -> Vec<String> {
    use unicode_width::UnicodeWidthStr;
    let count: usize = rows.first().map_or(0, Vec::len);
    let widths: Vec<usize> = (0..count)
        .map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0))
        .collect();
    let padded = |(cell, width): (&String, &usize)| {
        format!("{cell}{}", " ".repeat(width + 3 - cell.width()))
    };
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(padded).collect::<String>().trim_end().to_owned())
        .collect()
}

/// The steps that a node of the big-step tree spans.
pub fn span_of_steps(first: u64, last: u64) -> String {
    match last - first {
        0 => "no step".to_owned(),
        1 => format!("step {}", grouped(last)),
        _ => format!("steps {}–{}", grouped(first + 1), grouped(last)),
    }
}

/// What stands left of a goal's arrow, the arrow, and what stands right of it unless the goal is unfinished.
pub fn judgement(goal: &Goal, form: &JudgementForm) -> (Doc, String, Option<Doc>) {
    let value: Option<Doc> = goal.value.as_ref().map(|value| match value {
        Datum::Nothing if form.gives_store => {
            Doc::of(Class::Plain, format!("{}′", form.store_letter))
        }
        value => Doc::of(value.class(), value.brief()),
    });
    match &form.declared {
        Some(declared) => (
            declared.left.doc(Print::LINE),
            declared.arrow.doc(Print::LINE).to_string(),
            value.map(|value| match declared.results[..] {
                [] if goal.value != Some(Datum::Nothing) => value,
                _ => declared.right.doc(Print::LINE),
            }),
        ),
        None => (goal.term.doc(Print::LINE), form.arrow.to_owned(), value),
    }
}
