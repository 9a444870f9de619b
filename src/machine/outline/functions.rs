//! The functions that a program defines.

use super::{Function, Outline, is_spelled};
use crate::semantics::Name;
use crate::syntax::Span;
use crate::term::Term;

impl Outline {
    /// In order of their bodies.
    fn definitions(&self) -> &[Function] {
        self.functions.get_or_init(|| {
            let function = |term: &Term| {
                let roles = self.roles(term).filter(|roles| roles.defines)?;
                Some(Function {
                    name: term.kids().iter().find_map(Term::as_name)?.text().into(),
                    definition: term.span(),
                    body: term.kids()[*roles.bodies.last()?].span(),
                })
            };
            let mut all: Vec<Function> = self.program.preorder().filter_map(function).collect();
            all.sort_by_key(|function| function.body);
            all
        })
    }

    pub fn function_with_body(&self, body: Span) -> Option<Name> {
        let all: &[Function] = Some(self.definitions()).filter(|_| is_spelled(&body))?;
        Some(all[all.binary_search_by_key(&body, |function| function.body).ok()?].name.clone())
    }

    /// The terms that start with the name of a function, and do not define it.
    pub fn call_sites(&self) -> Vec<(Name, Span)> {
        let site = |term: &Term| {
            let roles =
                self.roles(term).filter(|it| !it.defines && !it.is_plain(&self.engine, term));
            let name: &str = roles.and(term.kids().first())?.as_name()?.text();
            let function: &Function = self.definitions().iter().find(|it| *it.name == *name)?;
            Some((function.name.clone(), term.span())).filter(|(_, span)| is_spelled(span))
        };
        self.program.preorder().filter_map(site).collect()
    }

    /// Where the rules do not show what defines a function, any name may be one.
    pub fn functions(&self) -> Vec<(Name, Option<Span>)> {
        match self.definitions() {
            [] => self.variables().iter().map(|name| (name.clone(), None)).collect(),
            all => all.iter().map(|it| (it.name.clone(), Some(it.definition))).collect(),
        }
    }
}
