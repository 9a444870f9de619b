//! The variables that a configuration has, by call and by name.

use super::Stepper;
use super::code::{Home, Site};
use crate::lang::lama::program::Loaded;
use crate::lang::lama::runtime::{Builtin, Slot, Value};
use crate::lang::lama::tree::{FunctionId, NodeId, VariableId};

/// A running call, or the top level.
#[derive(Clone, Copy)]
pub struct Level<'a> {
    stepper: &'a Stepper,
    /// Its redex, or the call that it waits for.
    pub site: &'a Site,
    pub base: u32,
    pub depth: usize,
}

impl<'a> Level<'a> {
    pub fn function(self) -> Option<FunctionId> {
        self.stepper.program.code[self.site.node].function
    }

    /// The scopes that are open in it, innermost first.
    fn scopes(self) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.site.scope, move |&scope| {
            self.stepper.program.code[scope].scope
        })
    }

    /// The variables of each scope, innermost first, then the parameters, then the closure's copies.
    pub fn groups(self) -> impl Iterator<Item = &'a [VariableId]> {
        let tree = &self.stepper.program.tree;
        let scopes = self
            .scopes()
            .filter_map(|scope| Some(&tree.scope(scope)?.variables[..]));
        let function = self
            .function()
            .map(|id| [&tree[id].parameters[..], &tree[id].captures[..]]);
        scopes.chain(function.into_iter().flatten())
    }

    pub fn home(self, variable: VariableId) -> Home {
        let Loaded { tree, code, .. } = &*self.stepper.program;
        code.home(tree, self.function(), variable)
    }

    pub fn slot(self, variable: VariableId) -> Slot {
        self.stepper.state.read_from(self.base, self.home(variable))
    }

    pub fn caller(self) -> Option<Level<'a>> {
        let frame = self.stepper.state.frames.get(self.depth.checked_sub(1)?);
        Some(Level {
            site: self.stepper.program.code.site(frame.call),
            base: frame.caller_base,
            depth: self.depth - 1,
            ..self
        })
    }
}

impl Stepper {
    pub fn level(&self) -> Level<'_> {
        Level {
            stepper: self,
            site: self.site(),
            base: self.state.base,
            depth: self.state.frames.len(),
        }
    }

    /// The variable that a name means at the redex.
    pub fn variable(&self, name: &str) -> Option<VariableId> {
        let namesakes: &[VariableId] = self.program.names.get(name)?;
        // Both lists are in order of declaration, and either can be very long.
        let common = |group: &[VariableId]| {
            let [short, long] = if group.len() < namesakes.len() {
                [group, namesakes]
            } else {
                [namesakes, group]
            };
            short
                .iter()
                .copied()
                .find(|variable| long.binary_search(variable).is_ok())
        };
        let local: Option<VariableId> = self.level().groups().find_map(common);
        local.or_else(|| Some(namesakes[0]).filter(|&first| self.program.tree.is_global(first)))
    }

    /// What a name stands for, if it is a variable or a function that copies no variables.
    pub fn meaning(&self, name: &str) -> Option<Slot> {
        if let Some(variable) = self.variable(name) {
            return Some(self.level().slot(variable));
        }
        let tree = &self.program.tree;
        let here: u32 = tree[self.site().node].span.start;
        let functions: &[(FunctionId, NodeId)] =
            self.program.functions.get(name).map_or(&[], Vec::as_slice);
        let in_scope = functions.iter().filter(|(_, scope)| {
            *scope == tree.root || tree[*scope].span.range().contains(&(here as usize))
        });
        let value: Value = match in_scope.max_by_key(|(_, scope)| tree[*scope].span.start) {
            Some(&(function, _)) => tree[function]
                .captures
                .is_empty()
                .then(|| Value::function(function))?,
            None => Value::builtin(Builtin::named(name)?),
        };
        Some(Slot { value, written: 0 })
    }
}
