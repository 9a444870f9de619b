use super::start;
use crate::exercise::quiz::{Part, Question, Score};
use crate::semantics::{Doc, Pause};
use expect_test::expect;

fn text(question: &Question, candidate: usize) -> String {
    let tokens = question.term.tokens[question.candidates[candidate].tokens.clone()].to_vec();
    Doc { tokens }.to_string()
}

#[test]
fn one_candidate_is_the_redex_and_the_others_are_explained() {
    let question = Question::at(&*start("while", "x := (1 + 2) * y; z")).unwrap();
    let lines: String = (0..question.candidates.len())
        .map(|index| {
            format!(
                "{}: {}\n",
                text(&question, index),
                question.judge_redex(index).err().unwrap_or("right".into())
            )
        })
        .collect();
    expect![[r#"
        x := (1 + 2) * y; z: `x := (1 + 2) * y; z` is not ready to be rewritten: SS-SEQCONTEXT steps its part `x := (1 + 2) * y` first
        x := (1 + 2) * y: `x := (1 + 2) * y` is not ready to be rewritten: SS-ASSIGNCONTEXT steps its part `(1 + 2) * y` first
        (1 + 2) * y: `(1 + 2) * y` is not ready to be rewritten: SS-OPCONTEXT1 steps its part `1 + 2` first
        1 + 2: right
        1: `1` is a value, and a value takes no step
        2: `2` is a value, and a value takes no step
        y: `y` must wait: only SS-OPCONTEXT2, `v op e, σ → v op e′, σ′`, reaches it, and that needs `1 + 2` to be a value. Until then SS-OPCONTEXT1 applies
        z: `z` must wait: in `x := (1 + 2) * y; z` the context rule SS-SEQCONTEXT steps `x := (1 + 2) * y`, and no rule steps another part before that
    "#]].assert_eq(&lines);
    let three = &question.candidates[3];
    assert_eq!(
        (question.candidate_at(three.tokens.start), three.parent),
        (Some(4), Some(2))
    );
}

#[test]
fn one_axiom_is_right_at_every_step() {
    for (setting, program) in [
        ("while", "x := 1; while (not x > 1 or false) x += 1"),
        ("while strict-and", "true and false"),
        ("while textbook", "x := 1; while x < 2 do x := x + 1"),
        ("while nielson", "x := 1; if x < 2 then skip; skip"),
        ("while imp", "x := 1; while x < 2 and true do x := x + 1"),
        ("simpl environment", "let x = 1 in if x <= 2 then x else 0"),
        ("boolint", "if true then succ 0 else 1"),
    ] {
        let mut machine = start(setting, program);
        while let Some(question) = Question::at(&*machine) {
            let right: Vec<_> = question
                .rules
                .iter()
                .filter(|rule| question.judge_rule(rule).is_ok())
                .collect();
            assert_eq!(right, [&machine.rule().unwrap()], "{setting}");
            let redexes =
                (0..question.candidates.len()).filter(|&index| question.judge_redex(index).is_ok());
            assert_eq!(redexes.count(), 1, "{}", question.term);
            machine.advance(machine.step() + 1, Pause::NEVER);
        }
        assert!(machine.step() > 0 && machine.rule().is_none());
    }
}

#[test]
fn only_first_tries_count() {
    let question = Question::at(&*start("while", "x := (1 + 2) * 3")).unwrap();
    let mut score = Score::default();
    for (part, is_right) in [
        (Part::Redex, false),
        (Part::Redex, true),
        (Part::Rule, true),
        (Part::Rule, false),
    ] {
        score.record(&question, 0, part, is_right);
    }
    let revise: Vec<_> = score
        .to_revise()
        .into_iter()
        .map(|(rule, count)| (rule.name, count))
        .collect();
    assert_eq!(
        (score.right(), score.asked(), revise),
        (1, 2, vec![("SS-ASSIGNCONTEXT", 1)])
    );
}
