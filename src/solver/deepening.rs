//! Looks among ever larger derivations of one goal, so that a rule such as S-Trans cannot starve the others.

use super::facts::Facts;
use super::heap::{Heap, Open, Opens};
use super::jobs::{Agenda, Job};
use super::outcome::Options;
use super::record::{Event, GIVEN, Record};
use super::state::{Flow, Solver, Stop};
use super::table::{Dependence, Variant};
use crate::definition::Sorts;
use crate::engine::{Derivation, Engine, Goal, Halt};
use crate::term::{SortId, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A goal may take so many inferences for each of its symbols, beyond the limit.
const INFERENCES_A_SYMBOL: u64 = 100;
/// The search of `parts` may have its turn once the first has made so many inferences.
const PATIENCE: u64 = 10_000;

/// A goal, with all that its searches share.
pub(super) struct Problem<'e> {
    engine: &'e Engine,
    goal: &'e Goal,
    given: &'e [Option<Term>],
    options: Options<'e>,
    facts: Rc<Facts<'e>>,
    sorts: Rc<Sorts>,
    names: Rc<FxHashSet<Symbol>>,
}

#[derive(Default)]
pub(super) struct Findings {
    pub derivations: Vec<Rc<Derivation>>,
    pub record: Option<Box<Record>>,
    /// The answers of the table that have been followed up.
    followed: FxHashSet<Variant>,
    /// The conclusions that have been given.
    concluded: FxHashSet<Variant>,
    /// The most room in which all has been tried.
    pub room: u32,
    has_tried_parts: bool,
}

impl<'e> Problem<'e> {
    pub fn new(
        engine: &'e Engine,
        goal: &'e Goal,
        given: &'e [Option<Term>],
        mut options: Options<'e>,
    ) -> Problem<'e> {
        let grammar = &engine.definition.grammar;
        let terms = || goal.inputs.iter().chain(given.iter().flatten());
        options.most_inferences +=
            INFERENCES_A_SYMBOL * terms().map(|it| u64::from(it.size())).sum::<u64>();
        Problem {
            engine,
            goal,
            given,
            options,
            facts: Rc::new(Facts::of(&engine.definition)),
            sorts: Rc::new(Sorts::new(grammar.sorts.len(), &grammar.productions)),
            names: Rc::new(terms().flat_map(Term::names).collect()),
        }
    }

    /// A solver whose one node is the goal, to be derived by a plan if it is given one.
    pub fn solver(&self, plan: Option<usize>) -> Solver<'e> {
        let mut heap = Heap::new(self.engine.share(), self.sorts.clone());
        let mut unknowns: FxHashMap<Symbol, Open> = FxHashMap::default();
        let mut unknown = |heap: &mut Heap, leaf: &Term| match *leaf {
            Term::Opaque { symbol, sort: SortId::ANY }
                if !self.options.takes_unknowns_as_constants =>
            {
                Some(*unknowns.entry(symbol).or_insert_with(|| heap.unknown(SortId::ANY)))
            }
            _ => None,
        };
        heap.node = GIVEN;
        let declared = &self.engine.definition.relations[self.goal.relation].signatures;
        let results =
            (0..declared[0].results.len()).map(|at| self.given.get(at).and_then(Option::as_ref));
        let slots: Opens = (self.goal.inputs.iter().map(Some).chain(results))
            .map(|slot| match slot {
                Some(term) => heap.opened(term, &mut unknown),
                None => heap.unknown(SortId::ANY),
            })
            .collect();
        if let [only] = &declared[..] {
            // A slot that cannot be of its sort fits no rule either, and that is where the failure is told.
            slots
                .iter()
                .zip(only.inputs.iter().chain(&only.results))
                .for_each(|(&it, &sort)| _ = heap.constrain(it, sort));
            heap.deferred.clear();
        }
        let mut solver = Solver::new(self.engine, self.options, self.facts.clone(), heap);
        let named =
            unknowns.into_iter().filter(|it| it.0.text()[1..].starts_with(char::is_alphabetic));
        solver.named_unknowns = named.map(|(name, unknown)| (unknown, name)).collect();
        solver.named_unknowns.sort();
        solver.names_of_goal = self.names.clone();
        solver.add_node(None, (0, 0), self.goal.relation, slots, plan);
        solver.begin_step();
        solver
    }

    /// It ends without a stop only if it has tried everything.
    pub fn deepen(&self, solver: &mut Solver<'e>, findings: &mut Findings) -> Flow {
        /// A round may cost so many times the one before, unless it has just one more node.
        const GROWTH: u64 = 8;
        const CHEAP: u64 = 5_000;
        let (mark, most) = (solver.mark(), solver.most_inferences);
        let (mut stride, mut last_cost): (u32, u64) = (1, 0);
        loop {
            let (before, room) = (solver.inferences(), findings.room + stride);
            solver.most_inferences =
                if stride > 1 { most.min(before + CHEAP + GROWTH * last_cost) } else { most };
            solver.table.dependence = Dependence::NONE;
            let agenda = Agenda { next: Some(0), room, ..Agenda::default() };
            let flow: Flow =
                solver.run(agenda, &mut |solver, agenda| self.follow_up(solver, agenda, findings));
            let cost: u64 = solver.inferences() - before;
            match flow {
                Ok(()) if !solver.table.dependence.is_cut => return Ok(()),
                Ok(()) => {
                    stride = if 2 * cost <= 3 * last_cost || cost < CHEAP / 20 {
                        stride.saturating_mul(2).min(1 << 20)
                    } else {
                        stride
                    };
                    (findings.room, last_cost) = (room, cost);
                }
                Err(Stop::Spent) if solver.most_inferences < most => stride = stride.div_ceil(4),
                Err(stop) => return Err(stop),
            }
            solver.undo(mark);
            if solver.inferences() > PATIENCE && self.takes_any_answer(solver) {
                self.try_parts(findings)?;
            }
        }
    }

    /// An answer among the parts may not be the most general. That is no loss if the goal asks for nothing, or just for some term.
    fn takes_any_answer(&self, solver: &mut Solver<'e>) -> bool {
        let subject =
            solver.subject_slot(self.goal.relation).filter(|_| self.options.most_answers == 1);
        let mut slots = solver.nodes[0].slots.clone().into_iter().enumerate();
        slots.all(|(at, it)| {
            Some(at) == subject && solver.heap.is_unknown(it) || solver.heap.ground(it).is_some()
        })
    }

    /// Runs the search of `parts`, unless that has been done. It stops the other if it finds an answer.
    pub fn try_parts(&self, findings: &mut Findings) -> Flow {
        if std::mem::replace(&mut findings.has_tried_parts, true)
            || !findings.derivations.is_empty()
        {
            return Ok(());
        }
        let mut solver: Solver = self.solver(None);
        solver.keeps_to_parts = true;
        solver.most_inferences /= 4;
        let mut own = Findings { has_tried_parts: true, ..Findings::default() };
        let flow: Flow = self.deepen(&mut solver, &mut own);
        (findings.derivations, findings.record) = (own.derivations, own.record);
        match flow {
            Err(Stop::Halt(Halt::Interrupted | Halt::NeedsInput)) => flow,
            _ if findings.derivations.is_empty() => Ok(()),
            _ => Err(Stop::Enough),
        }
    }

    /// An answer of the table has no tree, so a derivation that has any is made again by its plan.
    fn follow_up(
        &self,
        solver: &mut Solver<'e>,
        agenda: Agenda<'e>,
        findings: &mut Findings,
    ) -> Flow {
        if !solver.steps.iter().any(|it| matches!(it.event, Event::Recalled(_))) {
            return solver.finish(agenda, &mut |solver, _| self.conclude(solver, findings));
        }
        let terms: Vec<Open> = solver.nodes[0]
            .slots
            .iter()
            .copied()
            .chain(agenda.waiting.iter().flat_map(|it| it.terms()))
            .collect();
        let (variant, _) =
            solver.variant(&terms, agenda.waiting.iter().map(Job::identity).collect(), Vec::new());
        if findings.followed.contains(&variant) {
            return Ok(());
        }
        let mut again: Solver = self.solver(solver.plan(0));
        (again.spent, again.most_inferences) = (solver.inferences(), solver.most_inferences);
        again.is_searched = solver.is_searched.clone();
        again.table.plans = std::mem::take(&mut solver.table.plans);
        let mut is_found: bool = false;
        let flow: Flow = again.run(
            Agenda { next: Some(0), room: findings.room + 1, ..Agenda::default() },
            &mut |again, agenda| {
                is_found = true;
                again.finish(agenda, &mut |again, _| self.conclude(again, findings))
            },
        );
        solver.table.plans = std::mem::take(&mut again.table.plans);
        solver.spent += again.inferences() - solver.inferences();
        solver.doubt = solver
            .doubt
            .or(again.doubt)
            .or((!is_found).then_some(super::outcome::Doubt::Unconfirmed));
        let unproved =
            again.search.unproved.drain(..).filter(|it| !solver.search.unproved.contains(it));
        let unproved: Vec<Term> = unproved.collect();
        solver.search.unproved.extend(unproved);
        flow.map(|()| _ = findings.followed.insert(variant))
    }

    fn conclude(&self, solver: &mut Solver<'e>, findings: &mut Findings) -> Flow {
        let slots: Opens = solver.nodes[0].slots.clone();
        let conclusion: Option<Variant> = (self.options.most_answers > 1)
            .then(|| solver.variant(&slots, Vec::new(), Vec::new()).0);
        if conclusion.as_ref().is_some_and(|it| findings.concluded.contains(it)) {
            return Ok(());
        }
        let Some(derivation) = solver.judged_derivation()? else { return Ok(()) };
        if self.options.keeps_record && findings.record.is_none() {
            findings.record = Some(solver.record());
        }
        findings.concluded.extend(conclusion);
        findings.derivations.push(derivation);
        if findings.derivations.len() < self.options.most_answers {
            Ok(())
        } else {
            Err(Stop::Enough)
        }
    }
}
