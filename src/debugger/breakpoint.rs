//! A breakpoint or a watch, and the probe that asks them all.

use super::command::Request;
use super::reply::Stop;
use crate::history::Probe;
use crate::semantics::{Datum, Expression, Machine, Name, Pause, Place, Rule, Verdict, Watcher};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone)]
pub struct Breakpoint {
    pub id: usize,
    pub is_enabled: bool,
    /// What the user asked for, with its line filled in and its rule's name put right.
    pub(super) request: Request,
    pub(super) trigger: Trigger,
    pub(super) file: Option<usize>,
}

#[derive(Clone)]
pub(super) enum Trigger {
    Statement(usize, Option<Rc<dyn Expression>>),
    Call(Name, Option<Rc<dyn Expression>>),
    /// A rule, with whether it is a context rule.
    Rule(&'static Rule, bool),
    TurnsTrue(Rc<dyn Expression>),
    Changes(Rc<dyn Place>),
    Differs(Rc<dyn Expression>),
}

impl Breakpoint {
    pub fn line(&self) -> Option<usize> {
        match self.request {
            Request::Line { line, .. } => line,
            _ => None,
        }
    }

    /// Which of the source's files its line is in.
    pub fn file(&self) -> Option<usize> {
        self.file
    }

    pub fn is_conditional(&self) -> bool {
        matches!(self.trigger, Trigger::Statement(_, Some(_)))
    }

    pub fn watched(&self) -> Option<&str> {
        match &self.request {
            Request::Watch(place) => Some(place),
            _ => None,
        }
    }

    /// The command that would set it.
    pub fn command(&self) -> String {
        let only_if = |condition: &Option<String>| {
            condition.as_ref().map_or(String::new(), |condition| format!(" if {condition}"))
        };
        match &self.request {
            Request::Function(name, condition) => {
                let brackets: &str = if name == "rule" { "()" } else { "" };
                format!("break {name}{brackets}{}", only_if(condition))
            }
            Request::Line { file, line, column, condition } => {
                let file: String = file.as_ref().map_or(String::new(), |file| format!("{file}:"));
                let column: String = column.map_or(String::new(), |column| format!(":{column}"));
                let condition: String = only_if(condition);
                format!("break {file}{}{column}{condition}", line.unwrap_or_default())
            }
            Request::Label(label, _) => format!("break ^{label}"),
            Request::Rule(name) => format!("break rule {name}"),
            Request::Condition(condition) => format!("break if {condition}"),
            Request::Watch(place) => format!("watch {place}"),
        }
    }
}

/// Asks all the breakpoints about each configuration.
pub struct BreakpointProbe {
    /// Each breakpoint's number and trigger, with what it saw last where that matters.
    triggers: Vec<(usize, Trigger, Option<Datum>)>,
    /// What reads each watched place, by the breakpoint's number.
    watchers: BTreeMap<usize, Watcher>,
}

impl BreakpointProbe {
    pub fn over(breakpoints: &[Breakpoint]) -> BreakpointProbe {
        BreakpointProbe {
            triggers: breakpoints
                .iter()
                .filter(|breakpoint| breakpoint.is_enabled)
                .map(|breakpoint| (breakpoint.id, breakpoint.trigger.clone(), None))
                .collect(),
            watchers: BTreeMap::new(),
        }
    }
}

impl Probe for BreakpointProbe {
    type Hit = Stop;

    fn pause(&self) -> Pause {
        self.triggers.iter().fold(Pause::NEVER, |pause, (_, trigger, _)| {
            pause.or(match trigger {
                Trigger::Statement(..) => Pause::STATEMENT,
                Trigger::Call(..) => Pause::CROSSED,
                Trigger::Rule(..) => Pause::ALWAYS,
                Trigger::TurnsTrue(_) | Trigger::Changes(_) | Trigger::Differs(_) => Pause::WROTE,
            })
        })
    }

    fn prime(&mut self, at: &dyn Machine) {
        self.test(at);
    }

    fn test(&mut self, at: &dyn Machine) -> Option<Stop> {
        let mut first: Option<Stop> = None;
        // A condition that was given up stops the run, which must not pass it in silence.
        let may_hold = |condition: &dyn Expression| condition.holds(at) != Verdict::No(());
        for (id, trigger, seen) in &mut self.triggers {
            let mut changes = |now: Option<Datum>| std::mem::replace(seen, now) != *seen;
            let is_hit: bool = match trigger {
                Trigger::Statement(index, condition) => {
                    at.starts(Some(*index))
                        && condition.as_ref().is_none_or(|condition| may_hold(&**condition))
                }
                Trigger::Call(function, condition) => {
                    let crossing = at.call_stack().and_then(|calls| calls.crossing());
                    crossing.is_some_and(|it| it.ready.iter().any(|(_, name)| name == function))
                        && condition.as_ref().is_none_or(|condition| may_hold(&**condition))
                }
                Trigger::Rule(rule, is_context) => uses(at, rule, *is_context),
                Trigger::TurnsTrue(condition) => {
                    let holds: bool = may_hold(&**condition);
                    changes(Some(Datum::Boolean(holds))) && holds
                }
                Trigger::Differs(expression) => changes(expression.evaluate(at).ok()),
                Trigger::Changes(place) => {
                    let watcher = self.watchers.entry(*id);
                    changes(watcher.or_insert_with(|| place.clone().watcher())(at))
                }
            };
            if is_hit && first.is_none() {
                first = Some(if matches!(trigger, Trigger::Changes(_) | Trigger::Differs(_)) {
                    Stop::Watch(*id)
                } else {
                    Stop::Breakpoint(*id)
                });
            }
        }
        first
    }
}

fn uses(at: &dyn Machine, rule: &Rule, is_context: bool) -> bool {
    let is_it = |other: &&'static Rule| other.name == rule.name;
    at.rule().is_some_and(|axiom| {
        is_it(&axiom) || (is_context && at.context(usize::MAX).iter().any(is_it))
    })
}
