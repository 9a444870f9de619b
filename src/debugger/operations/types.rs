//! `type`: the type of the current term.

use crate::debugger::reply::TypeHere;
use crate::debugger::state::Debugger;
use crate::machine::RuleProgram;
use crate::machine::typing::{Effort, Typed};
use crate::semantics::{Goal, Machine, Verdict};

impl Debugger {
    /// The program, if its rules give it types.
    pub fn typed_program(&self) -> Result<&RuleProgram, &'static str> {
        let program: &RuleProgram =
            self.loaded.rule_program().ok_or("this language has no types")?;
        program.typing().map(|_| program)
    }

    /// The root of the current term's typing derivation.
    pub(super) fn root_of_type(&mut self) -> Result<Goal, String> {
        let program: RuleProgram = self.typed_program()?.clone();
        match &self
            .type_here(Effort::Command)
            .ok_or("no term is left to have a type")?
            .typed
            .verdict
        {
            Verdict::Yes(found) => Ok(program.root_of_type(found, self.step())),
            Verdict::No(error) => {
                Err(format!("the term has no type, and so no tree: {}", error.message))
            }
            Verdict::Undecided(reason) => Err(format!("the type is undecided: {reason}")),
        }
    }

    /// Whether `derivation` gives the tree of a type, for want of big steps.
    pub fn derives_types(&self) -> bool {
        self.loaded.program.big_steps().is_none() && self.typed_program().is_ok()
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
