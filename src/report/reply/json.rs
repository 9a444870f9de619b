//! One JSON object for each command of `--batch`.

use super::{calls, causes, choices, inference, types};
use crate::debugger::{
    COMMANDS, Comparison, Debugger, Difference, Effect, Refused, Reply, Stop, usage_of,
};
use crate::report::formula::{self, Piece};
use crate::report::{json, outcome};
use crate::semantics::{Datum, Goal, Print};
use serde_json::{Value, json};

pub fn line(debugger: &mut Debugger, command: &str, reply: Result<Reply, Refused>) -> Value {
    let mut object: Value = json!({
        "command": command,
        "step": debugger.step(),
        "term": debugger.at().term(Print::JSON).to_string(),
        "store": json::store(&debugger.at().store()),
        "line": debugger.line(),
        "branch": debugger.branch(),
    });
    if debugger.loaded().has_own_rules() {
        let whole =
            formula::whole(debugger.at(), debugger.loaded().program.has_store(), Print::JSON);
        object["configuration"] = whole.iter().map(Piece::text).collect::<String>().into();
    }
    if debugger.line().is_some() {
        outcome::name_file(&mut object, &debugger.loaded().source, debugger.file());
    }
    if let Some(output) = debugger.at().output(0) {
        object["output"] = output.into();
    }
    if let Some(inferred) = &debugger.loaded().inference {
        inference::add_position(&mut object, inferred, debugger.step());
    }
    if debugger.displayed().len() > 0 {
        object["displays"] = displays(debugger);
    }
    match reply {
        Ok(reply) => add(&mut object, debugger, reply),
        Err(Refused(message)) => object["error"] = json!({"kind": "command", "message": message}),
    }
    object
}

fn add(object: &mut Value, debugger: &mut Debugger, reply: Reply) {
    match reply {
        Reply::Moved(stop) => {
            object["stop"] = match stop {
                Stop::Step => "step",
                Stop::Start => "start",
                Stop::Breakpoint(_) => "breakpoint",
                Stop::Watch(_) => "watch",
                Stop::Breach => "annotation",
                Stop::Interrupted | Stop::NeedsInput => "interrupted",
                Stop::End => {
                    debugger.history().outcome().map_or("step", |ended| ended.end.status())
                }
            }
            .into();
            if let Some(breach) =
                debugger.history().breach().filter(|it| it.step == debugger.step())
            {
                object["warning"] =
                    crate::report::outcome::breach_json(&debugger.loaded().source, breach);
            }
            if let Stop::Breakpoint(id) | Stop::Watch(id) = stop {
                object["breakpoint"] = id.into();
            }
            if let Some(ended) = debugger.ending() {
                object["outcome"] = outcome::as_json(debugger.loaded(), ended, debugger.at());
            }
        }
        Reply::Added { id, warning } => {
            object["breakpoint"] = id.into();
            if let Some(message) = warning {
                object["warnings"] = json!([{"kind": "warning", "message": message}]);
            }
        }
        Reply::Hidden => {
            object["hidden"] = debugger.hidden().rules().iter().map(|it| it.plain_name()).collect()
        }
        Reply::Backtrace(frames) => {
            let source = &debugger.loaded().source;
            object["frames"] = frames.iter().map(|it| calls::frame_as_json(source, it)).collect()
        }
        Reply::Calls(rows) => calls::Tree::of(debugger, rows).add_json(object, debugger),
        Reply::Deleted(_) | Reply::Enabled(..) | Reply::Breakpoints => {
            let listed = debugger.breakpoints().iter().map(|each| {
                let mut object: Value =
                    json!({"id": each.id, "command": each.command(), "line": each.line(), "enabled": each.is_enabled});
                if let Some(file) = each.file() {
                    outcome::name_file(&mut object, &debugger.loaded().source, file);
                }
                object
            });
            object["breakpoints"] = listed.collect();
        }
        Reply::Value(value) => object["value"] = json::datum(&value),
        Reply::Displays => object["displays"] = displays(debugger),
        Reply::Origin(cause) => {
            object["origin"] = causes::as_json(debugger, &cause, causes::LEVELS)
        }
        Reply::WhyNot(statement, found) => {
            object["why_not"] = causes::not_as_json(debugger, statement, &found)
        }
        Reply::WhyNotRule(rule, reason) => {
            object["why_not"] = json!({"rule": rule.plain_name(), "message": reason})
        }
        Reply::Names(are_shown) => object["names"] = are_shown.into(),
        Reply::RuleSets | Reply::Switched(_) => {
            let loaded = debugger.loaded();
            object["rules"] = loaded.options.rules.clone().into();
            object["rule_sets"] = loaded.language.rule_sets().iter().map(|set| set.name).collect();
            if let Reply::Switched(lost) = reply {
                object["lost"] = lost.into();
            }
        }
        Reply::Table(table) => {
            let rows = table.rows.iter().map(|row| {
                json!({"step": row.step, "store": json::store(&row.store), "iteration": row.iteration, "entered": row.entered, "condition": optional(&row.condition)})
            });
            object["iterations"] = rows.collect();
        }
        Reply::Branched | Reply::Branches => {
            object["branches"] = debugger.branch_descriptions().into()
        }
        Reply::Choices => object["choices"] = choices::choices_as_json(debugger),
        Reply::Chosen(stop) => {
            add(object, debugger, Reply::Moved(stop));
            add(object, debugger, Reply::Branches);
        }
        Reply::Outcomes(outcomes) => choices::add_outcomes(object, debugger, &outcomes),
        Reply::Diff(comparison) => object["diff"] = diff(&comparison),
        Reply::Derivation(root) => object["derivation"] = derivation(debugger, &root, true),
        Reply::Tree(inferred) => {
            object["tree"] = inference::tree_as_json(&inferred, debugger.step())
        }
        Reply::Solutions(inferred, unknown) => {
            object["solutions"] = inference::why_as_json(
                &debugger.loaded().source,
                &inferred,
                unknown,
                debugger.step(),
            )
        }
        Reply::Type(here) => object["type"] = types::as_json(&debugger.loaded().source, &here),
        Reply::Effect(Effect::Help(topic)) => {
            object["commands"] = COMMANDS.iter().map(|usage| usage.name).collect();
            if let Some(usage) = topic.and_then(usage_of) {
                object["help"] = usage.manual().join("\n").into();
            }
        }
        Reply::Exported { file, .. } => object["file"] = file.into(),
        Reply::Shared(shared) => object["share"] = shared.command.into(),
        Reply::Effect(Effect::SaveBreakpoints { file, .. } | Effect::Source(file)) => {
            object["file"] = file.into()
        }
        Reply::Effect(_) => {}
    }
}

fn optional(value: &Option<Datum>) -> Value {
    value.as_ref().map_or(Value::Null, json::datum)
}

fn displays(debugger: &Debugger) -> Value {
    let one = |(text, value): (&str, Result<Datum, String>)| json!({"expression": text, "value": optional(&value.ok())});
    debugger.displayed().map(one).collect()
}

fn diff(comparison: &Comparison) -> Value {
    let pairs = |differences: &[Difference]| -> Value {
        differences
            .iter()
            .map(|difference| {
                (
                    difference.name.to_string(),
                    difference.values.iter().map(optional).collect::<Value>(),
                )
            })
            .collect()
    };
    let outcomes = comparison.outcomes.iter().map(|ended| {
        ended.as_ref().map(|ended| json!({"status": ended.end.status(), "steps": ended.steps}))
    });
    json!({
        "branches": comparison.branches,
        "parted": comparison.parted,
        "steps": comparison.steps,
        "store": pairs(&comparison.now),
        "outcomes": outcomes.collect::<Value>(),
        "final_store": comparison.at_end.as_deref().map(pairs),
    })
}

fn derivation(debugger: &mut Debugger, goal: &Goal, opens: bool) -> Value {
    let expansion = debugger.expand(goal, &mut |_| true).ok();
    let mut node: Value = json!({
        "rule": expansion.as_ref().map(|expansion| expansion.rule.plain_name()),
        "term": goal.term.doc(Print::JSON).to_string(),
        "value": optional(&goal.value),
        "first": goal.first,
        "last": goal.last,
    });
    if let Some(expansion) = expansion.filter(|_| opens) {
        node["premises"] = expansion
            .premises
            .iter()
            .map(|premise| derivation(debugger, &premise.goal, false))
            .collect();
    }
    node
}
