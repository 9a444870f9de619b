//! Holds back a verdict that may rest on a misreading.

use super::verdict::{Mistake, MistakeKind, Verdict};
use super::written::{Line, Misreading, Written, is_literal};
use crate::syntax::Diagnostic;
use std::collections::HashSet;
use std::ops::Range;

/// The verdict without its doubtful mistakes, or the doubt if that is about the first.
///
/// With `is_set`, the rules come from the exercise, and no `whilst:` comment has a say.
pub fn weigh(mut verdict: Verdict, written: &Written, is_set: bool) -> Result<Verdict, Diagnostic> {
    let doubt = |mistake: &Mistake| {
        let settings = || noted(written, Misreading::Settings, 0..u32::MAX).filter(|_| !is_set);
        about(mistake, written).or_else(settings)
    };
    let (first, last): (&Line, &Line) = (&written.lines[0], &written.lines[verdict.steps]);
    let found: Option<Diagnostic> = match verdict.mistakes.first() {
        Some(mistake) => doubt(mistake),
        // A step that is hidden at either end leaves no gap that would show.
        None => {
            let before = noted(written, Misreading::Hidden, 0..first.stated.span.start);
            let after = noted(written, Misreading::Hidden, last.stated.span.end..u32::MAX);
            (before.filter(|_| first.has_arrow)).or(after.filter(|_| !verdict.complete))
        }
    };
    verdict.mistakes.retain(|mistake| doubt(mistake).is_none());
    found.map_or(Ok(verdict), Err)
}

fn noted(written: &Written, about: Misreading, places: Range<u32>) -> Option<Diagnostic> {
    let doubts = &written.notes.doubts;
    let from: usize =
        doubts.partition_point(|it| (it.about, it.error.span.start) < (about, places.start));
    let doubt = doubts.get(from)?;
    (doubt.about == about && doubt.error.span.start < places.end).then(|| doubt.error.clone())
}

fn about(mistake: &Mistake, written: &Written) -> Option<Diagnostic> {
    let lines: &[Line] = &written.lines;
    let index: usize =
        lines.partition_point(|it| it.stated.span.start <= mistake.span.start).checked_sub(1)?;
    let (before, line): (&Line, &Line) = (&lines[index.saturating_sub(1)], &lines[index]);
    let gap: Range<u32> = match mistake.kind {
        MistakeKind::WrongRule | MistakeKind::MissingRule | MistakeKind::MultipleSteps => {
            return None;
        }
        MistakeKind::SkippedSteps | MistakeKind::OtherRules | MistakeKind::WrongCount => {
            before.stated.span.end..line.stated.span.start
        }
        MistakeKind::Incomplete | MistakeKind::NotStuck => line.stated.span.end..u32::MAX,
        MistakeKind::WrongStart => 0..line.stated.span.start,
        _ => 0..0,
    };
    let is_past_end: bool =
        matches!(mistake.kind, MistakeKind::StepFromValue | MistakeKind::StepFromStuck);
    let is_new_trace: bool = is_past_end && starts_judgement(lines, index);
    noted(written, Misreading::Hidden, gap)
        .or_else(|| {
            noted(written, Misreading::Extra, before.stated.span.start..line.stated.span.end)
        })
        .or_else(|| capital(before, line))
        .or_else(|| capital(line, before))
        .or_else(|| new_word(written, line))
        .or_else(|| {
            let error = Diagnostic::new(
                line.stated.span,
                "another trace starts here, after one that has ended",
            );
            is_new_trace.then(|| {
                error.with_hint("keep one trace in a file, and leave out the premises of its steps")
            })
        })
}

/// Whether a line that no arrow leads to stands between two that arrows do.
pub fn starts_judgement(lines: &[Line], index: usize) -> bool {
    let arrows = lines.get(index.wrapping_sub(1)..index + 2).unwrap_or_default();
    arrows.iter().map(|it| it.has_arrow).eq([true, false, true])
}

/// No step brings in a name, so one that the program lacks is a slip or a remark, as in `→ done`.
fn new_word(written: &Written, line: &Line) -> Option<Diagnostic> {
    let first: &Line = &written.lines[0];
    if !line.stated.parts.maps.is_empty() || line.is_bracketed {
        return None;
    }
    let known: HashSet<&str> = first.variables().map(|(name, _)| name).collect();
    let (word, span) = line.variables().find(|&(name, _)| {
        name.chars().count() > 1
            && name.chars().all(char::is_alphabetic)
            && !is_literal(name)
            && !known.contains(name)
    })?;
    let error = Diagnostic::new(span, format!("`{word}` is no variable of the program"));
    Some(error.with_hint("if it is a remark, start it with `//`"))
}

/// A word processor gives the first word of a line a capital.
fn capital(line: &Line, other: &Line) -> Option<Diagnostic> {
    let (name, span) = line.variables().find(|(_, span)| span.start == line.stated.span.start)?;
    let lower: String = name.to_lowercase();
    let has = |line: &Line, wanted: &str| {
        line.variables().any(|(it, _)| it == wanted)
            || line.store().is_some_and(|it| it.contains_key(wanted))
    };
    let is_raised: bool = lower != name && has(other, &lower) && !has(other, name);
    let message: String = format!("`{name}` and `{lower}` are different variables");
    is_raised.then(|| {
        Diagnostic::new(span, message).with_hint("a word processor may have put the capital there")
    })
}
