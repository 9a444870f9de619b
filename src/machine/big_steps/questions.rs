//! What `derive`, `print`, `why` and `derivation` ask of big steps.

use super::machine::BigStepMachine;
use super::walk::Open;
use crate::engine::{self, Engine, Goal, Halt, MOST_GOALS, Search};
use crate::machine::RuleProgram;
use crate::machine::big_step_tree::{Node, Tree};
use crate::machine::explain::{NO_RULE, Printer};
use crate::semantics::{
    self, BigStep, Bindings, Datum, Ending, Expansion, Interrupted, Limit, Origin, Premise,
    ProgramPoint, Read, Replay, counted,
};
use crate::syntax::Span;
use crate::term::Term;
use rustc_hash::FxHashSet;

/// The program's tree, under rules that have big steps.
pub fn big_step(program: &RuleProgram, most_nodes: u64) -> Option<BigStep> {
    let goal: Goal = program.big_start()?;
    Some(derive(&program.printer, &goal, None, program.search(), most_nodes, program.term.span()))
}

/// Whether a tree still has more than so many nodes without those that are shown as side conditions.
fn shows_more(tree: &Tree, printer: &Printer, most_nodes: u64) -> bool {
    let mut pending = vec![tree.root()];
    let nodes = std::iter::from_fn(|| {
        let node = pending.pop()?;
        let premises = (0..).map_while(|index| tree.premise(&node, index));
        pending.extend(
            premises.filter(|it| !printer.is_side_condition(&tree.goal(it, &printer.engine))),
        );
        Some(())
    });
    printer.advice.is_none() || nodes.take(most_nodes as usize + 1).count() as u64 > most_nodes
}

/// The tree of any goal that has the `given` results, or without those the tree that a run takes.
/// `fallback` is the place to blame for a term that stands nowhere.
pub fn derive(
    printer: &Printer,
    goal: &Goal,
    given: Option<&[Option<Term>]>,
    mut search: Search,
    most_nodes: u64,
    fallback: Span,
) -> BigStep {
    /// Attempts that are given up and calls of functions are goals too. Where nodes are few and dear, there are more.
    const GOALS_A_NODE: [u64; 2] = [20, 400];
    const FEWEST_GOALS: u64 = 200_000;
    let [usual, most] =
        GOALS_A_NODE.map(|goals| most_nodes.saturating_mul(goals).clamp(FEWEST_GOALS, MOST_GOALS));
    let is_too_large = |tree: &Tree| {
        let (finished, open) = tree.size();
        finished.saturating_add(open) > most_nodes && shows_more(tree, printer, most_nodes)
    };
    let tree: Tree = match given {
        Some(given) => {
            // A tree that is much deeper could not be shown, and the goals are better spent on other rules.
            let depth: usize = most_nodes.saturating_mul(5).max(FEWEST_GOALS / 4) as usize;
            (search.most_goals, search.most_depth) = (most, search.most_depth.min(depth));
            Tree::deciding(goal, given, &mut search)
        }
        None => {
            search.most_goals = usual;
            let tree: Tree = Tree::of(goal, &mut search);
            let is_cut: bool = matches!(tree, Tree::Halted(Halt::TooManyGoals, _));
            if is_cut && usual < most && !is_too_large(&tree) {
                search.clear();
                search.most_goals = most;
                Tree::of(goal, &mut search)
            } else {
                tree
            }
        }
    };
    let is_wanted = |node: &engine::Derivation| {
        let mut pairs = given.unwrap_or_default().iter().zip(&node.results);
        pairs.all(|(given, result)| given.as_ref().is_none_or(|given| given == result))
    };
    let ended = |tree, ending| BigStep { tree, ending, store: Bindings::new(), output: None };
    match &tree {
        Tree::Halted(Halt::NeedsInput, _) => ended(None, Ending::NeedsInput),
        Tree::Failed(failure) if failure.is_endless => {
            ended(None, Ending::Endless(printer.endless(failure, fallback)))
        }
        Tree::Halted(Halt::Interrupted, _) => {
            let goals: String = counted(search.goals(), "goal");
            let message: String = format!("the search was interrupted after {goals}");
            ended(None, Ending::Limit(Limit { span: fallback, message }))
        }
        _ if is_too_large(&tree) => ended(None, Ending::TooManyNodes),
        Tree::Halted(halt, _) => {
            let message: String = match halt {
                Halt::TooManyGoals if most < MOST_GOALS => format!(
                    "the search has passed the limit of {}, which `--max-steps` raises",
                    counted(most, "goal")
                ),
                Halt::TooDeep if given.is_some() => format!(
                    "the search has passed the limit of {}",
                    counted(search.most_depth as u64, "level")
                ),
                _ => halt.message(),
            };
            ended(None, Ending::Limit(Limit { span: fallback, message }))
        }
        Tree::Failed(failure) => {
            ended(printer.failed_tree(failure), Ending::Stuck(printer.stuck(failure, fallback)))
        }
        Tree::Derived(root) if !is_wanted(root) => {
            let (tree, stuck) = printer.other_results(root, given.unwrap_or_default(), fallback);
            ended(Some(tree), Ending::Stuck(stuck))
        }
        Tree::Derived(root) => {
            let engine: &Engine = &printer.engine;
            let value: Datum =
                printer.engine.value_of(root).map_or(Datum::Nothing, |value| printer.datum(value));
            let store: Option<&Term> =
                engine.store_in(&root.results).or(engine.store_in(&root.inputs));
            let lines = root.output().into_iter().map(|term| format!("{}\n", printer.datum(term)));
            BigStep {
                tree: Some(printer.tree(root)),
                ending: Ending::Value(value),
                store: store.map(|store| printer.bindings(store)).unwrap_or_default(),
                output: root.writes.then(|| lines.collect()),
            }
        }
    }
}

pub(super) fn at_step<T>(
    run: &mut dyn Replay,
    step: u64,
    mut look: impl FnMut(&BigStepMachine) -> Option<T>,
) -> Result<T, Interrupted> {
    let mut seen: Option<T> = None;
    run.find(step, step, &mut |at| {
        seen = BigStepMachine::of(at).and_then(&mut look);
        true
    })?;
    seen.ok_or(Interrupted)
}

/// The store changed when a node was finished, by what was read on the way to that node.
pub fn origin(written: u64, run: &mut dyn Replay) -> Result<Origin, Interrupted> {
    let (span, asked) =
        at_step(run, written - 1, |at| Some((at.span()?, at.walk.innermost.as_ref()?.asked)))?;
    let (mut reads, mut seen): (Vec<Read>, FxHashSet<(String, u64)>) = Default::default();
    run.find(asked, written - 1, &mut |at| {
        let is_new = |read: &Read| {
            read.binding.written <= asked && seen.insert((read.place.clone(), read.binding.written))
        };
        reads.extend(at.reads().into_iter().filter(is_new));
        false
    })?;
    Ok(Origin { span, reads })
}

/// A goal's key is its depth.
pub fn expand(goal: &semantics::Goal, run: &mut dyn Replay) -> Result<Expansion, Interrupted> {
    at_step(run, goal.first, |at| {
        let (tree, printer) = (&at.walk.tree, &at.program.printer);
        let open: &Open = at.walk.open().find(|open| open.depth == goal.key)?;
        let mut first: u64 = goal.first;
        let mut premises: Vec<Premise> = Vec::new();
        while let Some(node) =
            tree.premise(&open.node, premises.len()).filter(|_| first <= goal.last)
        {
            let (last, value): (u64, Option<Datum>) = match &node {
                Node::Derived(node) if node.size <= goal.last - first => (
                    first + node.size,
                    Some(
                        printer
                            .engine
                            .value_of(node)
                            .map_or(Datum::Nothing, |value| printer.datum(value)),
                    ),
                ),
                _ => (goal.last, None),
            };
            let subject: Option<&Term> = tree.subject(&node, &printer.engine);
            let is_last: bool = tree.premise(&open.node, premises.len() + 1).is_none();
            let is_finished: bool = value.is_some();
            premises.push(Premise {
                continues: is_last
                    && !premises.is_empty()
                    && tree.rule(&node) == tree.rule(&open.node),
                goal: semantics::Goal {
                    key: goal.key + 1,
                    term: subject
                        .map_or(semantics::Doc::default().into(), |term| printer.phrase(term)),
                    span: subject
                        .map(Term::span)
                        .filter(|span| span.start < span.end)
                        .unwrap_or(goal.span),
                    first,
                    last,
                    value,
                },
            });
            if !is_finished {
                break;
            }
            first = last;
        }
        let results: &[Term] = match &open.node {
            Node::Derived(node) if goal.value.is_some() => &node.results,
            _ => &[],
        };
        let form = printer.form(&tree.goal(&open.node, &printer.engine), results);
        Some(Expansion { rule: at.rule_of(open).unwrap_or(&NO_RULE), premises, form })
    })
}
