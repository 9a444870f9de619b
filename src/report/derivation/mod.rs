//! Proof trees: of a whole run by big steps, or of one small step.

mod bars;
mod json;
mod outline;
mod pages;
mod shape;
mod tree;

use super::typeset::Page;
use super::{Format, Settings, text};
use crate::semantics::Derivation;
use std::io::{self, Write};

pub fn write(out: &mut dyn Write, tree: &Derivation, settings: Settings) -> io::Result<()> {
    if let Some(page) = Page::of(settings) {
        pages::write(out, tree, page)?;
    } else if settings.format == Format::Json {
        json::write(out, tree)?;
    } else if let Some(lines) = bars::draw(tree, settings) {
        text::write(out, lines)?;
    } else {
        outline::write(out, tree, settings)?;
    }
    out.flush()
}

enum Visit<'a> {
    Enter(&'a Derivation),
    Leave(&'a Derivation),
}

/// Depth first and without recursion, since a loop's tree is as deep as it has iterations.
fn walk(root: &Derivation) -> impl Iterator<Item = Visit<'_>> {
    let mut pending: Vec<Visit> = vec![Visit::Enter(root)];
    std::iter::from_fn(move || {
        let visit: Visit = pending.pop()?;
        if let Visit::Enter(node) = visit {
            pending.push(Visit::Leave(node));
            pending.extend(node.premises.iter().rev().map(Visit::Enter));
        }
        Some(visit)
    })
}
