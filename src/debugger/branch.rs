//! A run, with the edits that set it apart from the first.

use crate::history::History;
use crate::inquiry::graph::Schedule;
use crate::semantics::{counted, grouped};

pub struct Branch {
    pub history: History,
    /// The edits in order of step, with those of the branch's parent.
    pub(super) edits: Vec<Edit>,
    pub(super) parent: usize,
}

#[derive(Clone)]
pub(super) struct Edit {
    pub(super) step: u64,
    pub(super) change: Change,
    /// The command that makes it again.
    pub(super) command: String,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Change {
    Set { place: String, value: String },
    Choose(Schedule),
}

impl Edit {
    /// However the two were typed.
    pub(super) fn does_as(&self, other: &Edit) -> bool {
        (self.step, &self.change) == (other.step, &other.change)
    }

    /// The place and the value, if the edit is a `set`.
    pub(super) fn set(&self) -> Option<(&str, &str)> {
        match &self.change {
            Change::Set { place, value } => Some((place, value)),
            Change::Choose(_) => None,
        }
    }
}

impl Branch {
    pub fn first(history: History) -> Branch {
        Branch { history, edits: Vec::new(), parent: 0 }
    }

    pub(super) fn describe(&self) -> String {
        let Some(Edit { step, change, .. }) = self.edits.last() else {
            return "the first run".to_owned();
        };
        let what: String = match change {
            Change::Set { place, value } => format!("{place} = {value} at"),
            Change::Choose(Schedule { steps: 1, choices }) => format!("choice {} at", choices[0]),
            Change::Choose(schedule) => {
                format!("{} from", counted(schedule.choices.len() as u64, "choice"))
            }
        };
        format!("{what} step {} of branch {}", grouped(*step), self.parent)
    }
}
