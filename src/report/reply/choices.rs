//! The replies to `choose` and `outcomes`.

use super::words;
use crate::debugger::{Debugger, Outcomes};
use crate::inquiry::graph::{Ending, Schedule};
use crate::machine::RuleProgram;
use crate::report::findings::{ending_fields, ending_shown};
use crate::report::formula::Piece;
use crate::semantics::{Choice, Print, Thread, counted, grouped};
use serde_json::{Map, Value, json};

pub fn choices(debugger: &Debugger) -> Vec<String> {
    let row = |(index, choice): (usize, Choice)| {
        let mark: char = if choice.is_taken { '▶' } else { ' ' };
        let thread: String =
            debugger.at().thread(index).map_or(String::new(), |it| format!("  {it}"));
        vec![
            format!("{mark} {}{thread}", index + 1),
            choice.rule.name.to_owned(),
            format!("{} → {}", choice.redex, choice.result),
        ]
    };
    words::columns(
        &debugger.choices(Print::LINE).into_iter().enumerate().map(row).collect::<Vec<_>>(),
    )
}

pub fn choices_as_json(debugger: &Debugger) -> Value {
    let one = |(index, choice): (usize, Choice)| {
        let mut object: Value =
            json!({"rule": choice.rule.plain_name(), "redex": choice.redex.to_string()});
        match debugger.at().thread(index) {
            Some(Thread::Numbered(number)) => object["thread"] = number.into(),
            Some(Thread::Main) => object["thread"] = 0.into(),
            None => {}
        }
        object
    };
    debugger.choices(Print::JSON).into_iter().enumerate().map(one).collect()
}

/// What the list is of.
pub fn heading(outcomes: &Outcomes) -> String {
    let all: String = format!(
        "{} from step {}, among {}",
        counted(outcomes.runs.len() as u64, "outcome"),
        grouped(outcomes.from),
        counted(outcomes.configurations, "configuration")
    );
    if outcomes.incomplete.is_some() { all + " so far" } else { all }
}

pub fn outcome(debugger: &Debugger, outcomes: &Outcomes, index: usize) -> String {
    let (ending, schedule) = &outcomes.runs[index];
    let step: String = grouped(outcomes.from + schedule.steps);
    let what: String = match ending.as_ref().zip(debugger.loaded().rule_program()) {
        Some((ending, program)) => {
            let shown: String =
                ending_shown(&program.printer, ending).iter().map(Piece::text).collect();
            format!("{shown}  at step {step}")
        }
        None => format!("never ends: step {step} repeats an earlier one"),
    };
    format!("{:>width$}  {what}", index + 1, width = outcomes.runs.len().to_string().len())
}

pub fn outcomes(debugger: &Debugger, outcomes: &Outcomes) -> Vec<String> {
    let rows = (0..outcomes.runs.len()).map(|index| outcome(debugger, outcomes, index));
    [heading(outcomes)].into_iter().chain(rows).chain(outcomes.incomplete.clone()).collect()
}

pub fn add_outcomes(object: &mut Value, debugger: &Debugger, outcomes: &Outcomes) {
    let program: Option<&RuleProgram> = debugger.loaded().rule_program();
    let one = |(ending, schedule): &(Option<Ending>, Schedule)| {
        let (ending, program) = ending.as_ref().zip(program)?;
        let mut fields: Map<String, Value> = ending_fields(program, ending);
        if program.writes {
            fields["output"] = (debugger.at().output(0).unwrap_or_default()
                + &program.written(&ending.output))
                .into();
        }
        fields.insert("steps".to_owned(), (outcomes.from + schedule.steps).into());
        fields.insert("choices".to_owned(), schedule.choices.clone().into());
        Some(Value::Object(fields))
    };
    object["outcomes"] = outcomes.runs.iter().filter_map(one).collect();
    object["configurations"] = outcomes.configurations.into();
    object["transitions"] = outcomes.transitions.into();
    object["endless"] = outcomes.runs.iter().any(|(ending, _)| ending.is_none()).into();
    object["complete"] = outcomes.incomplete.is_none().into();
}
