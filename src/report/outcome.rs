//! How a run ended, in words and as JSON.

use super::diagnostic::Severity;
use super::json;
use crate::history::{Cycle, End, Outcome};
use crate::load::Loaded;
use crate::semantics::{
    Activation, Bindings, Choices, Datum, Floor, Loop, Machine, Name, Standing, Status, Stuck,
    StuckKind, Verdict, counted, grouped,
};
use crate::syntax::{Diagnostic, Position, Source, Span};
use dashu_int::ops::BitTest;
use serde_json::{Map, Value, json};
use std::rc::Rc;

/// More loops than any real program nests.
const MOST_LOOPS: usize = 64;

/// `at` is the outcome's configuration.
pub fn as_json(loaded: &Loaded, outcome: &Outcome, at: &dyn Machine) -> Value {
    let mut object: Map<String, Value> = Map::new();
    let mut field = |name: &str, value: Value| object.insert(name.to_owned(), value);
    field("status", outcome.end.status().into());
    if let End::Value(value) = &outcome.end {
        field("value", json::datum(value));
    }
    if let Some(store) = last_store(outcome, at) {
        field("store", json::store(&store));
    }
    field("steps", outcome.steps.into());
    if choices_met(at) > 0 {
        field("choices_met", choices_met(at).into());
    }
    if let Some(output) = at.output(0) {
        field("output", output.into());
    }
    match (&outcome.end, explain(loaded, outcome, at)) {
        (End::Endless(Cycle { from, period }), _) => {
            field("cycle", json!({"from": from, "period": period}))
        }
        (End::Stuck(stuck), _) => {
            let diagnostic = Diagnostic {
                hint: stuck.hint.clone(),
                ..Diagnostic::new(stuck.span, &stuck.message)
            };
            let mut error: Value = placed(&loaded.source, stuck.kind.name(), &diagnostic);
            (error["rule"], error["premise"]) =
                (stuck.rule.plain_name().into(), stuck.premise.as_str().into());
            if !stuck.closest.is_empty() {
                error["closest"] = stuck.closest.clone().into();
            }
            field("error", error)
        }
        (_, Some((diagnostic, _))) => field("error", placed(&loaded.source, "limit", &diagnostic)),
        (_, None) => None,
    };
    let stalled: Option<Diagnostic> = doubtful_loop(loaded, at)
        .filter(|_| matches!(outcome.end, End::Endless(_) | End::StepLimit));
    let warnings: Vec<Value> = loaded
        .program
        .warnings()
        .iter()
        .chain(&stalled)
        .chain(&negative_result(loaded, outcome, at))
        .map(|warning| placed(&loaded.source, "warning", warning))
        .chain(
            (loaded.language.warnings().iter())
                .map(|(file, warning)| in_rule_file(file, "warning", warning)),
        )
        .collect();
    if !warnings.is_empty() {
        field("warnings", warnings.into());
    }
    Value::Object(object)
}

fn choices_met(at: &dyn Machine) -> u64 {
    at.nondeterminism().map_or(0, |at| at.choices_met())
}

/// A note for a run that is one of several, or that had no use for some of `--choices`.
pub fn about_choices(loaded: &Loaded, at: &dyn Machine) -> Option<String> {
    let met: u64 = choices_met(at);
    let note: String = match &loaded.options.choices {
        Choices::Fixed(given)
            if given.len() as u64 > met
                && at.status() != Status::Running
                && !matches!(at.status(), Status::Limit(_)) =>
        {
            format!(
                "`--choices` gives {}, and this run met {met}",
                counted(given.len() as u64, "choice")
            )
        }
        _ if met == 0 => return None,
        _ => format!(
            "this is one run of several: it had a choice at {}. `whilst explore` lists every ending, and `--choices` picks a run",
            counted(met, "step")
        ),
    };
    Some(format!("\x1b[1mnote\x1b[0m: {note}\n"))
}

/// The store, unless its size is what stopped the run: it would take minutes to print.
pub fn last_store(outcome: &Outcome, at: &dyn Machine) -> Option<Bindings> {
    const MOST_WEIGHT: usize = 1 << 26;
    const AN_ELEMENT: usize = 32;
    let store: Bindings = at.store();
    let mut pending: Vec<&Datum> = store.values().collect();
    let weights = std::iter::from_fn(|| {
        Some(match pending.pop()? {
            Datum::Integer(number) => number.bit_len() / 16,
            Datum::Text(text) => text.len(),
            Datum::Named(term) => term.in_full.len(),
            Datum::Array(elements) => {
                pending.extend(elements.iter());
                AN_ELEMENT * elements.len()
            }
            Datum::Boolean(_) | Datum::Nothing => 0,
        })
    });
    let is_vast: bool =
        matches!(outcome.end, End::Limit(_)) && weights.sum::<usize>() > MOST_WEIGHT;
    (!is_vast).then_some(store)
}

pub fn syntax_json(source: &Source, error: &Diagnostic) -> Value {
    match error.is_limit {
        true => {
            json!({"status": "limit", "store": {}, "steps": 0, "error": placed(source, "limit", error)})
        }
        false => json!({"status": "syntax", "error": placed(source, "syntax", error)}),
    }
}

/// `error` is the first of `errors`.
pub fn rule_errors_json(errors: &[(Rc<Source>, Diagnostic)]) -> Value {
    let errors: Vec<Value> =
        errors.iter().map(|(file, error)| in_rule_file(file, "syntax", error)).collect();
    json!({"status": "syntax", "error": errors[0], "errors": errors})
}

fn in_rule_file(file: &Source, kind: &str, diagnostic: &Diagnostic) -> Value {
    let mut object: Value = placed(file, kind, diagnostic);
    object["file"] = file.name().into();
    object
}

pub fn placed(source: &Source, kind: &str, diagnostic: &Diagnostic) -> Value {
    let Position { line, column } = source.position(diagnostic.span.start);
    // A script that shows only the message still tells its user what to do.
    let message: String = match &diagnostic.hint {
        Some(hint) => format!("{}: {hint}", diagnostic.message),
        None => diagnostic.message.clone(),
    };
    let mut object: Value =
        json!({"kind": kind, "message": message, "line": line, "column": column});
    name_file(&mut object, source, source.file_of(diagnostic.span.start));
    object
}

pub fn breach_json(source: &Source, breach: &crate::semantics::Breach) -> Value {
    let mut warning: Value = placed(source, "warning", &breach.warning);
    warning["step"] = breach.step.into();
    warning
}

/// What to say of an annotation that failed, or that was never evaluated.
pub fn annotation_warning(standing: &Standing) -> Option<&Diagnostic> {
    match standing {
        Verdict::Yes(breach) => Some(&breach.warning),
        Verdict::No(()) => None,
        Verdict::Undecided(unevaluated) => Some(&unevaluated.warning),
    }
}

pub fn annotation_json(source: &Source, standing: &Standing) -> Option<Value> {
    match standing.evidence() {
        Some(breach) => Some(breach_json(source, breach)),
        None => Some(placed(source, "warning", annotation_warning(standing)?)),
    }
}

/// Adds the warnings of a run's annotations to its outcome.
pub fn add_annotations(outcome: &mut Value, source: &Source, standings: &[Standing]) {
    let added: Vec<Value> = standings.iter().filter_map(|it| annotation_json(source, it)).collect();
    if !added.is_empty() {
        let earlier = outcome["warnings"].as_array().into_iter().flatten().cloned();
        outcome["warnings"] = earlier.chain(added).collect();
    }
}

/// In a program of several files, says which one the object's `line` is in.
pub fn name_file(object: &mut Value, source: &Source, file: usize) {
    if source.has_imports() {
        object["file"] = source.file(file).name().into();
    }
}

/// What to say of a run that gave no value.
pub fn explain(
    loaded: &Loaded,
    outcome: &Outcome,
    at: &dyn Machine,
) -> Option<(Diagnostic, Severity)> {
    let running: Option<Activation> = longest_running(at);
    let span: Span = running
        .map(|running| loaded.program.loops()[running.index].condition)
        .or(at.span())
        .unwrap_or_default();
    let stalled: Option<String> = doubtful_loop(loaded, at).map(|warning| warning.message);
    let diagnostic: Diagnostic = match &outcome.end {
        End::Value(_) => return None,
        End::Stuck(stuck) => return Some((of_stuck(stuck), Severity::Stuck)),
        End::Limit(limit) => Diagnostic::new(limit.span, limit.message.clone()),
        End::Endless(cycle) => {
            let message: String = match at.status() {
                Status::Limit(needs_itself) => needs_itself.message,
                _ if choices_met(at) > 0 => {
                    format!("under this schedule, {}", endless(*cycle, false))
                }
                _ => endless(*cycle, !loaded.program.loops().is_empty()),
            };
            return Some((
                Diagnostic { hint: stalled, ..Diagnostic::new(span, message) },
                Severity::Endless,
            ));
        }
        End::StepLimit => {
            let place: String = running
                .map_or(String::new(), |running| format!(", in {}", name_loop(loaded, running)));
            let message: String =
                format!("stopped at the limit of {}{place}", counted(outcome.steps, "step"));
            let advice: &str = "the program has not ended, and `--max-steps` raises the limit";
            Diagnostic::new(span, message).with_hint(
                stalled.map_or(advice.to_owned(), |stalled| format!("{advice}; but {stalled}")),
            )
        }
    };
    Some((diagnostic, Severity::Limit))
}

/// Its hint has a line for each of the closest rules.
pub fn of_stuck(stuck: &Stuck) -> Diagnostic {
    let (needs, joint): (String, &str) = match stuck.rule.conclusion {
        _ if !stuck.closest.is_empty() => (stuck.closest.join("\n"), "\n"),
        "" if stuck.kind == StuckKind::NoRule => {
            ("no rule's conclusion is about a term of this form".to_owned(), "\n")
        }
        "" => ("No rule applies to it".to_owned(), ". "),
        _ => (
            format!(
                "{} came closest, but its premise `{}` does not hold",
                stuck.rule.name, stuck.premise
            ),
            ". ",
        ),
    };
    let hint: String =
        stuck.hint.as_ref().map_or(needs.clone(), |hint| format!("{hint}{joint}{needs}"));
    Diagnostic::new(stuck.span, stuck.message.clone()).with_hint(hint)
}

fn endless(Cycle { from, period }: Cycle, is_in_loop: bool) -> String {
    let what: &str = if is_in_loop { "loop" } else { "run" };
    let every: String = if period == 1 {
        "at every step".to_owned()
    } else {
        format!("every {} steps", grouped(period))
    };
    format!(
        "this {what} never ends: the configuration of step {} comes back {every}",
        grouped(from)
    )
}

/// Of the running loops, the one that has turned most often.
pub fn longest_running(at: &dyn Machine) -> Option<Activation> {
    at.loops(MOST_LOOPS).into_iter().rev().max_by_key(|running| running.iteration)
}

pub fn name_loop(loaded: &Loaded, running: Activation) -> String {
    let line: String = loaded.source.line_name(loaded.program.loops()[running.index].span.start);
    format!("the loop on {line}, iteration {}", grouped(running.iteration))
}

/// A running loop that is unlikely to end.
pub fn doubtful_loop(loaded: &Loaded, at: &dyn Machine) -> Option<Diagnostic> {
    stalled_loop(loaded, at).or_else(|| overshooting_loop(loaded, at))
}

/// A running loop that counts a variable down to 0, and has gone past that.
fn overshooting_loop(loaded: &Loaded, at: &dyn Machine) -> Option<Diagnostic> {
    let floors: &[Floor] = Some(loaded.program.floors()).filter(|it| !it.is_empty())?;
    at.loops(MOST_LOOPS).into_iter().find_map(|running| {
        let Loop { span, condition, .. } = loaded.program.loops()[running.index];
        let floor: &Floor = floors.iter().find(|it| it.span == span && is_below(loaded, it, at))?;
        let message: String = format!(
            "`{}` has gone below the 0 that the loop on {} waits for; `--rules naturals` stops it there",
            floor.variable,
            loaded.source.line_name(span.start)
        );
        Some(Diagnostic::new(condition, message).with_hint("over the integers, test it with `> 0`"))
    })
}

/// For a run that has ended with a negative number, of a program that is written as in courses on computability.
pub fn negative_result(loaded: &Loaded, outcome: &Outcome, at: &dyn Machine) -> Option<Diagnostic> {
    let mut floors =
        loaded.program.floors().iter().filter(|_| matches!(outcome.end, End::Value(_)));
    let floor: &Floor = floors.find(|it| !it.is_loop && is_below(loaded, it, at))?;
    let message: String = format!("`{}` has gone below 0", floor.variable);
    let hint: &str = "if subtraction stops at 0 in your course, run with `--rules naturals`";
    Some(Diagnostic::new(floor.span, message).with_hint(hint))
}

fn is_below(loaded: &Loaded, floor: &Floor, at: &dyn Machine) -> bool {
    let value = loaded.program.place(&floor.variable).ok().and_then(|place| place.value(at));
    matches!(value, Some(Datum::Integer(number)) if number < 0.into())
}

/// A running loop that has come round again, though nothing in it can change its condition.
fn stalled_loop(loaded: &Loaded, at: &dyn Machine) -> Option<Diagnostic> {
    let is_stalled = |running: &Activation| {
        running.iteration > 1 && loaded.program.loop_is_stalled(running.index)
    };
    let index: usize = at.loops(MOST_LOOPS).into_iter().find(is_stalled)?.index;
    let names: Vec<Name> = loaded.program.loop_reads(index);
    let names: Vec<String> = names.iter().take(4).map(|name| format!("`{name}`")).collect();
    let condition: Span = loaded.program.loops()[index].condition;
    let line: String = loaded.source.line_name(loaded.program.loops()[index].span.start);
    let message: String = format!(
        "the loop on {line} never assigns {}, which its condition reads",
        names.join(" or ")
    );
    Some(Diagnostic::new(condition, message).with_hint("is an increment missing from its body?"))
}
