//! What if: `set`, `branch` and `diff`.

use super::{Debugger, Refused, Reply, Stop, natural_key};
use crate::history::{End, History, Outcome, Pulse};
use crate::semantics::{Bindings, Datum, Machine, Name, grouped};

pub struct Branch {
    pub history: History,
    /// In order of step, its parent's included.
    edits: Vec<Edit>,
    parent: usize,
}

#[derive(Clone, PartialEq, Eq)]
struct Edit {
    step: u64,
    place: String,
    value: String,
}

impl Branch {
    pub fn first(history: History) -> Branch {
        Branch {
            history,
            edits: Vec::new(),
            parent: 0,
        }
    }

    fn describe(&self) -> String {
        match self.edits.last() {
            Some(Edit { step, place, value }) => format!(
                "{place} = {value} at step {} of branch {}",
                grouped(*step),
                self.parent
            ),
            None => "the first run".to_owned(),
        }
    }
}

pub struct Comparison {
    pub branches: [usize; 2],
    /// The first step at which they differ, unless they never do.
    pub parted: Option<u64>,
    /// The current step, or a branch's last if it ends sooner.
    pub steps: [u64; 2],
    pub now: Vec<Difference>,
    /// Where known.
    pub outcomes: Box<[Option<Outcome>; 2]>,
    /// Between the final stores, if both are known.
    pub at_end: Option<Vec<Difference>>,
}

pub struct Difference {
    pub name: Name,
    pub values: [Option<Datum>; 2],
}

fn differences([ours, theirs]: &[Bindings; 2]) -> Vec<Difference> {
    let mut names: Vec<&Name> = ours.keys().chain(theirs.keys()).collect();
    names.sort_by_cached_key(|name| natural_key(name));
    names.dedup();
    let all = names.into_iter().map(|name| Difference {
        name: name.clone(),
        values: [ours.get(name).cloned(), theirs.get(name).cloned()],
    });
    all.filter(|difference| difference.values[0] != difference.values[1])
        .collect()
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
        let edits = self.branches[self.current]
            .edits
            .iter()
            .filter(|edit| edit.step == step);
        edits
            .map(|edit| format!("set {} = {}", edit.place, edit.value))
            .collect()
    }

    pub(super) fn place_set_at(&self, step: u64) -> Option<String> {
        let mut edits = self.branches[self.current].edits.iter();
        Some(edits.rfind(|edit| edit.step == step)?.place.clone())
    }

    pub(super) fn set(&mut self, text: &str, value: &str) -> Result<Reply, Refused> {
        let (place, expression) = (self.place(text)?, self.loaded.program.expression(value)?);
        if let Some(unknown) = self.unknown(&place.unknown_names()) {
            return Err(unknown.into());
        }
        let step: u64 = self.step();
        let mut edited: Box<dyn Machine> = self.history_mut().machine_at(step);
        place.write(&mut *edited, &*expression)?;
        let value: String = place
            .read(&*edited)
            .map_or(value.to_owned(), |binding| binding.value.brief());
        let parent: &Branch = &self.branches[self.current];
        let mut edits: Vec<Edit> = parent
            .edits
            .iter()
            .filter(|edit| edit.step <= step)
            .cloned()
            .collect();
        edits.push(Edit {
            step,
            place: place.variable().unwrap_or(text).to_owned(),
            value,
        });
        let history: History = parent.history.branch(edited.snapshot());
        self.branches.push(Branch {
            history,
            edits,
            parent: self.current,
        });
        self.enter(self.branches.len() - 1, step);
        Ok(Reply::Branched)
    }

    pub(super) fn switch(&mut self, index: usize, pulse: Pulse<'_>) -> Result<Stop, Refused> {
        self.existing(index)?;
        let step: u64 = self.step();
        self.enter(index, step.min(self.branches[index].history.known()));
        Ok(self.goto(Some(step), pulse))
    }

    fn enter(&mut self, index: usize, step: u64) {
        self.current = index;
        self.memo = Default::default();
        let history: &mut History = &mut self.branches[index].history;
        history.adopt(&mut *self.cursor, step);
        history.adopt(&mut *self.scratch, step);
    }

    fn existing(&self, index: usize) -> Result<usize, String> {
        match self.branches.len() - 1 {
            last if index <= last => Ok(index),
            0 => Err(format!(
                "there is no branch {index}; `set X = EXPR` starts one"
            )),
            last => Err(format!(
                "there is no branch {index}: they run from 0 to {last}"
            )),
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
        let [ours, theirs] = branches.map(|index| &self.branches[index].edits);
        let shared: usize = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
        let parted: Option<u64> = [ours, theirs]
            .iter()
            .filter_map(|edits| edits.get(shared))
            .map(|edit| edit.step)
            .min();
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
        let mut differ_at = |steps: [u64; 2]| {
            differences(&[0, 1].map(|side| {
                self.branches[branches[side]]
                    .history
                    .machine_at(steps[side])
                    .store()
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
