//! Colours and symbols. The terminal's own background is kept, so every colour is a mid-tone that reads on dark and on
//! light, and a highlight sets both its foreground and its background.

use crate::report::ascii;
use crate::semantics::Thread;
use crate::syntax::{Class, printable};
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Span;
use std::borrow::Cow;

const fn ink(index: u8) -> Style {
    Style::new().fg(Color::Indexed(index))
}

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub const FAINT: Style = ink(244);
pub const BORDER: Style = ink(243);
pub const ACCENT: Style = ink(32);
pub const HEADING: Style = ink(32).add_modifier(Modifier::BOLD);
pub const GOOD: Style = ink(35).add_modifier(Modifier::BOLD);
pub const BAD: Style = ink(197).add_modifier(Modifier::BOLD);
pub const WARNING: Style = ink(166);
pub const POINTER: Style = ink(172).add_modifier(Modifier::BOLD);
/// What had no part in a value.
pub const DIMMED: Style = ink(244).add_modifier(Modifier::DIM).remove_modifier(Modifier::BOLD);
pub const PASSED_OVER: Style = WARNING.add_modifier(Modifier::CROSSED_OUT);
pub const PRODUCED: Style = Style::new().add_modifier(Modifier::UNDERLINED);

#[derive(Clone, Copy)]
pub struct Theme {
    pub has_colour: bool,
    pub is_ascii: bool,
}

impl Theme {
    fn highlight(self, foreground: u8, background: u8) -> Style {
        match self.has_colour {
            true => ink(foreground).bg(Color::Indexed(background)),
            false => PLAIN.add_modifier(Modifier::REVERSED),
        }
    }

    pub fn redex(self) -> Style {
        self.highlight(16, 221)
    }

    /// The name that a redex substitutes for.
    pub fn bound(self) -> Style {
        if self.has_colour { self.highlight(231, 127).patch(STRONG) } else { STRONG }
    }

    /// What a redex substitutes.
    pub fn argument(self) -> Style {
        if self.has_colour { self.highlight(16, 117) } else { PLAIN.add_modifier(Modifier::ITALIC) }
    }

    /// A binder that has just been renamed.
    pub fn renamed(self) -> Style {
        if self.has_colour { self.highlight(16, 209) } else { STRONG }
    }

    pub fn stuck(self) -> Style {
        self.highlight(231, 161)
    }

    pub fn selected(self) -> Style {
        self.highlight(231, 25)
    }

    pub fn success(self) -> Style {
        self.highlight(231, 28)
    }

    /// A value that has just been written.
    pub fn changed(self) -> Style {
        if self.has_colour { self.success().patch(STRONG) } else { STRONG.patch(PRODUCED) }
    }

    /// The assignment that made the last write.
    pub fn written(self) -> Style {
        if self.has_colour { self.highlight(22, 157) } else { PRODUCED }
    }

    /// What a loop has just unfolded into.
    pub fn unfolded(self) -> Style {
        if self.has_colour {
            self.highlight(17, 153).patch(PRODUCED)
        } else {
            PRODUCED.patch(STRONG)
        }
    }

    /// Our own words and symbols, which may quote a user's.
    pub fn span(self, text: impl AsRef<str>, style: Style) -> Span<'static> {
        let text: Cow<'_, str> = match text.as_ref() {
            // In a term the dot multiplies; here it only sets things apart.
            " · " if self.is_ascii => " - ".into(),
            text if self.is_ascii => ascii(text),
            text => text.into(),
        };
        Span::styled(printable(&text).into_owned(), style)
    }

    /// Takes out of a finished frame what the terminal was said not to have.
    pub fn restrict(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if !self.has_colour {
                (cell.fg, cell.bg) = (Color::Reset, Color::Reset);
            }
            if let Some(plain) =
                self.is_ascii.then(|| cell.symbol().chars().next().and_then(plain_glyph)).flatten()
            {
                cell.set_char(plain);
            }
        }
    }
}

fn plain_glyph(glyph: char) -> Option<char> {
    Some(match glyph {
        '─' | '╌' => '-',
        '━' | '╍' => '=',
        '│' | '┃' | '┤' | '┆' => '|',
        '\u{2500}'..='\u{257f}' => '+',
        '▁' | '▂' => '_',
        '▃' | '▄' => '-',
        '▅' | '▆' => '^',
        '▌' => '#',
        '●' | '◆' | '◉' => '*',
        '▲' => '!',
        '…' | '∞' => '~',
        _ => return None,
    })
}

/// Each thread has a colour of its own, as each location has.
pub fn of_thread(thread: Thread) -> Style {
    match thread {
        Thread::Main => STRONG,
        Thread::Numbered(number) => of_class(Class::Location(number as u32)),
    }
}

pub fn of_class(class: Class) -> Style {
    const LOCATIONS: [u8; 8] = [37, 170, 70, 172, 69, 168, 100, 99];
    match class {
        Class::Plain | Class::Variable | Class::Operator => PLAIN,
        Class::Keyword => ink(134).add_modifier(Modifier::BOLD),
        Class::Function => ink(32),
        Class::Tag => ink(30),
        Class::Number | Class::Constant => ink(166),
        Class::String => ink(64),
        Class::Punctuation | Class::Elision => FAINT,
        Class::Comment => FAINT.add_modifier(Modifier::ITALIC),
        Class::Location(address) => {
            ink(LOCATIONS[address as usize % LOCATIONS.len()]).add_modifier(Modifier::BOLD)
        }
    }
}
