//! A tree with inference bars, for a terminal that is wide enough.

use super::shape::Shape;
use super::tree::{self, Node, NodeRole};
use crate::report::Settings;
use crate::report::formula::Formula;
use crate::report::names::{Names, Policy};
use crate::report::text::{self, Line};
use crate::semantics::Derivation;

const GAP: usize = 3;

/// The lines from the top down, or nothing if they would be too wide even with loops and stores named.
pub fn draw(root: &Derivation, settings: Settings) -> Option<Vec<Line>> {
    let in_full: Policy = Policy::nothing(text::measure(settings));
    let named = Policy { loops: true, widest_store: 0, ..in_full };
    draw_with(root, in_full, settings).or_else(|| draw_with(root, named, settings))
}

fn draw_with(root: &Derivation, policy: Policy, settings: Settings) -> Option<Vec<Line>> {
    let measure = policy.width;
    let mut names = Names::new(policy);
    let fits = |node: &Node| measure(&node.formula) <= settings.width;
    let nodes: Vec<Node> = tree::flatten(root, &mut names, fits)?;
    let mut shapes: Vec<Shape> = Vec::new();
    for node in &nodes {
        let width: usize = measure(&node.formula);
        let shape: Shape = match node.kind {
            NodeRole::Inference(rule) => {
                let premises: Vec<&Shape> = node.premises.iter().map(|&it| &shapes[it]).collect();
                let label: usize = 1 + Line::new(settings).rule_name(rule).width;
                Shape::inference(&premises, GAP, width, label)
            }
            NodeRole::Leaf | NodeRole::Failed => Shape::leaf(width),
        };
        if shape.width > settings.width {
            return None;
        }
        shapes.push(shape);
    }

    // From the bottom up. Nodes are visited from left to right, so a line only ever grows.
    let mut lines: Vec<Line> = vec![Line::new(settings); 2 * shapes.last()?.height + 1];
    let mut pending: Vec<(usize, usize, usize)> = vec![(nodes.len() - 1, 0, 0)];
    while let Some((index, row, edge)) = pending.pop() {
        let (node, shape): (&Node, &Shape) = (&nodes[index], &shapes[index]);
        node.paint(lines[row].pad_to(edge + shape.conclusion.start));
        if let NodeRole::Inference(rule) = node.kind {
            let line: &mut Line = lines[row + 1].pad_to(edge + shape.bar.start);
            line.styled(text::FAINT, &"─".repeat(shape.bar.len()));
            line.plain(" ").rule_name(rule);
        }
        let premises = node.premises.iter().zip(&shape.premises).rev();
        pending.extend(premises.map(|(&premise, offset)| (premise, row + 2, edge + offset)));
    }
    lines.retain(|line| line.width > 0);
    lines.reverse();
    let equations: Vec<Formula> = names.introduce(nodes.iter().flat_map(|node| &node.formula));
    if !equations.is_empty() {
        lines.push(Line::new(settings));
        lines.extend(text::equations(&equations, settings));
    }
    Some(lines)
}
