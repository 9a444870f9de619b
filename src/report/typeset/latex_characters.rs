//! Characters in LaTeX, whichever font encoding the document has chosen.

use crate::report::ascii::lowered;
pub use crate::syntax::latex_command as math;

pub fn is_missing(character: char) -> bool {
    !character.is_ascii() && !is_accented(character) && math(character).is_none()
}

/// The Latin letters that LaTeX builds from the default fonts.
pub fn is_accented(character: char) -> bool {
    matches!(character, 'À'..='ž' | '‘' | '’' | '“' | '”' | '—')
        && !"×÷ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(character)
}

/// A sign by its place in one fixed font. In another encoding or shape the place holds another, as italics have £ for $.
pub fn typewritten(place: u32) -> String {
    format!("{{\\usefont{{OT1}}{{cmtt}}{{m}}{{n}}\\char{place}}}")
}

/// The character in text mode. One that LaTeX lacks shows as its code point.
pub fn text(character: char) -> String {
    match (character, math(character), lowered(character)) {
        ('#' | '%' | '&' | '_', ..) => format!("\\{character}"),
        ('"' | '$' | '\\' | '^' | '~', ..) => typewritten(character as u32),
        ('`', ..) => typewritten(18),
        (_, Some(command), _) => format!("${command}$"),
        (_, _, Some(plain)) => format!("$_{{{plain}}}$"),
        _ if is_missing(character) => {
            format!("{{\\normalfont\\scriptsize\\ttfamily[U+{:04X}]}}", character as u32)
        }
        _ => character.to_string(),
    }
}
