//! Judgements, goals and rules are read as the books print them, and a slip is told its true cause.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};
use std::fs;

const PEANO: &str = include_str!("rules/peano.rules");
const PREFIXES: &str = include_str!("rules/prefixes.rules");
const LAYOUTS: &str = include_str!("rules/layouts.rules");
const SUMS: &str = "e ::= n | x | e + e\nn ::= integer\nx ::= name\n";
const TYPED: &str = "e ::= n | x | e + e\nn ::= integer\nx ::= name\nT ::= int\nG ::= {x |-> T}\n\
    judgement G |- e : T\n\n--- N\nG |- n : int\n\n";
const PAIRED: &str = "e ::= n | x\nn ::= integer\nx ::= name\nσ ::= {x ↦ n}\n\
    big steps σ ⊢ e ⇓ [n; σ′]\n\n--- VAR\nσ ⊢ x ⇓ [σ(x); σ]\n";

/// Runs whilst beside a file `l.rules` and a file `work`. It gives the exit code, and all that was printed.
fn whilst_with(rules: &str, work: &str, arguments: &[&str]) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("l.rules"), rules).unwrap();
    fs::write(folder.path().join("work"), work).unwrap();
    let output = cargo_bin_cmd!("whilst").current_dir(&folder).args(arguments).output().unwrap();
    let said: String = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), said)
}

fn whilst(rules: &str, arguments: &[&str]) -> (i32, String) {
    whilst_with(rules, "", &[arguments, &["--rules", "l.rules"]].concat())
}

#[track_caller]
fn report(rules: &str, arguments: &[&str]) -> Value {
    let (code, said) = whilst(rules, &[arguments, &["--format", "json"]].concat());
    assert_eq!(code, 0, "{said}");
    serde_json::from_str(said.lines().next().unwrap()).unwrap()
}

#[track_caller]
fn results(rules: &str, goal: &str) -> Value {
    report(rules, &["derive", "--goal", goal])["results"].take()
}

#[track_caller]
fn value(rules: &str, program: &str) -> Value {
    report(rules, &["run", "-e", program])["value"].take()
}

#[track_caller]
fn says((code, said): (i32, String), expected: i32, words: &[&str]) {
    assert_eq!(code, expected, "{said}");
    words.iter().for_each(|word| assert!(said.contains(word), "no {word:?} in:\n{said}"));
}

/// The file has just one error, which has these words.
#[track_caller]
fn is_refused(rules: &str, words: &[&str]) {
    let (code, said) = whilst_with(rules, "", &["rules", "l.rules"]);
    assert_eq!(said.lines().filter(|line| line.starts_with("error")).count(), 1, "{said}");
    says((code, said), 2, words);
}

#[track_caller]
fn with_brackets(rules: &str) -> String {
    let (code, said) = whilst_with(rules, "", &["rules", "l.rules", "--brackets"]);
    assert_eq!(code, 0, "{said}");
    said
}

#[test]
fn results_are_found_from_the_rules() {
    assert_eq!(results(PEANO, "S(S(Z)) times S(S(Z)) is ?"), json!(["S(S(S(S(Z))))"]));
    says(whilst(PEANO, &["derive", "--goal", "S(Z) times S(Z) is Z"]), 1, &[]);
    let labelled: &str = "P ::= 0 | a.P | P | P\na ::= name\njudgement P -a-> P′\njudgement P moves\n\n\
        --- ACT\na.P -a-> P\n\nP -a-> P′\n--- MOVES\nP moves\n";
    assert_eq!(results(labelled, "b.c.0 -?-> ?"), json!(["b", "c.0"]));
    says(whilst(labelled, &["derive", "--goal", "b.0 | 0 moves"]), 1, &[]);
}

#[test]
fn a_goal_may_leave_open_whatever_the_rules_can_find() {
    let goal: &str = "? plus S(Z) is S(S(S(Z)))";
    assert_eq!(results(PEANO, goal)[0], "S(S(Z))");
    let (_, tree) = whilst(PEANO, &["derive", "--goal", goal]);
    says(
        whilst_with(PEANO, &tree, &["check", "work", "--rules", "l.rules", "--goal", goal]),
        0,
        &[],
    );
    says(whilst(PEANO, &["derive", "--goal", "Z isn't above ?"]), 0, &["Z isn't above ?a"]);
}

#[test]
fn a_slip_is_not_blamed_on_a_missing_gives() {
    let slip: String = PEANO.replace("S(n₁) times n₂ is n₄", "S(n₁) times n₂ is n₅");
    says(whilst(&slip, &["rules"]), 0, &["nothing determines `n₅`", "did you mean `n₄`"]);
    let rules: String = format!("{TYPED}G(x) = T1\n--- VAR\nG |- x : T\n");
    says(whilst(&rules, &["rules"]), 0, &["nothing determines `T`", "did you mean `T₁`"]);
}

#[test]
fn one_question_mark_stands_for_a_group() {
    for goal in ["{x ↦ 4} ⊢ x ⇓ ?", "{x ↦ 4} ⊢ x ⇓ [?; ?]"] {
        assert_eq!(results(PAIRED, goal), json!(["4", "{x ↦ 4}"]));
    }
}

#[test]
fn a_letter_is_any_context_in_a_goal_but_no_store() {
    for goal in ["σ ⊢ x ⇓ ?", "σ[x ↦ 1] ⊢ x ⇓ ?", "{x ↦ 1} ⊢ x ⇓ [1; σ]", "σ(x) = ?"]
    {
        says(whilst(PAIRED, &["derive", "--goal", goal]), 2, &["`σ` could be any store"]);
    }
    says(whilst(TYPED, &["derive", "--goal", "G |- 1 : ?"]), 0, &["G |- 1 : int"]);
    says(whilst_with("", "", &["derive", "--goal", "⟨x, σ⟩ ⇓ ?"]), 2, &["`σ` could be any store"]);
}

#[test]
fn a_goal_may_be_any_premise() {
    for (goal, answer) in [
        ("size(+(1, *(2, 3))) = ?", "5"),
        ("? = size(7)", "1"),
        ("size(+(1, 2))", "3"),
        ("? is 2 * 3 - 10", "-4"),
        ("[y/x](fun y -> x y) = ?", "fun y' -> y y'"),
        ("+(*(2, 3), 1) →* ?", "7"),
        ("fv(fun x -> x y) = ?", "{y}"),
    ] {
        assert_eq!(results(PREFIXES, goal), json!([answer]), "{goal}");
    }
    let derive = |goal: &str| whilst(PREFIXES, &["derive", "--goal", goal]);
    assert_eq!(derive("size(1) = ?"), (0, "size(1) = 1\n".to_owned()));
    says(derive("2 ∈ {1, 2}"), 0, &[]);
    says(derive("(fun a -> a) = (fun b -> b)"), 0, &[]);
    says(derive("(fun a -> a) ≠ (fun b -> b)"), 1, &[]);
    says(derive("(fun x -> fun a -> x) 1 →* fun b -> 1"), 0, &[]);
    says(derive("(fun a -> ?) = (fun b -> b)"), 2, &["under a binder"]);
    says(derive("x ∈ fv(fun x -> x)"), 1, &["does not hold"]);
    says(derive("size(1) = 2"), 1, &["the value is `1`"]);
    says(derive("size(x) = ?"), 1, &["no equation gives `size(x)`"]);
    says(derive("? + 1 = 3"), 2, &["nothing determines this `?`"]);
    says(whilst(PREFIXES, &["check", "work", "--goal", "size(1) = ?"]), 2, &["has no tree"]);
    says(
        whilst_with("", "", &["derive", "--goal", "⟨x := 1; x + 1, {}⟩ →* ?"]),
        0,
        &["2, {x ↦ 1}"],
    );
}

#[test]
fn a_call_that_never_ends_is_undecided() {
    let rules: String = format!("{SUMS}function up(n) = n\n  up(n) = up(n + 1)\n");
    says(whilst(&rules, &["derive", "--goal", "up(0) = ?"]), 3, &["undecided"]);
}

#[test]
fn a_program_may_be_a_whole_configuration() {
    let rules: &str = "c ::= ε | i : c\ni ::= ADD | GET x\nk ::= ε | n : k\nn ::= integer\nx ::= name\nσ ::= {x ↦ n}\n\
        small steps c, k, σ → c′, k′, σ′\nstart c, ε, σ\nfinal ε, k, σ\n\n\
        --- GET\nGET x : c, k, σ → c, σ(x) : k, σ\n\n--- ADD\nADD : c, n₁ : n₂ : k, σ → c, (n₁ + n₂) : k, σ\n";
    for program in ["⟨GET y : ADD, 1, {y ↦ 5}⟩", "GET y : ADD, 1, {y ↦ 5} // the stack has 1"]
    {
        let run: Value = report(rules, &["run", "-e", program]);
        assert_eq!((&run["value"], &run["store"]), (&json!("6"), &json!({"y": 5})), "{program}");
    }
    assert_eq!(
        report(rules, &["run", "-e", "⟨GET y : ADD, 1, {y ↦ 5}⟩", "--set", "y=7"])["value"],
        "8"
    );
    says(whilst(rules, &["run", "-e", "⟨ADD, 1 : 2, {y ↦ ADD}⟩"]), 2, &["1:19"]);
    says(
        whilst(rules, &["compare", "-e", "⟨ADD, 1 : 2, {}⟩", "-e", "ADD"]),
        2,
        &["configurations"],
    );
    assert_eq!(value(PAIRED, "{x ↦ 4} ⊢ x"), 4);
    says(whilst(PAIRED, &["derive", "-e", "{x ↦ 4} ⊢ x"]), 0, &["⇓ [4; {x ↦ 4}]"]);
}

#[test]
fn a_judgement_says_what_has_finished() {
    says(whilst(PREFIXES, &["run", "-e", "(1, x)"]), 1, &["stuck"]);
    for line in ["\nfinal e done\n", "\nfinal e if e done\n"] {
        assert_eq!(value(&(PREFIXES.replace(" val", " done") + line), "(+(1, 1), 3)"), "(2, 3)");
    }
}

#[test]
fn brackets_show_the_default_readings() {
    let rules: &str = "t ::= x | t t | t.l | !t | t; t | t + t | x<y>.t | fn x => t | let x = t in t\n\
        x, y, l ::= name\njudgement t ok\n\n--- A\nt₁.l t₂.l + !t₃.l ok\n\n--- B\nx<y>.t₁ + t₂ ok\n\n\
        --- C\nfn x => t₁; t₂ ok\n\n--- D\nlet x = t₁ in t₂; t₃ ok\n";
    let shown: String = with_brackets(rules);
    for line in [
        "((t₁.l) (t₂.l)) + (!(t₃.l)) ok",
        "(x<y>.t₁) + t₂ ok",
        "fn x => (t₁; t₂) ok",
        "in (t₂; t₃) ok",
    ] {
        assert!(shown.contains(line), "no {line:?} in:\n{shown}");
    }
    assert_eq!(with_brackets(&shown), shown);
}

#[test]
fn pasted_text_is_read_as_what_it_stands_for() {
    let plain: String =
        format!("{SUMS}small steps e → e′\nfinal n\n\nn = n₁ + n₂\n------ ADD\nn₁ + n₂ → n\n");
    let expected: String = with_brackets(&plain);
    for pasted in [
        format!("```text\n{plain}```\n"),
        plain.replace(' ', "\u{a0}"),
        plain.replace('|', "∣"),
        plain.replace('-', "_"),
        plain.replace('-', "="),
        plain.replace('→', "\u{f0e0}"),
        plain.replace('→', "➔"),
        plain.replace("fi", "ﬁ"),
    ] {
        assert_eq!(with_brackets(&pasted), expected, "{pasted}");
    }
    assert_eq!(value(&plain.replacen('→', "➔", 1).replace("n₂ →", "n₂ ➔"), "1 + 2"), 3);
    let own: &str = "P ::= 0 | P ∣ P\nsmall steps P → P′\nfinal 0\n\n--- R\n0 ∣ P → P\n";
    assert_eq!(value(own, "0 ∣ 0"), 0);
}

#[test]
fn names_and_side_conditions_stand_where_books_put_them() {
    let shown: String = with_brackets(LAYOUTS);
    let names: Vec<&str> =
        shown.lines().filter_map(|line| Some(line.split_once("─ ")?.1)).collect();
    assert_eq!(names, ["Context", "ADD", "mul", "cat", "Self", "Neg"]);
    says(whilst(LAYOUTS, &["run", "-e", "neg 0"]), 1, &["stuck"]);
}

#[test]
fn a_premise_that_has_lost_its_bar_is_no_axiom() {
    let head: String = format!("{SUMS}judgement e zero\n\n");
    is_refused(&format!("{head}e zero\n0 + e zero\n"), &["6:1", "has a bar"]);
    is_refused(&format!("{head}e zero\n\n--- PLUS\n0 + e zero\n"), &["6:1", "no blank line"]);
    says(
        whilst(&format!("{head}0 zero\n0 + 0 zero\n"), &["derive", "--goal", "0 + 0 zero"]),
        0,
        &[],
    );
}

#[test]
fn an_instruction_called_true_is_no_truth_value() {
    let rules: &str = "i ::= TRUE | n < n\nt ::= tt | ff\nn ::= integer\nbig steps i ⇓ t\n\n--- LT\nn₁ < n₂ ⇓ n₁ < n₂\n";
    assert_eq!(results(rules, "1 < 2 ⇓ ?"), json!(["tt"]));
}

#[test]
fn a_premise_that_lacks_a_part() {
    for premise in ["G |- e2", "e2 : int"] {
        let rules: String =
            format!("{TYPED}G |- e1 : int    {premise}\n--- ADD\nG |- e1 + e2 : int\n");
        is_refused(&rules, &["nearly the judgement `G |- e : T`", "11:18"]);
    }
}

#[test]
fn a_bar_within_a_form_needs_quotes() {
    let rules: &str = "e ::= x | nil | match e with nil -> e | x :: y -> e\nx, y ::= name\nbig steps e ⇓ e′\n\n\
        --- NIL\nmatch nil with nil -> e₁ | x :: y -> e₂ ⇓ e₁\n";
    is_refused(rules, &["1:39", "nil -> e \"|\" x :: y"]);
    assert_eq!(
        value(
            &rules.replacen("e | x ::", "e \"|\" x ::", 1),
            "match nil with nil -> a | b :: c -> d"
        ),
        "a"
    );
}

#[test]
fn two_slashes_in_a_judgement_need_quotes() {
    let rules: String = format!("{SUMS}judgement n ⊢ e // n′\n\n--- NUM\nn ⊢ n₁ // n + n₁\n");
    is_refused(&rules, &["starts a comment", "n ⊢ e \"//\" n′"]);
    for count in [1, 2] {
        let quoted: String = rules.replacen("//", "\"//\"", count) + "\n// Still a comment.\n";
        assert_eq!(results(&quoted, "1 ⊢ 2 // ?"), json!(["3"]));
    }
    let remarks: String =
        format!("{SUMS}big steps e ⇓ n // e gives n\n\n--- NUM\nn ⇓ n // n gives n\n");
    assert_eq!(value(&remarks, "1"), 1);
}

#[test]
fn a_letter_that_no_sort_has() {
    is_refused(
        &format!("{TYPED}--- VAR\nG |- y : int\n"),
        &["no sort has the letter `y`", "`x, y ::= name`"],
    );
    is_refused(&format!("{TYPED}G(x) = T\n--- VAR\nG |- x : U₁\n"), &["`T, U ::= int`"]);
}

#[test]
fn a_word_that_is_matched_is_no_fixed_name() {
    is_refused(
        &LAYOUTS.replace("self e with v → [v/this]e", "self this with v → v"),
        &["unknown word `this`"],
    );
}

#[test]
fn a_class_of_prefixes_computes() {
    let rules: &str = "e ::= v | uop e | (op e e)\nv ::= n | true | false\nn ::= 0 | 1 | -1 | ...\nuop ::= - | not\nop ::= + | <\n\
        big steps e ⇓ v\n\n--- VALUE\nv ⇓ v\n\ne ⇓ v₁    v = uop v₁\n--- UNARY\nuop e ⇓ v\n\n\
        e₁ ⇓ v₁    e₂ ⇓ v₂\n--- BINARY\n(op e₁ e₂) ⇓ (op v₁ v₂)\n";
    assert_eq!(value(rules, "not (< 1 2)"), false);
    assert_eq!(value(rules, "- (+ 1 2)"), -3);
    says(whilst(rules, &["run", "-e", "not 1"]), 1, &["not a boolean"]);
}

#[test]
fn a_letter_of_a_judgement_that_no_sort_has() {
    is_refused(
        &(TYPED.replace("G ::= {x |-> T}\n", "") + "G(x) = T\n--- VAR\nG |- x : T\n"),
        &["5:11", "letter `G`"],
    );
    is_refused(&format!("{SUMS}big steps e ⇓ v\n\n--- NUM\nn ⇓ n\n"), &["4:15", "letter `v`"]);
}

#[test]
fn a_binder_that_is_not_declared_gets_a_warning() {
    says(
        whilst(&PREFIXES.replace("fun x -> e binds x in e", ""), &["run", "-e", "1"]),
        0,
        &["no `binds` line"],
    );
}

#[test]
fn an_output_prefix_is_as_tight_as_an_input() {
    let rules: &str =
        "P ::= 0 | a.P | 'a.P | P + P\na ::= name\njudgement P ok\n\n--- A\n'a.P₁ + a.P₂ ok\n";
    assert!(with_brackets(rules).contains("('a.P₁) + (a.P₂) ok"));
}

#[test]
fn a_store_that_starts_as_the_empty_map_is_shown() {
    let rules: String = format!(
        "{SUMS}σ ::= {{x ↦ n}}\nbig steps ⟨e, σ⟩ ⇓ σ′\nstart ⟨e, ∅⟩\n\n--- MARK\n⟨x, σ⟩ ⇓ σ[x ← 1]\n"
    );
    assert_eq!(report(&rules, &["run", "-e", "a"])["store"], json!({"a": 1}));
}

#[test]
fn a_type_variable_has_an_apostrophe_and_a_union_may_be_a_letter() {
    let rules: &str = "e ::= x | e e\nx ::= name\n'a ::= name\nt ::= 'a\nS ::= {t, ...}\njudgement e needs S\n\n\
        'a is fresh\n--- VAR\nx needs {'a}\n\ne1 needs S1    e2 needs S2\n--- APP\ne1 e2 needs S1 U S2\n";
    assert_eq!(results(rules, "f g needs ?"), json!(["{'a1, 'a2}"]));
}

#[test]
fn an_empty_list_is_left_out_of_a_judgement() {
    let rules: &str = "s ::= skip\nG ::= top\njudgement G ⊢ s… valid\n\n--- NONE\nG ⊢ valid\n\nG ⊢ s… valid\n--- SKIP\nG ⊢ skip s… valid\n";
    says(whilst(rules, &["derive", "--goal", "top ⊢ skip skip valid"]), 0, &["NONE"]);
}

#[test]
fn an_implication_on_the_left_of_another_keeps_its_brackets() {
    let rules: &str = "A ::= p | A ⊃ A\np ::= name\njudgement A prop\n\n--- ANY\nA prop\n";
    says(whilst(rules, &["derive", "--goal", "(p ⊃ q) ⊃ p prop"]), 0, &["(p ⊃ q) ⊃ p prop"]);
}

#[test]
fn all_that_follows_the_arrow_of_a_step_is_a_result() {
    let rules: String = format!(
        "{SUMS}Γ, Δ ::= {{x ↦ n}}\nbig steps Γ : e ⇓ Δ : n\n\n--- VAR\nΓ : x ⇓ Γ[x ↦ 0] : Γ(x)\n"
    );
    assert_eq!(results(&rules, "{a ↦ 4} : a ⇓ ?"), json!(["{a ↦ 0}", "4"]));
}

#[test]
fn gives_may_list_nothing_or_be_a_keyword() {
    let rules: String = format!(
        "{SUMS}judgement e ⇒ n gives\nbig steps e gives n\n\n--- ANY\ne ⇒ n\n\n--- NUM\nn gives n\n"
    );
    says(whilst(&rules, &["derive", "--goal", "1 ⇒ 2"]), 0, &[]);
    assert_eq!(value(&rules, "3"), 3);
}

#[test]
fn a_cast_keeps_its_brackets_and_a_quoted_name_is_matched() {
    let rules: &str = "t ::= new C | (C) t\nv ::= new C\nK ::= C f\nC, f ::= name\nsmall steps t → t′\n\n\
        --- UP\n(\"Object\") v → v\n";
    assert_eq!(value(rules, "(Object) new B"), "new B");
    says(whilst(rules, &["run", "-e", "(A) new B"]), 1, &["no rule applies to `(A) new B`"]);
}

#[test]
fn a_restriction_is_tighter_than_an_infix_operator() {
    let rules: &str = "P ::= 0 | P | P | P \\ L\nL ::= {a, …}\na ::= name\njudgement P ok\n\n--- A\nP₁ | P₂ \\ L ok\n";
    assert!(with_brackets(rules).contains("P₁ | (P₂ \\ L) ok"));
}

#[test]
fn or_joins_no_premises() {
    is_refused(
        &format!("{TYPED}G |- e1 : int or G |- e2 : int\n--- ADD\nG |- e1 + e2 : int\n"),
        &["a rule for each"],
    );
}

#[test]
fn the_dot_of_a_stack_is_no_product() {
    let rules: &str =
        "k ::= nil | n · k\nn ::= integer\nbig steps k ⇓ n\n\n--- SECOND\nn₁ · n₂ · k ⇓ n₂\n";
    assert_eq!(results(rules, "2 · 3 · nil ⇓ ?"), json!(["3"]));
}
