//! Commands in, state out. The screen and `--batch` both drive a [`Debugger`].

mod branches;
mod breakpoints;
mod command;
mod completion;
mod lines;
mod loop_table;
mod motion;
mod origin;
mod timeline;

pub use branches::{Comparison, Difference};
pub use breakpoints::Breakpoint;
pub use command::{COMMANDS, Command, Direction, Effect, Motion, usage_of};
pub use loop_table::LoopTable;
pub use origin::{Provenance, Writer};
pub use timeline::{Entry, Marks};

use crate::history::{End, History, Outcome, Pulse, Recording};
use crate::load::Loaded;
use crate::semantics::{Datum, Expansion, Goal, Interrupted, Machine, Name, Place, closest};
use branches::Branch;
use std::collections::HashMap;
use std::rc::Rc;

pub struct Debugger {
    loaded: Loaded,
    most_steps: u64,
    branches: Vec<Branch>,
    current: usize,
    cursor: Box<dyn Machine>,
    /// Looks at other steps of the current branch.
    scratch: Box<dyn Machine>,
    breakpoints: Vec<Breakpoint>,
    last_id: usize,
    /// A command that is waiting for input, and the step that it started from.
    waiting: Option<(Command, u64)>,
    places: HashMap<String, Rc<dyn Place>>,
    memo: timeline::Memo,
}

/// Why a move stopped where it did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Step,
    Start,
    End,
    Breakpoint(usize),
    Watch(usize),
    Interrupted,
    /// Supply or close the input, and call [`Debugger::resume`].
    NeedsInput,
}

pub enum Reply {
    Moved(Stop),
    Added {
        id: usize,
        warning: Option<String>,
    },
    Deleted(usize),
    Breakpoints,
    Value(Datum),
    /// Only its own reads are filled in; [`Debugger::trace_back`] gives theirs.
    Origin(Provenance),
    Table(LoopTable),
    Branched,
    Branches,
    Diff(Comparison),
    Derivation(Goal),
    Effect(Effect),
}

/// Why a command did nothing.
#[derive(Debug, PartialEq, Eq)]
pub struct Refused(pub String);

impl From<String> for Refused {
    fn from(message: String) -> Refused {
        Refused(message)
    }
}

impl From<Interrupted> for Refused {
    fn from(_: Interrupted) -> Refused {
        Refused("interrupted".to_owned())
    }
}

impl Debugger {
    pub fn new(loaded: Loaded, most_steps: u64) -> Debugger {
        Debugger {
            branches: vec![Branch::first(History::new(
                loaded.program.clone(),
                most_steps,
            ))],
            current: 0,
            cursor: loaded.program.start(),
            scratch: loaded.program.start(),
            breakpoints: Vec::new(),
            last_id: 0,
            waiting: None,
            places: HashMap::new(),
            memo: timeline::Memo::default(),
            loaded,
            most_steps,
        }
    }

    pub fn loaded(&self) -> &Loaded {
        &self.loaded
    }

    pub fn at(&self) -> &dyn Machine {
        &*self.cursor
    }

    pub fn step(&self) -> u64 {
        self.cursor.step()
    }

    pub fn history(&self) -> &History {
        &self.branches[self.current].history
    }

    fn history_mut(&mut self) -> &mut History {
        &mut self.branches[self.current].history
    }

    /// The outcome, if the run ends at this step.
    pub fn ending(&self) -> Option<&Outcome> {
        self.history()
            .outcome()
            .filter(|outcome| outcome.steps == self.step())
    }

    /// Learns a slice more of the run. Returns whether there may be more to learn.
    pub fn look_ahead(&mut self) -> bool {
        self.history_mut().look_ahead();
        self.history().outcome().is_none() && !self.history().needs_input()
    }

    pub fn execute(&mut self, command: Command, pulse: Pulse<'_>) -> Result<Reply, Refused> {
        let from: u64 = self.step();
        self.waiting = None;
        let reply: Reply = match &command {
            Command::Move(motion, direction, count) => {
                Reply::Moved(self.make_move(*motion, *direction, *count, pulse))
            }
            Command::Goto(step) => Reply::Moved(self.goto(*step, pulse)),
            Command::Break(request) => self.add_breakpoint(request)?,
            Command::Delete(id) => Reply::Deleted(self.delete(*id)?),
            Command::Breakpoints => Reply::Breakpoints,
            Command::Print(text) => {
                Reply::Value(self.loaded.program.expression(text)?.evaluate(self.at())?)
            }
            Command::Why(place) => Reply::Origin(self.why(place, pulse)?),
            Command::Loop(line) => Reply::Table(self.loop_table(*line, pulse)?),
            Command::Set { place, value } => self.set(place, value)?,
            Command::Branch(None) => Reply::Branches,
            Command::Branch(Some(index)) => Reply::Moved(self.switch(*index, pulse)?),
            Command::Diff(first, second) => Reply::Diff(self.compare(*first, *second, pulse)?),
            Command::Derivation => Reply::Derivation(self.root_goal(pulse)),
            Command::Effect(effect) => Reply::Effect(effect.clone()),
        };
        if matches!(reply, Reply::Moved(Stop::NeedsInput)) {
            self.waiting = Some((command, from));
        }
        Ok(reply)
    }

    /// Carries out the command that stopped for want of input.
    pub fn resume(&mut self, pulse: Pulse<'_>) -> Result<Reply, Refused> {
        let (command, from) = self
            .waiting
            .take()
            .ok_or_else(|| "nothing is waiting for input".to_owned())?;
        self.seek(from);
        self.execute(command, pulse)
    }

    /// Changes to a new version of the program, at step 0 of its first branch.
    /// Returns the breakpoints that it has no place for.
    pub fn reload(&mut self, loaded: Loaded) -> Vec<Breakpoint> {
        let old: Debugger = std::mem::replace(self, Debugger::new(loaded, self.most_steps));
        self.last_id = old.last_id;
        self.carry_over(old.breakpoints, &old.loaded.source)
    }

    /// The root of the big-step tree, of as much of the run as there is time to explore.
    fn root_goal(&mut self, pulse: Pulse<'_>) -> Goal {
        let _ = self.history_mut().explore(u64::MAX, pulse);
        let value: Option<Datum> = match self.history().outcome() {
            Some(Outcome {
                end: End::Value(value),
                ..
            }) => Some(value.clone()),
            _ => None,
        };
        self.loaded
            .program
            .root_goal(self.history().length(), value)
    }

    pub fn expand(&mut self, goal: &Goal, pulse: Pulse<'_>) -> Result<Expansion, Interrupted> {
        let history: &mut History = &mut self.branches[self.current].history;
        self.loaded.program.expand(
            goal,
            &mut Recording {
                history,
                machine: &mut *self.scratch,
                pulse,
            },
        )
    }

    /// Looks at a known step without moving there.
    pub fn peek(&mut self, step: u64) -> &dyn Machine {
        self.branches[self.current]
            .history
            .seek(&mut *self.scratch, step);
        &*self.scratch
    }

    fn seek(&mut self, step: u64) {
        self.branches[self.current]
            .history
            .seek(&mut *self.cursor, step);
    }

    fn place(&mut self, text: &str) -> Result<Rc<dyn Place>, String> {
        if let Some(place) = self.places.get(text) {
            return Ok(place.clone());
        }
        let place: Rc<dyn Place> = self.loaded.program.place(text)?;
        self.places.insert(text.to_owned(), place.clone());
        Ok(place)
    }

    /// What a variable or an element holds at a known step.
    pub fn value_at(&mut self, place: &str, step: u64) -> Option<Datum> {
        Some(self.place(place).ok()?.read(self.peek(step))?.value)
    }

    /// Says that the first of these names is not the program's.
    fn unknown(&self, names: &[Name]) -> Option<String> {
        let (name, known): (&Name, Vec<Name>) = (names.first()?, self.loaded.program.variables());
        let meant: Option<&str> = closest(name, known.iter().map(|name| &**name));
        Some(format!(
            "the program has no variable `{name}`{}",
            meant.map_or(String::new(), |meant| format!(": did you mean `{meant}`?"))
        ))
    }
}

#[cfg(test)]
mod tests;
