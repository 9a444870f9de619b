//! What a debugger command gave, as text and as JSON.

pub mod json;
pub mod text;
pub mod words;

use crate::debugger::{Debugger, Provenance};
use crate::semantics::Read;

/// A `why` with the origins of its reads filled in, to some depth.
struct Lineage {
    provenance: Provenance,
    /// Empty at the deepest level, whatever was read.
    reads: Vec<Lineage>,
}

impl Lineage {
    const LEVELS: usize = 3;

    fn of(debugger: &mut Debugger, provenance: Provenance, levels: usize) -> Lineage {
        let wanted: &[Read] = if levels > 1 { &provenance.reads } else { &[] };
        let reads = wanted.iter().filter_map(|read| {
            let origin: Provenance = debugger.trace_back(read.clone(), &mut |_| true).ok()?;
            Some(Lineage::of(debugger, origin, levels - 1))
        });
        Lineage {
            reads: reads.collect(),
            provenance,
        }
    }

    fn is_cut(&self) -> bool {
        self.reads.len() < self.provenance.reads.len()
    }
}
