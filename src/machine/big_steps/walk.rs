//! A place in a derivation that is being finished from left to right, premises first.

use crate::engine::{Derivation, Engine};
use crate::machine::RuleProgram;
use crate::machine::big_step_tree::{Node, Tree};
use crate::machine::output::Output;
use crate::semantics::{Call, stamp};
use crate::term::{Entry, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A goal that has been asked and has no result yet.
#[derive(Clone)]
pub struct Open {
    pub node: Node,
    /// How many of its premises are finished.
    pub finished: usize,
    /// The step after which it was asked.
    pub asked: u64,
    /// 0 for the root.
    pub depth: u64,
    /// The one that it was given, or that its last premise left.
    store: Option<Term>,
    pub call: Option<Rc<Call>>,
    outer: Option<Rc<Open>>,
}

impl Open {
    /// It, and then the goals around it.
    pub fn outward(&self) -> impl Iterator<Item = &Open> {
        std::iter::successors(Some(self), |open| open.outer.as_deref())
    }
}

/// Without recursion, since as many goals are open as a loop has iterations.
impl Drop for Open {
    fn drop(&mut self) {
        let mut outer: Option<Rc<Open>> = self.outer.take();
        while let Some(mut last) = outer.and_then(Rc::into_inner) {
            outer = last.outer.take();
        }
    }
}

/// A walk is cheap to clone, whatever its depth.
#[derive(Clone)]
pub struct Walk {
    pub tree: Rc<Tree>,
    pub step: u64,
    /// All its premises are finished. There is none once the root is.
    pub innermost: Option<Open>,
    /// What the last step finished.
    pub last: Option<Rc<Derivation>>,
    pub store: Option<Term>,
    /// By the number of a write, the step at which it first came into the store. All walks of one tree agree on that.
    stamps: Rc<RefCell<FxHashMap<u64, u64>>>,
    pub output: Output,
}

impl Walk {
    pub fn start(tree: Rc<Tree>, program: &RuleProgram) -> Walk {
        let mut walk = Walk {
            step: 0,
            innermost: None,
            last: None,
            store: None,
            stamps: Default::default(),
            output: Output::default(),
            tree,
        };
        walk.ask(walk.tree.root(), &program.engine);
        walk.descend(program);
        walk
    }

    /// The open goals, from the innermost outward.
    pub fn open(&self) -> impl Iterator<Item = &Open> {
        self.innermost.iter().flat_map(Open::outward)
    }

    /// An entry of the tree, with the step that wrote it in the place of its number.
    pub fn stamped(&self, entry: &Entry) -> Entry {
        let written: u64 = match stamp::step(entry.written) {
            0 => entry.written,
            _ => self
                .stamps
                .borrow()
                .get(&entry.written)
                .copied()
                .filter(|&step| step <= self.step)
                .unwrap_or(0),
        };
        Entry { value: entry.value.clone(), written }
    }

    /// The node that the next step finishes.
    pub fn next(&self) -> Option<&Rc<Derivation>> {
        match &self.innermost.as_ref()?.node {
            Node::Derived(node) => Some(node),
            Node::Unfinished(_) => None,
        }
    }

    /// Finishes a node, and returns whether there was one.
    pub fn advance(&mut self, program: &RuleProgram) -> bool {
        let (Some(node), Some(open)) = (self.next().cloned(), &mut self.innermost) else {
            return false;
        };
        let written = self.tree.written_after(&open.node, open.finished);
        written.for_each(|term| program.write(term, &mut self.output));
        self.step += 1;
        let left: Option<Term> = program.engine.store_in(&node.results).cloned();
        let at_end: Option<Term> = left.clone().or(open.store.take());
        self.innermost = open.outer.take().map(Rc::unwrap_or_clone);
        if let Some(outer) = &mut self.innermost {
            outer.finished += 1;
            outer.store = left.or(outer.store.take());
        }
        self.last = Some(node);
        self.change_store(self.innermost.as_ref().map_or(at_end, |open| open.store.clone()));
        self.descend(program);
        true
    }

    fn descend(&mut self, program: &RuleProgram) {
        while let Some(open) = &self.innermost {
            let premise: Option<Node> = self.tree.premise(&open.node, open.finished);
            // No step finishes a node that is stuck, so what it wrote last is written now.
            if premise.is_some() || matches!(open.node, Node::Unfinished(_)) {
                let written = self.tree.written_after(&open.node, open.finished);
                written.for_each(|term| program.write(term, &mut self.output));
            }
            let Some(premise) = premise else { return };
            self.ask(premise, &program.engine);
        }
    }

    fn ask(&mut self, node: Node, engine: &Engine) {
        let outer: Option<Open> = self.innermost.take();
        let mut call: Option<Rc<Call>> = outer.as_ref().and_then(|outer| outer.call.clone());
        let is_call =
            |term: &&Term| term.form().is_some_and(|form| engine.definition.calls.contains(&form));
        if let Some(term) = self.tree.subject(&node, engine).filter(is_call) {
            let function: &str =
                term.kids().iter().find_map(Term::as_name).map_or("a call", |name| name.text());
            call = Some(Rc::new(Call {
                function: function.into(),
                entered: self.step,
                depth: call.map_or(1, |call| call.depth + 1),
            }));
        }
        let store: Option<Term> = engine
            .store_in(self.tree.inputs(&node))
            .or(outer.as_ref().and_then(|outer| outer.store.as_ref()))
            .cloned();
        self.change_store(store.clone());
        self.innermost = Some(Open {
            store,
            node,
            finished: 0,
            asked: self.step,
            depth: outer.as_ref().map_or(0, |outer| outer.depth + 1),
            call,
            outer: outer.map(Rc::new),
        });
    }

    fn change_store(&mut self, store: Option<Term>) {
        if let Some(now) = &store
            && !self.store.as_ref().is_some_and(|before| now.is_same(before))
            && let Some(now) = now.as_map()
        {
            let keys: Vec<Term> = match self.store.as_ref().and_then(Term::as_map) {
                Some(before) => now.differences(before),
                None => now.iter().map(|(key, _)| key.clone()).collect(),
            };
            for entry in keys.iter().filter_map(|key| now.get(key)) {
                self.stamps.borrow_mut().entry(entry.written).or_insert(self.step);
            }
        }
        self.store = store;
    }
}
