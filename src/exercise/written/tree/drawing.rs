//! A tree that has been cut into its nodes.

use crate::exercise::written::mapped_text::MappedText;
use crate::exercise::written::names::spelled_plainly;
use crate::exercise::written::notes::Notes;
use crate::syntax::{Diagnostic, Span};
use std::collections::HashMap;

/// A judgement, or a leaf that may be anything.
#[derive(Default)]
pub struct Node {
    pub claim: Span,
    pub rule: Option<Span>,
    /// Side conditions that stand beside it, perhaps several to a span.
    pub conditions: Vec<Span>,
    pub premises: Vec<usize>,
    pub has_bar: bool,
}

/// Its spans are places in `text`.
#[derive(Default)]
pub struct Drawing {
    pub text: MappedText,
    pub nodes: Vec<Node>,
    /// The root, and after it any node that is given and never used.
    pub roots: Vec<usize>,
    /// Each name comes with what it stands for.
    pub definitions: Vec<(Span, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Bars,
    Outline,
    Numbered,
    Ebproof,
    Braces,
}

/// A tree that stands by itself, and the name that a leaf of another may call it by.
pub(super) type Subtree = (Option<Span>, usize);

impl Drawing {
    pub(super) fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Puts each part in the place of the leaf that names it or repeats its conclusion, and finds the root.
    pub(super) fn join(
        &mut self,
        parts: &[Subtree],
        may_be_unused: bool,
        notes: &mut Notes,
    ) -> Result<(), Diagnostic> {
        let key = |span: Span| squeezed(&spelled_plainly(self.text.at(span).text)).replace('_', "");
        let mut known: HashMap<String, usize> = HashMap::new();
        for &(name, root) in parts {
            known.entry(key(self.nodes[root].claim)).or_insert(root);
            if let Some(name) = name.filter(|&name| known.insert(key(name), root).is_some()) {
                return Err(Diagnostic::new(name, "two trees have this name"));
            }
        }
        let is_bare =
            |node: &Node| !node.has_bar && node.rule.is_none() && node.premises.is_empty();
        let target = |(index, node): (usize, &Node)| match is_bare(node) && parts.len() > 1 {
            true => known.get(&key(node.claim)).copied().unwrap_or(index),
            false => index,
        };
        let targets: Vec<usize> = self.nodes.iter().enumerate().map(target).collect();
        let mut uses: Vec<usize> = vec![0; self.nodes.len()];
        for premise in self.nodes.iter_mut().flat_map(|node| &mut node.premises) {
            *premise = targets[*premise];
            uses[*premise] += 1;
        }
        let roots = parts.iter().map(|&(_, root)| root);
        self.roots = roots.filter(|&root| uses[root] == 0).collect();
        // Whatever is never freed of its uses stands on a circle, or above one.
        let mut free: Vec<usize> = (0..uses.len()).filter(|&it| uses[it] == 0).collect();
        while let Some(node) = free.pop() {
            for &premise in &self.nodes[node].premises {
                uses[premise] -= 1;
                free.extend((uses[premise] == 0).then_some(premise));
            }
        }
        if let Some(node) = uses.iter().rposition(|&count| count > 0) {
            let message: &str = "the premises here go round in a circle";
            return Err(Diagnostic::new(self.nodes[node].claim, message)
                .with_hint("no judgement may be among its own premises, or theirs"));
        }
        let mut others = self.roots.iter().skip(1).map(|&it| self.nodes[it].claim);
        match others.clone().next() {
            _ if self.roots.is_empty() => Err(Diagnostic::new(Span::default(), "there is no tree here")
                .with_hint("write a judgement on each line, with its premises indented below it")),
            Some(second) if !may_be_unused => {
                Err(Diagnostic::new(second, "a second tree starts here").with_hint(
                    "keep one tree in a file; to show a part by itself, put `D1:` above it and `D1` in its place",
                ))
            }
            _ => {
                let hint: &str = "name a line's premises after it, as in `by SEQ from 1, 2`";
                others.by_ref().for_each(|it| notes.warn(it, "no other line uses this one", hint));
                Ok(())
            }
        }
    }
}

pub(super) fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}
