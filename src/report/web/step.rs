//! The Rule pane of a page: the next step's derivation, or why there is none.

use super::words::{Word, Words, visible, word, words_of};
use crate::history::{End, Outcome};
use crate::load::Loaded;
use crate::report::{outcome, step};
use crate::semantics::{
    Choice, Datum, Derivation, Machine, Print, Rule, Status, Stuck, counted, grouped,
};
use crate::syntax::Class;
use serde_json::{Value, json};

/// So many context rules are shown with their conclusions, and the rest by name.
const CONTEXTS_SHOWN: usize = 3;
/// Context rules beyond these are not even counted.
const MOST_CONTEXTS: usize = 1000;

/// A sentence, with the CSS class that it is set in.
pub fn note(class: &str, text: &str) -> Value {
    json!([class, visible(text)])
}

fn inference(rule: &Rule, above: Vec<usize>, below: usize) -> Value {
    json!([visible(rule.name), above, below])
}

fn premises(node: &Derivation, words: &mut Words) -> Vec<usize> {
    step::premises(node).iter().map(|premise| words.doc(&premise.doc(Print::LINE))).collect()
}

/// What `web/run.js` calls a `Reason`. `is_of_statement` says whether the run's value is only a statement's.
pub fn reason(
    at: &dyn Machine,
    is_of_statement: &dyn Fn(&Datum) -> bool,
    words: &mut Words,
) -> Value {
    match at.status() {
        Status::Running => running(at, words),
        Status::Stuck(cause) => stuck(at, &cause, words),
        Status::Finished(value) => {
            let steps: String = counted(at.step(), "step");
            let sentence: String = match value == Datum::Nothing
                || at.ends_in_statement()
                || is_of_statement(&value)
            {
                true => format!("The program has finished, after {steps}."),
                false => format!("The run ends with the value {}, after {steps}.", value.brief()),
            };
            json!({"name": "none applies", "tone": "good", "notes": [note("", &sentence)]})
        }
        Status::Limit(limit) => {
            json!({"name": "limit", "tone": "bad", "notes": [note("bad", &limit.message)]})
        }
        Status::NeedsInput => {
            json!({"name": "waiting", "notes": [note("", "The next step waits for input.")]})
        }
    }
}

fn running(at: &dyn Machine, words: &mut Words) -> Value {
    let (Some(rule), Some(tree)) = (at.rule(), at.derivation(CONTEXTS_SHOWN)) else {
        return json!({"name": ""});
    };
    let mut contexts: Vec<&'static Rule> = at.context(MOST_CONTEXTS);
    let more: &str = if contexts.len() == MOST_CONTEXTS { "+" } else { "" };
    let mut inferences: Vec<Value> = Vec::new();
    for (depth, level) in step::levels(&tree).into_iter().take(1 + CONTEXTS_SHOWN).enumerate() {
        let (above, print): (Vec<usize>, Print) = match depth {
            0 => (premises(level, words), Print::LINE),
            _ => {
                contexts.pop();
                (Vec::new(), Print { budget: 10, ..Print::LINE })
            }
        };
        let below: usize = words.doc(&step::judgement(&level.judgement).doc(print));
        inferences.push(inference(level.rule, above, below));
    }
    contexts.reverse();
    let outer = contexts.chunk_by(|a, b| a.name == b.name).map(|run| match run.len() {
        1 => visible(run[0].name),
        count => visible(&format!("{} × {count}{more}", run[0].name)),
    });
    let print = Print { budget: 16, ..Print::LINE };
    let choices: Vec<Choice> =
        at.nondeterminism().map_or(Vec::new(), |at| at.listed_choices(print));
    let choices = choices.iter().zip(1..).map(|(choice, number)| words.line(row(choice, number)));
    json!({
        "name": visible(rule.name),
        "choices": choices.collect::<Vec<usize>>(),
        "inferences": inferences,
        "outer": outer.collect::<Vec<String>>(),
        "stated": visible(&step::stated(rule)),
    })
}

fn row(choice: &Choice, number: usize) -> impl Iterator<Item = Word> {
    let mark: char = if choice.is_taken { '▶' } else { ' ' };
    let lead: [Word; 2] = [
        ("choice".to_owned(), format!("{mark} {number} ")),
        word(Class::Function, &format!("{}  ", choice.rule.name)),
    ];
    (lead.into_iter().chain(words_of(&choice.redex)))
        .chain([word(Class::Punctuation, " → ")])
        .chain(words_of(&choice.result))
}

fn stuck(at: &dyn Machine, stuck: &Stuck, words: &mut Words) -> Value {
    let tree: Option<Derivation> = at.derivation(0);
    let inference: Option<Value> = tree.as_ref().map(step::failed).map(|node| {
        let mut above: Vec<usize> = premises(node, words);
        if !stuck.premise.is_empty() {
            let failed: String = format!("✗ does not hold: {}", stuck.premise);
            above.push(words.line([("bad".to_owned(), failed)]));
        }
        let [left, arrow, _] = step::sides(&node.judgement).map(|side| side.doc(Print::LINE));
        let asked: Word = word(Class::Punctuation, &format!(" {arrow} ?"));
        inference(stuck.rule, above, words.line(words_of(&left).chain([asked])))
    });
    let advice = stuck.hint.iter().chain(&stuck.closest).map(|sentence| note("", sentence));
    let notes: Vec<Value> = [note("bad", &stuck.message)].into_iter().chain(advice).collect();
    json!({"name": "stuck", "tone": "bad", "inferences": Vec::from_iter(inference), "notes": notes})
}

/// What is to be said at a page's last step that its `reason` does not say.
pub fn closing(loaded: &Loaded, ended: Option<&Outcome>, last: &dyn Machine) -> Option<Value> {
    if last.status() != Status::Running {
        return None;
    }
    Some(match ended.and_then(|ended| Some((ended, outcome::explain(loaded, ended, last)?.0))) {
        Some((Outcome { end: End::Endless(_), .. }, cause)) => note("bad", &cause.message),
        Some((_, cause)) => note("bad", &format!("The run was cut short: {}", cause.message)),
        None => {
            let step: String = grouped(last.step());
            note("warning", &format!("This page stops at step {step}, and the run goes on."))
        }
    })
}
