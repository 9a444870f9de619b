//! What a program's text says about its data: which variables are global, and which index an array.

use super::{Outline, Subscripts};
use crate::definition::FormKind;
use crate::semantics::Name;
use crate::term::{FormId, Symbol, Term};
use std::collections::BTreeSet;

impl Outline {
    /// The variables that the program assigns and does not declare.
    pub fn globals(&self) -> &BTreeSet<Name> {
        self.globals.get_or_init(|| {
            let assignments = self.flow().assignments.into_iter();
            assignments.filter(|it| it.declaration.is_none()).map(|it| it.variable).collect()
        })
    }

    pub fn subscripts(&self) -> &Subscripts {
        self.subscripts.get_or_init(|| {
            let forms: Vec<FormId> = self.engine.subscript_forms();
            let is_subscript = |term: &&Term| term.form().is_some_and(|it| forms.contains(&it));
            let mut found: Subscripts = Subscripts::default();
            for term in self.program.preorder().filter(is_subscript) {
                let [array, index, ..] = term.kids() else { continue };
                // In `m[i][j]`, what `j` indexes is `m[i]`.
                let (array, outer): (&Term, usize) = match is_subscript(&array) {
                    true => (&array.kids()[0], 1),
                    false => (array, 0),
                };
                let Some(name) = array.as_name() else { continue };
                let indices: Vec<&Term> = match self.engine.kind_of(index) {
                    FormKind::ListCell => self.engine.elements(index).collect(),
                    _ => vec![index],
                };
                for (known, index) in
                    found.entry(name).or_default()[outer..].iter_mut().zip(indices)
                {
                    known.extend(only_name(index).filter(|name| !known.contains(name)));
                }
            }
            found
        })
    }
}

/// The `j` of `j - 1`. Neither variable of `i * n + j` stands for a cell.
fn only_name(index: &Term) -> Option<Symbol> {
    let mut names = index.preorder().filter_map(Term::as_name);
    names.next().filter(|_| names.next().is_none())
}
