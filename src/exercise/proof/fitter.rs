//! What is known of a node before any rule is tried on it.

use super::prover::{Effort, InputPosition, Prover};
use super::reading::{Node, Tree};
use crate::definition::Condition;
use crate::engine::{Decision, Goal};
use crate::exercise::parts::Parts;
use crate::exercise::setting::Setting;
use crate::semantics::Verdict;
use crate::term::{Symbol, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

pub struct Fitter<'a> {
    pub setting: &'a Setting,
    pub prover: Prover<'a>,
    pub tree: &'a Tree,
    /// By node and place in the input, the place after it.
    pub reads: RefCell<FxHashMap<(usize, u32), InputPosition>>,
    /// The assertions that are all that the last such node lacks.
    pub unproved: RefCell<Vec<Term>>,
}

/// A node, with what it is asked.
pub struct Task<'a> {
    pub node: &'a Node,
    pub goal: &'a Goal,
    pub read: InputPosition,
    /// Whether its judgement is true, if it leaves premises out.
    pub whole: Option<Decision>,
    /// The terms and maps of its results and of its premises, if the rules make up names.
    pub written: Vec<Term>,
}

impl Task<'_> {
    /// Whether a `…` stands for all its premises, so that it says only that its judgement is true.
    pub fn is_bare(&self) -> bool {
        self.node.premises.is_empty() && self.whole.is_some()
    }

    pub fn effort(&self) -> Effort {
        match self.whole {
            Some(Verdict::Undecided(_)) if self.is_bare() => Effort::Short,
            _ => Effort::Full,
        }
    }

    pub fn shows(&self, name: Symbol) -> bool {
        self.written.iter().any(|term| term.has_free(name))
    }
}

pub fn all_parts(parts: &Parts) -> impl Iterator<Item = &Term> {
    parts.terms.iter().chain(&parts.maps)
}

pub fn results_of(node: &Node) -> impl Iterator<Item = &Term> {
    node.claim.results.iter().flat_map(|it| all_parts(&it.stated.parts))
}

impl<'a> Fitter<'a> {
    pub fn new(setting: &'a Setting, prover: Prover<'a>, tree: &'a Tree) -> Fitter<'a> {
        Fitter { setting, prover, tree, reads: RefCell::default(), unproved: RefCell::default() }
    }

    /// Where the input stands at the root. It is not followed if no rule reads it.
    pub fn start(&self) -> InputPosition {
        let input = &self.setting.options.input;
        let is_given: bool = input.is_closed() || input.word(0).is_some();
        (is_given && self.setting.has_condition(|it| matches!(it, Condition::Input(_))))
            .then_some(0)
    }

    fn premises(&self, node: &'a Node) -> impl Iterator<Item = &'a Node> {
        let nodes: &[Node] = &self.tree.nodes;
        node.premises.iter().map(move |&it| &nodes[it])
    }

    pub fn task<'t>(&'t self, node: &'a Node, goal: &'t Goal, read: InputPosition) -> Task<'t> {
        let stated = node.claim.results.as_ref().filter(|_| node.gap.is_some() || node.is_aside);
        let whole = stated.map(|it| self.prover.decide(goal, read, &it.stated.parts));
        let sides = |it: &'a Node| all_parts(&it.claim.inputs.stated.parts).chain(results_of(it));
        let written = results_of(node).chain(self.premises(node).flat_map(sides));
        let written = written.filter(|_| self.setting.makes_up_names).cloned().collect();
        Task { node, goal, read, whole, written }
    }
}
