//! The free names of a large context, worked out from those of the last one. Each `let` asks for them, and adds just one entry.

use crate::term::{Entry, Map, Signature, SortId, Symbol, Term};
use rustc_hash::FxHashMap;

/// A context with no more entries than this is simply walked.
const FEW_ENTRIES: usize = 32;

#[derive(Default)]
pub struct FreeNames(Option<Box<Known>>);

struct Known {
    map: Term,
    /// In how many keys and values of that map each name is free.
    counts: FxHashMap<Symbol, u32>,
    set: Term,
}

impl FreeNames {
    /// It gives nothing for any term but a large map. `work` grows by the nodes that were visited.
    pub fn of(&mut self, term: &Term, signature: &Signature, work: &mut u64) -> Option<Term> {
        let map: &Map = term.as_map().filter(|it| it.len() > FEW_ENTRIES)?;
        let empty = || signature.empty_map(SortId::ANY);
        let known = self.0.get_or_insert_with(|| {
            Box::new(Known { map: empty(), counts: FxHashMap::default(), set: empty() })
        });
        let (last, mut edits): (&Map, Vec<(Term, Option<Entry>)>) =
            (known.map.as_map()?, Vec::new());
        for key in map.differences(last) {
            for (own, comes) in [(map, true), (last, false)] {
                let parts = own.get(&key).into_iter().flat_map(|it| [&key, &it.value]);
                for symbol in
                    parts.inspect(|it| *work += u64::from(it.size())).flat_map(Term::free_names)
                {
                    let count: &mut u32 = known.counts.entry(symbol).or_default();
                    *count = if comes { *count + 1 } else { *count - 1 };
                    let entry =
                        (*count > 0).then(|| Entry { value: Term::truth(true), written: 0 });
                    edits.push((Term::Name { symbol, span: Default::default() }, entry));
                }
            }
        }
        (known.set, known.map) = (known.set.as_map()?.edited(edits), term.clone());
        Some(known.set.clone())
    }
}
