//! A definition as it is printed and typeset.

use super::grammar::Syntax;
use super::grammar::symbols::Symbol;
use super::outline::{Kind, Outline, Text};
use super::spelling::{class, keep};
use super::{Piece, RelationKind, Rule};
use crate::semantics::{Figure, Section};
use unicode_width::UnicodeWidthStr;

/// `slot` gives the number of each operand, from its place among them.
pub fn pieces(symbols: &[Symbol], slot: impl Fn(usize) -> usize) -> Vec<Piece> {
    let (mut pieces, mut operands): (Vec<Piece>, _) = (Vec::new(), 0..);
    for (index, symbol) in symbols.iter().enumerate() {
        pieces.extend((index > 0 && symbol.is_spaced).then_some(Piece::Space));
        pieces.push(match symbol.as_token() {
            Some(token) => Piece::Word(class(token), token),
            None => Piece::Variable {
                id: slot(operands.next().unwrap_or(0)),
                is_operand: false,
            },
        });
    }
    pieces
}

/// Lines of BNF.
pub fn grammar(syntax: &Syntax) -> Vec<String> {
    const WIDTH: usize = 76;
    let mut lines: Vec<String> = Vec::new();
    for written in &syntax.written {
        let head: String = syntax.grammar.sorts[written.sort.index()].roots.join(", ");
        let mut line: String = format!("{head} ::=");
        for (index, alternative) in written.alternatives.iter().map(Text::tidy).enumerate() {
            if index > 0 && line.width() + alternative.width() + 3 > WIDTH {
                lines.push(std::mem::replace(&mut line, " ".repeat(head.width() + 2)));
            }
            line += if index > 0 { " | " } else { " " };
            line += &alternative;
        }
        lines.push(line);
    }
    lines
}

pub fn figure(outline: &Outline, syntax: &Syntax, rules: &[Rule], name: &str) -> Figure {
    let section = |kind: RelationKind| {
        let declared = syntax.judgements.iter().filter(|it| it.kind == kind);
        Section {
            judgement: keep(
                &declared
                    .map(|it| it.text.tidy())
                    .collect::<Vec<String>>()
                    .join("    "),
            ),
            rules: rules
                .iter()
                .filter(|rule| syntax.relation(rule.conclusion.relation).kind == kind)
                .map(|rule| rule.shown)
                .collect(),
        }
    };
    Figure {
        title: outline
            .all(Kind::Language)
            .next_back()
            .map_or(name.to_owned(), |it| it.body.tidy()),
        grammar: grammar(syntax)
            .iter()
            .map(|line| keep(line))
            .collect::<Vec<&str>>()
            .leak(),
        small_step: section(RelationKind::SmallSteps),
        big_step: section(RelationKind::BigSteps),
        notes: outline
            .all(Kind::Note)
            .map(|it| keep(&it.body.tidy()))
            .collect(),
    }
}
