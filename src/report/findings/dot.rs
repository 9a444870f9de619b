//! The graph of a program's configurations, for Graphviz.

use super::ending_shown;
use super::endings::Explored;
use crate::definition::RuleId;
use crate::engine::{Derivation, Engine, Goal};
use crate::inquiry::graph::{Ending, Node};
use crate::report::formula::{self, Formula, Piece};
use crate::semantics::Print;
use crate::semantics::Verdict;
use crate::syntax::printable;
use rustc_hash::FxHashMap;
use std::io::{self, Write};
use std::rc::Rc;

/// What the graph itself does not keep: each configuration that was visited, with the axiom of each of its steps.
#[derive(Default)]
pub struct Drawing(Vec<(Goal, Box<[RuleId]>)>);

impl Drawing {
    pub fn note(&mut self, engine: &Engine, goal: &Goal, steps: &[Rc<Derivation>]) {
        self.0.push((goal.clone(), steps.iter().map(|step| engine.axiom(step).rule).collect()));
    }

    pub fn write(&self, out: &mut dyn Write, explored: &Explored) -> io::Result<()> {
        let (graph, printer) = (explored.graph, &explored.program.printer);
        let endings: FxHashMap<Node, &Ending> =
            graph.endings.iter().map(|ending| (ending.node, ending)).collect();
        writeln!(out, "digraph runs {{\n  node [shape=box, style=rounded];")?;
        for node in 0..graph.configurations() as Node {
            let visited: Option<&(Goal, Box<[RuleId]>)> = self.0.get(node as usize);
            let label: Formula = match (visited, endings.get(&node)) {
                (Some((goal, _)), _) => match printer.configuration(goal, &[], Print::SCREEN) {
                    Some(whole) => formula::term(whole),
                    None => {
                        let store = printer
                            .engine
                            .store_in(&goal.inputs)
                            .map(|store| formula::store(&printer.bindings(store)));
                        formula::configuration(
                            formula::term(printer.term(goal, &[], Print::SCREEN)),
                            store,
                        )
                    }
                },
                (None, Some(ending)) => ending_shown(printer, ending),
                (None, None) => vec![formula::symbol("…")],
            };
            let look: &str = match endings.get(&node) {
                _ if matches!(explored.found, Some((_, Verdict::Yes((found, _)))) if found == node) => {
                    ", color=blue, penwidth=2"
                }
                Some(Ending { value: Some(_), .. }) => ", peripheries=2",
                Some(_) => ", color=red",
                None if visited.is_none() => ", style=dashed",
                None => "",
            };
            let lines: Vec<Formula> = formula::wrap(&label, 48, &|pieces| {
                pieces.iter().map(|it| it.text().chars().count()).sum()
            });
            let lines: Vec<String> = lines
                .iter()
                .map(|line| escaped(&line.iter().map(Piece::text).collect::<String>()))
                .collect();
            writeln!(out, "  {node} [label=\"{}\"{look}];", lines.join("\\n"))?;
            let rules: &[RuleId] = visited.map_or(&[], |(_, rules)| rules);
            for (index, (target, &rule)) in graph.targets(node).iter().zip(rules).enumerate() {
                let number: String =
                    if rules.len() > 1 { format!("{}: ", index + 1) } else { String::new() };
                writeln!(
                    out,
                    "  {node} -> {target} [label=\"{number}{}\"];",
                    escaped(printer.engine.definition.rules[rule].shown.name)
                )?;
            }
        }
        writeln!(out, "}}")
    }
}

/// Graphviz reads escapes and entities in a label.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
