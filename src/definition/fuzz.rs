//! What must hold of any bytes that are read as a rule file.

use super::{Definition, Notation, Problem, read};
use crate::semantics::Print;
use crate::syntax::{Source, decode};
use crate::term::{Excerpt, Signature, Term};
use std::rc::Rc;

pub fn signature(Definition { grammar, .. }: &Definition) -> Signature {
    let binders = grammar.forms.iter().map(|form| form.binders.clone());
    Signature::new(binders.collect(), grammar.sorts.len(), &grammar.productions, &[])
}

pub fn read_alone(source: Source) -> Result<(Definition, Vec<Problem>), Vec<Problem>> {
    read(&Rc::new(source), &mut |_, name| Err(format!("there is no file {name}")))
}

pub fn printed(definition: &Definition, term: &Term) -> String {
    definition.print(&Excerpt::whole(term), Print::WHOLE).to_string()
}

/// A line that starts with `//>` holds a program.
pub fn check_bytes(bytes: &[u8]) {
    let Ok(source) = decode("fuzz.rules", bytes) else {
        return;
    };
    let assert_placed = |problems: &[Problem]| {
        for Problem { source, diagnostic } in problems {
            assert!(source.text().get(diagnostic.span.range()).is_some(), "{diagnostic:?}");
        }
    };
    let definition: Definition = match read_alone(source.clone()) {
        Ok((definition, warnings)) => {
            assert_placed(&warnings);
            definition
        }
        Err(errors) => {
            assert!(!errors.is_empty());
            return assert_placed(&errors);
        }
    };
    match read_alone(Source::new("flat.rules", &definition.text())) {
        Ok((again, _)) => assert_eq!(again.rules.len(), definition.rules.len()),
        Err(errors) => panic!("{}\n{:?}", definition.text(), errors[0].diagnostic),
    }
    let (signature, sort) = (signature(&definition), definition.program_sort());
    for line in source.text().lines().filter_map(|line| line.strip_prefix("//>")) {
        let program = Source::new("program", line.split("==>").next().unwrap_or(line));
        definition.highlight(&program);
        match definition.parse(&signature, &program, sort) {
            Ok(term) => drop(printed(&definition, &term)),
            Err(error) => assert!(program.text().get(error.span.range()).is_some(), "{error:?}"),
        }
    }
}
