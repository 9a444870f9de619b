//! `why` through tests and loops.

use super::{check, open, run};
use crate::debugger::{COMMANDS, Cause, Command, Debugger, Reply};
use crate::report::reply::json;
use crate::syntax::Span;
use expect_test::expect;
use serde_json::{Value, json};
use std::collections::BTreeSet;

const PRIMES: &str = include_str!("../../../examples/miscount.while");
const RULE_SETS: [&str; 5] = ["", "direct-not,strict-and", "textbook", "nielson", "imp"];

fn after(rules: &str, program: &str, commands: &str) -> Debugger {
    let mut debugger = open("a.while", rules, program);
    for command in commands.split(" | ") {
        run(&mut debugger, command).unwrap();
    }
    debugger
}

fn ask(debugger: &mut Debugger, command: &str) -> Value {
    let reply = run(debugger, command);
    json::line(debugger, command, reply)
}

/// A test's line, condition and value, and what it read.
fn gist(test: &Value) -> Value {
    let reads = test["reads"].as_array().unwrap().iter();
    let reads: Value = reads.map(|read| json!([read["variable"], read["value"]])).collect();
    json!([test["line"], test["condition"], test["value"], reads])
}

#[test]
fn a_write_names_its_test_and_a_value_the_test_that_spared_it_under_all_rules() {
    for rules in RULE_SETS {
        let mut debugger = after(rules, PRIMES, "break if count == 3 | continue");
        let count: Value = ask(&mut debugger, "why count")["origin"].clone();
        assert_eq!(
            gist(&count["because"]),
            json!([18, "prime", true, [["prime", true]]]),
            "{rules}"
        );
        assert_eq!(count["despite"], Value::Null);
        let despite: &Value = &count["because"]["reads"][0]["despite"];
        assert_eq!(gist(despite), json!([10, "j * j < i", false, [["j", 2], ["i", 4]]]), "{rules}");
        assert_eq!(despite["passed_over"], 12);
        let why_not: Value = ask(&mut debugger, "why not 12")["why_not"].clone();
        assert_eq!(gist(&why_not["because"]), gist(despite));
        assert_eq!(why_not["because"]["step"], despite["step"]);
    }
}

#[test]
fn the_tests_that_not_and_and_unfold_into_are_not_the_programs() {
    let program = "x := 0; y := 1;\nif not (x == 0) or y == 1 and x > 5 then\nx := 1\nelse y := 2";
    for rules in RULE_SETS {
        let mut debugger = after(rules, program, "goto end");
        let condition = "not (x == 0) or y == 1 and x > 5";
        let expected: Value = json!([2, condition, false, [["x", 0], ["y", 1]]]);
        assert_eq!(gist(&ask(&mut debugger, "why x")["origin"]["despite"]), expected, "{rules}");
        assert_eq!(gist(&ask(&mut debugger, "why y")["origin"]["because"]), expected, "{rules}");
    }
}

#[test]
fn why_not_looks_into_a_loop_that_has_ended() {
    // An iteration takes 12 steps, and the first unfolding is step 3.
    let program = "i := 0;\nwhile i < 2 do {\nif i > 5 then\nx := 1;\ni := i + 1\n}";
    check(
        open("a.while", "", program),
        "why not 4 | goto end | why not 4 | why not 1 | why not 6 | why not x",
        expect![[r#"
            line 4 has not run so far, and no test is known to have passed it over
            goto end: step 30, End
            the loop ended: i < 2 was false, with i = 2  (step 30, line 2)
              i = 2  (step 25, line 5)  i := i + 1  …
            line 4 did not run: i > 5 was false, with i = 1  (step 21, line 3)
              i = 1  (step 13, line 5)  i := i + 1  …
            line 1 did run  (step 1, line 1)
            error: no statement starts on line 6; one does on line 5
            error: there is no rule `x` in force; Tab or `whilst rules` lists them
        "#]],
    );
}

#[test]
fn a_value_that_set_gave_is_spared_only_by_later_tests() {
    let program = "x := 0;\nif x > 0 then x := 1;\nif x > 9 then x := 2";
    let mut debugger = after("", program, "break 3 | continue | set x = 5");
    assert_eq!(ask(&mut debugger, "why x")["origin"]["despite"], Value::Null);
    run(&mut debugger, "goto end").unwrap();
    let despite: Value = gist(&ask(&mut debugger, "why x")["origin"]["despite"]);
    assert_eq!(despite, json!([3, "x > 9", false, [["x", 5]]]));
}

#[test]
fn a_long_loop_that_has_no_bearing_is_not_replayed() {
    let program = "x := 0; y := 0;\nif y == 0 then {\nif y > 0 then x := 1;\ni := 0; while i < 90000 do i := i + 1;\ny := x\n}";
    let mut debugger = after("", program, "goto end");
    let mut pulses: u32 = 0;
    let mut count = |_: &dyn crate::semantics::Machine| {
        pulses += 1;
        true
    };
    let Ok(Reply::Origin(y)) = debugger.execute(Command::parse("why y").unwrap(), &mut count)
    else {
        panic!("no answer");
    };
    let causes: Vec<Cause> = debugger.causes(&y, &mut count).unwrap();
    // A scan pulses every 64 steps, and the loop takes 810,000.
    assert!(pulses < 100, "{pulses}");
    let line = |cause: &Cause| debugger.loaded().source.line_of(cause.span().unwrap().start);
    assert_eq!((line(&causes[0]), line(&causes[1].named()[0])), (2, 3));
}

#[test]
fn the_backward_search_agrees_with_a_record_of_every_decision() {
    for rules in RULE_SETS {
        let mut debugger = after(rules, &PRIMES.replace("n := 20", "n := 9"), "goto end");
        let flow = debugger.loaded().program.flow().unwrap();
        // Each decision's step, the part that it chose and the part that it passed over.
        let mut record: Vec<(u64, Option<Span>, Option<Span>)> = Vec::new();
        for step in 0..=debugger.step() {
            run(&mut debugger, &format!("goto {step}")).unwrap();
            for name in ["prime", "count", "j", "n"] {
                let Ok(Reply::Origin(cause)) = run(&mut debugger, &format!("why {name}")) else {
                    continue;
                };
                let (written, write): (u64, Span) = (cause.step(), cause.span().unwrap());
                let assigns = |part: Span| {
                    (flow.assignments.iter())
                        .any(|each| &*each.variable == name && part.holds(each.span))
                };
                let because = record.iter().rfind(|(at, chosen, _)| {
                    *at <= written && chosen.is_some_and(|part| part.holds(write))
                });
                let despite = record
                    .iter()
                    .rfind(|(at, _, other)| *at > written && other.is_some_and(assigns));
                let expected: Vec<u64> =
                    because.into_iter().chain(despite).map(|found| found.0).collect();
                let [because, _, despite] = cause.tests();
                let found: Vec<u64> =
                    because.into_iter().chain(despite).map(|it| it.step).collect();
                assert_eq!(found, expected, "why {name} at step {step} under `{rules}`");
            }
            if let Some(decision) = debugger.at().decisions().unwrap().decides() {
                let test = flow
                    .conditionals
                    .iter()
                    .find(|each| each.span == decision.conditional)
                    .unwrap();
                record.push((step + 1, test.part(decision.value), test.part(!decision.value)));
            }
        }
        // The outer loop is tested 9 times and `if prime` 8. The inner loop goes round once for each of 5 to 9.
        assert_eq!(record.len(), 9 + 8 + (8 + 5) + 5, "{rules}");
    }
}

#[test]
fn the_slice_has_the_lines_that_had_a_share() {
    let lines = |program: &str, commands: &str, question: &str| -> Vec<usize> {
        let mut debugger = after("", program, commands);
        let Ok(Reply::Origin(root)) = run(&mut debugger, question) else { panic!("no answer") };
        let parts: BTreeSet<Span> = debugger.slice(&[root], &mut |_| true).unwrap();
        parts.iter().map(|span| debugger.loaded().source.line_of(span.start)).collect()
    };
    // Up to 4 the inner loop never goes round. For 5 it does, and line 11 passes over line 12.
    assert_eq!(lines(PRIMES, "goto 97", "why count"), [2, 3, 5, 7, 8, 9, 10, 12, 18, 19, 24]);
    assert_eq!(
        lines(PRIMES, "goto 150", "why count"),
        [2, 3, 5, 7, 8, 9, 10, 11, 12, 16, 18, 19, 24]
    );
    // Line 5 ran only in the first of 2,000 iterations, far beyond the causes that are looked up.
    let long = "s := 0;\nu := 0;\ni := 0;\nwhile i < 2000 do {\nif i == 0 then s := 9;\ns := s + 1;\nu := u + s;\ni := i + 1\n}";
    assert_eq!(lines(long, "goto end", "why s"), [1, 3, 4, 5, 5, 6, 8]);
}

#[test]
fn switching_the_rules_keeps_displays_and_says_what_is_lost() {
    let mut debugger = after("", "x := 1; y := 2", "display x + 1 | break rule SS-VAR | goto end");
    let mut loader = crate::load::Loader::default();
    let Ok(Reply::Switched(lost)) = debugger.switch_rules(&mut loader, "nielson", false) else {
        panic!("no switch");
    };
    assert_eq!((lost, debugger.step()), (vec!["break rule SS-VAR".to_owned()], 0));
    assert_eq!(
        ask(&mut debugger, "step")["displays"],
        json!([{"expression": "x + 1", "value": 2}])
    );
    assert!(debugger.switch_rules(&mut loader, "nielson,imp", false).is_err());
    assert_eq!(loader.flags.rules, ["nielson"]);
}

#[test]
fn every_command_has_a_page_whose_examples_are_commands() {
    for usage in COMMANDS {
        assert_eq!(usage.forms().count(), usage.arguments.split(" | ").count());
        let page: Vec<String> = usage.manual();
        let examples = page.iter().filter_map(|line| line.strip_prefix("  :"));
        let examples: Vec<&str> =
            examples.filter_map(|line| line.get(..20).unwrap_or(line).split("  ").next()).collect();
        assert!(
            !examples.is_empty() && page.iter().all(|line| line.chars().count() <= 76),
            "{}",
            usage.name
        );
        for example in examples {
            assert!(Command::parse(example).is_ok(), "{example}");
        }
    }
}
