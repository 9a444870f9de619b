//! The rule sets of courses, and the files that give them further constructs.

use crate::definition::library;

/// The rule sets in which statements have no value. Each extends `statements`.
pub const COURSES: [&str; 5] = ["textbook", "nielson", "imp", "foundations", "imperial"];

/// The rule set of courses on computability. It extends `while`.
pub const NATURALS: &str = "naturals";

/// The file that gives a construct rules in the style of `base`.
pub fn construct_file(base: &str, construct: &str) -> Option<String> {
    let shared: Option<&str> = match base {
        NATURALS => Some("while"),
        _ => COURSES.contains(&base).then_some("statements"),
    };
    let bases = [base].into_iter().chain(shared);
    let mut names = bases.map(|base| format!("{base}-{construct}"));
    names.find(|name| library::text(name).is_some())
}
