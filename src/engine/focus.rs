//! A configuration, held open at the part in which its next step lies, so that a step costs the same at any depth.
//!
//! Take `x := 1 + 2; y`. The goal is about `1 + 2`, and two frames wait for it: `x := □` and `□; y`. A step puts `3` in the
//! goal. That changes its sorts, so the nearest frame closes to `x := 3`; the sorts of `□; y` are as before, so it stays open.

use super::attempt::Attempt;
use super::congruence::{Congruence, only_step};
use super::derivation::{Derivation, Derivations, Path};
use super::dispatch::Descent;
use super::search::{Among, Cut, Halt, Search, had_enough};
use super::{Engine, Goal};
use crate::definition::{Condition, RuleId};
use crate::term::{Entry, Node, SortId, SortSet, Term};
use std::cmp::Ordering;
use std::rc::Rc;

/// A term around the goal's, with one operand open.
#[derive(Clone)]
pub struct Frame {
    /// As it was when the frame was opened: its open operand is out of date.
    pub parent: Rc<Node>,
    pub operand: usize,
    /// The context rule that leads through it; none in an evaluation context.
    pub rule: Option<RuleId>,
    /// Whether the next frame out belongs to the same rule or production, so that they close together.
    pub is_inner: bool,
    /// Whether it stays open for as long as its own sorts stay, and not only for as long as its operand's do.
    is_told_by_sorts: bool,
    /// Whether it, or a frame further out, passes up only steps that change nothing but the term.
    freezes: bool,
    /// The goal that it was opened in, if that differs from the one inside it by more than its term.
    pub above: Option<Rc<Goal>>,
    /// How many frames it is within, and itself.
    pub depth: u32,
    /// How many of those are calls.
    pub calls: u32,
    pub outer: Option<Rc<Frame>>,
}

/// Without recursion, since there are as many as the term is deep.
impl Drop for Frame {
    #[inline]
    fn drop(&mut self) {
        let mut outer: Option<Rc<Frame>> = self.outer.take();
        while let Some(frame) = outer.as_mut().and_then(Rc::get_mut) {
            outer = frame.outer.take();
        }
    }
}

/// Cheap to clone, whatever its depth.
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

    /// Innermost first.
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
            if self.innermost.is_none()
                || steps.iter().all(|step| self.passes_up(search.engine, step))
            {
                return Ok(steps);
            }
            self.close(search.engine);
        }
    }

    /// The steps of the goal where it is, as they are within its frames.
    #[inline]
    pub fn steps_here(&self, search: &mut Search) -> Result<Derivations, Halt> {
        search.all_among(&self.goal, self.among())
    }

    /// At a cost in proportion to the frames that the two do not share.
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

    fn among(&self) -> Among {
        if self.innermost.as_ref().is_some_and(|frame| frame.rule.is_none()) {
            Among::WithinContext
        } else {
            Among::All
        }
    }

    /// Takes one of the steps that `steps` gave.
    #[inline]
    pub fn take(&mut self, engine: &Engine, step: &Derivation) {
        self.goal = engine.after(step);
        while self.innermost.as_ref().is_some_and(|frame| !self.leaves_open(engine, frame)) {
            self.close(engine);
        }
        self.settled = self.depth();
    }

    /// Whether the frames would pass this step up as it is.
    #[inline]
    fn passes_up(&self, engine: &Engine, step: &Derivation) -> bool {
        let Some(frame) = &self.innermost else {
            return true;
        };
        let layout = &engine.layouts[self.goal.relation];
        let after = |address: super::Address| match layout.successors[address.slot] {
            Some(result) => super::Address { slot: result, ..address }.of(&step.results),
            None => address.of(&step.inputs),
        };
        let congruence: Option<&Congruence> = frame
            .rule
            .or(engine.absorbers[self.goal.relation])
            .and_then(|rule| engine.rules[rule].congruence.as_ref());
        let is_kept = |&address: &super::Address| {
            after(address)
                .zip(address.of(&step.inputs))
                .is_some_and(|(after, before)| after.is_same(before))
        };
        layout.subject.and_then(after).is_some_and(|subject| {
            congruence.is_none_or(|congruence| engine.signature.belongs(subject, congruence.result))
        }) && (!frame.freezes || layout.others.iter().all(is_kept))
    }

    #[inline]
    fn leaves_open(&self, engine: &Engine, frame: &Frame) -> bool {
        let signature = &engine.signature;
        let Some(subject) = engine.subject(self.goal.relation, &self.goal.inputs) else {
            return false;
        };
        let (now, kids): (SortSet, &[Term]) = (signature.sorts_of(subject), frame.parent.kids());
        let operand_sorts = kids.iter().enumerate().map(|(operand, kid)| {
            if operand == frame.operand { now } else { signature.sorts_of(kid) }
        });
        now == signature.sorts_of(&kids[frame.operand])
            || (frame.is_told_by_sorts
                && signature.sorts_of_node(frame.parent.form, operand_sorts)
                    == frame.parent.sorts())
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
        match &engine
            .candidates_for(self.goal.relation, Some(engine.signature.sorts_of(subject)))
            .descent
        {
            Descent::None => return Ok(false),
            Descent::Congruence { .. }
                if absorber.is_none() && self.among() == Among::WithinContext =>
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
                self.push(engine, path, Some(*rule), path.len() == 1, None);
            }
            Descent::Congruence { rule, path: None, .. } => match self
                .match_congruence(search, *rule)?
            {
                Some((path, below)) => self.push(engine, &path, Some(*rule), false, Some(below)),
                None => return Ok(false),
            },
            Descent::Context { context, redexes } => {
                match only_way(engine, subject, *context, *redexes) {
                    Some(path) => self.push(engine, &path, None, false, None),
                    None => return Ok(false),
                }
            }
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
                    if way.is_none() || std::mem::replace(&mut found, way).is_some() {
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
    fn push(
        &mut self,
        engine: &Engine,
        path: &[usize],
        rule: Option<RuleId>,
        is_told_by_sorts: bool,
        below: Option<Goal>,
    ) {
        let congruence: Option<&Congruence> = rule
            .or(engine.absorbers[self.goal.relation])
            .and_then(|rule| engine.rules[rule].congruence.as_ref());
        let mut term: Option<Term> = engine.subject(self.goal.relation, &self.goal.inputs).cloned();
        let mut above: Option<Rc<Goal>> = below
            .filter(|_| congruence.is_some_and(|it| !it.is_plain))
            .map(|below| Rc::new(std::mem::replace(&mut self.goal, below)));
        for (level, &operand) in path.iter().enumerate() {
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
                is_inner: level > 0,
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

/// The way through one production of a context to a part that holds a redex, if there is just one such.
fn only_way(engine: &Engine, mut term: &Term, context: SortId, redexes: SortId) -> Option<Path> {
    let (mut sort, mut path): (SortId, Path) = (context, Path::new());
    while path.is_empty() || sort != context {
        let ways = (0..term.kids().len()).flat_map(|operand| {
            engine
                .contexts_at(&[sort], term, operand, Some(redexes))
                .into_iter()
                .map(move |inside| (operand, inside))
        });
        let [(operand, inside)] = ways.collect::<smallvec::SmallVec<[(usize, SortId); 2]>>()[..]
        else {
            return None;
        };
        path.push(operand);
        (sort, term) = (inside, &term.kids()[operand]);
    }
    Some(path)
}
