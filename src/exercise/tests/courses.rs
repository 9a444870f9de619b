//! Work in a course's own arrows, rule names and layouts.

use super::{Assignment, assignment, brief};
use crate::definition;
use crate::syntax::Source;
use std::rc::Rc;

/// Each case has a part of what [`brief`] says. Every case that fails is reported, not only the first.
#[track_caller]
fn check(rules: &'static str, cases: &[(&str, &str)]) {
    let assignment: Assignment = assignment(rules);
    let failures: Vec<String> = (cases.iter())
        .map(|&(work, expected)| (work, expected, brief(&assignment, work)))
        .filter(|(_, expected, found)| !found.contains(&format!(" {expected}")))
        .map(|(work, expected, found)| format!("{work}\n  expected {expected}\n  found    {found}"))
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

const NIELSON: &str = "while nielson";
const NATURAL: &str = "\
────────────────────── ass_ns      ────────────────────────────────── ass_ns
⟨x := 1, {}⟩ → {x ↦ 1}             ⟨y := 2, {x ↦ 1}⟩ → {x ↦ 1, y ↦ 2}
───────────────────────────────────────────────────────────────────── comp_ns
⟨x := 1; y := 2, {}⟩ → {x ↦ 1, y ↦ 2}";
const LOOP: &str = "\
let W = while x < 1 do x := x + 1
<W, [x -> 0]> -> [x -> 1]   [while^tt_ns]
  <x := x + 1, [x -> 0]> -> [x -> 1]   [ass_ns]
  <W, [x -> 1]> -> [x -> 1]   [while_ns^ff]";

#[test]
fn nielsons_single_arrow_is_a_big_step_where_that_is_meant() {
    let unnamed: String = NATURAL.replace("ass_ns", "      ").replace("comp_ns", "");
    check(
        NIELSON,
        &[
            (NATURAL, "complete"),
            (&unnamed, "complete"),
            (&NATURAL.replace("_ns", "   "), "complete"),
            (&NATURAL.replace("comp_ns", "Seq_NS"), "complete"),
            (&NATURAL.replace('→', "⇓"), "complete"),
            (&format!("{}3}}", NATURAL.strip_suffix("2}").unwrap()), "4 wrong-store"),
            (&format!("{}3}}", unnamed.strip_suffix("2}").unwrap()), "4 wrong-store"),
            (&NATURAL.replace("comp_ns", "comp2"), "4 "),
            (&NATURAL.replace("ass_ns", "ass_sos"), "wrong-rule"),
            (LOOP, "complete"),
            (&LOOP.replace("while^tt_ns", "whileᵗᵗₙₛ").replace("_ns^ff", "_{ns}^{ff}"), "complete"),
            (&LOOP.replace("while^tt_ns", "while^ff_ns"), "2 wrong-rule"),
            ("⟨if true then skip else x := 1, s⟩ → s  by if_ns^tt\n  ⟨skip, s⟩ → s", "complete"),
            (
                "1. ⟨skip, s⟩ → s  by skip_ns\n2. ⟨skip; skip, s⟩ → s  by comp_ns from 1, 1",
                "complete",
            ),
        ],
    );
    for goal in ["⟨x := 1; y := 2, {}⟩ ⇓ ?", "⟨x := 1; y := 2, {}⟩ → ?"] {
        assert_eq!(
            brief(&Assignment { goal: Some(goal), ..assignment(NIELSON) }, NATURAL),
            "3 complete"
        );
    }
}

#[test]
fn a_lone_judgement_of_nielsons_is_not_guessed_at() {
    check(
        NIELSON,
        &[
            ("⟨x := 1, {}⟩ → {x ↦ 1}  [ass_ns]", "complete"),
            ("⟨x := 1, {}⟩ → {x ↦ 2}  [ass_ns]", "1 wrong-store"),
            ("⟨while false do skip, {}⟩ → {}  [while_ns^ff]", "complete"),
            ("⟨while false do skip, {}⟩ → {}", "unreadable: this arrow may be a big step"),
            ("⟨while false do skip, {}⟩\n→ {}", "2 skipped-steps"),
            ("⟨while false do skip, {}⟩ ⇒ {}", "1 skipped-steps"),
        ],
    );
}

#[test]
fn nielsons_small_steps_have_a_double_arrow() {
    let tree: &str = "⟨x := 1; y := 2, {}⟩ ⇒ ⟨y := 2, {x ↦ 1}⟩\n  ⟨x := 1, {}⟩ ⇒ {x ↦ 1}";
    check(
        NIELSON,
        &[
            (tree, "complete"),
            (&tree.replace('⇒', "→"), "complete"),
            (&tree.replace('⇒', "→₁"), "complete"),
            (&tree.replacen("x ↦ 1", "x ↦ 2", 1), "1 wrong-store"),
            (
                "⟨if true then skip else skip, s⟩\n⇒ ⟨skip, s⟩ [if^tt_sos]\n⇒ s [skip_sos]",
                "complete",
            ),
            ("⟨skip; x := 1, s⟩\n→₁ ⟨x := 1, s⟩\n→₁ s[x ↦ 1]", "complete"),
            ("⟨skip; x := 1, s⟩\n→ ⟨x := 1, s⟩\n→ s[x ↦ 1] [ass_ns]", "3 wrong-rule"),
        ],
    );
}

#[test]
fn software_foundations() {
    let sequence: &str = "\
empty_st =[ X := 2; Y := X - 3 ]=> (Y !-> 0 ; X !-> 2)   (E_Seq)
  empty_st =[ X := 2 ]=> (X !-> 2)   (E_Asgn)
  (X !-> 2) =[ Y := X - 3 ]=> (Y !-> 0 ; X !-> 2 ; X !-> 7 ; empty_st)   (E_Ass)";
    check(
        "while foundations",
        &[
            (
                "true && 1 <= 2\n→ true && true [BS_AndTrueStep, BS_LtEq]\n→ true [BS_AndTrueTrue]",
                "complete",
            ),
            ("true && 1 <= 2\n→ 1 <= 2", "2 other-rules"),
            ("false && 1 <= 2\n→ false [BS_AndFalse]", "complete"),
            ("X + 2 * 3\n→ 0 + 2 * 3 [AS_Plus1, AS_Id]\n→ 0 + 6 [AS_Plus2, AS_Mult]", "so far"),
            ("1 + 2\n→ 3 [AS_Mult]", "2 wrong-rule"),
            ("1 - 2\n→ 0 [AS_Minus]", "complete"),
            ("X := 1 + 2 / st\n--> X := 3 / st\n--> skip / (X !-> 3 ; st)", "complete"),
            ("<{ X := 3 }> / empty_st --> <{ skip }> / (X !-> 3)", "complete"),
            ("X := 3 / st\n--> skip / (X !-> 4 ; X !-> 3 ; st)", "2 wrong-store"),
            ("X + 1 / (X !-> 2)\n-->a 2 + 1\n-->a 3", "complete"),
            ("X + 1 / (X !-> 2)\n-->a 2 + 1\n-->a 4", "3 wrong-result"),
            ("a + 0 * a\n-->a 0 + 0 * a", "so far"),
            (
                "X := 1 + 2 / st --> X := 3 / st  (CS_AsgnStep)\n  1 + 2 / st -->a 3  (AS_Plus)",
                "complete",
            ),
            (sequence, "complete"),
            (&sequence.replace("Y !-> 0", "Y !-> -1"), "3 wrong-store"),
            ("st =[ while false do skip end ]=> st", "complete"),
        ],
    );
}

#[test]
fn imperial() {
    let tree: &str = "\
s = (x ↦ 3, y ↦ 17)

(W-EXP.VAR) ------------------
            ⟨x, s⟩ →e ⟨3, s⟩
(W-ASS.EXP) ------------------------------
            ⟨y := x, s⟩ →c ⟨y := 3, s⟩";
    check(
        "while imperial",
        &[
            (
                "false & 1 < 2\n→ false & true [W-BOOL.AND.RIGHT, W-BOOL.LESS.TRUE]\n→ false",
                "complete",
            ),
            ("false & 1 < 2\n→ false", "2 skipped-steps"),
            ("⟨x := 1; skip, s⟩\n→c ⟨skip; skip, s[x ↦ 1]⟩ by W-SEQ.LEFT, W-ASS.NUM.", "so far"),
            ("⟨x := 1, (x ↦ 0, y ↦ 2)⟩\n->_c ⟨skip, (x ↦ 1, y ↦ 2)⟩ [w-ass.num]", "complete"),
            ("⟨x := 1, {}⟩\n--W-ASS.NUM--> ⟨skip, {x ↦ 1}⟩", "complete"),
            ("⟨x := 1, {}⟩\n→ ⟨skip, {x ↦ 1}⟩ [W-ASS.EXP]", "2 wrong-rule"),
            ("⟨while true do skip, s⟩ →c^3 ⟨while true do skip, s⟩", "so far"),
            ("2 × (1 + 1)\n→ 2 × 2 [W-EXP.RIGHT, S-ADD]\n→ 4 [W-EXP.MUL]", "complete"),
            ("2 + (1 + 1)\n→ 2 + 2 [W-EXP.MUL.RIGHT, W-EXP.ADD]", "2 wrong-rule"),
            ("3 + 1 ⇓ 4  (B-ADD)\n  3 ⇓ 3  (B-NUM)\n  1 ⇓ 1  (B-NUM)", "complete"),
            (tree, "complete"),
            (&tree.replace("⟨3, s⟩", "⟨17, s⟩"), "4 wrong-result"),
        ],
    );
}

#[test]
fn san_joses_handout_names_its_axioms_more_briefly() {
    check("while", &[("x := 1 + 2\n→ x := 3 [ss-op]\n→ 3 [ss-assign]", "complete")]);
}

#[test]
fn a_reason_may_stand_on_an_arrows_line() {
    let long: &str = "  if 2 + 3 <= 4 then 1 else 2 * 2\n-->  (step + operation)\n  if 5 <= 4 then 1 else 2 * 2\n\
        -->  (step <= operation)\n  if false then 1 else 2 * 2\n--> (if false)\n  2 * 2\n--> (multiply)\n  4";
    for language in ["while", "simpl"] {
        check(
            language,
            &[
                (long, "complete"),
                (&long.replace("\n  4", "\n  5"), "9 wrong-result"),
                ("(4 + 1) * 3\n--> 5 * 3   (add them up)\n--> (multiply) 15", "complete"),
                ("(4 + 1) * 3\n--> 5 * 3 (add)\n--> 16 (multiply)", "3 wrong-result"),
                ("(4 + 1) * (1 + 1)\n--> (5)\n  * (1 + 1)\n--> (5 * 2)\n--> (10)", "complete"),
                ("(4 + 1) * 3\n--> (5 * 3)\n  15", "unreadable"),
            ],
        );
    }
    check(
        "while",
        &[
            ("⟨2 * 3, {}⟩\n--> ⟨6, {}⟩  (step * operation)", "complete"),
            ("<1 + 2, {}>\n--> (1 + 2 = 3)\n<3, {}>", "complete"),
            ("1 + 2\n--> [step the sum]\n  3", "complete"),
            ("1 + 2\n--> [SUM]\n  3", "3 wrong-rule"),
            ("x := 1\n--> (assign)\n  1", "complete"),
            ("x := 1\n--> (SS-ASSIGNREDUCTION)\n  1", "complete"),
            ("x := 1\n--> (SS-VAR)\n  1", "3 wrong-rule"),
            ("1 + 1 + 1\n--> 2 + 1  (SS-VAR)\n--> 3", "2 wrong-rule"),
            ("1; while (y) (x := 1)\n--> while (y) (x := 1)", "so far"),
            ("1; while (y) (x := 1)\n--> while (y) (x := 2)", "2 wrong-result"),
        ],
    );
    check(
        "extends lambda\n",
        &[
            ("(λx. x) y\n--> (apply the function)\n  y", "complete"),
            ("(λx. x) y\n--> y  (apply)", "complete"),
            ("(λx. x) y\n--> (apply)\n  x", "3 wrong-result"),
            ("(λx. x x) (f y)\n--> (f y)\n  (f y)", "complete"),
            ("(λx. x) y\n--> y (z)", "2 wrong-result"),
            ("(λx. x) y\n--> y (apply)", "unreadable: this may be a reason or a part of the term"),
        ],
    );
}

const BECAUSE: &str = "\
(4 + 1) * 3 ==> 15
  because 4 + 1 ==> 5
    because 4 ==> 4
    and 1 ==> 1
    and 4 + 1 is 5
  and 3 ==> 3
  and 5 * 3 is 15";

#[test]
fn premises_may_follow_because_and_and() {
    for language in ["while", "simpl"] {
        check(
            language,
            &[
                (BECAUSE, "complete"),
                (&BECAUSE.replace("and ", "    and "), "complete"),
                (&BECAUSE.replace("\n  ", "\n"), "complete"),
                (&BECAUSE.replace("15", "16"), "1 wrong-result"),
                (&BECAUSE.replace("is 5", "is 6"), "2 side-condition"),
                (&BECAUSE.replace("\n  and 3 ==> 3", ""), "1 missing-premise"),
                (&BECAUSE.replace("\n  and 3", "\n    and 3"), "2 extra-premise"),
                (
                    &BECAUSE.replace("and 1 ==>", "because 1 ==>"),
                    "unreadable: it is not clear which",
                ),
                (&BECAUSE.replace("\n  and 3", "\n   and 3"), "unreadable: it is not clear which"),
                ("1 + 2 ==> 3\n  because\n    1 ==> 1\n  and\n    2 ==> 2", "complete"),
                ("<{}, 1 + 2> ==> 3\n  because <{}, 1> ==> 1\n  and <{}, 2> ==> 2", "complete"),
                ("1 + 2 ==> 3 because 1 ==> 1 and 2 ==> 2 and 1 + 2 is 3", "complete"),
                (
                    "1 + 2 ==> 3 because 1 ==> 1\n  and 2 ==> 2\n  and 1 + 2 is 4",
                    "1 side-condition",
                ),
                (
                    "(1 + 2) * 3 --> 3 * 3\n  because 1 + 2 --> 3\n    because 1 + 2 is 3",
                    "complete",
                ),
            ],
        );
    }
    check(
        "while",
        &[("true and false ==> false\n  because true ==> true\n  and false ==> false", "complete")],
    );
}

#[test]
fn cornells_trees_have_hints_and_put_the_environment_first() {
    let tree: &str = "\
<[], let y = 4 in y <= 5> ==> true     (let)
  because <[], 4> ==> 4                (int const rule)
  and     <[y->4], y <= 5> ==> true    (op: <=)
    because <{y:4}, y> ==> 4           (var)
    and     <[y->4], 5> ==> 5          (INT)
    and 4 <= 5 is true";
    check(
        "simpl environment",
        &[
            (tree, "complete"),
            (&tree.replace("{y:4}", "{y:3}"), "4 wrong-result"),
            (&tree.replace("(INT)", "(BOP)"), "5 wrong-rule"),
            (&tree.replace("is true", "is false"), "3 side-condition"),
        ],
    );
    let typing: &str = "{} |- λx: int. x + 1 : int -> int  (function rule)\n  because {x: int} |- x + 1 : int\n    \
        because {x: int} |- x : int\n    and {x: int} |- 1 : int";
    check(
        "extends stlc\n",
        &[(typing, "complete"), (&typing.replace("|- 1 : int", "|- 1 : bool"), "4 wrong-result")],
    );
}

#[test]
fn a_rule_file_gives_its_rules_further_names() {
    const RULES: &str = "extends simpl\nalias BOP-E = prim, δ\n";
    let printed: &str = super::start(RULES, "1").engine.definition.text().leak();
    for rules in [RULES, printed] {
        check(
            rules,
            &[
                ("1 + 2\n→ 3 [prim]", "complete"),
                ("1 + 2\n→ 3 [delta]", "complete"),
                ("let x = 1 in x\n→ 1 [prim]", "2 wrong-rule"),
            ],
        );
    }
    for (line, message) in [
        ("alias BOP-X = prim", "there is no rule `BOP-X`"),
        ("alias BOP-E", "this alias lacks a name"),
        ("alias → = to", "`to` is no arrow"),
    ] {
        let file = Rc::new(Source::new("a.rules", &format!("extends simpl\n{line}\n")));
        let errors = definition::read(&file, &mut |_, name| Err(name.to_owned())).err().unwrap();
        assert_eq!(errors[0].diagnostic.message, message);
    }
}
