//! How traces, trees and rules are written. `.ci/exports` compiles the LaTeX and the Typst.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};
use serde_json::Value;

const COUNTING: &str = "i := 0; while (i < 300) i := i + 1";

fn whilst(arguments: &str, program: &str) -> String {
    let mut command = cargo_bin_cmd!("whilst");
    command.env("LC_ALL", "C.UTF-8");
    command.env_remove("COLUMNS").args(arguments.split(' '));
    if !program.is_empty() {
        command.args(["-e", program]);
    }
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[track_caller]
fn check(arguments: &str, program: &str, expected: Expect) {
    expected.assert_eq(&whilst(arguments, program));
}

#[test]
fn a_trace_in_ascii_keeps_the_letters_of_names() {
    check(
        "trace --ascii",
        "σ ← ¬(1 ≤ 2) ; y",
        expect![[r#"
           <σ := ~(1 <= 2); y, {}>
        -> <σ := ~true; y, {}>          [SS-SEQCONTEXT, SS-ASSIGNCONTEXT, SS-NOTCONTEXT, SS-OPREDUCTION]
        -> <σ := if true then false else true; y, {}>      [SS-SEQCONTEXT, SS-ASSIGNCONTEXT, SS-NOTREDUCTION]
        -> <σ := false; y, {}>                             [SS-SEQCONTEXT, SS-ASSIGNCONTEXT, SS-IFTRUEREDUCTION]
        -> <false; y, {σ |-> false}>                       [SS-SEQCONTEXT, SS-ASSIGNREDUCTION]
        -> <y, {σ |-> false}>                              [SS-SEQREDUCTION]
        -/->
    "#]],
    );
}

#[test]
fn a_tree_that_fits_has_bars() {
    check(
        "derive --lang boolint",
        "if true then succ 1 else 0",
        expect![[r#"
                              ───── B-Value
                              1 ⇓ 1           2 = 1 + 1
        ─────────── B-Value   ───────────────────────── B-Succ
        true ⇓ true                  succ 1 ⇓ 2
        ─────────────────────────────────────── B-IfTrue
            if true then succ 1 else 0 ⇓ 2
    "#]],
    );
}

#[test]
fn names_make_a_tree_fit() {
    check(
        "derive --step 1 --set first=1 --set second=2 --width 60",
        "first + 1",
        expect![[r#"
                σ₁(first) = 1
            ───────────────────── SS-VAR
            ⟨first, σ₁⟩ → ⟨1, σ₁⟩
        ───────────────────────────── SS-OPCONTEXT1
        ⟨first + 1, σ₁⟩ → ⟨1 + 1, σ₁⟩

        σ₁ = {first ↦ 1, second ↦ 2}
    "#]],
    );
}

#[test]
fn a_wide_tree_is_an_outline_that_does_not_indent_the_rest_of_a_loop() {
    check(
        "derive --rules textbook --set x=0 --width 72",
        "while x < 2 do x := x + 1",
        expect![[r#"
        W = while x < 2 do x := x + 1

        WHILE-TRUE  ⟨W, {x ↦ 0}⟩ ⇓ {x ↦ 2}    since ⟨x < 2, {x ↦ 0}⟩ ⇓ true
        ├─ ASSIGN  ⟨x := x + 1, {x ↦ 0}⟩ ⇓ {x ↦ 1}    since ⟨x + 1, {x ↦ 0}⟩ ⇓ 1
        ↳ WHILE-TRUE  ⟨W, {x ↦ 1}⟩ ⇓ {x ↦ 2}    since ⟨x < 2, {x ↦ 1}⟩ ⇓ true
        ├─ ASSIGN  ⟨x := x + 1, {x ↦ 1}⟩ ⇓ {x ↦ 2}    since ⟨x + 1, {x ↦ 1}⟩ ⇓ 2
        ↳ WHILE-FALSE  ⟨W, {x ↦ 2}⟩ ⇓ {x ↦ 2}    since ⟨x < 2, {x ↦ 2}⟩ ⇓ false

        ↳ marks a last premise whose own premises are not indented further.
    "#]],
    );
}

#[test]
fn a_narrow_outline_breaks_before_each_arrow() {
    check(
        "derive --width 30",
        "x := 1 + 2",
        expect![[r#"
            B-ASSIGN  ⟨x := 1 + 2, {}⟩
            │         ⇓ ⟨3, {x ↦ 3}⟩
            └─ B-OP  ⟨1 + 2, {}⟩ ⇓ ⟨3, {}⟩
               │     since 3 = 1 + 2
               ├─ B-VALUE  ⟨1, {}⟩
               │           ⇓ ⟨1, {}⟩
               └─ B-VALUE  ⟨2, {}⟩
                           ⇓ ⟨2, {}⟩
        "#]],
    );
}

#[test]
fn a_fragment_that_fits_is_not_split() {
    let latex: String = whilst("derive --format latex --fragment", "x := 1 + 2");
    assert_eq!(latex.matches("\\begin{prooftree}").count(), 1, "{latex}");
}

#[test]
fn the_failed_premise_is_marked() {
    check(
        "derive --lang boolint",
        "succ pred true",
        expect![[r#"
        ─────────── B-Value
        true ⇓ true           ✗ true is an integer
        ────────────────────────────────────────── B-Pred
                      pred true ⇓ ?
                    ────────────────── B-Succ
                    succ pred true ⇓ ?
    "#]],
    );
}

#[test]
fn json_keeps_side_conditions_out_of_the_premises() {
    check(
        "derive --format json --set x=100000000000000000000",
        "y := x",
        expect![[r#"
        {"rule":"B-ASSIGN","term":"y := x","value":100000000000000000000,"before":{"x":100000000000000000000},"after":{"x":100000000000000000000,"y":100000000000000000000},"premises":[{"rule":"B-VAR","term":"x","value":100000000000000000000,"before":{"x":100000000000000000000},"after":{"x":100000000000000000000},"conditions":["σ(x) = 100000000000000000000"],"premises":[]}]}
    "#]],
    );
    check(
        "derive --format json --lang simpl --step 1",
        "1 + 2",
        expect![[r#"
        {"rule":"BOP-E","term":"1 + 2","result":"3","conditions":["3 = 1 + 2"],"premises":[]}
    "#]],
    );
}

#[test]
fn a_long_loop_stays_within_the_width() {
    for (rules, rule) in [("default", "B-WHILETRUE"), ("textbook", "WHILE-TRUE")] {
        let outline = whilst(&format!("derive --width 80 --rules {rules}"), COUNTING);
        assert_eq!(outline.matches(&format!("↳ {rule}")).count(), 299);
        assert!(outline.lines().all(|line| line.chars().count() <= 80));
    }
}

#[test]
fn a_split_tree_has_every_inference_once_and_defines_every_name() {
    let latex = whilst("derive --format latex", COUNTING);
    // Eight for each iteration, four for the last test, and three for the rest.
    assert_eq!(latex.matches("\\infer").count(), 8 * 300 + 4 + 3);
    let parts = latex.matches("\\begin{prooftree}").count();
    assert!(parts > 300);
    for part in 1..parts {
        assert_eq!(
            latex.matches(&format!("$\\mathcal{{D}}_{{{part}}}$")).count(),
            2,
            "once used and once shown"
        );
    }
    for store in 1..=301 {
        assert_eq!(latex.matches(&format!("$\\sigma_{{{store}}}$ = ")).count(), 1);
    }
    assert_eq!(latex.matches("\\textbf{while}").count(), 1);
}

#[test]
fn one_step_has_the_limit_on_nodes_too() {
    let refusal: Value =
        serde_json::from_str(&whilst("derive --step 1 --format json", &["1"; 10_002].join("+")))
            .unwrap();
    assert_eq!(refusal["status"], "limit");
}

#[test]
fn names_stay_text() {
    let program = "my_n := pi % 変";
    check(
        "trace --format latex --fragment",
        program,
        expect![[r#"
        % Needs amssymb.
        \begingroup\frenchspacing
        \par\smallskip{\raggedright\leftskip=2em\noindent\llap{\enspace}$\langle$\textit{my\_n} := \underline{\textit{pi}} \% \textit{{\normalfont\scriptsize\ttfamily[U+5909]}}, $\{$$\}$$\rangle$\par}
        \par\smallskip{\raggedright\leftskip=2em\noindent\llap{$\nrightarrow$\enspace}\par}
        \par\medskip{\raggedright\noindent \texttt{pi} is unbound\par}
        \endgroup
    "#]],
    );
    let typst = whilst("trace --format typst", program);
    expect![[r#"#entry(2em)[][⟨#emph[my\_n]; :\= #box(stroke: (bottom: 0.4pt), outset: (bottom: 0.3em))[#emph[pi];]; % #emph[変];, {}⟩][]"#]].assert_eq(typst.lines().find(|line| line.starts_with("#entry")).unwrap());
}

#[test]
fn a_loop_is_not_given_the_name_of_a_variable() {
    let latex = whilst("trace --format latex --set W=0", "while (W > 0) skip");
    assert!(latex.contains("$W_{1}$ = \\textbf{while}"), "{latex}");
}

#[test]
fn rules_that_are_ours_are_marked() {
    let text = whilst("rules boolint", "");
    let figure: Value = serde_json::from_str(&whilst("rules boolint --format json", "")).unwrap();
    let rules: Vec<&Value> = ["small_step", "big_step"]
        .iter()
        .flat_map(|it| figure[it]["rules"].as_array().unwrap())
        .collect();
    assert_eq!(rules.len(), 7 + 5);
    for rule in rules {
        let mark = if rule["ours"] == true { " †" } else { "" };
        assert!(text.contains(&format!("─ {}{mark}\n", rule["name"].as_str().unwrap())), "{rule}");
    }
}

#[test]
fn no_rule_is_blamed_for_a_free_variable() {
    check(
        "derive --lang simpl",
        "1 + y",
        expect![[r#"
                    ✗ the variable is free
        ───── INT   ────────────────────── no rule
        1 ⇓ 1               y ⇓ ?
        ───────────────────────── BOP
                1 + y ⇓ ?
    "#]],
    );
    check(
        "derive --lang simpl --step 1",
        "1 + y",
        expect![[r#"
        ✗ the variable is free
        ────────────────────── no rule
                y → ?
              ───────── BOP-R
              1 + y → ?
    "#]],
    );
}

#[test]
fn an_outline_in_ascii_spells_the_store_of_a_side_condition() {
    let outline = whilst("derive --ascii --width 60", "x := 1; x + x + x + x");
    assert!(outline.is_ascii() && outline.contains("sigma(x) = 1"), "{outline}");
}

#[test]
fn an_entry_of_a_store_is_not_broken_over_lines() {
    for format in ["latex", "typst"] {
        let page = whilst(&format!("trace --fragment --format {format}"), "x := 7");
        assert!(page.contains("~7"), "{page}");
    }
}

#[test]
fn a_step_past_a_stuck_term_is_refused_as_such() {
    let arguments = ["derive", "-e", "1; x", "--step", "5"];
    let output =
        cargo_bin_cmd!("whilst").env("LC_ALL", "C.UTF-8").args(arguments).output().unwrap();
    assert_eq!(
        String::from_utf8(output.stderr).unwrap(),
        "error: there is no step 5: the run is stuck at step 1\n"
    );
}

#[test]
fn a_condition_that_is_a_premise_stands_where_its_rule_has_it() {
    check(
        "derive --rules textbook",
        "if true then skip else skip",
        expect![[r#"
                             ─────────────── SKIP
         ⟨true, {}⟩ ⇓ true   ⟨skip, {}⟩ ⇓ {}
        ────────────────────────────────────── IF-TRUE
        ⟨if true then skip else skip, {}⟩ ⇓ {}
    "#]],
    );
    for rules in ["textbook", "nielson", "imp"] {
        let arguments = format!("derive --rules {rules} --format latex --fragment");
        let page = whilst(&arguments, "if 7 < 8 then skip else skip");
        assert!(page.find('7').unwrap() < page.find("{skip}").unwrap(), "{page}");
    }
}
