//! A store on which two programs differ.
//!
//! As in a textbook's proof, every variable has a value: an integer, or a boolean if that lets more runs finish.

use super::cases::Verdict;
use super::comparison::unmatched;
use super::graph::{Bounds, Ending, Way};
use super::runs::{Outcomes, Runner, Sample};
use super::translation::Translation;
use super::{Answer, Beat, Effort, Reach};
use crate::engine::Engine;
use crate::semantics::Input;
use crate::term::Term;
use fastrand::Rng;
use std::ops::RangeInclusive;

pub struct Question<'q> {
    pub engines: [&'q Engine; 2],
    /// With the stores that `--set` gave them.
    pub samples: [Sample; 2],
    pub input: &'q Input,
    /// The variables to give values, each with the integers that it is kept to, if it is.
    pub variables: Vec<(Term, Option<RangeInclusive<i64>>)>,
    /// The variables to look at, if not all.
    pub on: Option<Vec<Term>>,
    /// A run that has more is undecided.
    pub most_configurations: u64,
}

pub struct Difference {
    /// Beside what `--set` gave.
    pub store: Vec<(Term, Term)>,
    pub ways: [Way; 2],
}

/// By variable. For a boolean, 0 is `false`; `None` leaves it unset.
type Values = Vec<Option<i64>>;

struct Trial<'q> {
    question: &'q Question<'q>,
    runners: [Runner<'q>; 2],
    translation: Translation<'q>,
    /// By variable.
    is_boolean: Vec<bool>,
}

/// `reach.all_up_to` is the distance from 0 up to which all stores were tried.
pub fn compare(question: &Question, effort: &mut Effort) -> Answer<Difference> {
    const RANDOM_TO_ONE: usize = 2;
    let runner = |engine| {
        let mut runner: Runner = Runner::new(engine, question.input);
        runner.bounds = Bounds {
            configurations: question.most_configurations,
            bytes: 64 << 20,
            ..Bounds::USUAL
        };
        runner.search.most_goals = runner.search.most_goals.max(question.most_configurations);
        runner
    };
    let mut trial = Trial {
        question,
        runners: question.engines.map(runner),
        translation: Translation::new(question.engines[0], question.engines[1]),
        is_boolean: vec![false; question.variables.len()],
    };
    let (mut random, mut reach) = (Rng::with_seed(effort.seed), Reach::default());
    trial.find_booleans(&mut random, effort);
    let mentioned: Vec<i64> =
        (question.samples.iter().flat_map(|sample| sample.program.preorder()))
            .filter_map(|part| i64::try_from(part.as_integer()?).ok())
            .collect();
    let is_bounded: bool =
        (0..question.variables.len()).all(|variable| trial.range(variable).is_some());
    for distance in 0.. {
        let mut shell = trial.stores_at(distance).peekable();
        if shell.peek().is_none() {
            break;
        }
        for (index, orderly) in shell.enumerate() {
            let turns: usize =
                if is_bounded || (distance < 3 && index < 500) { 0 } else { RANDOM_TO_ONE };
            let others: Vec<Values> =
                (0..turns).map(|_| trial.random_store(&mut random, &mentioned)).collect();
            for values in [orderly].into_iter().chain(others) {
                if !effort.goes_on(reach.tried) {
                    return Answer { finding: None, reach };
                }
                let examined: Result<Found, Verdict> = trial.examine(&values);
                reach.count(examined.as_ref().err().copied().unwrap_or(Verdict::Found), 0);
                if let Ok(found) = examined {
                    return Answer { finding: Some(trial.shrink(values, found)), reach };
                }
            }
        }
        reach.all_up_to = distance as u32;
    }
    reach.all_up_to = u32::MAX;
    Answer { finding: None, reach }
}

/// The two ways, and how many runs were stuck.
type Found = ([Way; 2], usize);

impl Trial<'_> {
    fn range(&self, variable: usize) -> Option<RangeInclusive<i64>> {
        self.is_boolean[variable].then_some(0..=1).or(self.question.variables[variable].1.clone())
    }

    /// The least that a variable may be.
    fn centre(&self, variable: usize) -> i64 {
        self.range(variable).map_or(0, |range| 0.clamp(*range.start(), *range.end()))
    }

    /// The stores in which no value is further than this from its centre, and one is as far.
    fn stores_at(&self, distance: i64) -> impl Iterator<Item = Values> + use<> {
        let count: usize = self.is_boolean.len();
        let variables: Vec<(i64, Option<RangeInclusive<i64>>)> =
            (0..count).map(|it| (self.centre(it), self.range(it))).collect();
        // The first variable that is as far, then the others.
        (0..if distance == 0 { 1 } else { count }).flat_map(move |far| {
            let choices = |(variable, (centre, range)): (
                usize,
                &(i64, Option<RangeInclusive<i64>>),
            )|
             -> Vec<i64> {
                let reach = range.as_ref().map_or(distance, |range| {
                    distance.min(range.end().saturating_sub(*range.start()))
                });
                let distances = if variable == far {
                    distance..=distance
                } else {
                    0..=reach.min(distance - i64::from(variable < far))
                };
                let offsets = distances
                    .flat_map(|it| [it, -it].into_iter().take(if it == 0 { 1 } else { 2 }));
                let values = offsets.filter_map(|offset| centre.checked_add(offset));
                values
                    .filter(|value| range.as_ref().is_none_or(|range| range.contains(value)))
                    .collect()
            };
            let choices: Vec<Vec<i64>> = variables.iter().enumerate().map(choices).collect();
            let total: usize = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
            (0..total).map(move |mut index| {
                let mut take = |among: &Vec<i64>| {
                    let value: i64 = among[index % among.len()];
                    index /= among.len();
                    Some(value)
                };
                choices.iter().map(&mut take).collect()
            })
        })
    }

    fn random_store(&self, random: &mut Rng, mentioned: &[i64]) -> Values {
        let mut values: Values = Vec::new();
        for variable in 0..self.is_boolean.len() {
            let known =
                [random.choice(mentioned).copied(), random.choice(&values).copied().flatten()];
            let value: i64 = match (self.range(variable), random.u32(..100), known) {
                (Some(range), ..) => random.i64(range),
                (_, 0..30, [Some(near), _]) | (_, 30..40, [_, Some(near)]) => {
                    near.saturating_add(random.i64(-1..=1))
                }
                (_, 0..85, _) => random.i64(-6..=12),
                (_, 85..98, _) => random.i64(-100..=100),
                _ => random.i64(-10_000..=10_000),
            };
            values.push(Some(value));
        }
        values
    }

    /// Makes a boolean of each variable for which that lets runs get further.
    fn find_booleans(&mut self, random: &mut Rng, effort: &mut Effort) {
        const SAMPLES: usize = 12;
        let stores: Vec<Values> =
            (0..SAMPLES).map(|_| self.random_store(random, &[0, 1])).collect();
        let mut score = |trial: &mut Trial| {
            let runs = stores
                .iter()
                .take_while(|_| (effort.pulse)(0) == Beat::InTime)
                .filter_map(|values| trial.run(values))
                .flatten();
            let stuck = runs
                .flat_map(|outcomes| outcomes.endings)
                .filter(|(ending, _)| ending.value.is_none());
            stuck
                .fold((0, 0), |(count, steps): (i64, u64), (_, way)| (count - 1, steps + way.steps))
        };
        let mut best: (i64, u64) = score(self);
        let may_be = |variable: &usize| {
            let (name, range) = &self.question.variables[*variable];
            range.is_none()
                && self
                    .question
                    .engines
                    .iter()
                    .all(|engine| engine.may_store(name, &Term::truth(true)))
        };
        let candidates: Vec<usize> = (0..self.is_boolean.len()).filter(may_be).collect();
        for &variable in candidates.iter().chain(&candidates) {
            if best.0 < 0 && !std::mem::replace(&mut self.is_boolean[variable], true) {
                let now: (i64, u64) = score(self);
                (self.is_boolean[variable], best) = (now > best, best.max(now));
            }
        }
    }

    fn entries(&self, values: &Values) -> Vec<(Term, Term)> {
        let entry = |(variable, value): (usize, &Option<i64>)| {
            let value: Term = if self.is_boolean[variable] {
                Term::truth((*value)? % 2 != 0)
            } else {
                Term::small((*value)?)
            };
            Some((self.question.variables[variable].0.clone(), value))
        };
        values.iter().enumerate().filter_map(entry).collect()
    }

    fn store(&self, side: usize, values: &Values) -> Option<Term> {
        let given = self.question.samples[side]
            .store
            .iter()
            .filter_map(Term::as_map)
            .flat_map(|map| map.iter());
        self.question.engines[side].store_of(
            given
                .map(|(key, entry)| (key.clone(), entry.value.clone()))
                .chain(self.entries(values)),
        )
    }

    fn run(&mut self, values: &Values) -> Option<[Outcomes; 2]> {
        let mut run = |side: usize| {
            let store: Option<Term> = self.store(side, values);
            let start = self.question.engines[side]
                .start(&self.question.samples[side].program, store.as_ref())?;
            self.runners[side].search.stamp = 1;
            Some(self.runners[side].outcomes(start, &mut |_, _, _| true))
        };
        Some([run(0)?, run(1)?])
    }

    fn examine(&mut self, values: &Values) -> Result<Found, Verdict> {
        let [left, right] = self.run(values).ok_or(Verdict::Idle)?;
        let endings = || left.endings.iter().chain(&right.endings).map(|(ending, _)| ending);
        let mut entries = endings()
            .filter_map(|ending| ending.store.as_ref()?.as_map())
            .flat_map(|map| map.iter());
        // Programs that write nothing are expressions, and have only their values to be judged by.
        let on: Option<&[Term]> = self.question.on.as_deref();
        let has_values: bool = on.is_none()
            && entries.all(|(_, entry)| entry.written == 0)
            && endings().all(|it| it.output.is_empty());
        let are_alike = |a: &Ending, b: &Ending| {
            let maps = a
                .store
                .as_ref()
                .and_then(Term::as_map)
                .zip(b.store.as_ref().and_then(Term::as_map));
            let agree_on = |key: &Term| {
                maps.is_none_or(|(a, b)| {
                    a.get(key).map(|it| &it.value) == b.get(key).map(|it| &it.value)
                })
            };
            let stores_agree: bool =
                on.map_or(maps.is_none() || a.store == b.store, |keys| keys.iter().all(agree_on));
            stores_agree
                && a.output == b.output
                && a.value.is_some() == b.value.is_some()
                && (!has_values || a.value == b.value)
        };
        match unmatched([&self.translation.of_outcomes(&left), &right], &are_alike) {
            Some(ways) => Ok((ways, endings().filter(|ending| ending.value.is_none()).count())),
            None if !left.is_complete || !right.is_complete => Err(Verdict::Undecided),
            None if endings().count() > 0 && endings().all(|ending| ending.value.is_none()) => {
                Err(Verdict::Idle)
            }
            None => Err(Verdict::Passed),
        }
    }

    /// Brings each value nearer to its centre, and then leaves out the variables that no run reads.
    fn shrink(&mut self, mut values: Values, mut found: Found) -> Difference {
        const MOST_TRIES: usize = 2000;
        let mut tries: usize = 0;
        let mut has_changed: bool = true;
        while std::mem::take(&mut has_changed) {
            for variable in 0..values.len() {
                let (centre, Some(value)) = (self.centre(variable), values[variable]) else {
                    continue;
                };
                let offset: i64 = value.saturating_sub(centre);
                let nearer = [
                    0,
                    1,
                    offset.saturating_abs(),
                    offset / 2,
                    offset - offset / 8,
                    offset - offset.signum(),
                ];
                for offset in nearer
                    .into_iter()
                    .filter(|it| (it.unsigned_abs(), *it < 0) < (offset.unsigned_abs(), offset < 0))
                {
                    let mut other: Values = values.clone();
                    other[variable] = Some(centre + offset);
                    tries += 1;
                    let is_allowed: bool =
                        self.range(variable).is_none_or(|range| range.contains(&(centre + offset)));
                    if is_allowed
                        && tries < MOST_TRIES
                        && let Ok(still) = self.examine(&other)
                    {
                        (values, found, has_changed) = (other, still, true);
                        break;
                    }
                }
            }
        }
        for variable in 0..values.len() {
            let mut other: Values = values.clone();
            other[variable] = None;
            if self.is_idle(variable, &values)
                && let Ok(still) = self.examine(&other)
                && still == found
            {
                values = other;
            }
        }
        Difference { store: self.entries(&values), ways: found.0 }
    }

    /// Whether every run ends with a value of its own for the variable, so that the initial one shows nowhere.
    fn is_idle(&mut self, variable: usize, values: &Values) -> bool {
        let name: &Term = &self.question.variables[variable].0;
        let is_written = |ending: &Ending| {
            ending
                .store
                .as_ref()
                .and_then(|store| store.as_map()?.get(name))
                .is_some_and(|entry| entry.written > 0)
        };
        self.run(values).is_some_and(|sides| {
            sides.iter().flat_map(|it| &it.endings).all(|(ending, _)| is_written(ending))
        })
    }
}
