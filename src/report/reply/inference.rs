//! An inference in words and in JSON: where it stands, its tree, and why an unknown has its value.

use crate::machine::inference::{Inference, Reason, Standing};
use crate::semantics::{Doc, Print, Token, grouped};
use crate::syntax::{Class, Source};
use serde_json::{Value, json};

/// How it has ended, in a word or two.
pub fn verdict(inference: &Inference) -> &'static str {
    if inference.failure.is_some() { "no derivation" } else { "derived" }
}

/// What stands before a line of the tree.
pub fn sign(standing: Standing) -> &'static str {
    match standing {
        Standing::Waiting => "○",
        Standing::Next => "▶",
        Standing::Begun => " ",
        Standing::Proved => "✓",
        Standing::Failed => "✗",
    }
}

/// The goal as it stands, what the last step solved, and what comes next. `stop` says why a move stopped.
pub fn position(inference: &Inference, step: u64, stop: Option<String>) -> Vec<String> {
    let mut parts: Vec<String> = vec![format!("step {}", grouped(step))];
    parts.extend(stop);
    parts.extend((step == inference.length()).then(|| verdict(inference).to_owned()));
    let mut lines: Vec<String> =
        vec![format!("{}  {}", parts.join(", "), inference.whole_claim(0, step, Print::SCREEN))];
    if let Some(rule) = step.checked_sub(1).and_then(|before| inference.next_rule(before)) {
        let solved: String = inference.equations(step, Print::SCREEN).to_string();
        lines.extend((!solved.is_empty()).then(|| format!("  {} solved {solved}", rule.name)));
    }
    if let Some(line) = inference.next_line(step) {
        let claim: Doc = inference.whole_claim(line, step, Print::SCREEN);
        lines.push(match inference.next_rule(step) {
            Some(rule) => format!("  next: {}, for {claim}", rule.name),
            None => format!("  fails: {claim}"),
        });
    }
    if let Some(stuck) = inference.failure.as_ref().filter(|_| step == inference.length()) {
        let sentences = [&stuck.message].into_iter().chain(&stuck.hint).chain(&stuck.closest);
        lines.extend(sentences.flat_map(|it| it.lines()).map(|it| format!("  {it}")));
    }
    lines
}

pub fn add_position(object: &mut Value, inference: &Inference, step: u64) {
    let text = |line: usize| inference.whole_claim(line, step, Print::JSON).to_string();
    let rule: Option<String> = inference.next_rule(step).map(|it| it.plain_name());
    object["next"] =
        inference.next_line(step).map(|line| json!({"goal": text(line), "rule": rule})).into();
    object["solved"] =
        inference.solved_by(step).map(|it| inference.unknowns[it].name.text()).collect();
}

fn lines_at(inference: &Inference, step: u64) -> impl Iterator<Item = usize> {
    (0..inference.lines.len()).filter(move |&line| inference.lines[line].asked <= step)
}

pub fn tree(inference: &Inference, step: u64) -> Vec<String> {
    const DEEPEST: usize = 40;
    let row = |line: usize| {
        let indent: String = "  ".repeat(inference.lines[line].depth.min(DEEPEST));
        let rule: String =
            inference.rule_at(line, step).map_or(String::new(), |it| format!("{}  ", it.name));
        let claim: Doc = inference.whole_claim(line, step, Print::SCREEN);
        format!("{} {indent}{rule}{claim}", sign(inference.standing(line, step)))
    };
    lines_at(inference, step).map(row).collect()
}

pub fn tree_as_json(inference: &Inference, step: u64) -> Value {
    let one = |line: usize| {
        json!({
            "depth": inference.lines[line].depth,
            "goal": inference.whole_claim(line, step, Print::JSON).to_string(),
            "rule": inference.rule_at(line, step).map(|it| it.plain_name()),
            "status": format!("{:?}", inference.standing(line, step)).to_lowercase(),
        })
    };
    lines_at(inference, step).map(one).collect()
}

/// Where an unknown came from, as in `τ₁ of Abs`.
pub fn origin(inference: &Inference, unknown: usize) -> String {
    match (inference.origin(unknown), inference.unknowns[unknown].appears.checked_sub(1)) {
        (Some((variable, rule)), _) => format!("{variable} of {}", rule.name),
        (None, Some(before)) => {
            format!("from {}", inference.next_rule(before).map_or("", |it| it.name))
        }
        (None, None) => "from the goal".to_owned(),
    }
}

/// The unknown with its value at a step, and its origin.
pub fn heading(inference: &Inference, unknown: usize, step: u64) -> String {
    let what: String = match inference.value(unknown, step, Print::LINE) {
        Some(value) => format!("is {value}"),
        None => "is not solved yet".to_owned(),
    };
    format!("{} ({}) {what}", inference.name(unknown), origin(inference, unknown))
}

/// Names the premise that solved an unknown.
pub fn solver(inference: &Inference, reason: &Reason) -> Doc {
    let mut doc = Doc::default();
    let mut say = |class: Class, words: &str| {
        for word in words.split_whitespace() {
            doc.word(class, word.to_owned()).push(Token::Break);
        }
    };
    say(Class::Punctuation, "by");
    let is_condition: bool = inference.lines[reason.line].is_condition;
    if !is_condition {
        let rule: &str = inference.next_rule(reason.step - 1).map_or("", |it| it.name);
        say(Class::Function, inference.lines[reason.line].rule.map_or(rule, |it| it.name));
        say(Class::Punctuation, "on");
    }
    match inference.asker(reason.line) {
        Some((rule, premise)) => {
            say(Class::Punctuation, "the premise");
            say(Class::Plain, &format!("`{premise}`"));
            say(Class::Punctuation, "of");
            say(Class::Function, rule.name);
        }
        None => say(Class::Punctuation, "the goal"),
    }
    doc.tokens.pop();
    doc
}

/// The part of the goal that was being worked on.
pub fn subject(inference: &Inference, reason: &Reason) -> Doc {
    inference.about(reason.line, reason.step - 1, Print { budget: 12, ..Print::LINE })
}

pub fn why(inference: &Inference, unknown: usize, step: u64) -> Vec<String> {
    let line = |reason: Reason| {
        let equation: Doc = inference.equation(reason.unknown, reason.step, Print::SCREEN);
        let indent: String = "  ".repeat(reason.depth + 1);
        let (subject, solver) = (subject(inference, &reason), solver(inference, &reason));
        format!("{indent}{equation}  (step {}, at `{subject}`)  {solver}", grouped(reason.step))
    };
    let reasons = inference.reasons(unknown, step).into_iter().map(line);
    [heading(inference, unknown, step)].into_iter().chain(reasons).collect()
}

pub fn why_as_json(source: &Source, inference: &Inference, unknown: usize, step: u64) -> Value {
    let one = |reason: Reason| {
        let (line, asker) = (&inference.lines[reason.line], inference.asker(reason.line));
        let place = source.position(inference.span_of(reason.line).start);
        json!({
            "unknown": inference.unknowns[reason.unknown].name.text(),
            "value": inference.value(reason.unknown, reason.step, Print::JSON).map(|it| it.to_string()),
            "depth": reason.depth,
            "step": reason.step,
            "rule": line.rule.map(|it| it.plain_name()),
            "premise": asker.map(|(_, premise)| premise),
            "premise_of": asker.map(|(rule, _)| rule.plain_name()),
            "line": place.line,
            "column": place.column,
        })
    };
    inference.reasons(unknown, step).into_iter().map(one).collect()
}
