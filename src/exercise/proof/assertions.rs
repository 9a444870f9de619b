//! The assertions that a written tree has for its premises `⊨ A`.

use crate::definition::Condition;
use crate::engine::{Halt, variables_in};
use crate::exercise::setting::Setting;
use crate::exercise::written::{Sides, Text};
use crate::semantics::{Print, Verdict};
use crate::term::{SortId, Term};

/// Reads `⊨ A`, or `A` alone, if the rules have such premises.
pub fn read(sides: &Sides, text: Text) -> Option<Term> {
    let rules = sides.setting.engine.definition.rules.iter();
    let mut sorts: Vec<SortId> = Vec::new();
    for (rule, premise) in rules.flat_map(|rule| rule.premises.iter().map(move |it| (rule, it))) {
        if let Condition::Valid(assertion) = &premise.condition {
            sorts.extend(variables_in(assertion).map(|id| rule.variables[id].sort));
        }
    }
    sorts.dedup();
    let text: Text = text.strip(&["⊨", "|="]).unwrap_or(text);
    sorts.into_iter().find_map(|sort| {
        sides.term(text, sort).ok().filter(|it| sides.setting.engine.signature.belongs(it, sort))
    })
}

/// Lists assertions that are neither proved nor refuted, each with what stands after it, and says why they are not.
pub fn left_to_prove(setting: &Setting, unproved: &[(Term, String)]) -> String {
    let shown = |term: &Term| setting.printer.doc(term, &[], Print::WHOLE).to_string();
    let why = |assertion: &Term| match setting.engine.validity(assertion) {
        Verdict::Undecided(why) => why.message(shown),
        _ => Halt::Unproved.message(),
    };
    let groups = unproved.chunk_by(|a, b| why(&a.0) == why(&b.0)).map(|group| {
        let each = group.iter().map(|(it, place)| format!("`{}`{place}", shown(it)));
        format!("{}: {}", each.collect::<Vec<String>>().join(", "), why(&group[0].0))
    });
    format!("this is left to prove: {}", groups.collect::<Vec<String>>().join("; "))
}
