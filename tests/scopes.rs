//! Breakpoints, watches and `why` among parameters, local variables and bindings that hide one another.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

const CLOSURES: &str = "tests/rules/closures.rules";

/// The reply to each command. With no rules named, they are the default ones.
fn replies(rules: &str, program: &str, commands: &[&str]) -> Vec<Value> {
    let output = cargo_bin_cmd!("whilst")
        .args(["debug", "--batch", "--format", "json", "-e", program])
        .args(["--rules", rules].iter().filter(|_| !rules.is_empty()))
        .args(commands.iter().flat_map(|command| ["-x", command]))
        .output()
        .unwrap();
    let text: String = String::from_utf8(output.stdout).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The steps at which a breakpoint stops, which must be the same both ways.
#[track_caller]
fn stops(program: &str, breakpoint: &str) -> Vec<u64> {
    let [forward, mut backward] = [("goto start", "continue"), ("goto end", "reverse-continue")]
        .map(|(from, motion)| {
            let commands: Vec<&str> = [from, breakpoint].into_iter().chain([motion; 12]).collect();
            let all: Vec<Value> = replies("", program, &commands);
            let hits = all.iter().filter(|reply| reply["command"] == motion);
            let hits = hits.take_while(|it| it["stop"] == "breakpoint" || it["stop"] == "watch");
            hits.map(|reply| reply["step"].as_u64().unwrap()).collect::<Vec<u64>>()
        });
    backward.reverse();
    assert_eq!(forward, backward);
    forward
}

fn why(rules: &str, program: &str, step: &str, name: &str) -> Value {
    let commands = [&format!("goto {step}")[..], &format!("why {name}")];
    replies(rules, program, &commands).pop().unwrap()["origin"].take()
}

fn causes(origin: &Value) -> Vec<&str> {
    let reads = origin["reads"].as_array().unwrap().iter();
    reads.map(|read| read["variable"].as_str().unwrap()).collect()
}

#[test]
fn reading_a_local_variable_does_not_start_its_declaration() {
    let program: &str = "g := 0;\nfun f(x) {\nvar y := x;\ng := y;\nreturn y };\nr := f(3)";
    assert_eq!(stops(program, "break 2"), [2]);
    assert_eq!(stops(program, "break 3"), [6]);
    assert_eq!(stops(program, "break 3 if x = 3"), [6]);
}

#[test]
fn parameters_come_and_go_together() {
    let program: &str = "a := 0; fun f(n, a) { return n + a }; r := f(1, 5)";
    assert_eq!(stops(program, "break if n > a"), [0; 0]);
    assert_eq!(stops(program, "break if n < a"), [5]);
    let nested: &str = "fun f(b) { return 0 }; fun g(a) { return f(7) }; a := 1; g(10)";
    assert_eq!(stops(nested, "break if a == 1"), [5, 9, 13]);
}

#[test]
fn a_watch_does_not_see_the_global_between_two_calls() {
    let program: &str = "n := 100; fun f(n) { if n > 0 then f(n - 1) }; f(2)";
    // The calls begin at steps 5, 12 and 19, and their parameters end at steps 24, 26 and 28.
    assert_eq!(stops(program, "watch n"), [1, 5, 12, 19, 24, 26, 28]);
}

#[test]
fn an_argument_can_be_used_before_it_is_bound_but_not_set() {
    let program: &str = "a := 3; fun f(a) { return 0 }; fun g() { return a }; f([7, 8])";
    let commands = ["break rule SS-DECLARE", "continue", "print a[1] + g()", "set a = 1"];
    let all: Vec<Value> = replies("", program, &commands);
    assert_eq!(all[2]["value"], 11);
    assert!(all[3].to_string().contains("yet to bind `a`"), "{}", all[3]);
}

#[test]
fn a_parameter_comes_from_its_own_argument() {
    for rules in ["", "textbook", "nielson", "imp"] {
        let program: &str = "p := 1; q := 2; t := 3; fun f(a, b, c) { r := a + b + c }; \
                             call f(p, 4, q + t)";
        let origin: Value = why(rules, program, "end", "r");
        let each: Vec<Vec<&str>> = origin["reads"].as_array().unwrap().iter().map(causes).collect();
        assert_eq!(each, [vec!["p"], vec![], vec!["q", "t"]], "{rules}");
    }
    let program: &str = "p := 1; q := 2; fun g() { return q }; fun f(a, b) { r := b }; f(p, g())";
    assert_eq!(causes(&why("", program, "end", "r")["reads"][0]), ["q"]);
    let unbound: &str = "p := 1; q := 2; fun f(a, b) { r := a }; f(p, q)";
    assert_eq!(causes(&why("", unbound, "9", "b")), ["q"]);
}

#[test]
fn a_binding_that_comes_back_keeps_its_origin() {
    let closure: &str = "let x = 1 in let f = fn y => x in let x = 10 in f x";
    for (program, step, value, written) in [
        ("let x = 1 in (let x = 2 in x) + x", "2", 2, 2),
        ("let x = 1 in (let x = 2 in x) + x", "4", 1, 1),
        ("let x = 1 in (let x = 1 in x) + x", "2", 1, 2),
        ("let x = 1 in (let x = 1 in x) + x", "4", 1, 1),
        (closure, "5", 1, 1),
        (closure, "6", 10, 3),
    ] {
        let origin: Value = why(CLOSURES, program, step, "x");
        let found: Value = json!([origin["value"], origin["step"], origin["reads"]]);
        assert_eq!(found, json!([value, written, []]), "{program} at {step}");
    }
    let argument: Value = why(CLOSURES, closure, "5", "y");
    assert_eq!(json!([argument["step"], argument["reads"][0]["step"]]), json!([5, 3]));
}
