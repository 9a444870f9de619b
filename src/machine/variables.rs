//! The blocks and calls around a redex, and their variables.

use super::state::State;
use super::{RuleMachine, Setup};
use crate::engine::{Derivation, Frame, follow};
use crate::semantics::Name;
use crate::syntax::Span;
use crate::term::{FormId, Term};

/// The local variables of one running call, or of the blocks outside all calls.
pub struct Scope {
    pub function: Option<Name>,
    /// Innermost first.
    pub locals: Vec<Term>,
}

impl Setup {
    pub(super) fn is_local(&self, form: Option<FormId>) -> bool {
        form.is_some() && form == self.local
    }

    /// The variable of the innermost block around a step, or the function of the call if that is nearer.
    fn scope_of<'s>(&self, step: &'s Derivation, frame: Option<&'s Frame>) -> Option<&'s Term> {
        let is_call = |form: Option<FormId>| {
            form.is_some_and(|it| self.engine.definition.calls.contains(&it))
        };
        let path: Vec<usize> = self.engine.redex_path(step);
        // A call that is itself the redex is over.
        let below =
            follow(self.engine.subject_of(step)?, &path).enumerate().filter(|(depth, term)| {
                self.is_local(term.form()) || (is_call(term.form()) && *depth < path.len())
            });
        let mut around = std::iter::successors(frame, |frame| frame.outer.as_deref());
        let is_scope = |frame: &&Frame| {
            self.is_local(Some(frame.parent.form)) || is_call(Some(frame.parent.form))
        };
        match below.last() {
            Some((_, term)) => term.kids().first(),
            None => around.find(is_scope)?.parent.kids().first(),
        }
    }
}

impl State {
    /// Whether a name may read otherwise than before the last step: a map has changed, or the redex is in another scope.
    pub fn may_read_otherwise(&self, program: &Setup) -> bool {
        let (Some((last, frame)), Some(next)) = (&self.last, self.step(program)) else {
            return true;
        };
        let engine = &program.engine;
        let have_same_maps = |before: &Derivation, now: &Derivation| {
            let (before, now) = (engine.goal_of(before), engine.goal_of(now));
            let maps = |goal| engine.beside(goal).filter(|part| part.as_map().is_some());
            before.relation == now.relation
                && maps(&before).count() == maps(&now).count()
                && maps(&before).zip(maps(&now)).all(|(before, now)| before.is_same(now))
        };
        let has_same_scope = || match (
            program.scope_of(last, frame.as_deref()),
            program.scope_of(next, self.focus.innermost.as_deref()),
        ) {
            (Some(before), Some(now)) => before.is_same(now),
            (before, now) => before.is_none() && now.is_none(),
        };
        let stores = engine.store_in(&last.inputs).zip(self.store(program));
        program.has_lets
            || !stores.is_some_and(|(before, now)| before.is_same(now))
            || !have_same_maps(engine.axiom(last), engine.axiom(next))
            || (program.has_locals() && !has_same_scope())
    }
}

impl RuleMachine {
    /// The innermost `most` scopes, innermost first.
    pub fn scopes(&self, most: usize) -> Vec<Scope> {
        let (engine, state) = (&self.program.engine, self.state());
        let below = state.below_frames(&self.program);
        let frames =
            state.focus.frames().map(|frame| (Some(frame.parent.form), frame.parent.kids()));
        // A call that is itself the redex is over.
        let form: Option<FormId> = below.last().and_then(|redex| redex.form());
        let is_over: bool = form.is_some_and(|form| engine.definition.calls.contains(&form));
        let around = below.iter().rev().skip(usize::from(is_over));
        let around = around.map(|term| (term.form(), term.kids()));
        let (mut scopes, mut locals): (Vec<Scope>, Vec<Term>) = Default::default();
        for (form, kids) in around.chain(frames) {
            if self.program.is_local(form) {
                locals.push(kids[0].clone());
            } else if form.is_some_and(|form| engine.definition.calls.contains(&form)) {
                scopes.push(Scope {
                    function: kids.first().and_then(|name| engine.variable_name(name)),
                    locals: std::mem::take(&mut locals),
                });
                if scopes.len() == most {
                    return scopes;
                }
            }
        }
        scopes.push(Scope { function: None, locals });
        scopes
    }

    /// The local variable that a name stands for at the redex, if it stands for one.
    pub fn local(&self, name: &Term) -> Option<Term> {
        let is_it = |key: &&Term| key.kids().first() == Some(name);
        let Scope { function, locals } =
            self.program.has_locals().then(|| self.scope_of_names())??;
        // A function that was defined within a block has that block's variables in its body.
        let captured = || {
            let engine = &self.program.engine;
            let body: Term = self.entry(&engine.variable(&function?, Span::default()))?.value;
            let mut variables = body.preorder().filter(is_it);
            variables.find(|key| engine.variable_name(key).is_some()).cloned()
        };
        locals.iter().find(is_it).cloned().or_else(captured)
    }

    /// If the next step ends a local variable or the call, with nothing else left to do in the innermost call:
    /// its function, and what it comes to.
    pub fn returning(&self) -> Option<(Name, Term)> {
        let (engine, state) = (&self.program.engine, self.state());
        let is_call =
            |form: Option<FormId>| form.is_some_and(|it| engine.definition.calls.contains(&it));
        let mut forms = state.enclosing(&self.program).map(|term| term.form);
        if !is_call(forms.find(|&form| !self.program.is_local(form))?) {
            return None;
        }
        let redex: &Term = state.redex(&self.program)?;
        let function: Name = match is_call(redex.form()) {
            true => engine.variable_name(redex.kids().first()?)?,
            false => self.scopes(1).swap_remove(0).function?,
        };
        let body: &Term = redex.kids().last()?;
        let value: &Term = match body.form().is_some_and(|form| engine.returns(form)) {
            true => &body.kids()[0],
            false => body,
        };
        // A constant that is left as the body has nothing more to do.
        (engine.is_value(value) || (value.form().is_some() && value.kids().is_empty()))
            .then(|| (function, value.clone()))
    }
}
