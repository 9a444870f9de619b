//! When a call has bound its parameters.
//!
//! A rule that begins a call may put terms of its own around the body, as `within f { var n := 2 in BODY }` has. Those are its
//! *scaffolding*. The parameters are bound once none of it that binds or assigns is left to run before the body.

use super::crossing::Rewrite;
use super::operands::name_in;
use crate::engine::follow;
use crate::machine::Setup;
use crate::machine::outline::is_spelled;
use crate::semantics::Name;
use crate::syntax::Span;
use crate::term::{Origin, Term};

/// What runs first among some terms.
#[derive(PartialEq)]
enum First {
    Binding,
    Body,
}

impl Setup {
    /// Whether the rule for the call at `site` made the term. What an equation makes stands nowhere.
    pub(in crate::machine) fn is_scaffolding(&self, term: &Term, site: Span) -> bool {
        term.origin() == Origin::Made
            && (!is_spelled(&term.span()) || term.span() == site)
            && !term.kids().is_empty()
            && !self.engine.is_datum(term)
    }

    fn declares(&self, term: &Term) -> bool {
        term.form().is_some_and(|form| !self.engine.signature.binders(form).is_empty())
    }

    pub(super) fn binds(&self, term: &Term, site: Span) -> bool {
        let assigns = || {
            self.outline.roles(term).is_some_and(|it| !it.assigned(&self.engine, term).is_empty())
        };
        self.is_scaffolding(term, site)
            && !self.is_local(term.form())
            && !self.is_call(term.form())
            && (self.declares(term) || assigns())
    }

    /// The scaffolding among some terms and what it holds, outer and left parts first.
    pub(super) fn scaffolding<'t>(
        &self,
        terms: &'t [Term],
        site: Span,
    ) -> impl Iterator<Item = &'t Term> {
        let mut pending: Vec<&Term> = terms.iter().rev().collect();
        std::iter::from_fn(move || {
            let term: &Term = pending.pop()?;
            pending.extend(term.kids().iter().rev().filter(|_| self.is_scaffolding(term, site)));
            Some(term)
        })
    }

    fn first_among(&self, terms: &[Term], site: Span) -> Option<First> {
        self.scaffolding(terms, site).find_map(|term| match term.origin() {
            _ if self.binds(term, site) => Some(First::Binding),
            Origin::Written if term.form().is_some() => Some(First::Body),
            _ => None,
        })
    }

    pub(super) fn has_yet_to_bind(&self, call: &Term) -> bool {
        // The name of a local function, as in `within g@7 { … }`, is no part of the body.
        let named: usize = call.kids().iter().take_while(|it| self.engine.is_numbered(it)).count();
        self.first_among(&call.kids()[named..], call.span()) == Some(First::Binding)
    }

    /// The function whose body ends this scaffolding. A call by way of a parameter does not have its name.
    pub(super) fn defined_as(&self, term: &Term, site: Span) -> Option<Name> {
        let mut lasts = std::iter::successors(Some(term), |term| term.kids().last());
        self.outline.function_with_body(lasts.find(|it| !self.is_scaffolding(it, site))?.span())
    }
}

impl Rewrite<'_> {
    /// The function of a call that the step begins.
    pub fn function_of(&self, program: &Setup, call: &Term) -> Name {
        let named = || name_in(program, call.kids());
        let called = || name_in(program, program.engine.redex(self.step)?.kids());
        (program.defined_as(call, call.span()).or_else(named).or_else(called))
            .unwrap_or_else(|| super::operands::NAMELESS.into())
    }

    /// The function of the call around the step, if the step binds its last parameter.
    pub fn binds_last(&self, program: &Setup) -> Option<Name> {
        let redex: &Term =
            program.engine.redex(self.step).filter(|it| it.origin() == Origin::Made)?;
        if !program.binds(redex, redex.span()) {
            return None;
        }
        let to_redex: Vec<usize> = program.engine.redex_path(self.step);
        let below: Vec<(&Term, &usize)> =
            follow(program.engine.subject_of(self.step)?, &to_redex).zip(&to_redex).collect();
        let below = below.into_iter().rev().map(|(it, &at)| (it.form(), it.span(), it.kids(), at));
        let frames = std::iter::successors(self.frames, |frame| frame.outer.as_deref());
        let frames =
            frames.map(|it| (Some(it.parent.form), it.parent.span, it.parent.kids(), it.operand));
        // What is left to run in the call, nearest first.
        let reduct: Option<Term> = program.reduct(program.engine.axiom(self.step));
        let mut rest: Vec<Term> = reduct.iter().cloned().collect();
        let mut site: Option<Span> = Some(redex.span()).filter(is_spelled);
        for (form, span, kids, operand) in below.chain(frames) {
            if is_spelled(&span) && *site.get_or_insert(span) != span {
                return None;
            }
            rest.extend(kids.iter().skip(operand + 1).cloned());
            if program.is_call(form) {
                // An assignment with no body after it puts back what the parameter hid.
                let is_last: bool = match program.first_among(&rest, span) {
                    Some(first) => first == First::Body,
                    None => program.declares(redex),
                };
                let defined = || program.defined_as(reduct.as_ref()?, span);
                let function = || defined().or_else(|| name_in(program, kids));
                return is_last.then(|| function().unwrap_or(super::operands::NAMELESS.into()));
            }
        }
        None
    }
}
