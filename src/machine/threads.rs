//! Which thread a step belongs to. Threads are numbered as they stand in the source.

use super::outline::is_spelled;
use crate::definition::{Rule, Schema};
use crate::engine::{Derivation, Engine, Focus, follow, parts};
use crate::semantics::Thread;
use crate::syntax::Span;
use crate::term::{FormId, Shape, SortId, Term};

#[derive(Default)]
pub(super) struct Threads {
    /// The forms, such as `e par e`, in more than one of whose operands a step may be taken.
    parallel: Vec<FormId>,
    forks: Vec<Fork>,
    /// Each thread's text, ordered by start.
    threads: Vec<Span>,
    /// Each parallel form of the source, with its operands.
    written: Vec<(Span, Vec<Span>)>,
}

/// A rule such as `spawn e → e beside false`.
struct Fork {
    form: FormId,
    body: usize,
    /// The parallel form that it makes, and the operand of it that the body becomes.
    becomes: (FormId, usize),
}

/// A term on the way to a redex, and the operand that the way goes on into.
struct Turn {
    form: Option<FormId>,
    span: Span,
    operand: Option<usize>,
}

impl Threads {
    /// Without a store to share there is only a choice of orders, and no thread.
    pub(super) fn of(engine: &Engine, program: &Term) -> Threads {
        let parallel: Vec<FormId> = parallel_forms(engine);
        if parallel.is_empty() || engine.store_sort().is_none() {
            return Threads::default();
        }
        let rules = engine.definition.rules.iter();
        let forks: Vec<Fork> = rules.filter_map(|it| fork(engine, it, &parallel)).collect();
        let is_parallel = |term: &&Term| term.form().is_some_and(|it| parallel.contains(&it));
        let (mut threads, mut written) = (Vec::new(), Vec::new());
        for term in program.preorder() {
            if is_parallel(&term) {
                threads.extend(term.kids().iter().filter(|it| !is_parallel(it)).map(Term::span));
                written.push((term.span(), term.kids().iter().map(Term::span).collect()));
            }
            let forked = forks.iter().filter(|it| Some(it.form) == term.form());
            threads.extend(forked.map(|it| term.kids()[it.body].span()));
        }
        threads.retain(is_spelled);
        threads.sort_by_key(|span| (span.start, u32::MAX - span.end));
        threads.dedup();
        Threads { parallel, forks, threads, written }
    }

    /// `step` is one of the steps of the focus's goal.
    pub(super) fn taking(
        &self,
        engine: &Engine,
        focus: &Focus,
        step: &Derivation,
    ) -> Option<Thread> {
        self.threads.first()?;
        let mut way: Vec<Turn> = (focus.frames())
            .map(|it| Turn {
                form: Some(it.parent.form),
                span: it.parent.span,
                operand: Some(it.operand),
            })
            .collect();
        way.reverse();
        let path: Vec<usize> = engine.redex_path(step);
        way.extend(follow(engine.subject_of(step)?, &path).enumerate().map(|(depth, term)| Turn {
            form: term.form(),
            span: term.span(),
            operand: path.get(depth).copied(),
        }));
        let mut is_main: bool = false;
        for (depth, turn) in way.iter().enumerate().rev() {
            let Some(place) =
                turn.form.zip(turn.operand).filter(|it| self.parallel.contains(&it.0))
            else {
                continue;
            };
            let below: &[Turn] = &way[depth + 1..];
            if self.forks.iter().any(|it| it.becomes == place) {
                return self.holding(below, None);
            } else if self.forks.iter().any(|it| it.becomes.0 == place.0) {
                is_main = true;
            } else {
                let operands = self.written.iter().find(|(span, _)| *span == turn.span);
                let operand: Option<Span> = operands.and_then(|it| it.1.get(place.1).copied());
                return self.holding(below, operand).or_else(|| self.number(operand?));
            }
        }
        // Some rules drop a `par` when one side has finished. A call may lead to a thread's text from anywhere.
        let is_call =
            |it: &Turn| it.form.is_some_and(|form| engine.definition.calls.contains(&form));
        match is_main {
            true => Some(Thread::Main),
            false if self.forks.is_empty() && !way.iter().any(is_call) => self.holding(&way, None),
            false => None,
        }
    }

    fn number(&self, text: Span) -> Option<Thread> {
        self.threads.iter().position(|&it| it == text).map(|index| Thread::Numbered(index + 1))
    }

    /// The innermost thread whose text has the first of these terms that any has. Only those `within` a span count.
    fn holding(&self, way: &[Turn], within: Option<Span>) -> Option<Thread> {
        let holds = |outer: Span, inner: Span| outer.start <= inner.start && inner.end <= outer.end;
        let threads = || self.threads.iter().filter(|&&it| within.is_none_or(|all| holds(all, it)));
        let mut spans = way.iter().map(|turn| turn.span).filter(is_spelled);
        self.number(*spans.find_map(|span| threads().rfind(|&&it| holds(it, span)))?)
    }
}

/// The forms that pass steps up from several operands whatever the others are. Those that then compute with their
/// operands, or are values, only leave an order of evaluation open.
fn parallel_forms(engine: &Engine) -> Vec<FormId> {
    let (definition, grammar) = (&engine.definition, &engine.definition.grammar);
    let Some((run, programs)) = definition.run.as_ref().zip(engine.program_sort()) else {
        return Vec::new();
    };
    let rules = || {
        definition.rules.iter().enumerate().filter(|it| it.1.conclusion.relation == run.relation)
    };
    let mut open: Vec<(FormId, usize)> = Vec::new();
    let mut note = |form: FormId, hole: Option<usize>, sorts: &[SortId]| {
        let is_free =
            |hole: &usize| sorts.iter().enumerate().all(|(at, &it)| at == *hole || it == programs);
        open.extend(hole.filter(is_free).map(|hole| (form, hole)));
    };
    for (_, rule) in
        rules().filter(|&(id, rule)| engine.is_context_rule(id) && rule.premises.len() == 1)
    {
        let stepped =
            rule.premises[0].judgements().next().and_then(|it| engine.subject_pattern(it));
        let sort = |operand: &Schema| match operand {
            Schema::Variable(id) => rule.variables[*id].sort,
            _ => SortId::ANY,
        };
        match engine.subject_pattern(&rule.conclusion) {
            Some(Schema::Form(form, operands)) => {
                let sorts: Vec<SortId> = operands.iter().map(sort).collect();
                note(*form, operands.iter().position(|it| Some(it) == stepped), &sorts);
            }
            Some(Schema::Plug(context, _)) => {
                let context: SortId = rule.variables[*context].sort;
                for production in grammar.productions.iter().filter(|it| it.sort == context) {
                    if let Shape::Form(form, sorts) = &production.shape {
                        note(*form, sorts.iter().position(|&it| it == context), sorts);
                    }
                }
            }
            _ => {}
        }
    }
    let is_value = |form: FormId| {
        let mut productions = grammar.productions.iter();
        productions.any(|it| {
            engine.is_v(it.sort) && matches!(it.shape, Shape::Form(own, _) if own == form)
        })
    };
    let computes = |form: FormId| {
        rules().filter(|&(id, _)| !engine.is_context_rule(id)).any(|(_, rule)| {
            let mut results = rule.conclusion.results.iter().flat_map(parts);
            matches!(engine.subject_pattern(&rule.conclusion), Some(Schema::Form(own, _)) if *own == form)
                && (!rule.premises.is_empty() || results.any(|it| matches!(it, Schema::Computed(..))))
        })
    };
    let has_second =
        |&&(form, hole): &&(FormId, usize)| open.iter().any(|it| it.0 == form && it.1 > hole);
    let forms = open.iter().filter(has_second).map(|&(form, _)| form);
    forms.filter(|&form| !is_value(form) && !computes(form)).collect()
}

fn fork(engine: &Engine, rule: &Rule, parallel: &[FormId]) -> Option<Fork> {
    let Schema::Form(form, operands) = engine.subject_pattern(&rule.conclusion)? else {
        return None;
    };
    let Schema::Form(made, threads) = engine.subject_after(&rule.conclusion)? else {
        return None;
    };
    let body: usize = operands.iter().position(|it| threads.contains(it))?;
    let becomes: (FormId, usize) = (*made, threads.iter().position(|it| *it == operands[body])?);
    (parallel.contains(made) && !parallel.contains(form) && operands.len() == 1).then_some(Fork {
        form: *form,
        body,
        becomes,
    })
}
