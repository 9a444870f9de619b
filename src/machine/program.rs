//! A program, with what its runs work out once and share.

use super::big_step_tree::Tree;
use super::goal_nodes::Nodes;
use super::setup::{ReadProgram, Setup};
use super::specialiser::Specialiser;
use super::state::State;
use super::threads::Threads;
use super::typing::{Typed, Typing};
use crate::engine::Engine;
use crate::semantics::{Datum, Name, Options};
use crate::syntax::{Diagnostic, Span};
use crate::term::Term;
use std::cell::OnceCell;
use std::cell::RefCell;
use std::ops::Deref;
use std::rc::Rc;

/// A clone costs two reference counts.
#[derive(Clone)]
pub struct RuleProgram {
    setup: Rc<Setup>,
    pub(super) shared: Rc<Shared>,
}

#[derive(Default)]
pub(super) struct Shared {
    /// Step 0 with its step, which in a deep term takes a while to find.
    pub start: OnceCell<State>,
    /// The tree that a run by big steps alone goes through.
    pub tree: OnceCell<Rc<Tree>>,
    pub specialiser: RefCell<Specialiser>,
    pub nodes: Nodes,
    pub threads: OnceCell<Threads>,
    pub typing: OnceCell<Result<Typing, &'static str>>,
    /// The program's type, as each effort finds it.
    pub first_types: [OnceCell<Rc<Typed>>; 2],
}

impl Deref for RuleProgram {
    type Target = Setup;

    fn deref(&self) -> &Setup {
        &self.setup
    }
}

impl RuleProgram {
    pub fn new(
        engine: &Engine,
        read: ReadProgram,
        options: &Options,
    ) -> Result<RuleProgram, Diagnostic> {
        let entry = |(name, value): &(Name, Datum)| {
            Some((Term::name(name, Span::default()), engine.term_of(value)?))
        };
        let store: Option<Term> = engine.store_of(options.set.iter().filter_map(entry));
        RuleProgram::with_store(engine, read, store, options)
    }

    pub fn with_store(
        engine: &Engine,
        read: ReadProgram,
        store: Option<Term>,
        options: &Options,
    ) -> Result<RuleProgram, Diagnostic> {
        let setup = Setup::new(engine, read, store, options)?;
        Ok(RuleProgram { setup: Rc::new(setup), shared: Rc::default() })
    }
}
