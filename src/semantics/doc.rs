//! A printed term, before it is given a width or a format.

use crate::syntax::Class;
use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

/// How much of a term to print, and in whose spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Print {
    /// About how many nodes to print; the rest folds to `…`. The cost is bounded by it too.
    pub budget: usize,
    /// The core spelling rather than the file's own.
    pub core: bool,
    /// For LaTeX and Typst: ASCII spellings become their symbols, and side conditions have their maps filled in.
    pub is_typeset: bool,
}

impl Print {
    pub const WHOLE: Print = Print { budget: usize::MAX, core: false, is_typeset: false };
    pub const PAGE: Print = Print { is_typeset: true, ..Print::WHOLE };
    pub const JSON: Print = Print { core: true, ..Print::WHOLE };
    /// More than a screen holds.
    pub const SCREEN: Print = Print { budget: 1200, ..Print::WHOLE };
    /// More than a line holds.
    pub const LINE: Print = Print { budget: 80, ..Print::WHOLE };

    pub fn is_whole(self) -> bool {
        self.budget == usize::MAX
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// What the next step rewrites, or what is stuck.
    Redex,
    /// What the last step produced.
    Produced,
    /// The name that the next step substitutes for, at its binder and where it occurs.
    Bound,
    /// What the next step puts for that name.
    Argument,
    /// A binder that the last step renamed.
    Renamed,
    /// The redex of the step that has this number, among several.
    Choice(usize),
    /// A whole loop, which an export may replace with a name.
    Loop,
    /// A map, which an export may replace with a name made from this root.
    Map(&'static str),
    /// One entry of such a map, and the key within it.
    Entry,
    Key,
    /// The letter that a side condition has for a map of its judgement, which an export may replace with that map's name.
    /// As a slot of another judgement, it may be replaced with the map itself.
    Letter {
        root: &'static str,
        is_slot: bool,
    },
}

impl Mark {
    /// Whether it picks out one of the parts of a substitution.
    pub fn is_of_a_part(self) -> bool {
        matches!(self, Mark::Bound | Mark::Argument | Mark::Renamed)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    Word(Class, Cow<'static, str>),
    Space,
    /// A space, or a new line if the innermost group does not fit on one.
    Break,
    /// Nothing, or a new line if the innermost group does not fit on one.
    SoftBreak,
    /// Starts a group. Its new lines start at the column of the group's start.
    Group,
    EndGroup,
    /// New lines up to the matching `Dedent` are indented further.
    Indent,
    Dedent,
    Mark(Mark),
    EndMark,
}

/// Flat, so that no depth of term makes it recurse. `Display` gives one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Doc {
    pub tokens: Vec<Token>,
}

impl Doc {
    pub fn of(class: Class, text: impl Into<Cow<'static, str>>) -> Doc {
        Doc { tokens: vec![Token::Word(class, text.into())] }
    }

    pub fn letter(class: Class, root: &'static str, is_slot: bool) -> Doc {
        let word = Token::Word(class, root.into());
        Doc { tokens: vec![Token::Mark(Mark::Letter { root, is_slot }), word, Token::EndMark] }
    }

    /// Those that are not empty, with a space between each two.
    pub fn spaced(parts: impl IntoIterator<Item = Doc>) -> Doc {
        let mut doc = Doc::default();
        for part in parts.into_iter().filter(|part| !part.tokens.is_empty()) {
            if !doc.tokens.is_empty() {
                doc.space();
            }
            doc.append(part);
        }
        doc
    }

    pub fn push(&mut self, token: Token) -> &mut Doc {
        self.tokens.push(token);
        self
    }

    pub fn word(&mut self, class: Class, text: impl Into<Cow<'static, str>>) -> &mut Doc {
        let text: Cow<'static, str> = text.into();
        // A combining bar takes no column, so it joins the word that it is over. Two bars cancel.
        if matches!(&*text, "\u{304}" | "\u{305}")
            && let Some(Token::Word(_, last)) =
                self.tokens.iter_mut().rfind(|it| matches!(it, Token::Word(..)))
        {
            match last.strip_suffix('\u{304}') {
                Some(name) => *last = name.to_owned().into(),
                None => last.to_mut().push('\u{304}'),
            }
            return self;
        }
        self.push(Token::Word(class, text))
    }

    pub fn space(&mut self) -> &mut Doc {
        self.push(Token::Space)
    }

    pub fn append(&mut self, other: Doc) -> &mut Doc {
        self.tokens.extend(other.tokens);
        self
    }
}

impl fmt::Display for Doc {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tokens.iter().try_for_each(|token| match token {
            Token::Word(_, text) => out.write_str(text),
            Token::Space | Token::Break => out.write_str(" "),
            _ => Ok(()),
        })
    }
}

/// A term that is printed only when asked, since a derivation repeats large terms many times.
#[derive(Clone)]
pub struct Phrase(Rc<dyn Fn(Print) -> Doc>);

impl Phrase {
    pub fn new(print: impl Fn(Print) -> Doc + 'static) -> Phrase {
        Phrase(Rc::new(print))
    }

    pub fn doc(&self, print: Print) -> Doc {
        (self.0)(print)
    }
}

impl From<Doc> for Phrase {
    fn from(doc: Doc) -> Phrase {
        Phrase::new(move |_| doc.clone())
    }
}
