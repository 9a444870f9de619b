//! A configuration, held open at the part in which its next step lies, so that a step costs the same at any depth.
//!
//! Take `x := 1 + 2; y`. The goal is about `1 + 2`, and two frames wait for it: `x := □` and `□; y`. A step puts `3` in the
//! goal. That changes its sorts, so the nearest frame closes to `x := 3`; the sorts of `□; y` are as before, so it stays open.

use super::attempt::Attempt;
use super::candidates::Descent;
use super::congruence::{Congruence, only_step};
use super::contexts::Route;
use super::derivation::{Derivation, Derivations, Path};
use super::goal::{Goal, RuleFilter};
use super::layout::Address;
use super::limits::Halt;
use super::prepared::Engine;
use super::routes::Turns;
use super::search::{Cut, Search, had_enough};
use crate::definition::{Condition, RuleId};
use crate::term::{Entry, Node, SortSet, Term};
use std::cmp::Ordering;
use std::rc::Rc;

/// A term around the goal's, with one operand open.
#[derive(Clone)]
pub struct Frame {
    /// The term as it was when the frame was opened: its open operand is out of date.
    pub parent: Rc<Node>,
    pub operand: usize,
    /// The context rule that leads through it; none in an evaluation context.
    pub rule: Option<RuleId>,
    /// Whether the next frame out belongs to the same rule or production, so that they close together.
    pub is_inner: bool,
    /// What was left of the route that it lies on, if sorts decided that.
    pub(super) route: Option<Route>,
    /// Whether it stays open for as long as its own sorts stay, and not only for as long as its operand's do.
    pub(super) is_told_by_sorts: bool,
    /// Whether it, or a frame further out, passes up only steps that change nothing but the term.
    pub(super) freezes: bool,
    /// The goal that it was opened in, if that differs from the one inside it by more than its term.
    pub above: Option<Rc<Goal>>,
    /// How many frames it is within, and itself.
    pub depth: u32,
    /// How many of those are calls.
    pub calls: u32,
    pub outer: Option<Rc<Frame>>,
}

impl Frame {
    /// The sorts of its term, with one of these sorts in the open operand.
    #[inline]
    pub(super) fn sorts_with(&self, engine: &Engine, open: SortSet) -> SortSet {
        let operands = self.parent.kids().iter().enumerate().map(|(operand, kid)| {
            if operand == self.operand { open } else { engine.signature.sorts_of(kid) }
        });
        engine.signature.sorts_of_node(self.parent.form, operands)
    }
}

/// What the frames that one rule or production opens have in common.
#[derive(Default)]
struct Opening {
    rule: Option<RuleId>,
    is_told_by_sorts: bool,
    /// Whether they go on from frames of the same rule or production.
    is_within: bool,
    /// The premise's goal, if that has been built.
    below: Option<Goal>,
}

/// Frames are dropped without recursion, since there are as many as the term is deep.
impl Drop for Frame {
    #[inline]
    fn drop(&mut self) {
        let mut outer: Option<Rc<Frame>> = self.outer.take();
        while let Some(frame) = outer.as_mut().and_then(Rc::get_mut) {
            outer = frame.outer.take();
        }
    }
}

/// A goal with the frames around it. It is cheap to clone, whatever its depth.
#[derive(Clone)]
pub struct Focus {
    pub goal: Goal,
    pub innermost: Option<Rc<Frame>>,
    /// How many of the frames were open when the last step was taken. Those within them are new.
    pub settled: u32,
}

impl Focus {
    pub fn new(goal: Goal) -> Focus {
        Focus { goal, innermost: None, settled: 0 }
    }

    /// The frames, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.innermost.as_deref(), |frame| frame.outer.as_deref())
    }

    #[inline]
    pub fn depth(&self) -> u32 {
        self.innermost.as_ref().map_or(0, |frame| frame.depth)
    }

    /// The whole configuration.
    pub fn whole(&self, engine: &Engine) -> Goal {
        self.widened(engine, usize::MAX).goal
    }

    /// The same configuration, with at least that many frames closed if it has them.
    pub fn widened(&self, engine: &Engine, frames: usize) -> Focus {
        let mut wider: Focus = self.clone();
        let depth: usize = (self.depth() as usize).saturating_sub(frames);
        while wider.depth() as usize > depth {
            wider.close(engine);
        }
        wider
    }

    /// Every step of the configuration, as derivations of the goal, once it has moved to where they are.
    #[inline]
    pub fn steps(&mut self, search: &mut Search) -> Result<Derivations, Halt> {
        while self.open(search)? {}
        loop {
            let steps: Derivations = self.steps_here(search)?;
            // A fresh name must differ from those in the frames too.
            let is_local =
                |step: &Rc<Derivation>| step.drawn == 0 && self.passes_up(search.engine, step);
            if self.innermost.is_none() || steps.iter().all(is_local) {
                return Ok(steps);
            }
            match steps.iter().any(|step| step.drawn > 0) {
                true => *self = self.widened(search.engine, usize::MAX),
                false => self.close(search.engine),
            }
        }
    }

    /// The steps of the goal where it is, as they are within its frames.
    #[inline]
    pub fn steps_here(&self, search: &mut Search) -> Result<Derivations, Halt> {
        search.all_among(&self.goal, self.among())
    }

    /// The comparison costs in proportion to the frames that the two do not share.
    pub fn is_same_configuration(&self, other: &Focus, engine: &Engine) -> bool {
        let (mut ours, mut theirs): (Focus, Focus) = (self.clone(), other.clone());
        // Equal terms are opened alike, but for the one frame that waits for a part to end.
        if ours.depth().abs_diff(theirs.depth()) > 1 {
            return false;
        }
        loop {
            match ours.depth().cmp(&theirs.depth()) {
                Ordering::Greater => ours.close(engine),
                Ordering::Less => theirs.close(engine),
                Ordering::Equal if ours.goal != theirs.goal => return false,
                Ordering::Equal => match ours.innermost.as_ref().zip(theirs.innermost.as_ref()) {
                    Some((a, b)) if !Rc::ptr_eq(a, b) => {
                        ours.close(engine);
                        theirs.close(engine);
                    }
                    _ => return true,
                },
            }
        }
    }

    /// Changes the store of the whole configuration.
    pub fn write(&mut self, engine: &Engine, key: &Term, entry: Entry) {
        *self = self.widened(engine, usize::MAX);
        if let Some(store) = engine.store_in(&self.goal.inputs).and_then(Term::as_map) {
            let store: Term = store.with(key.clone(), entry);
            engine.put_store(&mut self.goal.inputs, store);
        }
    }

    fn among(&self) -> RuleFilter {
        if self.innermost.as_ref().is_some_and(|frame| frame.rule.is_none()) {
            RuleFilter::WithinContext
        } else {
            RuleFilter::All
        }
    }

    /// Takes one of the steps that `steps` gave.
    #[inline]
    pub fn take(&mut self, engine: &Engine, step: &Derivation) {
        self.goal = engine.after(step);
        while self.innermost.as_ref().is_some_and(|frame| !self.leaves_open(engine, frame)) {
            if self.slide(engine) {
                return;
            }
            self.close(engine);
        }
        self.settled = self.depth();
    }

    /// Moves on to the next hole of the same route, as from one element of a list to the next, without going back to its
    /// start. That is right as soon as a part is closed whose sorts are as they were, since they decided the way to it.
    #[inline]
    fn slide(&mut self, engine: &Engine) -> bool {
        let frames = self.frames().take_while(|frame| frame.is_inner && frame.route.is_some());
        let mut part: Option<Term> = None;
        let found = frames.filter_map(|frame| Some((frame, frame.outer.as_ref()?))).find(
            |(frame, outer)| {
                let kid = part
                    .take()
                    .or_else(|| engine.subject(self.goal.relation, &self.goal.inputs).cloned());
                part = kid.map(|kid| engine.signature.with_kid(&frame.parent, frame.operand, kid));
                let before: SortSet =
                    engine.signature.sorts_of(&outer.parent.kids()[outer.operand]);
                part.as_ref().is_some_and(|part| engine.signature.sorts_of(part) == before)
            },
        );
        let Some(((frame, outer), part)) = found.zip(part) else { return false };
        let Some(turns) = frame.route.and_then(|route| engine.walk(&part, route)) else {
            return false;
        };
        let rule: Option<RuleId> = frame.rule;
        (self.settled, self.innermost) = (outer.depth, Some(outer.clone()));
        engine.put_subject(&mut self.goal, part);
        self.push(engine, &turns, Opening { rule, is_within: true, ..Opening::default() });
        true
    }

    /// Whether the frames would pass this step up as it is.
    #[inline]
    fn passes_up(&self, engine: &Engine, step: &Derivation) -> bool {
        let Some(frame) = &self.innermost else {
            return true;
        };
        let layout = &engine.layouts[self.goal.relation];
        let after = |address: Address| match layout.successors[address.slot] {
            Some(result) => Address { slot: result, ..address }.of(&step.results),
            None => address.of(&step.inputs),
        };
        let is_kept = |&address: &Address| {
            after(address)
                .zip(address.of(&step.inputs))
                .is_some_and(|(after, before)| after.is_same(before))
        };
        let subject: Option<&Term> = layout.subject.and_then(after);
        subject.is_some_and(|subject| self.admits(engine, engine.signature.sorts_of(subject)))
            && (!frame.freezes || layout.others.iter().all(is_kept))
    }

    /// Whether each context rule around the goal takes what a term of these sorts in the goal's place makes of its hole.
    #[inline]
    fn admits(&self, engine: &Engine, mut sorts: SortSet) -> bool {
        let mut inner: Option<&Frame> = None;
        for frame in self.frames() {
            // All the frames of one evaluation context are one use of its rule.
            let is_at_hole: bool = inner.is_none_or(|inner| {
                !inner.is_inner && (inner.rule.is_some() || frame.rule.is_some())
            });
            if is_at_hole && !self.takes(engine, frame, sorts) {
                return false;
            }
            if sorts == engine.signature.sorts_of(&frame.parent.kids()[frame.operand]) {
                break;
            }
            (sorts, inner) = (frame.sorts_with(engine, sorts), Some(frame));
            // The frames further out took these sorts when this one was opened.
            if sorts == frame.parent.sorts() {
                break;
            }
        }
        true
    }

    /// Whether a frame's rule takes a result of these sorts from its premise.
    #[inline]
    fn takes(&self, engine: &Engine, frame: &Frame, sorts: SortSet) -> bool {
        let congruence: Option<&Congruence> = self.congruence(engine, frame.rule);
        congruence.is_none_or(|congruence| engine.signature.has(sorts, congruence.result))
    }

    #[inline]
    fn congruence<'e>(&self, engine: &'e Engine, rule: Option<RuleId>) -> Option<&'e Congruence> {
        engine.rules[rule.or(engine.absorbers[self.goal.relation])?].congruence.as_ref()
    }

    #[inline]
    fn leaves_open(&self, engine: &Engine, frame: &Frame) -> bool {
        let signature = &engine.signature;
        let Some(subject) = engine.subject(self.goal.relation, &self.goal.inputs) else {
            return false;
        };
        let now: SortSet = signature.sorts_of(subject);
        now == signature.sorts_of(&frame.parent.kids()[frame.operand])
            || (frame.is_told_by_sorts && frame.sorts_with(engine, now) == frame.parent.sorts())
    }

    /// Closes the frames of one context rule, or of one production of a context.
    pub(super) fn close(&mut self, engine: &Engine) {
        let Some(mut term) = engine.subject(self.goal.relation, &self.goal.inputs).cloned() else {
            self.innermost = None;
            return;
        };
        while let Some(frame) = self.innermost.take() {
            // A frame that no step has been taken in closes to the very term that it was.
            term = match frame.depth > self.settled
                && term.is_same(&frame.parent.kids()[frame.operand])
            {
                true => Term::Node(frame.parent.clone()),
                false => engine.signature.with_kid(&frame.parent, frame.operand, term),
            };
            self.innermost = frame.outer.clone();
            if let (Some(above), Some(rule)) = (&frame.above, frame.rule) {
                let below: Goal = std::mem::replace(&mut self.goal, Goal::clone(above));
                for (from, to) in
                    engine.rules[rule].congruence.iter().flat_map(|congruence| &congruence.threads)
                {
                    from.of(&below.inputs).into_iter().for_each(|part| {
                        to.put(&mut self.goal.inputs, part.clone(), &engine.signature)
                    });
                }
            }
            if !frame.is_inner {
                break;
            }
        }
        self.settled = self.settled.min(self.depth());
        engine.put_subject(&mut self.goal, term);
    }

    /// Goes into the part that the step must lie in, if there is one.
    #[inline]
    fn open(&mut self, search: &mut Search) -> Result<bool, Halt> {
        let engine: &Engine = search.engine;
        let Some(subject) = engine.subject(self.goal.relation, &self.goal.inputs) else {
            return Ok(false);
        };
        let absorber: Option<RuleId> = engine.absorbers[self.goal.relation];
        let sorts: SortSet = engine.signature.sorts_of(subject);
        let descent: &Descent = &engine.candidates_for(self.goal.relation, Some(sorts)).descent;
        // Steps further in may leave these sorts as they are, and then no rule out here is asked again.
        let is_refused = |frame: &Rc<Frame>| {
            (frame.rule.is_some() || !matches!(descent, Descent::Along { rule: None, .. }))
                && !self.takes(engine, frame, sorts)
        };
        let turns = |path: &[usize]| -> Turns { path.iter().map(|&it| (it, None)).collect() };
        match descent {
            Descent::None => return Ok(false),
            _ if self.innermost.as_ref().is_some_and(is_refused) => return Ok(false),
            Descent::Congruence { .. } | Descent::Along { rule: Some(_), .. }
                if absorber.is_none() && self.among() == RuleFilter::WithinContext =>
            {
                return Ok(false);
            }
            Descent::Congruence { rule, path: Some(path), is_awaited } => {
                // A step that ends the part would have to be found again from here.
                let part: &Term = path.iter().fold(subject, |term, &operand| &term.kids()[operand]);
                if *is_awaited
                    && matches!(
                        engine
                            .candidates_for(
                                self.goal.relation,
                                Some(engine.signature.sorts_of(part))
                            )
                            .descent,
                        Descent::None
                    )
                {
                    return Ok(false);
                }
                let (rule, is_told_by_sorts) = (Some(*rule), path.len() == 1);
                self.push(
                    engine,
                    &turns(path),
                    Opening { rule, is_told_by_sorts, ..Opening::default() },
                );
            }
            Descent::Congruence { rule, path: None, .. } => match self
                .match_congruence(search, *rule)?
            {
                Some((path, below)) => {
                    let (rule, below) = (Some(*rule), Some(below));
                    self.push(engine, &turns(&path), Opening { rule, below, ..Opening::default() })
                }
                None => return Ok(false),
            },
            &Descent::Along { rule, route } => match engine.walk(subject, route) {
                Some(turns) => self.push(engine, &turns, Opening { rule, ..Opening::default() }),
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    /// Where a congruence's hole is and what it asks, if it matches in just one way.
    fn match_congruence(
        &self,
        search: &mut Search,
        id: RuleId,
    ) -> Result<Option<(Path, Goal)>, Halt> {
        let engine: &Engine = search.engine;
        let rule = &engine.definition.rules[id];
        let (Some(step), Some(hole), Some(pattern)) = (
            only_step(&engine.definition, rule),
            engine.rules[id].hole,
            engine.subject_pattern(&rule.conclusion),
        ) else {
            return Ok(None);
        };
        let asked: usize = rule
            .premises
            .iter()
            .position(|premise| matches!(premise.condition, Condition::Judgement(_)))
            .unwrap_or(0);
        let mut found: Option<(Path, Goal)> = None;
        let mut attempt: Attempt = Attempt::of_rule(engine, id, &self.goal, search.read, true);
        let has_several: bool = had_enough(search.match_all(
            &rule.conclusion.inputs,
            &self.goal.inputs,
            &mut attempt,
            &mut |search, attempt| {
                if !search.passes_pruning(attempt) {
                    return Ok(());
                }
                search.prove(&rule.premises[..asked], attempt, &mut |search, attempt| {
                    let way: Option<(Path, Goal)> = engine
                        .locate(pattern, hole, &rule.variables, &|id| attempt.get(id))
                        .zip(search.goal(step.relation, &step.inputs, attempt)?);
                    // A bound name that was renamed would make the premise one about no part of this term.
                    if way.is_none()
                        || attempt.used.drawn > 0
                        || std::mem::replace(&mut found, way).is_some()
                    {
                        Err(Cut::Enough)
                    } else {
                        Ok(())
                    }
                })
            },
        ))?;
        Ok(found.filter(|(path, _)| {
            !has_several && !path.is_empty() && asked + 1 == rule.premises.len()
        }))
    }

    #[inline]
    fn push(&mut self, engine: &Engine, turns: &Turns, opening: Opening) {
        let Opening { rule, is_told_by_sorts, is_within, below } = opening;
        let congruence: Option<&Congruence> = self.congruence(engine, rule);
        let mut term: Option<Term> = engine.subject(self.goal.relation, &self.goal.inputs).cloned();
        let mut above: Option<Rc<Goal>> = below
            .filter(|_| congruence.is_some_and(|it| !it.is_plain))
            .map(|below| Rc::new(std::mem::replace(&mut self.goal, below)));
        for (level, &(operand, route)) in turns.iter().enumerate() {
            let Some(Term::Node(parent)) = term.take() else {
                break;
            };
            term = Some(parent.kids()[operand].clone());
            let outer: Option<Rc<Frame>> = self.innermost.take();
            let (depth, calls, freezes) = outer
                .as_ref()
                .map_or((0, 0, false), |outer| (outer.depth, outer.calls, outer.freezes));
            self.innermost = Some(Rc::new(Frame {
                calls: calls + u32::from(engine.definition.calls.contains(&parent.form)),
                parent,
                operand,
                rule,
                is_inner: is_within || level > 0,
                route,
                is_told_by_sorts,
                freezes: freezes || congruence.is_some_and(|congruence| congruence.freezes),
                above: above.take(),
                depth: depth + 1,
                outer,
            }));
        }
        term.into_iter().for_each(|term| engine.put_subject(&mut self.goal, term));
    }
}
