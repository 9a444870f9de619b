//! An inference as one line of steps, with no backtracking: the one that succeeded, or the one that got furthest.

use super::heap::{Cell, Heap, Open, Opens};
use crate::definition::{RelationId, RuleId, VariableId};
use crate::engine::Derivation;
use crate::term::{SortId, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The index of a premise in its rule, and a number that orders the turns of one that is repeated.
pub(super) type Place = (usize, u64);

/// A judgement that is asked for.
#[derive(Clone)]
pub struct Node {
    /// The goal has none, and is node 0.
    pub parent: Option<usize>,
    pub place: Place,
    pub relation: RelationId,
    /// Its inputs, and then its results.
    pub slots: Opens,
    /// The step in which it was asked for.
    pub asked: usize,
}

#[derive(Clone)]
pub struct Step {
    pub node: usize,
    pub event: Event,
}

#[derive(Clone)]
pub enum Event {
    /// The conclusion of a rule is made equal to the node. [`Open::variable`] of `values` gives each metavariable.
    Applied { rule: RuleId, values: Open },
    /// The side condition with this index holds. With no index, a computed part of the conclusion has its value.
    Held(Option<usize>),
    /// The side condition with this index has made names of unknowns.
    Generalised(usize),
    /// Nothing determined an unknown, and it has been given a value.
    Guessed,
    /// The plain search has derived the node.
    Derived(Rc<Derivation>),
    /// The node has an answer that was found before, by the plan with this number. Only a failure's record has these.
    Recalled(usize),
    /// This is the last step. It has the index of the side condition that failed, if one did.
    Failed(Option<usize>, Fault),
}

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Clash {
        found: Open,
        wanted: Open,
    },
    Occurs {
        unknown: Open,
        term: Open,
    },
    Sort {
        term: Open,
        sort: SortId,
    },
    /// No rule's conclusion fits the node.
    NoRule,
    /// A side condition does not hold, or a computation has no value.
    Condition,
}

impl Open {
    /// The value of a metavariable, given the `values` of its rule.
    pub fn variable(self, id: VariableId) -> Open {
        Open(self.0 + id as u32)
    }
}

/// Calls unknowns `?a`, `?b` and so on, in the order in which it meets them. Those that the goal has named keep their names.
#[derive(Clone, Default)]
pub struct UnknownNames {
    names: FxHashMap<Open, Symbol>,
    taken: FxHashSet<Symbol>,
    count: usize,
}

impl UnknownNames {
    pub(super) fn reserve(&mut self, unknown: Open, name: Symbol) {
        self.taken.insert(name);
        self.names.entry(unknown).or_insert(name);
    }

    pub fn constant(&mut self, unknown: Open) -> Term {
        let symbol: Symbol = self.names.get(&unknown).copied().unwrap_or_else(|| self.next_name());
        self.names.insert(unknown, symbol);
        Term::Opaque { symbol, sort: SortId::ANY }
    }

    /// A constant that stands for none of the unknowns.
    pub fn another(&mut self) -> Term {
        Term::Opaque { symbol: self.next_name(), sort: SortId::ANY }
    }

    fn next_name(&mut self) -> Symbol {
        let spelled = |count: usize| {
            let (letter, round) = (char::from(b'a' + (count % 26) as u8), count / 26);
            Symbol::new(&if round == 0 {
                format!("?{letter}")
            } else {
                format!("?{letter}{round}")
            })
        };
        loop {
            let name: Symbol = spelled(self.count);
            self.count += 1;
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }
}

pub struct Record {
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
    /// Whether no step had an alternative. Then what went wrong in the last step is the whole reason.
    pub is_only_way: bool,
    pub(super) heap: Heap,
    /// The unknowns that the goal has named, as `?a`.
    pub(super) named: Vec<(Open, Symbol)>,
}

impl Record {
    /// Names for its unknowns, of which only the goal's own are given out so far.
    pub fn names(&self) -> UnknownNames {
        let mut names = UnknownNames::default();
        self.named.iter().for_each(|&(unknown, name)| names.reserve(unknown, name));
        names
    }

    /// A term as it stands after so many steps. `constant` gives what to put for each unknown.
    pub fn term_at(
        &self,
        term: Open,
        steps: usize,
        constant: &mut dyn FnMut(Open) -> Term,
    ) -> Term {
        self.heap.term_at(term, steps as u32, &mut FxHashMap::default(), constant)
    }

    /// The step that solves an unknown, and the value that it gives.
    pub fn solution(&self, unknown: Open) -> Option<(usize, Open)> {
        match *self.heap.cell(unknown) {
            Cell::Solved { value, step } => Some((step as usize, value)),
            _ => None,
        }
    }

    /// The rule that is applied at a node, with the `values` of its metavariables.
    pub fn rule_at(&self, node: usize) -> Option<(RuleId, Open)> {
        self.steps[self.nodes[node].asked..].iter().find_map(|step| match step.event {
            Event::Applied { rule, values } if step.node == node => Some((rule, values)),
            _ => None,
        })
    }

    /// The node whose rule made the top of a term. There is none if the goal has it.
    pub fn maker(&self, term: Open) -> Option<usize> {
        Some(self.heap.maker(self.heap.resolve(term)))
            .filter(|&it| it != GIVEN)
            .map(|it| it as usize)
    }

    /// The way from `whole` down to `part` by the operands of forms, if it holds that very term.
    pub fn path(&self, whole: Open, part: Open) -> Option<Vec<usize>> {
        let (part, mut met) = (self.heap.resolve(part), FxHashSet::default());
        let mut pending: Vec<(Open, Vec<usize>)> = vec![(whole, Vec::new())];
        while let Some((term, path)) = pending.pop() {
            let term: Open = self.heap.resolve(term);
            if term == part {
                return Some(path);
            }
            if let Cell::Compound { kids, .. } = self.heap.cell(term)
                && met.insert(term)
            {
                pending.extend(
                    kids.iter()
                        .enumerate()
                        .rev()
                        .map(|(at, &kid)| (kid, [&path[..], &[at]].concat())),
                );
            }
        }
        None
    }

    /// The keys and values that rules have added to a context, the latest first.
    pub fn entries(&self, context: Open) -> Vec<(Open, Open)> {
        let links =
            std::iter::successors(self.heap.link(context), |link| self.heap.link(link.rest));
        links.filter_map(|link| link.entry).collect()
    }
}

/// The maker of the goal's own terms.
pub(super) const GIVEN: u32 = u32::MAX;
