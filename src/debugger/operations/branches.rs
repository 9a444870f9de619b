//! What if: `set`, `branch` and `diff`.

use crate::debugger::branch::{Branch, Change, Edit};
use crate::debugger::order::natural_key;
use crate::debugger::reply::{Comparison, Difference, Refused, Reply, Stop};
use crate::debugger::state::Debugger;
use crate::history::{End, History, Outcome, Pulse};
use crate::semantics::{Bindings, Machine, Name};

fn differences([ours, theirs]: &[Bindings; 2]) -> Vec<Difference> {
    let mut names: Vec<&Name> = ours.keys().chain(theirs.keys()).collect();
    names.sort_by_cached_key(|name| natural_key(name));
    names.dedup();
    let all = names.into_iter().map(|name| Difference {
        name: name.clone(),
        values: [ours.get(name).cloned(), theirs.get(name).cloned()],
    });
    all.filter(|difference| difference.values[0] != difference.values[1]).collect()
}

impl Debugger {
    pub fn branch(&self) -> usize {
        self.current
    }

    /// What made each branch.
    pub fn branch_descriptions(&self) -> Vec<String> {
        self.branches.iter().map(Branch::describe).collect()
    }

    /// The `set` commands that changed this branch at a step.
    pub fn edits_at(&self, step: u64) -> Vec<String> {
        let edits = self.branches[self.current].edits.iter().filter(|edit| edit.step == step);
        edits.filter_map(Edit::set).map(|(place, value)| format!("set {place} = {value}")).collect()
    }

    pub(super) fn place_set_at(&self, step: u64) -> Option<String> {
        let edits = self.branches[self.current].edits.iter();
        let (place, _) = edits.filter(|edit| edit.step == step).rev().find_map(Edit::set)?;
        Some(place.to_owned())
    }

    pub(super) fn set(&mut self, text: &str, value: &str) -> Result<Reply, Refused> {
        let (place, expression) = (self.place(text)?, self.loaded.program.expression(value)?);
        if let Some(unknown) = self.unknown(&place.unknown_names()) {
            return Err(unknown.into());
        }
        let step: u64 = self.step();
        let mut edited: Box<dyn Machine> = self.history_mut().machine_at(step);
        place.write(&mut *edited, &*expression)?;
        let command: String = format!("set {text} = {value}");
        let value: String =
            place.read(&*edited).map_or(value.to_owned(), |binding| binding.value.brief());
        let place: String = place.variable().unwrap_or(text).to_owned();
        self.fork(&mut *edited, Change::Set { place, value }, command);
        Ok(Reply::Branched)
    }

    /// Makes a branch that goes on from `edited`, and enters it.
    pub(super) fn fork(&mut self, edited: &mut dyn Machine, change: Change, command: String) {
        let (parent, step): (&Branch, u64) = (&self.branches[self.current], edited.step());
        let earlier = parent.edits.iter().filter(|edit| edit.step <= step);
        self.branches.push(Branch {
            history: parent.history.branch(edited.snapshot()),
            edits: earlier.cloned().chain([Edit { step, change, command }]).collect(),
            parent: self.current,
        });
        self.enter(self.branches.len() - 1, step);
    }

    /// The first step at which two branches differ. One that chooses what the other took anyway is no different.
    fn parting(&mut self, branches: [usize; 2], pulse: Pulse<'_>) -> Result<Option<u64>, Refused> {
        let [ours, theirs] = branches.map(|index| self.branches[index].edits.clone());
        let shared: usize = ours.iter().zip(&theirs).take_while(|(a, b)| a.does_as(b)).count();
        let own = ours[shared..].iter().chain(&theirs[shared..]);
        let set: Option<u64> =
            own.clone().filter(|edit| edit.set().is_some()).map(|edit| edit.step).min();
        let planned = ours.iter().chain(&theirs).filter_map(|edit| match &edit.change {
            Change::Choose(schedule) => Some(edit.step + schedule.steps),
            Change::Set { .. } => None,
        });
        let first: u64 = own.map(|edit| edit.step).min().unwrap_or(u64::MAX);
        for step in first..planned.max().unwrap_or(0).min(set.unwrap_or(u64::MAX)) {
            let mut taken: [Option<usize>; 2] = [None; 2];
            for (taken, index) in taken.iter_mut().zip(branches) {
                let history: &mut History = &mut self.branches[index].history;
                history.reach(step, pulse)?;
                *taken = history
                    .machine_at(step.min(history.known()))
                    .nondeterminism()
                    .map(|at| at.choice());
            }
            if taken[0] != taken[1] {
                return Ok(Some(step + 1));
            }
        }
        Ok(set)
    }

    pub(super) fn switch(&mut self, index: usize, pulse: Pulse<'_>) -> Result<Stop, Refused> {
        self.existing(index)?;
        let step: u64 = self.step();
        self.enter(index, step.min(self.branches[index].history.known()));
        Ok(self.goto(Some(step), pulse))
    }

    pub(super) fn enter(&mut self, index: usize, step: u64) {
        self.current = index;
        self.memo = Default::default();
        let history: &mut History = &mut self.branches[index].history;
        history.adopt(&mut *self.cursor, step);
        history.adopt(&mut *self.scratch, step);
    }

    fn existing(&self, index: usize) -> Result<usize, String> {
        match self.branches.len() - 1 {
            last if index <= last => Ok(index),
            0 => Err(format!("there is no branch {index}; `set X = EXPR` starts one")),
            last => Err(format!("there is no branch {index}: they run from 0 to {last}")),
        }
    }

    pub(super) fn compare(
        &mut self,
        first: Option<usize>,
        second: Option<usize>,
        pulse: Pulse<'_>,
    ) -> Result<Comparison, Refused> {
        /// A comparison does not wait for a long run to end.
        const MOST_SLICES_AHEAD: usize = 300;
        let branches: [usize; 2] = match (first, second) {
            _ if self.branches.len() == 1 => {
                return Err("there is only one branch; `set X = EXPR` starts another"
                    .to_owned()
                    .into());
            }
            (Some(first), Some(second)) => [self.existing(first)?, self.existing(second)?],
            (Some(other), None) => [self.existing(other)?, self.current],
            _ if self.current == 0 => [0, self.branches.len() - 1],
            _ => [self.branches[self.current].parent, self.current],
        };
        let parted: Option<u64> = self.parting(branches, pulse)?;
        let step: u64 = self.step();
        for index in branches {
            let history: &mut History = &mut self.branches[index].history;
            history.reach(step, pulse)?;
            let mut slices: usize = 0;
            let _ = history.explore(u64::MAX, &mut |at| {
                slices += 1;
                slices < MOST_SLICES_AHEAD && pulse(at)
            });
        }
        let steps: [u64; 2] = branches.map(|index| step.min(self.branches[index].history.known()));
        let outcomes: [Option<Outcome>; 2] =
            branches.map(|index| self.branches[index].history.outcome().cloned());
        let mut differ_at =
            |steps: [u64; 2]| {
                differences(&[0, 1].map(|side| {
                    self.branches[branches[side]].history.machine_at(steps[side]).store()
                }))
            };
        let has_ended = |outcome: &Outcome| outcome.end != End::StepLimit;
        let at_end: Option<Vec<Difference>> = match &outcomes {
            [Some(ours), Some(theirs)] if has_ended(ours) && has_ended(theirs) => {
                Some(differ_at([ours.steps, theirs.steps]))
            }
            _ => None,
        };
        Ok(Comparison {
            branches,
            parted,
            steps,
            now: differ_at(steps),
            outcomes: Box::new(outcomes),
            at_end,
        })
    }
}
