//! Metavariables with a mark that the lexer parts from them or does not know: `τx` and `ẑ`.

use super::{metavariable, paragraph};
use crate::definition::outline::Text;
use crate::definition::parser::{Leaf, Lexeme};
use crate::definition::rules::reader::Reader;
use crate::definition::spelling::{is_greek, is_word};
use crate::definition::symbols::Symbol;
use crate::term::SortId;

impl Reader<'_> {
    pub(super) fn with_marks(&self, mut lexemes: Vec<Lexeme>, text: &Text) -> Vec<Lexeme> {
        // No mark is in a built-in language, which is read at each start.
        if text.is_built_in() {
            return lexemes;
        }
        for at in (0..lexemes.len()).rev() {
            let found = self.subscripted(&lexemes[at..], text);
            if let Some((mended, length)) = found.or_else(|| self.hatted(&lexemes[at..], text)) {
                let span = lexemes[at].span.to(lexemes[at + length - 1].span);
                let mended = Lexeme { span, is_spaced: lexemes[at].is_spaced, ..mended };
                lexemes.splice(at..at + length, [mended]);
            }
        }
        lexemes
    }

    /// `τx` is `τ_x`, unless a term may follow a `τ` with nothing between, as in the lookup `σx`.
    fn subscripted(&self, lexemes: &[Lexeme], text: &Text) -> Option<(Lexeme, usize)> {
        let [
            Lexeme { leaf: Some(Leaf::Metavariable { sort, .. }), span, spelling: "", .. },
            index,
            ..,
        ] = lexemes
        else {
            return None;
        };
        let (root, word) = (text.source().slice(*span), text.source().slice(index.span));
        let is_glued: bool = !index.is_spaced
            && index.spelling.is_empty()
            && root.chars().all(is_greek)
            && is_word(word)
            && word.starts_with(|it: char| it.is_ascii_alphabetic());
        if !is_glued || self.may_precede_operand(*sort) {
            return None;
        }
        let (sort, name) = self.syntax.roots.metavariable(&format!("{root}_{word}"))?;
        Some((metavariable(name, sort, false), 2))
    }

    fn may_precede_operand(&self, sort: SortId) -> bool {
        let syntax = self.syntax;
        let meets = |other: SortId| other != SortId::ANY && syntax.sorts.meets(sort).has(other);
        let is_pair = |pair: &[Symbol]| {
            let first = pair[0].sort.map(|it| syntax.list(it).map_or(it, |list| list.element));
            first.is_some_and(meets) && pair[1].sort.is_some()
        };
        let is_juxtaposed = |cell: &[Symbol]| cell.iter().all(|it| it.sort.is_some());
        let mut declared = (syntax.forms.iter().map(|(symbols, _)| symbols))
            .chain(syntax.functions.iter().map(|it| &it.symbols))
            .chain(syntax.judgements.iter().map(|it| &it.symbols))
            .chain(syntax.derived_forms.iter().map(|it| &it.symbols));
        syntax.is_map(sort)
            || declared.any(|symbols| symbols.windows(2).any(is_pair))
            || syntax
                .lists
                .iter()
                .any(|it| meets(it.element) && is_juxtaposed(syntax.symbols(it.cell)))
    }

    /// Launchbury's `ẑ` is `z` with new bound names, and so equal to it. A hat that a rule has twice marks another metavariable.
    fn hatted(&self, lexemes: &[Lexeme], text: &Text) -> Option<(Lexeme, usize)> {
        const COMPOSED: [&str; 2] = ["âĉêĝĥîĵôŝûŵŷẑ", "aceghijosuwyz"];
        let length: usize = 1 + usize::from(
            lexemes
                .get(1)
                .is_some_and(|it| !it.is_spaced && text.source().slice(it.span) == "\u{302}"),
        );
        lexemes[length - 1].is_unknown().then_some(())?;
        let word: &str = text.source().slice(lexemes[0].span.to(lexemes[length - 1].span));
        let plain = |letter: char| {
            let mut pairs = COMPOSED[0].chars().zip(COMPOSED[1].chars());
            pairs.find(|(composed, _)| *composed == letter).map_or(letter, |(_, plain)| plain)
        };
        let bare: String = word.chars().filter(|&it| it != '\u{302}').map(plain).collect();
        let (sort, name) = self.syntax.roots.metavariable(&bare).filter(|_| bare != word)?;
        let mut forms = self.syntax.sorts.forms(sort);
        let binds: bool = forms
            .any(|(form, _)| !self.syntax.grammar.forms[usize::from(form.0)].binders.is_empty());
        let is_last: bool = text.str().ends_with(word) && lexemes.len() == length;
        let rule: &str = paragraph(text);
        let is_in_conclusion: bool = rule.lines().last().is_some_and(|it| it.contains(word));
        (binds && is_last && is_in_conclusion && rule.matches(word).count() == 1)
            .then(|| (metavariable(name, sort, false), length))
    }
}
