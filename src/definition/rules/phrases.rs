//! Stretches of a rule's lexemes: how they are split, parsed and shown.

use super::reader::Reader;
use super::scope::Scope;
use crate::definition::outline::Text;
use crate::definition::parser::{ErrorContext, Leaf, Lexeme, ParseError, Tree, WordKind};
use crate::definition::spelling::{class, intern, is_arrow, is_word, nesting, usual};
use crate::definition::{Piece, Problem};
use crate::semantics::closest;
use crate::syntax::{Class, Diagnostic, Span, quoted};
use crate::term::{SortId, Term};

pub const MOST_LEXEMES: usize = 1000;

/// A phrase is some lexemes in a row, and is never empty.
#[derive(Clone, Copy)]
pub struct Phrase<'a>(pub &'a [Lexeme]);

/// Why one way of reading a phrase failed.
pub enum Misparse<'a> {
    ParseError(Box<ParseError>, Phrase<'a>),
    Wrong(Diagnostic),
}

impl From<Diagnostic> for Misparse<'_> {
    fn from(diagnostic: Diagnostic) -> Self {
        Misparse::Wrong(diagnostic)
    }
}

impl Misparse<'_> {
    /// The way that got furthest is likely the one that was meant.
    pub fn reach(&self) -> u32 {
        match self {
            Misparse::ParseError(error, phrase) => error.stopped_at().map_or(u32::MAX, |at| {
                phrase.0.get(at).map_or(phrase.span().end, |it| it.span.start)
            }),
            Misparse::Wrong(_) => u32::MAX - 1,
        }
    }

    /// Whether it has too many readings, so that no other way should be tried.
    pub fn is_final(&self) -> bool {
        self.reach() == u32::MAX
    }
}

impl<'a> Phrase<'a> {
    pub fn span(self) -> Span {
        self.0[0].span.to(self.0[self.0.len() - 1].span)
    }

    /// The places of the lexemes that no brackets are around.
    fn outside(self) -> impl Iterator<Item = usize> {
        let mut depth: i32 = 0;
        (0..self.0.len()).filter(move |&at| {
            let before: i32 = depth;
            depth += nesting(self.0[at].spelling);
            before <= 0
        })
    }

    /// Gives each such lexeme that is outside brackets, with what stands before and after it.
    pub fn splits(
        self,
        is_it: impl Fn(&Lexeme) -> bool,
    ) -> impl Iterator<Item = (Phrase<'a>, &'a Lexeme, Phrase<'a>)> {
        let places =
            self.outside().filter(move |&at| at > 0 && at + 1 < self.0.len() && is_it(&self.0[at]));
        places.map(move |at| (Phrase(&self.0[..at]), &self.0[at], Phrase(&self.0[at + 1..])))
    }

    /// What stands before and after each gap of two blanks.
    pub fn gaps(self) -> impl Iterator<Item = (Phrase<'a>, Phrase<'a>)> {
        let places = self
            .outside()
            .filter(move |&at| at > 0 && self.0[at].span.start >= self.0[at - 1].span.end + 2);
        places.map(move |at| (Phrase(&self.0[..at]), Phrase(&self.0[at..])))
    }

    pub fn list(mut self, separator: &str) -> Vec<Phrase<'a>> {
        let mut parts: Vec<Phrase> = Vec::new();
        while let Some((first, _, rest)) = { self }.splits(|lexeme| lexeme.is(separator)).next() {
            parts.push(first);
            self = rest;
        }
        parts.push(self);
        parts
    }

    /// Strips a pair of round brackets that is around the whole phrase.
    pub fn bare(self) -> Phrase<'a> {
        match self.0 {
            [open, inside @ .., close]
                if open.is("(")
                    && close.is(")")
                    && !inside.is_empty()
                    && self.outside().count() == 1 =>
            {
                Phrase(inside)
            }
            _ => self,
        }
    }
}

impl Reader<'_> {
    pub fn lex(&self, text: &Text) -> Result<Vec<Lexeme>, Problem> {
        let mut lexed = self.lexicon.lex(
            text.str(),
            text.span.start,
            WordKind::Metavariables(&self.syntax.roots),
        );
        if let Some(error) = lexed.error {
            return Err(text.problem(error));
        }
        lexed.lexemes.iter_mut().for_each(|lexeme| self.unquote(lexeme, text));
        self.read_backslashes(&mut lexed.lexemes, text);
        if lexed.lexemes.is_empty() {
            return Err(
                text.error("a term is missing here", "write one with the forms of the grammar")
            );
        }
        self.finished(self.with_indices(lexed.lexemes, text), text, true)
    }

    /// Makes lexemes ready for the parser. `joins_bars` says whether `C̄ f̄` is one list.
    pub(super) fn finished(
        &self,
        mut lexemes: Vec<Lexeme>,
        text: &Text,
        joins_bars: bool,
    ) -> Result<Vec<Lexeme>, Problem> {
        if let Some(extra) = lexemes.get(MOST_LEXEMES) {
            return Err(text.at(extra.span).error(
                "this is past the limit of 1,000 symbols in one part of a rule",
                "move some of it to a function",
            ));
        }
        self.read_unions(&mut lexemes, text);
        self.read_definitions(&mut lexemes, text);
        self.read_quoted_names(&mut lexemes);
        self.fix_names(&mut lexemes, text);
        if let Some(unknown) = lexemes.iter().find(|lexeme| lexeme.is_unknown()) {
            let cause: Option<Problem> = self.unknown_letter(&lexemes, text);
            return Err(cause.unwrap_or_else(|| self.unknown(&text.at(unknown.span))));
        }
        let mut lexemes: Vec<Lexeme> = self.with_ellipses(lexemes, text, joins_bars)?;
        self.parser.fit_leaves(&mut lexemes, |leaf| self.syntax.fit(leaf));
        Ok(lexemes)
    }

    /// A sign that a declaration has to quote, as in `P "|" P`, may be quoted in a rule too.
    pub(super) fn unquote(&self, lexeme: &mut Lexeme, text: &Text) {
        let Some(Leaf::Literal(Term::String(string))) = &lexeme.leaf else { return };
        let forms = self.syntax.forms.iter().map(|(symbols, _)| symbols);
        let mut declared =
            forms.chain(self.syntax.judgements.iter().map(|it| &it.symbols)).flatten();
        if !is_word(&string.value) && declared.any(|it| it.is_quoted && *it.text == *string.value) {
            let inside: Text =
                text.at(Span { start: lexeme.span.start + 1, end: lexeme.span.end - 1 });
            let words = WordKind::Metavariables(&self.syntax.roots);
            if let [token] = &self.lexicon.lex(inside.str(), inside.span.start, words).lexemes[..] {
                *lexeme = Lexeme { is_spaced: lexeme.is_spaced, ..token.clone() };
            }
        }
    }

    /// Between two operands, a `U` that is no metavariable is the `∪` of a plain keyboard.
    fn read_unions(&self, lexemes: &mut [Lexeme], text: &Text) {
        for at in 1..lexemes.len().saturating_sub(1) {
            let (before, after) = (&lexemes[at - 1], &lexemes[at + 1]);
            let is_infix: bool = (before.leaf.is_some() || nesting(before.spelling) < 0)
                && (after.leaf.is_some()
                    || after.is("{")
                    || is_word(after.spelling)
                        && after.tokens.len() == 1
                        && lexemes.get(at + 2).is_some_and(|it| it.is("(")));
            if is_infix && lexemes[at].is_unknown() && text.source().slice(lexemes[at].span) == "U"
            {
                let mut union = self.lexicon.lex("∪", 0, WordKind::Names).lexemes;
                lexemes[at] = Lexeme { span: lexemes[at].span, is_spaced: true, ..union.remove(0) };
            }
        }
    }

    /// A `≡` that the grammar lacks is `=` after `where`. Elsewhere it may be a congruence that is still to be declared.
    fn read_definitions(&self, lexemes: &mut [Lexeme], text: &Text) {
        let source = text.source();
        for lexeme in lexemes.iter_mut().filter(|it| it.is_unknown()) {
            let line: Span = source.line_span(source.line_of(lexeme.span.start));
            let before: &str = source.slice(Span { start: line.start, end: lexeme.span.start });
            let sign: &str = source.slice(lexeme.span);
            if matches!(sign, "≜" | "≝") || sign == "≡" && before.contains("where ") {
                let equals: Lexeme = self.spell("=", lexeme.span).remove(0);
                *lexeme = Lexeme { is_spaced: lexeme.is_spaced, ..equals };
            }
        }
    }

    fn unknown(&self, text: &Text) -> Problem {
        let word: &str = text.str();
        if is_arrow(word) || word == "⊢" {
            return text.error(
                format!("no judgement has {}", quoted(word)),
                "declare its form, as in `small steps e → e′` or `judgement Γ ⊢ e : τ`; in an implication, each side is a premise",
            );
        }
        if word == "≡" {
            return text.error(
                format!("no production or judgement has {}", quoted(word)),
                "write `=` for an equation, or declare it, as in `judgement P ≡ Q`",
            );
        }
        if word == "∘" {
            return text.error(
                "no production or judgement has `∘`",
                "to split a context, write `⊎`; or declare `judgement Γ = Γ₁ ∘ Γ₂` and give it rules",
            );
        }
        if !is_word(word) {
            return text.error(
                format!("no production or judgement has {}", quoted(word)),
                "add a form that has it, or write one of the grammar's tokens",
            );
        }
        let root: &str =
            word.trim_end_matches(|c: char| !c.is_alphabetic() || ('ₐ'..='ₜ').contains(&c));
        let mut known: Vec<&str> = self.lexicon.words().chain(self.syntax.roots.all()).collect();
        known.sort_unstable();
        let in_other_case =
            || self.syntax.roots.all().find(|known| known.to_lowercase() == root.to_lowercase());
        let hint: String = match (
            closest(word, known.iter().copied()),
            closest(root, self.syntax.roots.all()).or_else(in_other_case),
        ) {
            (Some(nearest), _) => format!("did you mean `{nearest}`?"),
            (_, Some(nearest)) => format!("did you mean `{nearest}{}`?", &word[root.len()..]),
            _ if self.lexicon.has(root) => format!(
                "`{root}` is a keyword, since no sort has that root: declare one, as in `{root} ::= integer`"
            ),
            _ => {
                let mut roots: Vec<&str> = self.syntax.roots.all().collect();
                roots.sort_unstable();
                format!(
                    "it is no keyword of the grammar, and a metavariable starts with one of the roots: {}; a particular name goes in quotes",
                    roots.join(", ")
                )
            }
        };
        text.error(format!("unknown word {}", quoted(word)), hint)
    }

    pub fn parse<'a, 't>(
        &'t self,
        phrase: Phrase<'a>,
        sort: SortId,
    ) -> Result<Tree<'t>, Misparse<'a>>
    where
        'a: 't,
    {
        self.parser
            .parse_without(phrase.0, sort, &self.banned.borrow())
            .map_err(|error| Misparse::ParseError(Box::new(error), phrase))
    }

    pub fn explain(&self, miss: Misparse, text: &Text, whole: &str) -> Problem {
        if let Some(problem) = self.misplaced_ellipsis(&miss, text) {
            return problem;
        }
        if matches!(whole, "premise" | "conclusion")
            && let Some(cause) = self.nearly_a_judgement(&miss, text)
        {
            return cause;
        }
        text.problem(match miss {
            Misparse::Wrong(diagnostic) => diagnostic,
            Misparse::ParseError(error, phrase) => {
                let sort_name = |sort: SortId| self.syntax.describe(sort);
                let mut error = self.parser.explain(*error, phrase.0, &ErrorContext { source: text.source(), span: text.span, whole, sort_name: &sort_name });
                let forms: Vec<String> = self.syntax.judgements.iter().take(4).map(|it| format!("`{}`", it.text.tidy())).collect();
                error.hint.get_or_insert(match (whole, forms.is_empty()) {
                    ("premise" | "conclusion", true) => "declare the form of a judgement, as in `small steps e → e′`".to_owned(),
                    ("premise", _) => format!("a premise is a judgement ({}) or a condition such as `n = n₁ + n₂`, and three spaces part two of them", forms.join(", ")),
                    ("conclusion", _) => format!("a conclusion is a judgement: {}", forms.join(", ")),
                    _ => "write it with the forms of the grammar".to_owned(),
                });
                error
            }
        })
    }

    /// Gives a phrase as written, but with the grammar's spellings.
    pub fn pieces(&self, scope: &Scope, phrase: Phrase, text: &Text) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        for (index, lexeme) in phrase.0.iter().enumerate() {
            if index > 0 && phrase.0[index - 1].span == lexeme.span {
                continue;
            }
            if index > 0 && lexeme.is_spaced {
                pieces.push(Piece::Space);
            }
            // These lexemes were made of one ellipsis.
            if phrase.0.get(index + 1).is_some_and(|next| {
                next.span == lexeme.span && (lexeme.leaf.is_some() || next.leaf.is_some())
            }) {
                pieces.extend(self.as_written(&text.at(lexeme.span)));
                continue;
            }
            let written = || intern(text.source().slice(lexeme.span));
            pieces.push(
                match (
                    scope.variables.iter().position(|it| it.spans.contains(&lexeme.span)),
                    &lexeme.leaf,
                ) {
                    (Some(id), _) => {
                        Piece::Variable { id, is_operand: scope.operands.contains(&lexeme.span) }
                    }
                    (_, Some(Leaf::Literal(Term::String(_)))) => {
                        Piece::Word(Class::String, written())
                    }
                    (_, Some(Leaf::Literal(Term::Name { .. }))) => Piece::Word(
                        if lexeme.spelling.is_empty() { Class::Variable } else { Class::Keyword },
                        written(),
                    ),
                    (_, Some(Leaf::Literal(_))) => Piece::Word(Class::Number, written()),
                    (_, Some(Leaf::Metavariable { name, .. })) if lexeme.spelling.is_empty() => {
                        Piece::Word(Class::Variable, name)
                    }
                    _ => {
                        let word: &'static str =
                            match lexeme.tokens.iter().min_by_key(|(_, cost)| cost) {
                                _ if !matches!(
                                    usual(written()),
                                    "<" | ">" | "<=" | ">=" | "!=" | "*"
                                ) && written() == lexeme.spelling
                                    && lexeme.tokens.is_empty() =>
                                {
                                    usual(lexeme.spelling)
                                }
                                Some(&(token, 1..)) if lexeme.spelling.is_ascii() => {
                                    self.parser.table.tokens[token as usize]
                                }
                                _ if lexeme.span.range().is_empty() => lexeme.spelling,
                                _ => written(),
                            };
                        Piece::Word(class(word), word)
                    }
                },
            );
        }
        pieces
    }
}

pub fn shown(pieces: &[Piece], scope: &Scope) -> &'static str {
    let word = |piece: &Piece| match *piece {
        Piece::Word(_, word) => word,
        Piece::Space => " ",
        Piece::Variable { id, .. } => scope.variables[id].name,
    };
    intern(&pieces.iter().map(word).collect::<String>())
}
