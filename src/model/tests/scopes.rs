//! A declared variable is no other variable of the same name, in whatever order a program runs.

use super::{load, under};
use crate::inquiry::graph::{Bounds, Graph};

/// `expected` lists the stores that it can end with.
#[track_caller]
fn check(rules: &[&'static str], text: &str, expected: &[&str]) {
    let program = load(text, "", &under(rules), &[]);
    let mut graph = Graph::default();
    graph.explore(&mut program.search(), program.first.clone(), Bounds::USUAL, &mut |_, _, _| true);
    let mut stores: Vec<String> = Vec::new();
    for ending in &graph.endings {
        let bindings = program.printer.bindings(ending.store.as_ref().unwrap());
        // The programs here name their functions `f`.
        let variables = bindings.iter().filter(|(name, _)| &***name != "f");
        let entries: Vec<String> =
            variables.map(|(name, value)| format!("{name}={value}")).collect();
        stores.push(entries.join(" ") + if ending.value.is_some() { "" } else { " stuck" });
    }
    stores.sort();
    stores.dedup();
    assert_eq!(stores, expected, "{text}");
}

#[test]
fn a_thread_has_the_variables_that_it_declares_to_itself() {
    for rules in [&[][..], &["textbook"], &["nielson"], &["imp"]] {
        check(rules, "{ var t := 1; a := t } par { var t := 2; b := t }", &["a=1 b=2"]);
    }
    for text in [
        "var t := 1; a := t par var t := 2; b := t",
        "{ if true then { int t = 1; a = t } } || { for (int t = 2; t < 3; t++) b = t }",
        "spawn { var t := 1; a := t }; spawn { var t := 2; b := t }",
        "{ proc p is a := 1; call p } par { proc p is b := 2; call p }",
        "fun f(n) { var t := n; t }; { a := f(1) } par { b := f(2) }",
    ] {
        check(&[], text, &["a=1 b=2"]);
    }
    check(&[], "{ var t := 1; a := t } par { t := 2 }", &["a=1 t=2"]);
    check(&[], "spawn { var t := 1; a := t }; var t := 2; b := t", &["a=1 b=2 t=2"]);
}

#[test]
fn threads_share_what_is_declared_before_them() {
    check(&[], "var x := 0; { x := x + 1 } par { x := x + 2 }", &["x=1", "x=2", "x=3"]);
    check(&[], "var x := 1; a := 1 par x := 2", &["a=1 x=1", "a=1 x=2"]);
}

#[test]
fn a_spawned_thread_keeps_the_variable_of_the_block_that_it_started_in() {
    check(&[], "{ var t := 1; spawn a := t }; { var t := 2; b := t }", &["a=1 b=2 t=1"]);
    let text = "a := 0; for i := 1 to 2 do { var t := i; spawn { if t == 1 then a := 1 } }";
    check(&[], text, &["a=1 i=2"]);
}

#[test]
fn a_declaration_hides_what_an_earlier_turn_of_its_loop_assigned() {
    let text = "for i := 1 to 2 do { { var t := 1; skip }; if i == 1 then t := 5 else a := t }";
    check(&[], text, &["a=5 i=2 t=5"]);
}

#[test]
fn a_declaration_hides_what_a_function_assigns_outside_its_own_declaration() {
    let text = "fun f() { { var x := 1; skip }; x := 7 }; { var x := 2; f(); a := x }";
    check(&[], text, &["a=2 x=7"]);
}
