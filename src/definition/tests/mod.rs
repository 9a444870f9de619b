mod limits;
mod mistakes;
mod programs;
mod seeded;

use super::fuzz::{printed, read_alone, signature};
use super::{Definition, Problem};
use crate::syntax::{Diagnostic, Source};
use std::fs;

fn described(source: &Source, diagnostic: &Diagnostic) -> String {
    let at = source.position(diagnostic.span.start);
    let hint: String = diagnostic.hint.iter().map(|hint| format!("  {hint}\n")).collect();
    format!("{}:{} {}\n{hint}", at.line, at.column, diagnostic.message)
}

fn listed(problems: &[Problem]) -> String {
    problems.iter().map(|it| described(&it.source, &it.diagnostic)).collect()
}

#[track_caller]
fn definition(text: &str) -> Definition {
    match read_alone(Source::new("test.rules", text)) {
        Ok((definition, _)) => definition,
        Err(errors) => panic!("{}", listed(&errors)),
    }
}

/// The program as it is printed, or its error.
fn reprinted(definition: &Definition, program: &str) -> String {
    let source = Source::new("program", program);
    match definition.parse(&signature(definition), &source, definition.program_sort()) {
        Ok(term) => printed(definition, &term) + "\n",
        Err(error) => described(&source, &error),
    }
}

/// The files in `tests/rules/`.
fn samples() -> Vec<String> {
    let folders = ["tests/rules", "tests/rules/v1"].map(|folder| fs::read_dir(folder).unwrap());
    let mut paths: Vec<_> =
        folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "rules"));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}
