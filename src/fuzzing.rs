//! What the targets in `fuzz/` call. Each takes any bytes, and panics only if whilst is at fault.

use crate::lang::kernel::{Reading, Surface};
use crate::lang::{LANGUAGES, boolint, simpl, while_};
use crate::report::diagnostic::{Severity, render};
use crate::semantics::{Language, Options, Pause, Print, Status};
use crate::syntax::{Diagnostic, Source, Span, decode};

pub use crate::exercise::fuzz::check_bytes as trace;

/// The first byte picks a language and a rule set; the rest is a file to read, colour, print and step.
pub fn read(bytes: &[u8]) {
    let Some((language, options, source)) = program(bytes) else {
        return;
    };
    let colours = language.highlight(&source);
    assert!(colours.is_sorted_by(|one, next| one.0.end <= next.0.start));
    colours
        .iter()
        .for_each(|&(span, _)| assert_within(&source, span));
    match language.name() {
        "while" => assert_reads_back(&while_::Syntax, &source),
        "simpl" => assert_reads_back(&simpl::Syntax, &source),
        "boolint" => assert_reads_back(&boolint::Syntax, &source),
        _ => {}
    }
    let program = match language.load(&source, &options) {
        Ok(program) => program,
        Err(error) => return assert_shown(&source, &error),
    };
    program
        .warnings()
        .iter()
        .for_each(|warning| assert_shown(&source, warning));
    let mut machine = program.start();
    for step in 1..=24 {
        machine.term(Print::LINE);
        machine.derivation(2);
        machine
            .span()
            .into_iter()
            .for_each(|span| assert_within(&source, span));
        match machine.status() {
            Status::Running => machine.advance(step, Pause::NEVER),
            Status::Stuck(stuck) => return assert_within(&source, stuck.span),
            _ => return,
        };
    }
}

fn program(bytes: &[u8]) -> Option<(&'static dyn Language, Options, Source)> {
    let (&choice, file) = bytes.split_first()?;
    let language: &dyn Language = LANGUAGES[usize::from(choice) % LANGUAGES.len()];
    let rules = language
        .rule_sets()
        .get(usize::from(choice) / LANGUAGES.len() % 8);
    let options = Options {
        rules: rules.iter().map(|set| set.name).collect(),
        ..Options::default()
    };
    options.input.supply("3 1 4");
    options.input.close();
    Some((language, options, decode("fuzz", file).ok()?))
}

fn assert_within(source: &Source, span: Span) {
    assert!(
        source.text().get(span.range()).is_some(),
        "{span:?} is not in the text"
    );
}

fn assert_shown(source: &Source, diagnostic: &Diagnostic) {
    assert_within(source, diagnostic.span);
    let coloured: String = render(source, diagnostic, Severity::Error);
    let text: String = anstream::adapter::strip_str(&coloured).to_string();
    assert!(
        !text.contains(|c: char| c.is_control() && c != '\n'),
        "{text:?}"
    );
}

fn assert_reads_back(surface: &dyn Surface, source: &Source) {
    let Ok(file) = surface.read(source, Reading::Program) else {
        return;
    };
    let reading = Reading::Decided {
        equals_assigns: file.equals_assigns,
    };
    for print in [Print::WHOLE, Print::JSON] {
        let text: String = file.notation.print(&file.term, print, &[]).to_string();
        match surface.read(&Source::new("printed", &text), reading) {
            Ok(again) => assert!(again.term == file.term, "{text} is another term"),
            Err(error) => panic!("{text}: {error:?}"),
        }
    }
}
