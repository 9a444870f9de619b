//! Where order is left open, by a set or by `unordered`, no verdict rests on the order that whilst happens to take.

#[path = "support/goals.rs"]
mod goals;

use goals::{check, marked, whilst, with_file};

const KEYS: &str = "x ::= name\nn ::= integer\nL ::= [x, …]\ns ::= {x ↦ n}\n\
    judgement s keys L gives L\njudgement s names L gives L\njudgement s starts x gives nothing\n\
    judgement s lacks L gives nothing\n\n\
    L = dom(s)\n--- Keys\ns keys L\n\n--- Names\ns names dom(s)\n\n\
    s keys [x, x₁…]\n--- Starts\ns starts x\n\nnot (s keys L)\n--- Lacks\ns lacks L\n";

#[test]
fn a_list_has_the_elements_of_a_set_in_any_order() {
    let cases = [
        ("{p ↦ 1, q ↦ 2} keys ?", "[p, q]"),
        ("{p ↦ 1, q ↦ 2} keys [q, p]", "[q, p]"),
        ("{p ↦ 1, q ↦ 2} keys [q]", "no"),
        ("{p ↦ 1, q ↦ 2} keys [q, r]", "no"),
        ("{p ↦ 1, q ↦ 2} names [q, p]", "[q, p]"),
        ("{p ↦ 1, q ↦ 2} names [q]", "no"),
        ("{p ↦ 1, q ↦ 2, r ↦ 3} starts r", "yes"),
        ("{p ↦ 1, q ↦ 2, r ↦ 3} starts z", "no"),
        ("{p ↦ 1, q ↦ 2} lacks [q, p]", "no"),
        ("{p ↦ 1, q ↦ 2} lacks [q]", "yes"),
    ];
    with_file(KEYS, |rules| {
        check(rules, &cases);
        let trees = ["keys [q, p]  by Keys", "names [q, p]  by Names", "keys [q]  by Keys"];
        assert_eq!(trees.map(|it| marked(rules, &format!("{{p ↦ 1, q ↦ 2}} {it}"))), [0, 0, 1]);
    });
}

/// There are 20! orders.
#[test]
fn an_order_that_the_goal_has_is_found_at_once() {
    let names: Vec<String> = (0..20).map(|it| format!("x{it}")).collect();
    let backward: Vec<&str> = names.iter().rev().map(String::as_str).collect();
    let list: String = format!("[{}]", backward.join(", "));
    let goal: String = format!("{{{} ↦ 0}} keys {list}", names.join(" ↦ 0, "));
    with_file(KEYS, |rules| check(rules, &[(&goal, &list)]));
}

#[test]
fn a_run_takes_another_order_only_where_it_would_be_stuck() {
    let rules = "e ::= all s | last x s | L\nx ::= name\nn ::= integer\nL ::= [x, …]\ns ::= {x ↦ n}\n\
        small steps e → e′\nstart e\nfinal L\n\nL = dom(s)\n--- All\nall s → L\n\n\
        L = dom(s)    L = [x₁…, x]\n--- Last\nlast x s → L\n";
    let cases = [
        ("last p {p ↦ 1, q ↦ 2} →* ?", "[q, p]"),
        ("all {p ↦ 1, q ↦ 2} →* ?", "[p, q]"),
        ("all {p ↦ 1, q ↦ 2} →* [q, p]", "yes"),
        ("last p {p ↦ 1, q ↦ 2} →* [p, q]", "no"),
    ];
    with_file(rules, |rules| check(rules, &cases));
}

#[test]
fn a_scheme_may_bind_its_names_in_any_order() {
    let cases = [
        ("'a → 'b closes to ∀x y. 'y → 'x", "∀b a. 'a → 'b"),
        ("'a → 'b closes to ∀x y. 'x → 'x", "no"),
    ];
    let rules = "τ ::= 'α | τ → τ\nσ ::= τ | ∀α₁ … αₙ. τ\nα ::= name\n∀α₁ … αₙ. τ binds α… in τ\n\
        judgement τ closes to σ gives σ\n\nα… = fv(τ)\n--- Close\nτ closes to ∀α…. τ\n";
    with_file(rules, |rules| check(rules, &cases));
}

#[test]
fn an_unordered_context_with_a_name_twice_gives_no_verdict_on_that_name() {
    let grammar =
        "x ::= name\nT ::= a | b\nΓ ::= ∅ | Γ, x : T\nunordered Γ\njudgement Γ ⊢ x : T\n\n";
    for rule in ["--- Var\nΓ, x : T ⊢ x : T\n", "x : T ∈ Γ\n--- Var\nΓ ⊢ x : T\n"] {
        with_file(&[grammar, rule].concat(), |rules| {
            check(rules, &[("y:a, z:a, y:b ⊢ z : ?", "a"), ("y:a, y:a ⊢ y : ?", "a")]);
            for goal in ["y:a, y:b ⊢ y : a", "y:a, y:b ⊢ y : b"] {
                let (code, said) = whilst(&["derive", "--rules", rules, "--goal", goal]);
                assert!(code == 3 && said.contains("two entries for one name"), "{said}");
            }
        });
    }
}

#[test]
fn a_labelled_sequent_has_many_formulas_at_one_label() {
    let rules = "w ::= name\nA, B ::= p | q | A ∧ A\nΓ ::= ∅ | Γ, w : A\nunordered Γ\n\
        judgement Γ ⊢ w : A gives nothing\n\n--- Ax\nΓ, w : A ⊢ w : A\n\n\
        Γ, w : A, w : B ⊢ w′ : A′\n--- And\nΓ, w : A ∧ B ⊢ w′ : A′\n";
    with_file(rules, |rules| {
        check(rules, &[("u : p ∧ q ⊢ u : p", "yes"), ("u : p ∧ q ⊢ u : q", "yes")])
    });
}
