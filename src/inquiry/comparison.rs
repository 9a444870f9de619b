//! The smallest program, and store, on which two sets of rules differ.

use super::cases::{Notes, Shapes, Verdict, hunt};
use super::graph::{Ending, Node, Way};
use super::runs::{self, Outcomes, Runner, Sample};
use super::translation::Translation;
use super::{Answer, Effort};
use crate::engine::{Derivation, Engine, Goal};
use crate::term::{FormId, Term};
use rustc_hash::FxHashMap;
use std::ops::Deref;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum By {
    /// Status, value, store and output
    Result,
    /// Those, and every configuration on the way
    Steps,
}

/// Each list has the left side and then the right.
pub struct Difference {
    pub samples: [Sample; 2],
    /// A run of each. One of them is such as the other side does not have.
    pub ways: [Way; 2],
}

impl Ending {
    /// A big step that fails has no last store.
    pub(super) fn is_like(&self, other: &Ending) -> bool {
        self.value == other.value
            && self
                .store
                .as_ref()
                .zip(other.store.as_ref())
                .is_none_or(|(ours, theirs)| ours == theirs)
            && (self.output == other.output
                || (self.value.is_none() && (self.store.is_none() || other.store.is_none())))
    }
}

/// If one side is sure to lack an outcome of the other: the way to that, and a way on the side that lacks it.
pub(super) fn unmatched(
    sides: [&Outcomes; 2],
    are_alike: &dyn Fn(&Ending, &Ending) -> bool,
) -> Option<[Way; 2]> {
    (0..2).filter(|side| sides[1 - side].is_complete).find_map(|side| {
        let (ours, theirs): (&Outcomes, &Outcomes) = (sides[side], sides[1 - side]);
        let lacks = |ending: &Ending, among: &Outcomes| {
            !among.endings.iter().any(|(other, _)| are_alike(ending, other))
        };
        let own = |ours: &Outcomes, theirs: &Outcomes| {
            let ending = ours.endings.iter().find(|(ending, _)| lacks(ending, theirs));
            ending
                .map(|(_, way)| way)
                .or(ours.endless.as_ref().filter(|_| theirs.endless.is_none()))
                .cloned()
        };
        let first = || theirs.endings.first().map(|(_, way)| way.clone());
        let mut ways: [Way; 2] =
            [own(ours, theirs)?, own(theirs, ours).or_else(first).unwrap_or_default()];
        ways.rotate_left(side);
        Some(ways)
    })
}

/// A configuration's term and store, whatever stands around them.
type View = [Option<Term>; 2];
/// By configuration, its node and where its steps lead.
type Steps = FxHashMap<View, (Node, Vec<View>)>;

struct Comparer<'e> {
    runners: [Runner<'e>; 2],
    translation: &'e Translation<'e>,
    by: By,
}

pub fn compare(engines: [&Engine; 2], by: By, effort: &mut Effort) -> Answer<Difference> {
    let (translation, input) = (Translation::new(engines[0], engines[1]), runs::input());
    let mut shapes: Shapes = Shapes::of_programs(engines[0], &|form| translation.has(form));
    shapes.store = shapes.store.filter(|_| engines[1].store_sort().is_some());
    shapes.numbers.extend(Shapes::of_terms(engines[1]).numbers);
    let comparer = || Comparer {
        runners: engines.map(|engine| Runner::new(engine, &input)),
        translation: &translation,
        by,
    };
    let mut hunting: Comparer = comparer();
    let mut judge = |case: &[Term], notes: &mut Notes| {
        hunting.examine(Sample::of(case), notes).err().unwrap_or(Verdict::Found)
    };
    let (case, reach) = hunt(&shapes, &runs::sorts(&shapes), effort, &mut judge);
    let finding =
        case.and_then(|case| comparer().examine(Sample::of(&case), &mut Notes::default()).ok());
    Answer { finding, reach }
}

/// The forms of programs that only the first grammar has, which no comparison tries.
pub fn left_out(ours: &Engine, theirs: &Engine) -> Vec<FormId> {
    let translation: Translation = Translation::new(ours, theirs);
    let mut forms: Vec<FormId> = ours
        .program_sort()
        .map_or(Vec::new(), |sort| Shapes::of_programs(ours, &|_| true).forms_in(sort));
    forms.retain(|&form| !translation.has(form));
    forms
}

impl Comparer<'_> {
    fn examine(&mut self, left: Sample, notes: &mut Notes) -> Result<Difference, Verdict> {
        let samples: [Sample; 2] = [left.clone(), self.on_the_right(&left).ok_or(Verdict::Idle)?];
        let (translation, by) = (self.translation, self.by);
        let mut steps: [Steps; 2] = Default::default();
        let mut run = |side: usize| {
            let engine: &Engine = self.runners[side].search.engine;
            let view = |goal: &Goal| {
                let parts =
                    [engine.subject(goal.relation, &goal.inputs), engine.store_in(&goal.inputs)];
                parts.map(|part| {
                    part.map(
                        |term| {
                            if side == 0 { translation.foreign(term) } else { term.clone() }
                        },
                    )
                })
            };
            let mut visit =
                |node: Node, goal: &dyn Deref<Target = Goal>, found: &[Rc<Derivation>]| {
                    if by == By::Steps {
                        let after = found.iter().map(|step| view(&engine.after(step)));
                        steps[side].entry(view(goal)).or_insert((node, after.collect()));
                    }
                    true
                };
            Some(self.runners[side].noted_outcomes(samples[side].start(engine)?, notes, &mut visit))
        };
        let (left, right) = run(0).zip(run(1)).ok_or(Verdict::Idle)?;
        let is_complete: bool = left.is_complete && right.is_complete;
        let by_result = unmatched([&translation.of_outcomes(&left), &right], &Ending::is_like);
        match by_result.or_else(|| is_complete.then(|| self.parting(&steps))?) {
            Some(ways) => Ok(Difference { samples, ways }),
            None if is_complete => Err(Verdict::Passed),
            None => Err(Verdict::Undecided),
        }
    }

    fn on_the_right(&self, left: &Sample) -> Option<Sample> {
        let engine: &Engine = self.runners[1].search.engine;
        let program: Term = self.translation.of(&left.program)?;
        let store: Option<Term> = left.store.as_ref().and_then(|store| self.translation.of(store));
        let mut entries = store.iter().filter_map(Term::as_map).flat_map(|map| map.iter());
        let fits: bool = engine.signature.belongs(&program, engine.program_sort()?)
            && entries.all(|(key, entry)| engine.may_store(key, &entry.value));
        drop(entries);
        fits.then_some(Sample { program, store })
    }

    /// The ways to the nearest configuration that both sides reach and leave differently, and one step on.
    fn parting(&self, steps: &[Steps; 2]) -> Option<[Way; 2]> {
        let shared = steps[0].iter().filter_map(|(view, left)| Some([left, steps[1].get(view)?]));
        let own = |pair: &[&(Node, Vec<View>); 2], side: usize| {
            pair[side].1.iter().position(|view| !pair[1 - side].1.contains(view))
        };
        let differing = shared.filter(|pair| own(pair, 0).or(own(pair, 1)).is_some());
        let pair = differing.min_by_key(|[(node, _), _]| *node)?;
        Some([0, 1].map(|side| {
            let mut way: Way = self.runners[side].graph.way_to(pair[side].0);
            way.choices.extend(
                own(&pair, side).filter(|_| pair[side].1.len() > 1).map(|choice| choice + 1),
            );
            way
        }))
    }
}
