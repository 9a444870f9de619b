//! The entry point for fuzzing the readers of traces and trees, and the checker.

use super::{Assignment, check};
use crate::load::Flags;
use crate::report::diagnostic::{Severity, render};
use crate::report::{Format, Settings, verdict};
use crate::syntax::{Span, decode};

/// Checks `bytes` as a trace or a tree, under the rules that its first line names, and writes the verdict out.
/// Panics if a place in it is not in the trace.
pub fn check_bytes(bytes: &[u8]) {
    let Ok(source) = decode("trace", bytes) else {
        return;
    };
    let Ok((language, options)) = Flags::default().resolve_submission(&source) else {
        return;
    };
    let assignment = Assignment {
        language,
        options,
        start: None,
        goal: None,
        required: &[],
        all: true,
        max_steps: 2000,
    };
    let settings = Settings { format: Format::Text, fragment: false, width: 80, ascii: false };
    let places: Vec<Span> = match check(&source, &assignment) {
        Ok(found) => {
            verdict::explanation(&source, &found, settings);
            verdict::json(&source, &found, true);
            found
                .mistakes
                .iter()
                .flat_map(|it| [it.span, it.part])
                .chain(found.warnings.iter().map(|it| it.span))
                .collect()
        }
        Err(error) => {
            render(&source, &error, Severity::Error);
            vec![error.span]
        }
    };
    for place in places {
        assert!(
            source.text().get(place.range()).is_some(),
            "{place:?} is not in {:?}",
            source.text()
        );
    }
}
