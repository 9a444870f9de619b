use super::{definition, printed, samples, signature};
use crate::definition::fuzz::check_bytes;
use crate::definition::{Definition, library};
use crate::seeded::for_all;
use crate::syntax::{Source, Span};
use crate::term::{Origin, Shape, Signature, SortId, Term};
use proptest::collection::vec;
use proptest::prelude::any;

/// Nothing if the choices lead to what no program has, or run out.
fn generate(
    definition: &Definition,
    signature: &Signature,
    sort: SortId,
    depth: usize,
    choices: &mut dyn Iterator<Item = usize>,
) -> Option<Term> {
    let is_small =
        |shape: &&Shape| !matches!(shape, Shape::Form(_, operands) if !operands.is_empty());
    let mut shapes: Vec<&Shape> = definition
        .syntax
        .sorts
        .shapes(sort)
        .filter(|shape| **shape != Shape::Sort(SortId::LOCATION))
        .collect();
    if depth == 0 && shapes.iter().any(is_small) {
        shapes.retain(is_small);
    }
    let choice: usize = choices.next()?;
    match *shapes.get(choice % shapes.len().max(1))? {
        Shape::Sort(SortId::NAME) => {
            Some(Term::name(["p", "q"][choice / 100 % 2], Span::default()))
        }
        Shape::Sort(SortId::STRING) => Some(Term::string("a\"b".to_owned())),
        Shape::Sort(leaf) => {
            Some(Term::small((choice / 100 % 3) as i64 - i64::from(*leaf == SortId::INTEGER)))
        }
        Shape::Literal(literal) => Some(literal.clone()),
        Shape::Map { .. } | Shape::Both(..) => None,
        Shape::Form(form, operands) => {
            let kids = operands.iter().map(|&sort| {
                generate(definition, signature, sort, depth.saturating_sub(1), choices)
            });
            Some(signature.node(
                *form,
                kids.collect::<Option<_>>()?,
                Span::default(),
                Origin::Written,
            ))
        }
    }
}

#[test]
fn printed_terms_read_back() {
    let built_in = ["simpl", "boolint", "nielson", "while-array", "while-proc"]
        .map(|name| format!("extends {name}"));
    let mut faults: Vec<String> = Vec::new();
    for text in samples().into_iter().chain(built_in) {
        let definition: Definition = definition(&text);
        let (signature, sort) = (signature(&definition), definition.program_sort());
        let found = std::cell::RefCell::new(Vec::new());
        for_all(100, vec(0..1000usize, 200), |choices| {
            if let Some(term) = generate(&definition, &signature, sort, 3, &mut choices.into_iter())
            {
                let text: String = printed(&definition, &term);
                match definition.parse(&signature, &Source::new("printed", &text), sort) {
                    Ok(again) if again == term => {}
                    other => found
                        .borrow_mut()
                        .push(format!("{text}: {:?}", other.err().map(|error| error.message))),
                }
            }
        });
        found.borrow_mut().sort_by_key(String::len);
        faults.extend(found.into_inner().into_iter().take(3));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_flattened_file_is_the_same_definition() {
    let alone = library::names()
        .filter(|name| !name.starts_with("statements-") && *name != "eta")
        .map(|name| format!("extends {name}"));
    for text in samples().into_iter().chain(alone) {
        let first: Definition = definition(&text);
        let again: Definition = definition(&first.text());
        assert_eq!(again.text(), first.text());
        let shown = |definition: &Definition| {
            definition.rules.iter().map(|rule| rule.shown).collect::<Vec<_>>()
        };
        assert_eq!(shown(&again), shown(&first));
    }
}

/// Each edit deletes a few characters, or puts in a few from elsewhere in the file.
#[test]
fn damaged_files_never_panic() {
    let samples: Vec<Vec<char>> = samples().iter().map(|text| text.chars().collect()).collect();
    let cases: u32 = std::env::var("WHILST_CASES").map_or(150, |cases| cases.parse().unwrap());
    for_all(cases, (0..samples.len(), vec(any::<(u16, u16, u8)>(), 1..4)), |(sample, edits)| {
        let mut text: Vec<char> = samples[sample].clone();
        for (at, from, length) in edits {
            // Declarations come first, and a slip in one has the most effect.
            let place = |number: u16| {
                usize::from(number) % (text.len() / (1 + usize::from(length / 128) * 2))
            };
            let stretch = |start: usize| start..text.len().min(start + 1 + usize::from(length % 8));
            let (at, from) = (stretch(place(at)), stretch(place(from)));
            match length / 8 % 2 {
                0 => drop(text.drain(at)),
                _ => drop(text.splice(at.start..at.start, text[from].to_vec())),
            }
        }
        check_bytes(String::from_iter(text).as_bytes());
    });
}
