//! Goes through a written trace, line by line, beside a machine.

use super::diagnosis;
use super::redex::Standing;
use super::search::{self, Budget, Miss, Stop, Walk};
use super::setting::{self, Assignment, Requirement, Setting};
use super::verdict::{Kind, Mistake, Verdict};
use super::written::{self, Line, Steps, Written};
use super::{naming, other_rules};
use crate::lang::kernel::{KernelLanguage, KernelMachine, Term};
use crate::semantics::{Bindings, Language, Machine, Rule, Status, grouped};
use crate::syntax::{Diagnostic, Source, Span};
use std::rc::Rc;

/// Refuses a language whose configurations cannot be written down and read back.
pub fn covers(language: &dyn Language) -> Result<&KernelLanguage, String> {
    KernelLanguage::of(language)
        .ok_or_else(|| format!("traces of {} cannot be checked", language.title()))
}

/// The error is a trace that cannot be read, which gets no verdict.
pub fn check(source: &Source, assignment: &Assignment) -> Result<Verdict, Diagnostic> {
    let unplaced = |message: String| Diagnostic::new(Span::default(), message);
    let language: &KernelLanguage = covers(assignment.language).map_err(unplaced)?;
    let configurations = language
        .configurations(&assignment.options)
        .map_err(unplaced)?;
    let written: Written = written::read(source, language.surface, configurations.end_in_store)?;
    let setting = Setting {
        language,
        options: assignment.options.clone(),
        configurations,
        notation: Rc::clone(&written.notation),
    };
    Checker::new(&setting, assignment, &written).run()
}

/// Why a line is not accepted.
enum Objection {
    Wrong(Box<Mistake>),
    Limit(String),
}

impl From<Mistake> for Objection {
    fn from(mistake: Mistake) -> Objection {
        Objection::Wrong(Box::new(mistake))
    }
}

struct Checker<'a> {
    setting: &'a Setting<'a>,
    assignment: &'a Assignment<'a>,
    written: &'a Written,
    budget: Budget,
    /// Off while the trace is being tried under other rules.
    tries_other_rules: bool,
}

impl<'a> Checker<'a> {
    fn new(
        setting: &'a Setting<'a>,
        assignment: &'a Assignment<'a>,
        written: &'a Written,
    ) -> Checker<'a> {
        Checker {
            setting,
            assignment,
            written,
            budget: Budget {
                steps: assignment.max_steps,
            },
            tries_other_rules: true,
        }
    }

    fn requires(&self, requirement: Requirement) -> bool {
        self.assignment.required.contains(&requirement)
    }

    fn run(&mut self) -> Result<Verdict, Diagnostic> {
        let lines: &[Line] = &self.written.lines;
        let mut verdict = Verdict {
            steps: lines.len() - 1,
            steps_correct: 0,
            complete: false,
            mistakes: Vec::new(),
            limit: None,
        };
        let given: Option<Bindings> = (self.assignment.start)
            .filter(|_| self.setting.configurations.have_store)
            .map(Machine::store);
        let mut machine: KernelMachine = self.machine_at(&lines[0], given)?;
        verdict.mistakes.extend(self.opening(&machine, &lines[0]));
        for index in 1..lines.len() {
            if !self.assignment.all && !verdict.mistakes.is_empty() {
                return Ok(verdict);
            }
            let line: &Line = &lines[index];
            match self.follow(&mut machine, &lines[index..]) {
                Ok(()) => match self.left_out(&machine, line, true) {
                    Some(mistake) => verdict.mistakes.push(mistake),
                    None => verdict.steps_correct += 1,
                },
                Err(Objection::Limit(message)) => {
                    verdict.limit = Some(Diagnostic::new(line.span, message));
                    return Ok(verdict);
                }
                Err(Objection::Wrong(mistake)) => {
                    let store = mistake.expected.as_ref().and_then(|it| it.store.clone());
                    let store = store.or_else(|| {
                        self.setting
                            .configurations
                            .have_store
                            .then(|| machine.store())
                    });
                    verdict.mistakes.push(*mistake);
                    // A line that these rules refuse to run leaves nothing to carry on from.
                    match self.assignment.all.then(|| self.machine_at(line, store)) {
                        Some(Ok(resumed)) => machine = resumed,
                        _ => return Ok(verdict),
                    }
                }
            }
        }
        verdict.complete = matches!(machine.status(), Status::Finished(_) | Status::Stuck(_));
        if self.assignment.all || verdict.mistakes.is_empty() {
            verdict.mistakes.extend(self.closing(&machine));
        }
        Ok(verdict)
    }

    /// A machine at `line` as it was written; `otherwise` is the store if it has none.
    fn machine_at(
        &self,
        line: &Line,
        otherwise: Option<Bindings>,
    ) -> Result<KernelMachine, Diagnostic> {
        let store: Option<&Bindings> = line.store.as_ref().map(|(store, _)| store);
        self.setting.start(&line.term, store.or(otherwise.as_ref()))
    }

    fn opening(&self, machine: &KernelMachine, line: &Line) -> Option<Mistake> {
        let given: Option<&KernelMachine> = self.assignment.start.and_then(KernelMachine::of);
        let start: &KernelMachine = given.unwrap_or(machine);
        let term: Term = setting::whole_term(start);
        let difference = given.and(self.setting.likeness().difference(&term, &line.term));
        let mut mistake: Mistake = match difference {
            Some((_, theirs)) => Mistake {
                part: line.term[theirs].span,
                ..Mistake::new(
                    Kind::WrongStart,
                    line.span,
                    "the trace does not start from the program that was set",
                )
            },
            None if setting::has_store(start, line) => return self.left_out(machine, line, false),
            None if given.is_some() => {
                diagnosis::store_mistake(Kind::WrongStart, &start.store(), line)
            }
            None => diagnosis::store_mistake(Kind::WrongStore, &start.store(), line),
        };
        mistake.expected = Some(self.setting.expected(start, Some(line), &[]));
        Some(mistake)
    }

    fn closing(&self, machine: &KernelMachine) -> Option<Mistake> {
        let last: &Line = self.written.lines.last()?;
        let mut mistake: Mistake = match (self.written.stuck, machine.status()) {
            (_, Status::Stuck(_)) => return None,
            // `↛` is true of a value too, but the word is not.
            (Some(end), Status::Finished(_)) if end.is_word => {
                let message: &str = "the run has finished, and that is not being stuck: only a term that is no value can be";
                Mistake::new(Kind::NotStuck, end.span, message)
            }
            (_, Status::Finished(_)) => return None,
            (Some(end), _) => Mistake::new(
                Kind::NotStuck,
                end.span,
                "the last configuration is not stuck: it has a step",
            ),
            (None, _) if self.requires(Requirement::Complete) => Mistake::new(
                Kind::Incomplete,
                last.span,
                "the trace stops before it reaches a value or a stuck term",
            ),
            (None, _) => return None,
        };
        let mut after: KernelMachine = machine.fork();
        if setting::step(&mut after) {
            mistake.expected = Some(self.setting.expected(
                &after,
                None,
                &setting::next_rules(machine),
            ));
        }
        Some(mistake.hinting(diagnosis::next_step(machine)))
    }

    /// What a line that is right fails to give, of what was required.
    fn left_out(&self, machine: &KernelMachine, line: &Line, is_step: bool) -> Option<Mistake> {
        let lacks_store: bool = self.setting.configurations.have_store && line.store.is_none();
        let (kind, message): (Kind, &str) = if is_step
            && self.requires(Requirement::SingleSteps)
            && line.steps != Steps::Exactly(1)
        {
            (
                Kind::MultipleSteps,
                "every step must be written out, each with an arrow of its own",
            )
        } else if self.requires(Requirement::Stores) && lacks_store {
            (
                Kind::MissingStore,
                "every configuration must show its store",
            )
        } else if is_step && self.requires(Requirement::Rules) && line.rules.is_empty() {
            (
                Kind::MissingRule,
                "every step must name its rule, in square brackets after the configuration",
            )
        } else {
            return None;
        };
        Some(Mistake {
            expected: (kind == Kind::MissingStore)
                .then(|| self.setting.expected(machine, None, &[])),
            ..Mistake::new(kind, line.span, message)
        })
    }

    /// Moves `machine` on to `lines[0]`, if that is right.
    fn follow(&mut self, machine: &mut KernelMachine, lines: &[Line]) -> Result<(), Objection> {
        let line: &Line = &lines[0];
        *machine = match line.steps {
            Steps::Exactly(1) => self.single(machine, line)?,
            Steps::Exactly(count) => self.counted(machine, line, count)?,
            Steps::Any => search::find(self.setting, machine, lines, &mut self.budget)
                .map_err(|miss| self.missed(machine, line, &miss))?,
        };
        Ok(())
    }

    fn single(&self, before: &KernelMachine, line: &Line) -> Result<KernelMachine, Objection> {
        if let Status::Limit(limit) = before.status() {
            return Err(Objection::Limit(limit.message));
        }
        let mut after: KernelMachine = before.fork();
        let mistake: Mistake = if !setting::step(&mut after) {
            diagnosis::no_step(before, line)
        } else if !self.setting.is_at(&after, line) {
            diagnosis::diagnose(self.setting, before, line)
        } else if let Some(mistake) = self.misnamed(before, &after, line) {
            mistake
        } else {
            return Ok(after);
        };
        Err(self.with_other_rules(mistake, before, line).into())
    }

    fn misnamed(
        &self,
        before: &KernelMachine,
        after: &KernelMachine,
        line: &Line,
    ) -> Option<Mistake> {
        line.rules.first()?;
        let names: Vec<&str> = line.rules.iter().map(|(name, _)| name.as_str()).collect();
        let rules: Vec<&Rule> = setting::next_rules(before);
        let redex = || {
            Standing::of(before, usize::MAX)
                .map(|it| it.quote(&it.redex))
                .unwrap_or_default()
        };
        let (index, message) = naming::fault(&names, &rules, &redex, &|| before.rules_in_force())?;
        let mistake = Mistake {
            part: line.rules[index].1,
            expected: Some(self.setting.expected(after, Some(line), &rules)),
            ..Mistake::new(Kind::WrongRule, line.span, message)
        };
        Some(mistake.hinting(
            diagnosis::next_step(before).map(|step| format!("the configuration is right: {step}")),
        ))
    }

    /// Names the flag under which a wrong step would be right.
    ///
    /// Courses differ in how much one step does, so a slip often happens to be another course's rule.
    /// Where there is a likelier cause, the other rules are blamed only if the whole trace obeys them.
    fn with_other_rules(&self, mistake: Mistake, before: &KernelMachine, line: &Line) -> Mistake {
        if !self.tries_other_rules {
            return mistake;
        }
        let others: Vec<Setting> = other_rules::allowing(self.setting, before, line);
        let obeyed: Option<&Setting> = others.iter().find(|other| self.obeys(other));
        let Some(other) = obeyed.or(others.first()) else {
            return mistake;
        };
        let flag: String = other_rules::flag(other, self.setting);
        let is_rule_set: bool = other.options.rules != self.setting.options.rules;
        let is_likelier: bool = matches!(
            mistake.kind,
            Kind::SkippedSteps | Kind::StepFromStuck | Kind::WrongRule
        );
        if !is_rule_set || (is_likelier && obeyed.is_none()) {
            return mistake.hinting([format!("this step would be right under {flag}")]);
        }
        let scope: &str = if obeyed.is_some() && self.written.lines.len() > 2 {
            ", and so would the whole trace"
        } else {
            ""
        };
        Mistake {
            kind: Kind::OtherRules,
            message: format!("this step would be right under {flag}{scope}"),
            hints: vec![format!("under the rules in force, {}", mistake.message)],
            ..mistake
        }
    }

    fn obeys(&self, other: &Setting) -> bool {
        let assignment = Assignment {
            start: None,
            required: &[],
            all: false,
            ..self.assignment.clone()
        };
        let mut checker = Checker {
            tries_other_rules: false,
            ..Checker::new(other, &assignment, self.written)
        };
        checker
            .run()
            .is_ok_and(|verdict| verdict.mistakes.is_empty() && verdict.limit.is_none())
    }

    fn counted(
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
        let steps = |count: u64| {
            if count == 1 {
                "1 step".to_owned()
            } else {
                format!("{} steps", grouped(count))
            }
        };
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
            diagnosis::store_mistake(Kind::WrongStore, &machine.store(), line)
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
                "this line was not reached within the limit of {} steps, which `--max-steps` raises",
                grouped(self.assignment.max_steps)
            ))),
            Stop::Ended | Stop::Endless => None,
        }
    }

    fn missed(&self, before: &KernelMachine, line: &Line, miss: &Miss) -> Objection {
        if let Some(limit) = self.limit(&miss.stop) {
            return limit;
        }
        let after = |machine: &KernelMachine| grouped(machine.step() - before.step());
        let (mut mistake, nearest): (Mistake, &KernelMachine) = match &miss.nearest {
            Some(nearest) if setting::has_store(nearest, line) => {
                (unused_rule(before, line, miss.unused.unwrap_or(0)), nearest)
            }
            Some(nearest) => {
                let hint: String = format!(
                    "the run never has this term with this store, and comes nearest at step {} from the line before",
                    after(nearest)
                );
                (
                    diagnosis::store_mistake(Kind::WrongStore, &nearest.store(), line)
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
                (
                    Mistake::new(Kind::Unreachable, line.span, message),
                    &miss.last,
                )
            }
        };
        mistake.expected = Some(self.setting.expected(nearest, Some(line), &[]));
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
