//! A tree as a web page, in which it folds.

use super::tree::{self, Node, NodeRole};
use crate::load::Loaded;
use crate::report::formula::Formula;
use crate::report::names::{Names, Policy};
use crate::report::web::{Heading, TREE, Words};
use crate::report::{Settings, text};
use crate::semantics::Derivation;
use crate::syntax::printable;
use serde_json::{Value, json};
use std::io::{self, Write};

/// What a page says around its tree.
#[derive(Clone, Copy, Default)]
pub struct About<'a> {
    /// The program, if the tree is that of one.
    pub loaded: Option<&'a Loaded>,
    /// The small step that the tree derives.
    pub step: Option<u64>,
    /// Why the tree is not whole.
    pub failure: Option<&'a str>,
}

pub fn write(
    out: &mut dyn Write,
    root: &Derivation,
    about: About<'_>,
    settings: Settings,
) -> io::Result<()> {
    let mut names = Names::new(Policy {
        loops: true,
        widest_term: 60,
        widest_store: 24,
        widest_definition: 100,
        ..Policy::nothing(text::measure(Settings { ascii: false, ..settings }))
    });
    let nodes: Vec<Node> = tree::flatten(root, &mut names, |_| true).unwrap_or_default();
    let equations: Vec<Formula> = names.introduce(nodes.iter().flat_map(|node| &node.formula));
    let mut words = Words::default();
    let nodes = nodes.iter().map(|node| {
        let (kind, rule): (&str, &str) = match node.kind {
            NodeRole::Inference(rule) => ("inference", rule.name),
            NodeRole::Leaf => ("condition", ""),
            NodeRole::Failed => ("failed", ""),
        };
        json!([kind, printable(rule), words.formula(&node.formula), node.premises, node.goes_on])
    });
    let nodes: Value = nodes.collect();
    let equations: Value = equations.iter().map(|equation| words.formula(equation)).collect();
    let source: Vec<usize> = about.loaded.map_or(Vec::new(), |loaded| {
        words.source(&loaded.source, &loaded.language.highlight(&loaded.source))
    });
    let heading: Heading = match about.loaded.map(Heading::of) {
        Some(Heading { title, subtitle }) => {
            let what = about.step.map_or("big-step tree".to_owned(), |it| format!("step {it}"));
            Heading { title, subtitle: format!("{subtitle} · {what}") }
        }
        None => Heading { title: "A derivation".to_owned(), subtitle: String::new() },
    };
    let data: Value = json!({
        "lexicon": words.into_json(),
        "nodes": nodes,
        "equations": equations,
        "source": source,
        "failure": printable(about.failure.unwrap_or_default()),
    });
    TREE.write(out, &heading, &data)
}
