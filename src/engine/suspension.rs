//! Sets aside the frames outside a call, and puts them back. While the call's sorts stay as they are, no step can tell.

use super::contexts::Route;
use super::focus::{Focus, Frame};
use super::prepared::Engine;
use crate::definition::RuleId;
use crate::term::{SortSet, Term};
use std::rc::Rc;

/// A frame without its term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Turn {
    operand: usize,
    rule: Option<RuleId>,
    is_inner: bool,
    route: Option<Route>,
    is_told_by_sorts: bool,
}

/// How a term was open, from the outside in.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Suspension(Vec<Turn>);

impl Suspension {
    /// Closes some frames, outermost first, around a term of the sorts that they hold.
    pub fn of(engine: &Engine, frames: &[&Frame], inside: Term) -> (Suspension, Term) {
        let turn = |&&Frame { operand, rule, is_inner, route, is_told_by_sorts, .. }: &&Frame| {
            Turn { operand, rule, is_inner, route, is_told_by_sorts }
        };
        let close =
            |kid, frame: &&Frame| engine.signature.with_kid(&frame.parent, frame.operand, kid);
        (Suspension(frames.iter().map(turn).collect()), frames.iter().rev().fold(inside, close))
    }

    pub fn depth(&self) -> u32 {
        self.0.len() as u32
    }

    /// Opens the term again, within `outer`.
    pub fn resume(
        &self,
        engine: &Engine,
        mut term: &Term,
        mut outer: Option<Rc<Frame>>,
    ) -> Rc<Frame> {
        for &Turn { operand, rule, is_inner, route, is_told_by_sorts } in &self.0 {
            let Term::Node(parent) = term else { unreachable!("a frame closes to a node") };
            let (depth, calls) = outer.as_ref().map_or((0, 0), |it| (it.depth, it.calls));
            outer = Some(Rc::new(Frame {
                parent: parent.clone(),
                operand,
                rule,
                is_inner,
                route,
                is_told_by_sorts,
                freezes: false,
                above: None,
                depth: depth + 1,
                calls: calls + u32::from(engine.definition.calls.contains(&parent.form)),
                outer,
            }));
            term = &parent.kids()[operand];
        }
        outer.expect("a suspension has a frame")
    }
}

impl Frame {
    /// The frames from `innermost` outward, with `outer` in the place of the last `replaced` of them.
    pub fn moved(
        innermost: Option<&Frame>,
        replaced: u32,
        outer: Option<Rc<Frame>>,
    ) -> Option<Rc<Frame>> {
        let frames = std::iter::successors(innermost, |frame| frame.outer.as_deref());
        let kept: Vec<&Frame> = frames.take_while(|frame| frame.depth > replaced).collect();
        kept.into_iter().rev().fold(outer, |outer, frame| {
            let own: u32 = frame.calls - frame.outer.as_ref().map_or(0, |it| it.calls);
            let (depth, calls) = outer.as_ref().map_or((0, 0), |it| (it.depth, it.calls));
            let mut moved: Frame = frame.clone();
            (moved.depth, moved.calls, moved.outer) = (depth + 1, calls + own, outer);
            Some(Rc::new(moved))
        })
    }
}

impl Focus {
    /// Its frames, outermost first, and the places among them of the calls at which it can be cut. All that lies
    /// outside such a call only passes steps up, and has had a step taken in it.
    pub fn cuts(&self, engine: &Engine) -> (Vec<&Frame>, Vec<usize>) {
        let mut frames: Vec<&Frame> = self.frames().collect();
        frames.reverse();
        let is_plain = |frame: &&&Frame| {
            frame.above.is_none() && !frame.freezes && frame.depth <= self.settled
        };
        let plain: usize = frames.iter().take_while(is_plain).count();
        let can_cut = |&at: &usize| {
            engine.definition.calls.contains(&frames[at].parent.form)
                && !frames[at].is_inner
                && frames[at - 1].rule.is_some()
        };
        let cuts: Vec<usize> = (1..frames.len().min(plain + 1)).filter(can_cut).collect();
        (frames, cuts)
    }

    /// Whether its outermost frame has the same sorts once the goal has become one with these inputs.
    pub fn keeps_sorts(&self, engine: &Engine, inputs: &[Term]) -> bool {
        let Some(subject) = engine.subject(self.goal.relation, inputs) else { return false };
        let mut sorts: SortSet = engine.signature.sorts_of(subject);
        self.frames().any(|frame| {
            sorts = frame.sorts_with(engine, sorts);
            sorts == frame.parent.sorts()
        })
    }
}
