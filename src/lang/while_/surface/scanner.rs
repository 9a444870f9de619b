//! From a file's text to its tokens, with the comments left out.

use super::pasted;
use super::tokens::{Token, TokenKind, Tokens, plain};
use crate::lang::surface::Word;
use crate::semantics::grouped;
use crate::syntax::{
    Diagnostic, MOST_EXPRESSION_TOKENS, MOST_TOKENS, Source, Span, first_word, is_blank,
    starts_name,
};

impl<'a> Tokens<'a> {
    pub fn of(source: &'a Source) -> Tokens<'a> {
        let tokens = Tokens::scan(source, false);
        match (0..tokens.list.len()).any(|index| tokens.is_percent_comment(index)) {
            true => Tokens::scan(source, true),
            false => tokens,
        }
    }

    /// Whether this is a `%` that stands where no operator can.
    fn is_percent_comment(&self, index: usize) -> bool {
        if self.kind(index) != TokenKind::Operator || self.text(index) != "%" {
            return false;
        }
        let previous: usize = self.before(index);
        let before: TokenKind = self.kind(previous);
        let is_word = |&at: &usize| {
            self.kind(at) == TokenKind::Name
                && !self[at].starts_line
                && Word::of(self.text(at)).is_none()
                && TokenKind::of_upper_case(self.text(at)) == TokenKind::Name
        };
        let words: usize = (index + 1..index + 4).take_while(is_word).count();
        // In `a % b c`, it is more likely that something is missing before `c`.
        let is_assigned = |at: usize| {
            self.text(at) == self.text(index + 1)
                && (self.kind(at + 1).assigns() || self.kind(at + 1) == TokenKind::Equals)
        };
        let is_prose = || {
            words > 2
                || (words == 2
                    && self[index + 3].starts_line
                    && !(0..index).rev().take(10_000).any(is_assigned))
        };
        match self[index].starts_line || before == TokenKind::Closer || self.text(previous) == "}" {
            true => !before.ends_operand() || words >= 2 || self.text(index + 1) == "%",
            false if before.is_infix() || before.assigns() => false,
            false => !before.ends_operand() || is_prose() || self.text(index + 1) == "%",
        }
    }

    fn scan(source: &'a Source, has_percent_comments: bool) -> Tokens<'a> {
        let mut scanner = Scanner::at(source.text(), 0);
        let mut list: Vec<Token> = Vec::new();
        let mut percent_comments: Vec<Span> = Vec::new();
        let (mut excess, mut statement): (Option<Diagnostic>, usize) = (None, 0);
        let mut in_condition: bool = false;
        let mut not_equal_until: usize = 0;
        while let Some(mut token) = scanner.next_token() {
            let word: &str = plain(source.slice(token.span));
            if word == "%" && has_percent_comments {
                scanner.skip_line();
                percent_comments.push(Span::new(token.span.start as usize, scanner.at));
                continue;
            }
            let follows_operand: bool = list.last().is_some_and(|last| last.kind.ends_operand());
            if token.kind == TokenKind::Semicolon
                || (token.starts_line && follows_operand && !token.kind.is_infix())
            {
                statement = list.len();
            }
            if list.len() >= MOST_TOKENS {
                excess =
                    Some(Diagnostic::too_long(token.span, "program", &grouped(MOST_TOKENS as u64)));
                break;
            } else if list.len() - statement >= MOST_EXPRESSION_TOKENS {
                let most: String = grouped(MOST_EXPRESSION_TOKENS as u64);
                excess = Some(Diagnostic::too_long(token.span, "statement", &most));
                break;
            }
            if word == "#" {
                if in_condition
                    && follows_operand
                    && !token.starts_line
                    && scanner.at > not_equal_until
                {
                    not_equal_until = scanner.end_of_condition().unwrap_or(0);
                }
                if scanner.at > not_equal_until {
                    scanner.skip_line();
                    continue;
                }
            }
            match token.kind {
                TokenKind::Name if token.kind != TokenKind::of_upper_case(word) => {
                    in_condition = is_condition_after(TokenKind::of_upper_case(word), in_condition);
                }
                kind => in_condition = is_condition_after(kind, in_condition),
            }
            in_condition &= word != "{";
            token.starts_line |= list.is_empty();
            list.push(token);
        }
        list.push(Token {
            kind: TokenKind::End,
            starts_line: true,
            is_respelled: false,
            span: list.last().map_or(Span::default(), |last| last.span.after()),
            partner: 0,
        });
        let mut tokens = Tokens {
            source,
            is_ascii: source.text().is_ascii(),
            list,
            nested_comments: scanner.nested_comments,
            asides: Vec::new(),
            percent_comments,
            excess,
        };
        tokens.find_partners();
        tokens
    }
}

fn is_condition_after(kind: TokenKind, was: bool) -> bool {
    match kind {
        TokenKind::If | TokenKind::While => true,
        TokenKind::Then
        | TokenKind::Do
        | TokenKind::Semicolon
        | TokenKind::Assign
        | TokenKind::Update => false,
        _ => was,
    }
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// Of the last line that was looked along, so that a long line is searched once.
    line_end: usize,
    nested_comments: Vec<Span>,
}

impl<'a> Scanner<'a> {
    fn at(text: &'a str, at: usize) -> Scanner<'a> {
        Scanner { text, at, line_end: 0, nested_comments: Vec::new() }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn skip_line(&mut self) {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    /// A `#` comes as an operator, and a comment that never ends as one unknown token.
    fn next_token(&mut self) -> Option<Token> {
        let from: usize = self.at;
        loop {
            self.at = self.text.len() - self.rest().trim_start_matches(is_blank).len();
            let rest: &str = self.rest();
            let (kind, length) = match rest.as_bytes() {
                [] => return None,
                [b'/', b'/', ..] => {
                    self.skip_line();
                    continue;
                }
                [b'/' | b'(', b'*', ..] if self.skip_block_comment() => continue,
                [b'/' | b'(', b'*', ..] => (TokenKind::Unknown, rest.len()),
                _ => classify(rest),
            };
            let starts_line: bool = self.text[from..self.at].contains('\n');
            self.at += length;
            return Some(Token {
                kind,
                starts_line,
                is_respelled: false,
                span: Span::new(self.at - length, self.at),
                partner: 0,
            });
        }
    }

    /// `(* … *)` nests, as it does in Coq and OCaml.
    fn skip_block_comment(&mut self) -> bool {
        let rest: &str = self.rest();
        if let Some(body) = rest.strip_prefix("/*") {
            return body.find("*/").map(|length| self.at += length + 4).is_some();
        }
        let (mut length, mut depth, mut deepest) = (2, 1, 1);
        while depth > 0 {
            (length, depth) = match &rest.as_bytes()[length..] {
                [] => return false,
                [b'(', b'*', ..] => (length + 2, depth + 1),
                [b'*', b')', ..] => (length + 2, depth - 1),
                _ => (length + 1, depth),
            };
            deepest = deepest.max(depth);
        }
        if deepest > 1 {
            self.nested_comments.push(Span::new(self.at, self.at + length));
        }
        self.at += length;
        true
    }

    /// After a `#`: the offset of the `then` or `do` on this line, if an expression leads to it.
    fn end_of_condition(&mut self) -> Option<usize> {
        if self.line_end < self.at {
            self.line_end = self.at + self.rest().find('\n').unwrap_or(self.rest().len());
        }
        let mut ahead = Scanner::at(&self.text[..self.line_end], self.at);
        let mut after_operand: bool = false;
        loop {
            let token: Token = ahead.next_token()?;
            let kind: TokenKind = match token.kind {
                TokenKind::Name => TokenKind::of_upper_case(&self.text[token.span.range()]),
                other => other,
            };
            after_operand = match (after_operand, kind) {
                (true, TokenKind::Then | TokenKind::Do) => return Some(ahead.at),
                (true, TokenKind::Close) => true,
                (true, kind) if kind.is_infix() => false,
                (false, TokenKind::Open | TokenKind::Not | TokenKind::Minus) => false,
                (
                    false,
                    TokenKind::Name | TokenKind::Number | TokenKind::Constant | TokenKind::Closer,
                ) => true,
                _ => return None,
            };
        }
    }
}

/// The kind and length of the token that `text` starts with.
fn classify(text: &str) -> (TokenKind, usize) {
    let word: &str = first_word(text);
    if word.starts_with(|first: char| first.is_ascii_digit()) {
        return (TokenKind::Number, word.len());
    }
    if word.starts_with(starts_name) {
        // A local variable of a run is numbered, as in `x@3`.
        let number: &str = text[word.len()..].strip_prefix('@').map_or("", first_word);
        return match number.starts_with(|first: char| first.is_ascii_digit()) {
            true => (TokenKind::Name, word.len() + 1 + number.len()),
            false => (TokenKind::of_word(plain(word)), word.len()),
        };
    }
    if text.starts_with(['"', '“']) {
        let unclosed = || (TokenKind::Unknown, text.find('\n').unwrap_or(text.len()));
        return string_length(text).map_or_else(unclosed, |length| (TokenKind::Text, length));
    }
    if let Some(symbol) = pasted::at_start(text) {
        return (TokenKind::of_symbol(plain(symbol)), symbol.len());
    }
    if let Some(b'=' | b'>' | b'&' | b'|' | b']') = text.as_bytes().get(word.len()) {
        let pair: TokenKind = TokenKind::of_symbol(&text[..=word.len()]);
        if pair != TokenKind::Unknown {
            return (pair, word.len() + 1);
        }
    }
    (TokenKind::of_symbol(word), word.len())
}

/// Of the string that `text` starts with, if it ends on its line.
fn string_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let end: char = if characters.next()?.1 == '"' { '"' } else { '”' };
    loop {
        match characters.next()? {
            (_, '\n') => return None,
            (_, '\\') => _ = characters.next().filter(|&(_, escaped)| escaped != '\n')?,
            (at, last) if last == end => return Some(at + last.len_utf8()),
            _ => {}
        }
    }
}
