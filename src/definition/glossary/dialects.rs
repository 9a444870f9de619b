//! Spellings that other λ tools have, and that can mean nothing else here: `zero?` as a name, and `fun x -> e`.

use super::free_names::{SEMICOLONS, follows_semicolon};
use super::items::{KEYWORDS, SIGNS, gap, head, name_of};
use crate::definition::parser::{Leaf, Lexeme, WordKind};
use crate::definition::whole::Definition;
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::Term;
use rustc_hash::FxHashSet;

/// What a name may have in it, unless the grammar has a use for it.
const NAME_SIGNS: &str = "?!+-*/^<>&|~$@%∘∧∨¬×";

/// The lexemes of `is-zero?` are one word, and most others are each a word by themselves.
fn words<'a>(lexemes: &'a [Lexeme], source: &Source) -> impl Iterator<Item = (Span, &'a [Lexeme])> {
    let is_in_word = |lexeme: &Lexeme| {
        let is_sign = || source.slice(lexeme.span).chars().all(|it| NAME_SIGNS.contains(it));
        lexeme.tokens.is_empty() && (name_of(lexeme).is_some() || is_sign())
    };
    (lexemes.chunk_by(move |left, right| !right.is_spaced && is_in_word(left) && is_in_word(right)))
        .map(|word| (word[0].span.to(word[word.len() - 1].span), word))
}

/// The names with signs in them that a text defines or binds.
pub fn signed_names<'s>(lexemes: &[Lexeme], source: &'s Source) -> FxHashSet<&'s str> {
    let (mut names, mut end): (FxHashSet<&str>, usize) = (FxHashSet::default(), 0);
    for (span, word) in words(lexemes, source) {
        let start: usize = end;
        end += word.len();
        if !word[0].tokens.is_empty() || !source.slice(span).contains(|it| NAME_SIGNS.contains(it))
        {
            continue;
        }
        let before: Option<&Lexeme> = lexemes[..start].last();
        let starts_item: bool = gap(source, lexemes, start).contains('\n')
            || before
                .map(|it| source.slice(it.span))
                .is_none_or(|it| it == ";" || KEYWORDS.contains(&it));
        let is_sign = |next: &Lexeme| {
            next.is_spaced
                && SIGNS.iter().any(|it| source.text()[next.span.range().start..].starts_with(it))
        };
        let is_literal: bool = word.len() == 1 && word[0].leaf.is_some();
        if !is_literal
            && (before.is_some_and(|it| it.is("λ"))
                || starts_item && lexemes.get(end).is_some_and(is_sign))
        {
            names.insert(source.slice(span));
        }
    }
    names
}

impl Definition {
    /// Says how this reader spells what an `item` that it could not read seems to mean.
    pub(super) fn with_advice(
        &self,
        error: Diagnostic,
        item: &[Lexeme],
        source: &Source,
    ) -> Diagnostic {
        let (before, rest) =
            item.split_at(item.partition_point(|it| it.span.start < error.span.start));
        let found: &str = rest.first().map_or("", |it| source.slice(it.span));
        let has_plain_lambda: bool = self.function_form().is_some_and(|it| {
            matches!(self.syntax.symbols(it), [opener, _, dot, _] if opener.is("λ") && dot.is("."))
        });
        let is_in_binder: bool =
            before.iter().rfind(|it| name_of(it).is_none()).is_some_and(|it| it.is("λ"));
        let is_unknown: bool = rest.first().is_some_and(|it| it.is_unknown());
        let starts_binder: bool = is_unknown
            && rest.get(1).and_then(name_of).is_some()
            && rest[1..].iter().find(|it| name_of(it).is_none()).is_some_and(|it| it.is("."));
        let is_foreign: bool = is_unknown && has_plain_lambda && self.has_numerals();
        // The first word of a `let … in` that has several before its `=`. One that starts an item is read as a definition.
        let start: Option<usize> =
            if found == "in" { Some(0) } else { before.len().checked_sub(2) };
        let long_let: Option<&str> = match start.map(|it| &item[it..]) {
            Some([keyword, first, second, ..])
                if has_plain_lambda
                    && keyword.is("let")
                    && name_of(first).and(name_of(second)).is_some() =>
            {
                Some(source.slice(first.span))
            }
            _ => None,
        };
        let hint: &str = match before {
            _ if long_let == Some("rec") => {
                "`let` is not recursive: use a fixed-point combinator, as in `let f = Y (λf. …) in …`"
            }
            _ if long_let.is_some() => "`let … in` has no parameters: write `let f = λx. … in …`",
            _ if follows_semicolon(source.text(), item[0].span) && head(item, source).is_none() => {
                SEMICOLONS
            }
            _ if has_plain_lambda && (is_in_binder || found == ".") => {
                "write a function as `λx. e` or `\\x. e`: a bare name, and then a dot, which stands nowhere else"
            }
            [name] if is_unknown && name_of(name).is_some() && [":", "<", "←"].contains(&found) => {
                "write a definition as `name = term`, with no type"
            }
            [] if is_unknown && found == "%" => "`//` starts a comment",
            _ if is_foreign && ["[", "{"].contains(&found) => "only round brackets group a term",
            _ if is_foreign && found == "," => "put only spaces between arguments, as in `f a b`",
            _ if has_plain_lambda && starts_binder => "write a function as `λx. e` or `\\x. e`",
            [_, ..] if is_foreign && ["+", "-", "*", "/", "^", "×"].contains(&found) => {
                "these rules have no operators: define a function, and write it first, as in `plus 2 3`"
            }
            _ => return error,
        };
        error.with_hint(hint)
    }

    /// Any other word with a sign in it stays as it is, so `x + 1` is an error where nothing defines `+`.
    pub(super) fn in_usual_spelling(
        &self,
        lexemes: &[Lexeme],
        source: &Source,
        is_name: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<Lexeme>, Diagnostic> {
        if let Some(at) = source.text().find("(*").filter(|_| is_name("*")) {
            return Err(Diagnostic::new(
                Span::new(at, at + 2),
                "`*` is a name here, but `(*` starts a comment",
            )
            .with_hint("write `( *`, or give it another name"));
        }
        let mut spelled: Vec<Lexeme> = Vec::with_capacity(lexemes.len());
        for (span, word) in words(lexemes, source) {
            if word.iter().any(|it| it.leaf.is_none() && it.tokens.is_empty())
                && is_name(source.slice(span))
            {
                let leaf = Some(Leaf::Literal(Term::name(source.slice(span), span)));
                spelled.push(Lexeme {
                    span,
                    is_spaced: word[0].is_spaced,
                    leaf,
                    ..Lexeme::default()
                });
            } else {
                spelled.extend_from_slice(word);
            }
        }
        let lambda: Lexeme =
            self.lexicon(self.program_sort()).lex("λ", 0, WordKind::Names).lexemes.remove(0);
        let mut before_arrow: Option<usize> = None;
        for (at, lexeme) in spelled.iter_mut().enumerate().rev() {
            let word: &str = source.slice(lexeme.span);
            if name_of(lexeme).is_none() {
                before_arrow = ["->", "=>", "→", "⇒"].contains(&word).then_some(at);
            } else if ["fun", "fn"].contains(&word)
                && !lambda.tokens.is_empty()
                && before_arrow.is_some_and(|it| it > at + 1)
            {
                *lexeme =
                    Lexeme { span: lexeme.span, is_spaced: lexeme.is_spaced, ..lambda.clone() };
                before_arrow = None;
            }
        }
        Ok(self.respelled(spelled, source))
    }
}
