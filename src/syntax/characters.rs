//! The characters of names and blanks, as every `grammar.js` has them.

/// White space, and the invisible marks that text picks up when it is pasted.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(
            character,
            '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}'
        )
}

pub fn starts_name(character: char) -> bool {
    character == '_' || character.is_alphabetic()
}

pub fn continues_name(character: char) -> bool {
    match character {
        '\'' | '’' | '′' | '₀'..='₉' => true,
        // Unicode has it in identifiers for Catalan's sake; here it multiplies.
        '·' => false,
        // The slash of a pasted `≠`.
        '\u{338}' => false,
        _ => starts_name(character) || unicode_ident::is_xid_continue(character),
    }
}

/// The name, number or single other character that `text` starts with.
pub fn first_word(text: &str) -> &str {
    let length = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    match text.chars().next() {
        Some(first) if first.is_ascii_digit() => &text[..length(|c| c.is_ascii_digit())],
        Some(first) if starts_name(first) => &text[..length(continues_name)],
        first => &text[..first.map_or(0, char::len_utf8)],
    }
}

/// A user's word for a message: in backquotes, cut if long, and by its number if it does not show.
pub fn quoted(word: &str) -> String {
    const LONGEST: usize = 40;
    let mut characters = word.chars();
    if let (Some(only), None) = (characters.next(), characters.next())
        && unicode_width::UnicodeWidthChar::width(only).is_none_or(|width| width == 0)
    {
        return format!("the invisible character U+{:04X}", only as u32);
    }
    match word.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}…`", super::printable(&word[..cut])),
        None => format!("`{}`", super::printable(word)),
    }
}
