//! The words of a file, each classed by its spelling alone.

use super::pasted;
use crate::lang::surface::{CLOSERS, Word, operator};
use crate::semantics::grouped;
use crate::syntax::{
    Diagnostic, MOST_EXPRESSION_TOKENS, Source, Span, first_word, is_blank, starts_name,
};
use std::ops::Index;

/// A program is parsed a piece at a time, so it may have more tokens than one of its statements may.
const MOST_TOKENS: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    /// A string.
    Text,
    /// A word of a further construct.
    Word(Word),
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
    /// It takes no part in the program, and the next sweep moves it out of the list.
    Aside,
    /// It has become part of the token before it, and the next sweep drops it.
    Joined,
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
            "(" | "{" | "[" | "[|" => Kind::Open,
            ")" | "}" | "]" | "|]" => Kind::Close,
            "∥" | "‖" => Kind::Word(Word::Par),
            "□" | "⊓" => Kind::Word(Word::Either),
            ";" => Kind::Semicolon,
            "," => Kind::Comma,
            "=" => Kind::Equals,
            ":=" | "≔" | "←" => Kind::Assign,
            "+=" | "-=" | "−=" | "–=" | "*=" | "∗=" | "×=" => Kind::Update,
            "-" | "−" | "–" => Kind::Minus,
            "!" | "~" | "¬" => Kind::Not,
            "&&" | "&" | "∧" | "||" | "|" | "∨" => Kind::Operator,
            _ if operator(symbol).is_some() => Kind::Operator,
            _ => Kind::Unknown,
        }
    }

    pub fn ends_operand(self) -> bool {
        use Kind::*;
        match self {
            Word(word) => word.ends_operand(),
            _ => matches!(self, Name | Number | Text | Constant | Close | Closer),
        }
    }

    /// But for a `-`, which may as well go on from one.
    pub fn starts_operand(self) -> bool {
        use Kind::*;
        match self {
            Word(word) => word.starts_operand(),
            _ => matches!(
                self,
                Name | Number | Text | Constant | Open | Not | If | While
            ),
        }
    }

    /// What a respelled token of this kind stands for.
    pub fn plainest(self) -> &'static str {
        match self {
            Kind::Open => "(",
            Kind::Close => ")",
            Kind::Minus => "-",
            _ => ",",
        }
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
    /// It stands for the plainest token of its kind, as a label's `[` does for `(`.
    pub is_respelled: bool,
    pub span: Span,
    /// Of an opening bracket, the index of the closing one, or of the end if it has none.
    pub partner: u32,
}

#[derive(Clone)]
pub struct Tokens<'a> {
    pub source: &'a Source,
    /// The last is `Kind::End`.
    pub list: Vec<Token>,
    /// Comments that hold comments, which the grammar cannot read.
    pub nested_comments: Vec<Span>,
    /// The tokens that have been set aside, in no order.
    pub asides: Vec<Token>,
    /// Each from its `%` to the end of its line.
    pub percent_comments: Vec<Span>,
    /// A limit on tokens that the file passes. The list ends there.
    pub excess: Option<Diagnostic>,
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
        let tokens = Tokens::scan(source, false);
        match (0..tokens.list.len()).any(|index| tokens.is_percent_comment(index)) {
            true => Tokens::scan(source, true),
            false => tokens,
        }
    }

    /// Whether this is a `%` that stands where no operator can.
    fn is_percent_comment(&self, index: usize) -> bool {
        if self.kind(index) != Kind::Operator || self.text(index) != "%" {
            return false;
        }
        let previous: usize = self.before(index);
        let before: Kind = self.kind(previous);
        let is_word = |&at: &usize| {
            self.kind(at) == Kind::Name
                && !self[at].starts_line
                && Word::of(self.text(at)).is_none()
                && Kind::of_upper_case(self.text(at)) == Kind::Name
        };
        let words: usize = (index + 1..index + 4).take_while(is_word).count();
        match self[index].starts_line || before == Kind::Closer || self.text(previous) == "}" {
            true => !before.ends_operand() || words >= 2 || self.text(index + 1) == "%",
            false if before.is_infix() || before.assigns() => false,
            false => !before.ends_operand() || words >= 3 || self.text(index + 1) == "%",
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
            if token.kind == Kind::Semicolon
                || (token.starts_line && follows_operand && !token.kind.is_infix())
            {
                statement = list.len();
            }
            if list.len() >= MOST_TOKENS {
                excess = Some(Diagnostic::too_long(
                    token.span,
                    "program",
                    &grouped(MOST_TOKENS as u64),
                ));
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
                Kind::Name if token.kind != Kind::of_upper_case(word) => {
                    in_condition = is_condition_after(Kind::of_upper_case(word), in_condition);
                }
                kind => in_condition = is_condition_after(kind, in_condition),
            }
            in_condition &= word != "{";
            token.starts_line |= list.is_empty();
            list.push(token);
        }
        list.push(Token {
            kind: Kind::End,
            starts_line: true,
            is_respelled: false,
            span: list
                .last()
                .map_or(Span::default(), |last| last.span.after()),
            partner: 0,
        });
        let mut tokens = Tokens {
            source,
            list,
            nested_comments: scanner.nested_comments,
            asides: Vec::new(),
            percent_comments,
            excess,
        };
        tokens.find_partners();
        tokens
    }

    fn find_partners(&mut self) {
        let end: u32 = self.list.len() as u32 - 1;
        let mut brackets: Vec<usize> = Vec::new();
        for index in 0..self.list.len() {
            match self.list[index].kind {
                Kind::Open => {
                    self.list[index].partner = end;
                    brackets.push(index);
                }
                Kind::Close => brackets
                    .pop()
                    .map_or((), |open| self.list[open].partner = index as u32),
                _ => {}
            }
        }
    }

    pub fn set_aside(&mut self, start: usize, end: usize) {
        for index in start..end.min(self.list.len() - 1) {
            self.list[index].kind = Kind::Aside;
        }
    }

    /// Makes one token of `count`.
    pub fn join(&mut self, first: usize, count: usize) {
        self.list[first].span = self[first].span.to(self[first + count - 1].span);
        for token in &mut self.list[first + 1..first + count] {
            token.kind = Kind::Joined;
        }
    }

    pub fn respell(&mut self, index: usize, kind: Kind) {
        (self.list[index].kind, self.list[index].is_respelled) = (kind, true);
    }

    /// Takes out what has been set aside or joined to another.
    pub fn sweep(&mut self) {
        let (count, mut starts_line) = (self.list.len(), false);
        self.list.retain_mut(|token| {
            let is_kept: bool = !matches!(token.kind, Kind::Aside | Kind::Joined);
            if token.kind == Kind::Aside {
                self.asides.push(*token);
            }
            token.starts_line |= starts_line;
            starts_line = token.starts_line && !is_kept;
            is_kept
        });
        if self.list.len() < count {
            self.find_partners();
        }
    }

    /// Whether there is anything here that the core lacks.
    pub fn is_wide(&self) -> bool {
        let is_further = |token: &Token| matches!(token.kind, Kind::Word(_) | Kind::Text);
        !self.asides.is_empty()
            || self.list.iter().any(is_further)
            || (0..self.list.len()).any(|index| self.is_suffix(index))
    }

    pub fn text(&self, index: usize) -> &'a str {
        let token: &Token = &self[index];
        match token.is_respelled {
            true => token.kind.plainest(),
            false => plain(self.source.slice(token.span)),
        }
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

    pub fn closing_bracket(&self, open: usize) -> &'static str {
        match self.text(open) {
            "(" => ")",
            "{" => "}",
            "[" => "]",
            _ => "|]",
        }
    }

    /// Of an opener, the kind that `closes` gives for its closer.
    pub fn opens(&self, index: usize) -> Kind {
        match self.kind(index) {
            Kind::Word(Word::For) => Kind::While,
            kind => kind,
        }
    }

    /// Of a closer, the kind of opener that it is for; `end` is for either.
    pub fn closes(&self, index: usize) -> Option<Kind> {
        let is = |word: &str| self.text(index).eq_ignore_ascii_case(word);
        match (is("end"), is("fi") || is("endif")) {
            (true, _) => None,
            _ if is("endc") || is("endtry") => Some(Kind::Word(Word::Try)),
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
        // A local variable of a run is numbered, as in `x@3`.
        let number: &str = text[word.len()..].strip_prefix('@').map_or("", first_word);
        return match number.starts_with(|first: char| first.is_ascii_digit()) {
            true => (Kind::Name, word.len() + 1 + number.len()),
            false => (Kind::of_word(plain(word)), word.len()),
        };
    }
    if text.starts_with(['"', '“']) {
        let unclosed = || (Kind::Unknown, text.find('\n').unwrap_or(text.len()));
        return string_length(text).map_or_else(unclosed, |length| (Kind::Text, length));
    }
    if let Some(symbol) = pasted::at_start(text) {
        return (Kind::of_symbol(plain(symbol)), symbol.len());
    }
    if let Some(b'=' | b'>' | b'&' | b'|' | b']') = text.as_bytes().get(word.len()) {
        let pair: Kind = Kind::of_symbol(&text[..=word.len()]);
        if pair != Kind::Unknown {
            return (pair, word.len() + 1);
        }
    }
    (Kind::of_symbol(word), word.len())
}

/// Of the string that `text` starts with, if it ends on its line.
fn string_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let end: char = if characters.next()?.1 == '"' {
        '"'
    } else {
        '”'
    };
    loop {
        match characters.next()? {
            (_, '\n') => return None,
            (_, '\\') => _ = characters.next().filter(|&(_, escaped)| escaped != '\n')?,
            (at, last) if last == end => return Some(at + last.len_utf8()),
            _ => {}
        }
    }
}
