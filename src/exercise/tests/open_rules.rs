//! Trees under rules that are no algorithm, and trees with metavariables in them.

use super::choices::FUNCTIONS;
use super::{Assignment, assignment, check_all};
use crate::exercise::Builder;

const FUNCTIONS_WITH_SCHEMES: &str = "
e ::= x | n | λx. e | e e | let x = e in e
x ::= name
α ::= name
n ::= integer
τ ::= α | int | τ → τ
Γ ::= {x ↦ σ}
λx. e binds x in e
let x = e₁ in e₂ binds x in e₂
judgement Γ ⊢ e : σ

--- Int
Γ ⊢ n : int

Γ, x : τ₁ ⊢ e : τ₂
--- Abs
Γ ⊢ λx. e : τ₁ → τ₂

Γ ⊢ e₁ : τ₁ → τ₂    Γ ⊢ e₂ : τ₁
--- App
Γ ⊢ e₁ e₂ : τ₂
";

fn with_schemes(rest: &str) -> Assignment<'static> {
    assignment(format!("{FUNCTIONS_WITH_SCHEMES}\n{rest}").leak())
}

const DECLARATIVE: &str = "
σ ::= τ | ∀α. σ
∀α. σ binds α in σ

x : σ ∈ Γ
--- Var
Γ ⊢ x : σ

Γ ⊢ e : ∀α. σ
--- Inst
Γ ⊢ e : [τ/α]σ

Γ ⊢ e : σ    α ∉ fv(Γ)
--- Gen
Γ ⊢ e : ∀α. σ
";

const LET: &str = "
σ ::= τ | ∀α₁ … αₙ. τ
∀α…. τ binds α… in τ

Γ ⊢ e₁ : τ₁    {α₁, …, αₙ} = fv(τ₁) ∖ fv(Γ)    Γ, x : ∀α₁ … αₙ. τ₁ ⊢ e₂ : τ₂
--- Let
Γ ⊢ let x = e₁ in e₂ : τ₂
";

const INSTANCE_IN_RESULT: &str = "
Γ(x) = ∀α₁ … αₙ. τ
--- Var
Γ ⊢ x : [τ₁/α₁, …, τₙ/αₙ]τ
";

const INSTANCE_AS_JUDGEMENT: &str = "
judgement σ ⊑ τ

--- Inst
∀α₁ … αₙ. τ ⊑ [τ₁/α₁, …, τₙ/αₙ]τ

Γ(x) = σ    σ ⊑ τ
--- Var
Γ ⊢ x : τ
";

const LET_WITH_ANY_NAMES: &str = "
σ ::= τ | ∀α₁ … αₙ. τ
∀α…. τ binds α… in τ

Γ ⊢ e₁ : τ₁    α… ∉ fv(Γ)    Γ, x : ∀α…. τ₁ ⊢ e₂ : τ₂
--- Let
Γ ⊢ let x = e₁ in e₂ : τ₂
";

#[test]
fn what_a_rule_leaves_open_is_read_off_the_tree() {
    check_all(
        &with_schemes(DECLARATIVE),
        &[
            ("⊢ λx. x : int → int by Abs\n  x : int ⊢ x : int by Var", "2 complete"),
            ("⊢ λx. x : ?a → ?a by Abs\n  x : ?a ⊢ x : ?a by Var", "2 complete"),
            ("⊢ λx. x : ?a → ?b by Abs\n  x : ?a ⊢ x : ?b by Var", "line 2 wrong-result"),
            ("⊢ λx. x : a → b by Abs\n  x : a ⊢ x : a by Var", "line 1 wrong-result"),
            ("⊢ λx. 1 : a → int by Abs\n  x : b ⊢ 1 : int by Int", "line 1 wrong-premise"),
            ("⊢ λx. x : a → a by Abs", "line 1 missing-premise"),
        ],
    );
}

#[test]
fn only_what_the_context_lacks_is_generalised() {
    let identity: &str = "\n  ⊢ λx. x : a → a by Abs\n    x : a ⊢ x : a by Var";
    check_all(
        &with_schemes(DECLARATIVE),
        &[
            (&format!("⊢ λx. x : ∀a. a → a by Gen{identity}"), "3 complete"),
            (&format!("⊢ λx. x : ∀b. b → b by Gen{identity}"), "3 complete"),
            (&format!("⊢ λx. x : ∀b. a → a by Gen{identity}"), "3 complete"),
            (&format!("⊢ λx. x : ∀b. a → b by Gen{identity}"), "line 1 wrong-result"),
            ("x : a ⊢ x : ∀a. a by Gen\n  x : a ⊢ x : a by Var", "line 1 side-condition"),
            ("x : a ⊢ x : ∀b. b by Gen\n  x : a ⊢ x : a by Var", "line 1 side-condition"),
            ("x : a ⊢ x : ∀b. a by Gen\n  x : a ⊢ x : a by Var", "2 complete"),
        ],
    );
    let tree = |context: &str, scheme: &str| {
        format!(
            "{context} ⊢ let k = λx. λy. x in 1 : int by Let
  {context} ⊢ λx. λy. x : a → b → a by Abs
    {context}, x : a ⊢ λy. x : b → a by Abs
      {context}, x : a, y : b ⊢ x : a by Var
  {context}, k : {scheme} ⊢ 1 : int by Int"
        )
    };
    for (rule, fewer) in [(LET, "line 1 wrong-premise"), (LET_WITH_ANY_NAMES, "5 complete")] {
        check_all(
            &with_schemes(&[rule, INSTANCE_IN_RESULT].concat()),
            &[
                (&tree("z : int", "∀a b. a → b → a"), "5 complete"),
                (&tree("z : int", "∀b a. a → b → a"), "5 complete"),
                (&tree("z : int", "∀c d. d → c → d"), "5 complete"),
                (&tree("z : b", "∀a. a → b → a"), "5 complete"),
                (&tree("z : b", "∀a b. a → b → a"), "line 1 wrong-premise"),
                (&tree("z : int", "∀a. a → b → a"), fewer),
                (&tree("z : int", "a → b → a"), fewer),
            ],
        );
    }
}

#[test]
fn an_instance_puts_one_type_for_each_bound_name() {
    let declarative = |instance: &str| {
        format!("i : ∀a. a → a ⊢ i : {instance} by Inst\n  i : ∀a. a → a ⊢ i : ∀a. a → a by Var")
    };
    check_all(
        &with_schemes(DECLARATIVE),
        &[
            (&declarative("int → int"), "2 complete"),
            (&declarative("(a → b) → a → b"), "2 complete"),
            (&declarative("int → a"), "line 1 wrong-result"),
        ],
    );
    let context: &str = "k : ∀a b. a → b → c → a";
    for (instance, is_right) in [
        ("int → (b → a) → c → int", true),
        ("b → a → c → b", true),
        ("int → int → c → a", false),
        ("int → int → int → int", false),
        ("int", false),
    ] {
        let verdict = |right, wrong| if is_right { right } else { wrong };
        let leaf: String = format!("{context} ⊢ k : {instance} by Var");
        let aside: String = format!("{leaf}\n  ∀a b. a → b → c → a ⊑ {instance} by Inst");
        check_all(
            &with_schemes(&[LET, INSTANCE_IN_RESULT].concat()),
            &[(&leaf, verdict("1 complete", "line 1 wrong-result"))],
        );
        let found: String =
            super::brief(&with_schemes(&[LET, INSTANCE_AS_JUDGEMENT].concat()), &aside);
        assert!(found.starts_with(verdict("2 complete", "line 2 ")), "{aside}: {found}");
    }
}

#[test]
fn a_metavariable_stands_for_any_term() {
    check_all(
        &assignment(FUNCTIONS),
        &[
            ("Γ ⊢ λx: τ. x : τ → τ by T-Fun\n  Γ, x : τ ⊢ x : τ by T-Var", "2 complete"),
            ("Gamma |- \\x: τ1. x : τ₁ -> τ₁\n  Γ[x ↦ τ1] |- x : τ1", "2 complete"),
            ("Γ₁ = Γ, x : int\nΓ ⊢ λx: int. x : int → int\n  Γ₁ ⊢ x : int", "2 complete"),
            ("Γ = ∅\nΓ ⊢ λx: int. x : int → int\n  x : int ⊢ x : int", "2 complete"),
            ("Γ ⊢ λx: int. x : int → int\n  x : int ⊢ x : int", "line 1 wrong-premise"),
            ("Γ ⊢ λx: τ. x : τ → τ′\n  Γ, x : τ ⊢ x : τ′", "line 2 wrong-result"),
            ("Γ ⊢ x : int by T-Var", "line 1 side-condition"),
        ],
    );
    let generalised: &str =
        "Γ ⊢ λx. x : ∀a. a → a by Gen\n  Γ ⊢ λx. x : a → a by Abs\n    Γ, x : a ⊢ x : a by Var";
    check_all(&with_schemes(DECLARATIVE), &[(generalised, "line 1 limit")]);
}

#[test]
fn a_root_may_be_any_instance_of_the_goal() {
    let tree = |context: &str, own: &str| {
        format!("{context} ⊢ λx. x : {own} → {own}\n  {context}, x : {own} ⊢ x : {own}")
    };
    for (goal, context, own, verdict) in [
        ("⊢ λx. x : ?a → ?a", "∅", "int", "2 complete"),
        ("⊢ λx. x : ?a → ?b", "∅", "a", "2 complete"),
        ("⊢ λx. x : ?a → int", "∅", "a", "line 1 wrong-start"),
        ("⊢ ?e : a → a", "∅", "a", "2 complete"),
        ("⊢ ?e : a → a", "∅", "b", "line 1 wrong-start"),
        ("⊢ ?e : a → a", "y : a", "a", "line 1 wrong-start"),
        ("⊢ λx. x : ?", "Γ", "a", "2 complete"),
        ("Γ ⊢ λx. x : ?", "Γ", "a", "2 complete"),
        ("Γ ⊢ λx. x : ?", "∅", "a", "line 1 wrong-start"),
    ] {
        let assignment = Assignment { goal: Some(goal), ..with_schemes(DECLARATIVE) };
        check_all(&assignment, &[(&tree(context, own), verdict)]);
    }
}

#[test]
fn what_a_tree_leaves_out_is_inferred() {
    check_all(
        &assignment(include_str!("../../../rules/ml.rules")),
        &[
            ("⊢ (λx. x) 1 : int by T-APP\n  …", "1 so far"),
            ("⊢ (λx. x) 1 : bool by T-APP\n  …", "line 1 wrong-result"),
            ("⊢ (λx. x) 1 : int by T-APP\n  …\n  ⊢ 1 : int", "2 so far"),
            ("⊢ (λx. x) 1 : int by T-APP\n  ⊢ λx. x : ?\n  ⊢ 1 : int", "3 so far"),
            ("⊢ λx. x : ?a → ?b\n  …", "line 1 wrong-result"),
        ],
    );
}

#[test]
fn the_quiz_builds_the_most_general_tree() {
    let play = |rules: &'static str, goal: &str, answers: &[(&str, bool)]| {
        let mut builder =
            Builder::of_goal(&Assignment { goal: Some(goal), ..assignment(rules) }).unwrap();
        for &(answer, is_right) in answers {
            let said = match builder.rules().into_iter().find(|it| it.name == answer) {
                Some(rule) => builder.pick(rule),
                None => builder.give(answer),
            };
            assert_eq!(
                said.clone().map(|it| it.is_ok()),
                Ok(is_right),
                "{goal} « {answer}: {said:?}"
            );
        }
        assert_eq!(builder.current(), None, "{goal}");
    };
    let ml: &str = include_str!("../../../rules/ml.rules");
    let identity = [
        ("T-APP", false),
        ("T-ABS", true),
        ("T-VAR", true),
        ("int", false),
        ("?a", true),
        ("a → b", false),
        ("a -> a", true),
    ];
    play(ml, "⊢ λx. x : ?", &identity);
    let instance = [
        ("T-APP", true),
        ("T-VAR", true),
        ("int → bool", false),
        ("bool → bool", true),
        ("T-INT", true),
        ("int", true),
        ("int", true),
    ];
    play(ml, "i : ∀a. a → a ⊢ i 1 : ?", &instance);
    let triple = [("SKIP", false), ("SEQ", true), ("ASSIGN", true), ("SKIP", true)];
    play(include_str!("../../../rules/hoare.rules"), "{1 = 1} x := 1; skip {x = 1}", &triple);
}

const QUANTIFIERS: &str = "
A, C ::= P(t) | ∀x. A | ∃x. A
t ::= x | f(t)
x ::= name
Γ ::= ∅ | Γ, A
∀x. A binds x in A
∃x. A binds x in A
judgement Γ ⊢ A

A ∈ Γ
--- Ax
Γ ⊢ A

Γ ⊢ A    x ∉ fv(Γ)
--- ∀I
Γ ⊢ ∀x. A

Γ ⊢ ∀x. A
--- ∀E
Γ ⊢ A[t/x]

Γ ⊢ A[t/x]
--- ∃I
Γ ⊢ ∃x. A

Γ ⊢ ∃x. A    Γ, A ⊢ C    x ∉ fv(Γ)    x ∉ fv(C)
--- ∃E
Γ ⊢ C
";

#[test]
fn an_eigenvariable_is_any_name_that_does_not_escape() {
    let unpacked = |context: &str, name: &str| {
        format!(
            "{context} ⊢ ∃y. P(y) by ∃E
  {context} ⊢ ∃x. P(f(x)) by Ax
  {context}, P(f({name})) ⊢ ∃y. P(y) by ∃I
    {context}, P(f({name})) ⊢ P(f({name})) by Ax"
        )
    };
    let escaped: &str =
        "∃x. P(x) ⊢ P(z) by ∃E\n  ∃x. P(x) ⊢ ∃x. P(x) by Ax\n  ∃x. P(x), P(z) ⊢ P(z) by Ax";
    let general: &str =
        "∀x. P(x) ⊢ ∀y. P(f(y)) by ∀I\n  ∀x. P(x) ⊢ P(f(z)) by ∀E\n    ∀x. P(x) ⊢ ∀x. P(x)";
    let rules = assignment(QUANTIFIERS);
    check_all(
        &rules,
        &[
            (&unpacked("∃x. P(f(x))", "x"), "4 complete"),
            (&unpacked("∃x. P(f(x))", "y"), "4 complete"),
            (&unpacked("∃x. P(f(x))", "z"), "4 complete"),
            (&unpacked("P(z), ∃x. P(f(x))", "z"), "line 1 wrong-premise"),
            (general, "3 complete"),
            ("P(x) ⊢ ∀x. P(x) by ∀I\n  P(x) ⊢ P(x) by Ax", "line 1 wrong-premise"),
        ],
    );
    let verdict: String = super::brief(&rules, escaped);
    assert!(["line 1 side-condition", "line 1 wrong-premise"].contains(&&*verdict), "{verdict}");
}
