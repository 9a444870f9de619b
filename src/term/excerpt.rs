//! As much of a term as is to be printed, with its marks. It is flat, so that a printer need not recurse.

use super::symbol::Symbol;
use super::tree::Term;
use crate::semantics::Mark;
use std::collections::VecDeque;
use std::ops::Range;

pub type PartId = usize;

pub struct Part {
    /// Its form, or the leaf that it is. Print its operands from `kids`, and not from this.
    pub term: Term,
    /// A node's operands; a map's keys and values in turn, with names in the alphabet's order.
    pub kids: Range<PartId>,
    /// Whether the part is to be printed as `…`. Then it has no `kids`.
    pub is_folded: bool,
    /// Whether `term` is the name of what stands here.
    pub is_abbreviated: bool,
    pub marks: Vec<Mark>,
}

/// Part 0 is the root.
pub struct Excerpt {
    pub parts: Vec<Part>,
}

impl Excerpt {
    pub fn whole(term: &Term) -> Excerpt {
        Excerpt::new(term, usize::MAX, &[])
    }

    /// About `budget` parts: the way to each mark, and then what lies nearest to the first mark.
    /// A mark's path has the operand to go into at each level.
    pub fn new(term: &Term, budget: usize, marks: &[(&[usize], Mark)]) -> Excerpt {
        Excerpt::with_names(term, budget, marks, &[], |_| None)
    }

    /// Each part for which `name_of` has a name is cut down to that, unless it holds the part at the end of `opened`.
    /// A mark within such a part covers all of it, or is left out if it is only of a part of a redex.
    pub fn with_names(
        term: &Term,
        budget: usize,
        marks: &[(&[usize], Mark)],
        opened: &[usize],
        name_of: impl Fn(&Term) -> Option<Symbol>,
    ) -> Excerpt {
        let mut excerpt = Excerpt { parts: Vec::new() };
        excerpt.add(term);
        let mut id: PartId = 0;
        for &operand in opened {
            let Some(kid) = excerpt.open(id, budget).nth(operand) else { break };
            id = kid;
        }
        // The parts before this one have been asked for their names.
        let mut named: PartId = 0;
        let mut open = |excerpt: &mut Excerpt, id: PartId| {
            excerpt.abbreviate(&mut named, &name_of);
            excerpt.open(id, budget)
        };
        let mut pending: VecDeque<PartId> = VecDeque::new();
        for (path, mark) in marks {
            let mut way: Vec<PartId> = vec![0];
            for &operand in *path {
                let Some(kid) = open(&mut excerpt, way[way.len() - 1]).nth(operand) else {
                    break;
                };
                way.push(kid);
            }
            if way.len() > path.len() || !mark.is_of_a_part() {
                excerpt.parts[way[way.len() - 1]].marks.push(*mark);
            }
            pending.extend(way.into_iter().rev());
        }
        pending.push_back(0);
        let mut is_seen: Vec<bool> = Vec::new();
        while let Some(id) = pending.pop_front().filter(|_| excerpt.parts.len() < budget.max(2)) {
            is_seen.resize(excerpt.parts.len(), false);
            if !std::mem::replace(&mut is_seen[id], true) {
                pending.extend(open(&mut excerpt, id));
            }
        }
        excerpt.abbreviate(&mut named, &name_of);
        excerpt
    }

    fn abbreviate(&mut self, from: &mut PartId, name_of: impl Fn(&Term) -> Option<Symbol>) {
        for part in self.parts[*from..].iter_mut().filter(|part| part.kids.is_empty()) {
            if let Some(symbol) = name_of(&part.term) {
                part.term = Term::Name { symbol, span: part.term.span() };
                (part.is_folded, part.is_abbreviated) = (false, true);
            }
        }
        *from = self.parts.len();
    }

    fn add(&mut self, term: &Term) {
        let is_folded: bool =
            !term.kids().is_empty() || term.as_map().is_some_and(|map| map.len() > 0);
        let (term, marks) = (term.clone(), Vec::new());
        self.parts.push(Part { term, kids: 0..0, is_folded, is_abbreviated: false, marks });
    }

    fn open(&mut self, id: PartId, budget: usize) -> Range<PartId> {
        let term: Term = self.parts[id].term.clone();
        let is_too_long: bool = term.as_map().is_some_and(|map| map.len() > budget);
        if self.parts[id].is_folded && !is_too_long {
            let first: PartId = self.parts.len();
            let mut entries: Vec<(&Term, &Term)> = term
                .as_map()
                .into_iter()
                .flat_map(|map| map.iter())
                .map(|(key, entry)| (key, &entry.value))
                .collect();
            entries.sort_by_cached_key(|(key, _)| {
                key.as_name().map_or((1, ""), |name| (0, name.text()))
            });
            for kid in
                term.kids().iter().chain(entries.into_iter().flat_map(|(key, value)| [key, value]))
            {
                self.add(kid);
            }
            self.parts[id].kids = first..self.parts.len();
            self.parts[id].is_folded = false;
        }
        self.parts[id].kids.clone()
    }
}
