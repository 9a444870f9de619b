//! The [`Machine`] that walks a big-step tree.

use super::walk::{Open, Walk};
use crate::engine::{Goal, Halt, Search};
use crate::machine::RuleProgram;
use crate::machine::big_step_tree::{Node, Tree};
use crate::machine::explain::StoreCache;
use crate::machine::store::{self, HasStore};
use crate::semantics::{
    Bindings, Call, Configuration, Datum, Decision, Decisions, Derivation, Doc, GoalStack, Limit,
    Machine, Mark, Name, NextStep, Pause, Print, ProgramPoint, Read, Row, Rule, Snapshot, Status,
    Token, stamp,
};
use crate::syntax::Span;
use crate::term::{Entry, Term};
use rustc_hash::FxHashSet;
use std::any::Any;
use std::rc::Rc;

/// What a step costs, in the time of the quickest.
const WORK_A_STEP: u64 = 4;

pub struct BigStepMachine {
    pub(super) program: RuleProgram,
    pub(super) walk: Walk,
    store_cache: StoreCache,
}

impl RuleProgram {
    /// The tree is found once, unless it waits for input.
    fn tree(&self) -> Rc<Tree> {
        if let Some(tree) = self.shared.tree.get() {
            return tree.clone();
        }
        let tree: Rc<Tree> = Rc::new(self.tree_to_walk(&self.first));
        if !tree.needs_input() {
            self.shared.tree.get_or_init(|| tree.clone());
        }
        tree
    }

    /// Its writes are numbered, so that a binding is known again when an environment or a closure brings it back.
    fn tree_to_walk(&self, goal: &Goal) -> Tree {
        let mut search: Search = self.search();
        search.numbers_writes = true;
        Tree::of(goal, &mut search)
    }
}

impl BigStepMachine {
    pub fn new(program: &RuleProgram) -> BigStepMachine {
        BigStepMachine {
            walk: Walk::start(program.tree(), program),
            program: program.clone(),
            store_cache: StoreCache::default(),
        }
    }

    pub fn of(machine: &dyn Machine) -> Option<&BigStepMachine> {
        (machine as &dyn Any).downcast_ref()
    }

    pub fn of_mut(machine: &mut dyn Machine) -> Option<&mut BigStepMachine> {
        (machine as &mut dyn Any).downcast_mut()
    }

    /// Derives the program anew from another store.
    pub fn write(&mut self, key: &Term, value: Term) -> Result<(), String> {
        let engine = &self.program.engine;
        let mut goal: Goal = self.walk.tree.goal(&self.walk.tree.root(), engine);
        let store = engine.store_in(&goal.inputs).and_then(Term::as_map);
        let Some(store) = store.filter(|_| self.walk.step == 0) else {
            return Err("with big steps alone the goals that are open fix the store, so `set` works only at step 0".to_owned());
        };
        let store: Term = store.with(key.clone(), Entry { value, written: stamp::by_user(0) });
        engine.put_store(&mut goal.inputs, store);
        let tree: Tree = self.program.tree_to_walk(&goal);
        if tree.needs_input() {
            return Err("with that value the program reads more than it has been given".to_owned());
        }
        self.walk = Walk::start(Rc::new(tree), &self.program);
        Ok(())
    }

    fn take_input(&mut self) {
        if self.walk.tree.needs_input() {
            self.walk = Walk::start(self.program.tree(), &self.program);
        }
    }

    pub(super) fn subject<'m>(&'m self, open: &'m Open) -> Option<&'m Term> {
        self.walk.tree.subject(&open.node, &self.program.engine)
    }

    fn goal(&self, open: &Open) -> Goal {
        self.walk.tree.goal(&open.node, &self.program.engine)
    }

    pub(super) fn rule_of(&self, open: &Open) -> Option<&'static Rule> {
        Some(self.program.engine.definition.rules[self.walk.tree.rule(&open.node)?].shown)
    }

    fn result(&self, node: &crate::engine::Derivation, print: Print) -> Doc {
        let printer = &self.program.printer;
        printer
            .engine
            .value_of(node)
            .map(|value| printer.doc(value, &[], print))
            .unwrap_or_default()
    }

    /// What a node's own rule looks up in the store, without what its premises do.
    pub(super) fn reads_of(&self, node: &crate::engine::Derivation) -> Vec<Read> {
        let (program, engine) = (&self.program, &self.program.engine);
        if engine.reads_nothing(node.rule) {
            return Vec::new();
        }
        let mut search: Search = program.search();
        search.lookups = Some(Vec::new());
        search.oracle = Some(Box::new(|goal: &Goal| {
            let same = node.premises().filter(|premise| engine.goal_of(premise) == *goal);
            same.take(1).map(|premise| premise.results.clone()).collect()
        }));
        // A halt only cuts the list short.
        let _ = search.by_rule(node.rule, &engine.goal_of(node));
        let mut seen: FxHashSet<Term> = FxHashSet::default();
        let lookups = search.lookups.take().unwrap_or_default().into_iter();
        lookups
            .filter(|(sort, key, _)| Some(*sort) == engine.store_sort() && seen.insert(key.clone()))
            .map(|(_, key, entry)| program.read_of(&key, &self.walk.stamped(&entry)))
            .collect()
    }
}

impl HasStore for BigStepMachine {
    fn program(&self) -> &RuleProgram {
        &self.program
    }

    fn entry(&self, key: &Term) -> Option<Entry> {
        Some(self.walk.stamped(self.walk.store.as_ref()?.as_map()?.get(key)?))
    }

    fn stamp_of(&self, element: &Entry) -> u64 {
        self.walk.stamped(element).written
    }

    fn store_term(&self) -> Option<Term> {
        self.walk.store.clone()
    }

    fn beside(&self) -> Vec<Term> {
        const FURTHEST: usize = 50;
        let engine = &self.program.engine;
        // What the last step left is newer than what the goal that waits for it was given.
        let has_begun: bool = self.walk.innermost.as_ref().is_none_or(|open| open.finished > 0);
        let left = self
            .walk
            .last
            .iter()
            .filter(|_| has_begun)
            .flat_map(|last| self.program.printer.maps_among(&last.results));
        let goals: Vec<Goal> =
            self.walk.open().take(FURTHEST).map(|open| self.goal(open)).collect();
        left.chain(goals.iter().flat_map(|goal| engine.beside(goal))).cloned().collect()
    }

    fn store_cache(&self) -> &StoreCache {
        &self.store_cache
    }
}

impl Machine for BigStepMachine {
    fn step(&self) -> u64 {
        self.walk.step
    }

    fn work(&self) -> u64 {
        self.walk.step * WORK_A_STEP
    }

    fn advance(&mut self, until: u64, pause: Pause) -> bool {
        self.take_input();
        let until: u64 = if pause == Pause::NEVER { until } else { until.min(self.walk.step + 1) };
        while self.walk.step < until {
            if !self.walk.advance(&self.program) {
                return false;
            }
        }
        true
    }

    fn status(&self) -> Status {
        let (printer, span) = (&self.program.printer, self.span().unwrap_or_default());
        match &*self.walk.tree {
            _ if self.walk.next().is_some() => Status::Running,
            Tree::Derived(root) => Status::Finished(
                printer.engine.value_of(root).map_or(Datum::Nothing, |value| printer.datum(value)),
            ),
            Tree::Failed(failure) if failure.is_endless => {
                Status::Limit(printer.endless(failure, span))
            }
            Tree::Failed(failure) => Status::Stuck(printer.stuck(failure, span)),
            Tree::Halted(Halt::NeedsInput, _) if self.program.tree().needs_input() => {
                Status::NeedsInput
            }
            Tree::Halted(Halt::NeedsInput, _) => Status::Running,
            Tree::Halted(halt, _) => Status::Limit(Limit { span, message: halt.message() }),
        }
    }

    fn snapshot(&mut self) -> Snapshot {
        let depth: u64 = self.walk.innermost.as_ref().map_or(0, |open| open.depth);
        Snapshot {
            step: self.walk.step,
            work: self.work(),
            fresh_bytes: 1024,
            total_bytes: (depth as usize + 1) * size_of::<Open>() + self.walk.output.len(),
            state: Rc::new(self.walk.clone()),
        }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        self.walk.clone_from(snapshot.state.downcast_ref().expect("a snapshot of this program"));
        self.take_input();
    }

    fn repeats(&self, earlier: &dyn Machine) -> bool {
        BigStepMachine::of(earlier).is_some_and(|earlier| {
            Rc::ptr_eq(&self.walk.tree, &earlier.walk.tree) && self.walk.step == earlier.walk.step
        })
    }

    fn call_stack(&self) -> Option<&dyn crate::semantics::CallStack> {
        self.program.has_calls().then_some(self)
    }

    fn decisions(&self) -> Option<&dyn Decisions> {
        Some(self)
    }

    fn goal_stack(&self) -> Option<&dyn GoalStack> {
        Some(self)
    }
}

impl ProgramPoint for BigStepMachine {
    fn span(&self) -> Option<Span> {
        /// A term that stands nowhere is blamed on one of so many goals around it.
        const FURTHEST: usize = 100;
        self.walk.innermost.as_ref()?;
        let mut spans =
            self.walk.open().take(FURTHEST).filter_map(|open| self.subject(open)).map(Term::span);
        Some(spans.find(|span| span.start < span.end).unwrap_or(self.program.term.span()))
    }

    fn starts(&self, statement: Option<usize>) -> bool {
        let outline = &self.program.outline;
        let asked = self.walk.open().take_while(|open| open.asked == self.walk.step);
        let mut spans = asked.filter_map(|open| self.subject(open)).map(Term::span);
        spans.any(|span| {
            statement
                .map_or(outline.is_statement(span), |index| outline.statements()[index] == span)
        })
    }

    fn call(&self) -> Option<Call> {
        self.walk.innermost.as_ref()?.call.as_deref().cloned()
    }
}

impl Configuration for BigStepMachine {
    /// The program, and then the result of what was last finished.
    fn term(&self, print: Print) -> Doc {
        match &self.walk.last {
            Some(last) => self.result(last, print),
            None => self.program.printer.doc(&self.program.term, &[], print),
        }
    }

    fn configuration(&self, print: Print) -> Option<Doc> {
        let (engine, printer) = (&self.program.engine, &self.program.printer);
        Some(match &self.walk.last {
            Some(last) => printer.judgement_text(&engine.goal_of(last), &last.results, print),
            None => printer.judgement_text(
                &self.walk.tree.goal(&self.walk.tree.root(), engine),
                &[],
                print,
            ),
        })
    }

    fn store(&self) -> Bindings {
        store::bindings(self)
    }

    fn output(&self, from_byte: usize) -> Option<String> {
        self.program.writes.then(|| self.walk.output.text(from_byte))
    }

    fn picture(&self, most: usize, _width: usize) -> Vec<Row> {
        let entries = self.walk.store.iter().filter_map(Term::as_map).flat_map(|map| map.iter());
        let is_new = |entry: &Entry| {
            let written: u64 = self.walk.stamped(entry).written;
            written != 0 && stamp::step(written) == self.walk.step
        };
        let changed: Vec<Name> = entries
            .filter(|(_, entry)| is_new(entry))
            .map(|(key, _)| self.program.name_of(key))
            .collect();
        let slots: &[Term] = match (&self.walk.innermost, &self.walk.last) {
            (Some(open), _) => self.walk.tree.inputs(&open.node),
            (None, last) => last.as_ref().map_or(&[], |last| &last.results),
        };
        crate::machine::picture::picture(self, &changed, slots, most)
    }
}

impl NextStep for BigStepMachine {
    fn rule(&self) -> Option<&'static Rule> {
        Some(self.program.engine.definition.rules[self.walk.next()?.rule].shown)
    }

    fn context(&self, most: usize) -> Vec<&'static Rule> {
        let mut rules: Vec<&'static Rule> =
            self.walk.open().skip(1).take(most).filter_map(|open| self.rule_of(open)).collect();
        rules.reverse();
        rules
    }

    fn reduction(&self, print: Print) -> Option<(Doc, Doc)> {
        let node = self.walk.next()?;
        let subject: &Term = self.program.engine.subject_of(node)?;
        Some((self.program.printer.doc(subject, &[], print), self.result(node, print)))
    }

    /// The node that is next, under its premises; in full if all contexts are asked for and it is not vast.
    fn derivation(&self, contexts: usize) -> Option<Derivation> {
        const MOST_NODES: u64 = 10_000;
        let printer = &self.program.printer;
        match (self.walk.next(), &*self.walk.tree) {
            (Some(node), _) if contexts == usize::MAX && node.size <= MOST_NODES => {
                Some(printer.tree(node))
            }
            (Some(node), _) => Some(printer.top_of_tree(node)),
            (None, Tree::Failed(failure)) => Some(printer.top_of_failure(failure)),
            (None, _) => None,
        }
    }

    fn why_not(&self, rule: &'static Rule) -> Option<String> {
        const FURTHEST: usize = 50;
        let open = self.walk.open().take(FURTHEST);
        let used = |open: &Open| {
            self.walk.tree.rule(&open.node).filter(|_| matches!(open.node, Node::Derived(_)))
        };
        let goals = open.map(|open| (self.goal(open), used(open))).collect();
        Some(self.program.printer.why_not(rule, goals, &mut self.program.search()))
    }

    fn reads(&self) -> Vec<Read> {
        self.walk.next().map_or(Vec::new(), |node| self.reads_of(node))
    }
}

impl Decisions for BigStepMachine {
    fn decides(&self) -> Option<Decision> {
        self.decided_by_premise()
    }

    fn decides_in_passing(&self) -> Vec<(Decision, Vec<Read>)> {
        self.decided_by_side_conditions()
    }
}

impl GoalStack for BigStepMachine {
    fn open_goals(&self, most: usize, print: Print) -> Vec<Doc> {
        let goal = |(index, open): (usize, &Open)| {
            let mut doc: Doc = self.program.printer.judgement_text(&self.goal(open), &[], print);
            if index == 0 {
                doc.tokens.insert(0, Token::Mark(Mark::Redex));
                doc.push(Token::EndMark);
            }
            doc
        };
        self.walk.open().take(most).enumerate().map(goal).collect()
    }

    fn waits_since(&self) -> Option<u64> {
        let Tree::Failed(failure) = &*self.walk.tree else {
            return None;
        };
        let mut outer =
            self.walk.open().skip(1).filter(|_| failure.is_endless && self.walk.next().is_none());
        Some(outer.find(|open| self.goal(open) == failure.goal)?.asked)
    }
}
