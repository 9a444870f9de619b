//! The answers of `why` and `why not`, in words and in JSON.

use super::calls;
use super::words::excerpt;
use crate::debugger::{Cause, Debugger, DecidedTest, Returned, Stale, Writer};
use crate::report::{json, outcome};
use crate::semantics::{Contribution, Read, grouped};
use crate::syntax::{Source, Span};
use serde_json::{Value, json};

/// How many values deep `--batch` goes. A test or a call between two values does not count.
pub const LEVELS: usize = 3;

pub fn when(source: &Source, cause: &Cause) -> String {
    let step: String = grouped(cause.step());
    match (cause.span(), cause) {
        (Some(span), _) => format!("step {step}, {}", source.line_name(span.start)),
        (_, Cause::Value(value)) if value.writer == Writer::User => {
            format!("step {step}, by `set`")
        }
        _ => "there from the start".to_owned(),
    }
}

pub fn code(source: &Source, cause: &Cause) -> String {
    cause.span().map_or(String::new(), |span| excerpt(source, span))
}

/// What a test did, its condition, and how that came out.
pub fn test(source: &Source, test: &DecidedTest) -> [String; 3] {
    let lead: String = match test.passed_over {
        None => "because ".to_owned(),
        Some(_) if test.ends_loop() => "the loop ended: ".to_owned(),
        Some(span) => format!("{} did not run: ", source.line_name(span.start)),
    };
    let condition: String = excerpt(source, test.conditional.condition);
    let reads = test
        .contributions
        .iter()
        .filter_map(Contribution::read)
        .filter(|read| read.place != condition)
        .take(8);
    let values: Vec<String> =
        reads.map(|read| format!("{} = {}", read.place, read.binding.value.brief())).collect();
    let with: &str = if values.is_empty() { "" } else { ", with " };
    let outcome: String = format!(" was {}{with}{}", test.value, values.join(", "));
    [lead, condition, outcome]
}

pub fn sentence(source: &Source, cause: &Cause) -> String {
    match cause {
        Cause::Value(value) => {
            format!("{} = {}", value.read.place, value.read.binding.value.brief())
        }
        Cause::Test(decided) => test(source, decided).concat(),
        Cause::Returned(call) => {
            format!(
                "{} {}",
                calls::signature(&call.called.invocation, calls::WIDTH),
                calls::fate(&call.fate)
            )
        }
        Cause::Within(called, _) => {
            format!("in the call {}", calls::signature(&called.invocation, calls::WIDTH))
        }
        Cause::Stale(stale) => {
            let Read { place, binding } = stale.newer();
            let lost: &str = if stale.lost_at.is_some() { ", which was lost" } else { "" };
            let (read, value) = (grouped(stale.read_at), binding.value.brief());
            format!("stale: read at step {read}, before {place} became {value}{lost}")
        }
        Cause::Ran(span, _) => format!("{} did run", source.line_name(span.start)),
        Cause::Jumped { jump, passed_over, .. } => {
            let line: String = source.line_name(passed_over.start);
            format!("{line} did not run: {} jumped past it", excerpt(source, *jump))
        }
    }
}

pub fn not_reached(source: &Source, statement: Span) -> String {
    format!(
        "{} has not run so far, and no test is known to have passed it over",
        source.line_name(statement.start)
    )
}

/// How many levels are left below a cause, of those that were left below the one `above` it.
fn left(levels: usize, cause: &Cause, above: Option<&Cause>) -> usize {
    match (cause, above) {
        (Cause::Returned(_), Some(Cause::Value(_))) => levels,
        (Cause::Value(_) | Cause::Returned(_), _) => levels.saturating_sub(1),
        _ => levels,
    }
}

/// A cause and those below it, a line each.
pub fn lines(debugger: &mut Debugger, cause: &Cause, levels: usize) -> Vec<String> {
    lines_below(debugger, cause, left(levels, cause, None))
}

fn lines_below(debugger: &mut Debugger, cause: &Cause, levels: usize) -> Vec<String> {
    let is_stale = |cause: &Cause| matches!(cause, Cause::Stale(_));
    let below: Vec<Cause> = match levels == 0 || cause.is_routine() {
        true => cause.named().into_iter().filter(is_stale).collect(),
        false => debugger.causes(cause, &mut |_| true).unwrap_or_default(),
    };
    let source: &Source = &debugger.loaded().source;
    let mut line: String = format!("{}  ({})", sentence(source, cause), when(source, cause));
    if let Cause::Value(_) | Cause::Returned(_) = cause {
        let is_cut: bool = below.len() < cause.breadth();
        line += &format!("  {}{}", code(source, cause), if is_cut { "  …" } else { "" });
    }
    let below =
        below.iter().flat_map(|it| lines_below(debugger, it, left(levels, it, Some(cause))));
    [line.trim_end().to_owned()].into_iter().chain(below.map(|line| format!("  {line}"))).collect()
}

pub fn as_json(debugger: &mut Debugger, cause: &Cause, levels: usize) -> Value {
    json_below(debugger, cause, left(levels, cause, None))
}

fn json_below(debugger: &mut Debugger, cause: &Cause, levels: usize) -> Value {
    let source = debugger.loaded().source.clone();
    let (step, line) = (cause.step(), cause.span().map(|span| source.line_of(span.start)));
    let all_reads: Vec<Contribution> = debugger.all_reads(cause, &mut |_| true).unwrap_or_default();
    let results = cause.contributions().iter().filter(|it| it.read().is_none());
    let results: Vec<Contribution> = results.cloned().collect();
    let [reads, calls]: [Vec<Value>; 2] = [&all_reads, &results].map(|all| {
        let explained = all.iter().filter(|_| levels > 0).filter_map(|contribution| {
            let origin: Cause = debugger.trace_back(contribution, cause, &mut |_| true).ok()?;
            Some(json_below(debugger, &origin, left(levels, &origin, Some(cause))))
        });
        explained.collect()
    });
    let mut node: Value = match cause {
        Cause::Value(value) => json!({
            "variable": value.read.place, "value": json::datum(&value.read.binding.value),
            "step": step, "line": line, "reads": reads,
        }),
        Cause::Test(test) => json!({
            "line": line, "step": step, "condition": source.slice(test.conditional.condition),
            "value": test.value, "reads": reads,
        }),
        Cause::Returned(call) => {
            let Returned { called, fate, .. } = &**call;
            let call: Value = calls::frame_as_json(&source, called);
            let mut node: Value = json!({"call": call, "step": step, "line": line, "reads": reads});
            calls::add_fate(&mut node, fate);
            node
        }
        Cause::Within(called, _) => calls::frame_as_json(&source, called),
        Cause::Stale(stale) => {
            let Stale { read_at, lost_at, .. } = **stale;
            let value: Value = json::datum(&stale.newer().binding.value);
            return json!({"read": read_at, "value": value, "step": step, "line": line, "lost": lost_at});
        }
        Cause::Ran(..) | Cause::Jumped { .. } => json!({"line": line, "step": step}),
    };
    // Where tests are not known, `null` would wrongly say that there was none.
    if debugger.knows_tests() && matches!(cause, Cause::Value(_) | Cause::Returned(_)) {
        (node["because"], node["despite"]) = (Value::Null, Value::Null);
    }
    for (name, test) in ["because", "kept_by", "despite"].into_iter().zip(cause.tests()) {
        if let Some(test) = test {
            node[name] = json_below(debugger, &Cause::Test(test.clone()), levels);
        }
    }
    for named in cause.named() {
        match named {
            Cause::Stale(_) => node["stale"] = json_below(debugger, &named, 0),
            Cause::Within(..) => node["within"] = json_below(debugger, &named, 0),
            _ => {}
        }
    }
    if !calls.is_empty() {
        node["calls"] = calls.into();
    }
    if let Cause::Test(DecidedTest { passed_over: Some(span), .. }) = cause {
        node["passed_over"] = source.line_of(span.start).into();
    }
    if levels == 0 && all_reads.len() + results.len() > 0 {
        node["truncated"] = true.into();
    }
    if let Some(span) = cause.span() {
        outcome::name_file(&mut node, &source, source.file_of(span.start));
    }
    node
}

/// `because` is the last test that passed the statement over, and `earlier` has those within the loop that it ended.
pub fn not_as_json(debugger: &mut Debugger, statement: Span, causes: &[Cause]) -> Value {
    let ran: Option<&Cause> = causes.iter().find(|cause| matches!(cause, Cause::Ran(..)));
    let jump: Option<&Cause> = causes.iter().find(|cause| matches!(cause, Cause::Jumped { .. }));
    let jump: Option<Value> = jump.map(|jump| as_json(debugger, jump, 0));
    let tests = causes.iter().filter(|cause| matches!(cause, Cause::Test(_)));
    let tests: Vec<Value> = tests.map(|test| as_json(debugger, test, LEVELS - 1)).collect();
    let mut answer: Value = json!({
        "line": debugger.loaded().source.line_of(statement.start),
        "because": tests.first(),
        "earlier": tests.get(1..).unwrap_or_default(),
        "ran": ran.map(Cause::step),
    });
    if let Some(jump) = jump {
        answer["jump"] = jump;
    }
    answer
}
