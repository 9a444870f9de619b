//! The frames outside the innermost call. They are no part of a shape, so one block serves a function at any depth.

use crate::engine::{Catalogue, Engine, Filling, Frame, Suspension};
use crate::term::{Counter, Identical, Term};
use std::cell::OnceCell;
use std::rc::Rc;

/// The frames from one call in to the next, with holes for the integers and the maps that change.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Segment {
    pub term: Identical,
    pub suspension: Suspension,
    /// How many of its frames are calls.
    pub calls: u32,
    pub is_outermost: bool,
}

/// A segment, with a number that no other has.
pub type Numbered = Rc<(i64, Segment)>;

pub struct Caller {
    pub segment: Numbered,
    pub filling: Filling,
    pub outer: Option<Rc<Caller>>,
    /// How many frames it and those further out have, and how many calls.
    pub depth: u32,
    pub calls: u32,
    frames: OnceCell<Rc<Frame>>,
    _bytes: Counter,
}

impl Caller {
    #[inline]
    pub fn new(segment: Numbered, filling: Filling, outer: Option<Rc<Caller>>) -> Rc<Caller> {
        let (depth, calls) = outer.as_ref().map_or((0, 0), |it| (it.depth, it.calls));
        let mut bytes: Counter = Counter::default();
        bytes.add(size_of::<Caller>());
        Rc::new(Caller {
            depth: depth + segment.1.suspension.depth(),
            calls: calls + segment.1.calls,
            segment,
            filling,
            outer,
            frames: OnceCell::new(),
            _bytes: bytes,
        })
    }

    /// Its innermost frame. Each caller's are built once, so a configuration costs only the calls that are new in it.
    pub fn frames(&self, engine: &Engine, catalogue: &Catalogue) -> Option<Rc<Frame>> {
        let callers = std::iter::successors(Some(self), |it| it.outer.as_deref());
        let unbuilt: Vec<&Caller> = callers.take_while(|it| it.frames.get().is_none()).collect();
        for caller @ Caller { filling, .. } in unbuilt.into_iter().rev() {
            let (segment, parts) = (&caller.segment.1, (&filling.integers[..], &filling.maps[..]));
            let term: Term = catalogue.filled(&engine.signature, &segment.term.0, parts);
            let outer = caller.outer.as_ref().and_then(|outer| outer.frames.get().cloned());
            caller.frames.get_or_init(|| segment.suspension.resume(engine, &term, outer));
        }
        self.frames.get().cloned()
    }
}

/// Callers are dropped without recursion, since there are as many as calls are deep.
impl Drop for Caller {
    #[inline]
    fn drop(&mut self) {
        let mut outer: Option<Rc<Caller>> = self.outer.take();
        while let Some(caller) = outer.as_mut().and_then(Rc::get_mut) {
            outer = caller.outer.take();
        }
    }
}
