//! An opener with no closer, or the reverse.

use super::super::layout::{line_indent, own_indent};
use super::super::tokens::{Kind, Tokens};
use super::Stop;
use crate::lang::surface::Word;
use crate::syntax::Diagnostic;

impl Stop<'_> {
    pub(super) fn closer_for(&self, opener: usize) -> &str {
        let tokens: &Tokens<'_> = self.tokens;
        let closers = || (0..tokens.list.len()).filter(|&index| tokens.kind(index) == Kind::Closer);
        let own = closers().find(|&index| tokens.closes(index) == Some(tokens.opens(opener)));
        match tokens.kind(opener) {
            Kind::Open => tokens.closing_bracket(opener),
            _ => own
                .or(closers().find(|&index| tokens.closes(index).is_none()))
                .map_or("end", |index| tokens.text(index)),
        }
    }

    /// An inner opener that took an outer one's closer leaves the outer unclosed, but is the one at fault.
    fn likely_unclosed(&self, opener: usize) -> usize {
        let tokens: &Tokens<'_> = self.tokens;
        let is_outdented = |&(inner, closer): &(usize, usize)| {
            inner > opener
                && closer < self.at
                && tokens.kind(closer) != Kind::Else
                && (tokens.kind(inner) != Kind::Open || tokens.text(inner) == tokens.text(opener))
                && own_indent(tokens.source, tokens[closer].span.start).is_some_and(|indent| {
                    indent < line_indent(tokens.source, tokens[inner].span.start)
                })
        };
        let thief: Option<(usize, usize)> = match tokens.kind(opener) {
            Kind::Open => (opener..self.at)
                .filter(|&index| tokens.kind(index) == Kind::Open)
                .map(|index| (index, tokens[index].partner as usize))
                .filter(is_outdented)
                .min_by_key(|&(_, closer)| closer),
            _ => self.pairs.partners.iter().copied().find(is_outdented),
        };
        thief.map_or(opener, |(inner, _)| inner)
    }

    pub(super) fn unclosed(&self, outer: usize) -> Diagnostic {
        let tokens: &Tokens<'_> = self.tokens;
        let opener: usize = self.likely_unclosed(outer);
        let closer: &str = self.closer_for(opener);
        let place: String = match tokens.kind(self.at) {
            _ if opener == outer && tokens.kind(self.at) != Kind::End => {
                format!("before {}", tokens.named(self.at))
            }
            _ if tokens.kind(opener) == Kind::Open => "where it ends".to_owned(),
            _ => "where its body ends".to_owned(),
        };
        let has_else_if = |&(of, partner): &(usize, usize)| {
            of == opener
                && tokens.kind(partner) == Kind::Else
                && tokens.kind(partner + 1) == Kind::If
        };
        let reason: &str = match tokens.kind(opener) {
            Kind::Open | Kind::Word(Word::Begin) => "",
            _ if self.pairs.partners.iter().any(has_else_if) => {
                "; each `if` of an `else if` has its own"
            }
            _ => "; a file that closes one closes them all",
        };
        Diagnostic::new(
            tokens[opener].span,
            format!("this `{}` is never closed", tokens.text(opener)),
        )
        .with_hint(format!("write `{closer}` {place}{reason}"))
    }

    pub(super) fn unopened(&self) -> Diagnostic {
        let tokens: &Tokens<'_> = self.tokens;
        let word: &str = tokens.text(self.at);
        let opener: &str = match (tokens.kind(self.at), tokens.closes(self.at)) {
            (Kind::Close, _) if word == ")" => "`(`",
            (Kind::Close, _) if word == "}" => "`{`",
            (Kind::Close, _) => "`[`",
            (Kind::Word(Word::Until), _) => "`repeat`",
            (Kind::Word(Word::To | Word::Downto), _) => "`for`",
            (Kind::Word(Word::While), _) => "`do`",
            (Kind::Word(Word::Catch), _) | (Kind::Closer, Some(Kind::Word(_))) => "`try`",
            (Kind::Then, _) => "`if`",
            (Kind::Do, _) => "`while`",
            (Kind::Else, _) | (_, Some(Kind::If)) => "`if … then`",
            (_, Some(_)) => "`while … do`",
            (_, None) => "`while … do`, `if … then` or `begin`",
        };
        let hint: String = match tokens.kind(self.at) {
            Kind::Then | Kind::Do => format!("write {opener} before the condition"),
            Kind::Else => {
                "an `if` has one `else`, which stands in the same brackets and before its closer"
                    .to_owned()
            }
            _ => format!("remove it, or write the {opener} that it ends"),
        };
        self.here(format!("this `{word}` has no {opener} to belong to"))
            .with_hint(hint)
    }
}
