//! `whilst run` with ranges or `--expect`: a row for each initial store.

use super::output::{Look, Output};
use super::progress::Progress;
use super::source::{Program, condition};
use super::{Exit, Failure};
use crate::history::{End, History, MOST_STEPS, Outcome};
use crate::load::{Initial, Loaded};
use crate::report::findings::Command;
use crate::report::findings::stores::{Row, Table};
use crate::semantics::{Datum, Machine, grouped};
use crate::syntax::starts_name;
use std::ops::RangeInclusive;

const MOST_STORES: u64 = 10_000_000;
/// Among many stores there is often one on which the program never ends, and it must not hold up the rest.
const MOST_STEPS_OF_MANY: u64 = 20_000_000;

pub fn run(
    program: &Program,
    expected: Option<&str>,
    output: &Output,
    look: Look,
) -> Result<Exit, Failure> {
    let mut program: Program = program.clone();
    let ranges: Vec<(String, RangeInclusive<i64>)> = program.flags.take_ranges();
    let length =
        |range: &RangeInclusive<i64>| range.end().abs_diff(*range.start()).saturating_add(1);
    let count: u64 = ranges.iter().map(|(_, range)| length(range)).fold(1, u64::saturating_mul);
    if count > MOST_STORES {
        return Err(Failure::Usage(format!(
            "these ranges make more than {} stores",
            grouped(MOST_STORES)
        )));
    }
    // The last variable changes fastest.
    let nth = |mut index: u64| {
        let mut one: Program = program.clone();
        for (name, range) in ranges.iter().rev() {
            let value: i64 = range.start().wrapping_add_unsigned(index % length(range));
            one.flags
                .set
                .insert(program.flags.set.len(), (name.clone(), Initial::Integer(value.into())));
            index /= length(range);
        }
        one
    };
    let first: Loaded = nth(0).load(output, look)?;
    let expectation = |loaded: &Loaded| {
        expected
            .map(|text| condition(loaded, "--expect", &with_initial_values(text, loaded)?))
            .transpose()
    };
    expectation(&first)?;
    let most_steps: u64 =
        program.max_steps.unwrap_or(if count > 1 { MOST_STEPS_OF_MANY } else { MOST_STEPS });
    output.write(look, |out, _| {
        let mut table = Table::new(&ranges, expected, output.settings(look));
        let mut exit: Exit = Exit::Success;
        for index in 0..count {
            let program: Program = nth(index);
            let loaded: Loaded =
                if index == 0 { first.clone() } else { program.load_again(&first)? };
            let mut history = History::new(loaded.program.clone(), most_steps);
            let mut shown = |_: &mut Progress, _: &dyn Machine| out.flush();
            Progress::new(&loaded, look).explore(&mut history, u64::MAX, &mut shown)?;
            let outcome: Outcome =
                history.outcome().cloned().expect("a run with all its input ends or meets a limit");
            let last: Box<dyn Machine> = history.machine_at(outcome.steps);
            let has_ended: bool = matches!(outcome.end, End::Value(_) | End::Stuck(_));
            let holds: Option<bool> =
                expectation(&loaded)?.filter(|_| has_ended).map(|it| it.holds(&*last));
            exit = exit.max(Exit::of(&outcome.end)).max(if holds == Some(false) {
                Exit::Wrong
            } else {
                Exit::Success
            });
            let command = || Command::new("", program.words(&loaded));
            table.add(
                out,
                &Row { loaded: &loaded, outcome: &outcome, last: &*last, holds, command: &command },
            )?;
        }
        table.finish(out)?;
        Ok(exit)
    })
}

/// Puts the initial value of `x` for each `x@0`.
fn with_initial_values(text: &str, loaded: &Loaded) -> Result<String, Failure> {
    let (mut filled, mut rest): (String, &str) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('@') {
        let is_in_name = |character: char| character.is_alphanumeric() || "_'′".contains(character);
        let (lead, name) = before.split_at(before.trim_end_matches(is_in_name).len());
        let after: Option<&str> =
            after.strip_prefix('0').filter(|after| !after.starts_with(is_in_name));
        let Some(after) = after.filter(|_| name.starts_with(starts_name)) else {
            return Err(Failure::Usage(format!(
                "in `--expect {text}`, `@` must stand between a variable and 0, as in `x@0`"
            )));
        };
        let value = (loaded.program.expression(name))
            .and_then(|variable| variable.evaluate(&*loaded.program.start()));
        let value: Datum = value.map_err(|_| {
            Failure::Usage(format!(
                "`{name}@0` is the initial `{name}`, and no `--set` gives it one"
            ))
        })?;
        filled.push_str(&format!("{lead}({value})"));
        rest = after;
    }
    Ok(filled + rest)
}
