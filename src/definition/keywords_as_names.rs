//! Finds a keyword that the rules also use as a variable, as Featherweight Java does `this`.

use super::grammar::Syntax;
use super::outline::{Declaration, DeclarationKind, Outline, Text};
use super::problem::Problem;
use super::spelling::is_word;
use crate::syntax::Source;
use crate::term::{Shape, SortId};
use std::rc::Rc;

/// Gives each line such as `x ::= ... | this` that may mend these errors.
pub fn additions(outline: &Outline, syntax: &Syntax, errors: &[Problem]) -> Vec<Declaration> {
    const MOST_TRIED: usize = 3;
    let is_variable = |word: &&str| {
        let places = ["[_↦", ",_↦", "[_|->", ",_|->", "/_]", "/_,", ",_:"];
        errors.iter().any(|error| {
            let line = error.source.line_span(error.source.line_of(error.diagnostic.span.start));
            let line: String = error.source.slice(line).split_whitespace().collect();
            places.iter().any(|it| line.contains(&it.replace('_', word)))
        })
    };
    if outline.all(DeclarationKind::Sort).any(|it| it.body.source().name().is_empty()) {
        return Vec::new();
    }
    let tokens =
        syntax.forms.iter().flat_map(|(symbols, _)| symbols).filter_map(|it| it.as_token());
    let Some(keyword) = tokens.filter(|it| is_word(it) && it.len() > 2).find(is_variable) else {
        return Vec::new();
    };
    let is_of_names = |&sort: &SortId| syntax.sorts.shapes(sort).eq([&Shape::Sort(SortId::NAME)]);
    let is_key = |sort: SortId| {
        syntax.sorts.all().any(|it| syntax.sorts.map(it).is_some_and(|[_, key, _]| key == sort))
    };
    let is_term = |sort: SortId| {
        syntax.sorts.all().any(|it| {
            syntax.sorts.shapes(it).any(|it| *it == Shape::Sort(sort))
                && syntax.sorts.forms(it).next().is_some()
        })
    };
    let mut sorts: Vec<SortId> =
        syntax.written.iter().map(|it| it.sort).filter(is_of_names).collect();
    sorts.sort_by_key(|&it| (!is_term(it), !is_key(it)));
    let addition = |sort: SortId| {
        let root: &str = syntax.root(sort)?;
        let own = |it: &&Declaration| it.head.str().split([',', ' ']).any(|it| it == root);
        let head: Text = outline.all(DeclarationKind::Sort).find(own)?.head.clone();
        let body = Text::of(&Rc::new(Source::new("", &format!("... | {keyword}"))), false);
        Some(Declaration { kind: DeclarationKind::Sort, head, body, block: Vec::new() })
    };
    sorts.into_iter().take(MOST_TRIED).filter_map(addition).collect()
}
