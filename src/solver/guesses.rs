//! Tries small values for the unknowns of what still waits when a derivation is finished.

use super::computations::Value;
use super::heap::{Head, Open, Opens};
use super::jobs::{Agenda, Equations, Job, Progress, Task};
use super::outcome::Doubt;
use super::record::Event;
use super::state::{End, Flow, Solver, Stop};
use super::table::NameKind;
use crate::definition::{Computation, Condition, Schema};
use crate::term::{Shape, SortId, Term};

/// So many values are tried for one unknown, and so many in all for one derivation.
const MOST_VALUES: usize = 40;
const MOST_GUESSES: u32 = 400;
const SMALL_INTEGERS: [i64; 14] = [0, 1, 2, 3, -1, 4, 5, 6, 7, 8, 9, 10, -2, -3];

impl<'e> Solver<'e> {
    /// Calls `end` for each way that it finds to leave nothing waiting.
    pub fn finish(&mut self, agenda: Agenda<'e>, end: End<'_, 'e>) -> Flow {
        self.guess_within(agenda, &mut { MOST_GUESSES }, end)
    }

    fn guess_within(&mut self, mut agenda: Agenda<'e>, left: &mut u32, end: End<'_, 'e>) -> Flow {
        let Some(&job) = agenda.waiting.first() else { return end(self, agenda) };
        self.guess(Doubt::SmallValues);
        let Some(fewer) = left.checked_sub(1) else { return Ok(()) };
        *left = fewer;
        let ways: Vec<Equations> = self.guesses(job)?;
        let ways = self.ways_of(job, Progress::Holds(ways), Event::Guessed, &mut agenda)?;
        self.try_each(ways, &agenda, &mut |solver, agenda| solver.guess_within(agenda, left, end))
    }

    fn guesses(&mut self, job: Job<'e>) -> Result<Vec<Equations>, Stop> {
        if let Task::Equal(a, b) = job.task
            && self.heap.is_map(a)
            && let Progress::Holds(ways) = self.equate_maps(a, b, true)
        {
            return Ok(ways);
        }
        let entry: Option<(&Schema, &Schema, Option<Open>)> = match job.task {
            Task::Equation(Schema::Computed(Computation::Lookup, operands), value) => {
                Some((&operands[0], &operands[1], Some(value)))
            }
            Task::Premise(premise)
                if let Condition::Entry { key, value, map } = &premise.condition =>
            {
                Some((map, key, value.as_ref().map(|it| self.instance(it, job.scope, job.place))))
            }
            _ => None,
        };
        if let Some((map, key, value)) = entry
            && let (Value::Known(map), Value::Known(key)) =
                (self.value(map, job.scope)?, self.value(key, job.scope)?)
            && self.heap.ground(key).is_some()
            && let Some(way) = self.add_entry(map, key, value)
        {
            return Ok(vec![way]);
        }
        let affirmed = self.facts.rules[job.scope.rule].affirmed;
        let local = job
            .variables()
            .into_iter()
            .filter(|id| affirmed >> id & 1 == 0)
            .map(|id| job.scope.variable(id));
        let local: Vec<Open> = local.collect();
        let unknowns: Opens = self.heap.unknowns(&job.terms());
        let Some(&unknown) = unknowns.iter().find(|it| !local.contains(it)) else {
            return Ok(Vec::new());
        };
        Ok(self.small_values(unknown).into_iter().map(|it| vec![(it, unknown)]).collect())
    }

    /// The leaves of an unknown's sort, the parts of the goal that are of that sort, and each form with unknown operands.
    fn small_values(&mut self, unknown: Open) -> Vec<Open> {
        let (sorts, bounds) = (self.heap.sorts.clone(), self.heap.bounds(unknown).to_vec());
        let sort: SortId = bounds.first().copied().unwrap_or(SortId::INTEGER);
        let mut values: Vec<Term> = Vec::from_iter(self.heap.empty_for(unknown));
        for shape in sorts.shapes(sort) {
            match shape {
                Shape::Form(form, none) if none.is_empty() => values.push(Term::constant(*form)),
                Shape::Literal(literal) => values.push(literal.clone()),
                Shape::Sort(SortId::NAME) => {
                    values.push(self.draw_name(NameKind { sort, is_generalised: false }))
                }
                Shape::Sort(SortId::LOCATION) => values.extend((0..3).map(Term::Location)),
                Shape::Sort(SortId::STRING) => values.push(Term::string(String::new())),
                _ => {}
            }
        }
        let given: Vec<Term> =
            self.nodes[0].slots.clone().into_iter().filter_map(|it| self.heap.ground(it)).collect();
        values.extend(SMALL_INTEGERS.map(Term::small));
        let fits = |it: &Term| bounds.iter().all(|&sort| self.engine.signature.belongs(it, sort));
        values.extend(given.iter().flat_map(Term::preorder).take(1_000).cloned());
        let mut met = rustc_hash::FxHashSet::default();
        values.retain(|it| fits(it) && met.insert(it.clone()));
        values.truncate(MOST_VALUES);
        let mut all: Vec<Open> = values.into_iter().map(|it| self.heap.constant(it)).collect();
        // Deeper terms would only use up the guesses.
        if self.heap.maker(unknown) != GUESSED {
            self.heap.node = GUESSED;
            for (form, operands) in sorts.forms(sort).filter(|it| !it.1.is_empty()) {
                let kids: Opens = operands.iter().map(|&it| self.heap.unknown(it)).collect();
                all.push(self.heap.compound(Head::Form(form), kids));
            }
        }
        all
    }
}

/// The maker of the operands of a form that is only a guess.
const GUESSED: u32 = super::record::GIVEN;
