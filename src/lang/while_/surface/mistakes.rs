//! What to tell someone whose program cannot be read.

use super::pairing::Pairs;
use super::tokens::Tokens;
use crate::syntax::{Diagnostic, quoted};

/// Why the token in hand cannot stand where it does. Numbers are indices of tokens.
#[derive(Clone, Copy, Debug)]
pub enum Mistake {
    MissingOperand,
    /// Two operands in a row.
    MissingSeparator,
    /// This `if` or `while` has no `then` or `do`.
    MissingBodyWord(usize),
    Unclosed(usize),
    Unopened,
    WrongBracket(usize),
    /// What is assigned to is not a name.
    Target,
    Declaration,
    Stray,
    TooDeep,
}

pub fn explain(
    mistake: Mistake,
    index: usize,
    _: usize,
    tokens: &Tokens<'_>,
    _: &Pairs,
) -> Diagnostic {
    let found: String = quoted(tokens.text(index));
    let (at, message): (usize, String) = match mistake {
        Mistake::MissingOperand => (index, format!("expected an expression, found {found}")),
        Mistake::MissingSeparator => (index, format!("expected `;` or an operator, found {found}")),
        Mistake::MissingBodyWord(_) => (index, format!("expected `then` or `do`, found {found}")),
        Mistake::Unclosed(opener) | Mistake::WrongBracket(opener) => {
            (opener, "this is never closed".to_owned())
        }
        Mistake::TooDeep => return Diagnostic::too_deep(tokens[index].span),
        _ => (index, format!("{found} cannot stand here")),
    };
    Diagnostic::new(tokens[at].span, message)
}
