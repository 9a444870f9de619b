//! An arrow that stands for several steps: `→³` or `→*`.

use super::{Checker, Objection};
use crate::exercise::search::{Miss, Stop, Walk};
use crate::exercise::verdict::{Kind, Mistake};
use crate::exercise::written::Line;
use crate::exercise::{diagnosis, naming};
use crate::lang::kernel::KernelMachine;
use crate::semantics::{Machine, Rule, Status, StuckKind, counted, grouped};

impl Checker<'_> {
    pub(super) fn counted(
        &mut self,
        before: &KernelMachine,
        line: &Line,
        count: u64,
    ) -> Result<KernelMachine, Objection> {
        let mut walk = Walk::new(before.fork(), line);
        let taken: Result<(), Stop> = walk.take(count, &mut self.budget);
        if let Some(limit) = taken.as_ref().err().and_then(|stop| self.limit(stop)) {
            return Err(limit);
        }
        let steps = |count: u64| counted(count, "step");
        let machine: &KernelMachine = &walk.machine;
        let mut mistake: Mistake = if taken.is_ok() && self.setting.is_at(machine, line) {
            match walk.unused.first() {
                Some(&index) => unused_rule(before, line, index),
                None => return Ok(walk.machine),
            }
        } else if let Some(way) = diagnosis::way_to(self.setting, before, line, 10_000) {
            let message: String = format!(
                "this line is {} on, not {}",
                steps(way.len() as u64),
                grouped(count)
            );
            Mistake::new(Kind::WrongCount, line.span, message)
                .hinting([format!("they are {}", naming::list(&way))])
        } else if before.rule().is_none() && count > 0 {
            return Err(diagnosis::no_step(before, line).into());
        } else if taken.is_err() {
            let message: String = format!(
                "there are only {} left, not {}",
                steps(machine.step() - before.step()),
                grouped(count)
            );
            Mistake::new(Kind::WrongCount, line.span, message)
        } else if self.setting.has_term(machine, line) {
            diagnosis::store_mistake(
                Kind::WrongStore,
                &self.setting.store_beside(machine, line),
                line,
            )
        } else {
            Mistake::new(
                Kind::WrongResult,
                line.span,
                format!("this is not the term after {}", steps(count)),
            )
        };
        mistake.expected = Some(self.setting.expected(machine, Some(line), &[]));
        Err(mistake.into())
    }

    fn limit(&self, stop: &Stop) -> Option<Objection> {
        match stop {
            Stop::Limit(message) => Some(Objection::Limit(message.clone())),
            Stop::OutOfSteps => Some(Objection::Limit(format!(
                "this line was not reached within the limit of {}, which `--max-steps` raises",
                counted(self.assignment.max_steps, "step")
            ))),
            Stop::Ended | Stop::Endless => None,
        }
    }

    pub(super) fn missed(&self, before: &KernelMachine, line: &Line, miss: &Miss) -> Objection {
        if let Some(limit) = self.limit(&miss.stop) {
            return limit;
        }
        let after = |machine: &KernelMachine| grouped(machine.step() - before.step());
        let (mut mistake, nearest): (Mistake, &KernelMachine) = match &miss.nearest {
            Some(nearest) if self.setting.has_store(nearest, line) => {
                (unused_rule(before, line, miss.unused.unwrap_or(0)), nearest)
            }
            Some(nearest) => {
                let hint: String = format!(
                    "the run never has this term with this store, and comes nearest at step {} from the line before",
                    after(nearest)
                );
                (
                    diagnosis::store_mistake(
                        Kind::WrongStore,
                        &self.setting.store_beside(nearest, line),
                        line,
                    )
                    .hinting([hint]),
                    nearest,
                )
            }
            None if before.rule().is_none() => return diagnosis::no_step(before, line).into(),
            None => {
                let fate: String = match (&miss.stop, miss.last.status()) {
                    (Stop::Endless, _) => "goes round an endless loop".to_owned(),
                    (_, Status::Stuck(_)) => {
                        format!("gets stuck at step {} from there", after(&miss.last))
                    }
                    _ => format!("ends at step {} from there", after(&miss.last)),
                };
                let message: String =
                    format!("no number of steps leads here from the line before: the run {fate}");
                let mistake = Mistake {
                    lacks_binding: matches!(miss.last.status(), Status::Stuck(stuck) if stuck.kind == StuckKind::UnboundVariable),
                    ..Mistake::new(Kind::Unreachable, line.span, message)
                };
                (mistake, &miss.last)
            }
        };
        // An endless run has no end to show.
        if miss.nearest.is_some() || !matches!(miss.stop, Stop::Endless) {
            mistake.expected = Some(self.setting.expected(nearest, Some(line), &[]));
        }
        mistake.into()
    }
}

fn unused_rule(machine: &KernelMachine, line: &Line, index: usize) -> Mistake {
    let (name, part) = &line.rules[index];
    let known: Vec<&Rule> = machine.rules_in_force();
    let message: String = match known.iter().find(|rule| naming::is_named(rule, name)) {
        Some(rule) => format!("none of these steps uses {}", rule.name),
        None => naming::unknown(name, &known),
    };
    Mistake {
        part: *part,
        ..Mistake::new(Kind::WrongRule, line.span, message)
    }
}
