//! A goal's derivation, whole or as far as it got.

use crate::definition::RuleId;
use crate::engine::{Derivation, Engine, Failure, Goal, Halt, Miss, Search, Support, Unfinished};
use crate::semantics::Verdict;
use crate::term::Term;
use std::rc::Rc;

pub enum Tree {
    Derived(Rc<Derivation>),
    Failed(Box<Failure>),
    /// The search met a limit. From the root down, the goals that were open then, with what their rules had derived.
    Halted(Halt, Vec<Unfinished>),
}

/// A node of a [`Tree`].
#[derive(Clone)]
pub enum Node {
    Derived(Rc<Derivation>),
    /// So many levels above the root, on the way to the goal at which the search ended.
    Unfinished(usize),
}

/// An unfinished goal, the rule that got furthest with it, and what that derived and wrote.
type Level<'t> = (&'t Goal, Option<RuleId>, &'t [Support]);

impl Tree {
    pub fn of(goal: &Goal, search: &mut Search) -> Tree {
        Tree::found_by(goal, search, |search| search.first(goal))
    }

    /// A tree with the `given` results if there is one, and otherwise one with others.
    pub fn deciding(goal: &Goal, given: &[Option<Term>], search: &mut Search) -> Tree {
        Tree::found_by(goal, search, |search| match search.decide(goal, given) {
            Verdict::Yes(derivation) => Ok(Some(derivation)),
            Verdict::No(other) => Ok(other),
            Verdict::Undecided(halt) => Err(halt),
        })
    }

    fn found_by(
        goal: &Goal,
        search: &mut Search,
        find: impl FnOnce(&mut Search) -> Result<Option<Rc<Derivation>>, Halt>,
    ) -> Tree {
        search.unfinished = Some(Vec::new());
        let first: Result<Option<Rc<Derivation>>, Halt> = find(search);
        let mut open: Vec<Unfinished> = search.unfinished.take().unwrap_or_default();
        open.reverse();
        let halt: Halt = match first {
            Ok(Some(derivation)) => return Tree::Derived(derivation),
            Ok(None) => {
                // Asking why goes over the same ground with every rule.
                search.most_goals = search.most_goals.saturating_mul(4);
                match search.failure(goal) {
                    Ok(failure) => return Tree::Failed(Box::new(failure)),
                    Err(halt) => halt,
                }
            }
            Err(halt) => halt,
        };
        // What is read may yet undo what was derived before it.
        if open.is_empty() || halt == Halt::NeedsInput {
            open = vec![Unfinished { goal: goal.clone(), rule: None, supports: Vec::new() }];
        }
        Tree::Halted(halt, open)
    }

    pub fn needs_input(&self) -> bool {
        matches!(self, Tree::Halted(Halt::NeedsInput, _))
    }

    pub fn root(&self) -> Node {
        match self {
            Tree::Derived(root) => Node::Derived(root.clone()),
            Tree::Failed(_) | Tree::Halted(..) => Node::Unfinished(0),
        }
    }

    fn unfinished(&self, level: usize) -> Option<Level<'_>> {
        let (goal, miss): (&Goal, Option<&Miss>) = match self {
            Tree::Derived(_) => return None,
            Tree::Halted(_, open) => {
                return open.get(level).map(|it| (&it.goal, it.rule, &it.supports[..]));
            }
            Tree::Failed(failure) if level == failure.way.len() => {
                (&failure.goal, failure.closest.first())
            }
            Tree::Failed(failure) => {
                failure.way.get(level).map(|(goal, miss)| (goal, Some(miss)))?
            }
        };
        Some((goal, miss.map(|miss| miss.rule), miss.map_or(&[], |miss| &miss.supports)))
    }

    pub fn goal(&self, node: &Node, engine: &Engine) -> Goal {
        match node {
            Node::Derived(node) => engine.goal_of(node),
            Node::Unfinished(level) => {
                self.unfinished(*level).expect("a node of this tree").0.clone()
            }
        }
    }

    pub fn inputs<'t>(&'t self, node: &'t Node) -> &'t [Term] {
        match node {
            Node::Derived(node) => &node.inputs,
            Node::Unfinished(level) => {
                self.unfinished(*level).map_or(&[], |(goal, ..)| &goal.inputs)
            }
        }
    }

    pub fn subject<'t>(&'t self, node: &'t Node, engine: &Engine) -> Option<&'t Term> {
        match node {
            Node::Derived(node) => engine.subject_of(node),
            Node::Unfinished(level) => self
                .unfinished(*level)
                .and_then(|(goal, ..)| engine.subject(goal.relation, &goal.inputs)),
        }
    }

    pub fn rule(&self, node: &Node) -> Option<RuleId> {
        match node {
            Node::Derived(node) => Some(node.rule),
            Node::Unfinished(level) => self.unfinished(*level)?.1,
        }
    }

    /// Premises are counted in the order in which they were taken.
    pub fn premise(&self, node: &Node, index: usize) -> Option<Node> {
        match node {
            Node::Derived(node) => node.premises().nth(index).cloned().map(Node::Derived),
            Node::Unfinished(level) => {
                let derived = Support::premises(self.unfinished(*level)?.2).cloned();
                let open = self.unfinished(level + 1).map(|_| Node::Unfinished(level + 1));
                derived.map(Node::Derived).chain(open).nth(index)
            }
        }
    }

    /// What a node's own rule writes after so many of its premises, and before the next.
    pub fn written_after<'t>(
        &'t self,
        node: &'t Node,
        premises: usize,
    ) -> impl Iterator<Item = &'t Term> {
        let supports: &[Support] = match node {
            Node::Derived(node) => &node.supports,
            Node::Unfinished(level) => self.unfinished(*level).map_or(&[], |it| it.2),
        };
        let stretches = supports.split(|support| matches!(support, Support::Premise(_)));
        stretches.skip(premises).take(1).flatten().filter_map(|support| match support {
            Support::Output(term) => Some(term),
            Support::Premise(_) => None,
        })
    }

    /// How many of its nodes are finished, and how many are not.
    pub fn size(&self) -> (u64, u64) {
        if let Tree::Derived(root) = self {
            return (root.size, 0);
        }
        let levels = (0..).map_while(|level| self.unfinished(level));
        levels.fold((0, 0), |(finished, open), (_, _, supports)| {
            (
                Support::premises(supports)
                    .fold(finished, |sum, node| sum.saturating_add(node.size)),
                open + 1,
            )
        })
    }
}
