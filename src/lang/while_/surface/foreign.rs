//! Words that are names to WHILE, but that were meant as keywords or as a comment.

use super::tokens::{Kind, Tokens};
use crate::semantics::closest;
use crate::syntax::{Diagnostic, Span, quoted};
use std::collections::HashSet;

/// What other languages have: the words, what they make, and what to write instead.
const CONSTRUCTS: [(&[&str], &str, &str); 14] = [
    (
        &[
            "print", "println", "printf", "write", "writeln", "output", "put", "display",
        ],
        "output",
        "assign the value to a variable: the final store is shown",
    ),
    (
        &["read", "readln", "input", "scanf", "get"],
        "input",
        "give a variable its first value with `--set x=3`",
    ),
    (
        &["try", "catch", "finally", "throw", "raise", "except"],
        "exceptions",
        "test for the failure with `if`",
    ),
    (
        &["for", "foreach"],
        "`for` loops",
        "write `i := 1; while i <= n do (…; i := i + 1)`",
    ),
    (
        &["repeat", "until", "loop"],
        "`repeat` loops",
        "write the body once, and then `while not c do` with the body again",
    ),
    (
        &[
            "proc",
            "procedure",
            "def",
            "function",
            "func",
            "fn",
            "void",
            "call",
            "return",
        ],
        "procedures",
        "write the body out where it is called",
    ),
    (
        &["break", "continue", "goto", "abort", "exit", "halt"],
        "jumps",
        "set a variable that the loop's condition tests",
    ),
    (
        &["begin"],
        "`begin` blocks",
        "group statements with `( … )` or `{ … }`",
    ),
    (
        &[
            "var", "local", "newvar", "const", "bool", "boolean", "integer", "long", "float",
        ],
        "declarations",
        "assign to the variable, as in `x := 0`; it needs no declaration",
    ),
    (
        &["elif", "elsif", "elseif"],
        "`elif` branches",
        "write `else if`",
    ),
    (
        &["switch", "case", "match"],
        "`case` statements",
        "write `if … then … else if …`",
    ),
    (
        &[
            "assert",
            "assume",
            "invariant",
            "requires",
            "ensures",
            "havoc",
        ],
        "assertions",
        "make it a comment with `//`, or stop where it fails with the debugger's `break if`",
    ),
    (
        &["par", "spawn", "thread", "await"],
        "threads",
        "run the parts one after the other, with `;`",
    ),
    (
        &["array", "new"],
        "arrays",
        "use a variable for each element; Lama has arrays (`--lang lama`)",
    ),
];

/// Keywords of the other languages that whilst reads.
const LANGUAGES: [(&[&str], &str, &str); 3] = [
    (&["let"], "SimPL", "simpl"),
    (&["succ", "pred", "iszero"], "BoolInt*", "boolint"),
    (&["fun", "infix", "infixl", "infixr"], "Lama", "lama"),
];

const KEYWORDS: [&str; 16] = [
    "if", "then", "else", "while", "do", "end", "od", "done", "fi", "endif", "endwhile", "not",
    "and", "or", "skip", "int",
];

/// The error for a name that is another language's keyword.
pub fn unsupported(tokens: &Tokens<'_>, index: usize) -> Option<Diagnostic> {
    let word: &str = tokens.text(index);
    let is_among = |words: &[&str]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
    if tokens.kind(index) != Kind::Name || tokens.kind(index + 1).assigns() {
        return None;
    }
    let (message, hint): (String, String) =
        match LANGUAGES.iter().find(|(words, ..)| is_among(words)) {
            Some((_, title, name)) => (
                format!("`{word}` is unsupported in WHILE: this looks like {title}"),
                format!("pass `--lang {name}`, or give the file the extension `.{name}`"),
            ),
            None => {
                let (_, construct, instead) =
                    CONSTRUCTS.iter().find(|(words, ..)| is_among(words))?;
                (
                    format!("`{word}` is unsupported: WHILE has no {construct}"),
                    (*instead).to_owned(),
                )
            }
        };
    Some(Diagnostic::new(tokens[index].span, message).with_hint(hint))
}

/// The error for a name that is a slip for one of `keywords`, and that the file never assigns.
pub fn misspelled(
    tokens: &Tokens<'_>,
    index: usize,
    keywords: &[&'static str],
) -> Option<Diagnostic> {
    let word: &str = tokens.text(index);
    let keyword: &str = meant(word, keywords).filter(|_| tokens.kind(index) == Kind::Name)?;
    let is_assigned = |other: usize| tokens.kind(other + 1).assigns() && tokens.text(other) == word;
    if (0..tokens.list.len()).any(is_assigned) {
        return None;
    }
    let case: &str = match word.eq_ignore_ascii_case(keyword) {
        true => ": keywords are in lower case",
        false => "",
    };
    let message = format!("{} is not a keyword", quoted(word));
    Some(Diagnostic::new(tokens[index].span, message).with_hint(format!("write `{keyword}`{case}")))
}

/// The error in place of `error` if another language's comment starts earlier on its line, since any words may follow that.
pub fn comment_or(tokens: &Tokens<'_>, error: Diagnostic) -> Diagnostic {
    const ENOUGH_BYTES: usize = 80;
    let line: Span = tokens
        .source
        .line_span(tokens.source.line_of(error.span.start));
    let opener = |index: usize| {
        let (start, before) = (tokens[index].span.start as usize, tokens.before(index));
        let rest: &str = tokens.source.text().get(start..line.end as usize)?;
        let starts_statement: bool = matches!(tokens.kind(before), Kind::Semicolon | Kind::End);
        let sign: &str = match rest.as_bytes() {
            [b'-', b'-', ..] => "--",
            [b'%', ..] if starts_statement || tokens[index].starts_line => "%",
            _ => return None,
        };
        // One word may be an operand, as in `x -- y`, but two are prose.
        let is_word =
            |word: &str| word.starts_with(char::is_alphabetic) && Kind::of_word(word) == Kind::Name;
        let opening: &str = &rest[sign.len()..rest.floor_char_boundary(ENOUGH_BYTES)];
        let words = opening.split_whitespace().take(2);
        let is_prose: bool = words.filter(|word| is_word(word)).count() == 2;
        (starts_statement || is_prose).then_some((sign, Span::new(start, start + sign.len())))
    };
    let first: usize = tokens
        .list
        .partition_point(|token| token.span.start < line.start);
    let earlier = (first..tokens.list.len())
        .take_while(|&index| tokens[index].span.start <= error.span.start);
    match earlier.filter_map(opener).next() {
        Some((sign, span)) => Diagnostic::new(span, format!("`{sign}` starts no comment in WHILE"))
            .with_hint("a comment starts with `//` or `#`"),
        None => error,
    }
}

fn meant(word: &str, keywords: &[&'static str]) -> Option<&'static str> {
    let exact = keywords
        .iter()
        .find(|keyword| keyword.eq_ignore_ascii_case(word));
    let near = || closest(word, keywords.iter().copied()).filter(|_| !KEYWORDS.contains(&word));
    exact
        .copied()
        .or_else(near)
        .filter(|&keyword| keyword != word)
}

/// The first name that stands alone as a statement, is used in no other way, and was meant as a
/// keyword. Nothing else would refuse it, and the program would run as another.
pub fn lone_keyword(tokens: &Tokens<'_>) -> Option<Diagnostic> {
    const NEED_NO_OPERAND: [&str; 11] = [
        "try", "catch", "finally", "repeat", "loop", "begin", "break", "continue", "return",
        "abort", "halt",
    ];
    const END_A_BODY: [&str; 7] = ["else", "end", "od", "done", "fi", "endif", "endwhile"];
    let is_lone = |index: usize| {
        let (before, after) = (tokens.kind(tokens.before(index)), tokens[index + 1]);
        let starts: bool = matches!(
            before,
            Kind::End | Kind::Semicolon | Kind::Then | Kind::Else | Kind::Do
        ) || tokens.text(tokens.before(index)) == "{"
            || (before.ends_operand() && (tokens[index].starts_line || before == Kind::Close));
        let ends: bool = matches!(after.kind, Kind::Semicolon | Kind::Else | Kind::Closer)
            || matches!(tokens.text(index + 1), "{" | "}")
            || (after.starts_line && !after.kind.is_infix() && !after.kind.assigns());
        starts && ends && tokens.list.len() > 2
    };
    let names = || (0..tokens.list.len()).filter(|&index| tokens.kind(index) == Kind::Name);
    let mut lone = names().filter(|&index| is_lone(index)).peekable();
    lone.peek()?;
    let mut seen: HashSet<&str> = names()
        .filter(|&index| !is_lone(index))
        .map(|index| tokens.text(index))
        .collect();
    let first_body: Option<usize> = tokens
        .list
        .iter()
        .position(|token| matches!(token.kind, Kind::Then | Kind::Do));
    lone.filter(|&index| seen.insert(tokens.text(index)))
        .take(1000)
        .find_map(|index| {
            let could_end_body: bool = tokens[index].starts_line
                && first_body.is_some_and(|first| first + 1 < index)
                && tokens.kind(index - 1) != Kind::Else;
            match NEED_NO_OPERAND
                .iter()
                .any(|word| word.eq_ignore_ascii_case(tokens.text(index)))
            {
                true => unsupported(tokens, index),
                false if could_end_body => misspelled(tokens, index, &END_A_BODY),
                false => None,
            }
        })
}
