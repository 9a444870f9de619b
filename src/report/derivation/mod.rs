//! Proof trees: of a whole run by big steps, or of one small step.

mod bars;
mod html;
mod json;
mod outline;
mod pages;
mod shape;
mod tree;
mod walk;

pub use html::{About, write as write_page};

use super::typeset::Page;
use super::{Format, Settings, text};
use crate::semantics::{Derivation, Phrase, Print, Rule, Token};
use std::io::{self, Write};
use walk::{Visit, walk};

pub use shape::Shape;

/// With `spells_out`, JSON has each whole judgement and its results too.
pub fn write(
    out: &mut dyn Write,
    tree: &Derivation,
    settings: Settings,
    spells_out: bool,
) -> io::Result<()> {
    if let Some(page) = Page::of(settings) {
        pages::write(out, tree, page)?;
    } else if settings.format == Format::Html {
        html::write(out, tree, About::default(), settings)?;
    } else if settings.format == Format::Json {
        json::write(out, tree, spells_out)?;
    } else if let Some(lines) = bars::draw(tree, settings) {
        text::write(out, lines)?;
    } else {
        outline::write(out, tree, settings)?;
    }
    out.flush()
}

/// A tree with `?` for each result and each rule's name. As text it is an outline, which stays in line as it is filled in.
pub fn write_worksheet(
    out: &mut dyn Write,
    tree: &mut Derivation,
    settings: Settings,
) -> io::Result<()> {
    static BLANK: Rule = Rule::new("?", &[], "");
    let mut pending: Vec<&mut Derivation> = vec![tree];
    while let Some(node) = pending.pop() {
        (node.rule, node.complete) = (&BLANK, false);
        // A side condition would give its result away.
        (node.conditions, node.failed_premise) = (Vec::new(), None);
        (node.judgement.result, node.judgement.after) = (None, None);
        pending.extend(&mut node.premises);
    }
    match Page::of(settings) {
        Some(page) => pages::write(out, tree, page)?,
        None if settings.format == Format::Html => {
            html::write(out, tree, About::default(), settings)?
        }
        None => outline::write(out, tree, settings)?,
    }
    out.flush()
}

/// Whether its terms come to more than `most` symbols. Each level of a deep term repeats those inside
/// it, so a tree of few nodes can be vast.
pub fn is_longer_than(tree: &Derivation, most: u64) -> bool {
    let weight = |token: &Token| match token {
        Token::Word(_, word) => 1 + word.len() as u64 / 8,
        Token::Space | Token::Break => 1,
        _ => 0,
    };
    let length =
        |phrase: &Phrase| -> u64 { phrase.doc(Print::WHOLE).tokens.iter().map(weight).sum() };
    let mut total: u64 = 0;
    walk(tree).any(|visit| {
        if let Visit::Enter(Derivation { judgement, .. }) = visit {
            total += match &judgement.declared {
                Some(declared) => length(&declared.left) + length(&declared.right),
                None => length(&judgement.term) + judgement.result.as_ref().map_or(0, length),
            };
        }
        total > most
    })
}

#[cfg(test)]
mod tests {
    use crate::lang::LANGUAGES;
    use crate::semantics::Options;
    use crate::syntax::Source;

    #[test]
    fn length_counts_every_level_of_a_term() {
        let program = LANGUAGES[0].load(&Source::new("", "1 + 2 + 3"), &Options::default());
        let tree = program.unwrap().big_steps().unwrap().big_step(100).tree.unwrap();
        // Terms of 9, 5, 1, 1 and 1 symbols, and a value for each.
        assert!(super::is_longer_than(&tree, 21));
        assert!(!super::is_longer_than(&tree, 22));
    }
}
