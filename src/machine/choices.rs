//! The steps that a configuration has a choice of, and the runs that a search has found.

use super::output::Output;
use super::state::{Next, State};
use super::tallies::Tallies;
use super::window::Window;
use super::{RuleMachine, RuleProgram};
use crate::engine::{Derivation, Derivations, Focus, Goal, Search};
use crate::semantics::{Choice, Doc, Machine, Mark, Nondeterminism, Pause, Print, Snapshot};
use crate::syntax::Class;
use crate::term::Term;
use std::rc::Rc;

impl Nondeterminism for RuleMachine {
    fn choice_count(&self) -> usize {
        self.choices().len()
    }

    fn choice(&self) -> usize {
        self.state().choice(&self.program, self.choices().len())
    }

    fn choices_met(&self) -> u64 {
        self.driver.choices_met()
    }

    fn plan(&mut self, choices: &[usize]) {
        self.edit(|state| state.picked = (!choices.is_empty()).then(|| (choices.into(), 0)));
    }

    fn listed_choices(&self, print: Print) -> Vec<Choice> {
        let (program, steps) = (&self.program, self.choices());
        let (engine, printer) = (&program.engine, &program.printer);
        let choice = |(index, step): (usize, &Rc<Derivation>)| {
            let doc = |term: Option<&Term>| {
                term.map(|term| printer.doc(term, &[], print)).unwrap_or_default()
            };
            let mut result: Doc = doc(program.reduct(engine.axiom(step)).as_ref());
            let store = |slots| engine.store_in(slots).and_then(Term::as_map);
            if let Some((before, after)) = store(&step.inputs).zip(store(&step.results)) {
                for key in after.differences(before) {
                    if !result.tokens.is_empty() {
                        result.word(Class::Punctuation, ",").space();
                    }
                    result.append(doc(Some(&key))).space().word(Class::Punctuation, "↦").space();
                    result.append(doc(after.get(&key).map(|entry| &entry.value)));
                }
            }
            if result.tokens.is_empty() {
                result.word(Class::Comment, "done");
            }
            Choice {
                rule: engine.definition.rules[engine.axiom(step).rule].shown,
                redex: doc(engine.redex(step)),
                result,
                is_taken: index == self.choice(),
            }
        };
        steps.iter().enumerate().filter(|_| steps.len() > 1).map(choice).collect()
    }

    fn term_with_choices(&self, print: Print) -> Option<Doc> {
        let steps: Derivations = Some(self.choices()).filter(|steps| steps.len() > 1)?;
        let window: Window = self.window(print.budget);
        let path = |step: &Rc<Derivation>| {
            [&window.to_steps[..], &self.program.engine.redex_path(step)].concat()
        };
        let paths: Vec<Vec<usize>> = steps.iter().map(path).collect();
        let mut marks: Vec<(&[usize], Mark)> = window.marks();
        marks.extend(paths.iter().zip(1..).map(|(path, number)| (&path[..], Mark::Choice(number))));
        Some(window.in_place(self.program.printer.term(&window.goal, &marks, print)))
    }
}

impl RuleProgram {
    /// A machine at step 0 that makes these choices first, each from 1.
    pub fn machine_choosing(&self, choices: &[usize]) -> RuleMachine {
        RuleMachine::new(self, State::choosing(self, choices))
    }

    /// A machine that has this store and no scope, to ask questions of.
    pub fn machine_with(&self, store: &Term) -> RuleMachine {
        let mut goal: Goal = self.first.clone();
        self.engine.put_store(&mut goal.inputs, store.clone());
        self.machine_before(Focus::new(goal), None)
    }

    /// A configuration to ask questions of, once for each of its steps, since each thread has its own scope.
    /// `steps` are those that are known already.
    pub fn machines_at(&self, goal: &Goal, steps: &[Rc<Derivation>]) -> Vec<RuleMachine> {
        let mut focus: Focus = Focus::new(goal.clone());
        let found: Derivations = match steps {
            _ if self.engine.runs_by_big_steps() => Derivations::new(),
            [] if self.has_locals() => focus.steps(&mut self.search()).unwrap_or_default(),
            _ => steps.iter().cloned().collect(),
        };
        match &found[..] {
            [] => vec![self.machine_before(focus, None)],
            _ => found.iter().map(|step| self.machine_before(focus.clone(), Some(step))).collect(),
        }
    }

    fn machine_before(&self, focus: Focus, step: Option<&Rc<Derivation>>) -> RuleMachine {
        // A question is not to wait for a step to be found.
        let next = Next::Steps(step.into_iter().cloned().collect());
        RuleMachine::new(self, State { next, ..State::before_looking(focus, Tallies::default()) })
    }

    /// The text that a run makes of these terms.
    pub fn written(&self, terms: &[Term]) -> String {
        let mut output = Output::default();
        terms.iter().for_each(|term| self.write(term, &mut output));
        output.text(0)
    }

    /// The configuration of one of its runs by small steps, and a search that derives the steps from there.
    pub fn resume<'m>(&self, at: &'m dyn Machine) -> Option<(Goal, Search<'m>)> {
        RuleMachine::of(at).map(|at| (at.configuration(), at.search()))
    }
}

/// Runs a program by one list of choices after another. Each run starts from about where it parts from the one before.
pub struct Reruns {
    machine: RuleMachine,
    choices: Vec<usize>,
    /// Step 0, and then the configurations at which the last run made its second choice, its third, and so on.
    forks: Vec<Snapshot>,
}

impl Reruns {
    const MOST_FORKS: usize = 1000;

    pub fn of(program: &RuleProgram) -> Reruns {
        let mut machine: RuleMachine = program.machine();
        Reruns { forks: vec![machine.snapshot()], choices: Vec::new(), machine }
    }

    /// After so many steps with these choices, each from 1.
    pub fn after(&mut self, steps: u64, choices: &[usize]) -> &RuleMachine {
        let shared: usize = (self.choices.iter().zip(choices)).take_while(|(a, b)| a == b).count();
        self.choices = choices.to_vec();
        // On arrival a configuration counts the loop that its chosen step unfolds, so that choice must be shared too.
        self.forks.truncate(shared.max(1));
        let (machine, made) = (&mut self.machine, self.forks.len() - 1);
        machine.restore(&self.forks[made]);
        machine.plan(&choices[made..]);
        let most_forks: usize = choices.len().min(Reruns::MOST_FORKS);
        while self.forks.len() < most_forks
            && machine.step() < steps
            && machine.advance(steps, Pause::ALWAYS)
        {
            if machine.choices_met() == self.forks.len() as u64 && machine.choices().len() > 1 {
                self.forks.push(machine.snapshot());
            }
        }
        while machine.step() < steps && machine.advance(steps, Pause::NEVER) {}
        machine
    }
}
