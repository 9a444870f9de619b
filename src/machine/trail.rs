//! The steps that a run has taken in one term, such as an assignment, since it came to it.

use super::position::Enclosing;
use super::{RuleMachine, RuleProgram};
use crate::engine::follow;
use crate::semantics::{CallStack, Interrupted, Machine, Replay};
use crate::term::{Origin, Term};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

pub struct Trail<'p> {
    program: &'p RuleProgram,
    /// With no form, it is whatever stands in that place.
    term: Enclosing,
    /// A configuration whose redex is in it.
    last: u64,
    /// Where threads take turns, the configurations whose redex is in it. Otherwise they follow each other.
    among_threads: Option<BTreeSet<u64>>,
}

/// The started copies of a term in one configuration, which are numbered from the left. Threads may run the same code.
struct Copies {
    count: usize,
    /// The numbers of those that the redex is in, each with whether it has yet to start.
    around: Vec<(usize, bool)>,
    /// The number of the first that the next step may begin or end.
    at_redex: usize,
}

pub fn depth(at: &RuleMachine) -> u32 {
    at.position().calls(&at.program)
}

impl<'p> Trail<'p> {
    pub fn of(
        program: &'p RuleProgram,
        term: Enclosing,
        last: u64,
        run: &mut dyn Replay,
    ) -> Result<Trail<'p>, Interrupted> {
        let mut trail = Trail { program, term, last, among_threads: None };
        let has_threads = |at: &RuleMachine| at.may_have_threads() && !term.is_unstarted;
        if run.find(last, last, &mut |at| RuleMachine::of(at).is_some_and(has_threads))?.is_some() {
            trail.among_threads = Some(trail.follow_among_threads(run)?);
        }
        Ok(trail)
    }

    /// Whether the redex is in the term. Without threads, that is right only for the configurations since the run came to it.
    pub fn holds(&self, at: &RuleMachine) -> bool {
        if let Some(own) = &self.among_threads {
            return own.contains(&at.step());
        }
        let (position, own) = (at.position(), self.term);
        let mut enclosing =
            position.enclosing(self.program).take_while(|term| term.calls >= own.calls);
        enclosing.any(|term| {
            (term.span, term.calls) == (own.span, own.calls)
                && own.form.is_none_or(|form| term.form == Some(form))
        })
    }

    /// Whether the step from a configuration is another thread's, and the trail goes back further.
    pub fn passes_over(&self, step: u64) -> bool {
        (self.among_threads.as_ref())
            .is_some_and(|own| !own.contains(&step) && own.first().is_some_and(|&it| it < step))
    }

    /// Shows its configurations in order; those in the calls that it makes only if `into_calls`.
    pub fn visit(
        &self,
        into_calls: bool,
        run: &mut dyn Replay,
        mut see: impl FnMut(&RuleMachine),
    ) -> Result<(), Interrupted> {
        for stretch in self.stretches(into_calls, run)?.into_iter().rev() {
            run.find(*stretch.start(), *stretch.end(), &mut |at| {
                let is_wanted = |at: &&RuleMachine| {
                    !self.passes_over(at.step()) && (into_calls || depth(at) <= self.term.calls)
                };
                RuleMachine::of(at).filter(is_wanted).into_iter().for_each(&mut see);
                false
            })?;
        }
        Ok(())
    }

    /// Latest first. It leaps over the calls that are not wanted, however long they were.
    fn stretches(
        &self,
        into_calls: bool,
        run: &mut dyn Replay,
    ) -> Result<Vec<RangeInclusive<u64>>, Interrupted> {
        match &self.among_threads {
            Some(own) => return Ok(vec![own.first().map_or(self.last, |&it| it)..=self.last]),
            None if self.term.is_unstarted => return Ok(vec![self.last..=self.last]),
            None => {}
        }
        let (mut stretches, mut end) = (Vec::new(), Some(self.last));
        while let Some(last) = end.take() {
            let is_deeper = |at: &RuleMachine| !into_calls && depth(at) > self.term.calls;
            let mut is_outside = |at: &dyn Machine| {
                RuleMachine::of(at).is_none_or(|at| is_deeper(at) || !self.holds(at))
            };
            let outside: Option<u64> = run.rfind(last, &mut is_outside)?;
            stretches.push(outside.map_or(0, |step| step + 1)..=last);
            let Some(outside) = outside else { break };
            run.find(outside, outside, &mut |at| {
                let in_call = RuleMachine::of(at).filter(|at| is_deeper(at) && self.holds(at));
                end = in_call
                    .and_then(|at| at.running_since(self.term.calls as usize)?.checked_sub(1));
                true
            })?;
        }
        Ok(stretches)
    }

    /// Goes back from the last configuration, and keeps track of which copy of the term is this one.
    fn follow_among_threads(&self, run: &mut dyn Replay) -> Result<BTreeSet<u64>, Interrupted> {
        let mut has_none =
            |at: &dyn Machine| RuleMachine::of(at).is_none_or(|at| self.copies(at).count == 0);
        let first: u64 = run.rfind(self.last, &mut has_none)?.unwrap_or(0);
        let mut all: Vec<Copies> = Vec::new();
        run.find(first, self.last, &mut |at| {
            all.extend(RuleMachine::of(at).map(|at| self.copies(at)));
            false
        })?;
        let mut own: BTreeSet<u64> = BTreeSet::from([self.last]);
        let Some(&(mut number, _)) = all.last().and_then(|copies| copies.around.last()) else {
            return Ok(own);
        };
        for (offset, pair) in all.windows(2).enumerate().rev() {
            let (before, begun) = (&pair[0], pair[1].count.saturating_sub(pair[0].count));
            let is_new: bool = (before.at_redex..before.at_redex + begun).contains(&number);
            if number >= before.at_redex + begun {
                number = number + before.count - pair[1].count;
            }
            if before.around.contains(&(number, is_new)) {
                own.insert(first + offset as u64);
            }
            if is_new {
                break;
            }
        }
        Ok(own)
    }

    fn copies(&self, at: &RuleMachine) -> Copies {
        let (program, engine, state) = (self.program, &self.program.engine, at.state());
        let is_it = |term: &Term| {
            term.span() == self.term.span && self.term.form.is_none_or(|it| term.form() == Some(it))
        };
        let count = |terms: &[Term]| {
            terms.iter().flat_map(|it| program.started(it)).filter(|(it, _)| is_it(it)).count()
        };
        let mut path: Vec<usize> = state.focus.frames().map(|frame| frame.operand).collect();
        path.reverse();
        path.extend(state.step(program).map(|step| engine.redex_path(step)).unwrap_or_default());
        let whole = state.focus.whole(engine);
        let subject: Option<&Term> = engine.subject(whole.relation, &whole.inputs);
        let mut copies = Copies { count: 0, around: Vec::new(), at_redex: 0 };
        let Some(subject) = subject else { return copies };
        copies.count = count(std::slice::from_ref(subject));
        for (level, term) in follow(subject, &path).enumerate() {
            let is_unstarted: bool = term.origin() == Origin::Written;
            copies.around.extend(is_it(term).then_some((copies.at_redex, is_unstarted)));
            if let Some(&operand) = path.get(level) {
                copies.at_redex += usize::from(is_it(term) && !is_unstarted);
                copies.at_redex += count(term.kids().get(..operand).unwrap_or_default());
            }
        }
        copies
    }
}
