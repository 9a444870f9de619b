//! `derive --goal` with unknowns, and under rules that are no algorithm.

#[expect(dead_code, reason = "other tests use the rest")]
#[path = "support/goals.rs"]
mod goals;

use goals::{check, whilst, with_file};

#[track_caller]
fn says(rules: &str, goal: &str, more: &[&str], exit: i32, texts: &[&str]) {
    let (code, said) = whilst(&[&["derive", "--rules", rules, "--goal", goal], more].concat());
    assert!(code == exit && texts.iter().all(|it| said.contains(it)), "{goal}: {code}\n{said}");
}

const ORDER: &str = "S, T, U ::= Top | Real | Int | Nat | T → T\njudgement S <: T\n\n--- REFL\nS <: S\n\n\
    S <: U    U <: T\n--- TRANS\nS <: T\n\n--- TOP\nS <: Top\n\n--- NAT\nNat <: Int\n\n--- INT\nInt <: Real\n\n\
    T₁ <: S₁    S₂ <: T₂\n--- ARROW\nS₁ → S₂ <: T₁ → T₂\n";

#[test]
fn an_answer_is_the_most_general() {
    check(
        "ml",
        &[
            ("⊢ λf. λg. λx. f x (g x) : ?", "(?a → ?b → ?c) → (?a → ?b) → ?a → ?c"),
            ("⊢ λx. x : int → ?", "int → int"),
            ("⊢ λx. λy. x : ?t → ?", "?t → ?a → ?t"),
            ("⊢ λx. λy. x : ?a → ?a", "no"),
            ("⊢ λy. let k = λx. y in (k 1, k true) : ?", "?a → ?a × ?a"),
            ("⊢ λf. let g = f in (g 1, g true) : ?", "no"),
            ("k : ∀'a 'b. 'a → 'b → 'a ⊢ k 1 : ?", "?a → int"),
            ("⊢ λx. x : 'a → 'b", "no"),
        ],
    );
    says("curry", "⊢ ? : a → b → a", &[], 0, &["⊢ λx1. λx2. x1 : a → b → a"]);
    says("curry", "? ⊢ x : a", &[], 0, &["x : a ⊢ x : a"]);
}

#[test]
fn a_no_has_its_reason() {
    let clash: &str = "`i` is `int → ?a` because of `i 1`, and `bool → ?b` because of `i true`";
    says("ml", "⊢ λi. (i 1, i true) : ?", &[], 1, &[clash]);
    says(
        "ml",
        "⊢ λx. x x : ?",
        &[],
        1,
        &["a type would contain itself: `?a` would have to be `?a → ?b`"],
    );
    says(
        "ml",
        "⊢ 1 + true : ?",
        &[],
        1,
        &["`bool`, which comes from `true`, clashes with `int`", "--goal:1:7"],
    );
    says(
        "ml",
        "⊢ λx. y : ?",
        &["--format", "json"],
        1,
        &[r#""failed_premise":"the context has no entry for `y`""#],
    );
}

#[test]
fn transitivity_is_decided_where_the_goals_are_finitely_many() {
    with_file(ORDER, |rules| {
        says(rules, "Real → Nat <: Nat → Real", &[], 0, &["TRANS", "ARROW"]);
        says(rules, "Real <: Nat", &[], 1, &["every way to apply the rules has been tried"]);
        says(
            rules,
            "Nat <: ?",
            &["--all"],
            0,
            &["Nat <: Real", "4 answers, and there are no others"],
        );
        says(rules, "Nat <: ?", &["--all", "2"], 0, &["2 answers, and there may be more"]);
    });
}

#[test]
fn a_search_that_is_cut_short_or_has_guessed_is_undecided() {
    says(
        "curry",
        "⊢ ? : a",
        &["--max-steps", "50"],
        3,
        &["undecided, since the search has stopped after"],
    );
    let rules: &str = "n ::= integer\njudgement n square\n\nn = n₁ * n₁\n--- SQUARE\nn square\n";
    with_file(rules, |rules| {
        says(rules, "49 square", &[], 0, &["49 = 7 * 7"]);
        says(
            rules,
            "10201 square",
            &["--format", "json"],
            3,
            &[r#""status":"limit""#, "no small one will do"],
        );
    });
}

#[test]
fn an_unknown_may_stand_among_the_inputs() {
    let peano: &str = "tests/rules/peano.rules";
    says(
        peano,
        "? plus ? is S(Z)",
        &["--all"],
        0,
        &["Z plus S(Z) is S(Z)", "S(Z) plus Z is S(Z)", "no others"],
    );
    says(
        peano,
        "?n times ?n is S(S(S(S(Z))))",
        &[],
        0,
        &["S(S(Z)) times S(S(Z)) is S(S(S(S(Z))))"],
    );
    says(peano, "S(Z) + ? evalto S(S(Z))", &[], 0, &["S(Z) + S(Z) evalto S(S(Z))"]);
}

#[test]
fn generalisation_may_be_written_in_several_ways() {
    let start: &str = "e ::= x | 0 | true | λx. e | e e | (e, e) | let x = e in e\nx ::= name\nα ::= name\n\
        τ ::= α | int | bool | τ → τ | τ × τ\nσ ::= τ | ∀α₁ … αₙ. τ\nΓ ::= ∅ | Γ, x : σ\n∀α…. τ binds α… in τ\n\
        judgement Γ ⊢ e : τ\njudgement σ ≽ τ\n\n--- INST\n∀α₁ … αₙ. τ ≽ [τ₁/α₁, …, τₙ/αₙ]τ\n\n\
        --- ZERO\nΓ ⊢ 0 : int\n\n--- TRUE\nΓ ⊢ true : bool\n\nΓ(x) = σ    σ ≽ τ\n--- VAR\nΓ ⊢ x : τ\n\n\
        Γ, x : τ₁ ⊢ e : τ₂\n--- ABS\nΓ ⊢ λx. e : τ₁ → τ₂\n\nΓ ⊢ e₁ : τ₁ → τ₂    Γ ⊢ e₂ : τ₁\n--- APP\nΓ ⊢ e₁ e₂ : τ₂\n\n\
        Γ ⊢ e₁ : τ₁    Γ ⊢ e₂ : τ₂\n--- PAIR\nΓ ⊢ (e₁, e₂) : τ₁ × τ₂\n\n\
        Γ ⊢ e₁ : τ₁    Γ, x : σ ⊢ e₂ : τ₂    σ = ∀α₁ … αₙ. τ₁    ";
    for condition in
        ["{α₁, …, αₙ} = fv(τ₁) ∖ fv(Γ)", "{α₁, …, αₙ} ∩ fv(Γ) = ∅", "α₁, …, αₙ ∉ fv(Γ)"]
    {
        with_file(
            &format!("{start}{condition}\n--- LET\nΓ ⊢ let x = e₁ in e₂ : τ₂\n"),
            |rules| {
                let cases = [
                    ("⊢ let k = λx. λy. x in (k 0 true, k true 0) : ?", "int × bool"),
                    ("⊢ λf. let g = f in (g 0, g true) : ?", "no"),
                ];
                check(rules, &cases);
            },
        );
    }
}

#[test]
fn a_scheme_that_is_given_is_checked_and_not_generalised_anew() {
    let rules: &str = "x ::= name\nα ::= name\nτ ::= α | bool | τ → τ\nσ ::= τ | ∀α₁ … αₙ. τ\nΓ ::= ∅ | Γ, x : σ\n\
        ∀α…. τ binds α… in τ\njudgement Γ ⊢ x : τ\njudgement Γ ⊢ x has σ gives nothing\n\n--- ANY\nΓ ⊢ x : τ → τ\n\n\
        Γ ⊢ x : τ₁    σ = ∀α₁ … αₙ. τ₁    α₁, …, αₙ ∉ fv(Γ)\n--- GEN\nΓ ⊢ x has σ\n";
    with_file(rules, |rules| {
        check(rules, &[("⊢ f has ∀a. a → a", "yes"), ("⊢ f has ∀a b. a → b", "no")])
    });
}

#[test]
fn natural_deduction_finds_what_an_elimination_needs() {
    let rules: &str = "A, B, C ::= p | A ∧ A | A ∨ A | A → A\np ::= name\nΓ ::= ∅ | Γ, A\njudgement Γ ⊢ A\n\n\
        A ∈ Γ\n--- AX\nΓ ⊢ A\n\nΓ, A ⊢ B\n--- II\nΓ ⊢ A → B\n\nΓ ⊢ A → B    Γ ⊢ A\n--- IE\nΓ ⊢ B\n\n\
        Γ ⊢ A ∧ B\n--- AE\nΓ ⊢ B\n\nΓ ⊢ A\n--- OIL\nΓ ⊢ A ∨ B\n\nΓ ⊢ B\n--- OIR\nΓ ⊢ A ∨ B\n\n\
        Γ ⊢ A ∨ B    Γ, A ⊢ C    Γ, B ⊢ C\n--- OE\nΓ ⊢ C\n";
    with_file(rules, |rules| {
        check(rules, &[("⊢ p ∨ q → q ∨ p", "yes"), ("⊢ (q → r) → p ∧ q → r", "yes")])
    });
}

#[test]
fn a_tree_that_is_too_long_to_show_gives_its_conclusion() {
    let lets: String = (1..300).map(|it| format!("let f{it} = λx. f{} x in ", it - 1)).collect();
    let goal: String = format!("⊢ let f0 = λx. x in {lets}(f299 1, f299 true) : ?");
    says(
        "ml",
        &goal,
        &["--format", "json"],
        0,
        &[r#""results":["int × bool"],"premises":[]"#, "too long to show"],
    );
}

#[test]
fn a_normal_proof_is_found_among_the_parts_of_its_goal() {
    check(
        "tests/rules/books/natural-deduction.rules",
        &[
            ("p ⊃ q, ¬q ⊢ ¬p", "yes"),
            ("⊢ (p ⊃ q ⊃ r) ⊃ (p ⊃ q) ⊃ p ⊃ r", "yes"),
            ("⊢ ¬¬(p ∨ ¬p)", "yes"),
            ("⊢ (p ∨ q) ∧ (p ∨ r) ⊃ p ∨ (q ∧ r)", "yes"),
        ],
    );
    let term: &str = "⊢ λx1. λx2. λx3. x1 x3 (x2 x3) :";
    says("curry", "⊢ ? : (a → b → c) → (a → b) → a → c", &["--width", "200"], 0, &[term]);
}

#[test]
fn a_failure_among_the_parts_is_no_refutation() {
    let peirce: &str = "⊢ ((p ⊃ q) ⊃ p) ⊃ p";
    let rules: &str = "tests/rules/books/natural-deduction.rules";
    says(rules, peirce, &["--max-steps", "200"], 3, &["undecided"]);
}

#[test]
fn a_greek_letter_takes_an_index_on_the_line() {
    let rules: &str = "tests/rules/books/algorithm-w.rules";
    says(rules, "⊢ let i = λx. x in i i : ?, ?", &["--width", "400"], 0, &["i i : ⟨α3 → α3, "]);
    says(rules, "⊢ λx. let y = x in y y : ?, ?", &[], 1, &["mgu"]);
}

#[test]
fn an_empty_environment_may_be_left_out_of_its_brackets() {
    check(
        "tests/rules/books/environments.rules",
        &[
            ("|- fun x -> x + 1 evalto ()[fun x -> x + 1]", "(∅)[fun x -> x + 1]"),
            ("f = ()[fun x -> x + 1] |- f 2 evalto ?", "3"),
            ("y = 2 |- fun x -> x evalto ()[fun x -> x]", "no"),
        ],
    );
}

#[test]
fn a_tree_may_be_laid_out_with_braces() {
    let tree: &str = "x = 3, y = 2 |- x + 1\n evalto 4 by E-Plus {\n\
        x = 3, y = 2 |- x evalto 3 by E-Var2 { x = 3 |- x evalto 3 by E-Var1 {}; };\n\
        x = 3, y = 2 |- 1 evalto 1 by E-Int {}; 3 plus 1 is 4 by B-Plus {}\n};";
    for (tree, exit, text) in [
        (tree.to_owned(), 0, "correct and complete, 5 nodes"),
        (tree.replace(' ', "\u{a0}"), 0, "correct and complete, 5 nodes"),
        (tree.replace("E-Var1", "E-Var2"), 1, "wrong at line 3"),
        (tree.replace("is 4", "is 5"), 1, "wrong at line 4"),
        (tree.replace("\n};", ""), 2, "this `{` is never closed"),
        (tree.replace("\n};", "}}"), 2, "this `}` closes nothing"),
        (tree.replace(" by B-Plus {}", ""), 2, "this has no rule and no braces"),
    ] {
        let (code, said) =
            whilst(&["check", "--rules", "tests/rules/books/environments.rules", "-e", &tree]);
        assert!(code == exit && said.contains(text), "{tree}: {code}\n{said}");
    }
}

#[test]
fn a_judgement_in_words_leaves_another_its_result() {
    let rules: &str = "n ∈ ℤ\ne ::= n | e + e\nk ::= _ | {_ + e} >> k | {n + _} >> k\n\
        judgement e >> k evalto n\njudgement n1 => k evalto n2\n\n\
        n => k evalto n'\n--- INT\nn >> k evalto n'\n\n\
        e1 >> {_ + e2} >> k evalto n\n--- OP\ne1 + e2 >> k evalto n\n\n--- RET\nn => _ evalto n\n\n\
        e >> {n1 + _} >> k evalto n2\n--- RIGHT\nn1 => {_ + e} >> k evalto n2\n\n\
        n3 = n1 + n2    n3 => k evalto n\n--- PLUS\nn2 => {n1 + _} >> k evalto n\n";
    with_file(rules, |rules| {
        check(rules, &[("3 + 5 >> _ evalto ?", "8"), ("5 => {3 + _} >> _ evalto ?", "8")]);
        assert!(!whilst(&["rules", rules]).1.contains("warning"));
    });
}
