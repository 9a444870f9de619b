//! Rules mean their least fixed point, whichever way a goal is asked.

#[path = "../../tests/support/recursive.rs"]
mod recursive;

use super::{Engine, Goal, Halt, Search};
use crate::definition::{self, WrittenJudgement};
use crate::semantics::Verdict;
use crate::solver::{Options, infer};
use crate::syntax::Source;
use crate::term::Term;
use recursive::{Fact, File, RELATIONS, judgement};
use std::collections::BTreeSet;
use std::rc::Rc;

#[track_caller]
fn engine(rules: &str) -> Rc<Engine> {
    let source = Rc::new(Source::new("test.rules", rules));
    match definition::read(&source, &mut |_, name| Err(format!("no {name}"))) {
        Ok((definition, _)) => Engine::new(definition),
        Err(errors) => panic!("{rules}\n{}", errors[0].diagnostic.message),
    }
}

#[track_caller]
fn read(engine: &Engine, text: &str) -> (Goal, Vec<Option<Term>>) {
    let source = Source::new("goal", text);
    let WrittenJudgement { relation, inputs, results, .. } =
        engine.definition.parse_judgement(&engine.signature, &source).unwrap().unwrap();
    (Goal { relation, inputs: inputs.into_iter().collect() }, results)
}

#[test]
fn every_way_of_asking_agrees_with_a_bottom_up_closure() {
    let mut derived = 0;
    for seed in crate::seeded::seeds(60) {
        let file = File::new(seed);
        let (text, closure) = (file.text(), file.closure());
        let engine = engine(&text);
        let mut facts: Vec<Fact> = (0..48).map(|it| (it / 16, it / 4 % 4, it % 4)).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut facts);
        // One search is asked everything, so that it builds on tables that were left half done.
        let mut shared = Search::new(&engine);
        for fact in facts {
            let (goal, given) = read(&engine, &judgement(fact));
            let about = || format!("{} under\n{text}", judgement(fact));
            let holds: bool = closure.contains(&fact);
            let mut bounded = Search::new(&engine);
            bounded.bound = Some(3 + seed as usize % 6);
            for search in [&mut Search::new(&engine), &mut shared] {
                let decision = search.decide(&goal, &given);
                assert!(!matches!(decision, Verdict::Undecided(_)), "{}", about());
                assert_eq!(matches!(decision, Verdict::Yes(_)), holds, "{}", about());
            }
            let results: BTreeSet<&Fact> =
                closure.iter().filter(|other| (other.0, other.1) == (fact.0, fact.1)).collect();
            // A search within a bound may be undecided, and is never wrong.
            if let Ok(all) = bounded.all(&goal) {
                assert_eq!(all.len(), results.len(), "{}", about());
            }
            let search = if fact.2 == 0 { &mut shared } else { &mut Search::new(&engine) };
            assert_eq!(search.first(&goal).unwrap().is_some(), !results.is_empty(), "{}", about());
            assert_eq!(search.all(&goal).unwrap().len(), results.len(), "{}", about());
        }
        derived += closure.len();
    }
    assert!(derived > 60 * 5, "only {derived} facts");
}

#[test]
fn the_solver_agrees_with_a_bottom_up_closure() {
    let (mut listed, alone) = (0, Options { keeps_record: true, ..Options::default() });
    for seed in crate::seeded::seeds(25) {
        let file = File::new(seed);
        let (text, closure) = (file.text(), file.closure());
        let engine = engine(&text);
        let facts = || (0..48).map(|it| (it / 16, it / 4 % 4, it % 4));
        for fact in facts() {
            let (goal, given) = read(&engine, &judgement(fact));
            let holds: bool = match infer(&engine, &goal, &given, alone) {
                Verdict::Undecided(extent) => {
                    panic!("{}: {}\n{text}", judgement(fact), extent.message())
                }
                verdict => verdict.evidence().is_some(),
            };
            assert_eq!(holds, closure.contains(&fact), "{} under\n{text}", judgement(fact));
        }
        // With both slots unknown, a negation has to wait, and its unknowns may have to be guessed.
        for (relation, sign) in RELATIONS.iter().enumerate() {
            let (goal, given) = read(&engine, &format!("?a {sign} ?b"));
            let solution = infer(
                &engine,
                &goal,
                &given,
                Options { most_answers: 100, most_inferences: 50_000, ..alone },
            );
            let found = solution.evidence().map_or(&[][..], |it| &it.derivations);
            let is_all: bool =
                solution.evidence().map_or(matches!(solution, Verdict::No(_)), |it| it.are_all);
            listed += usize::from(is_all);
            for fact in facts().filter(|it| it.0 == relation) {
                let (goal, given) = read(&engine, &judgement(fact));
                let is_found: bool = found.iter().any(|it| {
                    let values = &mut Vec::new();
                    goal.inputs[0].is_instance(&it.inputs[0], values)
                        && given[0].as_ref().unwrap().is_instance(&it.results[0], values)
                });
                let holds: bool = closure.contains(&fact);
                assert!(is_found == holds || holds && !is_all, "{} under\n{text}", judgement(fact));
            }
        }
    }
    assert!(listed > 10, "only {listed} relations were listed whole");
}

/// Each line of `goals` is a judgement, and then `yes`, `no` or `undecided`.
#[track_caller]
fn check(rules: &str, goals: &str) {
    let engine = engine(rules);
    for line in goals.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (text, expected) = line.rsplit_once(' ').unwrap();
        let (goal, given) = read(&engine, text.trim());
        let mut search = Search::new(&engine);
        search.most_goals = 40_000;
        let answer: &str = match search.decide(&goal, &given) {
            Verdict::Yes(_) => "yes",
            Verdict::No(_) => "no",
            Verdict::Undecided(_) => "undecided",
        };
        assert_eq!(answer, expected, "{text}");
    }
}

const NUMBERS: &str = "
n ::= Z | S(n) | top
judgement n₁ < n₂ gives n₂
judgement n₁ above n₂ gives n₂
judgement n₁ odd n₂ gives n₂

n₁ < n₂    n₂ < n₃
--- Trans
n₁ < n₃

--- Succ
n < S(n)
";

#[test]
fn a_given_result_is_found_among_endless_others() {
    check(NUMBERS, "Z < S(S(S(S(Z))))  yes\n S(Z) < Z  undecided");
}

#[test]
fn a_rule_that_leads_on_for_ever_starves_no_other() {
    let rules = "S(n₁) above n₂\n--- Up\nn₁ above n₂\n\n--- Here\nS(S(Z)) above top\n";
    check(
        &format!("{NUMBERS}\n{rules}"),
        "Z above top  yes\n Z above ?  yes\n top above ?  undecided",
    );
}

#[test]
fn a_negation_of_what_is_unfinished_is_undecided() {
    let rules = "not (n < Z)\n--- Least\nn above Z\n\nnot (n < S(S(n)))\n--- Never\nn above top\n
not (n odd Z)\n--- Liar\nn odd Z\n\n--- Plain\nZ odd top\n";
    check(
        &format!("{NUMBERS}\n{rules}"),
        "Z above Z  undecided\n Z odd Z  undecided\n Z odd top  yes",
    );
    let engine = engine(&format!("{NUMBERS}\n{rules}"));
    let all = Search::new(&engine).all(&read(&engine, "Z odd ?").0);
    assert_eq!(all.err(), Some(Halt::NeedsOwnFailure));
}

#[test]
fn a_later_equation_waits_for_the_earlier_ones_to_be_ruled_out() {
    let rules = "function f(n) = n\n  f(n) = n₂    when n odd n₂\n  f(n) = top    otherwise\n
--- Own\nZ odd S(f(Z))\n\n--- Other\nZ above f(top)\n";
    check(&format!("{NUMBERS}\n{rules}"), "Z odd ?  undecided\n Z above top  yes");
}

const BINDERS: &str = "
e ::= x | unit | λx. e | open X, x = e in e
T ::= o | X | T → T | ∃X. T
x, X ::= name
Γ ::= {x ↦ T}
λx. e binds x in e
∃X. T binds X in T
open X, x = e₁ in e₂ binds X, x in e₂
judgement Γ ⊢ e : T; Γ′
judgement T₁ like T₂ as T₃ gives T₃

Γ(x) = T
--- Var
Γ ⊢ x : T; Γ ∖ x

--- Unit
Γ ⊢ unit : o; Γ

x ∉ dom(Γ)    Γ[x ↦ o] ⊢ e : T; Γ′    x ∉ dom(Γ′)
--- Abs
Γ ⊢ λx. e : o → T; Γ′

Γ ⊢ e₁ : ∃X. T₁; Γ₁    Γ₁[x ↦ T₁] ⊢ e₂ : T₂; Γ₂    X ∉ fv(T₂)
--- Open
Γ ⊢ open X, x = e₁ in e₂ : T₂; Γ₂

--- Like
∃X. T₁ like ∃X. T₂ as ∃X. T₁ → T₂
";

#[test]
fn a_bound_name_is_renamed_in_the_whole_rule_or_not_at_all() {
    check(
        BINDERS,
        "{} ⊢ λy. unit : ?; ?  no
        {y ↦ o → o} ⊢ λy. y : o → o; {y ↦ o → o}  yes
        {p ↦ ∃A. A} ⊢ open A, y = p in y : ?; ?  no
        {p ↦ ∃B. B} ⊢ open A, y = p in y : ?; ?  no
        {p ↦ ∃B. B, q ↦ A} ⊢ open A, y = p in q : A; ?  yes
        {p ↦ ∃B. A} ⊢ open A, y = p in y : A; ?  yes",
    );
}

#[test]
fn matching_looks_past_bound_names() {
    check(
        BINDERS,
        "∃A. A like ∃B. B as ∃C. C → C  yes
        ∃A. A like ∃B. A as ∃C. C → A  yes
        ∃A. A like ∃B. A as ∃C. C → C  no",
    );
}

#[test]
fn fresh_names_differ_throughout_and_any_fresh_one_will_do() {
    let rules = "e ::= leaf | a | (e, e)\nt ::= a | t * t\na ::= name\njudgement e : t\n
a fresh\n--- leaf\nleaf : a\n\n--- name\na : a\n\ne1 : t1    e2 : t2\n--- pair\n(e1, e2) : t1 * t2\n";
    check(
        rules,
        "(leaf, leaf) : a1 * a2  yes
        (leaf, leaf) : a2 * a1  yes
        (leaf, leaf) : p * q  yes
        (leaf, leaf) : a1 * a1  no
        (leaf, a1) : a1 * a1  no
        (leaf, a1) : b * a1  yes",
    );
}

#[test]
fn fresh_keys_of_a_map_may_come_in_any_order() {
    let rules = "e ::= two\nt ::= o | i\na ::= name\nM ::= {a ↦ t}\njudgement e : M\n
a1 fresh    a2 fresh\n--- two\ntwo : {a1 ↦ o}[a2 ↦ i]\n";
    check(
        rules,
        "two : {p ↦ o, q ↦ i}  yes\n two : {p ↦ i, q ↦ o}  yes\n two : {p ↦ i, q ↦ i}  no",
    );
}

#[test]
fn a_list_that_has_a_value_is_looked_in() {
    let rules = "a ::= name\nL ::= {a, …}\nS ::= nil | a :: S\nb ::= true | false
judgement a among L is b gives b\njudgement a upon S is b gives b\n
a ∈ L\n--- in\na among L is true\n\na ∉ L\n--- out\na among L is false\n
a ∈ S\n--- on\na upon S is true\n\na ∉ S\n--- off\na upon S is false\n";
    check(
        rules,
        "p among {q, p} is true  yes
        p among {q, p} is false  no
        p among {q} is false  yes
        p upon q :: p :: nil is false  no
        p upon q :: nil is true  no
        p upon q :: p :: nil is true  yes",
    );
}

#[test]
fn deciding_leaves_the_callers_bound() {
    let engine = engine(NUMBERS);
    let (goal, given) = read(&engine, "S(Z) < Z");
    let mut search = Search::new(&engine);
    (search.bound, search.most_goals) = (Some(5), 2_000);
    assert!(matches!(search.decide(&goal, &given), Verdict::Undecided(_)));
    assert_eq!((search.bound, search.most_goals), (Some(5), 2_000));
}

#[test]
fn several_steps_give_each_output_that_they_can_write() {
    let engine = engine(
        "t ::= fork | spin | done | never
v ::= done
n ::= integer
small steps t → t′
judgement t₁ reaches t₂ with n gives n

output 1\n--- One\nfork → done

output 2\n--- Two\nfork → done

output 3\n--- Again\nspin → spin

--- Leave\nspin → done

t₁ →* t₂\n--- Steps\nt₁ reaches t₂ with 0
",
    );
    let outputs = |text: &str| {
        let found = Search::new(&engine).all(&read(&engine, text).0)?;
        Ok(found
            .iter()
            .map(|it| it.output().into_iter().cloned().collect())
            .collect::<Vec<Vec<Term>>>())
    };
    assert_eq!(
        outputs("fork reaches done with ?"),
        Ok(vec![vec![Term::small(1)], vec![Term::small(2)]])
    );
    assert_eq!(outputs("spin reaches never with ?"), Ok(Vec::new()));
    assert_eq!(outputs("spin reaches done with ?"), Err(Halt::EndlessOutputs));
}

const LINEAR: &str = include_str!("../../tests/rules/linear.rules");

/// A formula over three letters, with its truth under each of the eight valuations as the bits of a byte.
fn formula(random: &mut fastrand::Rng, depth: u32) -> (String, u8) {
    if depth == 0 || random.u8(..4) == 0 {
        let (letter, table) = [("p", 0xaa), ("q", 0xcc), ("r", 0xf0)][random.usize(..3)];
        return (letter.to_owned(), table);
    }
    let [(a, x), (b, y)] = [(); 2].map(|()| formula(random, depth - 1));
    match random.u8(..4) {
        0 => (format!("(¬{a})"), !x),
        1 => (format!("({a} ∧ {b})"), x & y),
        2 => (format!("({a} ∨ {b})"), x | y),
        _ => (format!("({a} ⊃ {b})"), !x | y),
    }
}

#[test]
fn invertible_rules_derive_just_the_sequents_that_truth_tables_allow() {
    let engine = engine(include_str!("../../tests/rules/sequents.rules"));
    let mut valid: usize = 0;
    for seed in crate::seeded::seeds(100) {
        let mut random = fastrand::Rng::with_seed(seed);
        let [(a, w), (b, x), (c, y), (d, z)] = [(); 4].map(|()| formula(&mut random, 3));
        let (text, holds) = (format!("{a}, {b} ⊢ {c}, {d}"), w & x & !y & !z == 0);
        let decision = Search::new(&engine).decide(&read(&engine, &text).0, &[]);
        assert!(!matches!(decision, Verdict::Undecided(_)), "{text}");
        assert_eq!(matches!(decision, Verdict::Yes(_)), holds, "{text}");
        valid += usize::from(holds);
    }
    assert!((10..95).contains(&valid), "{valid} are valid");
}

/// A term that has each of these names once, but for a slip now and then. Its binders reuse the same few names.
fn linear_term(random: &mut fastrand::Rng, mut names: Vec<&'static str>, depth: u32) -> String {
    random.shuffle(&mut names);
    let bound: &str = ["x", "y", "z"][random.usize(..3)];
    match (names.as_slice(), random.u8(..12)) {
        (_, 0) => bound.to_owned(),
        ([only], _) if depth == 0 || random.bool() => (*only).to_owned(),
        ([], _) | (_, 1..4) => {
            names.push(bound);
            format!("(λ{bound}:o. {})", linear_term(random, names, depth.saturating_sub(1)))
        }
        _ => {
            let right = names.split_off(names.len() / 2);
            let [a, b] = [names, right].map(|it| linear_term(random, it, depth.saturating_sub(1)));
            format!("⟨{a}, {b}⟩")
        }
    }
}

#[test]
fn skipping_hopeless_splits_loses_no_derivation() {
    // With a rule that drops its context, no split is known to be hopeless.
    let blind: String = format!("{LINEAR}\ne ::= ... | drop\n\n--- Drop\nΓ ⊢ drop : o\n");
    let (engines, mut typed): ([Rc<Engine>; 2], usize) = ([engine(LINEAR), engine(&blind)], 0);
    for seed in crate::seeded::seeds(100) {
        let term: String = linear_term(&mut fastrand::Rng::with_seed(seed), vec!["x", "y", "w"], 2);
        let text: String = format!("x : o, y : o, w : o ⊢ {term} : ?");
        let [pruned, all] =
            engines.each_ref().map(|it| Search::new(it).all(&read(it, &text).0).unwrap().len());
        assert_eq!(pruned, all, "{text}");
        typed += all;
    }
    assert!((5..95).contains(&typed), "{typed} have a type");
}

#[test]
fn too_many_splits_leave_a_goal_undecided() {
    let engine = engine(&LINEAR.replace("x : A ⊢ x : A", "Γ, x : A ⊢ x : A"));
    let context: Vec<String> = (0..30).map(|it| format!("x{it} : o")).collect();
    let (goal, given) = read(&engine, &format!("{} ⊢ ⟨x0, x0⟩ : ?", context.join(", ")));
    let mut search = Search::new(&engine);
    search.most_goals = 5_000;
    assert!(matches!(search.decide(&goal, &given), Verdict::Undecided(Halt::TooManyGoals)));
}
