//! When each running loop and call began, how often each loop has turned, and what each `let` has bound.

use crate::semantics::Activation;
use crate::syntax::Span;
use crate::term::{Counter, Entry};
use smallvec::SmallVec;
use std::rc::Rc;

/// What coming to a configuration adds to the tallies.
#[derive(Clone, Copy)]
pub struct Tally {
    /// How many calls the configuration before was within, and how many this one is.
    pub calls_before: u32,
    pub calls: u32,
    /// The loop that unfolds, and whether it has done so before since it was entered.
    pub unfolds: Option<(usize, bool)>,
}

impl Tally {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.calls == self.calls_before && self.unfolds.is_none()
    }
}

#[derive(Clone, Copy)]
struct Turns {
    index: usize,
    entered: u64,
    unfolded: u64,
    iteration: u64,
}

/// The tallies of one depth of calls.
#[derive(Clone, Default)]
struct Level {
    began: u64,
    /// They are in the order of their indices.
    loops: SmallVec<[Turns; 2]>,
    /// The next level away from the present one.
    next: Option<Rc<Level>>,
    bytes: Counter,
}

/// Levels are dropped without recursion, since there are as many as calls are deep.
impl Drop for Level {
    fn drop(&mut self) {
        let mut next: Option<Rc<Level>> = self.next.take();
        while let Some(level) = next.as_mut().and_then(Rc::get_mut) {
            next = level.next.take();
        }
    }
}

/// It is cheap to clone, and written in place unless a clone holds the same level.
#[derive(Clone, Default)]
pub struct Tallies {
    calls: u32,
    /// The level of `calls`, which leads outward.
    level: Rc<Level>,
    /// The deeper levels are kept, since another thread may come back to them.
    deeper: Option<Rc<Level>>,
    /// By where each `let` starts.
    lets: im::GenericOrdMap<u32, Entry, im::shared_ptr::RcK>,
}

impl Tallies {
    #[inline]
    pub fn note(&mut self, Tally { calls_before, calls, unfolds }: Tally, step: u64) {
        while self.calls > calls.min(calls_before) {
            let outer = Rc::make_mut(&mut self.level).next.take().expect("a call has a caller");
            let mut left: Rc<Level> = std::mem::replace(&mut self.level, outer);
            Rc::make_mut(&mut left).next = self.deeper.take();
            (self.deeper, self.calls) = (Some(left), self.calls - 1);
        }
        while self.calls < calls {
            let deeper: Rc<Level> = self.deeper.take().unwrap_or_else(|| {
                let mut new: Level = Level::default();
                new.bytes.add(size_of::<Level>());
                Rc::new(new)
            });
            let outer: Rc<Level> = std::mem::replace(&mut self.level, deeper);
            let level: &mut Level = Rc::make_mut(&mut self.level);
            (self.deeper, self.calls) = (level.next.replace(outer), self.calls + 1);
            if self.calls > calls_before {
                level.began = step;
            }
        }
        let Some((index, is_again)) = unfolds else { return };
        let Level { loops, bytes, .. } = Rc::make_mut(&mut self.level);
        let first = Turns { index, entered: step, unfolded: step, iteration: 1 };
        match loops.binary_search_by_key(&index, |turns| turns.index) {
            Ok(at) if is_again => {
                let turns: &mut Turns = &mut loops[at];
                (turns.unfolded, turns.iteration) = (step, turns.iteration + 1);
            }
            Ok(at) => loops[at] = first,
            Err(at) => {
                loops.insert(at, first);
                bytes.add(size_of::<Turns>());
            }
        }
    }

    fn level(&self, calls: u32) -> Option<&Level> {
        let (first, distance): (Option<&Level>, u32) = match self.calls.checked_sub(calls) {
            Some(distance) => (Some(&self.level), distance),
            None => (self.deeper.as_deref(), calls - self.calls - 1),
        };
        std::iter::successors(first, |level| level.next.as_deref()).nth(distance as usize)
    }

    pub fn activation(&self, index: usize, calls: u32) -> Option<Activation> {
        let loops: &[Turns] = &self.level(calls)?.loops;
        let Turns { entered, unfolded, iteration, .. } =
            loops[loops.binary_search_by_key(&index, |turns| turns.index).ok()?];
        Some(Activation { index, entered, unfolded, iteration, call_depth: calls as usize })
    }

    pub fn call_began(&self, calls: u32) -> u64 {
        self.level(calls).map_or(0, |level| level.began)
    }

    /// Notes the value of the `let` that stands there.
    pub fn bind(&mut self, binder: Span, entry: Entry) {
        self.lets.insert(binder.start, entry);
    }

    pub fn bound(&self, binder: Span) -> Option<&Entry> {
        self.lets.get(&binder.start)
    }
}
