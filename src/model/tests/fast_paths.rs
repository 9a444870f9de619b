//! The specialiser and refocusing come to the configurations that the plain search does.

use super::{MOST_STEPS, for_samples, load_sample, under};
use crate::engine::Goal;
use crate::history::History;
use crate::lang::surface::Construct;
use crate::machine::RuleMachine;
use crate::model::{Recipe, Sample};
use crate::semantics::{
    Choices, Configuration, Decisions, Machine, NextStep, Nondeterminism, Options, Pause,
    ProgramPoint,
};
use crate::term::Identical;
use std::cell::Cell;
use std::rc::Rc;

/// The store is there again for its stamps, those in its arrays, and the order in which its keys came.
type Described = (Goal, Identical);

/// All of a configuration, with the step that wrote each entry of its store, and what it counts on the side.
pub fn describe(machine: &dyn Machine) -> (Described, String) {
    let at: &RuleMachine = RuleMachine::of(machine).unwrap();
    // These come first, since a specialised machine answers them without building its term.
    let position = (at.step(), at.span(), at.unfolds(), at.loops(9), at.decides(), at.call());
    let output: Option<String> = at.output(0);
    let store = at.store_term().unwrap();
    let seen = (at.store(), at.reads(), at.status(), at.choices_met());
    ((at.configuration(), Identical(store)), format!("{position:?} {output:?} {seen:?}"))
}

/// Runs to the end, and then jumps about. Gives how many jumps landed in a block.
fn check_specialiser(sample: &Sample, seed: u64, recipe: &Recipe, options: &Options) -> u32 {
    const JUMPS: usize = 8;
    let program = |by_rules_alone: bool| {
        load_sample(sample, seed, recipe, &Options { by_rules_alone, ..options.clone() })
    };
    let mut history = History::new(Rc::new(program(false)), MOST_STEPS);
    history.explore(MOST_STEPS, &mut |_| true).unwrap();
    let (mut random, length) = (fastrand::Rng::with_seed(seed), history.length());
    let mut steps: Vec<u64> = (0..JUMPS).map(|_| random.u64(..=length)).chain([length]).collect();
    steps.extend([steps[0].saturating_sub(1), steps[0].saturating_sub(2)]);
    steps.sort_unstable();
    let mut plain: RuleMachine = program(true).machine();
    let mut expected: Vec<(u64, (Described, String))> = Vec::new();
    for step in steps {
        while plain.step() < step && plain.advance(step, Pause::ALWAYS) {}
        expected.push((step, describe(&plain)));
    }
    assert!(!plain.advance(length + 1, Pause::NEVER), "the rules go on after step {length}");
    random.shuffle(&mut expected);
    let (mut quick, mut specialised): (Box<dyn Machine>, u32) = (history.machine_at(0), 0);
    for (step, wanted) in expected {
        history.seek(&mut *quick, step);
        specialised += u32::from(RuleMachine::of(&*quick).unwrap().is_specialised());
        let found: (Described, String) = describe(&*quick);
        assert!(found == wanted, "specialised: {}\nby the rules: {}", found.1, wanted.1);
    }
    specialised
}

fn check_all_specialised(cases: usize, recipe: Recipe, options: Options) {
    let specialised: Cell<u32> = Cell::new(0);
    for_samples(cases, &recipe, |sample, seed| {
        specialised.set(specialised.get() + check_specialiser(sample, seed, &recipe, &options))
    });
    assert!(specialised.get() as usize > 0, "only {specialised:?} jumps met a block");
}

#[test]
fn the_specialiser_under_the_default_rules() {
    check_all_specialised(20, Recipe::under(&[]), under(&[]));
}

#[test]
fn the_specialiser_on_arrays() {
    use Construct::{Array, Break, Continue, ForDown, ForUp};
    let constructs: Vec<Construct> = vec![Array, ForUp, ForDown, Break, Continue];
    check_all_specialised(25, Recipe { constructs, ..Recipe::under(&[]) }, under(&[]));
}

#[test]
fn the_specialiser_on_calls() {
    use Construct::{Array, Define, ForUp, Length, Return};
    let constructs: Vec<Construct> = vec![Array, Length, ForUp, Define, Return];
    check_all_specialised(25, Recipe { constructs, ..Recipe::under(&[]) }, under(&[]));
}

#[test]
fn the_specialiser_under_the_rules_of_courses() {
    use Construct::{Either, Par, Read};
    for course in crate::lang::builtin::COURSES {
        let recipe: Recipe = Recipe::under(&[course]).without(&[Either, Par, Read]);
        check_all_specialised(8, recipe, under(&[course]));
    }
}

/// At each step, a machine has the choices that a search from the root finds, and takes the one that it says.
fn check_refocusing(mut machine: RuleMachine) {
    while machine.step() < 120 {
        let mut search = machine.search();
        let (engine, steps) = (search.engine, search.all(&machine.configuration()).unwrap());
        let step: u64 = machine.step();
        assert!(machine.choices().len() == steps.len(), "other choices at step {step}");
        let Some(taken) = steps.get(machine.choice()) else { return };
        let rules = engine.spine(taken).map(|node| engine.definition.rules[node.rule].shown.name);
        let named = machine.context(usize::MAX).into_iter().chain(machine.rule());
        assert!(named.map(|rule| rule.name).eq(rules), "other rules at step {step}");
        let after: Goal = engine.after(taken);
        drop(search);
        machine.advance(step + 1, Pause::NEVER);
        assert!(machine.configuration() == after, "another configuration after step {step}");
    }
}

#[test]
fn refocusing() {
    let rule_sets: [(&[&str], usize); 5] =
        [(&[], 20), (&["strict-and"], 5), (&["textbook"], 4), (&["nielson"], 4), (&["imp"], 4)];
    for (rules, cases) in rule_sets {
        let options = Options { by_rules_alone: true, choices: Choices::Random, ..under(rules) };
        let recipe: Recipe = Recipe::under(rules);
        for_samples(cases, &recipe, |sample, seed| {
            check_refocusing(load_sample(sample, seed, &recipe, &options).machine())
        });
    }
}
