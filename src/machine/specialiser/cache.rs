//! Keeps the blocks that have been recorded, up to a limit.

use super::block::{Block, Junction};
use super::callers::{Numbered, Segment};
use super::shape::Shape;
use crate::engine::Catalogue;
use crate::semantics::Pause;
use crate::term::{SortSet, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The shapes of one program that have been met, with their blocks.
#[derive(Default)]
pub struct Specialiser {
    pub(super) catalogue: Rc<Catalogue>,
    shapes: FxHashMap<Shape, Rc<Junction>>,
    segments: FxHashMap<Segment, Numbered>,
    /// What a segment has in the place of a call with these sorts.
    pub(super) stand_ins: FxHashMap<SortSet, Term>,
    /// The junctions that have blocks. Blocks lead in circles, so only emptying these frees them.
    recorded: Vec<Rc<Junction>>,
    /// What they all cost to record.
    pub(super) cost: u64,
}

impl Specialiser {
    /// Blocks that cost this much to record take about 20 MB.
    pub(super) const MOST_COST: u64 = if cfg!(test) { 20_000 } else { 400_000 };

    pub(super) fn forget(&mut self) {
        self.recorded.drain(..).for_each(|junction| junction.blocks.borrow_mut().clear());
        self.shapes.clear();
        self.segments.clear();
        self.catalogue.forget_templates();
        self.cost = 0;
    }

    /// The one junction that has this shape.
    pub(super) fn junction(&mut self, shape: Shape) -> Rc<Junction> {
        self.shapes.entry(shape).or_insert_with_key(|shape| Junction::new(shape.clone())).clone()
    }

    pub(super) fn numbered(&mut self, segment: Segment) -> Numbered {
        let new = |segment: &Segment| Rc::new((self.catalogue.new_number(), segment.clone()));
        self.segments.entry(segment).or_insert_with_key(new).clone()
    }

    /// Keeps a block as the junction's first for this pause, or where it parts from those that the junction has.
    pub(super) fn attach(&mut self, junction: &Rc<Junction>, pause: Pause, block: Block) {
        let mut blocks = junction.blocks.borrow_mut();
        match blocks.iter_mut().find(|(known, _)| *known == pause) {
            Some((_, first)) => first.join(block),
            None => {
                blocks.push((pause, block));
                self.recorded.push(junction.clone());
            }
        }
    }
}

impl Drop for Specialiser {
    fn drop(&mut self) {
        self.forget();
    }
}
