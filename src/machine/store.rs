//! A machine's store as people see it.

use super::explain::{Printer, StoreCache};
use super::{RuleMachine, RuleProgram};
use crate::engine::{Goal, Lookup};
use crate::semantics::{Bindings, Machine, Name, Read, stamp};
use crate::term::{Entry, Map, Term};

/// What the machines of small steps and of big steps have in common.
pub trait HasStore: Machine {
    fn program(&self) -> &RuleProgram;
    fn entry(&self, key: &Term) -> Option<Entry>;
    fn store_term(&self) -> Option<Term>;
    fn store_cache(&self) -> &StoreCache;

    /// The stamp of an element of an array, as `entry` would give it.
    fn stamp_of(&self, element: &Entry) -> u64 {
        element.written
    }

    /// What the goals around the next step have beside their terms, such as a heap, innermost first.
    fn beside(&self) -> Vec<Term> {
        Vec::new()
    }

    /// The key that a variable of the program stands for here, which for a local one has a number.
    fn key_of(&self, variable: &Term) -> Term {
        variable.clone()
    }

    /// What a parameter of this name is about to be bound to. It has no key yet.
    fn argument(&self, _name: &Term) -> Option<Entry> {
        None
    }

    fn entry_named(&self, variable: &Term) -> Option<Entry> {
        match self.program().has_locals() {
            true => self.argument(variable).or_else(|| self.entry(&self.key_of(variable))),
            false => self.entry(variable),
        }
    }
}

impl HasStore for RuleMachine {
    fn program(&self) -> &RuleProgram {
        &self.program
    }

    fn entry(&self, key: &Term) -> Option<Entry> {
        match self.program.has_lets {
            true => self.bound(key).map(|bound| bound.entry),
            false => RuleMachine::entry(self, key),
        }
    }

    fn store_term(&self) -> Option<Term> {
        // An environment is shown as it is at the term that is stuck.
        let stuck = self.program.has_lets.then(|| self.failure()).flatten();
        let at_fault = stuck.and_then(|failure| self.program.engine.store_in(&failure.goal.inputs));
        at_fault.cloned().or_else(|| RuleMachine::store_term(self))
    }

    fn store_cache(&self) -> &StoreCache {
        &self.store_cache
    }

    fn beside(&self) -> Vec<Term> {
        let (engine, state) = (&self.program.engine, self.state());
        let at_redex: Option<Goal> =
            state.step(&self.program).map(|step| engine.goal_of(engine.axiom(step)));
        let goals = at_redex.iter().chain([&state.focus.goal]);
        goals.flat_map(|goal| engine.beside(goal)).cloned().collect()
    }

    fn argument(&self, name: &Term) -> Option<Entry> {
        self.program.has_locals().then(|| RuleMachine::argument(self, name))?
    }

    fn key_of(&self, variable: &Term) -> Term {
        let local: Option<Term> = self.local(variable);
        let written =
            || Some(self.program.engine.variable(variable.as_name()?.text(), variable.span()));
        local.or_else(written).unwrap_or_else(|| variable.clone())
    }
}

impl RuleProgram {
    /// What a key of the store is called.
    pub fn name_of(&self, key: &Term) -> Name {
        self.printer.key(key)
    }

    pub fn read_of(&self, key: &Term, entry: &Entry) -> Read {
        Read {
            place: self.name_of(key).to_string(),
            binding: stamp::binding(self.printer.datum(&entry.value), entry.written),
        }
    }
}

pub fn bindings(machine: &dyn HasStore) -> Bindings {
    let (printer, cache) = (&machine.program().printer, machine.store_cache());
    (machine.store_term())
        .map_or_else(Bindings::new, |store| printer.cached_bindings(cache, &store, Printer::datum))
}

/// What the next step looks up in the store, in order and each once. What was read before a failure was still read.
pub fn reads(machine: &RuleMachine) -> Vec<Read> {
    reads_of(machine, None)
}

/// As `reads`, or what the step's rule would look up with another term as its redex.
pub fn reads_of(machine: &RuleMachine, instead: Option<Term>) -> Vec<Read> {
    let (program, state) = (&machine.program, machine.state());
    let engine = &program.engine;
    let mut search = machine.search();
    search.lookups = Some(Vec::new());
    // A halt only cuts the list short.
    let _ = match state.step(program).map(|step| engine.axiom(step)) {
        Some(axiom) if engine.reads_nothing(axiom.rule) => return Vec::new(),
        Some(axiom) => {
            let mut goal: Goal = engine.goal_of(axiom);
            instead.into_iter().for_each(|term| engine.put_subject(&mut goal, term));
            search.by_rule(axiom.rule, &goal).map(drop)
        }
        None => state.focus.steps_here(&mut search).map(drop),
    };
    let lookups: Vec<Lookup> = search.lookups.take().unwrap_or_default();
    let is_store = |lookup: &Lookup| Some(lookup.0) == engine.store_sort();
    // A write to an element looks the array up only to change it.
    let redex_roles = state.redex(program).and_then(|redex| program.outline.roles(redex));
    let changes_element: bool = redex_roles.is_some_and(|roles| roles.assigns_element);
    let mut seen: rustc_hash::FxHashSet<&Term> = Default::default();
    let of_store = lookups.iter().enumerate().filter(|&(_, lookup)| {
        is_store(lookup)
            && seen.insert(&lookup.1)
            && !engine.is_function(&lookup.2.value)
            && !changes_element
    });
    let read = |(at, (_, key, entry)): (usize, &Lookup)| match lookups.get(at + 1) {
        Some(next @ (_, index, element))
            if !is_store(next) && engine.array(&entry.value).is_some() =>
        {
            Read {
                place: format!("{}[{}]", program.name_of(key), program.name_of(index)),
                ..program.read_of(key, element)
            }
        }
        _ if let Some(bound) = machine.bound(key) => program.read_of(key, &bound.entry),
        _ => program.read_of(key, entry),
    };
    of_store.map(read).collect()
}

/// What the last step wrote, or `set` since.
pub fn just_written(machine: &RuleMachine) -> Vec<Name> {
    let store: Option<Term> = machine.store_term();
    let Some(now) = store.as_ref().and_then(Term::as_map) else {
        return Vec::new();
    };
    let (program, state) = (&machine.program, machine.state());
    let before: Option<&Map> =
        state.last.as_ref().and_then(|(step, _)| program.engine.store_in(&step.inputs)?.as_map());
    let is_new =
        |key: &Term| now.get(key).is_some_and(|entry| stamp::step(entry.written) == machine.step());
    before
        .map(|before| now.differences(before))
        .unwrap_or_default()
        .into_iter()
        .filter(is_new)
        .map(|key| program.name_of(&key))
        .collect()
}
