//! Two claims that need no writing: that steps are deterministic, and that small and big steps agree.

use super::cases::{Notes, Shapes, Verdict, hunt};
use super::graph::{Ending, Node, Way};
use super::runs::{self, Outcomes, Runner, Sample};
use super::{Answer, Effort};
use crate::definition::{RelationKind, RuleId};
use crate::engine::{Derivation, Derivations, Engine, Failure, Goal};
use crate::term::Term;
use std::rc::Rc;

/// A configuration that has two steps.
pub struct Fork {
    pub sample: Sample,
    /// The step of the sample's run at which it comes.
    pub step: u64,
    pub steps: [Rc<Derivation>; 2],
    /// Where their derivations part.
    pub rules: [RuleId; 2],
}

pub struct Disagreement {
    pub sample: Sample,
    pub small: Outcomes,
    /// To an ending that the big steps lack, if there is one.
    pub way: Way,
    pub big: Derivations,
    /// Why there is no big step.
    pub failure: Option<Failure>,
}

/// Hunts for a program of which `examine` makes a finding, and examines the smallest again.
fn hunt_programs<F>(
    engine: &Engine,
    effort: &mut Effort,
    examine: fn(&mut Runner, Sample, &mut Notes) -> Result<F, Verdict>,
) -> Answer<F> {
    let (shapes, input) = (Shapes::of_programs(engine, &|_| true), runs::input());
    let mut runner: Runner = Runner::new(engine, &input);
    let mut judge = |case: &[Term], notes: &mut Notes| {
        examine(&mut runner, Sample::of(case), notes).err().unwrap_or(Verdict::Found)
    };
    let (case, reach) = hunt(&shapes, &runs::sorts(&shapes), effort, &mut judge);
    let again = |sample: Sample| {
        examine(&mut Runner::new(engine, &input), sample, &mut Notes::default()).ok()
    };
    Answer { finding: case.and_then(|case| again(Sample::of(&case))), reach }
}

pub fn deterministic(engine: &Engine, effort: &mut Effort) -> Answer<Fork> {
    hunt_programs(engine, effort, |runner, sample, notes| {
        let engine: &Engine = runner.search.engine;
        let mut fork: Option<(Node, [Rc<Derivation>; 2])> = None;
        let start: Goal = sample.start(engine).ok_or(Verdict::Idle)?;
        let outcomes: Outcomes = runner.noted_outcomes(start, notes, &mut |node, _, steps| {
            if let [first, second, ..] = steps {
                fork = Some((node, [first.clone(), second.clone()]));
            }
            fork.is_none()
        });
        let (node, steps) =
            fork.ok_or(if outcomes.is_complete { Verdict::Passed } else { Verdict::Undecided })?;
        Ok(Fork { sample, step: node.into(), rules: parting(&steps[0], &steps[1]), steps })
    })
}

fn parting(first: &Derivation, second: &Derivation) -> [RuleId; 2] {
    let differing = first
        .premises()
        .zip(second.premises())
        .find(|(a, b)| a.results != b.results || a.inputs != b.inputs);
    match differing {
        Some((a, b)) if first.rule == second.rule => parting(a, b),
        _ => [first.rule, second.rule],
    }
}

/// Whether programs have both small and big steps. Big steps that are only for expressions don't count.
pub fn has_both_kinds(engine: &Engine) -> bool {
    const SAMPLES: usize = 200;
    let is_big = |rule: &crate::definition::Rule| {
        engine.definition.relations[rule.conclusion.relation].kind == RelationKind::BigSteps
    };
    let Some(sort) = engine
        .program_sort()
        .filter(|_| !engine.runs_by_big_steps() && engine.definition.rules.iter().any(is_big))
    else {
        return false;
    };
    let programs: Vec<Term> = Shapes::of_programs(engine, &|_| true).smallest(sort, SAMPLES);
    programs.iter().any(|program| engine.big_start(program, None).is_some())
}

pub fn agreement(engine: &Engine, effort: &mut Effort) -> Answer<Disagreement> {
    hunt_programs(engine, effort, |runner, sample, notes| {
        let engine: &Engine = runner.search.engine;
        let (start, goal) =
            sample.start(engine).zip(sample.big_start(engine)).ok_or(Verdict::Idle)?;
        let mut last_terms: Vec<(Node, Term)> = Vec::new();
        let small: Outcomes = runner.noted_outcomes(start, notes, &mut |node, goal, steps| {
            let subject: Option<&Term> = engine.subject(goal.relation, &goal.inputs);
            last_terms
                .extend(subject.filter(|_| steps.is_empty()).map(|term| (node, term.clone())));
            true
        });
        let big: Derivations = (small.is_complete.then(|| runner.search.all(&goal).ok()).flatten())
            .ok_or(Verdict::Undecided)?;
        let results: Vec<Ending> =
            big.iter().map(|it| Ending::of_big_step(engine, 0, it)).collect();
        let finished = small.endings.iter().filter(|(ending, _)| ending.value.is_some());
        let agree = |small: &Ending, big: &Ending| {
            // `final v | error` gives no value for `error`, where a big step does.
            let last: Option<&Term> =
                last_terms.iter().find(|(node, _)| *node == small.node).map(|(_, term)| term);
            let values =
                small.value.iter().flatten().next().or(last).zip(big.value.iter().flatten().next());
            values.is_none_or(|(small, big)| small == big || !is_comparable(engine, small, big))
                && small
                    .store
                    .as_ref()
                    .zip(big.store.as_ref())
                    .is_none_or(|(small, big)| small == big)
                && small.output == big.output
        };
        let lacked =
            finished.clone().find(|(small, _)| !results.iter().any(|big| agree(small, big)));
        if lacked.is_none()
            && results.iter().all(|big| finished.clone().any(|(small, _)| agree(small, big)))
        {
            return Err(Verdict::Passed);
        }
        let way: Way = lacked.map(|(_, way)| way.clone()).unwrap_or_default();
        let failure: Option<Failure> =
            big.is_empty().then(|| runner.search.failure(&goal).ok()).flatten();
        Ok(Disagreement { sample, small, way, big, failure })
    })
}

/// A closure cannot be held against the function that substitution makes.
fn is_comparable(engine: &Engine, small: &Term, big: &Term) -> bool {
    let has_map = |term: &Term| term.preorder().any(|part| part.as_map().is_some());
    has_map(small)
        || !has_map(big)
        || !small
            .preorder()
            .any(|part| part.form().is_some_and(|form| !engine.signature.binders(form).is_empty()))
}
