//! Finds a keyword that the rules also use as a variable, as Featherweight Java does `this`.

use super::reader::Reader;
use crate::definition::outline::{Declaration, DeclarationKind, Outline, Text, WrittenRule};
use crate::definition::spelling::is_word;
use crate::syntax::Source;
use crate::term::{Shape, SortId};
use std::rc::Rc;

/// Where a variable is substituted for or added to a context, without blanks.
const PLACES: [&str; 7] = ["[_↦", ",_↦", "[_|->", ",_|->", "/_]", "/_,", ",_:"];

impl Reader<'_> {
    /// Gives the line `x ::= ... | this` for a keyword that a rule cannot be read without.
    pub fn keyword_as_name(self, outline: &Outline) -> Option<Declaration> {
        let is_added = |it: &Declaration| it.body.source().name().is_empty();
        if outline.all(DeclarationKind::Sort).any(is_added) {
            return None;
        }
        let forms = self.syntax.forms.iter().flat_map(|(symbols, _)| symbols);
        let keywords =
            forms.filter_map(|it| it.as_token()).filter(|it| is_word(it) && it.len() > 2);
        let needed_by = |rule: &WrittenRule| {
            let text: String = rule.whole.str().split_whitespace().collect();
            let keyword: &str = keywords.clone().find(|word| {
                text.contains(word) && PLACES.iter().any(|it| text.contains(&it.replace('_', word)))
            })?;
            let is_wrong: bool = self.rule(rule, false).is_err();
            (!self.uses.take().is_ill_moded && is_wrong).then_some(keyword)
        };
        let keyword: &str =
            outline.rules.iter().filter(|it| !it.whole.is_built_in()).find_map(needed_by)?;
        let root: &str = self.syntax.root(self.sort_of_variables()?)?;
        let is_own = |it: &&Declaration| it.head.str().split([',', ' ']).any(|it| it == root);
        Some(Declaration {
            kind: DeclarationKind::Sort,
            head: outline.all(DeclarationKind::Sort).find(is_own)?.head.clone(),
            body: Text::of(&Rc::new(Source::new("", &format!("... | {keyword}"))), false),
            block: Vec::new(),
        })
    }

    /// The one sort of names that is a whole alternative of a sort of terms.
    fn sort_of_variables(&self) -> Option<SortId> {
        let sorts = &self.syntax.sorts;
        let written = || self.syntax.written.iter().map(|it| it.sort);
        let is_alternative = |sort: SortId| {
            let productions = self.syntax.grammar.productions.iter();
            productions
                .filter(|it| it.shape == Shape::Sort(sort))
                .any(|it| sorts.forms(it.sort).next().is_some())
        };
        let is_of_names = |sort: SortId| sorts.shapes(sort).eq([&Shape::Sort(SortId::NAME)]);
        let mut found = written().filter(|&it| is_of_names(it) && is_alternative(it));
        found.next().filter(|_| found.next().is_none())
    }
}
