//! How wide a formula is in Computer Modern, erring on the wide side.

use super::{Face, latex_characters};
use crate::report::ascii::lowered;
use crate::report::formula::Piece;

/// Widths are in hundredths of the font's size.
pub const EM: usize = 100;

pub fn width(formula: &[Piece]) -> usize {
    formula.iter().map(piece).sum()
}

/// A rule's name beside its bar.
pub fn label_width(label: &str) -> usize {
    // There `-` is a hyphen, which is as narrow as a space, and no minus sign.
    EM / 2 + letters(&label.replace('-', " ")) * 4 / 5
}

fn piece(piece: &Piece) -> usize {
    let upright: usize = letters(piece.text());
    match piece {
        Piece::Word(class, text) => match Face::of(*class) {
            Face::Bold => upright * 23 / 20,
            Face::Italic => upright + 12,
            Face::Typewriter => upright.max(53 * text.chars().count()),
            Face::Upright | Face::Prose => upright,
        },
        Piece::Meta(_) | Piece::Defined(..) => upright + 10,
        Piece::Code(text) => upright.max(53 * text.chars().count()),
        Piece::Gap => 2 * EM,
        _ => upright,
    }
}

fn letters(text: &str) -> usize {
    text.chars().map(character).sum()
}

fn character(character: char) -> usize {
    match character {
        ',' | ';' | ':' | '.' | '!' | '\'' | '′' | '|' | '[' | ']' | 'i' | 'l' => 29,
        ' ' | 'f' | 'j' => 34,
        '(' | ')' | '⟨' | '⟩' | 'r' | 's' | 't' | 'I' => 40,
        'c' | 'e' | 'z' => 46,
        '0'..='9' | '{' | '}' | '/' | '*' | '_' | 'a' | 'g' | 'o' => 51,
        'm' | '%' | '#' => 84,
        'w' | '+' | '-' | '=' | '<' | '>' | '&' | '@' => 78,
        'M' | 'W' => 104,
        'E' | 'F' | 'L' | 'P' | 'S' | 'Z' | 'J' => 68,
        'A'..='Z' => 77,
        'σ' | '⇓' => 62,
        '⟹' | '⟶' => 165,
        '✗' => 260,
        '…' | '⋯' => 120,
        _ if character.is_ascii() => 56,
        _ if lowered(character).is_some() => 42,
        _ if latex_characters::is_missing(character) => 350,
        _ => EM,
    }
}
