//! Formulas for a terminal.

use super::formula::{self, Formula, Piece};
use super::{Settings, ascii};
use crate::semantics::Rule;
use crate::syntax::{Class, printable};
use std::borrow::Cow;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Parameters of an SGR sequence. The colours are mid-tones, which read on dark and on light.
const RULE: &str = "38;5;32";
pub const FAINT: &str = "38;5;244";
pub const WRONG: &str = "1;31";
pub const RIGHT: &str = "1;32";
pub const MARGIN: &str = "1;34";
pub const STRONG: &str = "1";

/// Coloured text that knows how many columns it takes.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub text: String,
    pub width: usize,
    ascii: bool,
}

impl Line {
    pub fn new(settings: Settings) -> Line {
        Line { ascii: settings.ascii, ..Line::default() }
    }

    /// Adds whilst's own words and symbols.
    pub fn styled(&mut self, style: &str, text: &str) -> &mut Line {
        let text: Cow<str> = if self.ascii { ascii(text) } else { text.into() };
        self.verbatim(style, &text)
    }

    pub fn plain(&mut self, text: &str) -> &mut Line {
        self.styled("", text)
    }

    pub fn rule_name(&mut self, rule: &Rule) -> &mut Line {
        if self.ascii {
            self.verbatim(RULE, &rule.plain_name())
        } else {
            self.verbatim(RULE, rule.name)
        }
    }

    pub fn verbatim(&mut self, style: &str, text: &str) -> &mut Line {
        let text: Cow<str> = printable(text);
        self.width += text.width();
        if style.is_empty() {
            self.text.push_str(&text);
        } else {
            self.text.extend(["\x1b[", style, "m", &text, "\x1b[0m"]);
        }
        self
    }

    pub fn formula(&mut self, formula: &[Piece]) -> &mut Line {
        let mut in_redex: bool = false;
        for piece in formula {
            let colour: &str = match piece {
                Piece::Word(class, _) => colour(*class),
                Piece::Defined(..) => STRONG,
                Piece::StartRedex | Piece::EndRedex => {
                    in_redex = *piece == Piece::StartRedex;
                    continue;
                }
                _ => "",
            };
            let style: Cow<str> = match (in_redex, colour) {
                (false, _) => colour.into(),
                (true, "") => "4".into(),
                (true, _) => format!("4;{colour}").into(),
            };
            self.verbatim(&style, &spelled(piece, self.ascii));
        }
        self
    }

    pub fn append(&mut self, other: &Line) -> &mut Line {
        self.text.push_str(&other.text);
        self.width += other.width;
        self
    }

    pub fn pad_to(&mut self, column: usize) -> &mut Line {
        self.verbatim("", &" ".repeat(column.saturating_sub(self.width)))
    }
}

fn spelled(piece: &Piece, in_ascii: bool) -> Cow<'_, str> {
    match piece {
        _ if !in_ascii => piece.text().into(),
        Piece::Word(Class::Variable | Class::String, text) => Cow::Borrowed(text),
        Piece::Word(Class::Location(_), text) => {
            text.replace('ℓ', crate::syntax::ASCII_LOCATION).into()
        }
        // As an assignment, `<-` would read back as a comparison.
        Piece::Word(_, text) if text == "←" => ":=".into(),
        _ => ascii(piece.text()),
    }
}

fn colour(class: Class) -> &'static str {
    match class {
        Class::Keyword => "38;5;133",
        Class::Number | Class::Constant => "38;5;166",
        Class::String => "38;5;64",
        Class::Function | Class::Tag | Class::Location(_) => "38;5;30",
        Class::Comment | Class::Elision => FAINT,
        Class::Plain | Class::Variable | Class::Operator | Class::Punctuation => "",
    }
}

/// How to count a formula's columns.
pub fn measure(settings: Settings) -> fn(&[Piece]) -> usize {
    fn columns<const ASCII: bool>(formula: &[Piece]) -> usize {
        let width = |piece: &Piece| printable(&spelled(piece, ASCII)).width();
        formula.iter().map(width).sum()
    }
    if settings.ascii { columns::<true> } else { columns::<false> }
}

/// `formula` after `lead`, going on after `hang` on as many lines as it needs.
pub fn paragraph([lead, hang]: [&Line; 2], formula: &[Piece], settings: Settings) -> Vec<Line> {
    const LEAST_ROOM: usize = 10;
    let room: usize = settings.width.saturating_sub(lead.width.max(hang.width));
    let lines: Vec<Formula> = formula::wrap(formula, room.max(LEAST_ROOM), &measure(settings));
    let margins = std::iter::once(lead).chain(std::iter::repeat(hang));
    let join = |(margin, pieces): (&Line, &Formula)| margin.clone().formula(pieces).clone();
    margins.zip(&lines).map(join).collect()
}

pub fn equations(equations: &[Formula], settings: Settings) -> Vec<Line> {
    let (lead, mut hang) = (Line::new(settings), Line::new(settings));
    hang.pad_to(4);
    let lines = |equation: &Formula| paragraph([&lead, &hang], equation, settings);
    equations.iter().flat_map(lines).collect()
}

pub fn write(out: &mut dyn Write, lines: impl IntoIterator<Item = Line>) -> io::Result<()> {
    lines.into_iter().try_for_each(|line| writeln!(out, "{}", line.text))
}
