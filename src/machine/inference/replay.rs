//! An inference as a [`Program`], whose term is the goal and whose variables are the unknowns.

use super::steps::Inference;
use crate::semantics::{
    BigSteps, Binding, Bindings, Call, Calls, Computed, Configuration, Datum, Derivation, Doc,
    Expression, Interrupted, Loop, Loops, Machine, Name, NextStep, Origin, Pause, Place, Print,
    Program, ProgramPoint, Read, Replay, Row, Rule, Snapshot, Status, Verdict, Workings,
};
use crate::syntax::{Diagnostic, Span};
use std::rc::Rc;

/// Shared parts can make a type vast when it is written out.
const VALUE: Print = Print { budget: 20_000, ..Print::WHOLE };

struct Replayed {
    inference: Rc<Inference>,
    step: u64,
}

struct Named {
    inference: Rc<Inference>,
    unknown: usize,
}

impl Inference {
    fn binding(&self, unknown: usize, step: u64) -> Option<Binding> {
        let value: Datum = Datum::Text(self.value(unknown, step, VALUE)?.to_string().into());
        Some(Binding { value, written: self.unknowns[unknown].solved?.0, is_by_user: false })
    }
}

impl Program for Rc<Inference> {
    fn warnings(&self) -> &[Diagnostic] {
        &[]
    }

    fn start(&self) -> Box<dyn Machine> {
        Box::new(Replayed { inference: self.clone(), step: 0 })
    }

    fn statements(&self) -> &[Span] {
        &[]
    }

    fn variables(&self) -> Vec<Name> {
        self.unknowns.iter().map(|it| it.name.text().into()).collect()
    }

    fn has_store(&self) -> bool {
        false
    }

    fn expression(&self, text: &str) -> Result<Rc<dyn Expression>, String> {
        Ok(Rc::new(Named { inference: self.clone(), unknown: self.unknown_named(text)? }))
    }

    fn place(&self, text: &str) -> Result<Rc<dyn Place>, String> {
        Ok(Rc::new(Named { inference: self.clone(), unknown: self.unknown_named(text)? }))
    }

    fn origin_of(&self, _: &str, written: u64, _: &mut dyn Replay) -> Result<Origin, Interrupted> {
        let span: Span = self.next_line(written - 1).map_or(self.span, |line| self.span_of(line));
        Ok(Origin { span, reads: Vec::new() })
    }

    fn workings(
        &self,
        _: Computed,
        step: u64,
        run: &mut dyn Replay,
    ) -> Result<Workings, Interrupted> {
        Ok(Workings::of(self.origin_of("", step, run)?, step))
    }

    fn calls(&self) -> Option<&dyn Calls> {
        None
    }

    fn big_steps(&self) -> Option<&dyn BigSteps> {
        None
    }
}

impl Loops for Rc<Inference> {
    fn loops(&self) -> &[Loop] {
        &[]
    }

    fn loop_changes(&self, _: usize) -> Vec<Name> {
        Vec::new()
    }

    fn loop_reads(&self, _: usize) -> Vec<Name> {
        Vec::new()
    }

    fn loop_is_stalled(&self, _: usize) -> bool {
        false
    }
}

impl Machine for Replayed {
    fn step(&self) -> u64 {
        self.step
    }

    fn work(&self) -> u64 {
        self.step
    }

    fn advance(&mut self, until: u64, pause: Pause) -> bool {
        let wanted: u64 = if pause == Pause::NEVER { until } else { until.min(self.step + 1) };
        self.step = wanted.clamp(self.step, self.inference.length());
        wanted <= self.inference.length()
    }

    fn status(&self) -> Status {
        match &self.inference.failure {
            _ if self.step < self.inference.length() => Status::Running,
            Some(stuck) => Status::Stuck(stuck.clone()),
            None => {
                let results: Vec<String> =
                    self.inference.results(VALUE).iter().map(Doc::to_string).collect();
                Status::Finished(match results.is_empty() {
                    true => Datum::Nothing,
                    false => Datum::Text(results.join(", ").into()),
                })
            }
        }
    }

    fn snapshot(&mut self) -> Snapshot {
        Snapshot {
            step: self.step,
            work: self.step,
            fresh_bytes: 0,
            total_bytes: 0,
            state: Rc::new(()),
        }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        self.step = snapshot.step;
    }

    fn repeats(&self, _: &dyn Machine) -> bool {
        false
    }
}

/// A premise is to `next` and `finish` what a call is, so they pass over its derivation or leave its rule.
impl ProgramPoint for Replayed {
    fn span(&self) -> Option<Span> {
        match &self.inference.failure {
            Some(stuck) if self.step == self.inference.length() => Some(stuck.span),
            _ => Some(self.inference.span_of(self.inference.next_line(self.step)?)),
        }
    }

    fn starts(&self, statement: Option<usize>) -> bool {
        statement.is_none() && self.step < self.inference.length()
    }

    fn call(&self) -> Option<Call> {
        let line = &self.inference.lines[self.inference.next_line(self.step)?];
        let parent = &self.inference.lines[line.parent?];
        Some(Call { function: parent.rule?.name.into(), entered: parent.begun?, depth: line.depth })
    }
}

impl Configuration for Replayed {
    fn term(&self, print: Print) -> Doc {
        self.inference.whole_claim(0, self.step, print)
    }

    fn configuration(&self, print: Print) -> Option<Doc> {
        Some(self.term(print))
    }

    fn store(&self) -> Bindings {
        let solved =
            self.inference.unknowns_at(self.step).iter().enumerate().filter_map(|(index, it)| {
                Some((Name::from(it.name.text()), self.inference.binding(index, self.step)?.value))
            });
        solved.collect()
    }

    /// The screen has a pane of its own for unknowns.
    fn picture(&self, _: usize, _: usize) -> Vec<Row> {
        Vec::new()
    }
}

impl NextStep for Replayed {
    fn rule(&self) -> Option<&'static Rule> {
        self.inference.next_rule(self.step)
    }

    fn context(&self, _: usize) -> Vec<&'static Rule> {
        Vec::new()
    }

    fn reduction(&self, print: Print) -> Option<(Doc, Doc)> {
        let line: usize = self.rule().and(self.inference.next_line(self.step))?;
        Some((
            self.inference.about(line, self.step, print),
            self.inference.equations(self.step + 1, print),
        ))
    }

    fn derivation(&self, _: usize) -> Option<Derivation> {
        None
    }

    fn reads(&self) -> Vec<Read> {
        Vec::new()
    }
}

impl Place for Named {
    fn variable(&self) -> Option<&str> {
        Some(self.inference.unknowns[self.unknown].name.text())
    }

    fn read(&self, at: &dyn Machine) -> Option<Binding> {
        self.inference.binding(self.unknown, at.step())
    }

    fn write(&self, _: &mut dyn Machine, _: &dyn Expression) -> Result<(), String> {
        Err("only the rules solve an unknown; to try a value, write it in the goal".to_owned())
    }

    fn unknown_names(&self) -> Vec<Name> {
        Vec::new()
    }
}

impl Expression for Named {
    fn evaluate(&self, at: &dyn Machine) -> Result<Datum, String> {
        let name: &str = self.inference.unknowns[self.unknown].name.text();
        self.value(at).ok_or_else(|| format!("`{name}` is not solved at this step"))
    }

    fn holds(&self, _: &dyn Machine) -> Verdict<(), (), ()> {
        Verdict::No(())
    }

    fn misfit_as_condition(&self) -> Option<&'static str> {
        Some("an unknown is neither true nor false; `watch` stops when it is solved")
    }

    fn unknown_names(&self) -> Vec<Name> {
        Vec::new()
    }
}
