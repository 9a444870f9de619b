//! The rules whose steps `step`, `back` and a trace pass over.

use crate::semantics::{Machine, Rule};

#[derive(Clone, Default)]
pub struct Hidden(pub(super) Vec<&'static Rule>);

impl Hidden {
    pub fn rules(&self) -> &[&'static Rule] {
        &self.0
    }

    /// Whether the next step has one of them as its axiom.
    pub fn covers(&self, at: &dyn Machine) -> bool {
        !self.0.is_empty() && at.rule().is_some_and(|axiom| self.has(axiom))
    }

    pub fn has(&self, rule: &Rule) -> bool {
        self.0.iter().any(|hidden| hidden.name == rule.name)
    }
}
