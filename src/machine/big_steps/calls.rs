//! The calls of a run by big steps alone. A call is a goal, and its arguments are worked out within it.

use super::machine::BigStepMachine;
use super::questions::at_step;
use super::walk::Open;
use crate::engine::Derivation;
use crate::machine::big_step_tree::Node;
use crate::machine::calls::{NAMELESS, arguments_of, name_in};
use crate::machine::outline::is_spelled;
use crate::semantics::{
    Arrival, CallStack, Computed, Contribution, Crossing, Datum, Fate, Interrupted, Invocation,
    Machine, Name, NextStep, ProgramPoint, Read, Replay, Workings,
};
use crate::syntax::Span;
use crate::term::Term;
use rustc_hash::FxHashSet;

fn depth(open: &Open) -> usize {
    open.call.as_ref().map_or(0, |call| call.depth)
}

impl BigStepMachine {
    /// The term of a goal that is a call.
    fn call_in<'m>(&'m self, open: &'m Open) -> Option<&'m Term> {
        self.subject(open).filter(|term| self.program.is_call(term.form()))
    }

    fn function_of(&self, call: &Term) -> Name {
        name_in(&self.program, call.kids()).unwrap_or(NAMELESS.into())
    }

    /// The call whose body is the first of these goals, which run outward: the first code to run that is not in the call itself.
    fn body_of<'m>(&'m self, mut goals: impl Iterator<Item = &'m Open>) -> Option<(usize, Name)> {
        let (tree, engine) = (&self.walk.tree, &self.program.engine);
        let body: &Term = self.subject(goals.next()?)?;
        // The goals on the way to the call, and the premises that those have finished.
        let mut before: Vec<Span> = Vec::new();
        for open in goals {
            let finished = (0..open.finished).filter_map(|index| tree.premise(&open.node, index));
            before.extend(finished.filter_map(|it| Some(tree.subject(&it, engine)?.span())));
            let Some(call) = self.call_in(open) else {
                before.extend(self.subject(open).map(Term::span));
                if before.last().is_some_and(is_spelled) {
                    return None;
                }
                continue;
            };
            let is_elsewhere = |span: &Span| is_spelled(span) && !call.span().holds(*span);
            // A body that is a number stands nowhere.
            let is_number: bool = body.as_integer().is_some()
                && tree.premise(&open.node, open.finished + 1).is_none();
            let is_first: bool =
                (is_elsewhere(&body.span()) || is_number) && !before.iter().any(is_elsewhere);
            return is_first.then(|| (depth(open) - 1, self.function_of(call)));
        }
        None
    }

    /// What a goal's premises made of one of its arguments.
    fn value_of<'m>(&'m self, open: &Open, argument: &'m Term) -> Datum {
        const MOST_NODES: usize = 1000;
        let (tree, engine) = (&self.walk.tree, &self.program.engine);
        let premises: Vec<Node> = (0..).map_while(|at| tree.premise(&open.node, at)).collect();
        let derived = premises.iter().filter_map(|node| match node {
            Node::Derived(node) => Some(&**node),
            Node::Unfinished(_) => None,
        });
        let mut pending: std::collections::VecDeque<&Derivation> = derived.collect();
        let nodes = std::iter::from_fn(|| {
            let node: &Derivation = pending.pop_front()?;
            pending.extend(node.premises().map(|premise| &**premise));
            Some(node)
        });
        let is_it = |node: &&Derivation| {
            engine
                .subject_of(node)
                .is_some_and(|it| it.is_same(argument) && it.span() == argument.span())
        };
        let value: Option<&Term> =
            nodes.take(MOST_NODES).find(is_it).and_then(|it| engine.value_of(it));
        self.program.passed(value.unwrap_or(argument))
    }
}

impl CallStack for BigStepMachine {
    fn crossing(&self) -> Option<Crossing> {
        let asked: usize = self.walk.open().take_while(|it| it.asked == self.walk.step).count();
        let begun = self.walk.open().take(asked).filter(|open| self.call_in(open).is_some());
        let begun: usize = begun.count();
        let first: usize = self.walk.innermost.as_ref().map_or(0, depth) - begun;
        let finished = self.walk.last.as_ref().and_then(|it| self.program.engine.subject_of(it));
        let bodies = self.walk.open().take(asked).filter_map(|open| self.body_of(open.outward()));
        let mut ready: Vec<(usize, Name)> = bodies.collect();
        ready.reverse();
        let crossing = Crossing {
            first,
            before: usize::from(finished.is_some_and(|term| self.program.is_call(term.form()))),
            after: (first..first + begun)
                .map(|at| Arrival::Begun { depth: at + 1, caller: at.checked_sub(1) })
                .collect(),
            ready,
        };
        (crossing.before + begun + crossing.ready.len() > 0).then_some(crossing)
    }

    fn innermost(&self) -> Option<usize> {
        Some(self.call()?.depth - 1)
    }

    fn running_since(&self, position: usize) -> Option<u64> {
        let mut calls = self.walk.open().map_while(|open| open.call.as_ref());
        Some(
            calls.find(|call| call.depth <= position + 1).filter(|it| it.depth > position)?.entered,
        )
    }
}

pub fn invocation(
    step: u64,
    position: usize,
    run: &mut dyn Replay,
) -> Result<Invocation, Interrupted> {
    at_step(run, step, |at| {
        let mut calls = at.walk.open().filter(|open| depth(open) == position + 1);
        let (open, call) = calls.find_map(|open| Some((open, at.call_in(open)?)))?;
        let arguments = arguments_of(&at.program, call).into_iter();
        Some(Invocation {
            function: at.function_of(call),
            arguments: arguments.map(|argument| at.value_of(open, argument)).collect(),
            site: call.span(),
        })
    })
}

pub fn fate(step: u64, run: &mut dyn Replay) -> Result<Fate, Interrupted> {
    at_step(run, step - 1, |at| {
        let value: Option<&Term> = at.program.engine.value_of(at.walk.next()?);
        Some(Fate::Returned(value.map_or(Datum::Nothing, |value| at.program.passed(value))))
    })
}

/// It is all that happened on the way to the node that the step finishes.
pub fn workings(of: Computed, step: u64, run: &mut dyn Replay) -> Result<Workings, Interrupted> {
    let is_result: bool = matches!(of, Computed::Result);
    let (span, first, own) = at_step(run, step - 1, |at| {
        let open: &Open = at.walk.innermost.as_ref()?;
        // A result comes from the body, which is the last premise. The arguments count by way of the parameters.
        let body = at.walk.next()?.premises().next_back().filter(|_| is_result);
        let span = body.and_then(|it| at.program.engine.subject_of(it)).map(Term::span);
        let own: usize = depth(open) - usize::from(at.call_in(open).is_some() && !is_result);
        let first: u64 = body.map_or(open.asked, |body| step - 1 - body.size);
        Some((span.filter(is_spelled).or(at.span())?, first, own))
    })?;
    let (mut contributions, mut seen): (Vec<Contribution>, FxHashSet<(String, u64)>) =
        Default::default();
    run.find(first, step - 1 - u64::from(is_result && step > 1), &mut |at| {
        let Some((at, open)) =
            BigStepMachine::of(at).and_then(|at| Some((at, at.walk.innermost.as_ref()?)))
        else {
            return false;
        };
        if depth(open) == own + 1 && at.call_in(open).is_some() {
            contributions.push(Contribution::Call { ended: at.step() + 1, position: own });
        } else if depth(open) == own {
            let is_new = |read: &Read| {
                (is_result || read.binding.written <= first)
                    && seen.insert((read.place.clone(), read.binding.written))
            };
            let reads = at.reads().into_iter().filter(is_new);
            contributions.extend(reads.map(|read| Contribution::Read { read, at: at.step() }));
        }
        false
    })?;
    Ok(Workings { span, step: if is_result { step - 1 } else { step }, contributions })
}
