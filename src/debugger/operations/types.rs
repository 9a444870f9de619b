//! `type`: the type of the current term.

use crate::debugger::reply::TypeHere;
use crate::debugger::state::Debugger;
use crate::machine::RuleProgram;
use crate::machine::typing::{Effort, Typed};
use crate::semantics::Machine;

impl Debugger {
    /// The program, if its rules give it types.
    pub fn typed_program(&self) -> Result<&RuleProgram, &'static str> {
        let program: &RuleProgram =
            self.loaded.rule_program().ok_or("this language has no types")?;
        program.typing().map(|_| program)
    }

    /// There is none if the rules have no types, or if the run has left only a store.
    pub fn type_here(&mut self, effort: Effort) -> Option<TypeHere> {
        let (program, step) = (self.typed_program().ok()?.clone(), self.step());
        match &self.memo.typed {
            Some((at, known)) if *at == step && effort == Effort::Frame => return known.clone(),
            _ => {}
        }
        let is_broken =
            |typed: &Typed| typed.change.as_ref().map(|(it, _)| it.breaks_preservation());
        let here: Option<TypeHere> = program.type_at(self.at(), effort).map(|typed| {
            let before = step.checked_sub(1).filter(|_| is_broken(&typed) == Some(true));
            let broken_by = before.and_then(|step| {
                let before: &dyn Machine = self.peek(step);
                let earlier = program.type_at(before, effort)?;
                before.rule().filter(|_| !is_broken(&earlier).unwrap_or(step > 0))
            });
            TypeHere { typed, broken_by }
        });
        self.memo.typed = Some((step, here.clone()));
        here
    }
}
