//! The variables that a configuration has, by call and by name.

use super::stepper::Stepper;
use crate::lang::lama::code::{Home, Site};
use crate::lang::lama::loaded::Loaded;
use crate::lang::lama::runtime::Slot;
use crate::lang::lama::tree::{FunctionId, Meaning, NodeId, Unit, VariableId};
use crate::lang::lama::value::{Builtin, Value};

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
        std::iter::successors(self.site.scope, move |&scope| self.stepper.program.code[scope].scope)
    }

    /// The variables of each scope, innermost first, then the parameters, then the closure's copies.
    pub fn groups(self) -> impl Iterator<Item = &'a [VariableId]> {
        let tree = &self.stepper.program.tree;
        let scopes = self.scopes().filter_map(|scope| Some(&tree.scope(scope)?.variables[..]));
        let function = self.function().map(|id| [&tree[id].parameters[..], &tree[id].captures[..]]);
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

    /// The unit that the redex is in; at the end, the program's own.
    pub fn unit(&self) -> &Unit {
        let Loaded { tree, source, .. } = &*self.program;
        &tree.units[source.file_of(tree[self.site().node].span.start)]
    }

    /// What a name means at each top level: the running unit's, the program's own, and then the others.
    fn top_levels(&self, name: &str) -> impl Iterator<Item = Meaning> {
        let units = std::iter::once(self.unit()).chain(&self.program.tree.units);
        units.filter_map(move |unit| unit.names.get(name).copied())
    }

    /// The variable that a name means at the redex.
    pub fn variable(&self, name: &str) -> Option<VariableId> {
        let namesakes: &[VariableId] = self.program.names.get(name)?;
        // Both lists are in order of declaration, and either can be very long.
        let common = |group: &[VariableId]| {
            let [short, long] =
                if group.len() < namesakes.len() { [group, namesakes] } else { [namesakes, group] };
            short.iter().copied().find(|variable| long.binary_search(variable).is_ok())
        };
        let local: Option<VariableId> = self.level().groups().find_map(common);
        local.or_else(|| match namesakes {
            &[only] => Some(only).filter(|&only| self.program.tree.is_global(only)),
            _ => self.top_levels(name).find_map(Meaning::variable),
        })
    }

    /// What a name stands for, if it is a variable or a function that copies no variables.
    pub fn meaning(&self, name: &str) -> Option<Slot> {
        let tree = &self.program.tree;
        let variable: Option<VariableId> = self.variable(name);
        if let Some(local) = variable.filter(|&variable| !tree.is_global(variable)) {
            return Some(self.level().slot(local));
        }
        let here: u32 = tree[self.site().node].span.start;
        let functions: &[(FunctionId, NodeId)] =
            self.program.functions.get(name).map_or(&[], Vec::as_slice);
        let inner: Option<Meaning> = (functions.iter())
            .filter(|(_, scope)| tree[*scope].span.range().contains(&(here as usize)))
            .max_by_key(|(_, scope)| tree[*scope].span.start)
            .map(|&(function, _)| Meaning::Function(function));
        let seen = |unit: &Unit| unit.names.get(name).copied();
        let near: Option<Meaning> = inner.or(seen(self.unit())).or(seen(&tree.units[0]));
        let far = || self.top_levels(name).next().or(variable.map(Meaning::Variable));
        let value: Value = match (near, Builtin::named(name)) {
            (None, Some(builtin)) => Value::builtin(builtin),
            _ => match near.or_else(far)? {
                Meaning::Variable(global) => return Some(self.level().slot(global)),
                Meaning::Function(function) if tree[function].captures.is_empty() => {
                    Value::function(function)
                }
                Meaning::Function(_) => return None,
            },
        };
        Some(Slot { value, written: 0 })
    }
}
