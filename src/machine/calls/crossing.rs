//! Which calls a step begins and ends: those that differ between the part that it rewrites and what it puts there.

use super::operands::name_in;
use crate::engine::{Derivation, Frame, Goal, follow};
use crate::machine::Setup;
use crate::machine::state::State;
use crate::semantics::{Arrival, Crossing};
use crate::term::Term;

/// The running calls that lie before some part of a term, or around it.
#[derive(Clone, Copy, Default)]
pub struct Way {
    /// How many there are, which is the position of the first one in that part.
    pub count: usize,
    /// How many are around it, and the position of the innermost of those.
    pub depth: usize,
    pub caller: Option<usize>,
}

impl Way {
    /// Goes down through the frames and then through each term by its operand.
    pub fn through<'t>(
        program: &Setup,
        frames: Option<&'t Frame>,
        terms: impl Iterator<Item = (&'t Term, usize)>,
        has_threads: bool,
    ) -> Way {
        let mut way = Way::default();
        let pass = |way: &mut Way, is_call: bool, left: &[Term]| {
            if is_call {
                *way = Way { count: way.count + 1, depth: way.depth + 1, caller: Some(way.count) };
            }
            let beside = left.iter().filter(|_| has_threads).flat_map(|it| program.started(it));
            way.count += beside.filter(|(term, _)| program.is_call(term.form())).count();
        };
        if has_threads {
            let all: Vec<&Frame> =
                std::iter::successors(frames, |it| it.outer.as_deref()).collect();
            for Frame { parent, operand, .. } in all.into_iter().rev() {
                pass(&mut way, program.is_call(Some(parent.form)), &parent.kids()[..*operand]);
            }
        } else {
            let depth: usize = frames.map_or(0, |frame| frame.calls as usize);
            way = Way { count: depth, depth, caller: depth.checked_sub(1) };
        }
        for (term, operand) in terms {
            let left: &[Term] = term.kids().get(..operand).unwrap_or_default();
            pass(&mut way, program.is_call(term.form()), left);
        }
        way
    }
}

/// A step, as the part of the term that it replaces.
pub struct Rewrite<'s> {
    pub step: &'s Derivation,
    pub frames: Option<&'s Frame>,
    /// The way from the step's subject to the part.
    pub path: Vec<usize>,
    pub before: &'s Term,
    /// A step may leave no term.
    pub after: Option<Term>,
}

impl<'s> Rewrite<'s> {
    pub fn of(program: &Setup, step: &'s Derivation, frames: Option<&'s Frame>) -> Option<Self> {
        let engine = &program.engine;
        let (path, next): (Vec<usize>, Goal) = (engine.result_path(step), engine.after(step));
        let before: &Term = follow(engine.subject_of(step)?, &path).last()?;
        let after: Option<Term> = (engine.subject(next.relation, &next.inputs))
            .and_then(|subject| follow(subject, &path).nth(path.len()).cloned());
        Some(Rewrite { step, frames, path, before, after })
    }

    pub fn way(&self, program: &Setup, has_threads: bool) -> Way {
        let subject: Option<&Term> = program.engine.subject_of(self.step);
        let terms = subject.into_iter().flat_map(|subject| follow(subject, &self.path));
        Way::through(program, self.frames, terms.zip(self.path.iter().copied()), has_threads)
    }

    /// The calls that were running in the part, each with whether the redex is in it or is it.
    pub fn calls_before(&self, program: &Setup) -> Vec<(&'s Term, bool)> {
        let to_redex: Vec<usize> = program.engine.redex_path(self.step);
        let rest: &[usize] = to_redex.get(self.path.len()..).unwrap_or_default();
        let is_call = |term: &&Term| program.is_call(term.form());
        let around: Vec<&Term> = follow(self.before, rest).filter(is_call).collect();
        let mut calls: Vec<&Term> =
            program.started(self.before).map(|(term, _)| term).filter(is_call).collect();
        // One that the source has runs from the moment at which the redex is in it.
        let is_among = |term: &Term, all: &[&Term]| all.iter().any(|other| other.is_same(term));
        for call in &around {
            if !is_among(call, &calls) {
                calls.push(call);
            }
        }
        calls.into_iter().map(|call| (call, is_among(call, &around))).collect()
    }

    /// The calls in what the step put there, each with its depth in that.
    pub fn calls_after(&self, program: &Setup) -> Vec<(&Term, usize)> {
        let started = self.after.iter().flat_map(|after| program.started(after));
        started.filter(|(term, _)| program.is_call(term.form())).collect()
    }

    pub fn crossing(&self, program: &Setup, has_threads: bool) -> Option<Crossing> {
        let (old, new) = (self.calls_before(program), self.calls_after(program));
        let bound = self.binds_last(program);
        if old.is_empty() && new.is_empty() && bound.is_none() {
            return None;
        }
        let way: Way = self.way(program, has_threads);
        let mut crossing = Crossing { first: way.count, before: old.len(), ..Crossing::default() };
        crossing.ready.extend(way.caller.zip(bound));
        // The calls that the one in hand lies in, by their depths in the term and their positions.
        let mut around: Vec<(usize, usize)> = Vec::new();
        for (position, &(call, level)) in (way.count..).zip(&new) {
            while around.pop_if(|(outer, _)| *outer >= level).is_some() {}
            // A rule that builds the call again around its redex goes on with the same one.
            let is_it = |&(was, holds_redex): &(&Term, bool)| {
                was.is_same(call)
                    || (holds_redex
                        && (was.span(), name_in(program, was.kids()))
                            == (call.span(), name_in(program, call.kids())))
            };
            let kept = (way.count..).zip(&old).filter(|(_, was)| is_it(was));
            let kept: Option<Arrival> =
                kept.map(|(at, _)| Arrival::Kept(at)).find(|it| !crossing.after.contains(it));
            if kept.is_none() && !program.has_yet_to_bind(call) {
                crossing.ready.push((position, self.function_of(program, call)));
            }
            crossing.after.push(kept.unwrap_or(Arrival::Begun {
                depth: way.depth + around.len() + 1,
                caller: around.last().map(|&(_, position)| position).or(way.caller),
            }));
            around.push((level, position));
        }
        Some(crossing)
    }
}

impl State {
    /// As [`CallStack::crossing`](crate::semantics::CallStack::crossing). No integer affects it.
    pub fn crossing(&self, program: &Setup, has_threads: bool) -> Option<Crossing> {
        if !program.has_calls() {
            return None;
        }
        let last = self.last.as_ref();
        let last = last.and_then(|(step, frames)| Rewrite::of(program, step, frames.as_deref()));
        let mut crossing: Option<Crossing> = last.and_then(|it| it.crossing(program, has_threads));
        // No step begins a call that the source has, so it begins when the run comes to it.
        let mut written = self.unstarted_calls(program);
        while let Some((position, depth, function)) = written.pop() {
            let all = crossing.get_or_insert(Crossing { first: position, ..Crossing::default() });
            if all.first + all.after.len() == position {
                let caller: Option<usize> = position.checked_sub(1).filter(|_| depth > 1);
                all.after.push(Arrival::Begun { depth, caller });
                all.ready.push((position, function));
            }
        }
        crossing
    }
}
