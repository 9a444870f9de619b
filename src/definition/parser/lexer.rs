//! Parts a program or a rule into lexemes, by the longest token that the grammar has.

use super::states::FitId;
use super::table::{Table, TokenId};
use crate::definition::bits::BitSet;
use crate::definition::outline::CommentMarks;
use crate::definition::spelling::{
    BAR, Roots, intern, is_greek, is_suffix, is_word, rule_word, synonyms, unbarred, usual,
};
use crate::semantics::grouped;
use crate::syntax::{
    ASCII_LOCATION, Diagnostic, Span, ascii_token, continues_name, first_word, is_blank,
    pasted_signs, starts_name,
};
use crate::term::{MOST_DIGITS, SortId, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Reading a token takes up to 1.3 kB, so this many take up to 2 GB.
const MOST_TOKENS: usize = 1_500_000;

#[derive(Clone, Debug)]
pub enum Leaf {
    Literal(Term),
    /// `e…` is a stretch of terms of that sort.
    Metavariable {
        sort: SortId,
        name: &'static str,
        is_stretch: bool,
    },
    /// `_` in a rule, or `?` in a goal.
    Blank,
}

/// A lexeme may be read as any of its tokens, or as its leaf. With neither, it is a word or a sign that the grammar lacks.
#[derive(Clone, Debug, Default)]
pub struct Lexeme {
    pub span: Span,
    pub is_spaced: bool,
    /// The spelling is as written, and is empty unless the lexeme is a token.
    pub spelling: &'static str,
    /// Each token comes with a cost, which is 0 unless the lexeme is only a synonym of it.
    pub tokens: SmallVec<[(TokenId, u32); 2]>,
    pub leaf: Option<Leaf>,
    pub fit: Option<FitId>,
    /// A minus sign has here the fit of the negative number that it would make with the next lexeme.
    pub negative: Option<FitId>,
}

impl Lexeme {
    pub fn cost_as(&self, token: TokenId) -> Option<u32> {
        self.tokens.iter().find(|(known, _)| *known == token).map(|&(_, cost)| cost)
    }

    /// The same for lexemes that a parser cannot tell apart.
    pub(super) fn signature(&self) -> u64 {
        use std::hash::BuildHasher;
        rustc_hash::FxBuildHasher.hash_one((&self.tokens, self.fit, self.negative))
    }

    /// Whether it is that token, in any spelling.
    pub fn is(&self, token: &str) -> bool {
        usual(self.spelling) == token
    }

    /// Whether it is a name that a rule spells out. Unlike one in a program, it has no place of its own.
    pub fn is_fixed_name(&self) -> bool {
        matches!(self.leaf, Some(Leaf::Literal(Term::Name { span, .. })) if span == Span::default())
    }

    pub fn is_unknown(&self) -> bool {
        self.spelling.is_empty() && self.leaf.is_none()
    }
}

#[derive(Clone, Default)]
pub struct Lexicon {
    /// The comments that the rule file declares.
    pub own_comments: Vec<CommentMarks>,
    spellings: FxHashMap<&'static str, SmallVec<[(TokenId, u32); 2]>>,
    /// For each first byte, this has the length of the longest spelling.
    longest: Vec<usize>,
    /// Whether a term can start with `*`, so that `(*` starts no comment.
    has_leading_star: bool,
    has_co_names: bool,
}

/// What a word is that is no token.
#[derive(Clone, Copy)]
pub enum WordKind<'a> {
    Metavariables(&'a Roots),
    /// A program has names.
    Names,
    /// A term of a run has locations too, and only the program's tokens are reserved.
    Running(&'a Lexicon),
}

#[derive(Default)]
pub struct Lexed {
    pub lexemes: Vec<Lexeme>,
    pub comments: Vec<Span>,
    /// Those of the comments that the rule file declares.
    pub own_comments: Vec<Span>,
    pub error: Option<Diagnostic>,
}

impl Lexicon {
    /// With `synonyms_overlap`, a spelling may stand for another token even where it is one itself.
    pub fn new(
        table: &Table,
        tokens: &BitSet,
        reserved: &[&'static str],
        synonyms_overlap: bool,
    ) -> Lexicon {
        let mut lexicon = Lexicon { longest: vec![0; 256], ..Lexicon::default() };
        let known = || {
            tokens
                .iter()
                .map(|id| (id as TokenId, table.tokens[id]))
                .filter(|(_, text)| !text.is_empty())
        };
        for (id, text) in known() {
            lexicon.entry(text).push((id, 0));
        }
        for (id, text) in known() {
            for &other in synonyms(text).iter().filter(|&&other| other != text) {
                let entry = lexicon.entry(other);
                if synonyms_overlap || entry.iter().all(|&(_, cost)| cost > 0) {
                    entry.push((id, 1));
                }
            }
        }
        for &text in reserved.iter().flat_map(|text| synonyms(text).iter().chain([text])) {
            lexicon.entry(text);
        }
        for (pasted, meant) in pasted_signs().chain([("∣", "|")]) {
            let tokens = lexicon.spellings.get(meant).filter(|_| !lexicon.has(pasted)).cloned();
            for (token, _) in tokens.into_iter().flatten() {
                lexicon.add_synonym(pasted, token);
            }
        }
        let first_tokens = table
            .rows
            .iter()
            .filter_map(|row| row.shape.symbols[0].filter(|_| row.shape.symbols.len() > 1));
        lexicon.has_leading_star =
            first_tokens.into_iter().any(|id| table.tokens[id as usize].starts_with('*'));
        lexicon.has_co_names = lexicon.has(BAR);
        lexicon.has_leading_star |= table.has_prefix_class_with("*");
        lexicon
    }

    fn entry(&mut self, text: &'static str) -> &mut SmallVec<[(TokenId, u32); 2]> {
        let longest: &mut usize = &mut self.longest[usize::from(text.as_bytes()[0])];
        *longest = text.len().max(*longest);
        self.spellings.entry(text).or_default()
    }

    /// Makes a sign known, in this spelling alone.
    pub fn reserve(&mut self, spelling: &'static str) {
        self.entry(spelling);
    }

    /// Lets a spelling that is no token stand for one.
    pub fn add_synonym(&mut self, spelling: &'static str, token: TokenId) {
        let entry = self.entry(spelling);
        if entry.iter().all(|&(_, cost)| cost > 0) {
            entry.push((token, 1));
        }
    }

    /// The same, but it also reads these tokens as `--ascii` prints them.
    pub fn with_ascii<'a>(&self, tokens: impl Iterator<Item = &'a str>) -> Lexicon {
        let (mut lexicon, tokens): (Lexicon, Vec<&str>) = (self.clone(), tokens.collect());
        let is_taken = |first: char| first.is_alphabetic() || "{[]".contains(first);
        for token in &tokens {
            let Some(plain) = ascii_token(token).filter(|it| !it.starts_with(is_taken)) else {
                continue;
            };
            let own = self.spellings.get(token).into_iter().flatten().filter(|it| it.1 == 0);
            for &(id, _) in own {
                let entry = lexicon.entry(intern(&plain));
                if entry.iter().any(|it| it.0 == id) {
                    continue;
                }
                // The grammar's `¬` wins over the `~` that only rules have, to compute with.
                if !tokens.contains(&plain.as_str()) {
                    entry.iter_mut().filter(|it| it.1 == 0).for_each(|it| it.1 = 2);
                }
                entry.push((id, 1));
            }
        }
        lexicon
    }

    pub fn has(&self, spelling: &str) -> bool {
        self.spellings.contains_key(spelling)
    }

    pub fn words(&self) -> impl Iterator<Item = &'static str> {
        self.spellings.keys().copied().filter(|word| is_word(word))
    }

    /// The longest token that the text starts with. A word must end there, unless it is a Greek letter.
    pub fn token(&self, text: &str) -> &'static str {
        let longest: usize =
            text.bytes().next().map_or(0, |first| self.longest[usize::from(first)]);
        let mut ends =
            (1..=longest.min(text.len())).rev().filter(|&end| text.is_char_boundary(end));
        let found = ends.find_map(|end| {
            let (&token, _) = self.spellings.get_key_value(&text[..end])?;
            let is_cut: bool = token.ends_with(|c: char| c.is_alphanumeric() && !is_greek(c))
                && token.contains(starts_name)
                && text[end..].starts_with(|c| continues_name(c) && !is_greek(c));
            (!is_cut).then_some(token)
        });
        found.unwrap_or_default()
    }

    /// A declared comment wins over a token, unless that is longer. One that opens with a word needs the whole word.
    fn own_comment(&self, text: &str, starts_line: bool) -> Option<(&'static str, &'static str)> {
        let fitting = self.own_comments.iter().filter(
            |&&CommentMarks { open, starts_line: must, .. }| {
                text.strip_prefix(open).is_some_and(|rest| {
                    (starts_line || !must)
                        && self.token(text).len() <= open.len()
                        && !(open.ends_with(continues_name) && rest.starts_with(continues_name))
                })
            },
        );
        fitting.map(|it| (it.open, it.close)).max_by_key(|(open, _)| open.len())
    }

    /// The length of the comment that the text starts with.
    fn comment(&self, text: &str, starts_line: bool) -> Option<Result<usize, &'static str>> {
        let usual = [("//", "\n"), ("#", "\n"), ("/*", "*/"), ("(*", "*)")];
        let (open, close) = self.own_comment(text, starts_line).or_else(|| {
            usual.into_iter().find(|&(open, close)| {
                text.starts_with(open)
                    && self.token(text).len() < open.len()
                    && (close == "\n" || !self.has_leading_star)
            })
        })?;
        Some(match text[open.len()..].find(close) {
            Some(at) => Ok(open.len() + at + close.trim().len()),
            None if close == "\n" => Ok(text.len()),
            None => Err(close),
        })
    }

    /// `start` is the offset of the text in its source.
    pub fn lex(&self, text: &str, start: u32, words: WordKind) -> Lexed {
        let mut lexed = Lexed::default();
        let (mut at, mut last_end): (usize, usize) = (0, 0);
        while let Some(blanks) = text[at..].find(|c| !is_blank(c)) {
            let starts_line: bool = at == 0 || text[at..at + blanks].contains('\n');
            at += blanks;
            let rest: &str = &text[at..];
            let span = |length: usize| Span::new(at, at + length).moved(start);
            match self.comment(rest, starts_line).filter(|_| matches!(words, WordKind::Names)) {
                Some(Ok(length)) => {
                    lexed.comments.push(span(length));
                    lexed
                        .own_comments
                        .extend(self.own_comment(rest, starts_line).map(|_| span(length)));
                    at += length;
                    continue;
                }
                Some(Err(close)) => {
                    let error = Diagnostic::new(
                        span(self.own_comment(rest, starts_line).map_or(2, |it| it.0.len())),
                        "this comment never ends",
                    );
                    lexed.error.get_or_insert(error.with_hint(format!("close it with `{close}`")));
                    lexed.comments.push(span(rest.len()));
                    break;
                }
                None => {}
            }
            if lexed.lexemes.len() >= MOST_TOKENS {
                let (first, most) = (span(first_word(rest).len()), grouped(MOST_TOKENS as u64));
                lexed.error.get_or_insert(Diagnostic::too_long(first, "program", &most));
                break;
            }
            if self.has_co_names
                && let Some([name, bar]) = self.co_name(rest, span(0).start, words)
            {
                let length: usize = name.span.range().len();
                lexed.lexemes.extend([Lexeme { is_spaced: at > last_end, ..name }, bar]);
                at += length;
                last_end = at;
                continue;
            }
            let token: &'static str = self.token(rest);
            let (length, leaf) = self.leaf(rest, span(0).start, token, words).unwrap_or_else(
                |(length, message, hint)| {
                    lexed
                        .error
                        .get_or_insert(Diagnostic::new(span(length), message).with_hint(hint));
                    (length, None)
                },
            );
            let is_spaced: bool = at > last_end;
            let mut lexeme =
                Lexeme { span: span(length.max(token.len())), is_spaced, ..Lexeme::default() };
            if length >= token.len() {
                lexeme.leaf = leaf;
            }
            // A double bracket is two single ones, so that `[[` and `]]` need no telling apart from those.
            let half: Option<&str> = [("⟦", "["), ("⟧", "]")]
                .into_iter()
                .find(|(double, _)| rest.starts_with(double))
                .map(|(_, half)| half);
            if let Some((&spelling, tokens)) = self
                .spellings
                .get_key_value(half.unwrap_or(token))
                .filter(|_| half.is_some() || token.len() >= length)
            {
                (lexeme.spelling, lexeme.tokens) = (spelling, tokens.clone());
            } else if matches!(first_word(rest), "-" | "−") {
                lexeme.spelling = "-";
            }
            at += lexeme.span.range().len();
            last_end = at;
            if half.is_some() {
                lexed.lexemes.push(lexeme.clone());
                lexeme.is_spaced = false;
            }
            lexed.lexemes.push(lexeme);
        }
        lexed
    }

    /// The `ā` that a text starts with is two lexemes: `a`, and a bar that takes no room.
    fn co_name(&self, text: &str, start: u32, words: WordKind) -> Option<[Lexeme; 2]> {
        let (length, bare, bar): (usize, String, &str) = match words {
            WordKind::Metavariables(roots) => roots.complement(text)?,
            _ => (first_word(text).len(), unbarred(first_word(text))?, BAR),
        };
        let [name] = <[Lexeme; 1]>::try_from(self.lex(&bare, start, words).lexemes).ok()?;
        let (span, (&spelling, tokens)) =
            (Span::new(0, length).moved(start), self.spellings.get_key_value(bar)?);
        let bar = Lexeme {
            span: Span { start: span.end, ..span },
            spelling,
            tokens: tokens.clone(),
            ..Lexeme::default()
        };
        Some([Lexeme { span, ..name }, bar])
    }

    /// The leaf that the text starts with, and its length; or else the length of the word or sign there.
    fn leaf(
        &self,
        text: &str,
        start: u32,
        token: &str,
        words: WordKind,
    ) -> Result<(usize, Option<Leaf>), (usize, &'static str, &'static str)> {
        let word: &str = first_word(text);
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            let number = (word.len() <= MOST_DIGITS).then(|| word.parse().ok()).flatten();
            let error = (
                word.len(),
                "this number is past the limit of 1,000,000 digits",
                "write a smaller one",
            );
            return Ok((word.len(), Some(Leaf::Literal(Term::integer(number.ok_or(error)?)))));
        }
        if word == "\"" && token.is_empty() {
            return string(text)
                .map(|(length, value)| (length, Some(Leaf::Literal(Term::string(value)))));
        }
        if let (WordKind::Running(_), Some(rest)) = (words, text.strip_prefix(ASCII_LOCATION))
            && let Ok(number) = first_word(rest).parse()
        {
            let length: usize = ASCII_LOCATION.len() + first_word(rest).len();
            return Ok((length, Some(Leaf::Literal(Term::Location(number)))));
        }
        let reserved: &Lexicon = match words {
            WordKind::Metavariables(roots) => {
                return Ok(metavariable(text, token, roots)
                    .unwrap_or((word.len().min(first_length(text)), None)));
            }
            WordKind::Running(_) if word == "?" => {
                let name = Some(first_word(&text[1..])).filter(|it| it.starts_with(starts_name));
                return Ok(
                    match name.filter(|_| token.is_empty()).map(|it| &text[..1 + it.len()]) {
                        Some(unknown) => {
                            (unknown.len(), Some(Leaf::Literal(Term::unknown(unknown))))
                        }
                        None => (1, Some(Leaf::Blank)),
                    },
                );
            }
            WordKind::Running(program) => program,
            WordKind::Names => self,
        };
        // ML's type variables, such as `'a`, are names where the grammar has no use for the apostrophe.
        if word == "'" && token.is_empty() && text[1..].starts_with(starts_name) {
            let name: &str = &text[..1 + first_word(&text[1..]).len()];
            return Ok((
                name.len(),
                Some(Leaf::Literal(Term::name(name, Span::new(0, name.len()).moved(start)))),
            ));
        }
        if !word.starts_with(starts_name) {
            return Ok((word.len(), None));
        }
        let is_token =
            |&(at, c): &(usize, char)| is_greek(c) && !reserved.token(&word[at..]).is_empty();
        let name: &str =
            &word[..word.char_indices().find(is_token).map_or(word.len(), |(at, _)| at)];
        let location = name.strip_prefix('ℓ').and_then(|number| number.parse().ok());
        let leaf: Option<Term> = match (location, words) {
            (Some(number), WordKind::Running(_)) => Some(Term::Location(number)),
            _ if name.is_empty() || reserved.has(name) => None,
            _ => Some(Term::name(name, Span::new(0, name.len()).moved(start))),
        };
        Ok((name.len().max(first_length(text)), leaf.map(Leaf::Literal)))
    }
}

fn first_length(text: &str) -> usize {
    text.chars().next().map_or(0, char::len_utf8)
}

fn metavariable(text: &str, token: &str, roots: &Roots) -> Option<(usize, Option<Leaf>)> {
    let sign = || {
        let first: usize =
            Some(first_length(text)).filter(|&end| roots.sort(&text[..end]).is_some())?;
        Some(&text[..text.len() - text[first..].trim_start_matches(is_suffix).len()])
    };
    let word: &str = Some(rule_word(text)).filter(|word| !word.is_empty()).or_else(sign)?;
    let Some((sort, name)) = roots.metavariable(word) else {
        let is_lambda: bool = token == "\\"
            || token.ends_with(is_greek) && word[token.len().min(word.len())..].starts_with('_');
        return (!is_lambda)
            .then(|| (word.len(), (word == "_" && token.is_empty()).then_some(Leaf::Blank)));
    };
    Some((word.len(), Some(Leaf::Metavariable { sort, name, is_stretch: false })))
}

fn string(text: &str) -> Result<(usize, String), (usize, &'static str, &'static str)> {
    let mut value = String::new();
    let mut characters = text.char_indices().skip(1).take_while(|&(_, c)| c != '\n');
    while let Some((at, character)) = characters.next() {
        value.push(match character {
            '"' => return Ok((at + 1, value)),
            '\\' => match characters.next().map(|(_, c)| c) {
                Some('n') => '\n',
                Some('t') => '\t',
                Some(c @ ('"' | '\\')) => c,
                _ => {
                    return Err((
                        at + 1,
                        "this string has an unknown escape",
                        r#"the escapes are `\n`, `\t`, `\"` and `\\`"#,
                    ));
                }
            },
            other => other,
        });
    }
    Err((
        text.find('\n').unwrap_or(text.len()),
        "this string never ends",
        "close it with `\"` on the same line",
    ))
}
