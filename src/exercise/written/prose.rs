//! Tells headings and stray words from the lines of a term.

use super::scan::{self, Text, is_in_word, is_one_of, words};
use std::collections::HashMap;

pub const KEYWORDS: &str = "if then else while do let in not and or succ pred skip true false int \
    od done end fi endif endwhile tt ff";
pub const VALUES: &str = "true false skip tt ff";
/// They are variables too, and English, so they count only in lower case.
const CONSTRUCT_KEYWORDS: &str = "print write output read input repeat until for break continue halt abort try catch \
    throw begin var bool proc call fun function def return par spawn assert assume";
const ASSIGNMENTS: [&str; 3] = [":=", "←", "≔"];

/// The words of a trace's code, that is, of the lines that hold more than words.
pub struct Vocabulary<'a> {
    /// The first and the last such line that has each.
    lines: HashMap<&'a str, (usize, usize)>,
    whole: &'a str,
    equals_assigns: bool,
    /// There is something that `done` or `end` could close.
    has_blocks: bool,
}

impl<'a> Vocabulary<'a> {
    pub fn new(whole: &'a str) -> Vocabulary<'a> {
        let mut lines: HashMap<&str, (usize, usize)> = HashMap::new();
        let mut start: usize = 0;
        for line in whole.split_inclusive('\n') {
            let code: &str = if wording(line).is_none() { line } else { "" };
            for word in words(code).filter(|it| it.starts_with(char::is_alphabetic)) {
                lines.entry(word).or_insert((start, start)).1 = start;
            }
            start += line.len();
        }
        let equals_assigns: bool = !ASSIGNMENTS.iter().any(|it| whole.contains(it));
        Vocabulary {
            lines,
            whole,
            equals_assigns,
            has_blocks: words(whole).any(|it| is_one_of(it, "do then")),
        }
    }

    /// Whether `text` has a name that another line's code has too.
    fn has_variable(&self, text: Text) -> bool {
        let line: usize = self.whole[..text.start].rfind('\n').map_or(0, |at| at + 1);
        let is_elsewhere = |word: &str| self.lines.get(word).is_some_and(|it| *it != (line, line));
        words(text.text).any(|word| !is_one_of(word, KEYWORDS) && is_elsewhere(word))
    }

    /// Whether a line is surely no part of the trace. One that `is_apart` stands next to angle
    /// brackets, where no term can go on; one that `may_hold_result` comes after a configuration.
    pub fn is_prose(&self, line: Text, is_apart: bool, may_hold_result: bool) -> bool {
        let Some(wording) = wording(line.text) else {
            return false;
        };
        let all: Vec<&str> = words(wording).collect();
        let Some(&first) = all.first() else {
            return true;
        };
        let is_value = |it: &&str| is_one_of(it, VALUES) || it.starts_with(char::is_numeric);
        if all.iter().any(|it| is_one_of(it, "stuck"))
            || (may_hold_result && all.iter().any(is_value))
            || (self.has_variable(line) && !has_adjacent_words(wording))
        {
            return false;
        }
        if !is_apart && all.len() < 5 && CONSTRUCT_KEYWORDS.split(' ').any(|it| it == first) {
            return false;
        }
        let is_capitalised: bool = first.starts_with(char::is_uppercase);
        if is_one_of(first, KEYWORDS) {
            return is_one_of(first, "done end")
                && (is_apart || (is_capitalised && !self.has_blocks));
        }
        let is_word: bool = all.len() == 1 && first.chars().count() > 1;
        has_adjacent_words(wording)
            || wording.len() < line.text.len()
            || wording.contains([':', '.', '!', '?'])
            || (is_word && (is_apart || is_capitalised))
    }

    /// Whether a line of a term would do nothing there, as a heading, a number or a summary would not.
    pub fn has_no_effect(&self, piece: Text) -> bool {
        let has_equals: bool = piece.text.contains('=');
        let acts: bool = ASSIGNMENTS.iter().any(|it| piece.text.contains(it))
            || (has_equals && self.equals_assigns)
            || piece.text.contains(['{', '}', ';'])
            || words(piece.text)
                .any(|it| is_one_of(it, "if while let int") || ["skip", "SKIP"].contains(&it));
        !acts && (has_equals || !self.has_variable(piece))
    }
}

/// A line of words and punctuation, without the stars or dashes around it. Empty for a ruled line.
fn wording(line: &str) -> Option<&str> {
    let line: &str = line.trim();
    let inside: &str = line.trim_matches(|it: char| "*_=-–—─~` ".contains(it));
    let is_framed: bool =
        line.len() >= inside.len() + 3 && line.ends_with(&line[..line.ceil_char_boundary(1)]);
    let inside: &str = if is_framed { inside } else { line };
    let is_plain = |it: char| {
        is_in_word(it)
            || it.is_whitespace()
            || it.is_control()
            || ".,:!?\"“”()-–—/@&✓✔∎□".contains(it)
    };
    let starts_well: bool =
        inside.starts_with(|it: char| it.is_alphabetic() || "✓✔∎□".contains(it));
    ((is_framed && inside.is_empty()) || (starts_well && inside.chars().all(is_plain)))
        .then_some(inside)
}

/// Two words with only spaces between them, of which neither is a keyword, as no term has.
fn has_adjacent_words(text: &str) -> bool {
    let is_plain = |word: Option<&str>| word.is_some_and(|it| !is_one_of(it, KEYWORDS));
    let mut pairs = text.split_whitespace().zip(text.split_whitespace().skip(1));
    pairs.any(|(one, other)| {
        one.ends_with(is_in_word)
            && other.starts_with(is_in_word)
            && is_plain(words(one).next_back())
            && is_plain(words(other).next())
    })
}

/// Whether `text` starts with what looks more like a term than like words.
pub fn is_code(text: Text) -> bool {
    let end: usize = text.text.find(['[', '\n']).unwrap_or(text.text.len());
    let term: &str = text.before(end).text.trim_end_matches(['*', '/', ')', ' ']);
    let (first, rest) = text.word();
    let is_value: bool = first.text.starts_with(char::is_numeric) || is_one_of(first.text, VALUES);
    let has_operator: bool = term.contains(['+', '*', '=', '<', ';', '{', '←', '≔']);
    (has_operator || (is_value && (term == first.text || rest.text.starts_with([',', '-']))))
        && !has_adjacent_words(term)
        && scan::arrow(text.text).is_none()
}

/// Words that go on with a term, and so start none.
const CONTINUING: &str = "then else in do od done end fi endif endwhile";

const NEEDING_MORE: &str = "if then else while do let in not and or succ pred";

pub fn needs_more(text: &str) -> bool {
    let last_word: &str = &text[text.trim_end_matches(scan::is_in_word).len()..];
    let is_operator = |character: char| "+-−*×/%=<≤≥≠&|∧∨¬,;:≔←".contains(character);
    (text.ends_with(is_operator) && !text.ends_with(";;")) || is_one_of(last_word, NEEDING_MORE)
}

pub fn continues(line: Text) -> bool {
    // A `*` with no operand after it is the empty context `•`, as `--ascii` prints it.
    let is_context: bool =
        line.strip(&["*"]).is_some_and(|it| it.text.starts_with(['|', ',', ';']));
    is_one_of(line.word().0.text, CONTINUING)
        || line.text.starts_with(['+', '*', ';', ')', '}']) && !is_context
}

/// Whether a word is a value such as `true` or `skip`, in any letter case.
pub fn is_literal(word: &str) -> bool {
    is_one_of(word, VALUES)
}
