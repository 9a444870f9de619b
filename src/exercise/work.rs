//! Tells a trace from a tree, and has it judged as what it is.

use super::setting::{Assignment, Setting};
use super::verdict::Verdict;
use super::written::{self, Question};
use super::{check, proof};
use crate::syntax::{Diagnostic, Source, Span};

/// Refuses a goal that cannot be read.
pub fn check_goal(assignment: &Assignment) -> Result<(), Diagnostic> {
    let read = |text: &str| {
        let setting = Setting::of(assignment)?;
        let read = written::read_goal(text, &setting, assignment.start.is_some());
        read.map(drop).map_err(|error| written::lacks_tree(text, &setting).unwrap_or(error))
    };
    assignment.goal.map_or(Ok(()), read)
}

/// Reads the goal of an assignment as a question for the rules.
pub fn read_question(assignment: &Assignment) -> Result<Question, Diagnostic> {
    // Where the rules are an algorithm for a `?` among the inputs, that is a result like any other.
    let is_algorithm = |it: &Setting| !it.engine.definition.rules.iter().any(|it| it.is_open());
    let setting: Setting = match Setting::of(assignment).ok().filter(is_algorithm) {
        Some(setting) => setting,
        None => Setting::of(&Assignment { goal: None, ..assignment.clone() })?,
    };
    Question::read(assignment.goal.unwrap_or_default(), &setting)
}

/// Judges the work, and says whether it is laid out as a tree.
pub fn judge(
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
