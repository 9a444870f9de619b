//! The order in which a grammar's declarations are read.

use super::syntax::Syntax;
use crate::definition::Problem;
use crate::definition::outline::{DeclarationKind, Outline};
use crate::syntax::quoted;

impl Syntax {
    /// Gives nothing if the grammar is too faulty to read rules with.
    pub fn new(outline: &Outline, problems: &mut Vec<Problem>) -> Option<Syntax> {
        let has_own_reader: bool = outline.all(DeclarationKind::Spellings).next().is_some()
            && outline
                .declarations
                .iter()
                .all(|it| it.head.is_built_in() || it.kind == DeclarationKind::Extends)
            && outline.rules.iter().all(|it| it.whole.is_built_in());
        let has = |sign: char| {
            let rules = outline.rules.iter().map(|it| &it.whole);
            let declared =
                outline.declarations.iter().flat_map(|it| it.block.iter().chain([&it.body]));
            rules.chain(declared).any(|it| !it.is_built_in() && it.str().contains(sign))
        };
        let has_empty_sets: bool = has('∅') && !has('ε');
        let mut syntax = Syntax { has_own_reader, has_empty_sets, ..Syntax::default() };
        syntax.add_built_in_sorts();
        let productions = syntax.read_productions(outline, problems)?;
        syntax.read_functions(outline, problems);
        syntax.read_precedence(outline, problems);
        syntax.find_patterns(&productions);
        syntax.relate_sorts();
        syntax.read_unordered(outline, problems);
        syntax.read_binders(outline, problems);
        // The rules of a judgement that cannot be read would only repeat its error.
        let before: usize = problems.len();
        syntax.read_judgements(outline, problems);
        syntax.find_collections();
        for written in &syntax.written {
            if !syntax.sorts.meets(written.sort).has(written.sort) {
                let message: String =
                    format!("the sort {} has no finite term", quoted(written.head.str()));
                let hint: &str = "give it a production that does not need such a sort: a keyword, `integer` or `name`";
                problems.push(written.head.error(message, hint));
            }
        }
        (problems.len() == before).then_some(syntax)
    }
}
