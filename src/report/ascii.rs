//! whilst's symbols, for a terminal or a font that lacks them.

use crate::syntax::ascii_spelling;
use std::borrow::Cow;

/// Spells symbols in ASCII. The letters of a user's names stay as they are.
pub fn ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    let mut previous: char = ' ';
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let next: char = characters.peek().copied().unwrap_or(' ');
        let in_word: bool =
            is_letter(previous) || (is_letter(next) && !(character == 'λ' && next.is_ascii()));
        match (ascii_spelling(character), small_digit(character)) {
            (Some(_), _) if is_letter(character) && in_word => plain.push(character),
            (Some(spelled), _) => plain.push_str(spelled),
            (None, Some(digit)) => plain.push(digit),
            (None, None) => plain.push(character),
        }
        previous = character;
    }
    Cow::Owned(plain)
}

/// Unicode counts a subscript letter as a letter, but it starts no word.
pub fn is_letter(character: char) -> bool {
    character.is_alphabetic() && lowered(character).is_none()
}

/// What a subscript character is a small form of.
pub fn lowered(character: char) -> Option<char> {
    let mut forms = "ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ₊₋".chars().zip("aehijklmnoprstuvx+-".chars());
    let found = forms.find(|&(small, _)| small == character);
    found.map(|(_, plain)| plain).or(small_digit(character))
}

/// The plain digit for a subscript one.
fn small_digit(character: char) -> Option<char> {
    char::from_digit((character as u32).checked_sub('₀' as u32)?, 10)
}
