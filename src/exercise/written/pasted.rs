//! Characters as a word processor gives them.

/// Each is no longer in bytes than those that it stands for. The private ones are Word's, from the
/// fonts Wingdings and Symbol.
const LOOKALIKES: [(&str, &str); 14] = [
    ("\u{f0e0}\u{f0e8}\u{f0ae}🡪🡺🡢🠖➔➙➛➜➝➞➡⭢⇾￫", "→"),
    ("\u{f0de}\u{f0f0}⇨", "⇒"),
    ("\u{f0df}🡨", "←"),
    ("\u{f0e1}", "⟨"),
    ("\u{f0f1}", "⟩"),
    ("\u{f0c6}⌀", "∅"),
    ("\u{f0a3}", "≤"),
    ("\u{f0b3}", "≥"),
    ("\u{f0b9}", "≠"),
    ("\u{f073}", "σ"),
    ("\u{f0b7}\u{f0a7}◦▪‣", "•"),
    ("\u{fe0f}\u{fe0e}", " "),
    // A line break within a paragraph, and a page break.
    ("\x0b\x0c", "\n"),
    ("＞", ">"),
];

/// The text with plain characters in place of the lookalikes. No place in it moves.
pub fn respelled(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let rest: &str = &text[at + character.len_utf8()..];
        let meant: Option<&str> = match character {
            ' '..='~' => None,
            // Without their font, Wingdings' arrows are these letters.
            'à' | 'è' if rest.starts_with([' ', '*']) && follows_break(&plain) => Some("->"),
            // `＞=` is the language's to read.
            '＞' if !plain.ends_with(['-', '}']) => None,
            _ => (LOOKALIKES.iter())
                .find(|(pasted, _)| pasted.contains(character))
                .map(|&(_, meant)| meant),
        };
        let Some(meant) = meant else {
            plain.push(character);
            continue;
        };
        let padding: &str = &"    "[..character.len_utf8() - meant.len()];
        // It stays next to what it may be one sign with.
        match plain.ends_with(['|', '-']) {
            true => plain.extend([meant, padding]),
            false => plain.extend([padding, meant]),
        }
    }
    plain
}

/// Whether `text` ends with a line or with a closing bracket, and then spaces at most.
fn follows_break(text: &str) -> bool {
    let before: &str = text.trim_end_matches([' ', '\t', '\u{a0}']);
    before.is_empty() || before.ends_with(['\n', '>', '⟩', '}', ']'])
}
