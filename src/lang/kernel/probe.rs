//! What it takes to hold a machine against terms that someone else wrote.

use super::compile::compile;
use super::language::keep_statements_apart;
use super::rules::{Names, Shape};
use super::{Form, KernelLanguage, KernelMachine, NodeId, Notation, Term, Value};
use crate::semantics::{Doc, Machine, Mark, Options, Print, Rule};
use std::rc::Rc;

/// What configurations look like under some rules.
#[derive(Clone, Copy, Debug)]
pub struct Configurations {
    /// A store stands beside the term.
    pub have_store: bool,
    /// A store or an environment gives names their values.
    pub have_bindings: bool,
    pub skip_is_false: bool,
    /// A finished one is a store alone.
    pub end_in_store: bool,
}

impl KernelLanguage {
    pub fn configurations(&self, options: &Options) -> Result<Configurations, String> {
        let rules = (self.rules)(options)?;
        let character = rules.character();
        Ok(Configurations {
            have_store: character.names == Names::Store,
            have_bindings: matches!(character.names, Names::Store | Names::Environment),
            skip_is_false: !character.statements,
            end_in_store: matches!(rules.shape(Form::Seq), Shape::FallsThrough),
        })
    }
}

impl KernelMachine {
    /// A machine with the same rules and store, at the start of another term, if they accept it.
    pub fn on(&self, term: &Term) -> Option<KernelMachine> {
        if self.code.character.statements {
            keep_statements_apart(term).ok()?;
        }
        let options = Options {
            set: self.store().into_iter().collect(),
            ..Options::default()
        };
        let code = compile(term, self.notation(), &*self.rules, &options);
        let slot = |(name, datum)| Some((code.globals[&name], Value::of(&datum)?));
        let store: Vec<(u32, Value)> = options.set.into_iter().filter_map(slot).collect();
        Some(KernelMachine::start(
            Rc::new(code),
            self.rules.clone(),
            &store,
        ))
    }

    /// A machine that goes on from here by itself. It does not count the iterations of loops.
    pub fn fork(&self) -> KernelMachine {
        self.duplicate()
    }

    fn notation(&self) -> Rc<dyn Notation> {
        Rc::clone(&self.code.notation)
    }

    /// Any term, spelled as this machine spells its own.
    pub fn print(&self, term: &Term, print: Print, marks: &[(NodeId, Mark)]) -> Doc {
        let core: bool = print.core || self.code.core_notation;
        self.code
            .notation
            .print(term, Print { core, ..print }, marks)
    }

    /// The small-step rules in force, context rules too.
    pub fn rules_in_force(&self) -> Vec<&'static Rule> {
        self.rules.figure().small_step.rules
    }
}
