//! The unknowns that someone who watches an inference gets to see. Most are solved by the step that makes them.

use super::heap::{Cell, Open};
use super::record::Record;
use rustc_hash::FxHashSet;

impl Record {
    /// The judgements are looked at after each of these numbers of steps, which rise from 0.
    /// Each node is seen from the look that `nodes` has for it. For each look, it gives the unknowns that show for the first time, from left to right.
    pub fn appearances(
        &self,
        looks: &[usize],
        nodes: impl Iterator<Item = (usize, usize)>,
    ) -> Vec<Vec<Open>> {
        let look_after = |step: usize| looks.partition_point(|&done| done <= step);
        // By look, the terms that come into view. The last list is of those that never do.
        let mut coming: Vec<Vec<Open>> = vec![Vec::new(); looks.len() + 1];
        for (node, look) in nodes {
            coming[look].extend(&self.nodes[node].slots);
        }
        let mut met: FxHashSet<Open> = FxHashSet::default();
        let at_look = |(look, &done): (usize, &usize)| {
            let mut pending: Vec<Open> = std::mem::take(&mut coming[look]);
            pending.reverse();
            let mut shown: Vec<Open> = Vec::new();
            while let Some(term) = pending.pop() {
                match *self.heap.cell(term) {
                    _ if !met.insert(term) => {}
                    Cell::Solved { value, step } if (step as usize) < done => pending.push(value),
                    Cell::Solved { value, step } => {
                        shown.push(term);
                        coming[look_after(step as usize)].insert(0, value);
                    }
                    Cell::Unknown { .. } => shown.push(term),
                    Cell::Compound { ref kids, .. } => pending.extend(kids.iter().rev()),
                    Cell::Ground(_) => {}
                }
            }
            shown
        };
        looks.iter().enumerate().map(at_look).collect()
    }
}
