//! Warnings about programs that can be read, but likely not as they were meant.

use super::pairing::Pairs;
use super::tokens::Tokens;
use crate::lang::kernel::Term;
use crate::syntax::{Diagnostic, Source};

pub fn in_tokens(_: &Tokens<'_>, _: &Pairs) -> Vec<Diagnostic> {
    Vec::new()
}

pub fn in_term(_: &Source, _: &Term, _: &mut Vec<Diagnostic>) {}
