//! The co-names of process calculi. Beside `a`, a production `ā` is a form, and a bar over a term of its sort is a complement.

use super::lists::starts_list;
use super::syntax::Syntax;
use crate::definition::indices::barred;
use crate::definition::outline::{Declaration, DeclarationKind, Outline, Text};
use crate::definition::spelling::{BAR, COMPLEMENT, is_bar};
use crate::definition::symbols::{self, Symbol};
use crate::syntax::Source;
use crate::term::SortId;
use std::rc::Rc;

impl Syntax {
    /// Notes the sorts whose letters take a bar that makes no list. It must come before any production is read.
    pub(super) fn find_co_names(
        &mut self,
        declarations: &[&Declaration],
        sorts: &[Option<SortId>],
    ) {
        // The sorts that have one of these as a whole alternative, as `α ::= ℓ | τ` has `ℓ`.
        let mut wider: Vec<(SortId, SortId)> = Vec::new();
        let mut labels: Vec<SortId> = Vec::new();
        let own = declarations.iter().zip(sorts).filter(|(it, _)| !it.head.is_built_in());
        for (declaration, &sort) in own.filter_map(|(it, sort)| Some((it, sort.as_ref()?))) {
            let symbols: Vec<Symbol> = symbols::read(&declaration.body, &self.roots);
            let alternatives: Vec<&[Symbol]> = symbols::alternatives(&symbols);
            for alternative in &alternatives {
                wider
                    .extend(alternative[0].sort.filter(|_| alternative.len() == 1).zip(Some(sort)));
                let Some((names, is_alone)) = self.starts_with_co_name(alternative) else {
                    continue;
                };
                let is_partner = |other: &&[Symbol]| {
                    other[0].sort == Some(names)
                        && (other.len() == 1) == is_alone
                        && self.starts_with_co_name(other).is_none()
                };
                if alternatives.iter().any(is_partner) {
                    self.roots.co_named.push(names);
                    labels.extend(is_alone.then_some(sort));
                }
            }
        }
        while let Some(&(_, sort)) =
            wider.iter().find(|(part, sort)| labels.contains(part) && !labels.contains(sort))
        {
            labels.push(sort);
        }
        self.roots.complemented = labels;
    }

    /// The sort of the `ā` that starts a production and is no list, and whether it is the whole.
    fn starts_with_co_name(&self, symbols: &[Symbol]) -> Option<(SortId, bool)> {
        let mark = symbols.get(1).filter(|it| it.text.starts_with(is_bar));
        let word: String = [symbols[0].text, mark.map_or("", |_| BAR)].concat();
        let rest: &[Symbol] = &symbols[1 + usize::from(mark.is_some())..];
        let (sort, _) = barred(&word, &self.roots).filter(|_| !symbols[0].is_quoted)?;
        let is_prefix: bool = symbols.len() > 2 && symbols[symbols.len() - 2].is(".");
        (is_prefix || !starts_list(&word, rest)).then_some((sort, rest.is_empty()))
    }

    /// The function that swaps each name with its co-name. It is undefined for any other label, such as `τ`.
    pub(super) fn complement(&self, outline: &Outline) -> Option<Declaration> {
        let label: &str = self.root(*self.roots.complemented.last()?)?;
        let name: &str = self.root(*self.roots.co_named.first()?)?;
        let is_used =
            |text: &Text| symbols::read(text, &self.roots).iter().any(|it| it.text == COMPLEMENT);
        let mut texts = (outline.rules.iter().map(|it| &it.whole))
            .chain(outline.all(DeclarationKind::Function).flat_map(|it| &it.block));
        texts.any(is_used).then_some(())?;
        let text: String = format!(
            "function\n{label}{BAR} = {label}\n({name}){COMPLEMENT} = {name}{BAR}\n({name}{BAR}){COMPLEMENT} = {name}"
        );
        let mut block: Vec<Text> =
            Text::of(&Rc::new(Source::new("", &text)), false).split(|it| it == '\n');
        let (head, body) = (block.remove(0), block.remove(0));
        Some(Declaration { kind: DeclarationKind::Function, head, body, block })
    }
}
