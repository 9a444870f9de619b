//! A tree that opens a node at a time, kept as the list of the nodes in view.

use crate::debugger::Debugger;
use crate::history::Pulse;
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};

pub trait Item: Sized {
    fn is_leaf(&self) -> bool;

    /// The nodes below, each with whether it goes on from this one and is not indented. It gives nothing if interrupted.
    fn children(&self, debugger: &mut Debugger, pulse: Pulse<'_>) -> Option<Vec<(Self, bool)>>;
}

pub struct Node<T> {
    pub item: T,
    pub depth: usize,
    indent: usize,
    is_open: bool,
}

pub struct Outline<T> {
    pub nodes: Vec<Node<T>>,
}

impl<T: Item> Outline<T> {
    pub fn new(root: T) -> Outline<T> {
        Outline::of([root])
    }

    pub fn of(roots: impl IntoIterator<Item = T>) -> Outline<T> {
        let node = |item: T| Node { item, depth: 0, indent: 0, is_open: false };
        Outline { nodes: roots.into_iter().map(node).collect() }
    }

    /// Opens a node, and returns whether it could.
    pub fn open(&mut self, index: usize, debugger: &mut Debugger, pulse: Pulse<'_>) -> bool {
        let node: &mut Node<T> = &mut self.nodes[index];
        let Some(children) = (!node.is_open && !node.item.is_leaf())
            .then(|| node.item.children(debugger, pulse))
            .flatten()
        else {
            return false;
        };
        node.is_open = true;
        let (depth, indent) = (node.depth + 1, node.indent);
        let children = children.into_iter().map(|(item, goes_on)| Node {
            item,
            depth,
            indent: indent + usize::from(!goes_on),
            is_open: false,
        });
        self.nodes.splice(index + 1..index + 1, children);
        true
    }

    /// Puts some nodes in the place of one that is closed.
    pub fn replace(&mut self, index: usize, items: Vec<T>) {
        let Node { depth, indent, .. } = self.nodes[index];
        let nodes = items.into_iter().map(|item| Node { item, depth, indent, is_open: false });
        self.nodes.splice(index..=index, nodes);
    }

    /// Right opens a node or steps into it; left closes it or steps out. Returns the node to select.
    pub fn unfold(
        &mut self,
        index: usize,
        opens: bool,
        debugger: &mut Debugger,
        pulse: Pulse<'_>,
    ) -> usize {
        let Node { depth, is_open, .. } = self.nodes[index];
        match (opens, is_open) {
            (true, true) => return (index + 1).min(self.nodes.len() - 1),
            (true, false) => drop(self.open(index, debugger, pulse)),
            (false, true) => {
                let inside: usize =
                    self.nodes[index + 1..].iter().take_while(|node| node.depth > depth).count();
                self.nodes.drain(index + 1..=index + inside);
                self.nodes[index].is_open = false;
            }
            (false, false) => {
                return self.nodes[..index]
                    .iter()
                    .rposition(|node| node.depth < depth)
                    .unwrap_or(index);
            }
        }
        index
    }

    /// The indentation, and whether the node is open.
    pub fn lead(&self, index: usize, theme: Theme, width: usize) -> Row {
        let node: &Node<T> = &self.nodes[index];
        let handle: &str = match (node.item.is_leaf(), node.is_open) {
            (true, _) => "  ",
            (_, true) => "▾ ",
            (_, false) => "▸ ",
        };
        let guides: String = "│ ".repeat(node.indent.min(width / 5));
        text::clipped(
            vec![theme.span(guides, theme::BORDER), theme.span(handle, theme::ACCENT)].into(),
            width,
        )
    }
}
