//! An operand too few, or one too many.

use super::super::foreign::{misspelled, written_as};
use super::super::tokens::{TokenKind, Tokens};
use super::FailedReading;
use crate::lang::surface::{Stance, Word};
use crate::syntax::{Diagnostic, quoted};

impl FailedReading<'_> {
    pub(super) fn missing_operand(&self) -> Diagnostic {
        let tokens: &Tokens<'_> = self.tokens;
        let (word, before) = (tokens.text(self.at), tokens.text(self.previous()));
        let is_assigned: bool = tokens.kind(self.at + 1).assigns();
        match (tokens.kind(self.previous()), tokens.kind(self.at)) {
            (_, kind)
                if is_assigned
                    && kind != TokenKind::Name
                    && word.starts_with(char::is_alphabetic) =>
            {
                self.keyword_assigned(self.at)
            }
            (
                TokenKind::If
                | TokenKind::While
                | TokenKind::Not
                | TokenKind::Else
                | TokenKind::Then
                | TokenKind::Do,
                TokenKind::Assign,
            ) => self.keyword_assigned(self.previous()),
            (TokenKind::End | TokenKind::Semicolon | TokenKind::Open, TokenKind::Do) => {
                self.here("this `do` has no `while`".to_owned()).with_hint(written_as(Word::Do))
            }
            (
                TokenKind::End | TokenKind::Semicolon,
                TokenKind::Then | TokenKind::Else | TokenKind::Close,
            ) => self.unopened(),
            (TokenKind::End | TokenKind::Semicolon, TokenKind::Semicolon) => {
                self.expected("a statement").with_hint("remove this `;`")
            }
            (_, TokenKind::Connective)
                if !tokens.kind(self.previous()).is_infix()
                    && tokens.kind(self.at + 1) != TokenKind::End =>
            {
                self.expected("an operand").with_hint(format!(
                    "write `a {word} b`, or `{word} (a) b` with the first operand in brackets"
                ))
            }
            (
                TokenKind::End | TokenKind::Semicolon,
                TokenKind::Assign | TokenKind::Update | TokenKind::Equals,
            ) => self.expected("a variable").with_hint(format!("write a name before `{word}`")),
            (TokenKind::If | TokenKind::While, _) => self
                .missing("a condition")
                .with_hint(format!("write one after `{before}`, such as `x < 10`")),
            (
                TokenKind::Then | TokenKind::Else | TokenKind::Do | TokenKind::Close,
                TokenKind::Semicolon,
            ) if tokens.kind(self.at + 1) != TokenKind::End => self
                .expected("a statement")
                .with_hint("remove this `;`; for a body that does nothing, write `skip`"),
            (TokenKind::Then | TokenKind::Else | TokenKind::Do | TokenKind::Close, _) => {
                self.missing("a statement").with_hint("for a body that does nothing, write `skip`")
            }
            (TokenKind::Operator | TokenKind::Equals, TokenKind::Equals)
                if matches!(before, "<" | ">" | "=") =>
            {
                self.expected("an expression")
                    .with_hint(format!("write `{before}=` with no space in it"))
            }
            (TokenKind::End | TokenKind::Semicolon, _) => self
                .expected("a statement")
                .with_hint(format!("write an operand before `{word}`, or remove it")),
            _ => self
                .missing("an expression")
                .with_hint(format!("write a number or a variable after `{before}`")),
        }
    }

    fn keyword_assigned(&self, index: usize) -> Diagnostic {
        let word: &str = self.tokens.text(index);
        Diagnostic::new(
            self.tokens[index].span,
            format!("`{word}` is a keyword, so it cannot be assigned to"),
        )
        .with_hint("give the variable another name")
    }

    /// Two operands in a row, one of which was meant as something else.
    fn adjacent_operands(&self, keywords: &[&'static str]) -> Option<Diagnostic> {
        let tokens: &Tokens<'_> = self.tokens;
        let (previous, word) = (self.previous(), tokens.text(self.at));
        let starts: &[&str] = match previous == self.statement {
            true => &[
                "while", "if", "else", "not", "int", "var", "print", "write", "read", "return",
                "repeat", "for", "assert",
            ],
            false => &["not"],
        };
        let known =
            misspelled(tokens, previous, starts).or_else(|| misspelled(tokens, self.at, keywords));
        let hint: String = match (tokens.kind(previous), tokens.kind(self.at)) {
            (_, TokenKind::Name) if matches!(word, "mod" | "rem" | "MOD") => "write `%`".to_owned(),
            (_, TokenKind::Name) if matches!(word, "div" | "DIV") => "write `/`".to_owned(),
            _ if known.is_some() || tokens[self.at].starts_line => return known,
            (_, TokenKind::Not) if tokens.kind(self.at + 1) == TokenKind::Equals => {
                "for \"not equal\", write `!=`".to_owned()
            }
            (TokenKind::Number, TokenKind::Name)
                if tokens.touches_next(previous) && tokens.kind(self.at + 1).assigns() =>
            {
                "a name starts with a letter or `_`".to_owned()
            }
            (TokenKind::Number, TokenKind::Name | TokenKind::Open)
                if word != "{" && tokens.touches_next(previous) =>
            {
                "to multiply, write `*` between them".to_owned()
            }
            _ => return None,
        };
        Some(self.expected("an operator").with_hint(hint))
    }

    pub(super) fn missing_separator(&self) -> Diagnostic {
        let tokens: &Tokens<'_> = self.tokens;
        let (previous, word) = (self.previous(), tokens.text(self.at));
        let keywords: &[&str] = match tokens.kind(self.at + 1).assigns() {
            true => &[],
            false => &["else", "end", "endif", "endwhile", "done", "and", "or", "od", "fi"],
        };
        if let Some(known) = self.adjacent_operands(keywords) {
            return known;
        }
        let starts_statement: bool = tokens.kind(self.at + 1).assigns()
            || (tokens.kind(self.at) == TokenKind::Name
                && tokens.kind(self.at + 1) == TokenKind::Equals)
            || matches!(
                tokens.kind(self.at),
                TokenKind::If | TokenKind::While | TokenKind::Word(_)
            )
            || word == "skip";
        if let TokenKind::Word(jump) = tokens.kind(previous)
            && (jump == Word::Throw || jump.stance() == Stance::Alone)
            && !starts_statement
        {
            let jump: String = quoted(tokens.text(previous));
            return self
                .here(format!("{jump} carries no value and no label"))
                .with_hint(format!("write {jump} alone; a value can wait in a variable"));
        }
        let hint: String = match tokens.kind(self.at) {
            TokenKind::If | TokenKind::While
                if tokens.text(previous).eq_ignore_ascii_case("end") =>
            {
                format!(
                    "write `end` alone or `end{}` as one word; before a new statement, write `;`",
                    word.to_lowercase()
                )
            }
            _ if previous == self.statement && tokens.kind(previous) == TokenKind::Name => {
                format!(
                    "to assign, write {}; a name has no spaces in it",
                    quoted(&format!("{} := …", tokens.text(previous)))
                )
            }
            _ if starts_statement => {
                return self.expected("`;`").with_hint("write `;` between two statements");
            }
            _ => format!(
                "write an operator such as `+` before {}, or `;` if a new statement starts here",
                self.found()
            ),
        };
        self.expected("`;` or an operator").with_hint(hint)
    }

    pub(super) fn missing_body_word(&self, opener: usize) -> Diagnostic {
        let tokens: &Tokens<'_> = self.tokens;
        let word: &'static str = if tokens.kind(opener) == TokenKind::If { "then" } else { "do" };
        let is_step = |word: &&str| word.eq_ignore_ascii_case(tokens.text(self.at));
        if tokens.kind(opener) == TokenKind::Word(Word::For) && ["step", "by"].iter().any(is_step) {
            return self
                .here("a `for` with `to` or `downto` has no step: it counts by 1".to_owned())
                .with_hint("for another step, write `for (i := 1; i <= n; i += 2) …`");
        }
        let is_operand: bool = matches!(
            tokens.kind(self.at),
            TokenKind::Name | TokenKind::Open | TokenKind::Number | TokenKind::Not
        );
        if let Some(known) = self.adjacent_operands(&[word, "and", "or"]).filter(|_| is_operand) {
            return known;
        }
        let rest: &str = &tokens.source.text()[tokens[self.previous()].span.end as usize..];
        let hint: String = match tokens.kind(self.at) {
            TokenKind::Then | TokenKind::Do => format!("write `{word}` in its place"),
            _ if rest.trim_start_matches([' ', '\t']).starts_with('#') => {
                format!(
                    "this `#` starts a comment: write `!=` for \"not equal\", or `{word}` before the comment"
                )
            }
            TokenKind::Semicolon if tokens.text(self.at + 1) == word => {
                "remove this `;`".to_owned()
            }
            _ => format!("write `{word}` after the condition of {}", tokens.named(opener)),
        };
        self.missing(&format!("`{word}`")).with_hint(hint)
    }

    pub(super) fn target(&self) -> Diagnostic {
        let tokens: &Tokens<'_> = self.tokens;
        let previous: usize = self.previous();
        match tokens.kind(previous) {
            TokenKind::Constant => self.keyword_assigned(previous),
            // The operator before it lacks its operand.
            TokenKind::Name if tokens[previous].starts_line => {
                FailedReading { at: previous, ..*self }.missing_operand()
            }
            _ => {
                let word: &str = tokens.text(self.at);
                self.here(format!("only a variable can stand on the left of `{word}`"))
                    .with_hint(format!("write `x {word} …` to assign, or `==` to compare"))
            }
        }
    }
}
