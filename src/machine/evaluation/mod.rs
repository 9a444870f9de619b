//! Evaluates a term by the rules in force, aside from the run: it has no input, and what it writes is forgotten.
//!
//! `x - 5` is run as a program if it is one. Otherwise it is given to the judgement or the function that the rules
//! ask of such terms ([`evaluators`]). Failing that, it is put in a statement that would evaluate it ([`hosts`]).

mod evaluators;
mod hosts;
mod quick;
#[cfg(test)]
mod tests;

use super::RuleProgram;
use crate::definition::RelationKind;
use crate::engine::{Cause, Derivation, Engine, Focus, Goal, Halt, Search};
use crate::term::{SortId, Term, Terms};
use evaluators::Evaluator;
use hosts::{Assignment, Conditional};
pub use quick::Quick;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// Work enough for any question, and little enough not to be waited for.
pub const MOST_WORK: u64 = 200_000;

/// Why the rules give a term no value.
pub enum Fault {
    /// Nothing derives this goal. Finding out why takes longer, and a condition need not know.
    Stuck(Goal),
    Undefined(Cause),
    Unbound(Term),
    /// An array, and an index.
    NoElement(Term, Term),
    Halted(Halt),
    TooLong,
    Statement,
    /// No rule evaluates terms of its sort.
    Meaningless,
}

impl Fault {
    /// Why a search has just computed nothing.
    pub fn of(search: &mut Search) -> Fault {
        search.take_cause().map_or(Fault::Meaningless, Fault::Undefined)
    }
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Fault {
        if halt == Halt::TooManyGoals { Fault::TooLong } else { Fault::Halted(halt) }
    }
}

/// What has been worked out about one program's rules, each part when it was first needed.
#[derive(Default)]
pub struct Cache {
    evaluators: OnceCell<Vec<Evaluator>>,
    assignment: OnceCell<Option<Assignment>>,
    conditionals: OnceCell<Vec<Conditional>>,
    quick: OnceCell<Option<Quick>>,
    evaluations: Cell<u32>,
}

/// The sorts that a typed expression may be of, with that of a program last.
pub fn expression_sorts(engine: &'static Engine) -> Vec<SortId> {
    let evaluated = evaluators::evaluators(engine).into_iter().map(|it| it.sort());
    let mut sorts: Vec<SortId> = Vec::new();
    for sort in evaluated.chain(hosts::hosted_sorts(engine)) {
        if !sorts.contains(&sort) {
            sorts.push(sort);
        }
    }
    let program: usize = sorts.len().min(1);
    sorts.rotate_left(program);
    sorts
}

/// Where an evaluator ended.
enum End {
    Result(Term),
    Derived(Rc<Derivation>),
    /// It has no step, or was asked to go no further. With it is the goal within it that was in focus.
    Configuration(Goal, Goal),
}

/// The rules of a program, with the store and whatever else a term is evaluated in.
#[derive(Clone, Copy)]
pub struct Evaluation<'a> {
    program: &'a RuleProgram,
    around: &'a [Term],
    most_work: u64,
}

impl RuleProgram {
    pub(super) fn evaluation<'a>(&'a self, around: &'a [Term]) -> Evaluation<'a> {
        Evaluation { program: self, around, most_work: MOST_WORK }
    }

    /// Those that take this term, best first.
    fn evaluators_of(&self, term: &Term) -> impl Iterator<Item = &Evaluator> {
        let all = self.evaluation.evaluators.get_or_init(|| evaluators::evaluators(self.engine));
        all.iter().filter(|it| self.engine.signature.belongs(term, it.sort()))
    }

    /// Whether the rules have a way to evaluate it, though they may get stuck on the way.
    pub(super) fn gives_meaning(&self, term: &Term) -> bool {
        self.evaluators_of(term).next().is_some()
            || self.assignment_of(term).is_some()
            || self.conditional_on(term).is_some()
    }

    /// To be asked at each evaluation. Only a question that keeps being asked repays the checking of the rules.
    pub(super) fn quick(&self) -> Option<&Quick> {
        const FEW: u32 = 16;
        let Cache { quick, evaluations, .. } = &self.evaluation;
        evaluations.set(evaluations.get().saturating_add(1));
        (evaluations.get() > FEW).then(|| quick.get_or_init(|| Quick::of(self)).as_ref())?
    }
}

impl Evaluation<'_> {
    pub fn value(self, term: &Term) -> Result<Term, Fault> {
        let mut fault: Fault = Fault::Meaningless;
        for evaluator in self.program.evaluators_of(term) {
            match self.value_at(evaluator, self.run(evaluator, term, None)?)? {
                Some(value) => return Ok(value),
                None => fault = Fault::Statement,
            }
        }
        (self.assigned(term)).or_else(|| Some(self.branch(term)?.map(Term::truth))).unwrap_or_else(
            || self.program.engine.is_datum(term).then(|| term.clone()).ok_or(fault),
        )
    }

    /// For finding out what a form does, with operands that need no work.
    fn briefly(self) -> Self {
        Evaluation { most_work: 100, ..self }
    }

    /// None if it ended well, and without a value.
    fn value_at(self, evaluator: &Evaluator, end: End) -> Result<Option<Term>, Fault> {
        let engine: &Engine = self.program.engine;
        match end {
            End::Result(result) => Ok(Some(result).filter(|result| result.as_map().is_none())),
            End::Derived(root) => Ok(engine.value_of(&root).cloned()),
            End::Configuration(last, stuck) if evaluator.is_start => {
                engine.finish(&last).ok_or(Fault::Stuck(stuck))
            }
            End::Configuration(last, stuck) => {
                let left: Option<&Term> = (engine.subject(last.relation, &last.inputs))
                    .or_else(|| engine.value_among(last.relation, &last.inputs));
                match left {
                    Some(left)
                        if !engine.is_value(left) && !matches!(left, Term::Constant { .. }) =>
                    {
                        Err(Fault::Stuck(stuck))
                    }
                    left => Ok(left.cloned()),
                }
            }
        }
    }

    /// Of several steps or results it takes the first, as a run does.
    fn run(
        self,
        evaluator: &Evaluator,
        term: &Term,
        is_far_enough: Option<&dyn Fn(&Goal) -> bool>,
    ) -> Result<End, Fault> {
        let engine: &Engine = self.program.engine;
        let mut search: Search = Search::new(engine);
        // A long sum is no endless one.
        let most_work: u64 = self.most_work + 8 * u64::from(term.size());
        (search.most_goals, search.stamp) = (most_work, 1);
        let mut attempt = evaluator.attempt(engine, term, self.around);
        let inputs: Terms = (search.build_all(evaluator.inputs, &mut attempt)?)
            .ok_or_else(|| Fault::of(&mut search))?;
        let Some(relation) = evaluator.relation else {
            return Ok(End::Result(inputs[0].clone()));
        };
        let goal = Goal { relation, inputs };
        if engine.definition.relations[relation].kind != RelationKind::SmallSteps {
            return search.first(&goal)?.map(End::Derived).ok_or(Fault::Stuck(goal));
        }
        let (mut focus, mut work): (Focus, u64) = (Focus::new(goal), 0);
        while let Some(step) = focus.steps(&mut search)?.first() {
            work += 1 + search.effort();
            if work > most_work {
                return Err(Fault::TooLong);
            }
            focus.take(engine, step);
            search.clear();
            if is_far_enough.is_some_and(|is_far_enough| is_far_enough(&focus.whole(engine))) {
                break;
            }
        }
        Ok(End::Configuration(focus.whole(engine), focus.goal))
    }
}
