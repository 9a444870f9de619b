//! What `check` says of a trace or a tree: at length, in a line, or in JSON.

use super::diagnostic::{Severity, render};
use super::formula::{self, Formula, Piece};
use super::text::{self, Line};
use super::{Settings, ascii};
use crate::exercise::{Expected, Inference, Mistake, Verdict};
use crate::semantics::{counted, grouped};
use crate::syntax::{Diagnostic, Source, Span};
use serde_json::{Value, json};
use std::borrow::Cow;

const MOST_CONTEXT_RULES: usize = 7;

pub fn json(source: &Source, verdict: &Verdict, all: bool) -> Value {
    let status: &str = match (verdict.mistakes.is_empty(), &verdict.limit) {
        (false, _) => "wrong",
        (true, Some(_)) => "limit",
        (true, None) => "correct",
    };
    let summary: Value = json!({
        "file": source.name(),
        "status": status,
        "steps": verdict.steps,
        "steps_correct": verdict.steps_correct,
        "complete": verdict.complete,
    });
    let describe = |mistake: &Mistake| {
        let details: Value = json!({
            "kind": mistake.kind.name(),
            "message": mistake.message,
            "expected": mistake.expected.as_ref().map(|expected| {
                let whole: Formula = configuration(formula::term(expected.core.clone()), expected);
                whole.iter().map(Piece::text).collect::<String>()
            }),
            "hints": mistake.hints,
        });
        let rule = mistake
            .inference
            .as_ref()
            .map(|it| json!({ "rule": it.rule.plain_name(), "premises": it.premises }));
        (rule.into_iter()).fold(merged(place(source, mistake.part, mistake.span), details), merged)
    };
    let first: Option<Value> = verdict.mistakes.first().map(describe).or_else(|| {
        let limit: &Diagnostic = verdict.limit.as_ref()?;
        let details: Value = json!({ "kind": "limit", "message": limit.message });
        Some(merged(place(source, limit.span, limit.span), details))
    });
    let mistakes = all
        .then(|| json!({ "mistakes": verdict.mistakes.iter().map(describe).collect::<Value>() }));
    let endless: Option<Value> = verdict.endless.then(|| json!({ "endless": true }));
    let warning = |it: &Diagnostic| {
        merged(place(source, it.span, it.span), json!({ "kind": "warning", "message": it.message }))
    };
    let warnings: Option<Value> = (!verdict.warnings.is_empty())
        .then(|| json!({ "warnings": verdict.warnings.iter().map(warning).collect::<Value>() }));
    let nodes: Option<Value> = (verdict.is_tree)
        .then(|| json!({ "nodes": verdict.steps, "nodes_correct": verdict.steps_correct }));
    nodes
        .into_iter()
        .chain(endless)
        .chain(first)
        .chain(mistakes)
        .chain(warnings)
        .fold(summary, merged)
}

/// `at` is absent for a file that could not be opened.
pub fn unreadable_json(file: &str, at: Option<(&Source, Span)>, message: &str) -> Value {
    let summary: Value = json!({ "file": file, "status": "unreadable", "steps": 0, "steps_correct": 0, "complete": false });
    let place: Option<Value> = at.map(|(source, span)| place(source, span, span));
    place.into_iter().chain([json!({ "message": message })]).fold(summary, merged)
}

/// The line on which a configuration starts, and the column of the part that is wrong if it is on it.
fn place(source: &Source, part: Span, whole: Span) -> Value {
    let position =
        |span: Span| source.position(source.text().floor_char_boundary(span.start as usize) as u32);
    let (part, whole) = (position(part), position(whole));
    json!({ "line": whole.line, "column": if part.line == whole.line { part.column } else { whole.column } })
}

fn merged(mut object: Value, more: Value) -> Value {
    if let (Some(fields), Value::Object(more)) = (object.as_object_mut(), more) {
        fields.extend(more);
    }
    object
}

/// One line, which ends with the first mistake and the first warning unless those have been `explained`.
pub fn summary(source: &Source, verdict: &Verdict, explained: bool, settings: Settings) -> String {
    let steps: String =
        counted(verdict.steps as u64, if verdict.is_tree { "node" } else { "step" });
    let tally: String = format!("{} of {steps} correct", grouped(verdict.steps_correct as u64));
    let mut line: Line = named(source.name(), settings);
    let cause: Option<&str> = match (verdict.mistakes.as_slice(), &verdict.limit) {
        ([first, rest @ ..], _) => {
            let more: String = and_more(rest.len());
            let place: usize = source.line_of(first.span.start);
            line.styled(text::WRONG, "wrong")
                .plain(&format!(" at line {place} ({}){more}, {tally}", first.kind.name()));
            Some(&first.message)
        }
        ([], Some(limit)) => {
            line.styled(text::STRONG, "limit")
                .plain(&format!(" at line {}, {tally}", source.line_of(limit.span.start)));
            Some(&limit.message)
        }
        ([], None) => {
            let extent: &str = if verdict.complete {
                "and complete"
            } else if verdict.endless {
                "and shows an endless loop"
            } else {
                "but not complete"
            };
            line.styled(text::RIGHT, "correct").plain(&format!(" {extent}, {steps}"));
            None
        }
    };
    if let Some(cause) = cause.filter(|_| !explained) {
        line.plain(": ").plain(cause);
    }
    if let Some((first, rest)) = verdict.warnings.split_first().filter(|_| !explained) {
        let place: usize = source.line_of(first.span.start);
        line.plain(&format!(
            "; warning at line {place}{}: {}",
            and_more(rest.len()),
            first.message
        ));
    }
    line.text
}

fn and_more(count: usize) -> String {
    match count {
        0 => String::new(),
        count => format!(" and {count} more"),
    }
}

pub fn unreadable_summary(
    file: &str,
    at: Option<(&Source, Span)>,
    message: &str,
    settings: Settings,
) -> String {
    let place: Option<String> =
        at.map(|(source, span)| format!(" at line {}", source.line_of(span.start)));
    let mut line: Line = named(file, settings);
    line.styled(text::WRONG, "unreadable")
        .plain(&format!("{}: {message}", place.unwrap_or_default()));
    line.text
}

/// Whether `text` is nothing but what `check` writes of several files, as text or as JSON.
pub fn is_report(text: &str) -> bool {
    const VERDICTS: [&str; 6] = [
        ": correct and ",
        ": correct but not complete, ",
        ": wrong at line ",
        ": limit at line ",
        ": unreadable at line ",
        ": unreadable: ",
    ];
    let plain: String = anstream::adapter::strip_str(text).to_string();
    plain
        .lines()
        .all(|line| line.starts_with(r#"{"file":"#) || VERDICTS.iter().any(|it| line.contains(it)))
}

fn named(file: &str, settings: Settings) -> Line {
    let mut line = Line::new(settings);
    line.verbatim("", file).plain(": ");
    line
}

/// Each mistake with its line, what was expected there and why. Every part ends in a blank line.
pub fn explanation(source: &Source, verdict: &Verdict, settings: Settings) -> String {
    let spelled =
        |text: &str| if settings.ascii { ascii(text) } else { Cow::Borrowed(text) }.into_owned();
    let placed = |span: Span, message: &str, severity: Severity| {
        let text: String = render(source, &Diagnostic::new(span, spelled(message)), severity);
        // The mark on a line that is cut short keeps its width, so that the carets stay in place.
        text.replace('…', if settings.ascii { "~" } else { "…" })
    };
    let mut whole = String::new();
    for mistake in &verdict.mistakes {
        whole += &placed(mistake.part, &mistake.message, Severity::Wrong);
        let margin: usize = source.line_of(mistake.part.start).to_string().len() + 1;
        let note = |label: &str| {
            let mut line = Line::new(settings);
            line.pad_to(margin)
                .styled(text::MARGIN, "=")
                .plain(" ")
                .styled(text::STRONG, label)
                .plain(": ");
            line
        };
        let mut notes: Vec<Line> = Vec::new();
        if let Some(inference) = &mistake.inference {
            notes.extend(filled_in(note("rule"), inference, settings));
        } else if let Some(expected) = &mistake.expected {
            notes.extend(expectation(note("expected"), expected, settings));
            if let Some((axiom, context)) = expected.rules.split_last() {
                let hidden: usize = context.len().saturating_sub(MOST_CONTEXT_RULES);
                let mut line: Line = note("by");
                line.plain(if hidden > 0 { "…, " } else { "" });
                for rule in &context[hidden..] {
                    line.rule_name(rule).plain(", ");
                }
                notes.push(line.rule_name(axiom).clone());
            }
        }
        notes.extend(mistake.hints.iter().map(|hint| note("hint").plain(hint).clone()));
        whole.extend(notes.iter().flat_map(|note| [&note.text, "\n"]).chain(["\n"]));
    }
    if let Some(limit) = &verdict.limit {
        whole.extend([&placed(limit.span, &limit.message, Severity::Limit), "\n"]);
    }
    whole
}

/// The inference after `lead`, with its premises on one line if they fit there.
fn filled_in(lead: Line, inference: &Inference, settings: Settings) -> Vec<Line> {
    let of = |text: &str| Line::new(settings).plain(text).clone();
    let room: usize = settings.width.saturating_sub(lead.width);
    let mut above: Vec<Line> = vec![of(&inference.premises.join("    "))];
    if above[0].width + 1 + inference.rule.name.len() > room || inference.premises.is_empty() {
        above = inference.premises.iter().map(|premise| of(premise)).collect();
    }
    let conclusion: Line = of(&inference.conclusion);
    let width: usize =
        above.iter().map(|it| it.width).fold(conclusion.width, usize::max).min(room.max(20));
    let mut bar = Line::new(settings);
    bar.styled(text::FAINT, &"─".repeat(width)).plain(" ").rule_name(inference.rule);
    let indent: usize = lead.width;
    let margins = std::iter::once(lead).chain(std::iter::repeat(Line::new(settings)));
    let rows = above.into_iter().chain([bar, conclusion]).zip(margins);
    rows.map(|(row, mut margin)| {
        margin.pad_to(indent + width.saturating_sub(row.width) / 2).append(&row).clone()
    })
    .collect()
}

fn configuration(term: Formula, expected: &Expected) -> Formula {
    formula::configuration(term, expected.store.as_ref().map(formula::store))
}

/// The configuration after `line`, and under it a mark on the part that differs.
fn expectation(mut line: Line, expected: &Expected, settings: Settings) -> Vec<Line> {
    /// Of a long configuration, so many pieces are shown on each side of where it starts to differ.
    const AROUND: usize = 100;
    let mut pieces: Formula = configuration(formula::term(expected.term.clone()), expected);
    let is_binding = |window: &[Piece]| {
        Some(window[0].text()) == expected.variable.as_deref() && window[2] == formula::symbol("↦")
    };
    if let Some(at) = pieces.windows(5).position(is_binding) {
        pieces.insert(at + 5, Piece::EndRedex);
        pieces.insert(at, Piece::StartRedex);
    }
    let find = |pieces: &[Piece], mark: Piece| pieces.iter().position(|piece| *piece == mark);
    let focus: usize = find(&pieces, Piece::StartRedex).unwrap_or(0);
    if pieces.len() > focus + AROUND {
        pieces.splice(focus + AROUND.., [formula::symbol("…")]);
    }
    if focus > AROUND {
        pieces.splice(..focus - AROUND / 4, [formula::symbol("…")]);
    }
    let measure = text::measure(settings);
    let under: Option<Line> = find(&pieces, Piece::StartRedex).and_then(|start| {
        let end: usize = find(&pieces, Piece::EndRedex).unwrap_or(pieces.len());
        let (column, length) =
            (line.width + measure(&pieces[..start]), measure(&pieces[start..end]));
        let mut under = Line::new(settings);
        under.pad_to(column).styled(text::RIGHT, &"^".repeat(length));
        (length > 0).then_some(under)
    });
    line.formula(&pieces);
    [line].into_iter().chain(under).collect()
}
