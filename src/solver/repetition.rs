//! Unrolls a repeated premise into its turns, once it is known how many there are.

use super::computations::{Value, known};
use super::freezing::Holes;
use super::heap::Open;
use super::jobs::{Equations, Job, Progress, Scope, Task};
use super::state::{Solver, Stop};
use crate::definition::{Repetition, VariableId};
use crate::engine::variables_of;
use crate::term::Term;

impl<'e> Solver<'e> {
    pub fn unroll(&mut self, repetition: &'e Repetition, job: Job<'e>) -> Result<Progress, Stop> {
        let (outer, (index, around)) = (job.scope, job.place.expect("a repetition is a premise"));
        let mut rows: Vec<Equations> = match self.turns(repetition, outer)? {
            Progress::Holds(rows) => rows,
            lacking => return Ok(lacking),
        };
        for column in &repetition.columns {
            let elements: Vec<Open> = match self.stretch_to(outer.variable(column.list), rows.len())
            {
                Ok(elements) => elements,
                Err(fault) => return Ok(Progress::Fails(fault)),
            };
            rows.iter_mut()
                .zip(elements)
                .for_each(|(row, it)| row.push((it, outer.variable(column.element))));
        }
        if let Some((id, first)) = &repetition.counter {
            let first: Open = known!(self.value(first, outer)?);
            let Some(Term::Integer(first)) = self.heap.ground(first) else {
                return Ok(Progress::Waits);
            };
            for (row, number) in rows.iter_mut().zip(first..) {
                row.push((self.heap.constant(Term::small(number)), outer.variable(*id)));
            }
        }
        let mut passed: Vec<Open> =
            repetition.passed.iter().map(|it| self.instance(&it.first, outer, job.place)).collect();
        let mut equations = Equations::new();
        for (turn, row) in (1..).zip(rows) {
            self.spend(1)?;
            let scope: Scope = self.scope(outer.node, outer.rule);
            let own = |variable: Open| scope.variable((variable.0 - outer.values.0) as VariableId);
            let given = |id: VariableId| row.iter().any(|it| it.1 == outer.variable(id));
            for id in (0..self.rule(outer.rule).variables.len())
                .filter(|&id| repetition.locals >> id & 1 == 0 && !given(id))
            {
                self.heap.assign(scope.variable(id), outer.variable(id));
            }
            equations.extend(row.iter().map(|&(value, variable)| (value, own(variable))));
            for (term, it) in passed.iter_mut().zip(&repetition.passed) {
                equations.push((
                    std::mem::replace(term, scope.variable(it.after)),
                    scope.variable(it.before),
                ));
            }
            let jobs = (0..).zip(&repetition.premises).map(|(at, premise): (u64, _)| Job {
                task: Task::Premise(premise),
                scope,
                place: Some((index, around << 26 | turn << 6 | at)),
            });
            self.spawned.extend(jobs);
        }
        equations.extend(
            passed
                .into_iter()
                .zip(&repetition.passed)
                .map(|(term, it)| (term, outer.variable(it.last))),
        );
        Ok(match equations.into_iter().try_for_each(|(a, b)| self.heap.unify(a, b)) {
            Ok(()) => Progress::Unfolded,
            Err(fault) => Progress::Fails(fault),
        })
    }

    /// A way for each turn, with the values that `∀l ∈ L` gives to metavariables in it.
    fn turns(&mut self, repetition: &'e Repetition, scope: Scope) -> Result<Progress, Stop> {
        if !repetition.over.is_empty() {
            let all = repetition.over.iter().flat_map(|it| variables_of(&it.condition));
            let Some(attempt) =
                self.ground_attempt(scope, all.filter(|id| repetition.locals >> id & 1 == 0))
            else {
                return Ok(Progress::Waits);
            };
            return self.ways_by_search(
                scope,
                attempt,
                &Holes::default(),
                &|search, attempt, then| search.prove(&repetition.over, attempt, then),
            );
        }
        let listed =
            repetition.columns.iter().find_map(|it| self.heap.elements(scope.variable(it.list)));
        let length: usize = match (listed, &repetition.count) {
            (Some(elements), _) => elements.len(),
            (None, Some(count)) => {
                let count: Open = known!(self.value(count, scope)?);
                let Some(Term::Integer(count)) = self.heap.ground(count) else {
                    return Ok(Progress::Waits);
                };
                self.spend(count.max(0) as u64)?;
                count.max(0) as usize
            }
            (None, None) => return Ok(Progress::Waits),
        };
        Ok(Progress::Holds(vec![Equations::new(); length]))
    }
}
