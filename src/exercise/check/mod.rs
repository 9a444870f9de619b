//! Goes through a written trace, line by line, beside a machine.

mod several;
mod single;

use super::search::{self, Budget};
use super::setting::{self, Assignment, Requirement, Setting};
use super::verdict::{Kind, Mistake, Verdict};
use super::written::{self, Line, RuleNames, Steps, Written};
use super::{diagnosis, doubts, slips};
use crate::lang::kernel::{KernelLanguage, KernelMachine, Term};
use crate::semantics::{Bindings, Language, Machine, Options, Status};
use crate::syntax::{Diagnostic, Source, Span};
use std::collections::HashMap;
use std::rc::Rc;

/// Refuses a language whose configurations cannot be written down and read back.
pub fn covers(language: &dyn Language) -> Result<&KernelLanguage, String> {
    KernelLanguage::of(language)
        .ok_or_else(|| format!("traces of {} cannot be checked", language.title()))
}

/// The error is a trace that cannot be read, which gets no verdict.
pub fn check(source: &Source, assignment: &Assignment) -> Result<Verdict, Diagnostic> {
    // The reader may put several characters in the place of one that was pasted.
    let widen = |span: &mut Span| {
        let (text, range) = (source.text(), span.range());
        *span = Span::new(
            text.floor_char_boundary(range.start),
            text.ceil_char_boundary(range.end),
        );
    };
    let mut result: Result<Verdict, Diagnostic> = judge(source, assignment);
    match &mut result {
        Ok(verdict) => {
            let notes = verdict.warnings.iter_mut().chain(&mut verdict.limit);
            let mistakes = verdict
                .mistakes
                .iter_mut()
                .flat_map(|it| [&mut it.span, &mut it.part]);
            notes.map(|it| &mut it.span).chain(mistakes).for_each(widen);
        }
        Err(error) => widen(&mut error.span),
    }
    result
}

fn judge(source: &Source, assignment: &Assignment) -> Result<Verdict, Diagnostic> {
    let unplaced = |message: String| Diagnostic::new(Span::default(), message);
    let language: &KernelLanguage = covers(assignment.language).map_err(unplaced)?;
    let configurations = language
        .configurations(&assignment.options)
        .map_err(unplaced)?;
    let rules = RuleNames::new(rule_names(language));
    let mut written: Written = written::read(source, language.surface, configurations, &rules)?;
    let setting = Setting {
        language,
        options: assignment.options.clone(),
        configurations,
        notation: Rc::clone(&written.notation),
    };
    written.chain(|one, other| setting.are_alike(one, other));
    let verdict: Verdict = Checker::new(&setting, assignment, &written).run()?;
    let mut verdict: Verdict = doubts::weigh(verdict, &written, assignment.start.is_some())?;
    for mistake in &mut verdict.mistakes {
        let found = (written.lines).binary_search_by_key(&mistake.span, |line| line.span);
        if let Ok(index) = found {
            let hints: Vec<String> = slips::hints(&setting, &written, index, mistake);
            mistake.hints.splice(..0, hints);
        }
    }
    verdict.warnings = written.notes.warnings;
    Ok(verdict)
}

/// Under every rule set, since a student may have the wrong one in mind.
fn rule_names(language: &dyn Language) -> Vec<&'static str> {
    let sets = language.rule_sets().iter().map(|set| vec![set.name]);
    let figures = sets.chain([Vec::new()]).map(|rules| {
        language.figure(&Options {
            rules,
            ..Options::default()
        })
    });
    let rules = figures.flat_map(|it| [it.small_step.rules, it.big_step.rules].concat());
    rules.map(|rule| rule.name).collect()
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
    /// By flag, whether the whole trace is correct under other rules.
    obeyed: HashMap<String, bool>,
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
            obeyed: HashMap::new(),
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
            endless: false,
            mistakes: Vec::new(),
            limit: None,
            warnings: Vec::new(),
        };
        let given: Option<Bindings> = (self.assignment.start)
            .filter(|_| self.setting.configurations.have_store)
            .map(Machine::store);
        let mut machine: KernelMachine = self.machine_at(&lines[0], given)?;
        verdict.mistakes.extend(self.opening(&machine, &lines[0]));
        let last: &Term = &lines[lines.len() - 1].term;
        let mut alike: Vec<KernelMachine> = Vec::new();
        for index in 1..lines.len() {
            if self.setting.likeness().terms(&lines[index - 1].term, last) {
                alike.push(machine.fork());
            }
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
                        Some(Ok(resumed)) => (machine, alike) = (resumed, Vec::new()),
                        _ => return Ok(verdict),
                    }
                }
            }
        }
        verdict.complete = matches!(machine.status(), Status::Finished(_) | Status::Stuck(_));
        verdict.endless = alike
            .iter()
            .any(|earlier| earlier.step() < machine.step() && earlier.store() == machine.store());
        if self.assignment.all || verdict.mistakes.is_empty() {
            verdict
                .mistakes
                .extend(self.closing(&machine, verdict.endless));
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
            None if self.setting.has_store(start, line) => {
                return self.left_out(machine, line, false);
            }
            None if given.is_some() => diagnosis::store_mistake(
                Kind::WrongStart,
                &self.setting.store_beside(start, line),
                line,
            ),
            None => diagnosis::store_mistake(
                Kind::WrongStore,
                &self.setting.store_beside(start, line),
                line,
            ),
        };
        mistake.expected = Some(self.setting.expected(start, Some(line), &[]));
        Some(mistake)
    }

    fn closing(&self, machine: &KernelMachine, is_endless: bool) -> Option<Mistake> {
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
            (None, _) if self.requires(Requirement::Complete) && !is_endless => Mistake::new(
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
}
