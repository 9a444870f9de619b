//! A name is the variable in scope. Conditions and watches stop, both ways, just where `print` shows a change.

use super::{check, open, run};
use crate::debugger::{Debugger, Reply, Stop};
use crate::seeded::for_all;
use crate::semantics::Datum;
use expect_test::expect;
use proptest::collection::vec;
use proptest::prelude::any;

/// Statements in which `a` and `b` are by turns global, parameters and local. `§` stands for another statement.
const STATEMENTS: [&str; 12] = [
    "a := (a + 1) % 3",
    "b := (a + b) % 3",
    "{ var a := b; §; § }",
    "{ var b := 2; § }",
    "call f(1)",
    "call g(b)",
    "call h()",
    "if a == 1 then { § } else { § }",
    "{ §; § }",
    // Only the default rules have the rest.
    "a := f(k(a)) % 3",
    "{ { var a := 1; § } par { §; § } }",
    "{ var b := k(2); § }",
];

const QUESTIONS: [&str; 6] = [
    "break if a == 1",
    "break if a > b",
    "break if a == 2 or b == 0",
    "watch a",
    "watch b",
    "watch a + b",
];

fn statement(dice: &mut dyn Iterator<Item = u8>, kinds: usize) -> String {
    let mut parts = STATEMENTS[usize::from(dice.next().unwrap_or(0)) % kinds].split('§');
    let first: String = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| text + &statement(dice, kinds) + part)
}

fn stops(debugger: &mut Debugger, from: &str, command: &str) -> Vec<u64> {
    run(debugger, from).unwrap();
    let stop = |_| match run(debugger, command).unwrap() {
        Reply::Moved(Stop::Breakpoint(_) | Stop::Watch(_)) => Some(debugger.step()),
        _ => None,
    };
    (0..).map_while(stop).collect()
}

#[test]
fn conditions_and_watches_stop_both_ways_where_print_shows_a_change() {
    const FUNCTIONS: &str =
        "fun f(b) { a := (a + b) % 3 }; fun g(a) { call f(2); call h() }; fun h() { skip };";
    for rules in ["", "textbook", "nielson", "imp"] {
        let (kinds, more) =
            if rules.is_empty() { (12, "fun k(a) { h(); return a };") } else { (9, "") };
        for_all(if rules.is_empty() { 10 } else { 2 }, vec(any::<u8>(), 2..9), |dice| {
            let mut dice = dice.into_iter();
            let [first, second] = [(); 2].map(|()| statement(&mut dice, kinds));
            let program: String = format!(
                "{FUNCTIONS} {more} a := 1; b := 0; for i := 1 to 2 do {{ {first}; {second} }}"
            );
            let mut debugger: Debugger = open("a.while", rules, &program);
            run(&mut debugger, "goto end").unwrap();
            let last: u64 = debugger.step();
            for question in QUESTIONS {
                let condition: Option<&str> = question.strip_prefix("break if ");
                let print: String =
                    format!("print {}", condition.unwrap_or(&question["watch ".len()..]));
                let shown = |step: u64| {
                    run(&mut debugger, &format!("goto {step}")).unwrap();
                    match run(&mut debugger, &print) {
                        Ok(Reply::Value(value)) => Some(value),
                        _ => None,
                    }
                };
                let shown: Vec<Option<Datum>> = (0..=last).map(shown).collect();
                let changes = |&step: &u64| {
                    let now: &Option<Datum> = &shown[step as usize];
                    *now != shown[step as usize - 1]
                        && (condition.is_none() || *now == Some(Datum::Boolean(true)))
                };
                let expected: Vec<u64> = (1..=last).filter(changes).collect();
                run(&mut debugger, question).unwrap();
                assert_eq!(
                    stops(&mut debugger, "goto start", "continue"),
                    expected,
                    "{rules} {program}: {question}"
                );
                let earlier: Vec<u64> =
                    expected.into_iter().rev().filter(|&step| step < last).collect();
                assert_eq!(
                    stops(&mut debugger, "goto end", "reverse-continue"),
                    earlier,
                    "{rules} {program}: {question}"
                );
                run(&mut debugger, "delete").unwrap();
            }
        });
    }
}

#[test]
fn a_call_in_a_question_sees_the_parameters_and_changes_nothing() {
    check(
        open(
            "a.while",
            "",
            "fun f(n) { t := t + n; return t };\nfun g(t) {\nreturn t };\nt := 1; g(10)",
        ),
        "break 3 | continue | print t | print f(t) | print f(t) | set t = f(2) | print t | delete | goto end | print t",
        expect![[r#"
            breakpoint 1: break 3
            continue: step 8, Breakpoint(1)
            t = 10
            f(t) = 11
            f(t) = 11
            branch 1: t = 3 at step 8 of branch 0
            t = 3
            deleted 1 breakpoint
            goto end: step 11, End
            t = 1
        "#]],
    );
}
