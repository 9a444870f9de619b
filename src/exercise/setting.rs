//! What was set as the exercise, and how configurations compare under its rules.

use super::tree::Likeness;
use super::verdict::Expected;
use super::written::Line;
use crate::lang::kernel::{Configurations, KernelLanguage, KernelMachine, Notation, Term};
use crate::semantics::{Bindings, Datum, Language, Machine, Mark, Name, Options, Print, Rule};
use crate::syntax::Diagnostic;
use std::rc::Rc;

/// Work that may not be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    Complete,
    Stores,
    Rules,
    SingleSteps,
}

#[derive(Clone)]
pub struct Assignment<'a> {
    pub language: &'a dyn Language,
    pub options: Options,
    /// Where the trace must start.
    pub start: Option<&'a dyn Machine>,
    pub required: &'a [Requirement],
    /// Carry on after a mistake, from the line as it was written.
    pub all: bool,
    /// How many steps the arrows of one trace may search through.
    pub max_steps: u64,
}

/// One set of rules.
pub struct Setting<'a> {
    pub language: &'a KernelLanguage,
    pub options: Options,
    pub configurations: Configurations,
    pub notation: Rc<dyn Notation>,
}

impl Setting<'_> {
    pub fn likeness(&self) -> Likeness {
        Likeness {
            skip_is_false: self.configurations.skip_is_false,
        }
    }

    /// With no `store`, the one that the options set.
    pub fn start(
        &self,
        term: &Term,
        store: Option<&Bindings>,
    ) -> Result<KernelMachine, Diagnostic> {
        let mut options: Options = self.options.clone();
        if let Some(store) = store.filter(|_| self.configurations.have_bindings) {
            options.set = store.clone().into_iter().collect();
        }
        let program = self
            .language
            .program(term, Rc::clone(&self.notation), &options)?;
        Ok(program.machine())
    }

    pub fn is_at(&self, machine: &KernelMachine, line: &Line) -> bool {
        self.has_term(machine, line) && self.has_store(machine, line)
    }

    /// A store that is left out is not checked.
    pub fn has_store(&self, machine: &KernelMachine, line: &Line) -> bool {
        (line.store.as_ref()).is_none_or(|(store, _)| *store == self.store_beside(machine, line))
    }

    /// The machine's store, in the form in which to hold it against that of `line`.
    pub fn store_beside(&self, machine: &KernelMachine, line: &Line) -> Bindings {
        match &line.store {
            Some((written, _)) => self.with_zeros_of(machine.store(), written),
            None => machine.store(),
        }
    }

    /// Under `--unset zero` an unset variable equals 0, so a store may show a 0 or leave it out.
    fn with_zeros_of(&self, mut store: Bindings, written: &Bindings) -> Bindings {
        if self.options.unset_zero {
            let zero = Datum::Integer(0.into());
            let names: Vec<Name> = store.keys().chain(written.keys()).cloned().collect();
            for name in names {
                match (store.get(&name), written.get(&name)) {
                    (Some(value), None) if *value == zero => drop(store.remove(&name)),
                    (None, Some(value)) if *value == zero => drop(store.insert(name, zero.clone())),
                    _ => {}
                }
            }
        }
        store
    }

    /// Whether two lines could be the same configuration.
    pub fn are_alike(&self, one: &Line, other: &Line) -> bool {
        let mut stores = one.store.iter().zip(&other.store);
        self.likeness().terms(&one.term, &other.term)
            && stores.all(|((one, _), (other, _))| self.with_zeros_of(one.clone(), other) == *other)
    }

    pub fn has_term(&self, machine: &KernelMachine, line: &Line) -> bool {
        machine.term_size() as usize == line.term.node_count()
            && self.likeness().terms(&whole_term(machine), &line.term)
    }

    /// Where `machine` stands, with what differs from `line` singled out.
    pub fn expected(
        &self,
        machine: &KernelMachine,
        line: Option<&Line>,
        rules: &[&'static Rule],
    ) -> Expected {
        let (term, store): (Term, Bindings) = (whole_term(machine), machine.store());
        let difference = line.and_then(|line| self.likeness().difference(&term, &line.term));
        let marks = Vec::from_iter(difference.map(|(ours, _)| (ours, Mark::Redex)));
        let written = line.and_then(|line| line.store.as_ref());
        let variable = written.and_then(|(written, _)| {
            differing(&self.with_zeros_of(store.clone(), written), written)
        });
        let shows_store: bool = self.configurations.have_store
            || (written.is_some() && self.configurations.have_bindings);
        Expected {
            term: machine.print(&term, Print::WHOLE, &marks),
            core: machine.print(&term, Print::JSON, &[]),
            variable: variable.filter(|_| difference.is_none()),
            store: shows_store.then_some(store),
            rules: rules.to_vec(),
        }
    }
}

pub fn whole_term(machine: &KernelMachine) -> Term {
    machine.window(usize::MAX).term
}

/// The first variable in which two stores differ.
pub fn differing(one: &Bindings, other: &Bindings) -> Option<Name> {
    let mut names = one.keys().chain(other.keys());
    names
        .find(|&name| one.get(name) != other.get(name))
        .cloned()
}

/// The rules of the next step, from the root down; none if there is no step.
pub fn next_rules(machine: &dyn Machine) -> Vec<&'static Rule> {
    let with_context = |axiom| [machine.context(usize::MAX), vec![axiom]].concat();
    machine.rule().map(with_context).unwrap_or_default()
}

/// False if there is no step.
pub fn step(machine: &mut KernelMachine) -> bool {
    let before: u64 = machine.step();
    machine.advance(before + 1, crate::semantics::Pause::NEVER);
    machine.step() > before
}
