//! The words of a file, each classed by its spelling alone.

use super::pasted;
use crate::lang::surface::{CLOSERS, operator};
use crate::syntax::{Source, Span, first_word, is_blank, starts_name};
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    /// `true`, `false` or `skip`.
    Constant,
    If,
    Then,
    Else,
    While,
    Do,
    Closer,
    /// The `int` of a declaration.
    Int,
    Not,
    Minus,
    /// The words `and` and `or`, which may be prefix or infix.
    Connective,
    Equals,
    /// Any other infix operator.
    Operator,
    Assign,
    /// `+=` and the like.
    Update,
    Open,
    Close,
    Semicolon,
    Comma,
    Unknown,
    /// After the last word.
    End,
}

impl Kind {
    pub fn of_word(word: &str) -> Kind {
        match word {
            "true" | "false" | "skip" => Kind::Constant,
            "if" => Kind::If,
            "then" => Kind::Then,
            "else" => Kind::Else,
            "while" => Kind::While,
            "do" => Kind::Do,
            "not" => Kind::Not,
            "and" | "or" => Kind::Connective,
            _ if CLOSERS.contains(&word) => Kind::Closer,
            _ => Kind::Name,
        }
    }

    /// What the word is in a file whose keywords are in upper case.
    pub fn of_upper_case(word: &str) -> Kind {
        const LONGEST_KEYWORD: usize = 8;
        match word.len() <= LONGEST_KEYWORD && word.bytes().all(|byte| byte.is_ascii_uppercase()) {
            true => Kind::of_word(&word.to_ascii_lowercase()),
            false => Kind::of_word(word),
        }
    }

    fn of_symbol(symbol: &str) -> Kind {
        match symbol {
            "(" | "{" => Kind::Open,
            ")" | "}" => Kind::Close,
            ";" => Kind::Semicolon,
            "," => Kind::Comma,
            "=" => Kind::Equals,
            ":=" | "≔" | "←" => Kind::Assign,
            "+=" | "-=" | "−=" | "–=" | "*=" | "∗=" | "×=" => Kind::Update,
            "-" | "−" | "–" => Kind::Minus,
            "!" | "~" | "¬" => Kind::Not,
            "&&" | "&" | "∧" | "||" | "∨" => Kind::Operator,
            _ if operator(symbol).is_some() => Kind::Operator,
            _ => Kind::Unknown,
        }
    }

    pub fn ends_operand(self) -> bool {
        use Kind::*;
        matches!(self, Name | Number | Constant | Close | Closer)
    }

    pub fn is_infix(self) -> bool {
        use Kind::*;
        matches!(self, Minus | Connective | Equals | Operator)
    }

    pub fn assigns(self) -> bool {
        matches!(self, Kind::Assign | Kind::Update)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub starts_line: bool,
    pub span: Span,
    /// Of an opening bracket, the index of the closing one, or of the end if it has none.
    pub partner: u32,
}

pub struct Tokens<'a> {
    pub source: &'a Source,
    /// The last is `Kind::End`.
    pub list: Vec<Token>,
    /// Comments that hold comments, which the grammar cannot read.
    pub nested_comments: Vec<Span>,
}

/// Past either end of the list is the end of the file.
impl Index<usize> for Tokens<'_> {
    type Output = Token;

    fn index(&self, index: usize) -> &Token {
        &self.list[index.min(self.list.len() - 1)]
    }
}

impl<'a> Tokens<'a> {
    pub fn of(source: &'a Source) -> Tokens<'a> {
        let mut scanner = Scanner::at(source.text(), 0);
        let mut list: Vec<Token> = Vec::new();
        let mut brackets: Vec<usize> = Vec::new();
        let mut in_condition: bool = false;
        let mut not_equal_until: usize = 0;
        while let Some(mut token) = scanner.next_token() {
            let word: &str = plain(source.slice(token.span));
            if word == "#" {
                let after_operand: bool = list.last().is_some_and(|last| last.kind.ends_operand());
                if in_condition
                    && after_operand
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
                Kind::Open => brackets.push(list.len()),
                Kind::Close => brackets
                    .pop()
                    .map_or((), |open| list[open].partner = list.len() as u32),
                Kind::Name if token.kind != Kind::of_upper_case(word) => {
                    in_condition = is_condition_after(Kind::of_upper_case(word), in_condition);
                }
                kind => in_condition = is_condition_after(kind, in_condition),
            }
            in_condition &= word != "{";
            token.starts_line |= list.is_empty();
            list.push(token);
        }
        for open in brackets {
            list[open].partner = list.len() as u32;
        }
        list.push(Token {
            kind: Kind::End,
            starts_line: true,
            span: list
                .last()
                .map_or(Span::default(), |last| last.span.after()),
            partner: 0,
        });
        Tokens {
            source,
            list,
            nested_comments: scanner.nested_comments,
        }
    }

    pub fn text(&self, index: usize) -> &'a str {
        plain(self.source.slice(self[index].span))
    }

    pub fn kind(&self, index: usize) -> Kind {
        self[index].kind
    }

    /// The index of the token before, which for the first is that of the end.
    pub fn before(&self, index: usize) -> usize {
        index.checked_sub(1).unwrap_or(self.list.len() - 1)
    }

    pub fn line(&self, index: usize) -> usize {
        self.source.line_of(self[index].span.start)
    }

    /// As a message refers to it.
    pub fn named(&self, index: usize) -> String {
        format!("the `{}` on line {}", self.text(index), self.line(index))
    }

    pub fn touches_next(&self, index: usize) -> bool {
        self[index].span.end == self[index + 1].span.start
    }

    /// Of a closer, the kind of opener that it is for; `end` is for either.
    pub fn closes(&self, index: usize) -> Option<Kind> {
        let is = |word: &str| self.text(index).eq_ignore_ascii_case(word);
        match (is("end"), is("fi") || is("endif")) {
            (true, _) => None,
            (_, true) => Some(Kind::If),
            _ => Some(Kind::While),
        }
    }
}

fn plain(word: &str) -> &str {
    pasted::meaning(word).unwrap_or(word)
}

fn is_condition_after(kind: Kind, was: bool) -> bool {
    match kind {
        Kind::If | Kind::While => true,
        Kind::Then | Kind::Do | Kind::Semicolon | Kind::Assign | Kind::Update => false,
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
        Scanner {
            text,
            at,
            line_end: 0,
            nested_comments: Vec::new(),
        }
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
                [b'/' | b'(', b'*', ..] => (Kind::Unknown, rest.len()),
                _ => classify(rest),
            };
            let starts_line: bool = self.text[from..self.at].contains('\n');
            self.at += length;
            return Some(Token {
                kind,
                starts_line,
                span: Span::new(self.at - length, self.at),
                partner: 0,
            });
        }
    }

    /// `(* … *)` nests, as it does in Coq and OCaml.
    fn skip_block_comment(&mut self) -> bool {
        let rest: &str = self.rest();
        if let Some(body) = rest.strip_prefix("/*") {
            return body
                .find("*/")
                .map(|length| self.at += length + 4)
                .is_some();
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
            self.nested_comments
                .push(Span::new(self.at, self.at + length));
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
            let kind: Kind = match token.kind {
                Kind::Name => Kind::of_upper_case(&self.text[token.span.range()]),
                other => other,
            };
            after_operand = match (after_operand, kind) {
                (true, Kind::Then | Kind::Do) => return Some(ahead.at),
                (true, Kind::Close) => true,
                (true, kind) if kind.is_infix() => false,
                (false, Kind::Open | Kind::Not | Kind::Minus) => false,
                (false, Kind::Name | Kind::Number | Kind::Constant | Kind::Closer) => true,
                _ => return None,
            };
        }
    }
}

/// The kind and length of the token that `text` starts with.
fn classify(text: &str) -> (Kind, usize) {
    let word: &str = first_word(text);
    if word.starts_with(|first: char| first.is_ascii_digit()) {
        return (Kind::Number, word.len());
    }
    if word.starts_with(starts_name) {
        return (Kind::of_word(plain(word)), word.len());
    }
    if let Some(symbol) = pasted::at_start(text) {
        return (Kind::of_symbol(plain(symbol)), symbol.len());
    }
    if let Some(b'=' | b'>' | b'&' | b'|') = text.as_bytes().get(word.len()) {
        let pair: Kind = Kind::of_symbol(&text[..=word.len()]);
        if pair != Kind::Unknown {
            return (pair, word.len() + 1);
        }
    }
    (Kind::of_symbol(word), word.len())
}
