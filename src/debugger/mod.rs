//! Commands in, state out. The screen and `--batch` both drive a [`Debugger`].

mod branches;
mod breakpoints;
mod choices;
mod command;
mod completion;
mod control;
mod displays;
mod lines;
mod loop_table;
mod manual;
mod motion;
mod origin;
mod recent;
mod rules;
mod slice;
mod timeline;

pub use branches::{Comparison, Difference};
pub use breakpoints::Breakpoint;
pub use choices::Outcomes;
pub use command::{COMMANDS, Command, Direction, Effect, Motion, usage_of};
pub use control::Decided;
pub use loop_table::LoopTable;
pub use origin::{Cause, Writer};
pub use recent::Write;
pub use timeline::{Entry, Marks};

use crate::history::{End, History, Outcome, Pulse, Recording};
use crate::load::{Loaded, Loader, Refusal};
use crate::semantics::{Datum, Expansion, Goal, Interrupted, Machine, Name, Place, Rule, closest};
use crate::syntax::{Diagnostic, Source, Span};
use branches::Branch;
use std::cell::OnceCell;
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
    displays: Vec<displays::Display>,
    /// A command that is waiting for input, and the step that it started from.
    waiting: Option<(Command, u64)>,
    places: HashMap<String, Rc<dyn Place>>,
    control: OnceCell<Option<Rc<control::Control>>>,
    /// The last list of them.
    outcomes: Option<Rc<Outcomes>>,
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
    /// At the first annotation that fails.
    Breach,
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
    Displays,
    Origin(Cause),
    /// What became of a statement, latest first.
    WhyNot(Span, Vec<Cause>),
    /// Why the next step is not by this rule.
    WhyNotRule(&'static Rule, String),
    RuleSets,
    /// The program has started again under other rules, without these commands' breakpoints and displays.
    Switched(Vec<String>),
    Table(LoopTable),
    Branched,
    Branches,
    Choices,
    /// A move by `choose` or `outcomes`, which may have made a branch.
    Chosen(Stop),
    Outcomes(Rc<Outcomes>),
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
            branches: vec![Branch::first(History::new(loaded.program.clone(), most_steps))],
            current: 0,
            cursor: loaded.program.start(),
            scratch: loaded.program.start(),
            breakpoints: Vec::new(),
            last_id: 0,
            displays: Vec::new(),
            control: OnceCell::new(),
            waiting: None,
            places: HashMap::new(),
            outcomes: None,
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
        self.history().outcome().filter(|outcome| outcome.steps == self.step())
    }

    /// Learns up to so many steps more of the run, and at most a slice. Returns whether there may be more to learn.
    pub fn look_ahead(&mut self, steps: u64) -> bool {
        self.history_mut().look_ahead(steps);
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
            Command::WhyNot(line) => {
                let statement: usize = self.statement_at(self.file(), *line, None)?;
                let span: Span = self.loaded.program.statements()[statement];
                Reply::WhyNot(span, self.why_not(statement, pulse)?)
            }
            Command::WhyNotRule(name) => {
                let (rule, reason) = self.why_not_rule(name)?;
                Reply::WhyNotRule(rule, reason)
            }
            Command::Display(text) => {
                text.iter().try_for_each(|text| self.display(text))?;
                Reply::Displays
            }
            Command::Undisplay(number) => self.undisplay(*number).map(|()| Reply::Displays)?,
            Command::RuleSets => Reply::RuleSets,
            Command::Loop(line) => Reply::Table(self.loop_table(*line, pulse)?),
            Command::Set { place, value } => self.set(place, value)?,
            Command::Branch(None) => Reply::Branches,
            Command::Branch(Some(index)) => Reply::Moved(self.switch(*index, pulse)?),
            Command::Choose(choice) => self.choose(*choice, pulse)?,
            Command::Outcomes(number) => self.outcomes(*number, pulse)?,
            Command::Diff(first, second) => Reply::Diff(self.compare(*first, *second, pulse)?),
            Command::Derivation if !self.loaded.program.has_big_steps() => {
                return Err(
                    "these rules have no big steps; the Rule pane has this step's derivation"
                        .to_owned()
                        .into(),
                );
            }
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
        let (command, from) =
            self.waiting.take().ok_or_else(|| "nothing is waiting for input".to_owned())?;
        self.seek(from);
        self.execute(command, pulse)
    }

    /// Changes to a new version of the program, at step 0 of its first branch.
    /// Returns the commands of the breakpoints and displays that it has no place for.
    pub fn reload(&mut self, loaded: Loaded) -> Vec<String> {
        let old: Debugger = std::mem::replace(self, Debugger::new(loaded, self.most_steps));
        self.last_id = old.last_id;
        let lost: Vec<Breakpoint> = self.carry_over(old.breakpoints, &old.loaded.source);
        let displays = old.displays.iter().filter(|each| self.display(&each.text).is_err());
        let displays = displays.map(|each| format!("display {}", each.text));
        lost.iter().map(Breakpoint::command).chain(displays).collect()
    }

    /// Loads the program again as `--rules` would with these names. If that works, the loader keeps them.
    pub fn switch_rules(&mut self, loader: &mut Loader, names: &str) -> Result<Reply, Refused> {
        let mut other: Loader = loader.clone();
        other.flags.rules = names.split(',').map(|name| name.trim().to_owned()).collect();
        let running: &Source = &self.loaded.source;
        let mut source = Source::new(running.name(), running.text());
        if let Some(path) = running.path() {
            source = source.read_from(path);
        }
        let loaded: Loaded = other.load(&Rc::new(source)).map_err(|refusal| match refusal {
            Refusal::Usage(_) | Refusal::Rules(_) => refusal.summary(),
            Refusal::Syntax(source, Diagnostic { span, message, .. }) => {
                format!("`{names}` will not do for {}: {message}", source.line_name(span.start))
            }
        })?;
        *loader = other;
        Ok(Reply::Switched(self.reload(loaded)))
    }

    /// The root of the big-step tree, of as much of the run as there is time to explore.
    fn root_goal(&mut self, pulse: Pulse<'_>) -> Goal {
        let _ = self.history_mut().explore(u64::MAX, pulse);
        let value: Option<Datum> = match self.history().outcome() {
            Some(Outcome { end: End::Value(value), .. }) => Some(value.clone()),
            _ => None,
        };
        self.loaded.program.root_goal(self.history().length(), value)
    }

    pub fn expand(&mut self, goal: &Goal, pulse: Pulse<'_>) -> Result<Expansion, Interrupted> {
        let history: &mut History = &mut self.branches[self.current].history;
        self.loaded
            .program
            .expand(goal, &mut Recording { history, machine: &mut *self.scratch, pulse })
    }

    /// Looks at a known step without moving there.
    pub fn peek(&mut self, step: u64) -> &dyn Machine {
        self.branches[self.current].history.seek(&mut *self.scratch, step);
        &*self.scratch
    }

    fn seek(&mut self, step: u64) {
        self.branches[self.current].history.seek(&mut *self.cursor, step);
    }

    fn place(&mut self, text: &str) -> Result<Rc<dyn Place>, String> {
        if let Some(place) = self.places.get(text) {
            return Ok(place.clone());
        }
        let place: Rc<dyn Place> = self.loaded.program.place(text)?;
        self.places.insert(text.to_owned(), place.clone());
        Ok(place)
    }

    /// What a variable, an element or an expression gives at a known step.
    pub fn value_at(&mut self, text: &str, step: u64) -> Option<Datum> {
        match self.place(text) {
            Ok(place) => place.value(self.peek(step)),
            Err(_) => self.loaded.program.expression(text).ok()?.evaluate(self.peek(step)).ok(),
        }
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

/// Sorts names as people do, with `x2` before `x10`.
pub fn natural_key(name: &str) -> Vec<u8> {
    let mut key: Vec<u8> = Vec::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.push(b'0');
            key.extend((run.len() as u32).to_be_bytes());
        }
        key.extend(run);
    }
    key
}

#[cfg(test)]
mod tests;
