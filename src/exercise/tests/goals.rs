//! `derive --goal` and `check` read a judgement in the same way, however it is spelled.

use super::{assignment, brief};
use crate::definition::Notation;
use crate::exercise::{Assignment, JudgementGoal, Question, check_goal, read_question};
use crate::semantics::Print;
use crate::syntax::ArrowKind::{self, Double, Down, MapsTo, Single};
use crate::term::{Excerpt, Term};

const ENVIRONMENTS: &str = "x ::= name\nn ::= integer\ne ::= x | n | e + e\nρ ::= {x ↦ n}\n\
    big steps ρ ⊢ e ⇓ n\n\n--- VAR\nρ ⊢ x ⇓ ρ(x)\n";
const STEPS: &str = "x ::= name\nn, v ::= integer\ne ::= x | n\nσ ::= {x ↦ n}\n\
    small steps ⟨e, σ⟩ → ⟨e′, σ′⟩\n\n--- VAR\n⟨x, σ⟩ → ⟨σ(x), σ⟩\n";
const SEQUENCES: &str = "x ::= name\nτ ::= int | τ → τ\nΓ ::= ∅ | Γ, x : τ\ne ::= zero\n\
    judgement Γ ⊢ e : τ\n\n--- ZERO\nΓ ⊢ zero : int\n";
/// No token stands between its inputs, and a key of its map is no word.
const PAIRS: &str = "n ::= integer\nk ::= at n n\nm ::= {k ↦ n}\nc ::= look k\n\
    big steps c m ⇓ n\n\n--- LOOK\nlook k m ⇓ m(k)\n";

/// The slots of a goal with `/` between them, or else its error.
fn slots(rules: &'static str, text: &str) -> String {
    match read_question(&Assignment { goal: Some(text), ..assignment(rules) }) {
        Ok(Question::Condition(..)) => "a side condition".to_owned(),
        Ok(Question::Judgement(JudgementGoal { engine, goal, results })) => {
            let show = |term: &Term| engine.definition.print(&Excerpt::whole(term), Print::LINE);
            let slots = goal.inputs.iter().map(Some).chain(results.iter().map(Option::as_ref));
            let slots = slots.map(|slot| slot.map_or("?".to_owned(), |it| show(it).to_string()));
            slots.collect::<Vec<String>>().join(" / ")
        }
        Err(error) => error.message,
    }
}

/// Each spelling is of one axiom. As a goal it has these slots, and as a tree it is right for the first spelling as its goal.
#[track_caller]
fn check(rules: &'static str, expected: &str, spellings: &[impl AsRef<str>]) {
    let set = Assignment { goal: Some(spellings[0].as_ref()), ..assignment(rules) };
    for text in spellings.iter().map(AsRef::as_ref) {
        assert_eq!(slots(rules, text), expected, "{text}");
        assert_eq!(brief(&set, text), "1 complete", "{text}");
        assert_eq!(check_goal(&Assignment { goal: Some(text), ..set.clone() }), Ok(()), "{text}");
    }
}

fn with_each<'a>(fillers: impl IntoIterator<Item = &'a str>, text: &str) -> Vec<String> {
    fillers.into_iter().map(|it| text.replace('@', it)).collect()
}

#[test]
fn every_arrow_is_read_by_both() {
    let (big, small) =
        (|| ArrowKind::spellings(&[Down, Double]), || ArrowKind::spellings(&[Single]));
    let stepped: &str = "x / {x ↦ 1} / 1 / {x ↦ 1}";
    check("while", stepped, &with_each(big(), "⟨x, {x ↦ 1}⟩ @ ⟨1, {x ↦ 1}⟩"));
    check(ENVIRONMENTS, "{x ↦ 1} / x / 1", &with_each(big(), "{x ↦ 1} ⊢ x @ 1"));
    for rules in ["while", STEPS] {
        check(rules, stepped, &with_each(small().chain(["➔"]), "⟨x, {x ↦ 1}⟩ @ ⟨1, {x ↦ 1}⟩"));
    }
}

#[test]
fn every_store_is_read_by_both() {
    let signs = ArrowKind::spellings(&[MapsTo, Single]).chain([":=", "=", ":"]);
    let mut stores: Vec<String> = with_each(signs, "{x @ 1, y @ 2}");
    stores.extend(["[x ↦ 1, y ↦ 2]", "∅[x ↦ 1][y := 2]", "{y ↦ 2}[1/x]"].map(String::from));
    let stores = || stores.iter().map(String::as_str);
    let store: &str = &slots(ENVIRONMENTS, "{x ↦ 1, y ↦ 2} ⊢ x ⇓ 1").replace(" / x / 1", "");
    assert!(["{x ↦ 1, y ↦ 2}", "{y ↦ 2, x ↦ 1}"].contains(&store));
    check(ENVIRONMENTS, &format!("{store} / x / 1"), &with_each(stores(), "@ ⊢ x ⇓ 1"));
    for rules in ["while", STEPS] {
        let expected: String = format!("x / {store} / 1 / {store}");
        check(rules, &expected, &with_each(stores(), "⟨x, @⟩ → ⟨1, @⟩"));
    }
}

#[test]
fn brackets_and_stores_may_be_left_out_in_both() {
    let whole = [
        "⟨1, {}⟩ ⇓ ⟨1, {}⟩",
        "<1, {}> => <1, {}>",
        "1, ∅ ⇓ 1, ∅",
        "(1, {}) ⇓ (1, {})",
        "1 ⇓ 1, {}",
    ];
    check("while", "1 / {} / 1 / {}", &whole);
    check("while", "1 / {} / 1 / ?", &["⟨1, {}⟩ ⇓ 1", "1 ⇓ 1"]);
}

#[test]
fn all_that_the_grammar_reads_is_read_by_both() {
    check(SEQUENCES, "∅ / zero / int", &["∅ ⊢ zero : int", "|- zero : int", "{} ⊢ zero : int"]);
    check(PAIRS, "look at 1 2 / {at 1 2 ↦ 3} / 3", &["look at 1 2 {at 1 2 ↦ 3} ⇓ 3"]);
}

#[test]
fn a_question_mark_stands_for_a_result_or_a_part_of_one() {
    for rules in ["while", STEPS] {
        assert_eq!(slots(rules, "<x, {}> -> ?"), "x / {} / ? / ?");
        assert_eq!(slots(rules, "<x, {}> -> <?, {x = 2}>"), "x / {} / ? / {x ↦ 2}");
        assert_eq!(slots(rules, "x, {} → 2, ?"), "x / {} / 2 / ?");
        assert_eq!(slots(rules, "⟨x, {x ↦ 1, x ↦ 2}⟩ → ?"), "`x` has two values in this store");
    }
    assert_eq!(slots(SEQUENCES, "⊢ zero : int → ?"), "∅ / zero / int → ?0");
}

#[test]
fn a_goal_may_have_a_courses_arrow_and_any_construct() {
    assert_eq!(
        slots("while imperial", "⟨skip, ∅⟩ →c ?"),
        slots("while imperial", "⟨skip, {}⟩ → ?")
    );
    assert_eq!(slots("while", "⟨print 1, {}⟩ ⇓ ?"), "print(1) / {} / ? / ?");
}

#[test]
fn no_cut_chooses_between_two_readings() {
    let rules: &str = "t ::= a | t → t\njudgement t → t′\n\n--- R\nt → t\n";
    let (text, set) = ("a → a → a", Assignment { goal: Some("a → a"), ..assignment(rules) });
    assert!(slots(rules, text).contains("in two ways"), "{}", slots(rules, text));
    assert!(brief(&set, text).contains("in two ways"), "{}", brief(&set, text));
}

#[test]
fn a_tree_is_held_to_the_results_that_a_goal_gives() {
    for (results, expected) in [
        ("?", "1 complete"),
        ("⟨1, ?⟩", "1 complete"),
        ("⟨?, {x ↦ 1}⟩", "1 complete"),
        ("⟨2, ?⟩", "line 1 wrong-start"),
        ("⟨?, {x ↦ 2}⟩", "line 1 wrong-start"),
    ] {
        let goal: String = format!("⟨x, {{x ↦ 1}}⟩ ⇓ {results}");
        let set = Assignment { goal: Some(&goal), ..assignment("while") };
        assert_eq!(brief(&set, "⟨x, {x ↦ 1}⟩ ⇓ ⟨1, {x ↦ 1}⟩"), expected, "{goal}");
    }
    let set = Assignment { goal: Some("⟨x, {x ↦ 1}⟩ ⇓ ?"), ..assignment("while") };
    assert_eq!(brief(&set, "⟨x, {x ↦ 1}⟩ ⇓ 1"), "1 complete");
}
