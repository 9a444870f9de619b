//! What each name means at the point that lowering has reached.

use crate::lang::lama::tree::Meaning;
use crate::semantics::Name;
use std::collections::HashMap;

/// The depth of the scope that holds what a file imports.
const IMPORTED: usize = 1;

#[derive(Default)]
pub struct SymbolTable {
    /// Innermost last, each with the depth of its scope.
    meanings: HashMap<Name, Vec<(usize, Meaning)>>,
    scopes: Vec<Vec<Name>>,
}

impl SymbolTable {
    pub fn open(&mut self) {
        self.scopes.push(Vec::new());
    }

    pub fn close(&mut self) {
        for name in self.scopes.pop().unwrap_or_default() {
            self.meanings.entry(name).or_default().pop();
        }
    }

    /// Of two imports with one name, the later hides the earlier.
    pub fn import(&mut self, name: &Name, meaning: Meaning) {
        self.meanings.entry(name.clone()).or_default().push((IMPORTED, meaning));
        self.scopes[IMPORTED - 1].push(name.clone());
    }

    /// The error is what the name already means in the innermost scope.
    pub fn declare(&mut self, name: &str, meaning: Meaning) -> Result<(), Meaning> {
        let (name, depth): (Name, usize) = (name.into(), self.scopes.len());
        let meanings = self.meanings.entry(name.clone()).or_default();
        if let Some(&(_, earlier)) = meanings.last().filter(|(at, _)| *at == depth) {
            return Err(earlier);
        }
        meanings.push((depth, meaning));
        self.scopes[depth - 1].push(name);
        Ok(())
    }

    /// Outside all scopes, for a name that has no meaning yet.
    pub fn declare_free(&mut self, name: &str, meaning: Meaning) {
        self.meanings.insert(name.into(), vec![(0, meaning)]);
    }

    /// The hidden meaning and the one in force, if both come from imports.
    pub fn imported_twice(&self, name: &str) -> Option<(Meaning, Meaning)> {
        match self.meanings.get(name)?[..] {
            [.., (IMPORTED, hidden), (IMPORTED, meant)] => Some((hidden, meant)),
            _ => None,
        }
    }

    /// The names of all open scopes, outermost first.
    pub fn declared(&self) -> impl Iterator<Item = &Name> {
        self.scopes.iter().flatten()
    }

    pub fn visible(&self) -> HashMap<Name, Meaning> {
        self.declared().filter_map(|name| Some((name.clone(), self.meaning(name)?))).collect()
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        Some(self.meanings.get(name)?.last()?.1)
    }
}
