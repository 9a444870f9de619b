//! The tokens and operands of a declaration, which is read before there is a grammar to read it with.

use super::Piece;
use super::indices::Indexed;
use super::outline::Text;
use super::spelling::{LEAVES, Roots, class, intern, nesting, rule_word, usual};
use crate::syntax::{Span, is_blank, starts_name};
use crate::term::SortId;

#[derive(Clone, Debug)]
pub struct Symbol {
    /// A token, or the name of a metavariable.
    pub text: &'static str,
    /// Only an operand has a sort.
    pub sort: Option<SortId>,
    pub span: Span,
    /// Whether a blank stands before it.
    pub is_spaced: bool,
    pub is_quoted: bool,
}

impl Symbol {
    pub fn token(text: &'static str) -> Symbol {
        Symbol { text, sort: None, span: Span::default(), is_spaced: true, is_quoted: false }
    }

    pub fn operand(sort: SortId) -> Symbol {
        Symbol { sort: Some(sort), ..Symbol::token("_") }
    }

    pub fn as_token(&self) -> Option<&'static str> {
        self.sort.is_none().then_some(self.text)
    }

    /// Whether it is that token of the notation, in any spelling.
    pub fn is(&self, token: &str) -> bool {
        self.sort.is_none() && !self.is_quoted && usual(self.text) == token
    }

    pub fn nesting(&self) -> i32 {
        if self.is_quoted { 0 } else { nesting(self.text) }
    }
}

/// Symbols written out, as in `[e + e]` with any separator and naming.
fn joined<'a>(symbols: &'a [Symbol], word: impl Fn(&'a Symbol) -> &'a str) -> String {
    symbols.iter().map(word).collect::<Vec<&str>>().join(" ")
}

/// What the productions of one form have in common.
pub fn key(symbols: &[Symbol]) -> String {
    joined(symbols, |symbol| match symbol.as_token() {
        Some("_") => "\"_\"",
        token => token.unwrap_or("_"),
    })
}

/// The same for all the spellings of a form.
pub fn usual_key(symbols: &[Symbol]) -> String {
    joined(symbols, |symbol| match symbol.as_token() {
        Some("⟦") => "[ [",
        Some("⟧") => "] ]",
        Some("_") => "\"_\"",
        token => token.map_or("_", usual),
    })
}

pub fn written(symbols: &[Symbol]) -> String {
    let word = |(index, symbol): (usize, &Symbol)| {
        [if index > 0 && symbol.is_spaced { " " } else { "" }, symbol.text]
    };
    symbols.iter().enumerate().flat_map(word).collect()
}

pub fn operands(symbols: &[Symbol]) -> Vec<SortId> {
    symbols.iter().filter_map(|symbol| symbol.sort).collect()
}

pub fn span_of(symbols: &[Symbol]) -> Option<Span> {
    Some(symbols.first()?.span.to(symbols.last()?.span))
}

pub fn read(text: &Text, roots: &Roots) -> Vec<Symbol> {
    let mut symbols: Vec<Symbol> = Vec::new();
    let mut rest: &str = text.str();
    loop {
        let trimmed: &str = rest.trim_start_matches(is_blank);
        if trimmed.is_empty() {
            return symbols;
        }
        let start: usize = text.span.end as usize - trimmed.len();
        if let Some((length, bare, bar)) = roots.complement(trimmed)
            && let Some((sort, name)) = roots.metavariable(&bare)
        {
            let (span, is_spaced) = (Span::new(start, start + length), trimmed.len() < rest.len());
            symbols.push(Symbol { text: name, span, is_spaced, ..Symbol::operand(sort) });
            symbols.push(Symbol { span, is_spaced: false, ..Symbol::token(bar) });
            rest = &trimmed[length..];
            continue;
        }
        if let Some((own, length)) = Indexed::read_greek(trimmed, text.str(), roots) {
            let (span, is_spaced) = (Span::new(start, start + length), trimmed.len() < rest.len());
            symbols.push(Symbol { text: own.name(), span, is_spaced, ..Symbol::operand(own.sort) });
            rest = &trimmed[length..];
            continue;
        }
        let word: &str = first_token(trimmed);
        let is_quoted: bool = word.len() > 2 && word.starts_with('"');
        let leaf =
            || LEAVES.iter().find(|(leaf, _)| *leaf == word).map(|&(leaf, sort)| (sort, leaf));
        let operand: Option<(SortId, &'static str)> = roots.metavariable(word).or_else(leaf);
        symbols.push(Symbol {
            text: match operand {
                Some((_, name)) => name,
                None if is_quoted => intern(&word[1..word.len() - 1]),
                None => intern(word),
            },
            sort: operand.map(|(sort, _)| sort),
            span: Span::new(start, start + word.len()),
            is_spaced: trimmed.len() < rest.len(),
            is_quoted,
        });
        rest = &trimmed[word.len()..];
    }
}

fn first_token(text: &str) -> &str {
    let stands_alone = |c: char| "()[]{}⟨⟩⟦⟧,;…⋯□∅¬\"".contains(c);
    let first: char = text.chars().next().unwrap_or(' ');
    let until = |is_past: &dyn Fn(usize, char) -> bool| {
        let end = text.char_indices().skip(1).find(|&(at, c)| is_past(at, c));
        &text[..end.map_or(text.len(), |(at, _)| at)]
    };
    match rule_word(text) {
        "" if first == '"' => match until(&|_, c| c == '"' || is_blank(c)).len() {
            end if end > 1 && text[end..].starts_with('"') => &text[..=end],
            _ => "\"",
        },
        "" if first.is_ascii_digit() => until(&|_, c| !c.is_ascii_digit()),
        "" if text.starts_with("...") => "...",
        "" if stands_alone(first) => &text[..first.len_utf8()],
        "" => until(&|at, c| {
            let is_lambda: bool = c == '\\' && !text[..at].ends_with(['/', '\\']);
            is_blank(c)
                || starts_name(c)
                || c.is_ascii_digit()
                || stands_alone(c)
                || is_lambda
                || text[at..].starts_with("...")
        }),
        word => word,
    }
}

/// The parts between each `|` that is outside brackets.
pub fn alternatives(symbols: &[Symbol]) -> Vec<&[Symbol]> {
    let is_balanced: bool = symbols.iter().map(Symbol::nesting).sum::<i32>() == 0;
    let mut depth: i32 = 0;
    let parts = symbols.split(|symbol| {
        depth += symbol.nesting();
        symbol.is("|") && (depth <= 0 || !is_balanced)
    });
    parts.filter(|part| !part.is_empty()).collect()
}

/// Makes a token of the `|` in `P | P`, where each `P` alone would be an alternative that says nothing.
pub fn quote_infix_bars(symbols: &mut [Symbol], is_idle: impl Fn(SortId) -> bool) {
    for at in 1..symbols.len().saturating_sub(1) {
        let is_edge = |beyond: Option<usize>| {
            beyond.and_then(|it| symbols.get(it)).is_none_or(|it| it.is("|"))
        };
        let is_infix: bool = symbols[at].is("|")
            && symbols[at - 1].sort.is_some_and(&is_idle)
            && symbols[at - 1].sort == symbols[at + 1].sort
            && is_edge(at.checked_sub(2))
            && is_edge(Some(at + 2));
        symbols[at].is_quoted |= is_infix;
    }
}

/// `slot` gives the number of each operand, from its place among them.
pub fn pieces(symbols: &[Symbol], slot: impl Fn(usize) -> usize) -> Vec<Piece> {
    let (mut pieces, mut operands): (Vec<Piece>, _) = (Vec::new(), 0..);
    for (index, symbol) in symbols.iter().enumerate() {
        pieces.extend((index > 0 && symbol.is_spaced).then_some(Piece::Space));
        pieces.push(match symbol.as_token() {
            Some(token) => Piece::Word(class(token), token),
            None => Piece::Variable { id: slot(operands.next().unwrap_or(0)), is_operand: false },
        });
    }
    pieces
}

/// What stands between the two operands of an infix form.
pub fn middle(symbols: &[Symbol]) -> Option<&Symbol> {
    match symbols {
        [left, middle, right] if left.sort.is_some() && right.sort.is_some() => Some(middle),
        _ => None,
    }
}
