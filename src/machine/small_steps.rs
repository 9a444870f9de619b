//! A run by small steps as a [`Machine`].

use super::RuleProgram;
use super::abstract_machine::is_abstract_machine;
use super::driver::Driver;
use super::expression::Environment;
use super::formula::Formula;
use super::rule_machine::{Ending, RuleMachine};
use super::state::{Next, State};
use super::store;
use super::threads::Threads;
use crate::engine::{self, Failure, Focus, Goal, Halt};
use crate::semantics::{
    AbstractMachine, Activation, Bindings, Call, Configuration, Datum, Decision, Decisions,
    Derivation, Doc, Finishing, Jump, Machine, NextStep, Nondeterminism, Pause, Print,
    ProgramPoint, Read, Row, Rule, Snapshot, Status, Substitution, Thread, counted,
};
use crate::syntax::Span;
use crate::term::{Followed, Term, live_bytes};
use std::rc::Rc;

impl Machine for RuleMachine {
    fn step(&self) -> u64 {
        self.driver.step()
    }

    fn work(&self) -> u64 {
        self.driver.work()
    }

    fn advance(&mut self, until: u64, pause: Pause) -> bool {
        self.driver.advance(&self.program, until, pause)
    }

    fn is_specialised(&self) -> bool {
        self.driver.is_specialised()
    }

    fn status(&self) -> Status {
        if self.driver.is_running() {
            return Status::Running;
        }
        let next: Next = self.state().next.clone();
        match (next, self.ending()) {
            (Next::Halted(Halt::NeedsInput), _) => Status::NeedsInput,
            (Next::Halted(halt), _) | (_, Some(&Ending::Halted(halt))) => {
                self.limit(halt.message())
            }
            (_, Some(Ending::Final(value))) => Status::Finished(
                value.as_ref().map_or(Datum::Nothing, |value| self.program.printer.datum(value)),
            ),
            (_, Some(Ending::Stuck(failure))) => {
                Status::Stuck(self.program.printer.stuck(failure, self.span().unwrap_or_default()))
            }
            (Next::Steps(steps), None) if self.choice() >= steps.len() => self.limit(format!(
                "there is no choice {} here, only {}",
                self.choice() + 1,
                counted(steps.len() as u64, "choice")
            )),
            _ => Status::Running,
        }
    }

    fn snapshot(&mut self) -> Snapshot {
        /// The bytes of a node, with its share of a frame.
        const NODE: usize = 128;
        let ((nodes, own), live): ((usize, usize), usize) = (self.driver.extent(), live_bytes());
        let (frozen, registers): (Driver, usize) = self.driver.frozen();
        let before: usize = std::mem::replace(&mut self.bytes_before, live + own);
        Snapshot {
            step: self.step(),
            work: self.work(),
            fresh_bytes: (live + own).saturating_sub(before) + registers,
            total_bytes: live.min((nodes + self.program.term.size() as usize) * NODE)
                + own
                + registers,
            state: Rc::new(frozen),
        }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        self.driver.clone_from(snapshot.state.downcast_ref().expect("a snapshot of this program"));
        self.ending.take();
        self.bytes_before = live_bytes() + self.driver.extent().1;
    }

    fn repeats(&self, earlier: &dyn Machine) -> bool {
        let Some(earlier) = RuleMachine::of(earlier) else {
            return false;
        };
        let value = |at: &RuleMachine, key: &Term| at.entry(key).map(|entry| entry.value);
        if self.differed.borrow().iter().any(|key| value(self, key) != value(earlier, key)) {
            return false;
        }
        let (ours, theirs) = (self.state(), earlier.state());
        let effects = |state: &State| (state.counters.read, state.counters.output.len());
        // A schedule that has choices of its own left to make need not make the same ones again.
        let is_scheduled: bool = ours.counters.choices != theirs.counters.choices
            && self.program.options.choices.goes_past(theirs.counters.choices);
        if effects(&ours) != effects(&theirs) || is_scheduled || ours.picked != theirs.picked {
            return false;
        }
        if let Some((now, before)) = ours
            .store(&self.program)
            .and_then(Term::as_map)
            .zip(theirs.store(&self.program).and_then(Term::as_map))
        {
            let keys = now.differences(before).into_iter().filter(|key| {
                now.get(key).map(|entry| &entry.value) != before.get(key).map(|entry| &entry.value)
            });
            // What was written longest ago is least likely to come back, and an array is dear to ask for.
            let is_array = |key: &Term| {
                [now, before].iter().any(|map| map.get(key).is_some_and(|it| it.value.size() > 1))
            };
            let written = |key: &Term| now.get(key).map_or(u64::MAX, |entry| entry.written);
            if let Some(key) = keys.min_by_key(|key| (is_array(key), written(key))) {
                const REMEMBERED: usize = 6;
                let mut differed = self.differed.borrow_mut();
                differed.truncate(REMEMBERED - 1);
                let at: usize = if is_array(&key) { differed.len() } else { 0 };
                differed.insert(at, key);
                return false;
            }
        }
        ours.focus.is_same_configuration(&theirs.focus, &self.program.engine)
    }

    fn decisions(&self) -> Option<&dyn Decisions> {
        Some(self)
    }

    fn call_stack(&self) -> Option<&dyn crate::semantics::CallStack> {
        self.program.has_calls().then_some(self)
    }

    fn nondeterminism(&self) -> Option<&dyn Nondeterminism> {
        Some(self)
    }

    fn nondeterminism_mut(&mut self) -> Option<&mut dyn Nondeterminism> {
        Some(self)
    }
}

impl ProgramPoint for RuleMachine {
    fn span(&self) -> Option<Span> {
        if let Some(Ending::Final(_)) = self.ending() {
            return None;
        }
        let state: Rc<State> = self.position();
        let stuck: Option<&Term> = self.failure().and_then(|failure| failure.term.as_ref());
        let redex: &Term = state
            .redex(&self.program)
            .or(stuck)
            .or(state.below_frames(&self.program).first().copied())?;
        Some(state.span(&self.program, redex))
    }

    fn starts(&self, statement: Option<usize>) -> bool {
        let is_among = |starting: &[Span]| {
            statement.map_or(!starting.is_empty(), |index| {
                starting.contains(&self.program.outline.statements()[index])
            })
        };
        match self.driver.landing() {
            Some(landing) => is_among(landing.starting(&self.program)),
            None => is_among(&self.driver.state_unviewed(&self.program).starting(&self.program)),
        }
    }

    fn unfolds(&self) -> Option<usize> {
        match self.driver.landing() {
            Some(landing) => landing.unfolds,
            None => Some(self.driver.state_unviewed(&self.program).unfolding(&self.program)?.0),
        }
    }

    fn loop_condition(&self) -> Option<Datum> {
        let (program, state) = (&self.program, self.state());
        // A `for` has no test, and goes on just if its step leaves more than a value.
        if program.outline.roles(state.unfolding(program)?.1)?.is_counting {
            let reduct: Option<Term> = program.reduct(program.engine.axiom(state.step(program)?));
            return Some(Datum::Boolean(reduct.is_some_and(|term| !term.kids().is_empty())));
        }
        let Some(condition) = program.outline.condition(state.unfolding(program)?.1).cloned()
        else {
            return self.coming_verdict().map(Datum::Boolean);
        };
        let (condition, environment) = (Formula::Term(condition), Environment::at(self));
        let value = || Some(program.printer.datum(&environment.value(&condition).ok()?));
        environment.truth(&condition).map(Datum::Boolean).or_else(value)
    }

    fn loops(&self, most: usize) -> Vec<Activation> {
        /// So that a frame's cost does not grow with the depth of calls.
        const FURTHEST: usize = 10_000;
        let state: Rc<State> = self.position();
        let running = state.running_loops(&self.program, FURTHEST);
        let tallies = self.driver.tallies(&self.program);
        running.filter_map(|(index, calls)| tallies.activation(index, calls)).take(most).collect()
    }

    fn call(&self) -> Option<Call> {
        if self.program.engine.definition.calls.is_empty() {
            return None;
        }
        let (program, state) = (&self.program, self.state());
        let depth: u32 = Some(state.calls(program)).filter(|&depth| depth > 0)?;
        let below = state.below_frames(program);
        let around = below.iter().rev().skip(1).map(|term| (term.form(), term.kids()));
        let mut around = around.chain(
            state.focus.frames().map(|frame| (Some(frame.parent.form), frame.parent.kids())),
        );
        let (_, operands) = around.find(|(form, _)| {
            form.is_some_and(|form| program.engine.definition.calls.contains(&form))
        })?;
        let function: &str =
            operands.iter().find_map(Term::as_name).map_or("a call", |name| name.text());
        Some(Call {
            function: function.into(),
            entered: state.tallies.call_began(depth),
            depth: depth as usize,
        })
    }

    fn discards(&self) -> bool {
        let state: Rc<State> = self.position();
        state
            .redex(&self.program)
            .and_then(|redex| self.program.outline.roles(redex))
            .is_some_and(|roles| roles.is_sequence)
    }

    fn finishes(&self) -> Option<Finishing> {
        let (program, state) = (&self.program, self.position());
        let redex: &Term = state.redex(program)?;
        let is_call: bool = program.engine.definition.calls.contains(&redex.form()?);
        if is_call || program.is_local(redex.form()) {
            return Some(Finishing::Scope);
        }
        let is_loop: bool = program.outline.loop_at(redex.span()).is_some();
        (is_loop || program.outline.roles(redex)?.gives_nothing).then_some(Finishing::Statement)
    }

    fn ends_in_statement(&self) -> bool {
        matches!(self.ending(), Some(Ending::Final(Some(value @ Term::Constant { is_alias: true, .. })))
            if value.as_truth() == Some(false))
    }
}

impl Configuration for RuleMachine {
    fn term(&self, print: Print) -> Doc {
        self.window(print.budget).term(&self.program, print)
    }

    fn configuration(&self, print: Print) -> Option<Doc> {
        self.window(print.budget).configuration(&self.program, print)
    }

    fn abstract_machine(&self) -> Option<&dyn AbstractMachine> {
        is_abstract_machine(&self.program.engine, &self.program.first).then_some(self)
    }

    fn store(&self) -> Bindings {
        store::bindings(self)
    }

    fn output(&self, from_byte: usize) -> Option<String> {
        self.program.writes.then(|| self.driver.output(&self.program, from_byte))
    }

    fn picture(&self, most: usize, _width: usize) -> Vec<Row> {
        let state = self.state();
        let at_redex: &[Term] = match (state.step(&self.program), self.failure()) {
            (Some(step), _) => &self.program.engine.axiom(step).inputs,
            (None, Some(failure)) => &failure.goal.inputs,
            (None, None) => &state.focus.goal.inputs,
        };
        super::picture::picture(self, &store::just_written(self), at_redex, most)
    }
}

impl NextStep for RuleMachine {
    fn rule(&self) -> Option<&'static Rule> {
        let engine = &self.program.engine;
        Some(engine.definition.rules[engine.axiom(self.position().step(&self.program)?).rule].shown)
    }

    fn context(&self, most: usize) -> Vec<&'static Rule> {
        let (engine, state) = (&self.program.engine, self.position());
        let mut rules: Vec<usize> = match (state.step(&self.program), self.failure()) {
            (Some(step), _) => engine
                .spine(step)
                .map(|node| node.rule)
                .filter(|&rule| engine.is_context_rule(rule))
                .collect(),
            (None, Some(failure)) => failure
                .way
                .iter()
                .map(|(_, miss)| miss.rule)
                .take_while(|&rule| engine.is_context_rule(rule))
                .collect(),
            (None, None) => Vec::new(),
        };
        rules.reverse();
        let absorber: Option<usize> = engine.absorber(state.focus.goal.relation);
        for frame in state.focus.frames().filter(|frame| !frame.is_inner) {
            if rules.len() >= most {
                break;
            }
            // All the frames of one evaluation context are one use of its rule.
            rules.extend(frame.rule.or(absorber.filter(|_| rules.last() != absorber.as_ref())));
        }
        rules.truncate(most);
        rules.into_iter().rev().map(|rule| engine.definition.rules[rule].shown).collect()
    }

    fn label(&self, print: Print) -> Option<Doc> {
        let (engine, state) = (&self.program.engine, self.state());
        let relation = state.focus.goal.relation;
        self.program.printer.label(relation, &state.step(&self.program)?.results, print)?;
        // A context rule may change the label.
        let steps = state.focus.widened(engine, usize::MAX).steps_here(&mut self.search()).ok()?;
        self.program.printer.label(relation, &steps.get(self.choice())?.results, print)
    }

    fn reduction(&self, print: Print) -> Option<(Doc, Doc)> {
        let (program, state) = (&self.program, self.state());
        let doc = |term: &Term| program.printer.doc(term, &[], print);
        let reduct: Option<Term> = program.reduct(program.engine.axiom(state.step(program)?));
        Some((doc(state.redex(program)?), reduct.as_ref().map(doc).unwrap_or_default()))
    }

    fn substitution(&self) -> Option<Substitution> {
        let program: &RuleProgram = &self.program;
        program.printer.notation.glossary()?;
        Some(program.substituting(self.state().step(program)?)?.shown(program))
    }

    fn derivation(&self, contexts: usize) -> Option<Derivation> {
        /// The most frames to show of an evaluation context, which is one rule however deep it is.
        const MOST_FRAMES: usize = 200;
        let (engine, state) = (&self.program.engine, self.state());
        let frames: usize = if state.focus.frames().take(1).all(|frame| frame.rule.is_some()) {
            contexts
        } else {
            contexts.max(MOST_FRAMES)
        };
        let wider: Focus = state.focus.widened(engine, frames);
        if self.failure().is_some() {
            let mut failure: Failure = self.search().failure(&wider.goal).ok()?;
            let context_rules: usize = failure
                .way
                .iter()
                .take_while(|(_, miss)| engine.is_context_rule(miss.rule))
                .count();
            failure.way.drain(..context_rules.saturating_sub(contexts));
            return self.program.printer.failed_tree(&failure);
        }
        state.step(&self.program)?;
        let step: Rc<engine::Derivation> =
            wider.steps_here(&mut self.search()).ok()?.get(self.choice())?.clone();
        let above: usize = engine.spine(&step).count() - 1;
        Some(self.program.printer.tree(engine.spine(&step).nth(above.saturating_sub(contexts))?))
    }

    fn thread(&self, choice: usize) -> Option<Thread> {
        let (program, engine) = (&self.program, &self.program.engine);
        let threads: &Threads =
            program.shared.threads.get_or_init(|| Threads::of(engine, &program.term));
        threads.taking(engine, &self.state().focus, self.choices().get(choice)?)
    }

    fn why_not(&self, rule: &'static Rule) -> Option<String> {
        const FURTHEST: usize = 200;
        let (engine, mut search) = (&self.program.engine, self.search());
        let wider: Focus = self.focus().widened(engine, FURTHEST);
        let mut goals: Vec<(Goal, Option<usize>)> = Vec::new();
        match wider.steps_here(&mut search).ok().as_ref().and_then(|steps| steps.get(self.choice()))
        {
            Some(step) => {
                let mut pending: Vec<&engine::Derivation> = vec![step];
                while let Some(node) = pending.pop().filter(|_| goals.len() < 4 * FURTHEST) {
                    goals.push((engine.goal_of(node), Some(node.rule)));
                    pending.extend(node.premises().map(|premise| &**premise));
                }
            }
            None => match search.failure(&wider.goal) {
                Ok(failure) => goals.extend(
                    failure
                        .way
                        .into_iter()
                        .map(|(goal, _)| goal)
                        .chain([failure.goal])
                        .map(|goal| (goal, None)),
                ),
                Err(_) => goals.push((wider.goal, None)),
            },
        }
        goals.reverse();
        Some(self.program.printer.why_not(rule, goals, &mut self.search()))
    }

    fn reads(&self) -> Vec<Read> {
        store::reads(self)
    }
}

impl Decisions for RuleMachine {
    fn decides(&self) -> Option<Decision> {
        Followed::take_need();
        let decision: Option<Decision> = self.position().decision(&self.program);
        // A branch that is an integer is told from the other by its value.
        if Followed::take_need() { self.state().decision(&self.program) } else { decision }
    }

    fn jumps(&self) -> Option<Jump> {
        let program: &RuleProgram = &self.program;
        let jump = |state: &State| {
            let axiom = program.engine.axiom(state.step(program)?);
            program.outline.jump_by(axiom, &program.reduct(axiom)?)
        };
        Followed::take_need();
        let found: Option<Jump> = jump(&self.position());
        if Followed::take_need() { jump(&self.state()) } else { found }
    }
}
