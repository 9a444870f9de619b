//! All that a search keeps, and how it goes back to an earlier point.

use super::facts::Facts;
use super::heap::{Heap, HeapMark, Open};
use super::jobs::{Agenda, Frame, Job, Scope};
use super::outcome::{Doubt, Options};
use super::record::{Event, Fault, Node, Record, Step};
use super::table::{NameKind, Table};
use crate::definition::{Rule, RuleId};
use crate::engine::{Engine, Halt, MOST_BYTES, Search};
use crate::syntax::Span;
use crate::term::{Symbol, Term, live_bytes};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::atomic::Ordering;

/// An inference costs about as much as making or visiting this many cells.
const CELLS_AN_INFERENCE: u64 = 16;
/// The goals that the plain search may spend on one premise.
const MOST_GOALS_A_PREMISE: u64 = 200_000;

/// Why the alternatives that are left go untried.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    Enough,
    /// The goal in this row has an answer of which all others are instances.
    Settled(usize),
    Spent,
    /// It has come to the failure that is to be explained.
    AtFailure,
    Halt(Halt),
}

pub(super) type Flow = Result<(), Stop>;

/// What is done with a finished derivation.
pub(super) type End<'t, 'e> = &'t mut dyn FnMut(&mut Solver<'e>, Agenda<'e>) -> Flow;

/// How a node is to be derived.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    /// The number of the plan to follow, if there is one.
    pub plan: Option<usize>,
    /// The size of its subject, if that is ground.
    pub size: Option<u32>,
}

pub(super) struct DrawnName {
    symbol: Symbol,
    number: u32,
    kind: NameKind,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    heap: HeapMark,
    /// The lengths of the nodes, the steps, the suspended frames, the drawn names and the spawned jobs.
    lengths: [usize; 5],
}

/// Failures are known by their numbers, so that a second search can stop at one.
#[derive(Default)]
pub(super) struct Failures {
    count: u64,
    /// How many steps the furthest had, and its number.
    pub furthest: Option<(usize, u64)>,
    pub wanted: Option<u64>,
}

pub(super) struct Solver<'e> {
    pub engine: &'e Engine,
    pub options: Options<'e>,
    pub facts: Rc<Facts<'e>>,
    pub heap: Heap,
    pub search: Search<'e>,
    pub table: Table<'e>,
    pub nodes: Vec<Node>,
    pub approaches: Vec<Approach>,
    pub steps: Vec<Step>,
    pub suspended: Vec<Frame<'e>>,
    /// The jobs that have come up and are on no agenda yet.
    pub spawned: Vec<Job<'e>>,
    drawn: Vec<DrawnName>,
    /// Where each name was last in `drawn`.
    places_of_drawn: FxHashMap<Symbol, usize>,
    pub names_of_goal: Rc<FxHashSet<Symbol>>,
    pub named_unknowns: Vec<(Open, Symbol)>,
    /// For each relation, whether the plain search is asked about its ground goals.
    pub is_searched: Vec<bool>,
    /// The assertions of premises `⊨ A` that have been paid for.
    pub assertions: FxHashSet<Term>,
    pub doubt: Option<Doubt>,
    pub has_chosen: bool,
    /// Whether this is the search of `parts`.
    pub keeps_to_parts: bool,
    pub failures: Failures,
    pub spent: u64,
    pub most_inferences: u64,
    bytes_before: usize,
}

impl<'e> Solver<'e> {
    pub fn new(
        engine: &'e Engine,
        options: Options<'e>,
        facts: Rc<Facts<'e>>,
        heap: Heap,
    ) -> Solver<'e> {
        let mut search: Search = Search::new(engine);
        (search.input, search.interrupt) = (options.input, options.interrupt);
        Solver {
            engine,
            options,
            is_searched: facts
                .is_open
                .iter()
                .map(|is_open| !is_open && !options.keeps_record)
                .collect(),
            facts,
            heap,
            search,
            table: Table::new(),
            nodes: Vec::new(),
            approaches: Vec::new(),
            steps: Vec::new(),
            suspended: Vec::new(),
            spawned: Vec::new(),
            drawn: Vec::new(),
            places_of_drawn: FxHashMap::default(),
            names_of_goal: Rc::default(),
            named_unknowns: Vec::new(),
            assertions: FxHashSet::default(),
            doubt: None,
            has_chosen: false,
            keeps_to_parts: false,
            failures: Failures::default(),
            spent: 0,
            most_inferences: options.most_inferences,
            bytes_before: live_bytes(),
        }
    }

    pub fn rule(&self, id: RuleId) -> &'e Rule {
        &self.engine.definition.rules[id]
    }

    /// A use of a rule whose metavariables are all unknown.
    pub fn scope(&mut self, node: usize, rule: RuleId) -> Scope {
        let values = Open(self.heap.top());
        for variable in &self.rule(rule).variables {
            self.heap.unknown(variable.sort);
        }
        Scope { node, rule, values }
    }

    pub fn mark(&self) -> Mark {
        let lengths = [
            self.nodes.len(),
            self.steps.len(),
            self.suspended.len(),
            self.drawn.len(),
            self.spawned.len(),
        ];
        Mark { heap: self.heap.mark(), lengths }
    }

    pub fn undo(&mut self, mark: Mark) {
        let [nodes, steps, suspended, drawn, spawned] = mark.lengths;
        self.heap.undo(mark.heap);
        self.nodes.truncate(nodes);
        self.approaches.truncate(nodes);
        self.steps.truncate(steps);
        self.suspended.truncate(suspended);
        self.drawn.truncate(drawn);
        self.spawned.truncate(spawned);
        self.heap.step = steps as u32;
    }

    /// All that has been solved since the last step belongs to the next, and only what it makes is new in that.
    pub fn begin_step(&mut self) {
        self.heap.step = self.steps.len() as u32;
    }

    pub fn end_step(&mut self, node: usize, event: Event) {
        self.steps.push(Step { node, event });
        self.begin_step();
    }

    pub fn fail(&mut self, node: usize, premise: Option<usize>, fault: Fault) -> Flow {
        self.doubt_pairing();
        let Failures { count, furthest, wanted } = &mut self.failures;
        *count += 1;
        if furthest.is_none_or(|(steps, _)| steps < self.steps.len()) {
            *furthest = Some((self.steps.len(), *count));
        }
        if *wanted != Some(*count) {
            return Ok(());
        }
        self.end_step(node, Event::Failed(premise, fault));
        Err(Stop::AtFailure)
    }

    /// Notes that a failure from now on may be for want of a better guess.
    pub fn guess(&mut self, doubt: Doubt) {
        self.doubt.get_or_insert(doubt);
    }

    /// Makes a doubt of any choice of bound names that unification has made.
    pub fn doubt_pairing(&mut self) {
        if std::mem::take(&mut self.heap.has_paired_names) {
            self.guess(Doubt::Name);
        }
    }

    pub fn inferences(&self) -> u64 {
        self.spent + self.heap.work / CELLS_AN_INFERENCE
    }

    pub fn spend(&mut self, inferences: u64) -> Flow {
        self.spent += inferences;
        if self.inferences() > self.most_inferences {
            Err(Stop::Spent)
        } else if live_bytes() > self.bytes_before + MOST_BYTES {
            Err(Stop::Halt(Halt::TooMuchMemory))
        } else if self.options.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Halt(Halt::Interrupted))
        } else {
            Ok(())
        }
    }

    /// Asks the plain search. Only an interruption or a lack of input ends the solver's own.
    pub fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut Search<'e>) -> Result<T, Halt>,
    ) -> Result<Result<T, Halt>, Stop> {
        self.search.clear();
        self.search.most_goals = MOST_GOALS_A_PREMISE.min(self.most_inferences / 4 + 1);
        let answer: Result<T, Halt> = question(&mut self.search);
        self.spend(self.search.goals())?;
        match answer {
            Err(halt @ (Halt::Interrupted | Halt::NeedsInput)) => Err(Stop::Halt(halt)),
            answer => Ok(answer),
        }
    }

    /// As `ask`, but where the search halts there is no answer, and a doubt.
    pub fn ask_or_doubt<T: Default>(
        &mut self,
        question: impl FnOnce(&mut Search<'e>) -> Result<T, Halt>,
    ) -> Result<T, Stop> {
        Ok(self.ask(question)?.unwrap_or_else(|halt| {
            self.guess(Doubt::Halt(halt));
            T::default()
        }))
    }

    /// A name that neither the goal nor the derivation so far has.
    pub fn draw_name(&mut self, kind: NameKind) -> Term {
        let roots: &[String] = &self.engine.definition.grammar.sorts[kind.sort.index()].roots;
        let root: &str = roots.first().filter(|it| *it != "name").map_or("x", String::as_str);
        let numbers = self.drawn.last().map_or(1, |it| it.number + 1)..;
        let mut names = numbers.map(|number| (number, Symbol::new(&format!("{root}{number}"))));
        let (number, symbol) =
            names.find(|it| !self.names_of_goal.contains(&it.1)).expect("numbers never run out");
        self.places_of_drawn.insert(symbol, self.drawn.len());
        self.drawn.push(DrawnName { symbol, number, kind });
        Term::Name { symbol, span: Span::default() }
    }

    pub fn has_drawn(&self) -> bool {
        !self.drawn.is_empty()
    }

    /// The kind of a name, if the solver has drawn it.
    pub fn kind_of_name(&self, name: Symbol) -> Option<NameKind> {
        let drawn: &DrawnName = self.drawn.get(*self.places_of_drawn.get(&name)?)?;
        (drawn.symbol == name).then_some(drawn.kind)
    }

    pub fn record(&self) -> Box<Record> {
        Box::new(Record {
            nodes: self.nodes.clone(),
            steps: self.steps.clone(),
            is_only_way: !self.has_chosen,
            heap: self.heap.clone(),
            named: self.named_unknowns.clone(),
        })
    }
}
