//! What `type` says of the current term.

use crate::debugger::TypeHere;
use crate::machine::typing::{Change, Typed};
use crate::report::outcome::placed;
use crate::semantics::{Phrase, Print, Verdict};
use crate::syntax::{Diagnostic, Source};
use serde_json::{Value, json};

/// What there is to say beside the type, in a few words.
pub fn news(here: &TypeHere) -> Option<String> {
    let by: String = here.broken_by.map_or(String::new(), |rule| format!(" by {}", rule.name));
    Some(match (&here.typed.verdict, &here.typed.change) {
        (_, Some((Change::Kept | Change::Refined, _))) => "preserved".to_owned(),
        (_, Some((Change::Changed, _))) => format!("changed{by}"),
        (_, Some((Change::Lost, _))) => format!("lost{by}"),
        (Verdict::No(_), None) => "none".to_owned(),
        (Verdict::Undecided(_), None) => "undecided".to_owned(),
        (Verdict::Yes(_), None) => return None,
    })
}

/// The program's own type where that is another, and the types that the store was given.
pub fn remarks(typed: &Typed, print: Print) -> Vec<String> {
    let was = typed.change.iter().filter(|(change, _)| *change != Change::Kept);
    let was = was.map(|(_, first)| format!("at step 0: {}", first.doc(print)));
    let assumed = typed.assumed.iter().map(|context| format!("given {}", context.doc(print)));
    was.chain(assumed).collect()
}

pub fn lines(source: &Source, here: &TypeHere) -> Vec<String> {
    let news: String = (news(here).filter(|_| here.typed.change.is_some()))
        .map_or(String::new(), |news| format!(" ({news})"));
    let mut lines: Vec<String> = match &here.typed.verdict {
        Verdict::Yes(found) => vec![format!("type {}{news}", found.phrase.doc(Print::WHOLE))],
        Verdict::No(Diagnostic { span, message, hint, .. }) => {
            let first: String =
                format!("no type{news}: {}: {message}", source.line_name(span.start));
            let hints = hint.iter().flat_map(|hint| hint.lines()).map(str::to_owned);
            [first].into_iter().chain(hints).collect()
        }
        Verdict::Undecided(reason) => vec![format!("the type is undecided: {reason}")],
    };
    lines.extend(remarks(&here.typed, Print::WHOLE));
    lines
}

pub fn as_json(source: &Source, here: &TypeHere) -> Value {
    let text = |phrase: &Phrase| phrase.doc(Print::JSON).to_string();
    let mut object: Value = match &here.typed.verdict {
        Verdict::Yes(found) => json!({"status": "typed", "type": text(&found.phrase)}),
        Verdict::No(error) => {
            json!({"status": "ill-typed", "error": placed(source, "type", error)})
        }
        Verdict::Undecided(reason) => json!({"status": "undecided", "message": reason}),
    };
    if let Some((change, first)) = &here.typed.change {
        object["change"] = format!("{change:?}").to_lowercase().into();
        object["first"] = text(first).into();
    }
    if let Some(rule) = here.broken_by {
        object["rule"] = rule.plain_name().into();
    }
    if !here.typed.assumed.is_empty() {
        object["given"] = here.typed.assumed.iter().map(text).collect();
    }
    object
}
