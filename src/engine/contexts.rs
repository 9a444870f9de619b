//! Evaluation contexts: the ways that their productions lead into a term.

use super::Engine;
use super::derivation::Path;
use crate::definition::{Grammar, Schema, Variable, VariableId};
use crate::term::{FormId, Shape, SortId, Term};
use smallvec::SmallVec;

/// A production of a context: a form with the hole somewhere in one operand.
#[derive(Clone)]
pub(super) struct Way {
    pub form: FormId,
    pub sorts: Vec<SortId>,
    pub operand: usize,
}

/// What a sort is as a context, with the productions of the sorts that it includes.
#[derive(Clone, Default)]
pub(super) struct Context {
    pub holds_hole: bool,
    /// Whether the hole alone is one.
    pub has_hole: bool,
    pub ways: Vec<Way>,
}

/// By sort.
pub(super) fn contexts(grammar: &Grammar) -> Vec<Context> {
    // A value may hold a continuation, and is no context for that: only nameless sorts are taken on trust.
    let may_be = |sort: SortId| {
        grammar.sorts[sort.index()].is_context || grammar.sorts[sort.index()].roots.is_empty()
    };
    let mut contexts: Vec<Context> = vec![Context::default(); grammar.sorts.len()];
    let productions = || grammar.productions.iter().filter(|production| may_be(production.sort));
    loop {
        let holds = |sort: &SortId| contexts[sort.index()].holds_hole;
        let found = productions().find(|production| {
            !holds(&production.sort)
                && match &production.shape {
                    Shape::Sort(sort) => holds(sort),
                    Shape::Form(form, kids) => *form == FormId::HOLE || kids.iter().any(holds),
                    _ => false,
                }
        });
        let Some(production) = found else { break };
        contexts[production.sort.index()].holds_hole = true;
    }
    for index in
        (0..contexts.len()).filter(|&index| contexts[index].holds_hole).collect::<Vec<usize>>()
    {
        let mut included: Vec<SortId> = vec![SortId(index as u32)];
        let mut next: usize = 0;
        while let Some(&sort) = included.get(next) {
            next += 1;
            for production in productions().filter(|production| production.sort == sort) {
                match &production.shape {
                    Shape::Sort(other) if !included.contains(other) => included.push(*other),
                    Shape::Form(FormId::HOLE, _) => contexts[index].has_hole = true,
                    Shape::Form(form, sorts) => {
                        let operand: Option<usize> =
                            sorts.iter().position(|kid| contexts[kid.index()].holds_hole);
                        contexts[index].ways.extend(operand.map(|operand| Way {
                            form: *form,
                            sorts: sorts.clone(),
                            operand,
                        }));
                    }
                    _ => {}
                }
            }
        }
    }
    contexts
}

/// Whether a context of this sort in the hole of another is one too.
pub(super) fn composes(contexts: &[Context], sort: SortId) -> bool {
    let mut reached: Vec<SortId> = vec![sort];
    let mut next: usize = 0;
    while let Some(&from) = reached.get(next) {
        next += 1;
        for way in &contexts[from.index()].ways {
            if !reached.contains(&way.sorts[way.operand]) {
                reached.push(way.sorts[way.operand]);
            }
        }
    }
    reached.iter().all(|&other| contexts[other.index()].has_hole == (other == sort))
}

impl Engine {
    /// The sorts of context that may go on in one operand of a term, where one of `sorts` has come as far as the term.
    /// With `wanted`, only those that lead on to a term of that sort.
    #[inline]
    pub(super) fn contexts_at(
        &self,
        sorts: &[SortId],
        term: &Term,
        operand: usize,
        wanted: Option<SortId>,
    ) -> SmallVec<[SortId; 2]> {
        let mut inside: SmallVec<[SortId; 2]> = SmallVec::new();
        for way in sorts.iter().flat_map(|sort| &self.contexts[sort.index()].ways) {
            if Some(way.form) != term.form()
                || way.operand != operand
                || inside.contains(&way.sorts[operand])
            {
                continue;
            }
            let fits = |(index, (kid, &sort)): (usize, (&Term, &SortId))| match index == operand {
                true => wanted
                    .and_then(|wanted| self.plugged.get(&(sort, wanted)))
                    .is_none_or(|&whole| self.signature.belongs(kid, whole)),
                false => self.signature.belongs(kid, sort),
            };
            if term.kids().iter().zip(&way.sorts).enumerate().all(fits) {
                inside.push(way.sorts[operand]);
            }
        }
        inside
    }

    /// The way to the hole of a context.
    pub fn hole_path(&self, mut sort: SortId, mut context: &Term) -> Path {
        let mut path: Path = Path::new();
        while let Some(way) = self.contexts[sort.index()].ways.iter().find(|way| {
            Some(way.form) == context.form()
                && context
                    .kids()
                    .iter()
                    .zip(&way.sorts)
                    .all(|(kid, &sort)| self.signature.belongs(kid, sort))
        }) {
            path.push(way.operand);
            (sort, context) = (way.sorts[way.operand], &context.kids()[way.operand]);
        }
        path
    }

    /// The first term on a way, with `inner` in place of what the way leads to.
    pub fn rebuild(&self, way: &[(&Term, usize)], inner: Term) -> Term {
        way.iter().rev().fold(inner, |kid, (parent, operand)| match parent {
            Term::Node(parent) => self.signature.with_kid(parent, *operand, kid),
            _ => kid,
        })
    }

    /// The way to where a metavariable stands in what a pattern has matched.
    pub(super) fn locate<'t>(
        &self,
        pattern: &Schema,
        wanted: VariableId,
        variables: &[Variable],
        bound: &dyn Fn(VariableId) -> Option<&'t Term>,
    ) -> Option<Path> {
        let within = |inner: &Schema| self.locate(inner, wanted, variables, bound);
        let (rest, mut path): (Path, Path) = match pattern {
            Schema::Variable(id) => return (*id == wanted).then(Path::new),
            Schema::Form(_, operands) | Schema::Infix(_, operands) => {
                operands.iter().enumerate().find_map(|(operand, inner)| {
                    Some((within(inner)?, smallvec::smallvec![operand]))
                })?
            }
            Schema::Stretch(_, stretch, rest) => {
                (within(rest)?, self.elements(bound(*stretch)?).map(|_| 1).collect())
            }
            Schema::Plug(context, inner) => {
                (within(inner)?, self.hole_path(variables[*context].sort, bound(*context)?))
            }
            _ => return None,
        };
        path.extend(rest);
        Some(path)
    }
}
