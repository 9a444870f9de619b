//! Lays a printed term out to a width. It keeps no tree, so no depth of term can overflow the stack.

use super::ascii;
use crate::semantics::{Doc, Mark, Token};
use crate::syntax::{Class, printable};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A word or a space, in its place.
pub struct Piece {
    pub text: String,
    pub class: Class,
    /// The index of the piece's token in the document. Indentation has none.
    pub token: Option<usize>,
    pub in_redex: bool,
    pub is_produced: bool,
    /// Which part of a substitution it is in.
    pub part: Option<Mark>,
    /// The number of the innermost choice whose redex it is in.
    pub choice: Option<usize>,
}

/// The longest start of `text` that takes at most `width` columns.
pub fn fitting(text: &str, width: usize) -> &str {
    let mut used: usize = 0;
    let overflows = |&(_, character): &(usize, char)| {
        used += character.width().unwrap_or(0);
        used > width
    };
    text.char_indices().find(overflows).map_or(text, |(end, _)| &text[..end])
}

struct Flow {
    lines: Vec<Vec<Piece>>,
    line: Vec<Piece>,
    column: usize,
    width: usize,
    /// The open marks, each with the column at which it opened.
    marks: Vec<(Mark, usize)>,
}

impl Flow {
    fn put(&mut self, text: &str, class: Class, token: Option<usize>) {
        let has = |wanted: Mark| {
            self.marks
                .iter()
                .any(|&(mark, column)| mark == wanted && (token.is_some() || column <= self.column))
        };
        let inward = || self.marks.iter().rev().map(|&(mark, _)| mark).filter(|_| token.is_some());
        let piece = Piece {
            part: inward().find(|mark| mark.is_of_a_part()),
            choice: inward().find_map(|mark| match mark {
                Mark::Choice(number) => Some(number),
                _ => None,
            }),
            text: text.to_owned(),
            class,
            token,
            in_redex: has(Mark::Redex),
            is_produced: token.is_some() && has(Mark::Produced),
        };
        self.column += text.width();
        self.line.push(piece);
    }

    fn new_line(&mut self, indent: usize) {
        self.lines.push(std::mem::take(&mut self.line));
        self.column = 0;
        // The redex's background runs on through its own indentation, so that it is one block.
        let redex: usize = self
            .marks
            .iter()
            .find(|(mark, _)| *mark == Mark::Redex)
            .map_or(indent, |&(_, column)| column.min(indent));
        self.put(&" ".repeat(redex), Class::Plain, None);
        self.put(&" ".repeat(indent - redex), Class::Plain, None);
    }

    fn word(&mut self, mut word: &str, class: Class, token: usize, indent: usize) {
        if self.column + word.width() > self.width
            && self.line.iter().all(|piece| piece.token.is_none())
        {
            // Indentation gives way before a word is split.
            (self.line, self.column) = (Vec::new(), 0);
            self.put(&" ".repeat(self.width.saturating_sub(word.width())), Class::Plain, None);
        } else if self.column + word.width() > self.width {
            self.new_line(indent.min(self.width.saturating_sub(word.width())));
        }
        while self.column + word.width() > self.width {
            let (head, tail) = word.split_at(
                fitting(word, self.width.saturating_sub(self.column))
                    .len()
                    .max(word.ceil_char_boundary(1)),
            );
            self.put(head, class, Some(token));
            word = tail;
            if word.is_empty() {
                return;
            }
            self.new_line(indent);
        }
        self.put(word, class, Some(token));
    }
}

/// A group breaks all its lines if it does not fit on one. With `fills`, a line breaks only where it must.
pub fn lay_out(in_ascii: bool, doc: &Doc, width: usize, fills: bool) -> Vec<Vec<Piece>> {
    const STEP: usize = 2;
    let deepest: usize = width / 2;
    let spell = |token: &Token| match token {
        Token::Word(class, word)
            if in_ascii && !matches!(class, Class::Variable | Class::String) =>
        {
            Some((*class, printable(&ascii(word)).into_owned()))
        }
        Token::Word(class, word) => Some((*class, printable(word).into_owned())),
        _ => None,
    };
    let words: Vec<Option<(Class, String)>> = doc.tokens.iter().map(spell).collect();
    let needs: Vec<usize> = room_needed(&doc.tokens, &words);
    let mut flow = Flow {
        lines: Vec::new(),
        line: Vec::new(),
        column: 0,
        width: width.max(1),
        marks: Vec::new(),
    };
    // For each open group or indent: where new lines start, and whether its breaks are taken.
    let mut open: Vec<(usize, bool)> = Vec::new();
    for (index, token) in doc.tokens.iter().enumerate() {
        let (indent, breaks) = open.last().copied().unwrap_or((0, true));
        let fits: bool = flow.column + needs[index] <= width;
        match (token, &words[index]) {
            (_, Some((class, word))) => flow.word(word, *class, index, indent),
            (Token::Break | Token::SoftBreak, _)
                if breaks && !(fits && (fills || is_reluctant(&doc.tokens[index..]))) =>
            {
                flow.new_line(indent)
            }
            (Token::Space | Token::Break, _) if flow.column < width => {
                flow.put(" ", Class::Plain, Some(index))
            }
            (Token::Group, _) => {
                let starts_line: bool = flow.line.iter().all(|piece| piece.token.is_none());
                let first = words[index..].iter().flatten().next();
                let has_keyword: bool = matches!(first, Some((Class::Keyword, _)));
                // The `else` of a group that starts far to the right would stand left of its `if`.
                let is_moved: bool =
                    !(fits || fills || starts_line) && has_keyword && flow.column > width / 3;
                if is_moved {
                    flow.new_line((indent + STEP).min(deepest));
                }
                let furthest: usize = match fills {
                    true => indent,
                    false if starts_line || is_moved => deepest,
                    false => indent.max(width / 3),
                };
                open.push((flow.column.min(furthest), !fits))
            }
            (Token::Indent, _) => open.push(((indent + STEP).min(deepest), breaks)),
            (Token::EndGroup | Token::Dedent, _) => drop(open.pop()),
            (Token::Mark(mark), _) => flow.marks.push((*mark, flow.column)),
            (Token::EndMark, _) => drop(flow.marks.pop()),
            _ => {}
        }
    }
    flow.lines.push(flow.line);
    flow.lines
}

/// The columns from each group to the first break after it, and from each break to the next.
fn room_needed(tokens: &[Token], words: &[Option<(Class, String)>]) -> Vec<usize> {
    let mut needs: Vec<usize> = vec![0; tokens.len()];
    // Measured backward, as columns from the end of the text.
    let (mut position, mut next_break) = (0usize, 0usize);
    let mut group_ends: Vec<usize> = Vec::new();
    for (index, token) in tokens.iter().enumerate().rev() {
        position += words[index]
            .as_ref()
            .map_or(usize::from(matches!(token, Token::Space | Token::Break)), |(_, word)| {
                word.width()
            });
        match token {
            Token::Break | Token::SoftBreak => {
                needs[index] = position - std::mem::replace(&mut next_break, position)
            }
            Token::EndGroup => group_ends.push(next_break),
            Token::Group => needs[index] = position - group_ends.pop().unwrap_or(0),
            _ => {}
        }
    }
    needs
}

/// A break within a chain of operators, or before an indented part of one word, is taken only for want of room.
fn is_reluctant(tokens: &[Token]) -> bool {
    let mut after =
        tokens[1..].iter().filter(|token| !matches!(token, Token::Mark(_) | Token::EndMark));
    match (&tokens[0], after.next(), after.next()) {
        (Token::Break, Some(Token::Word(Class::Operator, word)), _) => word != "|",
        (Token::Break, Some(Token::Word(..)), Some(Token::Dedent)) => true,
        _ => false,
    }
}
