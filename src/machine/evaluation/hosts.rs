//! Statements that evaluate an expression on the debugger's behalf.
//!
//! An abstract machine has no judgement for `x + 1` alone, but it runs `t := x + 1`. And whether `1` or `tt` is true
//! shows in the branch that a conditional takes. Both forms are known by what the rules do with them.

use super::evaluators::{evaluators, forms_of, is_phrase};
use crate::engine::Engine;
use crate::syntax::Span;
use crate::term::{FormId, Origin, Shape, SortId, Term};

/// A form of a name and an expression, which stores the value of the one under the other.
#[derive(Clone, Copy)]
pub struct Assignment {
    pub(super) form: FormId,
    pub(super) value: SortId,
}

/// A form of a test and two branches.
pub struct Conditional {
    pub(super) form: FormId,
    pub(super) test: SortId,
    /// Two terms that do nothing, and can be told from each other and from all that a test holds.
    pub(super) branches: [Term; 2],
}

/// The variable that a host assigns to, which no program can spell.
pub fn scratch_variable() -> Term {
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

/// The forms that have the shape of an assignment.
pub fn assignments(engine: &Engine) -> impl Iterator<Item = Assignment> {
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

pub fn conditionals(engine: &Engine) -> impl Iterator<Item = Conditional> {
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

fn hosted_sorts(engine: &Engine) -> impl Iterator<Item = SortId> {
    assignments(engine).map(|it| it.value).chain(conditionals(engine).map(|it| it.test))
}

/// The sorts that a typed expression may be of, in the order to try them: the program's comes after all but its own subsorts.
/// Tried first, a subsort such as `head ::= x | e e` would read `λx. x x` as `(λx. x) x`.
pub fn expression_sorts(engine: &Engine) -> Vec<SortId> {
    let evaluated = evaluators(engine).into_iter().map(|it| it.sort());
    let mut sorts: Vec<SortId> = Vec::new();
    for sort in evaluated.chain(hosted_sorts(engine)) {
        if !sorts.contains(&sort) {
            sorts.push(sort);
        }
    }
    if let Some(&program) = sorts.first() {
        let is_subsort = |sort: SortId| engine.definition.is_subsort(sort, program);
        sorts.sort_by_key(|&sort| match sort {
            _ if sort == program => 1,
            _ if is_subsort(sort) => 2,
            _ => 0,
        });
    }
    sorts
}
