//! Gives `check` and `quiz` the kernel's machine for a configuration of the engine's.

use super::{KernelLanguage, KernelMachine, Reading};
use crate::machine::{RuleMachine, RuleProgram};
use crate::semantics::{Language, Machine, Pause};
use crate::syntax::Source;
use std::cell::RefCell;

thread_local!(static LAST: RefCell<Option<(&'static str, Source)>> = const { RefCell::new(None) });

pub fn note(language: &'static str, source: &Source) {
    LAST.set(Some((language, source.clone())));
}

pub fn twin(machine: &dyn Machine) -> Option<&'static KernelMachine> {
    let program: &RuleProgram = &RuleMachine::of(machine)?.program;
    let (name, source) = LAST.with_borrow(Clone::clone)?;
    let mut languages = crate::lang::LANGUAGES.iter();
    let language: &dyn Language = *languages.find(|it| it.name() == name)?;
    let language: &KernelLanguage = KernelLanguage::of(language)?;
    let parsed = language.surface.read(&source, Reading::Program).ok();
    let parsed = parsed.filter(|it| it.further.files.is_empty())?;
    let program = language.program(&parsed.term, parsed.notation, &program.options);
    let mut twin: KernelMachine = program.ok()?.machine();
    while twin.step() < machine.step() && twin.advance(machine.step(), Pause::NEVER) {}
    Some(Box::leak(Box::new(twin)))
}
