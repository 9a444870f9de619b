//! The solver's record, cut into the steps that a user takes, with the lines of its tree and the unknowns that show in them.

use crate::definition::{self, Condition, Premise, RuleId};
use crate::machine::explain::Printer;
use crate::semantics::{Rule, Stuck};
use crate::solver::{Event, Open, Record, UnknownNames};
use crate::syntax::Span;
use crate::term::{Symbol, Term};
use rustc_hash::FxHashMap;

static GUESS: Rule = Rule::new("a guess", &[], "");
static RECALLED: Rule = Rule::new("as before", &[], "");

pub struct Inference {
    pub printer: Printer,
    pub(super) record: Record,
    /// For each step from 0, how many of the record's steps have been taken by then.
    pub(super) taken: Vec<usize>,
    /// The tree from the root down, each line before its premises.
    pub lines: Vec<Line>,
    /// For each step from 1, the line that it works on and its rule. A failure's line comes last.
    pub(super) steps: Vec<(usize, &'static Rule)>,
    /// In the order in which they appear.
    pub unknowns: Vec<Unknown>,
    pub(super) by_name: FxHashMap<Symbol, usize>,
    pub(super) by_term: FxHashMap<Open, usize>,
    /// Why there is no derivation, if there is none.
    pub failure: Option<Stuck>,
    /// The whole goal in its source.
    pub(super) span: Span,
}

/// A judgement or a side condition of the tree. Its steps are counted from 1.
#[derive(Clone, Default)]
pub struct Line {
    pub(super) node: usize,
    /// Which premise of its parent's rule it is.
    pub(super) premise: usize,
    /// It has no node of its own. A judgement that a failure never came to is shown so too.
    pub is_condition: bool,
    pub parent: Option<usize>,
    pub premises: Vec<usize>,
    pub depth: usize,
    pub rule: Option<&'static Rule>,
    /// That rule, and the values of its metavariables.
    pub(super) applied: Option<(RuleId, Open)>,
    pub asked: u64,
    /// The step that applies its rule, or that finds a side condition to hold.
    pub begun: Option<u64>,
    /// The last step that it or anything above it takes, if all of that is derived.
    proved: Option<u64>,
}

pub struct Unknown {
    pub name: Symbol,
    pub(super) term: Open,
    pub appears: u64,
    /// The step that solves it, and the line whose rule or side condition does.
    pub solved: Option<(u64, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Waiting,
    /// The next step works on it.
    Next,
    Begun,
    Proved,
    Failed,
}

impl Inference {
    /// A record that `has_failed` ends in what went wrong.
    pub fn new(printer: Printer, record: Record, has_failed: bool, span: Span) -> Inference {
        let mut inference = Inference {
            printer,
            record,
            taken: vec![0],
            lines: Vec::new(),
            steps: Vec::new(),
            unknowns: Vec::new(),
            by_name: FxHashMap::default(),
            by_term: FxHashMap::default(),
            failure: None,
            span,
        };
        let worked_on: Vec<usize> = inference.lay_out_tree(has_failed);
        inference.cut_into_steps(&worked_on);
        inference.find_ends(has_failed);
        let mut names: UnknownNames = inference.name_unknowns(&worked_on);
        if has_failed {
            inference.failure =
                Some(inference.printer.underivable(&inference.record, &mut names, span));
        }
        inference
    }

    pub(super) fn written(&self, rule: RuleId) -> &definition::Rule {
        &self.printer.engine.definition.rules[rule]
    }

    /// Returns the line that each of the record's steps works on.
    fn lay_out_tree(&mut self, has_failed: bool) -> Vec<usize> {
        let Record { nodes, steps, .. } = &self.record;
        let mut applied: Vec<Option<(RuleId, Open)>> = vec![None; nodes.len()];
        for step in steps {
            if let Event::Applied { rule, values } = step.event {
                applied[step.node] = Some((rule, values));
            }
        }
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            node.parent.into_iter().for_each(|parent| children[parent].push(index));
        }
        let mut lines: Vec<Line> = Vec::new();
        let mut places: FxHashMap<(usize, Option<usize>), usize> = FxHashMap::default();
        let mut pending: Vec<Line> = vec![Line::default()];
        while let Some(mut line) = pending.pop() {
            let (index, node) = (lines.len(), line.node);
            places.insert((node, line.is_condition.then_some(line.premise)), index);
            line.parent.into_iter().for_each(|parent| lines[parent].premises.push(index));
            line.applied = applied[node];
            if let Some((rule, _)) = line.applied.filter(|_| !line.is_condition) {
                let premises: &[Premise] = &self.written(rule).premises;
                let above = Line { parent: Some(index), depth: line.depth + 1, ..Line::default() };
                let judgement =
                    |&node: &usize| Line { node, premise: nodes[node].place.0, ..above.clone() };
                let is_condition = |&at: &usize| match &premises[at].condition {
                    _ if premises[at].is_implied() => false,
                    Condition::Open(_) => false,
                    Condition::Judgement(_) => {
                        has_failed && children[node].iter().all(|&it| nodes[it].place.0 != at)
                    }
                    _ => premises[at].judgements().next().is_none(),
                };
                let condition =
                    |premise: usize| Line { node, premise, is_condition: true, ..above.clone() };
                let mut all: Vec<Line> = children[node].iter().map(judgement).collect();
                all.extend((0..premises.len()).filter(is_condition).map(condition));
                all.sort_by_key(|it| (premises[it.premise].position, nodes[it.node].place.1));
                pending.extend(all.into_iter().rev());
            }
            lines.push(line);
        }
        let worked_on = steps.iter().map(|step| {
            let premise: Option<usize> = match step.event {
                Event::Held(premise) | Event::Failed(premise, _) => premise,
                Event::Generalised(premise) => Some(premise),
                _ => None,
            };
            *places.get(&(step.node, premise)).unwrap_or(&places[&(step.node, None)])
        });
        let worked_on: Vec<usize> = worked_on.collect();
        self.lines = lines;
        worked_on
    }

    /// A step applies one rule, with the side conditions that it can take at once.
    fn cut_into_steps(&mut self, worked_on: &[usize]) {
        for (index, step) in self.record.steps.iter().enumerate() {
            let (at, applied) = (worked_on[index], self.lines[worked_on[index]].applied);
            let own: Option<&definition::Rule> = applied.map(|(rule, _)| self.written(rule));
            let goes_on: bool = match (&step.event, index.checked_sub(1)) {
                (Event::Held(premise), Some(before)) => {
                    self.record.steps[before].node == step.node
                        || own
                            .zip(*premise)
                            .is_some_and(|(rule, at)| rule.premises[at].is_implied())
                }
                _ => false,
            };
            let rule: &'static Rule = match &step.event {
                Event::Guessed => &GUESS,
                Event::Derived(derivation) => self.written(derivation.rule).shown,
                _ => own.map_or(&RECALLED, |it| it.shown),
            };
            if goes_on {
                self.taken.pop();
            } else {
                self.steps.push((at, rule));
            }
            if !matches!(step.event, Event::Failed(..)) {
                self.taken.push(index + 1);
                let (number, line) = (self.steps.len() as u64, &mut self.lines[at]);
                if !matches!(step.event, Event::Guessed) {
                    line.begun.get_or_insert(number);
                    line.rule.get_or_insert(rule);
                    line.proved = Some(number);
                }
            }
        }
    }

    fn find_ends(&mut self, has_failed: bool) {
        let failed: Option<usize> = self.steps.last().filter(|_| has_failed).map(|&(line, _)| line);
        for index in (0..self.lines.len()).rev() {
            let line: &Line = &self.lines[index];
            let asked: u64 = match line.parent {
                Some(parent) if line.is_condition || !self.is_repeated(line, parent) => {
                    self.lines[parent].begun.unwrap_or_default()
                }
                Some(_) => self.step_of(self.record.nodes[line.node].asked).min(self.length()),
                None => 0,
            };
            // A side condition that leaves nothing to do takes no step.
            let own: Option<u64> = line.proved.or((!has_failed).then_some(asked));
            let mut above = line.premises.iter().map(|&it| self.lines[it].proved);
            let proved: Option<u64> =
                own.and_then(|own| above.try_fold(own, |last, it| Some(last.max(it?))));
            let line: &mut Line = &mut self.lines[index];
            (line.asked, line.proved) = (asked, proved.filter(|_| failed != Some(index)));
        }
    }

    /// A premise shows as soon as its rule is applied, unless it is one of a number that is not known by then.
    fn is_repeated(&self, line: &Line, parent: usize) -> bool {
        let premise =
            self.lines[parent].applied.map(|(rule, _)| &self.written(rule).premises[line.premise]);
        premise.is_some_and(|it| !matches!(it.condition, Condition::Judgement(_)))
    }

    fn name_unknowns(&mut self, worked_on: &[usize]) -> UnknownNames {
        let mut names: UnknownNames = self.record.names();
        let nodes =
            self.lines.iter().filter(|it| !it.is_condition).map(|it| (it.node, it.asked as usize));
        for (appears, terms) in (0..).zip(self.record.appearances(&self.taken, nodes)) {
            for term in terms {
                let Term::Opaque { symbol: name, .. } = names.constant(term) else { continue };
                let solved = self.record.solution(term).map(|(at, _)| (self.step_of(at), at));
                let solved = solved.filter(|&(step, _)| step <= self.length());
                self.by_name.insert(name, self.unknowns.len());
                self.by_term.insert(term, self.unknowns.len());
                let solved: Option<(u64, usize)> = solved.map(|(step, at)| (step, worked_on[at]));
                self.unknowns.push(Unknown { name, term, appears, solved });
            }
        }
        names
    }

    /// The step that takes one of the record's steps.
    fn step_of(&self, recorded: usize) -> u64 {
        self.taken.partition_point(|&done| done <= recorded) as u64
    }

    pub fn length(&self) -> u64 {
        self.taken.len() as u64 - 1
    }

    /// The line that the step after `step` works on, or fails at.
    pub fn next_line(&self, step: u64) -> Option<usize> {
        self.steps.get(step as usize).map(|&(line, _)| line)
    }

    pub fn next_rule(&self, step: u64) -> Option<&'static Rule> {
        (step < self.length()).then(|| self.steps[step as usize].1)
    }

    pub fn standing(&self, line: usize, step: u64) -> Standing {
        let is_past = |it: Option<u64>| it.is_some_and(|it| it <= step);
        match self.next_line(step) == Some(line) {
            true if step == self.length() => Standing::Failed,
            true => Standing::Next,
            false if is_past(self.lines[line].proved) => Standing::Proved,
            false if is_past(self.lines[line].begun) => Standing::Begun,
            false => Standing::Waiting,
        }
    }

    /// The rule that stands at a judgement by then.
    pub fn rule_at(&self, line: usize, step: u64) -> Option<&'static Rule> {
        let line: &Line = &self.lines[line];
        line.rule.filter(|_| !line.is_condition && line.begun.is_some_and(|it| it <= step))
    }

    /// The rule that a line is a premise of, and that premise as the rule has it.
    pub fn asker(&self, line: usize) -> Option<(&'static Rule, &'static str)> {
        let rule: &definition::Rule = self.written(self.lines[self.lines[line].parent?].applied?.0);
        let position: usize = rule.premises[self.lines[line].premise].position;
        Some((rule.shown, rule.shown.written.get(position)?))
    }

    /// The unknowns that have appeared by a step.
    pub fn unknowns_at(&self, step: u64) -> &[Unknown] {
        &self.unknowns[..self.unknowns.partition_point(|it| it.appears <= step)]
    }

    pub fn solved_by(&self, step: u64) -> impl Iterator<Item = usize> {
        let all = self.unknowns_at(step).iter().enumerate();
        all.filter(move |(_, it)| it.solved.is_some_and(|it| it.0 == step)).map(|(index, _)| index)
    }
}

impl Unknown {
    pub fn is_solved_at(&self, step: u64) -> bool {
        self.solved.is_some_and(|(solved, _)| solved <= step)
    }
}
