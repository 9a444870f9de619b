//! Judges a student's work: a written trace or tree, and the answers of a quiz.

mod check;
mod diagnosis;
mod doubts;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod naming;
mod notation;
mod other_rules;
mod parts;
mod paths;
mod proof;
pub mod quiz;
mod redex;
mod setting;
mod slips;
mod steps;
#[cfg(test)]
mod tests;
mod verdict;
mod walk;
mod written;

pub use proof::quiz::{Builder, Row};
pub use setting::{Assignment, Requirement, covers};
pub use verdict::{Expected, Inference, Mistake, Verdict};

use crate::syntax::{Diagnostic, Source, Span};
use setting::Setting;

/// The error is work that cannot be read, which gets no verdict.
pub fn check(source: &Source, assignment: &Assignment) -> Result<Verdict, Diagnostic> {
    let mut result: Result<Verdict, Diagnostic> = notation::judge_either_way(source, assignment);
    // The reader may put several characters in the place of one that was pasted.
    let text: &str = source.text();
    move_places(&mut result, |span| {
        Span::new(
            text.floor_char_boundary(span.range().start),
            text.ceil_char_boundary(span.range().end),
        )
    });
    result
}

/// Refuses a goal that cannot be read.
pub fn check_goal(assignment: &Assignment) -> Result<(), Diagnostic> {
    let read = |text: &str| {
        proof::goal(text, &Setting::of(assignment)?, assignment.start.is_some()).map(drop)
    };
    assignment.goal.map_or(Ok(()), read)
}

/// Also says whether the work is laid out as a tree.
fn judge(
    source: &Source,
    assignment: &Assignment,
    setting: &Setting,
) -> (Result<Verdict, Diagnostic>, bool) {
    let lexicon = written::Lexicon::new(setting, source.text());
    let must_be_tree: bool = assignment.goal.is_some() || setting.small_steps().is_none();
    let reader = written::tree::Reader::new(&lexicon);
    let as_trace = || check::judge(source, assignment, setting, &lexicon);
    let is_trace =
        || reader.layout(source, false).is_none() && as_trace().is_ok_and(|it| it.steps > 1);
    match reader.layout(source, must_be_tree) {
        Some(_) if assignment.goal.is_some() && is_trace() => {
            let message: &str = "this is a trace, and `--goal` asks for a tree";
            (Err(Diagnostic::new(Span::default(), message)), false)
        }
        Some(layout) => (proof::judge(source, layout, assignment, setting, &lexicon), true),
        None => (as_trace(), false),
    }
}

fn move_places(result: &mut Result<Verdict, Diagnostic>, moved: impl Fn(Span) -> Span) {
    let places: Vec<&mut Span> = match result {
        Ok(verdict) => {
            let notes = verdict.warnings.iter_mut().chain(&mut verdict.limit);
            let mistakes =
                (verdict.mistakes.iter_mut()).flat_map(|it| [&mut it.span, &mut it.part]);
            notes.map(|it| &mut it.span).chain(mistakes).collect()
        }
        Err(error) => vec![&mut error.span],
    };
    places.into_iter().for_each(|place| *place = moved(*place));
}
