//! The spelling that a file's terms are printed in: for each choice, the first that the file makes.

use super::dialect::Dialect;
use super::pairing::Pairs;
use super::tokens::{Kind, Tokens};
use crate::lang::surface::{Body, CLOSERS, Spelling};

/// `not`, `and` and `or` as they go together, so that a file with one gets the others to match.
const CONNECTIVES: [[&str; 3]; 5] = [
    ["not", "and", "or"],
    ["!", "&&", "||"],
    ["¬", "∧", "∨"],
    ["~", "&&", "||"],
    ["!", "&", "||"],
];

pub fn of(tokens: &Tokens<'_>, dialect: &Dialect, pairs: &Pairs) -> Spelling {
    let mut spelling = Spelling {
        upper_case: dialect.upper_case,
        equals_assigns: dialect.equals_assigns,
        braces: (0..tokens.list.len()).any(|index| tokens.text(index) == "{"),
        has_closers: true,
        ..Spelling::CORE
    };
    let mut assign: Option<&'static str> = None;
    // For each of `not`, `and` and `or`, the row of `CONNECTIVES` that has its spelling.
    let mut rows: [Option<usize>; 3] = [None; 3];
    for index in 0..tokens.list.len() {
        let word: &str = tokens.text(index);
        match tokens.kind(index) {
            Kind::Equals if pairs.assigning_equals.binary_search(&index).is_ok() => {
                assign = assign.or(dialect.equals_assigns.then_some("="));
            }
            Kind::Assign => assign = assign.or(among(&[":=", "≔", "←"], word)),
            Kind::Update => spelling.note_operator(word.trim_end_matches('=')),
            Kind::Connective if pairs.prefixes.binary_search(&index).is_ok() => {}
            Kind::Minus | Kind::Equals => spelling.note_operator(word),
            Kind::Operator | Kind::Connective | Kind::Not => {
                spelling.note_operator(word);
                for (column, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.is_none()) {
                    *row = CONNECTIVES
                        .iter()
                        .position(|row| row[column].eq_ignore_ascii_case(word));
                }
            }
            _ => {}
        }
    }
    spelling.assign = assign.unwrap_or(":=");
    let [_, and, or] = rows;
    let word = |column: usize| {
        rows[column]
            .or(and)
            .or(or)
            .map(|row| CONNECTIVES[row][column])
    };
    spelling.not = word(0).unwrap_or("not");
    (spelling.and, spelling.or) = (word(1), word(2));

    let loops: Option<Body> = body_of(Kind::While, tokens, pairs);
    spelling.loops = loops.unwrap_or(Body::Bare);
    spelling.conditionals = body_of(Kind::If, tokens, pairs).unwrap_or(match spelling.loops {
        Body::Closed("end") => Body::Closed("end"),
        Body::Closed("endwhile") => Body::Closed("endif"),
        Body::Closed(_) => Body::Closed("fi"),
        Body::Bare => Body::Open,
        same => same,
    });
    spelling
}

fn among(spellings: &[&'static str], word: &str) -> Option<&'static str> {
    let found = spellings
        .iter()
        .find(|spelling| spelling.eq_ignore_ascii_case(word));
    found.copied()
}

/// How the file's first `if` or first `while` sets off its body.
fn body_of(kind: Kind, tokens: &Tokens<'_>, pairs: &Pairs) -> Option<Body> {
    let mut heads = pairs.heads.iter();
    let &(opener, word) = heads.find(|&&(opener, _)| tokens.kind(opener) == kind)?;
    let mut partners = pairs.partners.iter();
    let closer =
        partners.find(|&&(of, partner)| of == opener && tokens.kind(partner) == Kind::Closer);
    let closer: Option<&str> = closer.and_then(|&(_, closer)| among(&CLOSERS, tokens.text(closer)));
    Some(match (closer, tokens.kind(word)) {
        (Some(closer), _) => Body::Closed(closer),
        (None, Kind::Then | Kind::Do) => Body::Open,
        _ if tokens.text(word) == "{" => {
            Body::Braced(tokens[opener + 1].partner as usize + 1 == word)
        }
        _ => Body::Bare,
    })
}
