//! Starts a program from the term that a run under other rules has come to.

use super::{ReadProgram, RuleMachine, RuleProgram};
use crate::engine::Engine;
use crate::semantics::Machine;
use crate::term::{FormId, Node, Term, Terms, deep};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl RuleProgram {
    /// This program, with the present term of `at` in the place of its own.
    pub fn going_on_from(&self, at: &dyn Machine) -> Result<RuleProgram, String> {
        let is_term_alone = |program: &RuleProgram| {
            program.first.inputs.len() == 1
                && program.first.inputs[0].is_same(&program.term)
                && !program.has_lets
        };
        let running: &RuleMachine = (RuleMachine::of(at))
            .filter(|it| is_term_alone(&it.program) && is_term_alone(self))
            .ok_or("only small steps of a term with no store can go on under other rules")?;
        let mut carrier =
            Carrier { from: &running.program.engine, to: &self.engine, done: FxHashMap::default() };
        let term: Term = (carrier.carry(&running.configuration().inputs[0]))
            .filter(|it| {
                self.engine
                    .program_sort()
                    .is_some_and(|sort| self.engine.signature.belongs(it, sort))
            })
            .ok_or("the present term is no term of those rules")?;
        let read = ReadProgram {
            term,
            configuration: None,
            notation: self.printer.notation.clone(),
            warnings: self.warnings.clone(),
            read_question: self.read_question.clone(),
            remarks: Default::default(),
            advice: self.printer.advice.clone(),
            has_lets: false,
        };
        RuleProgram::new(&self.engine, read, &self.options).map_err(|error| error.message)
    }
}

/// Builds a term again in another grammar, where each form has the same tokens.
struct Carrier<'a> {
    from: &'a Engine,
    to: &'a Engine,
    /// What is shared stays so, since a term may be vast when it is written out.
    done: FxHashMap<*const Node, Term>,
}

impl Carrier<'_> {
    fn carry(&mut self, term: &Term) -> Option<Term> {
        let Some(form) = term.form() else {
            return term.as_map().is_none().then(|| term.clone());
        };
        let address: Option<*const Node> = match term {
            Term::Node(node) => Some(Rc::as_ptr(node)),
            _ => None,
        };
        if let Some(known) = address.and_then(|it| self.done.get(&it)) {
            return Some(known.clone());
        }
        let old = &self.from.definition.grammar.forms[usize::from(form.0)];
        let mut forms = self.to.definition.grammar.forms.iter();
        let new: usize = forms.position(|it| it.key == old.key && it.binders == old.binders)?;
        let kids: Terms =
            term.kids().iter().map(|kid| deep(|| self.carry(kid))).collect::<Option<_>>()?;
        let carried: Term =
            self.to.signature.node(FormId(new as u16), kids, term.span(), term.origin());
        self.done.extend(address.map(|it| (it, carried.clone())));
        Some(carried)
    }
}
