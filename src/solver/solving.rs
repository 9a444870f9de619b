//! The way in: whether a judgement can be derived, and with which values for its unknowns.

use super::deepening::{Findings, Problem};
use super::facts::open_relations;
use super::outcome::{Answers, Doubt, Extent, Options, Refutation, Solution};
use super::record::{Event, Fault};
use super::state::{Flow, Solver, Stop};
use crate::engine::{Engine, Goal, Halt, MOST_GOALS, Search};
use crate::semantics::Verdict;
use crate::term::Term;

/// Whether a goal has an unknown within a slot, or its rules may be no algorithm.
pub fn needs_solver(engine: &Engine, goal: &Goal, given: &[Option<Term>]) -> bool {
    goal.inputs.iter().chain(given.iter().flatten()).any(|it| !it.unknowns().is_empty())
        || open_relations(&engine.definition)[goal.relation]
}

/// Derives a goal with the `given` results, where any is given. The plain search does so if it can.
pub fn solve(engine: &Engine, goal: &Goal, given: &[Option<Term>], options: Options) -> Solution {
    let is_plain: bool =
        options.most_answers == 1 && options.root_rule.is_none() && !options.keeps_record;
    if !is_plain || needs_solver(engine, goal, given) {
        return infer(engine, goal, given, options);
    }
    let mut search: Search = Search::new(engine);
    (search.input, search.interrupt) = (options.input, options.interrupt);
    search.most_goals = options.most_inferences.min(MOST_GOALS);
    match search.decide(goal, given) {
        Verdict::Yes(found) => {
            Verdict::Yes(Answers { derivations: vec![found], are_all: false, record: None })
        }
        Verdict::No(_) => Verdict::No(Refutation::BySearch),
        Verdict::Undecided(halt) => {
            let extent = Extent {
                doubt: Doubt::Halt(halt),
                inferences: search.goals(),
                unproved: search.unproved,
            };
            match halt {
                Halt::Interrupted | Halt::NeedsInput => Verdict::Undecided(extent),
                _ => match infer(engine, goal, given, options.briefly()) {
                    Verdict::Undecided(_) => Verdict::Undecided(extent),
                    decided => decided,
                },
            }
        }
    }
}

/// As `solve`, but by the solver whatever the goal.
pub fn infer(engine: &Engine, goal: &Goal, given: &[Option<Term>], options: Options) -> Solution {
    let (problem, mut findings) = (Problem::new(engine, goal, given, options), Findings::default());
    let mut solver: Solver = problem.solver(None);
    let mut flow: Flow = problem.deepen(&mut solver, &mut findings);
    if flow == Err(Stop::Spent) {
        flow = problem.try_parts(&mut findings).and(flow);
    }
    let doubt: Option<Doubt> = match flow {
        Ok(()) => solver.doubt,
        Err(Stop::Halt(halt)) => Some(Doubt::Halt(halt)),
        Err(_) => Some(Doubt::Limit(findings.room)),
    };
    let Findings { derivations, record, .. } = findings;
    if !derivations.is_empty() {
        return Verdict::Yes(Answers { derivations, are_all: doubt.is_none(), record });
    }
    if let Some(doubt) = doubt {
        return Verdict::Undecided(Extent {
            doubt,
            inferences: solver.inferences(),
            unproved: solver.search.unproved,
        });
    }
    // The same search once more stops at the failure that got furthest, with all that led to it in place.
    let (furthest, has_chosen) = (solver.failures.furthest.map(|it| it.1), solver.has_chosen);
    solver = problem.solver(None);
    (solver.failures.wanted, solver.has_chosen) = (furthest, has_chosen);
    if problem.deepen(&mut solver, &mut Findings::default()) != Err(Stop::AtFailure) {
        solver = problem.solver(None);
        solver.end_step(0, Event::Failed(None, Fault::NoRule));
    }
    Verdict::No(Refutation::BySolver(solver.record()))
}
