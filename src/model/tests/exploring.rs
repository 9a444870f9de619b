//! `explore`, with its rows and with its shortcuts, finds the graph that a search of whole terms does.

use super::{for_samples, load_sample, under};
use crate::definition;
use crate::engine::Goal;
use crate::inquiry::graph::{Bounds, Graph, Node};
use crate::lang::rule_file;
use crate::lang::surface::Construct;
use crate::machine::RuleProgram;
use crate::model::Recipe;
use crate::semantics::Options;
use crate::syntax::Source;
use crate::term::Term;
use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

/// A configuration, how much it has read, and what it has written.
type State = (Goal, u32, Vec<Term>);

/// The first configurations, breadth first, each with where its steps lead.
fn plain_graph(program: &RuleProgram, most: usize) -> Vec<(Goal, Vec<Node>)> {
    let mut states: Vec<State> = vec![(program.first.clone(), 0, Vec::new())];
    let mut numbers: HashMap<State, Node> = HashMap::from([(states[0].clone(), 0)]);
    let mut graph: Vec<(Goal, Vec<Node>)> = Vec::new();
    while let Some((goal, read, written)) = states[..].get(graph.len()).cloned() {
        let mut search = program.search();
        search.read = read;
        let mut targets: Vec<Node> = Vec::new();
        for step in search.all(&goal).unwrap() {
            let written = written.iter().chain(step.output()).cloned().collect();
            let next: State = (program.engine.after(&step), step.read, written);
            targets.push(*numbers.entry(next.clone()).or_insert_with(|| {
                states.push(next);
                states.len() as Node - 1
            }));
        }
        graph.push((goal, targets));
        if graph.len() == most {
            break;
        }
    }
    graph
}

/// Gives how many configurations got their steps by a shortcut.
fn check(program: &RuleProgram, most: usize) -> usize {
    let expected: Vec<(Goal, Vec<Node>)> = plain_graph(program, most);
    let mut spared: usize = 0;
    for mut graph in [Graph::default(), Graph::with_shortcuts(&program.engine)] {
        let (mut search, start) = (program.search(), program.first.clone());
        let mut visited: usize = 0;
        graph.explore(&mut search, start, Bounds::USUAL, &mut |node, goal, steps| {
            let (wanted, targets) = &expected[node as usize];
            assert!(**goal == *wanted, "another configuration at {node}");
            spared += usize::from(steps.is_empty() && !targets.is_empty());
            visited += 1;
            visited < expected.len()
        });
        assert!(visited == expected.len(), "it stops after {visited} configurations");
        for (node, (_, targets)) in (0..).zip(&expected) {
            let found: &[Node] = graph.targets(node);
            assert!(found == targets, "other steps from {node}: {found:?}, and not {targets:?}");
        }
    }
    spared
}

fn racing(rules: &[&str], constructs: &[Construct]) -> Recipe {
    let constructs: Vec<Construct> = [&[Construct::Par], constructs].concat();
    Recipe { constructs, statements: 7, has_races: true, ..Recipe::under(rules) }
}

#[test]
fn threads_that_race() {
    use Construct::{Assert, AssignAll, Either, ForUp, Spawn, Try};
    let rule_sets: [(&[&str], &[Construct], bool); 3] = [
        (&[], &[Either, Spawn, Try, ForUp, AssignAll], false),
        (&["textbook"], &[Either, Assert], true),
        (&["nielson"], &[Either, ForUp, AssignAll], false),
    ];
    for (rules, constructs, unset_zero) in rule_sets {
        let (recipe, options) = (racing(rules, constructs), Options { unset_zero, ..under(rules) });
        let spared: Cell<usize> = Cell::new(0);
        for_samples(4, &recipe, |sample, seed| {
            spared.set(spared.get() + check(&load_sample(sample, seed, &recipe, &options), 150))
        });
        assert!(spared.get() > 0, "no shortcut was taken under {rules:?}");
    }
}

/// These have rows, and no shortcuts.
#[test]
fn threads_with_arrays_locals_input_and_output() {
    use Construct::{Array, Declare, Define, Print, Read};
    let recipe: Recipe = racing(&[], &[Array, Declare, Define, Print, Read]);
    for_samples(5, &recipe, |sample, seed| {
        check(&load_sample(sample, seed, &recipe, &under(&[])), 150);
    });
}

#[track_caller]
fn check_rules(rules: &str, text: &str) -> usize {
    let source = Rc::new(Source::new("test.rules", rules));
    let (definition, _) = definition::read(&source, &mut |_, name| Err(name.to_owned()))
        .unwrap_or_else(|errors| panic!("{}", errors[0].diagnostic.message));
    let engine = rule_file::engine(definition, false);
    let read = rule_file::read(&engine, &Source::new("test", text), &Default::default()).unwrap();
    check(&RuleProgram::new(&engine, read, &Options::default()).unwrap(), 2_000)
}

/// From `x ↦ 0` the two steps of `flip x` part, and from `x ↦ 1` they differ only in their labels.
#[test]
fn steps_with_different_labels_stay_two_choices() {
    let rules = "
s ::= done | x := n | flip x | s; s | s or s
a ::= tau | on | off
n ::= integer
x ::= name
σ ::= {x ↦ n}
small steps s, σ -a-> s′, σ′
final done, σ

--- assign
x := n, σ -tau-> done, σ[x ↦ n]

--- on
flip x, σ -on-> done, σ[x ↦ 1]

--- off
flip x, σ -off-> done, σ

--- left
s₁ or s₂, σ -tau-> s₁, σ

--- right
s₁ or s₂, σ -tau-> s₂, σ

s₁, σ -a-> s₁′, σ′
--- first
s₁; s₂, σ -a-> s₁′; s₂, σ′

--- second
done; s, σ -tau-> s, σ
";
    assert!(check_rules(rules, "((x := 0) or (x := 1)); flip x; ((y := 1) or (y := 2))") > 0);
}

/// Here a step looks up by a computed key, asks after a key that is missing, runs a whole statement, and takes back a write.
#[test]
fn rules_that_use_the_store_in_other_ways() {
    let rules = "extends textbook, statements-par, statements-or
s ::= ... | atomic s | undo (x) s | put (e) e | take (x) e | probe x
x ::= ... | cell n
n ::= integer

function twice(e, σ) = n
  twice(e, σ) = n + n    when ⟨e, σ⟩ ⇓ n

⟨s, σ⟩ ⇓ σ′
--- atomic
⟨atomic s, σ⟩ → ⟨skip, σ′⟩

⟨s, σ⟩ ⇓ σ′
--- undo
⟨undo (x) s, σ⟩ → ⟨skip, σ[x ↦ σ′(x)]⟩

⟨e₁, σ⟩ ⇓ n
--- put
⟨put (e₁) e₂, σ⟩ → ⟨skip, σ[cell n ↦ twice(e₂, σ)]⟩

⟨e, σ⟩ ⇓ n
--- take
⟨take (x) e, σ⟩ → ⟨skip, σ[x ↦ σ(cell n)]⟩

not (⟨x, σ⟩ ⇓ 1)
--- unlike
⟨probe x, σ⟩ → ⟨x := 1, σ⟩

⟨x, σ⟩ ⇓ 1
--- like
⟨probe x, σ⟩ → ⟨skip, σ⟩
";
    let text = "x := 0; y := 1; ((((put (x) y); (x := 1); (take (y) x); (probe w)) \
        par ((atomic (if y < 2 then x := y else y := x)); (put (y) x); (probe x))) \
        par ((undo (y) (x := 5; y := y + 1)); (w := 1)))";
    assert!(check_rules(rules, text) > 0);
}
