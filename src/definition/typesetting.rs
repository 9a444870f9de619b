//! Prepares a definition's text for paper: it says which words are metavariables, and gives ASCII its symbols.

use super::Piece;
use super::indices::{Quantifier, from_superscript};
use super::spelling::{LEAVES, class, intern, is_bar, is_suffix, marked_word, rule_word, unbarred};
use super::typography::{TextKind, Typography};
use super::whole::Definition;
use crate::semantics::{Doc, Token};
use crate::syntax::{Class, first_word};

impl Definition {
    fn typography(&self) -> &Typography {
        self.parsers.typography.get_or_init(|| Typography::of(&self.syntax))
    }

    /// Gives a printed term its symbols.
    pub fn typeset_term(&self, doc: &mut Doc) {
        self.typography().respell(&mut doc.tokens, TextKind::Term)
    }

    /// Gives a premise or a judgement its symbols, before it is filled in.
    pub fn typeset_pieces(&self, pieces: &[Piece]) -> Vec<Piece> {
        let token = |piece: &Piece| match *piece {
            Piece::Word(class, word) => Token::Word(class, word.into()),
            Piece::Space => Token::Space,
            _ => Token::Word(Class::Variable, "".into()),
        };
        let mut tokens: Vec<Token> = pieces.iter().map(token).collect();
        self.typography().respell(&mut tokens, TextKind::Rule);
        let piece = |(piece, token): (&Piece, Token)| match (piece, token) {
            (Piece::Word(..), Token::Word(class, word)) => Piece::Word(class, intern(&word)),
            _ => piece.clone(),
        };
        pieces.iter().zip(tokens).map(piece).collect()
    }

    /// Parts a line of the figure into words. A metavariable is a `Class::Variable`, and a wide gap a `Token::Break`.
    /// A superscript stands between `Token::Indent` and `Token::Dedent`.
    pub fn typeset_line(&self, mut line: &str, kind: TextKind) -> Doc {
        let mut doc = Doc::default();
        while !line.is_empty() {
            if let Some((range, rest)) = raised_range(line) {
                doc.push(Token::Indent)
                    .append(self.typeset_line(&range, TextKind::Rule))
                    .push(Token::Dedent);
                line = rest;
                continue;
            }
            let (length, token): (usize, Token) = match line.len() - line.trim_start().len() {
                0 => {
                    let (length, class, word) = self.first_of_line(line, kind);
                    (length, Token::Word(class, word.into()))
                }
                blanks => (blanks, if blanks > 2 { Token::Break } else { Token::Space }),
            };
            doc.push(token);
            line = &line[length..];
        }
        self.typography().respell(&mut doc.tokens, kind);
        doc
    }

    /// The word that a line starts with: its length there, its class, and how it is printed.
    fn first_of_line(&self, line: &str, kind: TextKind) -> (usize, Class, String) {
        let as_written = |class: Class, word: &str| (word.len(), class, word.to_owned());
        let token: &str = match line.starts_with("...") {
            true => "...",
            false => self.rule_lexicon().token(line),
        };
        if let Some(length) = quoted_length(line).filter(|_| token.is_empty()) {
            let inside: &str = &line[1..length - 1];
            return match kind == TextKind::Declaration
                && self.typography().declared.contains(inside)
            {
                true => (length, class(inside), inside.to_owned()),
                false => as_written(Class::String, &line[..length]),
            };
        }
        let word: &str = rule_word(line);
        let marked: &str = marked_word(line);
        if let Some((_, name)) = unbarred(marked).and_then(|it| self.syntax.roots.metavariable(&it))
        {
            let bar: char = marked.chars().find(|&it| is_bar(it)).unwrap_or('\u{304}');
            return (marked.len(), Class::Variable, format!("{name}{bar}"));
        }
        if word.len() >= token.len()
            && let Some(name) = self.metavariable_name(word, kind)
        {
            let braced = line[word.len()..].strip_prefix("_{").and_then(|it| it.split_once('}'));
            if let Some((index, rest)) = braced {
                return (line.len() - rest.len(), Class::Variable, format!("{name}_{index}"));
            }
            // An index may go on, as in `σₙ₋₁`.
            let rest: &str =
                line[word.len()..].trim_start_matches(|it| is_suffix(it) || "₊₋".contains(it));
            let length: usize = line.len() - rest.len();
            return (length, Class::Variable, name + &line[word.len()..length]);
        }
        match [token, word, first_word(line)].into_iter().find(|it| !it.is_empty()) {
            Some(digits) if digits.starts_with(|it: char| it.is_ascii_digit()) => {
                as_written(Class::Number, digits)
            }
            Some(word) => as_written(class(word), word),
            None => as_written(Class::Operator, &line[..line.ceil_char_boundary(1)]),
        }
    }

    fn metavariable_name(&self, word: &str, kind: TextKind) -> Option<String> {
        let roots = &self.syntax.roots;
        if let Some((_, name)) = roots.metavariable(word) {
            return Some(name.to_owned());
        } else if self.typography().declared.contains(word) || word.is_empty() {
            return None;
        }
        let is_leaf: bool = kind == TextKind::Declaration && LEAVES.iter().any(|it| it.0 == word);
        let is_index: bool = word.len() == 1 && word != "_";
        if is_leaf || is_index {
            return Some(word.to_owned());
        }
        // The last of `e1, ..., en` has its index on the line.
        let root: &str = word.strip_suffix(['i', 'j', 'k', 'm', 'n'])?;
        let (_, name) = roots.metavariable(&format!("{root}_{}", &word[root.len()..]))?;
        (!self.rule_lexicon().has(word)).then(|| name.to_owned())
    }
}

/// The `^i∈1..n` that a line starts with, as it would stand on the line, and what follows it.
fn raised_range(line: &str) -> Option<(String, &str)> {
    let is_raised = |line: &&str| line.starts_with(|it| from_superscript(it) != it);
    let range: &str = line.strip_prefix('^').or(Some(line).filter(is_raised))?;
    let (_, length) = Quantifier::read(range).filter(|(it, _)| it.bounds.is_some())?;
    let plain: String = range[..length].chars().map(from_superscript).collect();
    Some((plain.trim_matches(['{', '}']).replace('˙', "."), &range[length..]))
}

/// The length of the text in quotes that a line starts with.
fn quoted_length(line: &str) -> Option<usize> {
    let mut is_escaped: bool = false;
    let inside: &str = line.strip_prefix('"')?;
    let is_end = |character: char| {
        let is_end: bool = character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        is_end
    };
    Some(inside.find(is_end).or_else(|| inside.find('"'))? + 2)
}
