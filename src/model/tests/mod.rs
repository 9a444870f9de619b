//! Holds whilst against the model, and its quick ways against its plain ones on the model's programs.

mod algorithms;
mod calls;
mod checking;
mod endings;
mod exploring;
mod fast_paths;
mod memory;
mod scopes;

use super::tree::{Form, Tree};
use super::{Recipe, Sample, generate};
use crate::lang::builtin::WHILE;
use crate::lang::surface::{Construct, Reading};
use crate::machine::RuleProgram;
use crate::seeded::seeds;
use crate::semantics::{Input, Machine, Options, Pause};
use crate::syntax::{Source, Span};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

/// No program of the tests takes so many.
const MOST_STEPS: u64 = 1_000_000;

fn under(rule_sets: &[&'static str]) -> Options {
    Options { rules: rule_sets.to_vec(), ..Options::default() }
}

/// With the rule files that the text needs, and those of the constructs `beside`.
#[track_caller]
fn load(text: &str, words: &str, options: &Options, beside: &[Construct]) -> RuleProgram {
    let input: Rc<Input> = Rc::default();
    input.supply(words);
    input.close();
    let source = Source::new("model.while", text);
    let program = WHILE.surface.read(&source, Reading::Program).and_then(|mut parsed| {
        let files = &mut parsed.extensions.files;
        files.extend(beside.iter().map(|construct| (construct.file(), Span::default())));
        files.extend(beside.contains(&Construct::Print).then_some(("string", Span::default())));
        // A call declares its parameters.
        files.extend(beside.contains(&Construct::Define).then_some(("block", Span::default())));
        files.sort();
        files.dedup_by_key(|file| file.0);
        WHILE.program(parsed, &Options { input, ..options.clone() })
    });
    program.unwrap_or_else(|error| panic!("{}, at `{}`", error.message, source.slice(error.span)))
}

/// Reading rule files takes longer than a run. So only one program in 16 has just those that it needs,
/// and the others share an engine that has all of the recipe's.
fn load_sample(sample: &Sample, seed: u64, recipe: &Recipe, options: &Options) -> RuleProgram {
    let beside: &[Construct] = if seed.is_multiple_of(16) { &[] } else { &recipe.constructs };
    load(&sample.text(), &sample.input(), &Options { seed, ..options.clone() }, beside)
}

fn run_to(machine: &mut dyn Machine, step: u64) {
    while machine.step() < step && machine.advance(step, Pause::NEVER) {}
}

/// Runs `check` on so many programs. The first on which it panics is cut down, and shown with its input.
fn for_samples(cases: usize, recipe: &Recipe, check: impl Fn(&Sample, u64)) {
    for seed in seeds(cases) {
        let mut sample: Sample = generate(seed, recipe);
        let failure = |sample: &Sample| {
            let panic = catch_unwind(AssertUnwindSafe(|| check(sample, seed))).err()?;
            Some(panic.downcast_ref::<String>().cloned().unwrap_or_default())
        };
        let Some(mut message) = failure(&sample) else { continue };
        // Another message may come of a program that has lost a part that it needs.
        let start: String = message.chars().take(12).collect();
        let mut skipped: usize = 0;
        while let Some(tree) = without_statement(&sample.tree, &mut skipped.clone()) {
            let smaller = Sample { tree, ..sample.clone() };
            match failure(&smaller).filter(|other| other.starts_with(&start)) {
                Some(other) => (sample, message) = (smaller, other),
                None => skipped += 1,
            }
        }
        panic!(
            "cut down, with seed {seed}:\n{}\n--input '{}'\n{message}",
            sample.text(),
            sample.input()
        );
    }
}

/// Passes over so many statements, and leaves out the next. Declarations stay, since threads rely on them.
fn without_statement(tree: &Tree, skipped: &mut usize) -> Option<Tree> {
    let mut smaller: Tree = tree.clone();
    let is_declaration = |kid: &Tree| matches!(kid.form, Form::Declare(_));
    for (index, kid) in tree.kids.iter().enumerate() {
        let may_end = |at: usize| !is_declaration(&tree.kids[at]);
        let may_go: bool = index + 1 < tree.kids.len() || index.checked_sub(1).is_some_and(may_end);
        if tree.form == Form::Block && may_go && !is_declaration(kid) {
            if *skipped == 0 {
                smaller.kids.remove(index);
                return Some(smaller);
            }
            *skipped -= 1;
        }
        if let Some(kid) = without_statement(kid, skipped) {
            smaller.kids[index] = kid;
            return Some(smaller);
        }
    }
    None
}
