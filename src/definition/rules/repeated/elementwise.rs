//! Reads a premise about single terms that is written of lists, as `C̄ <: D̄` and `β… fresh` are.

use super::{DOTS, Read, draft, each_of};
use crate::definition::dots;
use crate::definition::indices::{Bounds, Index};
use crate::definition::outline::Text;
use crate::definition::parser::Lexeme;
use crate::definition::rules::ellipses::{in_place_of, is_stretch};
use crate::definition::rules::families::{Draft, Member, RepetitionKind};
use crate::definition::rules::indexing::{metavariable, symbols_of};
use crate::definition::rules::reader::Reader;
use crate::definition::rules::scope::Scope;
use crate::definition::spelling::intern;
use crate::definition::{Column, Piece, Premise, VariableId};
use crate::syntax::Span;

/// Which of a premise's lists stand for their elements.
#[derive(Clone, Copy)]
enum Chosen {
    First,
    OutsideBrackets,
    All,
}

impl Reader<'_> {
    /// `β… fresh`, `input n…` and `l… ∉ dom(σ)` could be read of a whole list, but mean each of its elements.
    pub(super) fn of_each_element(&self, scope: &mut Scope, text: &Text) -> Option<Read> {
        let is_drawn: bool =
            text.str().ends_with("fresh") || text.after("fresh").or(text.after("input")).is_some();
        if !is_drawn && !text.str().contains(['∈', '∉']) && !text.str().contains("in ") {
            return None;
        }
        let lexemes: Vec<Lexeme> = self.finished(self.plain_lexemes(text), text, true).ok()?;
        match is_drawn {
            true => self
                .tried(scope, |scope| self.with_elements(scope, &lexemes, Chosen::All, text))
                .filter(Result::is_ok),
            false => self.of_each_member(scope, &lexemes, text),
        }
    }

    pub(super) fn of_each_member(
        &self,
        scope: &mut Scope,
        lexemes: &[Lexeme],
        text: &Text,
    ) -> Option<Read> {
        let [list, sign, _, ..] = lexemes else { return None };
        let is_member: bool = is_stretch(list) && (sign.is("∈") || sign.is("∉") || sign.is("not"));
        is_member.then_some(())?;
        self.tried(scope, |scope| self.with_elements(scope, lexemes, Chosen::First, text))
            .filter(Result::is_ok)
    }

    /// A premise about single terms that is written of lists holds of their elements in turn.
    pub(super) fn elementwise(&self, scope: &mut Scope, text: &Text) -> Option<Premise> {
        let ways = [(true, Chosen::OutsideBrackets), (true, Chosen::All), (false, Chosen::All)];
        ways.into_iter().find_map(|(joins_bars, chosen)| {
            let lexemes = self.finished(self.plain_lexemes(text), text, joins_bars).ok()?;
            self.tried(scope, |scope| self.with_elements(scope, &lexemes, chosen, text))?.ok()
        })
    }

    fn with_elements(
        &self,
        scope: &mut Scope,
        written: &[Lexeme],
        chosen: Chosen,
        text: &Text,
    ) -> Option<Read> {
        let symbols = symbols_of(written, text);
        let has_dots: bool = written.len() > 1 && written.last()?.is("…");
        let mut lexemes: Vec<Lexeme> = written[..written.len() - usize::from(has_dots)].to_vec();
        let (mut members, mut lists): (Vec<Member>, Vec<Span>) = Default::default();
        for (at, lexeme) in lexemes.iter_mut().enumerate() {
            if let (true, Some(sort)) = (is_stretch(lexeme), symbols[at].sort)
                && match chosen {
                    Chosen::First => at == 0,
                    Chosen::OutsideBrackets => dots::depth_at(&symbols, at) == 0,
                    Chosen::All => true,
                }
            {
                let list: &'static str = symbols[at].text;
                let name: &'static str = match self.ellipsis(list, true) {
                    Some(it) if it.element.len() == 1 => {
                        Index::letter("i").of(it.members.first()?.family)
                    }
                    _ if list.ends_with('…') => Index::letter("i").of(list.trim_end_matches('…')),
                    _ => intern(&format!("one of {list}")),
                };
                if members.iter().all(|it| it.family != list) {
                    members.push(Member { name, sort, family: list, offset: 0 });
                    lists.push(lexeme.span);
                }
                *lexeme = in_place_of(lexeme, metavariable(name, sort, false));
            }
        }
        if members.is_empty() && !has_dots {
            return None;
        }
        self.parser.fit_leaves(&mut lexemes, |leaf| self.syntax.fit(leaf));
        let is_postfix: bool = DOTS.iter().any(|it| text.str().ends_with(it))
            && members.len() <= usize::from(!has_dots);
        let bounds: Option<Bounds> =
            members.iter().find_map(|it| self.ellipsis(it.family, true)?.bounds);
        let draft = Draft {
            bounds,
            ..draft(text, if is_postfix { RepetitionKind::Postfix } else { RepetitionKind::Dotted })
        };
        let mut read = || {
            let mut repetition =
                self.repetition(scope, draft.clone(), &members, text, |scope, it| {
                    self.premises_in(scope, &lexemes, text, &mut it.premises)
                })?;
            // Each list is a metavariable already, so it needs no column of its own.
            let elements =
                scope.families.drafts.last_mut().map(|it| std::mem::take(&mut it.members));
            for ((element, member), &span) in elements.into_iter().flatten().zip(&lists) {
                let list: VariableId = scope
                    .variable(member.family, member.sort, true, span)
                    .map_err(|it| text.problem(it))?;
                repetition.columns.push(Column { list, element });
            }
            let shown: Vec<Piece> = self.outer_text(scope, written, repetition.locals, text);
            Ok(each_of(repetition, shown))
        };
        Some(read())
    }
}
