mod choices;
mod courses;
mod goals;
mod hoare;
mod misreadings;
mod mistakes;
mod open_rules;
mod properties;
mod quiz;
mod slips;
mod spellings;
mod tree_properties;
mod trees;
mod verdicts;

use super::{Assignment, Verdict};
use crate::definition;
use crate::lang::rule_file::RuleLanguage;
use crate::lang::{AnyLanguage, LANGUAGES};
use crate::machine::RuleProgram;
use crate::semantics::Options;
use crate::syntax::{Diagnostic, Source};
use std::rc::Rc;

/// A built-in language and its rule sets, as in `while direct-not strict-and`; or the text of a rule file.
fn setting(words: &'static str) -> (AnyLanguage, Options) {
    if words.contains('\n') {
        let file = Rc::new(Source::new("test.rules", words));
        let definition = match definition::read(&file, &mut |_, name| Err(name.to_owned())) {
            Ok((definition, _)) => definition,
            Err(errors) => panic!("{:?}", errors[0].diagnostic),
        };
        let language = RuleLanguage::new(definition, false, Vec::new(), Vec::new());
        return (AnyLanguage::Defined(Rc::new(language)), Options::default());
    }
    let mut words = words.split(' ');
    let name = words.next().unwrap();
    let language = *LANGUAGES.iter().find(|it| it.name() == name).unwrap();
    (AnyLanguage::BuiltIn(language), Options { rules: words.collect(), ..Options::default() })
}

fn start(words: &'static str, program: &str) -> RuleProgram {
    let (language, options) = setting(words);
    let read = language.rules().unwrap().read(&Source::new("program", program), &options);
    read.unwrap_or_else(|error| panic!("{program}: {error:?}"))
}

fn assignment(words: &'static str) -> Assignment<'static> {
    let (language, options) = setting(words);
    Assignment {
        language,
        options,
        start: None,
        goal: None,
        required: &[],
        all: false,
        max_steps: 20_000,
    }
}

fn judge(assignment: &Assignment, trace: &str) -> (Source, Result<Verdict, Diagnostic>) {
    let source = Source::new("trace", trace);
    let verdict = super::check(&source, assignment);
    (source, verdict)
}

/// The verdict in a few words: `3 complete`, `line 2 wrong-store` or `2:5 unreadable: why`.
fn brief(assignment: &Assignment, trace: &str) -> String {
    let (source, verdict) = judge(assignment, trace);
    let verdict = match verdict {
        Ok(verdict) => verdict,
        Err(error) => {
            let at = source.position(error.span.start);
            return format!("{}:{} unreadable: {}", at.line, at.column, error.message);
        }
    };
    let mistakes = verdict.mistakes.iter().map(|it| (it.span, it.kind.name()));
    let found: Vec<String> = mistakes
        .chain(verdict.limit.map(|limit| (limit.span, "limit")))
        .map(|(span, kind)| format!("line {} {kind}", source.line_of(span.start)))
        .collect();
    match (found.is_empty(), verdict.complete) {
        (true, true) => format!("{} complete", verdict.steps),
        (true, false) => format!("{} so far", verdict.steps),
        (false, _) => found.join(", "),
    }
}

/// Reports every case that fails, not only the first.
#[track_caller]
fn check_all(assignment: &Assignment, cases: &[(&str, &str)]) {
    let failures: Vec<String> = cases
        .iter()
        .map(|&(trace, expected)| (trace, expected, brief(assignment, trace)))
        .filter(|(_, expected, found)| found != expected)
        .map(|(trace, expected, found)| {
            format!("{trace}\n  expected {expected}\n  found    {found}")
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
