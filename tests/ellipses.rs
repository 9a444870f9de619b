//! Ellipses and indices mean what books mean by them. `tests/notation.rs` runs the programs of the same rule files.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::expect;
use serde_json::Value;
use std::io::Write;

const RECORDS: &str = "tests/rules/records.rules";
const THREADED: &str = "tests/rules/threaded.rules";
const SCHEMES: &str = "tests/rules/schemes.rules";
const JAVA: &str = "tests/rules/featherweight.rules";

/// A grammar for the rules of one test.
const TUPLES: &str = "e ::= n | x | e + e | (e, …) | f(e, …) | {x = e, …}
v ::= n | (v, …) | {x = v, …}
n ::= integer
x ::= name
big steps e ⇓ v

--- Num
n ⇓ n

n₁ + n₂ = n
--- Add
n₁ + n₂ ⇓ n
";

/// The exit code, and all that was printed.
fn whilst(arguments: &[&str]) -> (i32, String) {
    let output = cargo_bin_cmd!("whilst").args(arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

fn with_file<T>(text: &str, test: impl FnOnce(&str) -> T) -> T {
    let mut file = tempfile::Builder::new().suffix(".rules").tempfile().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    test(file.path().to_str().unwrap())
}

/// A goal's answer is its results, `yes` if it has none, `no` or `undecided`.
#[track_caller]
fn check(rules: &str, cases: &[(&str, &str)]) {
    let answer = |goal: &str| match whilst(&[
        "derive", "--format", "json", "--rules", rules, "--goal", goal,
    ]) {
        (0, json) => {
            let tree: Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
            let results = tree["results"].as_array().into_iter().flatten();
            let results: Vec<String> =
                results.map(|it| it.as_str().map_or(it.to_string(), str::to_owned)).collect();
            if results.is_empty() { "yes".to_owned() } else { results.join(" / ") }
        }
        (1, _) => "no".to_owned(),
        (3, _) => "undecided".to_owned(),
        (_, other) => other,
    };
    let all = cases.iter().map(|&(goal, expected)| (goal, expected, answer(goal)));
    let wrong: Vec<_> = all.filter(|(_, expected, found)| expected != found).collect();
    assert!(wrong.is_empty(), "{}{wrong:#?}", std::fs::read_to_string(rules).unwrap());
}

#[track_caller]
fn check_rule(rule: &str, cases: &[(&str, &str)]) {
    with_file(&format!("{TUPLES}\n{rule}\n"), |rules| check(rules, cases));
}

#[test]
fn each_spelling_of_a_repeated_premise_means_the_same() {
    let indexed = "(e₁, …, eₙ) ⇓ (v₁, …, vₙ)";
    for (premises, conclusion) in [
        ("e₁ ⇓ v₁    …    eₙ ⇓ vₙ", indexed),
        ("e₁ ⇓ v₁, …, eₙ ⇓ vₙ", indexed),
        ("e₁ ⇓ v₁\n…\neₙ ⇓ vₙ", indexed),
        ("e₁ ⇓ v₁    e₂ ⇓ v₂    ⋯    eₙ ⇓ vₙ", indexed),
        ("e1 => v1 ... en => vn", "(e1, ..., en) => (v1, ..., vn)"),
        ("e_1 ⇓ v_1   ..   e_k ⇓ v_k", "(e_1, .., e_k) ⇓ (v_1, .., v_{k})"),
        ("e₀ ⇓ v₀    …    eₙ₋₁ ⇓ vₙ₋₁", "(e₀, …, eₙ₋₁) ⇓ (v₀, …, vₙ₋₁)"),
        ("for each i: eᵢ ⇓ vᵢ", indexed),
        ("for each i    eᵢ ⇓ vᵢ", "(eᵢ ^i∈1..n) ⇓ (vᵢ ⁱ∈¹‥ⁿ)"),
        ("∀i ∈ {1, …, n}. eᵢ ⇓ vᵢ", indexed),
        ("eᵢ ⇓ vᵢ for all 1 ≤ i ≤ n", indexed),
        ("eᵢ ⇓ vᵢ (1 ≤ i ≤ n)", indexed),
        ("e ⇓ v …", "(e…) ⇓ (v…)"),
        ("e ⇓ v …", indexed),
        ("ē ⇓ v̄", "(ē) ⇓ (v̄)"),
    ] {
        let cases =
            [("(1, 1 + 2, (4, 5)) ⇓ ?", "(1, 3, (4, 5))"), ("() ⇓ ?", "()"), ("(1, y) ⇓ ?", "no")];
        check_rule(&format!("{premises}\n--- Tuple\n{conclusion}"), &cases);
    }
}

#[test]
fn elements_have_shapes() {
    for (premise, left, right) in [
        ("e₁ ⇓ v₁    …    eₙ ⇓ vₙ", "{x₁ = e₁, …, xₙ = eₙ}", "{x₁ = v₁, …, xₙ = vₙ}"),
        ("e ⇓ v …", "{x = e…}", "{x = v…}"),
        ("ē ⇓ v̄", "{x̄ = ē}", "{x̄ = v̄}"),
    ] {
        let cases = [("{a = 1 + 1, b = {}} ⇓ ?", "{a = 2, b = {}}")];
        check_rule(&format!("{premise}\n--- Record\n{left} ⇓ {right}"), &cases);
    }
    let cases = [("{a = 1, b = 1} ⇓ ?", "1"), ("{a = 1, b = 2} ⇓ ?", "no")];
    check_rule("--- Same\n{x₁ = v, …, xₙ = v} ⇓ v", &cases);
}

#[test]
fn one_letter_is_one_length() {
    let cases = [("f((1, 2), (3, 4)) ⇓ ?", "2"), ("f((1, 2), (3,)) ⇓ ?", "no")];
    check_rule("--- Length\nf((e₁, …, eₙ), (v₁, …, vₙ)) ⇓ n", &cases);
    // This `n` has a value of its own, and is not the length.
    check_rule("e ⇓ n\n--- First\nf(e, (v₁, …, vₙ)) ⇓ n", &[("f(7, (1, 2)) ⇓ ?", "7")]);
    let cases = [
        ("f((1, 2, 3), (1, 2)) ⇓ ?", "0"),
        ("f((1, 2, 3), (1, 3)) ⇓ ?", "no"),
        ("f((1,), (1, 2)) ⇓ ?", "no"),
    ];
    check_rule("--- Prefix\nf((v₁, …, vₙ₊ₖ), (v₁, …, vₙ)) ⇓ 0", &cases);
    check_rule("m ≤ n\n--- Prefix\nf((v₁, …, vₙ), (v₁, …, vₘ)) ⇓ 0", &cases);
}

#[test]
fn an_index_is_some_one_place() {
    let cases = [
        ("f(b, {a = 1, b = 2}) ⇓ ?", "(2, 2)"),
        ("f(c, {a = 1, b = 2}) ⇓ ?", "no"),
        ("f(a, {}) ⇓ ?", "no"),
    ];
    check_rule("--- Field\nf(xⱼ, {x₁ = v₁, …, xₙ = vₙ}) ⇓ (j, vⱼ)", &cases);
    let cases = [("f(1, 2 + 3, 4) ⇓ ?", "(1, 5, 4)")];
    for (left, right) in [
        ("v₁, …, eᵢ, …, vₙ′", "v₁, …, v, …, vₙ′"),
        ("v₁, …, vᵢ₋₁, eᵢ, vᵢ₊₁, …, vₙ", "v₁, …, vᵢ₋₁, v, vᵢ₊₁, …, vₙ"),
    ] {
        check_rule(&format!("eᵢ ∉ v    eᵢ ⇓ v\n--- One\nf({left}) ⇓ ({right})"), &cases);
    }
}

#[test]
fn records_and_variants_have_subtypes() {
    check(
        RECORDS,
        &[
            ("{a : Nat, b : {c : Nat}} <: {b : {}, a : Top}", "yes"),
            ("{a : Nat} <: {a : Nat, b : Top}", "no"),
            ("{a : Top, b : Nat} <: {b : Top, a : Nat}", "no"),
            ("<a : Nat> <: <b : Nat, a : Top>", "yes"),
            ("(Nat, Nat) <: (Top, Nat)", "yes"),
            ("(Nat, Nat) <: (Top,)", "no"),
            ("∅ ⊢ (λr:{b : Nat}. (r.b, #2 (r, 1))) {a = {}, b = 2} : ?", "(Nat, Nat)"),
            (
                "∅ ⊢ λy:<a : Nat, b : Top>. case y of <a = x> ⇒ x | <b = x> ⇒ 0 : ?",
                "<a : Nat, b : Top> → Nat",
            ),
            ("∅ ⊢ λy:<a : Nat, b : Top>. case y of <a = x> ⇒ x | <b = x> ⇒ x : ?", "no"),
            // No branch says what the type is, so any might do.
            ("∅ ⊢ λy:<>. case y of : ?", "<> → ?a"),
        ],
    );
}

#[test]
fn a_list_binds_its_names() {
    check(
        SCHEMES,
        &[
            ("[1/a](let a = a, b = a in a + b) = ?", "let a = 1, b = 1 in a + b"),
            ("[b/c](let a = b, b = c in c + b) = ?", "let a = b, b' = b in b + b'"),
            ("[1/a](rec a = a, b = a in a) = ?", "rec a = a, b = a in a"),
            ("[b/c](rec b = c + b in b) = ?", "rec b' = b + b' in b'"),
            ("(let a = a in a) equals (let b = a in b)", "yes"),
            ("(let a = a in a) equals (let b = b in b)", "no"),
            ("(rec a = a in a) equals (rec b = b in b)", "yes"),
            ("(λ(a : t). a) equals (λ(a : u). a)", "no"),
            ("∅ ⊢ λ(a : int, b : t). b : ?", "t"),
            ("∅ ⊢ let a = 1, b = λ(c : t). c in b : ?", "t"),
        ],
    );
}

#[test]
fn the_names_of_a_list_are_renamed_where_they_are_in_the_way() {
    for scope in ["e", "e₁, …, eₙ, e"] {
        let updated: &str = "Γ[x₁ ↦ e₁, …, xₙ ↦ eₙ]";
        for (premise, extended) in [
            ("x₁, …, xₙ ∉ dom(Γ)", updated),
            ("for each i: xᵢ ∉ dom(Γ)", updated),
            ("x₁, …, xₙ fresh", updated),
            ("x₁, …, xₙ fresh", "Γ, x₁ ↦ e₁, …, xₙ ↦ eₙ"),
        ] {
            let form: &str = "let x₁ = e₁, …, xₙ = eₙ in e";
            let rules = format!(
                "e ::= n | x | e + e | {form}\nn ::= integer\nx ::= name\nΓ ::= {{x ↦ e}}\n{form} binds x₁, …, xₙ in {scope}
judgement Γ ⊢ e : n\n\n--- Num\nΓ ⊢ n : n\n\nΓ ⊢ Γ(x) : n\n--- Var\nΓ ⊢ x : n\n
Γ ⊢ e₁ : n₁    Γ ⊢ e₂ : n₂\n--- Add\nΓ ⊢ e₁ + e₂ : n₁ + n₂\n
{premise}    {extended} ⊢ e : n′\n--- Let\nΓ ⊢ {form} : n′\n"
            );
            // The `a` of `c = a` is the outer one, unless the list is in its own scope.
            let sum: &str = if scope == "e" { "12" } else { "21" };
            let goal: &str = "∅ ⊢ let a = 1 in let b = a in let a = 10, c = a in a + b + c : ?";
            with_file(&rules, |rules| check(rules, &[(goal, sum)]));
        }
    }
}

#[test]
fn a_scheme_with_no_names_is_its_body() {
    check(
        SCHEMES,
        &[
            ("int has instance ?", "int"),
            ("∀a b. a → b → c has instance ?", "α1 → α2 → c"),
            ("int → int closes to ?", "int → int"),
            ("a → int closes to ?", "∀a. a → int"),
            ("(∀. int) = int", "yes"),
        ],
    );
}

#[test]
fn each_member_of_a_set_has_a_premise() {
    let rules = "l ::= name\nn ::= integer\nμ ::= {l ↦ n}\njudgement μ ok\njudgement n small\n
n < 10\n--- Small\nn small\n\n∀l ∈ dom(μ). μ(l) = n and n small\n--- All\nμ ok\n";
    with_file(rules, |rules| {
        check(
            rules,
            &[("{a ↦ 1, b ↦ 2} ok", "yes"), ("{a ↦ 1, b ↦ 20} ok", "no"), ("{} ok", "yes")],
        )
    });
    let cases = [("f((a, b), (c, d)) ⇓ ?", "0"), ("f((a, b), (b, d)) ⇓ ?", "no")];
    check_rule("x… ∉ x′…\n--- Apart\nf((x…), (x′…)) ⇓ 0", &cases);
}

#[test]
fn featherweight_java_runs() {
    let classes = "class A extends Object { } class B extends A { } \
        class P extends A { A a; A b; P with(A c) { return new P(c, this.a); } } class Q extends P { A d; }";
    for (term, value) in [
        ("new Q(new A(), new A(), new B()).d", "new B()"),
        (
            "new Q(new P(new B(), new A()).a, new A(), new A()).with(new A())",
            "new P(new A(), new B())",
        ),
    ] {
        let (code, text) = whilst(&["run", "--rules", JAVA, "-e", &format!("{classes} {term}")]);
        assert!(code == 0 && text.trim_end().ends_with(&format!("}} {value}")), "{text}");
        assert!(text.contains("{ A a; A b;"), "{text}");
    }
    let goals = [
        ("; ∅ ⊢ new P(new B(), new A()).b : ?", "A"),
        ("; ∅ ⊢ new P(new B()) : ?", "no"),
        ("; ∅ ⊢ new P(new Object(), new A()) : ?", "no"),
        (" ⊢ A get(B c) { return this.a; } ok in P", "yes"),
        (" ⊢ B get(A c) { return c; } ok in P", "no"),
    ];
    for (goal, answer) in goals {
        check(JAVA, &[(&format!("{classes}{goal}"), answer)]);
    }
}

#[test]
fn a_hole_may_be_anywhere_in_a_list() {
    for (terms, contexts, program, value) in [
        ("(e e ...)", "(v ... E e ...)", "(1 + 1 2 + 2 3 + 3)", "(2 4 6)"),
        ("[e1, ..., en]", "[v1, ..., vi-1, E, ei+1, ..., en]", "[1 + 1, 2 + 2]", "[2, 4]"),
        ("[e₁, …, eₙ]", "[v₁, …, E, …, eₙ]", "[1 + 1, 2 + 2]", "[2, 4]"),
        ("{x = e…}", "{x = v…, x = E, x = e…}", "{a = 1 + 1, b = 2 + 2}", "{a = 2, b = 4}"),
    ] {
        let values: String = terms.replace('e', "v");
        let rules = format!(
            "e ::= n | e + e | {terms}\nv ::= n | {values}\nE ::= □ | {contexts}\nn ::= integer\nx ::= name
small steps e → e′\n\nn = n₁ + n₂\n--- Add\nE[n₁ + n₂] → E[n]\n"
        );
        let ran = with_file(&rules, |rules| whilst(&["run", "--rules", rules, "-e", program]));
        assert_eq!(ran, (0, format!("{value}\n")), "{rules}");
    }
}

#[test]
fn a_tree_has_a_node_for_each_element_and_check_holds_it_to_that() {
    let (_, tree) = whilst(&["derive", "--rules", THREADED, "-e", "[x := 1, x]"]);
    expect![[r#"
             ───────────────── Num
             ⟨1, {}⟩ ⇓ ⟨1, {}⟩
        ─────────────────────────── Assign   ─────────────────────────── Var
        ⟨x := 1, {}⟩ ⇓ ⟨1, {x ↦ 1}⟩          ⟨x, {x ↦ 1}⟩ ⇓ ⟨1, {x ↦ 1}⟩
        ──────────────────────────────────────────────────────────────── List
                     ⟨[x := 1, x], {}⟩ ⇓ ⟨[1, 1], {x ↦ 1}⟩
    "#]]
    .assert_eq(&tree);
    assert_eq!(whilst(&["check", "--rules", THREADED, "-e", &tree]).0, 0);
    let marked = |premises: &[&str], conclusion: &str| {
        let above = premises.iter().map(|it| format!("  {it}    [Num]\n"));
        let tree: String = format!("{conclusion}    [List]\n{}", above.collect::<String>());
        whilst(&["check", "--rules", THREADED, "-e", &tree]).0
    };
    let (one, two) = ("⟨1, {}⟩ ⇓ ⟨1, {}⟩", "⟨2, {}⟩ ⇓ ⟨2, {}⟩");
    assert_eq!(marked(&[one, two], "⟨[1, 2], {}⟩ ⇓ ⟨[1, 2], {}⟩"), 0);
    assert_eq!(marked(&[one], "⟨[1, 2], {}⟩ ⇓ ⟨[1, 2], {}⟩"), 1);
    assert_eq!(marked(&[one, two, two], "⟨[1, 2], {}⟩ ⇓ ⟨[1, 2], {}⟩"), 1);
    assert_eq!(marked(&[one, two], "⟨[1, 2], {}⟩ ⇓ ⟨[2, 1], {}⟩"), 1);
    // Equal premises are not tried in each order.
    let ones: String = ["1"; 20].join(", ");
    assert_eq!(marked(&[one; 20], &format!("⟨[{ones}], {{}}⟩ ⇓ ⟨[{ones}], {{}}⟩")), 0);
    assert_eq!(marked(&[one; 20], &format!("⟨[{ones}], {{}}⟩ ⇓ ⟨[2], {{}}⟩")), 1);
}

#[test]
fn a_failure_names_the_element_at_fault() {
    let says = |arguments: &[&str], words: &str| {
        let (code, text) = whilst(arguments);
        assert!(code == 1 && text.contains(words), "{text}");
    };
    says(&["run", "--rules", RECORDS, "-e", "{a = 1, b = 2}.c"], "`c` is not among `{a, b}`");
    says(&["run", "--rules", THREADED, "-e", "[1, y, 2]"], "`y` is unbound");
    says(
        &["derive", "--rules", RECORDS, "--goal", "(Nat, Top) <: (Nat, Nat)"],
        "no rule derives `Top <: Nat`",
    );
}

#[test]
fn test_and_explore_give_true_verdicts() {
    let rules = format!(
        "{TUPLES}\ne₁ ⇓ v₁    …    eₙ ⇓ vₙ\n--- Tuple\n(e₁, …, eₙ) ⇓ (v₁, …, vₙ)\n\n--- Any\nf(v₁, …, vₙ) ⇓ vⱼ\n
claims\n\n(e₁, …, eₙ) ⇓ (v₁, …, vₘ)\n--- length\nn′ = n and n′ = m\n\n(e₁, …, eₙ) ⇓ (v₁, …, vₙ)\n--- unchanged\ne₁ = v₁    …    eₙ = vₙ\n"
    );
    with_file(&rules, |rules| {
        let tested =
            |claim: &str| whilst(&["test", rules, "--claim", claim, "--max-cases", "3000"]);
        assert_eq!(tested("length").0, 0, "{}", tested("length").1);
        assert_eq!(tested("unchanged").0, 1, "{}", tested("unchanged").1);
        let (_, endings) = whilst(&["explore", "--rules", rules, "-e", "(f(1, 2), f(3, 4))"]);
        assert!(
            ["(1, 3)", "(1, 4)", "(2, 3)", "(2, 4)"].iter().all(|it| endings.contains(it)),
            "{endings}"
        );
    });
}

#[test]
fn a_figure_has_the_rule_as_it_is_written_and_no_implied_premise() {
    let (_, text) = whilst(&["rules", RECORDS, "--only", "T-Tuple,E-ProjRcd,S-Rcd"]);
    expect![[r#"
          ───────────────────────────── E-ProjRcd
          {l₁ = v₁, …, lₙ = vₙ}.lⱼ → vⱼ

                 for each i: kⱼ = lᵢ and Sⱼ <: Tᵢ
          ────────────────────────────────────────────── S-Rcd
          {k₁ : S₁, …, kₘ : Sₘ} <: {l₁ : T₁, …, lₙ : Tₙ}

          Γ ⊢ t₁ : T₁    …    Γ ⊢ tₙ : Tₙ
          ─────────────────────────────── T-Tuple
           Γ ⊢ (t₁, …, tₙ) : (T₁, …, Tₙ)
    "#]]
    .assert_eq(
        &text
            .trim_end()
            .lines()
            .map(|it| format!("{}\n", it.get(2..).unwrap_or("")))
            .collect::<String>(),
    );
}

#[test]
fn what_can_mean_two_things_or_nothing_is_refused_with_its_cause() {
    for (rule, words) in [
        (
            "e₁ ⇓ v₁    …    eₙ ⇓ vₘ\n---\n(e₁, …, eₙ) ⇓ (v₁, …, vₙ)",
            "differ in more than their indices",
        ),
        ("eᵢ ⇓ vᵢ\n---\n(e₁, …, eₙ) ⇓ (v₁, …, vₙ)", "write `for each`"),
        (
            "for each i: eᵢ = vᵢ\n---\nf((e₁, …, eₙ), (v₁, …, vₘ)) ⇓ 0",
            "may run from 1 to n, or from 1 to m",
        ),
        ("---\nf((v₁, …, vₙ), (v₁, …, vₘ)) ⇓ 0", "either may be the longer"),
        ("---\nf(n, (v₁, …, vₙ)) ⇓ vₙ", "may be the last element, or the one at the number `n`"),
        ("e ⇓ v …\n---\nf(e, e…) ⇓ (v…)", "may be the one term of that name"),
        ("---\nf(x₁ : e₁, …, xₙ : eₙ) ⇓ 0", "the grammar has no list of elements like `x₁ : e₁`"),
        ("---\ne + e₁ … eₙ ⇓ 0", "the grammar has one term where `e₁ … eₙ` stands, and no list"),
        (
            "---\n{xᵢ = eᵢ ^i∈(1..n)-{j,k} } ⇓ 0",
            "the range of an index runs from one bound to another",
        ),
        ("a ::= integer | x̄", "the bar of `x̄` may make a list or a complement"),
        ("e ⇓ v …\n---\nf(e) ⇓ 0", "nothing determines `v…`"),
    ] {
        let (code, text) =
            with_file(&format!("{TUPLES}\n{rule}\n"), |rules| whilst(&["rules", rules]));
        assert!(code == 2 && text.contains(words), "{rule}\n{text}");
    }
}

#[test]
fn labels_can_be_held_distinct() {
    let cases = [("{a = 1, b = 1} ⇓ ?", "0"), ("{a = 1, b = 2, a = 3} ⇓ ?", "no"), ("{} ⇓ ?", "0")];
    check_rule("x₁, …, xₙ distinct\n--- Labels\n{x₁ = e₁, …, xₙ = eₙ} ⇓ 0", &cases);
}

#[test]
fn an_overbar_names_a_result_and_a_bullet_is_the_empty_list() {
    let rules: &str =
        "judgement e has x̄ = ē gives x̄, ē\n\n--- None\nn has •\n\n--- Fields\n{x̄ = ē} has x̄ = ē";
    check_rule(rules, &[("{a = 1, b = 2} has ?", "a = 1, b = 2"), ("1 has ?", "ε")]);
}

#[test]
fn a_derived_form_may_have_a_list() {
    let rule = "g(e₁, …, eₙ) means f(e₁, …, eₙ)\n\n--- Count\nf(e…) ⇓ |e…|";
    check_rule(rule, &[("g(7, 8, 9) ⇓ ?", "3")]);
}
