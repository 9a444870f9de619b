//! `calls`, `backtrace` and `break FUNCTION` tell of the calls that the model makes.

use super::{MOST_STEPS, for_samples, load_sample, under};
use crate::debugger::{CallRow, Called, Cause, Command, Debugger, Reply, Stop};
use crate::lang::surface::Construct::{self, *};
use crate::load::{Loaded, load_text};
use crate::model::interpreter::{Exit, Meaning, Record, interpret};
use crate::model::tree::Form;
use crate::model::{Recipe, Sample};
use crate::semantics::{Choices, Datum, Fate, Options};
use crate::syntax::Source;
use std::cell::Cell;
use std::rc::Rc;

fn run(debugger: &mut Debugger, command: &str) -> Reply {
    debugger.execute(Command::parse(command).unwrap(), &mut |_| true).unwrap()
}

fn signature(called: &Called) -> String {
    let arguments: Vec<String> = called.invocation.arguments.iter().map(Datum::to_string).collect();
    format!("{}({})", called.invocation.function, arguments.join(", "))
}

/// Each call in order, as its callers and itself, with how it ended and the step at which it was ready.
fn listed(
    debugger: &mut Debugger,
    rows: &[CallRow],
    path: &str,
    all: &mut Vec<(String, String, u64)>,
) {
    for row in rows {
        let mut path: String = path.to_owned();
        if let CallRow::Call(call) = row {
            path += &format!("/{}", signature(&call.called));
            let end: String = match &call.end {
                Some((_, Fate::Returned(Datum::Nothing))) => "false".into(),
                Some((_, Fate::Returned(value))) => value.to_string(),
                Some((_, Fate::Left(_))) => "left".into(),
                _ => "unfinished".into(),
            };
            all.push((path.clone(), end, call.ready));
        }
        let below: Vec<CallRow> = debugger.calls_below(row, &mut |_| true).unwrap();
        assert!(below.is_empty() || !row.is_leaf(), "a leaf has calls");
        listed(debugger, &below, &path, all);
    }
}

/// The calls that `why` names are among those of the run, with their results.
fn check_why(debugger: &mut Debugger, known: &[(String, String, u64)]) {
    let mut pending: Vec<Cause> = Vec::new();
    for name in debugger.at().store().keys() {
        if let Ok(Reply::Origin(cause)) =
            debugger.execute(Command::Why(name.to_string()), &mut |_| true)
        {
            pending.push(cause);
        }
    }
    for _ in 0..15 {
        let Some(cause) = pending.pop() else { return };
        if let Cause::Returned(call) = &cause
            && let Fate::Returned(value) = &call.fate
        {
            let value: String =
                if *value == Datum::Nothing { "false".into() } else { value.to_string() };
            let own: String = format!("/{}", signature(&call.called));
            assert!(
                known.iter().any(|(path, end, _)| path.ends_with(&own) && *end == value),
                "why: {own}"
            );
        }
        pending.extend(debugger.causes(&cause, &mut |_| true).unwrap());
    }
}

/// Returns how many calls it compared.
fn check(sample: &Sample, seed: u64, recipe: &Recipe, rules: &[&'static str]) -> usize {
    let has_threads: bool = sample.tree.has(&|form| *form == Form::Par);
    let (ending, model) =
        interpret(&sample.tree, Meaning::default(), &sample.numbers, &[], 4 * recipe.fuel);
    // A jump that nothing stops may be stuck before it has left its calls, or after.
    if !matches!(ending, Ok(_) | Err(Exit::Return(_))) || !(1..=25).contains(&model.calls.len()) {
        return 0;
    }
    let mut callers: Vec<String> = vec![String::new()];
    let describe = |Record { call, depth, result }: &Record| {
        callers.truncate(*depth);
        callers.push(format!("{}/{call}", callers[depth - 1]));
        let end: String = match result {
            Some(_) if !recipe.statements_have_values => "false".into(),
            Some(value) => value.named(),
            None => "left".into(),
        };
        (callers[*depth].clone(), end)
    };
    let mut expected: Vec<(String, String)> = model.calls.iter().map(describe).collect();

    let choices: Choices = if has_threads { Choices::Random } else { Choices::default() };
    let program = load_sample(sample, seed, recipe, &Options { choices, ..under(rules) });
    let loaded = Loaded {
        source: Rc::new(Source::new("model.while", &sample.text())),
        program: Rc::new(program.clone()),
        rule_program: Some(program),
        ..load_text("a.while", "", "skip")
    };
    let mut debugger = Debugger::new(loaded, MOST_STEPS);
    let Reply::Calls(rows) = run(&mut debugger, "calls") else { panic!("no tree") };
    let mut found: Vec<(String, String, u64)> = Vec::new();
    listed(&mut debugger, &rows, "", &mut found);
    let mut seen: Vec<(String, String)> =
        found.iter().map(|it| (it.0.clone(), it.1.clone())).collect();
    if has_threads {
        expected.sort();
        seen.sort();
    }
    assert!(seen == expected, "calls: {seen:?}\nthe model: {expected:?}");

    for function in debugger.functions() {
        run(&mut debugger, &format!("break {function}"));
    }
    found.sort_by_key(|&(.., ready)| ready);
    for (path, _, ready) in &found {
        let stop: Reply = run(&mut debugger, "continue");
        assert!(matches!(stop, Reply::Moved(Stop::Breakpoint(_))), "no stop for {path}");
        assert!(debugger.step() == *ready, "stops at {} for {path}, not {ready}", debugger.step());
        let Reply::Backtrace(frames) = run(&mut debugger, "backtrace 1000") else {
            panic!("no frames")
        };
        let frames: String = frames.iter().rev().map(|it| format!("/{}", signature(it))).collect();
        // Another thread may be next, and a call whose body is a value is already over.
        let is_over: bool = debugger
            .at()
            .rule()
            .is_some_and(|rule| rule.name.contains("WITHIN") || rule.name == "SS-RETURN");
        assert!(
            has_threads || is_over || frames == *path,
            "backtrace: {frames}\nthe model: {path}"
        );
    }
    assert!(matches!(run(&mut debugger, "continue"), Reply::Moved(Stop::End)), "a stop too many");
    check_why(&mut debugger, &found);
    for (path, _, ready) in found.iter().rev() {
        run(&mut debugger, "reverse-continue");
        assert!(debugger.step() == *ready, "goes back to {} for {path}", debugger.step());
    }
    found.len()
}

fn check_all(cases: usize, rules: &[&'static str], constructs: &[Construct]) {
    let recipe = Recipe {
        constructs: constructs.into(),
        has_faults: false,
        statements: 7,
        fuel: 400,
        ..Recipe::under(rules)
    };
    let compared: Cell<usize> = Cell::new(0);
    for_samples(cases, &recipe, |sample, seed| {
        compared.update(|sum| sum + check(sample, seed, &recipe, rules))
    });
    assert!(compared.get() > 0, "no program made a call");
}

#[test]
fn with_returns_and_other_jumps() {
    check_all(15, &[], &[Define, Function, Return, Try, Throw, Break]);
}

#[test]
fn with_blocks_and_loops() {
    check_all(10, &[], &[Define, Function, Declare, For, Repeat, Print]);
}

#[test]
fn among_threads() {
    check_all(15, &[], &[Define, Function, Return, Par]);
}

#[test]
fn where_a_call_is_a_statement() {
    check_all(12, &["nielson"], &[Define, Function, Declare, Read]);
}
