//! Takes steps as a [`Focus`] does, but on frames that are written in place, and with no derivation.
//!
//! In `s + i` the steps put `5` and then `3` in one frame, and the rule for `+` reads its operands from there. So neither
//! `5 + i` nor `5 + 3` is ever built. It knows only frames that one operand's sorts decide, and [direct rules](super::direct_rules).
//! At anything else it stops, and leaves the step to the search.

use super::candidates::{Candidates, Descent};
use super::direct_application::Redex;
use super::focus::{Focus, Frame};
use super::goal::Goal;
use super::prepared::Engine;
use super::search::Search;
use crate::definition::{RelationId, RuleId};
use crate::syntax::Span;
use crate::term::{FormId, Node, Origin, SortId, SortSet, Term, Terms, copied};
use std::rc::Rc;

/// A node that has been taken apart. It is a frame, or else the subject.
struct Open {
    form: FormId,
    span: Span,
    origin: Origin,
    sorts: SortSet,
    kids: Terms,
    /// The node itself, for as long as it is unchanged.
    node: Option<Rc<Node>>,
    /// The sorts that the step which has been found would give it.
    next_sorts: SortSet,
    /// The rest are a frame's.
    operand: usize,
    rule: RuleId,
    /// The sort that the rule takes from its premise.
    takes: SortId,
    freezes: bool,
    calls: u32,
}

impl Open {
    #[inline(always)]
    fn new(node: Rc<Node>) -> Open {
        Open {
            form: node.form,
            span: node.span,
            origin: node.origin,
            sorts: node.sorts(),
            kids: copied(node.kids()),
            next_sorts: node.sorts(),
            node: Some(node),
            operand: 0,
            rule: 0,
            takes: SortId::ANY,
            freezes: false,
            calls: 0,
        }
    }

    fn into_term(self, engine: &Engine) -> Term {
        match self.node {
            Some(node) => Term::Node(node),
            None => engine.signature.node(self.form, self.kids, self.span, self.origin),
        }
    }
}

pub struct Runner<'e> {
    engine: &'e Engine,
    relation: RelationId,
    /// The goal's inputs, and which of them is its subject. That one is out of date while the subject is open.
    inputs: Terms,
    slot: usize,
    /// The frames within `outer`, outermost first, and then the subject if that is open.
    stack: Vec<Open>,
    is_open: bool,
    outer: Option<Rc<Frame>>,
    settled: u32,
}

/// A step that has been found.
pub struct Found {
    inputs: Terms,
    /// How many frames it closes.
    closes: usize,
    /// The redex's form, place and origin.
    pub form: Option<FormId>,
    pub span: Span,
    pub origin: Origin,
}

impl<'e> Runner<'e> {
    /// There is none within an evaluation context, or where the subject is a part of an input.
    #[inline]
    pub fn new(engine: &'e Engine, focus: &Focus) -> Option<Runner<'e>> {
        let Goal { relation, inputs } = &focus.goal;
        let subject = engine.layouts[*relation].subject.filter(|it| it.within.is_none())?;
        focus.innermost.as_ref().is_none_or(|frame| frame.rule.is_some()).then(|| Runner {
            engine,
            relation: *relation,
            inputs: copied(inputs),
            slot: subject.slot,
            stack: Vec::new(),
            is_open: false,
            outer: focus.innermost.clone(),
            settled: focus.settled,
        })
    }

    #[inline(always)]
    fn frames(&self) -> &[Open] {
        &self.stack[..self.stack.len() - usize::from(self.is_open)]
    }

    #[inline(always)]
    pub fn depth(&self) -> u32 {
        self.outer.as_ref().map_or(0, |frame| frame.depth) + self.frames().len() as u32
    }

    /// How many calls the subject is within.
    #[inline(always)]
    pub fn calls(&self) -> u32 {
        self.around().0
    }

    /// The innermost frame's `calls` and `freezes`.
    #[inline(always)]
    fn around(&self) -> (u32, bool) {
        match (self.frames().last(), &self.outer) {
            (Some(frame), _) => (frame.calls, frame.freezes),
            (None, Some(frame)) => (frame.calls, frame.freezes),
            (None, None) => (0, false),
        }
    }

    /// Moves to the next step and finds it, if it is the only one.
    #[inline(always)]
    pub fn find(&mut self, search: &mut Search) -> Option<Found> {
        let candidates: &Candidates = self.descend()?;
        if self.is_open && self.engine.needs_whole_subject(candidates)? {
            self.close_subject();
        }
        let subject: &Term = &self.inputs[self.slot];
        let (form, operands, span, origin) = match self.stack.last().filter(|_| self.is_open) {
            Some(open) => (Some(open.form), &open.kids[..], open.span, open.origin),
            None => (subject.form(), subject.kids(), subject.span(), subject.origin()),
        };
        let redex = Redex { inputs: &self.inputs, form, operands, span };
        let inputs: Terms = search.step_directly(&candidates.all, redex)?;
        let is_kept = |at: usize| at == self.slot || inputs[at].is_same(&self.inputs[at]);
        if self.around().1 && !(0..inputs.len()).all(is_kept) {
            return None;
        }
        let closes: usize = self.pass_up(self.engine.signature.sorts_of(&inputs[self.slot]))?;
        Some(Found { inputs, closes, form, span, origin })
    }

    /// Opens frames for as long as the step must lie in an operand. Gives the rules that may apply there.
    #[inline(always)]
    fn descend(&mut self) -> Option<&'e Candidates> {
        let engine: &'e Engine = self.engine;
        loop {
            let sorts: SortSet = match self.stack.last().filter(|_| self.is_open) {
                Some(open) => open.sorts,
                None => engine.signature.sorts_of(&self.inputs[self.slot]),
            };
            let candidates: &Candidates = engine.candidates_for(self.relation, Some(sorts));
            let (rule, operand): (RuleId, usize) = match &candidates.descent {
                Descent::None => return Some(candidates),
                Descent::Congruence { rule, path: Some(path), is_awaited: false }
                    if path.len() == 1 =>
                {
                    (*rule, path[0])
                }
                _ => return None,
            };
            let takes: SortId = match (self.frames().last(), &self.outer) {
                (Some(frame), _) => frame.takes,
                (None, Some(frame)) => engine.rules[frame.rule?].congruence.as_ref()?.result,
                (None, None) => SortId::ANY,
            };
            if !engine.signature.has(sorts, takes) {
                return None;
            }
            let (congruence, (calls, freezes)) =
                (engine.rules[rule].congruence.as_ref()?, self.around());
            if !self.is_open {
                let Term::Node(node) = &self.inputs[self.slot] else { return None };
                // With another operand, a scheme might be no node.
                if engine.signature.is_scheme(node.form) {
                    return None;
                }
                self.stack.push(Open::new(node.clone()));
            }
            let frame: &mut Open = self.stack.last_mut()?;
            (frame.operand, frame.rule, frame.takes) = (operand, rule, congruence.result);
            frame.freezes = freezes || congruence.freezes;
            frame.calls = calls + u32::from(engine.definition.calls.contains(&frame.form));
            (self.inputs[self.slot], self.is_open) = (frame.kids[operand].clone(), false);
        }
    }

    /// How many frames a result of these sorts closes, if each that it changes takes it.
    #[inline(always)]
    fn pass_up(&mut self, mut sorts: SortSet) -> Option<usize> {
        let (signature, mut closes) = (&self.engine.signature, 0);
        loop {
            if closes == self.frames().len() {
                if self.outer.is_none() {
                    return Some(closes);
                }
                self.adopt()?;
            }
            let at: usize = self.frames().len() - 1 - closes;
            let frame: &mut Open = &mut self.stack[at];
            if !signature.has(sorts, frame.takes) {
                return None;
            }
            let (kids, open): (&[Term], usize) = (&frame.kids, frame.operand);
            let sorts_of =
                |at: usize| if at == open { sorts } else { signature.sorts_of(&kids[at]) };
            sorts = match kids.len() {
                2 => signature.sorts_of_node(frame.form, [sorts_of(0), sorts_of(1)].into_iter()),
                count => signature.sorts_of_node(frame.form, (0..count).map(sorts_of)),
            };
            if sorts == frame.sorts {
                return Some(closes);
            }
            (frame.next_sorts, closes) = (sorts, closes + 1);
        }
    }

    /// Takes the innermost of the outer frames over, if it is of the kind that this opens.
    fn adopt(&mut self) -> Option<()> {
        let frame: &Frame = self.outer.as_deref()?;
        let is_plain: bool = frame.is_told_by_sorts
            && frame.outer.as_ref().is_none_or(|outer| outer.rule.is_some())
            && !self.engine.signature.is_scheme(frame.parent.form);
        let rule: RuleId = frame.rule.filter(|_| is_plain)?;
        let takes: SortId = self.engine.rules[rule].congruence.as_ref()?.result;
        let Frame { operand, freezes, calls, .. } = *frame;
        let open = Open { operand, rule, takes, freezes, calls, ..Open::new(frame.parent.clone()) };
        self.outer = frame.outer.clone();
        self.stack.insert(0, open);
        Some(())
    }

    #[inline(always)]
    pub fn take(&mut self, Found { inputs, closes, .. }: Found) {
        if std::mem::take(&mut self.is_open) {
            self.stack.truncate(self.stack.len() - 1);
        }
        self.inputs = inputs;
        for _ in 0..closes {
            if self.is_open {
                self.close_subject();
            }
            let frame: &mut Open = self.stack.last_mut().expect("it has been passed up through");
            std::mem::swap(&mut frame.kids[frame.operand], &mut self.inputs[self.slot]);
            (frame.sorts, frame.origin, frame.node) =
                (frame.next_sorts, frame.origin.begun(), None);
            self.is_open = true;
        }
        self.settled = self.depth();
    }

    fn close_subject(&mut self) {
        let subject: Open = self.stack.pop().expect("an open subject is on the stack");
        (self.inputs[self.slot], self.is_open) = (subject.into_term(self.engine), false);
    }

    pub fn into_focus(mut self) -> Focus {
        if self.is_open {
            self.close_subject();
        }
        let Runner { engine, relation, inputs, stack, outer, settled, .. } = self;
        let innermost: Option<Rc<Frame>> = stack.into_iter().fold(outer, |outer, open| {
            let Open { operand, rule, freezes, calls, .. } = open;
            let Term::Node(parent) = open.into_term(engine) else {
                unreachable!("it is no scheme")
            };
            Some(Rc::new(Frame {
                parent,
                operand,
                rule: Some(rule),
                is_inner: false,
                route: None,
                is_told_by_sorts: true,
                freezes,
                above: None,
                depth: outer.as_ref().map_or(0, |frame| frame.depth) + 1,
                calls,
                outer,
            }))
        });
        Focus { goal: Goal { relation, inputs }, innermost, settled }
    }
}
