//! A configuration that is several parts side by side, such as a control and a stack.

use super::{Doc, Print};

/// A run under rules that have stacks, and no context rules.
pub trait AbstractMachine {
    /// The parts other than maps, each with at most `most` items. `pushed` is what `pushes` gave a step earlier.
    fn registers(&self, most: usize, pushed: &[usize], print: Print) -> Vec<Register>;

    /// For each of those parts, how many new items the next step leaves at its top.
    fn pushes(&self) -> Vec<usize>;

    /// The configuration with a letter for each part, as in `⟨c, k, σ⟩`.
    fn lettered(&self) -> Doc;

    /// Both sides of the next step, with the rule's letters for what it leaves alone: `⟨x · c, k, σ⟩` and `⟨c, 3 · k, σ⟩`.
    fn transition(&self, print: Print) -> Option<(Doc, Doc)>;
}

/// One part of an abstract machine's configuration.
pub struct Register {
    /// What the grammar calls its sort.
    pub letter: &'static str,
    pub is_stack: bool,
    /// A stack's items from the top down, or else the one term that it holds.
    pub items: Vec<Doc>,
    /// Whether the stack goes on below those.
    pub has_more: bool,
    /// How many items the next step takes.
    pub taken: usize,
    /// How many the last step put there.
    pub pushed: usize,
}
