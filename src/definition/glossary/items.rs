//! Cuts a program's lexemes into definitions and terms.

use crate::definition::parser::{Leaf, Lexeme, Row};
use crate::definition::spelling::nesting;
use crate::definition::whole::Definition;
use crate::syntax::{Source, is_blank};
use crate::term::Term;

/// The words that may come before a definition's name.
pub const KEYWORDS: [&str; 6] = ["let", "def", "define", "val", "letrec", "Definition"];
pub const SIGNS: [&str; 6] = [":=", "=", "≔", "≡", "≜", "≝"];

/// The lexemes of `let f x y = body`.
pub struct Head<'a> {
    pub name: &'a Term,
    pub parameters: Vec<&'a Term>,
    pub body: &'a [Lexeme],
}

pub fn name_of(lexeme: &Lexeme) -> Option<&Term> {
    match &lexeme.leaf {
        Some(Leaf::Literal(name @ Term::Name { .. })) => Some(name),
        _ => None,
    }
}

/// What stands between a lexeme and the one before it.
pub fn gap<'s>(source: &'s Source, lexemes: &[Lexeme], at: usize) -> &'s str {
    let start: usize = at.checked_sub(1).map_or(0, |before| lexemes[before].span.range().end);
    source.text().get(start..lexemes[at].span.range().start).unwrap_or_default()
}

/// The parts of a definition, if the lexemes start as one does.
pub fn head<'a>(lexemes: &'a [Lexeme], source: &Source) -> Option<Head<'a>> {
    let leads = |at: usize, words: &[&str]| {
        lexemes.get(at + 1).and_then(name_of).is_some()
            && words.contains(&source.slice(lexemes[at].span))
    };
    let first: usize = if leads(0, &KEYWORDS) { 1 + usize::from(leads(1, &["rec"])) } else { 0 };
    let on_one_line = (first..lexemes.len())
        .take_while(|&at| at == first || !gap(source, lexemes, at).contains('\n'));
    let names: Vec<&Term> = on_one_line.map_while(|at| name_of(&lexemes[at])).collect();
    let (name, parameters) = names.split_first()?;
    let rest: &[Lexeme] = &lexemes[first + names.len()..];
    let start: usize = rest.first()?.span.range().start;
    let sign: &str = SIGNS.into_iter().find(|it| source.text()[start..].starts_with(it))?;
    let body: usize = rest.partition_point(|it| it.span.range().start < start + sign.len());
    // `=>` is no `=`.
    (rest[body - 1].span.range().end == start + sign.len()).then(|| Head {
        name,
        parameters: parameters.to_vec(),
        body: &rest[body..],
    })
}

impl Definition {
    /// An item ends at `;`, or before a line that is not indented further, unless it plainly goes on there.
    pub(super) fn items<'a>(&self, lexemes: &'a [Lexeme], source: &Source) -> Vec<&'a [Lexeme]> {
        let rows: &[Row] = &self.program_parser().table.rows;
        let is_at = |lexeme: &Lexeme, side: fn(&Row) -> Option<&Option<u32>>| {
            let mut tokens = rows.iter().filter_map(|row| *side(row)?);
            lexeme.leaf.is_some()
                || lexeme.tokens.is_empty()
                || tokens.any(|it| lexeme.cost_as(it).is_some())
        };
        let mut items: Vec<&[Lexeme]> = Vec::new();
        let (mut start, mut depth): (usize, i32) = (0, 0);
        // How far the present line is indented, and the one that the item starts on.
        let (mut indent, mut margin): (usize, usize) = (0, 0);
        // How many a `let` of this item, and of those before it, has had no `in`.
        let (mut lets, mut earlier_lets): (usize, usize) = (0, 0);
        for (at, lexeme) in lexemes.iter().enumerate() {
            let gap: &str = gap(source, lexemes, at);
            if at == 0 || gap.contains('\n') {
                let line: &str = gap.rsplit('\n').next().unwrap_or_default();
                indent = line.chars().take_while(|&it| is_blank(it)).count();
                let defines: bool =
                    lexeme.tokens.is_empty() && head(&lexemes[at..], source).is_some();
                let is_apart: bool = depth <= 0
                    && indent <= margin
                    && is_at(lexeme, |row| row.shape.symbols.first());
                if at > start
                    && (defines || is_apart)
                    && is_at(&lexemes[at - 1], |row| row.shape.symbols.last())
                {
                    items.push(&lexemes[start..at]);
                    (start, depth) = (at, 0);
                }
            }
            if at == start {
                margin = indent;
                earlier_lets += std::mem::take(&mut lets);
            }
            // The `in` of `let a = …; b = … in e` parts the definitions from the term.
            let word: &str = source.slice(lexeme.span);
            let ends_definitions: bool = word == "in" && lets == 0 && earlier_lets > 0;
            lets = (lets + usize::from(word == "let")).saturating_sub(usize::from(word == "in"));
            depth += nesting(lexeme.spelling);
            // A grammar that has `;` keeps it in its terms.
            let ends_item = || {
                word == ";"
                    && (lexeme.tokens.is_empty() || head(&lexemes[start..at], source).is_some())
            };
            if depth <= 0 && (ends_definitions || ends_item()) {
                items.extend((at > start).then(|| &lexemes[start..at]));
                (start, depth) = (at + 1, 0);
            }
        }
        items.extend((lexemes.len() > start).then(|| &lexemes[start..]));
        items
    }
}
