//! Statements that evaluate an expression on the debugger's behalf.
//!
//! An abstract machine has no judgement for `x + 1` alone, but it runs `t := x + 1`. And whether `1` or `tt` is true
//! shows in the branch that a conditional takes. Both forms are known by what the rules do with them.

use super::evaluators::{Evaluator, forms_of, is_phrase};
use super::{End, Evaluation, Fault};
use crate::engine::{Derivation, Engine, Goal};
use crate::machine::RuleProgram;
use crate::syntax::Span;
use crate::term::{Entry, FormId, Origin, Shape, SortId, Term};

/// A form of a name and an expression, which stores the value of the one under the other.
#[derive(Clone, Copy)]
pub struct Assignment {
    form: FormId,
    value: SortId,
}

/// A form of a test and two branches.
pub struct Conditional {
    form: FormId,
    test: SortId,
    /// Two that do nothing, and can be told from each other and from all that a test holds.
    branches: [Term; 2],
}

/// No program can spell it.
fn scratch_variable() -> Term {
    Term::name("the value", Span::default())
}

fn compound_forms(engine: &Engine) -> impl Iterator<Item = (FormId, &[SortId])> {
    engine.definition.grammar.productions.iter().filter_map(|production| match &production.shape {
        Shape::Form(form, operands) if engine.signature.binders(*form).is_empty() => {
            Some((*form, &operands[..]))
        }
        _ => None,
    })
}

/// Those that have the shape of one.
fn assignments(engine: &Engine) -> impl Iterator<Item = Assignment> {
    compound_forms(engine).filter_map(|(form, operands)| match *operands {
        [name, value]
            if engine.signature.belongs(&scratch_variable(), name)
                && !engine.signature.belongs(&Term::small(0), name)
                && is_phrase(engine, value) =>
        {
            Some(Assignment { form, value })
        }
        _ => None,
    })
}

fn conditionals(engine: &Engine) -> impl Iterator<Item = Conditional> {
    let branches = |sort: SortId| {
        let numbers: [Term; 2] = [104_729, 104_723].map(Term::small);
        if engine.signature.belongs(&numbers[0], sort) {
            return Some(numbers);
        }
        let (form, _) = forms_of(engine, sort).into_iter().find(|(_, it)| it.is_empty())?;
        Some([u32::MAX, u32::MAX - 1].map(|start| Term::Constant {
            form,
            origin: Origin::Made,
            is_alias: false,
            span: Span { start, end: start },
        }))
    };
    compound_forms(engine).filter_map(move |(form, operands)| match *operands {
        [test, first, second] if first == second && is_phrase(engine, test) => {
            Some(Conditional { form, test, branches: branches(first)? })
        }
        _ => None,
    })
}

pub fn hosted_sorts(engine: &Engine) -> impl Iterator<Item = SortId> {
    assignments(engine).map(|it| it.value).chain(conditionals(engine).map(|it| it.test))
}

impl RuleProgram {
    pub(in crate::machine) fn node(&self, form: FormId, kids: &[Term]) -> Term {
        (self.engine.signature).node(
            form,
            kids.iter().cloned().collect(),
            Span::default(),
            Origin::Made,
        )
    }

    fn assignment(&self) -> Option<Assignment> {
        *self.evaluation.assignment.get_or_init(|| {
            let seven: Term = Term::small(7);
            let stored = |it: &Assignment| self.evaluation(&[]).briefly().assign(*it, &seven);
            assignments(self.engine).find(|it| stored(it).is_ok_and(|value| value == seven))
        })
    }

    pub(in crate::machine) fn is_assignment(&self, term: &Term) -> bool {
        term.kids().first().is_some_and(|name| self.engine.variable_name(name).is_some())
            && self.assignment().is_some_and(|it| term.form() == Some(it.form))
    }

    pub(super) fn assignment_of(&self, term: &Term) -> Option<Assignment> {
        self.assignment().filter(|it| self.engine.signature.belongs(term, it.value))
    }

    /// The first in the grammar that may test this term, with the term in it and what runs that.
    pub(super) fn conditional_on(&self, test: &Term) -> Option<(&Conditional, Term, Evaluator)> {
        let all = self.evaluation.conditionals.get_or_init(|| conditionals(self.engine).collect());
        all.iter().filter(|it| self.engine.signature.belongs(test, it.test)).find_map(|it| {
            let [first, second] = it.branches.clone();
            let whole: Term = self.node(it.form, &[test.clone(), first, second]);
            let evaluator: Evaluator = *self.evaluators_of(&whole).next()?;
            Some((it, whole, evaluator))
        })
    }
}

impl Evaluation<'_> {
    /// What an assignment of it would store, if the rules have one that takes it.
    pub(super) fn assigned(self, term: &Term) -> Option<Result<Term, Fault>> {
        Some(self.assign(self.program.assignment_of(term)?, term))
    }

    fn assign(self, assignment: Assignment, term: &Term) -> Result<Term, Fault> {
        let (program, engine, key) = (self.program, self.program.engine, scratch_variable());
        let whole: Term = program.node(assignment.form, &[key.clone(), term.clone()]);
        let evaluator: &Evaluator =
            program.evaluators_of(&whole).next().ok_or(Fault::Meaningless)?;
        // Some rules assign only to a variable that exists.
        let store = engine.store_in(self.around).cloned().or_else(|| engine.store_of([]));
        let entry = Entry { value: Term::small(0), written: 0 };
        let store = store.and_then(|store| Some(store.as_map()?.with(key.clone(), entry)));
        let around: Vec<Term> = store.into_iter().chain(self.around.iter().cloned()).collect();
        let (slots, fault) =
            match (Evaluation { around: &around, ..self }).run(evaluator, &whole, None)? {
                End::Result(result) => ([result].into_iter().collect(), Fault::Meaningless),
                End::Derived(root) => (root.results.clone(), Fault::Meaningless),
                End::Configuration(last, stuck) => (last.inputs, Fault::Stuck(stuck)),
            };
        let entry = engine.store_in(&slots).and_then(|store| store.as_map()?.get(&key));
        entry.filter(|entry| entry.written > 0).map(|entry| entry.value.clone()).ok_or(fault)
    }

    /// Whether a conditional on it takes its first branch, if the rules have one that takes it.
    pub fn branch(self, test: &Term) -> Option<Result<bool, Fault>> {
        let engine: &Engine = self.program.engine;
        let (conditional, whole, evaluator) = self.program.conditional_on(test)?;
        let only_one_in = |terms: &[&Term]| {
            let [first, second] = conditional.branches.each_ref().map(|branch| {
                let mut parts = terms.iter().flat_map(|term| term.preorder());
                parts.any(|part| part == branch && part.span() == branch.span())
            });
            (first != second).then_some(first)
        };
        let left_in = |goal: &Goal| only_one_in(&goal.inputs.iter().collect::<Vec<_>>());
        let taken = |end: End| match end {
            End::Result(result) => only_one_in(&[&result]).ok_or(Fault::Meaningless),
            End::Derived(root) => {
                let asked = |node: &Derivation| only_one_in(&[engine.subject_of(node)?]);
                (root.premises().find_map(|premise| asked(premise))).ok_or(Fault::Meaningless)
            }
            End::Configuration(last, stuck) => left_in(&last).ok_or(Fault::Stuck(stuck)),
        };
        Some(self.run(&evaluator, &whole, Some(&|goal| left_in(goal).is_some())).and_then(taken))
    }
}
