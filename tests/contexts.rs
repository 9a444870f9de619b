//! Contexts, sets and sequences mean what books mean by them.

#[path = "support/goals.rs"]
mod goals;

use expect_test::expect;
use goals::{check, marked, whilst, with_file};

fn shipped(name: &str) -> String {
    format!("tests/rules/{name}.rules")
}

#[test]
fn a_comma_extends_a_map() {
    check(
        "stlc",
        &[
            ("x:int, f:int → bool ⊢ f x : ?", "bool"),
            ("x : int, x : bool ⊢ x : ?", "bool"),
            ("{x ↦ int}, y = bool ⊢ (x, y) : ?", "int × bool"),
            ("{x : int} ⊎ {y : bool} ⊢ y : ?", "bool"),
            ("· ⊢ λx: int. λx: bool. x : ?", "int → bool → bool"),
            ("x : int ⊢ y : ?", "no"),
        ],
    );
}

#[test]
fn a_context_is_printed_in_the_order_of_its_entries() {
    let goal =
        ["derive", "--rules", "stlc", "--goal", "z: int, b: int ⊢ λa: bool. λz: bool. a : ?"];
    expect![[r#"
                                Γ(a) = bool
                    ─────────────────────────────────── T-VAR
                    b: int, a: bool, z: bool ⊢ a : bool
            ─────────────────────────────────────────────────── T-ABS
            z: int, b: int, a: bool ⊢ λz: bool. a : bool → bool
        ─────────────────────────────────────────────────────────── T-ABS
        z: int, b: int ⊢ λa: bool. λz: bool. a : bool → bool → bool
    "#]]
    .assert_eq(&whilst(&goal).1);
    let json: String = whilst(&[&goal[..], &["--format", "json"]].concat()).1;
    assert!(json.contains("{a ↦ bool, b ↦ int, z ↦ bool} ⊢ a : bool"), "{json}");
}

#[test]
fn named_contexts_keep_their_order_and_may_be_joined() {
    let tree: &str = "Γ₁ = z: int, b: bool\nΓ₂ = a: int\nΓ₃ = Γ₁ ⊎ Γ₂\n\n\
        Γ₃ ⊢ λc: int. b : int → bool\n  because Γ₃, c: int ⊢ b : bool";
    assert_eq!(marked("stlc", tree), 0);
    let (code, report) =
        whilst(&["check", "--rules", "stlc", "-e", &tree.replace("Γ₃, c: int", "Γ₃, d: bool")]);
    assert!(code == 1 && report.contains("z: int, b: bool, a: int ⊢"), "{report}");
}

#[test]
fn a_sequence_is_searched_for_the_latest_entry_of_a_kind() {
    check(
        &shipped("bounded"),
        &[
            ("x:Top, X<:Top, x:X ⊢ x : ?", "X"),
            ("X<:Top, Y<:X ⊢ Y ≤ X", "yes"),
            ("X<:Top, Y<:X, Y<:Top ⊢ Y ≤ X", "no"),
            ("X<:Top, Y:X ⊢ Y ≤ X", "no"),
            ("X<:Top ⊢ X : ?", "no"),
        ],
    );
}

#[test]
fn a_bound_name_is_renamed_if_an_entry_mentions_it() {
    check(
        &shipped("bounded"),
        &[
            ("⊢ λX<:Top. λx:X. λX<:Top. x : ?", "∀X<:Top. X → ∀X'<:Top. X"),
            ("⊢ λX<:Top. λX<:X. λx:X. x : ?", "∀X<:Top. ∀X'<:X. X' → X'"),
            ("⊢ λX<:Top. λX<:Top. λx:X. x : ?", "∀X<:Top. ∀X<:Top. X → X"),
        ],
    );
    let tree = |name: &str| {
        format!(
            "X<:Top, x:X ⊢ λX<:Top. x : ∀{name}<:Top. X\n  because X<:Top, x:X, {name}<:Top ⊢ x : X"
        )
    };
    assert_eq!(["Y", "X'", "X"].map(|name| marked(&shipped("bounded"), &tree(name))), [0, 0, 1]);
}

#[test]
fn a_linear_context_is_split() {
    let cases = [
        ("⊢ λp:o ⊗ o. let ⟨x, y⟩ = p in ⟨y, x⟩ : ?", "o ⊗ o ⊸ o ⊗ o"),
        ("f : o ⊸ o, x : o ⊢ f x : ?", "o"),
        ("⊢ λx:o. ⟨x, x⟩ : ?", "no"),
        ("⊢ λx:o. λy:o. x : ?", "no"),
        ("⊢ λx:o. λx:o. x : ?", "no"),
        ("⊢ λx:o. ⟨x, λx:o. x⟩ : ?", "o ⊸ o ⊗ (o ⊸ o)"),
        ("⊢ λp:o ⊗ o. let ⟨x, x⟩ = p in x : ?", "no"),
        ("⊢ λx:o ⊗ o. let ⟨x, y⟩ = x in ⟨y, x⟩ : ?", "o ⊗ o ⊸ o ⊗ o"),
    ];
    check(&shipped("linear"), &cases);
    let text: String = std::fs::read_to_string(shipped("linear")).unwrap();
    let sequence: String = text.replace("{x ↦ A}", "∅ | Γ, x : A");
    with_file(&format!("{sequence}\nunordered Γ\n"), |rules| check(rules, &cases));
    with_file(&sequence.replace("Γ, Δ ⊢", "Γ ⊎ Δ ⊢"), |rules| check(rules, &cases));
    with_file(&sequence, |rules| {
        check(rules, &[("x : o, y : o ⊢ ⟨x, y⟩ : ?", "o ⊗ o"), ("x : o, y : o ⊢ ⟨y, x⟩ : ?", "no")])
    });
}

/// Trying each split of 40 entries would pass every limit, and leave the goal undecided.
#[test]
fn a_split_goes_by_the_names_that_each_premise_has() {
    let context: String = (0..40).map(|it| format!("x{it} : o")).collect::<Vec<_>>().join(", ");
    let goal = |last: &str| {
        let term = (1..40).fold(last.to_owned(), |rest, it| format!("⟨x{it}, {rest}⟩"));
        whilst(&[
            "derive",
            "--rules",
            &shipped("linear"),
            "--goal",
            &format!("{context} ⊢ {term} : ?"),
        ])
        .0
    };
    assert_eq!(["x0", "x1", "y"].map(goal), [0, 1, 1]);
}

#[test]
fn a_rule_that_drops_entries_has_all_its_splits_tried() {
    let text: String = std::fs::read_to_string(shipped("linear")).unwrap();
    with_file(&text.replace("x : A ⊢ x : A", "Γ, x : A ⊢ x : A"), |rules| {
        check(
            rules,
            &[("x : o, y : o, z : o ⊢ ⟨z, x⟩ : ?", "o ⊗ o"), ("x : o, y : o ⊢ ⟨x, x⟩ : ?", "no")],
        )
    });
    let eats: String = format!("{text}\ne ::= ... | eat\n\n--- Eat\nΓ, x : A ⊢ eat : A\n");
    with_file(&eats, |rules| check(rules, &[("x : o, y : o ⊸ o ⊢ ⟨eat, x⟩ : ?", "(o ⊸ o) ⊗ o")]));
}

#[test]
fn a_written_split_is_marked_by_its_own_premises() {
    let tree = |first: &str, second: &str| {
        format!("x : o, y : o ⊢ ⟨y, x⟩ : o ⊗ o\n  because {first} ⊢ y : o\n  and {second} ⊢ x : o")
    };
    let marks = [("y : o", "x : o"), ("x : o, y : o", "x : o"), ("x : o", "y : o")];
    assert_eq!(marks.map(|(a, b)| marked(&shipped("linear"), &tree(a, b))), [0, 1, 1]);
}

#[test]
fn an_unordered_list_matches_in_any_order() {
    check(
        &shipped("sequents"),
        &[
            ("⊢ ((p ⊃ q) ⊃ p) ⊃ p", "yes"),
            ("r, p ∧ q, s ⊢ t, q, u", "yes"),
            ("p, ¬p ⊢", "yes"),
            ("p ∨ q ⊢ p, r", "no"),
            ("p, p ⊢ ∅", "no"),
        ],
    );
    let tree = |premise: &str| format!("r, p ∧ q ⊢ q\n  because {premise} ⊢ q");
    let marks = ["q, r, p", "p, q, r", "q, p", "q, r, p, p"];
    assert_eq!(marks.map(|it| marked(&shipped("sequents"), &tree(it))), [0, 0, 1, 1]);
}

/// Trying the conjunctions in each order would pass every limit.
#[test]
fn an_invertible_rule_is_tried_in_one_way() {
    let context: String = (0..40).map(|it| format!("p{it} ∧ q{it}")).collect::<Vec<_>>().join(", ");
    let [yes, no] = ["q39 ∧ p0", "q39 ∧ r"].map(|goal| format!("{context} ⊢ {goal}"));
    check(&shipped("sequents"), &[(&yes, "yes"), (&no, "no")]);
}

#[test]
fn a_rule_that_chooses_is_tried_in_each_way() {
    let rules = "A, B ::= p | A & A | A ∨ A | A ⊃ A\np ::= name\nΓ ::= A, …\nunordered Γ\njudgement Γ ⊢ A\n\n\
        --- Ax\nΓ, p ⊢ p\n\nΓ, A ⊢ A′\n--- First\nΓ, A & B ⊢ A′\n\nΓ, B ⊢ A′\n--- Second\nΓ, A & B ⊢ A′\n\n\
        Γ ⊢ A    Γ, B ⊢ A′\n--- Use\nΓ, A ⊃ B ⊢ A′\n\nΓ, A ⊢ A′    Γ, B ⊢ A′\n--- Cases\nΓ, A ∨ B ⊢ A′\n";
    let cases = [
        ("p & q ⊢ q", "yes"),
        ("r ⊃ s, p ⊃ q, p ⊢ q", "yes"),
        ("(p & q) ∨ q ⊢ q", "yes"),
        ("p ∨ q ⊢ q", "no"),
    ];
    with_file(rules, |rules| check(rules, &cases));
}

#[test]
fn a_sequence_is_printed_from_its_first_entry() {
    let (_, tree) =
        whilst(&["derive", "--rules", &shipped("bounded"), "--goal", "⊢ λX<:Top. λx:X. x : ?"]);
    assert!(tree.contains(" X<:Top, x:X ⊢ x : X") && !tree.contains("∅,"), "{tree}");
    assert_eq!(marked(&shipped("bounded"), &tree), 0);
}

#[test]
fn the_values_that_a_pattern_binds_are_substituted() {
    let rules = "e ::= n | x | (e, e)\nv ::= n | (v, v)\nn ::= integer\nx ::= name\nS ::= {x ↦ v}\n\
        judgement S₁ and S₂ fill e ⇒ e′\n\nS = S₁ U S₂\n--- Fill\nS₁ and S₂ fill e ⇒ S(e)\n";
    let cases = [
        ("a ↦ 1 and b ↦ 2 fill (b, (a, c)) ⇒ ?", "(2, (1, c))"),
        ("a ↦ 1 and a ↦ 2 fill a ⇒ ?", "no"),
    ];
    with_file(rules, |rules| check(rules, &cases));
}

#[test]
fn sets_are_computed() {
    check(
        &shipped("sets"),
        &[
            ("free λx. x y (λz. z w) y ⇒ ?", "{y, w}"),
            ("free a b ⇒ {b, a}", "{a, b}"),
            ("{a, b} union {c, b, c} ⇒ ?", "{a, b, c}"),
            ("{a, b, c} meet {c, a} ⇒ ?", "{a, c}"),
            ("{a, b, c} less {b} ⇒ {c, a}", "{a, c}"),
            ("{a, b} less ∅ ⇒ {a, a}", "no"),
            ("1 :: 2 :: nil merged 3 :: 1 :: nil ⇒ ?", "1 :: 2 :: 3 :: nil"),
            ("a : int, b : int covers λc. c a", "yes"),
            ("a : int covers a b", "no"),
            ("a : int apart b : int", "yes"),
            ("a : int apart b : int, a : t", "no"),
            ("b : int, a : int like {a := 1, b := 2}", "yes"),
            ("a : int like {a := 1, b := 2}", "no"),
            ("a : int within b : t, a : int", "yes"),
            ("a : int within a : t", "no"),
            ("a : t → t, b : int uses t → t", "yes"),
            ("a : t, a : int uses t", "no"),
        ],
    );
}

#[test]
fn maps_and_sequences_are_joined_and_taken_apart() {
    check(
        &shipped("sets"),
        &[
            ("a : int beside b : t ⇒ ?", "{a : int, b : t}"),
            ("a : int beside a : int ⇒ ?", "no"),
            ("a : int, b : t drops a ⇒ ? / ?", "{b : t} / int"),
            ("a : int drops b ⇒ ? / ?", "no"),
            ("a : int is just a ⇒ ?", "int"),
            ("a : int, b : t is just a ⇒ ?", "no"),
            ("{a := 0, b := 5} sets a ⇒ ?", "{a := 1, b := 5}"),
            ("1 :: 0 :: 2 :: 3 :: nil parts ⇒ ? / ?", "1 :: nil / 2 :: 3 :: nil"),
            ("1 :: nil parts ⇒ ? / ?", "no"),
            ("a = 1, b = 2, a = 3 ⊢ a ⇒ ?", "3"),
            ("a = 1 grows a ⇒ ?", "7"),
        ],
    );
    let program = "x := 3; while ¬(x ≤ 0) do (y := y + x; x := x - 1)";
    let (_, run) =
        whilst(&["run", "--format", "json", "--rules", &shipped("compiler"), "-e", program]);
    assert!(run.contains(r#""store":{"x":0,"y":6}"#), "{run}");
}

#[test]
fn a_substitution_is_applied_and_composed() {
    check(
        &shipped("sets"),
        &[
            ("{a ↦ b, b ↦ int} on a → b → c ⇒ ?", "b → int → c"),
            ("{a ↦ int} on c ⇒ ?", "c"),
            ("{a ↦ int} under a : a, f : a → b ⇒ ?", "{a : int, f : int → b}"),
            ("{b ↦ int, a ↦ c} after {a ↦ b → b} ⇒ ?", "{a ↦ int → int, b ↦ int}"),
            ("a is int in f : a → a ⇒ ?", "{f : int → int}"),
        ],
    );
}

#[test]
fn an_environment_that_is_a_sequence_starts_empty() {
    let rules = "e ::= n | x | let x = e in e\nn ::= integer\nx ::= name\nA ::= • | A, x:n\n\
        big steps A; e ⇒ n\n\n--- Num\nA; n ⇒ n\n\n--- Var\nA; x ⇒ A(x)\n\n\
        A; e₁ ⇒ n₁    A, x:n₁; e₂ ⇒ n₂\n--- Let\nA; let x = e₁ in e₂ ⇒ n₂\n";
    with_file(rules, |rules| {
        let run = whilst(&["run", "--rules", rules, "-e", "let x = 1 in let x = 2 in x"]);
        assert_eq!(run, (0, "2\n".to_owned()));
    });
}

#[test]
fn a_sequence_is_updated_as_a_map_is() {
    let rules = "l ::= name\nn ::= integer\nμ ::= ∅ | μ, l = n\n\
        judgement μ sets l ⇒ μ′\njudgement μ adds l ⇒ μ′\njudgement μ gains l ⇒ μ′\n\n\
        --- Set\nμ sets l ⇒ [l ↦ 1]μ\n\n--- Add\nμ adds l ⇒ μ + {l ↦ 2}\n\n--- Gain\nμ gains l ⇒ μ ⊎ {l = 3}\n";
    let cases = [
        ("a = 0, b = 0 sets a ⇒ ?", "∅, b = 0, a = 1"),
        ("a = 0 adds b ⇒ ?", "∅, a = 0, b = 2"),
        ("a = 0 gains b ⇒ ?", "∅, a = 0, b = 3"),
        ("a = 0 gains a ⇒ ?", "no"),
    ];
    with_file(rules, |rules| check(rules, &cases));
}

#[test]
fn a_store_is_printed_as_it_is_declared() {
    let rules = "c ::= x := n\nn ::= integer\nx ::= name\nσ ::= {x := n}\nbig steps ⟨c, σ⟩ ⇓ σ′\n\n\
        --- Set\n⟨x := n, σ⟩ ⇓ σ + {x := n}\n";
    with_file(rules, |rules| {
        let (_, tree) = whilst(&["derive", "--rules", rules, "-e", "a := 1"]);
        assert!(tree.contains("⟨a := 1, {}⟩ ⇓ {a := 1}"), "{tree}");
    });
}

#[test]
fn a_miss_shows_what_the_other_side_has_bound() {
    let (_, report) = whilst(&["derive", "--rules", &shipped("sequents"), "--goal", "⊢ a ⊃ b"]);
    assert!(
        report.contains("∅ ⊢ a ⊃ b") && report.contains("Ax needs `a, Δ` in the place of `b`"),
        "{report}"
    );
}

#[test]
fn a_slip_in_an_entry_is_blamed_where_it_stands() {
    let rules = "e ::= x | λx. e\nτ ::= o\nx ::= name\nΓ ::= {x ↦ τ}\njudgement Γ ⊢ e : τ\n\n\
        Γ, x : e ⊢ e : τ\n--- Abs\nΓ ⊢ λx. e : τ\n";
    with_file(rules, |rules| {
        let (_, errors) = whilst(&["rules", rules]);
        assert!(errors.contains("expected a term of `τ`, found `e`"), "{errors}");
    });
}

const LAZY: &str = "e ::= λx. e | e x | x | LET | n | e + e\nz ::= λx. e | n\nx, y ::= name\nn ::= integer\n\
    Γ, Δ, Θ ::= {x ↦ e}\nλx. e binds x in e\nLET binds NAMES in SCOPES\nbig steps Γ : e ⇓ Δ : z gives Δ, z\n\n\
    --- Value\nΓ : z ⇓ Γ : z\n\nΓ : e ⇓ Δ : λy. e′    Δ : e′[x/y] ⇓ Θ : z\n--- App\nΓ : e x ⇓ Θ : z\n\n\
    Γ : e ⇓ Δ : z\n--- Var\n(Γ, x ↦ e) : x ⇓ (Δ, x ↦ z) : z\n\n(Γ, ENTRIES) : e ⇓ Δ : z\n--- Let\nΓ : LET ⇓ Δ : z\n\n\
    Γ : e₁ ⇓ Δ : n₁    Δ : e₂ ⇓ Θ : n₂\n--- Add\nΓ : e₁ + e₂ ⇓ Θ : n₁ + n₂\n";

#[test]
fn a_heap_gets_a_new_name_for_each_allocation() {
    let spellings = [
        ["let x = e₁ in e", "x", "e₁, e", "x ↦ e₁"],
        ["let x₁ = e₁, …, xₙ = eₙ in e", "x₁, …, xₙ", "e₁, …, eₙ, e", "x₁ ↦ e₁, …, xₙ ↦ eₙ"],
    ];
    for spelling in spellings {
        let words = ["LET", "NAMES", "SCOPES", "ENTRIES"].into_iter().zip(spelling);
        with_file(
            &words.fold(LAZY.to_owned(), |text, (word, own)| text.replace(word, own)),
            |rules| {
                // In the second, the outer `x` is out of the heap while the inner one is allocated.
                for (program, value) in [
                    ("let x = 1 in (let x = 2 in x) + x", 3),
                    ("let x = (let x = 5 in λw. x) in x x", 5),
                ] {
                    let (_, run) = whilst(&["run", "--rules", rules, "-e", program]);
                    assert!(run.starts_with(&format!("{value}\n")), "{run}");
                    let (_, tree) = whilst(&["derive", "--rules", rules, "-e", program]);
                    assert_eq!(marked(rules, &tree), 0, "{tree}");
                }
            },
        );
    }
}

#[test]
fn a_name_that_an_element_binds_is_renamed_too() {
    let rules = "e ::= x | case {x₁ : τ₁ → e₁, …, xₙ : τₙ → eₙ}\nτ ::= a | b\nx ::= name\nΓ ::= ∅ | Γ, x : τ\n\
        case {x₁ : τ₁ → e₁, …, xₙ : τₙ → eₙ} binds xᵢ in eᵢ\njudgement Γ ⊢ e : τ\n\n--- Var\nΓ, x : τ ⊢ x : τ\n\n\
        Γ, x₁ : τ₁ ⊢ e₁ : τ    …    Γ, xₙ : τₙ ⊢ eₙ : τ\n--- Case\nΓ ⊢ case {x₁ : τ₁ → e₁, …, xₙ : τₙ → eₙ} : τ\n";
    let cases =
        [("x : a ⊢ case {x : b → x} : a", "no"), ("x : a ⊢ case {x : a → x, y : b → x} : ?", "a")];
    with_file(&format!("{rules}\nunordered Γ\n"), |rules| check(rules, &cases));
    with_file(rules, |rules| check(rules, &cases));
}

#[test]
fn an_axiom_that_gives_back_the_rest_of_a_sequence_takes_only_its_last_entry() {
    let rules = "e ::= x\nτ ::= a | b\nx ::= name\nΓ ::= ∅ | Γ, x : τ\njudgement Γ ⊢ e : τ ⊣ Γ′\n\n\
        --- Var\nΓ, x : τ ⊢ x : τ ⊣ Γ\n";
    with_file(rules, |rules| {
        assert!(whilst(&["rules", rules]).1.contains("finds only the last entry of `Γ`"))
    });
}

#[test]
fn a_list_in_braces_that_is_used_as_a_set_is_one() {
    let rules = "x ::= name | this\nX, Y ::= {x, …}\nΓ ::= {x : X}\nL ::= x, …\njudgement X and Y give X′ gives X′\n\
        judgement Γ has x : X\njudgement L ⇒ x gives nothing\n\n--- Union\nX and Y give X ∪ Y\n\n--- Has\nΓ has x : Γ(x)\n\n\
        --- This\nL ⇒ this\n";
    let cases = [
        ("{b, b} and {a} give {a, b}", "{b, a}"),
        ("this : {a} has this : ?", "{a}"),
        ("⇒ this", "yes"),
    ];
    with_file(rules, |rules| check(rules, &cases));
}

#[test]
fn a_function_takes_the_place_of_built_in_notation() {
    let rules = "e ::= x | e e\nx, y ::= name\nn ::= integer\nσ ::= {x ↦ n}\nL ::= nil | x :: L\n\
        judgement σ ⊢ x ⇒ n\njudgement x heads e\n\n\
        function σ(x) = n\n  (σ, x ↦ n)(x) = n + 1\n  σ(x) = 0\n\n\
        function fv(e) = L\n  fv(x) = x :: nil\n  fv(e₁ e₂) = fv(e₁)\n\n\
        --- Var\nσ ⊢ x ⇒ σ(x)\n\nx ∈ fv(e)\n--- Head\nx heads e\n";
    with_file(rules, |rules| {
        let cases = [
            ("a ↦ 4 ⊢ a ⇒ ?", "5"),
            ("a ↦ 4 ⊢ b ⇒ ?", "0"),
            ("f heads f a", "yes"),
            ("a heads f a", "no"),
        ];
        check(rules, &cases)
    });
}

#[test]
fn a_comma_still_parts_two_premises() {
    let rules = "v ::= l | null\nl ::= location\nσ ::= {l ↦ v}\njudgement σ at l ⇒ v\n\n\
        l ∈ dom(σ), σ(l) = v\n--- Get\nσ at l ⇒ v\n";
    with_file(rules, |rules| check(rules, &[("{ℓ0 ↦ null} at ℓ0 ⇒ ?", "null")]));
}

#[test]
fn unordered_needs_a_list() {
    with_file("P ::= 0 | P + P\nunordered P, Q\njudgement P ok\n", |rules| {
        let (code, errors) = whilst(&["rules", rules]);
        assert_eq!(code, 2);
        assert!(
            errors.contains("`P` has no list") && errors.contains("`Q` is the root of no sort"),
            "{errors}"
        );
    });
}

#[test]
fn a_stuck_run_by_big_steps_keeps_what_it_wrote() {
    let rules = "e ::= n | true | say e | if e then e | loud e\nv ::= n | true\nn ::= integer\nbig steps e ⇓ v\n\n\
        --- Value\nv ⇓ v\n\ne ⇓ v    output v\n--- Say\nsay e ⇓ v\n\n\
        e₁ ⇓ true    e₂ ⇓ v\n--- If\nif e₁ then e₂ ⇓ v\n\noutput 9    e ⇓ true\n--- Loud\nloud e ⇓ true\n";
    with_file(rules, |rules| {
        let cases = [("if say 7 then 1", "7\nstuck"), ("loud (if say 7 then 1)", "9\n7\nstuck")];
        for (program, start) in cases {
            let (code, said) = whilst(&["run", "--rules", rules, "-e", program]);
            assert!(code == 1 && said.starts_with(start), "{said}");
        }
    });
}
